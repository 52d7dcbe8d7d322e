//! Fuglevand's pool of motor units. Each waits in a timing wheel, so only firings cost anything.

use super::conditions::Disorder;
use crate::numeric::{Purpose, Random, Stamp, math, normal_table};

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
static INTERVALS_US: [f32; 256] = normal_table(1e6, 0.2e6);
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
    /// 0 for a unit that is lost.
    amplitude_mv: f32,
    /// When in its slot it fires.
    offset_us: u16,
    /// Its successor in the slot.
    link: u8,
    /// Drawn once: `SURVIVES`, and seven bits of size for when it is diseased.
    lot: u8,
}

/// A unit's firing rate is `base_hz` less `per_threshold_hz` times its entry in `THRESHOLDS`.
#[derive(Clone, Copy, Debug, Default)]
struct Pace {
    base_hz: f32,
    per_threshold_hz: f32,
}

impl Pace {
    #[inline(always)]
    fn rate_hz(self, threshold: f32) -> f32 {
        self.base_hz - self.per_threshold_hz * threshold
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
            units: [Unit { amplitude_mv: 0.0, offset_us: 0, link: IDLE, lot: 0 }; UNITS],
            recruited: 0,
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
        for (unit, healthy_mv) in self.units.iter_mut().zip(&AMPLITUDES_MV) {
            let size = f32::from(unit.lot & !SURVIVES) / 127.0;
            unit.amplitude_mv = gain
                * healthy_mv
                * match disorder {
                    Disorder::Myopathy => 0.25 + 0.2 * size,
                    Disorder::Neuropathy if unit.lot & SURVIVES == 0 => 0.0,
                    Disorder::Neuropathy => 3.0 + 2.0 * size,
                    _ => 1.0,
                };
        }
        // Units that come back to life are found by recruiting from the start.
        self.recruited = 0;
    }

    pub(super) fn amplitude_mv(&self, number: u8) -> f32 {
        self.units.get(usize::from(number)).map_or(0.0, |unit| unit.amplitude_mv)
    }

    /// Each active unit's number, and the power that its firings have.
    pub(super) fn powers(&self) -> impl Iterator<Item = (u8, f32)> {
        let recruited = (0..self.recruited).zip(self.units.iter().zip(&THRESHOLDS));
        recruited.map(|(number, (unit, &threshold))| {
            (number, unit.amplitude_mv * unit.amplitude_mv * self.pace.rate_hz(threshold))
        })
    }

    /// The number of active units, and the sum of their firing rates.
    pub(super) fn activity(&self) -> (f32, f32) {
        let recruited = self.units.iter().zip(&THRESHOLDS).take(usize::from(self.recruited));
        let (count, thresholds) = recruited
            .filter(|(unit, _)| unit.is_alive())
            .fold((0u8, 0.0), |(count, sum), (_, threshold)| (count + 1, sum + threshold));
        (
            count.into(),
            f32::from(count) * self.pace.base_hz - self.pace.per_threshold_hz * thresholds,
        )
    }

    /// Follows the excitation, and gives each newly recruited unit a random place in its cycle.
    #[inline]
    pub(super) fn recruit(&mut self, tick: Stamp, demand: Demand) {
        self.pace = Pace {
            base_hz: self.slowing * (LOWEST_RATE_HZ + RATE_GAIN_HZ * demand.pacing),
            per_threshold_hz: self.slowing * RATE_GAIN_HZ * self.threshold_scale,
        };
        let level = demand.recruiting / self.threshold_scale;
        while THRESHOLDS
            .get(usize::from(self.recruited).wrapping_sub(1))
            .is_some_and(|&threshold| threshold >= level)
        {
            self.recruited -= 1;
        }
        while let Some(&threshold) =
            THRESHOLDS.get(usize::from(self.recruited)).filter(|&&threshold| threshold < level)
        {
            if let Some(unit) = self
                .units
                .get_mut(usize::from(self.recruited))
                .filter(|unit| unit.link == IDLE && unit.is_alive())
            {
                let delay_us = self.random.between(0.0, 1e6) / self.pace.rate_hz(threshold);
                self.wheel.add(self.recruited, unit, tick.plus(delay_us as i32).0);
            }
            self.recruited += 1;
        }
    }

    /// Calls `fire` with each unit that fires in this tick, how far into it, and its amplitude.
    #[inline(always)]
    pub(super) fn fire(&mut self, tick: Stamp, mut fire: impl FnMut(u8, u16, f32)) {
        /// Steps a multiplicative generator, from Steele and Vigna.
        const MULTIPLIER: u32 = 0x93d7_65dd;
        // One draw from the stream serves the tick's dozen intervals, at a multiply each.
        let mut draw = self.random.bits_inline() | 1;
        let (pace, recruited) = (self.pace, self.recruited);
        let mut number = self.wheel.replace_first(tick.0, LAST);
        while let (Some(unit), Some(&threshold)) =
            (self.units.get_mut(usize::from(number)), THRESHOLDS.get(usize::from(number)))
        {
            let Unit { amplitude_mv, offset_us, link, .. } = *unit;
            if number < recruited && unit.is_alive() {
                draw = draw.wrapping_mul(MULTIPLIER);
                let interval_us = INTERVALS_US
                    .get((draw >> 24) as usize)
                    .map_or(0.0, |us| us / pace.rate_hz(threshold));
                self.wheel.add(
                    number,
                    unit,
                    (tick.0 + u32::from(offset_us)).wrapping_add(math::round_small(interval_us)),
                );
                fire(number, offset_us, amplitude_mv);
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
        self.amplitude_mv.to_bits() != 0
    }
}
