//! The raw EMG at a rate of 1 to 2 kHz: the drive excites the pool, whose firings become potentials.

use super::anatomy;
use super::conditions::Disorder;
use super::drive::Drive;
use super::individuality::Individuality;
use super::plan::Plan;
use super::pool::{Firing, Pool, TICK_US};
use super::potentials::{Potentials, SAMPLE_STEP_MV, TickSums};
use super::swell::{SLOW_TICK_S, SLOW_TICKS};
use crate::model::{EventSink, report};
use crate::names::{EventKind, Label, Metric};
use crate::numeric::{
    IS_HOSTED, Placeholder, Purpose, Random, SampleRate, WrappingTime, math, replace,
    whole_normal_table, with_wide_vectors,
};

/// The muscle starts this long before the first sample, by which its envelope has settled.
pub(super) const LEAD_IN_S: f32 = 0.35;
/// Its first tick is just over the potentials' lead after that.
const LEAD_IN_TICKS: u16 = 73;

/// Two draws from this make a noise floor of 5 µV.
static FLOOR_HALVES: [i32; 256] =
    whole_normal_table(0.0, 0.005 * core::f32::consts::FRAC_1_SQRT_2 / SAMPLE_STEP_MV);
/// The first fasciculation comes after this many ticks.
const FIRST_TWITCH: u16 = 150;

/// Units 55 to 87, of 0.32 to 0.96 mV.
const TWITCHING_UNITS: core::ops::Range<u8> = 54..87;

const FATIGUE_TIME_CONSTANT_S: f32 = 10.0;
const FULL_FATIGUE_S: f32 = 15.0;
/// What is left of the median frequency and of the firing rates in the end.
const TIRED_FREQUENCY: f32 = 60.0 / 94.0;
const TIRED_RATE: f32 = 0.55;
/// Fatigue grows in steps of this many slow ticks, each of which changes the RMS by under 0.5 %.
const TIRING_STEP: u16 = 4;

/// Myopathic fibres fire out of step. One wavelet has three phases, an opposed pair four and a like
/// pair five: each part is an offset in σ, and a weight that makes the sum peak at 1.
const POLYPHASIC: [&[(f32, f32)]; 3] =
    [&[(0.0, 1.0)], &[(-0.75, 0.704), (0.75, -0.704)], &[(-1.73, 1.027), (1.73, 1.027)]];
/// The median of ωσ over the power of a Ricker wavelet, and of the three shapes above.
const MEDIAN_RADIANS: f32 = 1.475;
const POLYPHASIC_MEDIAN_RADIANS: f32 = 1.631;

/// The textbook's shape for a unit.
fn shape_of(plan: &Plan, unit: u8) -> &'static [(f32, f32)] {
    let index = if plan.disorder == Disorder::Myopathy { unit % 3 } else { 0 };
    POLYPHASIC.get(usize::from(index)).copied().unwrap_or_default()
}

#[derive(Clone, Debug)]
pub(super) struct Muscle<L> {
    pub(super) plan: Plan,
    pub(super) drive: Drive,
    pool: Pool,
    potentials: Potentials,
    /// The start of the next tick, which runs ahead of the samples.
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
    individuality: L,
}

impl<L: Individuality> Muscle<L> {
    /// A muscle that has yet to be set up.
    #[inline(never)]
    pub(super) fn new(plan: Plan) -> Self {
        Self {
            plan,
            drive: Placeholder::PLACEHOLDER,
            pool: Placeholder::PLACEHOLDER,
            potentials: Placeholder::PLACEHOLDER,
            tick_us: 0,
            sigma_us: 0.0,
            shrinkage: 0.0,
            load: 0,
            twitch_in: 0,
            twitch_random: Placeholder::PLACEHOLDER,
            floor_random: Placeholder::PLACEHOLDER,
            individuality: Placeholder::PLACEHOLDER,
        }
    }

    /// Goes back to `lead_in` samples before time 0, and keeps its plan and its steps. Call `prepare` next.
    pub(super) fn set_up(&mut self, rate: SampleRate, lead_in: u16, seed: u64) {
        let steps = self.drive.steps.clone();
        replace(&mut self.drive, || Drive::new(&self.plan, steps));
        replace(&mut self.pool, || Pool::new(seed));
        replace(&mut self.potentials, || Potentials::new(rate, lead_in, LEAD_IN_TICKS));
        self.tick_us = -i64::from(LEAD_IN_TICKS) * i64::from(TICK_US);
        (self.sigma_us, self.shrinkage, self.load) = (self.plan.sigma_us, 1.0, 0);
        (self.twitch_in, self.twitch_random) =
            (FIRST_TWITCH, Random::new(seed, Purpose::Fasciculation));
        self.floor_random = Random::new(seed, Purpose::NoiseFloor);
        self.individuality.begin(self.drive.target(), seed);
    }

