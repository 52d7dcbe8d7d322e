//! Finds what a model would refuse, with no model: a board has no room for a second one.

use super::error::{Fault, Quote};
use super::{Instruction, Item, MOST_NAMES, Name, Scenario};
use crate::model::{Error, Findings, Lookup};
use crate::names::{Condition, Setting};
use crate::signals::{check_intervals, check_pulse_pressure};

/// All that has been set on a signal.
struct StandIn {
    condition: Condition,
    /// NaN where nothing was.
    values: [f32; Setting::ALL.len()],
    findings: Findings,
}

impl Lookup for StandIn {
    fn chosen(&self, setting: Setting) -> Option<f32> {
        self.values.get(setting as usize).copied().filter(|value| !value.is_nan())
    }

    fn get(&self, setting: Setting) -> Option<f32> {
        self.chosen(setting).or_else(|| self.condition.limits(setting)?.default_value())
    }
}

impl StandIn {
    const fn new(condition: Condition) -> Self {
        Self { condition, values: [f32::NAN; Setting::ALL.len()], findings: Findings::NONE }
    }

    fn forget(&mut self, is_dropped: impl Fn(Setting) -> bool) {
        let slots = Setting::ALL.iter().zip(&mut self.values);
        slots.filter(|(own, _)| is_dropped(**own)).for_each(|(_, value)| *value = f32::NAN);
    }

    fn set(&mut self, item: Item) -> Result<(), Error> {
        let condition = self.condition;
        let Some((setting, value)) = item.setting() else {
            let findings = item.applied_to(self.findings)?;
            findings.check(&self.findings, condition.rhythm().ok_or(Error::NoFindings)?)?;
            self.findings = findings;
            return Ok(());
        };
        let not_applicable = Error::NotApplicable { setting, condition: Some(condition) };
        condition.limits(setting).ok_or(not_applicable)?.check(setting, value)?;
        self.forget(|other| other.conflicts_with(setting));
        self.values.get_mut(setting as usize).into_iter().for_each(|own| *own = value);
        Ok(())
    }

    fn check_together(&self) -> Result<(), Error> {
        if let Some((systolic, diastolic)) =
            self.chosen(Setting::SystolicMmHg).zip(self.chosen(Setting::DiastolicMmHg))
        {
            check_pulse_pressure(systolic, diastolic)?;
        }
        self.condition.rhythm().map_or(Ok(()), |rhythm| check_intervals(rhythm, self))
    }

    /// Makes a step's changes, and then takes its ramps to their ends. An error comes with the place
    /// of its instruction.
    fn enter(&mut self, scenario: &Scenario, step: Name) -> Result<(), (usize, Error)> {
        for (_, instruction) in scenario.step(step) {
            if let Instruction::Condition(condition) = instruction {
                self.condition = condition;
                self.forget(|setting| !condition.signal().keeps(setting));
            }
        }
        for is_ramps_turn in [false, true] {
            let items = scenario.step(step).filter_map(|(place, instruction)| match instruction {
                Instruction::Set(item) if !is_ramps_turn => Some((place, item)),
                Instruction::Ramp { to, .. } if is_ramps_turn => Some((place, to)),
                _ => None,
            });
            items
                .clone()
                .try_for_each(|(place, item)| self.set(item).map_err(|error| (place, error)))?;
            self.check_together().map_err(|error| {
                let blamed = items.clone().find(|(_, item)| match (item.setting(), error) {
                    (Some((own, _)), Error::DoesNotFit { setting, .. }) => {
                        own.overrules(setting) || own == setting
                    }
                    _ => false,
                });
                let place = blamed.map(|(place, _)| place).or(scenario.place_of_step(step));
                (place.unwrap_or(0), error)
            })?;
        }
        Ok(())
    }
}

impl Condition {
    /// Checks settings without a model: each against its limits, in order, and then whether a heart's
    /// intervals and a patient's pressures fit together.
    ///
    /// # Errors
    ///
    /// What a model would say. A test wave or ECGSYN may still refuse what passes here.
    pub fn check(self, settings: impl IntoIterator<Item = (Setting, f32)>) -> Result<(), Error> {
        let mut stand_in = StandIn::new(self);
        settings
            .into_iter()
            .try_for_each(|(setting, value)| stand_in.set(Item::Setting(setting, value)))?;
        stand_in.check_together()
    }
}

/// A fault comes with the place of its instruction.
pub(super) fn rehearse(scenario: &Scenario) -> Result<(), (usize, Fault)> {
    let first = scenario.first_step().ok_or((0, Fault::NoSteps))?;
    let quoted = |name: Name| Quote::of(scenario.name(name));
    let all = || scenario.instructions.iter().enumerate();
    for (place, step) in all().filter_map(|(place, own)| Some((place, own.target()?))) {
        scenario.place_of_step(step).ok_or((place, Fault::Unknown("step", quoted(step))))?;
    }

    // Breadth first: each step, with the place in this list of the step that leads to it.
    let mut reached = heapless::Vec::<(Name, u8), MOST_NAMES>::new();
    reached.push((first, 0)).ok();
    play(scenario, &reached, 0, None)?;
    let mut index = 0;
    while let Some(&(step, _)) = reached.get(usize::from(index)) {
        for next in scenario.step(step).filter_map(|(_, instruction)| instruction.target()) {
            play(scenario, &reached, index, Some(next))?;
            if reached.iter().all(|&(own, _)| own != next) {
                reached.push((next, index)).ok();
            }
        }
        index += 1;
    }
    all().try_for_each(|(place, instruction)| match *instruction {
        Instruction::Step(name) if reached.iter().all(|&(own, _)| own != name) => {
            Err((place, Fault::Unreachable(quoted(name))))
        }
        _ => Ok(()),
    })
}

/// Enters each step on the way to the one at `index` of `reached`, and then `next`.
fn play(
    scenario: &Scenario,
    reached: &[(Name, u8)],
    index: u8,
    next: Option<Name>,
) -> Result<(), (usize, Fault)> {
    let entry = |index: u8| reached.get(usize::from(index));
    let earlier = |&index: &u8| entry(index).map(|&(_, from)| from).filter(|_| index > 0);
    let way_back: heapless::Vec<u8, MOST_NAMES> =
        core::iter::successors(Some(index), earlier).take(MOST_NAMES).collect();
    let way = way_back.iter().rev().filter_map(|&index| entry(index)).map(|&(step, _)| step);
    let mut stand_in = StandIn::new(scenario.signal.default_condition());
    way.chain(next)
        .try_for_each(|step| stand_in.enter(scenario, step))
        .map_err(|(place, error)| (place, error.into()))
}
