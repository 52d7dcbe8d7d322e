//! What reaches a heart from outside: another breath, and the pulses of a pacer on the chest.

use super::Heart;
use crate::names::BeatKind;
use crate::numeric::kernel::Kernel;
use crate::numeric::{WrappingTime, math};
use crate::physiology::BreathPlan;
use crate::signals::ecg::leads::Vector;
use crate::signals::ecg::marks::{Mark, Spike};
use crate::signals::ecg::rhythm::LastBeat;
use crate::signals::ecg::shapes::{Beat, Shapes};

/// From the pulse to the start of the QRS that it captures.
const LATENCY_US: i32 = 10_000;
const QRS_US: i32 = 170_000;
const LONGEST_ST_T_US: i32 = 300_000;
/// The depth of the QS complex, and the height of the T wave that opposes it.
const QS_MV: f32 = -1.25;
const T_MV: f32 = 0.6;

/// For each millivolt in lead II: what pads and hands on the chest put into the leads, and the beat
/// that a pacer starts at the apex.
const FROM_THE_CHEST: Vector = Vector { ii: 1.0, i: 0.35, chest: [1.2, 1.5, 1.4, 1.0, 0.7, 0.45] };
const FROM_THE_APEX: Vector =
    Vector { ii: 1.0, i: -0.4, chest: [0.8, 1.35, 1.45, 1.25, 0.8, 0.35] };

impl<S: Shapes<N, KERNELS>, const N: usize, const KERNELS: usize> Heart<S, N, KERNELS> {
    /// Adds to the leads what moves the chest and is this tall in lead II.
    pub(crate) fn with_chest_motion(mut leads: [f32; N], mv: f32) -> [f32; N] {
        leads
            .iter_mut()
            .zip(FROM_THE_CHEST.weights::<N>())
            .for_each(|(lead, share)| *lead += share * mv);
        leads
    }

    pub(crate) fn change_breath(&mut self, breath: BreathPlan) {
        // At the last sample, so that no breath begins before the nature has had its say.
        let last_us = self.span.close() - i64::from(self.span.start().period_us() as i32);
        self.rhythm.breath.change(breath, last_us);
        self.find_next_firing();
    }

    /// Leaves the earlier beats out of the rate. A heart with none of its own loses its rate altogether.
    pub(crate) fn restart_rate_meter(&mut self, has_own_beats: bool) {
        let beats = &mut self.readings.beats;
        if has_own_beats { beats.restart_average() } else { beats.stop() }
    }

    /// The onset of the last QRS, which is known a little before it comes.
    pub(crate) const fn last_qrs_us(&self) -> i64 {
        self.rhythm.last().qrs_us
    }

    /// When the last T wave ends.
    pub(crate) const fn recovered_us(&self) -> i64 {
        self.rhythm.last().t_off_us()
    }

    /// The earliest time for which a pacer's pulse can still be added.
    pub(crate) fn earliest_pulse_us(&self, now_us: i64) -> i64 {
        now_us + i64::from(self.lead_us)
    }

    /// A pulse that is too weak to capture. It leaves a tail that is easily taken for a beat.
    pub(crate) fn add_lost_pulse(&mut self, time_us: i64, current_ma: f32) {
        let at = self.add_pulse(time_us, current_ma, Spike::NotCaptured);
        self.add_wave(at.plus(20_000), [8e3, 30e3], FROM_THE_CHEST.scaled(-0.003 * current_ma));
    }

    /// A pulse and its wide beat, after which the heart's own rhythm waits a whole interval.
    pub(crate) fn add_paced_beat(&mut self, time_us: i64, current_ma: f32, interval_us: u32) {
        let onset = self.add_pulse(time_us, current_ma, Spike::Ventricular).plus(LATENCY_US);
        let st_t_us = (interval_us as i32 - QRS_US - 2 * LATENCY_US).min(LONGEST_ST_T_US);
        let (qs_peak, t_peak) = (onset.plus(70_000), onset.plus(QRS_US + st_t_us / 20 * 11));
        self.add_wave(qs_peak, [28e3, 40e3], FROM_THE_APEX.scaled(QS_MV));
        self.add_wave(
            t_peak,
            [0.22 * st_t_us as f32, 0.18 * st_t_us as f32],
            FROM_THE_APEX.scaled(T_MV),
        );

        let beat = Beat {
            onset_us: time_us + i64::from(LATENCY_US),
            kind: BeatKind::Paced,
            is_usual: false,
            focus: None,
            twist: None,
            qrs_us: QRS_US,
            st_t_us,
        };
        self.trace.mark_qrs(&beat, qs_peak);
        self.trace.mark_t(&beat, [onset, t_peak]);
        let (to_t_peak_us, qt_us) = (t_peak.since(onset), QRS_US + st_t_us);
        self.rhythm
            .reset_by(LastBeat { qrs_us: beat.onset_us, to_t_peak_us, qt_us }, &self.plan.timing);
        self.p_is_placed = false;
        self.find_next_firing();
    }

    fn add_pulse(&mut self, time_us: i64, current_ma: f32, spike: Spike) -> WrappingTime {
        let (at, now_us) = (WrappingTime::of(time_us), self.span.close());
        self.trace.renderer.advance_to(WrappingTime::of(now_us), self.span.start());
        // As narrow as the samples can carry, with an area that does not depend on their rate.
        let sigma_us = math::max(2e3, 0.6 * self.span.start().period_us());
        let mv = (1.0 + 0.006 * current_ma) * 2e3 / sigma_us;
        self.add_wave(at, [sigma_us; 2], FROM_THE_CHEST.scaled(mv));
        self.trace.marks.add(at, Mark::Pace(spike));
        at
    }

    fn add_wave(&mut self, peak: WrappingTime, [rise_us, fall_us]: [f32; 2], wave: Vector) {
        if self.trace.renderer.room() > 0 {
            self.trace.renderer.add(Kernel::new(peak, rise_us, fall_us, wave.weights()));
        }
    }
}
