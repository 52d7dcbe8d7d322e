//! `c3-emulator FIRMWARE ROM DAC` runs the ESP32-C3's firmware, and prints what it measured as JSON.
//! `cargo xtask board` builds the firmware and calls this.

mod bench;
mod chip;
mod dac;
mod phone;
mod trial;

use std::{env, fs};

use anyhow::{Context, Result, bail};

fn main() -> Result<()> {
    let arguments: Vec<_> = env::args().skip(1).collect();
    let [firmware, rom, part] = &arguments[..] else {
        bail!("give it two ELF files, the firmware and the chip's ROM, and the name of the DAC")
    };
    let read = |path: &String| fs::read(path).with_context(|| format!("cannot read {path}"));
    let chip = chip::Chip::new(&read(firmware)?, &read(rom)?, dac::Dac::new(part.parse()?))?;
    let figures = trial::Trial::run(bench::Bench::new(chip))?;
    println!("{}", serde_json::to_string_pretty(&figures)?);
    Ok(())
}
