use super::{Channel, Error, EventSink, Findings, Ignore, WithoutDetails};
use crate::names::{Choice, Condition, Drug, Metric, Setting};
use crate::numeric::SampleRate;

/// The most channels that a model may have.
pub const MAX_CHANNELS: usize = 18;

/// An endless signal of one or more channels.
///
/// The same version, settings and seed give the same bits on every target, whether samples are
/// taken one at a time or in blocks of any size.
///
/// A signal of your own needs four methods, and then works with the wrappers and the record writers:
///
/// ```
/// use biosim_core::{Bounds, Channel, EventSink, Interpolation, Resampler, SampleRate, SignalModel};
///
/// struct Staircase(SampleRate, f32);
///
/// impl SignalModel for Staircase {
///     fn sample_rate(&self) -> SampleRate { self.0 }
///     fn channel(&self, index: usize) -> Option<Channel> {
///         (index == 0).then_some(Channel::new("stairs", "mV", Bounds::new(0.0, 10.0)))
///     }
///     fn fill_with_events(&mut self, frames: &mut [f32], _: &mut dyn EventSink) {
///         for sample in frames {
///             (*sample, self.1) = (self.1, (self.1 + 1.0) % 10.0);
///         }
///     }
///     fn reset(&mut self) { self.1 = 0.0 }
/// }
///
/// let stairs = Staircase(SampleRate::from_hz(100.0)?, 0.0);
/// let mut faster: Resampler<_, 1> = Resampler::new(stairs, 200.0, Interpolation::Linear)?;
/// let mut block = [0.0; 4];
/// faster.fill(&mut block);
/// assert_eq!(block, [0.0, 0.5, 1.0, 1.5]);
/// # Ok::<(), biosim_core::Error>(())
/// ```
pub trait SignalModel {
    /// How many frames make a second. A frame is one sample of each channel.
    fn sample_rate(&self) -> SampleRate;

    /// Describes a channel, or gives `None` past the last one.
    fn channel(&self, index: usize) -> Option<Channel>;

    /// Fills `frames` with the next frames, channels interleaved, and reports their events.
    /// Values left over after the last whole frame are not touched, so a buffer that is shorter
    /// than [`channel_count`](Self::channel_count) gets nothing, and time does not move.
    ///
    /// Each event is reported once, no later than with the first sample at or after it. Some come
    /// early (an EMG's by about 40 ms), so sort them by time where order matters.
    fn fill_with_events(&mut self, frames: &mut [f32], events: &mut dyn EventSink);

    /// Goes back to the first sample, keeping the settings and the seed.
    fn reset(&mut self);

    /// The number of channels, at most [`MAX_CHANNELS`].
    fn channel_count(&self) -> usize {
        (0..MAX_CHANNELS).take_while(|&index| self.channel(index).is_some()).count()
    }

    /// The place in a frame of the channel with this name, in any letter case.
    ///
    /// ```
    /// use biosim_core::{EcgCondition, SignalModel, TwelveLeadEcg};
    ///
    /// let ecg = TwelveLeadEcg::new(EcgCondition::Normal, 500.0)?;
    /// assert_eq!(ecg.channel_index("aVF"), Some(5));
    /// # Ok::<(), biosim_core::Error>(())
    /// ```
    fn channel_index(&self, name: &str) -> Option<usize> {
        (0..MAX_CHANNELS)
            .map_while(|index| self.channel(index))
            .position(|channel| channel.name().eq_ignore_ascii_case(name))
    }

    /// The time of the next frame in whole microseconds, on the clock of the events. It is `None`
    /// only for a model of your own that does not implement it.
    fn elapsed_us(&self) -> Option<u64> {
        None
    }

    /// As [`fill_with_events`](Self::fill_with_events), without the events. A buffer that is
    /// shorter than one frame gets nothing.
    fn fill(&mut self, frames: &mut [f32]) {
        self.fill_with_events(frames, &mut Ignore);
    }

    /// Moves on by one frame and returns its first channel. That is lead II for an
    /// [`Ecg`](crate::Ecg) or a [`Patient`](crate::Patient), but **lead I** for a
    /// [`TwelveLeadEcg`](crate::TwelveLeadEcg).
    fn next_sample(&mut self) -> f32 {
        first_of_next_frame(self)
    }

