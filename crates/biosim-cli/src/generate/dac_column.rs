use anyhow::{Result, anyhow, bail, ensure};
use biosim_core::{Attenuator, Bounds, Channel, DacScale};

use super::Arguments;
use crate::names;

/// A PPG's `whole` range reaches this far either side of its DC level.
const WHOLE_RANGE_MV: f32 = 200.0;

/// The `code` column: one channel, scaled for a DAC.
#[derive(Clone, Debug)]
pub struct DacColumn {
    /// The channel's place in the model's frame.
    pub source: usize,
    pub scale: DacScale,
    channel: Channel,
    range: Bounds,
    is_attenuated: bool,
}

/// The divider's span, with the signal in the middle of it.
fn attenuated_range(text: &str, bits: u8, channel: Channel) -> Result<Bounds> {
    ensure!(
        channel.unit() == "mV",
        "--attenuator is for a channel in mV, which {} is not",
        channel.name()
    );
    let numbers: Option<Vec<f32>> =
        text.split(':').map(|number| number.trim().parse().ok()).collect();
    let Some(&[reference_v, series_ohms, output_ohms]) = numbers.as_deref() else {
        bail!(
            "--attenuator takes VOLTS:SERIES_OHMS:OUTPUT_OHMS, as in 5:20000:10, not '{}'",
            text.escape_debug()
        );
    };
    let fitted = channel.fitted_range();
    Ok(Attenuator::new(reference_v, series_ohms, output_ohms)?
        .range_mv(bits, fitted.min().midpoint(fitted.max())))
}

impl DacColumn {
    pub fn new(bits: u8, arguments: &Arguments, channels: &[Channel]) -> Result<Self> {
        let position = |name: &str| {
            channels.iter().position(|channel| channel.name().eq_ignore_ascii_case(name))
        };
        let source = match &arguments.dac_channel {
            None => position("II").unwrap_or(0),
            Some(name) => position(name).ok_or_else(|| {
                let known: Vec<&str> = channels.iter().map(Channel::name).collect();
                anyhow!(
                    "there is no channel '{}'; this signal has {}",
                    name.escape_debug(),
                    known.join(", ")
                )
            })?,
        };
        let channel = channels[source];
        let range = match arguments.dac_range.as_deref() {
            _ if let Some(text) = &arguments.attenuator => attenuated_range(text, bits, channel)?,
            None | Some("standard") => channel.standard_range(),
            Some("fit") => channel.fitted_range(),
            Some("whole") if channel.rest_level() == 0.0 => {
                bail!("--dac-range whole is for a PPG, which has a DC level")
            }
            Some("whole") => Bounds::new(
                channel.rest_level() - WHOLE_RANGE_MV,
                channel.rest_level() + WHOLE_RANGE_MV,
            ),
            Some(text) => {
                let ends = text
                    .split_once("..")
                    .and_then(|(min, max)| Some(Bounds::new(min.parse().ok()?, max.parse().ok()?)));
                ends.filter(|ends| ends.min() < ends.max()).ok_or_else(|| {
                    anyhow!(
                        "--dac-range takes standard, fit, whole or a rising MIN..MAX, not '{}'",
                        text.escape_debug()
                    )
                })?
            }
        };
        Ok(Self {
            source,
            scale: DacScale::new(bits, range)?,
            channel,
            range,
            is_attenuated: arguments.attenuator.is_some(),
        })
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
