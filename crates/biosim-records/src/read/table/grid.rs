//! Finds where a table's numbers are, and the headings above them.

use std::path::Path;

use super::cells::{Cell, Separator};
use super::dialect::Dialect;
use super::headings::{Role, bare_unit, is_unit_of_axis, role, split_unit};
use super::settings::{Settings, is_setting, rate_of_interval};
use crate::description::MOST_CHANNELS;
use crate::error::quoted;
use crate::{Error, units};

#[derive(Debug)]
pub(super) struct Row<'a> {
    pub(super) line: u64,
    texts: Vec<&'a str>,
    cells: Vec<Cell>,
}

impl<'a> Row<'a> {
    pub(super) fn text(&self, column: usize) -> &'a str {
        self.texts.get(column).copied().unwrap_or("")
    }

    pub(super) fn cell(&self, column: usize) -> Cell {
        self.cells.get(column).copied().unwrap_or(Cell::Missing)
    }
}

/// The first rows of a table.
#[derive(Debug)]
pub(super) struct Grid<'a> {
    /// From the first row of numbers on.
    pub(super) body: Vec<Row<'a>>,
    /// The columns that have a number in most rows.
    pub(super) dense: Vec<usize>,
    /// Each column's name and unit; empty if the table has no headings.
    pub(super) headings: Vec<(String, String)>,
    pub(super) width: usize,
    pub(super) settings: Settings,
    pub(super) notes: Vec<String>,
}

impl<'a> Grid<'a> {
    pub(super) fn find(
        path: &Path,
        lines: &'a [(u64, String)],
        dialect: Dialect,
    ) -> Result<Self, Error> {
        let row_of = |(line, text): &'a (u64, String)| {
            let texts: Vec<&str> = dialect.separator.split(text).take(4 * MOST_CHANNELS).collect();
            Row {
                line: *line,
                cells: texts.iter().map(|text| Cell::read(text, dialect.mark)).collect(),
                texts,
            }
        };
        let mut above: Vec<Row<'_>> = lines
            .iter()
            .map(row_of)
            .filter(|row| row.texts.iter().any(|text| !text.is_empty()))
            .collect();
        let dense = dense_columns(&above);
        let Some(start) = first_row_of_numbers(&above, &dense) else {
            let cause = "no rows of numbers were found; a table has one row for each sample, and one column for each signal";
            return Err(Error::in_file(path, cause));
        };
        let body = above.split_off(start);
        // The rows that made a column dense may all have turned out to be titles.
        let widths =
            body.iter().map(|row| row.texts.len()).chain(dense.last().map(|last| last + 1));
        let width = widths.max().unwrap_or(0);
        let mut grid = Self {
            body,
            dense,
            headings: Vec::new(),
            width,
            settings: Settings::default(),
            notes: Vec::new(),
        };
        if dialect.separator == Separator::Space {
            let line_of =
                |row: &Row<'_>| &lines[lines.partition_point(|(line, _)| *line < row.line)].1;
            above.iter_mut().for_each(|row| row.texts = spaced_headings(line_of(row), width));
        }
        grid.take_headings(path, &mut above)?;
        for row in &above {
            // A lone column of numbers cannot show the separator that its titles use.
            grid.settings
                .read_row(row.texts.iter().flat_map(|text| text.split([';', '\t']).map(str::trim)));
        }
        for row in &grid.body {
            let beside = |(column, text): (usize, &&'a str)| {
                if grid.dense.binary_search(&column).is_ok() { "" } else { *text }
            };
            grid.settings.read_row(row.texts.iter().enumerate().map(beside));
        }
        Ok(grid)
    }

    fn is_over_the_numbers(&self, row: &Row<'_>) -> bool {
        let filled = |column: &&usize| !row.text(**column).is_empty();
        self.dense.last().filter(filled).is_some()
            || self.dense.iter().filter(filled).count() > 1 && row.texts.len() >= self.width
    }

    fn is_of_units(&self, row: &Row<'_>) -> bool {
        let is_unit = |&column: &usize| {
            units::known(bare_unit(row.text(column))).is_some()
                || row.text(column).starts_with(['(', '['])
        };
        let after_first = &self.dense[usize::from(self.dense.len() > 1)..];
        self.dense.iter().any(|&column| self.dense.len() > 1 && is_unit_of_axis(row.text(column)))
            || after_first.iter().all(is_unit) && !self.begins_with_time(row)
    }

    fn begins_with_time(&self, row: &Row<'_>) -> bool {
        role(split_unit(row.text(self.dense[0])).0, "") == Role::Time
    }

    /// Takes the rows of names and of units off the end of `above`.
    fn take_headings(&mut self, path: &Path, above: &mut Vec<Row<'_>>) -> Result<(), Error> {
        let (names, units) = match &above[..] {
            [.., names, units]
                if self.is_of_units(units)
                    && self.is_over_the_numbers(names)
                    && !self.is_a_setting(names) =>
            {
                (names, Some(units))
            }
            [.., names] if self.is_over_the_numbers(names) && !self.is_a_setting(names) => {
                (names, None)
            }
            [.., row]
                if row.texts.iter().filter(|text| !text.is_empty()).count() > 1
                    && !self.is_a_setting(row) =>
            {
                let cause = format!(
                    "it has {} headings, but the rows below have {} cells; if their commas are decimal, part the cells with ; or quote them",
                    row.texts.len(),
                    self.width
                );
                return Err(Error::on_line(path, row.line, cause));
            }
            _ => return Ok(()),
        };
        let has_decimals = |text: &&str| {
            let after_digits = text
                .trim_start_matches(['-', '+'])
                .trim_start_matches(|letter: char| letter.is_ascii_digit());
            after_digits
                .strip_prefix(['.', ','])
                .is_some_and(|rest| rest.starts_with(|letter: char| letter.is_ascii_digit()))
        };
        if self.dense.iter().map(|&column| names.text(column)).any(|text| has_decimals(&text))
            && units.is_none()
            && !self.begins_with_time(names)
        {
            let bad = self
                .dense
                .iter()
                .find(|&&column| names.cell(column).value().is_none())
                .unwrap_or(&self.dense[0]);
            return Err(Error::on_line(
                path,
                names.line,
                format!("{} is neither a number nor a heading", quoted(names.text(*bad))),
            ));
        }
        for column in 0..names.texts.len() {
            let (heading, below) =
                (names.text(column), units.map_or("", |units| units.text(column)));
            let is_beside = self.dense.binary_search(&column).is_err() && is_setting(heading);
            if is_beside {
                self.settings.read_row([heading, below].into_iter());
            } else if column == self.dense[0] && is_unit_of_axis(below) {
                self.settings.rate_hz = rate_of_interval(bare_unit(below), "");
            }
            let (name, unit) = if is_beside { ("", "") } else { split_unit(heading) };
            let unit =
                if bare_unit(below).is_empty() || is_beside { unit } else { bare_unit(below) };
            self.headings.push((name.replace("\"\"", "\""), unit.to_owned()));
        }
        self.width = self.width.max(self.headings.len());
        above.truncate(above.len() - 1 - usize::from(units.is_some()));
        Ok(())
    }

    /// As `Sample rate,500` is, though it has the shape of a row of headings.
    fn is_a_setting(&self, row: &Row<'_>) -> bool {
        let has_number = |text: &str| {
            text.trim_start_matches(|letter: char| !":=".contains(letter))
                .contains(|letter: char| letter.is_ascii_digit())
        };
        is_setting(row.text(0))
            && (row.text(1).starts_with(|letter: char| letter.is_ascii_digit())
                || has_number(row.text(0))
                || self.width == 1 && units::known(row.text(1)).is_some())
    }
}

