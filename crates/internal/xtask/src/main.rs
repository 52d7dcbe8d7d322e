//! The project's own chores, as `cargo xtask ...`.

mod bare_metal;
mod board;
mod c_library;
mod circuit;
mod gallery;
mod lint;
mod manual;
mod monitor_tester;
mod package;
mod page;
mod python;
mod python_settings;
mod released;
mod screens;
mod testing_guide;
mod toolchain;
mod web_catalogue;

use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use anyhow::{Context, Result, ensure};
use clap::Parser;

#[derive(Parser)]
#[command(bin_name = "cargo xtask")]
enum Task {
    /// Run the firmware on emulated chips, and hold its hashes, costs and sizes to their budgets
    BareMetal {
        /// Print the figures as JSON
        #[arg(long)]
        json: bool,
    },
    /// Run the instrument on an emulated Cortex-M4F for a minute, and type at its console
    Instrument,
    /// Generate the ESP32's code and check its memory, and run the ESP32-C3's firmware in an emulator
    Board {
        /// Print the figures as JSON
        #[arg(long)]
        json: bool,
        /// Check only this chip
        #[arg(long, value_name = "CHIP")]
        only: Option<board::Chip>,
    },
    /// Simulate the circuits for a monitor's cables in ngspice, and check their schematics and parts lists
    Circuit {
        /// Print the figures as JSON
        #[arg(long)]
        json: bool,
        /// Draw the schematics and write the parts lists again
        #[arg(long)]
        write: bool,
    },
    /// Build the monitor tester for its ATmega2560, and measure its output in an emulator
    MonitorTester,
    /// Check the C header, and run the C example on this computer and on an emulated Cortex-M4F
    C {
        /// Only write the header again
        #[arg(long)]
        header: bool,
    },
    /// Run the commands that the docs show, and follow their links
    Manual,
    /// Package every crate, and use the packages and a git URL from outside the checkout
    Package,
    /// Build the monitor as one HTML file that needs no server: target/biosim.html
    Page {
        /// Also run clippy on what is compiled
        #[arg(long)]
        lint: bool,
    },
    /// Build the wheel into target/wheels, and install it and a git URL with pip, outside the checkout
    Python,
    /// Check that every library still offers all that was released
    Released,
    /// Write again all that is made from the catalogue: pictures, pages, the web's JSON and Python's keywords
    Gallery {
        /// Change nothing, and fail if anything is out of date
        #[arg(long)]
        check: bool,
    },
}

fn main() -> Result<()> {
    if lint::is_called_by_cargo() {
        std::process::exit(lint::lint_and_compile()?.code().unwrap_or(1));
    }
    match Task::parse() {
        Task::BareMetal { json } => bare_metal::run(json),
        Task::Instrument => bare_metal::instrument::run(),
        Task::Board { json, only } => board::run(only, json),
        Task::Circuit { json, write } => circuit::run(json, write),
        Task::MonitorTester => monitor_tester::run(),
        Task::C { header } => c_library::run(header),
        Task::Manual => manual::run(),
        Task::Package => package::run(),
        Task::Page { lint } => page::run(lint),
        Task::Python => python::run(),
        Task::Released => released::run(),
        Task::Gallery { check } => gallery::run(check),
    }
}

/// A path in the repository.
fn project_path(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).ancestors().nth(3).unwrap_or(Path::new(".")).join(path)
}

/// Builds `biosim`, and returns its path.
fn build_biosim() -> Result<PathBuf> {
    let mut cargo = Command::new("cargo");
    // With the tests, dependencies get the features that `cargo test` has already built them with.
    cargo.args(["test", "--quiet", "--no-run", "--test", "cli", "--message-format", "json"]);
    let messages = output_of(cargo.current_dir(project_path("")))?;
    let program = |line: &str| {
        let message: serde_json::Value = serde_json::from_str(line).ok()?;
        message["executable"]
            .as_str()
            .filter(|_| message["target"]["name"] == "biosim")
            .map(PathBuf::from)
    };
    messages.lines().find_map(program).context("cargo built no biosim")
}

/// Runs a command to success and returns what it printed.
fn output_of(command: &mut Command) -> Result<String> {
    let program = command.get_program().display().to_string();
    let output = command.stdin(Stdio::null()).stderr(Stdio::inherit()).output();
    let output = output.with_context(|| format!("cannot run {program}; is it installed?"))?;
    ensure!(output.status.success(), "{command:?} ended with {}", output.status);
    Ok(String::from_utf8(output.stdout)?)
}
