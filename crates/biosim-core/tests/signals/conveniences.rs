//! The calls that spare a firmware's author some bookkeeping.

use biosim_core::{
    AnyModel, Artifacts, BeatKind, Choice, Clip, Condition, Ecg, EcgCondition, Emg, EmgCondition,
    Error, EventKind, FibrillationWaves, Interpolation, Metric, Patient, Pattern, PatternStep,
    Playback, Ppg, PpgCondition, Resampler, Setting, Signal, SignalModel, Switch, Territory,
    TwelveLeadEcg,
};

use crate::support::{every_condition, first_channel, metric, model, record, with};

#[test]
fn every_name_parses_to_what_it_names() {
    fn round_trip<T: std::str::FromStr + ToString + PartialEq + Copy>(all: &[T]) {
        assert!(all.iter().all(|item| item.to_string().parse().ok() == Some(*item)));
        assert!("no such name".parse::<T>().is_err());
    }
    round_trip(Signal::ALL);
    round_trip(Setting::ALL);
    round_trip(Metric::ALL);
    round_trip(EventKind::ALL);
    round_trip(BeatKind::ALL);
    round_trip(EcgCondition::ALL);
    round_trip(Territory::ALL);
    for condition in every_condition() {
        assert_eq!(format!("{}/{condition}", condition.signal()).parse(), Ok(condition));
    }
    let error = Error::from("afib".parse::<Condition>().unwrap_err());
    assert!(error.to_string().contains("ecg/afib"), "{error}");
}

#[test]
fn a_channel_is_found_by_name_through_wrappers() {
    let patient = Artifacts::new(Patient::new(EcgCondition::Normal, 250.0).unwrap());
    let found = ["ii", "ppg", "RESP", "V1"].map(|name| patient.channel_index(name));
    assert_eq!(found, [Some(0), Some(1), Some(3), None]);
    let two: Resampler<_, 2> = Resampler::exact(patient, 500.0, Interpolation::Linear).unwrap();
    assert_eq!(["ppg", "resp"].map(|name| two.channel_index(name)), [Some(1), None]);
}

fn check_elapsed_time(model: &mut dyn SignalModel, slack_us: u64) {
    let (millihertz, mut frames) = (u64::from(model.sample_rate().millihertz()), 0);
    assert_eq!(model.elapsed_us(), Some(0));
    for count in [1, 2, 7, 300, 1, 4000] {
        model.fill(&mut vec![0.0; count * model.channel_count()]);
        model.next_sample();
        model.set(Setting::AmplitudePercent, count as f32 / 10.0).unwrap();
        frames += count as u64 + 1;
        let (elapsed_us, true_us) =
            (model.elapsed_us().unwrap(), frames * 1_000_000_000 / millihertz);
        assert!(elapsed_us.abs_diff(true_us) <= slack_us, "{elapsed_us} is not {true_us}");
    }
    model.reset();
    assert_eq!(model.elapsed_us(), Some(0));
}

#[test]
fn the_elapsed_time_is_that_of_the_frames_taken() {
    let recording = Clip::new(&[0.0, 1.0, 0.0, -1.0], 100.0).unwrap();
    for rate in [33.3, 360.0, 2000.0, 44_100.0] {
        let models = Signal::ALL.iter().map(|signal| model(signal.default_condition(), rate, &[]));
        let twelve = TwelveLeadEcg::new(EcgCondition::Afib, rate).map(AnyModel::TwelveLeadEcg);
        let looped = Playback::looping(recording, rate).map(AnyModel::Playback);
        for model in models.chain(twelve).chain(looped) {
            let mut model = Artifacts::new(model);
            check_elapsed_time(&mut model, 0);
            let resampler = Resampler::<_, 1>::exact(model, 4000.0, Interpolation::Cubic);
            check_elapsed_time(&mut resampler.unwrap(), 1);
        }
    }
}

#[test]
fn a_choice_is_set_and_read_as_its_own_type() {
    let mut typed = model(EcgCondition::Vfib, 250.0, &[]);
    assert_eq!(typed.choice(), Some(FibrillationWaves::Coarse));
    assert_eq!(typed.choice::<Pattern>(), None);
    assert!(matches!(typed.choose(Switch::On), Err(Error::NotApplicable { .. })));
    typed.choose(FibrillationWaves::Fine).unwrap();
    let mut numbered = model(EcgCondition::Vfib, 250.0, &[(Setting::FibrillationWaves, 1.0)]);
    assert_eq!(first_channel(&mut typed, 2.0).values, first_channel(&mut numbered, 2.0).values);
    assert_eq!(Territory::Lateral.as_setting(), (Setting::StTerritory, 2.0));
}

#[test]
fn unsetting_gives_the_signal_that_was_never_set() {
    for condition in every_condition() {
        let new = || Artifacts::new(model(condition, 250.0, &[]));
        let untouched = first_channel(&mut new(), 1.0).values;
        let (fresh, mut wrapped) = (new(), new());
        for (setting, limits) in condition.settings() {
            if wrapped.set(setting, limits.clinical().max()).is_ok() {
                wrapped.unset(setting).unwrap();
            }
            // At the bedside the textbook patient is a subject, whose waves are their own.
            let is_own =
                condition.signal() == Signal::Bedside && wrapped.setting(setting).is_none();
            let usual = if is_own { fresh.setting(setting) } else { limits.default_value() };
            assert_eq!(wrapped.setting(setting), usual, "{condition} {setting}");
        }
        assert_eq!(first_channel(&mut wrapped, 1.0).values, untouched, "{condition}");
    }
}

