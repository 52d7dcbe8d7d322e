use super::Clip;
use crate::model::{Family, Limits, Typical, typical};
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
    rate: Typical,
}

const fn row(samples: &'static [f32], hz: f32, beat: BeatKind, rate: Typical) -> Row {
    Row { clip: Clip { samples, rate: SampleRate::from_millihertz(1000 * hz as u32) }, beat, rate }
}

impl PlaybackCondition {
    pub(crate) const fn row(self) -> &'static Row {
        match self {
            Self::Normal => {
                &const { row(&NORMAL, NORMAL_RATE_HZ, BeatKind::Normal, typical(60.0, 30.0, 180.0)) }
            }
            Self::Tachycardia => {
                &const {
                    row(
                        &TACHYCARDIA,
                        TACHYCARDIA_RATE_HZ,
                        BeatKind::Normal,
                        typical(180.0, 100.0, 240.0),
                    )
                }
            }
            Self::Wide => {
                &const {
                    row(
                        &WIDE,
                        WIDE_RATE_HZ,
                        BeatKind::LeftBundleBranchBlock,
                        typical(60.0, 30.0, 120.0),
                    )
                }
            }
        }
    }
}

impl Family for PlaybackCondition {
    const SETTINGS: &'static [Setting] =
        &[Setting::HeartRateBpm, Setting::AmplitudePercent, Setting::NoisePercent, Setting::RMv];

    fn limits_of_own(self, setting: Setting) -> Option<Limits> {
        Some(match setting {
            Setting::HeartRateBpm => setting.limited(self.row().rate),
            Setting::RMv => setting.limited(Typical::following(0.5, 2.0)),
            _ => setting.usual_limits(),
        })
    }
}
