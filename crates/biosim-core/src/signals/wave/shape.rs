//! One cycle of a test wave.

use heapless::Vec;

use super::WaveCondition;
use crate::model::{Cycle, Error, Mark, Pace, SettingLookup};
use crate::names::{BeatKind, EventKind, Label, Metric, Setting};
use crate::numeric::math;

const T_WIDTH_MS: f32 = 180.0;
const CALIBRATION_MS: f32 = 200.0;
/// A paced complex begins this long after the last pulse does, and is this wide.
const CAPTURE_MS: f32 = 40.0;
const PACED_QRS_MS: f32 = 100.0;

/// A part that a wave does not have is 0 in height and width.
#[derive(Clone, Debug)]
pub(crate) struct Shape {
    condition: WaveCondition,
    pub(super) pace: Pace,
    height_mv: f32,
    width_ms: f32,
    second_pulse_ms: f32,
    overshoot_mv: f32,
    decay_ms: f32,
    r_mv: f32,
    qrs_on_ms: f32,
    qrs_ms: f32,
    t_mv: f32,
    qt_ms: f32,
    pub(super) marks: Vec<Mark, 6, u8>,
}

fn require(setting: Setting, value: f32, [least, most]: [f32; 2]) -> Result<(), Error> {
    let limit = math::clamp(value, least, most);
    if limit == value { Ok(()) } else { Err(Error::DoesNotFit { setting, value, limit }) }
}

impl Shape {
    pub(super) fn new(condition: WaveCondition, values: &dyn SettingLookup) -> Result<Self, Error> {
        let (is_step, is_pacer) =
            (condition == WaveCondition::Calibration, condition == WaveCondition::Pacer);
        let (rate_setting, pace) =
            match (values.get(Setting::HeartRateBpm), values.get(Setting::FrequencyHz)) {
                (Some(bpm), _) => (Setting::HeartRateBpm, Pace::per_minute(bpm)),
                (None, hz) => (Setting::FrequencyHz, Pace::hz(hz.unwrap_or(1.0))),
            };
        let (height_mv, r_mv) = (values.number(Setting::HeightMv), values.number(Setting::RMv));
        let second_pulse_ms = values.number(Setting::SecondPulseMs);
        let has_capture = is_pacer && r_mv != 0.0;
        let mut shape = Self {
            condition,
            pace,
            height_mv: if is_step { 1.0 } else { height_mv },
            width_ms: if is_step { CALIBRATION_MS } else { values.number(Setting::WidthMs) },
            second_pulse_ms,
            overshoot_mv: values.number(Setting::OvershootMv).copysign(-height_mv),
            decay_ms: values.number(Setting::OvershootDecayMs),
            r_mv,
            qrs_on_ms: if has_capture { second_pulse_ms + CAPTURE_MS } else { 0.0 },
            qrs_ms: if has_capture { PACED_QRS_MS } else { values.number(Setting::QrsMs) },
            t_mv: values.number(Setting::TMv),
            qt_ms: values.number(Setting::QtMs),
            marks: Vec::new(),
        };
        if shape.qt_ms > 0.0 {
            require(Setting::QtMs, shape.qt_ms, [shape.qrs_ms + T_WIDTH_MS, f32::MAX])?;
        }
        if second_pulse_ms > 0.0 {
            require(Setting::SecondPulseMs, second_pulse_ms, [2.0 * shape.width_ms, f32::MAX])?;
        }
        // A twentieth of the cycle is left at rest, so that one pulse never joins the next.
        let fastest =
            math::either(rate_setting == Setting::HeartRateBpm, 57_000.0, 950.0) / shape.busy_ms();
        require(rate_setting, values.number(rate_setting), [0.0, fastest])?;
        shape.list_marks();
        Ok(shape)
    }

    fn list_marks(&mut self) {
        let (is_pacer, has_qrs, has_t) =
            (self.condition == WaveCondition::Pacer, self.qrs_ms > 0.0, self.qt_ms > 0.0);
        let beat = Label::Beat(if is_pacer { BeatKind::Paced } else { BeatKind::Normal });
        let last_pulse = if has_qrs { Label::Ventricular } else { Label::NonCapture };
        let marks = [
            (self.second_pulse_ms > 0.0, (0.0, EventKind::Pace, Label::Atrial)),
            (is_pacer, (self.second_pulse_ms, EventKind::Pace, last_pulse)),
            (has_qrs, (self.qrs_on_ms, EventKind::QrsOn, Label::None)),
            (has_qrs, (self.qrs_on_ms + 0.5 * self.qrs_ms, EventKind::RPeak, beat)),
            (has_qrs, (self.qrs_on_ms + self.qrs_ms, EventKind::QrsOff, Label::None)),
            (has_t, (self.qt_ms - 0.5 * T_WIDTH_MS, EventKind::TPeak, Label::None)),
            (has_t, (self.qt_ms, EventKind::TOff, Label::None)),
        ];
        for (_, mark) in marks.into_iter().filter(|&(applies, _)| applies) {
            self.marks.push(mark).ok();
        }
    }

