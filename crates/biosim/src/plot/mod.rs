//! Pictures of a record, with no font or library from the system.

mod holter;
mod panel;
mod png;
mod recording;
mod scene;
mod strips;
mod svg;

use biosim_records::measure::Spectrum;
use biosim_records::{Annotation, Column, Description, Error, Output, RecordSink};
use holter::Tally;
use panel::{Axis, LEFT_MM, MM_PER_S, NAME, Panel, SMALL};
use recording::{Recording, Trace};
use scene::{Anchor, Lettering, Scene};
pub use strips::{Mark, Strip, encode_strips};

use crate::kind::{Kind, standard_lead};
use crate::options;

const ROW_S: f64 = 10.0;
const ROW_MM: f32 = (ROW_S * MM_PER_S) as f32;
/// A longer ECG is drawn as a chart of the whole, not on paper.
const LONGEST_ON_PAPER_S: f64 = 120.0;
/// From this length on, a record with beats has a Holter report above its charts.
const SHORTEST_HOLTER_S: f64 = 3600.0;
const TALLEST_ON_PAPER_MV: f32 = 12.0;
const MOST_CHANNELS_ON_PAPER: usize = 16;
const MOST_CHANNELS: usize = 64;
/// Each bin keeps its lowest and its highest sample.
const BINS_PER_ROW: u64 = 2500;
/// The usual sheet: three rows of four leads.
const SHEET: [[&str; 4]; 3] =
    [["I", "aVR", "V1", "V4"], ["II", "aVL", "V2", "V5"], ["III", "aVF", "V3", "V6"]];

/// A format for a plot.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Picture {
    /// Lines and text, at true size in millimetres.
    Svg,
    /// Five pixels to the millimetre.
    Png,
}

pub struct Plotter {
    title: String,
    recording: Recording,
    /// The number of rows of ECG paper, or `None` for charts.
    paper_rows: Option<u32>,
    /// With its highest frequency.
    spectrum: Option<(Trace, f64)>,
    holter: Option<Tally>,
}

fn encode(scene: &Scene, picture: Picture) -> Result<Vec<u8>, Error> {
    match picture {
        Picture::Svg => Ok(svg::encode(scene)),
        Picture::Png => png::encode(scene)
            .ok_or_else(|| Error::Unsupported("the picture is too large for PNG".into())),
    }
}

/// Whether a channel belongs on ECG paper.
fn is_lead(column: &Column) -> bool {
    column.unit() == "mV" && Kind::of_channel(column.name()) == Some(Kind::Ecg)
}

impl Plotter {
    pub fn new(description: &Description, title: &str) -> crate::Result<Self> {
        let (columns, duration_s) = (description.columns(), description.duration_s());
        let count = columns.len();
        require_or_advise!(
            count <= MOST_CHANNELS,
            "a picture has room for {MOST_CHANNELS} signals, not {count}; choose with ",
            options::CHANNEL
        );
        let rows = (duration_s / ROW_S).ceil().max(1.0);
        let fits = duration_s <= LONGEST_ON_PAPER_S
            && columns.len() <= MOST_CHANNELS_ON_PAPER
            && description.rate().hz() < 1e6;
        let paper_rows = (fits && columns.iter().any(is_lead)).then_some(rows as u32);
        let recording =
            Recording::new(description, BINS_PER_ROW * u64::from(paper_rows.unwrap_or(1)));
        let holter = (duration_s >= SHORTEST_HOLTER_S).then(|| Tally::new(duration_s));
        Ok(Self { title: title.to_owned(), recording, paper_rows, spectrum: None, holter })
    }

    /// For labels with no samples, which are a Holter report at any length.
    pub fn of_labels(duration_s: f64, title: &str) -> Self {
        Self {
            title: title.to_owned(),
            recording: Recording::default(),
            paper_rows: None,
            spectrum: None,
            holter: Some(Tally::new(duration_s)),
        }
    }

    /// Adds a chart of a spectrum, up to some way past where its power is.
    pub fn add_spectrum(&mut self, spectrum: &Spectrum) {
        let highest_hz = spectrum.decibels().last().map_or(0.0, |(hz, _)| hz);
        // Far enough to show whether there is hum.
        let end_hz = (1.5 * spectrum.band_within_db(50.0).end()).max(70.0).min(highest_hz);
        let shown = || spectrum.decibels().take_while(|&(hz, _)| hz <= end_hz);
        let (mut trace, per_bin) = (
            Trace::new(Column::new("power", "dB")),
            shown().count().div_ceil(BINS_PER_ROW as usize),
        );
        (1..).zip(shown()).for_each(|(count, (hz, decibels))| {
            trace.add((hz, decibels.clamp(-80.0, 0.0) as f32), count % per_bin == 0)
        });
        self.spectrum = Some((trace, end_hz));
    }

    /// Call `finish` first.
    pub fn encode(&self, picture: Picture) -> Result<Vec<u8>, Error> {
        encode(&self.scene(), picture)
    }

    fn trace(&self, name: &str) -> Option<&Trace> {
        self.recording.traces.iter().find(|trace| {
            is_lead(&trace.column) && standard_lead(trace.column.name()) == Some(name)
        })
    }

    fn has_twelve_leads(&self) -> bool {
        SHEET.as_flattened().iter().all(|name| self.trace(name).is_some())
    }

