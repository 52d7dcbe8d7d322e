//! Sums kernels. Only those that are under way cost anything per sample.

use core::ops::Range;

use super::kernel::Kernel;
use super::{Clock, Span, WrappingTime};

/// How many samples a block renders at a time.
pub(crate) const LANES: usize = 8;

/// Up to `CAPACITY` kernels. Those under way are at the front, in the order of their starts, so
/// that a sum keeps its bits. Those that wait follow in that order too, after a gap.
#[derive(Clone, Debug)]
pub(crate) struct Renderer<const N: usize, const CAPACITY: usize> {
    kernels: [Kernel<N>; CAPACITY],
    under_way: u8,
    waiting: Range<u8>,
    /// When the next of them changes its stage.
    next_change: WrappingTime,
}

impl<const N: usize, const CAPACITY: usize> Default for Renderer<N, CAPACITY> {
    fn default() -> Self {
        Self {
            kernels: [Kernel::NONE; CAPACITY],
            under_way: 0,
            waiting: 0..0,
            next_change: WrappingTime(0),
        }
    }
}

impl<const N: usize, const CAPACITY: usize> Renderer<N, CAPACITY> {
    pub(crate) const fn clear(&mut self) {
        (self.under_way, self.waiting, self.next_change) = (0, 0..0, WrappingTime(0));
    }

    pub(crate) fn add(&mut self, kernel: Kernel<N>) {
        let (first, gap) = (self.under_way, self.waiting.start - self.under_way);
        if gap > 0 {
            self.waiting.clone().for_each(|place| self.copy(place, place - gap));
            self.waiting = first..self.waiting.end - gap;
        }
        debug_assert!(self.room() > 0, "too many kernels");
        let Some(mut places) =
            self.kernels.get_mut(first.into()..usize::from(self.waiting.end) + 1)
        else {
            return;
        };
        self.waiting.end += 1;
        self.next_change = self.next_change.plus(kernel.until.since(self.next_change).min(0));
        while let Some(place) = places.split_off_last_mut() {
            match places.last() {
                Some(earlier) if earlier.until.since(kernel.until) > 0 => {
                    Kernel::copy(earlier, place)
                }
                _ => return *place = kernel,
            }
        }
    }

    /// Copies a kernel to an earlier place.
    fn copy(&mut self, from: u8, to: u8) {
        if let Some((earlier, [from, ..])) = self.kernels.split_at_mut_checked(from.into())
            && let Some(to) = earlier.get_mut(usize::from(to))
        {
            Kernel::copy(from, to);
        }
    }

    pub(crate) fn room(&self) -> usize {
        CAPACITY - usize::from(self.under_way + (self.waiting.end - self.waiting.start))
    }

    /// Makes its indices count from the start of a new span.
    pub(crate) fn count_from(&mut self, span_start: &Clock) {
        let under_way = self.kernels.iter_mut().take(self.under_way.into());
        under_way.for_each(|kernel| kernel.count_from(span_start));
    }

    /// Brings each kernel to its stage at `now`, and returns the microseconds until one changes again.
    pub(crate) fn advance_to(&mut self, now: WrappingTime, span_start: &Clock) -> i32 {
        if self.next_change.since(now) <= 0 {
            self.change_stages(now, span_start);
        }
        self.next_change.since(now)
    }

    fn change_stages(&mut self, now: WrappingTime, span_start: &Clock) {
        let mut soonest_us = Span::LONGEST_US;
        while !self.waiting.is_empty()
            && let Some(next) = self.kernels.get(usize::from(self.waiting.start))
        {
            if next.until.since(now) > 0 {
                soonest_us = soonest_us.min(next.until.since(now));
                break;
            }
            self.copy(self.waiting.start, self.under_way);
            (self.under_way, self.waiting.start) = (self.under_way + 1, self.waiting.start + 1);
        }
        let mut rest = self.kernels.get_mut(..self.under_way.into()).unwrap_or_default();
        while let Some(kernel) = rest.first_mut() {
            let left_us = kernel.until.since(now);
            if left_us >= soonest_us {
                rest.split_off_first_mut();
            } else if left_us > 0 {
                soonest_us = left_us;
                rest.split_off_first_mut();
            } else if !kernel.move_on(span_start) {
                rest = without_first(rest);
                self.under_way -= 1;
            }
        }
        self.next_change = now.plus(soonest_us);
    }

    /// Each lead at any instant that it has not yet passed, between samples too.
    pub(crate) fn leads_at(&mut self, time: WrappingTime, span_start: &Clock) -> [f32; N] {
        self.advance_to(time, span_start);
        let [leads] = self.sample([span_start.index_of(time)]);
        leads
    }

    /// Each lead at each of `W` indices of the span, over which no kernel changes its stage.
    #[inline(always)]
    pub(crate) fn sample<const W: usize>(&self, indices: [f32; W]) -> [[f32; N]; W] {
        let mut frames = [[0.0; N]; W];
        let Some(under_way) = self.kernels.get(..self.under_way.into()) else {
            return frames;
        };
        for kernel in under_way {
            let mut heights = indices;
            heights.iter_mut().for_each(|index| *index = kernel.height_at(*index));
            for (frame, height) in frames.iter_mut().zip(&heights) {
                for (sum, weight) in frame.iter_mut().zip(&kernel.weights) {
                    *sum += weight * height;
                }
            }
        }
        frames
    }
}

/// The indices of `W` samples in a row.
pub(crate) fn lane_indices<const W: usize>(first: i32) -> [f32; W] {
    core::array::from_fn(|lane| first as f32 + lane as f32)
}

/// Moves the others down into the first one's place.
fn without_first<const N: usize>(kernels: &mut [Kernel<N>]) -> &mut [Kernel<N>] {
    let mut rest = &mut *kernels;
    while let Some(place) = rest.split_off_first_mut()
        && let Some(next) = rest.first()
    {
        Kernel::copy(next, place);
    }
    kernels.split_last_mut().map(|(_, others)| others).unwrap_or_default()
}

placeholder!(where [const N: usize, const K: usize] Renderer<N, K> {
    kernels under_way waiting next_change
});
