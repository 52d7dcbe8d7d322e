//! The intervals of a beat: those that were set, and those that follow the rate to fit around them.

use super::conditions::{Atria, Row};
use super::script::{Script, Step};
use crate::model::{Error, SettingLookup};
use crate::names::Setting;
use crate::numeric::{interval_us, math};
use crate::physiology::RatePlan;

/// The least that is accepted, where intervals were set. ST-T is from the end of the QRS to the end
/// of the T wave.
const SHORTEST_PR_MS: f32 = 20.0;
const SHORTEST_ST_T_MS: f32 = 30.0;
/// What the rate alone leaves of each, so that no wave becomes a spike. A narrow QRS never gives way.
pub(super) const SANE_PR_MS: f32 = 40.0;
const SANE_ST_T_MS: f32 = 50.0;
const NARROW_QRS_MS: f32 = 90.0;
const LONGEST_QT_MS: f32 = 595.0;
const FLUTTER_BPM: f32 = 300.0;
/// The shortest sinus pause, in usual intervals.
const SHORTEST_PAUSE: f32 = 1.5;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Timing {
    pub(super) rate: RatePlan,
    /// 0 where no P wave is conducted.
    pub(super) pr_us: i32,
    pub(super) qrs_us: i32,
    /// From the end of the QRS to the end of the T wave.
    pub(super) st_t_us: i32,
    /// However the rate varies, a beat leaves this much room for what was set on the one before.
    pub(super) shortest_rr_us: u32,
    pub(super) qrs_was_set: bool,
    pub(super) qt_was_set: bool,
    /// The mean time between QRS complexes, which QT belongs to.
    pub(super) prevailing_rr_ms: f32,
    /// Flutter waves for each QRS.
    pub(super) conduction: u8,
    pub(super) episodes_per_min: f32,
    /// The length of a sinus pause, or the cycle of waves that run on their own.
    pub(super) own_cycle_us: u32,
}

/// The intervals that a heart has unless they are set.
#[derive(Clone, Copy, Debug)]
pub(super) struct DefaultIntervals {
    pub(super) qrs_ms: f32,
    pub(super) qtc_ms: f32,
    /// Its PR over the textbook's.
    pub(super) pr_scale: f32,
}

impl DefaultIntervals {
    pub(super) fn textbook(values: &dyn SettingLookup) -> Self {
        Self {
            qrs_ms: values.number(Setting::QrsMs),
            qtc_ms: values.number(Setting::QtcMs),
            pr_scale: 1.0,
        }
    }
}

/// The rate of the underlying rhythm.
pub(super) fn rate_bpm(row: &Row, values: &dyn SettingLookup) -> f32 {
    match (values.chosen(Setting::HeartRateBpm), values.chosen(Setting::ConductionRatio)) {
        (Some(bpm), _) => bpm,
        (None, Some(conduction)) => FLUTTER_BPM / conduction,
        (None, None) => values.get(Setting::HeartRateBpm).unwrap_or(row.rate.usual_bpm.into()),
    }
}

