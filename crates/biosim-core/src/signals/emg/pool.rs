//! Fuglevand's pool of motor units. Each waits in a timing wheel, so only firings cost anything.

use super::conditions::Disorder;
use super::potentials::SIZE_STEP_MV;
use crate::numeric::{Purpose, Random, Stamp, math, whole_normal_table};

pub(super) const UNITS: usize = 100;
/// The pool moves on in ticks, each one slot of the wheel. Firings keep their exact times.
pub(super) const TICK_US: u32 = 1 << 12;

/// `scale * (ratio^i + offset)` for i = 1..=100.
const fn geometric(scale: f64, ratio: f64, offset: f64) -> [f32; UNITS] {
    let mut table = [0.0; UNITS];
    let (mut rest, mut power): (&mut [f32], f64) = (&mut table, ratio);
    while let [entry, later @ ..] = rest {
        *entry = (scale * (power + offset)) as f32;
        (rest, power) = (later, power * ratio);
    }
    table
}

/// 0.6 (60^(i/100) - 1) / 59.
static THRESHOLDS: [f32; UNITS] = geometric(0.6 / 59.0, 1.041_793_185_914, -1.0);
/// 0.05 x 30^(i/100).
static AMPLITUDES_MV: [f32; UNITS] = geometric(0.05, 1.034_596_994_728_6, 0.0);

// The highest rate that these give is 47.6 Hz, so the model's cap of 50 Hz is never reached.
const LOWEST_RATE_HZ: f32 = 6.0;
const RATE_GAIN_HZ: f32 = 40.0;

/// Intervals at 1 Hz, with a CV of 0.2. The table ends 2.9 standard deviations out, which is the
/// refractory floor: 42 % of the mean interval, and never under 8.8 ms.
/// They have `RATE_BITS` binary places, which a division by a rate takes away again.
static INTERVALS_US: [i32; 256] =
    whole_normal_table((1_000_000 << RATE_BITS) as f32, (200_000 << RATE_BITS) as f32);
/// The binary places of a firing rate, and of a unit's own copy of its threshold.
const RATE_BITS: u32 = 10;
const THRESHOLD_BITS: u32 = 15;
/// One turn of the wheel is longer than the longest interval, 478 ms.
const SLOTS: usize = 128;

/// Ends a slot's list.
const LAST: u8 = 0xfe;
/// Marks a unit that is not in the wheel.
const IDLE: u8 = 0xff;
const SURVIVES: u8 = 0x80;

/// The excitation during one tick.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Demand {
    /// What decides which units fire.
    pub(super) recruiting: f32,
    /// What decides how fast.
    pub(super) pacing: f32,
}

#[derive(Clone, Copy, Debug)]
struct Unit {
    /// In steps of `SIZE_STEP_MV`; 0 for a unit that is lost.
    size: u16,
    threshold: u16,
    /// When in its slot it fires.
    offset_us: u16,
    /// Its successor in the slot.
    link: u8,
    /// Drawn once: `SURVIVES`, and seven bits of size for when it is diseased.
    lot: u8,
}

/// A unit's firing rate in hertz is `base` less `per_threshold` times its threshold.
#[derive(Clone, Copy, Debug, Default)]
struct Pace {
    base: u32,
    per_threshold: u32,
}

impl Pace {
    fn new(base_hz: f32, per_threshold_hz: f32) -> Self {
        let whole = |hz: f32| math::round_small(hz * (1 << RATE_BITS) as f32);
        Self { base: whole(base_hz) << THRESHOLD_BITS, per_threshold: whole(per_threshold_hz) }
    }

    /// With `RATE_BITS` binary places.
    #[inline(always)]
    const fn rate(self, threshold: u16) -> u32 {
        self.base.wrapping_sub(self.per_threshold * threshold as u32) >> THRESHOLD_BITS
    }

    fn rate_hz(self, threshold: u16) -> f32 {
        self.rate(threshold) as f32 / (1 << RATE_BITS) as f32
    }
}

/// The lists of units that fire in each coming tick.
#[derive(Clone, Debug)]
struct Wheel([u8; SLOTS]);

impl Wheel {
    #[inline(always)]
    fn replace_first(&mut self, time_us: u32, number: u8) -> u8 {
        self.0
            .get_mut((time_us / TICK_US) as usize % SLOTS)
            .map_or(LAST, |first| core::mem::replace(first, number))
    }

    #[inline(always)]
    fn add(&mut self, number: u8, unit: &mut Unit, time_us: u32) {
        (unit.link, unit.offset_us) =
            (self.replace_first(time_us, number), (time_us % TICK_US) as u16);
    }
}

#[derive(Clone, Debug)]
pub(super) struct Pool {
    wheel: Wheel,
    units: [Unit; UNITS],
    /// Units below this number are above their thresholds.
    recruited: u8,
    /// How many of those are alive, and the sum of their thresholds.
    active: (u8, u32),
    threshold_scale: f32,
    /// Fatigue's factor on every firing rate.
    pub(super) slowing: f32,
    pace: Pace,
    random: Random,
}

impl Pool {
    /// A pool that has yet to `draw_lots` and `remodel`.
    #[inline(always)]
    pub(super) fn new(seed: u64) -> Self {
        Self {
            wheel: Wheel([LAST; SLOTS]),
            units: [Unit { size: 0, threshold: 0, offset_us: 0, link: IDLE, lot: 0 }; UNITS],
            recruited: 0,
            active: (0, 0),
            threshold_scale: 1.0,
            slowing: 1.0,
            pace: Pace::default(),
            random: Random::new(seed, Purpose::Firing),
        }
    }

