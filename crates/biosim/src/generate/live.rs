//! A signal that has no end, and is changed as it runs.

use std::fmt;

use biosim_core::{Event, Metric, Setting};
use biosim_records::{Column, Rate};

use super::plan::{LONGEST_S, plan};
use super::player::Player;
use super::{Change, Recipe, source};
use crate::Result;

/// A recipe that is read in blocks, for as long as you like. The size of the blocks changes no sample.
///
/// ```
/// use biosim::{Change, EcgCondition, Recipe, Setting};
///
/// let mut live = Recipe::new(EcgCondition::Normal).start()?;
/// let (mut second, mut events) = ([0.0; 500], Vec::new());
/// live.fill(&mut second, &mut events)?;
/// live.change(Change::at_s(0.0).with(Setting::HeartRateBpm, 120.0))?;
/// live.fill(&mut second, &mut events)?;
/// assert_eq!(live.elapsed_s(), 2.0);
/// # Ok::<(), biosim::Error>(())
/// ```
#[derive(Clone)]
pub struct Live {
    player: Player<'static>,
    notes: Vec<String>,
}

impl Recipe<'static> {
    /// Starts it as a signal with no end. Its duration is not used.
    ///
    /// # Errors
    ///
    /// As [`stream`](Self::stream), or if it plays a file.
    pub fn start(&self) -> Result<Live> {
        require!(self.recorded.is_none(), "a live signal cannot play a file");
        let recipe = self.clone().without_end();
        let (player, about) = plan(&recipe, &source::NO_FILE)?;
        Ok(Live { player, notes: about.notes })
    }
}

impl Recipe<'_> {
    /// Makes it as long as a record can be, which is ten years.
    #[must_use]
    pub fn without_end(self) -> Self {
        self.with_duration_s(LONGEST_S)
    }
}

impl Live {
    /// Its channels, in the order of a frame.
    pub fn columns(&self) -> &[Column] {
        self.player.description.columns()
    }

    /// Its sample rate.
    pub fn rate(&self) -> Rate {
        self.player.description.rate()
    }

    /// The time of the next frame.
    pub fn elapsed_s(&self) -> f64 {
        self.player.done as f64 / self.rate().hz()
    }

    /// What is valid in its recipe and its changes, but perhaps not what was meant.
    pub fn notes(&self) -> &[String] {
        &self.notes
    }

    /// A figure of the signal as it is now, if it has that one.
    pub fn metric(&self, metric: Metric) -> Option<f32> {
        self.player.model.metric(metric)
    }

    /// Fills `frames` with the next ones, channels interleaved, and adds the events up to the last of them.
    ///
    /// # Errors
    ///
    /// If the last frame would be incomplete, or one of the recipe's own changes no longer fits
    /// after those that were made since.
    pub fn fill(&mut self, frames: &mut [f32], events: &mut Vec<Event>) -> Result<()> {
        let width = self.columns().len();
        require!(
            frames.len().is_multiple_of(width),
            "{} samples are not whole frames of {width} channels",
            frames.len()
        );
        self.player.fill(frames, events)
    }

    /// Makes a change from the next frame on, whatever its own time.
    ///
    /// # Errors
    ///
    /// If it is refused. The signal then goes on as it was.
    pub fn change(&mut self, change: Change) -> Result<()> {
        let change = change.at(self.elapsed_s());
        let sets_spo2 = change.settings().any(|(setting, _)| setting == Setting::Spo2Percent);
        let has_hidden_red = self.player.model.channel_index("red").is_some()
            && self.columns().iter().all(|column| column.name() != "red");
        self.player.change(&change)?;
        let note = "spo2 shows only in the red channel; set spo2 from the start to have that";
        if sets_spo2 && has_hidden_red && self.notes.iter().all(|own| own != note) {
            self.notes.push(note.into());
        }
        Ok(())
    }
}

impl fmt::Debug for Live {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Live").field("elapsed_s", &self.elapsed_s()).finish_non_exhaustive()
    }
}