impl Timing {
    pub(super) fn new(
        row: &Row,
        values: &dyn SettingLookup,
        natural: DefaultIntervals,
    ) -> Result<Self, Error> {
        let bpm = rate_bpm(row, values);
        let rate = RatePlan::new(bpm, values);
        let rr_ms = 60e3 / bpm;
        let conduction = values
            .chosen(Setting::ConductionRatio)
            .or(row.has_variable_block().then_some(3.0))
            .unwrap_or(math::clamp(FLUTTER_BPM / bpm + 0.5, 2.0, 4.0))
            as u8;
        let own_cycle_us = match (row.atria, values.get(Setting::AtrialRateBpm)) {
            (Atria::Flutter, _) => interval_us(bpm * f32::from(conduction)),
            (_, Some(atrial_bpm)) => interval_us(atrial_bpm),
            _ if row.pauses() => (pause_ms(values, rr_ms)? * 1e3) as u32,
            _ => rate.mean_us,
        };
        check_episodes(row, values, rr_ms, own_cycle_us)?;

        let set_qrs = values.chosen(Setting::QrsMs);
        let room_ms = rr_ms - SANE_ST_T_MS - math::either(row.conducts_p(), SANE_PR_MS, 0.0);
        let qrs_ms =
            set_qrs.unwrap_or(math::min(natural.qrs_ms, math::max(room_ms, NARROW_QRS_MS)));
        let prevailing_rr_ms = rr_ms * row.cycles_per_beat();
        let set_qt = SetQt::new(values, prevailing_rr_ms);
        let (pr_ms, st_t_ms) =
            fit_intervals(row, values, rr_ms, DefaultIntervals { qrs_ms, ..natural }, set_qt)?;
        let us = |ms: f32| (ms * 1e3 + 0.5) as i32;
        let shortest_rr_ms = match (set_qt, set_qrs) {
            (Some(qt), _) => qt.ms(),
            (None, Some(qrs_ms)) => qrs_ms + math::min(st_t_ms, SANE_ST_T_MS),
            (None, None) => 0.0,
        };
        Ok(Self {
            rate,
            pr_us: us(pr_ms),
            qrs_us: us(qrs_ms),
            st_t_us: us(st_t_ms),
            shortest_rr_us: us(shortest_rr_ms) as u32,
            qrs_was_set: set_qrs.is_some(),
            qt_was_set: set_qt.is_some(),
            prevailing_rr_ms,
            conduction,
            episodes_per_min: values.number(Setting::EpisodesPerMin),
            own_cycle_us,
        })
    }

    /// What the ST segment and the T wave of any beat keep, however early the next one comes.
    pub(super) fn least_st_t_us(&self) -> i32 {
        self.st_t_us.min((1e3 * SANE_ST_T_MS) as i32)
    }
}

/// A QT that the caller set, directly or as QTc.
#[derive(Clone, Copy)]
struct SetQt {
    setting: Setting,
    value: f32,
    ms_per_unit: f32,
}

impl SetQt {
    fn new(values: &dyn SettingLookup, rr_ms: f32) -> Option<Self> {
        let from = |setting: Setting, ms_per_unit: f32| {
            values.chosen(setting).map(|value| Self { setting, value, ms_per_unit })
        };
        from(Setting::QtMs, 1.0).or_else(|| from(Setting::QtcMs, bazett(rr_ms)))
    }

    fn ms(self) -> f32 {
        self.value * self.ms_per_unit
    }

    fn misfit(self, limit_ms: f32) -> Error {
        misfit(self.setting, self.value, limit_ms / self.ms_per_unit)
    }
}

/// QT over QTc.
pub(super) fn bazett(rr_ms: f32) -> f32 {
    math::sqrt(rr_ms / 1e3)
}

/// The error for a value beyond `limit`, which it rounds to a tenth on the side that fits.
fn misfit(setting: Setting, value: f32, limit: f32) -> Error {
    let tenths = (limit * 10.0 + math::either(value < limit, 0.999, 0.0)) as u32;
    Error::DoesNotFit { setting, value, limit: tenths as f32 / 10.0 }
}

/// 160 ms at 75 bpm, 130 ms at 120 bpm and 180 ms at 50 bpm.
pub(super) fn usual_pr_ms(rr_ms: f32) -> f32 {
    let per_ms = math::either(rr_ms < 800.0, 0.1, 0.05);
    math::min(160.0 + per_ms * (rr_ms - 800.0), 195.0)
}

