//! A column of codes for a DAC.

use biosim_core::{Attenuator, Bounds, Channel, DacScale};

use crate::{Result, names, options};

/// A PPG's `whole` range reaches this far either side of its DC level.
const WHOLE_RANGE_MV: f32 = 200.0;

/// What a DAC's codes span.
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub enum DacRange {
    /// The channel's [standard range](Channel::standard_range).
    #[default]
    Standard,
    /// The [condition's own](Channel::fitted_range).
    Fitted,
    /// A PPG's DC level, and 200 mV either way.
    Whole,
    /// These values.
    Between(Bounds),
    /// What comes out of this divider, so that the millivolts are those at the electrodes.
    Attenuated(Attenuator),
}

/// Asks a [`Recipe`](crate::Recipe) for a last channel, `code`, that is another scaled for a DAC.
#[derive(Clone, Debug)]
pub struct Dac {
    bits: u8,
    range: DacRange,
    channel: Option<String>,
}

impl Dac {
    /// A DAC of 8 to 16 bits, for lead II or else the first channel.
    pub fn new(bits: u8) -> Self {
        Self { bits, range: DacRange::default(), channel: None }
    }

    /// Chooses what it spans.
    #[must_use]
    pub fn with_range(self, range: DacRange) -> Self {
        Self { range, ..self }
    }

    /// Chooses the channel that feeds it.
    #[must_use]
    pub fn with_channel(self, name: &str) -> Self {
        Self { channel: Some(name.to_owned()), ..self }
    }
}

#[derive(Clone, Debug)]
pub struct DacColumn {
    /// The channel's place in the model's frame.
    pub source: usize,
    pub scale: DacScale,
    channel: Channel,
    range: Bounds,
    is_attenuated: bool,
}

impl DacColumn {
    pub fn new(dac: &Dac, channels: &[Channel]) -> Result<Self> {
        let known: Vec<&str> = channels.iter().map(Channel::name).collect();
        let source = match &dac.channel {
            None => names::channel(&known, "II").unwrap_or(0),
            Some(name) => names::channel(&known, name)?,
        };
        let channel = channels[source];
        let (rest, fitted) = (channel.rest_level(), channel.fitted_range());
        let range = match dac.range {
            DacRange::Standard => channel.standard_range(),
            DacRange::Fitted => fitted,
            DacRange::Whole if rest == 0.0 => {
                return Err(advice!(
                    options::DAC_RANGE.set_to("whole"),
                    " is for a PPG, which has a DC level"
                ));
            }
            DacRange::Whole => Bounds::new(rest - WHOLE_RANGE_MV, rest + WHOLE_RANGE_MV),
            DacRange::Between(range) => range,
            DacRange::Attenuated(_) if channel.unit() != "mV" => {
                return Err(advice!(
                    options::ATTENUATOR,
                    " is for a channel in mV, which ",
                    channel.name(),
                    " is not"
                ));
            }
            DacRange::Attenuated(divider) => {
                divider.range_mv(dac.bits, fitted.min().midpoint(fitted.max()))
            }
        };
        let is_attenuated = matches!(dac.range, DacRange::Attenuated(_));
        Ok(Self { source, scale: DacScale::new(dac.bits, range)?, channel, range, is_attenuated })
    }

    pub fn column(&self) -> Channel {
        Channel::new("code", "", Bounds::new(0.0, self.scale.max_code().into()))
    }

    pub fn clipping_note(&self) -> Option<String> {
        let (count, range) =
            (self.scale.clipped(), names::range_text(self.range, self.channel.unit()));
        let remedy = match self.range == self.channel.fitted_range() {
            _ if self.is_attenuated => "the attenuator needs a larger output resistor",
            true => "--dac-range takes MIN..MAX",
            false => "--dac-range takes fit or MIN..MAX",
        };
        (count > 0).then(|| {
            format!(
                "{count} samples fell outside the DAC's range of {range} and were clipped; {remedy}"
            )
        })
    }
}
