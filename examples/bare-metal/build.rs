//! Gives the linker the memory map of the emulated board.

use std::error::Error;
use std::{env, fs};

fn main() -> Result<(), Box<dyn Error>> {
    println!("cargo::rerun-if-changed=memory");
    let (target, out) = (env::var("TARGET")?, env::var("OUT_DIR")?);
    if let Some((chip, _)) = target.split_once('-')
        && env::var("CARGO_CFG_TARGET_OS")? == "none"
        && chip != "xtensa"
    {
        fs::copy(format!("memory/{chip}.x"), format!("{out}/memory.x"))?;
        println!("cargo::rustc-link-search={out}");
        if chip == "thumbv6m" {
            // Every model of the textbook patient must fit a small chip.
            println!("cargo::rustc-link-arg-bin=textbook-hashes=--defsym=stock_memory=1");
        }
        if chip.starts_with("riscv") {
            println!("cargo::rustc-link-arg=-Tmemory.x");
        }
        println!("cargo::rustc-link-arg=-Tlink.x");
    }
    Ok(())
}
