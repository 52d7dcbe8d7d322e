//! Turns firings into samples.
//!
//! All units share one wavelet, so a firing only drops an impulse into a line, and one filter gives
//! every impulse its shape. The impulse is spread over four samples by a cubic B-spline, which
//! keeps its exact time. That spline is nearly a Gaussian of variance 1/3, and Gaussians' variances
//! add, so a filter narrower by that much yields the wanted Ricker wavelet.
//!
//! The line and the filter are in whole numbers, which a chip with no floating-point unit needs to keep up.

use core::num::NonZeroU32;
use core::sync::atomic::{Ordering, compiler_fence};

use super::pool::TICK_US;
use crate::numeric::{SampleRate, math};

/// The fastest that the line may run.
pub(super) const HIGHEST_RATE_HZ: u32 = 2000;
/// The furthest that a wavelet reaches either side of its centre.
const REACH_US: u32 = 35_000;
/// How long before its centre a firing must be added: the reach, and two samples of spline.
const LEAD_US: u32 = REACH_US + 2_000;

/// The binary places of the spline's weights and of the filter's taps.
const WEIGHT_BITS: u32 = 13;
const WHOLE_WEIGHT: f32 = (1 << WEIGHT_BITS) as f32;
/// A wavelet's size is in these steps.
pub(super) const SIZE_STEP_MV: f32 = 0.0005;
/// The line and the samples are in these, which leaves room for 130 mV either way.
pub(super) const SAMPLE_STEP_MV: f32 = SIZE_STEP_MV / WHOLE_WEIGHT;

const MOST_TAPS: usize = 72;
const LINE_LENGTH: usize = 256;
/// The line slides back this far at a time, which leaves room for 55 ms ahead.
const SLIDE: usize = 72;

/// Places in the line are in samples, with this many binary places.
const PLACE_BITS: u32 = 24;
/// A firing is placed to the nearest of this many points between two samples.
const PHASES: usize = 128;

/// The cubic B-spline's four weights at each of those points.
static SPLINE: [[i32; 4]; PHASES] = {
    const fn outer(near: f32) -> i32 {
        weight_of(near * near * near / 6.0)
    }
    const fn inner(far: f32) -> i32 {
        weight_of(2.0 / 3.0 - far * far * (1.0 - 0.5 * far))
    }
    let mut table = [[0; 4]; PHASES];
    let (mut rest, mut after): (&mut [[i32; 4]], f32) = (&mut table, 0.5 / PHASES as f32);
    while let [weights, later @ ..] = rest {
        *weights = [outer(1.0 - after), inner(after), inner(1.0 - after), outer(after)];
        (rest, after) = (later, after + 1.0 / PHASES as f32);
    }
    table
};

const fn weight_of(share: f32) -> i32 {
    math::round_small(share * WHOLE_WEIGHT + (1 << 22) as f32) as i32 - (1 << 22)
}

#[inline(always)]
const fn tapped(tap: i32, impulse: i32) -> i32 {
    tap.wrapping_mul(impulse >> WEIGHT_BITS)
}

/// Where one tick falls in the line.
#[derive(Clone, Copy, Debug)]
pub(super) struct TickPlace {
    start: u32,
    per_us: u32,
}

impl TickPlace {
    #[inline(always)]
    pub(super) const fn after(self, offset_us: i32) -> u32 {
        self.start.wrapping_add(self.per_us.wrapping_mul(offset_us as u32))
    }
}

#[derive(Clone, Debug)]
pub(super) struct Potentials {
    /// A little more than the line, so that a spline fits at any place.
    impulses: [i32; LINE_LENGTH + 4],
    /// The next sample's place in the line, less `MOST_TAPS`.
    now: u8,
    /// The next tick's place and a tick's length, with 32 more binary places so as never to drift.
    tick_place: u64,
    tick_length: u64,
    /// How far past `now` a tick is when it must run.
    tick_lead: u8,
    samples_per_us: f32,
    centre_tap: i32,
    /// One side of the filter, outward from the centre.
    taps: [i32; MOST_TAPS],
    tap_count: u8,
}

