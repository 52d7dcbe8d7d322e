//! The raw EMG at a rate of 1 to 2 kHz: the drive excites the pool, whose firings become potentials.

use super::conditions::Disorder;
use super::drive::{Drive, Steps};
use super::plan::Plan;
use super::pool::{Pool, TICK_US};
use super::potentials::{LEAD_US, Potentials};
use crate::event::report;
use crate::random::{Purpose, Random};
use crate::time::{Clock, Stamp};
use crate::{EventKind, EventSink, Label, Metric, math};

/// The muscle starts this long before the first sample, by which its envelope has settled.
pub(super) const LEAD_IN_S: f32 = 0.31;
const FIRST_TICK_US: i64 = -146 * TICK_US as i64;

const NOISE_FLOOR_MV: f32 = 0.005;

const FATIGUE_TIME_CONSTANT_S: f32 = 10.0;
const FULL_FATIGUE_S: f32 = 15.0;
/// What is left of the median frequency and of the firing rates in the end.
const TIRED_FREQUENCY: f32 = 60.0 / 94.0;
const TIRED_RATE: f32 = 0.55;
/// Fatigue and the wavelet's width are brought up to date once in this many ticks.
const SLOW_TICKS: u32 = 8;
const SLOW_TICK_S: f32 = (SLOW_TICKS * TICK_US) as f32 / 1e6;

/// Myopathic fibres fire out of step. One wavelet has three phases, an opposed pair four and a like
/// pair five: each part is an offset in σ, and a weight that makes the sum peak at 1.
const POLYPHASIC: [&[(f32, f32)]; 3] =
    [&[(0.0, 1.0)], &[(-0.75, 0.704), (0.75, -0.704)], &[(-1.73, 1.027), (1.73, 1.027)]];
/// The median of ωσ over the power of a Ricker wavelet, and of the three shapes above.
const MEDIAN_RADIANS: f32 = 1.475;
const POLYPHASIC_MEDIAN_RADIANS: f32 = 1.631;

#[derive(Clone, Debug)]
pub(super) struct Muscle {
    pub(super) plan: Plan,
    pub(super) drive: Drive,
    pool: Pool,
    potentials: Potentials,
    clock: Clock,
    /// The start of the next tick, which runs `LEAD_US` ahead of the samples.
    tick_us: i64,
    sigma_us: f32,
    /// Fatigue's factor on every amplitude.
    shrinkage: f32,
    /// Time under load, in slow ticks.
    load: u16,
    /// Ticks until the next fasciculation.
    twitch_in: u16,
    twitch_random: Random,
    floor_random: Random,
}

impl Muscle {
    /// `clock` is at least `LEAD_IN_S` before the first sample, less a sample.
    pub(super) fn new(plan: Plan, steps: Steps, clock: Clock, seed: u64) -> Self {
        let mut potentials = Potentials::new();
        potentials.set_width(plan.sigma_us, clock.samples_per_us());
        Self {
            drive: Drive::new(&plan, steps),
            pool: Pool::new(plan.disorder, seed),
            potentials,
            clock,
            tick_us: FIRST_TICK_US,
            sigma_us: plan.sigma_us,
            shrinkage: 1.0,
            load: 0,
            twitch_in: 300,
            twitch_random: Random::new(seed, Purpose::Fasciculation),
            floor_random: Random::new(seed, Purpose::NoiseFloor),
            plan,
        }
    }

    pub(super) fn change(&mut self, plan: Plan) {
        let old = core::mem::replace(&mut self.plan, plan);
        self.drive.change(&plan);
        if plan.cycles != old.cycles {
            self.restart_pattern();
        }
        if plan.disorder != old.disorder {
            self.pool.remodel(plan.disorder);
            (self.load, self.shrinkage, self.pool.slowing) = (0, 1.0, 1.0);
        }
        if plan.fasciculations_per_s != old.fasciculations_per_s {
            self.twitch_in = self.twitch_in.min(300);
        }
    }

    pub(super) fn restart_pattern(&mut self) {
        self.drive.restart_pattern(&self.plan, self.tick_us);
    }

    #[inline]
    pub(super) fn next_sample(&mut self, events: &mut dyn EventSink) -> f32 {
        while Stamp::of(self.tick_us).since(Stamp::of(self.clock.now_us())) <= LEAD_US as i32 {
            self.tick(events);
        }
        self.clock.advance(1);
        self.potentials.next_sample() + NOISE_FLOOR_MV * self.floor_random.gaussian()
    }

