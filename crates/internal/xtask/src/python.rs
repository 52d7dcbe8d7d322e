//! Installs the Python package as a user would, from its wheel and from a git URL, outside the checkout.

use std::ffi::OsStr;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result, ensure};

use crate::package::{building_quickly, commit_a_copy};
use crate::{build_biosim, output_of, project_path};

const CRATE: &str = "crates/biosim-python";
const WHEELS: &str = "target/wheels";
const FLAGS: &str = "generate ecg afib --duration 10 --rate 500 --leads 12 --subject 7 --hr 110 --environment clinic";
const SCRIPT: &str = "import biosim, numpy
record = biosim.generate('ecg', 'afib', duration=10, rate=500, leads=12, subject=7, hr=110, environment='clinic')
numpy.save('module.npy', record.samples)";

pub fn run() -> Result<()> {
    let outside = tempfile::tempdir()?;
    let outside = outside.path();
    let expected = samples_from(&build_biosim()?, outside)?;

    let wheel = build_wheel()?;
    try_installing(&outside.join("from-wheel"), wheel.as_os_str(), &expected)?;
    println!("the module and the command of {} give the program's samples", wheel.display());

    let url = format!("git+file://{}#subdirectory={CRATE}", commit_a_copy(outside)?.display());
    try_installing(&outside.join("from-git"), url.as_ref(), &expected)?;
    println!("so do those that pip installs from a git URL");
    Ok(())
}

/// Beside the other installations, whose libraries it shares. Only what makes samples is optimised.
fn build_wheel() -> Result<PathBuf> {
    let folder = project_path(WHEELS);
    _ = fs::remove_dir_all(&folder);
    let mut maturin = Command::new("maturin");
    maturin.args(["build", "--quiet", "--locked", "--profile=dev", "--out"]).arg(&folder);
    for name in ["biosim-core", "biosim-records", "biosim"] {
        maturin.arg(format!("--config=profile.dev.package.{name}.opt-level=1"));
    }
    output_of(building_quickly(&mut maturin).current_dir(project_path(CRATE)))?;
    let wheel = fs::read_dir(folder)?.next().context("maturin made no wheel")??.path();
    let name = wheel.file_name().unwrap_or_default().to_string_lossy();
    ensure!(name.starts_with("biosim_rs-") && name.contains("-abi3-"), "the wheel is {name}");
    Ok(wheel)
}

fn samples_from(program: &Path, folder: &Path) -> Result<Vec<u8>> {
    output_of(
        Command::new(program)
            .args(FLAGS.split(' '))
            .args(["-o", "command.npy"])
            .current_dir(folder),
    )?;
    Ok(fs::read(folder.join("command.npy"))?)
}

fn try_installing(environment: &Path, source: &OsStr, expected: &[u8]) -> Result<()> {
    output_of(Command::new("python3").args(["-m", "venv"]).arg(environment))?;
    let tool = |name: &str| {
        let mut tool = Command::new(environment.join("bin").join(name));
        tool.current_dir(environment);
        tool
    };
    let mut pip = tool("pip");
    pip.args(["install", "--quiet", "--no-compile", "--disable-pip-version-check"]).arg(source);
    pip.env("MATURIN_PEP517_ARGS", "--profile dev");
    output_of(building_quickly(&mut pip))?;

    output_of(tool("python").args(["-c", SCRIPT]))?;
    ensure!(fs::read(environment.join("module.npy"))? == expected, "the module's samples differ");
    let from_command = samples_from(&environment.join("bin/biosim"), environment)?;
    ensure!(from_command == expected, "the command's samples differ");
    let refusal = tool("biosim").arg("no-such-command").output()?;
    ensure!(refusal.status.code() == Some(2), "a wrong command ended with {}", refusal.status);
    Ok(())
}
