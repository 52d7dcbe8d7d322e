//! One patient, as a test gets it.

use std::fmt;
use std::ops::Range;

use biosim_core::{
    Artifacts, Condition, Error, Event, EventKind, Findings, Item, Leads, Model, SampleRate,
    Setting, SignalModel, Subject,
};

use crate::Beats;

/// All that decides a signal but its sample rate. It is always valid, and prints as the command that draws it.
#[derive(Clone, PartialEq)]
pub struct Case {
    pub(crate) condition: Condition,
    pub(crate) subject: Option<u32>,
    pub(crate) leads: Leads,
    pub(crate) findings: Findings,
    pub(crate) settings: Vec<(Setting, f32)>,
    pub(crate) seed: u64,
}

/// Enough for the times of events, which are the same at every rate.
pub(crate) const LOWEST_RATE_HZ: f32 = SampleRate::VALID_HZ.min();

impl Case {
    /// The textbook patient in this condition.
    pub fn new(condition: impl Into<Condition>) -> Self {
        let (leads, findings) = (Leads::One, Findings::NONE);
        Self {
            condition: condition.into(),
            subject: None,
            leads,
            findings,
            settings: Vec::new(),
            seed: 0,
        }
    }

    /// The same with one more setting.
    ///
    /// # Errors
    ///
    /// If a model would refuse it.
    pub fn with(mut self, setting: Setting, value: f32) -> Result<Self, Error> {
        self.settings.retain(|&(own, _)| own != setting);
        self.settings.push((setting, value));
        self.build(LOWEST_RATE_HZ).map(|_| self)
    }

    pub(crate) fn build(&self, rate_hz: f32) -> Result<Artifacts<Model>, Error> {
        let subject = self.subject.map(Subject::drawn);
        let mut model =
            Artifacts::new(Model::new(self.condition, subject.as_ref(), self.leads, rate_hz)?);
        model.configure(None, &self.settings)?;
        model.set_findings(self.findings)?;
        // This starts it again, so that it has had its settings from the first sample.
        model.reseed(self.seed);
        Ok(model)
    }

    /// Its model at its first sample, which a virtual chip takes too.
    ///
    /// # Panics
    ///
    /// If the sample rate is outside 20 Hz to 48 kHz.
    #[track_caller]
    pub fn model(&self, rate_hz: f32) -> Artifacts<Model> {
        self.build(rate_hz).unwrap_or_else(|error| panic!("{error}"))
    }

    /// Its first seconds, with the channels interleaved if it has several.
    ///
    /// # Panics
    ///
    /// As [`model`](Self::model).
    #[track_caller]
    pub fn frames(&self, rate_hz: f32, seconds: f64) -> Vec<f32> {
        let mut model = self.model(rate_hz);
        let mut frames =
            vec![0.0; (seconds * f64::from(rate_hz)).round() as usize * model.channel_count()];
        model.fill(&mut frames);
        frames
    }

    /// The first seconds of lead II, or else of its first channel.
    ///
    /// # Panics
    ///
    /// As [`model`](Self::model).
    #[track_caller]
    pub fn samples(&self, rate_hz: f32, seconds: f64) -> Vec<f32> {
        let model = self.model(rate_hz);
        let frames = self.frames(rate_hz, seconds).into_iter();
        frames.skip(model.channel_index("II").unwrap_or(0)).step_by(model.channel_count()).collect()
    }

    /// The ground truth of its first seconds, in order. [`Event::sample_index`] gives each one's sample.
    pub fn events(&self, seconds: f64) -> Vec<Event> {
        let (mut model, mut events) = (self.model(LOWEST_RATE_HZ), Vec::new());
        let mut second = vec![0.0; LOWEST_RATE_HZ as usize * model.channel_count()];
        for _ in 0..=seconds.ceil() as u64 {
            model.fill_with_events(&mut second, &mut |event| events.push(event));
        }
        events.retain(|event: &Event| (event.time_us() as f64) < seconds * 1e6);
        events.sort_by_key(|event| event.time_us());
        events
    }

    /// Its R peaks between two times in seconds, or its pulses if it has no ECG.
    pub fn beats(&self, seconds: Range<f64>) -> Beats {
        let has_ecg = self.condition.signal().tracings().iter().any(|tracing| tracing.name == "II");
        if has_ecg { self.times_of(EventKind::RPeak, seconds) } else { self.pulses(seconds) }
    }

    /// The peaks of its pulses between two times in seconds.
    pub fn pulses(&self, seconds: Range<f64>) -> Beats {
        self.times_of(EventKind::PulsePeak, seconds)
    }

    fn times_of(&self, kind: EventKind, seconds: Range<f64>) -> Beats {
        // A detection just inside the stretch may belong to a beat just after it.
        let events =
            self.events(seconds.end + 1.0).into_iter().filter(|event| event.kind() == kind);
        Beats::new(events.map(|event| event.time_us() as f64 / 1e6), seconds)
    }

    /// Its condition.
    pub const fn condition(&self) -> Condition {
        self.condition
    }

    /// The number of its subject, or `None` for the textbook patient.
    pub const fn subject(&self) -> Option<u32> {
        self.subject
    }

    /// Its findings.
    pub const fn findings(&self) -> Findings {
        self.findings
    }

    /// A setting's value, whether it was drawn or is the default. `None` if it does not apply.
    pub fn setting(&self, setting: Setting) -> Option<f32> {
        self.model(LOWEST_RATE_HZ).setting(setting)
    }
}

/// The command that makes the same signal, to which you can add `--rate`, `--duration` and `-o`.
impl fmt::Display for Case {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "biosim generate {} {}", self.condition.signal(), self.condition)?;
        if let Some(number) = self.subject {
            write!(f, " --subject {number}")?;
        }
        if self.leads != Leads::One {
            f.write_str(" --leads 12")?;
        }
        if !self.findings.is_empty() {
            write!(f, " --finding {}", self.findings.to_string().replace(' ', "+"))?;
        }
        for &(setting, value) in &self.settings {
            write!(f, " --{}", Item::Setting(setting, value))?;
        }
        if self.seed != self.subject.map_or(0, u64::from) {
            write!(f, " --seed {}", self.seed)?;
        }
        Ok(())
    }
}

/// The command that plots it, which is what `proptest` prints of a failure.
impl fmt::Debug for Case {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{self} -o patient.png")
    }
}
