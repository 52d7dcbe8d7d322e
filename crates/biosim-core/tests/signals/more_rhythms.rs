//! Rhythms whose criteria are found alike in the textbook patient and in drawn subjects. A twin with
//! no P waves, taken from a record, leaves the atria's own waves.

use biosim_core::EcgCondition::{self, *};
use biosim_core::Setting::*;
use biosim_core::{EventKind, Metric, Setting, SignalModel, TwelveLeadEcg};

use crate::measure::*;
use crate::support::*;

const PEOPLE: u32 = 20;
const RATE_HZ: f32 = 500.0;

struct Beat {
    time: f64,
    /// Its correlation with the record's first normal beat, in all leads.
    likeness: f64,
    symbol: String,
}

struct Strip {
    record: Record,
    /// Lead II of the P waves alone, all at one size.
    atria: Trace,
    spikes: Vec<f64>,
    beats: Vec<Beat>,
    rr: Vec<f64>,
}

/// How fast all the leads move together, over 20 ms, which a spike of 2 ms adds little to.
fn speed(leads: &[Trace]) -> Trace {
    let median = |lead: &Trace, at: usize| {
        let mut seven: [f64; 7] = std::array::from_fn(|step| lead.values[at + step - 3]);
        seven.sort_by(f64::total_cmp);
        seven[3]
    };
    let length = leads[0].values.len();
    let at = |at: usize| match (8..length - 8).contains(&at) {
        true => [0, 1, 6, 7, 9, 11]
            .iter()
            .map(|&lead| (median(&leads[lead], at + 4) - median(&leads[lead], at - 4)).powi(2))
            .sum::<f64>()
            .sqrt(),
        false => 0.0,
    };
    Trace { rate: leads[0].rate, values: (0..length).map(at).collect() }
}

