//! The registers of the ADS1292R and the ADS1298, and what they ask of the converter.

use crate::chips::{bit, field, pick};
use crate::{Problem, Problems};

/// Each register's value after a reset, and the bits that can be written.
const OF_ADS1292R: [(u8, u8); 12] = [
    (0x73, 0x00), // ID
    (0x02, 0x87), // CONFIG1
    (0x80, 0xfb), // CONFIG2
    (0x10, 0xfd), // LOFF
    (0x00, 0xff), // CH1SET
    (0x00, 0xff), // CH2SET
    (0x00, 0xff), // RLD_SENS
    (0x00, 0x3f), // LOFF_SENS
    (0x00, 0x40), // LOFF_STAT
    (0x00, 0xff), // RESP1
    (0x02, 0x87), // RESP2
    (0x0c, 0x0f), // GPIO
];

const OF_ADS1298: [(u8, u8); 26] = {
    let mut table = [(0x00, 0xff); 26];
    table[0x00] = (0x92, 0x00); // ID
    table[0x01] = (0x06, 0xe7); // CONFIG1
    table[0x02] = (0x40, 0xf7); // CONFIG2
    table[0x03] = (0x40, 0xfe); // CONFIG3
    table[0x12] = (0x00, 0x00); // LOFF_STATP
    table[0x13] = (0x00, 0x00); // LOFF_STATN
    table[0x14] = (0x0f, 0xff); // GPIO
    table
};

const CONFIG1: u8 = 0x01;
const CONFIG2: u8 = 0x02;

/// What a channel measures.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Input {
    Off,
    Electrodes,
    Breathing,
    TestSignal,
    /// A steady voltage, in millivolts.
    Steady(f32),
}

/// A bit for each channel's positive and negative input, from bit 0, and the right leg.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(super) struct Leads {
    pub(super) positive: u8,
    pub(super) negative: u8,
    pub(super) right_leg: bool,
}

/// The registers, decoded.
#[derive(Clone, Debug)]
pub(super) struct Setup<const N: usize> {
    /// `None` for a rate that does not exist.
    pub(super) period_ns: Option<u32>,
    /// From a start to the first sample.
    pub(super) settling_ns: u32,
    pub(super) is_single_shot: bool,
    /// Whether more clocks give the frame again, or else zeros.
    pub(super) repeats_frame: bool,
    pub(super) reference_mv: Option<f32>,
    /// The test signal's height in units of the reference over 2400, and its period, which is 0 if it is steady.
    pub(super) test: Option<(f32, u32)>,
    /// At a gain of 6, and the share of its power that the converter adds after the amplifier.
    pub(super) noise_mv: f32,
    pub(super) converters_share_of_noise: f32,
    pub(super) inputs: [Input; N],
    pub(super) gains: [f32; N],
    /// The inputs that a lead-off current pulls at, and the channels in which it is reversed.
    pub(super) sensed: Leads,
    pub(super) flipped: u8,
    pub(super) has_comparators: bool,
    pub(super) problems: Problems,
}

/// Those of the ADS1292R if there are two channels, and otherwise of the ADS1298.
#[derive(Clone, Debug)]
pub(super) struct Registers<const N: usize>([u8; 26]);

impl<const N: usize> Registers<N> {
    const IS_ADS1292R: bool = N == 2;
    const TABLE: &[(u8, u8)] = if Self::IS_ADS1292R { &OF_ADS1292R } else { &OF_ADS1298 };
    const GPIO: u8 = if Self::IS_ADS1292R { 0x0b } else { 0x14 };
    pub(super) const RESET_NS: u64 = if Self::IS_ADS1292R { 70_300 } else { 8790 };

    /// Four periods of the chip's clock.
    pub(super) fn decoding_ns(&self) -> u64 {
        if Self::IS_ADS1292R && !bit(self.get(0x08), 6) { 7813 } else { 1954 }
    }

    pub(super) fn after_reset() -> Self {
        Self(core::array::from_fn(|place| Self::TABLE.get(place).map_or(0, |&(value, _)| value)))
    }

    pub(super) const fn exists(register: u8) -> bool {
        (register as usize) < Self::TABLE.len()
    }

    /// Whether a new value in it starts the filter again.
    pub(super) const fn restarts(register: u8) -> bool {
        register == CONFIG1
            || if Self::IS_ADS1292R { matches!(register, 0x09 | 0x0a) } else { register == 0x16 }
    }

