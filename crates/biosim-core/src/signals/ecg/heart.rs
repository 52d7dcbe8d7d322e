//! Runs the rhythm just ahead of the samples, and hands each firing to the trace.

mod external;
mod skipping;

use super::complex::{AtrialFocus, Focus};
use super::conditions::{Atria, Row, Ventricles};
use super::free_waves::{FreeWaves, NEVER};
use super::influence::BodyInfluence;
use super::marks::{Conduction, Mark, Spike};
use super::plan::HeartPlan;
use super::readings::{Intervals, Readings};
use super::rhythm::{LastBeat, Rhythm};
use super::script::{DrawnBeat, Run, Step};
use super::shapes::{Beat, Origin, PWave, Shapes};
use super::timing::{Timing, bazett};
use super::trace::{SPIKE_AREA, Trace, lead_time_us};
use crate::model::{EventSink, Ignore, report};
use crate::names::{BeatKind, EventKind, Label, Metric, Phase};
use crate::numeric::renderer::lane_indices;
use crate::numeric::{Bounds, Placeholder, SampleRate, Span, WrappingTime, math};
use crate::physiology::{Breath, BreathPlan};

/// The torsades vector turns once in this many beats.
const BEATS_PER_TWIST: u32 = 22;

const ATRIAL_REST_US: i64 = 450_000;
const SHORTEST_EARLY_QRS_US: i32 = 120_000;
const LONGEST_P_US: i32 = 270_000;

/// A heart seen by `N` leads, of which the first is II, before gain and noise.
#[derive(Clone, Debug)]
pub(crate) struct Heart<S: Shapes<N, KERNELS>, const N: usize, const KERNELS: usize> {
    span: Span,
    trace: Trace<N, KERNELS>,
    plan: HeartPlan<S>,
    beat_to_beat: S::BeatToBeat,
    rhythm: Rhythm,
    free_waves: FreeWaves,
    readings: Readings<N>,
    /// When the rhythm event is due.
    announce_us: i64,
    /// The earliest of that, the next cycle and the next free wave.
    next_firing: WrappingTime,
    /// How long before its onset a wave is added to the trace.
    lead_us: i32,
    /// Whether the next cycle's P wave is already in the trace.
    p_is_placed: bool,
    /// When the last P wave began.
    last_p_us: i64,
    /// The run that the last beat was part of.
    run: Option<Run>,
    twist: u8,
}

impl<S: Shapes<N, KERNELS>, const N: usize, const KERNELS: usize> Heart<S, N, KERNELS> {
    #[inline(always)]
    pub(crate) fn new(
        mut plan: HeartPlan<S>,
        breath: BreathPlan,
        rate: SampleRate,
        seed: u64,
    ) -> Self {
        let (span, beat_to_beat) = (Span::new(rate), plan.start_beat_to_beat(seed));
        Self {
            lead_us: lead_time_us(plan.timing.qrs_us, span.start().period_us()),
            span,
            trace: Trace::default(),
            rhythm: Rhythm::new(&plan.timing, breath, seed, plan.shapes.starts_anywhere()),
            beat_to_beat,
            plan,
            free_waves: FreeWaves::new(seed),
            readings: Readings::default(),
            announce_us: 0,
            next_firing: WrappingTime::default(),
            p_is_placed: false,
            last_p_us: -NEVER,
            run: None,
            twist: 0,
        }
    }

    /// Becomes what `new` gives, a part at a time, since the whole is too large for a small stack.
    #[inline(never)]
    pub(crate) fn renew(
        &mut self,
        plan: &HeartPlan<S>,
        breath: BreathPlan,
        rate: SampleRate,
        seed: u64,
    ) {
        (self.span, self.plan) = (Span::new(rate), *plan);
        self.lead_us = lead_time_us(plan.timing.qrs_us, self.span.start().period_us());
        self.trace.clear();
        self.beat_to_beat = self.plan.start_beat_to_beat(seed);
        self.rhythm = Rhythm::new(&self.plan.timing, breath, seed, plan.shapes.starts_anywhere());
        (self.free_waves, self.readings) = (FreeWaves::new(seed), Readings::default());
        (self.announce_us, self.next_firing) = (0, WrappingTime::default());
        (self.p_is_placed, self.last_p_us, self.run, self.twist) = (false, -NEVER, None, 0);
    }

