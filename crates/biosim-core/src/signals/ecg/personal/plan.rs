//! Works out a person's waves for one rhythm and its settings.

use super::complex::{Complex, highest};
use super::heights::{Heights, Surroundings};
use super::{PersonalP, PersonalShapes};
use crate::model::{Error, Family, Limits, Lookup};
use crate::names::{EcgCondition, Setting};
use crate::numeric::{Bounds, math};
use crate::signals::ecg::complex::Pathway;
use crate::signals::ecg::conditions::{Atria, Row, Ventricles};
use crate::signals::ecg::plan::HeartPlan;
use crate::signals::ecg::textbook;
use crate::signals::ecg::timing::{Natural, Timing, bazett, usual_pr_ms};
use crate::subjects::{Edges, II, Personal, Quirk, Subject};

/// The QTc of a row that says nothing of it.
const USUAL_QTC_MS: f32 = 400.0;
/// A P wave ends at least this long before its QRS begins.
const LEAST_PR_SEGMENT_MS: f32 = 6.0;

impl Personal for EcgCondition {
    fn limits_for(self, subject: &Subject, setting: Setting, usual: Limits) -> Limits {
        let (row, default) = (self.row(), usual.default_value().unwrap_or(0.0));
        let around = |middle: f32, quirk: Quirk, spread: f32| {
            Some(usual.valid().nearest(middle * subject.factor(quirk, spread)))
        };
        usual.with_default(match setting {
            // The middle of real fibrillation is slower than the textbook's.
            Setting::HeartRateBpm if row.ventricles == Ventricles::Fibrillating => {
                around(240.0, Quirk::FibrillationRate, 0.22)
            }
            Setting::AtrialRateBpm if row.atria == Atria::Fibrillating => {
                around(default, Quirk::AtrialRate, 0.11)
            }
            Setting::AtrialRateBpm => {
                Some(usual.clinical().nearest(1.1 * subject.heart_rate_bpm()))
            }
            Setting::HrvPercent if default > 0.0 => {
                Some(usual.clinical().nearest(default * subject.factor(Quirk::Restlessness, 0.18)))
            }
            Setting::HrvPercent if self == Self::Normal => Some(subject.hrv_percent()),
            Setting::HrvPercent => {
                // Only the sinus node follows the breath closely, and less so when it is fast.
                let share = if row.atria == Atria::Sinus {
                    math::min(75.0 / row.rate_bpm.default.unwrap_or(75.0), 1.0)
                } else {
                    0.5
                };
                Some(usual.clinical().nearest(share * share * subject.hrv_percent()))
            }
            Setting::StMv if default != 0.0 => Some(default),
            Setting::PrMs
            | Setting::QrsMs
            | Setting::QtcMs
            | Setting::PMv
            | Setting::QMv
            | Setting::RMv
            | Setting::SMv
            | Setting::TMv
            | Setting::StMv => None,
            _ => return subject.resting_limits(setting, usual, self == Self::Normal),
        })
    }
}

/// The settings that were chosen, over the textbook's defaults.
struct OverTheTextbook<'a>(EcgCondition, &'a dyn Lookup);

impl Lookup for OverTheTextbook<'_> {
    fn chosen(&self, setting: Setting) -> Option<f32> {
        self.1.chosen(setting)
    }

    fn get(&self, setting: Setting) -> Option<f32> {
        self.chosen(setting).or_else(|| self.0.limits(setting)?.default_value())
    }
}

/// The person's intervals, kept to what the rhythm's name promises.
fn natural_intervals(row: &Row, complex: &Complex, rate_bpm: f32, pr_scale: f32) -> Natural {
    let qtc_ms = complex.qt_ms() / bazett(60e3 / rate_bpm);
    let near_the_rows = |ms: f32| row.qtc_ms * math::clamp(ms / row.qtc_ms, 0.92, 1.1);
    let (qrs_ms, qtc_ms) = match row.complex.pathway {
        Pathway::Usual if row.qtc_ms == USUAL_QTC_MS => (Bounds::new(40.0, 240.0), qtc_ms),
        Pathway::Usual => {
            (Bounds::new(40.0, 240.0), near_the_rows(qtc_ms * row.qtc_ms / USUAL_QTC_MS))
        }
        Pathway::Accessory => (Bounds::new(122.0, 160.0), qtc_ms),
        Pathway::Muscle => (Bounds::new(135.0, 190.0), near_the_rows(qtc_ms * row.qtc_ms / 480.0)),
        Pathway::LeftBundleBlock | Pathway::RightBundleBlock | Pathway::Pacemaker => {
            (Bounds::new(124.0, 200.0), qtc_ms)
        }
    };
    Natural { qrs_ms: qrs_ms.nearest(complex.qrs.length_ms()), qtc_ms, pr_scale }
}

impl PersonalP {
    /// Moves and squeezes it so that it lasts from `on_ms` for at most `room_ms`.
    fn place(&mut self, on_ms: f32, room_ms: f32) {
        let (old, squeeze) = (self.edges, math::min(room_ms / self.edges.length_ms(), 1.0));
        self.wave.knots_ms = self.wave.knots_ms.map(|ms| on_ms + (ms - old.on_ms) * squeeze);
        self.edges = Edges { on_ms, off_ms: on_ms + old.length_ms() * squeeze };
    }
}

