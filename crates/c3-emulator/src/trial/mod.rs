//! What is done to the board, and what must come of it. The pin is watched throughout.

mod commands;
mod network;
mod pin;
mod troubles;

use anyhow::{Context, Result};
use serde::Serialize;

use crate::bench::Bench;

#[derive(Default, Serialize)]
pub struct Figures {
    underruns: u64,
    commands_sent: usize,
    commands_answered: usize,
    commands_pasted: usize,
    bpm: f64,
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
    figures: Figures,
    /// What the board said that it can play.
    catalogue: serde_json::Value,
}

type Step = fn(&mut Trial) -> Result<()>;

const STEPS: [(&str, Step); 15] = [
    ("booting", Trial::boot),
    ("phones join and load the page", Trial::join_phones),
    ("starting an ECG by touch", Trial::start_by_touch),
    ("measuring its rate at the DAC", Trial::measure_the_rate),
    ("requests beside four watchers", Trial::crowd_the_server),
    ("every condition", Trial::play_every_condition),
    ("every slider at each end", Trial::move_every_slider),
    ("drawn subjects", Trial::play_subjects),
    ("scenarios", Trial::play_scenarios),
    ("pasting commands", Trial::paste),
    ("commands from all sides at once", Trial::steer_from_all_sides),
    ("noise and overflow on the console", Trial::trouble_the_console),
    ("noise on the display, and its restart", Trial::trouble_the_display),
    ("a phone vanishes", Trial::lose_a_phone),
    ("the DAC's record, and the watchdog", Trial::finish),
];

impl Trial {
    /// A step that cannot go on ends the trial, and is the last of its faults.
    pub fn run(bench: Bench) -> Result<Figures> {
        let mut trial =
            Self { bench, figures: Figures::default(), catalogue: serde_json::Value::Null };
        let outcome = STEPS.iter().try_for_each(|&(name, step)| {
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
