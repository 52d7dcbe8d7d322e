//! CSV, TSV and their kin, read by their structure and not by who made them.
//!
//! The first rows show the [`Form`], the [`Dialect`], the [`Grid`] of numbers with its header, and the
//! [`Layout`] of the columns. A [`Census`] of all the rows then gives the lengths and rates.

mod cells;
mod census;
mod counter;
mod dialect;
mod figures;
mod grid;
mod header;
mod headings;
mod labelled;
pub(super) mod labels;
mod layout;
mod lines;
mod quantity;
mod rates;
mod roles;
mod rows;
mod settings;
mod text;
mod timing;
mod turned;

use std::path::{Path, PathBuf};

use census::{Census, Profile};
use dialect::Dialect;
use grid::Grid;
pub(crate) use headings::is_only_a_name;
use layout::{Layout, Planner, Signal, Suspicion};
use rates::Timing;
use rows::{Rows, Times};
use settings::Settings;
use text::{Form, Start};

use super::{BLOCK_SAMPLES, Frames, ReadOptions, Record, Source, Track};
use crate::error::quoted;
use crate::{DecimalMark, Error, Message, Rate};

#[derive(Debug)]
struct Table {
    path: PathBuf,
    form: Form,
    dialect: Dialect,
    layout: Layout,
    /// Each track's place among the layout's signals.
    places: Vec<usize>,
}

pub(super) fn open(path: &Path, options: &ReadOptions) -> Result<Record, Error> {
    let (mut settings, mut notes) = (Settings::default(), Vec::new());
    let mut table = Table::lay_out(path, options, &mut settings, &mut notes)?;
    let times = match options.rate {
        _ if table.layout.has_own_clocks() => Times::Taken,
        // A rate that is given is the way past times that cannot be used.
        Some(_) => Times::Skipped,
        None => Times::Required,
    };
    let census = Census::take(&table, times, &mut notes)?;
    let (rates, start_s) = Timing { table: &table, census: &census, settings: &settings }
        .rates(options.rate, &mut notes)?;
    if let Some(length) = settings.length.filter(|&length| length != census.rows[0] as f64) {
        notes.push(format!(
            "it gives a record length of {length}, but has {} rows; it may be truncated",
            census.rows[0]
        ));
    }
    let tracks = table.choose_tracks(&census, &rates, &mut notes);
    if tracks.is_empty() {
        let cause = "there is no column of samples, apart from any time or index";
        return Err(table.error((table.layout.first_line, cause)));
    }
    let is_real = |&place: &usize| {
        let (Signal { column, suspicion, .. }, profile) =
            (&table.layout.signals[place], &census.signals[place]);
        *suspicion != Suspicion::Kept
            && (column.millivolts_per_unit().is_some() || profile.changes && profile.is_analogue)
    };
    let main_track = table.places.iter().position(is_real).unwrap_or(0);
    Ok(Record { notes, start_s, main_track, ..Record::new(path, tracks, table) })
}

impl Table {
    fn lay_out(
        path: &Path,
        options: &ReadOptions,
        settings: &mut Settings,
        notes: &mut Vec<String>,
    ) -> Result<Self, Error> {
        let Start { form, dialect, rows, titles } = Start::read(path, options.decimal_mark)?;
        settings.has_decimal_commas = dialect.mark == DecimalMark::Comma;
        titles.iter().for_each(|(_, title)| settings.read_line(title, &[title]));
        if matches!(form, Form::Turned(_)) {
            notes.push("it lies on its side, so each row is taken for a signal".into());
        }
        let mut grid = Grid::find(path, &rows, dialect, notes)?;
        if matches!(form, Form::Rows) {
            grid.take_figures(settings, notes, |line| lines::count_rows_after(path, line))?;
        }
        let headings = grid.read_header(path, dialect, settings)?;
        let layout = Planner::new(&grid, headings, settings).lay_out(notes);
        Ok(Self { path: path.to_owned(), form, dialect, layout, places: Vec::new() })
    }

