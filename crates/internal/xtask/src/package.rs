//! Gets biosim as a user would, from its packages and from a git URL, in a folder outside the checkout.

use std::io::{BufRead, BufReader, Read, Write};
use std::net::TcpStream;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::{env, fs};

use anyhow::{Context, Result, ensure};

use crate::manual::code_blocks;
use crate::{output_of, project_path, testing_guide};

pub const LIBRARIES: [&str; 10] = [
    "biosim",
    "biosim-core",
    "biosim-dac",
    "biosim-device",
    "biosim-mux",
    "biosim-nextion",
    "biosim-records",
    "biosim-web",
    "biosim-sensors",
    "biosim-test",
];
const NOT_IN_THE_PROGRAM: [&str; 4] = ["biosim-dac", "biosim-mux", "biosim-sensors", "biosim-test"];
const BUILD_FOLDER: &str = "target/install";
const VERSION: &str = env!("CARGO_PKG_VERSION");

pub fn run() -> Result<()> {
    forget_earlier_builds()?;
    let outside = tempfile::tempdir()?;
    let outside = outside.path();
    let repository = commit_a_copy(outside)?;
    let url = format!("file://{}", repository.display());
    try_examples(outside, &url)?;
    println!("the manual's Rust works in a new no_std crate");
    testing_guide::follow(outside, &url)?;
    println!("the guide to testing firmware finds its bug, and passes without it");

    let unpacked = |name: &str| outside.join(format!("{name}-{VERSION}"));
    package(&repository, outside)?;
    for name in LIBRARIES.iter().chain(&["biosim-cli", "biosim-esp32"]) {
        for file in ["README.md", "LICENSE-MIT", "LICENSE-APACHE"] {
            ensure!(unpacked(name).join(file).is_file(), "the package of {name} has no {file}");
        }
    }
    // The libraries are in no registry yet, so their packages stand in for it.
    let patch = |name: &&str| format!("--config=patch.crates-io.{name}.path={:?}", unpacked(name));
    // A patch that the program does not use would get a warning.
    let used = LIBRARIES.iter().filter(|name| !NOT_IN_THE_PROGRAM.contains(name));
    try_program(
        outside,
        install(outside).arg("--path").arg(unpacked("biosim-cli")).args(used.map(patch)),
    )?;
    for name in NOT_IN_THE_PROGRAM {
        output_of(cargo(&unpacked(name), "check").args(LIBRARIES.iter().map(patch)))?;
    }
    println!("biosim works when installed from its package");

    try_program(outside, install(outside).args(["--locked", "--git", &url, "biosim-cli"]))?;
    println!("biosim works when installed from a git URL");
    Ok(())
}

/// Cargo takes what came from git never to change, and would install an earlier run's libraries.
fn forget_earlier_builds() -> Result<()> {
    let records = fs::read_dir(project_path(BUILD_FOLDER).join("debug/.fingerprint"));
    for record in records.into_iter().flatten().flatten() {
        if record.file_name().to_string_lossy().starts_with("biosim") {
            fs::remove_dir_all(record.path())?;
        }
    }
    Ok(())
}

/// Unoptimised, since this is about whether it builds.
pub fn building_quickly(command: &mut Command) -> &mut Command {
    command.env("CARGO_TARGET_DIR", project_path(BUILD_FOLDER)).env("CARGO_INCREMENTAL", "0");
    command.env("CARGO_PROFILE_DEV_OPT_LEVEL", "0").env("CARGO_PROFILE_DEV_DEBUG", "false")
}

fn cargo(folder: &Path, subcommand: &str) -> Command {
    let mut cargo = Command::new("cargo");
    building_quickly(&mut cargo).arg(subcommand).current_dir(folder);
    // An installation must show its warnings.
    cargo.args((subcommand != "install").then_some("--quiet"));
    cargo
}

fn install(outside: &Path) -> Command {
    let mut cargo = cargo(outside, "install");
    cargo.args(["--debug", "--force", "--root"]).arg(outside);
    // Or else it warns that the program will not be found.
    let path = env::var_os("PATH").unwrap_or_default();
    cargo.env(
        "PATH",
        env::join_paths(env::split_paths(&path).chain([outside.join("bin")])).unwrap_or(path),
    );
    cargo
}

/// Of the files as they are now, whether or not they are committed.
pub fn commit_a_copy(outside: &Path) -> Result<PathBuf> {
    let repository = outside.join("biosim");
    output_of(Command::new("git").args(["init", "--quiet"]).arg(&repository))?;
    let git = |work_tree: &Path, arguments: &[&str]| {
        let mut git = Command::new("git");
        git.args([
            "-c",
            "user.name=xtask",
            "-c",
            "user.email=xtask@localhost",
            "-c",
            "commit.gpgsign=false",
        ]);
        git.env("GIT_DIR", repository.join(".git")).env("GIT_WORK_TREE", work_tree);
        output_of(git.args(arguments).current_dir(work_tree))
    };
    git(&project_path(""), &["add", "--all"])?;
    git(&project_path(""), &["commit", "--quiet", "--message", "A copy"])?;
    git(&repository, &["reset", "--quiet", "--hard"])?;
    Ok(repository)
}

