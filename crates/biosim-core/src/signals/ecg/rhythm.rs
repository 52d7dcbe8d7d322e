//! When the chambers fire. Times are those of each wave's onset, and owe nothing to the sample rate.

use super::complex::{AtrialFocus, Focus};
use super::conditions::Row;
use super::free_waves::NEVER;
use super::influence::BodyInfluence;
use super::script::{DrawnBeat, Run, Script, Step};
use super::timing::Timing;
use crate::numeric::{Purpose, Random, math};
use crate::physiology::{Breath, BreathPlan, Variability};

/// The least time between two cycles, which also bounds how many waves can be under way.
const REFRACTORY_US: i64 = 130_000;

/// One turn of the heart, which may lack its P wave or its QRS.
#[derive(Clone, Copy, Debug)]
pub(super) struct Cycle {
    /// When the QRS begins, or would have.
    pub(super) qrs_us: i64,
    /// How long before that the P wave begins; 0 for none.
    pub(super) pr_us: i32,
    pub(super) step: Step,
}

impl Cycle {
    pub(super) const fn onset_us(&self) -> i64 {
        self.qrs_us - self.pr_us as i64
    }
}

/// The last QRS, which premature beats are timed from.
#[derive(Clone, Copy, Debug)]
pub(super) struct LastBeat {
    pub(super) qrs_us: i64,
    pub(super) to_t_peak_us: i32,
    pub(super) qt_us: i32,
}

impl LastBeat {
    pub(super) const fn t_off_us(&self) -> i64 {
        self.qrs_us + self.qt_us as i64
    }
}

/// A place in a rhythm's script.
#[derive(Clone, Copy, Debug)]
struct ScriptPosition {
    /// The next step of a repeating script, or of the current episode.
    step: u8,
    episode: u8,
    in_episode: bool,
    /// Episodes owed: it grows with time, so that their rate is exact however they are spaced.
    owed: f32,
}

impl ScriptPosition {
    const START: Self = Self { step: 0, episode: 0, in_episode: false, owed: 0.65 };

    fn next(&mut self, script: Script, previous: Step, random: &mut Random) -> Step {
        let steps = match script {
            Script::Repeat(steps) => steps,
            Script::Episodes { episodes, .. } => {
                let due = self.owed >= random.between(0.75, 1.25);
                if due && previous == Step::Usual && !self.in_episode {
                    (self.in_episode, self.owed) = (true, self.owed - 1.0);
                } else if !self.in_episode {
                    return Step::Usual;
                }
                let steps = episodes.get(usize::from(self.episode)).copied().unwrap_or_default();
                if usize::from(self.step) + 1 >= steps.len() {
                    self.in_episode = false;
                    self.episode = following(self.episode, episodes.len());
                }
                steps
            }
        };
        let step = steps.get(usize::from(self.step)).copied().unwrap_or(Step::Usual);
        self.step = following(self.step, steps.len());
        step
    }
}

fn following(index: u8, count: usize) -> u8 {
    if usize::from(index) + 1 < count { index + 1 } else { 0 }
}

/// Plans one cycle ahead, on the grid of the underlying pacemaker.
#[derive(Clone, Debug)]
pub(crate) struct Rhythm {
    pub(super) next: Cycle,
    last: LastBeat,
    /// The grid's last point; the next is `interval_us` after it.
    grid_us: i64,
    interval_us: i32,
    /// The sinus P waves that ventricular beats keep from being conducted: the onset of the next,
    /// and how many there are.
    lost_p_us: i64,
    lost_p_count: u8,
    cue: ScriptPosition,
    pub(super) variability: Variability,
    pub(super) breath: Breath,
}

