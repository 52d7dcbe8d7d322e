use super::SUBJECT_SETTING_COUNT;
use super::pulse::PulseShape;
use super::vessels::PERFUSION_SPREAD;
use crate::model::{ConditionFamily, Limits, Typical, joined, usually};
use crate::names::{PpgCondition, Setting};
use crate::physiology::AUTONOMIC_SETTINGS;
use crate::subjects::{PersonalFamily, PersonalTrait, Subject};

#[derive(Clone, Copy, Debug)]
pub(crate) struct Row {
    rate_bpm: Typical,
    perfusion_percent: Typical,
    hrv_percent: f32,
    perfusion_cv_percent: f32,
    spo2_percent: Typical,
    pub(crate) shape: PulseShape,
    irregular: bool,
    pub(super) moves: bool,
}

const NORMAL: Row = Row {
    rate_bpm: usually(75.0).within(60.0, 100.0),
    perfusion_percent: usually(4.0).within(2.0, 6.1),
    hrv_percent: 5.0,
    perfusion_cv_percent: 10.0,
    spo2_percent: usually(98.0).within(90.0, 100.0),
    shape: PulseShape::NOTCHED,
    irregular: false,
    moves: false,
};

rows! {
    PpgCondition => Row:
    Normal => NORMAL,
    Arrhythmia => Row {
        rate_bpm: usually(85.0).within(50.0, 150.0), hrv_percent: 20.0, irregular: true,
        perfusion_percent: usually(3.0).within(1.0, 5.0), perfusion_cv_percent: 15.0,
        ..NORMAL
    },
    WeakPerfusion => Row {
        rate_bpm: usually(110.0).within(90.0, 140.0), hrv_percent: 8.0,
        perfusion_percent: usually(0.5).within(0.1, 2.0), perfusion_cv_percent: 20.0,
        shape: PulseShape::ROUNDED, ..NORMAL
    },
    Vasoconstriction => Row {
        rate_bpm: usually(85.0).within(70.0, 110.0), hrv_percent: 7.0,
        perfusion_percent: usually(0.5).within(0.2, 0.8), perfusion_cv_percent: 15.0,
        shape: PulseShape::SHARP, ..NORMAL
    },
    StrongPerfusion => Row {
        rate_bpm: usually(70.0).within(50.0, 90.0),
        perfusion_percent: usually(14.0).within(10.0, 20.0),
        shape: PulseShape::MARKED_NOTCH, ..NORMAL
    },
    Vasodilation => Row {
        rate_bpm: usually(70.0).within(60.0, 90.0),
        perfusion_percent: usually(7.0).within(5.0, 10.0), perfusion_cv_percent: 12.0,
        shape: PulseShape::DEEP_NOTCH, ..NORMAL
    },
    MotionArtifact => Row {
        rate_bpm: usually(80.0).within(60.0, 120.0),
        perfusion_percent: usually(3.0).within(1.0, 6.0),
        moves: true, ..NORMAL
    },
    LowSpo2 => Row {
        rate_bpm: usually(95.0).within(60.0, 130.0),
        perfusion_percent: usually(2.5).within(1.0, 5.0),
        spo2_percent: usually(85.0).within(70.0, 90.0), ..NORMAL
    },
}

impl Row {
    pub(super) fn usual_perfusion(&self) -> f32 {
        self.perfusion_percent.default().unwrap_or(0.0) / 100.0
    }
}

impl ConditionFamily for PpgCondition {
    const SETTINGS: &'static [Setting] = &[
        Setting::HeartRateBpm,
        Setting::HrvPercent,
        Setting::LfHfRatio,
        Setting::AmplitudePercent,
        Setting::NoisePercent,
        Setting::PerfusionIndexPercent,
        Setting::PerfusionCvPercent,
        Setting::Spo2Percent,
        Setting::DcMv,
        Setting::BreathingModulationPercent,
        Setting::BreathingRatePerMin,
    ];

    fn limits_of_own(&self, setting: Setting) -> Option<Limits> {
        let row = self.row();
        Some(match setting {
            Setting::HeartRateBpm => setting.limited(row.rate_bpm),
            Setting::HrvPercent => {
                setting.limited(usually(row.hrv_percent).within(0.0, 2.0 * row.hrv_percent))
            }
            Setting::LfHfRatio if row.irregular => return None,
            Setting::PerfusionIndexPercent => setting.limited(row.perfusion_percent),
            Setting::PerfusionCvPercent => setting.defaulting_to(row.perfusion_cv_percent),
            Setting::Spo2Percent => setting.limited(row.spo2_percent),
            _ => setting.usual_limits(),
        })
    }

    fn subject_limits(&self, setting: Setting) -> Option<Limits> {
        AUTONOMIC_SETTINGS.contains(&setting).then(|| setting.usual_limits())
    }
}

impl PersonalFamily for PpgCondition {
    const SUBJECT_SETTINGS: &'static [Setting] =
        &joined::<SUBJECT_SETTING_COUNT>(Self::SETTINGS, &AUTONOMIC_SETTINGS);

    fn limits_for(self, subject: &Subject, setting: Setting, usual: Limits) -> Limits {
        match setting {
            Setting::HrvPercent if self == Self::Normal => {
                usual.with_default(Some(subject.hrv_percent()))
            }
            Setting::PerfusionIndexPercent => own_perfusion(subject, usual),
            Setting::PerfusionCvPercent if self == Self::Normal => own_perfusion_cv(subject, usual),
            _ => subject.resting_limits(setting, usual, self == Self::Normal),
        }
    }
}

pub(crate) fn own_perfusion(subject: &Subject, usual: Limits) -> Limits {
    let own = |default: f32| {
        usual
            .clinical()
            .nearest(default * subject.factor(PersonalTrait::Perfusion, PERFUSION_SPREAD))
    };
    usual.with_default(usual.default_value().map(own))
}

pub(crate) fn own_perfusion_cv(subject: &Subject, usual: Limits) -> Limits {
    usual.with_default(Some(
        usual.valid().nearest(9.0 * subject.factor(PersonalTrait::PulseSpread, 0.6)),
    ))
}