    #[inline(never)]
    fn tick(&mut self, events: &mut dyn EventSink) {
        let (tick_us, tick) = (self.tick_us, Stamp::of(self.tick_us));
        self.tick_us += i64::from(TICK_US);
        if tick.0.is_multiple_of(SLOW_TICKS * TICK_US) {
            self.slow_tick(tick_us);
        }
        self.pool.recruit(tick, self.drive.tick(&self.plan, tick_us, events));

        let samples_per_us = self.clock.samples_per_us();
        let ahead_us = tick.since(Stamp::of(self.clock.now_us())) as f32 - self.clock.fraction_us();
        let start = self.potentials.position() + ahead_us * samples_per_us;
        let Self { plan, potentials, shrinkage, sigma_us, .. } = self;
        let mut fire = |unit: u8, offset_us: u16, amplitude_mv: f32| {
            let position = start + f32::from(offset_us) * samples_per_us;
            if plan.disorder == Disorder::Myopathy {
                for (sigmas, weight) in
                    POLYPHASIC.get(usize::from(unit % 3)).copied().unwrap_or_default()
                {
                    potentials
                        .add(position + sigmas * *sigma_us * samples_per_us, weight * amplitude_mv);
                }
            } else {
                potentials.add(position, *shrinkage * amplitude_mv);
            }
            if plan.reports_firings {
                report(
                    events,
                    tick_us + i64::from(offset_us),
                    EventKind::Firing,
                    Label::MotorUnit(unit + 1),
                );
            }
        };
        self.pool.fire(tick, &mut fire);

        if plan.disorder == Disorder::Fasciculation {
            self.twitch_in = self.twitch_in.saturating_sub(1);
            if self.twitch_in == 0 {
                // Units 55 to 87, of 0.32 to 0.96 mV.
                let unit = 54 + self.twitch_random.below(33);
                let offset_us = (self.twitch_random.bits() % TICK_US) as u16;
                fire(unit, offset_us, self.pool.amplitude_mv(unit));
                let mean_ticks = 1e6 / TICK_US as f32 / plan.fasciculations_per_s;
                self.twitch_in = (mean_ticks * self.twitch_random.between(0.2, 1.8) + 0.5) as u16;
            }
        }
    }

    #[inline(never)]
    fn slow_tick(&mut self, tick_us: i64) {
        let mut sigma_us = self.plan.sigma_us;
        if self.plan.disorder == Disorder::Fatigue {
            self.load =
                self.load.saturating_add(u16::from(tick_us >= 0 && self.drive.is_contracting()));
            let tired = 1.0
                - libm::expf(
                    f32::from(self.load.min(8000)) * (-SLOW_TICK_S / FATIGUE_TIME_CONSTANT_S),
                );
            let toward = |end: f32| 1.0 + (end - 1.0) * tired;
            sigma_us /= toward(TIRED_FREQUENCY);
            self.pool.slowing = toward(TIRED_RATE);
            // Power goes as rate times width times amplitude squared.
            let rms = toward(if self.plan.rms_rises { 1.4 } else { 0.4 });
            self.shrinkage = rms * libm::sqrtf(toward(TIRED_FREQUENCY) / self.pool.slowing);
        }
        if sigma_us != self.sigma_us {
            // Potentials that are under way share the wavelet, so it changes by small steps.
            self.sigma_us = math::clamp(sigma_us, 0.95 * self.sigma_us, 1.05 * self.sigma_us);
            self.potentials.set_width(self.sigma_us, self.clock.samples_per_us());
        }
    }

    pub(super) fn metric(&self, metric: Metric) -> Option<f32> {
        let disorder = self.plan.disorder;
        match metric {
            Metric::ActiveUnits => Some(self.pool.active_count() as f32),
            Metric::FiringRateHz => self.pool.mean_rate_hz(),
            Metric::ExcitationPercent => Some(100.0 * self.drive.level()),
            Metric::MedianFrequencyHz
                if self.drive.level() > 0.0 || disorder == Disorder::Fasciculation =>
            {
                let radians = if disorder == Disorder::Myopathy {
                    POLYPHASIC_MEDIAN_RADIANS
                } else {
                    MEDIAN_RADIANS
                };
                Some(radians * 1e6 / (core::f32::consts::TAU * self.sigma_us))
            }
            Metric::FatigueLevel if disorder == Disorder::Fatigue => {
                Some(math::min(f32::from(self.load) * (SLOW_TICK_S / FULL_FATIGUE_S), 1.0))
            }
            _ => None,
        }
    }
}
