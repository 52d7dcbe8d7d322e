//! Finds beats and their waves in samples.

use crate::measure::{Peak, Trace};

/// The main deflection of each QRS that is clear of the record's ends.
pub fn qrs_peaks(ecg: &Trace) -> Vec<Peak> {
    let peaks = ecg.map(f64::abs).peaks(0.76, 0.1).into_iter();
    let inside = peaks.filter(|peak| peak.time > 0.7 && peak.time < ecg.duration() - 0.7);
    inside.map(|peak| Peak { value: peak.value.copysign(ecg.at(peak.time)), ..peak }).collect()
}

/// The duration of a QRS that is a single wave.
pub fn width(ecg: &Trace, peak: Peak) -> f64 {
    ecg.edge(peak, 1) - ecg.edge(peak, -1)
}

/// Upright waves of a P wave's height.
pub fn p_peaks(ecg: &Trace) -> Vec<Peak> {
    ecg.peaks(0.12, 0.01).into_iter().filter(|peak| peak.value < 0.165).collect()
}

/// A beat with P, Q, R, S and T waves. Times are in seconds.
#[derive(Debug)]
pub struct Beat {
    pub p: Peak,
    pub q: Peak,
    pub r: Peak,
    pub s: Peak,
    pub t: Peak,
    pub p_on: f64,
    pub p_off: f64,
    pub qrs_on: f64,
    pub qrs_off: f64,
    pub t_off: f64,
}

impl Beat {
    /// `rr` bounds the search for P and T.
    pub fn around(ecg: &Trace, r: Peak, rr: f64) -> Self {
        let (q, s) = (ecg.trough(r, -1), ecg.trough(r, 1));
        let (qrs_on, qrs_off) = (ecg.edge(q, -1), ecg.edge(s, 1));
        let p = ecg.largest(qrs_on - (0.33 * rr).min(0.4), qrs_on - 0.01);
        let t = ecg.largest(qrs_off + 0.03, qrs_on + (0.6 * rr).min(0.6));
        Self {
            p,
            q,
            r,
            s,
            t,
            p_on: ecg.edge(p, -1),
            p_off: ecg.edge(p, 1),
            qrs_on,
            qrs_off,
            t_off: ecg.edge(t, 1),
        }
    }

    pub fn pr_ms(&self) -> f64 {
        1e3 * (self.qrs_on - self.p_on)
    }

    pub fn qrs_ms(&self) -> f64 {
        1e3 * (self.qrs_off - self.qrs_on)
    }

    pub fn qt_ms(&self) -> f64 {
        1e3 * (self.t_off - self.qrs_on)
    }
}

/// One pulse of a PPG.
#[derive(Clone, Copy, Debug)]
pub struct Pulse {
    pub foot: Peak,
    pub peak: Peak,
}

impl Pulse {
    pub fn height(&self) -> f64 {
        self.peak.value - self.foot.value
    }

    pub fn perfusion_percent(&self) -> f64 {
        100.0 * self.height() / self.foot.value
    }
}

/// Finds each pulse by its steep upstroke, then walks down to its foot and up to its peak.
pub fn pulses(ppg: &Trace, least_steepness: f64) -> Vec<Pulse> {
    let x = &ppg.values;
    let slope = Trace { rate: ppg.rate, values: crate::measure::differences(x) };
    let sample = |index: usize| Peak { time: index as f64 / ppg.rate, value: x[index] };
    let upstrokes = slope.peaks(least_steepness * slope.max(), 0.06);
    let inside =
        upstrokes.into_iter().filter(|rise| rise.time > 0.3 && rise.time < ppg.duration() - 0.3);
    let mut pulses: Vec<Pulse> = inside
        .map(|rise| {
            let steepest = (rise.time * ppg.rate).round() as usize;
            let foot = (1..=steepest).rev().find(|&i| x[i - 1] >= x[i]).unwrap();
            let peak = (steepest..).find(|&i| x[i + 1] <= x[i]).unwrap();
            Pulse { foot: sample(foot), peak: sample(peak) }
        })
        .collect();
    // Rounding can give one upstroke two equally steep samples.
    pulses.dedup_by_key(|pulse| pulse.foot.time);
    pulses
}
