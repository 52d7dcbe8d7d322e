//! The waves of a subject: a person's own, or the textbook's with what findings do to them.

mod axis;
mod beat_to_beat;
mod complex;
mod defaults;
mod disease;
mod heights;
mod influence;
mod intervals;
mod kernels;
mod p_wave;
mod person;
mod plan;
mod textbook_case;
mod traced;

use beat_to_beat::BeatToBeat;
pub(crate) use influence::{Burdens, HeartAttributes};
use influence::{InfluencePlan, InfluenceState, SubjectInfluence};
pub(crate) use kernels::KERNELS;
use person::PersonalShapes;
use plan::Person;
use textbook_case::TextbookWithFindings;

use super::complex::Focus;
use super::conditions::{Row, TWO_SIDED_RANGE_MV};
use super::findings::Disease;
use super::influence::BodyInfluence;
use super::leads::Vector;
use super::marks::Mark;
use super::plan::HeartPlan;
use super::shapes::{Beat, Origin, PWave, Shapes, crowded_at};
use super::timing::Timing;
use super::trace::Trace;
use crate::model::{Error, SettingLookup};
use crate::names::{BeatKind, EcgCondition, Phase};
use crate::numeric::{Bounds, math};
use crate::physiology::Breath;
use crate::subjects::SubjectCondition;

/// The most that an aberrant beat adds to the depth of lead II.
const ABERRANT_DEPTH_MV: f32 = 0.45;

fn holding(one: Bounds, other: Bounds) -> Bounds {
    Bounds::new(math::min(one.min(), other.min()), math::max(one.max(), other.max()))
}

#[derive(Clone, Copy, Debug)]
enum Waves {
    Person(PersonalShapes),
    Textbook(TextbookWithFindings),
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct SubjectShapes {
    waves: Waves,
    range_mv: Bounds,
    beat: BeatKind,
    /// How much smaller every other beat is, as a share.
    alternans: f32,
    influence: InfluencePlan,
}

impl HeartPlan<SubjectShapes> {
    /// `alike` is a plan for the same heights and axis, whose QRS may spare fitting another.
    pub(crate) fn of_subject<C: Copy + Into<EcgCondition>>(
        case: &SubjectCondition<C>,
        values: &dyn SettingLookup,
        alike: Option<&Self>,
    ) -> Result<Self, Error> {
        let (condition, subject) = (case.condition.into(), &case.subject);
        let (row, disease) = (condition.row(), Disease::new(case.findings, condition, subject));
        let mut burdens = Burdens::of_settings(condition, values)?;
        if !subject.is_textbook() {
            burdens = burdens.with_a_persons_own(condition, values);
        }
        let focus = row.other_focus().or(burdens.has_pvcs().then_some(Focus::Right));
        let (timing, range_mv, waves) = if subject.is_textbook() {
            let alike = match alike.map(|old| &old.shapes.waves) {
                Some(Waves::Textbook(old)) => Some(old),
                _ => None,
            };
            let (timing, range_mv, case) =
                TextbookWithFindings::plan((condition, focus), &disease, values, alike)?;
            let range_mv =
                if burdens.has_pvcs() { holding(range_mv, TWO_SIDED_RANGE_MV) } else { range_mv };
            (timing, range_mv, Waves::Textbook(case))
        } else {
            let alike = match alike.map(|old| (old.condition, &old.shapes.waves)) {
                Some((own, Waves::Person(old))) if own == condition => Some(old),
                _ => None,
            };
            let heart = Person { condition, subject, disease: &disease, focus };
            let (timing, person) = heart.plan(values, alike)?;
            (timing, person.range_mv(row), Waves::Person(person))
        };
        let deeper_mv = math::either(burdens.has_pacs(), ABERRANT_DEPTH_MV, 0.0);
        let range_mv = Bounds::new(range_mv.min() - deeper_mv, range_mv.max());
        let (beat, alternans) = (disease.beat(row), disease.alternans());
        let influence = InfluencePlan::new((subject, condition), burdens, &timing, values);
        let shapes = SubjectShapes { waves, range_mv, beat, alternans, influence };
        Ok(Self::new(condition, values, timing, shapes))
    }

    /// Keeps exertion from moving the rate.
    pub(crate) const fn hold_the_rate(&mut self) {
        self.shapes.influence.body.hold_the_rate();
    }
}

impl<const N: usize> Shapes<N, KERNELS> for SubjectShapes {
    type BeatToBeat = BeatToBeat;

    const CAN_VARY_BREATHS: bool = true;

    fn starts_anywhere(&self) -> bool {
        matches!(self.waves, Waves::Person(_))
    }

