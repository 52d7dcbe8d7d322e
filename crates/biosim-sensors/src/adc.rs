//! An analogue amplifier in front of a microcontroller's own converter.

use core::marker::PhantomData;

use biosim_core::{Event, EventKind, EventSink, Filter, Label, MAX_CHANNELS, SignalModel};
use num_traits::PrimInt;

use crate::Error;

/// An analogue front end, as its gain and its band.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Amplifier {
    channel: &'static str,
    gain: f32,
    /// Its output with no input, as a share of the supply.
    rest: f32,
    high_pass_hz: Option<f32>,
    low_pass_hz: Option<f32>,
}

impl Amplifier {
    /// The usual AD8232 board on lead II: a gain of 1100 from 0.5 to 40 Hz, about half the supply.
    pub const AD8232: Self = Self::new("II", 1100.0).with_band_hz(0.5, 40.0);
    /// A MyoWare's raw output: a gain of 200 from 20 to 500 Hz, about half the supply.
    pub const MYOWARE_RAW: Self = Self::new("raw", 200.0).with_band_hz(20.0, 500.0);
    /// A MyoWare's envelope, from 0 V up. Its gain is a potentiometer's, and here 1000.
    pub const MYOWARE_ENVELOPE: Self = Self { rest: 0.0, ..Self::new("envelope", 1000.0) };

    /// One with no filters on the model's channel of this name, whose output rests at half the supply.
    pub const fn new(channel: &'static str, gain: f32) -> Self {
        Self { channel, gain, rest: 0.5, high_pass_hz: None, low_pass_hz: None }
    }

    /// With another gain.
    #[must_use]
    pub const fn with_gain(self, gain: f32) -> Self {
        Self { gain, ..self }
    }

    /// With a filter of two poles at each end of this band. An end above the model's band is left out.
    #[must_use]
    pub const fn with_band_hz(self, low_hz: f32, high_hz: f32) -> Self {
        Self { high_pass_hz: Some(low_hz), low_pass_hz: Some(high_hz), ..self }
    }
}

/// The codes of a converter behind an [`Amplifier`], one for each of the model's samples, in any integer type.
///
/// ```
/// use biosim_core::{Ecg, EcgCondition};
/// use biosim_sensors::{Adc, Amplifier};
///
/// let adc = Adc::<_, u16>::new(Ecg::new(EcgCondition::Normal, 250.0)?, Amplifier::AD8232, 12, 3.3)?;
/// let highest = adc.take(1000).max();
/// assert!(highest > Some(3000) && highest < Some(3500));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
pub struct Adc<M, T> {
    model: M,
    channel: usize,
    filters: [Option<Filter>; 2],
    rest_code: f32,
    codes_per_mv: f32,
    highest_code: u32,
    is_lead_off: bool,
    code: PhantomData<T>,
}

pub(crate) fn next_frame(
    model: &mut impl SignalModel,
    events: &mut dyn EventSink,
) -> [f32; MAX_CHANNELS] {
    let (mut frame, width) = ([0.0; MAX_CHANNELS], model.channel_count());
    model.fill_with_events(frame.get_mut(..width).unwrap_or_default(), events);
    frame
}

impl<M: SignalModel, T: PrimInt> Adc<M, T> {
    /// A converter of this many bits, whose codes span 0 V to the amplifier's supply.
    ///
    /// # Errors
    ///
    /// If the model lacks the amplifier's channel, the codes do not fit in `T`, or a figure is impossible.
    pub fn new(model: M, amplifier: Amplifier, bits: u8, supply_v: f32) -> Result<Self, Error> {
        let Amplifier { channel, gain, rest, high_pass_hz, low_pass_hz } = amplifier;
        let channel = model.channel_index(channel).ok_or(Error::NoChannel(channel))?;
        let highest_code = (1..=24).contains(&bits).then(|| (1_u32 << bits) - 1);
        let highest_code = highest_code.filter(|&code| T::from(code).is_some());
        let highest_code = highest_code
            .ok_or(Error::OutOfRange("a converter has 1 to 24 bits, which must fit in its type"))?;
        if !(gain.is_normal() && supply_v.is_normal() && supply_v > 0.0) {
            return Err(Error::OutOfRange(
                "a gain is a number other than 0, and a supply is above 0 V",
            ));
        }
        let rate = model.sample_rate();
        let filters = [
            high_pass_hz.map(|hz| Filter::high_pass(rate, hz, 2)),
            low_pass_hz.filter(|&hz| hz < 0.45 * rate.hz()).map(|hz| Filter::low_pass(rate, hz, 2)),
        ];
        if filters.iter().flatten().any(Result::is_err) {
            return Err(Error::OutOfRange(
                "an amplifier's band must begin above 0 and below half the model's rate",
            ));
        }
        let code_count = highest_code as f32 + 1.0;
        Ok(Self {
            model,
            channel,
            filters: filters.map(|filter| filter?.ok()),
            rest_code: rest * code_count,
            codes_per_mv: gain * code_count / (1000.0 * supply_v),
            highest_code,
            is_lead_off: false,
            code: PhantomData,
        })
    }

    /// The model inside.
    pub const fn model_mut(&mut self) -> &mut M {
        &mut self.model
    }

    /// Whether the model's `lead-off` artifact has an electrode off, as an AD8232's pin LO+ tells.
    /// The output is then at the supply.
    pub const fn is_lead_off(&self) -> bool {
        self.is_lead_off
    }

    /// The next code. A voltage outside the converter's range gives its first or its last.
    pub fn next_code(&mut self) -> T {
        let frame = next_frame(&mut self.model, &mut |event: Event| {
            if event.label() == Label::LeadOff {
                self.is_lead_off = event.kind() == EventKind::ArtifactOn;
            }
        });
        let mv = frame.get(self.channel).copied().unwrap_or(0.0);
        let mv = self.filters.iter_mut().flatten().fold(mv, |mv, filter| filter.process(mv));
        let code = if self.is_lead_off {
            u32::MAX
        } else {
            (self.rest_code + self.codes_per_mv * mv) as u32
        };
        T::from(code.min(self.highest_code)).unwrap_or_else(T::max_value)
    }
}

/// It never ends.
impl<M: SignalModel, T: PrimInt> Iterator for Adc<M, T> {
    type Item = T;

    fn next(&mut self) -> Option<T> {
        Some(self.next_code())
    }
}
