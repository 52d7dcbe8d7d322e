//! Which settings each rhythm takes, with their defaults and clinical ranges.

use super::EcgCondition;
use super::conditions::{Atria, Row, Variation, Ventricles};
use super::script::{Script, Step};
use crate::model::{ConditionFamily, Limits, Typical, joined, usually};
use crate::names::{BeatKind, Setting};
use crate::numeric::{Bounds, math};
use crate::physiology::AUTONOMIC_SETTINGS;

impl ConditionFamily for EcgCondition {
    const SETTINGS: &'static [Setting] = &[
        Setting::HeartRateBpm,
        Setting::HrvPercent,
        Setting::LfHfRatio,
        Setting::BreathingRatePerMin,
        Setting::AmplitudePercent,
        Setting::NoisePercent,
        Setting::PrMs,
        Setting::QrsMs,
        Setting::QtMs,
        Setting::QtcMs,
        Setting::PMv,
        Setting::QMv,
        Setting::RMv,
        Setting::SMv,
        Setting::TMv,
        Setting::StMv,
        Setting::StTerritory,
        Setting::AxisDeg,
        Setting::EpisodesPerMin,
        Setting::PauseS,
        Setting::AtrialRateBpm,
        Setting::ConductionRatio,
        Setting::FibrillationWaves,
    ];

    fn limits_of_own(&self, setting: Setting) -> Option<Limits> {
        let row = self.row();
        let (vfib, afib) =
            (row.ventricles == Ventricles::Fibrillating, row.atria == Atria::Fibrillating);
        match setting {
            Setting::AmplitudePercent | Setting::NoisePercent => {}
            Setting::FibrillationWaves if vfib || afib => {}
            Setting::HeartRateBpm if vfib => {
                return Some(
                    setting.limited(row.rate.typical()).valid_within(Bounds::new(150.0, 600.0)),
                );
            }
            Setting::PMv | Setting::AtrialRateBpm if row.atria == Atria::Dissociated => {
                return Some(setting.limited(row.typical(setting)?));
            }
            _ if !row.has_complexes() => return None,
            Setting::HrvPercent if row.has_variable_block() => return None,
            // Its T wave begins where its QRS ends.
            Setting::StMv | Setting::StTerritory if *self == Self::Agonal => return None,
            Setting::StTerritory => {}
            Setting::BreathingRatePerMin if row.variation != Variation::Independent => {}
            Setting::AtrialRateBpm if afib => {
                return Some(
                    setting
                        .limited(usually(390.0).within(300.0, 540.0))
                        .valid_within(Bounds::new(240.0, 540.0)),
                );
            }
            Setting::QMv if row.complex.main_wave() == setting => {
                return Some(
                    setting.limited(row.typical(setting)?).valid_within(Bounds::new(-3.0, -0.05)),
                );
            }
            _ => return Some(setting.limited(row.typical(setting)?)),
        }
        Some(setting.usual_limits())
    }

    fn subject_limits(&self, setting: Setting) -> Option<Limits> {
        let row = self.row();
        let burden = |own: Self, most_percent: f32| {
            // The rhythm that is named for it has some anyway.
            let typical = math::either(*self == own, Typical::following(0.0, 0.0), usually(0.0));
            setting.limited(typical.within(0.0, most_percent))
        };
        match setting {
            Setting::ClockHour => Some(setting.usual_limits()),
            Setting::ExertionPercent if row.has_complexes() => Some(setting.usual_limits()),
            Setting::DriftPercent if self.response() > 0.0 => Some(setting.usual_limits()),
            Setting::PvcBurdenPercent if self.takes_pvcs() => Some(burden(Self::Pvc, 40.0)),
            Setting::PacBurdenPercent if self.takes_pacs() => Some(burden(Self::Pac, 40.0)),
            Setting::AfBurdenPercent if self.takes_spells() => {
                Some(burden(Self::ParoxysmalAfib, 100.0))
            }
            _ => None,
        }
    }
}

/// The settings that only a subject's heart takes.
pub(crate) const OF_SUBJECTS: [Setting; 6] = joined(
    &AUTONOMIC_SETTINGS,
    &[Setting::PvcBurdenPercent, Setting::PacBurdenPercent, Setting::AfBurdenPercent],
);

