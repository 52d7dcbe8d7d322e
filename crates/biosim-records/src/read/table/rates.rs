//! Settles each group's sample rate, from its clocks, what the file states and what the user gives.

use super::Table;
use super::census::Census;
use super::layout::Group;
use super::settings::Settings;
use super::timing::Fault;
use crate::read::stated_rate;
use crate::{Error, Mention, Message, Rate};

/// A clock that jitters must agree this well with a stated rate over the whole file.
const MOST_DRIFT: f64 = 0.05;

/// A rate, and how it was found.
struct Reading {
    hz: f64,
    /// The clock that it came from.
    clock: Option<usize>,
    is_uneven: bool,
    notes: Vec<String>,
}

pub(super) struct Timing<'a> {
    pub(super) table: &'a Table,
    pub(super) census: &'a Census,
    pub(super) settings: &'a Settings,
}

fn agree(one_hz: f64, other_hz: f64, share: f64) -> bool {
    (one_hz / other_hz - 1.0).abs() <= share
}

impl Timing<'_> {
    /// Each group's rate, and what the first's clock read at its first sample.
    pub(super) fn rates(
        &self,
        given: Option<Rate>,
        notes: &mut Vec<String>,
    ) -> Result<(Vec<Rate>, f64), Error> {
        let Table { path, layout, .. } = self.table;
        let readings: Vec<Result<Reading, Error>> =
            layout.groups.iter().map(|group| self.of_group(group)).collect();
        let own_hz: Vec<Option<f64>> = readings
            .iter()
            .map(|reading| reading.as_ref().ok().map(|reading| reading.hz))
            .collect();
        // Among several rates, one that is given only repeats one of them.
        let given = given.filter(|rate| {
            own_hz.len() == 1 || !own_hz.iter().flatten().any(|&hz| agree(hz, rate.hz(), 1e-4))
        });
        let (mut rates, mut start_s, mut used) = (Vec::new(), 0.0, Vec::new());
        for (index, reading) in readings.into_iter().enumerate() {
            let group = &layout.groups[index];
            let is_as_long = self.census.rows[index] == self.census.rows[0];
            let has_own_rate =
                own_hz[index].zip(own_hz[0]).is_some_and(|(own, first)| !agree(own, first, 0.02))
                    && group.clocks.first().is_none_or(|&clock| {
                        layout.clocks[clock].assumed_unit == layout.clocks[0].assumed_unit
                    });
            match (given, rates.first()) {
                (_, Some(&first)) if is_as_long && !has_own_rate && !group.clocks.is_empty() => {
                    rates.push(first)
                }
                (Some(rate), None) => {
                    let has_own = !group.clocks.is_empty()
                        || own_hz[0].is_some_and(|hz| !agree(hz, rate.hz(), 1e-9));
                    notes.extend(
                        has_own
                            .then(|| format!("its own timing is set aside for the given {rate}")),
                    );
                    used.extend(group.clocks.first());
                    rates.push(rate);
                }
                _ => {
                    let reading = reading?;
                    if index == 0 {
                        start_s = reading
                            .clock
                            .map_or(0.0, |clock| self.census.clocks[clock].spacing.first_s);
                    }
                    let new_notes: Vec<String> =
                        reading.notes.into_iter().filter(|note| !notes.contains(note)).collect();
                    notes.extend(new_notes);
                    used.extend(reading.clock);
                    rates.push(stated_rate(path, reading.hz)?);
                }
            }
        }
        let unused = layout.clocks.iter().enumerate().filter(|(index, _)| !used.contains(index));
        notes.extend(
            unused.map(|(_, clock)| format!("{} is no signal, and was left out", clock.name)),
        );
        Ok((rates, start_s))
    }

    fn of_group(&self, group: &Group) -> Result<Reading, Error> {
        let path = &self.table.path;
        let stated =
            group.stated_hz.map_or_else(|| self.settings.rate_hz(), |hz| Ok(Some((hz, None))));
        if group.clocks.is_empty() {
            let cause = "it has no column of times and states no sample rate; give one";
            let (hz, note) = stated
                .and_then(|stated| stated.ok_or(cause.into()))
                .map_err(|cause| Error::in_file(path, naming_the_rate(cause)))?;
            return Ok(Reading {
                hz,
                clock: None,
                is_uneven: false,
                notes: note.into_iter().collect(),
            });
        }
        // The first of the best: a phone's own clock is often worse than its sensor's.
        let stated_hz = stated.ok().flatten().map(|(hz, _)| hz);
        let readings = group.clocks.iter().map(|&clock| self.of_clock(clock, stated_hz));
        let best = readings.min_by_key(|reading| {
            reading.as_ref().map_or(2, |reading| u8::from(reading.is_uneven))
        });
        best.unwrap_or(Err(Fault::default())).map_err(|(line, cause)| {
            self.table.error((
                line,
                naming_the_rate(cause + ". To ignore the times, give the sample rate"),
            ))
        })
    }

    fn of_clock(&self, clock: usize, stated_hz: Option<f64>) -> Result<Reading, Fault> {
        let (ticks, assumed_unit) =
            (&self.census.clocks[clock], self.table.layout.clocks[clock].assumed_unit);
        let own = ticks.fault.clone().map_or_else(|| ticks.spacing.rate_hz(), Err);
        let mean_hz = ticks.spacing.mean_hz();
        // A stated rate shows the unit of times that have none.
        let factors = if assumed_unit.is_some() { &[1.0, 1e3, 1e6, 1e9, 1e-3][..] } else { &[1.0] };
        let factor = stated_hz
            .and_then(|hz| factors.iter().find(|&factor| agree(mean_hz * factor, hz, MOST_DRIFT)));
        let is_exact = matches!(own, Ok((_, None)));
        if let Some((hz, &factor)) = stated_hz.zip(factor)
            && (self.census.is_gapless && !is_exact || factor != 1.0 && own.is_ok())
        {
            let note = format!("its times are uneven, so the {hz} Hz that it states is taken");
            let proof = if self.census.is_gapless {
                "; its counter shows that no row is missing"
            } else {
                ""
            };
            return Ok(Reading {
                hz,
                clock: Some(clock),
                is_uneven: !is_exact,
                notes: Vec::from_iter((!is_exact).then(|| note + proof)),
            });
        }
        let (hz, uneven) = own?;
        if let Some(unit) = assumed_unit.filter(|_| Rate::from_hz(hz).is_err()) {
            return Err((
                self.table.layout.first_line,
                format!("its times have no unit, and as {unit} they would give {hz} Hz"),
            ));
        }
        let assumed = assumed_unit.filter(|_| factor.is_none()).map(|unit| format!("its times have no unit, and are taken as {unit}; if they are not, give the sample rate (--rate)"));
        let contradiction = stated_hz.filter(|&stated| !agree(stated, hz, 0.01)).map(|stated| {
            format!("it states {stated} Hz, but its times give {hz} Hz, which is taken")
        });
        Ok(Reading {
            hz,
            clock: Some(clock),
            is_uneven: uneven.is_some(),
            notes: [uneven, assumed, contradiction].into_iter().flatten().collect(),
        })
    }
}

fn naming_the_rate(cause: String) -> Message {
    Message::from(cause).and(" (").and(Mention::FILE_RATE).and(")")
}