    fn get(&self, register: u8) -> u32 {
        self.0.get(usize::from(register)).map_or(0, |&value| value.into())
    }

    /// Returns whether that changed it.
    pub(super) fn write(&mut self, register: u8, value: u8) -> bool {
        let place = usize::from(register);
        let Some((own, &(_, writable))) = self.0.get_mut(place).zip(Self::TABLE.get(place)) else {
            return false;
        };
        let new = *own & !writable | value & writable;
        core::mem::replace(own, new) != new
    }

    /// The levels of the pins that are outputs. Inputs read 0.
    fn gpio_levels(&self) -> u32 {
        let gpio = self.get(Self::GPIO);
        if Self::IS_ADS1292R { gpio & !(gpio >> 2) & 3 } else { gpio >> 4 & !gpio & 15 }
    }

    /// `off` is what the lead-off comparators say.
    pub(super) fn read(&self, register: u8, off: Leads) -> u8 {
        let value = self.get(register);
        (match (Self::IS_ADS1292R, register) {
            (true, 0x08) => value | interleaved(off),
            (true, 0x0b) => value & 0x0c | self.gpio_levels(),
            (false, 0x03) => value | u32::from(off.right_leg),
            (false, 0x12) => off.positive.into(),
            (false, 0x13) => off.negative.into(),
            (false, 0x14) => value & 0x0f | self.gpio_levels() << 4,
            _ => value,
        }) as u8
    }

    /// The first three bytes of a frame.
    pub(super) fn status_word(&self, off: Leads) -> u32 {
        0xc0_0000
            | if Self::IS_ADS1292R {
                interleaved(off) << 15 | self.gpio_levels() << 13
            } else {
                u32::from(off.positive) << 12 | u32::from(off.negative) << 4 | self.gpio_levels()
            }
    }

    pub(super) fn setup(&self) -> Setup<N> {
        let mut setup =
            if Self::IS_ADS1292R { self.setup_of_ads1292r() } else { self.setup_of_ads1298() };
        let first_channel = if Self::IS_ADS1292R { 0x04 } else { 0x05 };
        for (channel, (input, gain)) in (0..).zip(setup.inputs.iter_mut().zip(&mut setup.gains)) {
            let settings = self.get(first_channel + channel);
            let source = field(settings, if Self::IS_ADS1292R { 3 } else { 2 }, 0);
            let measures_digital_supply =
                if Self::IS_ADS1292R { channel == 1 } else { matches!(channel, 2 | 3) };
            *gain = pick([6.0, 1.0, 2.0, 3.0, 4.0, 8.0, 12.0, 6.0], field(settings, 6, 4));
            setup.problems.add_if(field(settings, 6, 4) == 7 || source > 9, Problem::ReservedValue);
            *input = match source {
                _ if bit(settings, 7) => Input::Off,
                0 => *input,
                1 => Input::Steady(0.0),
                3 => Input::Steady(SUPPLY_MV / pick([2.0, 4.0], measures_digital_supply.into())),
                4 => Input::Steady(AT_25_CELSIUS_MV),
                5 => Input::TestSignal,
                _ => {
                    setup.problems.add(Problem::OtherInput);
                    Input::Steady(0.0)
                }
            };
        }
        let takes = |wanted: Input| setup.inputs.contains(&wanted);
        setup.problems.add_if(setup.period_ns.is_none(), Problem::ReservedValue);
        setup
            .problems
            .add_if(takes(Input::TestSignal) && setup.test.is_none(), Problem::TestSignalOff);
        let is_idle =
            setup.inputs.iter().all(|&input| input == Input::Off || input == Input::Steady(0.0));
        setup.problems.add_if(is_idle, Problem::InputsNotConnected);
        setup
    }

