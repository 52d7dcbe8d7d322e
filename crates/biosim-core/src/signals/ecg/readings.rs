//! Metrics, read off lead II at each mark as it plays, so that overlaps show in them too.

use super::conditions::Row;
use super::marks::Mark;
use super::timing::bazett;
use crate::names::Metric;
use crate::numeric::Stamp;
use crate::physiology::RateMeter;

/// PR and QT are given in whole steps of this.
const RESOLUTION_US: i32 = 20;

#[derive(Clone, Copy, Debug, Default)]
struct Deflections {
    q_mv: Option<f32>,
    r_mv: Option<f32>,
    s_mv: Option<f32>,
}

impl Deflections {
    /// Names a peak as a clinician would: R is upright, Q dips before any R and S after one.
    fn add(&mut self, mv: f32) {
        let wave = match self.r_mv {
            _ if mv > 0.0 => &mut self.r_mv,
            None => &mut self.q_mv,
            Some(_) => &mut self.s_mv,
        };
        *wave = wave.filter(|earlier| earlier.abs() > mv.abs()).or(Some(mv));
    }
}

#[derive(Clone, Copy, Debug, Default)]
struct Figures {
    pr_ms: Option<f32>,
    qrs_ms: Option<f32>,
    qt_ms: Option<f32>,
    qtc_ms: Option<f32>,
    p_mv: Option<f32>,
    qrs: Deflections,
    st_mv: Option<f32>,
    t_mv: Option<f32>,
}

/// A beat's intervals as planned. They are not timed between marks, because beats can overlap.
#[derive(Clone, Copy, Debug, Default)]
struct Intervals {
    pr_ms: Option<f32>,
    qt_ms: f32,
}

#[derive(Clone, Debug, Default)]
pub(super) struct Readings {
    pub(super) beats: RateMeter,
    figures: Figures,
    under_way: Deflections,
    qrs_on: Stamp,
    /// Of the beat that is about to begin.
    next: Intervals,
    /// Of the last beat that has begun.
    qt_ms: f32,
}

impl Readings {
    pub(super) fn take(&mut self, mark: Mark, time_us: i64, lead_ii_mv: impl FnOnce() -> f32) {
        let now = Stamp::of(time_us);
        let figures = &mut self.figures;
        match mark {
            Mark::PPeak(_) => figures.p_mv = Some(lead_ii_mv()),
            Mark::QrsOn => {
                (self.qrs_on, figures.pr_ms, self.qt_ms) = (now, self.next.pr_ms, self.next.qt_ms);
            }
            Mark::Deflection | Mark::RPeak(_) => {
                self.under_way.add(lead_ii_mv());
                if mark != Mark::Deflection {
                    self.beats.beat(time_us);
                }
            }
            Mark::QrsOff => {
                figures.qrs_ms = Some(now.since(self.qrs_on) as f32 / 1e3);
                figures.qrs = core::mem::take(&mut self.under_way);
            }
            Mark::StPoint => figures.st_mv = Some(lead_ii_mv()),
            Mark::TPeak => {
                (figures.t_mv, figures.qt_ms) = (Some(lead_ii_mv()), Some(self.qt_ms));
                let rr_ms = self.beats.metric(Metric::RrMs);
                figures.qtc_ms = rr_ms.map(|rr_ms| self.qt_ms / bazett(rr_ms));
            }
            Mark::Pace(_) | Mark::POn(_) | Mark::POff(_) | Mark::TOn | Mark::TOff => {}
        }
    }

    pub(super) fn begin_rhythm(&mut self, row: &Row) {
        if !row.has_complexes() {
            self.beats.stop();
            self.figures = Figures::default();
        }
    }

    /// `pr_us` is 0 for a beat with no P wave of its own.
    pub(super) fn expect_beat(&mut self, pr_us: i32, qt_us: i32) {
        let ms = |us: i32| (us - us % RESOLUTION_US) as f32 / 1e3;
        self.next = Intervals { pr_ms: (pr_us > 0).then(|| ms(pr_us)), qt_ms: ms(qt_us) };
    }

    pub(super) fn lose_p_wave(&mut self) {
        self.figures.p_mv = None;
    }

    pub(super) fn lose_t_wave(&mut self) {
        (self.figures.t_mv, self.figures.qt_ms, self.figures.qtc_ms) = (None, None, None);
    }

    pub(super) fn metric(&self, metric: Metric, gain: f32) -> Option<f32> {
        let figures = &self.figures;
        let mv = match metric {
            Metric::PrMs => return figures.pr_ms,
            Metric::QrsMs => return figures.qrs_ms,
            Metric::QtMs => return figures.qt_ms,
            Metric::QtcMs => return figures.qtc_ms,
            Metric::PMv => figures.p_mv,
            Metric::QMv => figures.qrs.q_mv,
            Metric::RMv => figures.qrs.r_mv,
            Metric::SMv => figures.qrs.s_mv,
            Metric::TMv => figures.t_mv,
            Metric::StMv => figures.st_mv,
            _ => return self.beats.metric(metric),
        };
        mv.map(|mv| gain * mv)
    }
}
