//! What a plot keeps of a record: enough for its pixels, however long the record is.

use std::ops::Range;

use biosim_core::{Channel, Event, EventKind, Label};
use biosim_records::Description;

/// More events than this would only blot the picture.
const MOST_EVENTS: usize = 2000;

/// A time in seconds and a value.
pub type Sample = (f64, f32);

pub struct Trace {
    pub channel: Channel,
    samples: Vec<Sample>,
    /// The lowest and the highest sample of the bin that is filling.
    bin: Option<[Sample; 2]>,
}

impl Trace {
    fn close_bin(&mut self) {
        match self.bin.take() {
            Some([low, high]) if low.0 == high.0 => self.samples.push(low),
            Some([low, high]) => {
                self.samples.extend(if low.0 < high.0 { [low, high] } else { [high, low] })
            }
            None => {}
        }
    }

    pub fn during(&self, seconds: &Range<f64>) -> &[Sample] {
        let start = self.samples.partition_point(|sample| sample.0 < seconds.start);
        &self.samples[start..self.samples.partition_point(|sample| sample.0 <= seconds.end)]
    }

    /// The lowest and the highest value, or the rest level twice if there are none.
    pub fn extremes(&self, seconds: &Range<f64>) -> [f32; 2] {
        let values = self.during(seconds).iter().map(|&(_, value)| [value; 2]);
        values
            .reduce(|[low, high], [value, _]| [low.min(value), high.max(value)])
            .unwrap_or([self.channel.rest_level(); 2])
    }
}

pub struct Recording {
    pub traces: Vec<Trace>,
    pub duration_s: f64,
    /// Beats, rhythms and the edges of artifacts; none if there were too many.
    events: Vec<Event>,
    has_too_many_events: bool,
    period_s: f64,
    frames_per_bin: u64,
    frame: u64,
}

impl Recording {
    pub fn new(description: &Description, bin_count: u64) -> Self {
        let period_s = 1000.0 / f64::from(description.rate().millihertz());
        Self {
            traces: description
                .channels()
                .iter()
                .map(|&channel| Trace { channel, samples: Vec::new(), bin: None })
                .collect(),
            duration_s: description.frame_count() as f64 * period_s,
            events: Vec::new(),
            has_too_many_events: false,
            period_s,
            frames_per_bin: description.frame_count().div_ceil(bin_count).max(1),
            frame: 0,
        }
    }

    pub fn add(&mut self, frames: &[f32], events: &[Event]) {
        for frame in frames.chunks_exact(self.traces.len()) {
            let time_s = self.frame as f64 * self.period_s;
            self.frame += 1;
            let ends_bin = self.frame.is_multiple_of(self.frames_per_bin);
            for (trace, &value) in self.traces.iter_mut().zip(frame) {
                let [low, high] = trace.bin.get_or_insert([(time_s, value); 2]);
                if value < low.1 {
                    *low = (time_s, value);
                } else if value > high.1 {
                    *high = (time_s, value);
                }
                if ends_bin {
                    trace.close_bin();
                }
            }
        }
        if !self.has_too_many_events {
            let is_drawn = |kind| {
                matches!(
                    kind,
                    EventKind::RPeak
                        | EventKind::Rhythm
                        | EventKind::ArtifactOn
                        | EventKind::ArtifactOff
                )
            };
            self.events.extend(events.iter().filter(|event| is_drawn(event.kind())));
            self.has_too_many_events = self.events.len() > MOST_EVENTS;
        }
    }

    pub fn finish(&mut self) {
        self.traces.iter_mut().for_each(Trace::close_bin);
        if self.has_too_many_events {
            self.events.clear();
        }
    }

    /// The time and label of each event of one kind.
    pub fn events(&self, kind: EventKind) -> impl Iterator<Item = (f64, Label)> {
        let events = self.events.iter().filter(move |event| event.kind() == kind);
        events.map(|event| (event.time_us() as f64 / 1e6, event.label()))
    }

    /// When each episode of an artifact begins and ends.
    pub fn episodes(&self) -> impl Iterator<Item = Range<f64>> {
        self.events(EventKind::ArtifactOn).map(|(start, label)| {
            let end = self
                .events(EventKind::ArtifactOff)
                .find(|&(end, other)| other == label && end >= start);
            start..end.map_or(self.duration_s, |(end, _)| end)
        })
    }
}
