//! Several changes at once, ramps and scenarios.

use core::panic::AssertUnwindSafe;

use biosim_core::{Change, Cue, Director, Findings, Item, Scenario, ScenarioReader, Scene};
use heapless::String;

use super::Instrument;
use crate::sliders::SliderValues;
use crate::{Error, OutputFilters, Outputs, Slider, State};

/// Room for the scenario that an instrument plays and for one that it is reading: about 6 KB, which
/// a firmware that wants no scenarios can save. See [`Instrument::keep_scenarios_in`].
#[derive(Debug)]
pub struct Scenarios {
    playing: Scenario,
    reader: ScenarioReader,
}

impl Scenarios {
    /// Empty room, for a `static`.
    pub const fn new() -> Self {
        Self { playing: Scenario::EMPTY, reader: ScenarioReader::NEW }
    }
}

impl Default for Scenarios {
    fn default() -> Self {
        Self::new()
    }
}

#[derive(Debug, Default)]
pub(super) struct LastAction {
    count: u32,
    /// With room for two drugs that are given together.
    name: String<40, u8>,
}

impl LastAction {
    fn note(&mut self, change: &Change) {
        let mut name = String::new();
        let named = change.action().filter(|action| Item::of_action(action) != Some(Item::Shock));
        let done = change.cue().items().iter().filter_map(|item| match item {
            Item::Give(drug) => Some(["give ", drug.name()]),
            Item::Cuff => Some(["", "cuff"]),
            _ => None,
        });
        for [verb, object] in done.chain(named.map(|action| ["", action])) {
            let comma = if name.is_empty() { "" } else { ", " };
            _ = [comma, verb, object].into_iter().try_for_each(|part| name.push_str(part));
        }
        if !name.is_empty() {
            *self = Self { count: self.count.wrapping_add(1), name };
        }
    }
}

impl<'q, F: OutputFilters, O: Outputs> Instrument<'q, F, O> {
    /// Lets it play scenarios.
    pub fn keep_scenarios_in(&mut self, room: &'q mut Scenarios) {
        self.end_scenario();
        self.scenarios = Some(AssertUnwindSafe(room));
    }

    /// Makes a change. A new condition returns the sliders that describe it to their defaults, and
    /// keeps the others. A ramp's seconds are those of the signal.
    ///
    /// # Errors
    ///
    /// If a value is outside its slider's range, or as [`Director::make`]. Nothing has then changed.
    pub fn make(&mut self, change: &Change) -> Result<(), Error> {
        self.revise(|instrument| instrument.make_change(change))
    }

    /// As [`make`](Self::make), of a cue and the seconds of its ramp.
    ///
    /// # Errors
    ///
    /// As [`make`](Self::make).
    pub fn change(&mut self, cue: &Cue, over_s: Option<f32>) -> Result<(), Error> {
        self.make(&Change::from(cue.clone()).with_ramp(over_s))
    }

    /// Reads one line of a scenario's file. Line 1 begins a new file. Whatever plays is not affected.
    ///
    /// # Errors
    ///
    /// The file's first fault.
    pub fn read_scenario_line(&mut self, number: u32, line: &str) -> Result<(), Error> {
        Ok(self.room()?.reader.read_line(number, line)?)
    }

    /// Starts a [shipped scenario](Scenario::SHIPPED), or else the one whose lines were read, with
    /// a patient who has no settings or findings but the scenario's.
    ///
    /// # Errors
    ///
    /// If it has a fault, or there is none of that name. Whatever plays then goes on.
    pub fn start_scenario(&mut self, shipped: Option<&str>) -> Result<(), Error> {
        let text =
            shipped.map(|name| Scenario::shipped(name).ok_or(Error::NoSuchScenario)).transpose()?;
        self.revise(|instrument| {
            instrument.load_scenario(text)?;
            instrument.begin_scenario()
        })
    }

    /// Takes the branch that the scenario's step has for this action. `next` takes its timed one.
    /// A patient with reflexes also has the [actions of their own](Item::of_action), in any step.
    ///
    /// # Errors
    ///
    /// If there is no such branch.
    pub fn act(&mut self, action: &str) -> Result<(), Error> {
        self.make(&Change::default().with_action(Some(action)))
    }

    /// How many changes since power-on have been an action, a drug or the cuff, and the last one's
    /// name, for a record of the lesson. [`Metric::Shocks`](biosim_core::Metric::Shocks) counts shocks.
    pub fn last_action(&self) -> (u32, &str) {
        (self.last_action.count, &self.last_action.name)
    }