    fn scene(&self) -> Scene {
        let duration_s = self.recording.duration_s;
        let row_s = duration_s.ceil().clamp(4.0, ROW_S);
        let width_mm = if self.paper_rows.is_some() { (row_s * MM_PER_S) as f32 } else { ROW_MM };
        let mut scene = Scene { width: LEFT_MM + width_mm + 7.0, height: 0.0, items: Vec::new() };
        self.draw_title(&mut scene, width_mm);
        let has_samples = !self.recording.traces.is_empty();
        if let Some(holter) = self.holter.as_ref().filter(|own| own.has_beats() || !has_samples) {
            holter.draw(&mut scene);
        }
        if let Some(rows) = self.paper_rows {
            self.draw_sheet(&mut scene, &Axis { unit: "s", span: 0.0..row_s, width_mm });
            for start_s in (0..rows).map(|row| f64::from(row) * ROW_S) {
                self.draw_row(
                    &mut scene,
                    &Axis { unit: "s", span: start_s..start_s + row_s, width_mm },
                );
            }
        } else if has_samples {
            let end_s = if duration_s > 0.0 { duration_s } else { 1.0 };
            self.draw_row(&mut scene, &Axis { unit: "s", span: 0.0..end_s, width_mm });
        }
        if let Some((trace, end_hz)) = &self.spectrum {
            let axis = Axis { span: 0.0..*end_hz, unit: "Hz", width_mm };
            Panel::chart(&mut scene, &axis, None, [-80.0, 0.0], 55.0).draw(
                &mut scene,
                trace,
                &axis.span,
                "power, dB",
            );
            axis.draw(&mut scene);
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
    fn draw_sheet(&self, scene: &mut Scene, time: &Axis) {
        let column_s = self.recording.duration_s.min(ROW_S) / 4.0;
        let during = |column: usize| column as f64 * column_s..(column + 1) as f64 * column_s;
        for names in SHEET.into_iter().filter(|_| self.has_twelve_leads()) {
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
                panel.draw(scene, lead, &during(column), lead.column.name());
                if column > 0 {
                    panel.divide(scene, during(column).start);
                }
            }
        }
    }

    /// Draws one stretch of time: the leads that the sheet has not shown on paper, if there is paper,
    /// and a chart of each other channel.
    fn draw_row(&self, scene: &mut Scene, time: &Axis) {
        let Self { recording, paper_rows, .. } = self;
        let has_sheet = paper_rows.is_some() && self.has_twelve_leads();
        let on_sheet: Vec<&Trace> = (SHEET.as_flattened().iter())
            .filter(|&&lead| has_sheet && lead != "II")
            .filter_map(|lead| self.trace(lead))
            .collect();
        let is_off_sheet =
            |trace: &&Trace| !on_sheet.iter().any(|lead| std::ptr::eq(*lead, *trace));
        for (index, trace) in recording.traces.iter().filter(is_off_sheet).enumerate() {
            let (name, unit) = (trace.column.name(), trace.column.unit());
            let extremes = trace.extremes(&(0.0..recording.duration_s));
            let (panel, heading) = if paper_rows.is_some() && is_lead(&trace.column) {
                (Panel::paper(scene, time, recording, extremes), name.to_owned())
            } else {
                let is_main =
                    paper_rows.is_none() && recording.traces.len() < 4 && name != "envelope";
                let panel = Panel::chart(
                    scene,
                    time,
                    Some(recording),
                    not_too_close(extremes, &trace.column),
                    if is_main { 40.0 } else { 24.0 },
                );
                (panel, if unit.is_empty() { name.to_owned() } else { format!("{name}, {unit}") })
            };
            panel.draw(scene, trace, &time.span, &heading);
            if index == 0 && (paper_rows.is_some() || self.spectrum.is_some()) {
                panel.annotate(scene, recording, heading.chars().count());
            }
        }
        time.draw(scene);
    }
}

/// Extremes that take in a model's rest level and some of its usual range, so that a quiet signal looks it.
fn not_too_close([low, high]: [f32; 2], column: &Column) -> [f32; 2] {
    column.rest_level().zip(column.standard_range()).map_or([low, high], |(rest, usual)| {
        [low.min(rest + 0.04 * (usual.min() - rest)), high.max(rest + 0.04 * (usual.max() - rest))]
    })
}

impl RecordSink for Plotter {
    fn write(&mut self, frames: &[f32], annotations: &[Annotation]) -> Result<(), Error> {
        self.recording.add(frames, annotations);
        if let Some(holter) = &mut self.holter {
            annotations.iter().for_each(|annotation| holter.add(annotation));
        }
        Ok(())
    }

    fn finish(&mut self) -> Result<(), Error> {
        self.recording.finish();
        if let Some(holter) = &mut self.holter {
            holter.count_until(holter.duration_s);
        }
        let leads = self.recording.traces.iter().filter(|trace| is_lead(&trace.column));
        if leads
            .flat_map(|lead| lead.extremes(&(0.0..self.recording.duration_s)))
            .any(|mv| mv.abs() > TALLEST_ON_PAPER_MV)
        {
            self.paper_rows = None;
        }
        Ok(())
    }
}

/// Writes the picture once the record is complete.
pub struct PictureWriter {
    pub plotter: Plotter,
    pub picture: Picture,
    pub output: Output,
}

impl RecordSink for PictureWriter {
    fn write(&mut self, frames: &[f32], annotations: &[Annotation]) -> Result<(), Error> {
        self.plotter.write(frames, annotations)
    }

    fn finish(&mut self) -> Result<(), Error> {
        self.plotter.finish()?;
        self.output.write(&self.plotter.encode(self.picture)?)
    }
}
