//! A model's channels as voltages that can be read at any time, whatever its own sample rate.

use biosim_core::{Event, EventKind, Label, MAX_CHANNELS, SignalModel};
use heapless::Deque;

use crate::Error;

/// One of the model's sample periods, in nanoseconds times millihertz.
const PERIOD: u64 = 1_000_000_000_000;
/// The place of an input that no channel is wired to. It reads 0.
const UNWIRED: u8 = MAX_CHANNELS as u8;

/// `N` of a model's channels, interpolated by cubics. It plays the model two samples ahead.
#[derive(Clone, Debug)]
pub struct Feed<const N: usize> {
    places: [u8; N],
    /// The two frames before the present time, and the two after it.
    frames: [[f32; N]; 4],
    now_ns: u64,
    /// How far the present time is past the second of those frames, in the unit of `PERIOD`.
    past: u64,
    /// The model's rate, or 0 before its first frame is taken.
    millihertz: u64,
    width: usize,
    /// The model's own time when the chip was powered.
    origin_us: u64,
    /// Whether the model's own artifact has a lead off.
    pub(crate) is_lead_off: bool,
    /// The latest R peaks, on the chip's time.
    pub(crate) beats_ns: Deque<u64, 4>,
}

impl<const N: usize> Feed<N> {
    /// Each input gets the channel of its name, or else the one at `otherwise`.
    pub(crate) fn new(model: &impl SignalModel, wiring: [(&str, Option<usize>); N]) -> Self {
        let place = |(name, otherwise)| {
            model.channel_index(name).or(otherwise).map_or(UNWIRED, |own| own as u8)
        };
        Self {
            places: wiring.map(place),
            frames: [[0.0; N]; 4],
            now_ns: 0,
            past: 0,
            millihertz: 0,
            width: model.channel_count().min(MAX_CHANNELS),
            origin_us: 0,
            is_lead_off: false,
            beats_ns: Deque::new(),
        }
    }

    /// Wires the first inputs to the channels of these names.
    pub(crate) fn wire(
        &mut self,
        model: &impl SignalModel,
        names: &[&'static str],
    ) -> Result<(), Error> {
        for (place, &name) in self.places.iter_mut().zip(names) {
            *place = model.channel_index(name).ok_or(Error::NoChannel(name))? as u8;
        }
        Ok(())
    }

    pub(crate) fn channel_of(&self, input: usize) -> Option<usize> {
        self.places.get(input).filter(|&&place| place != UNWIRED).map(|&place| place.into())
    }

    fn take_frame(&mut self, model: &mut impl SignalModel) {
        let mut frame = [0.0; MAX_CHANNELS + 1];
        let Self { is_lead_off, beats_ns, origin_us, .. } = self;
        let mut note = |event: Event| match (event.kind(), event.label()) {
            (EventKind::ArtifactOn, Label::LeadOff) => *is_lead_off = true,
            (EventKind::ArtifactOff, Label::LeadOff) => *is_lead_off = false,
            (EventKind::RPeak, _) => {
                if beats_ns.is_full() {
                    beats_ns.pop_front();
                }
                beats_ns
                    .push_back(event.time_us().saturating_sub(*origin_us).saturating_mul(1000))
                    .ok();
            }
            _ => {}
        };
        model.fill_with_events(frame.get_mut(..self.width).unwrap_or_default(), &mut note);
        let [_, before, from, to] = self.frames;
        let wired = self.places.map(|place| frame.get(usize::from(place)).copied().unwrap_or(0.0));
        self.frames = [before, from, to, wired];
    }

    /// Plays the model up to this time. It never goes back.
    pub(crate) fn move_to(&mut self, time_ns: u64, model: &mut impl SignalModel) {
        /// Short enough not to overflow at the highest sample rate.
        const LONGEST_STEP_NS: u64 = 100_000_000_000;
        if self.millihertz == 0 {
            self.millihertz = model.sample_rate().millihertz().into();
            self.origin_us = model.elapsed_us().unwrap_or(0);
            (0..3).for_each(|_| self.take_frame(model));
            self.frames[0] = self.frames[1];
        }
        while self.now_ns < time_ns {
            let step_ns = (time_ns - self.now_ns).min(LONGEST_STEP_NS);
            self.now_ns += step_ns;
            self.past += step_ns * self.millihertz;
            while self.past >= PERIOD {
                self.past -= PERIOD;
                self.take_frame(model);
            }
        }
    }

    /// The inputs at this time, on a Catmull-Rom curve.
    pub(crate) fn at(&mut self, time_ns: u64, model: &mut impl SignalModel) -> [f32; N] {
        self.move_to(time_ns, model);
        let x = (self.past >> 16) as u32 as f32 * (65_536.0 / PERIOD as f32);
        let weights = [
            x * (x * (1.0 - 0.5 * x) - 0.5),
            1.0 + x * x * (1.5 * x - 2.5),
            x * (0.5 + x * (2.0 - 1.5 * x)),
            x * x * (0.5 * x - 0.5),
        ];
        let mut inputs = [0.0; N];
        for (frame, weight) in self.frames.iter().zip(weights) {
            inputs.iter_mut().zip(frame).for_each(|(input, value)| *input += weight * value);
        }
        inputs
    }
}

/// The third-order sinc filter of a delta-sigma converter. Each output weighs three periods of input.
#[derive(Clone, Debug)]
pub(crate) struct Sinc3<const N: usize> {
    /// What the periods so far add to the next two outputs.
    carried: Option<[[f32; N]; 2]>,
}

impl<const N: usize> Sinc3<N> {
    pub(crate) const NEW: Self = Self { carried: None };

    /// Reads the period that ends now at a few times, and gives the next output. `convert` makes
    /// the converter's inputs of the feed's. A new filter starts as if settled.
    pub(crate) fn next<const INPUTS: usize>(
        &mut self,
        (feed, model): (&mut Feed<INPUTS>, &mut impl SignalModel),
        (end_ns, period_ns): (u64, u64),
        convert: impl Fn([f32; INPUTS]) -> [f32; N],
    ) -> [f32; N] {
        let readings = (period_ns * feed.millihertz).div_ceil(PERIOD).clamp(2, 64) as u32;
        let (step_ns, share) =
            (u64::from(period_ns as u32 / readings.max(1)), 1.0 / readings as f32);
        let mut sums = [[0.0; N]; 3];
        for reading in 0..readings {
            let time_ns =
                end_ns.saturating_sub(period_ns) + step_ns * u64::from(reading) + step_ns / 2;
            let (inputs, x) = (convert(feed.at(time_ns, model)), (reading as f32 + 0.5) * share);
            let weights = [0.5 * (1.0 - x) * (1.0 - x), 0.5 + x * (1.0 - x), 0.5 * x * x];
            for (sum, weight) in sums.iter_mut().zip(weights) {
                sum.iter_mut().zip(inputs).for_each(|(sum, input)| *sum += share * weight * input);
            }
        }
        let plus = |mut one: [f32; N], other: [f32; N]| {
            one.iter_mut().zip(other).for_each(|(one, other)| *one += other);
            one
        };
        let [to_this, to_next, to_last] = sums;
        let [for_this, for_next] =
            self.carried.unwrap_or_else(|| [plus(to_next, to_last), to_last]);
        self.carried = Some([plus(for_next, to_next), to_last]);
        plus(for_this, to_this)
    }
}
