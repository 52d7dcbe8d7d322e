use crate::model::{Channel, Error, EventSink, Ignore, MAX_CHANNELS, SignalModel};
use crate::names::{Condition, Setting};
use crate::numeric::{Bounds, Cubic, Interpolation, RatePhase, SampleRate};

/// The first `CHANNELS` channels of a model at another sample rate. Any ratio is exact in the long
/// run, and there is no delay: output and events stay on the model's time.
///
/// It reads two of the model's samples ahead. It does not filter, so to go down in rate without
/// aliasing, use a [`Filter`](crate::Filter) or run the model at the lower rate.
///
/// ```
/// use biosim_core::{Emg, EmgCondition, Interpolation, Resampler, SignalModel};
///
/// let emg = Emg::new(EmgCondition::High, 1000.0)?;
/// let mut raw_and_envelope: Resampler<_, 2> = Resampler::exact(emg, 4000.0, Interpolation::Cubic)?;
/// let mut frame = [0.0; 2];
/// raw_and_envelope.fill(&mut frame);
/// assert!(frame[1] > 1.0);
/// # Ok::<(), biosim_core::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Resampler<M, const CHANNELS: usize> {
    model: M,
    rate: SampleRate,
    interpolation: Interpolation,
    stage: Stage,
    phase: RatePhase,
    segments: [Segment; CHANNELS],
    model_width: u8,
}

#[derive(Clone, Copy, Debug, PartialEq)]
enum Stage {
    Unstarted,
    /// Between equal rates each output is an input, which software floats would take long to find out.
    Copying,
    Interpolating(Interpolation),
}

/// One channel's curve from an input to the next, with that one and the one after it.
#[derive(Clone, Copy, Debug, Default)]
struct Segment {
    curve: Cubic,
    ahead: [f32; 2],
}

impl Segment {
    const fn start(&self) -> f32 {
        self.curve.0[0]
    }

    #[inline(always)]
    fn push(&mut self, input: f32, stage: Stage) {
        let [from, to] = self.ahead;
        match stage {
            Stage::Interpolating(kind) => {
                self.curve = kind.between([self.start(), from, to, input])
            }
            Stage::Unstarted | Stage::Copying => self.curve.0[0] = from,
        }
        self.ahead = [to, input];
    }
}

impl<M: SignalModel, const CHANNELS: usize> Resampler<M, CHANNELS> {
    /// Resamples `model` to `sample_rate_hz`, in frames of exactly `CHANNELS` channels.
    ///
    /// # Errors
    ///
    /// If the model has fewer channels, or the sample rate is outside [`SampleRate::VALID_HZ`].
    pub fn exact(
        model: M,
        sample_rate_hz: f32,
        interpolation: Interpolation,
    ) -> Result<Self, Error> {
        let available = Bounds::new(1.0, model.channel_count() as f32);
        available.check("the number of channels to resample", "", CHANNELS as f32)?;
        Self::new(model, sample_rate_hz, interpolation)
    }

    /// As [`exact`](Self::exact), but with *at most* `CHANNELS` channels, for a model that is chosen
    /// at run time. If it has fewer, frames are shorter: see [`channel_count`](Self::channel_count).
    ///
    /// # Errors
    ///
    /// If the sample rate is outside [`SampleRate::VALID_HZ`].
    pub fn new(model: M, sample_rate_hz: f32, interpolation: Interpolation) -> Result<Self, Error> {
        const { assert!(CHANNELS > 0 && CHANNELS <= MAX_CHANNELS) };
        let rate = SampleRate::from_hz(sample_rate_hz)?;
        Ok(Self {
            phase: RatePhase::new(model.sample_rate(), rate).wanting_input(),
            model_width: model.channel_count().min(MAX_CHANNELS) as u8,
            model,
            rate,
            interpolation,
            stage: Stage::Unstarted,
            segments: [Segment::default(); CHANNELS],
        })
    }

    /// The model inside.
    pub const fn model(&self) -> &M {
        &self.model
    }

    /// The model inside, for what only it can do, such as [`Emg::set_steps`](crate::Emg::set_steps).
    /// Take samples, reset and reseed through the resampler, or the two fall out of step.
    pub const fn model_mut(&mut self) -> &mut M {
        &mut self.model
    }

