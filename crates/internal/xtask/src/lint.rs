//! Makes a build for a chip run clippy too, by standing between cargo and rustc.
//!
//! `cargo clippy` would check all the dependencies once more, and pass over our crates of other
//! workspaces. Clippy cannot make the code itself either: it turns off some of rustc's optimisation,
//! so what was then measured would not be what a user builds.

use std::env;
use std::ffi::OsString;
use std::io::{self, Write};
use std::path::Path;
use std::process::{Command, ExitStatus};

use anyhow::{Context, Result};

use crate::project_path;

const IS_WRAPPER: &str = "XTASK_WRAPS_RUSTC";

pub fn while_building(cargo: &mut Command) -> Result<&mut Command> {
    Ok(cargo.env("RUSTC_WRAPPER", env::current_exe()?).env(IS_WRAPPER, "1"))
}

pub fn is_called_by_cargo() -> bool {
    env::var_os(IS_WRAPPER).is_some()
}

/// Cargo passes the compiler's path, and then its arguments.
pub fn lint_and_compile() -> Result<ExitStatus> {
    let command: Vec<OsString> = env::args_os().skip(1).collect();
    let (rustc, arguments) = command.split_first().context("cargo named no compiler")?;
    if is_our_crate(arguments) {
        let folder = tempfile::tempdir()?;
        let mut clippy = Command::new("clippy-driver");
        clippy.args(without_outputs(arguments)).arg("--emit=metadata");
        clippy.arg("--out-dir").arg(folder.path()).env("CLIPPY_ARGS", "-Dwarnings");
        // Kept from cargo if all is well, which would take clippy's file for the compiler's.
        let output = clippy.output().context("cannot run clippy-driver; is it installed?")?;
        if !output.status.success() {
            io::stderr().write_all(&output.stderr)?;
            return Ok(output.status);
        }
    }
    Ok(Command::new(rustc).args(arguments).status()?)
}

/// Build scripts also call the compiler, to ask what it supports. Copies of other people's crates
/// lie under `target`.
fn is_our_crate(arguments: &[OsString]) -> bool {
    let folder = env::var_os("CARGO_MANIFEST_DIR").unwrap_or_default();
    let is_in = |ours| Path::new(&folder).starts_with(project_path(ours));
    let is_from_cargo = arguments.iter().any(|argument| argument == "--error-format=json");
    is_from_cargo && (is_in("crates") || is_in("examples"))
}

fn without_outputs(arguments: &[OsString]) -> Vec<&OsString> {
    let (mut kept, mut arguments) = (Vec::new(), arguments.iter());
    while let Some(argument) = arguments.next() {
        if argument == "--out-dir" {
            arguments.next();
        } else if !argument.to_string_lossy().starts_with("--emit=") {
            kept.push(argument);
        }
    }
    kept
}
