//! Builds `examples/monitor-tester` for its ATmega2560, works its buttons in simavr, and measures what
//! it sends to the DAC.

use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result, bail, ensure};
use biosim_core::{Attenuator, DacScale, Playback, PlaybackCondition, Setting, SignalModel};
use object::{Object, ObjectSection};

use crate::{lint, output_of, project_path, toolchain};

const TESTER: &str = "examples/monitor-tester";
const BUILD_FOLDER: &str = "target/monitor-tester";
const CYCLES_PER_MS: u64 = 16_000;
const RAM_BYTES: u64 = 8192;
/// 5 V in 4096 steps, across 10 Ω of 20,010.
const MV_PER_CODE: f64 = 5000.0 / 4096.0 * 10.0 / 20_010.0;
/// Long enough for the beat that was under way, and the queue.
const SETTLING_MS: usize = 1500;

struct Step {
    button: i8,
    knob_mv: u32,
    ms: u32,
    title: &'static str,
    bpm: u32,
}

const STEPS: [Step; 5] = [
    Step { button: -1, knob_mv: 0, ms: 6000, title: "Variable rate", bpm: 50 },
    Step { button: -1, knob_mv: 5000, ms: 13_000, title: "Variable rate", bpm: 105 },
    Step { button: 2, knob_mv: 5000, ms: 13_000, title: "Tachycardia", bpm: 180 },
    Step { button: 1, knob_mv: 900, ms: 8000, title: "Bradycardia", bpm: 30 },
    Step { button: 0, knob_mv: 950, ms: 6000, title: "Variable rate", bpm: 60 },
];

pub fn run() -> Result<()> {
    let program = build()?;
    let steps = STEPS.iter().map(|step| format!("{}:{}:{}", step.button, step.knob_mv, step.ms));
    let printed = output_of(Command::new(build_bench()?).arg(&program).args(steps))?;

    let (mut steps, mut codes, mut cycles, mut stack) = (STEPS.iter(), vec![], vec![], None);
    for line in printed.lines() {
        match line.split_once(' ') {
            Some(("dac", numbers)) => {
                let numbers: Vec<u64> =
                    numbers.split(' ').map(str::parse).collect::<Result<_, _>>()?;
                // Channel A, unbuffered, a gain of one, and on.
                let [cycle, high @ 0x30..=0x3F, low] = numbers[..] else {
                    bail!("this is no MCP4921 word: {line}")
                };
                cycles.push(cycle);
                codes.push((high & 0x0F) << 8 | low);
            }
            Some(("lcd", text)) => {
                if cycles.len() == codes.len() {
                    check_against_host(&codes)?;
                }
                check_step(steps.next().context("there are too many screens")?, text, &codes)?;
                codes.clear();
            }
            Some(("stack", bytes)) => stack = Some(bytes.parse()?),
            _ => ensure!(!line.contains("BUSY"), "the display was hurried: {line}"),
        }
    }
    ensure!(steps.next().is_none(), "the emulator stopped early");
    check_timing(&cycles)?;
    check_memory(&program, stack.context("the stack was not measured")?)
}

fn build() -> Result<PathBuf> {
    let mut cargo = toolchain::cargo_building_std("build")?;
    cargo.current_dir(project_path(TESTER)).arg("--target-dir").arg(project_path(BUILD_FOLDER));
    cargo.args(["--target", "avr-none", "--features", "atmega2560"]);
    output_of(lint::while_building(&mut cargo)?)
        .context("linking needs Debian's gcc-avr and avr-libc")?;
    Ok(project_path(BUILD_FOLDER).join("avr-none/release/monitor-tester.elf"))
}

fn build_bench() -> Result<PathBuf> {
    let bench = project_path(BUILD_FOLDER).join("bench");
    let mut compiler = Command::new("cc");
    compiler.args(["-O2", "-Wall", "-Werror", "-isystem", "/usr/include/simavr", "-o"]).arg(&bench);
    compiler.arg(project_path(TESTER).join("emulator/bench.c"));
    output_of(compiler.args(["-l:libsimavrparts.a", "-l:libsimavr.a", "-lelf"]))
        .context("the emulator needs Debian's libsimavr-dev and libelf-dev")?;
    Ok(bench)
}

fn check_step(step: &Step, screen: &str, codes: &[u64]) -> Result<()> {
    let expected = format!("{:16}|{:3} bpm   1.0 mV", step.title, step.bpm);
    ensure!(screen == expected, "the display shows '{screen}', not '{expected}'");
    let codes = codes.get(SETTLING_MS..).unwrap_or_default();
    let mut sorted = codes.to_vec();
    sorted.sort_unstable();
    let commonest = sorted.chunk_by(|a, b| a == b).max_by_key(|run| run.len());
    let (&baseline, &top) =
        commonest.and_then(|run| run.first()).zip(sorted.last()).context("the DAC was not fed")?;
    let level = top - (top - baseline) / 3;
    let rises: Vec<usize> =
        (1..codes.len()).filter(|&at| codes[at - 1] < level && codes[at] >= level).collect();
    let [first, .., last] = rises[..] else { bail!("there are no beats for '{screen}'") };
    let bpm = 60_000.0 * (rises.len() - 1) as f64 / (last - first) as f64;
    let mv = (top - baseline) as f64 * MV_PER_CODE;
    println!("{screen}: {bpm:.3} bpm and {mv:.3} mV on the wire");
    ensure!((bpm / f64::from(step.bpm) - 1.0).abs() < 1e-4, "the rate is over 0.01 % out");
    ensure!((mv - 1.0).abs() < 0.01, "the height is over 1 % out");
    Ok(())
}

/// The first step plays from the start, so its codes can be made here too.
fn check_against_host(codes: &[u64]) -> Result<()> {
    let mut heart = Playback::new(PlaybackCondition::Normal, 1000.0)?;
    heart.configure(None, &[(Setting::HeartRateBpm, STEPS[0].bpm as f32), (Setting::RMv, 1.0)])?;
    let mut scale = DacScale::new(12, Attenuator::new(5.0, 20_000.0, 10.0)?.range_mv(12, 0.5))?;
    let differs = |&code: &u64| code != u64::from(scale.code(heart.next_sample()));
    if let Some(index) = codes.iter().position(differs) {
        bail!("code {index} is not the host's");
    }
    println!("the first {} codes equal the host's", codes.len());
    Ok(())
}

/// Against the timer's own grid, so that one missed sample shows as plainly as a drift.
fn check_timing(cycles: &[u64]) -> Result<()> {
    let offsets =
        || (0..).zip(cycles).map(|(index, cycle)| cycle.wrapping_sub(index * CYCLES_PER_MS));
    let spread = offsets().max().unwrap_or(0) - offsets().min().unwrap_or(0);
    let jitter_us = spread as f64 * 1000.0 / CYCLES_PER_MS as f64;
    println!("{} words, all within {jitter_us:.1} µs of a 1 kHz grid", cycles.len());
    ensure!(jitter_us < 20.0, "a sample was late or missed");
    Ok(())
}

fn check_memory(program: &Path, stack: u64) -> Result<()> {
    let bytes = std::fs::read(program)?;
    let elf = object::File::parse(&*bytes)?;
    let size_of = |name| elf.section_by_name(name).map_or(0, |section| section.size());
    let (flash, statics) =
        (size_of(".text") + size_of(".data"), size_of(".data") + size_of(".bss"));
    println!(
        "flash: {flash} bytes. RAM: {statics} of statics and {stack} of stack, in {RAM_BYTES}"
    );
    ensure!(statics + stack <= RAM_BYTES - 512, "that leaves too little RAM");
    Ok(())
}