impl Potentials {
    /// A line whose first sample and first tick come these numbers of each before time 0.
    #[inline(always)]
    pub(super) fn new(rate: SampleRate, samples_before: u16, ticks_before: u16) -> Self {
        const FINE_BITS: u32 = PLACE_BITS + 32;
        // A tick lasts `TICK_US * millihertz / 1e9` samples, and 4096 / 1e9 is 8 / 1953125.
        const { assert!(TICK_US == 4096) };
        let tick_length = math::fixed_quotient(
            8 * rate.millihertz(),
            const { NonZeroU32::new(1_953_125).unwrap() },
            FINE_BITS,
        );
        let first_sample = (u64::from(samples_before) + MOST_TAPS as u64) << FINE_BITS;
        let samples_per_us = rate.hz() / 1e6;
        Self {
            impulses: [0; LINE_LENGTH + 4],
            now: 0,
            tick_place: first_sample.wrapping_sub(tick_length.wrapping_mul(ticks_before.into())),
            tick_length,
            tick_lead: (MOST_TAPS + 3) as u8 + (LEAD_US as f32 * samples_per_us) as u8,
            samples_per_us,
            centre_tap: 0,
            taps: [0; MOST_TAPS],
            tap_count: 0,
        }
    }

    /// Makes the wavelet a sum of Ricker wavelets (x² - 1) exp(-x²/2), with x = t / σ. Each is a σ
    /// in microseconds, and a weight that `gain` multiplies.
    pub(super) fn set_wavelet(&mut self, rickers: &[(f32, f32)], gain: f32) {
        (self.centre_tap, self.taps, self.tap_count) = (0, [0; MOST_TAPS], 0);
        rickers.iter().for_each(|&(sigma_us, weight)| self.add_ricker(sigma_us, gain * weight));
    }

    fn add_ricker(&mut self, sigma_us: f32, weight: f32) {
        let sigma = sigma_us * self.samples_per_us;
        let variance = sigma * sigma - 1.0 / 3.0;
        let narrowed = math::sqrt(variance);
        let scale = weight * (sigma / narrowed) * (sigma * sigma / variance);
        let reach = math::min(4.6 * sigma_us, REACH_US as f32) * self.samples_per_us;
        let tap_count = (reach + 0.5) as u8;
        self.tap_count = self.tap_count.max(tap_count);
        self.centre_tap -= weight_of(scale);

        // Each Gaussian value is the last one times a ratio that itself shrinks geometrically.
        let mut ratio = libm::expf(-0.5 / variance);
        let (shrink, per_variance) = (ratio * ratio, 1.0 / variance);
        let (mut gaussian, mut distance) = (scale, 0.0);
        for tap in self.taps.iter_mut().take(usize::from(tap_count)) {
            (gaussian, ratio, distance) = (gaussian * ratio, ratio * shrink, distance + 1.0);
            *tap += weight_of((distance * distance * per_variance - 1.0) * gaussian);
        }
    }

    /// Whether the next tick's firings must be added before the next four samples.
    #[inline(always)]
    pub(super) const fn wants_tick(&self) -> bool {
        (self.tick_place >> (PLACE_BITS + 32)) as u16 <= self.now as u16 + self.tick_lead as u16
    }

    #[inline(always)]
    pub(super) fn take_tick(&mut self) -> TickPlace {
        let start = (self.tick_place >> 32) as u32;
        self.tick_place += self.tick_length;
        // One sample early, where the spline starts.
        TickPlace {
            start: start.wrapping_sub(1 << PLACE_BITS),
            per_us: (self.tick_length >> 32) as u32 / TICK_US,
        }
    }

