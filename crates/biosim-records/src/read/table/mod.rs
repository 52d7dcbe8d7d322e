//! CSV, TSV and their kin, read by their structure and not by who made them.

mod cells;
mod dialect;
mod grid;
mod headings;
mod layout;
mod lines;
mod rows;
mod settings;
mod timing;

use std::path::{Path, PathBuf};

use cells::Cell;
use dialect::Dialect;
use grid::Grid;
pub(crate) use headings::is_only_a_name;
use layout::{Layout, Use};
use lines::Lines;
use rows::{Rows, Stamp};
use settings::Settings;
use timing::{Fault, Spacing};

use super::{BLOCK_SAMPLES, Frames, ReadOptions, Record, Source, Track, stated_rate};
use crate::error::quoted;
use crate::{Error, Rate};

/// A table's structure is judged from its first lines: this many, or as many as fill these bytes.
const JUDGED_LINES: usize = 2000;
const JUDGED_BYTES: usize = 2 << 20;

#[derive(Debug)]
struct Table {
    path: PathBuf,
    dialect: Dialect,
    layout: Layout,
    /// Each track's place among the layout's signals.
    places: Vec<usize>,
}

/// What one pass over all the rows finds.
#[derive(Debug, Default)]
struct Census {
    rows: u64,
    /// For each signal, how many samples are missing and the line of the first.
    missing: Vec<(u64, u64)>,
    spacing: Spacing,
    /// The last stamp, and how many seconds the clock's turning over has taken off it.
    last: Option<f64>,
    turns_s: f64,
}

fn first_lines(path: &Path) -> Result<Vec<(u64, String)>, Error> {
    let (mut lines, mut first, mut bytes) = (Lines::open(path)?, Vec::new(), 0);
    while first.len() < JUDGED_LINES
        && bytes < JUDGED_BYTES
        && let Some((line, text)) = lines.next()?
    {
        if !text.trim().is_empty() {
            bytes += text.len();
            first.push((line, text.into_owned()));
        }
    }
    Ok(first)
}

pub(super) fn open(path: &Path, options: &ReadOptions) -> Result<Record, Error> {
    let lines = first_lines(path)?;
    let dialect = Dialect::find(path, &lines, options.decimal_mark)?;
    let mut grid = Grid::find(path, &lines, dialect)?;
    let mut table =
        Table { path: path.to_owned(), dialect, layout: grid.lay_out(), places: Vec::new() };
    let Grid { settings, mut notes, .. } = grid;
    let axis =
        table.layout.uses.iter().copied().find(|usage| matches!(usage, Use::Time(_) | Use::Index));
    // A rate that is given is the way past times that cannot be used, but an index still shows a lost row.
    let census = table.take_census(
        axis.filter(|&axis| options.rate.is_none() || axis == Use::Index),
        &mut notes,
    )?;
    let rate = match options.rate {
        Some(rate) => {
            let has_own = matches!(axis, Some(Use::Time(_))) || settings.rate_hz.is_some();
            notes.extend(
                has_own.then(|| format!("its own timing is set aside for the given {rate}")),
            );
            rate
        }
        None => table.find_rate(axis, &census, &settings, &mut notes)?,
    };
    if let Some(length) = settings.length.filter(|&length| length != census.rows as f64) {
        notes.push(format!(
            "it gives a record length of {length}, but has {} rows; it may be truncated",
            census.rows
        ));
    }

    let mut tracks = Vec::new();
    for (place, (column, &(missing, line))) in
        table.layout.signals.iter().zip(&census.missing).enumerate()
    {
        let name = if column.name().is_empty() {
            format!("signal {}", place + 1)
        } else {
            quoted(column.name())
        };
        if missing == census.rows {
            notes.push(format!("{name} has no samples, and was left out"));
            continue;
        }
        notes.extend(
            (missing > 0).then(|| {
                format!("{missing} samples of {name} are missing, the first on line {line}")
            }),
        );
        tracks.push(Track { column: column.clone(), rate, sample_count: census.rows });
        table.places.push(place);
    }
    if tracks.is_empty() {
        return Err(Error::on_line(
            path,
            table.layout.first_line,
            "there is no column of samples, apart from any time or index",
        ));
    }
    Ok(Record { notes, start_s: census.spacing.first_s, ..Record::new(path, tracks, table) })
}

