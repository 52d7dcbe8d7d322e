//! What any signal of a body must satisfy, whatever was set.

use biosim_core::EventKind::{self, *};
use biosim_core::Setting::{self, *};
use proptest::prelude::*;

use crate::measure::Trace;
use crate::story::Played;
use crate::support::*;

const HEIGHTS: [Setting; 6] = [PMv, QMv, RMv, SMv, TMv, StMv];

pub fn check_bounds(played: &Played) -> Result<(), TestCaseError> {
    let set_mv: f64 = HEIGHTS.iter().map(|&height| played.largest(height)).sum();
    let most_mv = if played.is_clinical { 8.0 } else { 8.0 + 2.0 * set_mv };
    let compressions_mmhg = if played.largest(CprPerMin) > 0.0 { 60.0 } else { 0.0 };
    let dc_mv = played.largest(DcMv).max(1500.0);
    for (&name, trace) in played.channel_names.iter().zip(&played.record.channels) {
        let (least, most) = match name {
            "ppg" | "red" => (f64::MIN_POSITIVE, 8.0 * dc_mv),
            "resp" => (-6.0, 9.0),
            "abp" => (0.0, 370.0 + compressions_mmhg),
            "cvp" => (-15.0, 95.0),
            "co2" => (0.0, 175.0),
            _ => (-most_mv, most_mv),
        };
        let (low, high) = (trace.min(), trace.max());
        let is_possible = trace.values.iter().all(|value| (least..=most).contains(value));
        prop_assert!(is_possible, "{name} goes from {low} to {high}:{}", played.words);
    }
    Ok(())
}

/// The times of one beat's events. Those of its T wave may be missing.
pub struct Beat {
    pub qrs: [f64; 3],
    pub t: Option<[f64; 3]>,
    symbol: String,
}

/// The start, peak and end of each whole wave of one kind, or the event that comes out of turn.
fn waves(record: &Record, kinds: [EventKind; 3]) -> Result<Vec<[f64; 3]>, String> {
    let events = record.events.iter().filter(|event| kinds.contains(&event.kind()));
    let events: Vec<_> = events.skip_while(|event| event.kind() != kinds[0]).collect();
    match events.iter().zip(kinds.iter().cycle()).find(|(event, kind)| event.kind() != **kind) {
        Some((event, kind)) => Err(format!("{event:?} comes in the place of {kind}")),
        None => Ok(events.as_chunks().0.iter().map(|wave| wave.map(seconds)).collect()),
    }
}

pub fn beats(record: &Record) -> Result<Vec<Beat>, String> {
    let complexes = waves(record, [QrsOn, RPeak, QrsOff])?;
    let t_waves = waves(record, [TOn, TPeak, TOff])?;
    let ends = complexes.iter().skip(1).map(|next| next[2]).chain([f64::MAX]);
    let beats = complexes.iter().zip(ends).map(|(&qrs, next_end)| Beat {
        qrs,
        t: t_waves.iter().copied().find(|t| (qrs[2]..next_end).contains(&t[0])),
        symbol: record.label_near(RPeak, qrs[1]),
    });
    Ok(beats.collect())
}

pub fn check_order(played: &Played) -> Result<(), TestCaseError> {
    let words = &played.words;
    let beats = beats(&played.record).map_err(|fault| TestCaseError::fail(fault + words))?;
    let least_t_s = if played.sets_any(&[PrMs, QrsMs, QtMs, QtcMs]) { 0.012 } else { 0.025 };
    for Beat { qrs: [on, _, off], t, .. } in &beats {
        prop_assert!((0.0399..0.2401).contains(&(off - on)), "a QRS from {on} to {off}:{words}");
        if let Some([on, _, off]) = t {
            prop_assert!(off - on >= least_t_s, "a T wave from {on} to {off}:{words}");
        }
    }
    for pair in beats.windows(2) {
        if let Some([_, _, off]) = pair[0].t.filter(|_| pair[1].symbol != "r") {
            prop_assert!(off <= pair[1].qrs[0], "a T wave ends at {off}, in the next QRS:{words}");
        }
    }
    let p_waves = waves(&played.record, [POn, PPeak, POff]);
    for [on, _, off] in p_waves.map_err(|fault| TestCaseError::fail(fault + words))? {
        let least_s = if played.sets_any(&[PrMs, QrsMs, QtMs, QtcMs]) { 0.00799 } else { 0.01599 };
        prop_assert!(off - on >= least_s, "a P wave from {on} to {off}:{words}");
    }
    Ok(())
}

/// How far the leads move from a straight line between two times.
fn bend(leads: &[Trace], from: f64, to: f64) -> f64 {
    let of_lead = |lead: &Trace| {
        let values = lead.between(from, to).values;
        let (first, rise) = (values[0], values[values.len() - 1] - values[0]);
        let line = |index: usize| first + rise * index as f64 / (values.len() - 1) as f64;
        values
            .iter()
            .enumerate()
            .map(|(index, value)| (value - line(index)).abs())
            .fold(0.0, f64::max)
    };
    leads.iter().map(of_lead).fold(0.0, f64::max)
}

pub fn check_events_against_waves(played: &Played) -> Result<(), TestCaseError> {
    // A P wave that keeps its own time may lie under the peak.
    let slack_mv = 0.1 + played.largest(PMv);
    // The lowest R wave that can be set is 0.05 mV, and alternans halves it.
    let least_mv = if played.sets_any(&[QMv, RMv, SMv]) { 0.015 } else { 0.03 };
    let Played { record, words, .. } = played;
    let lead_ii = &record.channels[1];
    let beats = beats(record).map_err(|fault| TestCaseError::fail(fault + words))?;
    let spikes = record.times(Pace);
    for &Beat { qrs: [on, peak, off], .. } in
        beats.iter().filter(|beat| beat.qrs[2] < lead_ii.duration() - 0.01)
    {
        prop_assert!(bend(&record.channels, on, off) > least_mv, "no QRS at {on}:{words}");
        if spikes.iter().all(|spike| (spike - peak).abs() > 0.02) {
            let near = lead_ii.between((peak - 0.006).max(on), (peak + 0.006).min(off) + 0.001);
            let (here, height) = (lead_ii.at(peak), lead_ii.between(on, off).reach());
            let short_mv = (near.max() - here).min(here - near.min());
            prop_assert!(short_mv < slack_mv + 0.1 * height, "no peak at {peak}:{words}");
        }
    }
    Ok(())
}
