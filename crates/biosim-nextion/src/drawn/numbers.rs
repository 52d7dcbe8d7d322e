//! The column of metrics beside the trace.

use core::fmt::{self, Write};

use biosim_core::Metric;
use biosim_device::{Number, Readings};

use super::View;
use super::layout::{FAINT_TEXT, TEXT, TRACE};
use super::widget::{Action, Canvas, Look, plain};
use crate::drawing::{Area, Style};

/// A name of up to this many letters is an abbreviation, and shares a line with its value.
const SHORT_NAME: usize = 4;

/// The first metric is large. If the rest do not all fit, a touch turns to the next of them.
pub(super) fn describe(canvas: &mut Canvas<'_>, area: Area, readings: &Readings, first_shown: u16) {
    let (line, room) =
        (canvas.layout.line, usize::from(area.width / canvas.layout.letters_wide(1)));
    let (caption, rest) = area.split_top(line);
    let (large, list) = rest.split_top(2 * line);
    let mut metrics = readings.iter();
    if let Some((metric, value)) = metrics.next() {
        if short_name(metric).len() + metric.unit().len() < room || metric.unit().is_empty() {
            canvas.label(
                caption,
                FAINT_TEXT,
                format_args!("{} {}", Name(metric, room), metric.unit()),
            );
        } else {
            canvas.label(caption, FAINT_TEXT, metric.unit());
        }
        canvas.text(
            large,
            Style { font: canvas.layout.large_font, ..plain(TRACE) },
            Value(metric, value),
            None,
        );
    } else {
        canvas.blank(caption);
        canvas.blank(large);
    }

    let lines_of = |metric| if short_name(metric).len() > SHORT_NAME { 2 } else { 1 };
    let needed: u16 = metrics.map(|(metric, _)| lines_of(metric)).sum();
    let has_pages = needed > list.height / line;
    let (lines, first_shown) =
        (list.height / line - u16::from(has_pages), if has_pages { first_shown } else { 0 });
    let row = |index: u16| Area { y: list.y + index * line, height: line, ..list };
    let (mut used, mut next_shown) = (0, 0);
    for (index, (metric, value)) in (0..).zip(readings.iter().skip(1)).skip(first_shown.into()) {
        if used + lines_of(metric) > lines {
            next_shown = index;
            break;
        }
        let (name, value, unit) = (Name(metric, room), Value(metric, value), metric.unit());
        if lines_of(metric) == 1 {
            canvas.label(row(used), TEXT, format_args!("{name} {value} {unit}"));
        } else {
            canvas.label(row(used), FAINT_TEXT, name);
            canvas.label(row(used + 1), TEXT, format_args!("{value} {unit}"));
        }
        used += lines_of(metric);
    }
    (used..lines).for_each(|index| canvas.blank(row(index)));
    if has_pages {
        canvas.label(row(lines), FAINT_TEXT, "more...");
    }
    let turn = has_pages.then_some(Action::Show(View::Monitor { first_metric: next_shown }));
    canvas.add(area, Look::Untouched, turn);
}

fn short_name(metric: Metric) -> &'static str {
    metric.name().trim_end_matches("-mv")
}

/// A metric's name as a monitor would show it, in as many whole words as fit this many letters.
struct Name(Metric, usize);

impl fmt::Display for Name {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match short_name(self.0) {
            "qtc" => f.write_str("QTc"),
            "etco2" => f.write_str("EtCO2"),
            "spo2" => f.write_str("SpO2"),
            name if name.len() <= SHORT_NAME => {
                name.chars().try_for_each(|letter| f.write_char(letter.to_ascii_uppercase()))
            }
            name if name.len() > self.1 => f.write_str(name.split('-').next().unwrap_or(name)),
            name => f.write_str(name),
        }
    }
}

/// To about three digits.
struct Value(Metric, f32);

impl fmt::Display for Value {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let decimals = match self.1.abs() {
            _ if matches!(self.0.unit(), "bpm" | "ms") && self.1 >= 1.0 => 0,
            ..10.0 => 2,
            ..100.0 => 1,
            _ => 0,
        };
        write!(f, "{:.decimals$}", Number(self.1))
    }
}
