//! Puts a premature beat, or one of a spell, in the place of the cycle that the script has planned.

use super::ectopy::Chamber;
use super::{Burdens, SubjectInfluence};
use crate::numeric::{Random, math};
use crate::physiology::PersonalTrait;
use crate::signals::ecg::complex::{AtrialFocus, Focus, Pathway};
use crate::signals::ecg::conditions::{Atria, Row};
use crate::signals::ecg::rhythm::{Cycle, Rhythm};
use crate::signals::ecg::script::{DrawnBeat, Step};
use crate::signals::ecg::timing::Timing;

/// The latest that a premature beat comes, as a share of the time to the beat that it replaces.
const LATEST_VENTRICULAR: f32 = 0.93;
const LATEST_ATRIAL: f32 = 0.86;
/// It waits for the T wave, but no longer than this share of that time.
const LONGEST_WAIT: f32 = 0.8;
const SHORTEST_US: f32 = 280e3;
/// The interval within a pair or a run, over the coupling, and the longest that is still a tachycardia.
const WITHIN_A_RUN: f32 = 0.88;
const LONGEST_IN_A_RUN_US: f32 = 560e3;
/// A QRS that is already this wide does not become aberrant.
const WIDE_QRS_US: i32 = 120_000;
/// The median person's chances for a lone atrial beat.
const ABERRANT_CHANCE: f32 = 0.05;
const BLOCKED_CHANCE: f32 = 0.015;
/// Such beats come this much sooner, which is why they find the way shut.
const TOO_SOON: f32 = 0.88;

