//! Builds the C library through CMake as a user would, for this computer and for a Cortex-M4F.

use std::fs;
use std::path::PathBuf;
use std::process::Command;

use anyhow::{Context, Result, ensure};

use crate::manual::code_blocks;
use crate::{build_biosim, output_of, project_path, toolchain};

const CRATE: &str = "crates/biosim-c";
const BUILD_FOLDER: &str = "target/c-library";
/// What `example/main.c` plays.
const EXAMPLE: &str = "generate ecg afib --subject 7 --hr 110 --environment clinic --duration 60";
/// The most flash that each least firmware may add, in KB.
const FLASH_BUDGETS: [(&str, u64); 4] = [("ecg", 66), ("emg", 48), ("ppg", 42), ("subject", 225)];

pub fn run(rewrites_header: bool) -> Result<()> {
    let path = project_path(CRATE).join("include/biosim.h");
    let header =
        output_of(Command::new("cbindgen").arg("--quiet").current_dir(project_path(CRATE)))?;
    if rewrites_header {
        return Ok(fs::write(path, header)?);
    }
    ensure!(
        fs::read_to_string(&path)? == header,
        "biosim.h is out of date; run 'cargo xtask c --header'"
    );
    output_of(
        Command::new("c++").args(["-fsyntax-only", "-Wall", "-Werror", "-x", "c++"]).arg(&path),
    )?;

    check_the_guides_code()?;
    check_that_a_chip_must_be_named()?;

    let expected = line_from_the_program()?;
    let examples = build("host", None)?.join("example");
    print!("{}", output_of(&mut Command::new(examples.join("oximeter-test")))?);
    let on_host = output_of(&mut Command::new(examples.join("example")))?;
    ensure!(
        on_host == expected,
        "the example printed {on_host}and the program's samples give {expected}"
    );
    let folder = build("cortex-m4f", Some("thumbv7em-none-eabihf"))?;
    let mut emulator = Command::new("prlimit");
    emulator.args([
        "--cpu=120",
        "qemu-system-arm",
        "-M",
        "mps2-an386",
        "-display",
        "none",
        "-serial",
        "none",
        "-monitor",
        "none",
    ]);
    let on_chip =
        output_of(emulator.args(["-semihosting", "-kernel"]).arg(folder.join("example/example")))?;
    ensure!(on_chip == expected, "the Cortex-M4F printed {on_chip}and the host {expected}");
    print!("the program, the C example and its emulated Cortex-M4F all give {expected}");

    let inspect = |tool: &str, name: &str| {
        output_of(
            Command::new(format!("arm-none-eabi-{tool}")).arg(folder.join(format!("only-{name}"))),
        )
    };
    let can_panic = |name| inspect("nm", name).map(|symbols| symbols.contains("rust_begin_unwind"));
    // A check that cannot fail proves nothing, and printing a float does link the handler.
    ensure!(can_panic("everything")?, "the panic handler cannot be seen among the symbols");
    ensure!(
        !can_panic("unexplained")?,
        "a function that neither prints nor reads floats can panic"
    );
    println!("only biosim_explain, biosim_change and biosim_scenario link a path to a panic");

    let flash_bytes = |name| {
        let table = inspect("size", name)?;
        table
            .split_whitespace()
            .find_map(|cell| cell.parse::<u64>().ok())
            .context("size printed no figure")
    };
    let added_kb = |name| anyhow::Ok((flash_bytes(name)? - flash_bytes("nothing")?).div_ceil(1024));
    for (name, budget_kb) in FLASH_BUDGETS {
        println!("{name} adds {} KB of flash", added_kb(name)?);
        ensure!(added_kb(name)? <= budget_kb, "that is over its budget of {budget_kb} KB");
    }
    println!("the whole library adds {} KB", added_kb("everything")?);
    Ok(())
}

fn check_the_guides_code() -> Result<()> {
    let (guide, folder) =
        (fs::read_to_string(project_path("docs/guides/c-firmware.md"))?, tempfile::tempdir()?);
    let source = folder.path().join("guide.c");
    let code: String = code_blocks(&guide, "c").collect();
    ensure!(!code.is_empty(), "the guide has no C");
    fs::write(&source, code)?;
    let mut compiler = Command::new("cc");
    compiler
        .args(["-fsyntax-only", "-Wall", "-Werror", "-I"])
        .arg(project_path(CRATE).join("include"));
    output_of(compiler.arg(source)).map(drop)
}

/// What the example must print, from the files that the program writes.
fn line_from_the_program() -> Result<String> {
    let folder = tempfile::tempdir()?;
    let mut biosim = Command::new(build_biosim()?);
    output_of(
        biosim
            .args(EXAMPLE.split(' '))
            .args(["-o", "a.npy", "--events", "a.csv"])
            .current_dir(&folder),
    )?;
    let array = fs::read(folder.path().join("a.npy"))?;
    let samples = array.last_chunk::<{ 4 * 60 * 500 }>().context("the array is short")?;
    let hash = samples
        .iter()
        .fold(2_166_136_261_u32, |hash, &byte| (hash ^ u32::from(byte)).wrapping_mul(16_777_619));
    let beats = fs::read_to_string(folder.path().join("a.csv"))?.matches("r_peak").count();
    Ok(format!("{beats} beats, hash {hash:08x}\n"))
}

/// Cargo would otherwise build for this computer, and the linker's complaint would name no cause.
fn check_that_a_chip_must_be_named() -> Result<()> {
    let (folder, mut cmake) = (tempfile::tempdir()?, Command::new("cmake"));
    cmake.arg("-S").arg(project_path(CRATE).join("checks")).arg("-B").arg(folder.path());
    cmake.args(["-DCMAKE_TOOLCHAIN_FILE=cortex-m4f.cmake", "-DBIOSIM_RUST_TARGET="]);
    let errors = String::from_utf8(cmake.output()?.stderr)?;
    ensure!(errors.contains("set BIOSIM_RUST_TARGET"), "CMake took an unnamed chip:\n{errors}");
    Ok(())
}

fn build(name: &str, target: Option<&str>) -> Result<PathBuf> {
    let (source, folder) =
        (project_path(CRATE).join("checks"), project_path(BUILD_FOLDER).join(name));
    let cargo = target.map(|target| toolchain::cargo_for(target, "build")).transpose()?;
    // CMake's cargo must find the compiler that ours would.
    let cmake = || {
        let mut cmake = Command::new("cmake");
        for (name, value) in cargo.iter().flat_map(Command::get_envs) {
            match value {
                Some(value) => cmake.env(name, value),
                None => cmake.env_remove(name),
            };
        }
        cmake
    };
    let toolchain_file = target.map(|_| format!("-DCMAKE_TOOLCHAIN_FILE={name}.cmake"));
    output_of(cmake().arg("-S").arg(source).arg("-B").arg(&folder).args(toolchain_file))?;
    output_of(cmake().arg("--build").arg(&folder))?;
    Ok(folder)
}
