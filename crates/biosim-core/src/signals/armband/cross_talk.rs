//! How strongly each electrode hears a motor unit. It is in whole numbers, since it is worked out
//! at each firing.

use super::forearm::ELECTRODES;
use crate::numeric::math;

/// A place around the arm is in these steps from one electrode to the next, so that it wraps as a byte does.
const STEPS: u8 = 32;
/// Lengths are in 256ths of the distance between electrodes.
const WHOLE: f32 = 256.0;
/// A muscle's units lie this far either side of its middle, and between these depths.
const HALF_WIDTH: f32 = 0.4;
const DEPTHS: [f32; 2] = [0.28, 0.62];
const DEPTH_SPREAD: f32 = 0.24;
/// What an electrode hears of a unit that is one distance below it.
pub(super) const WEIGHT_BITS: u32 = 8;

/// The square of the straight way through the arm between two places that are so many steps apart.
static CHORDS: [u32; 256] = {
    let mut table = [0; 256];
    let (mut rest, mut steps): (&mut [u32], f32) = (&mut table, 0.0);
    while let [entry, later @ ..] = rest {
        // Bhaskara's sine, which is within 0.2 %.
        let arc = steps * (256.0 - steps) / (256.0 * 256.0);
        let chord =
            WHOLE * ELECTRODES as f32 / core::f32::consts::PI * 16.0 * arc / (5.0 - 4.0 * arc);
        *entry = (chord * chord) as u32;
        (rest, steps) = (later, steps + 1.0);
    }
    table
};

/// The step that is nearest to a place, which is in electrodes.
pub(super) fn step_of(place: f32) -> u8 {
    math::round_signed(place * f32::from(STEPS)) as u8
}

#[derive(Clone, Copy)]
pub(super) struct Coupling {
    /// It falls with the square of the distance.
    pub(super) weight: i32,
    /// In samples, one for each electrode between. It stands for the change of shape with distance,
    /// without which channels would be more alike than real ones are.
    pub(super) delay: u8,
}

/// Where one muscle's units lie under the band.
#[derive(Clone, Copy, Debug)]
pub(super) struct MuscleTerritory {
    middle: u8,
    /// Mirrors it, for a band that is reversed.
    is_reversed: bool,
    /// Decides which unit lies where.
    layout_seed: u8,
    /// That of the units nearest to the skin, and what the deepest add.
    depths: [u8; 2],
    most_delay: u8,
}

impl MuscleTerritory {
    /// `fatness` is in standard deviations. Under more fat, units lie deeper and channels are more alike.
    pub(super) fn new(middle: u8, is_reversed: bool, layout_seed: u8, fatness: f32) -> Self {
        let ([least, most], fat) = (DEPTHS, math::exp(DEPTH_SPREAD * fatness));
        let most_delay = math::round_small(math::max(1.8 - 1.2 * fatness, 0.0)) as u8;
        let depths =
            [least, most - least].map(|depth| math::round_small(WHOLE * fat * depth) as u8);
        Self { middle, is_reversed, layout_seed, depths, most_delay }
    }

    /// How each electrode hears a unit.
    pub(super) fn coupling_of(&self, unit: u8) -> impl Iterator<Item = Coupling> {
        // These strides spread neighbouring units, which are of like size, over the whole muscle.
        let (across, down) = (unit.wrapping_mul(193), unit.wrapping_mul(146));
        let half_width = (HALF_WIDTH * f32::from(STEPS) + 0.5) as i32;
        let aside =
            ((i32::from(across.wrapping_add(self.layout_seed) as i8) * half_width) >> 7) as u8;
        let place =
            self.middle.wrapping_add(if self.is_reversed { aside.wrapping_neg() } else { aside });
        let [least, more] = self.depths.map(u32::from);
        let depth = least + ((more * u32::from(down.wrapping_sub(self.layout_seed))) >> 8);
        // On the far side of its end plates, a unit's potential is upside down.
        let sign = if (unit ^ self.layout_seed).is_multiple_of(3) { -1 } else { 1 };
        let most_delay = self.most_delay;
        (0..ELECTRODES as u8).map(move |electrode| {
            let in_own_frame = place.wrapping_sub(electrode * STEPS);
            let chord = CHORDS.get(usize::from(in_own_frame)).copied().unwrap_or(0);
            Coupling {
                weight: sign
                    * ((depth << (8 + WEIGHT_BITS)) / ((depth * depth + chord) | 1)) as i32,
                delay: most_delay.min(((in_own_frame as i8).unsigned_abs() + STEPS / 2) / STEPS),
            }
        })
    }
}

placeholder!(MuscleTerritory { middle is_reversed layout_seed depths most_delay });
