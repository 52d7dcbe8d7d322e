//! Links the firmware with the HAL's real linker script, and sets its stacks' room against their needs.

use std::fs;
use std::path::Path;
use std::process::Command;

use anyhow::{Context, Result, ensure};
use object::{Object, ObjectSection, ObjectSymbol};
use serde::Serialize;

use super::compiler::Module;
use super::ir;
use super::stack::{CallGraph, Chain};
use crate::board::LEAST_SPARE_BYTES;

/// The radio's library has no IR. ESP-IDF calls it on a main task of 3.5 KB.
const RADIO_CALL_BYTES: u64 = 3584;
/// ESP-IDF gives all interrupts, the radio's among them, a stack of this size.
const RADIO_INTERRUPT_BYTES: u64 = 1536;
/// The registers that the HAL's assembly saves at each level of interrupt.
const SAVED_REGISTERS_BYTES: u64 = 256;

/// The executor polls these through a pointer.
const TASKS: &str = "<embassy_executor::raw::TaskStorage<";
const SECOND_CORE: &str = "<esp_hal::system::multi_core::CpuControl>::start_core1";
/// They run on the stack of whichever core they interrupt, and each may interrupt the one before.
const INTERRUPTS: [&str; 3] = ["__level_1_interrupt", "__level_2_interrupt", "__level_3_interrupt"];

#[derive(Serialize)]
pub struct Memory {
    pub statics_bytes: u64,
    pub stacks: [Stack; 2],
}

#[derive(Serialize)]
pub struct Stack {
    pub room_bytes: u64,
    pub needed_bytes: u64,
    #[serde(skip)]
    deepest_calls: String,
}

impl Memory {
    pub fn measure(module: &Module, object: &Path, remarks: &str) -> Result<Self> {
        let linked = link(module, object)?;
        let elf = object::File::parse(&*linked)?;
        let symbol = |name| {
            elf.symbol_by_name(name)
                .map(|symbol| symbol.address())
                .with_context(|| format!("the link has no {name}"))
        };
        let (statics_end, stack_top) = (symbol("_stack_end")?, symbol("_stack_start")?);
        let statics_start =
            elf.section_by_name(".data").context("the link has no .data")?.address();

        let is_entry = |name: &str| name.starts_with(TASKS) || name.starts_with(SECOND_CORE);
        let graph = CallGraph::new(&module.ir, remarks, is_entry)?;
        let mut interrupts = Vec::new();
        for level in INTERRUPTS {
            interrupts.push(graph.deepest_from(level)?);
        }
        let stack = |room_bytes, chains: &[Chain<'_>], allowance: u64| {
            let chains = || chains.iter().chain(&interrupts);
            let saved = SAVED_REGISTERS_BYTES * INTERRUPTS.len() as u64;
            let needed_bytes = chains().map(Chain::bytes).sum::<u64>() + saved + allowance;
            Stack {
                room_bytes,
                needed_bytes,
                deepest_calls: chains().map(Chain::describe).collect::<Vec<_>>().join("\n"),
            }
        };
        let first = [graph.deepest_from("main")?, graph.deepest_from(TASKS)?];
        let second = graph.deepest_from(SECOND_CORE)?;
        Ok(Self {
            statics_bytes: statics_end - statics_start,
            stacks: [
                stack(
                    stack_top.saturating_sub(statics_end),
                    &first,
                    RADIO_CALL_BYTES + RADIO_INTERRUPT_BYTES,
                ),
                stack(second_stack_bytes(&second)?, &[second], 0),
            ],
        })
    }

    pub fn failures(&self) -> impl Iterator<Item = String> {
        let stacks = self.stacks.iter().enumerate();
        stacks.filter(|(_, stack)| stack.needed_bytes + LEAST_SPARE_BYTES > stack.room_bytes).map(|(core, stack)| {
            let Stack { room_bytes, needed_bytes, deepest_calls } = stack;
            format!("the ESP32's core {core} has {room_bytes} bytes of stack and may need {needed_bytes}, which leaves under {LEAST_SPARE_BYTES}:\n{deepest_calls}")
        })
    }
}

/// The linker is for another Xtensa, and the assembly is missing, so only the sizes can be trusted.
fn link(module: &Module, object: &Path) -> Result<Vec<u8>> {
    let program = object.with_extension("elf");
    _ = fs::remove_file(&program);
    let mut linker = Command::new("xtensa-lx106-elf-ld");
    linker.args([
        "--gc-sections",
        "--no-relax",
        "--noinhibit-exec",
        "--unresolved-symbols=ignore-all",
    ]);
    // The assembly would have called these.
    let exported =
        ir::functions(&module.ir).filter(|function| !function.heading.starts_with("internal"));
    linker.args(exported.map(|function| format!("--undefined={}", function.name)));
    linker.arg("-o").args([&program, object]).arg("--start-group").args(&module.link_arguments);
    let output = linker.args(["--end-group", "-Tlinkall.x"]).output();
    let output =
        output.context("cannot run xtensa-lx106-elf-ld, of Debian's binutils-xtensa-lx106")?;
    let messages = String::from_utf8_lossy(&output.stderr);
    let misfits: Vec<_> = messages
        .lines()
        .filter(|line| line.contains("overflowed") || line.contains("will not fit"))
        .collect();
    ensure!(misfits.is_empty(), "the firmware does not fit the ESP32:\n{}", misfits.join("\n"));
    fs::read(&program).with_context(|| format!("the link failed: {messages:.2000}"))
}

/// It comes from the heap, so the link does not show it, but the name of the core's entry does.
fn second_stack_bytes(calls: &Chain<'_>) -> Result<u64> {
    let names = calls.describe();
    let size = names.split_once("start_second_core_with_stack_guard_offset<");
    let size = size.and_then(|(_, rest)| rest.split_once(','));
    Ok(size.context("the second core's entry does not give its stack's size")?.0.parse()?)
}
