//! A chip with its model and its world, and what a bus or a pin can do to them.

use biosim_core::SignalModel;
use rand_xoshiro::rand_core::Rng;

use crate::world::{NEVER, World};
use crate::{Error, Fault, Problem, Problems};

/// How long it takes to look at a pin, so that a loop which polls one comes to an end.
pub(crate) const POLL_NS: u64 = 10_000;

/// A pin that the chip drives. Each is active when low.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Signal {
    /// DRDY, INT or INTB.
    First,
    /// INT2B.
    Second,
}

/// A pin that the host drives.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Control {
    Select,
    Start,
    Reset,
}

/// A table of registers and a state machine, which sees bytes and the passing of time.
pub trait Chip {
    const BUS_HZ: u32;
    /// 0 for an optical chip.
    const ECG_CHANNELS: u8;
    /// Whether the first pin pulses high before each sample, even if the last was not read.
    const PULSES_FOR_EACH_SAMPLE: bool = false;
    const I2C_ADDRESS: Option<u8> = None;

    /// When it next has something to do.
    fn due_ns(&self) -> u64;
    /// Does what is due now.
    fn run(&mut self, world: &mut World, model: &mut impl SignalModel);
    /// Plays the model up to now, as far as its filter allows, if nothing else has.
    fn catch_up(&mut self, world: &World, model: &mut impl SignalModel);

    /// Begins or ends a transfer. On I2C, a repeated start begins another.
    fn frame(&mut self, world: &mut World);
    /// Takes a byte, and gives the one that it sends meanwhile. On I2C, `None` asks for a byte.
    fn exchange(&mut self, byte: Option<u8>, world: &mut World) -> u8;
    /// A byte is clocked while the chip is not selected.
    fn overhear(&mut self) {}
    fn is_low(&self, pin: Signal) -> bool;
    fn drive(&mut self, _pin: Control, _is_high: bool, _world: &mut World) {}

    /// Adds what is wrong with it as it is now.
    fn diagnose(&self, problems: &mut Problems);
}

#[derive(Clone, Copy, Debug)]
struct Planned {
    time_ns: u64,
    fault: Fault,
    is_on: bool,
}

/// What becomes of the transfer that is under way.
#[derive(Clone, Copy, Debug, PartialEq)]
enum Transfer {
    None,
    Whole,
    Lost,
}

#[derive(Debug)]
pub struct Rig<C, M> {
    pub(crate) chip: C,
    pub(crate) model: M,
    pub(crate) world: World,
    pub(crate) byte_ns: u64,
    plans: [Option<Planned>; 6],
    transfer: Transfer,
    /// Whether the next byte is the transfer's first, which is a command or an address, and no data.
    awaits_command: bool,
    /// The time of whatever is next, so that a byte need only compare with it.
    next_ns: u64,
}

/// A rig whose types are hidden, so that a bus or a pin has none of its own.
pub trait Port {
    fn now_ns(&self) -> u64;
    /// Lets time pass, and then as much more as the host is stalled.
    fn wait_until(&mut self, time_ns: u64);
    /// Begins a transfer, or on I2C a part of one.
    fn begin(&mut self, address: Option<u8>) -> Result<(), Error>;
    fn end(&mut self);
    /// Sends `written`, and keeps what comes back in `read`. On SPI they overlap.
    fn transfer(&mut self, read: &mut [u8], written: &[u8]);
    fn transfer_in_place(&mut self, bytes: &mut [u8]);
    fn is_low(&self, pin: Signal) -> bool;
    fn drive(&mut self, pin: Control, is_high: bool);
    /// Lets time pass until a pin moves, and tells whether it rose and whether it fell.
    fn wait_for_edge(&mut self, pin: Signal, latest_ns: u64) -> Option<[bool; 2]>;
}

impl<C: Chip, M: SignalModel> Rig<C, M> {
    pub(crate) fn new(chip: C, model: M) -> Self {
        let (world, plans, transfer) = (World::new(), [None; _], Transfer::None);
        Self {
            chip,
            model,
            world,
            byte_ns: Self::byte_ns_at(C::BUS_HZ),
            plans,
            transfer,
            awaits_command: false,
            next_ns: 0,
        }
    }

    pub(crate) fn byte_ns_at(bus_hz: u32) -> u64 {
        let clocks = if C::I2C_ADDRESS.is_some() { 9 } else { 8 };
        clocks * 1_000_000_000 / u64::from(bus_hz.max(1))
    }

    pub(crate) fn plan(&mut self, fault: Fault, switches: &[(u64, bool)]) -> Result<(), Error> {
        if !fault.suits(C::ECG_CHANNELS) {
            return Err(Error::ImpossibleFault(fault));
        }
        let now_ns = self.world.now_ns;
        let later = switches.iter().filter(|&&(time_ns, _)| time_ns > now_ns).count();
        if self.plans.iter().flatten().count() + later > self.plans.len() {
            return Err(Error::TooManyFaults);
        }
        for &(time_ns, is_on) in switches {
            if time_ns <= now_ns {
                self.world.faults.switch(fault, is_on);
            } else if let Some(free) = self.plans.iter_mut().find(|own| own.is_none()) {
                *free = Some(Planned { time_ns, fault, is_on });
            }
        }
        self.find_next();
        Ok(())
    }

    pub(crate) fn mend(&mut self) {
        self.plans = [None; _];
        self.world.faults = crate::fault::Faults::NONE;
    }

    fn find_next(&mut self) {
        let times_ns = self.plans.iter().flatten().map(|own| own.time_ns);
        self.next_ns = times_ns.fold(self.chip.due_ns(), u64::min);
    }