    /// Moves on by this many frames, and reports their events but for the
    /// [details of each beat](crate::EventKind::is_detail_of_a_beat). The ECG of a subject, who may be
    /// [the textbook patient](crate::Subject::textbook), does not work out the samples, and is many times
    /// as fast as [`fill`](Self::fill). Its beats are the same, but the chance in its later samples is another.
    ///
    /// ```
    /// use biosim_core::{EcgCondition, Event, EventKind, SignalModel, Subject, SubjectEcg};
    ///
    /// let mut ecg = SubjectEcg::new(&Subject::drawn(7), EcgCondition::Normal, 250.0)?;
    /// let mut beats = 0;
    /// ecg.skip(3600 * 250, &mut |event: Event| beats += u64::from(event.kind() == EventKind::RPeak));
    /// assert_eq!(ecg.beat_count(), Some(beats));
    /// # Ok::<(), biosim_core::Error>(())
    /// ```
    fn skip(&mut self, frames: u64, events: &mut dyn EventSink) {
        skip_by_filling(self, frames, events);
    }

    /// Goes back to the first sample with another seed. A new model has seed 0.
    fn reseed(&mut self, seed: u64) {
        let _ = seed;
        self.reset();
    }

    /// A live figure, or `None` if it does not apply to the signal as it is now.
    fn metric(&self, metric: Metric) -> Option<f32> {
        let _ = metric;
        None
    }

    /// [`Metric::JMv`] or [`Metric::StMv`] in one channel of twelve leads, where [`metric`](Self::metric)
    /// has only lead II. It is `None` for other metrics and other signals.
    fn channel_metric(&self, index: usize, metric: Metric) -> Option<f32> {
        let _ = (index, metric);
        None
    }

    /// How many QRS complexes or pulses there have been, if the signal has beats.
    fn beat_count(&self) -> Option<u64> {
        None
    }

    /// The current condition, if the signal is one of the catalogue's.
    fn condition(&self) -> Option<Condition> {
        None
    }

    /// The value that was set, or else the default. `None` if the setting does not apply, or if
    /// others decide it, as a set QT decides QTc. A default gives way where it does not fit, so
    /// read a [`metric`](Self::metric) for what the signal is doing.
    fn setting(&self, setting: Setting) -> Option<f32> {
        let _ = setting;
        None
    }

    /// Changes the condition, if one is given, and then the settings: all of it or none.
    ///
    /// Before the first sample, a change holds from the start. After it, gain and noise change at
    /// once, and rate and shape from the next beat, or within a second where no beat is due.
    ///
    /// Giving a condition, even the current one, returns the settings that describe it to their
    /// defaults. Those that describe the person or the instrument stay: amplitude, noise,
    /// artifacts, DC level, transit time, contraction pattern, firing events, a patient's SpO2, and
    /// breathing, unless breathing is the signal.
    ///
    /// # Errors
    ///
    /// If a value is invalid, does not apply or does not fit. The signal then goes on untouched.
    fn configure(
        &mut self,
        condition: Option<Condition>,
        settings: &[(Setting, f32)],
    ) -> Result<(), Error> {
        match (condition, settings.first()) {
            (Some(condition), _) => Err(Error::wrong_signal(condition)),
            (None, Some(&(setting, _))) => Err(Error::not_applicable(setting)),
            (None, None) => Ok(()),
        }
    }

    /// What is wrong with the heart besides its rhythm.
    fn findings(&self) -> Findings {
        Findings::NONE
    }

    /// Replaces the findings, from the next beat.
    ///
    /// # Errors
    ///
    /// If the model is not a subject's ECG or patient, two of them cannot coexist, or a new one
    /// would not show in the rhythm. The signal then goes on untouched.
    fn set_findings(&mut self, findings: Findings) -> Result<(), Error> {
        if findings.is_empty() { Ok(()) } else { Err(Error::NoFindings) }
    }