impl Rhythm {
    /// Starts two cycles before the first sample, so that it falls in a heart that is beating.
    pub(super) fn new(
        timing: &Timing,
        breath: BreathPlan,
        seed: u64,
        starts_anywhere: bool,
    ) -> Self {
        let interval_us = timing.rate.mean_us as i32;
        let (mut first_qrs_us, mut cue) =
            ((interval_us / 2).min(400_000).max(timing.pr_us + 1), ScriptPosition::START);
        if starts_anywhere {
            let mut random = Random::new(seed, Purpose::FirstMoment);
            first_qrs_us = random.between(0.0, interval_us as f32) as i32;
            cue.owed = random.between(0.0, 1.0);
        }
        let qrs_us = i64::from(first_qrs_us - 2 * interval_us);
        let grid_us = qrs_us - i64::from(interval_us);
        Self {
            next: Cycle { qrs_us, pr_us: timing.pr_us, step: Step::Usual },
            last: LastBeat { qrs_us: grid_us, to_t_peak_us: 0, qt_us: 0 },
            grid_us,
            interval_us,
            lost_p_us: 0,
            lost_p_count: 0,
            cue,
            variability: Variability::new(Random::new(seed, Purpose::Rhythm)),
            breath: Breath::new(breath),
        }
    }

    /// The underlying rhythm's interval that ends in the next cycle.
    pub(super) const fn interval_us(&self) -> i32 {
        self.interval_us
    }

    /// When the underlying rhythm next has a QRS.
    pub(super) const fn on_time_us(&self) -> i64 {
        self.grid_us + self.interval_us as i64
    }

    pub(super) const fn last(&self) -> &LastBeat {
        &self.last
    }

    /// Notes the QT that the last beat came to have, once it had made way for the next.
    pub(super) const fn end_last_after(&mut self, qt_us: i32) {
        self.last.qt_us = qt_us;
    }

    /// Moves on from the cycle in `next`. If that has a QRS, `beat` is it and the least time that
    /// it needs. `now_us` is no later than the next sample.
    pub(super) fn advance(
        &mut self,
        row: &Row,
        (timing, influence): (&mut Timing, &mut impl BodyInfluence),
        beat: Option<(LastBeat, i32)>,
        now_us: i64,
    ) {
        let done = self.next;
        let needed_us;
        (self.last, needed_us) = beat.unwrap_or((self.last, self.last.qt_us));
        let grid_us = match done.step {
            step if step.deafens_the_ventricles() => self.grid_us,
            // The premature wave takes a moment to reach the sinus node and reset it.
            step if step.resets_the_sinus() => done.qrs_us + i64::from(self.interval_us / 10),
            Step::Late | Step::PacedLate | Step::AfterWaves(_) | Step::DrawnBeat(_) => done.qrs_us,
            Step::Interpolated | Step::Unsensed => self.grid_us,
            // The sinus node is slow to wake when it has been overridden.
            Step::Run(_) => done.qrs_us + i64::from(self.interval_us / 3),
            _ => self.grid_us + i64::from(self.interval_us),
        };
        let elapsed_us = (grid_us - self.grid_us) as i32;
        self.grid_us = grid_us;
        influence.keep_up(self, timing, now_us);

        let mut step = Step::Usual;
        if elapsed_us != 0 {
            self.interval_us = influence.interval_us(self, timing, grid_us) as i32;
        }
        if grid_us >= 0 {
            let owed = self.cue.owed + timing.episodes_per_min * (elapsed_us as f32 / 60e6);
            self.cue.owed = math::min(owed, 3.0);
        }
        if grid_us + i64::from(self.interval_us) >= 0 {
            let previous = if grid_us < 0 { Step::Blocked } else { done.step };
            step = self.cue.next(*row.script, previous, &mut self.variability.random);
        }
        self.next = self.place(step, timing);
        influence.alter(self, row, timing);
        self.next.qrs_us =
            self.next.qrs_us.max(done.qrs_us + REFRACTORY_US).max(self.clear_us(step, needed_us));
        if self.next.onset_us() < done.qrs_us {
            // The P wave is lost under the beat before.
            self.next.pr_us = 0;
        }
        self.let_the_sinus_go_on(timing);
    }

    /// The earliest QRS of a step, if the last beat needs this long.
    fn clear_us(&self, step: Step, needed_us: i32) -> i64 {
        self.last.qrs_us + i64::from(if step.waits_for_t() { needed_us } else { 0 })
    }