impl HeartPlan<PersonalShapes> {
    pub(crate) fn personal(
        condition: EcgCondition,
        subject: &Subject,
        values: &dyn Lookup,
    ) -> Result<Self, Error> {
        let row = condition.row();
        let wave = subject.beat().atria();
        let mut p = PersonalP { edges: wave.p_edges(), wave, peak_ms: 0.0 };
        let (mut usual, rate_bpm) = Complex::natural(subject, row.complex.pathway);
        let own_onset_ms = if row.complex.pathway == Pathway::Usual {
            usual.qrs.on_ms
        } else {
            subject.beat().landmarks().qrs_start_ms
        };
        let pr_scale =
            (own_onset_ms - p.edges.on_ms) / usual_pr_ms(60e3 / subject.beat().rate_bpm());
        let natural = natural_intervals(row, &usual, rate_bpm, pr_scale);
        let timing = timing_for(condition, values, natural)?;

        let [pr_ms, qrs_ms, st_t_ms] =
            [timing.pr_us, timing.qrs_us, timing.st_t_us].map(|us| us as f32 / 1e3);
        let (rr_ms, is_conducted) = (timing.rate.mean_us as f32 / 1e3, timing.pr_us > 0);
        p.place(-pr_ms, if is_conducted { pr_ms - LEAST_PR_SEGMENT_MS } else { f32::MAX });
        let mut heights = Heights::new(values, row.complex.main_wave() == Setting::QMv);
        let is_still = heights.any_is_set();
        if row.ventricles == Ventricles::Twisting {
            // So that lead II shows the twist.
            heights.axis_deg = Some(60.0);
        }
        usual.retime(qrs_ms, st_t_ms);
        heights.rough_in(&mut usual);
        usual.keep_intervals();
        heights.match_p(&mut p.wave, p.edges, &usual, rr_ms, is_conducted);
        if heights.shapes_the_complex() {
            let around = Surroundings { atria: is_conducted.then_some(&p.wave), rr_ms };
            heights.finish(&mut usual, &around);
            usual.keep_intervals();
            heights.finish(&mut usual, &around);
        }
        usual.find_peaks(is_conducted.then_some(&p.wave));
        p.peak_ms =
            highest(&|ms| p.wave.lead_at(II, ms).abs(), p.edges.on_ms + 1.0, p.edges.off_ms - 1.0)
                .0;

        let holds = |setting: Setting| values.chosen(setting).is_some();
        let premature = row.has_premature_complexes().then(|| premature_complex(subject, st_t_ms));
        let fibrillation_size = subject.factor(Quirk::FibrillationSize, 0.35);
        let shapes = PersonalShapes {
            range_mv: range_mv(row, &usual, premature.as_ref(), fibrillation_size),
            p: (row.has_p() && values.chosen(Setting::PMv) != Some(0.0)).then_some(p),
            usual,
            premature,
            sway: (!is_still).then(|| subject.sway()),
            restlessness: subject.factor(Quirk::Restlessness, 0.5),
            fibrillation_size,
            fibrillation_wanders: !holds(if row.has_complexes() {
                Setting::AtrialRateBpm
            } else {
                Setting::HeartRateBpm
            }),
        };
        Ok(Self::new(condition, values, timing, shapes))
    }
}

/// Whatever the textbook patient takes, a subject takes too: where their own rate and intervals do
/// not fit with what was set, the textbook's stand in.
fn timing_for(
    condition: EcgCondition,
    values: &dyn Lookup,
    natural: Natural,
) -> Result<Timing, Error> {
    let (row, plain) = (condition.row(), OverTheTextbook(condition, values));
    let with = |values: &dyn Lookup, natural: Natural| {
        let timing = Timing::new(row, values, natural)?;
        textbook::check_st_segment(row.complex, values, &timing).map(|()| timing)
    };
    with(values, natural)
        .or_else(|_| with(&plain, natural))
        .or_else(|_| with(&plain, Natural::textbook(&plain)))
}

/// The rhythm's usual range, widened to hold this person's lead II and its sway.
fn range_mv(
    row: &Row,
    usual: &Complex,
    premature: Option<&Complex>,
    fibrillation_size: f32,
) -> Bounds {
    if !row.has_complexes() {
        return row.range_mv.scaled(math::max(fibrillation_size, 1.0));
    }
    let is_two_sided = premature.is_some() || row.ventricles == Ventricles::Twisting;
    let (mut low, mut high) = (row.range_mv.min(), row.range_mv.max());
    for complex in premature.into_iter().chain([usual]) {
        for ms in complex.peaks.deflections_ms.into_iter().chain([complex.peaks.t_ms]).flatten() {
            let mv = 1.3e-3 * complex.wave.lead_at(II, ms);
            let opposite = if is_two_sided { -mv } else { mv };
            (low, high) = (
                math::min(low, math::min(mv, opposite) - 0.2),
                math::max(high, math::max(mv, opposite) + 0.2),
            );
        }
    }
    Bounds::new(low, high)
}

fn premature_complex(subject: &Subject, st_t_ms: f32) -> Complex {
    let (mut complex, _) = Complex::natural(subject, Pathway::Muscle);
    complex.retime(math::clamp(complex.qrs.length_ms(), 130.0, 190.0), st_t_ms);
    complex.find_peaks(None);
    complex
}
