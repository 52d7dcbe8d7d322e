//! Fuglevand's pool of motor units. Each waits in a timing wheel, so only firings cost anything.

use super::conditions::Disorder;
use super::potentials::SIZE_STEP_MV;
use crate::numeric::{Purpose, Random, WrappingTime, math, whole_normal_table};

pub(super) const UNITS: usize = 100;
/// The pool moves on in ticks, each one slot of the wheel. Firings keep their exact times.
pub(crate) const TICK_US: u32 = 1 << 12;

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
pub(crate) struct Demand {
    /// What decides which units fire.
    pub(super) recruiting: f32,
    /// What decides how fast.
    pub(super) pacing: f32,
}

#[derive(Clone, Copy, Debug)]
struct Unit {
    /// In steps of `SIZE_STEP_MV`; 0 for a unit that is lost or not recruited.
    size: u16,
    threshold: u16,
    /// When in its slot it fires.
    offset_us: u16,
    /// Its successor in the slot.
    link: u8,
    /// Drawn once: `SURVIVES`, and seven bits of size for when it is diseased.
    lot: u8,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Firing {
    pub(crate) unit: u8,
    /// How far into its tick it comes.
    pub(crate) offset_us: u16,
    /// In steps of `SIZE_STEP_MV`.
    pub(crate) size: u16,
}

/// A unit's firing rate in hertz is `base` less `per_threshold` times its threshold.
#[derive(Clone, Copy, Debug, Default)]
struct Pace {
    base: u32,
    per_threshold: u32,
}

impl Pace {
    fn whole(hz: f32) -> u32 {
        math::round_small(hz * (1 << RATE_BITS) as f32)
    }

    /// With `RATE_BITS` binary places.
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
    const fn slot_of(time_us: u32) -> usize {
        (time_us / TICK_US) as usize % SLOTS
    }

    fn first(&self, time_us: u32) -> u8 {
        self.0.get(Self::slot_of(time_us)).copied().unwrap_or(LAST)
    }

    #[inline(always)]
    fn replace_first(&mut self, time_us: u32, number: u8) -> u8 {
        self.0
            .get_mut(Self::slot_of(time_us))
            .map_or(LAST, |first| core::mem::replace(first, number))
    }

    #[inline(always)]
    fn add(&mut self, number: u8, unit: &mut Unit, time_us: u32) {
        (unit.link, unit.offset_us) =
            (self.replace_first(time_us, number), (time_us % TICK_US) as u16);
    }
}

/// With fewer than `UNITS`, its units are evenly spaced among those.
#[derive(Clone, Debug)]
pub(crate) struct Pool<const N: usize = UNITS> {
    wheel: Wheel,
    units: [Unit; N],
    /// Units below this number are above their thresholds.
    recruited: u8,
    /// How many of those are alive, and the sum of their thresholds.
    active: (u8, u32),
    disorder: Disorder,
    /// The factor on every unit's size.
    gain: f32,
    threshold_scale: f32,
    /// Fatigue's factor on every firing rate.
    slowing: f32,
    pace: Pace,
    random: Random,
    /// One draw from that stream serves a few dozen intervals, at a multiply each.
    draw: u32,
}

impl<const N: usize> Pool<N> {
    const STRIDE: usize = UNITS / N;

    /// A unit's entry in one of the tables, if it has that unit.
    fn entry(table: &[f32; UNITS], number: usize) -> Option<f32> {
        table
            .get(number.wrapping_mul(Self::STRIDE).wrapping_add(Self::STRIDE - 1))
            .copied()
            .filter(|_| N == UNITS || number < N)
    }

    /// A pool that has yet to `draw_lots` and `remodel`. Its arrays are
    /// all zeros, so that the compiler writes it in place and not through a copy on the stack.
    pub(crate) fn new(seed: u64) -> Self {
        Self {
            wheel: Wheel([0; SLOTS]),
            units: [Unit { size: 0, threshold: 0, offset_us: 0, link: 0, lot: 0 }; N],
            recruited: 0,
            active: (0, 0),
            disorder: Disorder::None,
            gain: 1.0,
            threshold_scale: 1.0,
            slowing: 1.0,
            pace: Pace::default(),
            random: Random::new(seed, Purpose::Firing),
            draw: 1,
        }
    }