impl EcgCondition {
    /// How far its rate follows the body: 1 for a healthy sinus node, and 0 for a pacemaker or a re-entry.
    pub(crate) fn response(self) -> f32 {
        let row = self.row();
        let percent: u8 = math::opaque(match (self, row.atria, row.beat) {
            _ if row.is_paced() => 0,
            (Self::Bradycardia | Self::SickSinus, ..) => 40,
            (Self::Tachycardia | Self::MultifocalAtrialTachycardia, ..) => 60,
            (_, Atria::Sinus | Atria::Fibrillating, _) => 100,
            (.., BeatKind::JunctionalEscape | BeatKind::VentricularEscape) if !row.pumps_poorly => {
                15
            }
            _ => 0,
        });
        f32::from(percent) / 100.0
    }

    /// Not where ventricular beats already have a pattern, or the beats leave no room.
    fn takes_pvcs(self) -> bool {
        let row = self.row();
        let has_room = row.has_complexes() && !row.pumps_poorly && self != Self::Svt;
        has_room && (self == Self::Pvc || row.other_focus().is_none())
    }

    fn takes_pacs(self) -> bool {
        self.takes_spells() || matches!(self, Self::SinusPause)
    }

    /// Whether it is a sinus rhythm that conducts every beat, with no episodes but those that a burden replaces.
    fn takes_spells(self) -> bool {
        let row = self.row();
        row.atria == Atria::Sinus && matches!(row.script, Script::Repeat([Step::Usual]))
            || matches!(self, Self::Pvc | Self::Pac | Self::ParoxysmalAfib)
    }
}

impl Row {
    /// For a rhythm that has complexes.
    fn typical(&self, setting: Setting) -> Option<Typical> {
        let (complex, st_mv) = (self.complex, f32::from(self.st_hundredths_mv) / 100.0);
        // A default, and the ends of the clinical range as multiples of it.
        let (default, low, high) = match (setting, *self.script) {
            (Setting::PrMs, _) if self.pr_ms > 0 => (self.pr_ms.into(), 0.75, 1.125),
            (Setting::QrsMs, _) => {
                (complex.width_ms, 0.875, math::min(1.25, 239.0 / complex.width_ms))
            }
            (Setting::QtcMs, _) => (self.qtc_ms.into(), 0.875, 1.125),

            (Setting::QMv | Setting::RMv | Setting::SMv, _) => {
                (complex.height_mv(setting)?, 0.5, 1.5)
            }
            (Setting::TMv, _) => {
                (if st_mv > 0.0 { 2.0 * st_mv } else { complex.t_wave.ii }, 0.5, 2.0)
            }
            (Setting::StMv, _) if st_mv != 0.0 => (st_mv, 0.4, 2.0),
            (Setting::EpisodesPerMin, Script::Episodes { per_minute, .. }) => {
                (per_minute, 0.25, 2.0)
            }
            _ => return self.typical_as_stated(setting),
        };
        let wide = complex.wide_ranges.iter().find(|(own, _)| *own == setting);
        let ends =
            wide.map_or((default * low, default * high), |(_, range)| (range.min(), range.max()));
        Some(usually(default).within(math::min(ends.0, ends.1), math::max(ends.0, ends.1)))
    }

    fn typical_as_stated(&self, setting: Setting) -> Option<Typical> {
        Some(match setting {
            Setting::HeartRateBpm => self.rate.typical(),
            Setting::HrvPercent => *self.hrv_percent,
            Setting::LfHfRatio if self.variation != Variation::Independent => {
                usually(math::either(self.variation == Variation::Usual, 1.5, 0.1))
                    .within(0.1, 10.0)
            }
            Setting::PrMs if self.conducts_p() => Typical::following(120.0, 200.0),
            Setting::QtMs => Typical::following(200.0, 600.0),
            Setting::PMv if self.atria == Atria::Ectopic => usually(-0.12).within(-0.25, -0.05),
            Setting::PMv if self.has_p() => usually(0.15).within(0.05, 0.25),
            Setting::StMv => usually(0.0).within(-0.1, 0.1),
            Setting::AxisDeg if self.ventricles == Ventricles::Beating => {
                Typical::following(-90.0, 180.0)
            }
            Setting::PauseS if self.pauses() => usually(3.0).within(2.0, 6.0),
            Setting::AtrialRateBpm if self.atria == Atria::Dissociated => {
                usually(82.0).within(60.0, 100.0)
            }
            Setting::ConductionRatio
                if self.atria == Atria::Flutter && !self.has_variable_block() =>
            {
                Typical::following(2.0, 4.0)
            }
            _ => return None,
        })
    }
}
