use super::ramps::{Ramps, TICK_MS, hold_present_values};
use super::{Cue, Instruction, Item, Name, Scenario};
use crate::model::{Error, SignalModel};
use crate::names::Setting;

/// The action that takes a step's timed branch at once.
const NEXT: &str = "next";

/// Whether this action is a state of the patient, and they are in it.
fn holds(action: &str, model: &(impl SignalModel + ?Sized)) -> bool {
    let number = |setting: Setting| model.setting(setting).unwrap_or(0.0);
    let is = |name: &str| action.eq_ignore_ascii_case(name);
    let state = |[name, opposite]: [&str; 2], is_so: bool| is(if is_so { name } else { opposite });
    let captures = number(Setting::PacerRateBpm) > 0.0
        && number(Setting::PacerCurrentMa) >= number(Setting::CaptureThresholdMa);
    state(["cpr", "no cpr"], number(Setting::CprPerMin) > 0.0)
        || state(["ventilation", "no ventilation"], number(Setting::VentilationPerMin) > 0.0)
        || state(["capture", "no capture"], captures)
}

#[derive(Clone, Copy, Debug, PartialEq)]
enum Phase {
    /// Its changes have yet to be made.
    Entering,
    /// Its ramps have yet to start, from the values that those changes left.
    Ramping,
    /// It is too new to be left for a state of the patient, which could otherwise loop for ever.
    Settling,
    Waiting,
}

#[derive(Clone, Copy, Debug)]
struct Position {
    /// `None` stands for the first.
    step: Option<Name>,
    entered_ms: u64,
    phase: Phase,
}

/// Plays ramps and a [`Scenario`], by saying which changes are due. It owns no clock and no model:
/// times are milliseconds of signal, and the caller makes each change. See [`Scenario`] for an example.
#[derive(Clone, Debug)]
pub struct Director {
    ramps: Ramps,
    position: Option<Position>,
    steps_entered: u32,
}

impl Director {
    /// One with nothing to do.
    pub const NEW: Self = Self { ramps: Ramps::NONE, position: None, steps_entered: 0 };

    /// Goes to the first step of the scenario that the later calls are given.
    pub fn begin(&mut self, now_ms: u64) {
        self.ramps = Ramps::NONE;
        self.enter(None, now_ms);
    }

    /// Leaves the scenario, and stops every ramp where it is.
    pub fn end(&mut self) {
        (self.ramps, self.position) = (Ramps::NONE, None);
    }

    /// Stops every ramp where it is.
    pub fn end_ramps(&mut self) {
        self.ramps = Ramps::NONE;
    }

    /// How many steps it has entered in all. It changes whenever the [`scene`](Self::scene) does.
    pub const fn steps_entered(&self) -> u32 {
        self.steps_entered
    }

    /// Where the ramps that are under way will end.
    pub fn ramp_targets(&self) -> impl Iterator<Item = Item> {
        self.ramps.targets()
    }

    /// Checks that [`ramp`](Self::ramp) can take these. Whether the model takes them is for
    /// [`Condition::check`](crate::Condition::check) to say.
    ///
    /// # Errors
    ///
    /// If one [cannot ramp](Item::can_ramp), the time is not from 0 to an hour, or too many would be under way.
    pub fn check_ramps(&self, targets: &[Item], seconds: f32) -> Result<(), Error> {
        self.ramps.check(targets, seconds)
    }

    /// Takes each of these from its present value to this one, in steps of a quarter of a second.
    ///
    /// # Errors
    ///
    /// As [`check_ramps`](Self::check_ramps).
    pub fn ramp(
        &mut self,
        targets: &[Item],
        seconds: f32,
        now_ms: u64,
        model: &(impl SignalModel + ?Sized),
    ) -> Result<(), Error> {
        self.check_ramps(targets, seconds)?;
        let length_ms = (1e3 * seconds + 0.5) as u32;
        targets.iter().for_each(|&to| self.ramps.start(to, length_ms, now_ms, model));
        Ok(())
    }

    /// Is told of a change from elsewhere, and stops the ramps that it overrules.
    pub fn yield_to(&mut self, cue: &Cue) {
        self.ramps.yield_to(cue);
    }

    /// Takes the present step's branch for this action, and says whether it has one. `next` takes
    /// its timed branch.
    pub fn act(&mut self, scenario: &Scenario, action: &str, now_ms: u64) -> bool {
        let step = self.scene(scenario).and_then(|scene| scene.step_for(action));
        step.inspect(|&step| self.enter(Some(step), now_ms)).is_some()
    }

