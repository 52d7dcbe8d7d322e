//! Finds QRS complexes by their steepness, in the manner of Pan and Tompkins (1985), but with the
//! whole record in view.

use super::peaks::prominent;
use super::rhythm::are_alike;
use super::series::{Series, median, quantile};

/// Twice the longest pacemaker spike, after a recorder has blurred it.
const SPIKE_S: f64 = 0.012;
/// Above this is muscle noise.
const HIGHEST_HZ: f64 = 35.0;
/// Below this are P and T waves, and most of a movement.
const LOWEST_HZ: f64 = 6.0;
const QRS_S: f64 = 0.08;
/// 360 bpm, and a little to spare.
const SHORTEST_RR_S: f64 = 0.14;
/// A P or T wave is this near its QRS.
const SAME_BEAT_S: f64 = 0.42;

/// The time of each complex's main deflection; none if what stands out is only noise.
pub(super) fn find(ecg: &Series) -> Vec<f64> {
    let smooth = ecg.without_spikes(SPIKE_S).without_hum().low_passed(HIGHEST_HZ);
    let mut band = smooth.low_passed(LOWEST_HZ);
    band.values.iter_mut().zip(&smooth.values).for_each(|(slow, value)| *slow = value - *slow);
    let energy = band.slope().moving_rms(QRS_S);
    let peaks = prominent(&energy, SHORTEST_RR_S, 0.22);

    let near = energy.count(SAME_BEAT_S);
    let is_overshadowed = |place: usize| {
        let neighbours = peaks[place.saturating_sub(2)..peaks.len().min(place + 3)].iter();
        let mut close = neighbours.filter(|other| other.abs_diff(peaks[place]) < near);
        close.any(|&other| 0.45 * energy.values[other] > energy.values[peaks[place]])
    };
    // In complete heart block a P wave stands alone, and is steep beside the slow complexes. It is not tall.
    let swings: Vec<f64> =
        peaks.iter().map(|&peak| swing(&smooth, energy.time_s(peak as f64))).collect();
    let usual_swing = quantile(swings.iter().copied(), 0.7).unwrap_or(0.0);
    let usual_energy =
        quantile(peaks.iter().map(|&peak| energy.values[peak].into()), 0.7).unwrap_or(0.0);
    let is_p_wave = |place: usize| {
        swings[place] < 0.25 * usual_swing
            && f64::from(energy.values[peaks[place]]) < 0.4 * usual_energy
    };
    let centres = (0..peaks.len())
        .filter(|&place| !is_overshadowed(place) && !is_p_wave(place))
        .map(|place| energy.time_s(peaks[place] as f64));
    let beats_s = main_deflections(&smooth, centres);
    if are_alike(&smooth, &beats_s, 0.15) { beats_s } else { Vec::new() }
}

fn swing(ecg: &Series, centre_s: f64) -> f64 {
    let [highest, lowest] =
        [1.0, -1.0].map(|sign| ecg.extreme(ecg.between(centre_s - QRS_S, centre_s + QRS_S), sign));
    highest.zip(lowest).map_or(0.0, |((_, highest), (_, lowest))| highest - lowest)
}

/// Most complexes of a record point the same way, so one with two like deflections follows the rest.
fn main_deflections(ecg: &Series, centres: impl Iterator<Item = f64>) -> Vec<f64> {
    let deflections = |centre_s: f64| {
        let level = median(
            ecg.values[ecg.between(centre_s - 0.25, centre_s + 0.25)]
                .iter()
                .map(|&value| value.into()),
        )?;
        let [up, down] = [1.0, -1.0]
            .map(|sign| ecg.extreme(ecg.between(centre_s - 0.075, centre_s + 0.075), sign));
        Some([up?, down?].map(|(time_s, value)| (time_s, (value - level).abs())))
    };
    let beats: Vec<[(f64, f64); 2]> = centres.filter_map(deflections).collect();
    let usual = usize::from(
        2 * beats.iter().filter(|[up, down]| down.1 > 1.2 * up.1).count() > beats.len(),
    );
    let mut times: Vec<f64> = beats
        .iter()
        .map(|ways| {
            if ways[1 - usual].1 > 2.0 * ways[usual].1 { ways[1 - usual].0 } else { ways[usual].0 }
        })
        .collect();
    // A complex that an end of the record cuts has no peak to time.
    times.retain(|&time_s| ecg.at(time_s - 0.02).and(ecg.at(time_s + 0.02)).is_some());
    times.dedup_by(|later, earlier| *later - *earlier < 0.5 * SHORTEST_RR_S);
    times
}
