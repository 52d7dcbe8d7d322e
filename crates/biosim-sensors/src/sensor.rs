//! What a test holds of any chip.

use core::cell::RefCell;
use core::ops::Range;
use core::time::Duration;

use biosim_core::SignalModel;
use rand_xoshiro::Xoshiro128PlusPlus;
use rand_xoshiro::rand_core::SeedableRng;

use crate::hal::{Delay, Link};
use crate::rig::{Chip, Port, Rig};
use crate::{Error, Fault, Problems};

/// A chip with a model attached. Use it by a chip's own name, such as [`Max30102`](crate::Max30102).
///
/// Its bus, pins and delay borrow it, so a driver can own those while the test keeps this. It is
/// for one thread.
#[derive(Debug)]
pub struct Sensor<C, M>(RefCell<Rig<C, M>>);

fn ns_of(time: Duration) -> u64 {
    time.as_nanos().try_into().unwrap_or(u64::MAX)
}

impl<C: Chip, M: SignalModel> Sensor<C, M> {
    pub(crate) fn of(chip: C, model: M) -> Self {
        Self(RefCell::new(Rig::new(chip, model)))
    }

    pub(crate) fn rig_mut(&mut self) -> &mut Rig<C, M> {
        self.0.get_mut()
    }

    pub(crate) fn link(&self) -> Link<'_> {
        Link(&self.0)
    }

    fn with<T>(&self, work: impl FnOnce(&mut Rig<C, M>) -> T) -> Result<T, Error> {
        Ok(work(&mut *self.0.try_borrow_mut().or(Err(Error::Busy))?))
    }

    /// Sets the clock of its bus, which decides how long a transfer takes. It is otherwise 400 kHz
    /// on I2C, and on SPI 1 MHz, or 4 MHz for the ADS1298.
    ///
    /// # Errors
    ///
    /// If it is outside 1 kHz to 20 MHz.
    pub fn with_bus_hz(mut self, hz: u32) -> Result<Self, Error> {
        if !(1000..=20_000_000).contains(&hz) {
            return Err(Error::OutOfRange("a bus runs at 1 kHz to 20 MHz"));
        }
        self.rig_mut().byte_ns = Rig::<C, M>::byte_ns_at(hz);
        Ok(self)
    }

    /// Seeds the chip's own noise, and which bit a corruption flips. The seed is otherwise 0.
    #[must_use]
    pub fn with_seed(mut self, seed: u64) -> Self {
        self.rig_mut().world.random = Xoshiro128PlusPlus::seed_from_u64(seed);
        self
    }

    /// A delay for the firmware, which moves the chip's clock on and returns at once.
    pub fn delay(&self) -> Delay<'_> {
        Delay::new(self.link())
    }

    /// Moves its clock on.
    pub fn advance(&self, time: Duration) {
        _ = self.with(|rig| rig.wait_until(rig.now_ns().saturating_add(ns_of(time))));
    }

    /// The time since it was powered, which is also the time of a new model's events.
    pub fn now(&self) -> Duration {
        Duration::from_nanos(self.with(|rig| rig.now_ns()).unwrap_or(0))
    }

    /// Reads or changes the model as it is now, as in `with_model(|ecg| ecg.set(Setting::HeartRateBpm, 120.0))`.
    ///
    /// # Panics
    ///
    /// If it is called from within itself.
    pub fn with_model<T>(&self, work: impl FnOnce(&mut M) -> T) -> T {
        let Rig { chip, model, world, .. } = &mut *self.0.borrow_mut();
        if world.now_ns > 0 {
            chip.catch_up(world, model);
        }
        work(model)
    }

    /// Plays the model up to now, for a caller that changes it by other means than [`with_model`](Self::with_model).
    pub fn catch_up(&self) {
        _ = self.with(|Rig { chip, model, world, .. }| chip.catch_up(world, model));
    }

    /// Gives it a fault from now on.
    ///
    /// # Errors
    ///
    /// If this chip cannot have it.
    pub fn inject(&self, fault: Fault) -> Result<(), Error> {
        self.inject_at(Duration::ZERO, fault)
    }

    /// Gives it a fault from this time since it was powered, so that firmware can run meanwhile.
    ///
    /// # Errors
    ///
    /// As [`inject`](Self::inject), or if six starts and ends are already waiting.
    pub fn inject_at(&self, time: Duration, fault: Fault) -> Result<(), Error> {
        self.with(|rig| rig.plan(fault, &[(ns_of(time), true)]))?
    }

    /// As [`inject_at`](Self::inject_at), and mends it again.
    ///
    /// # Errors
    ///
    /// As [`inject_at`](Self::inject_at), or if it ends before it starts.
    pub fn inject_during(&self, times: Range<Duration>, fault: Fault) -> Result<(), Error> {
        if times.is_empty() {
            return Err(Error::OutOfRange("a fault must end after it starts"));
        }
        self.with(|rig| rig.plan(fault, &[(ns_of(times.start), true), (ns_of(times.end), false)]))?
    }

    /// Takes away every fault, also those that are still to come.
    pub fn mend(&self) {
        _ = self.with(Rig::mend);
    }

    /// What is wrong with how it is set up now, and what has gone wrong since it was powered.
    pub fn problems(&self) -> Problems {
        let all = |rig: &mut Rig<C, M>| {
            let mut problems = rig.world.seen;
            rig.chip.diagnose(&mut problems);
            problems
        };
        self.with(all).unwrap_or_default()
    }

    /// Forgets what has gone wrong so far, and counts lost samples from 0 again.
    pub fn forget_problems(&self) {
        _ = self.with(|rig| (rig.world.seen, rig.world.samples_lost) = Default::default());
    }

    /// How many samples it has made, whether or not they were read.
    pub fn samples_made(&self) -> u64 {
        self.with(|rig| rig.world.samples_made).unwrap_or(0)
    }

    /// How many of those can no longer be read, because the host came too late.
    pub fn samples_lost(&self) -> u64 {
        self.with(|rig| rig.world.samples_lost).unwrap_or(0)
    }
}
