use biosim_core::Setting::*;
use biosim_core::{
    AnyModel, Artifacts, BeatKind, Condition, Ecg, EcgCondition, EmgCondition, Error, EventKind,
    Metric, PpgCondition, Setting, Signal, SignalModel, TwelveLeadEcg,
};

use crate::support::*;

#[test]
fn no_name_that_users_rely_on_has_gone() {
    for line in include_str!("names.txt").lines().skip(2) {
        let (list, names) = line.split_once(": ").unwrap();
        for name in names.split(' ') {
            let exists = match list {
                "settings" => Setting::from_name(name).is_some(),
                "metrics" => Metric::from_name(name).is_some(),
                "events" => EventKind::from_name(name).is_some(),
                "beats" => BeatKind::from_name(name).is_some(),
                "findings" => biosim_core::Finding::from_name(name).is_some(),
                "stages" => biosim_core::Stage::from_name(name).is_some(),
                "swaps" => biosim_core::Swap::from_name(name).is_some(),
                "groups" => biosim_core::Group::from_name(name).is_some(),
                "phases" => biosim_core::Phase::from_name(name).is_some(),
                "muscles" => biosim_core::ForearmMuscle::from_name(name).is_some(),
                "drugs" => biosim_core::Drug::from_name(name).is_some(),
                "cables" => biosim_core::Cable::from_name(name).is_some(),
                "attributes" => biosim_core::Attribute::from_name(name).is_some(),
                "scenarios" => biosim_core::Scenario::shipped(name).is_some(),
                signal => Signal::from_name(signal).unwrap().condition(name).is_some(),
            };
            assert!(exists, "{list}: {name}");
        }
    }
}

#[test]
fn a_default_that_another_setting_decides_is_not_reported() {
    for (rhythm, set, other) in [
        (EcgCondition::Normal, (QtMs, 300.0), QtcMs),
        (EcgCondition::Normal, (AxisDeg, 0.0), RMv),
        (EcgCondition::AtrialFlutter, (ConductionRatio, 2.0), HeartRateBpm),
    ] {
        let mut model = model(rhythm, 100.0, &[]);
        assert!(model.setting(other).is_some());
        model.configure(None, &[set]).unwrap();
        assert_eq!([set.0, other].map(|setting| model.setting(setting)), [Some(set.1), None]);
    }
}

#[test]
fn names_are_unique_and_limits_are_nested() {
    assert!(
        Setting::ALL.iter().all(|&setting| Setting::from_name(setting.name()) == Some(setting))
    );
    for condition in every_condition() {
        assert_eq!(condition.signal().condition(condition.name()), Some(condition));
        for (setting, limits) in condition.settings() {
            let (valid, clinical) = (limits.valid(), limits.clinical());
            assert!(
                valid.contains(clinical.min()) && valid.contains(clinical.max()),
                "{condition} {setting}"
            );
            assert!(
                limits.default_value().is_none_or(|default| clinical.contains(default)),
                "{condition} {setting}"
            );
        }
    }
}

#[test]
fn sliders_have_their_clinical_ranges() {
    use EcgCondition::*;
    let check = |condition: Condition, setting: Setting, expected: [f32; 3]| {
        let limits = condition.limits(setting).unwrap();
        assert_eq!(
            [limits.default_value().unwrap(), limits.clinical().min(), limits.clinical().max()],
            expected,
            "{condition}"
        );
    };
    check(Bradycardia.into(), HeartRateBpm, [50.0, 30.0, 59.0]);
    check(Vfib.into(), HeartRateBpm, [300.0, 240.0, 600.0]);
    check(Afib.into(), HrvPercent, [25.0, 15.0, 40.0]);
    check(Tachycardia.into(), HrvPercent, [0.0, 0.0, 8.0]);
    check(Normal.into(), AmplitudePercent, [100.0, 50.0, 200.0]);
    check(Normal.into(), NoisePercent, [0.0, 0.0, 10.0]);
    check(EmgCondition::Fatigue.into(), ExcitationPercent, [50.0, 30.0, 80.0]);
    check(PpgCondition::Normal.into(), PerfusionIndexPercent, [4.0, 2.0, 6.1]);
}

