//! The DAC on the SPI bus, by its data sheet. It shares no code with the drivers.

use std::str::FromStr;

use anyhow::{Error, bail};

const CHIP_SELECT_PIN: u32 = 10;
/// An MCP4922's LDAC. An MCP4921's is tied low, and a DAC8568's high.
const LATCH_PIN: u32 = 0;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Part {
    Mcp4921,
    Mcp4922,
    /// Of grade A.
    Dac8568,
}

impl FromStr for Part {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self, Error> {
        Ok(match name {
            "mcp4921" => Self::Mcp4921,
            "mcp4922" => Self::Mcp4922,
            "dac8568" => Self::Dac8568,
            _ => bail!("there is no DAC '{name}'; choose mcp4921, mcp4922 or dac8568"),
        })
    }
}

/// One transfer on SPI.
#[derive(Clone, Copy)]
pub struct Transfer {
    pub bits: u32,
    /// The first 32 bits on the wire.
    pub word: u32,
    pub is_valid_on_falling_edges: bool,
}

/// An instant at which outputs took new values.
#[derive(Clone, Copy)]
pub struct Update {
    pub at: u64,
    /// Of the outputs A to H.
    pub volts: [f32; 8],
    /// The levels of the GPIOs then.
    pub pins: u32,
}

pub struct Dac {
    pub part: Part,
    pub updates: Vec<Update>,
    /// The words that it would have ignored, misread, or used to no good.
    pub bad_words: u64,
    /// The input registers and the output registers, as shares of the reference.
    stored: [f32; 8],
    playing: [f32; 8],
    reference_v: f32,
    pins: u32,
}

impl Dac {
    pub fn new(part: Part) -> Self {
        let reference_v = match part {
            Part::Mcp4921 => 3.3,
            Part::Mcp4922 => 2.5,
            Part::Dac8568 => 0.0,
        };
        let (stored, playing) = ([0.0; 8], [0.0; 8]);
        Self { part, updates: Vec::new(), bad_words: 0, stored, playing, reference_v, pins: 0 }
    }

    /// What the loopback is wired to: the only output, or that of the left leg.
    pub fn loopback_v(&self) -> f32 {
        self.reference_v * self.playing[usize::from(self.part != Part::Mcp4921)]
    }

    pub fn set_pins(&mut self, pins: u32, now: u64) {
        let was_latched = self.is_latched();
        self.pins = pins;
        if was_latched && !self.is_latched() {
            self.update_all(now);
        }
    }

    pub fn take(&mut self, transfer: Transfer, now: u64) {
        let Transfer { bits, word, is_valid_on_falling_edges } = transfer;
        let is_taken = self.pins >> CHIP_SELECT_PIN & 1 == 0
            && match self.part {
                Part::Dac8568 => bits == 32 && is_valid_on_falling_edges && self.take_ti(word, now),
                _ => {
                    bits == 16 && !is_valid_on_falling_edges && self.take_microchip(word >> 16, now)
                }
            };
        self.bad_words += u64::from(!is_taken);
    }

    fn is_latched(&self) -> bool {
        self.part == Part::Mcp4922 && self.pins >> LATCH_PIN & 1 == 1
    }

    fn take_microchip(&mut self, word: u32, now: u64) -> bool {
        let [is_b, is_buffered, has_gain_of_one, is_on] =
            [15, 14, 13, 12].map(|bit| word >> bit & 1 == 1);
        if is_b && self.part == Part::Mcp4921 || is_buffered || !has_gain_of_one || !is_on {
            return false;
        }
        self.stored[usize::from(is_b)] = (word & 0xfff) as f32 / 4096.0;
        if !self.is_latched() {
            self.update_all(now);
        }
        true
    }

    fn take_ti(&mut self, word: u32, now: u64) -> bool {
        let (command, address) = (word >> 24 & 15, (word >> 20 & 15) as usize);
        let share = (word >> 4 & 0xffff) as f32 / 65_536.0;
        match (word >> 31, command, address) {
            (0, 0 | 2 | 3, 0..8) => self.stored[address] = share,
            (0, 7, _) => (self.stored, self.playing, self.reference_v) = ([0.0; 8], [0.0; 8], 0.0),
            (0, 8, _) => self.reference_v = 2.5 * (word & 1) as f32,
            _ => return false,
        }
        match command {
            2 => self.update_all(now),
            3 => {
                self.playing[address] = share;
                self.record(now);
            }
            _ => {}
        }
        true
    }

    fn update_all(&mut self, now: u64) {
        self.playing = self.stored;
        self.record(now);
    }

    fn record(&mut self, at: u64) {
        let volts = self.playing.map(|share| share * self.reference_v);
        self.updates.push(Update { at, volts, pins: self.pins });
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_dac8568_needs_its_reference_its_clock_edge_and_an_update() {
        let mut dac = Dac::new(Part::Dac8568);
        let mut send = |word, is_valid_on_falling_edges| {
            dac.take(Transfer { bits: 32, word, is_valid_on_falling_edges }, 0);
            (dac.updates.last().map(|last| [last.volts[0], last.volts[7]]), dac.bad_words)
        };
        assert_eq!(send(0x0008_0000, true), (None, 0));
        assert_eq!(send(0x0274_0000, true), (Some([0.0; 2]), 0));
        assert_eq!(send(0x0800_0001, false).1, 1);
        send(0x0800_0001, true);
        assert_eq!(send(0x0274_0000, true), (Some([1.25, 0.625]), 1));
    }
}
