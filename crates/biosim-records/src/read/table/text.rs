//! A table's text as rows of cells, whether the file has it so or not.

use std::borrow::Cow;
use std::path::Path;

use super::cells::Separator;
use super::dialect::Dialect;
use super::labelled::{LabelledRows, Labels};
use super::lines::{Line, Lines};
use super::turned;
use crate::{DecimalMark, Error, Message};

/// A table's structure is judged from its first lines: this many, or as many as fill these bytes.
const JUDGED_LINES: usize = 2000;
pub(super) const JUDGED_BYTES: usize = 2 << 20;

#[derive(Debug)]
pub(super) enum Form {
    Rows,
    /// As a serial plotter takes them: `ECG:340,BPM:72`.
    Labelled(Labels),
    /// Each signal ran along a row. These are its columns, numbered as if they were lines.
    Turned(Vec<Line>),
}

/// A form's rows, from the first.
pub(super) enum Text<'a> {
    Rows(Lines<'a>),
    Labelled(LabelledRows<'a>),
    Turned(std::slice::Iter<'a, Line>),
}

/// The start of a table.
pub(super) struct Start {
    pub(super) form: Form,
    pub(super) dialect: Dialect,
    pub(super) rows: Vec<Line>,
    /// Lines that are in no row, and may hold settings.
    pub(super) titles: Vec<Line>,
}

impl Start {
    pub(super) fn read(path: &Path, mark: Option<DecimalMark>) -> Result<Self, Error> {
        let (mut lines, is_whole) = Form::Rows.text(path)?.first_rows()?;
        let (form, mark, title_count) = if let Some(labels) = Labels::find(&lines) {
            let title_count = lines.partition_point(|(line, _)| *line < labels.first_line);
            (Form::Labelled(labels), DecimalMark::Point, title_count)
        } else {
            let dialect = Dialect::find(path, &lines, mark)?;
            let Some((title_count, rows)) = turned::turn(path, &lines, dialect, is_whole)? else {
                return Ok(Self { form: Form::Rows, dialect, rows: lines, titles: Vec::new() });
            };
            (Form::Turned(rows), dialect.mark, title_count)
        };
        lines.truncate(title_count);
        let rows = form.text(path)?.first_rows()?.0;
        Ok(Self {
            form,
            dialect: Dialect { separator: Separator::Char('\t'), mark },
            rows,
            titles: lines,
        })
    }
}

impl Form {
    pub(super) fn text<'a>(&'a self, path: &'a Path) -> Result<Text<'a>, Error> {
        Ok(match self {
            Self::Rows => Text::Rows(Lines::open(path)?),
            Self::Labelled(labels) => Text::Labelled(LabelledRows::new(Lines::open(path)?, labels)),
            Self::Turned(rows) => Text::Turned(rows.iter()),
        })
    }

    /// Where a row is in the file, for a note.
    pub(super) fn place(&self, line: u64) -> String {
        if matches!(self, Self::Turned(_)) {
            format!("in column {line}")
        } else {
            format!("on line {line}")
        }
    }

    pub(super) fn error(&self, path: &Path, (line, cause): (u64, impl Into<Message>)) -> Error {
        match self {
            Self::Turned(_) => {
                Error::in_file(path, Message::from(format!("{}, ", self.place(line))).and(cause))
            }
            _ => Error::on_line(path, line, cause),
        }
    }
}

impl Text<'_> {
    /// The next row's line and text, and whether the file ends within it.
    pub(super) fn next(&mut self) -> Result<Option<(u64, Cow<'_, str>, bool)>, Error> {
        match self {
            Self::Rows(lines) => lines.next(),
            Self::Labelled(rows) => Ok(rows.next()?.map(|(line, text)| (line, text.into(), false))),
            Self::Turned(rows) => Ok(rows.next().map(|(line, text)| (*line, text.into(), false))),
        }
    }

    /// What it has left out so far.
    pub(super) fn notes(&self) -> [Option<String>; 2] {
        if let Self::Labelled(rows) = self { rows.notes() } else { [None, None] }
    }

    /// Those that are judged, and whether they are all.
    fn first_rows(mut self) -> Result<(Vec<Line>, bool), Error> {
        let (mut first, mut bytes) = (Vec::new(), 0);
        while first.len() < JUDGED_LINES && bytes < JUDGED_BYTES {
            let Some((line, text, _)) = self.next()? else { return Ok((first, true)) };
            if !text.trim().is_empty() {
                bytes += text.len();
                first.push((line, text.into_owned()));
            }
        }
        Ok((first, false))
    }
}
