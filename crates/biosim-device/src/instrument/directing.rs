//! Several changes at once, ramps and scenarios.

use core::panic::AssertUnwindSafe;

use biosim_core::{Condition, Cue, Findings, Item, Scenario, ScenarioReader, Scene, Setting};
use heapless::Vec;

use super::Instrument;
use crate::sliders::Moved;
use crate::{Error, OutputFilters, Slider, State};

/// Room for the scenario that an instrument plays and for one that it is reading: about 5 KB, which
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

fn settings_of(cue: &Cue) -> impl Iterator<Item = (Setting, f32)> {
    cue.items().iter().filter_map(|item| item.setting())
}

impl<'q, F: OutputFilters> Instrument<'q, F> {
    /// Lets it play scenarios.
    pub fn keep_scenarios_in(&mut self, room: &'q mut Scenarios) {
        self.end_scenario();
        self.scenarios = Some(AssertUnwindSafe(room));
    }

    /// Makes several changes together. A new condition returns the sliders that describe it to their
    /// defaults, and keeps the others. With `over_s`, numbers and graded findings ramp to their
    /// values over that many seconds of signal.
    ///
    /// # Errors
    ///
    /// If a value is outside its slider's range, does not fit with the rest, or cannot ramp.
    /// Nothing has then changed.
    pub fn change(&mut self, cue: &Cue, over_s: Option<f32>) -> Result<(), Error> {
        self.revise(|instrument| instrument.make_change(cue, over_s))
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
    ///
    /// # Errors
    ///
    /// If there is no such branch.
    pub fn act(&mut self, action: &str) -> Result<(), Error> {
        self.revise(|instrument| instrument.branch(action).then_some(()).ok_or(Error::NoSuchAction))
    }

    /// The step that the scenario is in, if one is playing. Its times count the signal since
    /// power-on, as the numbers of the trace's points do.
    pub fn scene(&self) -> Option<Scene<'_>> {
        self.director.scene(&self.scenarios.as_ref()?.playing)
    }

    pub(super) fn shock(&mut self) -> Result<(), Error> {
        self.condition()?;
        (self.status.state == State::Running).then_some(()).ok_or(Error::NotRunning)?;
        self.player.as_mut().ok_or(Error::NoSignal)?.shock()?;
        self.branch("shock");
        Ok(())
    }

    pub(super) fn end_scenario(&mut self) {
        if self.scene().is_some() {
            self.status.scene_number = self.status.scene_number.wrapping_add(1);
        }
        self.status.expects_findings = false;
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
        let (model, now_ms) = (self.player.as_ref()?.model(), self.output.signal_ms());
        let scenario = self.scenarios.as_ref().map(|room| &room.playing);
        let steps_before = self.director.steps_entered();
        let cue = self.director.next_cue(scenario, now_ms, model)?;
        Some((cue, self.director.steps_entered() != steps_before))
    }

    fn perform_directed(&mut self, cue: &Cue, is_new_step: bool) -> Result<(), Error> {
        let outcome = self.perform(cue);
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
        let Scenarios { playing, reader } = self.room()?;
        playing.clone_from(match text {
            Some(text) => reader.read(text)?,
            None => reader.finish()?,
        });
        Ok(())
    }

    fn begin_scenario(&mut self) -> Result<(), Error> {
        self.stop_in(State::Stopped);
        let scenario = &self.room()?.playing;
        let (signal, subject, has_findings) =
            (scenario.signal(), scenario.subject(), scenario.has_findings());
        self.leave_condition();
        self.sliders.forget_all_of(signal);
        let status = &mut self.status;
        (status.subject, status.findings, status.skipped_change) =
            (subject.or(status.subject), Findings::NONE, None);
        (status.expects_findings, status.scene_number) =
            (has_findings, status.scene_number.wrapping_add(1));
        self.own_range = None;
        self.load(signal.default_condition(), Moved::NONE)?;
        self.director.begin(self.output.signal_ms());
        // The first step is in force from the first sample.
        if let Some((cue, is_new_step)) = self.next_cue() {
            self.output.park(&self.status);
            _ = self.perform_directed(&cue, is_new_step);
        }
        self.play();
        Ok(())
    }

    fn branch(&mut self, action: &str) -> bool {
        let now_ms = self.output.signal_ms();
        let has_branched = self
            .scenarios
            .as_ref()
            .is_some_and(|room| self.director.act(&room.playing, action, now_ms));
        self.status.scene_number = self.status.scene_number.wrapping_add(has_branched.into());
        has_branched
    }

    fn make_change(&mut self, cue: &Cue, over_s: Option<f32>) -> Result<(), Error> {
        let present = self.condition()?;
        let condition = cue.condition().unwrap_or(present);
        if condition.signal() != present.signal() {
            return Err(biosim_core::Error::wrong_signal(condition).into());
        }
        let (mut at_once, mut ramped) = (Cue::new(cue.condition()), Cue::new(None));
        for &item in cue.items() {
            let item = match item.setting() {
                Some((setting, value)) => {
                    Item::Setting(setting, Slider::check(condition, setting, value)?)
                }
                None => item,
            };
            let part = if over_s.is_some() && item.can_ramp() { &mut ramped } else { &mut at_once };
            part.push(item)?;
        }
        if let Some(seconds) = over_s {
            ramped.items().first().ok_or(Error::NothingToRamp)?;
            self.director.check_ramps(ramped.items(), seconds)?;
            self.check(cue, condition)?;
        }
        self.perform(&at_once)?;
        self.director.yield_to(&at_once);
        self.status.skipped_change = None;
        let model = self.player.as_ref().ok_or(Error::NoSignal)?.model();
        Ok(self.director.ramp(
            ramped.items(),
            over_s.unwrap_or(0.0),
            self.output.signal_ms(),
            model,
        )?)
    }

    /// The sliders and the findings that a cue would leave, if they can be.
    fn check(&self, cue: &Cue, condition: Condition) -> Result<(Moved, Findings), Error> {
        let stays = |&(setting, _): &(Setting, f32)| {
            cue.condition().is_none()
                || condition.signal().keeps(setting) && condition.limits(setting).is_some()
        };
        let moved: Moved =
            self.status.moved().iter().copied().filter(stays).chain(settings_of(cue)).collect();
        condition.check(moved.as_slice().iter().copied())?;
        let findings = cue.findings_after(self.status.findings)?;
        if findings != self.status.findings {
            findings.check(&self.status.findings, condition.rhythm().ok_or(Error::NoHeart)?)?;
        }
        Ok((moved, findings))
    }

    /// A scenario may go beyond the sliders' ranges, so that it means the same here as in a file.
    fn perform(&mut self, cue: &Cue) -> Result<(), Error> {
        let condition = cue.condition().map_or(self.condition(), Ok)?;
        let (moved, findings) = self.check(cue, condition)?;
        let settings: Vec<_, { Cue::MOST_ITEMS }> = settings_of(cue).collect();
        match cue.condition() {
            // What `check` lets pass, a heart's model takes.
            Some(condition) if condition.rhythm().is_some() => self.load(condition, moved)?,
            Some(condition) => {
                let kept = moved.as_slice().iter().filter(|own| !settings.contains(own));
                self.load(condition, kept.copied().collect())?;
                self.apply(&settings)?;
            }
            None if settings.is_empty() => {}
            None => self.apply(&settings)?,
        }
        if findings == self.status.findings { Ok(()) } else { self.set_findings(findings) }
    }
}