    /// Notes the P waves that the next beat will find the ventricles deaf to.
    fn let_the_sinus_go_on(&mut self, timing: &Timing) {
        const DEAF_US: i64 = 420_000;
        let (interval_us, pr_us) = (i64::from(self.interval_us), i64::from(timing.pr_us));
        if self.lost_p_count == 0 {
            self.lost_p_us =
                (self.grid_us + interval_us - pr_us).max(self.last.qrs_us + REFRACTORY_US);
        }
        match self.next.step {
            Step::Ectopic(Focus::Fusion) => {}
            Step::Ectopic(_) => self.lost_p_count = self.lost_p_count.saturating_add(1),
            step if step.deafens_the_ventricles() => {
                while self.grid_us + interval_us - pr_us < self.next.qrs_us + DEAF_US {
                    self.grid_us += interval_us;
                    self.lost_p_count = self.lost_p_count.saturating_add((pr_us > 0).into());
                    self.cue.owed += timing.episodes_per_min * (self.interval_us as f32 / 60e6);
                }
            }
            _ => {}
        }
    }

    /// The onset of the next sinus P wave that will not be conducted.
    pub(super) const fn lost_p_us(&self) -> i64 {
        if self.lost_p_count > 0 { self.lost_p_us } else { NEVER }
    }

    /// Whether a P wave would be over before the next cycle's, which a change of rate may bring close.
    pub(super) fn has_room_for_p(&self, onset_us: i64, length_us: i32) -> bool {
        self.next.pr_us == 0 || onset_us + i64::from(length_us) <= self.next.onset_us()
    }

    pub(super) fn pass_lost_p(&mut self) {
        self.lost_p_count = self.lost_p_count.saturating_sub(1);
        self.lost_p_us += i64::from(self.interval_us);
    }

    fn place(&mut self, step: Step, timing: &Timing) -> Cycle {
        let interval = self.interval_us;
        let on_grid_us = self.on_time_us();
        let share = |percent: i32| interval / 100 * percent;
        // A premature beat comes after the T wave if there is time, but is always early.
        let coupled = |percent: i32, gap_us: i32| {
            self.last.qrs_us
                + i64::from(share(percent).max(self.last.qt_us + gap_us).min(share(percent + 20)))
        };
        let (qrs_us, pr_us) = match step {
            Step::Usual | Step::Blocked | Step::NotCaptured => (on_grid_us, timing.pr_us),
            Step::DrawnBeat(DrawnBeat::InSpell) => (on_grid_us, 0),
            // It keeps the time that it was drawn with.
            Step::DrawnBeat(_) => (self.next.qrs_us, self.next.pr_us),
            Step::Delayed { percent_of_longest_delay: percent } => {
                let delay_us =
                    (timing.rate.mean_us as i32 / 5).min(160_000) / 100 * i32::from(percent);
                (on_grid_us + i64::from(delay_us), timing.pr_us + delay_us)
            }
            Step::From(focus) => {
                let percent = match focus {
                    AtrialFocus::Sinus => 105,
                    AtrialFocus::Low => 80,
                    AtrialFocus::HighRight => 120,
                    AtrialFocus::Left => 95,
                };
                (on_grid_us, timing.pr_us / 100 * percent)
            }
            Step::AfterWaves(waves) => {
                (self.grid_us + i64::from(interval / 3 * i32::from(waves)), 0)
            }
            Step::Late => (
                self.last.qrs_us.max(self.grid_us - i64::from(interval)).min(self.grid_us)
                    + i64::from(timing.own_cycle_us),
                timing.pr_us,
            ),
            Step::PacedLate => (self.grid_us + i64::from(timing.rate.mean_us / 5 * 6), 0),
            // Two spikes in each three cycles, which is a fixed rate.
            Step::Unsensed => (self.grid_us + i64::from(share(25)), 0),
            Step::Ectopic(Focus::Pacemaker) => (self.grid_us + i64::from(share(75)), 0),
            Step::Ectopic(Focus::Fusion) => {
                (on_grid_us - i64::from(timing.pr_us / 4), timing.pr_us - timing.pr_us / 4)
            }
            Step::Interpolated => {
                (self.last.qrs_us + i64::from(share(36).max(self.last.qt_us).min(share(50))), 0)
            }
            Step::Run(run) => {
                let spread = math::either(run == Run::AtrialFibrillation, 0.36, 0.01);
                let share = 1.0 + self.variability.random.between(-spread, spread);
                let interval_us = ((share * math::opaque(run.interval_us()) as f32) as i32)
                    .max(self.last.qt_us.min(440_000));
                (self.last.qrs_us + i64::from(interval_us), 0)
            }
            Step::JunctionalPremature => (coupled(65, 80_000), timing.pr_us.min(80_000)),
            Step::AtrialPremature => (coupled(65, timing.pr_us), timing.pr_us),
            Step::Ectopic(Focus::Right | Focus::Aberrant) => (coupled(56, 20_000), 0),
            Step::Ectopic(Focus::Left) => (coupled(68, 100_000), 0),
            Step::Ectopic(Focus::OnT) => (
                self.last.qrs_us + i64::from((self.last.to_t_peak_us * 2 + self.last.qt_us) / 3),
                0,
            ),
        };
        Cycle { qrs_us, pr_us, step }
    }

