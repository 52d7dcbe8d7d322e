//! Checks the board's firmware as far as can be done with no board.

mod c3;
pub mod xtensa;

use std::path::PathBuf;
use std::process::Command;

use anyhow::{Context, Result, ensure};
use serde_json::{Value, json};

use crate::{lint, output_of, project_path, toolchain};

pub const BOARD: &str = "examples/esp32-board";
const BUILD_FOLDER: &str = "target/firmware";
/// Every stack must have this much left when it is deepest.
const LEAST_SPARE_BYTES: u64 = 4096;

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
pub enum Chip {
    Esp32,
    C3,
}

pub fn run(only: Option<Chip>, as_json: bool) -> Result<()> {
    let (mut report, mut failures) = (json!({}), Vec::new());
    if only != Some(Chip::C3) {
        eprintln!("linting and generating code for the ESP32");
        let outcome = xtensa::check();
        report["xtensa_compiles"] = outcome.is_ok().into();
        match outcome {
            Ok(esp32) => {
                failures.extend(esp32.failures());
                report["esp32"] = serde_json::to_value(esp32)?;
            }
            Err(error) => failures.push(format!("{error:#}")),
        }
    }
    for firmware in c3::FIRMWARES.iter().filter(|_| only != Some(Chip::Esp32)) {
        eprintln!("linting, linking and running the ESP32-C3's firmware for the {}", firmware.dac);
        match firmware.check() {
            Ok((figures, faults)) => {
                firmware.add_to(&mut report, figures);
                failures.extend(faults.iter().map(|fault| format!("{}: {fault}", firmware.dac)));
            }
            Err(error) => failures.push(format!("{error:#}")),
        }
    }
    print_figures(&report, as_json);
    ensure!(failures.is_empty(), "{}", failures.join("\n"));
    Ok(())
}

pub fn print_figures(report: &Value, as_json: bool) {
    if as_json { println!("{report:#}") } else { print_lines("", report) }
}

fn print_lines(name: &str, value: &Value) {
    match value {
        Value::Object(fields) => {
            fields.iter().for_each(|(field, value)| print_lines(&format!("{name} {field}"), value))
        }
        Value::Array(items) => items
            .iter()
            .enumerate()
            .for_each(|(index, item)| print_lines(&format!("{name} {index}"), item)),
        figure => println!("{}: {figure}", name.trim().replace('_', " ")),
    }
}

fn in_board(cargo: &mut Command) -> Result<&mut Command> {
    cargo.current_dir(project_path(BOARD)).arg("--target-dir").arg(project_path(BUILD_FOLDER));
    lint::while_building(toolchain::with_alloc(cargo))
}

/// Where cargo has unpacked a dependency of the crate in this folder.
fn package_folder(dependent: &str, name: &str) -> Result<PathBuf> {
    let mut cargo = Command::new("cargo");
    cargo.args(["metadata", "--quiet", "--locked", "--format-version=1", "--manifest-path"]);
    let metadata: Value =
        serde_json::from_str(&output_of(cargo.arg(project_path(dependent).join("Cargo.toml")))?)?;
    let mut packages = metadata["packages"].as_array().into_iter().flatten();
    let manifest = packages
        .find(|package| package["name"] == name)
        .and_then(|package| package["manifest_path"].as_str());
    Ok(PathBuf::from(manifest.with_context(|| format!("{dependent} does not depend on {name}"))?)
        .with_file_name(""))
}
