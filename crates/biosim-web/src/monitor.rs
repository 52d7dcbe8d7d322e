use core::cell::RefCell;

use biosim_core::{Scenario, Scene, Signal};
use biosim_device::{
    Config, Error, Health, Instrument, OutputFilters, Outputs, Readings, Status, Trace,
};
use critical_section::Mutex;

use crate::answer::{Choices, Diagnosis, MOST_CHOICES};
use crate::journal::{Journal, Observation};
use crate::lock::Lock;
use crate::order::QueuedCommand;
use crate::{Access, Session};

/// A client that falls further behind than this and its socket's buffer gets a gap. It is 5 s on
/// a laptop, whose other programs may hold the server up, 440 ms on an ESP32, which has no more
/// room, and 640 ms on other boards.
const TRACE_POINTS: usize = match (cfg!(target_os = "none"), cfg!(target_arch = "xtensa")) {
    (false, _) => 2048,
    (true, true) => 176,
    (true, false) => 256,
};
/// A command may rebuild a model, so however many clients ask, the queue gets this long to refill.
const COMMAND_INTERVAL_MS: u64 = 20;

/// One client's place.
#[derive(Clone, Debug)]
#[expect(clippy::large_enum_variant, reason = "there is no heap to box a change in")]
pub(crate) enum Slot {
    Free,
    Idle,
    Asking(QueuedCommand),
    /// Its command is being carried out, outside the lock.
    Waiting,
    Answered(Result<(), Error>),
}

/// A copy of a scenario's step.
#[derive(Clone, Debug)]
pub(crate) struct Step {
    /// The title, the step's name, its note and its actions, a line each.
    pub(crate) lines: heapless::String<{ Scenario::LONGEST_NOTE + 240 }, u16>,
    pub(crate) ends_ms: Option<u64>,
}

impl Step {
    fn of(scene: Scene<'_>) -> Self {
        let mut lines = heapless::String::new();
        for line in [scene.title(), scene.step(), scene.note()].into_iter().chain(scene.actions()) {
            _ = lines.push_str(line).and_then(|()| lines.push('\n'));
        }
        Self { lines, ends_ms: scene.ends_ms() }
    }
}

/// A copy of what the instrument shows, and the clients' commands on their way to it.
#[derive(Debug)]
pub(crate) struct Shared<const CLIENTS: usize> {
    pub(crate) status: Status,
    pub(crate) readings: Readings,
    pub(crate) health: Health,
    pub(crate) trace: Trace<TRACE_POINTS>,
    pub(crate) config: Config,
    pub(crate) step: Option<Step>,
    /// Whether a lesson has begun, after which whoever lacks the PIN is a student.
    pub(crate) is_class: bool,
    /// Whether the students may know the diagnosis, until the question changes.
    pub(crate) is_revealed: bool,
    pub(crate) diagnosis: Option<Diagnosis>,
    pub(crate) choices: Choices,
    pub(crate) journal: Journal,
    /// The revision, the readings' number and the count of actions that those were last taken at.
    observed_at: [u32; 3],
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
    fn take_command(&mut self, now_ms: u64) -> Option<(usize, QueuedCommand)> {
        (now_ms >= self.next_command_ms).then_some(())?;
        (1..=CLIENTS).map(|step| (self.last_served + step) % CLIENTS).find_map(|index| {
            let slot = self.slots.get_mut(index)?;
            matches!(slot, Slot::Asking(_)).then_some(())?;
            let Slot::Asking(order) = core::mem::replace(slot, Slot::Waiting) else { return None };
            Some((index, order))
        })
    }

