//! The record of a lesson, for its debriefing: what happened to the patient, and what was done.

use core::fmt::{self, Display};

use biosim_core::{Condition, EcgCondition, Metric, Setting};
use biosim_device::{Instrument, OutputFilters, Outputs};
use heapless::{Deque, String};

use crate::messages::points_in_ms;

/// A board has room for only the latest. The page keeps those that it has been sent.
const ENTRIES: usize = if cfg!(target_os = "none") { 8 } else { 1024 };
const TREATMENTS: [Setting; 5] = [
    Setting::SynchronisedShock,
    Setting::CprPerMin,
    Setting::VentilationPerMin,
    Setting::PacerRateBpm,
    Setting::PacerCurrentMa,
];

type Name = String<40, u8>;

#[derive(Clone, Debug)]
pub(crate) enum LogEvent {
    Step(Name),
    Action(Name),
    Rhythm(EcgCondition),
    Pulse(bool),
    Capture(bool),
    Shock {
        is_synchronised: bool,
    },
    Treatment(Setting, u8),
    /// Systolic and diastolic, if it found a pulse.
    Cuff(Option<[u16; 2]>),
    /// The scenario was left, or the patient stopped.
    End,
}

impl LogEvent {
    pub(crate) const fn kind(&self) -> &'static str {
        match self {
            Self::Step(_) => "step",
            Self::Action(_) => "action",
            Self::Rhythm(_) => "rhythm",
            Self::Pulse(_) => "pulse",
            Self::Capture(_) => "capture",
            Self::Shock { .. } => "shock",
            Self::Treatment(setting, _) => setting.name(),
            Self::Cuff(_) => "cuff",
            Self::End => "end",
        }
    }
}

/// Its value.
impl Display for LogEvent {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Step(name) | Self::Action(name) => f.write_str(name),
            Self::Rhythm(rhythm) => rhythm.fmt(f),
            Self::Pulse(true) | Self::Capture(true) => f.write_str("present"),
            Self::Pulse(false) | Self::Capture(false) | Self::Cuff(None) => f.write_str("none"),
            Self::Shock { is_synchronised: true } => f.write_str("synchronised"),
            Self::Shock { .. } => f.write_str("unsynchronised"),
            Self::Treatment(_, value) => value.fmt(f),
            Self::Cuff(Some([systolic, diastolic])) => write!(f, "{systolic}/{diastolic}"),
            Self::End => Ok(()),
        }
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Entry {
    /// From 0 in each record.
    pub(crate) number: u16,
    /// Since the patient's first sample.
    pub(crate) ms: u32,
    pub(crate) happening: LogEvent,
}

/// All that the record follows of a bedside patient, taken outside the lock.
#[derive(Clone, Debug)]
pub(crate) struct Observation {
    first_point: u64,
    rhythm: EcgCondition,
    scene_number: u32,
    step: Option<Name>,
    action: (u32, Name),
    treatments: [u8; TREATMENTS.len()],
    has_pulse: bool,
    is_captured: bool,
    shocks: u16,
    /// Its age in seconds, and its reading.
    cuff: Option<(u16, Option<[u16; 2]>)>,
}

impl Observation {
    pub(crate) fn of(
        instrument: &Instrument<'_, impl OutputFilters, impl Outputs>,
    ) -> Option<Self> {
        let status = instrument.status();
        let Condition::Bedside(rhythm) =
            status.condition().filter(|_| status.state().has_started())?
        else {
            return None;
        };
        let name = |text: &str| Name::try_from(text).unwrap_or_default();
        // So that a shock is seen no later than the rhythm that it brings.
        let whole = |metric| instrument.metric_ahead(metric).map(|value| (value + 0.5) as u16);
        let set = |setting| status.setting(setting).map_or(0, |value| (value + 0.5) as u8);
        let pressures = whole(Metric::CuffSystolicMmHg).zip(whole(Metric::CuffDiastolicMmHg));
        let (action_count, action) = instrument.last_action();
        Some(Self {
            first_point: status.first_point(),
            rhythm,
            scene_number: status.scene_number(),
            step: instrument.scene().map(|scene| name(scene.step())),
            action: (action_count, name(action)),
            treatments: TREATMENTS.map(set),
            has_pulse: whole(Metric::HasPulse) != Some(0),
            is_captured: whole(Metric::IsCaptured).is_some(),
            shocks: whole(Metric::Shocks).unwrap_or(0),
            cuff: whole(Metric::CuffAgeS).map(|age_s| (age_s, pressures.map(Into::into))),
        })
    }

