//! Types at the console of the instrument in QEMU, and checks what its timer interrupt played.

use std::io::{BufRead, BufReader, Read, Write};
use std::process::{Child, Stdio};
use std::sync::mpsc::{Receiver, Sender, channel};
use std::time::Instant;

use anyhow::{Context, Result, bail, ensure};

use super::chip::{CORTEX_M4F, LONGEST_RUN};

/// 16 ns an instruction, or 62.5 million a second.
const PACE: [&str; 2] = ["-icount", "shift=4,sleep=off"];

/// 34 KB of it holds the instrument and its console, which a board keeps in statics.
const MOST_STACK_BYTES: u32 = 68 * 1024;

/// Each is typed, and then plays for six seconds.
const SCRIPT: [&str; 12] = [
    "emphasis on; start ecg afib; set noise 5; set mains 20; plot on",
    "choose torsades; draft hr 250; draft amplitude 80; apply; help",
    "start ecg paced-dual; settings",
    "start emg fatigue; set muscle 10; set motion 50",
    "choose high; output envelope; set pattern sustained; set excitation 100",
    "start ppg motion-artifact; pause; play; list ecg",
    "start ecgsyn tachycardia; set hr 150",
    "start patient multifocal-pvc; set wander 50; metrics",
    "start patient lbbb; subject 7; set environment ambulatory; set hr 90; set t-mv -0.3",
    "start emg high; subject 8; start ppg; subject off; start ecg pvc; finding rbbb lvh; subject 9; finding off",
    "subject off; start bedside vfib; set cpr 110; shock; change afib cpr=0 hr=150 lvh=60 over=4",
    "stop; start resp; reset",
];

enum Line {
    Console(String),
    Clock(String),
}

struct Board {
    emulator: Child,
    lines: Receiver<Line>,
    deadline: Instant,
    /// Seconds by the board's other clock, interrupts by then, and bytes of stack.
    report: [u32; 3],
}

impl Drop for Board {
    fn drop(&mut self) {
        _ = self.emulator.kill();
        _ = self.emulator.wait();
    }
}

fn forward(
    pipe: Option<impl Read + Send + 'static>,
    wrap: fn(String) -> Line,
    sender: Sender<Line>,
) {
    let Some(pipe) = pipe else { return };
    std::thread::spawn(move || {
        BufReader::new(pipe)
            .lines()
            .map_while(Result::ok)
            .try_for_each(|line| sender.send(wrap(line)))
    });
}

impl Board {
    fn start() -> Result<Self> {
        let mut emulator = CORTEX_M4F.start("instrument", &PACE, "stdio", Stdio::piped())?;
        let (sender, lines) = channel();
        forward(emulator.stdout.take(), Line::Console, sender.clone());
        forward(emulator.stderr.take(), Line::Clock, sender);
        Ok(Self { emulator, lines, deadline: Instant::now() + LONGEST_RUN, report: [0; 3] })
    }

    /// The console's lines, until one of them or the clock ends the wait.
    fn listen(&mut self, is_over: impl Fn(&str, u32) -> bool) -> Result<Vec<String>> {
        let mut heard: Vec<String> = Vec::new();
        while !is_over(heard.last().map_or("", String::as_str), self.report[0]) {
            let patience = self.deadline.saturating_duration_since(Instant::now());
            match self.lines.recv_timeout(patience).context("the firmware has stopped")? {
                Line::Console(line) if line.starts_with("error") => {
                    bail!("the console says {line}")
                }
                Line::Console(line) => heard.push(line),
                Line::Clock(line) => {
                    let numbers: Vec<u32> =
                        line.split(' ').filter_map(|word| word.parse().ok()).collect();
                    self.report = numbers.try_into().unwrap_or(self.report);
                }
            }
        }
        Ok(heard)
    }

    fn ask(&mut self, command: &str) -> Result<Vec<String>> {
        writeln!(
            self.emulator.stdin.as_mut().context("there is no pipe to the UART")?,
            "{command}"
        )?;
        self.listen(|line, _| line == "ok").with_context(|| format!("after '{command}'"))
    }

    fn play(&mut self, commands: &str, seconds: u32) -> Result<Vec<String>> {
        commands.split("; ").try_for_each(|command| self.ask(command).map(drop))?;
        let end = self.report[0] + seconds;
        self.listen(|_, now| now >= end)
    }
}

/// The rate of the R waves in the loopback's column, of 200 lines a second.
fn beats_per_minute(plotted: &[String]) -> Result<f64> {
    let volts: Vec<f64> =
        plotted.iter().filter_map(|line| line.split_once(",adc:")?.1.parse().ok()).collect();
    let beats: Vec<usize> =
        (1..volts.len()).filter(|&line| volts[line - 1] < 1.9 && volts[line] >= 1.9).collect();
    let [first, .., last] = beats[..] else { bail!("the pin played {} beats", beats.len()) };
    Ok(60.0 * 200.0 * (beats.len() - 1) as f64 / (last - first) as f64)
}

pub fn run() -> Result<()> {
    crate::output_of(&mut CORTEX_M4F.cargo(&["instrument"])?)?;
    let mut board = Board::start()?;
    board.listen(|line, _| line.starts_with("board:"))?;
    let bpm = beats_per_minute(&board.play("start ecg; plot dac", 13)?)?;
    for commands in SCRIPT {
        let lines = board.play(commands, 6)?.len();
        // Its lines are so long that the baud rate carries only 66 a second.
        let least = if commands.contains("bedside") { 300 } else { 400 };
        ensure!(lines >= least, "only {lines} lines were plotted after '{commands}'");
    }
    let info = board.ask("info")?;
    let samples =
        info.iter().find(|line| line.starts_with("samples:")).context("info has no counts")?;
    let [seconds, interrupts, stack_bytes] = board.report;
    let hz = f64::from(interrupts) / f64::from(seconds);

    println!(
        "{seconds} emulated seconds, {hz:.1} interrupts a second, {stack_bytes} bytes of stack"
    );
    println!("a set 75 bpm is {bpm:.2} bpm at the pin\n{samples}");
    ensure!(
        seconds >= 60 && (hz - 4000.0).abs() < 4.0,
        "the timer did not keep 4 kHz for a minute"
    );
    ensure!((bpm - 75.0).abs() < 0.1, "the rate at the pin is not the one that was set");
    ensure!(stack_bytes <= MOST_STACK_BYTES, "the boards were not planned for that much stack");
    ensure!(samples.contains(" underruns=0 "), "the queue ran dry");
    Ok(())
}
