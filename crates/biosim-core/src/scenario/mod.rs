//! Changes a running signal, at once or over time.
//!
//! A [`Change`] is read from words such as `vt hr=170 over=30`, or built in Rust as a [`Cue`] of
//! [`Item`]s. A [`Director`] makes it on any model, and plays ramps and [`Scenario`]s, which a
//! [`ScenarioReader`] reads from text.

mod change;
mod cue;
mod director;
mod error;
mod misreading;
mod play;
mod ramps;
mod reader;
mod rehearsal;
mod scene;
mod state;
mod words;

pub use change::Change;
pub use cue::{Cue, Item};
pub use director::Director;
pub use error::ScenarioError;
use heapless::{String, Vec};
pub use misreading::ChangeError;
pub use reader::ScenarioReader;
pub use scene::Scene;
use state::State;

use crate::names::{Condition, Setting, Signal};
use crate::numeric::math;

const MOST_NAMES: usize = 32;
const MOST_BRANCHES: usize = 6;
const LONGEST_NAME: usize = 24;
const LONGEST_TITLE: usize = 60;
const LONGEST_WAIT_S: f32 = 3600.0;
/// How long a patient with reflexes takes from an arrest to asystole.
const DECLINE_S: f32 = 240.0;

/// A piece of a scenario's text.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
struct Span {
    start: u16,
    length: u16,
}

/// The place of a step's or an action's name in a scenario's list of them.
#[derive(Clone, Copy, Debug, PartialEq)]
struct Name(u8);

/// What one line of a scenario says, or one word of a line of findings.
#[derive(Clone, Copy, Debug, PartialEq)]
enum Instruction {
    Step(Name),
    Say(Span),
    Condition(Condition),
    Set(Item),
    Ramp { to: Item, tenths_of_s: u16 },
    After { tenths_of_s: u16, step: Name },
    On { action: Name, step: Name },
    When { state: State, step: Name },
}

impl Instruction {
    /// The step that it leads to, if it is a branch.
    const fn target(&self) -> Option<Name> {
        match *self {
            Self::After { step, .. } | Self::On { step, .. } | Self::When { step, .. } => {
                Some(step)
            }
            _ => None,
        }
    }
}

/// A lesson or a test that has been read and checked: steps that change a signal, with branches
/// between them on time or on an action. A [`Director`] plays it.
///
/// ```
/// use biosim_core::{Bedside, Director, EcgCondition, Scenario, SignalModel};
///
/// let scenario: Scenario = "
///     step well
///       after 2 s go to arrest
///     step arrest
///       rhythm vfib"
///     .parse()?;
/// let mut patient = Bedside::new(EcgCondition::Normal, 250.0)?;
/// let mut director = Director::NEW;
/// director.begin(0);
/// for second in 0..3 {
///     while let Some(cue) = director.next_cue(Some(&scenario), 1000 * second, &patient) {
///         cue.apply_to(&mut patient)?;
///     }
///     patient.fill(&mut [0.0; 7 * 250]);
/// }
/// assert_eq!(patient.condition().map(|condition| condition.name()), Some("vfib"));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
pub struct Scenario {
    signal: Signal,
    subject: Option<u32>,
    title: Span,
    instructions: Vec<Instruction, { Self::MOST_INSTRUCTIONS }, u8>,
    names: Vec<Span, MOST_NAMES, u8>,
    text: String<{ Self::MOST_TEXT_BYTES }, u16>,
}

macro_rules! shipped {
    ($($name:literal),*) => {
        &[$(($name, include_str!(concat!("../../scenarios/", $name, ".txt")))),*]
    };
}

impl Scenario {
    /// The most bytes in a line, without the blanks at its ends. A comment may be longer.
    pub const LONGEST_LINE: usize = 200;
    /// The most bytes in all the lines of `say` of one step.
    pub const LONGEST_NOTE: usize = 400;
    /// The most lines in a file, blank ones and comments included.
    pub const MOST_LINES: usize = 1000;
    /// The most steps, changes and branches in all.
    pub const MOST_INSTRUCTIONS: usize = 96;
    /// The most bytes in the title, the names and all that the steps say.
    pub const MOST_TEXT_BYTES: usize = 1792;