    /// Runs a new heart up to its first sample.
    pub(crate) fn lead_in(&mut self) {
        let lead_in_us =
            self.rhythm.next.onset_us().min(-2 * i64::from(self.plan.timing.own_cycle_us));
        self.free_waves.begin(&self.plan, lead_in_us - 300_000);
        self.find_next_firing();
        let mut due_us = self.next_firing.near(0);
        while due_us < 0 {
            due_us += i64::from(self.catch_up(due_us, &mut Ignore));
        }
    }

    pub(crate) const fn plan(&self) -> &HeartPlan<S> {
        &self.plan
    }

    pub(crate) fn now_us(&self) -> i64 {
        self.span.now_us()
    }

    pub(crate) fn metric(&self, metric: Metric, gain: f32) -> Option<f32> {
        let exertion = || self.plan.shapes.exertion_percent(&self.beat_to_beat);
        let is_exertion = metric == Metric::ExertionPercent;
        self.readings.metric(metric, gain).or_else(|| exertion().filter(|_| is_exertion))
    }

    pub(crate) const fn breath(&self) -> &Breath {
        &self.rhythm.breath
    }

    pub(crate) fn varies_breaths(&self) -> bool {
        self.plan.shapes.varies_breaths()
    }

    pub(crate) fn transit_us(&self, at_rest_us: u32) -> u32 {
        S::transit_us(&self.beat_to_beat, at_rest_us)
    }

    pub(crate) fn bout(&self) -> Option<(Phase, f32)> {
        S::bout(&self.beat_to_beat)
    }

    pub(crate) fn levels(&self, metric: Metric) -> Option<[f32; N]> {
        self.readings.levels(metric)
    }

    /// What lead II stays within at the rhythm's defaults.
    pub(crate) fn range_mv(&self) -> Bounds {
        self.plan.shapes.range_mv(self.plan.row())
    }

    pub(crate) const fn beat_count(&self) -> u64 {
        self.readings.beats.count()
    }

    /// The time of the last R peak, if the heart is beating.
    pub(crate) fn last_r_peak_us(&self) -> Option<i64> {
        Some(self.readings.beats.last_beat()?.near(self.span.start().now_us()))
    }

    #[inline(always)]
    pub(crate) fn next_sample(&mut self, events: &mut dyn EventSink) -> [f32; N] {
        if self.span.is_over() {
            self.start_span(events);
        }
        let [frame] = self.trace.renderer.sample([self.span.take_one()]);
        frame
    }

    /// Takes up to `wanted` samples over which nothing happens. It returns the index of the first,
    /// for `chunk_at`, and how many there are.
    pub(crate) fn next_run(&mut self, wanted: usize, events: &mut dyn EventSink) -> (i32, usize) {
        if self.span.is_over() {
            self.start_span(events);
        }
        self.span.take(wanted)
    }

    /// The samples of the last run from this index on. They may go past its end.
    #[inline(always)]
    pub(crate) fn chunk_at<const W: usize>(&self, index: i32) -> [[f32; N]; W] {
        self.trace.renderer.sample(lane_indices(index))
    }

    fn start_span(&mut self, events: &mut dyn EventSink) {
        let mut age_us = self.span.age_us();
        let now = WrappingTime::of(self.span.start().now_us()).plus(age_us);
        // Indices count from each firing, so that a kernel's formula is worked out once for each stage.
        if !(1..Span::LONGEST_US).contains(&age_us) || self.next_firing.since(now) <= 0 {
            self.span.close();
            self.trace.renderer.count_from(self.span.start());
            age_us = 0;
        }
        let mut until_due_us = self.until_due_us(now);
        if until_due_us <= 0 {
            until_due_us = self.catch_up(self.span.start().now_us() + i64::from(age_us), events);
        }
        let until_change_us = self.trace.renderer.advance_to(now, self.span.start());
        self.span.open(age_us + until_change_us.min(until_due_us));
    }

