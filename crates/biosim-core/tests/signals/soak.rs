//! Each model must be as it began after a long run. `BIOSIM_SOAK_DAYS` says how long.
//!
//! At 1 kHz, 32-bit counts of samples and of milliseconds both wrap after 49.7 days. One of
//! microseconds wraps after 72 minutes, which the usual three hours cross.

use biosim_core::Setting::*;
use biosim_core::{
    ArmbandCondition, Artifacts, Condition, EcgCondition, EcgsynCondition, EmgCondition, Event,
    Finding, Findings, Interpolation, PlaybackCondition, PpgCondition, Resampler, RespCondition,
    SignalModel, TwelveLeadEcg, WaveCondition, WristCondition,
};

use crate::measure::{Trace, correlation, deviation};
use crate::support::{Errors, model, person, record, seconds, with};

const HZ: f32 = 1000.0;
const WINDOW_S: u64 = 600;
const WRAPS_S: [u64; 2] = [(1 << 32) / 1_000_000, (1 << 32) / 1000];

#[derive(Clone, Copy, PartialEq)]
enum Kind {
    /// Every cycle is alike, so only the measuring has an error.
    Steady,
    /// Ten minutes of it differ from the next ten by chance.
    Random,
}

struct Figures {
    per_minute: f64,
    rms: f64,
    mean: f64,
    median_hz: f64,
    events_per_minute: f64,
}

/// From a line through the times at which it rises well above its mean, having been below that.
fn cycles_per_minute(wave: &Trace) -> f64 {
    let has_spikes = wave.max() > 3.0 * wave.min().abs() && wave.max() > 4.0 * wave.rms();
    let level = wave.rms() * if has_spikes { 3.0 } else { 1.0 };
    let (mut is_low, mut rises) = (false, Vec::new());
    for (index, &value) in wave.values.iter().enumerate() {
        if is_low && value > level {
            rises.push(index as f64 / wave.rate);
        }
        is_low = value < 0.0 || is_low && value <= level;
    }
    let counts: Vec<f64> = (0..rises.len()).map(|count| count as f64).collect();
    60.0 * correlation(&rises, &counts) * deviation(&counts) / deviation(&rises)
}

fn figures(trace: &Trace, event_count: usize) -> Figures {
    let mean = trace.area() / trace.duration();
    let wave = trace.map(|value| value - mean);
    Figures {
        per_minute: cycles_per_minute(&wave),
        rms: wave.rms(),
        median_hz: wave.spectrum(65.5365).median_hz(),
        mean,
        events_per_minute: 60.0 * event_count as f64 / wave.duration(),
    }
}

fn asked_days() -> Option<f64> {
    std::env::var("BIOSIM_SOAK_DAYS").ok().map(|days| days.parse().unwrap())
}

fn soak(mut model: impl SignalModel, kind: Kind) {
    let last_s = (asked_days().unwrap_or(0.125) * 86_400.0) as u64 - WINDOW_S;
    let across_wraps = WRAPS_S.iter().map(|wrap_s| wrap_s - WINDOW_S / 2);
    let starts_s = across_wraps.filter(|start_s| start_s + WINDOW_S < last_s).chain([last_s]);

    let mut block = vec![0.0; model.sample_rate().hz() as usize * model.channel_count()];
    let first = record(&mut model, WINDOW_S as f64);
    let expected: Vec<_> =
        first.channels.iter().map(|trace| figures(trace, first.events.len())).collect();
    let (mut now_s, mut errors) = (WINDOW_S, Errors::default());
    let [rate_percent, percent] = if kind == Kind::Steady { [0.001, 0.5] } else { [3.0, 3.0] };
    for start_s in starts_s {
        (now_s..start_s).for_each(|_| model.fill(&mut block));
        let window = record(&mut model, WINDOW_S as f64);
        now_s = start_s + WINDOW_S;
        let is_in_time =
            |event: &Event| (start_s as f64 - 2.0..now_s as f64 + 2.0).contains(&seconds(event));
        assert!(
            window.events.iter().all(is_in_time),
            "events have left the samples at {start_s} s"
        );
        for (index, (trace, expected)) in window.channels.iter().zip(&expected).enumerate() {
            let now = figures(trace, window.events.len());
            // An envelope is a level, with no cycles of its own.
            if model.channel(index).unwrap().name() == "envelope" {
                errors.percent("envelope, %", now.mean, expected.mean, percent);
                continue;
            }
            errors.percent("rate, %", now.per_minute, expected.per_minute, rate_percent);
            errors.percent("RMS, %", now.rms, expected.rms, percent);
            errors.percent("median frequency, %", now.median_hz, expected.median_hz, percent);
            errors.percent(
                "events, %",
                1.0 + now.events_per_minute,
                1.0 + expected.events_per_minute,
                percent.max(1.0),
            );
        }
    }
}

#[test]
fn ecg() {
    soak(model(EcgCondition::Normal, HZ, &[(HeartRateBpm, 73.0), (HrvPercent, 0.0)]), Kind::Steady);
}

#[test]
fn twelve_leads() {
    let ecg = TwelveLeadEcg::new(EcgCondition::Normal, HZ).unwrap();
    soak(with(ecg, &[(HrvPercent, 5.0)]), Kind::Random);
}

#[test]
fn fibrillation_with_artifacts_and_resampling() {
    let ecg = Artifacts::new(model(EcgCondition::Afib, 250.0, &[]));
    let ecg = with(ecg, &[(MainsPercent, 5.0), (WanderPercent, 5.0), (NoisePercent, 1.0)]);
    soak(Resampler::<_, 1>::new(ecg, HZ, Interpolation::Cubic).unwrap(), Kind::Random);
}

