//! Pairs reference beats with detections, by the rules of ANSI/AAMI EC57.

use std::ops::RangeInclusive;

use super::beats::{Beat, Beats, Class};

/// Times are kept to a microsecond, so two spans of as many samples may differ by this.
const ROUNDING_US: i64 = 2;
/// Where the beat after the last one is.
const NEVER_US: i64 = 1 << 62;

#[derive(Clone, Copy, Debug)]
pub(super) struct Pair {
    /// That of the reference beat, if there is one.
    pub(super) time_us: i64,
    pub(super) reference: Class,
    pub(super) detected: Class,
}

fn time_us(beats: &[Beat], index: usize) -> i64 {
    beats.get(index).map_or(NEVER_US, |beat| beat.time_us)
}

/// Whether `one` is strictly nearer to `target` than `other` is.
fn is_nearer(target: i64, one: i64, other: i64) -> bool {
    (one - target).abs() + ROUNDING_US < (other - target).abs()
}

/// Whether the earlier of the two current beats, the first of `early`, goes with the first of `late`.
fn belong_together(early: &[Beat], late: &[Beat], window_us: i64) -> bool {
    let [this, next] = [0, 1].map(|index| time_us(early, index));
    let [other, others_next] = [0, 1].map(|index| time_us(late, index));
    other - this <= window_us + ROUNDING_US
        && (is_nearer(other, this, next) || is_nearer(next, others_next, other))
}

/// The detections that count, after a learning period that ends at `start_us`.
fn after_learning(
    detections: &[Beat],
    first_beat_us: i64,
    start_us: i64,
    window_us: i64,
) -> &[Beat] {
    let first = detections.partition_point(|beat| beat.time_us < start_us);
    let [this, next] = [first, first + 1].map(|index| time_us(detections, index));
    let matches_from_before = first.checked_sub(1).is_some_and(|last| {
        let before = time_us(detections, last);
        first_beat_us - before <= window_us + ROUNDING_US && is_nearer(first_beat_us, before, this)
    });
    let is_of_an_unscored_beat = start_us > 0
        && this - start_us <= window_us + ROUNDING_US
        && is_nearer(first_beat_us, next, this);
    &detections[if matches_from_before {
        first - 1
    } else {
        first + usize::from(is_of_an_unscored_beat)
    }..]
}

pub(super) fn pair(
    reference: &Beats,
    detections: &Beats,
    scored_us: &RangeInclusive<i64>,
    window_us: i64,
) -> Vec<Pair> {
    let start_us = *scored_us.start();
    let mut truths =
        &reference.beats[reference.beats.partition_point(|beat| beat.time_us < start_us)..];
    let mut found = after_learning(&detections.beats, time_us(truths, 0), start_us, window_us);
    let mut pairs = Vec::new();
    while !(truths.is_empty() && found.is_empty()) {
        let is_truth_first = time_us(truths, 0) <= time_us(found, 0) + ROUNDING_US;
        let (early, late) = if is_truth_first { (truths, found) } else { (found, truths) };
        let is_a_match = belong_together(early, late, window_us);
        let truth = (is_a_match || is_truth_first).then(|| truths.split_off_first()).flatten();
        let detection = (is_a_match || !is_truth_first).then(|| found.split_off_first()).flatten();
        let time_us = truth.or(detection).map_or(NEVER_US, |beat| beat.time_us);
        if scored_us.contains(&time_us)
            && (truth.is_some() || !reference.fibrillation.contain(time_us))
        {
            pairs.push(Pair {
                time_us,
                reference: truth.map_or(reference.absent_at(time_us), |beat| beat.class),
                detected: detection.map_or(detections.absent_at(time_us), |beat| beat.class),
            });
        }
    }
    pairs
}