    /// The step that it is in, unless it has not begun or has ended.
    pub fn scene<'s>(&self, scenario: &'s Scenario) -> Option<Scene<'s>> {
        let Position { step, entered_ms, .. } = self.position?;
        Some(Scene { scenario, step: step.or(scenario.first_step())?, entered_ms })
    }

    /// The time by which [`next_cue`](Self::next_cue) should be called again, unless something is
    /// changed or done before that.
    pub fn due_ms(&self, scenario: Option<&Scenario>) -> Option<u64> {
        let of_step = self.position.zip(scenario).and_then(|(position, scenario)| {
            let timed_ms = self.scene(scenario)?.ends_ms();
            match position.phase {
                Phase::Entering | Phase::Ramping => Some(position.entered_ms),
                Phase::Settling => {
                    timed_ms.into_iter().chain([position.entered_ms + TICK_MS]).min()
                }
                Phase::Waiting => timed_ms,
            }
        });
        of_step.into_iter().chain(self.ramps.due_ms()).min()
    }

    /// The next change that is due. Make it, and ask again until there is none.
    pub fn next_cue(
        &mut self,
        scenario: Option<&Scenario>,
        now_ms: u64,
        model: &(impl SignalModel + ?Sized),
    ) -> Option<Cue> {
        while let Some(scene) = scenario.and_then(|scenario| self.scene(scenario)) {
            let position = self.position.as_mut()?;
            match position.phase {
                Phase::Entering => {
                    position.phase = Phase::Ramping;
                    let mut cue = scene.cue();
                    // Nothing was seen before the first step.
                    if position.step.is_some() {
                        hold_present_values(&mut cue, scene.ramps().map(|(to, _)| to), model);
                    }
                    self.ramps.yield_to(&cue);
                    return Some(cue);
                }
                Phase::Ramping => {
                    position.phase = Phase::Settling;
                    for (to, length_ms) in scene.ramps() {
                        self.ramps.start(to, length_ms, scene.entered_ms, model);
                    }
                }
                Phase::Settling if now_ms >= scene.entered_ms + TICK_MS => {
                    position.phase = Phase::Waiting;
                }
                phase => {
                    // A ramp that ends with its step gets to its end first.
                    if let Some(cue) = self.ramps.next_cue(now_ms) {
                        return Some(cue);
                    }
                    let (step, time_ms) = scene.way_out(phase, now_ms, model)?;
                    self.enter(Some(step), time_ms);
                }
            }
        }
        self.ramps.next_cue(now_ms)
    }

    fn enter(&mut self, step: Option<Name>, entered_ms: u64) {
        self.position = Some(Position { step, entered_ms, phase: Phase::Entering });
        self.steps_entered = self.steps_entered.wrapping_add(1);
    }
}

/// The step that a scenario is in. Its texts are the author's own, so show them as text.
#[derive(Clone, Copy, Debug)]
pub struct Scene<'s> {
    scenario: &'s Scenario,
    step: Name,
    entered_ms: u64,
}

impl<'s> Scene<'s> {
    /// The scenario's title.
    pub fn title(&self) -> &'s str {
        self.scenario.title()
    }

    /// The step's name.
    pub fn step(&self) -> &'s str {
        self.scenario.name(self.step)
    }

    /// What it says to the instructor; empty if nothing.
    pub fn note(&self) -> &'s str {
        let said = self.instructions().find_map(|instruction| match instruction {
            Instruction::Say(span) => Some(span),
            _ => None,
        });
        self.scenario.text_of(said.unwrap_or_default())
    }

    /// The actions that it has a branch for.
    pub fn actions(&self) -> impl Iterator<Item = &'s str> + use<'s> {
        self.branches().map(|(action, _)| action)
    }

    /// When its timed branch will be taken, if it has one.
    pub fn ends_ms(&self) -> Option<u64> {
        self.timed_branch().map(|(time_ms, _)| time_ms)
    }

    /// The step that an action leads to.
    pub(super) fn step_for(&self, action: &str) -> Option<Name> {
        let own = self.branches().find(|(own, _)| own.eq_ignore_ascii_case(action));
        let timed = || self.timed_branch().filter(|_| action.eq_ignore_ascii_case(NEXT));
        own.map(|(_, step)| step).or_else(|| timed().map(|(_, step)| step))
    }

    fn instructions(&self) -> impl Iterator<Item = Instruction> + use<'s> {
        self.scenario.step(self.step).map(|(_, instruction)| instruction)
    }

    fn branches(&self) -> impl Iterator<Item = (&'s str, Name)> + use<'s> {
        let scenario = self.scenario;
        self.instructions().filter_map(|instruction| match instruction {
            Instruction::On { action, step } => Some((scenario.name(action), step)),
            _ => None,
        })
    }

    fn timed_branch(&self) -> Option<(u64, Name)> {
        self.instructions().find_map(|instruction| match instruction {
            Instruction::After { tenths_of_s, step } => {
                Some((self.entered_ms + 100 * u64::from(tenths_of_s), step))
            }
            _ => None,
        })
    }

    fn cue(&self) -> Cue {
        let mut cue = Cue::new(self.instructions().find_map(|instruction| match instruction {
            Instruction::Condition(condition) => Some(condition),
            _ => None,
        }));
        for instruction in self.instructions() {
            if let Instruction::Set(item) = instruction {
                // The reader saw that they fit.
                cue.push(item).ok();
            }
        }
        cue
    }

    fn ramps(&self) -> impl Iterator<Item = (Item, u32)> + use<'s> {
        self.instructions().filter_map(|instruction| match instruction {
            Instruction::Ramp { to, tenths_of_s } => Some((to, 100 * u32::from(tenths_of_s))),
            _ => None,
        })
    }

    /// The step to go to now, and since when.
    fn way_out(
        &self,
        phase: Phase,
        now_ms: u64,
        model: &(impl SignalModel + ?Sized),
    ) -> Option<(Name, u64)> {
        let timed = self.timed_branch().filter(|&(time_ms, _)| time_ms <= now_ms);
        timed.map(|(time_ms, step)| (step, time_ms)).or_else(|| {
            let mut branches = self.branches().filter(|_| phase == Phase::Waiting);
            branches.find(|(action, _)| holds(action, model)).map(|(_, step)| (step, now_ms))
        })
    }
}
