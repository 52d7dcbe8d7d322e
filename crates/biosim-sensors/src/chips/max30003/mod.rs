//! The MAX30003, after Maxim's data sheet 19-8558, revision 2.

mod channel;
mod filters;
mod registers;

use biosim_core::SignalModel;
use channel::Channel;
use registers::{CNFG_ECG, CNFG_GEN, EN_INT, EN_INT2, Registers};

use super::field;
use crate::feed::Feed;
use crate::rig::{Chip, Control, Signal};
use crate::world::{NEVER, World};
use crate::{Error, InputPin, OutputPin, Problem, Problems, Sensor, Spi, SpiBus};

/// A MAX30003: one channel, a FIFO and a beat detector. Its other methods are those of [`Sensor`].
pub type Max30003<M> = Sensor<SingleLead, M>;

impl<M: SignalModel> Max30003<M> {
    /// A chip that has just been powered, with lead II on its input, or else the model's first channel.
    pub fn new(model: M) -> Self {
        let (registers, feed) = (Registers::after_reset(), Feed::new(&model, [("II", Some(0))]));
        let channel = Channel::new(&registers, &World::new());
        Self::of(
            SingleLead { registers, channel, feed, command: 0, bytes: 0, word: 0, is_fresh: true },
            model,
        )
    }

    /// With the model's channel of this name on its input.
    ///
    /// # Errors
    ///
    /// If the model lacks it.
    pub fn with_input(mut self, name: &'static str) -> Result<Self, Error> {
        let rig = self.rig_mut();
        rig.chip.feed.wire(&rig.model, &[name]).map(|()| self)
    }

    /// The chip as an SPI device.
    pub fn spi(&self) -> Spi<'_> {
        Spi(self.link())
    }

    /// The bare bus, and the pin CSB.
    pub fn spi_bus(&self) -> (SpiBus<'_>, OutputPin<'_>) {
        (SpiBus(self.link()), OutputPin(self.link(), Control::Select))
    }

    /// The pin INTB.
    pub fn interrupt_pin(&self) -> InputPin<'_> {
        InputPin(self.link(), Signal::First)
    }

    /// The pin INT2B.
    pub fn second_interrupt_pin(&self) -> InputPin<'_> {
        InputPin(self.link(), Signal::Second)
    }
}

const STATUS: u8 = 0x01;
const SW_RST: u8 = 0x08;
const SYNCH: u8 = 0x09;
const FIFO_RST: u8 = 0x0a;
const INFO: u8 = 0x0f;
const ECG_BURST: u8 = 0x20;
const ECG: u8 = 0x21;
const RTOR: u8 = 0x25;
const NO_OPERATIONS: [u8; 2] = [0x00, 0x7f];

/// The chip of a [`Max30003`].
#[derive(Clone, Debug)]
pub struct SingleLead {
    registers: Registers,
    channel: Channel,
    feed: Feed<1>,
    /// This transfer's first byte, how many it has had, and the word that is going in or out.
    command: u8,
    bytes: u8,
    word: u32,
    /// Whether it has had no command since a reset.
    is_fresh: bool,
}

impl SingleLead {
    fn read(&mut self, address: u8, world: &mut World) -> u32 {
        match address {
            STATUS => self.channel.read_status(&self.registers),
            INFO if self.is_fresh => {
                world.seen.add(Problem::InfoReadFirst);
                0
            }
            INFO => 0x51_3000,
            ECG | ECG_BURST => self.channel.peek(),
            RTOR => self.channel.read_interval(&self.registers),
            SW_RST | SYNCH | FIFO_RST => 0,
            _ => self.registers.read(address).unwrap_or_else(|| {
                world.seen.add_if(!NO_OPERATIONS.contains(&address), Problem::UnknownCommand);
                0
            }),
        }
    }

    fn write(&mut self, address: u8, value: u32, world: &mut World) {
        let (before, was_enabled) = (self.registers.get(address), self.registers.is_enabled());
        match (address, value) {
            (SW_RST, 0) => {
                (self.registers, self.is_fresh) = (Registers::after_reset(), true);
                self.channel = Channel::new(&self.registers, world);
            }
            (SYNCH, 0) => self.channel = Channel::new(&self.registers, world),
            (FIFO_RST, 0) => self.channel.clear_fifo(),
            _ if !self.registers.write(address, value) => {
                world.seen.add_if(!NO_OPERATIONS.contains(&address), Problem::UnknownCommand);
            }
            (CNFG_GEN | CNFG_ECG, _) if self.registers.get(address) != before => {
                self.channel.configure(&self.registers, world);
                if self.registers.is_enabled() && !was_enabled {
                    self.channel.lock_pll();
                }
            }
            _ => {}
        }
    }
}

impl Chip for SingleLead {
    const BUS_HZ: u32 = 1_000_000;
    const ECG_CHANNELS: u8 = 1;

    fn due_ns(&self) -> u64 {
        self.channel.conversion_ns.min(self.channel.pulse_ends_ns)
    }

    fn run(&mut self, world: &mut World, model: &mut impl SignalModel) {
        if self.channel.pulse_ends_ns <= world.now_ns {
            self.channel.end_pulse();
        } else {
            self.channel.convert(&self.registers, &mut self.feed, world, model);
        }
    }

    fn catch_up(&mut self, world: &World, model: &mut impl SignalModel) {
        // The decimator has yet to read the period that is under way.
        if self.channel.conversion_ns == NEVER {
            self.feed.move_to(world.now_ns, model);
        }
    }

    fn frame(&mut self, world: &mut World) {
        world.seen.add_if(
            self.command & 1 == 0 && (1..4).contains(&self.bytes),
            Problem::CommandCutShort,
        );
        self.bytes = 0;
    }

    #[inline]
    fn exchange(&mut self, byte: Option<u8>, world: &mut World) -> u8 {
        let (byte, place) = (byte.unwrap_or(0), self.bytes);
        self.bytes = (place + 1).min(4);
        if place == 0 {
            self.command = byte;
            self.word = if byte & 1 == 1 { self.read(byte >> 1, world) } else { 0 };
            self.is_fresh = false;
            return 0;
        }
        let (address, is_read) = (self.command >> 1, self.command & 1 == 1);
        if place == 4 {
            return 0;
        } else if !is_read {
            self.word = self.word << 8 | u32::from(byte);
            if place == 3 {
                self.write(address, self.word, world);
            }
            return 0;
        }
        let answer = (self.word >> (8 * (3 - place))) as u8;
        if place == 3 && matches!(address, ECG | ECG_BURST) {
            self.channel.pop(self.word);
            if address == ECG_BURST {
                (self.word, self.bytes) = (self.channel.peek(), 1);
            }
        }
        answer
    }

    fn is_low(&self, pin: Signal) -> bool {
        let enabled = self.registers.get(if pin == Signal::First { EN_INT } else { EN_INT2 });
        field(enabled, 1, 0) != 0 && self.channel.status(&self.registers) & enabled & 0xff_ff00 != 0
    }

    fn diagnose(&self, problems: &mut Problems) {
        self.registers.diagnose(problems);
        self.channel.diagnose(problems);
    }
}
