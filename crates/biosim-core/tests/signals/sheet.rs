//! Reads one beat of twelve leads as a clinician would. The events only say where to look.

use biosim_core::{EventKind, SignalModel};

use crate::measure::*;
use crate::support::*;

pub const LEADS: [&str; 12] =
    ["I", "II", "III", "aVR", "aVL", "aVF", "V1", "V2", "V3", "V4", "V5", "V6"];

pub struct Sheet {
    pub record: Record,
    pub qrs_on: f64,
    pub qrs_off: f64,
    pub t_off: f64,
}

impl Sheet {
    pub fn new(model: &mut impl SignalModel) -> Self {
        let record = record(model, 3.2);
        let after =
            |kind, time: f64| record.times(kind).into_iter().find(|&each| each > time).unwrap();
        let qrs_on = after(EventKind::QrsOn, 0.4);
        let qrs_off = after(EventKind::QrsOff, qrs_on);
        Self { qrs_on, qrs_off, t_off: after(EventKind::TOff, qrs_off), record }
    }

    pub fn lead(&self, name: &str) -> &Trace {
        &self.record.channels[LEADS.iter().position(|&each| each == name).unwrap()]
    }

    /// From the level just before the QRS.
    pub fn levelled(&self, name: &str) -> Trace {
        let level = self.lead(name).at(self.qrs_on - 0.006);
        self.lead(name).map(|mv| mv - level)
    }

    pub fn qrs(&self, name: &str) -> Trace {
        self.levelled(name).between(self.qrs_on, self.qrs_off)
    }

    /// For how long, from its onset, the eight leads are on the move.
    pub fn qrs_ms(&self) -> f64 {
        let leads = ["I", "II", "V1", "V2", "V3", "V4", "V5", "V6"];
        let steps = leads.map(|name| {
            differences(&self.lead(name).between(self.qrs_on - 0.015, self.qrs_off + 0.015).values)
        });
        let speeds: Vec<f64> = (0..steps[0].len())
            .map(|at| steps.iter().map(|lead| lead[at].powi(2)).sum::<f64>().sqrt())
            .collect();
        let is_fast = |speed: &f64| *speed > 0.035 * speeds.iter().copied().fold(0.0, f64::max);
        let samples = speeds.iter().rposition(is_fast).unwrap()
            - speeds.iter().position(is_fast).unwrap()
            + 1;
        1e3 * samples as f64 / self.lead("I").rate
    }

    /// The deflections of a QRS in order: `r` or `R` upward and `s` or `S` downward, by size.
    pub fn pattern(&self, name: &str) -> String {
        let qrs = self.qrs(name);
        let letter = |run: &[f64]| {
            let size = run.iter().fold(0.0, |size: f64, v| size.max(v.abs()));
            let letter = if run[0] > 0.0 { 'r' } else { 's' };
            (size > 0.04).then(|| if size > 0.5 { letter.to_ascii_uppercase() } else { letter })
        };
        qrs.values.chunk_by(|a, b| a * b > 0.0).filter_map(letter).collect()
    }

    pub fn r(&self, name: &str) -> f64 {
        self.qrs(name).max()
    }

    /// The depth of the deepest point.
    pub fn s(&self, name: &str) -> f64 {
        -self.qrs(name).min()
    }

    /// How long a dip lasts that comes before any rise, and how deep it is.
    pub fn q(&self, name: &str) -> (f64, f64) {
        let qrs = self.qrs(name);
        let dip: Vec<f64> = qrs.values.iter().copied().take_while(|&mv| mv < 0.025).collect();
        let ms =
            dip.iter().rposition(|&mv| mv < -0.01).map_or(0.0, |last| 1e3 * last as f64 / qrs.rate);
        (ms, -dip.iter().copied().fold(0.0, f64::min))
    }

    /// For how long the QRS has been below the baseline when it ends.
    pub fn last_s_ms(&self, name: &str) -> f64 {
        let qrs = self.qrs(name);
        let after_r = qrs.between(qrs.highest(0.0, qrs.duration() - 0.01).time, qrs.duration());
        1e3 * after_r.values.iter().filter(|&&mv| mv < -0.02).count() as f64 / qrs.rate
    }

    pub fn j(&self, name: &str) -> f64 {
        self.levelled(name).at(self.qrs_off)
    }

    pub fn st(&self, name: &str) -> f64 {
        self.levelled(name).at(self.qrs_off + 0.06)
    }

    pub fn t(&self, name: &str) -> f64 {
        self.levelled(name).largest(self.qrs_off.midpoint(self.t_off), self.t_off).value
    }

    /// How far the ST segment bulges above the line from the J point to the late part of the T wave.
    pub fn convexity(&self, name: &str) -> f64 {
        let (lead, late) = (self.lead(name), self.qrs_off + 0.68 * (self.t_off - self.qrs_off));
        lead.at(self.qrs_off.midpoint(late)) - lead.at(self.qrs_off).midpoint(lead.at(late))
    }

    pub fn p_on(&self) -> f64 {
        self.record.times(EventKind::POn).into_iter().rfind(|&time| time < self.qrs_on).unwrap()
    }

    /// From its onset to the QRS.
    pub fn p(&self, name: &str) -> Trace {
        let level = self.lead(name).at(self.p_on() - 0.015);
        self.lead(name).between(self.p_on() - 0.015, self.qrs_on - 0.006).map(|mv| mv - level)
    }

    pub fn pr_ms(&self) -> f64 {
        1e3 * (self.qrs_on - self.p_on())
    }

    pub fn qt_ms(&self) -> f64 {
        1e3 * (self.t_off - self.qrs_on)
    }

    pub fn axis_deg(&self, size: impl Fn(&Trace) -> f64) -> f64 {
        (2.0 / 3f64.sqrt() * size(&self.qrs("aVF"))).atan2(size(&self.qrs("I"))).to_degrees()
    }
}
