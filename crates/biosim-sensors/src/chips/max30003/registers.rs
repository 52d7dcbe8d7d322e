//! The registers that configure a MAX30003, and their fields.

use crate::chips::{bit, field, pick};
use crate::{Problem, Problems};

pub(super) const EN_INT: u8 = 0x02;
pub(super) const EN_INT2: u8 = 0x03;
pub(super) const MNGR_INT: u8 = 0x04;
pub(super) const MNGR_DYN: u8 = 0x05;
pub(super) const CNFG_GEN: u8 = 0x10;
pub(super) const CNFG_CAL: u8 = 0x12;
pub(super) const CNFG_EMUX: u8 = 0x14;
pub(super) const CNFG_ECG: u8 = 0x15;
pub(super) const CNFG_RTOR1: u8 = 0x1d;
pub(super) const CNFG_RTOR2: u8 = 0x1e;

/// Each register's address, its value after a reset, and the bits that can be written.
const TABLE: [(u8, u32, u32); 10] = [
    (EN_INT, 0x00_0003, 0xf0_0f03),
    (EN_INT2, 0x00_0003, 0xf0_0f03),
    (MNGR_INT, 0x78_0004, 0xf8_0077),
    (MNGR_DYN, 0x3f_0000, 0xff_0000),
    (CNFG_GEN, 0x00_0004, 0xf8_3fff),
    (CNFG_CAL, 0x00_4800, 0x70_7fff),
    (CNFG_EMUX, 0x30_0000, 0xbf_0000),
    (CNFG_ECG, 0x80_5000, 0xc3_7000),
    (CNFG_RTOR1, 0x3f_2300, 0xff_bf00),
    (CNFG_RTOR2, 0x20_2400, 0x3f_3700),
];

/// How the master clock becomes samples.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(super) struct Timing {
    /// Clocks for each sample.
    pub(super) decimation: u32,
    /// From the electrodes to the FIFO with no low-pass filter, in clocks.
    pub(super) latency: u32,
    /// The highest code of a low-pass filter that there is at this rate.
    widest_filter: u32,
}

#[derive(Clone, Debug)]
pub(super) struct Registers([u32; TABLE.len()]);

impl Registers {
    pub(super) fn after_reset() -> Self {
        Self(TABLE.map(|(_, value, _)| value))
    }

    pub(super) fn get(&self, address: u8) -> u32 {
        self.find(address).unwrap_or(0)
    }

    fn find(&self, address: u8) -> Option<u32> {
        TABLE.iter().zip(self.0).find(|((own, ..), _)| *own == address).map(|(_, value)| value)
    }

    /// `None` if there is no such register. A filter that the rate lacks reads as the one in its place.
    pub(super) fn read(&self, address: u8) -> Option<u32> {
        let value = self.find(address)?;
        Some(if address == CNFG_ECG { value & !0x3000 | self.low_pass() << 12 } else { value })
    }

    /// Returns whether there is such a register.
    pub(super) fn write(&mut self, address: u8, value: u32) -> bool {
        // The resistive bias stays off while the channel is.
        let value = if address == CNFG_GEN && !bit(value, 19) { value & !0x30 } else { value };
        let own = TABLE.iter().zip(&mut self.0).find(|((own, ..), _)| *own == address);
        own.map(|(&(_, _, writable), own)| *own = value & writable).is_some()
    }

    pub(super) fn is_enabled(&self) -> bool {
        bit(self.get(CNFG_GEN), 19)
    }

    /// The length of this many periods of the master clock.
    pub(super) fn clocks_ns(&self, clocks: u32) -> u32 {
        let sixty_fourths_ns: u64 =
            pick([1_953_125, 2_000_000, 2_000_000, 2_001_953], field(self.get(CNFG_GEN), 21, 20));
        (u64::from(clocks) * sixty_fourths_ns / 64) as u32
    }

    /// `None` for a rate that the clock does not have.
    pub(super) fn timing(&self) -> Option<Timing> {
        let (decimation, latency, widest_filter) =
            match (bit(self.get(CNFG_GEN), 21), field(self.get(CNFG_ECG), 23, 22)) {
                (false, 0) => (64, 650, 3),
                (false, 1) => (128, 2922, 2),
                (false, 2) => (256, 3370, 1),
                (true, 2) => (160, 1242, 1),
                _ => return None,
            };
        Some(Timing { decimation, latency, widest_filter })
    }