fn package(repository: &Path, outside: &Path) -> Result<()> {
    let names = LIBRARIES.iter().chain(&["biosim-cli"]).map(|name| format!("--package={name}"));
    // biosim-esp32 is apart from the workspace, and `cargo xtask board` is what builds it.
    for (folder, packages) in [("", names.collect()), ("crates/biosim-esp32", Vec::new())] {
        let mut cargo = Command::new("cargo");
        cargo.args(["package", "--no-verify", "--exclude-lockfile", "--target-dir"]).arg(outside);
        let output = cargo.args(packages).current_dir(repository.join(folder)).output()?;
        let messages = String::from_utf8_lossy(&output.stderr);
        ensure!(output.status.success() && !messages.contains("warning"), "{messages}");
    }
    for entry in fs::read_dir(outside.join("package"))? {
        let path = entry?.path();
        if path.extension() == Some("crate".as_ref()) {
            output_of(Command::new("tar").arg("-xzf").arg(path).current_dir(outside))?;
        }
    }
    Ok(())
}

fn try_program(outside: &Path, install: &mut Command) -> Result<()> {
    let installed = install.output()?;
    let messages = String::from_utf8_lossy(&installed.stderr);
    ensure!(installed.status.success() && !messages.contains("warning"), "{messages}");
    let biosim = || {
        let mut biosim = Command::new(outside.join("bin/biosim"));
        biosim.current_dir(outside);
        biosim
    };
    let table = output_of(biosim().args(["generate", "ecg", "--duration", "1"]))?;
    ensure!(table.starts_with("time_s,II_mV\n") && table.lines().count() == 501, "it made {table}");
    output_of(biosim().args(["generate", "ecg", "--duration", "2", "-o", "strip.png"]))?;
    ensure!(fs::read(outside.join("strip.png"))?.starts_with(b"\x89PNG"), "it drew no picture");
    fs::remove_file(outside.join("strip.png"))?;

    let mut server = biosim()
        .args(["serve", "--port", "0"])
        .stdin(Stdio::null())
        .stdout(Stdio::piped())
        .spawn()?;
    let mut printed = BufReader::new(server.stdout.take().context("the server has no output")?);
    let page = fetch_page(&mut printed);
    server.kill()?;
    server.wait()?;
    let page = page?;
    ensure!(page.starts_with(b"HTTP/1.1 200") && page.len() > 10_000, "it served no page");
    Ok(())
}

fn fetch_page(printed: &mut impl BufRead) -> Result<Vec<u8>> {
    let address_in =
        |line: String| Some(line.split_once("http://")?.1.split_once('/')?.0.to_owned());
    let address = printed
        .lines()
        .map_while(Result::ok)
        .find_map(address_in)
        .context("it printed no address")?;
    let (mut socket, mut page) = (TcpStream::connect(&address)?, Vec::new());
    write!(
        socket,
        "GET / HTTP/1.1\r\nHost: {address}\r\nAccept-Encoding: gzip\r\nConnection: close\r\n\r\n"
    )?;
    socket.shutdown(std::net::Shutdown::Write)?;
    socket.read_to_end(&mut page)?;
    Ok(page)
}

/// Each page that has Rust in it, and a test of its last example.
const EXAMPLES: [(&str, &str); 4] = [
    (
        "README.md",
        "let mut next_code = dac_codes().unwrap();
        let (mut last, mut beats) = (0, 0_u32);
        for code in (0..4000 * 300).map(|_| next_code()) {
            beats += u32::from(last < 150 && code >= 150);
            last = code;
        }
        assert!(beats.abs_diff(5 * 110) < 20);",
    ),
    ("docs/guides/rust-firmware.md", "assert!(beats_in_a_minute().unwrap().abs_diff(130) <= 1);"),
    (
        "docs/models/drawn-and-fitted-subjects.md",
        "assert!(first_sample_in_a_clinic().unwrap().abs() < 5.0);",
    ),
    (
        "docs/models/findings.md",
        "assert!(old_infarct_in_fibrillation().unwrap().findings().has(Finding::Infarct));",
    ),
];

fn try_examples(outside: &Path, url: &str) -> Result<()> {
    let mut source = String::from("#![no_std]\n#![deny(warnings)]\n");
    for (index, (page, test)) in EXAMPLES.iter().enumerate() {
        let text = fs::read_to_string(project_path(page))?;
        let examples: Vec<&str> = code_blocks(&text, "rust").collect();
        let (last, earlier) = examples.split_last().context("a page has lost its example")?;
        for (place, example) in earlier.iter().enumerate() {
            source += &format!("pub mod page{index}_{place} {{ {example} }}\n");
        }
        source += &format!("pub mod page{index} {{ {last} #[test] fn works() {{ {test} }} }}\n");
    }
    let firmware = outside.join("firmware");
    output_of(cargo(outside, "new").args(["--lib", "--vcs", "none"]).arg(&firmware))?;
    output_of(cargo(&firmware, "add").args(["biosim-core", "--git", url]))?;
    fs::write(firmware.join("src/lib.rs"), source)?;
    let report = output_of(cargo(&firmware, "test").arg("--lib"))?;
    ensure!(report.contains(&format!("{} passed", EXAMPLES.len())), "{report}");
    Ok(())
}
