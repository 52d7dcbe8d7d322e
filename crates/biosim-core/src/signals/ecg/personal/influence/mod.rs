//! A subject's nature: a rate that follows the body, premature beats, and spells of fibrillation.

mod burdens;
mod ectopy;
mod figures;
mod premature;
mod resting;
mod spells;

pub(crate) use burdens::Burdens;
use ectopy::{Chamber, Irritability, Source};
pub(crate) use figures::HeartAttributes;
use resting::Resting;
use spells::{SpellRate, Spells};

use crate::model::{EventSink, SettingLookup};
use crate::names::{BeatKind, EcgCondition, Setting};
use crate::numeric::{Random, math};
use crate::physiology::{Autonomic, AutonomicPlan, Breath, Elapsed, IntervalRatio, RatePlan};
use crate::signals::ecg::complex::AtrialFocus;
use crate::signals::ecg::conditions::{Row, Variation};
use crate::signals::ecg::influence::BodyInfluence;
use crate::signals::ecg::rhythm::Rhythm;
use crate::signals::ecg::script::{DrawnBeat, Run, Step};
use crate::signals::ecg::timing::Timing;
use crate::subjects::Subject;

/// The AV node lets no faster mean rate through in a spell, unless the sinus rhythm is faster, and
/// no shorter interval.
const SHORTEST_MEAN_IN_A_SPELL_US: f32 = 360e3;
const SHORTEST_IN_A_SPELL_US: u32 = 260_000;

#[derive(Clone, Copy, Debug)]
pub(super) struct InfluencePlan {
    pub(super) body: AutonomicPlan,
    resting: Resting,
    burdens: Burdens,
    episodes_per_min: f32,
    episodes_cluster: bool,
    starts_with_a_spell: bool,
    spell_rate: SpellRate,
}

impl InfluencePlan {
    pub(super) fn new(
        (subject, rhythm): (&Subject, EcgCondition),
        burdens: Burdens,
        timing: &Timing,
        values: &dyn SettingLookup,
    ) -> Self {
        let (row, is_person) = (rhythm.row(), !subject.is_textbook());
        let mut body =
            AutonomicPlan::new(subject.constitution(), &timing.rate, rhythm.response(), values);
        if row.variation != Variation::Usual || row.hrv_percent.default() != Some(0.0) {
            body.hold_variability();
        }
        if !row.has_complexes() {
            body.report_no_breaths();
        }
        let has_episodes = burdens::in_place_of_episodes(rhythm, values, is_person).is_none()
            && timing.episodes_per_min > 0.0;
        Self {
            body,
            resting: Resting::new(timing, values),
            burdens,
            episodes_per_min: if has_episodes { timing.episodes_per_min } else { 0.0 },
            episodes_cluster: is_person
                && has_episodes
                && !burdens.has_pacs()
                && !row.pauses()
                && !row.is_paced()
                && values.chosen(Setting::EpisodesPerMin).is_none(),
            starts_with_a_spell: rhythm == EcgCondition::ParoxysmalAfib,
            spell_rate: SpellRate::of(subject.traits()),
        }
    }

    const fn source(&self, chamber: Chamber) -> Source {
        let burden = match chamber {
            Chamber::Ventricles => self.burdens.pvc,
            Chamber::Atria => self.burdens.pac,
        };
        Source { chamber, traits: self.body.traits, burden }
    }

    /// What the script's episodes cluster like.
    fn source_of_episodes(&self) -> Source {
        let burden = self.episodes_per_min * self.resting.mean_us as f32 / 60e6;
        Source { burden, ..self.source(Chamber::Ventricles) }
    }
}