    /// Three in each ten units survive a neuropathy, so that every seed keeps some of each size.
    pub(super) fn draw_lots(&mut self, seed: u64) {
        let mut random = Random::new(seed, Purpose::MotorUnits);
        for group in self.units.as_chunks_mut::<10>().0 {
            let mut places = 3;
            for (unit, candidates) in group.iter_mut().zip((1..=10).rev()) {
                let survives = random.below(candidates) < places;
                places -= u8::from(survives);
                unit.lot = random.below(SURVIVES) | if survives { SURVIVES } else { 0 };
            }
        }
    }

    pub(super) fn remodel(&mut self, disorder: Disorder, gain: f32) {
        self.threshold_scale = math::either(disorder == Disorder::Myopathy, 0.6, 1.0);
        for ((unit, healthy_mv), threshold) in
            self.units.iter_mut().zip(&AMPLITUDES_MV).zip(&THRESHOLDS)
        {
            let lot = f32::from(unit.lot & !SURVIVES) / 127.0;
            let factor = match disorder {
                Disorder::Myopathy => 0.25 + 0.2 * lot,
                Disorder::Neuropathy if unit.lot & SURVIVES == 0 => 0.0,
                Disorder::Neuropathy => 3.0 + 2.0 * lot,
                _ => 1.0,
            };
            unit.size = (gain * healthy_mv * factor / SIZE_STEP_MV + 0.5) as u16;
            unit.threshold = math::round_small(threshold * (1 << THRESHOLD_BITS) as f32) as u16;
        }
        // Units that come back to life are found by recruiting from the start.
        (self.recruited, self.active) = (0, (0, 0));
    }

    pub(super) fn size_of(&self, number: u8) -> u16 {
        self.units.get(usize::from(number)).map_or(0, |unit| unit.size)
    }

    /// Each active unit's number, and the power that its firings have.
    pub(super) fn powers(&self) -> impl Iterator<Item = (u8, f32)> {
        (0..self.recruited).zip(&self.units).map(|(number, unit)| {
            let amplitude_mv = SIZE_STEP_MV * f32::from(unit.size);
            (number, amplitude_mv * amplitude_mv * self.pace.rate_hz(unit.threshold))
        })
    }

    pub(super) const fn active_units(&self) -> u8 {
        self.active.0
    }

    /// That of the active units, if there are any.
    pub(super) fn mean_rate_hz(&self) -> Option<f32> {
        let (count, thresholds) = self.active;
        Some(self.pace.rate_hz(thresholds.checked_div(count.into())? as u16))
    }

    /// Follows the excitation, and gives each newly recruited unit a random place in its cycle.
    #[inline]
    pub(super) fn recruit(&mut self, tick: Stamp, demand: Demand) {
        self.pace = Pace::new(
            self.slowing * (LOWEST_RATE_HZ + RATE_GAIN_HZ * demand.pacing),
            self.slowing * RATE_GAIN_HZ * self.threshold_scale,
        );
        let level = demand.recruiting / self.threshold_scale;
        while THRESHOLDS
            .get(usize::from(self.recruited).wrapping_sub(1))
            .is_some_and(|&threshold| threshold >= level)
        {
            self.recruited -= 1;
            if let Some(unit) =
                self.units.get(usize::from(self.recruited)).filter(|unit| unit.is_alive())
            {
                self.active = (self.active.0 - 1, self.active.1 - u32::from(unit.threshold));
            }
        }
        while THRESHOLDS
            .get(usize::from(self.recruited))
            .is_some_and(|&threshold| threshold < level)
        {
            if let Some(unit) =
                self.units.get_mut(usize::from(self.recruited)).filter(|unit| unit.is_alive())
            {
                self.active = (self.active.0 + 1, self.active.1 + u32::from(unit.threshold));
                if unit.link == IDLE {
                    let delay_us =
                        self.random.between(0.0, 1e6) / self.pace.rate_hz(unit.threshold);
                    self.wheel.add(self.recruited, unit, tick.plus(delay_us as i32).0);
                }
            }
            self.recruited += 1;
        }
    }

    /// Calls `fire` with each unit that fires in this tick, how far into it, and its size.
    #[inline(always)]
    pub(super) fn fire(&mut self, tick: Stamp, mut fire: impl FnMut(u8, u16, u16)) {
        /// Steps a multiplicative generator, from Steele and Vigna.
        const MULTIPLIER: u32 = 0x93d7_65dd;
        // One draw from the stream serves the tick's dozen intervals, at a multiply each.
        let mut draw = self.random.bits_inline() | 1;
        let (pace, recruited) = (self.pace, self.recruited);
        let mut number = self.wheel.replace_first(tick.0, LAST);
        while let Some(unit) = self.units.get_mut(usize::from(number)) {
            let Unit { size, threshold, offset_us, link, .. } = *unit;
            if number < recruited && unit.is_alive() {
                draw = draw.wrapping_mul(MULTIPLIER);
                let at_1_hz = INTERVALS_US.get((draw >> 24) as usize).map_or(0, |&us| us as u32);
                let interval_us = at_1_hz / (pace.rate(threshold) | 1);
                self.wheel.add(
                    number,
                    unit,
                    (tick.0 + u32::from(offset_us)).wrapping_add(interval_us),
                );
                fire(number, offset_us, size);
            } else {
                unit.link = IDLE;
            }
            number = link;
        }
    }
}

impl Unit {
    #[inline(always)]
    const fn is_alive(&self) -> bool {
        self.size != 0
    }
}