#[test]
fn every_setting_has_an_effect() {
    // Some of the bedside's show only when the pulse returns, which its own tests wait for.
    for condition in every_condition().filter(|own| own.signal() != Signal::Bedside) {
        let bare = match condition {
            Condition::Ecg(rhythm) => {
                AnyModel::TwelveLeadEcg(TwelveLeadEcg::new(rhythm, 100.0).unwrap())
            }
            _ => model(condition, 100.0, &[]),
        };
        // Some settings shape what another one turns on.
        let enablers = [
            (HrvPercent, 3.0),
            (MainsPercent, 1.0),
            (ApnoeaS, 2.0),
            (BreathsBetweenApnoeas, 2.0),
            (ExcitationPercent, 5.0),
            (OvershootMv, 0.5),
        ];
        let mut base = Artifacts::new(bare);
        for (setting, value) in
            enablers.into_iter().filter(|&(setting, _)| condition.limits(setting).is_some())
        {
            base.set(setting, value).unwrap();
        }
        for (setting, limits) in condition.settings() {
            let slow_with_a_shift = [(HeartRateBpm, 80.0), (StMv, 0.05)];
            let base = with(
                base.clone(),
                if matches!(setting, StMv | StTerritory) { &slow_with_a_shift } else { &[] },
            );
            let before = record(&mut base.clone(), 30.0);
            let has_nothing_to_scale =
                matches!((condition.name(), setting), ("asystole", AmplitudePercent))
                    && condition.signal() == Signal::Ecg;
            let has_no_pulse =
                setting == Spo2Percent && condition.limits(PerfusionIndexPercent).is_none();
            let changes =
                [limits.clinical().min(), limits.clinical().max()].into_iter().any(|value| {
                    let mut model = base.clone();
                    model.set(setting, value).is_ok() && {
                        let after = record(&mut model, 30.0);
                        after.channels != before.channels || after.events != before.events
                    }
                });
            assert!(
                changes || has_nothing_to_scale || has_no_pulse,
                "{setting} does nothing to {condition:?}"
            );
        }
    }
}

#[test]
fn each_condition_fits_and_fills_its_fitted_range() {
    for condition in every_condition() {
        let mut model = model(condition, 1000.0, &[]);
        for (index, trace) in record(&mut model, 60.0).channels.iter().enumerate() {
            let range = model.channel(index).unwrap().fitted_range();
            let (min, max) = (f64::from(range.min()), f64::from(range.max()));
            assert!(
                min <= trace.min() && trace.max() <= max,
                "{condition:?} {index}: {} to {}",
                trace.min(),
                trace.max()
            );
            let share = (trace.max() - trace.min()) / (max - min);
            assert!(
                // The bedside's range is the same in every rhythm.
                index > 0
                    || share > 0.4
                    || condition.signal() == Signal::Bedside && max == 2.5
                    // An armband's channels share one range, whichever is the strongest.
                    || condition.signal() == Signal::Armband
                    || condition.name() == "asystole",
                "{condition:?}: {share}"
            );
        }
    }
    for &rhythm in EcgCondition::ALL {
        let mut model = TwelveLeadEcg::new(rhythm, 1000.0).unwrap();
        for (index, trace) in record(&mut model, 20.0).channels.iter().enumerate() {
            let range = model.channel(index).unwrap().fitted_range();
            assert!(
                range.contains(trace.min() as f32) && range.contains(trace.max() as f32),
                "{rhythm} lead {index}"
            );
        }
    }
}

#[test]
fn a_refusal_names_the_cause_and_leaves_the_signal_untouched() {
    let cases: [(&[(Setting, f32)], &str); 12] = [
        (
            &[(HeartRateBpm, 15.0), (QtcMs, 500.0)],
            "qtc of 500 ms does not fit with this rate and the other settings: it can be at most 450 ms",
        ),
        (&[(HeartRateBpm, 500.0)], "hr is 500, outside its valid range of 10 to 360 bpm"),
        (
            &[(MainsPercent, 5.0), (NoisePercent, f32::NAN)],
            "noise is NaN, outside its valid range of 0 to 100 %",
        ),
        (
            &[(HeartRateBpm, 90.0), (WanderPercent, -1.0)],
            "wander is -1, outside its valid range of 0 to 500 %",
        ),
        (
            &[(HeartRateBpm, 300.0), (StMv, 0.1)],
            "st cannot be set: at this rate and QT, the T wave covers the point where it is read",
        ),
        (&[(ExcitationPercent, 5.0)], "excitation is not a setting of ecg"),
        (&[(PauseS, 5.0)], "pause does not apply to the ecg condition pvc"),
        (&[(StTerritory, 0.5)], "territory is 0.5, but must be a whole number"),
        (
            &[(QtMs, 400.0), (QtcMs, 400.0)],
            "qt and qtc decide the same thing; set only one of them",
        ),
        (
            &[(HeartRateBpm, 150.0), (QtMs, 500.0)],
            "qt of 500 ms does not fit with this rate and the other settings: it can be at most 380 ms",
        ),
        (
            &[(QrsMs, 200.0), (QtMs, 210.0)],
            "qt of 210 ms does not fit with this rate and the other settings: it can be at least 230 ms",
        ),
        (
            &[(EpisodesPerMin, 50.0)],
            "episodes of 50 /min does not fit with this rate and the other settings: it can be at most 37.5 /min",
        ),
    ];
    let mut refused = Artifacts::new(model(EcgCondition::Pvc, 250.0, &[(HrvPercent, 5.0)]));
    let mut twin = refused.clone();
    for (settings, message) in cases {
        assert_eq!(refused.configure(None, settings).unwrap_err().to_string(), message);
        assert_eq!(record(&mut refused, 1.3).channels, record(&mut twin, 1.3).channels);
    }
    assert!(matches!(
        refused.set_condition(EmgCondition::Low.into()),
        Err(Error::WrongSignal { .. })
    ));
    for rate in [19.9, 48_001.0, f32::NAN, -1.0] {
        assert!(
            Ecg::new(EcgCondition::Normal, rate)
                .unwrap_err()
                .to_string()
                .ends_with("20 to 48000 Hz")
        );
    }
}

