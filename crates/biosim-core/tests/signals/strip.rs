//! Reads a rhythm from twelve leads. A twin with no P waves, taken from a record, leaves the atria's own waves.

use biosim_core::EcgCondition::{self, *};
use biosim_core::Setting::*;
use biosim_core::{EventKind, Setting, TwelveLeadEcg};

use crate::measure::*;
use crate::support::*;

const PEOPLE: u32 = 20;
const RATE_HZ: f32 = 500.0;

pub struct Beat {
    pub time: f64,
    /// Its correlation with the record's first normal beat, in all leads.
    pub likeness: f64,
    pub symbol: String,
}

pub struct Strip {
    pub record: Record,
    /// Lead II of the P waves alone, all at one size.
    atria: Trace,
    pub spikes: Vec<f64>,
    pub beats: Vec<Beat>,
    pub rr: Vec<f64>,
}

/// How fast all the leads move together, over 20 ms, which a spike of 2 ms adds little to.
fn speed(leads: &[Trace]) -> Trace {
    let median = |seven: &[f64; 7]| {
        let is_middle = |value: &&f64| {
            let count = |is_beyond: fn(&f64, &f64) -> bool| {
                seven.iter().filter(|other| is_beyond(other, value)).count()
            };
            count(f64::lt) <= 3 && count(f64::gt) <= 3
        };
        // On a slope, which is most of a wave, the middle one is the median.
        *[&seven[3]].into_iter().chain(seven).find(is_middle).unwrap()
    };
    let medians: [Vec<f64>; 6] =
        [0, 1, 6, 7, 9, 11].map(|lead| leads[lead].values.array_windows().map(median).collect());
    let length = leads[0].values.len();
    let at = |at: usize| match (8..length - 8).contains(&at) {
        true => {
            medians.iter().map(|lead| (lead[at + 1] - lead[at - 7]).powi(2)).sum::<f64>().sqrt()
        }
        false => 0.0,
    };
    Trace { rate: leads[0].rate, values: (0..length).map(at).collect() }
}

impl Strip {
    pub fn of(person: Option<u32>, rhythm: EcgCondition, seconds: f64) -> Self {
        let play = |settings: &[(Setting, f32)]| match person {
            Some(number) => {
                record(&mut twelve_leads_of(number, rhythm, RATE_HZ, settings), seconds)
            }
            None => {
                record(&mut with(TwelveLeadEcg::new(rhythm, RATE_HZ).unwrap(), settings), seconds)
            }
        };
        let record = play(&[]);
        let usual_p = biosim_core::Condition::from(rhythm).limits(PMv);
        let atria = match usual_p.and_then(|limits| limits.default_value()) {
            Some(mv) => play(&[(PMv, mv)]).channels[1].minus(&play(&[(PMv, 0.0)]).channels[1]),
            None => record.channels[1].map(|_| 0.0),
        };
        let speed = speed(&record.channels);
        let around = |time: f64| {
            record
                .channels
                .iter()
                .flat_map(|lead| lead.between(time - 0.01, time + 0.15).values)
                .collect::<Vec<_>>()
        };
        // Each labelled QRS must be a burst of speed, and each such burst must be labelled.
        let onsets: Vec<f64> = record
            .times(EventKind::QrsOn)
            .into_iter()
            .filter(|&time| (0.3..seconds - 0.5).contains(&time))
            .collect();
        let slowest = onsets
            .iter()
            .map(|&time| speed.between(time, time + 0.2).max())
            .fold(f64::MAX, f64::min);
        let is_labelled =
            |burst: &Peak| onsets.iter().any(|onset| (-0.02..0.25).contains(&(burst.time - onset)));
        let bursts = speed.peaks(slowest.max(0.5), 0.1);
        assert!(slowest > 0.06, "{rhythm}, {person:?}");
        assert!(
            [Torsades, PolymorphicVt].contains(&rhythm)
                || bursts
                    .iter()
                    .filter(|burst| (0.6..seconds - 0.5).contains(&burst.time))
                    .all(is_labelled),
            "{rhythm}, {person:?}"
        );
        let beats = onsets.iter().map(|&time| Beat {
            time,
            likeness: 0.0,
            symbol: record.label_near(EventKind::RPeak, time + 0.05),
        });
        let mut beats: Vec<Beat> = beats.collect();
        if let Some(usual) = beats
            .iter()
            .find(|beat| beat.symbol == "N")
            .or(beats.first())
            .map(|beat| around(beat.time))
        {
            beats
                .iter_mut()
                .for_each(|beat| beat.likeness = correlation(&usual, &around(beat.time)));
        }
        let bends = Trace {
            rate: record.channels[1].rate,
            values: differences(&differences(&record.channels[1].values)),
        };
        let spikes = times(&bends.map(|bend| -bend).peaks(0.55, 0.02));
        Self { rr: differences(&onsets), record, atria, spikes, beats }
    }

