//! Turns firings into samples.
//!
//! All units share one wavelet, so a firing only drops an impulse into a line, and one filter gives
//! every impulse its shape. The impulse is spread over four samples by a cubic B-spline, which
//! keeps its exact time. That spline is nearly a Gaussian of variance 1/3, and Gaussians' variances
//! add, so a filter narrower by that much yields the wanted Ricker wavelet.

use core::num::NonZeroU32;

use super::pool::TICK_US;
use super::shaping::{MOST_TAPS, NO_IMPULSE, OUTPUT_STEP, REACH_US, Shaping};
use crate::numeric::{SampleRate, keep_in_order, math};

/// The fastest that the line may run.
pub(super) const HIGHEST_RATE_HZ: u32 = 2000;
/// How long before its centre a firing must be added: the reach, and two samples of spline.
const LEAD_US: u32 = REACH_US + 2_000;

/// A wavelet's size is in these steps.
pub(crate) const SIZE_STEP_MV: f32 = 0.0005;
/// What stands for 1 among the spline's weights. It leaves the line room for 65 mV either way, and
/// gives the half that the filter reads steps of 2 µV.
pub(crate) const WHOLE_WEIGHT: f32 = (1 << 14) as f32;
/// The samples are in these steps.
pub(super) const SAMPLE_STEP_MV: f32 = SIZE_STEP_MV / WHOLE_WEIGHT * OUTPUT_STEP;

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
        math::round_signed(WHOLE_WEIGHT * near * near * near / 6.0)
    }
    const fn inner(far: f32) -> i32 {
        math::round_signed(WHOLE_WEIGHT * (2.0 / 3.0 - far * far * (1.0 - 0.5 * far)))
    }
    let mut table = [[0; 4]; PHASES];
    let (mut rest, mut after): (&mut [[i32; 4]], f32) = (&mut table, 0.5 / PHASES as f32);
    while let [weights, later @ ..] = rest {
        *weights = [outer(1.0 - after), inner(after), inner(1.0 - after), outer(after)];
        (rest, after) = (later, after + 1.0 / PHASES as f32);
    }
    table
};

/// Those weights, for an instant that is this far into a sample of this length.
pub(crate) fn spline_at(into_us: u32, sample_us: u32) -> &'static [i32; 4] {
    let phase = (into_us * PHASES as u32).checked_div(sample_us).unwrap_or(0);
    SPLINE.get(phase as usize).unwrap_or(&[0; 4])
}

/// The most samples that one tick's splines reach.
const TICK_WIDTH: usize = 16;

/// Each row of `SPLINE` between zeros, so that a stretch of it has the weights at any place in a tick.
#[expect(clippy::indexing_slicing, reason = "it runs only while compiling")]
static PADDED_SPLINE: [[i32; 2 * TICK_WIDTH]; PHASES] = {
    let (mut table, mut index) = ([[0; 2 * TICK_WIDTH]; PHASES], 0);
    while index < 4 * PHASES {
        table[index / 4][TICK_WIDTH + index % 4] = SPLINE[index / 4][index % 4];
        index += 1;
    }
    table
};

const fn phase_of(place: u32) -> usize {
    (place >> (PLACE_BITS - PHASES.ilog2())) as usize % PHASES
}

/// One tick's impulses. A PC sums them in vector registers, since sums in memory that overlap by chance stall it.
pub(super) struct TickSums {
    place: TickPlace,
    sums: [i32; TICK_WIDTH],
}

impl TickSums {
    pub(super) const fn new(place: TickPlace) -> Self {
        Self { place, sums: [0; TICK_WIDTH] }
    }

    #[inline(always)]
    pub(super) fn add(&mut self, offset_us: u16, size: u16) {
        let place = self.place.after(offset_us.into());
        let later =
            ((place >> PLACE_BITS) - (self.place.start >> PLACE_BITS)) as usize % TICK_WIDTH;
        let row = PADDED_SPLINE.get(phase_of(place)).and_then(|row| row.get(TICK_WIDTH - later..));
        if let Some(weights) = row.and_then(<[i32]>::first_chunk::<TICK_WIDTH>) {
            for (sum, weight) in self.sums.iter_mut().zip(weights) {
                *sum = sum.wrapping_add(weight * i32::from(size));
            }
        }
    }
}

