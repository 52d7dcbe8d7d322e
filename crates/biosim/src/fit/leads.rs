//! The ECG leads of a record, in millivolts at one rate.

use biosim_records::Column;
use biosim_records::measure::{Doubt, EcgFigures};
use nalgebra::DMatrix;

use crate::kind::standard_lead;
use crate::{Kind, Record, Result, options};

/// Fitting works on samples this far apart.
pub(super) const STEP_MS: f64 = 2.0;
/// More of a record than this would change nothing.
const LONGEST_S: f64 = 600.0;
const LOWEST_RATE_HZ: f64 = 100.0;
/// A lead that keeps one value for this long was not being recorded.
const UNRECORDED_MS: f64 = 2000.0;
pub(super) const NOT_AT_ONCE: &str = "its leads were not recorded at the same time";

pub(super) const INDEPENDENT: [&str; 8] = ["I", "II", "V1", "V2", "V3", "V4", "V5", "V6"];
/// The other limb leads, as so much of I and so much of II.
const DERIVED: [(&str, [f64; 2]); 4] =
    [("III", [-1.0, 1.0]), ("aVR", [-0.5, -0.5]), ("aVL", [1.0, -0.5]), ("aVF", [-0.5, 1.0])];

pub(super) struct Leads {
    pub(super) names: Vec<&'static str>,
    /// A row for each lead: how much of each independent lead it is.
    pub(super) mixes: DMatrix<f64>,
    /// A row for each moment, and a column for each lead. NaN is a missing sample.
    pub(super) millivolts: DMatrix<f64>,
    /// The leads that run through the record, by which beats are compared. A printed sheet has the
    /// others one after another.
    pub(super) throughout: DMatrix<f64>,
    /// The rows at which beats were found.
    pub(super) beats: Vec<usize>,
}

fn mix(name: &str, independent: usize) -> f64 {
    match DERIVED.iter().find(|(derived, _)| *derived == name) {
        Some((_, limbs)) => limbs.get(independent).copied().unwrap_or(0.0),
        None => f64::from(INDEPENDENT[independent] == name),
    }
}

/// Each lead's channel and name.
fn choose(record: &Record, notes: &mut Vec<String>) -> Result<Vec<(usize, &'static str)>> {
    let columns = record.description().columns();
    let mut chosen: Vec<(usize, &str)> = Vec::new();
    for (index, name) in columns
        .iter()
        .enumerate()
        .filter_map(|(index, column)| Some((index, standard_lead(column.name())?)))
    {
        let mut present = record.samples_at(index).filter(|sample| sample.is_finite());
        if present.next().is_none_or(|first| present.all(|sample| sample == first)) {
            notes.push(format!("{name} is flat, so it is left out"));
        } else if chosen.iter().all(|&(_, earlier)| earlier != name) {
            chosen.push((index, name));
        }
    }
    if chosen.is_empty() {
        let kind = |column: &Column| Kind::of_channel(column.name());
        let index = columns
            .iter()
            .position(|column| kind(column) == Some(Kind::Ecg))
            .unwrap_or(record.about.main_channel);
        let name = columns[index].name();
        require!(
            kind(&columns[index]).is_none_or(|kind| kind == Kind::Ecg),
            "it has no ECG, and {name} is another kind of signal"
        );
        notes.push(format!(
            "no channel is named as a standard lead, so '{name}' is taken for lead II"
        ));
        chosen.push((index, "II"));
    }
    Ok(chosen)
}

/// The signal at a place between its samples: their mean over `span` samples, or else the cubic through four.
fn value_at(samples: &[f32], place: f64, span: f64) -> f64 {
    let at = |index: f64| f64::from(samples[(index.max(0.0) as usize).min(samples.len() - 1)]);
    if span >= 2.0 {
        let (first, count) = ((place - 0.5 * span).round(), span.round());
        return (0..count as usize).map(|offset| at(first + offset as f64)).sum::<f64>() / count;
    }
    let (index, u) = (place.floor(), place.fract());
    let [a, b, c, d] = [-1.0, 0.0, 1.0, 2.0].map(|offset| at(index + offset));
    b + 0.5 * u * (c - a + u * (2.0 * a - 5.0 * b + 4.0 * c - d + u * (3.0 * (b - c) + d - a)))
}

