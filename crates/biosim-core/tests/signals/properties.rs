use biosim_core::{
    AnyModel, Artifacts, Bounds, Channel, Condition, DacScale, Error, Event, EventKind, EventSink,
    Interpolation, Metric, Resampler, SampleRate, Setting, SignalModel, TwelveLeadEcg,
};
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use crate::support::*;

/// A choice of condition and settings, as positions in the catalogue and in each valid range.
#[derive(Clone, Debug)]
struct Change {
    condition: Option<usize>,
    settings: Vec<(usize, f32)>,
}

impl Change {
    /// Makes each setting on its own, since valid ones can still refuse to go together.
    fn make(&self, model: &mut impl SignalModel) {
        let conditions: Vec<Condition> = model.condition().unwrap().signal().conditions().collect();
        if let Some(index) = self.condition {
            model.set_condition(conditions[index % conditions.len()]).unwrap();
        }
        let settings: Vec<_> = model.condition().unwrap().settings().collect();
        for &(index, position) in &self.settings {
            let (setting, limits) = settings[index % settings.len()];
            let (min, max) = (limits.valid().min(), limits.valid().max());
            let value = (min + position * (max - min)).clamp(min, max);
            match model.set(setting, if setting.is_whole() { value.round() } else { value }) {
                Ok(())
                | Err(
                    Error::DoesNotFit { .. } | Error::NoRPeak { .. } | Error::NoStSegment { .. },
                ) => {}
                // A wrist's rhythm has the last word on the heart's settings.
                Err(Error::NotApplicable { .. } | Error::OutOfRange { .. })
                    if model.setting(Setting::Rhythm) > Some(0.0) => {}
                Err(error) => panic!("{error}"),
            }
        }
    }
}

fn change() -> impl Strategy<Value = Change> {
    // The first settings are the rate and its variation, and the ends of a range break most.
    let setting = (
        prop_oneof![0..2usize, 0..1000usize, 0..1000usize],
        prop_oneof![Just(0.0f32), Just(1.0), 0.0..=1.0f32],
    );
    (proptest::option::weighted(0.4, 0..1000usize), vec(setting, 0..8))
        .prop_map(|(condition, settings)| Change { condition, settings })
}

fn rate() -> impl Strategy<Value = f32> {
    prop_oneof![1 => Just(20.0f32), 6 => 20.0..1200.0f32, 1 => 1200.0..=48_000.0f32]
}

fn any_model() -> impl Strategy<Value = (Condition, bool, f32, u64)> {
    (
        proptest::sample::select(every_condition().collect::<Vec<_>>()),
        any::<bool>(),
        rate(),
        any::<u64>(),
    )
}

fn build(
    (condition, twelve_leads, rate, seed): (Condition, bool, f32, u64),
) -> Artifacts<AnyModel> {
    let bare = match condition {
        Condition::Ecg(rhythm) if twelve_leads => {
            AnyModel::TwelveLeadEcg(TwelveLeadEcg::new(rhythm, rate).unwrap())
        }
        _ if seed % 2 == 1 && condition.signal().has_subjects() => {
            person(seed as u32, condition, rate, &[])
        }
        _ => AnyModel::new(condition, rate).unwrap(),
    };
    seeded(Artifacts::new(bare), seed)
}

/// The bits of the samples, and the sorted events, when blocks have these lengths in turn.
fn play(model: &mut impl SignalModel, frames: usize, blocks: &[usize]) -> (Vec<u32>, Vec<String>) {
    let width = model.channel_count();
    let (mut samples, mut events) = (vec![f32::NAN; frames * width], Vec::new());
    let mut rest = samples.as_mut_slice();
    for block in blocks.iter().cycle() {
        let (now, later) = rest.split_at_mut(rest.len().min(block * width));
        model.fill_with_events(now, &mut |event| events.push(format!("{event:?}")));
        rest = later;
        if rest.is_empty() {
            break;
        }
    }
    events.sort();
    (samples.into_iter().map(f32::to_bits).collect(), events)
}

#[test]
fn noise_in_blocks_has_the_bits_of_noise_in_single_frames() {
    let ecg = Condition::Ecg(biosim_core::EcgCondition::Normal);
    for (condition, twelve_leads) in
        [(ecg, false), (ecg, true), (biosim_core::PpgCondition::Normal.into(), false)]
    {
        let [singly, in_blocks] = [[1, 1], [1000, 77]].map(|blocks| {
            let mut model =
                with(build((condition, twelve_leads, 500.0, 2)), &[(Setting::NoisePercent, 3.0)]);
            let first = play(&mut model, 1500, &blocks);
            model.set(Setting::AmplitudePercent, 140.0).unwrap();
            [first, play(&mut model, 1500, &blocks)]
        });
        assert!(singly == in_blocks, "{condition}");
    }
}