    fn setup_of_ads1292r(&self) -> Setup<N> {
        let [config1, config2, lead_off, right_leg, sense, status, breathing] =
            [CONFIG1, CONFIG2, 0x03, 0x06, 0x07, 0x08, 0x09].map(|register| self.get(register));
        let (rate, mut problems) = (field(config1, 2, 0), Problems::default());
        let is_steady = !bit(lead_off, 0);
        problems.add_if(!is_steady && field(sense, 3, 0) != 0, Problem::AlternatingLeadOff);
        problems.add_if(bit(status, 6), Problem::ExternalClock);
        let keeps_its_ones = bit(config2, 7) && bit(lead_off, 4);
        problems.add_if(!keeps_its_ones || field(right_leg, 7, 6) == 1, Problem::ReservedValue);
        let both = |low: u32| {
            u8::from(is_steady) * (u8::from(bit(sense, low)) | u8::from(bit(sense, low + 2)) << 1)
        };
        let measures_breathing = field(breathing, 7, 6) == 3;
        Setup {
            period_ns: (rate < 7).then_some(8_000_000 >> rate),
            settling_ns: (32_000_000 >> rate) + 31_250,
            is_single_shot: bit(config1, 7),
            repeats_frame: true,
            reference_mv: bit(config2, 5).then(|| pick([2420.0, 4033.0], field(config2, 4, 4))),
            test: bit(config2, 1).then(|| (1.0, 1_000_000_000 * field(config2, 0, 0))),
            noise_mv: 1e-3 * pick([0.5, 0.7, 0.9, 1.3, 2.2, 7.5, 42.7], rate),
            converters_share_of_noise: pick([0.25, 1.0], u32::from(rate > 4)),
            inputs: core::array::from_fn(|channel| {
                if channel == 0 && measures_breathing {
                    Input::Breathing
                } else {
                    Input::Electrodes
                }
            }),
            gains: [0.0; N],
            sensed: Leads { positive: both(0), negative: both(1), right_leg: bit(right_leg, 4) },
            flipped: field(sense, 5, 4) as u8,
            has_comparators: bit(config2, 6),
            problems,
        }
    }

    fn setup_of_ads1298(&self) -> Setup<N> {
        let [
            config1,
            config2,
            config3,
            lead_off,
            positive,
            negative,
            flip,
            pace,
            breathing,
            config4,
            terminal,
        ] = [CONFIG1, CONFIG2, 0x03, 0x04, 0x0f, 0x10, 0x11, 0x15, 0x16, 0x17, 0x18]
            .map(|own| self.get(own));
        let (rate, mut problems) = (field(config1, 2, 0), Problems::default());
        let period_ns = 31_250 << (rate + u32::from(!bit(config1, 7)));
        let is_steady = field(lead_off, 1, 0) == 3;
        problems.add_if(
            field(lead_off, 1, 0) == 1 && positive | negative != 0,
            Problem::AlternatingLeadOff,
        );
        let senses_in_no_way = !bit(lead_off, 0) && positive | negative != 0;
        let is_reserved = senses_in_no_way || !bit(config3, 6) || field(config2, 1, 0) == 2;
        problems.add_if(is_reserved, Problem::ReservedValue);
        let has_extras = bit(pace, 0) || field(breathing, 1, 0) != 0 || field(terminal, 7, 4) != 0;
        problems.add_if(has_extras, Problem::PaceAndRespirationOutputs);
        problems.add_if(period_ns == 31_250, Problem::ShortFrames);
        let test_period_ns = pick([1_024_000_000, 512_000_000, 0], field(config2, 1, 0));
        Setup {
            period_ns: (rate < 7).then_some(period_ns),
            settling_ns: period_ns / 2 * 9 + 3906,
            is_single_shot: bit(config4, 3),
            repeats_frame: bit(config1, 6),
            reference_mv: bit(config3, 7).then(|| pick([2400.0, 4000.0], field(config3, 5, 5))),
            test: bit(config2, 4).then(|| (1.0 + field(config2, 2, 2) as f32, test_period_ns)),
            noise_mv: 1e-3 * pick([58.0, 9.7, 2.6, 1.5, 1.1, 0.8, 0.6], rate),
            converters_share_of_noise: pick([0.25, 1.0], u32::from(rate < 2)),
            inputs: [Input::Electrodes; N],
            gains: [0.0; N],
            sensed: Leads {
                positive: u8::from(is_steady) * positive as u8,
                negative: u8::from(is_steady) * negative as u8,
                right_leg: bit(config3, 1),
            },
            flipped: flip as u8,
            has_comparators: bit(config4, 1),
            problems,
        }
    }
}

/// Both supplies, as the chip can measure them.
const SUPPLY_MV: f32 = 3000.0;
const AT_25_CELSIUS_MV: f32 = 145.3;

/// The ADS1292R's five flags: the right leg, 2N, 2P, 1N and 1P.
fn interleaved(off: Leads) -> u32 {
    let [positive, negative] = [off.positive, off.negative].map(u32::from);
    u32::from(off.right_leg) << 4
        | (negative & 2) << 2
        | (positive & 2) << 1
        | (negative & 1) << 1
        | positive & 1
}
