use biosim_core::{Attenuator, Bounds, Cable, Channel, Condition, Findings, Setting, Signal};
use heapless::Vec;

use crate::sliders::{SettingSet, SliderValues};
use crate::{Error, MAX_LANES, Slider};

/// Where the instrument is.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub enum State {
    /// After power-on. No signal is chosen.
    Cover,
    /// Choosing a signal.
    Menu,
    /// Stopped, with a condition chosen.
    Stopped,
    /// Playing.
    Running,
    /// Holding the pin in the middle of a signal.
    Paused,
}

impl State {
    /// Its name on the console and the web.
    pub const fn name(self) -> &'static str {
        match self {
            Self::Cover => "cover",
            Self::Menu => "menu",
            Self::Stopped => "stopped",
            Self::Running => "running",
            Self::Paused => "paused",
        }
    }

    /// Whether a signal is running or paused.
    pub const fn has_started(self) -> bool {
        matches!(self, Self::Running | Self::Paused)
    }

    /// Red, green and blue for the status LED: amber when stopped, green running and red paused.
    pub const fn led_colour(self) -> [u8; 3] {
        match self {
            Self::Cover | Self::Menu | Self::Stopped => [255, 50, 0],
            Self::Running => [0, 255, 0],
            Self::Paused => [255, 0, 0],
        }
    }
}

/// One channel of the chosen signal, as the instrument draws it and can play it.
#[derive(Clone, Copy, Debug, PartialEq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub struct Lane {
    /// The channel's name, such as `II` or `envelope`.
    pub name: &'static str,
    /// The unit of its values; empty if they have none.
    pub unit: &'static str,
    /// What the DAC's lowest and highest codes stand for, measured from the rest level. No slider
    /// moves it, so that a change of gain is a change on the pin.
    pub range: Bounds,
}

impl Lane {
    pub(crate) fn new(channel: Channel, attenuator: Option<Attenuator>) -> Self {
        let ends = |range: Bounds| [range.min(), range.max()].map(|end| end - channel.rest_level());
        let ([low, high], [fitted_low, fitted_high]) =
            (ends(channel.standard_range()), ends(channel.fitted_range()));
        // A fitted range has a margin, which the standard one may cut into.
        let margin = 0.05 * (high - low);
        // A PPG's millivolts are those of a light sensor.
        let is_at_electrodes =
            matches!(channel.name(), "II" | "raw" | "wave") || channel.name().starts_with("emg");
        let range = if let Some(attenuator) = attenuator.filter(|_| is_at_electrodes) {
            // A monitor draws a new middle as a jump, so it moves only as far as the condition needs.
            let half = 0.5 * attenuator.full_scale_mv();
            let (least, most) = (fitted_high - half, fitted_low + half);
            let middle = if least > most {
                least.midpoint(most)
            } else {
                low.midpoint(high).max(least).min(most)
            };
            Bounds::new(middle - half, middle + half)
        } else if fitted_low < low - margin || fitted_high > high + margin {
            Bounds::new(fitted_low, fitted_high)
        } else if fitted_high - fitted_low < (high - low) / 8.0 {
            // The fitted range itself would clip as soon as a slider went up.
            Bounds::new((low / 4.0).min(fitted_low), (high / 4.0).max(fitted_high))
        } else {
            Bounds::new(low, high)
        };
        Self { name: channel.name(), unit: channel.unit(), range }
    }
}

/// Everything that commands change. Each display shows it, so that all of them agree.
#[derive(Clone, Debug, PartialEq)]
pub struct Status {
    pub(crate) state: State,
    pub(crate) condition: Option<Condition>,
    pub(crate) moved: SliderValues,
    pub(crate) drafted: SliderValues,
    pub(crate) subject: Option<u32>,
    pub(crate) findings: Findings,
    /// The sliders that follow the subject or the environment until they are moved.
    pub(crate) decided: SettingSet,
    pub(crate) lanes: Vec<Lane, MAX_LANES, u8>,
    pub(crate) output: usize,
    pub(crate) cable: Option<Cable>,
    pub(crate) filter: Option<u8>,
    pub(crate) pre_emphasis: bool,
    pub(crate) first_point: u64,
    pub(crate) revision: u32,
    /// How many of those revisions were steps on the way of a ramp.
    pub(crate) ramp_revisions: u32,
    pub(crate) scene_number: u32,
    pub(crate) skipped_change: Option<Error>,
}