/// Where one tick falls in the line.
#[derive(Clone, Copy, Debug)]
pub(super) struct TickPlace {
    start: u32,
    per_us: u32,
}

impl TickPlace {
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
    shaping: Shaping,
}

impl Potentials {
    /// A line whose first sample and first tick come these numbers of each before time 0. Call
    /// `clear` next.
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
            shaping: Shaping::SILENT,
        }
    }

    pub(super) fn clear(&mut self) {
        self.impulses.fill(NO_IMPULSE);
    }

    pub(super) fn set_wavelet(&mut self, rickers: &[(f32, f32)], gain: f32) {
        self.shaping.set(rickers, gain, self.samples_per_us);
    }

    /// Whether the next tick's firings must be added before the next four samples.
    pub(super) const fn wants_tick(&self) -> bool {
        (self.tick_place >> (PLACE_BITS + 32)) as u16 <= self.now as u16 + self.tick_lead as u16
    }

    pub(super) fn take_tick(&mut self) -> TickPlace {
        // One sample early, where the spline starts.
        let start = ((self.tick_place >> 32) as u32).wrapping_sub(1 << PLACE_BITS);
        let per_us = (self.tick_length >> 32) as u32 / TICK_US;
        self.tick_place += self.tick_length;
        TickPlace { start, per_us }
    }

    /// Adds a wavelet of this peak size.
    #[inline(always)]
    pub(super) fn add(&mut self, place: u32, size: i32) {
        let nearest = self
            .impulses
            .get_mut((place >> PLACE_BITS) as usize..)
            .and_then(<[i32]>::first_chunk_mut);
        let weights = SPLINE.get(phase_of(place));
        if let (Some([a, b, c, d]), Some([w, x, y, z])) = (nearest, weights) {
            let add = |impulse: &mut i32, weight: i32| {
                *impulse = impulse.wrapping_add(weight * size);
                // Vectors that half overlap the last firing's would stall a PC.
                keep_in_order();
            };
            add(a, *w);
            add(b, *x);
            add(c, *y);
            add(d, *z);
        }
    }

    #[inline(always)]
    pub(super) fn add_tick(&mut self, tick: &TickSums) {
        let first = (tick.place.start >> PLACE_BITS) as usize;
        if let Some(impulses) = self.impulses.get_mut(first..first + TICK_WIDTH) {
            impulses
                .iter_mut()
                .zip(&tick.sums)
                .for_each(|(own, &sum)| *own = own.wrapping_add(sum));
        }
    }

    /// Adds the next four samples to `sums`.
    #[inline(always)]
    pub(super) fn add_next_quad(&mut self, sums: &mut [i32; 4]) {
        if let Some(window) =
            self.impulses.get(usize::from(self.now)..).and_then(<[i32]>::first_chunk)
        {
            self.shaping.add_quad(window, sums);
        }
        self.now += 4;
        if usize::from(self.now) == SLIDE {
            self.slide();
        }
    }

    #[inline(never)]
    fn slide(&mut self) {
        // In quads, since a small chip's `memmove` is several times slower.
        let mut rest = self.impulses.as_chunks_mut::<4>().0;
        while let Some(earlier) = rest.split_off_mut(..SLIDE / 4) {
            for (to, [a, b, c, d]) in earlier.iter_mut().zip(&mut *rest) {
                let take = |impulse: &mut i32| core::mem::replace(impulse, NO_IMPULSE);
                *to = [take(a), take(b), take(c), take(d)];
            }
        }
        self.now = 0;
        self.tick_place -= (SLIDE as u64) << (PLACE_BITS + 32);
    }
}

placeholder!(Potentials { impulses now tick_place tick_length tick_lead samples_per_us shaping });