    fn until_due_us(&self, now: WrappingTime) -> i32 {
        self.trace.marks.until_next_us(now).min(self.next_firing.since(now))
    }

    /// Does, in order, all that is due by `now_us`, and returns how long it is until the next thing.
    fn catch_up(&mut self, now_us: i64, events: &mut dyn EventSink) -> i32 {
        let now = WrappingTime::of(now_us);
        loop {
            let until_due_us = self.until_due_us(now);
            if until_due_us > 0 {
                return until_due_us;
            }
            let due_us = now_us + i64::from(until_due_us);
            if until_due_us == self.next_firing.since(now) {
                self.fire(due_us, events);
            } else {
                self.pass_mark(due_us, events);
            }
        }
    }

    /// When the next cycle's P wave, or else its QRS, must be added to the trace.
    fn cycle_due_us(&self) -> i64 {
        let cycle = &self.rhythm.next;
        (if self.awaits_p() { cycle.onset_us() } else { cycle.qrs_us }) - i64::from(self.lead_us)
    }

    /// A beat that is skipped needs no P wave, unless a spike starts it.
    fn awaits_p(&self) -> bool {
        !self.p_is_placed
            && (!S::is_skipped(&self.beat_to_beat) || self.plan.row().atria == Atria::Paced)
    }

    fn atria_free_us(&self) -> i64 {
        self.last_p_us + i64::from(self.trace.last_p_length_us) + 1
    }

    fn lost_p_due_us(&self) -> i64 {
        self.rhythm.lost_p_us() - i64::from(self.lead_us)
    }

    fn influence_due_us(&mut self) -> Option<i64> {
        self.plan.shapes.influence(&mut self.beat_to_beat).due_us(&self.rhythm.breath)
    }

    fn find_next_firing(&mut self) {
        let due_us = self
            .cycle_due_us()
            .min(self.free_waves.due_us)
            .min(self.announce_us)
            .min(self.lost_p_due_us());
        self.next_firing =
            WrappingTime::of(self.influence_due_us().map_or(due_us, |us| us.min(due_us)));
    }

    fn fire(&mut self, now_us: i64, events: &mut dyn EventSink) {
        self.trace.renderer.advance_to(WrappingTime::of(now_us), self.span.start());
        if now_us == self.announce_us {
            self.announce_us = NEVER;
            self.readings.begin_rhythm(self.plan.row());
            report(
                events,
                now_us,
                EventKind::Rhythm,
                Label::Rhythm(self.plan.condition.between_runs()),
            );
        } else if Some(now_us) == self.influence_due_us() {
            self.plan
                .shapes
                .influence(&mut self.beat_to_beat)
                .pass(&mut self.rhythm.breath, events);
        } else if now_us == self.lost_p_due_us() {
            let (onset_us, room_us) = (self.rhythm.lost_p_us(), self.plan.timing.pr_us);
            if onset_us >= self.atria_free_us()
                && self.rhythm.has_room_for_p(onset_us, room_us.min(LONGEST_P_US))
            {
                self.add_p(onset_us, room_us, AtrialFocus::Sinus, Conduction::Dissociated);
            }
            self.rhythm.pass_lost_p();
        } else if now_us != self.cycle_due_us() {
            if self.plan.row().atria == Atria::Dissociated {
                self.last_p_us = now_us + i64::from(self.lead_us);
            } else if S::is_skipped(&self.beat_to_beat) {
                self.free_waves.due_us += skipping::WAVES_AT_ONCE_US;
            }
            self.free_waves.fire(&self.plan, &mut self.beat_to_beat, &mut self.trace, self.lead_us);
        } else if self.rhythm.next.pr_us > 0 && self.awaits_p() {
            self.fire_atria();
        } else {
            self.fire_ventricles(now_us);
        }
        self.find_next_firing();
    }