#[test]
fn an_unset_qt_follows_the_rate_again_while_running() {
    let ecg = model(
        EcgCondition::Normal,
        250.0,
        &[(Setting::HeartRateBpm, 60.0), (Setting::QtMs, 500.0)],
    );
    let mut ecg: Resampler<_, 1> = Resampler::exact(ecg, 500.0, Interpolation::Cubic).unwrap();
    record(&mut ecg, 3.0);
    ecg.unset(Setting::QtMs).unwrap();
    let after = record(&mut ecg, 3.0);
    let last = |kind| *after.times(kind).last().unwrap();
    assert!((last(EventKind::TOff) - last(EventKind::QrsOn) - 0.4).abs() < 1e-3);
}

#[test]
fn unsetting_is_refused_where_it_cannot_be_done() {
    let slow = [(Setting::HeartRateBpm, 40.0), (Setting::QtMs, 850.0)];
    let mut ecg = model(EcgCondition::Normal, 250.0, &slow);
    assert!(matches!(ecg.unset(Setting::HeartRateBpm), Err(Error::DoesNotFit { .. })));
    assert!(matches!(ecg.unset(Setting::TremorHz), Err(Error::NotApplicable { .. })));
    assert_eq!(ecg.setting(Setting::HeartRateBpm), Some(40.0));
}

#[test]
fn the_model_inside_two_wrappers_can_be_steered() {
    let emg = Artifacts::new(Emg::new(EmgCondition::Rest, 1000.0).unwrap());
    let mut chain: Resampler<_, 1> = Resampler::exact(emg, 4000.0, Interpolation::Cubic).unwrap();
    record(&mut chain, 0.5);
    chain.model_mut().model_mut().set_steps(&[PatternStep::new(5.0, 80.0).unwrap()]).unwrap();
    assert!(first_channel(&mut chain, 1.0).values.iter().any(|mv| mv.abs() > 2.0));
    assert_eq!(metric(&chain, Metric::ActiveUnits), 100.0);
}

#[test]
fn artifacts_follow_a_change_made_on_the_model_inside() {
    let new = || {
        let ppg = Artifacts::new(Ppg::new(PpgCondition::Normal, 250.0).unwrap());
        let mut ppg = with(ppg, &[(Setting::MainsPercent, 50.0)]);
        record(&mut ppg, 1.0);
        ppg
    };
    let (mut inside, mut outside) = (new(), new());
    inside.model_mut().set(Setting::DcMv, 3000.0).unwrap();
    outside.set(Setting::DcMv, 3000.0).unwrap();
    assert_eq!(first_channel(&mut inside, 2.0).values, first_channel(&mut outside, 2.0).values);
}

#[test]
fn an_exact_resampler_refuses_channels_that_the_model_lacks() {
    let ecg = Ecg::new(EcgCondition::Normal, 500.0).unwrap();
    let error = Resampler::<_, 2>::exact(ecg, 4000.0, Interpolation::Cubic).unwrap_err();
    let message = "the number of channels to resample is 2, outside its valid range of 1 to 1";
    assert_eq!(error.to_string(), message);
}

#[test]
fn a_buffer_shorter_than_a_frame_gets_nothing() {
    let (mut ecg, mut short) =
        (TwelveLeadEcg::new(EcgCondition::Normal, 500.0).unwrap(), [7.0; 11]);
    ecg.fill(&mut short);
    assert_eq!((short, ecg.elapsed_us()), ([7.0; 11], Some(0)));
}

biosim_core::one_of! {
    enum Player {
        Ecg(biosim_core::Ecg),
        Emg(biosim_core::Emg),
        Ppg(biosim_core::Ppg),
        Bedside(biosim_core::Bedside),
    }
}

#[test]
fn a_model_built_in_place_is_the_one_that_new_makes() {
    use biosim_core::{FromCondition, Signal};
    let mut place = None;
    for condition in every_condition() {
        let built = Player::build_in(&mut place, condition, 500.0);
        let is_played =
            [Signal::Ecg, Signal::Emg, Signal::Ppg, Signal::Bedside].contains(&condition.signal());
        assert_eq!(built.is_ok(), is_played);
        if let Ok(built) = built {
            let (own, new) = (record(built, 3.0), record(&mut model(condition, 500.0, &[]), 3.0));
            assert!(own.channels[0].values == new.channels[0].values && own.events == new.events);
        }
    }
    let last = place.as_ref().unwrap().elapsed_us();
    let error = Player::build_in(&mut place, Signal::Emg.default_condition(), 1.0).err().unwrap();
    assert_eq!((error.culprit(), error.reason()), (Some("sample rate"), "outside its valid range"));
    assert_eq!(place.unwrap().elapsed_us(), last);
}
