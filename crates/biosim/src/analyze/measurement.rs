//! The figures of one channel, as `biosim-records` measures them.

use biosim_records::Rate;
use biosim_records::measure::{
    Doubt, EcgFigures, EmgFigures, Levels, PpgFigures, Rhythm, Spectrum, TypicalBeat,
};

use crate::Kind;

/// With more of a signal than this in doubt, so is its rate.
pub(super) const MOST_DOUBT_PERCENT: f64 = 10.0;

pub(super) enum Figures {
    Ecg(EcgFigures),
    Emg(EmgFigures),
    Ppg(PpgFigures),
    None,
}

/// All that is measured of one channel.
pub(super) struct Measurement {
    pub(super) levels: Levels,
    pub(super) spectrum: Option<Spectrum>,
    pub(super) figures: Figures,
    duration_s: f64,
}

impl Measurement {
    pub(super) fn new(samples: &[f32], rate: Rate, kind: Option<Kind>) -> Option<Self> {
        let figures = match kind {
            Some(Kind::Ecg) => Figures::Ecg(EcgFigures::measure(samples, rate)),
            Some(Kind::Emg) => Figures::Emg(EmgFigures::measure(samples, rate)?),
            Some(Kind::Ppg) => Figures::Ppg(PpgFigures::measure(samples, rate)),
            None => Figures::None,
        };
        Some(Self {
            levels: Levels::measure(samples)?,
            spectrum: Spectrum::measure(samples, rate),
            figures,
            duration_s: samples.len() as f64 / rate.hz(),
        })
    }

    /// For a signal that can have beats: their times, their rhythm and their shape.
    pub(super) fn beats(&self) -> Option<(&[f64], Option<Rhythm>, Option<&TypicalBeat>)> {
        match &self.figures {
            Figures::Ecg(ecg) => Some((&ecg.beats_s, ecg.rhythm, ecg.typical_beat.as_ref())),
            Figures::Ppg(ppg) => Some((&ppg.beats_s, ppg.rhythm, ppg.typical_beat.as_ref())),
            Figures::Emg(_) | Figures::None => None,
        }
    }

    pub(super) fn rhythm(&self) -> Option<Rhythm> {
        self.beats()?.1
    }

    pub(super) fn doubts(&self) -> &[Doubt] {
        match &self.figures {
            Figures::Ecg(ecg) => &ecg.doubts,
            Figures::Ppg(ppg) => &ppg.doubts,
            Figures::Emg(_) | Figures::None => &[],
        }
    }

    pub(super) fn doubtful_percent(&self) -> f64 {
        100.0 * Doubt::share(self.doubts(), self.duration_s)
    }

    pub(super) fn notes(&self) -> Vec<String> {
        let mut notes = Vec::new();
        if self.beats().is_some() && self.rhythm().is_none() {
            notes.push("fewer than two beats were found, so there is no heart rate".into());
        } else if self.is_doubtful() {
            let percent = self.doubtful_percent();
            notes.push(format!(
            "the heart rate is doubtful, because {percent:.0} % of the signal has beats that cannot be trusted"
        ));
        }
        if self.levels.missing > 0 {
            notes.push(format!(
                "{} samples are missing; the figures are of the others",
                self.levels.missing
            ));
        }
        notes
    }

    pub(super) fn is_doubtful(&self) -> bool {
        self.doubtful_percent() > MOST_DOUBT_PERCENT
    }
}
