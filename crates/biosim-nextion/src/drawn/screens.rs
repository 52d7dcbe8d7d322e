//! The four screens, all made from the catalogue.

use core::fmt;

use biosim_core::{Condition, Metric, Signal};
use biosim_device::{Command, Error, Number, Readings, Slider, State, Status};

use super::layout::{FAINT_TEXT, TEXT, TRACE, WARNING};
use super::sweep::Scale;
use super::widget::{Action, Canvas, Look, plain, to_ascii, whole_words};
use super::{View, numbers, steps};
use crate::drawing::{Area, Style};

const CONDITION_ROWS: u16 = 8;
const CONDITION_LETTERS: u16 = 18;
const MOST_SLIDER_ROWS: u16 = 6;
const SETTING_LETTERS: u16 = 21;

/// All that a screen shows.
pub(super) struct Scene<'a> {
    pub(super) view: View,
    pub(super) status: &'a Status,
    pub(super) readings: &'a Readings,
    /// Of the scenario that is playing.
    pub(super) step: Option<biosim_core::Scene<'a>>,
    pub(super) about: &'a str,
    pub(super) scale: Option<Scale>,
    /// Why the last touch was refused.
    pub(super) refusal: Option<Error>,
}

impl Scene<'_> {
    pub(super) fn describe(&self, canvas: &mut Canvas<'_>) {
        match (self.view, self.status.condition()) {
            (View::Chooser { signal, page }, _) => self.chooser(canvas, signal, page),
            (View::Monitor { first_metric }, Some(condition)) => {
                self.monitor(canvas, condition, first_metric)
            }
            (View::Sliders { page }, Some(condition)) => self.sliders(canvas, condition, page),
            _ => self.cover(canvas),
        }
    }

    fn cover(&self, canvas: &mut Canvas<'_>) {
        let layout = *canvas.layout;
        let centred = |colour| Style { is_centred: true, ..plain(colour) };
        let (title, rest) = layout.body.split_top(3 * layout.line);
        canvas.text(title, Style { font: layout.large_font, ..centred(TRACE) }, "biosim", None);
        let lines = [
            ("A patient simulator for teaching and development.", TEXT),
            ("Never connect it to a person.", WARNING),
            ("", TEXT),
        ];
        let lines = lines.into_iter().chain(self.about.lines().map(|line| (line, FAINT_TEXT)));
        let rows = rest.height / (layout.line + layout.line / 4);
        for (row, (line, colour)) in (0..rows).zip(lines) {
            canvas.text(rest.row(row, rows), centred(colour), line, None);
        }
        canvas.button(
            layout.footer.column(1, 3),
            "Start",
            true,
            Some(Action::Do(Command::ShowMenu)),
        );
    }

    fn chooser(&self, canvas: &mut Canvas<'_>, signal: Signal, page: u16) {
        let layout = *canvas.layout;
        self.header(canvas, "Choose a signal, then a condition", signal.summary());
        let signal_count = Signal::ALL.len() as u16;
        // A button needs a quarter more than its line.
        let signal_columns = signal_count.div_ceil(layout.body.height / (layout.line / 4 * 5));
        let signal_rows = signal_count.div_ceil(signal_columns);
        let (signals, grid) = layout.body.split_left(signal_columns * layout.letters_wide(10));
        for (place, &each) in (0..).zip(Signal::ALL) {
            canvas.button(
                signals
                    .column(place / signal_rows, signal_columns)
                    .row(place % signal_rows, signal_rows),
                each,
                each == signal,
                Some(Action::Show(View::Chooser { signal: each, page: 0 })),
            );
        }

        let (_, grid) = grid.split_left(layout.line / 2);
        let columns = (grid.width / layout.letters_wide(CONDITION_LETTERS)).clamp(1, 3);
        let per_page = columns * CONDITION_ROWS;
        let mut conditions = signal.conditions().skip((page * per_page).into());
        for place in 0..per_page {
            let area = grid
                .column(place / CONDITION_ROWS, columns)
                .row(place % CONDITION_ROWS, CONDITION_ROWS);
            match conditions.next() {
                Some(each) => canvas.button(
                    area,
                    each,
                    self.status.condition() == Some(each),
                    Some(Action::Do(Command::Start(each))),
                ),
                None => canvas.blank(area),
            }
        }

        let has_a_monitor = self.status.condition().is_some() && self.status.state() != State::Menu;
        let back = if has_a_monitor {
            Action::Show(View::MONITOR)
        } else {
            Action::Do(Command::ShowCover)
        };
        canvas.button(layout.footer.column(0, 4), "Back", false, Some(back));
        let pages = (signal.conditions().count() as u16).div_ceil(per_page);
        canvas
            .pager(layout.footer.column(1, 2), page, pages, |page| View::Chooser { signal, page });
    }

    fn monitor(&self, canvas: &mut Canvas<'_>, condition: Condition, first_metric: u16) {
        let (layout, status) = (*canvas.layout, self.status);
        match self.step {
            Some(step) => {
                let title = format_args!("{}: {}", self.title(condition), step.step());
                self.header(canvas, title, &to_ascii(step.note(), 0, usize::MAX))
            }
            None => self.header(canvas, self.title(condition), condition.summary()),
        }
        let plot = layout.plot();
        canvas.add(plot, Look::Untouched, Some(Action::NextSpeed));
        let caption =
            Area { y: plot.bottom() + 2, height: layout.line, ..plot }.inset(layout.line / 4, 0);
        if let Some((lane, scale)) = status.output_lane().zip(self.scale) {
            let (across, down) =
                (Number(f32::from(scale.square_ms) / 1000.0), Number(scale.square_height));
            canvas.label(
                caption,
                FAINT_TEXT,
                format_args!("{}: a square is {across} s by {down} {}", lane.name, lane.unit),
            );
        }
        let (_, beside) = layout.body.split_left(plot.right() + layout.line / 3);
        numbers::describe(canvas, beside, self.readings, first_metric);

        let (lanes, is_running) = (status.lanes().len(), status.state() == State::Running);
        let buttons = [
            ("Signals", Some(Action::Show(View::Chooser { signal: condition.signal(), page: 0 }))),
            ("Adjust", Some(Action::Show(View::Sliders { page: 0 }))),
            (
                "Channel",
                (lanes > 1).then(|| Action::Do(Command::SetOutput((status.output() + 1) % lanes))),
            ),
            if is_running {
                ("Pause", Some(Action::Do(Command::Pause)))
            } else {
                ("Play", Some(Action::Do(Command::Play)))
            },
            ("Stop", status.state().has_started().then_some(Action::Do(Command::Stop))),
        ];
        for (column, (name, action)) in (0..).zip(buttons) {
            canvas.button(layout.footer.column(column, buttons.len() as u16), name, false, action);
        }
    }

    fn sliders(&self, canvas: &mut Canvas<'_>, condition: Condition, page: u16) {
        let layout = *canvas.layout;
        self.header(
            canvas,
            self.title(condition),
            "Touch a bar, or - and +. A change applies at once.",
        );
        let rows = (layout.body.height / (2 * layout.line)).min(MOST_SLIDER_ROWS);
        let mut sliders = Slider::all(condition).skip((page * rows).into());
        for row in 0..rows {
            self.slider(
                canvas,
                layout.body.row(row, rows).inset(layout.line / 4, 0),
                sliders.next(),
            );
        }
        canvas.button(layout.footer.column(0, 4), "Back", false, Some(Action::Show(View::MONITOR)));
        canvas.button(layout.footer.column(1, 4), "Reset", false, Some(Action::Do(Command::Reset)));
        let pages = (Slider::all(condition).count() as u16).div_ceil(rows);
        canvas.pager(layout.footer.column(1, 2), page, pages, |page| View::Sliders { page });
    }

    fn slider(&self, canvas: &mut Canvas<'_>, row: Area, slider: Option<Slider>) {
        let (words, controls) = row.split_left(canvas.layout.letters_wide(SETTING_LETTERS));
        let (less, rest) = controls.split_left(row.height);
        let (bar, more) = rest.split_left(rest.width.saturating_sub(row.height));
        let words = words.inset(0, (words.height / 2).saturating_sub(canvas.layout.line));
        let (name, value, bar) =
            (words.row(0, 2), words.row(1, 2), bar.inset(canvas.layout.line / 3, 0));
        let Some(slider @ Slider { setting, range, .. }) = slider else {
            return [name, value, less, bar, more].into_iter().for_each(|area| canvas.blank(area));
        };
        canvas.label(name, FAINT_TEXT, setting);
        let set = self.status.setting(setting);
        match (set, set.and_then(|value| setting.choice_name(value))) {
            (_, Some(choice)) => canvas.label(value, TEXT, choice),
            (Some(set), _) => {
                canvas.label(value, TEXT, format_args!("{:.3} {}", Number(set), setting.unit()))
            }
            (None, _) => canvas.label(value, TEXT, "auto"),
        }
        // One that follows the others starts from what the signal is doing.
        let measured = || self.readings.get(Metric::from_name(setting.name())?);
        let position = set.or_else(measured).unwrap_or((range.min() + range.max()) / 2.0);
        let [lower, higher] = steps::neighbours(&slider, position)
            .map(|to| (Some(to) != set).then_some(Action::Do(Command::Set(setting, to))));
        let share = set.map(|set| (set - range.min()) / (range.max() - range.min()));
        let filled = share.map_or(0, |share| (share * f32::from(bar.width)) as u16);
        canvas.button(less, "-", false, lower);
        canvas.add(bar, Look::Bar(filled), Some(Action::Slide(setting)));
        canvas.button(more, "+", false, higher);
    }

    fn title(&self, condition: Condition) -> impl fmt::Display {
        let state = self.status.state().name();
        fmt::from_fn(move |f| write!(f, "{} {condition}, {state}", condition.signal()))
    }

    /// A refusal takes both lines, until the next touch.
    fn header(&self, canvas: &mut Canvas<'_>, title: impl fmt::Display, note: &str) {
        let [first, second] = [0, 1].map(|row| canvas.layout.header.row(row, 2));
        let room = usize::from(first.width / canvas.layout.letters_wide(1));
        let Some(refusal) = self.refusal else {
            canvas.label(first, TEXT, title);
            let (shown, ending) = if note.chars().count() > room {
                (whole_words(note, room - 3), "...")
            } else {
                (note, "")
            };
            return canvas.label(second, FAINT_TEXT, format_args!("{shown}{ending}"));
        };
        let start = to_ascii(refusal, 0, room + 1);
        let start = whole_words(&start, room);
        canvas.label(first, WARNING, start);
        canvas.label(second, WARNING, to_ascii(refusal, start.len() + 1, room));
    }
}
