//! What one client has been told, and what it is to be told next.

use biosim_core::{Condition, Signal};
use biosim_device::{
    Config, Error, Health, Lane, MAX_LANES, Readings, State, Status, Thinner, TracePoint,
};
use heapless::Vec;

use crate::journal::{Bookmark, Entry};
use crate::messages::Audience;
use crate::monitor::{Shared, Slot, Step};
use crate::request::Stream;

/// For 100 samples a second.
const POINTS_PER_SAMPLE: u32 = TracePoint::PER_S / 100;
const POINTS_PER_BATCH: usize = 20;
const HEALTH_INTERVAL_MS: u64 = 1000;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Answer {
    None,
    /// The session's message holds it.
    Written,
    /// The instrument has the command with this id.
    Awaited(Option<u32>),
}

/// What the messages after a state need of it. A board has no room for a whole status for each client.
#[derive(Debug)]
pub(crate) struct Outline {
    revision: u32,
    first_point: u64,
    pub(crate) state: State,
    pub(crate) condition: Option<Condition>,
    pub(crate) lanes: Vec<Lane, MAX_LANES, u8>,
}

impl Outline {
    pub(crate) fn of(status: &Status) -> Self {
        Self {
            revision: status.revision(),
            first_point: status.first_point(),
            state: status.state(),
            condition: status.condition(),
            lanes: Vec::from_slice(status.lanes()).unwrap_or_default(),
        }
    }

    pub(crate) fn signal(&self) -> Option<Signal> {
        self.condition.map(Condition::signal)
    }

    /// The ECG's range is the same in every state that a student is sent.
    fn looks_to_a_student_like(&self, other: &Self) -> bool {
        let in_sight = |own: &Self| (own.state, own.signal(), own.first_point);
        let mut lanes = self.lanes.iter().zip(&other.lanes);
        in_sight(self) == in_sight(other)
            && lanes.all(|(own, other)| own == other || own.name == "II")
    }
}

#[derive(Debug)]
pub(crate) struct View {
    pub(crate) slot: usize,
    pub(crate) outline: Outline,
    pub(crate) is_locked: bool,
    /// Whether it came as a student, whom no PIN unlocks.
    pub(crate) is_student: bool,
    /// Whom the last state was written for; `None` before the first.
    told_as: Option<Audience>,
    told_scene: u32,
    bookmark: Bookmark,
    stream: Stream,
    reader: Thinner,
    readings_number: Option<u32>,
    health_ms: u64,
}

/// What to say next, copied out so that it is formatted outside the lock.
#[expect(clippy::large_enum_variant, reason = "one exists at a time, and there is no heap")]
pub(crate) enum Outgoing {
    State(Status, Config),
    Step(Option<Step>),
    /// With the first point of its record.
    Entry(u64, Entry),
    Result(Option<u32>, Result<(), Error>),
    Gap(u64),
    Sample(TracePoint),
    Batch(Vec<TracePoint, POINTS_PER_BATCH>),
    Metrics(Readings),
    Health(Health, usize),
}

impl View {
    pub(crate) fn new<const CLIENTS: usize>(
        shared: &Shared<CLIENTS>,
        slot: usize,
        has_pin: bool,
        is_student: bool,
    ) -> Self {
        Self {
            slot,
            outline: Outline::of(&shared.status),
            is_locked: has_pin || is_student,
            is_student,
            told_as: None,
            // With no scenario there is nothing to tell.
            told_scene: shared.status.scene_number().wrapping_sub(shared.step.is_some().into()),
            bookmark: Bookmark::default(),
            stream: Stream::Samples,
            reader: Thinner::starting_at(shared.trace.end()),
            // A running signal has new ones on their way.
            readings_number: Some(shared.readings.number())
                .filter(|_| shared.status.state() != State::Paused),
            health_ms: 0,
        }
    }

