use std::path::Path;

use super::printable;
use super::scale::{MISSING, Quantiser, little_endian};
use crate::annotation::{AUX, CHANNEL, NUMBER, SKIP, SUBTYPE};
use crate::description::Countdown;
use crate::{Annotation, Description, Error, Output, RecordSink, StagedFiles, Survey};

/// The longest text of an annotation.
const LONGEST_TEXT: usize = 255;
/// The longest interval that fits in an annotation's own word.
const LONGEST_INTERVAL: u64 = 1023;

/// Writes a WFDB record: a header (`.hea`), format 16 samples (`.dat`) and annotations (`.atr`).
#[derive(Debug)]
pub struct WfdbWriter {
    name: String,
    description: Description,
    countdown: Countdown,
    steps: Vec<(f64, f64)>,
    quantiser: Quantiser,
    first_frame: Vec<i16>,
    /// Sums at each place of a run of frames, which is kept long so that the loop vectorises.
    checksums: Vec<i16>,
    annotations: AnnotationEncoder,
    /// `None` for a copy of a WFDB record, whose annotations stay as they are.
    is_in_fibrillation: Option<bool>,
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
        let steps = steps(survey)?;
        Ok(Self {
            name: Self::record_name(header)?.to_owned(),
            description: survey.description.clone(),
            countdown: Countdown::new(&survey.description),
            quantiser: Quantiser::new(
                steps.iter().map(|&(gain, baseline)| (-baseline / gain, gain)),
                MISSING,
            ),
            first_frame: Vec::new(),
            checksums: vec![0; 64 * steps.len()],
            steps,
            is_in_fibrillation: survey
                .description
                .columns()
                .iter()
                .all(|column| column.steps.is_none())
                .then_some(false),
            annotations: AnnotationEncoder::default(),
            bytes: Vec::new(),
            samples_file: files.create(&header.with_extension("dat"))?,
            annotations_file: files.create(&header.with_extension("atr"))?,
            header_file: files.create(&header.with_extension("hea"))?,
        })
    }

    fn header(&self) -> String {
        let Self { name, description, .. } = self;
        let width = description.columns().len();
        let mut lines = vec![format!(
            "{name} {width} {} {}",
            description.rate().hz(),
            description.frame_count()
        )];
        for (index, (column, (gain, baseline))) in
            description.columns().iter().zip(&self.steps).enumerate()
        {
            let unit =
                if column.unit().is_empty() { "NU".into() } else { printable(column.unit()) };
            let unit = unit.replace(
                |letter: char| !(letter.is_ascii_alphanumeric() || "%/^-?".contains(letter)),
                "_",
            );
            let first = self.first_frame.get(index).copied().unwrap_or(0);
            let checksum = self
                .checksums
                .iter()
                .skip(index)
                .step_by(width)
                .fold(0, |sum: i16, part| sum.wrapping_add(*part));
            // The reader of the PhysioNet challenges takes a gain with a baseline for no gain at all.
            let baseline = if *baseline == 0.0 { String::new() } else { format!("({baseline})") };
            lines.push(format!(
                "{name}.dat 16 {gain}{baseline}/{unit} 16 0 {first} {checksum} 0 {}",
                printable(column.name())
            ));
        }
        let notes = description
            .comments
            .iter()
            .chain([&description.program, &description.arguments])
            .chain(&description.last_comments);
        // The scripts of the PhysioNet challenges look for this one with no space before it.
        let space = |note: &str| if note.starts_with("Dx:") { "" } else { " " };
        // A comment is UTF-8, so that the command in it names a file as it is spelled.
        let breaks_a_line =
            |letter: char| letter.is_control() || matches!(letter, '\u{2028}' | '\u{2029}');
        lines.extend(
            notes
                .filter(|note| !note.is_empty())
                .map(|note| format!("#{}{}", space(note), note.replace(breaks_a_line, "?"))),
        );
        lines.join("\n") + "\n"
    }

    /// Puts `[` and `]` around ventricular fibrillation, within which scoring programs count no beats.
    fn annotate(&mut self, annotation: &Annotation) -> Result<(), Error> {
        let frame = self.description.frame_at(annotation.time_us);
        let Some(was_in) = self.is_in_fibrillation else {
            return self.annotations.add(frame, annotation);
        };
        let is_in = match annotation.symbol() {
            "+" => annotation.text() == "(VF",
            "]" => false,
            _ => was_in,
        };
        self.is_in_fibrillation = Some(is_in);
        // A record that has been through EDF+ brings the same brackets with it.
        let is_a_bracket = was_in && matches!(annotation.symbol(), "[" | "]");
        let marks = [
            (was_in && !is_in).then(|| Annotation::new(0, "]")),
            (!is_a_bracket).then(|| annotation.clone()),
            (is_in && !was_in).then(|| Annotation::new(0, "[")),
        ];
        marks.iter().flatten().try_for_each(|mark| self.annotations.add(frame, mark))
    }

    fn flush_annotations(&mut self) -> Result<(), Error> {
        self.annotations_file.write(&self.annotations.bytes)?;
        self.annotations.bytes.clear();
        Ok(())
    }
}