    /// Three in each ten units survive a neuropathy, so that every seed keeps some of each size.
    pub(super) fn draw_lots(&mut self, seed: u64) {
        let mut random = Random::new(seed, Purpose::MotorUnits);
        self.wheel.0.fill(LAST);
        for group in self.units.as_chunks_mut::<10>().0 {
            let mut places = 3;
            for (unit, candidates) in group.iter_mut().zip((1..=10).rev()) {
                let survives = random.below(candidates) < places;
                places -= u8::from(survives);
                unit.link = IDLE;
                unit.lot = random.below(SURVIVES) | if survives { SURVIVES } else { 0 };
            }
        }
    }

    /// Both `draw_lots` and `remodel`, for a muscle that is never diseased.
    pub(crate) fn set_up_healthy(&mut self) {
        self.draw_lots(0);
        self.remodel(Disorder::None, 1.0);
    }

    pub(crate) fn redraw(&mut self) {
        self.draw = self.random.bits() | 1;
    }

    pub(super) fn slow_to(&mut self, slowing: f32) {
        self.slowing = slowing;
        self.pace.per_threshold = Pace::whole(slowing * RATE_GAIN_HZ * self.threshold_scale);
    }

    /// Gives the muscle another disorder, and refreshes it.
    pub(super) fn remodel(&mut self, disorder: Disorder, gain: f32) {
        self.threshold_scale = math::either(disorder == Disorder::Myopathy, 0.6, 1.0);
        self.slow_to(1.0);
        for (unit, threshold) in self
            .units
            .iter_mut()
            .zip(THRESHOLDS.iter().skip(Self::STRIDE - 1).step_by(Self::STRIDE))
        {
            unit.threshold = math::round_small(threshold * (1 << THRESHOLD_BITS) as f32) as u16;
            unit.size = 0;
        }
        // Each gets its new size as it is recruited again.
        (self.disorder, self.gain, self.recruited, self.active) = (disorder, gain, 0, (0, 0));
    }

    /// The size that a unit has when it is recruited; 0 if it is lost.
    pub(super) fn size_of(&self, number: u8) -> u16 {
        let number = usize::from(number);
        let (Some(unit), Some(healthy_mv)) =
            (self.units.get(number), Self::entry(&AMPLITUDES_MV, number))
        else {
            return 0;
        };
        let lot = f32::from(unit.lot & !SURVIVES) / 127.0;
        let factor = match self.disorder {
            Disorder::Myopathy => 0.25 + 0.2 * lot,
            Disorder::Neuropathy if unit.lot & SURVIVES == 0 => return 0,
            Disorder::Neuropathy => 3.0 + 2.0 * lot,
            _ => 1.0,
        };
        (self.gain * healthy_mv * factor / SIZE_STEP_MV + 0.5) as u16
    }

    /// Each active unit's number, and the power that its firings have.
    pub(super) fn powers(&self) -> impl Iterator<Item = (u8, f32)> {
        (0..self.recruited).zip(&self.units).map(|(number, unit)| {
            let amplitude_mv = SIZE_STEP_MV * f32::from(unit.size);
            (number, amplitude_mv * amplitude_mv * self.pace.rate_hz(unit.threshold))
        })
    }

    /// The sizes that fire in a second in a healthy pool at full excitation.
    pub(super) fn full_pull(&self) -> f32 {
        const FULL_MV: f32 = {
            let (mut sum, mut rest): (f32, (&[f32], &[f32])) = (0.0, (&THRESHOLDS, &AMPLITUDES_MV));
            while let ([threshold, thresholds @ ..], [size, sizes @ ..]) = rest {
                sum += *size * (LOWEST_RATE_HZ + RATE_GAIN_HZ * (1.0 - *threshold));
                rest = (thresholds, sizes);
            }
            sum
        };
        self.gain * (FULL_MV / SIZE_STEP_MV)
    }

