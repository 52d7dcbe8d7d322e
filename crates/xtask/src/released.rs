//! Holds every library to what was released.
//!
//! `cargo-semver-checks` compares the two versions' rustdoc. It does not see a changed type, so the
//! released program and benchmarks are also compiled against today's libraries.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, Output};

use anyhow::{Context, Result, ensure};

use crate::{board, output_of, project_path, toolchain};

const RELEASE: &str = "1623b98";
const BUILD_FOLDER: &str = "target/released";
const HOST_LIBRARIES: [&str; 7] = ["core", "dac", "device", "mux", "nextion", "records", "web"];
const HOST_FEATURES: &str = "defmt,serde,tokio";
const CHIP_TARGET: &str = "riscv32imc-unknown-none-elf";

pub fn run() -> Result<()> {
    let document_all = |tree: &Path, name: &str| {
        let folder = project_path(BUILD_FOLDER).join(name);
        document_host_libraries(tree, &folder)?;
        document_chip_libraries(tree, &folder).map(|()| folder)
    };
    let outside = tempfile::tempdir()?;
    let release = unpack_release(outside.path())?;
    let released_docs = document_all(&release, "then")?;
    // Copied only now: cargo goes by dates, and would take the release's libraries for today's.
    let today = crate::package::commit_a_copy(outside.path())?;
    let docs = document_all(&today, "now")?;
    for name in HOST_LIBRARIES.iter().chain(&["esp32", "web_on_embassy"]) {
        let file = format!("biosim_{name}.json");
        let output = compare(&released_docs.join(&file), &docs.join(&file))?;
        ensure!(output.status.success(), "biosim-{name} has broken:\n{}", text_of(&output));
        println!("biosim-{name} offers all that it did in {RELEASE}");
    }
    compile_released_programs(&release, &today)?;
    println!("the program and the benchmarks of {RELEASE} compile against today's libraries");
    check_that_a_break_would_be_found(&release, &released_docs)?;
    println!("a renamed method and a changed type, both planted, were found");
    Ok(())
}

/// Not into the build folder, where cargo would go on watching these files in the place of today's.
fn unpack_release(outside: &Path) -> Result<PathBuf> {
    let (tree, archive) = (outside.join("release"), outside.join("release.tar"));
    fs::create_dir_all(&tree)?;
    let mut git = Command::new("git");
    git.args(["archive", RELEASE, "--output"]).arg(&archive).current_dir(project_path(""));
    output_of(&mut git).context("this needs the repository's history")?;
    // With today's dates, so that nothing is taken for built already.
    output_of(Command::new("tar").args(["--touch", "-xf"]).arg(&archive).current_dir(&tree))?;
    Ok(tree)
}

fn host_cargo(tree: &Path, subcommand: &str) -> Command {
    let mut cargo = Command::new("cargo");
    cargo.args([subcommand, "--quiet"]).current_dir(tree).env("CARGO_PROFILE_DEV_OPT_LEVEL", "0");
    cargo.env("CARGO_TARGET_DIR", project_path(BUILD_FOLDER)).env("RUSTC_BOOTSTRAP", "1");
    cargo
}

/// Runs `cargo doc` for these libraries' JSON.
fn document(cargo: &mut Command, names: &[&str]) -> Result<()> {
    let flags = "-Zunstable-options --output-format=json --document-private-items --document-hidden-items --cap-lints=allow";
    cargo.arg("--no-deps").args(names.iter().map(|name| format!("--package=biosim-{name}")));
    output_of(cargo.env("RUSTC_BOOTSTRAP", "1").env("RUSTDOCFLAGS", flags)).map(drop)
}

/// Moves the file, so that the next version's has to be made.
fn keep(made_in: &Path, name: &str, folder: &Path, as_name: &str) -> Result<()> {
    fs::create_dir_all(folder)?;
    let made = made_in.join(format!("doc/biosim_{name}.json"));
    fs::rename(&made, folder.join(format!("biosim_{as_name}.json")))
        .with_context(|| made.display().to_string())
}

