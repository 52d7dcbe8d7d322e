//! What is done to the board, and what must come of it. The pin is watched throughout.

mod cable;
mod commands;
mod network;
mod pin;
mod self_test;
mod troubles;

use anyhow::{Context, Result};
use serde::Serialize;

use crate::bench::Bench;
use crate::dac::Part::{self, Dac8568, Mcp4921, Mcp4922};

#[derive(Default, Serialize)]
pub struct Figures {
    underruns: u64,
    commands_sent: usize,
    commands_answered: usize,
    commands_pasted: usize,
    #[serde(skip_serializing_if = "Option::is_none")]
    bpm: Option<f64>,
    /// The worst difference between a lead that is rebuilt from the DAC's outputs and the PC's.
    #[serde(skip_serializing_if = "Option::is_none")]
    lead_error_uv: Option<f64>,
    watchers: usize,
    signals_started: usize,
    conditions_played: usize,
    slowest_command_ms: u64,
    busiest_cpu_percent: u64,
    latest_sample_us: u64,
    stack_used_bytes: usize,
    stack_spare_bytes: usize,
    emulated_s: u64,
    faults: Vec<String>,
}

pub struct Trial {
    bench: Bench,
    part: Part,
    figures: Figures,
    /// What the board said that it can play.
    catalogue: serde_json::Value,
}

type Step = fn(&mut Trial) -> Result<()>;

const ALL: &[Part] = &[Mcp4921, Mcp4922, Dac8568];
const ONE_PIN: &[Part] = &[Mcp4921];
const CABLES: &[Part] = &[Mcp4922, Dac8568];
/// An MCP4922's firmware is a DAC8568's with less to do, and what is around the DAC is the same in all.
const UNDER_LOAD: &[Part] = &[Mcp4921, Dac8568];

const STEPS: [(&str, &[Part], Step); 19] = [
    ("booting", ALL, Trial::boot),
    ("a heartbeat with nothing attached", CABLES, Trial::measure_the_rate),
    ("phones join and load the page", ALL, Trial::join_phones),
    ("starting an ECG by touch", ONE_PIN, Trial::start_by_touch),
    ("measuring its rate at the DAC", ONE_PIN, Trial::measure_the_rate),
    ("requests beside four watchers", ONE_PIN, Trial::crowd_the_server),
    ("the leads against the PC's", CABLES, Trial::compare_the_leads),
    ("what a cable refuses and clips", CABLES, Trial::overtax_the_cable),
    ("every condition", UNDER_LOAD, Trial::play_every_condition),
    ("every slider at each end", UNDER_LOAD, Trial::move_every_slider),
    ("drawn subjects", UNDER_LOAD, Trial::play_subjects),
    ("scenarios", UNDER_LOAD, Trial::play_scenarios),
    ("the self-test", ALL, Trial::run_the_self_test),
    ("pasting commands", ONE_PIN, Trial::paste),
    ("commands from all sides at once", ONE_PIN, Trial::steer_from_all_sides),
    ("noise and overflow on the console", ONE_PIN, Trial::trouble_the_console),
    ("noise on the display, and its restart", ONE_PIN, Trial::trouble_the_display),
    ("a phone vanishes", ONE_PIN, Trial::lose_a_phone),
    ("the DAC's record, and the watchdog", ALL, Trial::finish),
];

impl Trial {
    /// A step that cannot go on ends the trial, and is the last of its faults.
    pub fn run(mut bench: Bench) -> Result<Figures> {
        let (part, catalogue) = (bench.chip.bus().dac.part, serde_json::Value::Null);
        let mut trial = Self { bench, part, figures: Figures::default(), catalogue };
        let mut steps = STEPS.iter().filter(|(_, parts, _)| parts.contains(&part));
        let outcome = steps.try_for_each(|&(name, _, step)| {
            eprintln!("{:4} s: {name}", trial.bench.now_ms / 1000);
            step(&mut trial).context(name)
        });
        trial.figures.faults.extend(outcome.err().map(|error| format!("{error:#}")));
        (trial.figures.stack_used_bytes, trial.figures.stack_spare_bytes) =
            trial.bench.chip.stack_use()?;
        trial.figures.emulated_s = trial.bench.now_ms / 1000;
        Ok(trial.figures)
    }

    fn expect(&mut self, holds: bool, fault: impl ToString) {
        if !holds {
            self.figures.faults.push(fault.to_string());
        }
    }

    fn boot(&mut self) -> Result<()> {
        self.bench.wait_for_text("web monitor: http://192.168.4.1/", 3000)?;
        self.bench.wait_for_text("note: the display has 800 x 480 pixels\n", 3000)?;
        self.check_the_wiring();
        Ok(())
    }

    fn finish(&mut self) -> Result<()> {
        self.count_underruns("the last steps")?;
        self.check_every_sample();
        let overflows: u64 = self.bench.chip.bus().uarts.iter().map(|uart| uart.overflows).sum();
        self.expect(overflows == 0, format!("the UARTs' FIFOs lost {overflows} bytes"));
        self.stop_the_timer()
    }
}
