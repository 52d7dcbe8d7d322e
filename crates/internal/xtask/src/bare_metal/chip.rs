use std::path::PathBuf;
use std::process::{Child, Command, Stdio};
use std::thread;
use std::time::{Duration, Instant};

use anyhow::{Context, Result, ensure};

use crate::{lint, output_of, project_path, toolchain};

/// A target, and the emulator that runs it.
pub struct Chip {
    pub name: &'static str,
    target: &'static str,
    emulator: &'static [&'static str],
    /// The firmware programs that are built for it.
    programs: &'static [&'static str],
}

pub const CORTEX_M4F: Chip = Chip {
    name: "cortex-m4f",
    target: "thumbv7em-none-eabihf",
    emulator: &["qemu-system-arm", "-M", "mps2-an386"],
    programs: &[
        "hashes",
        "no-panic",
        "counts",
        "instrument",
        "empty",
        "only-ecg",
        "only-emg",
        "only-ppg",
        "only-subject",
        "three-models",
    ],
};
pub const CORTEX_M0: Chip = Chip {
    name: "cortex-m0",
    target: "thumbv6m-none-eabi",
    emulator: &[
        "qemu-system-arm",
        "-M",
        "microbit",
        "-global",
        "nrf51-soc.flash-size=1048576",
        "-global",
        "nrf51-soc.sram-size=65536",
    ],
    programs: &["textbook-hashes", "subject-hashes", "no-panic", "counts"],
};
const RV32IMC: Chip = Chip {
    name: "rv32imc",
    target: "riscv32imc-unknown-none-elf",
    emulator: &["qemu-system-riscv32", "-M", "virt", "-bios", "none"],
    programs: &["hashes", "no-panic"],
};
const WASM32: Chip = Chip {
    name: "wasm32",
    target: "wasm32-unknown-unknown",
    emulator: &["node", "run.mjs"],
    programs: &["hashes"],
};

pub const CHIPS: [Chip; 4] = [CORTEX_M4F, CORTEX_M0, RV32IMC, WASM32];

pub const LONGEST_RUN: Duration = Duration::from_secs(300);
pub const FIRMWARE: &str = "examples/bare-metal";
const BUILD_FOLDER: &str = "target/bare-metal";

impl Chip {
    /// The command that lints and builds some of the firmware's programs.
    pub fn cargo(&self, programs: &[&str]) -> Result<Command> {
        let mut cargo = toolchain::cargo_for(self.target, "build")?;
        lint::while_building(&mut cargo)?
            .current_dir(project_path(FIRMWARE))
            .arg("--target-dir")
            .arg(project_path(BUILD_FOLDER));
        cargo.args(programs.iter().flat_map(|program| ["--bin", program]));
        Ok(cargo)
    }

    pub fn build(&self) -> Result<()> {
        output_of(&mut self.cargo(self.programs)?).map(drop)
    }

    /// Runs the programs that print hashes, and returns all their lines.
    pub fn hashes(&self) -> Result<String> {
        let programs = self.programs.iter().filter(|program| program.ends_with("hashes"));
        programs.map(|program| self.run(program, &[])).collect()
    }

    pub fn file(&self, program: &str) -> PathBuf {
        let extension = if self.target.starts_with("wasm") { "wasm" } else { "" };
        project_path(BUILD_FOLDER)
            .join(self.target)
            .join("release")
            .join(program)
            .with_extension(extension)
    }

    /// Starts a program that has been built, with pipes for its input and output.
    pub fn start(
        &self,
        program: &str,
        emulator_options: &[&str],
        serial: &str,
        errors: Stdio,
    ) -> Result<Child> {
        let mut emulator = Command::new(self.emulator[0]);
        emulator
            .args(&self.emulator[1..])
            .args(emulator_options)
            .current_dir(project_path(FIRMWARE));
        if self.emulator[0].starts_with("qemu") {
            emulator.args([
                "-display",
                "none",
                "-serial",
                serial,
                "-monitor",
                "none",
                "-semihosting",
                "-kernel",
            ]);
        }
        emulator
            .arg(self.file(program))
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .stderr(errors);
        emulator
            .spawn()
            .with_context(|| format!("cannot run {}; is it installed?", self.emulator[0]))
    }

    /// Runs a program that has been built, and returns what it printed.
    pub fn run(&self, program: &str, emulator_options: &[&str]) -> Result<String> {
        let mut running = self.start(program, emulator_options, "none", Stdio::inherit())?;
        // Firmware that faults spins for ever. What it prints fits in the pipe meanwhile.
        let deadline = Instant::now() + LONGEST_RUN;
        while running.try_wait()?.is_none() {
            if Instant::now() > deadline {
                running.kill()?;
            }
            thread::sleep(Duration::from_millis(50));
        }
        let output = running.wait_with_output()?;
        let printed = String::from_utf8(output.stdout)?;
        ensure!(
            output.status.success(),
            "{program} on {} ended with {} after:\n{printed}",
            self.name,
            output.status
        );
        Ok(printed)
    }
}