    pub fn symbols(&self) -> String {
        self.beats.iter().map(|beat| beat.symbol.as_str()).collect()
    }

    pub fn p_waves(&self) -> Vec<Peak> {
        let peaks = self.atria.map(f64::abs).peaks(0.05, 0.15);
        peaks
            .into_iter()
            .map(|peak| Peak { value: peak.value.copysign(self.atria.at(peak.time)), ..peak })
            .collect()
    }

    /// The height of the P wave that leads a beat, and how long before it that peaks.
    pub fn p_before(&self, beat: &Beat) -> Option<(f64, f64)> {
        self.p_waves()
            .iter()
            .rfind(|p| (0.0..0.25).contains(&(beat.time - p.time)))
            .map(|p| (p.value, beat.time - p.time))
    }

    pub fn median_rr(&self) -> f64 {
        let mut rr = self.rr.clone();
        rr.sort_by(f64::total_cmp);
        rr[rr.len() / 2]
    }

    /// The beats of this kind, each with the interval before it and after it.
    pub fn each(&self, symbol: &str) -> Vec<(&Beat, f64, f64)> {
        let inner = self.beats[1..].iter().zip(self.rr.windows(2));
        inner
            .filter(|(beat, _)| beat.symbol == symbol)
            .map(|(beat, rr)| (beat, rr[0], rr[1]))
            .collect()
    }

    /// The intervals within each run that the rhythm events mark as this other rhythm.
    pub fn runs(&self, of: &str) -> Vec<Vec<f64>> {
        let marks = self.record.times(EventKind::Rhythm);
        let spans = marks.windows(2).filter(|span| {
            self.record.label_near(EventKind::Rhythm, span[0]) == of && span[0] > 0.3
        });
        let onsets = |span: &[f64]| {
            self.beats
                .iter()
                .map(|beat| beat.time)
                .filter(|time| (span[0]..span[1]).contains(time))
                .collect::<Vec<_>>()
        };
        spans.map(|span| differences(&onsets(span))).collect()
    }

    /// The mean length of the complexes.
    pub fn qrs_s(&self) -> f64 {
        let ends = self.record.times(EventKind::QrsOff);
        let width = |beat: &Beat| ends.iter().find(|&&end| end > beat.time).unwrap() - beat.time;
        mean(&self.beats.iter().map(width).collect::<Vec<_>>())
    }

    pub fn follows_a_spike(&self, beat: &Beat) -> bool {
        self.spikes.iter().any(|spike| (0.0..0.02).contains(&(beat.time - spike)))
    }

    pub fn atria_are_regular(&self) -> bool {
        let pp = intervals(&self.p_waves());
        pp.len() > 10 && pp.iter().all(|each| (0.7..1.35).contains(&(each / mean(&pp))))
    }
}

#[track_caller]
pub fn assert_found(rhythm: EcgCondition, seconds: f64, holds: impl Fn(&Strip) -> bool) {
    assert!(holds(&Strip::of(None, rhythm, seconds)), "the textbook's {rhythm}");
    let missed: Vec<u32> =
        (0..PEOPLE).filter(|&number| !holds(&Strip::of(Some(number), rhythm, seconds))).collect();
    assert!(missed.len() as u32 <= PEOPLE / 10, "{rhythm} of subjects {missed:?}");
    let other = if rhythm == Normal { Afib } else { Normal };
    assert!(!holds(&Strip::of(Some(1), other, seconds)), "{rhythm} is found in {other}");
}

pub fn some_and_all<T>(items: Vec<T>, holds: impl Fn(T) -> bool) -> bool {
    !items.is_empty() && items.into_iter().all(holds)
}