    /// Adds a wavelet of this peak size.
    #[inline(always)]
    pub(super) fn add(&mut self, place: u32, size: i32) {
        let nearest = self
            .impulses
            .get_mut((place >> PLACE_BITS) as usize..)
            .and_then(<[i32]>::first_chunk_mut);
        let weights = SPLINE.get((place >> (PLACE_BITS - PHASES.ilog2())) as usize % PHASES);
        if let (Some([a, b, c, d]), Some(&[w, x, y, z])) = (nearest, weights) {
            let add = |impulse: &mut i32, weight: i32| {
                *impulse = impulse.wrapping_add(weight * size);
                // Keeps the four sums scalar: vectors that half overlap the last firing's stall a PC.
                compiler_fence(Ordering::Release);
            };
            add(a, w);
            add(b, x);
            add(c, y);
            add(d, z);
        }
    }

    /// The next four samples.
    #[inline(always)]
    pub(super) fn next_quad(&mut self) -> [i32; 4] {
        // Sums of whole numbers have the same bits in any order.
        let quad = if cfg!(any(target_feature = "sse2", target_feature = "neon")) {
            self.filtered_in_a_vector().unwrap_or_default()
        } else {
            let [a, b] = self.filtered_pair(self.now).unwrap_or_default();
            let [c, d] = self.filtered_pair(self.now + 2).unwrap_or_default();
            [a, b, c, d]
        };
        self.now += 4;
        if usize::from(self.now) == SLIDE {
            self.slide();
        }
        quad
    }

    #[inline(always)]
    fn filtered_in_a_vector(&self) -> Option<[i32; 4]> {
        let window =
            self.impulses.get(usize::from(self.now)..)?.first_chunk::<{ 2 * MOST_TAPS + 4 }>()?;
        let quad = |start: usize| window.get(start..)?.first_chunk::<4>().copied();
        let mut sums = quad(MOST_TAPS)?.map(|impulse| tapped(self.centre_tap, impulse));
        for (index, &tap) in self.taps.iter().enumerate().take(self.tap_count.into()) {
            let sides = quad(MOST_TAPS - 1 - index)?.into_iter().zip(quad(MOST_TAPS + 1 + index)?);
            for (sum, (earlier, later)) in sums.iter_mut().zip(sides) {
                *sum = sum.wrapping_add(tapped(tap, earlier.wrapping_add(later)));
            }
        }
        Some(sums)
    }

    /// Two samples share each load. More would not fit a small chip's registers.
    #[inline(never)]
    fn filtered_pair(&self, place: u8) -> Option<[i32; 2]> {
        let taps = self.taps.get(..self.tap_count.into())?;
        let (before, from_here) = self.impulses.split_at_checked(usize::from(place) + MOST_TAPS)?;
        let (&[mut early, mut late], after) = from_here.split_first_chunk()?;
        let before = before.get(before.len().checked_sub(taps.len())?..)?;
        let (mut first, mut second) =
            (tapped(self.centre_tap, early), tapped(self.centre_tap, late));
        for ((&tap, &later), &earlier) in
            taps.iter().zip(after.get(..taps.len())?).zip(before.iter().rev())
        {
            first = first.wrapping_add(tapped(tap, earlier.wrapping_add(late)));
            second = second.wrapping_add(tapped(tap, early.wrapping_add(later)));
            (early, late) = (earlier, later);
        }
        Some([first, second])
    }

    #[inline(never)]
    fn slide(&mut self) {
        // In quads, since a small chip's `memmove` is several times slower.
        let quads = self.impulses.as_chunks_mut::<4>().0;
        for place in 0..quads.len() {
            let later = quads.get(place + SLIDE / 4).copied().unwrap_or_default();
            quads.get_mut(place).into_iter().for_each(|quad| *quad = later);
        }
        self.now = 0;
        self.tick_place -= (SLIDE as u64) << (PLACE_BITS + 32);
    }
}
