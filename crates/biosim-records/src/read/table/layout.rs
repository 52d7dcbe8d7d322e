//! Decides what each column of a table is.

use super::cells::Cell;
use super::grid::Grid;
use super::headings::{Role, role};
use crate::error::quoted;
use crate::{Column, units};

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Use {
    /// With the seconds that its unit is.
    Time(f64),
    Index,
    Signal,
    /// Text, an instrument's settings, or the time again.
    Ignored,
    /// A value here means that a row has slipped.
    Empty,
}

#[derive(Debug)]
pub(super) struct Layout {
    pub(super) first_line: u64,
    pub(super) uses: Vec<Use>,
    /// A row with fewer cells is cut short.
    pub(super) least_cells: usize,
    /// The column whose number shows that a row is one of samples.
    pub(super) lead: usize,
    pub(super) signals: Vec<Column>,
    /// The time's unit, if it had to be assumed.
    pub(super) assumed_unit: Option<&'static str>,
}

impl Grid<'_> {
    fn heading(&self, column: usize) -> (&str, &str) {
        self.headings.get(column).map_or(("", ""), |(name, unit)| (name, unit))
    }

    fn values(&self, column: usize) -> impl Iterator<Item = f64> {
        self.body.iter().filter_map(move |row| row.cell(column).value())
    }

    /// Nearly every row's step, so that a fault is reported as one and does not hide what the column is.
    fn mostly_steps(&self, column: usize, is_expected: impl Fn(f64) -> bool) -> bool {
        let steps: Vec<f64> = self
            .values(column)
            .zip(self.values(column).skip(1))
            .map(|(earlier, later)| later - earlier)
            .collect();
        !steps.is_empty()
            && 10 * steps.iter().filter(|&&step| is_expected(step)).count() >= 9 * steps.len()
    }

    fn axis_role(&self, column: usize) -> Role {
        let (name, unit) = self.heading(column);
        let is_clock =
            self.body.iter().take(3).any(|row| matches!(row.cell(column), Cell::Clock { .. }));
        let is_first = column == self.dense[0] && self.dense.len() > 1;
        let counts = || self.mostly_steps(column, |step| step == 1.0);
        let first_step = self
            .values(column)
            .zip(self.values(column).skip(1))
            .map(|(earlier, later)| later - earlier)
            .next()
            .unwrap_or(0.0);
        let rises_evenly =
            || self.mostly_steps(column, |step| step > 0.4 * first_step && step < 2.5 * first_step);
        match role(name, unit) {
            _ if is_clock => Role::Time,
            Role::Index | Role::Unknown if is_first && units::seconds_in(unit).is_some() => {
                Role::Time
            }
            Role::Index if counts() => Role::Index,
            Role::Unknown if is_first && counts() => Role::Index,
            Role::Index | Role::Unknown if is_first && rises_evenly() => Role::Time,
            Role::Time if self.dense.len() > 1 || name.len() > 1 => Role::Time,
            _ => Role::Signal,
        }
    }

    /// For a column after the times with a name like theirs, such as `T (degC)` or `Transit time`.
    fn only_sounds_like_an_axis(&self, column: usize, role: Role) -> bool {
        let unit = self.heading(column).1;
        let is_as_we_write = self.heading(0) == ("time", "s");
        let is_number = matches!(self.body[0].cell(column), Cell::Number(_) | Cell::Missing);
        is_number
            && (is_as_we_write && !unit.is_empty() && units::seconds_in(unit).is_none()
                || role == Role::Time && !self.mostly_steps(column, |step| step >= 0.0))
    }

    fn has_text(&self, column: usize) -> bool {
        self.body
            .iter()
            .take(self.body.len().saturating_sub(FOOTER_ROWS).max(1))
            .any(|row| row.cell(column) == Cell::Text)
    }

    /// For a column that has a number in few rows, or none.
    fn use_of_sparse(&self, column: usize) -> Use {
        let (is_named, has_values) =
            (!self.heading(column).0.is_empty(), self.values(column).next().is_some());
        let follows_a_key = column > 0
            && self.dense.binary_search(&(column - 1)).is_err()
            && self.has_text(column - 1);
        match (is_named, self.has_text(column)) {
            (false, false) if follows_a_key => Use::Ignored,
            (_, true) => Use::Ignored,
            (false, false) if !has_values || !self.headings.is_empty() => Use::Empty,
            _ => Use::Signal,
        }
    }

    pub(super) fn lay_out(&mut self) -> Layout {
        let roles: Vec<(usize, Role)> =
            self.dense.iter().map(|&column| (column, self.axis_role(column))).collect();
        let with_role =
            |wanted| roles.iter().find(|&&(_, role)| role == wanted).map(|&(column, _)| column);
        let (time, index) = (with_role(Role::Time), with_role(Role::Index));
        let mut uses: Vec<Use> = (0..self.width).map(|column| self.use_of_sparse(column)).collect();
        let mut assumed_unit = None;
        for &(column, role) in &roles {
            let (name, unit) = self.heading(column);
            let repeats_the_time = time
                .is_some_and(|time| self.values(time).eq(self.values(column)))
                && self.body.len() > 2
                && unit.is_empty();
            uses[column] = if Some(column) == time {
                let is_clock = matches!(self.body[0].cell(column), Cell::Clock { .. });
                let stated = [unit, name, self.settings.time_unit.as_deref().unwrap_or("")]
                    .into_iter()
                    .find_map(units::seconds_in);
                // In seconds, a Unix time would not be this large for 3000 years.
                let likely = match self.values(column).next() {
                    Some(1e11..1e14) => "milliseconds",
                    Some(1e14..1e17) => "microseconds",
                    _ => "seconds",
                };
                assumed_unit = (stated.is_none() && !is_clock).then_some(likely);
                let seconds = stated.or(units::seconds_in(likely));
                Use::Time(seconds.filter(|_| !is_clock).unwrap_or(1.0))
            } else if Some(column) == index && time.is_none() {
                Use::Index
            } else if role != Role::Signal && !self.only_sounds_like_an_axis(column, role)
                || repeats_the_time
            {
                Use::Ignored
            } else {
                Use::Signal
            };
        }
        // Times that cannot be read are a fault to name, and not text to leave out.
        let is_unread_time = |&column: &usize| {
            uses[column] == Use::Ignored
                && role(self.heading(column).0, self.heading(column).1) == Role::Time
        };
        if let Some(column) = (0..self.width)
            .find(is_unread_time)
            .filter(|_| time.or(index).is_none() && self.settings.rate_hz.is_none())
        {
            uses[column] = Use::Time(1.0);
        }
        let left_out = (0..self.width)
            .filter(|&column| uses[column] == Use::Ignored && !self.heading(column).0.is_empty());
        let notes: Vec<String> = left_out
            .map(|column| {
                format!(
                    "the column {} is no signal, and was left out",
                    quoted(self.heading(column).0)
                )
            })
            .collect();
        self.notes.extend(notes);

        let columns: Vec<usize> =
            (0..self.width).filter(|&column| uses[column] == Use::Signal).collect();
        let signals = columns.iter().enumerate().map(|(place, &column)| {
            let (name, unit) = self.heading(column);
            // As in a lone row of `Second,Volt`.
            let (name, unit) = if unit.is_empty() && name.len() > 1 && units::known(name).is_some()
            {
                ("", name)
            } else {
                (name, unit)
            };
            let or_stated = |own: &str, stated: &[String]| {
                let is_for_all = stated.len() == columns.len();
                if own.is_empty() && is_for_all { stated[place].clone() } else { own.to_owned() }
            };
            Column::new(
                or_stated(name, &self.settings.names),
                or_stated(unit, &self.settings.units),
            )
        });
        Layout {
            first_line: self.body[0].line,
            least_cells: self.dense.last().map_or(0, |last| last + 1),
            lead: self.dense[0],
            signals: signals.collect(),
            uses,
            assumed_unit,
        }
    }
}

/// Rows of text at the very end are a footer, if there are no more than this.
pub(super) const FOOTER_ROWS: usize = 8;