    pub(super) fn prepare(&mut self, seed: u64) {
        self.potentials.clear();
        self.set_wavelet();
        self.pool.draw_lots(self.plan.anatomy.map_or(seed, |anatomy| anatomy.layout_seed));
        self.pool.redraw();
        self.remodel();
    }

    fn remodel(&mut self) {
        self.pool
            .remodel(self.plan.disorder, self.plan.anatomy.map_or(1.0, |anatomy| anatomy.gain));
        self.individuality.reshape(&self.plan);
    }

    fn set_wavelet(&mut self) {
        match self.plan.core().filter(|_| L::IS_OF_A_SUBJECT) {
            Some(core) => {
                self.potentials.set_wavelet(&anatomy::wavelets(self.sigma_us, core), self.shrinkage)
            }
            None => self.potentials.set_wavelet(&[(self.sigma_us, 1.0)], self.shrinkage),
        }
    }

    pub(super) fn change(&mut self, plan: Plan) {
        let old = core::mem::replace(&mut self.plan, plan);
        self.drive.change(&plan);
        if plan.cycles != old.cycles {
            self.restart_pattern();
        }
        if plan.disorder != old.disorder {
            self.remodel();
            (self.load, self.shrinkage) = (0, 1.0);
        }
        if plan.anatomy != old.anatomy || plan.disorder != old.disorder {
            self.individuality.reshape(&plan);
            self.set_wavelet();
        }
        if plan.fasciculations_per_s != old.fasciculations_per_s {
            self.twitch_in = self.twitch_in.min(FIRST_TWITCH);
        }
    }

    pub(super) fn restart_pattern(&mut self) {
        self.drive.restart_pattern(&self.plan, self.tick_us);
    }

    /// The next four samples, in millivolts.
    pub(super) fn next_quad(&mut self, events: &mut dyn EventSink) -> [f32; 4] {
        // A tick outlasts four samples, so one is enough.
        if self.potentials.wants_tick() {
            self.tick(events);
        }
        let half = |bits: u32| FLOOR_HALVES.get(usize::from(bits as u8)).copied().unwrap_or(0);
        let (first, second) = (self.floor_random.bits_inline(), self.floor_random.bits_inline());
        let floor = |shift: u32| half(first >> shift) + half(second >> shift);
        let mut samples = [floor(0), floor(8), floor(16), floor(24)];
        self.potentials.add_next_quad(&mut samples);
        let [a, b, c, d] = samples;
        [
            a as f32 * SAMPLE_STEP_MV,
            b as f32 * SAMPLE_STEP_MV,
            c as f32 * SAMPLE_STEP_MV,
            d as f32 * SAMPLE_STEP_MV,
        ]
    }

    fn tick(&mut self, events: &mut dyn EventSink) {
        let (tick_us, tick) = (self.tick_us, WrappingTime::of(self.tick_us));
        self.tick_us += i64::from(TICK_US);
        if tick.0.is_multiple_of(SLOW_TICKS * TICK_US) {
            self.slow_tick(tick);
        }
        self.pool.recruit(
            tick,
            self.drive.tick(&self.plan, self.individuality.demand(), tick_us, events),
        );
        if L::IS_OF_A_SUBJECT || self.plan.needs_detail {
            self.fire_in_detail(tick_us, events);
        } else if IS_HOSTED {
            return self.fire_in_vectors(tick);
        } else {
            self.fire_plainly(tick);
        }
        self.pool.move_on(tick);
    }

    /// As `fire_plainly` and then `move_on`, in one loop.
    fn fire_in_vectors(&mut self, tick: WrappingTime) {
        with_wide_vectors(
            #[inline(always)]
            || {
                let mut sums = TickSums::new(self.potentials.take_tick());
                self.pool.move_on_with(tick, |firing| sums.add(firing.offset_us, firing.size));
                self.potentials.add_tick(&sums);
            },
        );
    }

    /// The usual case, in a loop of its own that stays in registers.
    #[inline(never)]
    fn fire_plainly(&mut self, tick: WrappingTime) {
        let place = self.potentials.take_tick();
        for Firing { offset_us, size, .. } in self.pool.firings(tick) {
            self.potentials.add(place.after(offset_us.into()), size.into());
        }
    }

