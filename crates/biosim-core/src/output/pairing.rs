//! Pairs true beats with a detector's, by the rules of ANSI/AAMI EC57.

/// Times are kept to a microsecond, so two spans of as many samples may differ by this.
const ROUNDING_US: i64 = 2;
/// Where the beat after the last one is.
const NEVER_US: i64 = 1 << 62;

/// A true beat and the detection that goes with it, or one of them alone. Each is its index.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub enum BeatPair {
    /// A true beat, and its detection.
    Found(usize, usize),
    /// A true beat with no detection.
    Missed(usize),
    /// A detection with no true beat.
    Extra(usize),
}

/// Goes through true beats and detections in order of time, and pairs each with the nearest within
/// a window. It is the matcher of `biosim score`.
///
/// ```
/// use biosim_core::{BeatPair::*, BeatPairs};
///
/// let pairs = BeatPairs::new(&[400_000, 1_200_000], &[410_000, 700_000], BeatPairs::WINDOW_US);
/// assert!(pairs.eq([Found(0, 0), Extra(1), Missed(1)]));
/// ```
#[derive(Clone, Debug)]
pub struct BeatPairs<'a> {
    truths_us: &'a [i64],
    detections_us: &'a [i64],
    window_us: i64,
    truth: usize,
    detection: usize,
}

fn time_us(times_us: &[i64], index: usize) -> i64 {
    times_us.get(index).map_or(NEVER_US, |&time| time.clamp(-NEVER_US / 2, NEVER_US / 2))
}

/// Whether `one` is strictly nearer to `target` than `other` is.
fn is_nearer(target: i64, one: i64, other: i64) -> bool {
    (one - target).abs() + ROUNDING_US < (other - target).abs()
}

impl<'a> BeatPairs<'a> {
    /// The standard's window.
    pub const WINDOW_US: i64 = 150_000;

    /// Both lists of times must be in rising order.
    pub fn new(truths_us: &'a [i64], detections_us: &'a [i64], window_us: i64) -> Self {
        let window_us = window_us.clamp(0, NEVER_US / 4) + ROUNDING_US;
        Self { truths_us, detections_us, window_us, truth: 0, detection: 0 }
    }

    /// Leaves out a learning period that ends at this time, and the detections of its beats.
    #[must_use]
    pub fn starting_at_us(self, start_us: i64) -> Self {
        let start_us = time_us(&[start_us], 0);
        let [truth, first] = [self.truths_us, self.detections_us]
            .map(|times_us| times_us.partition_point(|&time| time < start_us));
        let first_beat_us = time_us(self.truths_us, truth);
        let [this, next] = [first, first + 1].map(|index| time_us(self.detections_us, index));
        let matches_from_before = first.checked_sub(1).is_some_and(|last| {
            let before = time_us(self.detections_us, last);
            first_beat_us - before <= self.window_us && is_nearer(first_beat_us, before, this)
        });
        let is_of_an_unscored_beat = start_us > 0
            && this - start_us <= self.window_us
            && is_nearer(first_beat_us, next, this);
        let detection = if matches_from_before {
            first - 1
        } else {
            first + usize::from(is_of_an_unscored_beat)
        };
        Self { truth, detection, ..self }
    }
}

impl Iterator for BeatPairs<'_> {
    type Item = BeatPair;

    fn next(&mut self) -> Option<BeatPair> {
        let Self { truth, detection, .. } = *self;
        let truths = [truth, truth + 1].map(|index| time_us(self.truths_us, index));
        let found = [detection, detection + 1].map(|index| time_us(self.detections_us, index));
        let is_truth_first = truths[0] <= found[0] + ROUNDING_US;
        let ([this, next], [other, others_next]) =
            if is_truth_first { (truths, found) } else { (found, truths) };
        let belong_together = other - this <= self.window_us
            && (is_nearer(other, this, next) || is_nearer(next, others_next, other));
        if this == NEVER_US {
            return None;
        }
        self.truth += usize::from(belong_together || is_truth_first);
        self.detection += usize::from(belong_together || !is_truth_first);
        Some(match (belong_together, is_truth_first) {
            (true, _) => BeatPair::Found(truth, detection),
            (false, true) => BeatPair::Missed(truth),
            (false, false) => BeatPair::Extra(detection),
        })
    }
}
