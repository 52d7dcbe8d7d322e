//! Slow movement at each of `K` electrodes.

use crate::numeric::{Random, WrappingTime, keep_in_order, math};

/// A bit for each electrode that some channel sees. The others are not worked out, which spares
/// a chip with no floating-point unit most of the cost.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct InUse(pub(super) u8);

impl InUse {
    pub(crate) const ALL: Self = Self(u8::MAX);
    pub(super) const FIRST: Self = Self(1);

    pub(super) const fn has(self, electrode: usize) -> bool {
        self.0 >> electrode & 1 != 0
    }

    /// Does this with each electrode's value, if it is in use.
    #[inline(always)]
    pub(super) fn each<T>(self, values: impl Iterator<Item = T>, mut work: impl FnMut(T)) {
        if values.size_hint().0 > 1 {
            keep_in_order();
        }
        for (electrode, value) in values.enumerate() {
            if self.0 >> electrode == 0 {
                break;
            }
            if self.has(electrode) {
                work(value);
            }
        }
    }
}

/// `N` frames of the first `W` electrodes.
pub(super) type Run<const W: usize, const N: usize> = [[f32; W]; N];

/// Eases from one set of values to the next.
#[derive(Clone, Debug)]
pub(super) struct Glide<const K: usize> {
    from: [f32; K],
    to: [f32; K],
    end: WrappingTime,
    length_us: i32,
}

impl<const K: usize> Glide<K> {
    /// At 0, and due for its next move at `time_us`.
    pub(super) const fn resting_until(time_us: i64) -> Self {
        Self { from: [0.0; K], to: [0.0; K], end: WrappingTime::of(time_us), length_us: 1 }
    }

    /// The time at which the move ended, if it has.
    pub(super) fn ended(&self, now_us: i64) -> Option<i64> {
        Some(self.end.near(now_us)).filter(|&end_us| end_us <= now_us)
    }

    pub(super) fn move_to(&mut self, to: [f32; K], seconds: f32) {
        self.length_us = (seconds * 1e6) as i32;
        (self.from, self.to, self.end) = (self.to, to, self.end.plus(self.length_us));
    }

    /// Moves each value to the other side of zero, by a random share of `peak`.
    pub(super) fn swing(
        &mut self,
        peak: f32,
        (shortest_s, longest_s): (f32, f32),
        random: &mut Random,
    ) {
        let to = self.to.map(|last| {
            let is_upward = if last == 0.0 { random.bits() & 1 == 0 } else { last < 0.0 };
            random.between(0.2, 1.0) * if is_upward { peak } else { -peak }
        });
        self.move_to(to, random.between(shortest_s, longest_s));
    }

    /// Where the move ends.
    pub(super) const fn target(&self) -> [f32; K] {
        self.to
    }

    pub(super) const fn end(&self) -> WrappingTime {
        self.end
    }

    /// Adds `level` times its values at these times, which are within the move.
    #[inline(always)]
    pub(super) fn add_to<const W: usize, const N: usize>(
        &self,
        run: &mut Run<W, N>,
        level: f32,
        times: &[WrappingTime; N],
        in_use: InUse,
    ) {
        let mut shares = [0.0; N];
        for (share, &time) in shares.iter_mut().zip(times) {
            *share = math::smoothstep(math::min(
                self.end.since(time) as f32 / self.length_us as f32,
                1.0,
            ));
        }
        let Self { from, to, .. } = *self;
        for (frame, share) in run.iter_mut().zip(&shares) {
            let ends = from.iter().zip(&to);
            in_use.each(frame.iter_mut().zip(ends), |(sum, (from, to))| {
                *sum += level * (to + (from - to) * share)
            });
        }
    }

    pub(super) fn at(&self, now_us: i64, in_use: InUse) -> [f32; K] {
        let mut run = [[0.0; K]];
        self.add_to(&mut run, 1.0, &[WrappingTime::of(now_us)], in_use);
        run[0]
    }
}

placeholder!(where [const N: usize] Glide<N> { from to end length_us });
