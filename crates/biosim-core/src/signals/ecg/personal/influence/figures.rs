//! The figures of a person's heart that are no setting's default.

use super::ectopy::Chamber;
use super::spells::median_spell_s;
use crate::model::SettingLookup;
use crate::names::EcgCondition;
use crate::signals::ecg::plan::HeartPlan;
use crate::signals::ecg::timing::bazett;
use crate::subjects::SubjectCondition;

/// [`Attribute`](crate::Attribute) explains each.
#[derive(Clone, Copy)]
pub(crate) struct HeartAttributes {
    pub(crate) pr_ms: f32,
    pub(crate) qrs_ms: f32,
    pub(crate) qtc_ms: f32,
    pub(crate) pvc_coupling: f32,
    pub(crate) pac_coupling: f32,
    pub(crate) af_spell_s: f32,
    pub(crate) af_rate_bpm: f32,
}

impl HeartAttributes {
    pub(crate) fn of(
        case: &SubjectCondition<impl Copy + Into<EcgCondition>>,
        values: &dyn SettingLookup,
    ) -> Option<Self> {
        let HeartPlan { timing, shapes, .. } = HeartPlan::of_subject(case, values, None).ok()?;
        let (ms, traits) = (|us: i32| us as f32 / 1e3, case.subject.traits());
        Some(Self {
            pr_ms: ms(timing.pr_us),
            qrs_ms: ms(timing.qrs_us),
            qtc_ms: ms(timing.qrs_us + timing.st_t_us) / bazett(timing.prevailing_rr_ms),
            pvc_coupling: shapes.influence.source(Chamber::Ventricles).coupling(),
            pac_coupling: shapes.influence.source(Chamber::Atria).coupling(),
            af_spell_s: median_spell_s(traits),
            af_rate_bpm: case.subject.heart_rate_bpm()
                / shapes.influence.spell_rate.interval_ratio(),
        })
    }
}