    pub(crate) fn audience(&self) -> Audience {
        self.told_as.unwrap_or(Audience {
            is_locked: true,
            is_student: true,
            ..Audience::default()
        })
    }

    pub(crate) fn subscribe(&mut self, stream: Stream, next_point: u64) {
        if core::mem::replace(&mut self.stream, stream) == Stream::None {
            self.reader = Thinner::starting_at(next_point);
        }
    }

    /// The state comes first, since it says what the rest means; the trace last, since it never ends.
    pub(crate) fn news<const CLIENTS: usize>(
        &mut self,
        shared: &mut Shared<CLIENTS>,
        answer: &mut Answer,
    ) -> Option<Outgoing> {
        if self.has_new_state(shared) {
            return Some(Outgoing::State(shared.status.clone(), shared.config));
        }
        let scene_number = shared.status.scene_number();
        if !self.audience().is_student
            && core::mem::replace(&mut self.told_scene, scene_number) != scene_number
        {
            return Some(Outgoing::Step(shared.step.clone()));
        }
        if let (Answer::Awaited(id), Some(slot)) = (*answer, shared.slots.get_mut(self.slot))
            && let Slot::Answered(outcome) = *slot
        {
            (*slot, *answer) = (Slot::Idle, Answer::None);
            return Some(Outgoing::Result(id, outcome));
        }
        if !self.audience().is_student
            && let Some((first_point, entry)) = shared.journal.read(&mut self.bookmark)
        {
            return Some(Outgoing::Entry(first_point, entry));
        }
        if self.stream == Stream::Batches && shared.health.uptime_ms() >= self.health_ms {
            self.health_ms = shared.health.uptime_ms() + HEALTH_INTERVAL_MS;
            return Some(Outgoing::Health(shared.health, shared.clients()));
        }
        self.outline.state.has_started().then_some(())?;
        if self.readings_number.replace(shared.readings.number()) != Some(shared.readings.number())
        {
            return Some(Outgoing::Metrics(shared.readings));
        }
        self.trace_news(shared)
    }

    /// A student is not even told when something that they cannot see has changed.
    fn has_new_state<const CLIENTS: usize>(&mut self, shared: &Shared<CLIENTS>) -> bool {
        let audience = Audience {
            is_locked: self.is_locked,
            is_student: self.is_locked && shared.is_class,
            revealed: shared.diagnosis.filter(|_| shared.is_revealed),
            choices: shared.choices,
        };
        let is_new_audience = self.told_as.replace(audience) != Some(audience);
        if self.outline.revision == shared.status.revision() {
            return is_new_audience;
        }
        let old = core::mem::replace(&mut self.outline, Outline::of(&shared.status));
        let has_begun = self.outline.state.has_started() && !old.state.has_started();
        if has_begun || old.first_point != self.outline.first_point {
            self.reader = Thinner::starting_at(self.outline.first_point);
            self.readings_number = Some(shared.readings.number());
        }
        is_new_audience || !audience.is_student || !old.looks_to_a_student_like(&self.outline)
    }

    fn trace_news<const CLIENTS: usize>(&mut self, shared: &Shared<CLIENTS>) -> Option<Outgoing> {
        (self.stream != Stream::None).then_some(())?;
        let (trace, position) = (&shared.trace, self.reader.position());
        if trace.since(position).next()?.number() > position {
            // Going on from the oldest point would only lose the next one too.
            self.reader = Thinner::starting_at(trace.end());
            return Some(Outgoing::Gap(trace.end() - position));
        }
        if self.stream == Stream::Samples {
            return self.reader.next(trace, POINTS_PER_SAMPLE).map(Outgoing::Sample);
        }
        let is_due = trace.end() - position >= POINTS_PER_BATCH as u64
            || self.outline.state == State::Paused;
        let points = core::iter::from_fn(|| self.reader.next(trace, 1)).take(POINTS_PER_BATCH);
        is_due.then(|| Outgoing::Batch(points.collect()))
    }
}