    /// How long after a cycle's start its pulses and complexes are over; 0 if it has none.
    pub(super) fn busy_ms(&self) -> f32 {
        math::max(
            math::max(self.second_pulse_ms + self.width_ms, self.qrs_on_ms + self.qrs_ms),
            self.qt_ms,
        )
    }

    pub(super) const fn has_beats(&self) -> bool {
        self.qrs_ms > 0.0
    }

    pub(super) fn at(&self, cycle: &Cycle) -> f32 {
        let half_mv = 0.5 * self.height_mv;
        match self.condition {
            WaveCondition::Sine => half_mv * math::sin(math::phase_of_turns(cycle.phase())),
            WaveCondition::Square if cycle.is_in_first_half() => half_mv,
            WaveCondition::Square => -half_mv,
            WaveCondition::Triangle => {
                let quarters = 4.0 * cycle.phase();
                half_mv * math::max(1.0 - (quarters - 1.0).abs(), quarters - 4.0)
            }
            _ => {
                self.pulses_at(cycle.elapsed_ms(), cycle.sample_ms())
                    + self.complex_at(cycle.elapsed_ms())
            }
        }
    }

    /// A sample stands for the time up to the next, so that a pulse keeps its area at any rate.
    fn pulses_at(&self, ms: f32, sample_ms: f32) -> f32 {
        let pulse_at = |since_ms: f32| {
            let share = (math::min(since_ms + sample_ms, self.width_ms) - math::max(since_ms, 0.0))
                / sample_ms;
            // An edge that falls on a sample must not leave a rounding error beside it.
            let share = if share < 1e-3 {
                0.0
            } else if share > 0.999 {
                1.0
            } else {
                share
            };
            let is_after = self.overshoot_mv != 0.0 && since_ms >= self.width_ms - 1e-3 * sample_ms;
            let tail =
                if is_after { libm::expf((self.width_ms - since_ms) / self.decay_ms) } else { 0.0 };
            self.height_mv * share + self.overshoot_mv * tail
        };
        let second =
            if self.second_pulse_ms > 0.0 { pulse_at(ms - self.second_pulse_ms) } else { 0.0 };
        pulse_at(ms) + second + pulse_at(ms - self.pace.period_ms())
    }

    fn complex_at(&self, ms: f32) -> f32 {
        let (in_qrs_ms, in_t_ms) = (ms - self.qrs_on_ms, ms - (self.qt_ms - T_WIDTH_MS));
        if in_qrs_ms > 0.0 && in_qrs_ms < self.qrs_ms {
            self.r_mv * (1.0 - (2.0 * in_qrs_ms / self.qrs_ms - 1.0).abs())
        } else if in_t_ms > 0.0 && in_t_ms < T_WIDTH_MS {
            self.t_mv * math::sin(math::phase_of_turns(0.5 * in_t_ms / T_WIDTH_MS))
        } else {
            0.0
        }
    }

    pub(super) fn metric(&self, metric: Metric, gain: f32, sample_ms: f32) -> Option<f32> {
        // A pulse that may fill no sample keeps its area, and not its height.
        let is_too_narrow = self.width_ms > 0.0 && self.width_ms < 2.0 * sample_ms;
        let has_t = self.qt_ms > 0.0;
        Some(match metric {
            Metric::FrequencyHz => self.pace.cycles_per_minute() / 60.0,
            Metric::HeightMv if self.height_mv != 0.0 && !is_too_narrow => gain * self.height_mv,
            Metric::HeartRateBpm if self.has_beats() => self.pace.cycles_per_minute(),
            Metric::RrMs if self.has_beats() => self.pace.period_ms(),
            Metric::QrsMs if self.has_beats() => self.qrs_ms,
            Metric::RMv if self.has_beats() => gain * self.r_mv,
            Metric::QtMs if has_t => self.qt_ms,
            Metric::TMv if has_t => gain * self.t_mv,
            _ => return None,
        })
    }
}