    fn conducted_beat(&self, _: &Row) -> BeatKind {
        self.beat
    }

    fn beat_to_beat(&self, seed: u64) -> BeatToBeat {
        BeatToBeat::new(seed, InfluenceState::new(&self.influence, seed))
    }

    fn influence<'a>(&'a self, beat_to_beat: &'a mut BeatToBeat) -> impl BodyInfluence {
        SubjectInfluence { plan: &self.influence, state: &mut beat_to_beat.influence }
    }

    fn is_skipped(beat_to_beat: &BeatToBeat) -> bool {
        beat_to_beat.is_skipped
    }

    fn exertion_percent(&self, beat_to_beat: &BeatToBeat) -> Option<f32> {
        beat_to_beat.influence.body.exertion_percent(&self.influence.body)
    }

    fn bout(beat_to_beat: &BeatToBeat) -> Option<(Phase, f32)> {
        beat_to_beat.influence.body.bout()
    }

    fn transit_us(beat_to_beat: &BeatToBeat, at_rest_us: u32) -> u32 {
        beat_to_beat.influence.body.transit_us(at_rest_us)
    }

    fn varies_breaths(&self) -> bool {
        self.influence.body.is_lively()
    }

    fn adapt_at_once(beat_to_beat: &mut BeatToBeat, timing: &Timing) {
        beat_to_beat.adapt_at_once(timing.rate.mean_us);
    }

    fn range_mv(&self, _: &Row) -> Bounds {
        self.range_mv
    }

    fn has_p_wave(&self) -> bool {
        match &self.waves {
            Waves::Person(person) => person.shows_p && person.p.is_some(),
            Waves::Textbook(case) => case.has_p_wave(),
        }
    }

    fn add_p(&self, beat_to_beat: &mut BeatToBeat, trace: &mut Trace<N, KERNELS>, due: PWave) {
        match &self.waves {
            _ if beat_to_beat.is_skipped => {}
            Waves::Person(person) => person.add_p(beat_to_beat, trace, &due),
            Waves::Textbook(case) => case.add_p(trace, &due),
        }
    }

    // Inlined, it makes a function so long that LLVM loses a constant on the Cortex-M0.
    #[inline(never)]
    fn time_beat(
        &self,
        beat_to_beat: &mut BeatToBeat,
        beat: &mut Beat,
        _: &Row,
        timing: &Timing,
        interval_us: i32,
    ) -> i32 {
        match &self.waves {
            Waves::Person(person) => {
                person.time_beat(beat_to_beat, (beat, self.beat), timing, interval_us)
            }
            Waves::Textbook(case) => case.time_beat(beat),
        }
    }

    fn add_beat(
        &self,
        beat_to_beat: &mut BeatToBeat,
        trace: &mut Trace<N, KERNELS>,
        beat: &Beat,
        _: &Row,
        breath: &Breath,
    ) -> bool {
        beat_to_beat.is_odd = !beat_to_beat.is_odd;
        if beat_to_beat.is_skipped {
            let r_peak = match &self.waves {
                Waves::Person(person) => person.r_peak(beat),
                Waves::Textbook(case) => case.r_peak(beat),
            };
            trace.marks.add(r_peak, Mark::RPeak(beat.kind));
            return true;
        }
        let size = if beat_to_beat.is_odd { 1.0 } else { 1.0 - self.alternans };
        match &self.waves {
            Waves::Person(person) => person.add_beat(beat_to_beat, trace, (beat, size), breath),
            Waves::Textbook(case) => case.add_beat(trace, beat, size),
        }
    }

    fn crowded_at(&self) -> usize {
        match &self.waves {
            // So that it has the bits of the plain model, which has less room.
            Waves::Textbook(case) if case.adds_no_kernels() => crowded_at(super::textbook::KERNELS),
            Waves::Textbook(_) | Waves::Person(_) => crowded_at(KERNELS),
        }
    }

    fn weights(&self, vector: Vector, origin: Origin) -> [f32; N] {
        match &self.waves {
            Waves::Person(person) => person.weights(vector, origin),
            Waves::Textbook(case) => case.weights(vector),
        }
    }

    fn fibrillation_cycle_us(
        &self,
        beat_to_beat: &mut BeatToBeat,
        planned_us: i32,
        origin: Origin,
    ) -> i32 {
        match &self.waves {
            Waves::Person(person) if person.fibrillation_wanders => {
                beat_to_beat.wandering_cycle_us(planned_us, origin)
            }
            Waves::Person(_) | Waves::Textbook(_) => planned_us,
        }
    }
}
