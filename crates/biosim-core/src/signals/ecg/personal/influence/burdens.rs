//! How much ectopy and fibrillation is asked for.

use crate::model::{ConditionFamily, Error, SettingLookup};
use crate::names::{EcgCondition, Setting};
use crate::numeric::math;

/// With every other beat premature, there is no room for more.
pub(super) const MOST_PREMATURE: f32 = 0.5;
/// The most beats that a spell of fibrillation has, for each that sinus rhythm has in that time.
const MOST_BEATS_IN_A_SPELL: f32 = 1.7;
/// That of a subject's `paroxysmal-afib`.
const USUAL_AF: f32 = 0.4;

/// Each is a share, from 0 to 1.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Burdens {
    pub(super) pvc: f32,
    pub(super) pac: f32,
    pub(super) af: f32,
}

impl Burdens {
    /// Those that were set. One that outlasted a change to a rhythm that cannot have it counts as 0.
    pub(crate) fn of_settings(
        rhythm: EcgCondition,
        values: &dyn SettingLookup,
    ) -> Result<Self, Error> {
        let own = own_burden(rhythm).filter(|&own| values.chosen(own).is_some());
        if let Some(first) = own.filter(|_| values.chosen(Setting::EpisodesPerMin).is_some()) {
            return Err(Error::Conflict { first, second: Setting::EpisodesPerMin });
        }
        let percent = |setting: Setting| {
            values
                .chosen(setting)
                .filter(|_| rhythm.subject_limits(setting).is_some())
                .unwrap_or(0.0)
        };
        let [pvc, pac, af] =
            [Setting::PvcBurdenPercent, Setting::PacBurdenPercent, Setting::AfBurdenPercent]
                .map(percent);
        let burdens = Self { pvc: pvc / 100.0, pac: pac / 100.0, af: af / 100.0 };
        let limit = math::round_small(1000.0 * burdens.room_for_pacs()) as f32 / 10.0;
        if pac > limit {
            return Err(Error::DoesNotFit {
                setting: Setting::PacBurdenPercent,
                value: pac,
                limit,
            });
        }
        Ok(burdens)
    }

    /// A person in the rhythm that is named for a burden has that burden, unless its episodes are set.
    pub(crate) fn with_a_persons_own(
        mut self,
        rhythm: EcgCondition,
        values: &dyn SettingLookup,
    ) -> Self {
        let own = in_place_of_episodes(rhythm, values, true);
        let Some(own) = own.filter(|&own| values.chosen(own).is_none()) else { return self };
        let share = values.number(Setting::EpisodesPerMin) / values.number(Setting::HeartRateBpm);
        match own {
            Setting::PvcBurdenPercent => self.pvc = math::min(share, MOST_PREMATURE - self.pac),
            Setting::PacBurdenPercent => self.pac = math::min(share, self.room_for_pacs()),
            _ => self.af = USUAL_AF,
        }
        self
    }

    pub(crate) fn has_pvcs(&self) -> bool {
        self.pvc > 0.0
    }

    pub(crate) fn has_pacs(&self) -> bool {
        self.pac > 0.0
    }

    /// Only sinus rhythm can have them.
    fn room_for_pacs(&self) -> f32 {
        let sinus = 1.0 - self.af;
        (MOST_PREMATURE - self.pvc) * sinus / (sinus + MOST_BEATS_IN_A_SPELL * self.af)
    }
}

/// The burden that the rhythm has in the place of its script's episodes, if it has one.
pub(super) fn in_place_of_episodes(
    rhythm: EcgCondition,
    values: &dyn SettingLookup,
    is_person: bool,
) -> Option<Setting> {
    let is_open = is_person && values.chosen(Setting::EpisodesPerMin).is_none();
    own_burden(rhythm).filter(|&own| is_open || values.chosen(own).is_some())
}

const fn own_burden(rhythm: EcgCondition) -> Option<Setting> {
    match rhythm {
        EcgCondition::Pvc => Some(Setting::PvcBurdenPercent),
        EcgCondition::Pac => Some(Setting::PacBurdenPercent),
        EcgCondition::ParoxysmalAfib => Some(Setting::AfBurdenPercent),
        _ => None,
    }
}