    /// The name and the text of each scenario that comes with biosim.
    pub const SHIPPED: &'static [(&'static str, &'static str)] = shipped![
        "vf-arrest",
        "pulseless-vt",
        "pea",
        "asystole",
        "bradycardia",
        "svt",
        "hyperkalaemia",
        "asthma",
        "rate-steps"
    ];

    /// One with no steps, in whose place a firmware can keep another.
    pub const EMPTY: Self = Self {
        signal: Signal::Bedside,
        subject: None,
        title: Span { start: 0, length: 0 },
        instructions: Vec::new(),
        names: Vec::new(),
        text: String::new(),
    };

    /// The text of the shipped scenario with this name, in any letter case.
    pub fn shipped(name: &str) -> Option<&'static str> {
        let found = Self::SHIPPED.iter().find(|(own, _)| own.eq_ignore_ascii_case(name));
        found.map(|&(_, text)| text)
    }

    /// Its title; empty if it has none.
    pub fn title(&self) -> &str {
        self.text_of(self.title)
    }

    /// The signal that it plays.
    pub const fn signal(&self) -> Signal {
        self.signal
    }

    /// The number of the person whom it is written for, if it names one.
    pub const fn subject(&self) -> Option<u32> {
        self.subject
    }

    /// Whether any step changes a finding, for which a heart must be a subject's.
    pub fn has_findings(&self) -> bool {
        self.instructions.iter().any(|instruction| match instruction {
            Instruction::Set(item) | Instruction::Ramp { to: item, .. } => {
                item.setting().is_none() && !item.is_action()
            }
            _ => false,
        })
    }

    /// Whether any step turns on the patient's [reflexes](Setting::Reflexes).
    pub fn has_reflexes(&self) -> bool {
        let turns_them_on = |own: &Instruction| matches!(own, Instruction::Set(Item::Setting(Setting::Reflexes, value)) if *value > 0.0);
        self.instructions.iter().any(turns_them_on)
    }

    /// Whether its course depends on the samples that are played, and not only on times and changes.
    pub fn watches_the_patient(&self) -> bool {
        self.has_reflexes() || self.instructions.iter().any(|&own| self.is_watchful(own))
    }

    /// Whether it is a branch on something that can change with no change being made.
    fn is_watchful(&self, instruction: Instruction) -> bool {
        match instruction {
            Instruction::On { action, .. } => state::is_about_capture(self.name(action)),
            other => matches!(other, Instruction::When { .. }),
        }
    }

    /// How long it takes, with nobody acting, until nothing more changes or a step comes again.
    /// A patient with reflexes is given four minutes more.
    pub fn unattended_s(&self) -> f32 {
        let (mut step, mut seen, mut entered, mut end) = (self.first_step(), 0_u32, 0, 0);
        while let Some(name) = step.take().filter(|name| seen & 1 << name.0 == 0) {
            seen |= 1 << name.0;
            let start = entered;
            for (_, instruction) in self.step(name) {
                match instruction {
                    Instruction::Ramp { tenths_of_s, .. } => {
                        end = end.max(start + u32::from(tenths_of_s));
                    }
                    Instruction::After { tenths_of_s, step: next } => {
                        (step, entered) = (Some(next), start + u32::from(tenths_of_s));
                    }
                    _ => {}
                }
            }
        }
        end.max(entered) as f32 / 10.0 + math::either(self.has_reflexes(), DECLINE_S, 0.0)
    }

    fn text_of(&self, Span { start, length }: Span) -> &str {
        let start = usize::from(start);
        self.text.get(start..start + usize::from(length)).unwrap_or_default()
    }

    fn name(&self, name: Name) -> &str {
        self.names.get(usize::from(name.0)).map_or("", |&span| self.text_of(span))
    }

    fn first_step(&self) -> Option<Name> {
        match self.instructions.first() {
            Some(&Instruction::Step(name)) => Some(name),
            _ => None,
        }
    }

    fn place_of_step(&self, name: Name) -> Option<usize> {
        self.instructions.iter().position(|own| *own == Instruction::Step(name))
    }

    /// What a step holds, each with its place in the scenario.
    fn step(&self, name: Name) -> impl Iterator<Item = (usize, Instruction)> + Clone {
        let first = self.place_of_step(name).map_or(usize::MAX, |place| place + 1);
        let rest = self.instructions.iter().copied().enumerate().skip(first);
        rest.take_while(|(_, instruction)| !matches!(instruction, Instruction::Step(_)))
    }
}

/// Reads a whole file. [`ScenarioReader`] takes one a line at a time.
impl core::str::FromStr for Scenario {
    type Err = ScenarioError;

    fn from_str(text: &str) -> Result<Self, ScenarioError> {
        let mut reader = ScenarioReader::NEW;
        reader.read(text).cloned()
    }
}