#[test]
fn a_condition_resets_its_own_settings_and_keeps_the_instruments() {
    let mut model = model(
        EcgCondition::Normal,
        250.0,
        &[(HeartRateBpm, 90.0), (NoisePercent, 2.0), (QtMs, 300.0)],
    );
    model.set(QtcMs, 420.0).unwrap();
    assert_eq!(model.setting(QtMs), None);
    model.set_condition(EcgCondition::Afib.into()).unwrap();
    assert_eq!(
        [HeartRateBpm, NoisePercent, QtcMs, PrMs].map(|setting| model.setting(setting)),
        [Some(100.0), Some(2.0), Some(400.0), None]
    );
}

/// The instrument refuses what is outside a clinical range, so one that was released may only grow.
#[test]
fn heights_whose_defaults_were_corrected_keep_their_released_ranges() {
    use EcgCondition::*;
    for (rhythm, setting, ends) in [
        (Lbbb, RMv, [0.5, 1.5]),
        (Lbbb, TMv, [-0.56, -0.14]),
        (Rbbb, SMv, [-0.15, -0.05]),
        (Wpw, TMv, [0.09, 0.36]),
        (StElevation, SMv, [-0.3, -0.1]),
    ] {
        let range = Condition::from(rhythm).limits(setting).unwrap().clinical();
        assert!(ends.iter().all(|&end| range.contains(end)), "{setting} of {rhythm}");
    }
}

#[test]
fn a_signals_row_describes_its_model() {
    for &signal in Signal::ALL {
        let mut model = model(signal.default_condition(), signal.default_rate_hz(), &[]);
        record(&mut model, 12.0);
        let channels = (0..).map_while(|index| model.channel(index)).map(|channel| channel.name());
        assert!(channels.eq(signal.tracings().iter().map(|tracing| tracing.name)), "{signal}");
        for &metric in signal.headline_metrics() {
            assert!(model.metric(metric).is_some(), "{signal} has no {metric}");
        }
        let twelve = biosim_core::Model::new(
            signal.default_condition(),
            None,
            biosim_core::Leads::Twelve,
            500.0,
        );
        assert_eq!(twelve.is_ok(), signal.has_heart());
        assert!(twelve.is_err() || twelve.unwrap().channel_count() <= biosim_core::MAX_CHANNELS);
    }
}

#[test]
fn a_rhythm_has_the_snomed_code_of_each_rhythm_that_it_holds() {
    use biosim_core::EcgCondition::*;
    let (sinus, afib, pvcs) = (426_783_006, 164_889_003, 427_172_004);
    for (rhythm, code) in
        [(ParoxysmalAfib, afib), (SickSinus, afib), (FusionBeats, pvcs), (InterpolatedPvc, sinus)]
    {
        assert!(rhythm.snomed_codes().contains(&code), "{rhythm}");
    }
}

#[test]
fn the_sinus_stretches_of_a_paroxysmal_rhythm_are_labelled_normal() {
    use biosim_core::EcgCondition::*;
    for (rhythm, spell) in [(ParoxysmalAfib, "afib"), (ParoxysmalSvt, "svt"), (VtRuns, "vt")] {
        let events = record(&mut model(rhythm, 50.0, &[]), 300.0).events;
        let rhythms = events.iter().filter(|event| event.kind() == EventKind::Rhythm);
        let labels: Vec<String> = rhythms.map(|event| event.label().to_string()).collect();
        assert!(
            labels.len() > 2
                && labels.iter().eq(["normal", spell].iter().cycle().take(labels.len())),
            "{labels:?}"
        );
    }
}
