//! Draws the stretches of signal in which a detector went wrong.

use std::path::Path;

use biosim_records::ReadOptions;

use super::{RecordScore, Score};
use crate::plot::{Mark, Strip, encode_strips};
use crate::write::{picture_format, staged_files};
use crate::{Excerpt, Input, Picture, Record, Result};

const STRIP_S: f64 = 10.0;
/// A strip shows this much before its first miss.
const LEAD_IN_S: f64 = 3.0;
const MOST_STRIPS: usize = 12;

impl Score {
    /// Each strip's record, as its place among them, and its start.
    fn strips_to_draw(&self) -> Vec<(usize, f64)> {
        let mut starts = Vec::new();
        for (place, record) in self.records.iter().enumerate() {
            let mut shown_until_s = f64::NEG_INFINITY;
            for pair in record.pairs.iter().filter(|pair| pair.fault(self.has_classes).is_some()) {
                let time_s = pair.time_us as f64 / 1e6;
                if time_s >= shown_until_s && time_s <= record.to_s {
                    let start_s = (time_s - LEAD_IN_S).min(record.to_s - STRIP_S).max(0.0).round();
                    starts.push((place, start_s));
                    shown_until_s = start_s + STRIP_S;
                }
            }
        }
        starts
    }

    fn draw(
        &self,
        picture: Picture,
        excerpt_of: impl Fn(usize, &RecordScore, f64) -> Result<(Record, f64)>,
    ) -> Result<Vec<u8>> {
        let all = self.strips_to_draw();
        let count = all.len().min(MOST_STRIPS);
        let title = match all.len() {
            0 => "No beat was missed, and none was false".to_owned(),
            total => format!(
                "{count} of the {total} stretches with a miss. The reference is above the trace, and the detector below."
            ),
        };
        let strip = |number: usize| {
            // From all over, since the first few may be of one kind.
            let (place, start_s) = all[number * all.len() / count];
            let scored = &self.records[place];
            let (record, record_start_s) = excerpt_of(place, scored, start_s)?;
            let marks = scored.pairs.iter().map(|pair| Mark {
                time_s: pair.time_us as f64 / 1e6,
                letters: [pair.reference, pair.detected]
                    .map(|class| if class.is_beat() { class.letter() } else { "" }),
                fault: pair.fault(self.has_classes),
            });
            Ok(Strip::new(
                &scored.record,
                &record,
                record_start_s,
                start_s..start_s + STRIP_S,
                marks,
            ))
        };
        encode_strips(&title, &(0..count).map(strip).collect::<Result<Vec<_>>>()?, picture)
    }

    /// Draws up to twelve strips of ten seconds around the misses, and returns the bytes of the
    /// picture's file. The signals are read from beside each reference.
    ///
    /// # Errors
    ///
    /// If a reference has no WFDB header beside it and is not EDF+, or its signals cannot be read.
    pub fn plot(&self, picture: Picture) -> Result<Vec<u8>> {
        self.draw(picture, |_, scored, start_s| {
            let Some(path) = &scored.signals else {
                refuse!("a picture needs the samples as well as the beats, and the reference {} has only beats; give a WFDB or EDF+ record", scored.record)
            };
            let input = Input::open(path, &ReadOptions::default())?;
            let end_s = input.stream(&Excerpt::new().with_main_channel())?.description().duration_s();
            let excerpt = Excerpt::new().with_main_channel().with_start_s(start_s).with_end_s(end_s.min(start_s + STRIP_S));
            Ok((input.stream(&excerpt)?.to_record()?, start_s))
        })
    }

    /// As [`plot`](Self::plot), with signals from `record_at`, which is given a place in [`records`](Self::records).
    ///
    /// # Errors
    ///
    /// Those of `record_at`.
    pub fn plot_with(
        &self,
        picture: Picture,
        record_at: impl Fn(usize) -> Result<Record>,
    ) -> Result<Vec<u8>> {
        self.draw(picture, |place, _, _| Ok((record_at(place)?, 0.0)))
    }

    /// Writes [that picture](Self::plot) to a `.svg` or `.png` file.
    ///
    /// # Errors
    ///
    /// As [`plot`](Self::plot), or if the name ends otherwise or writing fails.
    pub fn save_plot(&self, path: impl AsRef<Path>) -> Result<()> {
        let (path, mut files) = (path.as_ref(), staged_files(&[]));
        let bytes = self.plot(picture_format(path)?)?;
        files.create(path)?.write(&bytes)?;
        Ok(files.commit()?)
    }
}