fn document_host_libraries(tree: &Path, folder: &Path) -> Result<()> {
    document(host_cargo(tree, "doc").args(["--features", HOST_FEATURES]), &HOST_LIBRARIES)?;
    HOST_LIBRARIES.iter().try_for_each(|name| keep(&project_path(BUILD_FOLDER), name, folder, name))
}

/// As they are for an ESP32-C3, since no compiler here takes the ESP32's HAL as it is.
fn document_chip_libraries(tree: &Path, folder: &Path) -> Result<()> {
    let mut cargo = toolchain::cargo_for(CHIP_TARGET, "doc")?;
    toolchain::with_alloc(&mut cargo).current_dir(tree.join(board::BOARD));
    cargo.args(["--no-default-features", "--features", "esp32c3", "--package", "esp32-board"]);
    let build_folder = project_path(BUILD_FOLDER).join("chip");
    document(cargo.env("CARGO_TARGET_DIR", &build_folder), &["esp32", "web"])?;
    keep(&build_folder.join(CHIP_TARGET), "esp32", folder, "esp32")?;
    keep(&build_folder.join(CHIP_TARGET), "web", folder, "web_on_embassy")
}

fn compare(released: &Path, today: &Path) -> Result<Output> {
    let mut checks = Command::new("cargo-semver-checks");
    checks.args(["semver-checks", "--release-type", "minor", "--baseline-rustdoc"]).arg(released);
    let output = checks.arg("--current-rustdoc").arg(today).output();
    output.context("'cargo install --locked cargo-semver-checks' provides it")
}

fn text_of(output: &Output) -> String {
    [&output.stdout, &output.stderr].map(|bytes| String::from_utf8_lossy(bytes)).concat()
}

/// Leaves only the programs in the release's workspace, and takes their libraries from `libraries`.
fn compile_released_programs(release: &Path, libraries: &Path) -> Result<()> {
    let manifest = output_of(
        Command::new("git")
            .args(["show", &format!("{RELEASE}:Cargo.toml")])
            .current_dir(project_path("")),
    )?;
    let line_for = |line: &str| match line.split_once(" = ") {
        Some((key @ ("members" | "default-members"), _)) => {
            format!("{key} = [\"crates/biosim-cli\", \"benches\"]\n")
        }
        _ => {
            line.replace(
                "path = \"crates",
                &format!("path = \"{}", libraries.join("crates").display()),
            ) + "\n"
        }
    };
    fs::write(release.join("Cargo.toml"), manifest.lines().map(line_for).collect::<String>())?;
    let output = host_cargo(release, "check").arg("--all-targets").output()?;
    ensure!(
        output.status.success(),
        "a released program no longer compiles:\n{}",
        text_of(&output)
    );
    Ok(())
}

/// A check that cannot fail proves nothing.
fn check_that_a_break_would_be_found(release: &Path, released_docs: &Path) -> Result<()> {
    let outside = tempfile::tempdir()?;
    let broken = crate::package::commit_a_copy(outside.path())?;
    let file = broken.join("crates/biosim-core/src/output/attenuator.rs");
    let source = fs::read_to_string(&file)?.replace("fn full_scale_mv", "fn renamed").replace(
        "bits: u8, middle_mv: f32) -> Bounds {",
        "bits: u16, middle_mv: f32) -> Bounds { let bits = bits as u8;",
    );
    fs::write(&file, source)?;

    document(host_cargo(&broken, "doc").args(["--features", "defmt,serde"]), &["core"])?;
    keep(&project_path(BUILD_FOLDER), "core", &broken, "core")?;
    let output =
        compare(&released_docs.join("biosim_core.json"), &broken.join("biosim_core.json"))?;
    ensure!(
        !output.status.success() && text_of(&output).contains("Attenuator::full_scale_mv"),
        "a renamed method was not found:\n{}",
        text_of(&output)
    );
    let outcome = compile_released_programs(release, &broken);
    ensure!(
        outcome.is_err_and(|error| error.to_string().contains("expected `u16`, found `u8`")),
        "a changed type was not found"
    );
    Ok(())
}
