use core::cell::RefCell;

use biosim_device::{Command, Error, Health, Instrument, OutputFilters, Readings, Status, Trace};
use critical_section::Mutex;

use crate::lock::Lock;
use crate::{Access, Session};

/// 640 ms: a client that falls further behind than this and its socket's buffer gets a gap.
const TRACE_POINTS: usize = 256;
/// A command may rebuild a model, so however many clients ask, the queue gets this long to refill.
const COMMAND_INTERVAL_MS: u64 = 20;

/// One client's place.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Slot {
    Free,
    Idle,
    Asking(Command),
    /// Its command is being carried out, outside the lock.
    Waiting,
    Answered(Result<(), Error>),
}

/// A copy of what the instrument shows, and the clients' commands on their way to it.
#[derive(Debug)]
pub(crate) struct Shared<const CLIENTS: usize> {
    pub(crate) status: Status,
    pub(crate) readings: Readings,
    pub(crate) health: Health,
    pub(crate) trace: Trace<TRACE_POINTS>,
    pub(crate) dac_bits: u8,
    pub(crate) slots: [Slot; CLIENTS],
    pub(crate) lock: Lock,
    last_served: usize,
    next_command_ms: u64,
}

impl<const CLIENTS: usize> Shared<CLIENTS> {
    pub(crate) fn clients(&self) -> usize {
        self.slots.iter().filter(|slot| !matches!(slot, Slot::Free)).count()
    }

    /// Takes the clients in turn.
    fn take_command(&mut self, now_ms: u64) -> Option<(usize, Command)> {
        (now_ms >= self.next_command_ms).then_some(())?;
        (1..=CLIENTS).map(|step| (self.last_served + step) % CLIENTS).find_map(|index| {
            let slot = self.slots.get_mut(index)?;
            let Slot::Asking(command) = *slot else { return None };
            *slot = Slot::Waiting;
            Some((index, command))
        })
    }
}

/// Stands between one instrument and up to `CLIENTS` WebSockets. See the [crate's example](crate).
///
/// Its lock is a critical section, held only to copy a few hundred bytes in or out.
#[derive(Debug)]
pub struct Monitor<const CLIENTS: usize> {
    pub(crate) access: Access,
    shared: Mutex<RefCell<Shared<CLIENTS>>>,
}

impl<const CLIENTS: usize> Monitor<CLIENTS> {
    /// A monitor with no clients, for a `static`.
    pub const fn new(access: Access) -> Self {
        let shared = Shared {
            status: Status::NEW,
            readings: Readings::NEW,
            health: Health::NEW,
            trace: Trace::new(),
            dac_bits: 0,
            slots: [Slot::Free; CLIENTS],
            lock: Lock::NEW,
            last_served: 0,
            next_command_ms: 0,
        };
        Self { access, shared: Mutex::new(RefCell::new(shared)) }
    }

    /// Carries out at most one client's command, and publishes what the instrument shows. Call it
    /// after each [`Instrument::poll`], and once before the first client connects.
    pub fn poll(&self, instrument: &mut Instrument<'_, impl OutputFilters>) {
        let asked = self.with(|shared| shared.take_command(instrument.health().uptime_ms()));
        let answer = asked.map(|(index, command)| (index, instrument.execute(command)));
        self.with(|shared| {
            shared.health = instrument.health();
            shared.dac_bits = instrument.config().dac_bits();
            shared.readings = *instrument.readings();
            shared.trace.follow(instrument.trace());
            if shared.status.revision() != instrument.status().revision() {
                shared.status.clone_from(instrument.status());
            }
            if let Some((index, outcome)) = answer {
                shared.last_served = index;
                shared.next_command_ms = shared.health.uptime_ms() + COMMAND_INTERVAL_MS;
                // The client may have left meanwhile, and another taken its place.
                if let Some(slot @ Slot::Waiting) = shared.slots.get_mut(index) {
                    *slot = Slot::Answered(outcome);
                }
            }
        });
    }

    /// A session for a new client, or `None` if there are `CLIENTS` already.
    pub fn connect(&self) -> Option<Session<'_, CLIENTS>> {
        let index = self.with(|shared| {
            let (index, slot) =
                shared.slots.iter_mut().enumerate().find(|(_, slot)| matches!(slot, Slot::Free))?;
            *slot = Slot::Idle;
            Some(index)
        })?;
        Some(Session::new(self, index))
    }

    /// How many sessions are open.
    pub fn clients(&self) -> usize {
        self.with(|shared| shared.clients())
    }

    pub(crate) fn with<T>(&self, work: impl FnOnce(&mut Shared<CLIENTS>) -> T) -> T {
        critical_section::with(|section| work(&mut self.shared.borrow_ref_mut(section)))
    }
}
