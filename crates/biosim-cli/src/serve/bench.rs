//! Runs the instrument in real time by the laptop's clock, with no analogue output.

use std::sync::atomic::Ordering::Relaxed;
use std::thread;
use std::time::{Duration, Instant};

use anyhow::Result;
use biosim::Script;
use biosim_device::{
    Config, Console, Instrument, NoFilters, SAMPLE_RATE_HZ, SampleQueue, Scenarios,
};
use biosim_nextion::Touchscreen;

use super::Monitor;
use super::ports::{ConsolePort, DisplayPort};

static QUEUE: SampleQueue = SampleQueue::new();

const POLL_INTERVAL: Duration = Duration::from_millis(2);
/// How much of a stall is made up for in one round, so that the clients' threads can keep up.
const MOST_SAMPLES_PER_ROUND: u128 = SAMPLE_RATE_HZ as u128 / 2;
/// After a longer stall, as when the laptop has slept, the signal goes on from where it was.
const LONGEST_STALL_SAMPLES: u128 = 10 * SAMPLE_RATE_HZ as u128;
/// A pipe or a terminal has no baud rate; this lets the plotter run at the display's pace.
const CONSOLE_BAUD: u32 = 1_000_000;

pub struct Bench {
    instrument: Instrument<'static, NoFilters>,
    monitor: &'static Monitor,
}

impl Bench {
    pub fn new(config: Config, monitor: &'static Monitor, script: Option<&Script>) -> Result<Self> {
        let mut instrument = Instrument::new(&QUEUE, config.without_analogue_output(), NoFilters)?;
        instrument.keep_scenarios_in(Box::leak(Box::new(Scenarios::new())));
        if let Some(script) = script {
            let mut lines = (1..).zip(script.text().lines().flat_map(|line| line.split('\r')));
            lines.try_for_each(|(number, line)| instrument.read_scenario_line(number, line))?;
            instrument.start_scenario(None)?;
        }
        monitor.poll(&mut instrument);
        Ok(Self { instrument, monitor })
    }

    /// No DAC is waiting, so a loop that is late makes its samples late, and loses none.
    fn play(&mut self, mut samples: u32) {
        let half_the_queue =
            u32::from(self.instrument.config().latency_ms()) * SAMPLE_RATE_HZ / 2000;
        loop {
            let count = samples.min(half_the_queue);
            (0..count).for_each(|_| _ = QUEUE.next_code());
            self.instrument.poll();
            samples -= count;
            if samples == 0 {
                return;
            }
            self.monitor.poll(&mut self.instrument);
        }
    }

    pub fn run(
        &mut self,
        about: &str,
        mut terminal: ConsolePort,
        mut display: Option<DisplayPort>,
    ) -> ! {
        let mut console = Console::new(CONSOLE_BAUD).with_about(about);
        let (mut screen, mut noted) = (Touchscreen::new().with_about(about), None);
        let (start, mut played) = (Instant::now(), 0);
        loop {
            let due = start.elapsed().as_micros() * u128::from(SAMPLE_RATE_HZ) / 1_000_000;
            if due - played > LONGEST_STALL_SAMPLES {
                played = due;
            }
            let samples = (due - played).min(MOST_SAMPLES_PER_ROUND);
            self.play(samples as u32);
            played += samples;
            let Ok(()) = console.poll(&mut self.instrument, &mut terminal.0);
            if let Some(display) = &mut display {
                let Ok(()) = screen.poll(&mut self.instrument, &mut display.port);
                display.baud.store(screen.baud(), Relaxed);
                if screen.report() != noted
                    && screen.report().is_some_and(|report| console.note(report))
                {
                    noted = screen.report();
                }
            }
            self.monitor.poll(&mut self.instrument);
            thread::sleep(POLL_INTERVAL);
        }
    }
}