#[derive(Clone, Debug)]
pub(super) struct InfluenceState {
    pub(super) body: Autonomic,
    ventricles: Irritability,
    /// Under a script whose episodes cluster, which leaves no room for a burden here, it is theirs.
    atria: Irritability,
    spells: Spells,
    is_in_a_spell: bool,
    /// The low bits of the minute that the swells were worked out for.
    swell_minute: Option<u8>,
    /// The step of the cycle that fired last.
    fired: Step,
    /// How many more beats follow it from the same focus.
    run_left: u8,
    atrial_focus: AtrialFocus,
}

impl InfluenceState {
    pub(super) fn new(plan: &InfluencePlan, seed: u64) -> Self {
        Self {
            body: Autonomic::new(&plan.body, seed),
            ventricles: Irritability::default(),
            atria: Irritability::default(),
            spells: Spells::default(),
            is_in_a_spell: false,
            swell_minute: None,
            fired: Step::Blocked,
            run_left: 0,
            atrial_focus: AtrialFocus::Low,
        }
    }
}

pub(super) struct SubjectInfluence<'a> {
    pub(super) plan: &'a InfluencePlan,
    pub(super) state: &'a mut InfluenceState,
}

impl SubjectInfluence<'_> {
    /// Brings the spells and both chambers up to a cycle that has fired.
    fn count(&mut self, step: Step, time_s: u32, elapsed: Elapsed, random: &mut Random) {
        let (plan, state) = (self.plan, &mut *self.state);
        let Burdens { pvc, pac, af } = plan.burdens;
        let is_stale = state.swell_minute.is_none();
        let of_ventricles = plan.source(Chamber::Ventricles);
        let of_atria = if plan.episodes_cluster {
            plan.source_of_episodes()
        } else {
            plan.source(Chamber::Atria)
        };
        let minute = time_s / 60;
        if state.swell_minute.replace(minute as u8) != Some(minute as u8) {
            let all = pvc + of_atria.burden;
            state.ventricles.swell = of_ventricles.swell(state.body.key, minute, all);
            state.atria.swell = of_atria.swell(state.body.key, minute, all);
        }
        let rest_s = plan.resting.mean_us as f32 / 1e6;
        let mut atrial_s = rest_s;
        if af > 0.0 {
            let wanted = (af, plan.starts_with_a_spell);
            state.is_in_a_spell = state.spells.is_on_at(time_s, wanted, plan.body.traits, random);
            // Sinus rhythm makes up for the atrial beats that the spells cannot have.
            atrial_s *= plan.spell_rate.interval_ratio();
            let was_in_a_spell = step.run() == Some(Run::AtrialFibrillation);
            state.atria.swell = if was_in_a_spell { 0.0 } else { 1.0 / math::max(1.0 - af, 0.01) };
        }
        if step.has_qrs() && pvc > 0.0 {
            let is_own = step.odd_beat() == Some(BeatKind::Ventricular);
            state.ventricles.count(pvc, is_own, [elapsed.seconds, rest_s]);
        }
        if step.has_qrs() && pac > 0.0 {
            state.atria.count(pac, step.resets_the_sinus(), [elapsed.seconds, atrial_s]);
        }
        if !(elapsed.has_ticked || is_stale) {
            return;
        }
        if pvc > 0.0 {
            state.ventricles.tick(of_ventricles, pac, random);
        }
        if plan.episodes_cluster {
            state.atria.readiness = state.atria.wander(of_atria, random);
        } else if pac > 0.0 {
            state.atria.tick(of_atria, pvc, random);
        }
    }

    fn has_chance_to_keep(&self) -> bool {
        let Burdens { pvc, pac, af, .. } = self.plan.burdens;
        pvc + pac + af > 0.0 || self.plan.episodes_cluster
    }
}