    /// Lets `replace` put a new model in the place of the one inside, and starts over with it. That
    /// takes less stack than making a new resampler.
    pub fn replace_model<T>(&mut self, replace: impl FnOnce(&mut M) -> T) -> T {
        let outcome = replace(&mut self.model);
        self.model_width = self.model.channel_count().min(MAX_CHANNELS) as u8;
        self.rewind();
        outcome
    }

    /// Gives the model back.
    pub fn into_model(self) -> M {
        self.model
    }

    fn read_frame(&mut self, events: &mut dyn EventSink) {
        let mut frame = [0.0; MAX_CHANNELS];
        self.model.fill_with_events(
            frame.get_mut(..usize::from(self.model_width)).unwrap_or_default(),
            events,
        );
        for (segment, &input) in self.segments.iter_mut().zip(&frame).take(self.model_width.into())
        {
            segment.push(input, self.stage);
        }
    }

    #[cold]
    fn start(&mut self, events: &mut dyn EventSink) {
        (0..3).for_each(|_| self.read_frame(events));
        if self.phase.is_one_to_one() {
            return self.stage = Stage::Copying;
        }
        self.stage = Stage::Interpolating(self.interpolation);
        for segment in &mut self.segments {
            // There is no sample before the first, so continue the parabola through the first three.
            let (from, [to, after]) = (segment.start(), segment.ahead);
            segment.curve =
                self.interpolation.between([3.0 * (from - to) + after, from, to, after]);
        }
    }

    fn rewind(&mut self) {
        self.phase = RatePhase::new(self.model.sample_rate(), self.rate).wanting_input();
        (self.stage, self.segments) = (Stage::Unstarted, [Segment::default(); CHANNELS]);
    }
}

impl<M: SignalModel, const CHANNELS: usize> SignalModel for Resampler<M, CHANNELS> {
    __forward!(wrapped: metric, channel_metric, state);

    fn sample_rate(&self) -> SampleRate {
        self.rate
    }

    fn channel(&self, index: usize) -> Option<Channel> {
        self.model.channel(index).filter(|_| index < CHANNELS)
    }

    fn elapsed_us(&self) -> Option<u64> {
        // The model's next sample is the third after the one that the phase counts from.
        let ahead_us =
            if self.stage == Stage::Unstarted { 0 } else { self.phase.us_until_input(3) };
        Some(self.model.elapsed_us()?.saturating_add_signed(-ahead_us))
    }

    fn channel_count(&self) -> usize {
        usize::from(self.model_width).min(CHANNELS)
    }

    fn next_sample(&mut self) -> f32 {
        while self.phase.wants_input() {
            match (self.stage, self.segments.as_mut_slice()) {
                (Stage::Unstarted, _) => self.start(&mut Ignore),
                (stage, [only]) => only.push(self.model.next_sample(), stage),
                _ => self.read_frame(&mut Ignore),
            }
        }
        let fraction = self.phase.take_output();
        self.segments.first().map_or(0.0, |segment| segment.curve.at(fraction))
    }

    fn fill_with_events(&mut self, frames: &mut [f32], events: &mut dyn EventSink) {
        for frame in frames.chunks_exact_mut(self.channel_count().max(1)) {
            while self.phase.wants_input() {
                if self.stage == Stage::Unstarted {
                    self.start(events)
                } else {
                    self.read_frame(events)
                }
            }
            let fraction = self.phase.take_output();
            for (sample, segment) in frame.iter_mut().zip(&self.segments) {
                *sample = if self.stage == Stage::Copying {
                    segment.start()
                } else {
                    segment.curve.at(fraction)
                };
            }
        }
    }

    fn reset(&mut self) {
        self.model.reset();
        self.rewind();
    }

    fn reseed(&mut self, seed: u64) {
        self.model.reseed(seed);
        self.rewind();
    }

    fn setting(&self, setting: Setting) -> Option<f32> {
        self.model.setting(setting)
    }

    fn configure(
        &mut self,
        condition: Option<Condition>,
        settings: &[(Setting, f32)],
    ) -> Result<(), Error> {
        self.model.configure(condition, settings)
    }

    fn unset(&mut self, setting: Setting) -> Result<(), Error> {
        self.model.unset(setting)
    }
}
