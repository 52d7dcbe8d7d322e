//! What can be made to go wrong.

/// A fault to give to [`Sensor::inject`](crate::Sensor::inject). The first three happen once, and the rest last.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Fault {
    /// The host does nothing for this many milliseconds, up to an hour, while the chip goes on.
    StalledHost {
        /// How long.
        ms: u32,
    },
    /// The next transfer never reaches the chip. On I2C it is not acknowledged, and on SPI it reads zeros.
    LostTransfer,
    /// The next transfer that reads or writes data has one bit of it flipped.
    CorruptTransfer,
    /// The chip's clock is fast by this much, or slow if it is negative, up to 20 %.
    ClockError {
        /// Data sheets allow about 1.5.
        percent: f32,
    },
    /// An electrode of an ECG chip has come off.
    LooseElectrode(Electrode),
    /// Nothing lies on an optical chip.
    NoFinger,
    /// The red and the infrared LED have changed places, as on many copies of the MAX30102.
    SwappedLeds,
}

/// An electrode. Channels are numbered from 1, as in the data sheets.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Electrode {
    /// The positive input of this channel.
    Positive(u8),
    /// The negative input of this channel.
    Negative(u8),
    /// The driven right leg.
    RightLeg,
}

/// The faults that are present.
#[derive(Clone, Debug)]
pub struct Faults {
    pub(crate) stall_ms: u32,
    pub(crate) loses_transfer: bool,
    pub(crate) corrupts_transfer: bool,
    /// The length of a period of the chip's clock, over what it should be.
    pub(crate) slowness: f32,
    /// A bit for each channel, from bit 0.
    pub(crate) loose_positive: u8,
    pub(crate) loose_negative: u8,
    pub(crate) has_loose_right_leg: bool,
    pub(crate) has_no_finger: bool,
    pub(crate) has_swapped_leds: bool,
}

impl Faults {
    pub(crate) const NONE: Self = Self {
        stall_ms: 0,
        loses_transfer: false,
        corrupts_transfer: false,
        slowness: 1.0,
        loose_positive: 0,
        loose_negative: 0,
        has_loose_right_leg: false,
        has_no_finger: false,
        has_swapped_leds: false,
    };

    pub(crate) fn switch(&mut self, fault: Fault, is_on: bool) {
        let switch_bit = |bits: &mut u8, channel: u8| {
            let bit = 1_u8.wrapping_shl(u32::from(channel).wrapping_sub(1));
            *bits = if is_on { *bits | bit } else { *bits & !bit };
        };
        match fault {
            Fault::StalledHost { ms } if is_on => self.stall_ms = self.stall_ms.saturating_add(ms),
            Fault::StalledHost { .. } => {}
            Fault::LostTransfer => self.loses_transfer = is_on,
            Fault::CorruptTransfer => self.corrupts_transfer = is_on,
            Fault::ClockError { percent } if is_on => self.slowness = 100.0 / (100.0 + percent),
            Fault::ClockError { .. } => self.slowness = 1.0,
            Fault::LooseElectrode(Electrode::Positive(channel)) => {
                switch_bit(&mut self.loose_positive, channel)
            }
            Fault::LooseElectrode(Electrode::Negative(channel)) => {
                switch_bit(&mut self.loose_negative, channel)
            }
            Fault::LooseElectrode(Electrode::RightLeg) => self.has_loose_right_leg = is_on,
            Fault::NoFinger => self.has_no_finger = is_on,
            Fault::SwappedLeds => self.has_swapped_leds = is_on,
        }
    }
}

impl Fault {
    /// Whether a chip with this many ECG channels can have it. One with none is optical.
    pub(crate) fn suits(self, ecg_channels: u8) -> bool {
        match self {
            Self::StalledHost { ms } => ms <= 3_600_000,
            Self::LostTransfer | Self::CorruptTransfer => true,
            Self::ClockError { percent } => percent.abs() <= 20.0,
            Self::LooseElectrode(Electrode::Positive(channel) | Electrode::Negative(channel)) => {
                (1..=ecg_channels).contains(&channel)
            }
            // The chip of one channel has no right-leg drive.
            Self::LooseElectrode(Electrode::RightLeg) => ecg_channels > 1,
            Self::NoFinger | Self::SwappedLeds => ecg_channels == 0,
        }
    }
}