    /// The code of the low-pass filter that is in use.
    pub(super) fn low_pass(&self) -> u32 {
        let asked = field(self.get(CNFG_ECG), 13, 12);
        if self.timing().is_some_and(|own| asked > own.widest_filter) { 1 } else { asked }
    }

    /// Its corner in cycles a sample, if there is one.
    pub(super) fn corner(&self) -> Option<f32> {
        let (decimation, code) = (self.timing()?.decimation, self.low_pass().checked_sub(1)?);
        let at_32_khz = if decimation == 256 { 27.68 } else { pick([40.0, 100.0, 150.0], code) };
        Some(at_32_khz * decimation as f32 / 32_000.0)
    }

    pub(super) fn gain(&self) -> f32 {
        (20 << field(self.get(CNFG_ECG), 17, 16)) as f32
    }

    /// With no filter, it is taken to be that of the widest.
    pub(super) fn noise_mv(&self) -> f32 {
        let of_gain =
            [[0.82, 0.53, 0.64], [0.66, 0.40, 0.54], [0.62, 0.35, 0.50], [0.61, 0.34, 0.49]];
        1e-3 * pick(pick(of_gain, field(self.get(CNFG_ECG), 17, 16)), self.low_pass() % 3)
    }

    pub(super) fn has_electrodes(&self) -> bool {
        field(self.get(CNFG_EMUX), 21, 20) == 0
    }

    /// The mean of the calibration source between the inputs, over `count` clocks from this one after its start.
    pub(super) fn calibration_mv(&self, from: u32, count: u32) -> f32 {
        let (source, inputs) = (self.get(CNFG_CAL), self.get(CNFG_EMUX));
        if !bit(source, 22) {
            return 0.0;
        }
        let period: u32 = 128 << (2 * field(source, 14, 12));
        let high = if bit(source, 11) { period / 2 } else { field(source, 10, 0).min(period) };
        let high_until = |clock: u32| {
            (clock >> period.trailing_zeros()) * high + (clock & (period - 1)).min(high)
        };
        let from = from & (period - 1);
        let share = (high_until(from + count) - high_until(from)) as f32 / count as f32;
        let level = if bit(source, 21) { 2.0 * share - 1.0 } else { share };
        let side = |choice| pick([0, 0, 1, -1], choice);
        let sign = side(field(inputs, 19, 18)) - side(field(inputs, 17, 16));
        level * sign as f32 * pick([0.25, 0.5], field(source, 20, 20))
    }

    /// Whether a current pulls at an open input.
    pub(super) fn senses_lead_off(&self) -> bool {
        field(self.get(CNFG_GEN), 13, 12) == 1 && field(self.get(CNFG_GEN), 10, 8) != 0
    }

    pub(super) fn diagnose(&self, problems: &mut Problems) {
        let [general, inputs, detector] =
            [CNFG_GEN, CNFG_EMUX, CNFG_RTOR1].map(|own| self.get(own));
        let takes_calibration = bit(inputs, 19) || bit(inputs, 17);
        let is_reserved = self.timing().is_none()
            || field(general, 13, 12) > 1
            || field(general, 10, 8) > 5
            || field(general, 5, 4) > 1
            || field(general, 3, 2) == 3
            || field(detector, 23, 20) > 11
            || field(self.get(MNGR_DYN), 23, 22) == 3
            || field(self.get(MNGR_INT), 5, 4) == 3;
        let is_tuned = detector & 0x0f_3f00 != 0x0f_2300 || self.get(CNFG_RTOR2) & 0x3700 != 0x2400;
        problems.add_if(!self.is_enabled(), Problem::NotStarted);
        problems.add_if(is_reserved, Problem::ReservedValue);
        problems.add_if(!self.has_electrodes() && !takes_calibration, Problem::InputsNotConnected);
        problems
            .add_if(self.has_electrodes() && takes_calibration, Problem::CalibrationOnElectrodes);
        problems.add_if(takes_calibration && !bit(self.get(CNFG_CAL), 22), Problem::TestSignalOff);
        problems
            .add_if(self.is_enabled() && !bit(self.get(CNFG_ECG), 14), Problem::AnalogueHighPass);
        problems.add_if(field(general, 23, 22) != 0, Problem::LeadsOnDetection);
        problems.add_if(bit(detector, 15) && is_tuned, Problem::DetectorTuning);
    }
}