impl BodyInfluence for SubjectInfluence<'_> {
    fn due_us(&self, breath: &Breath) -> Option<i64> {
        Some(self.state.body.due_us(breath))
    }

    fn pass(&mut self, breath: &mut Breath, events: &mut dyn EventSink) {
        self.state.body.pass(&self.plan.body, breath, events);
    }

    fn change(&mut self, now_us: i64, is_new_rhythm: bool) {
        let (state, Burdens { pvc, pac, af, .. }) = (&mut *self.state, self.plan.burdens);
        state.body.change(now_us);
        state.swell_minute = None;
        if is_new_rhythm || pvc == 0.0 {
            state.ventricles = Irritability::default();
        }
        if is_new_rhythm || pac == 0.0 && !self.plan.episodes_cluster {
            state.atria = Irritability::default();
        }
        if is_new_rhythm || af == 0.0 {
            (state.spells, state.is_in_a_spell) = (Spells::default(), false);
        }
        if is_new_rhythm {
            state.atrial_focus = AtrialFocus::Low;
        }
        if is_new_rhythm || pvc + pac == 0.0 {
            state.run_left = 0;
        }
    }

    fn pace(&self, timing: &mut Timing) {
        let (plan, state) = (self.plan, &*self.state);
        let mut ratio = state.body.pace(&plan.body);
        if state.is_in_a_spell {
            let least = SHORTEST_MEAN_IN_A_SPELL_US / plan.resting.mean_us as f32;
            let of_spell = plan.spell_rate.interval_ratio();
            let [whole, of_exertion] = [ratio.whole, ratio.of_exertion]
                .map(|sinus| math::max(of_spell * sinus, math::min(sinus, least)));
            ratio = IntervalRatio { whole, of_exertion };
        }
        plan.resting.pace(timing, ratio);
        timing.episodes_per_min = plan.episodes_per_min;
        if plan.episodes_cluster {
            timing.episodes_per_min *= state.atria.readiness;
        }
    }

    fn keep_up(&mut self, rhythm: &mut Rhythm, timing: &mut Timing, now_us: i64) {
        let (fired, body) = (rhythm.next, &mut self.state.body);
        if !body.keeps(&rhythm.breath) {
            rhythm.breath.advance_to(now_us);
        }
        let elapsed = body.reach(&self.plan.body, fired.qrs_us, &mut rhythm.variability.random);
        self.state.fired = fired.step;
        if self.has_chance_to_keep() && fired.qrs_us >= 0 {
            let time_s = (fired.qrs_us / 1_000_000) as u32;
            self.count(fired.step, time_s, elapsed, &mut rhythm.variability.random);
        }
        self.pace(timing);
        if self.plan.episodes_per_min == 0.0 {
            rhythm.owe_no_episode();
        }
    }

    fn interval_us(&mut self, rhythm: &mut Rhythm, timing: &Timing, beat_us: i64) -> u32 {
        let (plan, mut rate, mut shortest_us) =
            (&self.plan.body, timing.rate, timing.shortest_rr_us);
        if self.state.is_in_a_spell {
            rate = RatePlan::uncorrelated(rate.mean_us, self.plan.spell_rate.cv());
            shortest_us = shortest_us.max(SHORTEST_IN_A_SPELL_US.min(rate.mean_us / 5 * 4));
        }
        let (variability, limits) = (&mut rhythm.variability, (&rate, shortest_us));
        self.state.body.interval_us(plan, variability, limits, &rhythm.breath, beat_us)
    }

    fn premature_focus(&self) -> AtrialFocus {
        self.state.atrial_focus
    }

    fn alter(&mut self, rhythm: &mut Rhythm, row: &Row, timing: &Timing) {
        let was_in_a_spell = matches!(
            self.state.fired,
            Step::DrawnBeat(DrawnBeat::InSpell | DrawnBeat::VentricularInSpell)
        );
        if was_in_a_spell != self.state.is_in_a_spell {
            rhythm.restart(false);
            self.state.run_left = 0;
        }
        if was_in_a_spell && !self.state.is_in_a_spell {
            // The sinus node is slow to wake when it has been overridden.
            rhythm.delay((rhythm.interval_us() / 3).into());
            self.state.fired = Step::Blocked;
        }
        self.bring_forward(rhythm, row, timing);
    }
}
