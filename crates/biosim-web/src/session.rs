use core::fmt::{self, Display};

use biosim_device::Status;
use heapless::String;

use crate::Monitor;
use crate::lock::Attempt;
use crate::messages::{self, LONGEST_MESSAGE};
use crate::monitor::Slot;
use crate::order::QueuedCommand;
use crate::request::{self, Request};
#[cfg(feature = "twelve-leads")]
use crate::sheet::Sheet;
use crate::view::{Answer, Outgoing, View};

const STUDENT: &str = "a student's view cannot control the instrument";

/// One client's side of the WebSocket protocol, with no socket: text in, text out. Dropping it
/// frees the client's place.
///
/// Messages are made only when they are asked for, so a slow client costs nothing but its own data.
#[derive(Debug)]
pub struct Session<'m, const CLIENTS: usize> {
    monitor: &'m Monitor<CLIENTS>,
    message: String<LONGEST_MESSAGE>,
    answer: Answer,
    view: View,
    #[cfg(feature = "twelve-leads")]
    sheet: Option<Sheet>,
}

impl<'m, const CLIENTS: usize> Session<'m, CLIENTS> {
    pub(crate) fn new(monitor: &'m Monitor<CLIENTS>, slot: usize, is_student: bool) -> Self {
        let has_pin = monitor.access.pin.is_some();
        Self {
            monitor,
            message: String::new(),
            answer: Answer::None,
            view: monitor.with(|shared| View::new(shared, slot, has_pin, is_student)),
            #[cfg(feature = "twelve-leads")]
            sheet: None,
        }
    }

    /// Whether the last command has been answered, so that another can be received.
    pub fn is_ready(&self) -> bool {
        self.answer == Answer::None
    }

    /// Takes a command, whose answer will come from [`next_message`](Self::next_message). Any text
    /// is safe. Unless the session [is ready](Self::is_ready), it does nothing and gives `false`.
    #[must_use = "the command is dropped if this is false"]
    pub fn receive(&mut self, text: &str) -> bool {
        if !self.is_ready() {
            return false;
        }
        // The client may not yet have heard of the last change.
        let status = self.monitor.with(|shared| shared.status.clone());
        let (id, request) = request::parse(text, &status);
        match request {
            Err(mistake) => self.answer_now(id, Err(&mistake)),
            Ok(Request::Subscribe(stream)) => {
                self.view.subscribe(stream, self.monitor.with(|shared| shared.trace.end()));
                self.answer_now(id, Ok(()));
            }
            Ok(Request::TwelveLeads) => self.record_twelve_leads(id, &status),
            Ok(Request::QueuedCommand(QueuedCommand::Wake)) => self.place(id, QueuedCommand::Wake),
            Ok(_) if self.view.is_student => self.answer_now(id, Err(&STUDENT)),
            Ok(Request::Unlock(guess)) => self.unlock(id, guess),
            Ok(_) if self.view.is_locked => {
                self.answer_now(id, Err(&"the controls are locked; unlock them with the PIN"));
            }
            Ok(Request::Reveal(is_revealed)) => {
                self.monitor.with(|shared| shared.is_revealed = is_revealed);
                self.answer_now(id, Ok(()));
            }
            Ok(Request::Offer(choices)) => {
                self.monitor.with(|shared| shared.choices = choices);
                self.answer_now(id, Ok(()));
            }
            Ok(Request::QueuedCommand(order)) => self.place(id, order),
        }
        true
    }

    /// The next message to send, if there is one now. Ask every 20 ms or so, until there is none.
    pub fn next_message(&mut self) -> Option<&str> {
        if self.answer == Answer::Written {
            self.answer = Answer::None;
            return Some(&self.message);
        }
        self.message.clear();
        match self.monitor.with(|shared| self.view.news(shared, &mut self.answer)) {
            Some(news) => self.write(news).ok()?,
            None => self.write_part_of_sheet()?.ok()?,
        }
        Some(&self.message)
    }

    pub(crate) fn answer_now(&mut self, id: Option<u32>, outcome: Result<(), &dyn Display>) {
        self.message.clear();
        // A reason is cut to fit.
        messages::result(&mut self.message, id, outcome).ok();
        self.answer = Answer::Written;
    }

    fn unlock(&mut self, id: Option<u32>, guess: &str) {
        let attempt = self.monitor.access.pin.map_or(Attempt::Right, |pin| {
            self.monitor.with(|shared| shared.lock.attempt(pin, guess, shared.health.uptime_ms()))
        });
        match attempt {
            Attempt::Right => {
                self.view.is_locked = false;
                self.answer_now(id, Ok(()));
            }
            Attempt::Wrong => self.answer_now(id, Err(&"that is not the PIN")),
            Attempt::TooSoon { wait_ms } => {
                let seconds = wait_ms.div_ceil(1000);
                self.answer_now(id, Err(&format_args!("after a wrong PIN, wait {seconds} s more")));
            }
        }
    }

    fn place(&mut self, id: Option<u32>, order: QueuedCommand) {
        self.put_in_slot(Slot::Asking(order));
        self.answer = Answer::Awaited(id);
    }

    #[cfg(feature = "twelve-leads")]
    fn record_twelve_leads(&mut self, id: Option<u32>, status: &Status) {
        let (readings, seed) = self.monitor.with(|shared| (shared.readings, shared.trace.end()));
        self.sheet = Sheet::of(status, &readings, seed);
        let outcome = self.sheet.as_ref().map(drop);
        self.answer_now(id, outcome.ok_or(&"twelve leads need a running ecg, patient or bedside"));
    }

    #[cfg(not(feature = "twelve-leads"))]
    fn record_twelve_leads(&mut self, id: Option<u32>, _: &Status) {
        self.answer_now(id, Err(&"this instrument has no room for twelve leads"));
    }

    fn write_part_of_sheet(&mut self) -> Option<fmt::Result> {
        #[cfg(feature = "twelve-leads")]
        return self.sheet.as_mut()?.write_next_part(&mut self.message);
        #[cfg(not(feature = "twelve-leads"))]
        None
    }

    fn put_in_slot(&self, content: Slot) {
        self.monitor
            .with(|shared| shared.slots.get_mut(self.view.slot).map(|slot| *slot = content));
    }

    fn write(&mut self, news: Outgoing) -> fmt::Result {
        let (out, outline, audience) =
            (&mut self.message, &self.view.outline, self.view.audience());
        match news {
            Outgoing::State(status, config) => messages::state(out, &status, &config, audience),
            Outgoing::Step(step) => messages::step(out, step.as_ref()),
            Outgoing::Entry(first_point, entry) => messages::entry(out, first_point, &entry),
            Outgoing::Result(id, Ok(())) => messages::result(out, id, Ok(())),
            Outgoing::Result(id, Err(error)) => messages::result(out, id, Err(&error)),
            Outgoing::Gap(points) => messages::gap(out, points),
            Outgoing::Sample(point) => messages::sample(out, outline, &point, audience.is_student),
            Outgoing::Batch(points) => messages::batch(out, outline, &points),
            Outgoing::Metrics(readings) => {
                messages::metrics(out, outline, &readings, audience.is_student)
            }
            Outgoing::Health(health, clients) => {
                messages::health(out, outline, &health, [clients, CLIENTS], audience.is_student)
            }
        }
    }
}

impl<const CLIENTS: usize> Drop for Session<'_, CLIENTS> {
    fn drop(&mut self) {
        self.put_in_slot(Slot::Free);
    }
}
