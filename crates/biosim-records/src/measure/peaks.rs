//! Picks the peaks that stand out, against a level that follows the signal.

use super::series::{Series, median, quantile};

/// Long enough to hold a beat at 20 bpm.
const WINDOW_S: f64 = 3.0;
/// The level is that of the windows this far to either side.
const NEIGHBOURS: usize = 2;

/// The indices of the values that are the highest within `apart_s`, and at least `share` of the
/// height that peaks have around there.
pub(super) fn prominent(series: &Series, apart_s: f64, share: f64) -> Vec<usize> {
    let (values, window, apart) = (&series.values, series.count(WINDOW_S), series.count(apart_s));
    let highest: Vec<f64> = values
        .chunks(window)
        .map(|chunk| chunk.iter().copied().fold(0.0, f32::max).into())
        .collect();
    // In a long pause the level must not sink to the noise.
    let floor = 0.4 * quantile(highest.iter().copied(), 0.85).unwrap_or(0.0);
    let levels: Vec<f64> = (0..highest.len())
        .map(|index| {
            let around = &highest
                [index.saturating_sub(NEIGHBOURS)..highest.len().min(index + NEIGHBOURS + 1)];
            median(around.iter().copied()).unwrap_or(0.0).max(floor)
        })
        .collect();
    let is_peak = |&index: &usize| {
        let value = values[index];
        value > values[index - 1]
            && value >= values[index + 1]
            && f64::from(value) > share * levels[index / window]
            && values[index.saturating_sub(apart)..index].iter().rev().all(|&other| other < value)
            && values[index..].iter().take(apart).all(|&other| other <= value)
    };
    (1..values.len().saturating_sub(1)).filter(is_peak).collect()
}