    fn follow(
        &mut self,
        instrument: &Instrument<'_, impl OutputFilters, impl Outputs>,
        new_step: Option<Option<Step>>,
    ) {
        let status = instrument.status();
        (self.health, self.config) = (instrument.health(), *instrument.config());
        self.readings = *instrument.readings();
        if self.status.revision() == status.revision() {
            return;
        }
        let case = |status: &Status| (status.condition(), status.first_point());
        let (old_findings, findings) = (self.status.findings(), status.findings());
        self.is_revealed &= case(&self.status) == case(status)
            && (old_findings == findings || old_findings.iter().eq(findings.iter()));
        if status.signal() != self.status.signal() || matches!(new_step, Some(Some(_))) {
            self.choices = [None; MOST_CHOICES];
        }
        if let Some(step) = new_step {
            self.step = step;
        }
        self.is_class |= self.step.is_some() || status.signal().is_some_and(Signal::is_monitored);
        self.status.clone_from(status);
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
            config: Config::new(0),
            step: None,
            is_class: false,
            is_revealed: false,
            diagnosis: None,
            choices: [None; MOST_CHOICES],
            journal: Journal::new(),
            observed_at: [0; 3],
            slots: [const { Slot::Free }; CLIENTS],
            lock: Lock::NEW,
            last_served: 0,
            next_command_ms: 0,
        };
        Self { access, shared: Mutex::new(RefCell::new(shared)) }
    }

    /// Carries out at most one client's command, and publishes what the instrument shows. Call it
    /// after each [`Instrument::poll`], and once before the first client connects.
    pub fn poll(&self, instrument: &mut Instrument<'_, impl OutputFilters, impl Outputs>) {
        let now_ms = instrument.health().uptime_ms();
        let (asked, last_scene) =
            self.with(|shared| (shared.take_command(now_ms), shared.status.scene_number()));
        let answer = asked.map(|(index, order)| (index, order.carry_out(instrument)));
        // In short pieces, since on one core the lock holds back the sample timer too.
        let is_new_scene = instrument.status().scene_number() != last_scene;
        let new_step = is_new_scene.then(|| instrument.scene().map(Step::of));
        self.with(|shared| shared.follow(instrument, new_step));
        self.observe(instrument);
        self.with(|shared| {
            shared.trace.follow(instrument.trace());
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

    /// Brings the diagnosis and the lesson's record up to date.
    #[inline(never)]
    fn observe(&self, instrument: &Instrument<'_, impl OutputFilters, impl Outputs>) {
        let (status, readings) = (instrument.status(), instrument.readings());
        let now = [status.revision(), readings.number(), instrument.last_action().0];
        if self.with(|shared| core::mem::replace(&mut shared.observed_at, now)) == now {
            return;
        }
        let (diagnosis, observation) =
            (Diagnosis::of(status, readings), Observation::of(instrument));
        self.with(|shared| {
            let old = core::mem::replace(&mut shared.diagnosis, diagnosis);
            shared.is_revealed &=
                old.zip(diagnosis).is_none_or(|(old, new)| old.has_the_pulse_of(new));
            shared.journal.follow(observation, instrument.trace().end());
        });
    }

    /// A session for a new client, or `None` if there are `CLIENTS` already.
    pub fn connect(&self) -> Option<Session<'_, CLIENTS>> {
        self.connect_as(false)
    }

    /// As [`connect`](Self::connect), for a student: one who can never steer, and is sent only what
    /// a monitor shows. From then on, every client that lacks the PIN is sent no more than that.
    pub fn connect_student(&self) -> Option<Session<'_, CLIENTS>> {
        self.connect_as(true)
    }

    pub(crate) fn connect_as(&self, is_student: bool) -> Option<Session<'_, CLIENTS>> {
        let index = self.with(|shared| {
            let (index, slot) =
                shared.slots.iter_mut().enumerate().find(|(_, slot)| matches!(slot, Slot::Free))?;
            *slot = Slot::Idle;
            shared.is_class |= is_student;
            Some(index)
        })?;
        Some(Session::new(self, index, is_student))
    }

    /// How many sessions are open.
    pub fn clients(&self) -> usize {
        self.with(|shared| shared.clients())
    }

    pub(crate) fn with<T>(&self, work: impl FnOnce(&mut Shared<CLIENTS>) -> T) -> T {
        critical_section::with(|section| work(&mut self.shared.borrow_ref_mut(section)))
    }
}