    fn error(&self, fault: (u64, impl Into<Message>)) -> Error {
        self.form.error(&self.path, fault)
    }

    /// Leaves out the columns that turned out to be no signals.
    fn choose_tracks(
        &mut self,
        census: &Census,
        rates: &[Rate],
        notes: &mut Vec<String>,
    ) -> Vec<Track> {
        let signals = || self.layout.signals.iter().zip(&census.signals);
        let is_no_signal = |(signal, profile): (&Signal, &Profile)| match signal.suspicion {
            Suspicion::Clock => !profile.fails_to_rise && profile.present > 15,
            Suspicion::IdleInput => {
                !profile.changes && !profile.is_analogue && profile.present > 15
            }
            Suspicion::None | Suspicion::Kept => false,
        };
        let has_others = signals().any(|both| both.1.changes && !is_no_signal(both));
        // Signals with stated rates of their own end where their samples do.
        let is_ragged = rates.len() > 1 && self.layout.clocks.is_empty();
        let length_at = |rate: Rate| {
            let alike = signals().filter(|(signal, _)| rates[signal.group] == rate);
            alike
                .map(
                    |(signal, profile)| {
                        if is_ragged { profile.length } else { census.rows[signal.group] }
                    },
                )
                .max()
        };
        let mut tracks = Vec::new();
        for (place, (signal, profile)) in signals().enumerate() {
            let name = match signal.column.name() {
                "" => format!("signal {}", place + 1),
                name => quoted(name),
            };
            let (rate, length) = (rates[signal.group], length_at(rates[signal.group]).unwrap_or(0));
            if profile.present == 0 {
                notes.push(format!("{name} has no samples, and was left out"));
            } else if has_others && is_no_signal((signal, profile)) {
                let what = if profile.changes {
                    "only rises, as a clock does"
                } else {
                    "is a digital input that never changes"
                };
                notes.push(format!("{} {what}, and was left out", signal.name_for_notes));
            } else {
                if let missing @ 1.. = length - profile.present {
                    let first = profile
                        .first_missing_line
                        .map(|line| format!(", the first {}", self.form.place(line)));
                    notes.push(format!(
                        "{missing} samples of {name} are missing{}",
                        first.unwrap_or(" at its end".into())
                    ));
                }
                let other_name = signal.other_name.clone();
                tracks
                    .push(Track { other_name, ..Track::new(signal.column.clone(), rate, length) });
                self.places.push(place);
            }
        }
        tracks
    }
}

impl Source for Table {
    fn frames(&self, tracks: &[usize]) -> Result<Frames<'_>, Error> {
        let times = if self.layout.has_own_clocks() { Times::Taken } else { Times::Skipped };
        let group_of = |place: usize| self.layout.signals[place].group;
        let places: Vec<usize> = tracks.iter().map(|&track| self.places[track]).collect();
        let mut groups: Vec<usize> = places.iter().map(|&place| group_of(place)).collect();
        groups.sort_unstable();
        groups.dedup();
        let feeds: Vec<(usize, usize)> = places
            .iter()
            .map(|&place| (groups.partition_point(|&group| group < group_of(place)), place))
            .collect();
        // Each group goes through the rows at its own pace, and is missing once it has ended.
        let mut readers =
            groups.iter().map(|_| Rows::open(self, times)).collect::<Result<Vec<_>, _>>()?;
        Ok(Box::new(move |frames| {
            while frames.len() < BLOCK_SAMPLES {
                let mut has_any = false;
                for (rows, &group) in readers.iter_mut().zip(&groups) {
                    has_any |= rows.advance_to_group(group)?;
                }
                if !has_any {
                    break;
                }
                frames.extend(
                    feeds.iter().map(|&(reader, place)| readers[reader].values.samples[place]),
                );
            }
            Ok(())
        }))
    }
}
