//! Metrics, read off the leads at each mark as it plays, so that overlaps show in them too. They
//! change together, when a usual beat is complete.

use super::conditions::Row;
use super::marks::{Conduction, Mark};
use crate::names::Metric;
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

/// The figures of one beat.
#[derive(Clone, Copy, Debug)]
struct Figures<const N: usize> {
    intervals: Intervals,
    p_mv: Option<f32>,
    qrs: Deflections,
    /// Each lead at the J point and at the ST point.
    j_mv: [f32; N],
    st_mv: [f32; N],
    t_mv: Option<f32>,
}

/// A beat's intervals as planned. They are not timed between marks, because beats can overlap.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Intervals {
    /// 0 for a beat with no P wave of its own.
    pub(super) pr_us: i32,
    pub(super) qrs_us: i32,
    /// 0 for a beat with no T wave.
    pub(super) qt_us: i32,
    /// 0 where a QTc means nothing.
    pub(super) qt_per_qtc: f32,
}

#[derive(Clone, Debug, Default)]
pub(super) struct Readings<const N: usize> {
    pub(super) beats: RateMeter,
    /// Of the last usual beat that is complete.
    shown: Option<Figures<N>>,
    under_way: Option<Figures<N>>,
    /// How many of its ST point and its T peak are still to come.
    marks_left: u8,
    /// Of the usual beat that is about to begin.
    next: Intervals,
    /// Of the last P wave that lay under no other wave.
    p_mv: Option<f32>,
    is_in_a_beat: bool,
}

impl<const N: usize> Readings<N> {
    pub(super) fn take(
        &mut self,
        mark: Mark,
        time_us: i64,
        mut leads_mv: impl FnMut() -> [f32; N],
    ) {
        let lead_ii = |leads: [f32; N]| leads.first().copied().unwrap_or(0.0);
        match mark {
            Mark::PPeak(Conduction::Dissociated) if self.is_in_a_beat => {}
            Mark::PPeak(_) => self.p_mv = Some(lead_ii(leads_mv())),
            Mark::QrsOn { is_usual } => {
                (self.is_in_a_beat, self.marks_left) = (true, 1 + u8::from(self.next.qt_us > 0));
                self.under_way = is_usual.then_some(Figures {
                    intervals: self.next,
                    p_mv: self.p_mv,
                    qrs: Deflections::default(),
                    j_mv: [0.0; N],
                    st_mv: [0.0; N],
                    t_mv: None,
                });
            }
            Mark::RPeak(_) => self.beats.beat(time_us),
            Mark::TOff => self.is_in_a_beat = self.marks_left > 1,
            _ => {}
        }
        let Some(figures) = &mut self.under_way else { return };
        match mark {
            Mark::Deflection | Mark::RPeak(_) => return figures.qrs.add(lead_ii(leads_mv())),
            Mark::QrsOff => return figures.j_mv = leads_mv(),
            Mark::StPoint => figures.st_mv = leads_mv(),
            Mark::TPeak => figures.t_mv = Some(lead_ii(leads_mv())),
            _ => return,
        }
        self.marks_left = self.marks_left.saturating_sub(1);
        if self.marks_left == 0 {
            self.shown = self.under_way.take();
        }
    }

    pub(super) fn begin_rhythm(&mut self, row: &Row) {
        if !row.has_complexes() {
            self.beats.stop();
            (self.shown, self.under_way, self.is_in_a_beat) = (None, None, false);
        }
        if !row.conducts_p() {
            self.p_mv = None;
        }
    }

    pub(super) fn expect_beat(&mut self, intervals: Intervals, has_p: bool) {
        self.next = intervals;
        if !has_p {
            self.p_mv = None;
        }
    }

    /// Every lead, for a metric that is a level.
    pub(super) fn levels(&self, metric: Metric) -> Option<[f32; N]> {
        match metric {
            Metric::JMv => Some(self.shown.as_ref()?.j_mv),
            Metric::StMv => Some(self.shown.as_ref()?.st_mv),
            _ => None,
        }
    }

    pub(super) fn metric(&self, metric: Metric, gain: f32) -> Option<f32> {
        let Some(figures) = &self.shown else {
            return match metric {
                Metric::PMv => self.p_mv.map(|mv| gain * mv),
                _ => self.beats.metric(metric),
            };
        };
        let Intervals { pr_us, qrs_us, qt_us, qt_per_qtc } = figures.intervals;
        let ms = |us: i32| (us > 0).then(|| (us - us % RESOLUTION_US) as f32 / 1e3);
        let mv = match metric {
            Metric::PrMs => return ms(pr_us),
            Metric::QrsMs => return Some(qrs_us as f32 / 1e3),
            Metric::QtMs => return ms(qt_us),
            Metric::QtcMs => {
                return ms(qt_us).filter(|_| qt_per_qtc > 0.0).map(|qt_ms| qt_ms / qt_per_qtc);
            }
            Metric::PMv => figures.p_mv,
            Metric::QMv => figures.qrs.q_mv,
            Metric::RMv => figures.qrs.r_mv,
            Metric::SMv => figures.qrs.s_mv,
            Metric::TMv => figures.t_mv,
            Metric::JMv => figures.j_mv.first().copied(),
            Metric::StMv => figures.st_mv.first().copied(),
            _ => return self.beats.metric(metric),
        };
        mv.map(|mv| gain * mv)
    }
}

placeholder!(where [const N: usize] Readings<N> {
    beats shown under_way marks_left next p_mv is_in_a_beat
});

placeholder!(Intervals { pr_us qrs_us qt_us qt_per_qtc });
