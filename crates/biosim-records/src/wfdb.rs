use std::path::Path;

use biosim_core::Event;

use crate::annotation::Annotation;
use crate::description::Countdown;
use crate::scale::{Quantiser, Scale, little_endian};
use crate::{Description, Error, Output, RecordSink, StagedFiles, Survey};

// Annotation words that carry something other than an annotation.
const SKIP: u16 = 59;
const SUBTYPE: u16 = 61;
const AUX: u16 = 63;
/// The longest interval that fits in an annotation's own word.
const LONGEST_INTERVAL: u64 = 1023;

/// Writes a WFDB record: a header (`.hea`), format 16 samples (`.dat`) and annotations (`.atr`).
#[derive(Debug)]
pub struct WfdbWriter {
    name: String,
    description: Description,
    countdown: Countdown,
    scales: Vec<Scale>,
    quantiser: Quantiser,
    first_frame: Vec<i16>,
    /// Sums at each place of a run of frames, which is kept long so that the loop vectorises.
    checksums: Vec<i16>,
    annotations: AnnotationEncoder,
    bytes: Vec<u8>,
    samples_file: Output,
    annotations_file: Output,
    header_file: Output,
}

impl WfdbWriter {
    /// Checks that a header's path gives a name that WFDB readers accept.
    ///
    /// # Errors
    ///
    /// If the name has anything but ASCII letters, digits, `_` and `-`.
    pub fn record_name(header: &Path) -> Result<&str, Error> {
        let is_valid =
            |name: &&str| name.chars().all(|c| c.is_ascii_alphanumeric() || "_-".contains(c));
        header.file_stem().and_then(|stem| stem.to_str()).filter(is_valid).ok_or_else(|| {
            Error::Unsupported(format!(
                "{}: a WFDB record's name takes only letters, digits, _ and -",
                header.display()
            ))
        })
    }

    /// Starts the three files of the record whose header is at `header`.
    ///
    /// # Errors
    ///
    /// If the name is not valid or a file cannot be started.
    pub fn create(header: &Path, survey: &Survey, files: &mut StagedFiles) -> Result<Self, Error> {
        let scales = survey.scales()?;
        Ok(Self {
            name: Self::record_name(header)?.to_owned(),
            description: survey.description.clone(),
            countdown: Countdown::new(&survey.description),
            quantiser: Quantiser::new(&scales),
            first_frame: Vec::new(),
            checksums: vec![0; 64 * scales.len()],
            scales,
            annotations: AnnotationEncoder::default(),
            bytes: Vec::new(),
            samples_file: files.create(&header.with_extension("dat"))?,
            annotations_file: files.create(&header.with_extension("atr"))?,
            header_file: files.create(&header.with_extension("hea"))?,
        })
    }

    fn header(&self) -> String {
        let Self { name, description, .. } = self;
        let width = description.channels.len();
        let mut lines =
            vec![format!("{name} {width} {} {}", description.rate_hz(), description.frame_count)];
        for (index, (channel, scale)) in description.channels.iter().zip(&self.scales).enumerate() {
            let baseline = (-scale.centre * scale.gain()).round() as i64;
            let unit = if channel.unit().is_empty() { "NU" } else { channel.unit() };
            let first = self.first_frame.get(index).copied().unwrap_or(0);
            let checksum = self
                .checksums
                .iter()
                .skip(index)
                .step_by(width)
                .fold(0, |sum: i16, part| sum.wrapping_add(*part));
            lines.push(format!(
                "{name}.dat 16 {}({baseline})/{unit} 16 0 {first} {checksum} 0 {}",
                scale.gain(),
                channel.name()
            ));
        }
        let notes = [&description.program, &description.arguments];
        lines.extend(
            notes.into_iter().filter(|note| !note.is_empty()).map(|note| format!("# {note}")),
        );
        lines.join("\n") + "\n"
    }

    fn flush_annotations(&mut self) -> Result<(), Error> {
        self.annotations_file.write(&self.annotations.bytes)?;
        self.annotations.bytes.clear();
        Ok(())
    }
}

impl RecordSink for WfdbWriter {
    fn write(&mut self, frames: &[f32], events: &[Event]) -> Result<(), Error> {
        self.countdown.take(frames)?;
        let values = self.quantiser.quantise(frames)?;
        if self.first_frame.is_empty() {
            self.first_frame.extend(values.iter().take(self.scales.len()));
        }
        for run in values.chunks(self.checksums.len()) {
            self.checksums
                .iter_mut()
                .zip(run)
                .for_each(|(sum, value)| *sum = sum.wrapping_add(*value));
        }
        self.samples_file.write(little_endian(values, &mut self.bytes))?;

        for annotation in Annotation::all_of(events, &self.description) {
            self.annotations.add(self.description.frame_at(annotation.time_us), annotation)?;
        }
        if self.annotations.bytes.len() > 1 << 14 { self.flush_annotations() } else { Ok(()) }
    }

    fn finish(&mut self) -> Result<(), Error> {
        self.countdown.finish()?;
        self.annotations.word(0, 0);
        self.flush_annotations()?;
        self.header_file.write(self.header().as_bytes())
    }
}

#[derive(Debug, Default)]
struct AnnotationEncoder {
    bytes: Vec<u8>,
    last_frame: u64,
    artifacts_under_way: i8,
}

impl AnnotationEncoder {
    fn word(&mut self, code: u16, low_bits: u16) {
        self.bytes.extend((code << 10 | low_bits).to_le_bytes());
    }

    fn add(&mut self, frame: u64, annotation: Annotation) -> Result<(), Error> {
        let mut interval = frame
            .checked_sub(self.last_frame)
            .ok_or(Error::Inconsistent("events are out of order"))?;
        self.last_frame = frame;
        while interval > LONGEST_INTERVAL {
            let skip = interval.min(i32::MAX as u64);
            self.word(SKIP, 0);
            self.bytes
                .extend([(skip >> 16) as u16, skip as u16].into_iter().flat_map(u16::to_le_bytes));
            interval -= skip;
        }
        self.word(annotation.code(), interval as u16);

        self.artifacts_under_way =
            self.artifacts_under_way.saturating_add(annotation.artifacts_added);
        if annotation.artifacts_added != 0 && self.artifacts_under_way > 0 {
            // The subtype of a change of quality has a bit for each noisy signal; 0 is clean.
            self.word(SUBTYPE, 1);
        }
        if let Some(note) = annotation.note {
            self.word(AUX, note.len() as u16);
            self.bytes.extend(note.bytes().chain((note.len() % 2 == 1).then_some(0)));
        }
        Ok(())
    }
}
