//! Metrics, read off lead II at each mark as it plays, so that overlaps show in them too.

use super::conditions::Row;
use super::marks::Mark;
use super::timing::bazett;
use crate::names::Metric;
use crate::numeric::{Stamp, math};
use crate::physiology::RateMeter;

/// NaN stands for a figure that does not apply: half the size of an `Option`.
const ABSENT: f32 = f32::NAN;
const UNIT_US: i32 = 20;

#[derive(Clone, Copy, Debug)]
struct Deflections {
    q_mv: f32,
    r_mv: f32,
    s_mv: f32,
}

impl Deflections {
    const NONE: Self = Self { q_mv: ABSENT, r_mv: ABSENT, s_mv: ABSENT };

    /// Names a peak as a clinician would: R is upright, Q dips before any R and S after one.
    fn add(&mut self, mv: f32) {
        if mv > 0.0 {
            self.r_mv = math::max(self.r_mv, mv);
        } else if self.r_mv.is_nan() {
            self.q_mv = math::min(self.q_mv, mv);
        } else {
            self.s_mv = math::min(self.s_mv, mv);
        }
    }
}

#[derive(Clone, Copy, Debug)]
struct Figures {
    pr_ms: f32,
    qrs_ms: f32,
    qt_ms: f32,
    qtc_ms: f32,
    p_mv: f32,
    qrs: Deflections,
    st_mv: f32,
    t_mv: f32,
}

impl Figures {
    const NONE: Self = Self {
        pr_ms: ABSENT,
        qrs_ms: ABSENT,
        qt_ms: ABSENT,
        qtc_ms: ABSENT,
        p_mv: ABSENT,
        qrs: Deflections::NONE,
        st_mv: ABSENT,
        t_mv: ABSENT,
    };
}

#[derive(Clone, Debug)]
pub(super) struct Readings {
    pub(super) beats: RateMeter,
    figures: Figures,
    under_way: Deflections,
    qrs_on: Stamp,
    /// The PR (0 for none) and QT of the beat that is about to begin, and the QT of the last that
    /// has, in `UNIT_US`. They are not timed between marks, because beats can overlap.
    next_pr: u16,
    next_qt: u16,
    qt: u16,
}

impl Readings {
    pub(super) fn new() -> Self {
        Self {
            beats: RateMeter::default(),
            figures: Figures::NONE,
            under_way: Deflections::NONE,

            qrs_on: Stamp::default(),
            next_pr: 0,
            next_qt: 0,
            qt: 0,
        }
    }

    pub(super) fn take(&mut self, mark: Mark, time_us: i64, lead_ii_mv: impl FnOnce() -> f32) {
        let now = Stamp::of(time_us);
        let ms = |units: u16| (i32::from(units) * UNIT_US) as f32 / 1e3;
        let figures = &mut self.figures;
        match mark {
            Mark::PPeak(_) => figures.p_mv = lead_ii_mv(),
            Mark::QrsOn => {
                figures.pr_ms = if self.next_pr > 0 { ms(self.next_pr) } else { ABSENT };
                (self.qrs_on, self.qt) = (now, self.next_qt);
            }
            Mark::Deflection | Mark::RPeak(_) => {
                self.under_way.add(lead_ii_mv());
                if mark != Mark::Deflection {
                    self.beats.beat(time_us);
                }
            }
            Mark::QrsOff => {
                figures.qrs_ms = now.since(self.qrs_on) as f32 / 1e3;
                figures.qrs = core::mem::replace(&mut self.under_way, Deflections::NONE);
            }
            Mark::StPoint => figures.st_mv = lead_ii_mv(),
            Mark::TPeak => {
                figures.t_mv = lead_ii_mv();
                figures.qt_ms = ms(self.qt);
                let rr_ms = self.beats.metric(Metric::RrMs);
                figures.qtc_ms = rr_ms.map_or(ABSENT, |rr_ms| figures.qt_ms / bazett(rr_ms));
            }
            Mark::Pace(_) | Mark::POn(_) | Mark::POff(_) | Mark::TOff => {}
        }
    }

    pub(super) fn begin_rhythm(&mut self, row: &Row) {
        if !row.has_complexes() {
            self.beats.stop();
            self.figures = Figures::NONE;
        }
    }

    pub(super) fn expect_beat(&mut self, pr_us: i32, qt_us: i32) {
        (self.next_pr, self.next_qt) = ((pr_us / UNIT_US) as u16, (qt_us / UNIT_US) as u16);
    }

    pub(super) fn lose_p_wave(&mut self) {
        self.figures.p_mv = ABSENT;
    }

    pub(super) fn lose_t_wave(&mut self) {
        (self.figures.t_mv, self.figures.qt_ms, self.figures.qtc_ms) = (ABSENT, ABSENT, ABSENT);
    }

    pub(super) fn metric(&self, metric: Metric, gain: f32) -> Option<f32> {
        let figures = &self.figures;
        let value = match metric {
            Metric::PrMs => figures.pr_ms,
            Metric::QrsMs => figures.qrs_ms,
            Metric::QtMs => figures.qt_ms,
            Metric::QtcMs => figures.qtc_ms,
            Metric::PMv => gain * figures.p_mv,
            Metric::QMv => gain * figures.qrs.q_mv,
            Metric::RMv => gain * figures.qrs.r_mv,
            Metric::SMv => gain * figures.qrs.s_mv,
            Metric::TMv => gain * figures.t_mv,
            Metric::StMv => gain * figures.st_mv,
            _ => return self.beats.metric(metric),
        };
        Some(value).filter(|value| !value.is_nan())
    }
}
