//! Builds a whole program for Xtensa with link-time optimisation at each level, and runs it in QEMU.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result};

use super::compiler::{Compiler, llc, run_llc};
use super::refuse_choices;
use crate::{output_of, project_path, toolchain};

pub const LEVELS: [&str; 4] = ["2", "3", "s", "z"];
/// QEMU's core with register windows and an FPU. Unlike an ESP32, it cannot multiply to 64 bits.
const CORE: &str = "de233_fpu";
const BUILTINS: &str =
    "__divdi3,__udivdi3,__moddi3,__umoddi3,__muldi3,__divsf3,memcmp,memcpy,memmove,memset";

/// What a program of the firmware in `folder` prints at each level, or why it did not get so far.
pub fn outputs(folder: &str, program: &str) -> Result<[Result<String>; LEVELS.len()]> {
    let compiler = Compiler::prepare("levels")?;
    Ok(LEVELS.map(|level| output_at(&compiler, &project_path(folder), program, level)))
}

fn output_at(compiler: &Compiler, folder: &Path, program: &str, level: &str) -> Result<String> {
    let mut cargo = toolchain::cargo_building_std("rustc")?;
    cargo.current_dir(folder).env("CARGO_PROFILE_RELEASE_OPT_LEVEL", level);
    cargo.arg("-Zbuild-std-features=compiler-builtins-mem");
    let work = compiler.path(level);
    let (program, target_folder) =
        (format!("--bin={program}"), format!("--target-dir={}", work.display()));
    let module = compiler.compile_with(cargo, &[&program, &target_folder], &[])?;
    let (whole, builtins, elf) =
        (work.join("whole.ll"), work.join("builtins.bc"), work.join("program.elf"));
    fs::write(&whole, &module.ir)?;

    let archive = module.builtins.as_ref().context("cargo did not name compiler_builtins")?;
    let members = tempfile::tempdir()?;
    output_of(Command::new("llvm-ar-22").arg("x").arg(archive).current_dir(&members))?;
    let members = fs::read_dir(&members)?.filter_map(|entry| Some(entry.ok()?.path()));
    let members = members.filter(|path| path.extension() == Some("o".as_ref()));
    output_of(Command::new("llvm-link-22").args(members).arg("-o").arg(&builtins))?;
    let mut prune = Command::new("opt-22");
    prune.args([
        "-passes=internalize,globaldce",
        &format!("-internalize-public-api-list={BUILTINS}"),
    ]);
    output_of(prune.arg(&builtins).arg("-o").arg(&builtins))?;

    let objects = [
        assemble(&folder.join("xtensa/start.s"), work.join("start.o"))?,
        generate_code(&whole)?,
        generate_code(&builtins)?,
    ];
    refuse_choices(&module, "the program")?;
    let mut link = Command::new("xtensa-lx106-elf-ld");
    link.args(["--no-relax", "--no-warn-execstack", "-T"]).arg(folder.join("xtensa/memory.ld"));
    output_of(link.args(objects).arg("-o").arg(&elf))?;

    // After an exception it spins for ever. The limit is on processor time, since a busy machine may give it little.
    let mut emulator = Command::new("prlimit");
    emulator.args(["--cpu=120", "qemu-system-xtensa", "-M", "sim", "-cpu", CORE, "-semihosting"]);
    emulator.args(["-display", "none", "-monitor", "none", "-serial", "none", "-device"]);
    output_of(emulator.arg(format!("loader,file={},cpu-num=0", elf.display())))
}

fn generate_code(module: &Path) -> Result<PathBuf> {
    let source = module.with_extension("s");
    run_llc(llc(module, "-mul32high").args(["-mcpu=esp32", "-o"]).arg(&source))
        .context("the back end stopped")?;
    fs::write(&source, with_a_section_for_each_pool(&fs::read_to_string(&source)?))?;
    assemble(&source, module.with_extension("o"))
}

/// Upstream misaligns literal pools, or files them under the wrong section, unless they are plain data.
fn with_a_section_for_each_pool(assembly: &str) -> String {
    let rewrite = |(number, line): (usize, &str)| match line.trim().split_once(' ') {
        Some((".literal", literal)) => literal.replacen(',', ": .long", 1) + "\n",
        _ if line.trim() == ".literal_position" => {
            format!(".section .literal.{number},\"ax\"\n.p2align 2\n")
        }
        _ => format!("{line}\n"),
    };
    assembly.lines().enumerate().map(rewrite).collect()
}

fn assemble(source: &Path, object: PathBuf) -> Result<PathBuf> {
    let mut assembler = Command::new("llvm-mc-22");
    assembler.args(["-triple=xtensa", "-mcpu=esp32", "-filetype=obj"]);
    output_of(assembler.arg(source).arg("-o").arg(&object)).map(|_| object)
}
