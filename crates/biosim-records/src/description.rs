use biosim_core::{Bounds, Channel};

use crate::{Error, Rate, units};

/// The most channels that a record may have.
pub(crate) const MOST_CHANNELS: usize = 1024;

/// One channel of a record. Its name and unit may be any text; each writer keeps them harmless.
#[derive(Clone, Debug, PartialEq)]
pub struct Column {
    name: String,
    unit: String,
    /// The model's channel, if it came from one.
    source: Option<Channel>,
    /// The gain and baseline of the whole numbers that a WFDB file held it in.
    pub(crate) steps: Option<(f64, f64)>,
}

impl Column {
    /// A channel of unknown size. The unit may be empty.
    pub fn new(name: impl Into<String>, unit: impl Into<String>) -> Self {
        Self { name: name.into(), unit: unit.into(), source: None, steps: None }
    }

    /// Its name, such as `MLII`.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The unit of its samples; empty if it is unknown or there is none.
    pub fn unit(&self) -> &str {
        &self.unit
    }

    /// How many millivolts its unit is, if that is a voltage.
    pub fn millivolts_per_unit(&self) -> Option<f64> {
        units::millivolts_in(&self.unit)
    }

    /// Its value when nothing happens, if it came from a model.
    pub fn rest_level(&self) -> Option<f32> {
        self.source.map(|channel| channel.rest_level())
    }

    /// The usual span of a DAC for it, if it came from a model.
    pub fn standard_range(&self) -> Option<Bounds> {
        self.source.map(|channel| channel.standard_range())
    }
}

impl From<Channel> for Column {
    fn from(channel: Channel) -> Self {
        Self { source: Some(channel), ..Self::new(channel.name(), channel.unit()) }
    }
}

/// What a record holds: its rate, its channels, its length and how it was made.
#[derive(Clone, Debug)]
pub struct Description {
    rate: Rate,
    columns: Vec<Column>,
    frame_count: u64,
    pub(crate) program: String,
    pub(crate) arguments: String,
    /// Those of the WFDB header that it was read from.
    pub(crate) comments: Vec<String>,
    /// Those that come after the program and its arguments.
    pub(crate) last_comments: Vec<String>,
}

impl Description {
    /// A record of `frame_count` frames of these channels.
    ///
    /// # Errors
    ///
    /// Unless there are 1 to 1024 channels, or if it would last over 300 years.
    pub fn new(
        rate: Rate,
        columns: impl IntoIterator<Item = Column>,
        frame_count: u64,
    ) -> Result<Self, Error> {
        let columns: Vec<Column> = columns.into_iter().collect();
        if !(1..=MOST_CHANNELS).contains(&columns.len()) {
            return Err(Error::Unsupported(format!(
                "a record has 1 to {MOST_CHANNELS} channels, not {}",
                columns.len()
            )));
        } else if frame_count as f64 / rate.hz() > 9.9e9 {
            return Err(Error::Unsupported("a record lasts at most 300 years".into()));
        }
        Ok(Self {
            rate,
            columns,
            frame_count,
            program: String::new(),
            arguments: String::new(),
            comments: Vec::new(),
            last_comments: Vec::new(),
        })
    }

    /// Notes the program, with its version, and the arguments that make the record again.
    #[must_use]
    pub fn made_by(self, program: &str, arguments: &str) -> Self {
        Self { program: program.to_owned(), arguments: arguments.to_owned(), ..self }
    }

    /// Adds a last line to the comments of a WFDB header.
    #[must_use]
    pub fn with_comment(mut self, comment: &str) -> Self {
        self.last_comments.push(comment.to_owned());
        self
    }

    /// The same record at another rate, with other channels or another length. It keeps its comments.
    ///
    /// # Errors
    ///
    /// As [`Description::new`].
    pub fn reshaped(
        self,
        rate: Rate,
        columns: impl IntoIterator<Item = Column>,
        frame_count: u64,
    ) -> Result<Self, Error> {
        let Self { program, arguments, comments, last_comments, .. } = self;
        Ok(Self {
            program,
            arguments,
            comments,
            last_comments,
            ..Self::new(rate, columns, frame_count)?
        })
    }

    /// The sample rate.
    pub fn rate(&self) -> Rate {
        self.rate
    }

    /// The channels, in the order of a frame.
    pub fn columns(&self) -> &[Column] {
        &self.columns
    }

    /// The number of samples of each channel.
    pub fn frame_count(&self) -> u64 {
        self.frame_count
    }

    /// How long it lasts.
    pub fn duration_s(&self) -> f64 {
        self.frame_count as f64 / self.rate.hz()
    }

    /// The time of a frame, rounded down to a whole microsecond.
    pub fn time_us(&self, frame: u64) -> u64 {
        self.rate.time_us(frame)
    }

    /// The frame nearest to a time.
    pub(crate) fn frame_at(&self, time_us: u64) -> u64 {
        self.rate.frame_at(time_us).min(self.frame_count.saturating_sub(1))
    }
}

/// Counts the frames still to come, so that no header can promise what its file lacks.
#[derive(Debug)]
pub(crate) struct Countdown {
    width: usize,
    frames_left: u64,
    is_finished: bool,
}

impl Countdown {
    pub(crate) fn new(description: &Description) -> Self {
        Self {
            width: description.columns.len(),
            frames_left: description.frame_count,
            is_finished: false,
        }
    }

    pub(crate) fn take(&mut self, frames: &[f32]) -> Result<(), Error> {
        if !frames.len().is_multiple_of(self.width) {
            return Err(Error::Inconsistent("a frame is incomplete"));
        }
        let left = self.frames_left.checked_sub((frames.len() / self.width) as u64);
        self.frames_left = left.ok_or(Error::Inconsistent("it is longer"))?;
        Ok(())
    }

    pub(crate) fn check_complete(&self) -> Result<(), Error> {
        if self.frames_left == 0 { Ok(()) } else { Err(Error::Inconsistent("it is shorter")) }
    }

    pub(crate) fn finish(&mut self) -> Result<(), Error> {
        self.check_complete()?;
        let was_finished = std::mem::replace(&mut self.is_finished, true);
        if was_finished { Err(Error::Inconsistent("it is finished already")) } else { Ok(()) }
    }
}