    fn pass_mark(&mut self, time_us: i64, events: &mut dyn EventSink) {
        if let Some(mark) = self.trace.marks.pop() {
            self.readings.take(mark, time_us, || {
                self.trace.renderer.leads_at(WrappingTime::of(time_us), self.span.start())
            });
            if let Some((kind, label)) = mark.event() {
                report(events, time_us, kind, label);
            }
        }
    }

    fn fire_atria(&mut self) {
        let (cycle, row) = (self.rhythm.next, self.plan.row());
        self.p_is_placed = true;
        if row.atria == Atria::Paced {
            self.add_spike(WrappingTime::of(cycle.onset_us()), Spike::Atrial);
        }
        let focus = match cycle.step {
            Step::From(focus) => focus,
            Step::JunctionalPremature => AtrialFocus::Low,
            step if step.resets_the_sinus() => {
                self.plan.shapes.influence(&mut self.beat_to_beat).premature_focus()
            }
            _ => row.atrial_focus(),
        };
        let conduction =
            if cycle.step.has_qrs() { Conduction::Conducted } else { Conduction::Blocked };
        // The atria do not fire while the last P wave is under way.
        if cycle.onset_us() >= self.atria_free_us() {
            self.add_p(
                cycle.onset_us(),
                self.plan.timing.pr_us.min(cycle.pr_us),
                focus,
                conduction,
            );
        }
    }

    fn add_p(&mut self, onset_us: i64, room_us: i32, focus: AtrialFocus, conduction: Conduction) {
        self.last_p_us = onset_us;
        if self.plan.shapes.has_p_wave() {
            let p = PWave { onset: WrappingTime::of(onset_us), room_us, focus, conduction };
            self.plan.shapes.add_p(&mut self.beat_to_beat, &mut self.trace, p);
        }
    }

    fn add_spike(&mut self, wave_onset: WrappingTime, spike: Spike) {
        let area = self.plan.shapes.weights(math::opaque(SPIKE_AREA), Origin::Pacemaker);
        self.trace.add_spike(wave_onset, spike, area, self.span.start().period_us());
    }