impl Status {
    /// That of an instrument on its cover, with no filters.
    pub const NEW: Self = Self {
        state: State::Cover,
        condition: None,
        moved: SliderValues::NONE,
        drafted: SliderValues::NONE,
        subject: None,
        findings: Findings::NONE,
        decided: SettingSet::NONE,
        lanes: Vec::new(),
        output: 0,
        cable: None,
        filter: None,
        pre_emphasis: false,
        first_point: 0,
        revision: 0,
        ramp_revisions: 0,
        scene_number: 0,
        skipped_change: None,
    };

    /// Changes whenever anything else here does.
    pub const fn revision(&self) -> u32 {
        self.revision
    }

    /// Changes whenever the instrument's [`scene`](crate::Instrument::scene) does.
    pub const fn scene_number(&self) -> u32 {
        self.scene_number
    }

    /// Why a ramp or a scenario's step could not be carried out, until the next command.
    pub const fn skipped_change(&self) -> Option<Error> {
        self.skipped_change
    }

    /// Where the instrument is.
    pub const fn state(&self) -> State {
        self.state
    }

    /// The chosen condition. There is none on the cover, and none in the menu until a signal is chosen.
    pub const fn condition(&self) -> Option<Condition> {
        self.condition
    }

    /// The chosen condition's signal.
    pub fn signal(&self) -> Option<Signal> {
        self.condition.map(Condition::signal)
    }

    /// The number of the person who is played, in the signals that have subjects.
    pub const fn subject(&self) -> Option<u32> {
        self.subject
    }

    /// What is wrong with the heart besides its rhythm, whether or not it shows just now.
    pub const fn findings(&self) -> Findings {
        self.findings
    }

    /// The value in force; `None` if there is no such slider, or if it is following the others, the
    /// subject or the environment.
    pub fn setting(&self, setting: Setting) -> Option<f32> {
        let is_overruled = self.decided.has(setting)
            || self.moved().iter().any(|(moved, _)| moved.overrules(setting));
        let default = || Slider::new(self.condition?, setting)?.default.filter(|_| !is_overruled);
        self.moved.get(setting).or_else(default)
    }

    /// The sliders that have been moved and applied.
    pub fn moved(&self) -> &[(Setting, f32)] {
        self.moved.as_slice()
    }

    /// The sliders that have been moved and wait to be applied.
    pub fn drafted(&self) -> &[(Setting, f32)] {
        self.drafted.as_slice()
    }

    /// Where a slider stands: at its draft, or else at the value in force.
    pub fn slider_position(&self, setting: Setting) -> Option<f32> {
        self.drafted.get(setting).or_else(|| self.setting(setting))
    }

    /// The signal's channels.
    pub fn lanes(&self) -> &[Lane] {
        &self.lanes
    }

    /// The index of the lane that goes to the pin.
    pub const fn output(&self) -> usize {
        self.output
    }

    /// The lane that goes to the pin.
    pub fn output_lane(&self) -> Option<&Lane> {
        self.lanes.get(self.output)
    }

    /// The cable whose electrodes are driven; `None` if there is one pin. A cable is given the
    /// first lane's leads, and the [`output`](Self::output) is then only what a display shows.
    pub const fn cable(&self) -> Option<Cable> {
        self.cable
    }

    pub(crate) fn check_cable(&self, signal: Signal) -> Result<(), Error> {
        Ok(self.cable.map_or(Ok(()), |cable| signal.check_cable(cable))?)
    }

    /// The chosen output filter. Drive the selector from
    /// [`Instrument::selector`](crate::Instrument::selector), which waits for the queue.
    pub const fn filter(&self) -> Option<u8> {
        self.filter
    }

    /// Whether pre-emphasis is on.
    pub const fn has_pre_emphasis(&self) -> bool {
        self.pre_emphasis
    }

    /// The number of the first trace point since the signal last began from its start. When it
    /// changes, clear the picture.
    pub const fn first_point(&self) -> u64 {
        self.first_point
    }
}