    /// Ends come first, so that a fault can follow itself with no gap.
    fn switch_faults(&mut self) {
        let now_ns = self.world.now_ns;
        for is_on in [false, true] {
            let is_due = |own: &mut Planned| own.time_ns <= now_ns && own.is_on == is_on;
            for plan in self.plans.iter_mut().filter_map(|own| own.take_if(is_due)) {
                self.world.faults.switch(plan.fault, is_on);
            }
        }
    }

    fn run_until(&mut self, time_ns: u64) {
        while self.next_ns <= time_ns {
            self.world.now_ns = self.world.now_ns.max(self.next_ns);
            if self.chip.due_ns() <= self.world.now_ns {
                self.chip.run(&mut self.world, &mut self.model);
            } else {
                self.switch_faults();
            }
            self.find_next();
        }
        self.world.now_ns = self.world.now_ns.max(time_ns);
    }

    #[inline]
    fn exchange(&mut self, byte: Option<u8>) -> u8 {
        self.run_until(self.world.now_ns + self.byte_ns);
        self.awaits_command = false;
        match self.transfer {
            Transfer::Whole => {
                let answer = self.chip.exchange(byte, &mut self.world);
                self.next_ns = self.next_ns.min(self.chip.due_ns());
                answer
            }
            Transfer::Lost => 0,
            Transfer::None => {
                self.world.seen.add(Problem::NotSelected);
                self.chip.overhear();
                0
            }
        }
    }

    /// The byte among so many that a corruption falls on, and its bit.
    fn corruption(&mut self, count: usize) -> Option<(usize, u8)> {
        if count == 0 || !core::mem::take(&mut self.world.faults.corrupts_transfer) {
            return None;
        }
        let chance = self.world.random.next_u32() as usize;
        Some(((chance >> 3) % count, 1 << (chance & 7)))
    }

    fn corrupt(&mut self, bytes: &mut [u8]) {
        if let Some((place, bit)) = self.corruption(bytes.len())
            && let Some(byte) = bytes.get_mut(place)
        {
            *byte ^= bit;
        }
    }
}

impl<C: Chip, M: SignalModel> Port for Rig<C, M> {
    fn now_ns(&self) -> u64 {
        self.world.now_ns
    }

    fn wait_until(&mut self, time_ns: u64) {
        /// Centuries, which leaves room to add to the time.
        const END_OF_TIME_NS: u64 = NEVER / 2;
        self.run_until(time_ns.min(END_OF_TIME_NS));
        while let stall_ms @ 1.. = core::mem::take(&mut self.world.faults.stall_ms) {
            self.run_until(self.world.now_ns + 1_000_000 * u64::from(stall_ms));
        }
    }

    fn begin(&mut self, address: Option<u8>) -> Result<(), Error> {
        self.wait_until(self.world.now_ns + address.map_or(0, |_| self.byte_ns));
        self.world.seen.add_if(address != C::I2C_ADDRESS, Problem::WrongAddress);
        if address != C::I2C_ADDRESS || core::mem::take(&mut self.world.faults.loses_transfer) {
            self.transfer = Transfer::Lost;
            return address.map_or(Ok(()), |address| Err(Error::NoAcknowledge(address)));
        }
        (self.transfer, self.awaits_command) = (Transfer::Whole, true);
        self.chip.frame(&mut self.world);
        Ok(())
    }

    fn end(&mut self) {
        if core::mem::replace(&mut self.transfer, Transfer::None) == Transfer::Whole {
            self.chip.frame(&mut self.world);
        }
    }

    fn transfer(&mut self, read: &mut [u8], written: &[u8]) {
        let commands = usize::from(self.awaits_command);
        let spoilt = self.corruption(if read.is_empty() {
            written.len().saturating_sub(commands)
        } else {
            0
        });
        let idle = C::I2C_ADDRESS.is_none().then_some(0);
        for place in 0..read.len().max(written.len()) {
            let flip = spoilt.filter(|&(own, _)| own + commands == place).map_or(0, |(_, bit)| bit);
            let answer = self.exchange(written.get(place).map(|byte| byte ^ flip).or(idle));
            if let Some(byte) = read.get_mut(place) {
                *byte = answer;
            }
        }
        self.corrupt(read);
    }

    fn transfer_in_place(&mut self, bytes: &mut [u8]) {
        let commands = usize::from(self.awaits_command);
        bytes.iter_mut().for_each(|byte| *byte = self.exchange(Some(*byte)));
        self.corrupt(bytes.get_mut(commands..).unwrap_or_default());
    }

    fn is_low(&self, pin: Signal) -> bool {
        let is_about_to_sample = self.chip.due_ns().saturating_sub(self.world.now_ns) <= POLL_NS;
        self.chip.is_low(pin) && !(C::PULSES_FOR_EACH_SAMPLE && is_about_to_sample)
    }

    fn drive(&mut self, pin: Control, is_high: bool) {
        match (pin, is_high) {
            (Control::Select, true) => self.end(),
            (Control::Select, false) if self.transfer == Transfer::None => _ = self.begin(None),
            _ => self.chip.drive(pin, is_high, &mut self.world),
        }
        self.find_next();
    }

    fn wait_for_edge(&mut self, pin: Signal, latest_ns: u64) -> Option<[bool; 2]> {
        while self.world.now_ns < latest_ns {
            let (was_low, samples) = (self.is_low(pin), self.world.samples_made);
            self.wait_until(self.next_ns.min(latest_ns));
            let is_low = self.is_low(pin);
            let has_pulsed =
                C::PULSES_FOR_EACH_SAMPLE && was_low && self.world.samples_made != samples;
            if has_pulsed || is_low != was_low {
                return Some([was_low, is_low]);
            }
        }
        None
    }
}