impl Census {
    fn add_stamp(
        &mut self,
        axis: Use,
        Stamp { cell, last_digit }: Stamp,
        line: u64,
    ) -> Result<(), Fault> {
        let value = cell.value().unwrap_or(0.0);
        match (axis, cell, self.last.replace(value)) {
            (Use::Index, _, Some(last)) if value != last + 1.0 => {
                return Err((
                    line,
                    format!("the index goes from {last} to {value}; a row is missing or repeated"),
                ));
            }
            (_, Cell::Clock { turn_s, .. }, Some(last)) if last - value > 0.9 * turn_s => {
                self.turns_s += turn_s
            }
            _ => {}
        }
        let Use::Time(unit_s) = axis else { return Ok(()) };
        self.spacing
            .add(value * unit_s + self.turns_s, (last_digit.0 * unit_s, last_digit.1), line)
            .map_err(with_remedy)
    }
}

fn with_remedy((line, cause): Fault) -> Fault {
    (line, cause + ". To ignore the times, give the sample rate (--rate)")
}

impl Table {
    fn fault(&self) -> impl Fn(Fault) -> Error {
        |(line, cause)| Error::on_line(&self.path, line, cause)
    }

    fn take_census(&self, axis: Option<Use>, notes: &mut Vec<String>) -> Result<Census, Error> {
        let mut rows = Rows::open(&self.path, self.dialect, &self.layout, axis.is_some())?;
        let mut census =
            Census { missing: vec![(0, 0); self.layout.signals.len()], ..Census::default() };
        while let Some(line) = rows.advance()? {
            census.rows += 1;
            for ((count, first_line), _) in
                census.missing.iter_mut().zip(&rows.samples).filter(|(_, sample)| sample.is_nan())
            {
                (*count, *first_line) = (*count + 1, if *count == 0 { line } else { *first_line });
            }
            if let Some((axis, stamp)) = axis.zip(rows.stamp) {
                census.add_stamp(axis, stamp, line).map_err(self.fault())?;
            }
        }
        notes.extend(
            rows.footer.map(|(line, ..)| format!("the text from line {line} on was left out")),
        );
        // With a time or an index, an empty line cannot hide a missing sample.
        let empty_line = rows.inner_empty_line.filter(|_| axis.is_none());
        notes.extend(
            empty_line.map(|line| format!("empty lines were skipped, the first at line {line}")),
        );
        Ok(census)
    }

    fn find_rate(
        &self,
        axis: Option<Use>,
        census: &Census,
        settings: &Settings,
        notes: &mut Vec<String>,
    ) -> Result<Rate, Error> {
        if !matches!(axis, Some(Use::Time(_))) {
            let cause = "it has no column of times and states no sample rate; give one (--rate)";
            return stated_rate(
                &self.path,
                settings.rate_hz.ok_or_else(|| Error::in_file(&self.path, cause))?,
            );
        }
        let (hz, note) = census.spacing.rate_hz().map_err(with_remedy).map_err(self.fault())?;
        notes.extend(note);
        notes.extend(
            self.layout.assumed_unit.map(|unit| format!("its times have no unit, and are taken as {unit}; if they are not, give the sample rate (--rate)")),
        );
        let contradiction = settings.rate_hz.filter(|stated| (stated / hz - 1.0).abs() > 0.01);
        notes.extend(contradiction.map(|stated| {
            format!("it states {stated} Hz, but its times give {hz} Hz, which is taken")
        }));
        stated_rate(&self.path, hz)
    }
}

impl Source for Table {
    fn frames(&self, tracks: &[usize]) -> Result<Frames<'_>, Error> {
        let places: Vec<usize> = tracks.iter().map(|&track| self.places[track]).collect();
        let mut rows = Rows::open(&self.path, self.dialect, &self.layout, false)?;
        Ok(Box::new(move |frames| {
            while frames.len() < BLOCK_SAMPLES && rows.advance()?.is_some() {
                frames.extend(places.iter().map(|&place| rows.samples[place]));
            }
            Ok(())
        }))
    }
}