    fn fire_ventricles(&mut self, now_us: i64) {
        let (cycle, row) = (self.rhythm.next, self.plan.row());
        self.p_is_placed = false;
        let (step, focus) = (cycle.step, cycle.step.focus());
        if focus.map_or(row.beat == BeatKind::Paced, |focus| focus == Focus::Pacemaker) {
            let spike = if step.has_qrs() { Spike::Ventricular } else { Spike::NotCaptured };
            self.add_spike(WrappingTime::of(cycle.qrs_us), spike);
        }
        let HeartPlan { timing, shapes, condition, .. } = &mut self.plan;
        if !(row.has_complexes() && step.has_qrs()) {
            return self.rhythm.advance(
                row,
                (timing, &mut shapes.influence(&mut self.beat_to_beat)),
                None,
                now_us,
            );
        }
        if core::mem::replace(&mut self.run, step.run()) != step.run() {
            let rhythm = step.run().map_or(condition.between_runs(), Run::rhythm);
            self.trace.marks.add(WrappingTime::of(cycle.qrs_us), Mark::Rhythm(rhythm));
        }

        let mut beat = Beat {
            onset_us: cycle.qrs_us,
            kind: step.odd_beat().unwrap_or(shapes.conducted_beat(row)),
            is_usual: step.odd_beat().is_none() && !matches!(step, Step::Run(_)),
            focus,
            twist: None,
            qrs_us: timing.qrs_us,
            st_t_us: timing.st_t_us,
        };
        if row.twists() {
            beat.twist = Some(u32::from(self.twist) * (u32::MAX / BEATS_PER_TWIST));
            let steps = if row.ventricles == Ventricles::Chaotic {
                3 + self.free_waves.chance_below(12)
            } else {
                1
            };
            self.twist = (self.twist + steps) % BEATS_PER_TWIST as u8;
        }
        if let Step::Run(run) = step {
            beat.st_t_us = beat.st_t_us.min(run.interval_us() / 100 * 55);
        }
        let to_t_peak_us = shapes.time_beat(
            &mut self.beat_to_beat,
            &mut beat,
            row,
            timing,
            self.rhythm.interval_us(),
        );
        let last =
            LastBeat { qrs_us: cycle.qrs_us, to_t_peak_us, qt_us: beat.qrs_us + beat.st_t_us };
        // What was set is kept, and the next beat waits for it. The rest makes way for an early beat.
        let needed_us = if timing.qt_was_set && beat.is_usual {
            last.qt_us
        } else if timing.qrs_was_set && focus.is_none() || focus == Some(Focus::OnT) {
            beat.qrs_us + timing.least_st_t_us()
        } else {
            0
        };
        let prevailing_rr_ms = timing.prevailing_rr_ms;
        let fired = Some((last, needed_us));
        self.rhythm.advance(
            row,
            (timing, &mut shapes.influence(&mut self.beat_to_beat)),
            fired,
            now_us,
        );
        let next = self.rhythm.next;
        let interval_us = (next.qrs_us - cycle.qrs_us) as i32;
        if next.step.waits_for_t() {
            beat.qrs_us = beat.qrs_us.min(interval_us - timing.least_st_t_us());
            beat.st_t_us = beat.st_t_us.min(interval_us - beat.qrs_us);
            self.rhythm.end_last_after(beat.qrs_us + beat.st_t_us);
        } else if next.step.has_qrs() {
            // A beat that falls on the T wave ends it within its own QRS.
            beat.st_t_us = beat.st_t_us.min(interval_us + SHORTEST_EARLY_QRS_US - beat.qrs_us);
        }
        let has_t = shapes.add_beat(
            &mut self.beat_to_beat,
            &mut self.trace,
            &beat,
            row,
            &self.rhythm.breath,
        );
        if beat.is_usual {
            let has_p = row.has_p() && shapes.has_p_wave() && step.run().is_none();
            let intervals = Intervals {
                pr_us: if has_p { cycle.pr_us } else { 0 },
                qrs_us: beat.qrs_us,
                qt_us: if has_t { beat.qrs_us + beat.st_t_us } else { 0 },
                qt_per_qtc: if row.pumps_poorly { 0.0 } else { bazett(prevailing_rr_ms) },
            };
            self.readings.expect_beat(intervals, has_p);
        }
        match (row.atria, next.step) {
            // The waves go on as they were through a ventricular beat.
            (Atria::Flutter, Step::DrawnBeat(_)) => {}
            (Atria::Flutter, _) if step == Step::DrawnBeat(DrawnBeat::Ventricular) => {}
            (Atria::Flutter, Step::AfterWaves(waves)) => {
                self.free_waves.lock_flutter(now_us, interval_us, waves, timing)
            }
            (Atria::Flutter, _) => {
                self.free_waves.lock_flutter(now_us, interval_us, timing.conduction, timing)
            }
            (Atria::Sinus, step) => {
                self.free_waves.fibrillate(step.run() == Some(Run::AtrialFibrillation), now_us)
            }
            _ => {}
        }
    }

