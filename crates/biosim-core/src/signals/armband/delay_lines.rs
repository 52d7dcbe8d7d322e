//! Turns firings into the samples of eight electrodes, at 1 kHz.
//!
//! As for one channel, a firing drops an impulse into a line and one filter shapes them all. Here the
//! lines are a short ring of frames, which keeps the state small enough for a board.

use super::cross_talk::{Coupling, WEIGHT_BITS};
use super::forearm::ELECTRODES;
use crate::signals::emg::potentials::{SIZE_STEP_MV, WHOLE_WEIGHT, spline_at};
use crate::signals::emg::shaping::{Shaping, WHOLE_TAP};

pub(super) const SAMPLE_US: u32 = 1000;
const LENGTH: usize = 64;
/// The most samples that a wavelet reaches either way.
const REACH: u32 = 20;
/// How long before its centre a firing must be added: the reach, and two samples of spline.
pub(super) const LEAD_US: i32 = ((REACH + 2) * SAMPLE_US) as i32;
/// The bits that a firing's size loses on its way in, and an impulse on its way to the filter. That
/// leaves every sum room for several times the largest signal.
const SIZE_SHIFT: u32 = 8;
const IMPULSE_SHIFT: u32 = 13;
/// The samples are in these steps.
pub(super) const SAMPLE_STEP_MV: f32 = SIZE_STEP_MV
    * (1 << (SIZE_SHIFT + IMPULSE_SHIFT - WEIGHT_BITS)) as f32
    / (WHOLE_WEIGHT * WHOLE_TAP);

type Frame = [i32; ELECTRODES];

#[derive(Clone, Debug)]
pub(super) struct DelayLines {
    /// A little more than the ring, so that a spline fits at any place.
    impulses: [Frame; LENGTH + 3],
    /// The number of the next sample, which wraps.
    now: u32,
    shaping: Shaping,
}

impl DelayLines {
    pub(super) fn clear(&mut self) {
        self.impulses.as_flattened_mut().fill(0);
    }

    /// A sum of Ricker wavelets, each a σ in microseconds and a weight.
    pub(super) fn set_wavelet(&mut self, rickers: &[(f32, f32)]) {
        self.shaping.set(rickers, 1.0, 1.0 / SAMPLE_US as f32);
    }

    /// Adds a wavelet whose centre is so long after the next sample, as each electrode hears it.
    pub(super) fn add(
        &mut self,
        after_us: u32,
        size: u16,
        coupling_of: impl Iterator<Item = Coupling>,
    ) {
        let first = self.now.wrapping_add(after_us / SAMPLE_US).wrapping_sub(1);
        let [w, x, y, z] = *spline_at(after_us % SAMPLE_US, SAMPLE_US);
        for (electrode, Coupling { weight, delay }) in (0..ELECTRODES).zip(coupling_of) {
            let size = (weight * i32::from(size)) >> SIZE_SHIFT;
            let add = |frame: &mut Frame, share: i32| {
                if let Some(impulse) = frame.get_mut(electrode) {
                    *impulse = impulse.wrapping_add(size.wrapping_mul(share));
                }
            };
            let place = first.wrapping_add(delay.into()) as usize % LENGTH;
            if let Some([a, b, c, d, ..]) = self.impulses.get_mut(place..) {
                add(a, w);
                add(b, x);
                add(c, y);
                add(d, z);
            }
        }
    }

    /// The filter's output at the four electrodes from `FIRST` on. More would not fit a small chip's registers.
    fn shaped<const FIRST: usize>(&self) -> Option<[i32; 4]> {
        let four = |number: u32| {
            self.impulses.get(number as usize % LENGTH)?.get(FIRST..)?.first_chunk::<4>().copied()
        };
        let mut sums = [0_i32; 4];
        for (distance, &tap) in (0..REACH + 1).zip(self.shaping.taps()) {
            let [a, b, c, d] = four(self.now.wrapping_sub(distance))?;
            let [e, f, g, h] = four(self.now.wrapping_add(distance))?;
            let tapped = |sum: i32, earlier: i32, later: i32| {
                sum.wrapping_add(
                    (earlier.wrapping_add(later) >> IMPULSE_SHIFT).wrapping_mul(tap.into()),
                )
            };
            sums = [
                tapped(sums[0], a, e),
                tapped(sums[1], b, f),
                tapped(sums[2], c, g),
                tapped(sums[3], d, h),
            ];
        }
        Some(sums)
    }

    pub(super) fn next_frame(&mut self) -> Frame {
        if (self.now.wrapping_add(REACH) as usize).is_multiple_of(LENGTH) {
            self.take_in_the_spill();
        }
        let [a, b, c, d] = self.shaped::<0>().unwrap_or_default();
        let [e, f, g, h] = self.shaped::<4>().unwrap_or_default();
        if let Some(oldest) = self.impulses.get_mut(self.now.wrapping_sub(REACH) as usize % LENGTH)
        {
            *oldest = [0; ELECTRODES];
        }
        self.now = self.now.wrapping_add(1);
        [a, b, c, d, e, f, g, h]
    }

    /// Moves what lies past the ring's end to its start, just before the filter gets there.
    fn take_in_the_spill(&mut self) {
        let (ring, spill) = self.impulses.split_at_mut(LENGTH);
        for (impulse, spilt) in ring.as_flattened_mut().iter_mut().zip(spill.as_flattened_mut()) {
            *impulse = impulse.wrapping_add(core::mem::take(spilt));
        }
    }
}

placeholder!(DelayLines { impulses now shaping });
