//! True beats, and how a detector's compare with them.

use std::fmt;
use std::ops::Range;

use biosim_core::{BeatPair, BeatPairs};

/// The true beats of a stretch of signal.
#[derive(Clone, Debug, PartialEq)]
pub struct Beats {
    times_us: Vec<i64>,
    scored_us: Range<i64>,
    window_us: i64,
}

fn us_of(seconds: f64) -> i64 {
    (seconds * 1e6).round() as i64
}

fn sorted_us(times_s: impl IntoIterator<Item = f64>) -> Vec<i64> {
    let mut times_us: Vec<i64> = times_s.into_iter().map(us_of).collect();
    times_us.sort_unstable();
    times_us
}

impl Beats {
    /// Beats at these times, of which those in the stretch `scored_s` count. All are in seconds.
    pub fn new(times_s: impl IntoIterator<Item = f64>, scored_s: Range<f64>) -> Self {
        let scored_us = us_of(scored_s.start)..us_of(scored_s.end);
        Self { times_us: sorted_us(times_s), scored_us, window_us: BeatPairs::WINDOW_US }
    }

    /// How far a detection may be from its beat, if that is not the standard 150 ms.
    #[must_use]
    pub fn within_ms(self, ms: f64) -> Self {
        Self { window_us: us_of(ms / 1e3), ..self }
    }

    /// The times of those that count, in seconds.
    pub fn times_s(&self) -> Vec<f64> {
        let scored = self.times_us.iter().filter(|time| self.scored_us.contains(time));
        scored.map(|&time| time as f64 / 1e6).collect()
    }

    /// Their mean rate, if there are two or more.
    pub fn per_minute(&self) -> Option<f64> {
        let times_s = self.times_s();
        let [first, .., last] = times_s[..] else { return None };
        Some(60.0 * (times_s.len() - 1) as f64 / (last - first))
    }

    /// Compares detections, in seconds and in any order, with them.
    pub fn compare(&self, detections_s: impl IntoIterator<Item = f64>) -> Score {
        let (truths_us, found_us, mut score) =
            (&self.times_us, sorted_us(detections_s), Score::default());
        let scored_s =
            |time_us: i64| self.scored_us.contains(&time_us).then_some(time_us as f64 / 1e6);
        for pair in BeatPairs::new(truths_us, &found_us, self.window_us) {
            match pair {
                BeatPair::Found(truth, found) => {
                    let late_s = (found_us[found] - truths_us[truth]) as f64 / 1e6;
                    score.lateness_s.extend(scored_s(truths_us[truth]).map(|_| late_s));
                }
                BeatPair::Missed(truth) => score.missed_s.extend(scored_s(truths_us[truth])),
                BeatPair::Extra(found) => score.extra_s.extend(scored_s(found_us[found])),
            }
        }
        score
    }

    /// As [`compare`](Self::compare), of indices of samples at this rate.
    pub fn compare_samples(&self, indices: impl IntoIterator<Item = usize>, rate_hz: f32) -> Score {
        self.compare(indices.into_iter().map(|index| index as f64 / f64::from(rate_hz)))
    }
}

/// How a detector did. It displays as a sentence with the times of its errors.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Score {
    /// For each beat that was found, how many seconds later its detection is.
    pub lateness_s: Vec<f64>,
    /// The times of the beats that were not found.
    pub missed_s: Vec<f64>,
    /// The times of the detections that are of no beat.
    pub extra_s: Vec<f64>,
}

impl Score {
    /// Whether every beat was found, and nothing else.
    pub fn is_perfect(&self) -> bool {
        self.missed_s.is_empty() && self.extra_s.is_empty()
    }

    /// The share of the beats that were found, in percent. It is 100 if there were none.
    pub fn sensitivity_percent(&self) -> f64 {
        self.percent_against(self.missed_s.len())
    }

    /// The share of the detections that are true, in percent. It is 100 if there were none.
    pub fn predictivity_percent(&self) -> f64 {
        self.percent_against(self.extra_s.len())
    }

    fn percent_against(&self, errors: usize) -> f64 {
        100.0 - 100.0 * errors as f64 / (self.lateness_s.len() + errors).max(1) as f64
    }
}

impl fmt::Display for Score {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        const MOST_LISTED: usize = 8;
        let found = self.lateness_s.len();
        write!(f, "found {found} of {} beats", found + self.missed_s.len())?;
        for (what, times_s) in [("missed", &self.missed_s), ("extra", &self.extra_s)] {
            if !times_s.is_empty() {
                let listed: Vec<_> =
                    times_s.iter().take(MOST_LISTED).map(|time| format!("{time:.2}")).collect();
                let more = if times_s.len() > MOST_LISTED { " and later" } else { "" };
                write!(f, "; {} {what}, at {} s{more}", times_s.len(), listed.join(", "))?;
            }
        }
        Ok(())
    }
}
