//! Holds every library to what was released.
//!
//! `cargo-semver-checks` compares the two versions' rustdoc. It does not see a changed type, so the
//! released program and benchmarks are also compiled against today's libraries.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, Output};

use anyhow::{Context, Result, ensure};

use crate::package::LIBRARIES;
use crate::{board, output_of, project_path, toolchain};

const FIRST_RELEASE: &str = "1623b98";
/// Each release's commit, the libraries that it did not yet have, and whether those for chips are compared with it.
const RELEASES: [(&str, &[&str], bool); 3] = [
    (FIRST_RELEASE, &["biosim", "biosim-sensors", "biosim-test"], true),
    ("567e47e", &["biosim-sensors", "biosim-test"], false),
    ("8eac6d3", &[], true),
];
/// The earlier releases have the core optimised, whatever the profile's own level.
const UNOPTIMISED_CORE: &str = "--config=profile.dev.package.biosim-core.opt-level=0";
const BUILD_FOLDER: &str = "target/released";
const CHIP_LIBRARIES: [&str; 2] = ["biosim-esp32", "biosim-web-on-embassy"];
const HOST_FEATURES: &str = "defmt,serde,tokio";
const CHIP_TARGET: &str = "riscv32imc-unknown-none-elf";

pub fn run() -> Result<()> {
    let docs_of = |version: &str| project_path(BUILD_FOLDER).join(version);
    // Each tree is made just before it is documented: cargo goes by dates, and would otherwise take
    // one version's libraries for another's.
    let outside = tempfile::tempdir()?;
    let mut comparisons = Vec::new();
    for (commit, later, has_chip_libraries) in RELEASES {
        let tree = unpack(commit, outside.path())?;
        let mut names: Vec<_> =
            LIBRARIES.into_iter().filter(|name| !later.contains(name)).collect();
        document_host_libraries(&tree, &names, &docs_of(commit))?;
        if has_chip_libraries {
            document_chip_libraries(&tree, &docs_of(commit))?;
            names.extend(CHIP_LIBRARIES);
        }
        comparisons.extend(names.into_iter().map(|name| (name, commit)));
    }
    let today = crate::package::commit_a_copy(outside.path())?;
    document_host_libraries(&today, &LIBRARIES, &docs_of("now"))?;
    document_chip_libraries(&today, &docs_of("now"))?;

    for (name, commit) in comparisons {
        let [released, now] = [commit, "now"].map(|version| docs_of(version).join(json_of(name)));
        let output = compare(&released, &now)?;
        ensure!(output.status.success(), "{name} has broken since {commit}:\n{}", text_of(&output));
        println!("{name} offers all that it did in {commit}");
    }
    let release = outside.path().join(FIRST_RELEASE);
    compile_released_programs(&release, &today)?;
    println!("the program and the benchmarks of {FIRST_RELEASE} compile against today's libraries");
    check_that_a_break_would_be_found(&release, &docs_of(FIRST_RELEASE))?;
    println!("a renamed method and a changed type, both planted, were found");
    Ok(())
}

/// Not into the build folder, where cargo would go on watching these files in the place of today's.
fn unpack(commit: &str, outside: &Path) -> Result<PathBuf> {
    let (tree, archive) = (outside.join(commit), outside.join("release.tar"));
    fs::create_dir_all(&tree)?;
    let mut git = Command::new("git");
    git.args(["archive", commit, "--output"]).arg(&archive).current_dir(project_path(""));
    output_of(&mut git).context("this needs the repository's history")?;
    // With today's dates, so that nothing is taken for built already.
    output_of(Command::new("tar").args(["--touch", "-xf"]).arg(&archive).current_dir(&tree))?;
    Ok(tree)
}

fn host_cargo(tree: &Path, subcommand: &str) -> Command {
    let mut cargo = Command::new("cargo");
    cargo.args([subcommand, "--quiet", UNOPTIMISED_CORE]).current_dir(tree);
    cargo.env("CARGO_PROFILE_DEV_OPT_LEVEL", "0");
    cargo.env("CARGO_TARGET_DIR", project_path(BUILD_FOLDER)).env("RUSTC_BOOTSTRAP", "1");
    cargo
}

/// Runs `cargo doc` for these libraries' JSON.
fn document(cargo: &mut Command, names: &[&str]) -> Result<()> {
    let flags = "-Zunstable-options --output-format=json --document-private-items --document-hidden-items --cap-lints=allow";
    cargo.arg("--no-deps").args(names.iter().map(|name| format!("--package={name}")));
    output_of(cargo.env("RUSTC_BOOTSTRAP", "1").env("RUSTDOCFLAGS", flags)).map(drop)
}

fn json_of(library: &str) -> String {
    library.replace('-', "_") + ".json"
}

/// Moves the file, so that the next version's has to be made.
fn keep(made_in: &Path, name: &str, folder: &Path, as_name: &str) -> Result<()> {
    fs::create_dir_all(folder)?;
    let made = made_in.join("doc").join(json_of(name));
    fs::rename(&made, folder.join(json_of(as_name))).with_context(|| made.display().to_string())
}

fn document_host_libraries(tree: &Path, names: &[&str], folder: &Path) -> Result<()> {
    document(host_cargo(tree, "doc").args(["--features", HOST_FEATURES]), names)?;
    names.iter().try_for_each(|name| keep(&project_path(BUILD_FOLDER), name, folder, name))
}

/// As they are for an ESP32-C3, since no compiler here takes the ESP32's HAL as it is.
fn document_chip_libraries(tree: &Path, folder: &Path) -> Result<()> {
    let mut cargo = toolchain::cargo_for(CHIP_TARGET, "doc")?;
    toolchain::with_alloc(&mut cargo).current_dir(tree.join(board::BOARD));
    cargo.args(["--no-default-features", "--features", "esp32c3", "--package", "esp32-board"]);
    let build_folder = project_path(BUILD_FOLDER).join("chip");
    document(cargo.env("CARGO_TARGET_DIR", &build_folder), &["biosim-esp32", "biosim-web"])?;
    keep(&build_folder.join(CHIP_TARGET), "biosim-esp32", folder, "biosim-esp32")?;
    keep(&build_folder.join(CHIP_TARGET), "biosim-web", folder, "biosim-web-on-embassy")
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
            .args(["show", &format!("{FIRST_RELEASE}:Cargo.toml")])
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
    let source = fs::read_to_string(&file)?;

    fs::write(&file, source.replace("fn full_scale_mv", "fn renamed"))?;
    document(host_cargo(&broken, "doc").args(["--features", "defmt,serde"]), &["biosim-core"])?;
    keep(&project_path(BUILD_FOLDER), "biosim-core", &broken, "biosim-core")?;
    let output =
        compare(&released_docs.join("biosim_core.json"), &broken.join("biosim_core.json"))?;
    ensure!(
        !output.status.success() && text_of(&output).contains("Attenuator::full_scale_mv"),
        "a renamed method was not found:\n{}",
        text_of(&output)
    );

    // On its own, since today's libraries would not compile with the other break.
    let widened = source.replace(
        "bits: u8, middle_mv: f32) -> Bounds {",
        "bits: u16, middle_mv: f32) -> Bounds { let bits = bits as u8;",
    );
    fs::write(&file, widened)?;
    let outcome = compile_released_programs(release, &broken);
    ensure!(
        outcome.is_err_and(|error| error.to_string().contains("expected `u16`, found `u8`")),
        "a changed type was not found"
    );
    Ok(())
}
