//! Models to attach, and plain measures of what comes back.

use biosim_core::{
    Ecg, EcgCondition, Ppg, PpgCondition, Setting, SignalModel, Wave, WaveCondition,
};

pub fn ecg(bpm: f32, r_mv: f32) -> Ecg {
    let mut ecg = Ecg::new(EcgCondition::Normal, 1000.0).unwrap();
    ecg.configure(None, &[(Setting::HeartRateBpm, bpm), (Setting::RMv, r_mv)]).unwrap();
    ecg
}

pub fn finger(bpm: f32, spo2_percent: f32) -> Ppg {
    let mut ppg = Ppg::new(PpgCondition::Normal, 200.0).unwrap();
    ppg.configure(None, &[(Setting::HeartRateBpm, bpm), (Setting::Spo2Percent, spo2_percent)])
        .unwrap();
    ppg
}

/// One millivolt from peak to peak.
pub fn sine(hz: f32) -> Wave {
    let mut wave = Wave::new(WaveCondition::Sine, 4000.0).unwrap();
    wave.set(Setting::FrequencyHz, hz).unwrap();
    wave
}

pub fn highest(values: &[f64]) -> f64 {
    values.iter().copied().fold(f64::MIN, f64::max)
}

pub fn lowest(values: &[f64]) -> f64 {
    values.iter().copied().fold(f64::MAX, f64::min)
}

pub fn mean(values: &[f64]) -> f64 {
    values.iter().sum::<f64>() / values.len() as f64
}

pub fn deviation(values: &[f64]) -> f64 {
    let middle = mean(values);
    mean(&values.iter().map(|value| (value - middle).powi(2)).collect::<Vec<_>>()).sqrt()
}

/// From the times at which it climbs from its lower half into its top quarter.
pub fn per_minute(values: &[f64], rate_hz: f64) -> f64 {
    let level = |share: f64| lowest(values) + share * (highest(values) - lowest(values));
    let (low, high, mut is_armed, mut climbs) = (level(0.5), level(0.75), false, Vec::new());
    for (index, &value) in values.iter().enumerate() {
        if is_armed && value > high {
            climbs.push(index);
        }
        is_armed = value < low || is_armed && value <= high;
    }
    60.0 * rate_hz * (climbs.len() - 1) as f64 / (climbs[climbs.len() - 1] - climbs[0]) as f64
}

/// From how fast the light falls, which breathing hardly changes. There are 100 samples a second.
pub fn pulses_per_minute(counts: &[f64]) -> f64 {
    per_minute(&counts.windows(6).map(|own| own[0] - own[5]).collect::<Vec<_>>(), 100.0)
}

/// The red pulse's relative size over the infrared's.
pub fn ratio_of_ratios(red: &[f64], infrared: &[f64]) -> f64 {
    deviation(red) / mean(red) / (deviation(infrared) / mean(infrared))
}

#[track_caller]
pub fn assert_near(value: f64, expected: f64, tolerance: f64) {
    assert!(
        (value - expected).abs() <= tolerance,
        "{value} is not within {tolerance} of {expected}"
    );
}
