//! The intervals that a subject has unless they are set.

use super::complex::Complex;
use crate::model::{ConditionFamily, Error, SettingLookup};
use crate::names::{EcgCondition, Setting};
use crate::numeric::{Bounds, math};
use crate::signals::ecg::complex::{Complex as Drawing, Pathway};
use crate::signals::ecg::conditions::Row;
use crate::signals::ecg::findings::Disease;
use crate::signals::ecg::textbook;
use crate::signals::ecg::timing::{DefaultIntervals, Timing, bazett, rate_bpm, usual_pr_ms};
use crate::subjects::Subject;

/// The QTc of a row that says nothing of it.
const USUAL_QTC_MS: f32 = 400.0;
/// The PR of an accessory pathway, over the usual one.
const PRE_EXCITED_PR: f32 = 0.625;

/// Just inside what a clinician calls normal.
const NORMAL_PR_MS: Bounds = Bounds::new(122.0, 198.0);
const NORMAL_QRS_MS: Bounds = Bounds::new(62.0, 116.0);
const NORMAL_QTC_MS: Bounds = Bounds::new(352.0, 448.0);
/// The usual PR at 100 bpm. Above that rate a normal PR is shorter in proportion.
const PR_OF_FASTEST_NORMAL_MS: f32 = 140.0;

/// The most of a beat that a person's QRS takes, and the most that a finding widens one to.
const WIDEST_OWN_QRS: f32 = 0.68;
const WIDEST_SLOWED_QRS: f32 = 0.55;

/// The settings that were chosen, over the textbook's defaults for a rhythm and a complex.
pub(super) struct WithTextbookDefaults<'a> {
    pub(super) condition: EcgCondition,
    pub(super) complex: &'static Drawing,
    pub(super) values: &'a dyn SettingLookup,
}

impl SettingLookup for WithTextbookDefaults<'_> {
    fn chosen(&self, setting: Setting) -> Option<f32> {
        self.values.chosen(setting)
    }

    fn get(&self, setting: Setting) -> Option<f32> {
        self.chosen(setting).or_else(|| match setting {
            Setting::QMv | Setting::RMv | Setting::SMv => self.complex.height_mv(setting),
            _ => self.condition.limits(setting)?.default_value(),
        })
    }
}

impl WithTextbookDefaults<'_> {
    /// A subject takes whatever the textbook patient or their own healthy heart takes, so findings
    /// come and go without a refusal. Where the intervals under a disease do not fit with what was
    /// set, one of those two stands in. `diseased` and `healthy` are given the RR interval.
    pub(super) fn timing(
        &self,
        diseased: &dyn Fn(f32) -> DefaultIntervals,
        healthy: &dyn Fn(f32) -> DefaultIntervals,
    ) -> Result<Timing, Error> {
        let row = self.condition.row();
        let with = |values: &dyn SettingLookup, natural: &dyn Fn(f32) -> DefaultIntervals| {
            let timing = Timing::new(row, values, natural(60e3 / rate_bpm(row, values)))?;
            textbook::check_st_segment(row.complex, values, &timing).map(|()| timing)
        };
        let with_own = |natural| with(self.values, natural).or_else(|_| with(self, natural));
        let stand_in = with(self, &|_| DefaultIntervals::textbook(self))
            .or_else(|error| with_own(healthy).or(Err(error)))?;
        Ok(with_own(diseased).unwrap_or(stand_in))
    }
}

/// The settings that were chosen, but at the rhythm's usual rate. If that is a resting one, it is the person's own.
pub(super) struct WithUsualRate<'a> {
    bpm: f32,
    values: &'a dyn SettingLookup,
}

impl<'a> WithUsualRate<'a> {
    pub(super) fn new(
        rhythm: EcgCondition,
        subject: &Subject,
        values: &'a dyn SettingLookup,
    ) -> Self {
        let usual_bpm = rhythm.row().rate.usual_bpm;
        let is_at_rest = usual_bpm == EcgCondition::Normal.row().rate.usual_bpm;
        Self { bpm: if is_at_rest { subject.heart_rate_bpm() } else { usual_bpm.into() }, values }
    }
}

impl SettingLookup for WithUsualRate<'_> {
    fn chosen(&self, setting: Setting) -> Option<f32> {
        let is_a_rate = matches!(setting, Setting::HeartRateBpm | Setting::ConductionRatio);
        self.values.chosen(setting).filter(|_| !is_a_rate)
    }

    fn get(&self, setting: Setting) -> Option<f32> {
        if setting == Setting::HeartRateBpm { Some(self.bpm) } else { self.values.get(setting) }
    }
}