impl Leads {
    pub(super) fn of(record: &Record, notes: &mut Vec<String>) -> Result<Self> {
        let (description, chosen) = (record.description(), choose(record, notes)?);
        let (rate, duration_s) = (description.rate(), description.duration_s());
        require!(
            rate.hz() >= LOWEST_RATE_HZ,
            "{rate} is too slow to show a QRS; it needs {LOWEST_RATE_HZ} Hz or more"
        );
        require!(
            duration_s >= 2.0,
            "it lasts {duration_s:.2} s, which is too short to find three beats in"
        );
        if duration_s > LONGEST_S {
            notes.push(format!(
                "only the first {LONGEST_S} s are used; --from and --to choose another stretch"
            ));
        }
        let (rows, span) =
            ((1e3 * duration_s.min(LONGEST_S) / STEP_MS) as usize, rate.hz() * STEP_MS / 1e3);
        let mut millivolts = DMatrix::zeros(rows, chosen.len());
        for (&(index, _), mut lead) in chosen.iter().zip(millivolts.column_iter_mut()) {
            let (column, samples) = (&description.columns()[index], record.channel_at(index)?);
            let Some(factor) = column.millivolts_per_unit() else {
                match column.unit() {
                    "" => {
                        return Err(advice!(
                            column.name(),
                            " has no unit; give it with ",
                            options::UNIT,
                            ", such as ",
                            options::UNIT.set_to("mV")
                        ));
                    }
                    unit => refuse!("{} is in '{unit}', which is not a voltage", column.name()),
                }
            };
            lead.iter_mut()
                .enumerate()
                .for_each(|(row, mv)| *mv = factor * value_at(&samples, row as f64 * span, span));
        }
        let names: Vec<&str> = chosen.iter().map(|&(_, name)| name).collect();
        let mixes = DMatrix::from_fn(names.len(), INDEPENDENT.len(), |lead, independent| {
            mix(names[lead], independent)
        });
        blank_the_padding(&mut millivolts);
        let throughout = throughout(&millivolts)?;
        if throughout.ncols() < names.len() {
            notes.push(format!("{NOT_AT_ONCE}, so each has the few beats of its own stretch"));
        }
        Ok(Self { beats: clearest_beats(&throughout)?, names, mixes, millivolts, throughout })
    }

    pub(super) fn are_simultaneous(&self) -> bool {
        self.throughout.ncols() == self.names.len()
    }
}

/// Some files fill the time in which a lead was not recorded with one value. Only a lead that is
/// mostly so is taken for one of those, since a signal with no noise is flat in a pause too.
fn blank_the_padding(millivolts: &mut DMatrix<f64>) {
    let rows = millivolts.nrows();
    for lead in millivolts.as_mut_slice().chunks_mut(rows) {
        let runs = lead.chunk_by_mut(|one, next| one == next);
        let padding: Vec<_> =
            runs.filter(|run| run.len() as f64 * STEP_MS >= UNRECORDED_MS).collect();
        if 10 * padding.iter().map(|run| run.len()).sum::<usize>() > 4 * rows {
            padding.into_iter().for_each(|run| run.fill(f64::NAN));
        }
    }
}

/// The leads that have most of the moments at which any lead has a sample.
fn throughout(millivolts: &DMatrix<f64>) -> Result<DMatrix<f64>> {
    let moments = millivolts.row_iter().filter(|row| row.iter().any(|mv| mv.is_finite())).count();
    let runs_through = |&lead: &usize| {
        10 * millivolts.column(lead).iter().filter(|mv| mv.is_finite()).count() >= 6 * moments
    };
    let leads: Vec<usize> = (0..millivolts.ncols()).filter(runs_through).collect();
    require_or_advise!(
        !leads.is_empty(),
        "{NOT_AT_ONCE}, and none runs through the record to line them up by; ",
        options::CHANNEL,
        " takes some that were"
    );
    Ok(millivolts.select_columns(&leads))
}

/// Those of the lead that is least in doubt and, of those, agrees with the most others.
fn clearest_beats(millivolts: &DMatrix<f64>) -> Result<Vec<usize>> {
    const MOST_DOUBT: f64 = 0.5;
    /// Faster than this, a wide beat fills its cycle, and each lead is steepest at another point of it.
    const FASTEST_COMPARED_BPM: f64 = 150.0;
    let (rate, duration_s) =
        (biosim_records::Rate::from_hz(1e3 / STEP_MS)?, millivolts.nrows() as f64 * STEP_MS / 1e3);
    let mut found: Vec<(f64, Vec<f64>)> = Vec::new();
    for lead in millivolts.column_iter() {
        let figures =
            EcgFigures::measure(&lead.iter().map(|&mv| mv as f32).collect::<Vec<_>>(), rate);
        found.push((Doubt::share(&figures.doubts, duration_s), figures.beats_s));
    }
    found.retain(|(doubt, beats_s)| *doubt <= MOST_DOUBT && beats_s.len() >= 3);
    let agreeing =
        |count: usize| found.iter().filter(|(_, beats_s)| beats_s.len() == count).count() as f64;
    let merit = |(doubt, beats_s): &(f64, Vec<f64>)| 0.05 * agreeing(beats_s.len()) - doubt;
    let Some((_, beats_s)) = found.iter().max_by(|one, other| merit(one).total_cmp(&merit(other)))
    else {
        refuse!(
            "it has no clear beat: in every lead there are fewer than three, or most are in doubt"
        )
    };
    let is_apart = |others_s: &[f64]| {
        let is_shared = |time_s: &&f64| beats_s.iter().any(|own_s| (own_s - *time_s).abs() < 0.12);
        2 * others_s.iter().filter(is_shared).count() < others_s.len()
    };
    let apart =
        found.iter().filter(|(doubt, others_s)| *doubt == 0.0 && is_apart(others_s)).count();
    let is_too_fast_to_tell = 60.0 * beats_s.len() as f64 / duration_s > FASTEST_COMPARED_BPM;
    require_or_advise!(
        is_too_fast_to_tell || 3 * apart < millivolts.ncols().max(4),
        "{NOT_AT_ONCE}: the beats of {apart} of them fall between those of the others; ",
        options::CHANNEL,
        " takes some that were"
    );
    Ok(beats_s.iter().map(|time_s| (1e3 * time_s / STEP_MS).round() as usize).collect())
}