    /// Puts off the next cycle, and all after it.
    pub(super) fn delay(&mut self, us: i64) {
        self.next.qrs_us += us;
        self.grid_us += us;
    }

    pub(super) const fn owe_no_episode(&mut self) {
        self.cue.owed = 0.0;
    }

    /// Starts the script of a new rhythm, and the variation of a new rate, afresh.
    pub(super) fn restart(&mut self, new_script: bool) {
        self.variability.settle();
        if new_script {
            self.lost_p_count = 0;
            self.cue = ScriptPosition::START;
        }
    }

    /// Plans the next cycle again for new timing, stretching the interval that is under way.
    pub(super) fn retime(&mut self, old_mean_us: u32, timing: &Timing, earliest_us: i64) {
        let pr_us = i64::from(timing.pr_us);
        let mut earliest_us =
            earliest_us.max(self.last.qrs_us + REFRACTORY_US - i64::from(self.next.pr_us));
        if timing.rate.mean_us != old_mean_us {
            if self.next.step.focus().is_none() {
                // The last T wave was made for the old rate, and a faster one must wait for it.
                earliest_us = earliest_us.max(self.last.t_off_us() - pr_us);
            }
            let stretch = self.interval_us as f32 / old_mean_us as f32;
            self.interval_us = (stretch * timing.rate.mean_us as f32) as i32;
            // After a premature beat the grid is still ahead, by as much as the old rate put it.
            self.grid_us = self.grid_us.min(earliest_us + i64::from(self.interval_us / 2));
        }
        self.replan(self.next.step, timing, earliest_us);
    }

    /// Starts the interval again from a beat that came from outside.
    pub(super) fn reset_by(&mut self, beat: LastBeat, timing: &Timing) {
        (self.last, self.grid_us, self.lost_p_count) = (beat, beat.qrs_us, 0);
        // A pause that began anew with each such beat would never end.
        let step = if self.next.step == Step::Late { Step::Usual } else { self.next.step };
        self.replan(step, timing, beat.qrs_us + REFRACTORY_US);
    }

    /// Plans the first cycle of a new rhythm: one of its intervals after the last beat, but soon.
    pub(super) fn begin(
        &mut self,
        row: &Row,
        timing: &Timing,
        earliest_us: i64,
        latest_qrs_us: i64,
    ) {
        self.interval_us = timing.rate.mean_us as i32;
        self.grid_us = self.last.qrs_us.min(latest_qrs_us - i64::from(self.interval_us));
        let step = self.cue.next(*row.script, Step::Blocked, &mut self.variability.random);
        self.replan(step, timing, earliest_us);
    }

    fn replan(&mut self, step: Step, timing: &Timing, earliest_us: i64) {
        self.next = self.place(step, timing);
        let delay_us = (earliest_us - self.next.onset_us())
            .max(self.clear_us(step, self.last.qt_us) - self.next.qrs_us)
            .max(0);
        self.delay(delay_us);
    }
}

placeholder!(Rhythm { next last grid_us interval_us lost_p_us lost_p_count cue variability breath });
placeholder!(Cycle { qrs_us pr_us step });
placeholder!(LastBeat { qrs_us to_t_peak_us qt_us });
placeholder!(ScriptPosition { step episode in_episode owed });
