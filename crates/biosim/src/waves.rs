//! The wave of the ECG that each sample belongs to.

use biosim_core::{Event, EventKind};

use crate::Record;

/// The waves from the weakest claim on a sample to the strongest: each one's label, start and end.
const WAVES: [(u8, EventKind, EventKind); 3] = [
    (3, EventKind::TOn, EventKind::TOff),
    (1, EventKind::POn, EventKind::POff),
    (2, EventKind::QrsOn, EventKind::QrsOff),
];

/// The stretches within a wave. One that the record starts or ends in lacks that boundary.
fn stretches_us(events: &[Event], on: EventKind, off: EventKind) -> Vec<[u64; 2]> {
    // Two P waves or two T waves may overlap.
    let (mut stretches, mut starts) = (Vec::new(), std::collections::VecDeque::new());
    for event in events {
        if event.kind() == on {
            starts.push_back(event.time_us());
        } else if event.kind() == off {
            stretches.push([starts.pop_front().unwrap_or(0), event.time_us()]);
        }
    }
    stretches.extend(starts.into_iter().map(|start_us| [start_us, u64::MAX]));
    stretches
}

impl Record {
    /// What [`wave_labels`](Self::wave_labels) stand for: a label is a place in this list.
    pub const WAVE_NAMES: &[&str] = &["none", "P", "QRS", "T"];

    /// For each frame, 1 within a P wave, 2 within a QRS complex, 3 within a T wave, and otherwise 0.
    /// Where waves overlap, a QRS comes first and then a P wave. Only the ECG of a record that was
    /// made has them, as they come from its [`events`](Self::events).
    pub fn wave_labels(&self) -> Option<Vec<u8>> {
        let description = self.description();
        let has_ecg = description.columns().iter().any(|column| column.name() == "II");
        if !(self.about.has_events && has_ecg) {
            return None;
        }
        let mut labels = vec![0; description.frame_count() as usize];
        let (frame_count, (frames, seconds)) = (labels.len(), description.rate().as_fraction());
        let first_frame_from = |time_us: u64| {
            let frame = (u128::from(time_us) * u128::from(frames))
                .div_ceil(1_000_000 * u128::from(seconds));
            frame.min(frame_count as u128) as usize
        };
        for (label, on, off) in WAVES {
            for [start, end] in
                stretches_us(&self.events, on, off).iter().map(|ends| ends.map(first_frame_from))
            {
                labels[start..end].fill(label);
            }
        }
        Some(labels)
    }
}
