use std::collections::VecDeque;

use biosim_core::Event;

use crate::annotation::Annotation;
use crate::description::Countdown;
use crate::scale::{FULL_SCALE, Quantiser, Scale, little_endian, tidy};
use crate::{Description, Error, Output, RecordSink, Survey};

/// EDF+'s standard text for the true end of a record that is padded.
const END_TEXT: &str = "Recording ends";
/// The largest data record that the format advises, and the largest that common readers take.
const ADVISED_RECORD_BYTES: u64 = 61_440;
const LARGEST_RECORD_BYTES: u64 = 10_000_000;
const MOST_RECORDS: u64 = 99_999_999;
const TEXT_FIELD: usize = 80;

/// The most bytes that an annotation with this text takes.
pub(crate) const fn most_entry_bytes(text: &str) -> usize {
    "+9999999999.999999".len() + text.len() + 3
}

fn entry(time_us: u64, text: &str) -> String {
    let onset = format!("{}.{:06}", time_us / 1_000_000, time_us % 1_000_000);
    format!("+{}\x14{text}\x14\0", onset.trim_end_matches('0').trim_end_matches('.'))
}

/// How the samples are cut into data records.
#[derive(Clone, Copy, Debug)]
struct Layout {
    record_ms: u64,
    frames_per_record: usize,
    record_count: u64,
}

impl Layout {
    /// Records of a second; shorter if those are too large, longer if the rate is fractional.
    fn new(description: &Description) -> Result<Self, Error> {
        let millihertz = u64::from(description.rate.millihertz());
        let bytes = |ms: &u64| millihertz * ms / 1_000_000 * 2 * description.channels.len() as u64;
        let is_whole = |ms: &u64| (millihertz * ms).is_multiple_of(1_000_000);
        let short = [1000, 500, 250, 200, 100, 50, 40]
            .into_iter()
            .filter(is_whole)
            .find(|ms| bytes(ms) <= ADVISED_RECORD_BYTES);
        let long = || {
            (1..=1000)
                .map(|seconds| 1000 * seconds)
                .find(is_whole)
                .filter(|ms| bytes(ms) <= LARGEST_RECORD_BYTES)
        };
        let record_ms = short.or_else(long).ok_or_else(|| {
            Error::Unsupported(format!(
                "EDF cannot hold a rate of {} Hz; choose one with fewer decimals",
                description.rate_hz()
            ))
        })?;
        let frames_per_record = millihertz * record_ms / 1_000_000;
        let record_count = description.frame_count.div_ceil(frames_per_record).max(1);
        if record_count > MOST_RECORDS {
            let most_s = MOST_RECORDS * record_ms / 1000;
            return Err(Error::Unsupported(format!("EDF holds at most {most_s} s at this rate")));
        }
        Ok(Self { record_ms, frames_per_record: frames_per_record as usize, record_count })
    }
}

/// Writes a continuous EDF+ file with annotations. The last data record is padded with the last
/// sample, and the true end is then annotated `Recording ends`.
#[derive(Debug)]
pub struct EdfWriter {
    output: Output,
    description: Description,
    countdown: Countdown,
    layout: Layout,
    quantiser: Quantiser,
    annotation_bytes: usize,
    /// Frames and annotations that wait for their data record.
    values: Vec<i16>,
    entries: VecDeque<(u64, String)>,
    records_written: u64,
}

impl EdfWriter {
    /// Checks that EDF can hold a record of this rate and length.
    ///
    /// # Errors
    ///
    /// If it cannot.
    pub fn check(description: &Description) -> Result<(), Error> {
        Layout::new(description).map(drop)
    }

    /// Writes the header.
    ///
    /// # Errors
    ///
    /// As [`EdfWriter::check`], or if writing fails.
    pub fn new(mut output: Output, survey: &Survey) -> Result<Self, Error> {
        let (description, scales) = (survey.description.clone(), survey.scales()?);
        let layout = Layout::new(&description)?;
        let mut entries = VecDeque::new();
        let mut annotation_bytes = most_entry_bytes("") + most_entry_bytes(END_TEXT);
        annotation_bytes +=
            survey.most_annotation_bytes_per_s * layout.record_ms.div_ceil(1000) as usize;
        let argument_fields = in_two_fields(&description.arguments).unwrap_or_else(|| {
            entries.push_back((0, entry(0, &description.arguments)));
            annotation_bytes += most_entry_bytes(&description.arguments);
            ["see the first annotation", ""]
        });
        let annotation_bytes = annotation_bytes.next_multiple_of(2);
        output.write(
            header(&description, &scales, layout, annotation_bytes, argument_fields).as_bytes(),
        )?;
        Ok(Self {
            output,
            countdown: Countdown::new(&description),
            description,
            layout,
            quantiser: Quantiser::new(&scales),
            annotation_bytes,
            values: Vec::new(),
            entries,
            records_written: 0,
        })
    }