    /// Fatigue's factor on every firing rate.
    pub(super) const fn slowing(&self) -> f32 {
        self.slowing
    }

    pub(crate) const fn active_units(&self) -> u8 {
        self.active.0
    }

    /// That of the active units, if there are any.
    pub(super) fn mean_rate_hz(&self) -> Option<f32> {
        let (count, thresholds) = self.active;
        Some(self.pace.rate_hz(thresholds.checked_div(count.into())? as u16))
    }

    /// Follows the excitation, and gives each newly recruited unit a random place in its cycle.
    pub(crate) fn recruit(&mut self, tick: WrappingTime, demand: Demand) {
        self.pace.base =
            Pace::whole(self.slowing * (LOWEST_RATE_HZ + RATE_GAIN_HZ * demand.pacing))
                << THRESHOLD_BITS;
        let level = demand.recruiting / self.threshold_scale;
        while Self::entry(&THRESHOLDS, usize::from(self.recruited).wrapping_sub(1))
            .is_some_and(|threshold| threshold >= level)
        {
            self.recruited -= 1;
            if let Some(unit) =
                self.units.get_mut(usize::from(self.recruited)).filter(|unit| unit.size > 0)
            {
                unit.size = 0;
                self.active = (self.active.0 - 1, self.active.1 - u32::from(unit.threshold));
            }
        }
        while Self::entry(&THRESHOLDS, self.recruited.into())
            .is_some_and(|threshold| threshold < level)
        {
            let size = self.size_of(self.recruited);
            if let Some(unit) = self.units.get_mut(usize::from(self.recruited)).filter(|_| size > 0)
            {
                unit.size = size;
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

    /// The units whose turn it is in this tick. One that has since been released has a size of 0.
    pub(crate) fn firings(&self, tick: WrappingTime) -> impl Iterator<Item = Firing> {
        let mut next = self.wheel.first(tick.0);
        core::iter::from_fn(move || {
            let &Unit { size, offset_us, link, .. } = self.units.get(usize::from(next))?;
            Some(Firing { unit: core::mem::replace(&mut next, link), offset_us, size })
        })
    }

    /// Moves each of those units on to its next firing. This is a loop of its own, since one that
    /// also added the potentials would not fit a small chip's registers.
    #[inline(never)]
    pub(crate) fn move_on(&mut self, tick: WrappingTime) {
        self.move_on_with(tick, |_| {});
    }

    #[inline(always)]
    pub(super) fn move_on_with(&mut self, tick: WrappingTime, mut fire: impl FnMut(Firing)) {
        /// Steps a multiplicative generator, from Steele and Vigna.
        const MULTIPLIER: u32 = 0x93d7_65dd;
        let mut draw = self.draw;
        let pace = self.pace;
        let mut number = self.wheel.replace_first(tick.0, LAST);
        while let Some(unit) = self.units.get_mut(usize::from(number)) {
            let Unit { size, threshold, offset_us, link, .. } = *unit;
            if size > 0 {
                fire(Firing { unit: number, offset_us, size });
                draw = draw.wrapping_mul(MULTIPLIER);
                let at_1_hz = INTERVALS_US.get((draw >> 24) as usize).map_or(0, |&us| us as u32);
                let interval_us = at_1_hz / (pace.rate(threshold) | 1);
                self.wheel.add(
                    number,
                    unit,
                    (tick.0 + u32::from(offset_us)).wrapping_add(interval_us),
                );
            } else {
                unit.link = IDLE;
            }
            number = link;
        }
        self.draw = draw;
    }
}

placeholder!(where [const N: usize] Pool<N> {
    wheel units recruited active disorder gain threshold_scale slowing pace random draw
});

placeholder!(Wheel { 0 });
placeholder!(Unit { size threshold offset_us link lot });
placeholder!(Pace { base per_threshold });
placeholder!(Demand { recruiting pacing });
