//! Reads a table's rows of numbers, strictly.

use std::path::Path;

use super::cells::{Cell, last_digit};
use super::dialect::Dialect;
use super::layout::{FOOTER_ROWS, Layout, Use};
use super::lines::Lines;
use crate::Error;
use crate::error::quoted;

/// A row's time or index, and what its last digit is worth.
#[derive(Clone, Copy, Debug)]
pub(super) struct Stamp {
    pub(super) cell: Cell,
    pub(super) last_digit: (f64, bool),
}

pub(super) struct Rows<'a> {
    path: &'a Path,
    lines: Lines<'a>,
    dialect: Dialect,
    layout: &'a Layout,
    /// Whether the times are wanted. If they are not, they may be anything.
    reads_stamps: bool,
    /// The row that was read last.
    pub(super) samples: Vec<f32>,
    pub(super) stamp: Option<Stamp>,
    /// The first of the rows of text since the last row of numbers, its fault, and how many there are.
    pub(super) footer: Option<(u64, String, usize)>,
    /// The first empty line that had rows of numbers after it.
    pub(super) inner_empty_line: Option<u64>,
}

impl<'a> Rows<'a> {
    pub(super) fn open(
        path: &'a Path,
        dialect: Dialect,
        layout: &'a Layout,
        reads_stamps: bool,
    ) -> Result<Self, Error> {
        let lines = Lines::open(path)?;
        Ok(Self {
            path,
            lines,
            dialect,
            layout,
            reads_stamps,
            samples: Vec::new(),
            stamp: None,
            footer: None,
            inner_empty_line: None,
        })
    }

    /// Reads the next row of numbers, and gives its line.
    pub(super) fn advance(&mut self) -> Result<Option<u64>, Error> {
        let (Dialect { separator, mark }, layout, mut empty_line) =
            (self.dialect, self.layout, None);
        while let Some((line, text)) = self.lines.next()? {
            let is_comment = || text.starts_with("# ") || text == "#";
            if line < layout.first_line || is_comment() {
                continue;
            } else if separator.split(&text).all(str::is_empty) {
                empty_line.get_or_insert(line);
                continue;
            }
            self.samples.clear();
            let (mut count, mut fault, mut is_text) = (0, None, true);
            for (column, text) in separator.split(&text).enumerate() {
                let (usage, cell) = (
                    layout.uses.get(column).copied().unwrap_or(Use::Empty),
                    Cell::read(text, mark),
                );
                count += 1;
                is_text &= column != layout.lead
                    || cell == Cell::Text
                        && !text.starts_with(|first: char| first.is_ascii_digit());
                let wanted = match (usage, cell) {
                    (Use::Signal, Cell::Number(_) | Cell::Missing) => {
                        self.samples.push(cell.value().map_or(f32::NAN, |value| value as f32));
                        continue;
                    }
                    (Use::Time(_) | Use::Index, Cell::Number(_) | Cell::Clock { .. })
                        if self.reads_stamps =>
                    {
                        self.stamp = Some(Stamp { cell, last_digit: last_digit(text, mark) });
                        continue;
                    }
                    (Use::Signal, _) => "is not a number",
                    (Use::Time(_) | Use::Index, _) if self.reads_stamps => "is not a time",
                    (Use::Empty, _) if !text.is_empty() => {
                        "is in a column that the other rows leave empty"
                    }
                    _ => continue,
                };
                fault.get_or_insert_with(|| {
                    format!("{} in column {} {wanted}", quoted(text), column + 1)
                });
            }
            if count < layout.least_cells {
                fault.get_or_insert_with(|| {
                    format!("the row ends after {count} of its {} cells", layout.least_cells)
                });
            }
            match (fault, self.footer.take()) {
                (None, None) => {
                    self.samples.resize(layout.signals.len(), f32::NAN);
                    self.inner_empty_line = self.inner_empty_line.or(empty_line);
                    return Ok(Some(line));
                }
                // In a lone column, a word at the end is as likely a damaged number as a footer.
                (Some(fault), None) if is_text && layout.uses.len() > 1 => {
                    self.footer = Some((line, fault, 1))
                }
                (Some(_), Some((first, fault, rows))) if is_text && rows < FOOTER_ROWS => {
                    self.footer = Some((first, fault, rows + 1))
                }
                (_, Some((line, fault, _))) => return Err(Error::on_line(self.path, line, fault)),
                (Some(fault), None) => return Err(Error::on_line(self.path, line, fault)),
            }
        }
        Ok(None)
    }
}