    /// The same patient before anything had happened to them.
    fn at_the_start(&self) -> Self {
        let [.., current_ma] = self.treatments;
        Self {
            rhythm: EcgCondition::Normal,
            step: None,
            treatments: [0, 0, 0, 0, current_ma],
            has_pulse: true,
            is_captured: false,
            shocks: 0,
            cuff: None,
            ..self.clone()
        }
    }

    /// What has happened since `old`: first what was done, and then what came of it.
    fn news(&self, old: &Self) -> impl Iterator<Item = LogEvent> {
        let treatments = (TREATMENTS.into_iter().zip(self.treatments).zip(old.treatments))
            .filter(|((_, new), old)| new != old)
            .map(|((setting, value), _)| LogEvent::Treatment(setting, value));
        let is_new_reading =
            |&(age_s, _): &(u16, _)| old.cuff.is_none_or(|(old_s, _)| age_s < old_s);
        let [sync, ..] = self.treatments;
        let is_new_step = self.scene_number != old.scene_number || old.step.is_none();
        let others = [
            (self.action.0 != old.action.0).then(|| LogEvent::Action(self.action.1.clone())),
            (self.shocks > old.shocks).then_some(LogEvent::Shock { is_synchronised: sync > 0 }),
            (self.rhythm != old.rhythm).then_some(LogEvent::Rhythm(self.rhythm)),
            (self.has_pulse != old.has_pulse).then_some(LogEvent::Pulse(self.has_pulse)),
            (self.is_captured != old.is_captured).then_some(LogEvent::Capture(self.is_captured)),
            self.cuff.filter(is_new_reading).map(|(_, reading)| LogEvent::Cuff(reading)),
            self.step.clone().filter(|_| is_new_step).map(LogEvent::Step),
            (self.step.is_none() && old.step.is_some()).then_some(LogEvent::End),
        ];
        treatments.chain(others.into_iter().flatten())
    }
}

/// A record begins with the first thing that happens to a new patient, so the last one outlasts its lesson.
#[derive(Debug)]
pub(crate) struct Journal {
    entries: Deque<Entry, ENTRIES>,
    /// The first point of the patient whom the entries are of.
    first_point: u64,
    last: Option<Observation>,
}

/// How far a client has read.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Bookmark {
    first_point: u64,
    next: u16,
}

impl Journal {
    pub(crate) const fn new() -> Self {
        Self { entries: Deque::new(), first_point: 0, last: None }
    }

    /// `point` is the one that is being played.
    pub(crate) fn follow(&mut self, now: Option<Observation>, point: u64) {
        let is_the_same =
            |old: &Observation| now.as_ref().is_some_and(|now| now.first_point == old.first_point);
        if let Some(gone) = self.last.take_if(|old| !is_the_same(old))
            && gone.first_point == self.first_point
            && self.entries.back().is_some_and(|last| !matches!(last.happening, LogEvent::End))
        {
            self.add(gone.first_point, point, LogEvent::End);
        }
        let Some(now) = now else { return };
        let old = self.last.take().unwrap_or_else(|| now.at_the_start());
        now.news(&old).for_each(|happening| self.add(now.first_point, point, happening));
        self.last = Some(now);
    }

    fn add(&mut self, first_point: u64, point: u64, happening: LogEvent) {
        if core::mem::replace(&mut self.first_point, first_point) != first_point {
            self.entries.clear();
        }
        let number = self.entries.back().map_or(0, |last| last.number.saturating_add(1));
        if self.entries.is_full() {
            self.entries.pop_front();
        }
        let ms = points_in_ms(point.saturating_sub(first_point)) as u32;
        self.entries.push_back(Entry { number, ms, happening }).ok();
    }

    /// The next entry that it still has, with the first point of its record.
    pub(crate) fn read(&self, bookmark: &mut Bookmark) -> Option<(u64, Entry)> {
        let next = if bookmark.first_point == self.first_point { bookmark.next } else { 0 };
        let skipped = next.saturating_sub(self.entries.front()?.number);
        let entry = self.entries.get(skipped.into())?;
        *bookmark = Bookmark { first_point: self.first_point, next: entry.number.checked_add(1)? };
        Some((self.first_point, entry.clone()))
    }
}
