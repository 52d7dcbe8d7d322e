use biosim_core::{Channel, SampleRate};

use crate::Error;

/// What a record holds: its rate, its channels, its length and how it was made.
#[derive(Clone, Debug)]
pub struct Description {
    pub(crate) rate: SampleRate,
    pub(crate) channels: Vec<Channel>,
    pub(crate) frame_count: u64,
    pub(crate) program: String,
    pub(crate) arguments: String,
}

impl Description {
    /// A record of `frame_count` frames of these channels.
    ///
    /// # Errors
    ///
    /// If there is no channel, or a name or unit would not stay plain text in every format.
    pub fn new(
        rate: SampleRate,
        channels: impl IntoIterator<Item = Channel>,
        frame_count: u64,
    ) -> Result<Self, Error> {
        let channels: Vec<Channel> = channels.into_iter().collect();
        if channels.is_empty() {
            return Err(Error::Unsupported("a record needs at least one channel".into()));
        }
        let is_plain = |text: &str, longest: usize| {
            text.len() <= longest
                && text.chars().all(|c| c.is_ascii_alphanumeric() || "_%/".contains(c))
        };
        for channel in &channels {
            let (name, unit) = (channel.name(), channel.unit());
            if name.is_empty() || !is_plain(name, 16) || !is_plain(unit, 8) {
                return Err(Error::Unsupported(format!(
                    "the channel {name:?} in {unit:?} needs a name of 1 to 16 and a unit of at most 8 letters, digits, _, % or /"
                )));
            }
        }
        Ok(Self { rate, channels, frame_count, program: String::new(), arguments: String::new() })
    }

    /// Notes the program, with its version, and the arguments that make the record again. Anything
    /// but printable ASCII becomes `?`.
    #[must_use]
    pub fn made_by(self, program: &str, arguments: &str) -> Self {
        let printable = |text: &str| text.replace(|c: char| !(' '..='~').contains(&c), "?");
        Self { program: printable(program), arguments: printable(arguments), ..self }
    }

    /// The sample rate.
    pub fn rate(&self) -> SampleRate {
        self.rate
    }

    /// The channels, in the order of a frame.
    pub fn channels(&self) -> &[Channel] {
        &self.channels
    }

    /// The number of samples of each channel.
    pub fn frame_count(&self) -> u64 {
        self.frame_count
    }

    /// The time of a frame, rounded down to a whole microsecond.
    pub fn time_us(&self, frame: u64) -> u64 {
        (u128::from(frame) * 1_000_000_000 / u128::from(self.rate.millihertz())) as u64
    }

    /// The frame nearest to a time.
    pub(crate) fn frame_at(&self, time_us: u64) -> u64 {
        let nearest = (u128::from(time_us) * u128::from(self.rate.millihertz()) + 500_000_000)
            / 1_000_000_000;
        (nearest as u64).min(self.frame_count.saturating_sub(1))
    }

    pub(crate) fn rate_hz(&self) -> f64 {
        f64::from(self.rate.millihertz()) / 1000.0
    }
}

/// Counts the frames still to come, so that no header can promise what its file lacks.
#[derive(Debug)]
pub(crate) struct Countdown {
    width: usize,
    frames_left: u64,
}

impl Countdown {
    pub(crate) fn new(description: &Description) -> Self {
        Self { width: description.channels.len(), frames_left: description.frame_count }
    }

    pub(crate) fn take(&mut self, frames: &[f32]) -> Result<(), Error> {
        if !frames.len().is_multiple_of(self.width) {
            return Err(Error::Inconsistent("a frame is incomplete"));
        }
        let left = self.frames_left.checked_sub((frames.len() / self.width) as u64);
        self.frames_left = left.ok_or(Error::Inconsistent("it is longer"))?;
        Ok(())
    }

    pub(crate) fn finish(&self) -> Result<(), Error> {
        if self.frames_left == 0 { Ok(()) } else { Err(Error::Inconsistent("it is shorter")) }
    }
}
