//! What rescuers do: chest compressions and external pacing.

use crate::model::{EventSink, report};
use crate::names::{EventKind, Label};
use crate::numeric::{Purpose, Random, math};
use crate::signals::ecg::SubjectHeart;

/// One instant of a compression.
#[derive(Clone, Copy, Default)]
pub(super) struct Push {
    /// 0 with the chest at rest, and about 1 at the bottom.
    pub(super) depth: f32,
    pub(super) ecg_mv: f32,
    pub(super) is_first_sample: bool,
}

#[derive(Clone, Debug)]
pub(super) struct Compressions {
    start_us: i64,
    /// From its start until the chest has come back, and until the next may start.
    length_us: i32,
    interval_us: u32,
    size: f32,
    random: Random,
}

impl Compressions {
    pub(super) fn new(seed: u64) -> Self {
        let random = Random::new(seed, Purpose::Compressions);
        Self { start_us: 0, length_us: 0, interval_us: 0, size: 1.0, random }
    }

    /// One that is under way is finished, whatever `interval_us` has become.
    pub(super) fn at(
        &mut self,
        now_us: i64,
        interval_us: Option<u32>,
        events: &mut dyn EventSink,
    ) -> Push {
        let mut is_first_sample = false;
        if now_us - self.start_us >= i64::from(self.length_us) {
            let Some(interval_us) = interval_us else {
                self.interval_us = 0;
                return Push::default();
            };
            let due_us = self.start_us + i64::from(self.interval_us.min(interval_us));
            if now_us < due_us {
                return Push::default();
            }
            let is_on_time = self.interval_us == interval_us;
            self.begin(if is_on_time { due_us } else { now_us }, interval_us, events);
            is_first_sample = true;
        }
        let progress = (now_us - self.start_us) as i32 as f32 / self.length_us as f32;
        // The push takes 30 % of it, the release as much, and the chest then rests.
        let depth = math::smoothstep(math::max(1.0 - (progress / 0.32 - 1.0).abs(), 0.0));
        // The electrodes move with the chest, and swing back past their rest.
        let phase = math::phase_of_turns(progress);
        let swing = 0.75 * math::sin(phase) + 0.3 * math::sin(phase.wrapping_mul(2));
        let ecg_mv = swing + 0.35 * depth * math::sin(phase.wrapping_mul(3));
        Push { depth: self.size * depth, ecg_mv: self.size * ecg_mv, is_first_sample }
    }

    fn begin(&mut self, start_us: i64, interval_us: u32, events: &mut dyn EventSink) {
        (self.start_us, self.interval_us) = (start_us, interval_us);
        self.length_us = interval_us.min(750_000) as i32;
        // Nobody pushes twice alike.
        self.size = 1.0 + 0.6 * (self.size - 1.0) + self.random.between(-0.08, 0.08);
        report(events, start_us, EventKind::Compression, Label::None);
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct PacerPlan {
    pub(super) interval_us: u32,
    pub(super) current_ma: f32,
    pub(super) captures: bool,
}

/// A demand pacer: it fires when a whole interval has passed with no QRS and no pulse of its own.
#[derive(Clone, Copy, Debug)]
pub(super) struct Pacer {
    last_pulse_us: i64,
    captured: bool,
}

impl Pacer {
    pub(super) const NEW: Self = Self { last_pulse_us: i64::MIN, captured: false };

    /// Whether the beat with this R peak is one of its own.
    pub(super) fn has_just_captured(&self, r_peak_us: i64) -> bool {
        self.captured && (0..100_000).contains(&(r_peak_us - self.last_pulse_us))
    }

    /// Whether it has driven the heart within its last two intervals.
    pub(super) fn drives_the_heart(&self, plan: PacerPlan, now_us: i64) -> bool {
        let is_recent = now_us < self.last_pulse_us + 2 * i64::from(plan.interval_us);
        plan.captures && self.captured && is_recent
    }

    pub(super) fn watch<const N: usize>(
        &mut self,
        plan: PacerPlan,
        heart: &mut SubjectHeart<N>,
        now_us: i64,
    ) {
        /// Longer than a sample at the lowest rate.
        const MOST_LATE_US: i64 = 60_000;
        // It is blind to the QRS that follows its own pulse.
        let is_sensed = heart.last_qrs_us() > self.last_pulse_us.saturating_add(40_000);
        let last_us = if is_sensed { heart.last_qrs_us() } else { self.last_pulse_us };
        let mut due_us = last_us + i64::from(plan.interval_us);
        if plan.captures {
            // No beat can be started under the T wave of another.
            due_us = due_us.max(heart.recovered_us());
        }
        let earliest_us = heart.earliest_pulse_us(now_us);
        if due_us > earliest_us {
            return;
        }
        self.last_pulse_us = if earliest_us - due_us > MOST_LATE_US { earliest_us } else { due_us };
        self.captured = plan.captures;
        if plan.captures {
            heart.add_paced_beat(self.last_pulse_us, plan.current_ma, plan.interval_us);
        } else {
            heart.add_lost_pulse(self.last_pulse_us, plan.current_ma);
        }
    }
}
