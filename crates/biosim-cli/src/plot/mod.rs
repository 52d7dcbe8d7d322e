//! Pictures of a record, with no font or library from the system.

mod panel;
mod png;
mod recording;
mod scene;
mod svg;

use biosim_core::Event;
use biosim_records::{Description, Error, Output, RecordSink};
use panel::{LEFT_MM, MM_PER_S, NAME, Panel, SMALL, TimeAxis};
use recording::{Recording, Trace};
use scene::{Anchor, Lettering, Scene};

const ROW_S: f64 = 10.0;
const ROW_MM: f32 = (ROW_S * MM_PER_S) as f32;
/// A longer ECG is drawn as a chart of the whole, not on paper.
const LONGEST_ON_PAPER_S: f64 = 120.0;
/// Each bin keeps its lowest and its highest sample.
const BINS_PER_ROW: u64 = 2500;
/// The usual sheet: three rows of four leads.
const SHEET: [[&str; 4]; 3] =
    [["I", "aVR", "V1", "V4"], ["II", "aVL", "V2", "V5"], ["III", "aVF", "V3", "V6"]];

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Picture {
    Svg,
    Png,
}

pub struct Plotter {
    output: Output,
    picture: Picture,
    title: String,
    recording: Recording,
    /// The number of rows of ECG paper, or `None` for charts.
    paper_rows: Option<u32>,
}

impl Plotter {
    pub fn new(output: Output, picture: Picture, description: &Description, title: &str) -> Self {
        let duration_s = description.time_us(description.frame_count()) as f64 / 1e6;
        let is_ecg = description.channels().iter().any(|channel| channel.name() == "II");
        let paper_rows = (is_ecg && duration_s <= LONGEST_ON_PAPER_S)
            .then(|| ((duration_s / ROW_S).ceil() as u32).max(1));
        let recording =
            Recording::new(description, BINS_PER_ROW * u64::from(paper_rows.unwrap_or(1)));
        Self { output, picture, title: title.to_owned(), recording, paper_rows }
    }

    fn trace(&self, name: &str) -> Option<&Trace> {
        self.recording.traces.iter().find(|trace| trace.channel.name() == name)
    }

    fn scene(&self) -> Scene {
        let duration_s = self.recording.duration_s;
        let row_s = duration_s.ceil().clamp(4.0, ROW_S);
        let width_mm = if self.paper_rows.is_some() { (row_s * MM_PER_S) as f32 } else { ROW_MM };
        let mut scene = Scene { width: LEFT_MM + width_mm + 7.0, height: 0.0, items: Vec::new() };
        self.draw_title(&mut scene, width_mm);
        if let Some(rows) = self.paper_rows {
            self.draw_sheet(&mut scene, &TimeAxis { seconds: 0.0..row_s, width_mm });
            for start_s in (0..rows).map(|row| f64::from(row) * ROW_S) {
                self.draw_row(
                    &mut scene,
                    &TimeAxis { seconds: start_s..start_s + row_s, width_mm },
                );
            }
        } else {
            let end_s = if duration_s > 0.0 { duration_s } else { 1.0 };
            self.draw_row(&mut scene, &TimeAxis { seconds: 0.0..end_s, width_mm });
        }
        scene
    }

    fn draw_title(&self, scene: &mut Scene, width_mm: f32) {
        if self.paper_rows.is_some() {
            scene.text(
                Lettering { anchor: Anchor::End, ..SMALL },
                [LEFT_MM + width_mm, 5.0],
                "25 mm/s, 10 mm/mV",
            );
        }
        let letters_per_line = ((width_mm - 20.0) / (0.58 * NAME.size)) as usize;
        let mut lines: Vec<String> = Vec::new();
        for word in self.title.split(' ') {
            match lines.last_mut() {
                Some(line) if line.len() + word.len() < letters_per_line => {
                    line.extend([" ", word])
                }
                _ => lines.push(word.to_owned()),
            }
        }
        for line in lines {
            scene.height += 5.0;
            scene.text(NAME, [5.0, scene.height], line);
        }
        scene.height += 2.0;
    }

    /// Draws the twelve leads, if the record has them.
    fn draw_sheet(&self, scene: &mut Scene, time: &TimeAxis) {
        let column_s = self.recording.duration_s.min(ROW_S) / 4.0;
        let during = |column: usize| column as f64 * column_s..(column + 1) as f64 * column_s;
        for names in SHEET {
            let Some(leads) = names.iter().map(|name| self.trace(name)).collect::<Option<Vec<_>>>()
            else {
                return;
            };
            let extremes =
                leads.iter().enumerate().map(|(column, lead)| lead.extremes(&during(column)));
            let extremes = extremes
                .fold([0.0; 2], |[low, high]: [f32; 2], [min, max]| [low.min(min), high.max(max)]);
            let panel = Panel::paper(scene, time, &self.recording, extremes);
            for (column, lead) in leads.into_iter().enumerate() {
                panel.draw(scene, lead, &during(column), lead.channel.name());
                if column > 0 {
                    panel.divide(scene, during(column).start);
                }
            }
        }
    }

    /// Draws one stretch of time: lead II on paper, if there is paper, and a chart of each other channel.
    fn draw_row(&self, scene: &mut Scene, time: &TimeAxis) {
        let Self { recording, paper_rows, .. } = self;
        for trace in &recording.traces {
            let (name, unit) = (trace.channel.name(), trace.channel.unit());
            let extremes = trace.extremes(&(0.0..recording.duration_s));
            if paper_rows.is_some() && name == "II" {
                let panel = Panel::paper(scene, time, recording, extremes);
                panel.draw(scene, trace, &time.seconds, name);
                panel.annotate(scene, recording);
            } else if paper_rows.is_none() || !SHEET.as_flattened().contains(&name) {
                let is_main =
                    paper_rows.is_none() && recording.traces.len() < 4 && name != "envelope";
                let panel = Panel::chart(
                    scene,
                    time,
                    recording,
                    not_too_close(extremes, trace),
                    if is_main { 40.0 } else { 24.0 },
                );
                let heading =
                    if unit.is_empty() { name.to_owned() } else { format!("{name}, {unit}") };
                panel.draw(scene, trace, &time.seconds, &heading);
            }
        }
        time.draw(scene);
    }
}

/// Extremes that take in the rest level and some of the usual range, so that a quiet signal looks it.
fn not_too_close([low, high]: [f32; 2], trace: &Trace) -> [f32; 2] {
    let (rest, usual) = (trace.channel.rest_level(), trace.channel.standard_range());
    [low.min(rest + 0.04 * (usual.min() - rest)), high.max(rest + 0.04 * (usual.max() - rest))]
}

impl RecordSink for Plotter {
    fn write(&mut self, frames: &[f32], events: &[Event]) -> Result<(), Error> {
        self.recording.add(frames, events);
        Ok(())
    }

    fn finish(&mut self) -> Result<(), Error> {
        self.recording.finish();
        let bytes = match self.picture {
            Picture::Svg => Some(svg::encode(&self.scene())),
            Picture::Png => png::encode(&self.scene()),
        };
        self.output.write(
            &bytes.ok_or_else(|| Error::Unsupported("the picture is too large for PNG".into()))?,
        )
    }
}
