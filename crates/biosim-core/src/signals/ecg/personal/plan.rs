//! Works out a person's waves for one rhythm and its settings.

use super::complex::{Complex, highest};
use super::disease::shrink;
use super::heights::{Heights, Surroundings};
use super::{PersonalP, PersonalShapes};
use crate::model::{Error, Family, Findings, Limits, Lookup};
use crate::names::{EcgCondition, Finding, Setting};
use crate::numeric::{Bounds, math};
use crate::signals::ecg::complex::Pathway;
use crate::signals::ecg::conditions::{Atria, Row, Ventricles};
use crate::signals::ecg::findings::Disease;
use crate::signals::ecg::plan::HeartPlan;
use crate::signals::ecg::textbook;
use crate::signals::ecg::timing::{Natural, Timing, bazett, usual_pr_ms};
use crate::subjects::{Edges, II, Personal, Quirk, Subject};

/// The QTc of a row that says nothing of it.
const USUAL_QTC_MS: f32 = 400.0;
/// The PR of an accessory pathway, over the usual one.
const PRE_EXCITED_PR: f32 = 0.625;
/// A P wave ends at least this long before its QRS begins.
const LEAST_PR_SEGMENT_MS: f32 = 6.0;

impl Personal for EcgCondition {
    fn limits_for(self, subject: &Subject, setting: Setting, usual: Limits) -> Limits {
        let (row, default) = (self.row(), usual.default_value().unwrap_or(0.0));
        let around = |middle: f32, quirk: Quirk, spread: f32| {
            Some(usual.valid().nearest(middle * subject.factor(quirk, spread)))
        };
        usual.with_default(match setting {
            Setting::HeartRateBpm | Setting::AtrialRateBpm | Setting::HrvPercent
                if subject.is_textbook() =>
            {
                usual.default_value()
            }
            // The middle of real fibrillation is slower than the textbook's.
            Setting::HeartRateBpm if row.ventricles == Ventricles::Fibrillating => {
                around(240.0, Quirk::FibrillationRate, 0.22)
            }
            Setting::AtrialRateBpm if row.atria == Atria::Fibrillating => {
                around(default, Quirk::AtrialRate, 0.11)
            }
            Setting::HrvPercent if self == Self::PacedNonSense => Some(0.0),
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
                    math::min(75.0 / f32::from(row.rate.usual_bpm), 1.0)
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

/// The intervals of the person's own beat at its rate, or the textbook's.
fn own_intervals(
    subject: &Subject,
    pathway: Pathway,
    complex: &Complex,
    rate_bpm: f32,
    p_on_ms: f32,
) -> Natural {
    if subject.is_textbook() {
        let row = match pathway {
            Pathway::Usual => EcgCondition::Normal,
            Pathway::Accessory => EcgCondition::Wpw,
            Pathway::LeftBundleBlock => EcgCondition::Lbbb,
            Pathway::RightBundleBlock => EcgCondition::Rbbb,
            Pathway::Pacemaker => EcgCondition::PacedVentricular,
            Pathway::Muscle => EcgCondition::Idioventricular,
        };
        let row = math::opaque(row).row();
        return Natural { qrs_ms: row.complex.width_ms, qtc_ms: row.qtc_ms.into(), pr_scale: 1.0 };
    }
    let onset_ms = if pathway == Pathway::Usual {
        complex.qrs.on_ms
    } else {
        subject.beat().landmarks().qrs_start_ms
    };
    Natural {
        qrs_ms: complex.qrs.length_ms(),
        qtc_ms: complex.qt_ms() / bazett(60e3 / rate_bpm),
        pr_scale: (onset_ms - p_on_ms) / usual_pr_ms(60e3 / subject.beat().rate_bpm()),
    }
}

/// The person's intervals, kept to what the names of the rhythm and the findings promise.
fn natural_intervals(row: &Row, disease: &Disease, own: Natural) -> Natural {
    let (qtc_ms, slowing) = (own.qtc_ms, disease.slowing());
    let rows_qtc_ms = f32::from(row.qtc_ms);
    let near_the_rows = |ms: f32| rows_qtc_ms * math::clamp(ms / rows_qtc_ms, 0.92, 1.1);
    let is_a_finding = disease.pathway != row.complex.pathway;
    let (qrs_ms, qtc_ms) = match disease.pathway {
        Pathway::Usual if rows_qtc_ms == USUAL_QTC_MS => (Bounds::new(40.0, 240.0), qtc_ms),
        Pathway::Usual => {
            (Bounds::new(40.0, 240.0), near_the_rows(qtc_ms * rows_qtc_ms / USUAL_QTC_MS))
        }
        Pathway::Muscle if row.complex.width_ms > 200.0 => (Bounds::new(200.0, 240.0), qtc_ms),
        Pathway::Muscle => (Bounds::new(135.0, 190.0), near_the_rows(qtc_ms * rows_qtc_ms / 480.0)),
        wide => {
            let (least_ms, most_ms) =
                math::either(wide == Pathway::Accessory, (130.0, 160.0), (124.0, 200.0));
            let longer =
                if is_a_finding { math::max(rows_qtc_ms / USUAL_QTC_MS, 1.0) } else { 1.0 };
            (Bounds::new(least_ms, most_ms), qtc_ms * longer)
        }
    };
    let qrs_ms = math::min(qrs_ms.nearest(own.qrs_ms) * slowing.qrs, 240.0);
    let pr_scale = match disease.pathway {
        Pathway::Accessory if is_a_finding => PRE_EXCITED_PR * math::clamp(own.pr_scale, 0.8, 1.12),
        _ => own.pr_scale * slowing.pr,
    };
    let qrs_ms =
        if disease.pathway == Pathway::Usual { disease.narrow_qrs_ms(qrs_ms) } else { qrs_ms };
    Natural { qrs_ms, qtc_ms: qtc_ms * slowing.qt, pr_scale }
}

impl PersonalP {
    /// Moves and stretches it so that it lasts from `on_ms` for `length_ms`.
    fn place(&mut self, on_ms: f32, length_ms: f32) {
        let (old, squeeze) = (self.edges, length_ms / self.edges.length_ms());
        self.wave.knots_ms = self.wave.knots_ms.map(|ms| on_ms + (ms - old.on_ms) * squeeze);
        self.edges = Edges { on_ms, off_ms: on_ms + old.length_ms() * squeeze };
    }
}

impl HeartPlan<PersonalShapes> {
    pub(crate) fn personal(
        condition: EcgCondition,
        subject: &Subject,
        findings: Findings,
        values: &dyn Lookup,
    ) -> Result<Self, Error> {
        let row = condition.row();
        let wave = subject.beat().atria();
        let mut p = PersonalP { edges: wave.p_edges(), wave, peak_ms: 0.0 };
        let disease = Disease::new(findings, condition, subject);
        let (mut usual, rate_bpm) = Complex::natural(subject, disease.pathway);
        let own = own_intervals(subject, disease.pathway, &usual, rate_bpm, p.edges.on_ms);
        let natural = natural_intervals(row, &disease, own);
        let timing = timing_for(condition, values, natural)?;

        let [pr_ms, qrs_ms, st_t_ms] =
            [timing.pr_us, timing.qrs_us, timing.st_t_us].map(|us| us as f32 / 1e3);
        let (rr_ms, is_conducted) = (timing.rate.mean_us as f32 / 1e3, timing.pr_us > 0);
        let p_ms = p.edges.length_ms() * disease.slowing().p;
        p.place(
            -pr_ms,
            if is_conducted { math::min(p_ms, pr_ms - LEAST_PR_SEGMENT_MS) } else { p_ms },
        );
        let mut heights = Heights::new(values, row.complex.main_wave() == Setting::QMv);
        let is_still = heights.any_is_set();
        if row.twists() {
            // So that lead II shows the twist.
            heights.axis_deg = Some(60.0);
        }
        usual.retime(qrs_ms, st_t_ms);
        let mut premature = row
            .other_focus()
            .map(|focus| odd_complex(subject, focus.complex().pathway, &disease, st_t_ms));
        usual.suffer(&disease);
        p.suffer(&disease);
        if disease.findings.has(Finding::LowVoltage) {
            let shares = usual.shares_for_low_voltage();
            shrink(&mut p.wave.weights, shares.map(math::sqrt));
            for complex in premature.iter_mut().chain([&mut usual]) {
                shrink(&mut complex.wave.weights, shares);
            }
        }
        if condition == EcgCondition::Agonal {
            shrink(&mut usual.wave.weights, [0.33; 2]);
        }
        heights.rough_in(&mut usual);
        // The speeds that bound a healthy wave would take a raised ST or a U wave for part of it.
        if !disease.reshapes() && !subject.is_textbook() || heights.shapes_the_complex() {
            usual.keep_intervals();
        }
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

        let fibrillation_size = subject.factor(Quirk::FibrillationSize, 0.35);
        let shapes = PersonalShapes {
            range_mv: range_mv(row, &usual, premature.as_ref(), fibrillation_size),
            p: (row.shows_p(values) && p.wave.lead_at(II, p.peak_ms).abs() > 1.0).then_some(p),
            usual,
            premature,
            sway: (!is_still && !subject.is_textbook()).then(|| subject.sway()),
            restlessness: subject.factor(Quirk::Restlessness, 0.5),
            fibrillation_size,
            beat: disease.beat(row),
            alternans: disease.alternans(),
            is_mirrored: disease.findings.has(Finding::Dextrocardia),
            is_textbook: subject.is_textbook(),
            fibrillation_wanders: !subject.is_textbook()
                && !holds(if row.has_complexes() {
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
        return if row.has_p() {
            Bounds::new(-0.3, 0.6)
        } else {
            row.range_mv.scaled(math::max(fibrillation_size, 1.0))
        };
    }
    let is_two_sided = premature.is_some() || row.twists();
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

fn odd_complex(subject: &Subject, pathway: Pathway, disease: &Disease, st_t_ms: f32) -> Complex {
    let (mut complex, _) = Complex::natural(subject, pathway);
    complex.retime(math::clamp(complex.qrs.length_ms(), 130.0, 190.0), st_t_ms);
    complex.suffer(&disease.of_odd_beats());
    complex.find_peaks(None);
    complex
}