#[test]
fn equations() {
    soak(model(EcgsynCondition::Normal, HZ, &[(HrvPercent, 5.0)]), Kind::Random);
}

#[test]
fn emg() {
    let sustained = (Pattern, biosim_core::Pattern::Sustained.into());
    soak(model(EmgCondition::Moderate, HZ, &[sustained, (FiringEvents, 1.0)]), Kind::Random);
}

#[test]
fn ppg() {
    soak(model(PpgCondition::Normal, HZ, &[(HrvPercent, 0.0)]), Kind::Steady);
}

/// Two minutes from the start, and two from the end, which is usually just after the microseconds have wrapped.
fn before_and_after_a_wrap(mut model: impl SignalModel) -> impl Iterator<Item = (Trace, Trace)> {
    let before = record(&mut model, 120.0);
    let mut block = vec![0.0; model.sample_rate().hz() as usize * model.channel_count()];
    let end_s = asked_days().map_or(WRAPS_S[0], |days| (days * 86_400.0) as u64);
    (120..end_s).for_each(|_| model.fill(&mut block));
    before.channels.into_iter().zip(record(&mut model, 120.0).channels)
}

#[test]
fn a_runners_arm_swings_on() {
    let runner = model(WristCondition::Run, 100.0, &[(CadencePerMin, 160.0)]);
    // The arm's posture wanders, which moves the swing from one axis to another.
    let axes = before_and_after_a_wrap(runner).skip(1).take(3);
    let (before, after) = axes.fold((0.0, 0.0), |sizes: (f64, f64), (before, after)| {
        (sizes.0.hypot(deviation(&before.values)), sizes.1.hypot(deviation(&after.values)))
    });
    Errors::default().percent("acceleration, %", after, before, 10.0);
}

#[test]
fn a_fist_holds() {
    let mut errors = Errors::default();
    for (before, after) in before_and_after_a_wrap(model(ArmbandCondition::Fist, HZ, &[])) {
        // Each muscle drifts while it holds.
        errors.percent("RMS, %", after.rms(), before.rms(), 20.0);
    }
}

#[test]
fn a_subjects_last_day_has_the_burden_and_the_rate_of_the_first() {
    let day = [(ClockHour, 8.0), (PvcBurdenPercent, 5.0), (AfBurdenPercent, 15.0)];
    let mut ecg = person(7, EcgCondition::Normal, HZ, &day);
    let next_day = |_| {
        let (mut beats, mut premature) = (0.0, 0.0);
        ecg.skip(86_400 * HZ as u64, &mut |event: Event| {
            if event.kind() == biosim_core::EventKind::RPeak {
                beats += 1.0;
                premature += f64::from(event.label().to_string() == "V");
            }
        });
        [beats, 100.0 * premature / beats]
    };
    let days: Vec<_> = (0..asked_days().unwrap_or(0.0).max(2.0) as u32).map(next_day).collect();
    let mut errors = Errors::default();
    for &[beats, burden_percent] in &days {
        errors.percent("beats in a day, %", beats, days[0][0], 15.0);
        errors.percent("burden, % of itself", burden_percent, 5.0, 10.0);
    }
}

#[test]
fn bedside_with_reflexes() {
    let settings =
        [(HrvPercent, 5.0), (Reflexes, 1.0), (CuffIntervalMin, 5.0), (BloodVolumePercent, 90.0)];
    soak(model(Condition::Bedside(EcgCondition::Normal), 250.0, &settings), Kind::Random);
}

#[test]
fn breathing() {
    soak(model(RespCondition::Normal, HZ, &[]), Kind::Steady);
}

#[test]
fn patient() {
    soak(model(Condition::Patient(EcgCondition::Normal), HZ, &[(HrvPercent, 5.0)]), Kind::Random);
}

#[test]
fn bedside() {
    let settings = [(HrvPercent, 5.0), (PacerRateBpm, 76.0), (LineMotionPercent, 20.0)];
    soak(model(Condition::Bedside(EcgCondition::Normal), HZ, &settings), Kind::Random);
}

#[test]
fn wave() {
    soak(model(WaveCondition::Sine, HZ, &[(FrequencyHz, 1.23)]), Kind::Steady);
}

#[test]
fn playback() {
    soak(model(PlaybackCondition::Normal, HZ, &[(HeartRateBpm, 47.0)]), Kind::Steady);
}

#[test]
fn subject_with_a_finding_in_a_clinic() {
    let mut ecg = Artifacts::new(person(3, EcgCondition::Normal, HZ, &[(DriftPercent, 0.0)]));
    ecg.choose(biosim_core::Environment::Clinic).unwrap();
    ecg.set_findings(Findings::NONE.with(Finding::Lvh)).unwrap();
    soak(ecg, Kind::Random);
}

#[test]
fn subject_as_a_patient() {
    // The rate is counted at a fixed level, which small pulses would miss by chance.
    let steady = [
        (DriftPercent, 0.0),
        (BreathingRatePerMin, 14.0),
        (DepthPercent, 100.0),
        (PerfusionCvPercent, 2.0),
    ];
    soak(person(5, Condition::Patient(EcgCondition::Normal), HZ, &steady), Kind::Random);
}

#[test]
fn subjects_muscle() {
    let sustained = (Pattern, biosim_core::Pattern::Sustained.into());
    soak(person(2, EmgCondition::Low, HZ, &[sustained, (FiringEvents, 1.0)]), Kind::Random);
}
