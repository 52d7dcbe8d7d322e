//! Checks the board's firmware as far as can be done with no board and no Xtensa compiler.

use std::fs;
use std::path::Path;
use std::process::Command;

use anyhow::{Context, Result, ensure};
use object::{Object, ObjectSection, ObjectSymbol};

use crate::{output_of, project_path, toolchain};

const BOARD: &str = "examples/esp32-board";
const BUILD_FOLDER: &str = "target/firmware";
const C3: &str = "riscv32imc-unknown-none-elf";
const C3_FEATURES: [&str; 3] = ["--no-default-features", "--features", "esp32c3"];
const XTENSA: &str = "xtensa-esp32-none-elf";

pub fn run() -> Result<()> {
    eprintln!("linting for the ESP32");
    output_of(in_board(&mut esp32_stand_in()?))?;
    eprintln!("linting and linking for the ESP32-C3");
    output_of(in_board(&mut toolchain::cargo_for(C3, "build")?).args(C3_FEATURES))?;

    let program = project_path(BUILD_FOLDER).join(C3).join("release/esp32-board");
    let image = program.with_extension("bin");
    output_of(
        Command::new("esptool")
            .args(["--chip", "esp32c3", "elf2image", "--output"])
            .args([&image, &program]),
    )
    .context("'pip install esptool' provides it")?;
    println!("ESP32-C3 image: {}, {} bytes", image.display(), fs::metadata(&image)?.len());
    check_memory(&program)
}

fn in_board(cargo: &mut Command) -> &mut Command {
    cargo.current_dir(project_path(BOARD)).arg("--target-dir").arg(project_path(BUILD_FOLDER));
    toolchain::linting(toolchain::with_alloc(cargo))
}

/// Clippy on a Cortex-M under the Xtensa's name, which is what the HAL's build scripts look at. It
/// finds mistakes of API and pins, and says nothing of assembly, linking or memory.
fn esp32_stand_in() -> Result<Command> {
    let mut cargo = toolchain::cargo_building_std("check")?;
    let mut rustc = Command::new(toolchain::rustc_of(&cargo));
    rustc.args([
        "-Zunstable-options",
        "--print",
        "target-spec-json",
        "--target",
        "thumbv7m-none-eabi",
    ]);
    let description = output_of(rustc.env("RUSTC_BOOTSTRAP", "1").env_remove("LD_LIBRARY_PATH"))?;
    let path = project_path(BUILD_FOLDER).join(XTENSA).with_extension("json");
    if fs::read_to_string(&path).ok().as_ref() != Some(&description) {
        fs::create_dir_all(project_path(BUILD_FOLDER))?;
        fs::write(&path, description)?;
    }
    cargo.env("RUSTFLAGS", r#"--cfg target_arch="xtensa" -Aexplicit_builtin_cfgs_in_flags"#);
    cargo.args(["-Zjson-target-spec", "--target"]).arg(path);
    Ok(cargo)
}

fn check_memory(program: &Path) -> Result<()> {
    /// The instrument's commands use this stack too. `cargo xtask instrument` measures them.
    const LEAST_STACK_BYTES: u64 = 64 * 1024;
    let bytes = fs::read(program)?;
    let elf = object::File::parse(&*bytes)?;
    let size_of = |name| elf.section_by_name(name).map_or(0, |section| section.size());
    let (statics, stack) =
        (size_of(".data") + size_of(".data.wifi") + size_of(".bss"), size_of(".stack"));
    println!("RAM: {statics} bytes of statics, and {stack} left for the stack");
    ensure!(stack >= LEAST_STACK_BYTES, "that is too little stack");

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