impl RecordSink for WfdbWriter {
    fn write(&mut self, frames: &[f32], annotations: &[Annotation]) -> Result<(), Error> {
        self.countdown.take(frames)?;
        let values = self.quantiser.quantise(frames)?;
        if self.first_frame.is_empty() {
            self.first_frame.extend(values.iter().take(self.steps.len()));
        }
        for run in values.chunks(self.checksums.len()) {
            self.checksums
                .iter_mut()
                .zip(run)
                .for_each(|(sum, value)| *sum = sum.wrapping_add(*value));
        }
        self.samples_file.write(little_endian(values, &mut self.bytes))?;

        for annotation in annotations {
            self.annotate(annotation)?;
        }
        if self.annotations.bytes.len() > 1 << 14 { self.flush_annotations() } else { Ok(()) }
    }

    fn finish(&mut self) -> Result<(), Error> {
        self.countdown.finish()?;
        if self.is_in_fibrillation == Some(true) {
            self.annotate(&Annotation::new(u64::MAX, "]"))?;
        }
        self.annotations.word(0, 0);
        self.flush_annotations()?;
        self.header_file.write(self.header().as_bytes())
    }
}

#[derive(Debug, Default)]
struct AnnotationEncoder {
    bytes: Vec<u8>,
    last_frame: u64,
    channel_and_number: [u8; 2],
    artifacts_under_way: i8,
}

impl AnnotationEncoder {
    fn word(&mut self, code: u16, low_bits: u16) {
        self.bytes.extend((code << 10 | low_bits).to_le_bytes());
    }

    fn add(&mut self, frame: u64, annotation: &Annotation) -> Result<(), Error> {
        let mut interval = frame
            .checked_sub(self.last_frame)
            .ok_or(Error::Inconsistent("annotations are out of order"))?;
        self.last_frame = frame;
        while interval > LONGEST_INTERVAL {
            let skip = interval.min(i32::MAX as u64);
            self.word(SKIP, 0);
            self.bytes
                .extend([(skip >> 16) as u16, skip as u16].into_iter().flat_map(u16::to_le_bytes));
            interval -= skip;
        }
        self.word(annotation.code.into(), interval as u16);

        let [mut subtype, channel, number] = annotation.details;
        self.artifacts_under_way =
            self.artifacts_under_way.saturating_add(annotation.artifacts_added());
        if annotation.artifacts_added() != 0 {
            // The subtype of a change of quality has a bit for each noisy signal; 0 is clean.
            subtype = (self.artifacts_under_way > 0).into();
        }
        let [last_channel, last_number] =
            std::mem::replace(&mut self.channel_and_number, [channel, number]);
        for (code, value, implied) in
            [(SUBTYPE, subtype, 0), (CHANNEL, channel, last_channel), (NUMBER, number, last_number)]
        {
            if value != implied {
                self.word(code, value.into());
            }
        }
        let text = annotation.text().to_owned() + &annotation.duration_text();
        let text = &text[..text.floor_char_boundary(LONGEST_TEXT)];
        if !text.is_empty() {
            self.word(AUX, text.len() as u16);
            self.bytes.extend(text.bytes().chain((text.len() % 2 == 1).then_some(0)));
        }
        Ok(())
    }
}

/// Each channel's gain and baseline. One that came from WFDB keeps its own, if 16 bits hold it.
fn steps(survey: &Survey) -> Result<Vec<(f64, f64)>, Error> {
    let columns = survey.description.columns().iter().zip(survey.scales()?).enumerate();
    let steps = columns.map(|(index, (column, scale))| {
        let extremes = survey.extremes(|other| other == index).unwrap_or_default();
        let fits = |&(gain, baseline): &(f64, f64)| {
            baseline.abs() < 1e5
                && extremes.iter().all(|value| (value * gain + baseline).abs() < 32_767.4)
        };
        column
            .steps
            .filter(fits)
            .unwrap_or((scale.gain(), (-scale.centre * scale.gain()).round() + 0.0))
    });
    Ok(steps.collect())
}