    pub(crate) fn change(&mut self, plan: &HeartPlan<S>, breath: BreathPlan) {
        let now_us = self.span.close();
        self.change_breath(breath);
        let (old, old_row) = (self.plan.timing, self.plan.row());
        let new_rhythm = plan.condition != self.plan.condition;
        let mut quiet_us = now_us;
        if new_rhythm && self.p_is_placed {
            // A beat whose P wave is out belongs to the old rhythm, and ends in its shape.
            quiet_us = self.rhythm.next.qrs_us;
            self.fire_ventricles(now_us);
        }
        self.plan = *plan;
        self.plan.follow_change(&mut self.beat_to_beat, now_us, new_rhythm);
        let plan = &self.plan;
        if new_rhythm || plan.timing.rate != old.rate {
            self.run = self.run.filter(|_| !new_rhythm);
            self.rhythm.restart(new_rhythm);
            self.readings.beats.restart_average();
        }
        let period_us = self.span.start().period_us();
        self.lead_us = lead_time_us(plan.timing.qrs_us, period_us);
        // Nothing may be added under samples that have gone out.
        let earliest_us = now_us - i64::from(period_us as i32 - self.lead_us);

        if new_rhythm {
            if (old_row.complex.pathway, old_row.has_complexes())
                != (plan.row().complex.pathway, true)
            {
                S::adapt_at_once(&mut self.beat_to_beat, &plan.timing);
            }
            let quiet_us = quiet_us.max(self.rhythm.last().t_off_us());
            self.begin_rhythm(old_row, &old, now_us, earliest_us, quiet_us);
        } else if plan.timing != old {
            if !self.p_is_placed {
                let earliest_us = earliest_us.max(self.atria_free_us());
                self.rhythm.retime(old.rate.mean_us, &plan.timing, earliest_us);
            }
            if self.free_waves.due_us != NEVER && plan.timing.own_cycle_us != old.own_cycle_us {
                let due_us =
                    self.free_waves.due_us.min(now_us + i64::from(plan.timing.own_cycle_us));
                self.free_waves.begin(plan, due_us);
            }
        }
        self.find_next_firing();
    }

    /// Lets the old rhythm's last waves end, and starts the new one straight after them. No wave
    /// can begin before `earliest_us`, and the last beat ends at `quiet_us`.
    fn begin_rhythm(
        &mut self,
        old_row: &Row,
        old: &Timing,
        now_us: i64,
        mut earliest_us: i64,
        mut quiet_us: i64,
    ) {
        const SOON_US: i64 = 900_000;
        let (row, timing) = (self.plan.row(), &self.plan.timing);
        let (lead_us, cycle_us) = (i64::from(self.lead_us), i64::from(timing.own_cycle_us));
        if old_row.ventricles == Ventricles::Fibrillating {
            quiet_us = quiet_us.max(now_us + 2 * i64::from(old.own_cycle_us));
        } else if old_row.atria == Atria::Dissociated && row.conducts_p() {
            // The atria keep their time into the new rhythm.
            earliest_us = earliest_us.max((self.free_waves.due_us + lead_us).min(now_us + SOON_US));
        }
        let mut free_waves_us = if row.atria == Atria::Dissociated && old_row.conducts_p() {
            // And likewise out of the old one.
            self.rhythm.last().qrs_us - i64::from(old.pr_us) + cycle_us - lead_us
        } else if row.atria == Atria::Dissociated && old_row.atria == Atria::Dissociated {
            self.free_waves.due_us
        } else {
            // Fibrillation takes half a cycle to swell, so it starts under the end of the T wave.
            quiet_us - cycle_us.min(400_000) / 2
        };
        // The atria need a rest after a P wave that fell under the last beat.
        let rested_us = self.last_p_us + ATRIAL_REST_US;
        if row.has_p() {
            earliest_us = earliest_us.max(rested_us);
            free_waves_us = free_waves_us.max(rested_us - lead_us);
        }
        self.free_waves.begin(&self.plan, free_waves_us.max(now_us));
        self.rhythm.begin(row, timing, earliest_us.max(quiet_us), now_us + SOON_US);
        self.announce_us = quiet_us.max(now_us);
    }
}

placeholder!(where [S: Shapes<N, K, BeatToBeat: Placeholder> + Placeholder, const N: usize, const K: usize] Heart<S, N, K> {
    span trace plan beat_to_beat rhythm free_waves readings announce_us next_firing lead_us p_is_placed
    last_p_us run twist
});
