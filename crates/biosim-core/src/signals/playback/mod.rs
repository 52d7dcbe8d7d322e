//! Recorded signals.

mod clip;
mod conditions;
mod looping;
mod player;
mod repeat;

pub use clip::Clip;
use player::{Player, Source, Track};
use repeat::Complex;

use crate::model::{
    Channel, ConditionFamily, Configured, Error, EventSink, SettingLookup, SignalModel,
};
use crate::names::{BeatKind, Metric, PlaybackCondition, Setting};
use crate::numeric::Bounds;
use crate::signals::ecg;

/// Repeats one recorded complex at a set rate and height, or loops a whole recording. It is small
/// enough for an 8-bit chip.
///
/// A complex is levelled so that both its ends are 0, and a flat line fills the rest of each beat.
/// If it is longer than a beat, the QRS keeps its width and the waves around it are squeezed.
///
/// ```
/// use biosim_core::{Clip, Playback, Setting, SignalModel};
///
/// let complex = Clip::new(&[0.0, 0.1, 0.0, 2.0, -0.4, 0.0, 0.5, 0.0], 20.0)?;
/// let mut playback = Playback::repeating(complex, 1000.0)?;
/// playback.configure(None, &[(Setting::HeartRateBpm, 30.0), (Setting::RMv, 1.0)])?;
/// let mut two_beats = [0.0; 4000];
/// playback.fill(&mut two_beats);
/// assert!((two_beats[150] - 1.0).abs() < 1e-5 && two_beats[2150] == two_beats[150]);
/// assert!(two_beats[351..2000].iter().all(|&mv| mv == 0.0));
/// # Ok::<(), biosim_core::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Playback<'a>(Configured<Player<'a>, Source<'a>, { PlaybackCondition::SETTINGS.len() }>);

impl<'a> Playback<'a> {
    /// Repeats a built-in complex.
    ///
    /// # Errors
    ///
    /// If the sample rate is outside [`SampleRate::VALID_HZ`](crate::SampleRate::VALID_HZ).
    pub fn new(condition: PlaybackCondition, sample_rate_hz: f32) -> Result<Self, Error> {
        Configured::build(Source::built_in(condition), sample_rate_hz, Self)
    }

    /// Repeats a complex of your own, at 60 bpm and its own height until `hr` and `r-mv` are set.
    /// Its tallest sample, up or down, is taken for the R wave.
    ///
    /// # Errors
    ///
    /// If the sample rate is outside [`SampleRate::VALID_HZ`](crate::SampleRate::VALID_HZ), or the complex is flat or longer than 6 s.
    pub fn repeating(complex: Clip<'a>, sample_rate_hz: f32) -> Result<Self, Error> {
        Bounds::new(0.0, 6000.0).check("length of the complex", "ms", complex.length_ms())?;
        let complex = Complex::new(complex, BeatKind::Normal);
        Bounds::new(1e-6, 1e7).check("height of the complex", "mV", complex.peak_mv().abs())?;
        Configured::build(Source::Complex(complex, None), sample_rate_hz, Self)
    }

    /// Loops a whole recording at its own pace. Its last quarter of a second is tilted to meet its
    /// start. It takes `amplitude` and `noise`, and has no events or metrics. Its channel is
    /// described as lead II, whatever was recorded.
    ///
    /// # Errors
    ///
    /// If the sample rate is outside [`SampleRate::VALID_HZ`](crate::SampleRate::VALID_HZ).
    pub fn looping(recording: Clip<'a>, sample_rate_hz: f32) -> Result<Self, Error> {
        Configured::build(Source::Recording(recording), sample_rate_hz, Self)
    }
}

impl SignalModel for Playback<'_> {
    settings_of_configured!();

    fn channel(&self, index: usize) -> Option<Channel> {
        let range_mv = match (self.0.values.condition, &self.0.engine.track) {
            _ if index > 0 => return None,
            (_, Track::Looping(looper)) => looper.range_mv,
            (Source::Complex(complex, Some(_)), _) => complex.range_mv(None),
            // A recording's own height may be a thousand times the one that is set.
            (Source::Complex(complex, None), _) => {
                complex.range_mv(self.0.values.get(Setting::RMv))
            }
            (Source::Recording(_), _) => return None,
        };
        Some(ecg::lead_ii(range_mv))
    }

    fn channel_count(&self) -> usize {
        1
    }

    fn fill_with_events(&mut self, frames: &mut [f32], events: &mut dyn EventSink) {
        frames.fill_with(|| self.0.engine.next_sample(events));
    }

    fn metric(&self, metric: Metric) -> Option<f32> {
        let Player { track: Track::Repeating(repeater), level } = &self.0.engine else {
            return None;
        };
        repeater.metric(metric, level.gain())
    }

    fn beat_count(&self) -> Option<u64> {
        let Track::Repeating(repeater) = &self.0.engine.track else { return None };
        Some(repeater.cycle.beats())
    }
}