    /// The step that the scenario is in, if one is playing. Its times count the signal since
    /// power-on, as the numbers of the trace's points do.
    pub fn scene(&self) -> Option<Scene<'_>> {
        self.director.scene(&self.scenarios.as_ref()?.playing)
    }

    pub(super) fn end_scenario(&mut self) {
        if self.scene().is_some() {
            self.status.scene_number = self.status.scene_number.wrapping_add(1);
        }
        self.director.end();
    }

    /// Makes one change at most, so that the queue is refilled before the next.
    pub(super) fn follow_the_director(&mut self) {
        if let Some((cue, is_new_step)) = self.next_cue() {
            _ = self.revise(|instrument| instrument.perform_directed(&cue, is_new_step));
        }
    }

    /// The change that is due, and whether it begins a step.
    fn next_cue(&mut self) -> Option<(Cue, bool)> {
        let (model, now_ms) = (&self.player.as_ref()?.model, self.output.signal_ms());
        let scenario = self.scenarios.as_ref().map(|room| &room.playing);
        let steps_before = self.director.steps_entered();
        let cue = self.director.next_cue(scenario, now_ms, model)?;
        Some((cue, self.director.steps_entered() != steps_before))
    }

    fn perform_directed(&mut self, cue: &Cue, is_new_step: bool) -> Result<(), Error> {
        let outcome =
            self.as_model().and_then(|mut model| cue.apply_to(&mut model).map_err(in_own_terms));
        let status = &mut self.status;
        if let Err(error) = outcome {
            status.skipped_change = Some(error);
            self.director.end_ramps();
        } else if !is_new_step && self.director.ramp_targets().next().is_some() {
            status.ramp_revisions = status.ramp_revisions.wrapping_add(1);
        }
        status.scene_number = status.scene_number.wrapping_add(is_new_step.into());
        outcome
    }

    fn room(&mut self) -> Result<&mut Scenarios, Error> {
        self.scenarios.as_mut().map(|room| &mut *room.0).ok_or(Error::NoRoomForScenarios)
    }

    #[inline(never)]
    fn load_scenario(&mut self, text: Option<&str>) -> Result<(), Error> {
        let room = self.scenarios.as_mut().ok_or(Error::NoRoomForScenarios)?;
        let Scenarios { playing, reader } = &mut *room.0;
        let scenario = match text {
            Some(text) => reader.read(text)?,
            None => reader.finish()?,
        };
        self.status.check_cable(scenario.signal())?;
        playing.clone_from(scenario);
        Ok(())
    }

    fn begin_scenario(&mut self) -> Result<(), Error> {
        self.stop_in(State::Stopped);
        let scenario = &self.room()?.playing;
        let (signal, subject) = (scenario.signal(), scenario.subject());
        self.leave_condition();
        self.sliders.forget_all_of(signal);
        let status = &mut self.status;
        (status.subject, status.findings, status.skipped_change) =
            (subject.or(status.subject), Findings::NONE, None);
        status.scene_number = status.scene_number.wrapping_add(1);
        self.own_range = None;
        self.load(signal.default_condition(), &SliderValues::NONE)?;
        self.director.begin(self.output.signal_ms());
        // The first step is in force from the first sample.
        if let Some((cue, is_new_step)) = self.next_cue() {
            self.output.park(&self.status);
            _ = self.perform_directed(&cue, is_new_step);
        }
        self.play();
        Ok(())
    }

    pub(super) fn make_change(&mut self, change: &Change) -> Result<(), Error> {
        if change.action().is_some() && self.status.condition.is_none() {
            return Err(Error::NoSuchAction);
        }
        let change = &self.within_the_sliders(change)?;
        let is_a_shock = change.cue().items().contains(&Item::Shock);
        if is_a_shock && self.status.state != State::Running {
            return Err(Error::NotRunning);
        }
        // The director and its scenario stand aside while the rest of the instrument is changed.
        let (mut director, room) =
            (core::mem::replace(&mut self.director, Director::NEW), self.scenarios.take());
        let (scenario, now_ms) = (room.as_ref().map(|room| &room.playing), self.output.signal_ms());
        let steps_before = director.steps_entered();
        let outcome = self.as_model().and_then(|mut model| {
            director.make(change, scenario, now_ms, &mut model).map_err(in_own_terms)
        });
        let new_steps = director.steps_entered().wrapping_sub(steps_before);
        self.status.scene_number = self.status.scene_number.wrapping_add(new_steps as _);
        (self.director, self.scenarios) = (director, room);
        outcome?;
        self.status.skipped_change = None;
        self.last_action.note(change);
        Ok(())
    }

    /// The change with each value as its slider takes it, if they fit with the sliders that stay.
    #[inline(never)]
    fn within_the_sliders(&self, change: &Change) -> Result<Change, Error> {
        let (present, cue) = (self.condition()?, change.cue());
        let condition = cue.condition().unwrap_or(present);
        if condition.signal() != present.signal() {
            return Err(biosim_core::Error::wrong_signal(condition).into());
        }
        let mut checked = Cue::new(cue.condition());
        let mut values = self.status.moved.changed(present, cue.condition(), &[])?;
        for (setting, value) in cue.settings_for(Some(condition)) {
            let value = Slider::check(condition, setting, value)?;
            values.change(None, &[(setting, value)])?;
            checked.push(Item::Setting(setting, value))?;
        }
        if change.over_s().is_some() {
            values.check_together()?;
        }
        let mut others = cue.items().iter().filter(|item| item.setting().is_none());
        others.try_for_each(|&item| checked.push(item))?;
        Ok(Change::from(checked).with_ramp(change.over_s()).with_action(change.action()))
    }
}

/// The instrument has errors of its own for these.
fn in_own_terms(error: biosim_core::Error) -> Error {
    match error {
        biosim_core::Error::NoFindings { .. } => Error::NoHeart,
        biosim_core::Error::NothingToRamp { .. } => Error::NothingToRamp,
        biosim_core::Error::NoSuchAction { .. } => Error::NoSuchAction,
        error => error.into(),
    }
}
