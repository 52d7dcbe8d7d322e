//! Fuglevand's pool of motor units. Each waits in a timing wheel, so only firings cost anything.

use super::conditions::Disorder;
use crate::math;
use crate::random::{Purpose, Random};
use crate::time::Stamp;

pub(super) const UNITS: usize = 100;
/// The pool moves on in ticks, each one slot of the wheel. Firings keep their exact times.
pub(super) const TICK_US: u32 = 1 << 11;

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

const LOWEST_RATE_HZ: f32 = 6.0;
const RATE_GAIN_HZ: f32 = 40.0;
const HIGHEST_RATE_HZ: f32 = 50.0;
const INTERVAL_CV: f32 = 0.2;
const REFRACTORY_US: u32 = 10_000;
/// Less than one turn of the wheel.
const LONGEST_INTERVAL_US: u32 = 250 * TICK_US;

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

/// How a disorder changes the units.
#[derive(Clone, Copy, Debug)]
struct Remodelling {
    threshold_scale: f32,
    least_size: f32,
    size_range: f32,
    loses_units: bool,
}

impl Remodelling {
    const fn of(disorder: Disorder) -> Self {
        let (threshold_scale, least_size, size_range) = match disorder {
            Disorder::Myopathy => (0.6, 0.25, 0.2),
            Disorder::Neuropathy => (1.0, 3.0, 2.0),
            _ => (1.0, 1.0, 0.0),
        };
        Self {
            threshold_scale,
            least_size,
            size_range,
            loses_units: matches!(disorder, Disorder::Neuropathy),
        }
    }
}

#[derive(Clone, Debug)]
pub(super) struct Pool {
    slots: [u8; 256],
    /// Each unit's successor in its slot.
    links: [u8; UNITS],
    /// When in its slot each unit fires.
    offsets_us: [u16; UNITS],
    /// Drawn once for each unit: `SURVIVES`, and seven bits of size for when it is diseased.
    lots: [u8; UNITS],
    /// Units below this number are above their thresholds.
    recruited: u8,
    remodelling: Remodelling,
    /// Fatigue's factor on every firing rate.
    pub(super) slowing: f32,
    pacing: f32,
    random: Random,
}

impl Pool {
    pub(super) fn new(disorder: Disorder, seed: u64) -> Self {
        Self {
            slots: [LAST; 256],
            links: [IDLE; UNITS],
            offsets_us: [0; UNITS],
            lots: draw_lots(seed),
            recruited: 0,
            remodelling: Remodelling::of(disorder),
            slowing: 1.0,
            pacing: 0.0,
            random: Random::new(seed, Purpose::Firing),
        }
    }

    pub(super) fn remodel(&mut self, disorder: Disorder) {
        self.remodelling = Remodelling::of(disorder);
        // Units that come back to life are found by recruiting from the start.
        self.recruited = 0;
    }

    #[inline]
    fn threshold(&self, unit: u8) -> f32 {
        THRESHOLDS
            .get(usize::from(unit))
            .map_or(f32::MAX, |threshold| threshold * self.remodelling.threshold_scale)
    }

    #[inline]
    fn lot(&self, unit: u8) -> u8 {
        self.lots.get(usize::from(unit)).copied().unwrap_or(0)
    }

    #[inline]
    fn is_alive(&self, unit: u8) -> bool {
        !self.remodelling.loses_units || self.lot(unit) & SURVIVES != 0
    }

    #[inline]
    pub(super) fn amplitude_mv(&self, unit: u8) -> f32 {
        let Remodelling { least_size, size_range, .. } = self.remodelling;
        let size = least_size + size_range * (f32::from(self.lot(unit) & !SURVIVES) / 127.0);
        AMPLITUDES_MV.get(usize::from(unit)).map_or(0.0, |amplitude| amplitude * size)
    }

    #[inline]
    fn rate_hz(&self, unit: u8) -> f32 {
        let rate = LOWEST_RATE_HZ + RATE_GAIN_HZ * (self.pacing - self.threshold(unit));
        self.slowing * math::min(rate, HIGHEST_RATE_HZ)
    }

    fn active(&self) -> impl Iterator<Item = u8> {
        (0..self.recruited).filter(|&unit| self.is_alive(unit))
    }

    pub(super) fn active_count(&self) -> usize {
        self.active().count()
    }

    pub(super) fn mean_rate_hz(&self) -> Option<f32> {
        let count = self.active_count();
        (count > 0)
            .then(|| self.active().map(|unit| self.rate_hz(unit)).sum::<f32>() / count as f32)
    }

    #[inline]
    fn schedule(&mut self, unit: u8, time: Stamp) {
        let unit_index = usize::from(unit);
        let slot = self.slots.get_mut(usize::from((time.0 / TICK_US) as u8));
        if let (Some(slot), Some(link), Some(offset)) =
            (slot, self.links.get_mut(unit_index), self.offsets_us.get_mut(unit_index))
        {
            (*link, *offset) = (core::mem::replace(slot, unit), (time.0 % TICK_US) as u16);
        }
    }

    /// Follows the excitation, and gives each newly recruited unit a random place in its cycle.
    #[inline]
    pub(super) fn recruit(&mut self, tick: Stamp, demand: Demand) {
        self.pacing = demand.pacing;
        while self.recruited > 0 && self.threshold(self.recruited - 1) >= demand.recruiting {
            self.recruited -= 1;
        }
        while self.threshold(self.recruited) < demand.recruiting {
            let unit = self.recruited;
            if self.links.get(usize::from(unit)) == Some(&IDLE) && self.is_alive(unit) {
                let delay_us = self.random.between(0.0, 1e6) / self.rate_hz(unit);
                self.schedule(unit, tick.plus(delay_us as i32));
            }
            self.recruited += 1;
        }
    }

    /// Calls `fire` with each unit that fires in this tick, how far into it, and its amplitude.
    #[inline]
    pub(super) fn fire(&mut self, tick: Stamp, mut fire: impl FnMut(u8, u16, f32)) {
        let slot = self.slots.get_mut(usize::from((tick.0 / TICK_US) as u8));
        let mut unit = slot.map_or(LAST, |slot| core::mem::replace(slot, LAST));
        while let (Some(link), Some(&offset_us)) =
            (self.links.get_mut(usize::from(unit)), self.offsets_us.get(usize::from(unit)))
        {
            let successor = core::mem::replace(link, IDLE);
            if unit < self.recruited && self.is_alive(unit) {
                fire(unit, offset_us, self.amplitude_mv(unit));
                let interval_us =
                    (1e6 + 1e6 * INTERVAL_CV * self.random.gaussian()) / self.rate_hz(unit);
                let interval_us = (interval_us as u32).clamp(REFRACTORY_US, LONGEST_INTERVAL_US);
                self.schedule(unit, tick.plus((u32::from(offset_us) + interval_us) as i32));
            }
            unit = successor;
        }
    }
}

/// Three in each ten units survive a neuropathy, so that every seed keeps some of each size.
fn draw_lots(seed: u64) -> [u8; UNITS] {
    let mut random = Random::new(seed, Purpose::MotorUnits);
    let mut lots = [0; UNITS];
    for group in lots.as_chunks_mut::<10>().0 {
        let mut places = 3;
        for (lot, candidates) in group.iter_mut().zip((1..=10).rev()) {
            let survives = random.below(candidates) < places;
            places -= u8::from(survives);
            *lot = random.below(SURVIVES) | if survives { SURVIVES } else { 0 };
        }
    }
    lots
}
