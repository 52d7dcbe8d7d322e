//! What every chip has around it: the time, chance, its faults, and a record of what it has seen.

use core::f32::consts::TAU;

use rand_xoshiro::Xoshiro128PlusPlus;
use rand_xoshiro::rand_core::{Rng, SeedableRng};

use crate::fault::Faults;
use crate::{Problem, Problems};

/// The time of what will not happen.
pub(crate) const NEVER: u64 = u64::MAX;

#[derive(Clone, Debug)]
pub struct World {
    pub(crate) now_ns: u64,
    pub(crate) faults: Faults,
    pub(crate) seen: Problems,
    pub(crate) samples_made: u64,
    pub(crate) samples_lost: u64,
    pub(crate) random: Xoshiro128PlusPlus,
}

impl World {
    pub(crate) fn new() -> Self {
        Self {
            now_ns: 0,
            faults: Faults::NONE,
            seen: Problems::default(),
            samples_made: 0,
            samples_lost: 0,
            random: Xoshiro128PlusPlus::seed_from_u64(0),
        }
    }

    /// How long something lasts that the chip's clock takes to be this long.
    pub(crate) fn real_ns(&self, nominal_ns: u32) -> u64 {
        let error_ns = (nominal_ns as f32 * (self.faults.slowness - 1.0)) as i32;
        u64::from(nominal_ns).saturating_add_signed(error_ns.into())
    }

    pub(crate) fn after(&self, nominal_ns: u32) -> u64 {
        self.now_ns + self.real_ns(nominal_ns)
    }

    pub(crate) fn lose(&mut self, samples: u64) {
        self.samples_lost += samples;
        self.seen.add(Problem::SamplesLost);
    }

    /// Nearly normal, with a standard deviation of 1: the sum of four random bytes.
    #[inline]
    pub(crate) fn noise(&mut self) -> f32 {
        let sum: i32 = self.random.next_u32().to_le_bytes().into_iter().map(i32::from).sum();
        (sum - 510) as f32 * (1.0 / 147.8)
    }

    /// The 50 Hz that a floating input picks up, from -1 to 1.
    pub(crate) fn hum(&self) -> f32 {
        const PERIOD_NS: u64 = 20_000_000;
        libm::sinf((self.now_ns % PERIOD_NS) as u32 as f32 * (TAU / PERIOD_NS as f32))
    }

    /// What reaches a channel, numbered from 0, of the voltage between its electrodes, in millivolts.
    #[inline]
    pub(crate) fn through_electrodes(&self, channel: usize, mv: f32) -> f32 {
        const FLOATING_HUM_MV: f32 = 4.0;
        const UNDRIVEN_HUM_MV: f32 = 0.3;
        let Faults { loose_positive, loose_negative, has_loose_right_leg, .. } = self.faults;
        if (loose_positive | loose_negative).wrapping_shr(channel as u32) & 1 == 1 {
            FLOATING_HUM_MV * self.hum()
        } else if has_loose_right_leg {
            mv + UNDRIVEN_HUM_MV * self.hum()
        } else {
            mv
        }
    }
}

/// The nearest whole number within the range of a signed converter of this many bits.
#[inline]
pub(crate) fn signed_code(value: f32, bits: u32) -> i32 {
    let most = (1 << (bits - 1)) - 1;
    ((value + 0.5_f32.copysign(value)) as i32).min(most).max(-most - 1)
}