    /// Writes the first `count` data records of those that wait.
    fn write_records(&mut self, count: usize) -> Result<(), Error> {
        let width = self.description.channels.len();
        let record_length = width * self.layout.frames_per_record;
        let (mut bytes, mut by_channel, mut scratch) = (Vec::new(), Vec::new(), Vec::new());
        for record in self.values.chunks_exact(record_length).take(count) {
            by_channel.clear();
            for channel in 0..width {
                by_channel.extend(record.chunks_exact(width).map(|frame| frame[channel]));
            }
            bytes.extend_from_slice(little_endian(&by_channel, &mut scratch));

            let start_us = self.records_written * self.layout.record_ms * 1000;
            self.records_written += 1;
            let is_last = self.records_written == self.layout.record_count;
            let due = self.entries.partition_point(|(time_us, _)| {
                is_last || *time_us < start_us + self.layout.record_ms * 1000
            });
            let end = bytes.len() + self.annotation_bytes;
            bytes.extend(entry(start_us, "").bytes());
            bytes.extend(self.entries.drain(..due).flat_map(|(_, entry)| entry.into_bytes()));
            if bytes.len() > end {
                return Err(Error::Inconsistent("it has more events"));
            }
            bytes.resize(end, 0);
        }
        self.values.drain(..count * record_length);
        self.output.write(&bytes)
    }
}

impl RecordSink for EdfWriter {
    fn write(&mut self, frames: &[f32], events: &[Event]) -> Result<(), Error> {
        self.countdown.take(frames)?;
        self.values.extend(self.quantiser.quantise(frames)?);
        let annotations = Annotation::all_of(events, &self.description);
        self.entries.extend(
            annotations.map(|annotation| {
                (annotation.time_us, entry(annotation.time_us, annotation.text()))
            }),
        );
        // A data record waits for one frame more, which brings the events after its last sample.
        let frames_waiting = self.values.len() / self.description.channels.len();
        self.write_records(frames_waiting.saturating_sub(1) / self.layout.frames_per_record)
    }

    fn finish(&mut self) -> Result<(), Error> {
        self.countdown.finish()?;
        let width = self.description.channels.len();
        let missing = width * self.layout.frames_per_record - self.values.len();
        if missing > 0 {
            let last_frame =
                self.values.rchunks(width).next().map_or(vec![0; width], <[i16]>::to_vec);
            self.values.extend(last_frame.iter().cycle().take(missing));
            let end_us = self.description.time_us(self.description.frame_count);
            self.entries.push_back((end_us, entry(end_us, END_TEXT)));
        }
        self.write_records(1)
    }
}

/// Splits text at a space so that it fits two text fields, if it can.
fn in_two_fields(text: &str) -> Option<[&str; 2]> {
    if text.len() <= TEXT_FIELD {
        return Some([text, ""]);
    }
    let space = text[..=TEXT_FIELD].rfind(' ')?;
    Some([&text[..space], &text[space + 1..]]).filter(|[_, rest]| rest.len() <= TEXT_FIELD)
}

fn header(
    description: &Description,
    scales: &[Scale],
    layout: Layout,
    annotation_bytes: usize,
    arguments: [&str; 2],
) -> String {
    const SIGNAL_FIELDS: [usize; 10] = [16, TEXT_FIELD, 8, 8, 8, 8, 8, TEXT_FIELD, 8, 32];
    let field = |text: &str, width: usize| format!("{text:width$.width$}");

    let mut signals: Vec<[String; 10]> = Vec::new();
    for (channel, scale) in description.channels.iter().zip(scales) {
        let [transducer, filtering] = if signals.is_empty() { arguments } else { ["", ""] };
        let [low, high] =
            [-1.0, 1.0].map(|side| tidy(scale.centre + side * scale.span).to_string());
        let [digital_low, digital_high] = [-FULL_SCALE, FULL_SCALE].map(|limit| limit.to_string());
        let count = layout.frames_per_record.to_string();
        let fields = [
            channel.name(),
            transducer,
            channel.unit(),
            &low,
            &high,
            &digital_low,
            &digital_high,
            filtering,
            &count,
            "",
        ];
        signals.push(fields.map(str::to_owned));
    }
    let count = (annotation_bytes / 2).to_string();
    signals.push(
        ["EDF Annotations", "", "", "-1", "1", "-32768", "32767", "", &count, ""]
            .map(str::to_owned),
    );

    let equipment = if description.program.is_empty() {
        "X".into()
    } else {
        description.program.replace(' ', "_")
    };
    let mut header = [
        field("0", 8),
        field("X X X X", TEXT_FIELD),
        field(&format!("Startdate X X X {equipment}"), TEXT_FIELD),
        // The date and time that the format prescribes for a record that has none.
        field("01.01.8500.00.00", 16),
        field(&(256 * (signals.len() + 1)).to_string(), 8),
        field("EDF+C", 44),
        field(&layout.record_count.to_string(), 8),
        field(&(layout.record_ms as f64 / 1000.0).to_string(), 8),
        field(&signals.len().to_string(), 4),
    ]
    .concat();
    for (index, width) in SIGNAL_FIELDS.into_iter().enumerate() {
        header.extend(signals.iter().map(|signal| field(&signal[index], width)));
    }
    header
}