/// The queues of kernels and marks are fixed in size. Debug builds assert that none overflows.
#[test]
fn the_most_crowded_beats_lose_no_event() {
    use Setting::*;
    let crowding = [
        (HrvPercent, 50.0),
        (StMv, 0.3),
        (AtrialRateBpm, 360.0),
        (AtrialRateBpm, 540.0),
        (ConductionRatio, 4.0),
        (EpisodesPerMin, 18.0),
        (EpisodesPerMin, 60.0),
        (TransitTimeMs, 600.0),
    ];
    for condition in biosim_core::Signal::Patient.conditions() {
        for (bpm, long_wave) in [360.0, 300.0, 200.0, 60.0]
            .into_iter()
            .flat_map(|bpm| [PrMs, QrsMs, QtMs, PauseS].map(|wave| (bpm, wave)))
        {
            for (rate, is_a_subject) in [(20.0, false), (100.0, false), (20.0, true)] {
                let mut model = if is_a_subject {
                    person(bpm as u32, condition, rate, &[])
                } else {
                    model(condition, rate, &[])
                };
                for (setting, value) in [(HeartRateBpm, bpm)].into_iter().chain(crowding) {
                    model.set(setting, value).ok();
                }
                if let Err(Error::DoesNotFit { limit, .. }) =
                    model.set(long_wave, long_wave.valid().max())
                {
                    model.set(long_wave, limit).ok();
                }
                let record = record(&mut model, 60.0);
                let counts =
                    [EventKind::QrsOn, EventKind::QrsOff, EventKind::TOff, EventKind::PulseOn]
                        .map(|kind| record.times(kind).len());
                assert!(
                    counts.iter().all(|count| count.abs_diff(counts[0]) <= 5),
                    "{condition} at {bpm}: {counts:?}"
                );
            }
        }
    }
}

#[test]
fn models_are_small() {
    assert!(size_of::<biosim_core::Ecg>() <= 1664, "{}", size_of::<biosim_core::Ecg>());
    assert!(size_of::<biosim_core::Emg>() <= 3072, "{}", size_of::<biosim_core::Emg>());
    assert!(size_of::<biosim_core::Ppg>() <= 560, "{}", size_of::<biosim_core::Ppg>());
}

/// Sample `n` is `n`, modulo a power of two that `f32` holds exactly.
struct Counter(SampleRate, u32);

impl SignalModel for Counter {
    fn sample_rate(&self) -> SampleRate {
        self.0
    }

    fn channel(&self, index: usize) -> Option<Channel> {
        (index == 0).then_some(Channel::new("count", "", Bounds::new(0.0, 1024.0)))
    }

    fn fill_with_events(&mut self, frames: &mut [f32], _: &mut dyn EventSink) {
        for sample in frames {
            (*sample, self.1) = ((self.1 % 1024) as f32, self.1 + 1);
        }
    }

    fn reset(&mut self) {
        self.1 = 0;
    }
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn any_valid_settings_give_finite_samples_and_timely_events(model in any_model(), script in vec((change(), 0.0..3.0f64), 1..6)) {
        let mut model = build(model);
        let (width, millihertz) = (model.channel_count(), u64::from(model.sample_rate().millihertz()));
        let (mut frame, mut done, mut open_complexes) = (vec![0.0; width], 0u64, 0);
        for (change, seconds) in script {
            change.make(&mut model);
            for _ in 0..((seconds * millihertz as f64 / 1e3) as usize).min(8000) {
                let mut events = Vec::new();
                model.fill_with_events(&mut frame, &mut |event: Event| events.push(event));
                prop_assert!(frame.iter().all(|sample| sample.abs() < 1e7), "{frame:?}");
                let now_us = done * 1_000_000_000 / millihertz;
                for event in events {
                    let is_late = done > 0 && event.time_us() < (done - 1) * 1_000_000_000 / millihertz;
                    prop_assert!(!is_late && event.time_us() < now_us + 45_000, "{event:?} at {now_us}");
                    open_complexes += i32::from(event.kind() == EventKind::QrsOn) - i32::from(event.kind() == EventKind::QrsOff);
                    prop_assert!((-2..=3).contains(&open_complexes));
                }
                done += 1;
            }
            prop_assert!(Metric::ALL.iter().filter_map(|&metric| model.metric(metric)).all(f32::is_finite));
        }
    }