impl DefaultIntervals {
    /// Those of a person's beat through this pathway, whose complex this is at this rate.
    pub(super) fn of_person(
        subject: &Subject,
        pathway: Pathway,
        (complex, rate_bpm): &(Complex, f32),
        p_on_ms: f32,
    ) -> Self {
        let onset_ms = if pathway == Pathway::Usual {
            complex.qrs.on_ms
        } else {
            subject.beat().landmarks().qrs_start_ms
        };
        Self {
            qrs_ms: complex.qrs.length_ms(),
            qtc_ms: complex.qt_ms() / bazett(60e3 / rate_bpm),
            pr_scale: (onset_ms - p_on_ms) / usual_pr_ms(60e3 / subject.beat().rate_bpm()),
        }
    }

    /// The population has tails that a clinician would call a block or a long QT.
    pub(super) fn made_normal(self, pathway: Pathway, rr_ms: f32) -> Self {
        let usual_ms = usual_pr_ms(rr_ms);
        let least_ms = NORMAL_PR_MS.min() * math::min(usual_ms / PR_OF_FASTEST_NORMAL_MS, 1.0);
        let pr_ms = eased_into(Bounds::new(least_ms, NORMAL_PR_MS.max()), self.pr_scale * usual_ms);
        let pr_scale = pr_ms / usual_ms;
        if pathway != Pathway::Usual {
            return Self { pr_scale, ..self };
        }
        let qrs_ms = eased_into(NORMAL_QRS_MS, self.qrs_ms);
        Self { qrs_ms, qtc_ms: eased_into(NORMAL_QTC_MS, self.qtc_ms), pr_scale }
    }

    /// A person's, kept to what the names of the rhythm and of the pathway promise.
    pub(super) fn kept_to(self, row: &Row, pathway: Pathway, rr_ms: f32) -> Self {
        let (qtc_ms, rows_qtc_ms) = (self.qtc_ms, f32::from(row.qtc_ms));
        let near_the_rows = |ms: f32| rows_qtc_ms * math::clamp(ms / rows_qtc_ms, 0.92, 1.1);
        let (qrs_ms, qtc_ms) = match pathway {
            Pathway::Usual if rows_qtc_ms == USUAL_QTC_MS => (Bounds::new(40.0, 240.0), qtc_ms),
            Pathway::Usual => {
                (Bounds::new(40.0, 240.0), near_the_rows(qtc_ms * rows_qtc_ms / USUAL_QTC_MS))
            }
            Pathway::Muscle if row.complex.width_ms > 200.0 => (Bounds::new(200.0, 240.0), qtc_ms),
            Pathway::Muscle => {
                (Bounds::new(135.0, 190.0), near_the_rows(qtc_ms * rows_qtc_ms / 480.0))
            }
            wide => {
                let (least_ms, most_ms) =
                    math::either(wide == Pathway::Accessory, (130.0, 160.0), (124.0, 200.0));
                (Bounds::new(least_ms, most_ms), qtc_ms)
            }
        };
        let widest_ms = math::max(WIDEST_OWN_QRS * rr_ms, qrs_ms.min());
        Self { qrs_ms: math::min(qrs_ms.nearest(self.qrs_ms), widest_ms), qtc_ms, ..self }
    }

    /// What the findings make of them.
    pub(super) fn under(self, disease: &Disease, row: &Row, rr_ms: f32) -> Self {
        let slowing = disease.slowing();
        let widest_ms = math::clamp(WIDEST_SLOWED_QRS * rr_ms, self.qrs_ms, 240.0);
        let qrs_ms = math::min(self.qrs_ms * slowing.qrs, widest_ms);
        let mut slowed =
            Self { qrs_ms, qtc_ms: self.qtc_ms * slowing.qt, pr_scale: self.pr_scale * slowing.pr };
        if disease.pathway == Pathway::Usual {
            slowed.qrs_ms = disease.narrow_qrs_ms(qrs_ms);
        } else if disease.pathway != row.complex.pathway {
            // A rhythm that has a long QT keeps it under a block.
            slowed.qtc_ms *= math::max(f32::from(row.qtc_ms) / USUAL_QTC_MS, 1.0);
            if disease.pathway == Pathway::Accessory {
                slowed.pr_scale = PRE_EXCITED_PR * math::clamp(self.pr_scale, 0.8, 1.12);
            }
        }
        slowed
    }
}

/// Leaves the middle of the bounds alone, and draws in what is near or past an end, so that people
/// do not pile up there.
fn eased_into(bounds: Bounds, value: f32) -> f32 {
    let margin = 0.15 * (bounds.max() - bounds.min());
    let inner = Bounds::new(bounds.min() + margin, bounds.max() - margin).nearest(value);
    let beyond = math::min((value - inner).abs() / margin, 10.0);
    inner + math::sign(value - inner) * margin * (1.0 - math::exp(-beyond))
}
