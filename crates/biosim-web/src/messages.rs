//! Writes the server's JSON. Names from the catalogue need no escaping; anything else gets it.

use core::fmt::{self, Display, Write};

use biosim_core::Metric;
use biosim_device::Number;
use biosim_device::{Health, Lane, Readings, Slider, Status, TracePoint};

/// Enough for a state with every slider, and for a full batch of four lanes.
pub(crate) const LONGEST_MESSAGE: usize = 1536;
/// A reason may quote a client, and each of its characters may take six bytes.
const LONGEST_REASON: usize = 200;

pub(crate) const fn points_in_ms(points: u64) -> u64 {
    points * 1000 / TracePoint::PER_S as u64
}

/// `"ECG"`, or `null` if no signal is chosen.
struct SignalName<'a>(&'a Status);

impl Display for SignalName<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Some(signal) = self.0.signal() else { return f.write_str("null") };
        f.write_char('"')?;
        signal.name().chars().try_for_each(|letter| f.write_char(letter.to_ascii_uppercase()))?;
        f.write_char('"')
    }
}

struct NameOrNull(Option<&'static str>);

impl Display for NameOrNull {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.0 {
            Some(name) => write!(f, r#""{name}""#),
            None => f.write_str("null"),
        }
    }
}

/// Writes the inside of a JSON string, and drops what comes after `room` characters.
struct Escaping<'a, W> {
    out: &'a mut W,
    room: usize,
}

impl<W: Write> Write for Escaping<'_, W> {
    fn write_str(&mut self, text: &str) -> fmt::Result {
        text.chars().take(self.room).try_for_each(|letter| {
            self.room -= 1;
            match letter {
                '"' | '\\' => write!(self.out, "\\{letter}"),
                '\0'..' ' => write!(self.out, "\\u{:04x}", u32::from(letter)),
                _ => self.out.write_char(letter),
            }
        })
    }
}

fn comma_separated<W: Write, T>(
    out: &mut W,
    items: impl IntoIterator<Item = T>,
    mut write_item: impl FnMut(&mut W, T) -> fmt::Result,
) -> fmt::Result {
    items.into_iter().enumerate().try_for_each(|(index, item)| {
        out.write_str(if index == 0 { "" } else { "," })?;
        write_item(out, item)
    })
}

pub(crate) fn result(
    out: &mut impl Write,
    id: Option<u32>,
    outcome: Result<(), &dyn Display>,
) -> fmt::Result {
    out.write_str(r#"{"type":"result","#)?;
    if let Some(id) = id {
        write!(out, r#""id":{id},"#)?;
    }
    let Err(reason) = outcome else { return out.write_str(r#""ok":true}"#) };
    out.write_str(r#""ok":false,"error":""#)?;
    write!(Escaping { out, room: LONGEST_REASON }, "{reason}")?;
    out.write_str(r#""}"#)
}

pub(crate) fn state(
    out: &mut impl Write,
    status: &Status,
    dac_bits: u8,
    is_locked: bool,
) -> fmt::Result {
    write!(
        out,
        r#"{{"type":"state","state":"{}","signal":{},"condition":{},"output":{},"locked":{is_locked},"dacBits":{dac_bits},"firstPoint":{},"lanes":["#,
        status.state().name(),
        SignalName(status),
        NameOrNull(status.condition().map(|condition| condition.name())),
        NameOrNull(status.output_lane().map(|lane| lane.name)),
        status.first_point(),
    )?;
    comma_separated(out, status.lanes(), |out, Lane { name, unit, range, .. }| {
        let (min, max) = (Number(range.min()), Number(range.max()));
        write!(out, r#"{{"name":"{name}","unit":"{unit}","min":{min},"max":{max}}}"#)
    })?;
    out.write_str("]")?;
    if let Some(number) = status.subject() {
        write!(out, r#","subject":{number}"#)?;
    }
    if !status.findings().is_empty() {
        write!(out, r#","findings":"{}""#, status.findings())?;
    }
    out.write_str(r#","settings":{"#)?;
    comma_separated(
        out,
        status.condition().into_iter().flat_map(Slider::all),
        |out, Slider { setting, .. }| {
            let value = status.setting(setting);
            match (value, value.and_then(|value| setting.choice_name(value))) {
                (Some(number), None) => write!(out, r#""{setting}":{}"#, Number(number)),
                (_, choice) => write!(out, r#""{setting}":{}"#, NameOrNull(choice)),
            }
        },
    )?;
    out.write_str("}}")
}

pub(crate) fn sample(out: &mut impl Write, status: &Status, point: &TracePoint) -> fmt::Result {
    write!(
        out,
        r#"{{"type":"signal","signal":{},"value":{},"dac":{},"timestamp":{}"#,
        SignalName(status),
        Number(point.output_value()),
        point.code(),
        points_in_ms(point.number()),
    )?;
    for (index, lane) in status.lanes().iter().enumerate().filter(|_| status.lanes().len() > 1) {
        write!(out, r#","{}":{}"#, lane.name, Number(point.value(index)))?;
    }
    out.write_char('}')
}

pub(crate) fn batch(out: &mut impl Write, status: &Status, points: &[TracePoint]) -> fmt::Result {
    let first = points.first().map_or(0, TracePoint::number);
    write!(out, r#"{{"type":"batch","first":{first},"rate":{},"values":["#, TracePoint::PER_S)?;
    comma_separated(out, 0..status.lanes().len(), |out, lane| {
        out.write_char('[')?;
        comma_separated(out, points, |out, point| write!(out, "{}", Number(point.value(lane))))?;
        out.write_char(']')
    })?;
    out.write_str("]}")
}

pub(crate) fn metrics(out: &mut impl Write, status: &Status, readings: &Readings) -> fmt::Result {
    write!(out, r#"{{"type":"metrics","signal":{},"data":{{"#, SignalName(status))?;
    let aliases = [("qrsAmplitude", Metric::RMv), ("stDeviation", Metric::StMv)];
    let aliases = aliases
        .into_iter()
        .filter_map(|(name, metric)| Some((name, metric, readings.get(metric)?)));
    let named = readings.iter().map(|(metric, value)| (metric.name(), metric, value));
    comma_separated(out, named.chain(aliases), |out, (name, metric, value)| {
        let decimals = match metric.unit() {
            "bpm" | "ms" | "/min" => 0,
            "Hz" => 1,
            "mV" => 3,
            _ => 2,
        };
        write!(out, r#""{name}":{:.decimals$}"#, Number(value))
    })?;
    out.write_str("}}")
}

pub(crate) fn gap(out: &mut impl Write, lost_points: u64) -> fmt::Result {
    write!(
        out,
        r#"{{"type":"gap","lostPoints":{lost_points},"lostMs":{}}}"#,
        points_in_ms(lost_points)
    )
}

/// Also the answer to `GET /api/status`.
pub(crate) fn health(
    out: &mut impl Write,
    status: &Status,
    health: &Health,
    clients: usize,
    most: usize,
) -> fmt::Result {
    write!(
        out,
        r#"{{"type":"status","device":"biosim","version":"{}","clients":{clients},"maxClients":{most},"streaming":{},"state":"{}","signal":{},"condition":{},"uptimeMs":{},"underruns":{},"clipped":{}}}"#,
        env!("CARGO_PKG_VERSION"),
        status.state().has_started(),
        status.state().name(),
        SignalName(status),
        NameOrNull(status.condition().map(|condition| condition.name())),
        health.uptime_ms(),
        health.underruns,
        health.clipped,
    )
}
