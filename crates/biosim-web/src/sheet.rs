//! Ten seconds of the patient's twelve leads, made a message at a time.

use core::fmt::{self, Write};

use biosim_core::{
    Artifacts, Condition, EcgCondition, Setting, SignalModel, Subject, SubjectTwelveLeadEcg,
};
use biosim_device::{Number, Status};

use crate::messages::comma_separated;

const RATE_HZ: usize = 250;
const FRAMES: usize = 10 * RATE_HZ;
const FRAMES_PER_PART: usize = 20;

#[derive(Debug)]
pub(crate) struct Sheet {
    model: Artifacts<SubjectTwelveLeadEcg>,
    frames_sent: usize,
}

impl Sheet {
    /// `None` unless a heart is playing.
    pub(crate) fn of(status: &Status, seed: u64) -> Option<Self> {
        let own = status.condition()?.rhythm().filter(|_| status.state().has_started())?;
        let paced_bpm = overriding_pacer_bpm(status, own);
        let rhythm = paced_bpm.map_or(own, |_| EcgCondition::PacedVentricular);
        let subject = status.subject().map_or_else(Subject::textbook, Subject::drawn);
        let mut model =
            Artifacts::new(SubjectTwelveLeadEcg::new(&subject, rhythm, RATE_HZ as f32).ok()?);

        let applies = |&(setting, _): &(Setting, f32)| {
            Condition::Ecg(rhythm).limits(setting).is_some()
                && (paced_bpm.is_none() || biosim_core::Signal::Ecg.keeps(setting))
        };
        let rate = paced_bpm.map(|bpm| (Setting::HeartRateBpm, bpm.max(10.0)));
        let settings: heapless::Vec<_, 64> =
            status.moved().iter().copied().filter(applies).chain(rate).collect();
        model.configure(None, &settings).ok()?;
        model.set_findings(status.findings().showing_in(rhythm)).ok()?;
        model.reseed(seed);
        Some(Self { model, frames_sent: 0 })
    }

    /// `None` when all have been sent.
    pub(crate) fn write_next_part(&mut self, out: &mut impl Write) -> Option<fmt::Result> {
        (self.frames_sent < FRAMES).then(|| {
            let mut frames = [[0.0; 12]; FRAMES_PER_PART];
            self.model.fill(frames.as_flattened_mut());
            let first = self.frames_sent;
            self.frames_sent += FRAMES_PER_PART;
            write!(out, r#"{{"type":"twelve-leads","first":{first},"frames":{FRAMES},"rate":{RATE_HZ},"values":["#)?;
            comma_separated(out, 0..12, |out, lead| {
                let samples = frames.iter().filter_map(|frame| frame.get(lead));
                out.write_char('[')?;
                comma_separated(out, samples, |out, &mv: &f32| write!(out, "{:.3}", Number(mv.clamp(-9.999, 9.999))))?;
                out.write_char(']')
            })?;
            out.write_str("]}")
        })
    }
}

/// The rate of an external pacer that captures, and is faster than the heart.
fn overriding_pacer_bpm(status: &Status, rhythm: EcgCondition) -> Option<f32> {
    let bpm = status.setting(Setting::PacerRateBpm).filter(|&bpm| bpm > 0.0)?;
    let captures =
        status.setting(Setting::PacerCurrentMa)? >= status.setting(Setting::CaptureThresholdMa)?;
    let usual = || Condition::Ecg(rhythm).limits(Setting::HeartRateBpm)?.default_value();
    let own_bpm = status.setting(Setting::HeartRateBpm).or_else(usual).unwrap_or(0.0);
    let share_conducted = if rhythm == EcgCondition::AvBlock2To1 { 0.5 } else { 1.0 };
    (captures && rhythm != EcgCondition::Vfib && bpm > share_conducted * own_bpm).then_some(bpm)
}