/// PR, and the time from the end of the QRS to the end of the T wave.
fn fit_intervals(
    row: &Row,
    values: &dyn SettingLookup,
    rr_ms: f32,
    DefaultIntervals { qrs_ms, qtc_ms, pr_scale }: DefaultIntervals,
    set_qt: Option<SetQt>,
) -> Result<(f32, f32), Error> {
    let set_pr = values.chosen(Setting::PrMs);
    let (wanted_pr, least_pr) = match set_pr {
        Some(pr) => (pr, pr),
        None if row.pr_ms > 0 => {
            // A PR that defines the rhythm gives way last, so that a long one stays long.
            let pr_ms = f32::from(row.pr_ms) * math::clamp(pr_scale, 0.8, 1.12);
            let room_ms = math::min(0.7 * (rr_ms - qrs_ms), rr_ms - qrs_ms - SANE_ST_T_MS);
            (pr_ms, math::clamp(room_ms, SHORTEST_PR_MS, 0.8 * pr_ms))
        }
        None if row.conducts_p() => {
            (math::max(pr_scale * usual_pr_ms(rr_ms), SANE_PR_MS), SHORTEST_PR_MS)
        }
        None => (0.0, 0.0),
    };
    let (wanted_st_t, least_st_t) = match set_qt {
        Some(qt) if qt.ms() < qrs_ms + SHORTEST_ST_T_MS => {
            return Err(qt.misfit(qrs_ms + SHORTEST_ST_T_MS));
        }
        // A QTc at a slow rate could ask for more than a kernel can hold.
        Some(qt) if qt.ms() > Setting::QtMs.valid().max() => {
            return Err(qt.misfit(Setting::QtMs.valid().max()));
        }
        Some(qt) => (qt.ms() - qrs_ms, qt.ms() - qrs_ms),
        None => {
            let qt_ms = math::min(qtc_ms * bazett(rr_ms * row.cycles_per_beat()), LONGEST_QT_MS);
            (math::max(qt_ms - qrs_ms, SANE_ST_T_MS), SHORTEST_ST_T_MS)
        }
    };

    let mut spare = rr_ms - (least_pr + qrs_ms + least_st_t);
    if spare < 0.0 {
        if let Some(qt) = set_qt {
            return Err(qt.misfit(qt.ms() + spare));
        } else if let Some(pr) = set_pr {
            return Err(misfit(Setting::PrMs, pr, pr + spare));
        } else if values.chosen(Setting::QrsMs).is_some() {
            return Err(misfit(Setting::QrsMs, qrs_ms, qrs_ms + spare));
        }
    }
    // What is to spare first makes the T wave sane, then the P wave, and is then shared.
    let mut sane = |least: f32, sane_ms: f32, wanted: f32| {
        let more = math::max(math::min(math::min(sane_ms, wanted) - least, spare), 0.0);
        spare -= more;
        least + more
    };
    let least_st_t = sane(least_st_t, SANE_ST_T_MS, wanted_st_t);
    let least_pr = sane(least_pr, SANE_PR_MS, wanted_pr);
    let (pr_slack, st_t_slack) = (wanted_pr - least_pr, wanted_st_t - least_st_t);
    let share = math::clamp(spare / math::max(pr_slack + st_t_slack, 1e-3), 0.0, 1.0);
    Ok((least_pr + share * pr_slack, least_st_t + share * st_t_slack))
}

fn pause_ms(values: &dyn SettingLookup, rr_ms: f32) -> Result<f32, Error> {
    let shortest_s = SHORTEST_PAUSE * rr_ms / 1e3;
    match values.chosen(Setting::PauseS) {
        Some(pause_s) if pause_s < shortest_s => Err(misfit(Setting::PauseS, pause_s, shortest_s)),
        _ => Ok(1e3 * math::max(values.number(Setting::PauseS), shortest_s)),
    }
}

/// Episodes need a usual beat between them.
fn check_episodes(
    row: &Row,
    values: &dyn SettingLookup,
    rr_ms: f32,
    pause_us: u32,
) -> Result<(), Error> {
    let (Script::Episodes { episodes: [episode, ..], .. }, Some(per_minute)) =
        (*row.script, values.chosen(Setting::EpisodesPerMin))
    else {
        return Ok(());
    };
    let length_ms = |step: &Step| match step {
        Step::Late => pause_us as f32 / 1e3,
        Step::PacedLate => 1.2 * rr_ms,
        Step::Run(run) => math::opaque(run.interval_us()) as f32 / 1e3,
        _ => rr_ms,
    };
    let most = 60e3 / (rr_ms + episode.iter().map(length_ms).sum::<f32>());
    if per_minute > most { Err(misfit(Setting::EpisodesPerMin, per_minute, most)) } else { Ok(()) }
}

placeholder!(Timing {
    rate pr_us qrs_us st_t_us shortest_rr_us qrs_was_set qt_was_set prevailing_rr_ms conduction
    episodes_per_min own_cycle_us
});
