use super::Clip;
use crate::model::{ConditionFamily, Limits, Typical, usually};
use crate::names::{BeatKind, PlaybackCondition, Setting};
use crate::numeric::SampleRate;

// `cargo xtask gallery` cuts these from the ECG model with `biosim beat`.
include!("complexes/normal.rs");
include!("complexes/tachycardia.rs");
include!("complexes/wide.rs");

#[derive(Clone, Copy, Debug)]
pub(crate) struct Row {
    pub(super) clip: Clip<'static>,
    pub(super) beat: BeatKind,
    rate_bpm: Typical,
}

const fn clip(samples: &'static [f32], hz: f32) -> Clip<'static> {
    Clip { samples, rate: SampleRate::from_millihertz(1000 * hz as u32) }
}

rows! {
    PlaybackCondition => Row:
    Normal => Row {
        clip: clip(&NORMAL, NORMAL_RATE_HZ), beat: BeatKind::Normal,
        rate_bpm: usually(60.0).within(30.0, 180.0),
    },
    Tachycardia => Row {
        clip: clip(&TACHYCARDIA, TACHYCARDIA_RATE_HZ), beat: BeatKind::Normal,
        rate_bpm: usually(180.0).within(100.0, 240.0),
    },
    Wide => Row {
        clip: clip(&WIDE, WIDE_RATE_HZ), beat: BeatKind::LeftBundleBranchBlock,
        rate_bpm: usually(60.0).within(30.0, 120.0),
    },
}

impl ConditionFamily for PlaybackCondition {
    const SETTINGS: &'static [Setting] =
        &[Setting::HeartRateBpm, Setting::AmplitudePercent, Setting::NoisePercent, Setting::RMv];

    fn limits_of_own(&self, setting: Setting) -> Option<Limits> {
        Some(match setting {
            Setting::HeartRateBpm => setting.limited(self.row().rate_bpm),
            Setting::RMv => setting.limited(Typical::following(0.5, 2.0)),
            _ => setting.usual_limits(),
        })
    }
}