impl SubjectInfluence<'_> {
    pub(super) fn bring_forward(&mut self, rhythm: &mut Rhythm, row: &Row, timing: &Timing) {
        let scripted = rhythm.next.step;
        let on_time_us = (rhythm.on_time_us() - rhythm.last().qrs_us) as i32 as f32;
        if self.state.is_in_a_spell {
            let step = Step::DrawnBeat(DrawnBeat::InSpell);
            rhythm.next = Cycle { qrs_us: rhythm.on_time_us(), pr_us: 0, step };
        }
        let step = match scripted {
            Step::Ectopic(_) if self.state.is_in_a_spell => {
                Step::DrawnBeat(DrawnBeat::VentricularInSpell)
            }
            Step::Ectopic(Focus::Right | Focus::Left)
            | Step::AtrialPremature
            | Step::JunctionalPremature
                if !self.plan.body.is_textbook && !self.state.is_in_a_spell =>
            {
                scripted
            }
            // What came before the first sample would be in no label.
            _ if rhythm.last().qrs_us < 0 => return,
            Step::Usual
            | Step::Delayed { .. }
            | Step::Blocked
            | Step::From(_)
            | Step::AfterWaves(_) => {
                let Some(drawn) = self.draw(row, timing, &mut rhythm.variability.random) else {
                    return;
                };
                Step::DrawnBeat(drawn)
            }
            _ => return self.state.run_left = 0,
        };
        if step.resets_the_sinus() && step != self.state.fired {
            self.state.atrial_focus = self.atrial_focus(&mut rhythm.variability.random);
        }
        let coupling_us = self.coupling_us(step, on_time_us, rhythm, timing);
        let pr_us = match step {
            Step::DrawnBeat(_) if step.resets_the_sinus() => timing.pr_us,
            Step::DrawnBeat(_) => 0,
            _ => rhythm.next.pr_us,
        };
        rhythm.next =
            Cycle { qrs_us: rhythm.last().qrs_us + i64::from(coupling_us as i32), pr_us, step };
    }

    /// The next beat, if it is to be a premature one.
    fn draw(&mut self, row: &Row, timing: &Timing, random: &mut Random) -> Option<DrawnBeat> {
        let (plan, state) = (self.plan, &mut *self.state);
        let Burdens { pvc, pac, .. } = plan.burdens;
        if let (Step::DrawnBeat(last), 1..) = (state.fired, state.run_left) {
            state.run_left -= 1;
            return Some(last);
        }
        let follows_a_usual_beat = state.fired.has_qrs() && state.fired.odd_beat().is_none();
        if pvc + pac == 0.0 || !follows_a_usual_beat {
            return None;
        }
        let [of_ventricles, of_atria] =
            [Chamber::Ventricles, Chamber::Atria].map(|chamber| plan.source(chamber));
        let ventricular = state.ventricles.chance(of_ventricles, random);
        let atrial = if state.is_in_a_spell { 0.0 } else { state.atria.chance(of_atria, random) };
        let luck = random.between(0.0, math::max(ventricular + atrial, 1.0));
        let (beats, drawn) = if luck < ventricular {
            let beats = state.ventricles.draw_run(of_ventricles, random);
            match self.ventricular(row) {
                DrawnBeat::Ventricular if beats > 2 => (beats, DrawnBeat::VentricularRun),
                // Only the sinus rhythm has runs, since its events can mark them.
                drawn => (beats.min(2), drawn),
            }
        } else if luck < ventricular + atrial {
            let beats = state.atria.draw_run(of_atria, random);
            (beats, if beats == 1 { self.lone_atrial(timing, random) } else { DrawnBeat::Atrial })
        } else {
            return None;
        };
        self.state.run_left = beats - 1;
        Some(drawn)
    }

    fn ventricular(&self, row: &Row) -> DrawnBeat {
        match row.atria {
            _ if self.state.is_in_a_spell => DrawnBeat::VentricularInSpell,
            Atria::Sinus => DrawnBeat::Ventricular,
            Atria::Flutter if !row.has_variable_block() => DrawnBeat::Ventricular,
            _ if row.complex.pathway == Pathway::Muscle => DrawnBeat::ResettingFromTheLeft,
            _ => DrawnBeat::Resetting,
        }
    }

    /// Most of a person's come from one place, and most places give an upright P wave in lead II.
    fn atrial_focus(&self, random: &mut Random) -> AtrialFocus {
        match self.plan.body.traits.deviate(PersonalTrait::AtrialFocus) + 0.35 * random.gaussian() {
            ..-0.75 => AtrialFocus::Low,
            ..0.1 => AtrialFocus::Left,
            ..0.8 => AtrialFocus::Sinus,
            _ => AtrialFocus::HighRight,
        }
    }

    fn lone_atrial(&self, timing: &Timing, random: &mut Random) -> DrawnBeat {
        let proneness = self.plan.body.traits.factor(PersonalTrait::Aberrancy, 0.9);
        if random.happens(proneness * BLOCKED_CHANCE) {
            DrawnBeat::BlockedAtrial
        } else if timing.qrs_us < WIDE_QRS_US && random.happens(proneness * ABERRANT_CHANCE) {
            DrawnBeat::Aberrant
        } else {
            DrawnBeat::Atrial
        }
    }

    /// From the last QRS to that of a premature step. `on_time_us` is when the usual beat would come.
    fn coupling_us(
        &self,
        step: Step,
        on_time_us: f32,
        rhythm: &mut Rhythm,
        timing: &Timing,
    ) -> f32 {
        let is_atrial = step.resets_the_sinus();
        let source = self.plan.source(if is_atrial { Chamber::Atria } else { Chamber::Ventricles });
        let is_irregular = self.state.is_in_a_spell || timing.rate.is_uncorrelated();
        let interval_us =
            if is_irregular { timing.rate.mean_us as f32 } else { rhythm.interval_us() as f32 };
        let intervals_us = [self.plan.resting.mean_us as f32, interval_us];
        let drawn_us = source.draw_coupling_us(intervals_us, &mut rhythm.variability.random);
        let wanted_us = match step {
            Step::DrawnBeat(DrawnBeat::VentricularRun) if step == self.state.fired => {
                math::min(WITHIN_A_RUN * drawn_us, LONGEST_IN_A_RUN_US)
            }
            _ if step == self.state.fired => WITHIN_A_RUN * drawn_us,
            Step::DrawnBeat(DrawnBeat::Aberrant | DrawnBeat::BlockedAtrial) => TOO_SOON * drawn_us,
            _ => drawn_us,
        };
        // An atrial beat is known only by being early, so it is that against the usual interval too.
        let usual_us = if is_atrial {
            math::min(interval_us, timing.rate.mean_us as f32)
        } else {
            interval_us
        };
        let room_us = if is_irregular { on_time_us } else { math::min(on_time_us, usual_us) };
        // A premature P wave may fall on the T wave, but not into the QRS before.
        let after_the_qrs_us = if is_atrial { timing.qrs_us + timing.pr_us + 60_000 } else { 0 };
        let recovered_us = rhythm.last().qt_us.max(after_the_qrs_us) as f32;
        let latest = math::either(is_atrial, LATEST_ATRIAL, LATEST_VENTRICULAR);
        let earliest_us = math::min(recovered_us, LONGEST_WAIT * room_us);
        let coupling_us = math::clamp(wanted_us, earliest_us, latest * room_us);
        // Where beats come at no set time, one that must wait for the ventricles is not late.
        if is_irregular { math::max(coupling_us, SHORTEST_US) } else { coupling_us }
    }
}