    #[test]
    fn block_size_never_changes_a_bit(model in any_model(), script in vec((change(), 1..1500usize), 1..4), blocks in vec(1..200usize, 1..5)) {
        let mut in_blocks = build(model);
        let (mut whole, mut singly) = (in_blocks.clone(), in_blocks.clone());
        for (change, frames) in script {
            [&mut in_blocks, &mut whole, &mut singly].into_iter().for_each(|model| change.make(model));
            let expected = play(&mut whole, frames, &[frames]);
            prop_assert!(play(&mut in_blocks, frames, &blocks) == expected);
            for first in expected.0.into_iter().step_by(whole.channel_count()) {
                prop_assert_eq!(singly.next_sample().to_bits(), first);
            }
        }
    }

    #[test]
    fn a_reset_repeats_the_signal_and_noise_moves_no_event(model in any_model(), change in change()) {
        let mut model = build(model);
        change.make(&mut model);
        let first = play(&mut model, 1500, &[1500]);
        model.reset();
        prop_assert!(play(&mut model, 1500, &[1500]) == first);
        model.reset();
        model.configure(None, &[(Setting::NoisePercent, 7.0), (Setting::MusclePercent, 3.0)]).unwrap();
        // Noise lowers the pulse's share, which is the label of an event.
        let but_for_shares = |mut events: Vec<String>| {
            events.retain(|event| !event.contains("PulseShare"));
            events
        };
        prop_assert!(but_for_shares(play(&mut model, 1500, &[1500]).1) == but_for_shares(first.1));
    }

    #[test]
    fn resampling_never_drifts(from in 20.0..8000.0f32, to in 500.0..=48_000.0f32, cubic in any::<bool>()) {
        let interpolation = if cubic { Interpolation::Cubic } else { Interpolation::Linear };
        let counter = Counter(SampleRate::from_hz(from).unwrap(), 0);
        let input_millihertz = u64::from(counter.0.millihertz());
        let mut resampler: Resampler<_, 1> = Resampler::new(counter, to, interpolation).unwrap();
        let output_millihertz = u64::from(resampler.sample_rate().millihertz());
        for output in 0..20_000 {
            let position = (output * input_millihertz % (1024 * output_millihertz)) as f64 / output_millihertz as f64;
            let sample = f64::from(resampler.next_sample());
            prop_assert!(!(1.0..1022.0).contains(&position) || (sample - position).abs() < 2e-4, "{sample} for {position}");
            prop_assert_eq!(u64::from(resampler.model().1), output * input_millihertz / output_millihertz + 3);
        }
    }

    #[test]
    fn resampled_blocks_and_single_samples_agree(model in any_model(), to in rate(), blocks in vec(1..50usize, 1..4)) {
        let to = to.max(model.2 / 20.0);
        let mut in_blocks: Resampler<_, 1> = Resampler::new(build(model), to, Interpolation::Cubic).unwrap();
        let mut singly = in_blocks.clone();
        for bits in play(&mut in_blocks, 300, &blocks).0 {
            prop_assert_eq!(singly.next_sample().to_bits(), bits);
        }
    }

    #[test]
    fn dac_scaling_is_monotonic_and_rounds_to_nearest(bits in 8..=16u8, min in -2000.0..2000.0f32, width in 0.1..500.0f32, mut positions in vec(-0.5..1.5f32, 200)) {
        let max = min + width;
        let mut dac = DacScale::new(bits, Bounds::new(min, max)).unwrap();
        positions.sort_by(f32::total_cmp);
        let (top, mut last, mut clips) = (f64::from(dac.max_code()), 0, 0..=0);
        for value in positions.into_iter().map(|position| min + position * width) {
            let (code, exact) = (dac.code(value), top * f64::from(value - min) / f64::from(max - min));
            prop_assert!(code >= last && (f64::from(code) - exact.clamp(0.0, top)).abs() < 0.52);
            let beyond = (-exact).max(exact - top);
            (last, clips) = (code, clips.start() + u64::from(beyond > 0.52)..=clips.end() + u64::from(beyond > 0.48));
        }
        prop_assert!(clips.contains(&dac.clipped()));
    }
}
