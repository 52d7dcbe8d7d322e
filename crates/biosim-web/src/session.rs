use core::fmt::{self, Display};

use biosim_device::{Error, Health, Readings, State, Status, Thinner, TracePoint};
use heapless::{String, Vec};

use crate::Monitor;
use crate::lock::Attempt;
use crate::messages::{self, LONGEST_MESSAGE};
use crate::monitor::{Shared, Slot};
use crate::request::{self, Request, Stream};

/// For 100 samples a second.
const POINTS_PER_SAMPLE: u32 = TracePoint::PER_S / 100;
const POINTS_PER_BATCH: usize = 20;
const HEALTH_INTERVAL_MS: u64 = 1000;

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
}

#[derive(Clone, Copy, Debug, PartialEq)]
enum Answer {
    None,
    /// `message` holds it.
    Written,
    /// The instrument has the command with this id.
    Awaited(Option<u32>),
}

/// What the client has been told.
#[derive(Debug)]
struct View {
    slot: usize,
    status: Status,
    needs_state: bool,
    is_locked: bool,
    stream: Stream,
    reader: Thinner,
    readings_number: Option<u32>,
    health_ms: u64,
}

/// What to say next, copied out so that it is formatted outside the lock.
#[expect(clippy::large_enum_variant, reason = "one exists at a time, and there is no heap")]
enum News {
    State { dac_bits: u8 },
    Result(Option<u32>, Result<(), Error>),
    Gap(u64),
    Sample(TracePoint),
    Batch(Vec<TracePoint, POINTS_PER_BATCH>),
    Metrics(Readings),
    Health(Health, usize),
}

impl<'m, const CLIENTS: usize> Session<'m, CLIENTS> {
    pub(crate) fn new(monitor: &'m Monitor<CLIENTS>, slot: usize) -> Self {
        let view = monitor.with(|shared| View {
            slot,
            status: shared.status.clone(),
            needs_state: true,
            is_locked: monitor.access.pin.is_some(),
            stream: Stream::Samples,
            reader: Thinner::starting_at(shared.trace.end()),
            // A running signal has new ones on their way.
            readings_number: Some(shared.readings.number())
                .filter(|_| shared.status.state() != State::Paused),
            health_ms: 0,
        });
        Self { monitor, message: String::new(), answer: Answer::None, view }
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
        let (id, request) = request::parse(text, &self.view.status);
        match request {
            Err(mistake) => self.answer_now(id, Err(&mistake)),
            Ok(Request::Unlock(guess)) => self.unlock(id, guess),
            Ok(Request::Subscribe(stream)) => {
                if core::mem::replace(&mut self.view.stream, stream) == Stream::None {
                    self.view.reader =
                        Thinner::starting_at(self.monitor.with(|shared| shared.trace.end()));
                }
                self.answer_now(id, Ok(()));
            }
            Ok(Request::Do(_)) if self.view.is_locked => {
                self.answer_now(id, Err(&"the controls are locked; unlock them with the PIN"));
            }
            Ok(Request::Do(command)) => {
                self.put_in_slot(Slot::Asking(command));
                self.answer = Answer::Awaited(id);
            }
        }
        true
    }

    /// The next message to send, if there is one now. Ask every 20 ms or so, until there is none.
    pub fn next_message(&mut self) -> Option<&str> {
        if self.answer == Answer::Written {
            self.answer = Answer::None;
            return Some(&self.message);
        }
        let news = self.monitor.with(|shared| self.view.news(shared, &mut self.answer))?;
        self.message.clear();
        self.write(news).ok()?;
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
                self.view.needs_state |= core::mem::take(&mut self.view.is_locked);
                self.answer_now(id, Ok(()));
            }
            Attempt::Wrong => self.answer_now(id, Err(&"that is not the PIN")),
            Attempt::TooSoon { wait_ms } => {
                let seconds = wait_ms.div_ceil(1000);
                self.answer_now(id, Err(&format_args!("after a wrong PIN, wait {seconds} s more")));
            }
        }
    }

    fn put_in_slot(&self, content: Slot) {
        self.monitor
            .with(|shared| shared.slots.get_mut(self.view.slot).map(|slot| *slot = content));
    }

    fn write(&mut self, news: News) -> fmt::Result {
        let (out, status) = (&mut self.message, &self.view.status);
        match news {
            News::State { dac_bits } => messages::state(out, status, dac_bits, self.view.is_locked),
            News::Result(id, Ok(())) => messages::result(out, id, Ok(())),
            News::Result(id, Err(error)) => messages::result(out, id, Err(&error)),
            News::Gap(points) => messages::gap(out, points),
            News::Sample(point) => messages::sample(out, status, &point),
            News::Batch(points) => messages::batch(out, status, &points),
            News::Metrics(readings) => messages::metrics(out, status, &readings),
            News::Health(health, clients) => {
                messages::health(out, status, &health, clients, CLIENTS)
            }
        }
    }
}

impl<const CLIENTS: usize> Drop for Session<'_, CLIENTS> {
    fn drop(&mut self) {
        self.put_in_slot(Slot::Free);
    }
}

impl View {
    /// The state comes first, since it says what the rest means; the trace last, since it never ends.
    fn news<const CLIENTS: usize>(
        &mut self,
        shared: &mut Shared<CLIENTS>,
        answer: &mut Answer,
    ) -> Option<News> {
        if core::mem::take(&mut self.needs_state)
            || self.status.revision() != shared.status.revision()
        {
            let has_begun =
                shared.status.state().has_started() && !self.status.state().has_started();
            if has_begun || self.status.first_point() != shared.status.first_point() {
                self.reader = Thinner::starting_at(shared.status.first_point());
                self.readings_number = Some(shared.readings.number());
            }
            self.status.clone_from(&shared.status);
            return Some(News::State { dac_bits: shared.dac_bits });
        }
        if let (Answer::Awaited(id), Some(slot)) = (*answer, shared.slots.get_mut(self.slot))
            && let Slot::Answered(outcome) = *slot
        {
            (*slot, *answer) = (Slot::Idle, Answer::None);
            return Some(News::Result(id, outcome));
        }
        if self.stream == Stream::Batches && shared.health.uptime_ms() >= self.health_ms {
            self.health_ms = shared.health.uptime_ms() + HEALTH_INTERVAL_MS;
            return Some(News::Health(shared.health, shared.clients()));
        }
        self.status.state().has_started().then_some(())?;
        if self.readings_number.replace(shared.readings.number()) != Some(shared.readings.number())
        {
            return Some(News::Metrics(shared.readings));
        }
        self.trace_news(shared)
    }

    fn trace_news<const CLIENTS: usize>(&mut self, shared: &Shared<CLIENTS>) -> Option<News> {
        (self.stream != Stream::None).then_some(())?;
        let (trace, position) = (&shared.trace, self.reader.position());
        if trace.since(position).next()?.number() > position {
            // Going on from the oldest point would only lose the next one too.
            self.reader = Thinner::starting_at(trace.end());
            return Some(News::Gap(trace.end() - position));
        }
        if self.stream == Stream::Samples {
            return self.reader.next(trace, POINTS_PER_SAMPLE).map(News::Sample);
        }
        let is_due = trace.end() - position >= POINTS_PER_BATCH as u64
            || self.status.state() == State::Paused;
        let points = core::iter::from_fn(|| self.reader.next(trace, 1)).take(POINTS_PER_BATCH);
        is_due.then(|| News::Batch(points.collect()))
    }
}
