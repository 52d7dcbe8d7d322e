//! Finds a table's separator and decimal mark from its first lines.

use std::path::Path;

use super::cells::{Cell, Separator, number};
use super::lines::Line;
use crate::error::quoted;
use crate::{DecimalMark, Error, Mention, Message};

#[derive(Clone, Copy, Debug)]
pub(super) struct Dialect {
    pub(super) separator: Separator,
    pub(super) mark: DecimalMark,
}

const COMMA: Separator = Separator::Char(',');

fn is_numeric(cell: &str) -> bool {
    [DecimalMark::Point, DecimalMark::Comma]
        .iter()
        .any(|&mark| Cell::read(cell, mark).value().is_some())
}

/// The share of the cells with anything in them that are numbers.
fn share_of_numbers(lines: &[&Line], separator: Separator) -> f64 {
    let cells =
        lines.iter().flat_map(|(_, text)| separator.split(text)).filter(|cell| !cell.is_empty());
    let (numbers, all) =
        cells.fold((0, 0), |(numbers, all), cell| (numbers + u32::from(is_numeric(cell)), all + 1));
    f64::from(numbers) / f64::from(all.max(1))
}

impl Dialect {
    pub(super) fn find(
        path: &Path,
        lines: &[Line],
        given: Option<DecimalMark>,
    ) -> Result<Self, Error> {
        // Whatever comes before the numbers, the later lines are numbers.
        let with_digits: Vec<&Line> = lines
            .iter()
            .filter(|(_, text)| text.contains(|letter: char| letter.is_ascii_digit()))
            .collect();
        let body = &with_digits[with_digits.len() / 2..];
        let is_in_most = |separator: &Separator| {
            2 * body.iter().filter(|(_, text)| separator.split(text).nth(1).is_some()).count()
                > body.len()
        };
        let by_commas = share_of_numbers(body, COMMA);
        let unmistakable = [';', '\t', '|'].map(Separator::Char).into_iter().find(|separator| {
            is_in_most(separator)
                && share_of_numbers(body, *separator) >= (0.5 * by_commas).max(0.01)
        });
        let whole_line = Separator::Char('\n');
        let separator = match unmistakable {
            Some(separator) => separator,
            None if share_of_numbers(body, Separator::Space) > by_commas
                && is_in_most(&Separator::Space) =>
            {
                Separator::Space
            }
            None if commas_are_inside_numbers(path, lines, body, given)? => whole_line,
            None => COMMA,
        };
        let mark = given.map_or_else(|| find_mark(path, &with_digits, separator), Ok)?;
        Ok(Self { separator, mark })
    }
}

/// Lines such as `0,125` may be one column or two.
fn commas_are_inside_numbers(
    path: &Path,
    lines: &[Line],
    body: &[&Line],
    given: Option<DecimalMark>,
) -> Result<bool, Error> {
    let is_one_number = |text: &str| number(text.trim(), DecimalMark::Comma).is_some();
    let pairs: Vec<(&str, &str)> =
        body.iter().filter_map(|(_, text)| text.trim().split_once(',')).collect();
    if pairs.is_empty()
        || 10 * body.iter().filter(|(_, text)| is_one_number(text)).count() < 9 * body.len()
    {
        return Ok(false);
    }
    let first = lines.iter().position(|(_, text)| is_one_number(text)).unwrap_or(0);
    let headings = first.checked_sub(1).map(|above| COMMA.split(&lines[above].1).count());
    let shows_a_fraction = |(whole, fraction): &(&str, &str)| {
        *whole == "-0" || fraction.len() > 1 && fraction.starts_with('0')
    };
    let wholes: Vec<f64> = pairs.iter().filter_map(|(whole, _)| whole.parse().ok()).collect();
    // A few values can rise by chance. The ends of a log may be cut, and have no comma.
    let is_counting = wholes.len() >= 5
        && wholes.len() + 2 >= body.len()
        && wholes.windows(2).all(|pair| pair[1] > pair[0]);
    match (given, headings) {
        (Some(mark), _) => Ok(mark == DecimalMark::Comma),
        _ if pairs.iter().any(shows_a_fraction) => Ok(true),
        (None, Some(2)) => Ok(false),
        _ if is_counting => Ok(false),
        (None, Some(1)) => Ok(true),
        _ => {
            let (line, text) = &lines[first];
            Err(doubt(path, *line, format!("{} may be one number or two", quoted(text))))
        }
    }
}

fn find_mark(path: &Path, lines: &[&Line], separator: Separator) -> Result<DecimalMark, Error> {
    let (mut for_point, mut for_comma, mut doubtful) = (0, 0, None);
    for (line, cell) in
        lines.iter().flat_map(|(line, text)| separator.split(text).map(move |cell| (line, cell)))
    {
        match (number(cell, DecimalMark::Point), number(cell, DecimalMark::Comma)) {
            (Some(_), None) => for_point += 1,
            (None, Some(_)) => for_comma += 1,
            // A point is taken for a decimal point, except in the locales that part cells with ;.
            (Some(one), Some(other))
                if one != other && (cell.contains(',') || separator == Separator::Char(';')) =>
            {
                doubtful.get_or_insert((*line, cell));
            }
            _ => {}
        }
    }
    match doubtful.filter(|_| for_point + for_comma == 0) {
        Some((line, cell)) => {
            Err(doubt(path, line, format!("{} may have decimals or thousands", quoted(cell))))
        }
        None => Ok(if for_comma > for_point { DecimalMark::Comma } else { DecimalMark::Point }),
    }
}

fn doubt(path: &Path, line: u64, what: String) -> Error {
    let cause = Message::from(what).and("; give the decimal mark (");
    Error::on_line(path, line, cause.and(Mention::DECIMAL_MARK.set_to("comma")).and(", or point)"))
}
