//! Recorded signals.

mod clip;
mod conditions;
mod looping;
mod repeat;

pub use clip::Clip;
use looping::Looper;
use repeat::{Beat, Complex, Repeater};

use crate::model::{Channel, Error, EventSink, Family, Level, Lookup, SignalModel, Values};
use crate::names::{BeatKind, Condition, Metric, PlaybackCondition, Setting};
use crate::numeric::{Bounds, Purpose, SampleRate};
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
pub struct Playback<'a> {
    values: Values<PlaybackCondition, { PlaybackCondition::SETTINGS.len() }>,
    rate: SampleRate,
    seed: u64,
    level: Level,
    /// Otherwise the condition in `values` only lends its defaults.
    is_built_in: bool,
    player: Player<'a>,
}

#[derive(Clone, Debug)]
enum Player<'a> {
    /// With the complex that was chosen last, which may still be waiting for its turn.
    Repeating(Repeater<'a>, Complex<'a>),
    Looping(Looper<'a>),
}

fn built_in(condition: PlaybackCondition) -> Complex<'static> {
    Complex::new(condition.row().clip, condition.row().beat)
}

fn beat_of<'a>(complex: Complex<'a>, values: &dyn Lookup) -> Beat<'a> {
    Beat::new(complex, values.number(Setting::HeartRateBpm), values.get(Setting::RMv))
}

impl<'a> Playback<'a> {
    /// Repeats a built-in complex.
    ///
    /// # Errors
    ///
    /// If the sample rate is outside [`SampleRate::VALID_HZ`].
    pub fn new(condition: PlaybackCondition, sample_rate_hz: f32) -> Result<Self, Error> {
        let rate = SampleRate::from_hz(sample_rate_hz)?;
        Ok(Self { is_built_in: true, ..Self::of_complex(built_in(condition), condition, rate) })
    }

    /// Repeats a complex of your own, at 60 bpm and its own height until `hr` and `r-mv` are set.
    /// Its tallest sample, up or down, is taken for the R wave.
    ///
    /// # Errors
    ///
    /// If the sample rate is outside [`SampleRate::VALID_HZ`], or the complex is flat or longer than 6 s.
    pub fn repeating(complex: Clip<'a>, sample_rate_hz: f32) -> Result<Self, Error> {
        Bounds::new(0.0, 6000.0).check("length of the complex", "ms", complex.length_ms())?;
        let complex = Complex::new(complex, BeatKind::Normal);
        Bounds::new(1e-6, 1e7).check("height of the complex", "mV", complex.peak_mv().abs())?;
        Ok(Self::of_complex(
            complex,
            PlaybackCondition::Normal,
            SampleRate::from_hz(sample_rate_hz)?,
        ))
    }

    /// Loops a whole recording at its own pace. Its last quarter of a second is tilted to meet its
    /// start. It takes `amplitude` and `noise`, and has no events or metrics. Its channel is
    /// described as lead II, whatever was recorded.
    ///
    /// # Errors
    ///
    /// If the sample rate is outside [`SampleRate::VALID_HZ`].
    pub fn looping(recording: Clip<'a>, sample_rate_hz: f32) -> Result<Self, Error> {
        let rate = SampleRate::from_hz(sample_rate_hz)?;
        Ok(Self::of_player(
            Player::Looping(Looper::new(recording, rate)),
            PlaybackCondition::Normal,
            rate,
        ))
    }

    fn of_complex(complex: Complex<'a>, condition: PlaybackCondition, rate: SampleRate) -> Self {
        let values = Values::<_, { PlaybackCondition::SETTINGS.len() }>::new(condition);
        Self::of_player(
            Player::Repeating(Repeater::new(beat_of(complex, &values), rate), complex),
            condition,
            rate,
        )
    }

    fn of_player(player: Player<'a>, condition: PlaybackCondition, rate: SampleRate) -> Self {
        let values = Values::new(condition);
        let level = Level::new(values.level(), 0, Purpose::TestNoise);
        Self { values, rate, seed: 0, level, is_built_in: false, player }
    }

    fn takes(&self, setting: Setting) -> bool {
        matches!(self.player, Player::Repeating(..))
            || matches!(setting, Setting::AmplitudePercent | Setting::NoisePercent)
    }
}

impl SignalModel for Playback<'_> {
    fn sample_rate(&self) -> SampleRate {
        self.rate
    }

    fn channel(&self, index: usize) -> Option<Channel> {
        (index == 0).then(|| match &self.player {
            Player::Repeating(_, complex) => {
                // A recording's own height may be a thousand times the one that is set.
                let r_mv = self.values.get(Setting::RMv).filter(|_| !self.is_built_in);
                ecg::lead_ii(complex.range_mv(r_mv))
            }
            Player::Looping(looper) => ecg::lead_ii(looper.range_mv),
        })
    }

    fn channel_count(&self) -> usize {
        1
    }

    fn fill_with_events(&mut self, frames: &mut [f32], events: &mut dyn EventSink) {
        for sample in frames {
            *sample = self.level.apply(match &mut self.player {
                Player::Repeating(repeater, _) => repeater.next_sample(events),
                Player::Looping(looper) => looper.next_sample(),
            });
        }
    }

    fn reset(&mut self) {
        self.reseed(self.seed);
    }

    fn reseed(&mut self, seed: u64) {
        (self.seed, self.level) = (seed, Level::new(self.values.level(), seed, Purpose::TestNoise));
        match &mut self.player {
            Player::Repeating(repeater, complex) => {
                *repeater = Repeater::new(beat_of(*complex, &self.values), self.rate)
            }
            Player::Looping(looper) => *looper = Looper::new(looper.clip, self.rate),
        }
    }

    fn metric(&self, metric: Metric) -> Option<f32> {
        let Player::Repeating(repeater, _) = &self.player else { return None };
        repeater.metric(metric, self.level.gain())
    }

    fn beat_count(&self) -> Option<u64> {
        let Player::Repeating(repeater, _) = &self.player else { return None };
        Some(repeater.cycle.beats())
    }

    fn condition(&self) -> Option<Condition> {
        self.is_built_in.then(|| self.values.condition.into())
    }

    fn setting(&self, setting: Setting) -> Option<f32> {
        self.values.get(setting).filter(|_| self.takes(setting))
    }

    fn configure(
        &mut self,
        condition: Option<Condition>,
        settings: &[(Setting, f32)],
    ) -> Result<(), Error> {
        if let Some(condition) = condition.filter(|_| matches!(self.player, Player::Looping(_))) {
            return Err(Error::WrongSignal { condition });
        }
        if let Some(&(setting, _)) = settings.iter().find(|&&(setting, _)| !self.takes(setting)) {
            return Err(Error::NotApplicable { setting, condition: None });
        }
        self.values = self.values.changed(condition, settings)?;
        let has_started = match &mut self.player {
            Player::Repeating(repeater, complex) => {
                if condition.is_some() {
                    (*complex, self.is_built_in) = (built_in(self.values.condition), true);
                }
                repeater.next = Some(beat_of(*complex, &self.values));
                repeater.cycle.has_started()
            }
            Player::Looping(looper) => looper.has_started,
        };
        if has_started {
            self.level.change(self.values.level(), self.rate)
        } else {
            self.reset()
        }
        Ok(())
    }
}