fn dense_columns(rows: &[Row<'_>]) -> Vec<usize> {
    let with_numbers: Vec<&Row<'_>> =
        rows.iter().filter(|row| row.cells.iter().any(|cell| cell.value().is_some())).collect();
    let later = &with_numbers[with_numbers.len() / 2..];
    let width = later.iter().map(|row| row.cells.len()).max().unwrap_or(0);
    (0..width)
        .filter(|&column| {
            2 * later.iter().filter(|row| row.cell(column).value().is_some()).count() > later.len()
        })
        .collect()
}

fn first_row_of_numbers(rows: &[Row<'_>], dense: &[usize]) -> Option<usize> {
    let has_text = |row: &Row<'_>| dense.iter().any(|&column| row.cell(column) == Cell::Text);
    (0..rows.len()).find(|&index| {
        let row = &rows[index];
        let filled = dense.iter().filter(|&&column| !row.text(column).is_empty()).count();
        // A lone date or number above the headings is part of the title.
        let is_title = filled < dense.len() && rows.iter().skip(index + 1).take(8).any(has_text);
        filled > 0 && !has_text(row) && !is_title
    })
}

/// Headings that only spaces part, of which some have spaces inside, as in `Elapsed time  ECG (mV)`.
fn spaced_headings(line: &str, width: usize) -> Vec<&str> {
    let line = line.trim_start_matches('#').trim();
    let widely: Vec<&str> = line
        .split('\t')
        .flat_map(|part| part.split("  "))
        .map(str::trim)
        .filter(|part| !part.is_empty())
        .collect();
    if widely.len() == width || is_setting(line) {
        return widely;
    }
    let mut starts: Vec<usize> = Vec::new();
    let is_bracketed = |at: usize| line[at..].starts_with(['(', '[']);
    for (at, letter) in line.char_indices() {
        let begins_word = !letter.is_whitespace()
            && line[..at].chars().next_back().is_none_or(char::is_whitespace);
        if begins_word
            && !(is_bracketed(at) && starts.last().is_some_and(|&last| !is_bracketed(last)))
        {
            starts.push(at);
        }
    }
    let ends = starts.iter().skip(1).copied().chain([line.len()]);
    let words: Vec<&str> = starts
        .iter()
        .zip(ends)
        .map(|(&start, end)| line[start..end].trim().trim_matches(['"', '\'']))
        .collect();
    if words.len() == width { words } else { vec![line] }
}
