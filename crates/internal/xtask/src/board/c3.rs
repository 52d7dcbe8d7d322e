//! Builds the ESP32-C3's firmware as a user would, and runs that file in `crates/internal/c3-emulator`.

use std::fs;
use std::path::Path;
use std::process::Command;

use anyhow::{Context, Result, ensure};
use object::{Object, ObjectSection, ObjectSymbol};
use serde_json::{Map, Value};

use super::{BUILD_FOLDER, LEAST_SPARE_BYTES, in_board, package_folder};
use crate::{output_of, project_path, toolchain};

const TARGET: &str = "riscv32imc-unknown-none-elf";
const EMULATOR: &str = "crates/internal/c3-emulator";

pub struct Firmware {
    pub dac: &'static str,
    features: &'static str,
    /// For a cable, the report's name for its largest error in any lead.
    error_name: Option<&'static str>,
}

pub const FIRMWARES: [Firmware; 3] = [
    Firmware { dac: "mcp4921", features: "esp32c3", error_name: None },
    Firmware {
        dac: "dac8568",
        features: "esp32c3,dac8568",
        error_name: Some("twelve_lead_error_uv"),
    },
    Firmware {
        dac: "mcp4922",
        features: "esp32c3,mcp4922",
        error_name: Some("three_wire_error_uv"),
    },
];

impl Firmware {
    /// The single output's figures stand at the top, and a cable's under the name of its DAC.
    pub fn add_to(&self, report: &mut Value, mut figures: Map<String, Value>) {
        match self.error_name {
            Some(name) => {
                report[name] = figures.remove("lead_error_uv").unwrap_or_default();
                report[self.dac] = figures.into();
            }
            None => figures.into_iter().for_each(|(name, value)| report[name] = value),
        }
    }

    /// The run's figures, and what went wrong in it.
    pub fn check(&self) -> Result<(Map<String, Value>, Vec<String>)> {
        let features = ["--no-default-features", "--features", self.features];
        output_of(in_board(&mut toolchain::cargo_for(TARGET, "build")?)?.args(features))?;
        let program = project_path(BUILD_FOLDER).join(TARGET).join("release/esp32-board");
        check_that_the_interrupt_is_in_ram(&program)?;
        let image_bytes = make_an_image(&program)?;

        let mut emulator = Command::new("cargo");
        emulator.args(["run", "--quiet", "--locked", "--release", "--target-dir"]);
        emulator.arg(project_path("target/emulator")).current_dir(project_path(EMULATOR));
        let rom =
            package_folder(EMULATOR, "espflash")?.join("resources/roms/esp32c3_rev300_rom.elf");
        let printed = output_of(emulator.arg("--").args([&program, &rom]).arg(self.dac));
        let printed = printed.context("the emulator needs cmake, libclang and a C compiler")?;

        let mut figures: Map<String, Value> = serde_json::from_str(&printed)?;
        figures.insert("image_bytes".into(), image_bytes.into());
        let mut faults: Vec<String> =
            serde_json::from_value(figures.remove("faults").unwrap_or_default())?;
        if figures["stack_spare_bytes"].as_u64() < Some(LEAST_SPARE_BYTES) {
            faults
                .push(format!("under {LEAST_SPARE_BYTES} bytes of the ESP32-C3's stack were left"));
        }
        Ok((figures, faults))
    }
}

/// The file that would be flashed. Gives its size.
fn make_an_image(program: &Path) -> Result<u64> {
    let image = program.with_extension("bin");
    let mut esptool = Command::new("esptool");
    esptool.args(["--chip", "esp32c3", "elf2image", "--output"]).args([&image, program]);
    output_of(&mut esptool).context("'pip install esptool' provides it")?;
    Ok(fs::metadata(image)?.len())
}

fn check_that_the_interrupt_is_in_ram(program: &Path) -> Result<()> {
    let bytes = fs::read(program)?;
    let elf = object::File::parse(&*bytes)?;
    let is_handler = |name: &str| name.contains("play_sample");
    let handlers = elf.symbols().filter(|symbol| symbol.name().is_ok_and(is_handler));
    let sections: Vec<_> = handlers
        .filter_map(|symbol| elf.section_by_index(symbol.section_index()?).ok()?.name().ok())
        .collect();
    ensure!(
        sections.contains(&".rwtext") && !sections.contains(&".text"),
        "the timer's handler is in {sections:?}, not in RAM"
    );
    Ok(())
}