impl Strip {
    fn of(person: Option<u32>, rhythm: EcgCondition, seconds: f64) -> Self {
        let play = |settings: &[(Setting, f32)]| match person {
            Some(number) => {
                record(&mut twelve_leads_of(number, rhythm, RATE_HZ, settings), seconds)
            }
            None => {
                record(&mut with(TwelveLeadEcg::new(rhythm, RATE_HZ).unwrap(), settings), seconds)
            }
        };
        let record = play(&[]);
        let atria = match biosim_core::Condition::from(rhythm).limits(PMv).is_some() {
            true => play(&[(PMv, 0.15)]).channels[1].minus(&play(&[(PMv, 0.0)]).channels[1]),
            false => record.channels[1].map(|_| 0.0),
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

    fn symbols(&self) -> String {
        self.beats.iter().map(|beat| beat.symbol.as_str()).collect()
    }

    fn p_waves(&self) -> Vec<Peak> {
        let peaks = self.atria.map(f64::abs).peaks(0.05, 0.15);
        peaks
            .into_iter()
            .map(|peak| Peak { value: peak.value.copysign(self.atria.at(peak.time)), ..peak })
            .collect()
    }

    /// The height of the P wave that leads a beat, and how long before it that peaks.
    fn p_before(&self, beat: &Beat) -> Option<(f64, f64)> {
        self.p_waves()
            .iter()
            .rfind(|p| (0.0..0.25).contains(&(beat.time - p.time)))
            .map(|p| (p.value, beat.time - p.time))
    }

    fn median_rr(&self) -> f64 {
        let mut rr = self.rr.clone();
        rr.sort_by(f64::total_cmp);
        rr[rr.len() / 2]
    }

    /// The beats of this kind, each with the interval before it and after it.
    fn each(&self, symbol: &str) -> Vec<(&Beat, f64, f64)> {
        let inner = self.beats[1..].iter().zip(self.rr.windows(2));
        inner
            .filter(|(beat, _)| beat.symbol == symbol)
            .map(|(beat, rr)| (beat, rr[0], rr[1]))
            .collect()
    }

    /// The intervals within each run that the rhythm events mark as this other rhythm.
    fn runs(&self, of: &str) -> Vec<Vec<f64>> {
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

    fn atria_are_regular(&self) -> bool {
        let pp = intervals(&self.p_waves());
        pp.len() > 10 && pp.iter().all(|each| (0.7..1.35).contains(&(each / mean(&pp))))
    }
}

#[track_caller]
fn assert_found(rhythm: EcgCondition, seconds: f64, holds: impl Fn(&Strip) -> bool) {
    assert!(holds(&Strip::of(None, rhythm, seconds)), "the textbook's {rhythm}");
    let missed: Vec<u32> =
        (0..PEOPLE).filter(|&number| !holds(&Strip::of(Some(number), rhythm, seconds))).collect();
    assert!(missed.len() as u32 <= PEOPLE / 10, "{rhythm} of subjects {missed:?}");
    assert!(!holds(&Strip::of(Some(0), Normal, seconds)), "{rhythm} is found in sinus rhythm");
}

fn some_and_all<T>(items: Vec<T>, holds: impl Fn(T) -> bool) -> bool {
    !items.is_empty() && items.into_iter().all(holds)
}

#[test]
fn a_junctional_beat_is_early_and_narrow_with_an_inverted_p_close_before_it() {
    assert_found(Pjc, 25.0, |it| {
        some_and_all(it.each("J"), |(beat, before, _)| {
            before < 0.9 * it.median_rr()
                && beat.likeness > 0.95
                && it.p_before(beat).is_some_and(|(mv, ahead)| mv < 0.0 && ahead < 0.07)
        })
    });
}

#[test]
fn an_interpolated_beat_leaves_the_sinus_beats_where_they_were() {
    assert_found(InterpolatedPvc, 25.0, |it| {
        some_and_all(it.each("V"), |(beat, before, after)| {
            beat.likeness < 0.8 && before + after < 1.25 * it.median_rr()
        })
    });
}

#[test]
fn a_fusion_beat_has_a_short_pr_and_a_shape_between_the_other_two() {
    assert_found(FusionBeats, 25.0, |it| {
        some_and_all(it.each("F"), |(beat, ..)| {
            let ahead = |beat: &Beat| it.p_before(beat).map(|(_, ahead)| ahead);
            ahead(beat).is_some()
                && ahead(beat) < ahead(it.each("N")[0].0)
                && (it.each("V")[0].0.likeness..0.97).contains(&beat.likeness)
        })
    });
}

#[test]
fn atrial_tachycardia_is_fast_and_regular_after_inverted_p_waves() {
    assert_found(AtrialTachycardia, 8.0, |it| {
        mean(&it.rr) < 0.6
            && cv_percent(&it.rr) < 5.0
            && it.beats.iter().all(|beat| it.p_before(beat).is_some_and(|(mv, _)| mv < 0.0))
    });
}

#[test]
fn multifocal_atrial_tachycardia_is_irregular_with_three_or_more_shapes_of_p() {
    assert_found(MultifocalAtrialTachycardia, 15.0, |it| {
        let mut heights: Vec<f64> =
            it.beats.iter().filter_map(|beat| it.p_before(beat)).map(|(mv, _)| mv).collect();
        heights.sort_by(f64::total_cmp);
        let shapes = 1 + differences(&heights).iter().filter(|&&step| step > 0.04).count();
        mean(&it.rr) < 0.62 && cv_percent(&it.rr) > 7.0 && shapes >= 3
    });
}

#[test]
fn paroxysms_start_and_stop_abruptly_and_have_no_p_waves() {
    let lacks_p = |it: &Strip, run: &[f64]| {
        it.beats.iter().filter(|beat| it.p_before(beat).is_none()).count() >= run.len()
    };
    assert_found(ParoxysmalSvt, 40.0, |it| {
        some_and_all(it.runs("svt"), |run| {
            mean(&run) < 0.4 && cv_percent(&run) < 3.0 && lacks_p(it, &run)
        }) && it.beats.iter().all(|beat| beat.likeness > 0.9)
    });
    assert_found(ParoxysmalAfib, 55.0, |it| {
        some_and_all(it.runs("afib"), |run| {
            run.len() > 20 && cv_percent(&run) > 12.0 && lacks_p(it, &run)
        })
    });
}

#[test]
fn a_sick_sinus_is_slow_and_pauses_after_its_fast_spells() {
    assert_found(SickSinus, 50.0, |it| {
        let pauses_after_a_spell = it.rr.windows(2).any(|pair| pair[0] < 0.7 && pair[1] > 2.9);
        pauses_after_a_spell && it.rr.iter().filter(|rr| (1.05..2.0).contains(*rr)).count() > 10
    });
}

#[test]
fn variable_flutter_has_intervals_of_two_three_and_four_waves() {
    assert_found(VariableFlutter, 15.0, |it| {
        let wave = it.rr.iter().copied().fold(f64::MAX, f64::min) / 2.0;
        let has = |waves: f64| it.rr.iter().filter(|&rr| (rr / wave - waves).abs() < 0.02).count();
        let sawtooth_mv = it.record.channels[6].tone(1.0 / wave);
        (0.17..0.24).contains(&wave)
            && [2.0, 3.0, 4.0].map(has).iter().all(|&count| count > 0)
            && has(2.0) + has(3.0) + has(4.0) == it.rr.len()
            && sawtooth_mv > 0.01
    });
}

#[test]
fn every_other_p_wave_is_blocked_in_two_to_one_block() {
    assert_found(AvBlock2To1, 20.0, |it| {
        it.atria_are_regular()
            && (mean(&it.rr) / mean(&intervals(&it.p_waves())) - 2.0).abs() < 0.03
            && it.beats.iter().all(|beat| it.p_before(beat).is_some())
    });
}

#[test]
fn runs_of_vt_are_fast_and_wide_and_end_by_themselves() {
    assert_found(VtRuns, 35.0, |it| {
        some_and_all(it.runs("vt"), |run| run.len() >= 3 && mean(&run) < 0.5)
            && it.each("V").iter().all(|(beat, ..)| beat.likeness < 0.8)
            && it.symbols().contains("VVVN")
    });
}

#[test]
fn polymorphic_vt_changes_its_shape_from_beat_to_beat() {
    assert_found(PolymorphicVt, 10.0, |it| {
        let likenesses: Vec<f64> = it.beats.iter().map(|beat| beat.likeness).collect();
        mean(&it.rr) < 0.38
            && differences(&likenesses).iter().filter(|step| step.abs() > 0.4).count()
                > it.rr.len() / 3
    });
}

#[test]
fn slow_ventricular_rhythms_are_wide_and_have_no_p() {
    let widths = |it: &Strip| {
        it.beats
            .iter()
            .map(|beat| {
                it.record.times(EventKind::QrsOff).into_iter().find(|&end| end > beat.time).unwrap()
                    - beat.time
            })
            .collect::<Vec<_>>()
    };
    assert_found(AcceleratedIdioventricular, 10.0, |it| {
        (0.54..1.2).contains(&mean(&it.rr)) && mean(&widths(it)) > 0.12 && it.p_waves().is_empty()
    });
    assert_found(Agonal, 60.0, |it| {
        mean(&it.rr) > 2.8
            && cv_percent(&it.rr) > 8.0
            && mean(&widths(it)) > 0.195
            && it.record.channels[1].reach() < 1.0
    });
}

#[test]
fn ventricular_standstill_has_only_p_waves() {
    assert_found(VentricularStandstill, 12.0, |it| {
        it.atria_are_regular() && it.record.channels.iter().all(|lead| lead.reach() < 0.3)
    });
}

#[test]
fn a_demand_pacemaker_fires_only_after_its_escape_interval() {
    assert_found(PacedDemand, 25.0, |it| {
        let paced = it.each("/");
        let is_led =
            |beat: &Beat| it.spikes.iter().any(|spike| (0.0..0.02).contains(&(beat.time - spike)));
        let escape = paced.first().map_or(0.0, |(_, before, _)| *before);
        it.each("N").iter().all(|(beat, ..)| !is_led(beat))
            && some_and_all(paced, |(beat, before, _)| {
                is_led(beat) && (before - escape).abs() < 0.002 && before > 1.1 * it.median_rr()
            })
    });
}

#[test]
fn a_pacemaker_that_fails_to_sense_keeps_its_rate_whatever_the_heart_does() {
    assert_found(PacedNonSense, 15.0, |it| {
        let is_in_a_beat =
            |spike: &&f64| it.beats.iter().any(|beat| (0.1..0.3).contains(&(**spike - beat.time)));
        it.spikes.len() > 8
            && cv_percent(&differences(&it.spikes)) < 1.0
            && it.spikes.iter().filter(is_in_a_beat).count() >= 4
            && it.symbols().contains("NN/NN/")
    });
}

#[test]
fn the_atria_beat_on_through_ventricular_beats() {
    for rhythm in [Vt, Torsades, PacedVentricular, Pvc, Couplet, Bigeminy, VtRuns] {
        assert_found(rhythm, 24.0, |it| {
            it.atria_are_regular() && it.symbols().contains(['V', '/'])
        });
    }
}

#[test]
fn metrics_describe_one_usual_beat_at_every_moment() {
    let names = [
        Metric::PrMs,
        Metric::QrsMs,
        Metric::QtMs,
        Metric::QtcMs,
        Metric::PMv,
        Metric::RMv,
        Metric::TMv,
    ];
    let usual = model(Normal, 250.0, &[]);
    for rhythm in [Bigeminy, Trigeminy, Couplet, MultifocalPvc, VtRuns, Pjc] {
        let mut model = model(rhythm, 250.0, &[]);
        for _ in 0..400 {
            record(&mut model, 0.052);
            for name in names {
                assert_near(
                    metric(&model, name),
                    metric(&usual, name),
                    0.01 * metric(&usual, name),
                );
            }
        }
    }
    for rhythm in [Afib, AvBlock2To1, Wenckebach] {
        let mut model = model(rhythm, 250.0, &[(QtcMs, 410.0)]);
        let onsets = record(&mut model, 240.0).times(EventKind::QrsOn);
        assert_near(metric(&model, Metric::QtcMs), 410.0, 0.1);
        assert_near(metric(&model, Metric::QtMs) / mean(&differences(&onsets)).sqrt(), 410.0, 3.0);
    }
    assert!(
        [Vt, Torsades, PolymorphicVt]
            .iter()
            .all(|&rhythm| model(rhythm, 250.0, &[]).metric(Metric::QtcMs).is_none())
    );
}