    /// Discharges a defibrillator at the next sample. The ECG saturates and recovers. The rhythm
    /// stays as it was, so change the condition too if the shock is to succeed, or else turn on
    /// [`Setting::Reflexes`]. With [`Setting::SynchronisedShock`] it waits up to four seconds for
    /// an R wave, and without one it is not delivered.
    ///
    /// # Errors
    ///
    /// If the model is not a [`Bedside`](crate::Bedside).
    fn shock(&mut self) -> Result<(), Error> {
        Err(Error::NoDefibrillator)
    }

    /// Gives one dose into a vein. It reaches the heart only with a pulse or with compressions.
    ///
    /// # Errors
    ///
    /// If the model is not a [`Bedside`](crate::Bedside) with [`Setting::Reflexes`] on.
    fn give(&mut self, drug: Drug) -> Result<(), Error> {
        let _ = drug;
        Err(Error::NoReflexes)
    }

    /// Starts a reading of the blood pressure cuff, unless one is under way. It takes 20 seconds,
    /// and gives [`Metric::CuffSystolicMmHg`] and its companions.
    ///
    /// # Errors
    ///
    /// If the model is not a [`Bedside`](crate::Bedside).
    fn inflate_cuff(&mut self) -> Result<(), Error> {
        Err(Error::NoCuff)
    }

    /// Changes one setting.
    ///
    /// # Errors
    ///
    /// As [`configure`](Self::configure).
    fn set(&mut self, setting: Setting, value: f32) -> Result<(), Error> {
        self.configure(None, &[(setting, value)])
    }

    /// Forgets the value that was set, so that the setting has its default again or follows the
    /// others, as QT follows the rate.
    ///
    /// # Errors
    ///
    /// If it does not apply, or if the other settings do not fit without it. The signal then goes
    /// on untouched.
    fn unset(&mut self, setting: Setting) -> Result<(), Error> {
        Err(Error::not_applicable(setting))
    }

    /// Changes a setting that chooses. The choice's type says which setting that is.
    ///
    /// ```
    /// use biosim_core::{Ecg, EcgCondition, SignalModel, Territory};
    ///
    /// let mut ecg = Ecg::new(EcgCondition::StElevation, 500.0)?;
    /// ecg.choose(Territory::Lateral)?;
    /// assert_eq!(ecg.choice(), Some(Territory::Lateral));
    /// # Ok::<(), biosim_core::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// As [`configure`](Self::configure).
    fn choose(&mut self, choice: impl Choice) -> Result<(), Error>
    where
        Self: Sized,
    {
        self.configure(None, &[choice.as_setting()])
    }

    /// The choice of this type that holds, or `None` if its setting does not apply.
    fn choice<C: Choice>(&self) -> Option<C>
    where
        Self: Sized,
    {
        let value = self.setting(C::SETTING)?;
        C::CHOICES.iter().copied().find(|&choice| choice.into() == value)
    }

    /// Changes the condition.
    ///
    /// # Errors
    ///
    /// If it belongs to another signal. A patient also takes an ECG's rhythms.
    fn set_condition(&mut self, condition: Condition) -> Result<(), Error> {
        self.configure(Some(condition), &[])
    }
}

macro_rules! borrowed {
    ($this:ident.$($call:tt)*) => { (**$this).$($call)* };
}

/// So that a wrapper can borrow a model, or take a `&mut dyn SignalModel`.
impl<M: SignalModel + ?Sized> SignalModel for &mut M {
    __forward!(borrowed: all);
}

pub(crate) fn first_of_next_frame(model: &mut (impl SignalModel + ?Sized)) -> f32 {
    let mut frame = [0.0; MAX_CHANNELS];
    let width = model.channel_count();
    model.fill(frame.get_mut(..width).unwrap_or_default());
    frame[0]
}

pub(crate) fn skip_by_filling(
    model: &mut (impl SignalModel + ?Sized),
    mut frames: u64,
    events: &mut dyn EventSink,
) {
    let (mut unwanted, width) = ([0.0; 8 * MAX_CHANNELS], model.channel_count().max(1));
    while frames > 0 {
        let count = frames.min((unwanted.len() / width).max(1) as u64);
        let block = unwanted.get_mut(..count as usize * width).unwrap_or_default();
        model.fill_with_events(block, &mut WithoutDetails(events));
        frames -= count;
    }
}
