//! The intervals of a beat, as they follow a body's rate away from rest.

use crate::model::SettingLookup;
use crate::names::Setting;
use crate::numeric::math;
use crate::physiology::IntervalRatio;
use crate::signals::ecg::timing::{SANE_PR_MS, Timing, usual_pr_ms};

#[derive(Clone, Copy, Debug, PartialEq)]
enum QtFollows {
    Nothing,
    /// Under a height that was set, since the drift would move the T wave across that wave.
    Exertion,
    TheRate,
}

/// What a plan's timing is at rest.
#[derive(Clone, Copy, Debug)]
pub(super) struct Resting {
    pub(super) mean_us: u32,
    prevailing_rr_ms: f32,
    pr_us: i32,
    st_t_us: i32,
    pr_follows: bool,
    qt_follows: QtFollows,
}

impl Resting {
    pub(super) fn new(timing: &Timing, values: &dyn SettingLookup) -> Self {
        use Setting::{PMv, PrMs, QMv, QtMs, RMv, SMv, StMv, TMv};
        let is_set = |setting: Setting| values.chosen(setting).is_some();
        let has_heights = [PMv, QMv, RMv, SMv, TMv, StMv].into_iter().any(is_set);
        Self {
            mean_us: timing.rate.mean_us,
            prevailing_rr_ms: timing.prevailing_rr_ms,
            pr_us: timing.pr_us,
            st_t_us: timing.st_t_us,
            pr_follows: !is_set(PrMs),
            qt_follows: match is_set(QtMs) {
                true => QtFollows::Nothing,
                false if has_heights && !timing.qt_was_set => QtFollows::Exertion,
                false => QtFollows::TheRate,
            },
        }
    }

    /// The rate stops where the intervals that were set would no longer fit.
    pub(super) fn pace(&self, timing: &mut Timing, ratio: IntervalRatio) {
        (timing.rate.mean_us, timing.prevailing_rr_ms) = (self.mean_us, self.prevailing_rr_ms);
        (timing.pr_us, timing.st_t_us) = (self.pr_us, self.st_t_us);
        if ratio != IntervalRatio::RESTING {
            self.leave_rest(timing, ratio);
        }
        if timing.qt_was_set {
            timing.shortest_rr_us = (timing.qrs_us + timing.st_t_us) as u32;
        }
    }

    fn leave_rest(&self, timing: &mut Timing, ratio: IntervalRatio) {
        let [rest, pr, qrs, st_t] =
            [self.mean_us as i32, self.pr_us, timing.qrs_us, self.st_t_us].map(|us| us as f32);
        let least_pr = if self.pr_follows { math::min(pr, 1e3 * SANE_PR_MS) } else { pr };
        let holds_qt = self.qt_follows == QtFollows::Nothing;
        let least_st_t = if holds_qt { st_t } else { timing.least_st_t_us() as f32 };
        let least = math::min(least_pr + qrs + least_st_t, rest);
        let mean = math::max(rest * ratio.whole, least);

        let for_qt = match self.qt_follows {
            QtFollows::Nothing => 1.0,
            QtFollows::Exertion => ratio.of_exertion,
            QtFollows::TheRate => mean / rest,
        };
        let qt = math::min((qrs + st_t) * math::sqrt(for_qt), 1e3 * Setting::QtMs.valid().max());
        let for_pr = if self.pr_follows { ratio.of_exertion } else { 1.0 };
        let wanted_pr = pr * (usual_pr_ms(for_pr * rest / 1e3) / usual_pr_ms(rest / 1e3));
        let [pr_slack, st_t_slack] =
            [wanted_pr - least_pr, qt - qrs - least_st_t].map(|slack| math::max(slack, 0.0));
        let share = math::min((mean - least) / math::max(pr_slack + st_t_slack, 1.0), 1.0);

        timing.rate.mean_us = mean as u32;
        timing.prevailing_rr_ms *= mean / rest;
        timing.pr_us = (least_pr + share * pr_slack) as i32;
        timing.st_t_us = (least_st_t + share * st_t_slack) as i32;
    }
}
