//! Puts the ESP32's firmware and the libraries through Xtensa code generation.

mod choices;
mod compiler;
mod ir;
pub mod levels;
mod memory;
mod stack;

use anyhow::{Result, ensure};
use compiler::{Compiler, Module};
use memory::Memory;
use serde::Serialize;

/// What `cargo soft` gives the compiler.
const SOFT_FLOAT: &str = "-fp";
/// Other people's firmware may use more of these than ours does, and optimise them otherwise.
const LIBRARIES: [&str; 2] = ["biosim-core", "biosim-device"];
const OPT_LEVELS: [&str; 3] = ["3", "s", "z"];
const EVERY_FUNCTION: [&str; 3] =
    ["-Clink-dead-code", "-Zcross-crate-inline-threshold=never", "-Clinker-plugin-lto=no"];

#[derive(Serialize)]
pub struct Esp32 {
    with_fpu: Memory,
    with_soft_floats: Memory,
    cable_with_fpu: Memory,
    cable_with_soft_floats: Memory,
}

impl Esp32 {
    pub fn failures(&self) -> impl Iterator<Item = String> {
        let Self { with_fpu, with_soft_floats, cable_with_fpu, cable_with_soft_floats } = self;
        [with_fpu, with_soft_floats, cable_with_fpu, cable_with_soft_floats]
            .into_iter()
            .flat_map(Memory::failures)
    }
}

pub fn check() -> Result<Esp32> {
    let compiler = Compiler::prepare("board")?;
    let memory_of = |name: &str, selection: &[&str]| -> Result<[Memory; 2]> {
        let firmware = compiler.compile(selection, &[])?;
        refuse_choices(&firmware, name)?;
        let memory_with = |features| {
            let (object, remarks) =
                compiler.generate_code(&firmware, &format!("{name}{features}"), features)?;
            Memory::measure(&firmware, &object, &remarks)
        };
        Ok([memory_with("")?, memory_with(SOFT_FLOAT)?])
    };
    let [with_fpu, with_soft_floats] = memory_of("firmware", &["--bin=esp32-board"])?;
    // An MCP4922's firmware differs from this one only in how it sets the DAC up.
    let [cable_with_fpu, cable_with_soft_floats] =
        memory_of("cable-firmware", &["--bin=esp32-board", "--features=dac8568"])?;
    let esp32 = Esp32 { with_fpu, with_soft_floats, cable_with_fpu, cable_with_soft_floats };
    for (library, level) in
        LIBRARIES.iter().flat_map(|library| OPT_LEVELS.map(|level| (library, level)))
    {
        let level_flag = format!("-Copt-level={level}");
        let flags = [&[level_flag.as_str()], &EVERY_FUNCTION[..]].concat();
        let module = compiler.compile(&["--lib", "--package", library], &flags)?;
        refuse_choices(&module, &format!("{library} at opt-level {level}"))?;
        compiler.generate_code(&module, library, "")?;
    }
    check_that_a_planted_choice_is_found(&compiler)?;
    Ok(esp32)
}

fn refuse_choices(module: &Module, name: &str) -> Result<()> {
    let functions = choices::find(&module.ir);
    ensure!(
        functions.is_empty(),
        "Xtensa's compiler may abort on {name}, where these choose between two float constants:\n  {}\n\
         In biosim-core, use math::either or math::sign. Elsewhere, put one constant in core::hint::black_box.",
        functions.join("\n  ")
    );
    Ok(())
}

/// A check that cannot fail proves nothing. When the back end takes this, the fault has been mended.
fn check_that_a_planted_choice_is_found(compiler: &Compiler) -> Result<()> {
    let module = compiler.compile(&["--example=planted-choice"], &EVERY_FUNCTION)?;
    ensure!(
        refuse_choices(&module, "").is_err(),
        "a planted choice between two constants was not found"
    );
    let outcome = compiler.generate_code(&module, "planted", "");
    ensure!(
        outcome.is_err_and(|error| format!("{error:#}").contains("Cannot select")),
        "the back end did not stop on a planted choice between two constants"
    );
    Ok(())
}