    #[inline(never)]
    fn fire_in_detail(&mut self, tick_us: i64, events: &mut dyn EventSink) {
        let Self { plan, potentials, sigma_us, individuality, .. } = self;
        let place = potentials.take_tick();
        let mut fire = |Firing { unit, offset_us, size }| {
            let mut add = |part_us: i32, size: i32| {
                potentials.add(place.after(i32::from(offset_us) + part_us), size);
            };
            if let Some(parts) = individuality.parts(unit, size, *sigma_us) {
                parts.into_iter().for_each(|(part_us, size)| add(part_us, size));
            } else {
                for (sigmas, weight) in shape_of(plan, unit) {
                    add((sigmas * *sigma_us) as i32, (weight * f32::from(size)) as i32);
                }
            }
            individuality.twitch(size);
            if plan.reports_firings {
                report(
                    events,
                    tick_us + i64::from(offset_us),
                    EventKind::Firing,
                    Label::MotorUnit(u16::from(unit) + 1),
                );
            }
        };
        self.pool
            .firings(WrappingTime::of(tick_us))
            .filter(|firing| firing.size > 0)
            .for_each(&mut fire);

        if plan.disorder == Disorder::Fasciculation {
            self.twitch_in = self.twitch_in.saturating_sub(1);
            if self.twitch_in == 0 {
                let unit =
                    TWITCHING_UNITS.start + self.twitch_random.below(TWITCHING_UNITS.len() as u8);
                let offset_us = (self.twitch_random.bits() % TICK_US) as u16;
                fire(Firing { unit, offset_us, size: self.pool.size_of(unit) });
                let mean_ticks = 1e6 / TICK_US as f32 / plan.fasciculations_per_s;
                self.twitch_in = (mean_ticks * self.twitch_random.between(0.2, 1.8) + 0.5) as u16;
            }
        }
    }

    #[inline(never)]
    fn slow_tick(&mut self, tick: WrappingTime) {
        self.drive.sway_to(tick.plus((SLOW_TICKS * TICK_US / 2) as i32));
        self.individuality.slow_tick(self.drive.target());
        self.pool.redraw();
        let (mut sigma_us, old_shrinkage) = (self.plan.sigma_us, self.shrinkage);
        if self.plan.disorder == Disorder::Fatigue {
            self.load = self
                .load
                .saturating_add(u16::from(self.tick_us > 0 && self.drive.is_contracting()));
            let tired = 1.0
                - libm::expf(
                    f32::from(self.load.min(8000) / TIRING_STEP * TIRING_STEP)
                        * (-SLOW_TICK_S / FATIGUE_TIME_CONSTANT_S),
                );
            let toward = |end: f32| 1.0 + (end - 1.0) * tired;
            sigma_us /= toward(TIRED_FREQUENCY);
            self.pool.slow_to(toward(TIRED_RATE));
            // Power goes as rate times width times amplitude squared.
            let rms = toward(math::either(self.plan.rms_rises, 1.4, 0.4));
            self.shrinkage = rms * math::sqrt(toward(TIRED_FREQUENCY) / toward(TIRED_RATE));
        }
        if sigma_us != self.sigma_us || self.shrinkage != old_shrinkage {
            // Potentials that are under way share the wavelet, so it changes by small steps.
            self.sigma_us = math::clamp(sigma_us, 0.95 * self.sigma_us, 1.05 * self.sigma_us);
            self.set_wavelet();
        }
    }

    pub(super) fn metric(&self, metric: Metric) -> Option<f32> {
        let disorder = self.plan.disorder;
        match metric {
            Metric::ActiveUnits => Some(self.pool.active_units().into()),
            Metric::FiringRateHz => self.pool.mean_rate_hz(),
            Metric::ExcitationPercent => {
                Some(100.0 * self.individuality.level().unwrap_or(self.drive.level()))
            }
            Metric::ForcePercent => {
                // At a constant force, the tired units' slower twitches make up for their rate.
                let kept = if self.plan.rms_rises { self.pool.slowing() } else { 1.0 };
                Some(100.0 * self.individuality.pull()? / (kept * self.pool.full_pull()))
            }
            Metric::MedianFrequencyHz
                if let Some(core) = self.plan.core().filter(|_| L::IS_OF_A_SUBJECT) =>
            {
                let twitches = (disorder == Disorder::Fasciculation)
                    .then_some(TWITCHING_UNITS.map(|unit| (unit, 1e-3)));
                let mut units = self.pool.powers().chain(twitches.into_iter().flatten());
                self.individuality.median_hz([self.sigma_us, core], &mut units)
            }
            Metric::MedianFrequencyHz
                if self.drive.level() > 0.0 || disorder == Disorder::Fasciculation =>
            {
                let radians = math::either(
                    disorder == Disorder::Myopathy,
                    POLYPHASIC_MEDIAN_RADIANS,
                    MEDIAN_RADIANS,
                );
                Some(radians * 1e6 / (core::f32::consts::TAU * self.sigma_us))
            }
            Metric::FatigueLevel if disorder == Disorder::Fatigue => {
                Some(math::min(f32::from(self.load) * (SLOW_TICK_S / FULL_FATIGUE_S), 1.0))
            }
            _ => None,
        }
    }
}

placeholder!(where [L: Placeholder] Muscle<L> {
    plan drive pool potentials tick_us sigma_us shrinkage load twitch_in twitch_random floor_random
    individuality
});
