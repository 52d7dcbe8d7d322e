use crate::names::{EventKind, Label};
use crate::numeric::SampleRate;

/// A piece of ground truth: something that happened in a signal, and exactly when.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub struct Event {
    time_us: u64,
    kind: EventKind,
    label: Label,
}

impl Event {
    /// An event, for a model of your own to report.
    pub const fn new(time_us: u64, kind: EventKind, label: Label) -> Self {
        Self { time_us, kind, label }
    }

    /// Microseconds since the first sample. Events fall between samples.
    pub const fn time_us(self) -> u64 {
        self.time_us
    }

    /// The index of the nearest sample at this rate, counted from 0. Labels in files go there too.
    ///
    /// ```
    /// use biosim_core::{Event, EventKind, Label, SampleRate};
    ///
    /// let peak = Event::new(1_003_000, EventKind::RPeak, Label::None);
    /// assert_eq!(peak.sample_index(SampleRate::from_hz(250.0)?), 251);
    /// # Ok::<(), biosim_core::Error>(())
    /// ```
    pub const fn sample_index(self, rate: SampleRate) -> u64 {
        const US_PER_KILOSECOND: u64 = 1_000_000_000;
        let (kiloseconds, rest_us) =
            (self.time_us / US_PER_KILOSECOND, self.time_us % US_PER_KILOSECOND);
        let millihertz = rate.millihertz() as u64;
        kiloseconds * millihertz
            + (rest_us * millihertz + US_PER_KILOSECOND / 2) / US_PER_KILOSECOND
    }

    /// What happened.
    pub const fn kind(self) -> EventKind {
        self.kind
    }

    /// What else is known about it.
    pub const fn label(self) -> Label {
        self.label
    }
}

/// Receives events. Any `FnMut(Event)` is one.
pub trait EventSink {
    /// Takes one event.
    fn event(&mut self, event: Event);
}

impl<F: FnMut(Event)> EventSink for F {
    fn event(&mut self, event: Event) {
        self(event);
    }
}

/// The sink for callers who want no events.
pub(crate) struct Ignore;

impl EventSink for Ignore {
    fn event(&mut self, _: Event) {}
}

/// Passes on all but the details of each beat.
pub(crate) struct WithoutDetails<'a>(pub(crate) &'a mut dyn EventSink);

impl EventSink for WithoutDetails<'_> {
    fn event(&mut self, event: Event) {
        if !event.kind.is_detail_of_a_beat() {
            self.0.event(event);
        }
    }
}

/// Reports an event, unless it is from the lead-in before the first sample.
pub(crate) fn report(sink: &mut dyn EventSink, time_us: i64, kind: EventKind, label: Label) {
    if let Ok(time_us) = u64::try_from(time_us) {
        sink.event(Event::new(time_us, kind, label));
    }
}
