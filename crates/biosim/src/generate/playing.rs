//! Plays a recipe from its first sample to its last, in constant memory.

use biosim_core::{Event, Findings};
use biosim_records::{Annotation, Description};

use super::dac::DacColumn;
use super::diagnoses;
use super::plan::Plan;
use crate::Result;
use crate::stream::{Piece, Take};

/// Samples in a block: few enough to stay in the cache, enough to make few system calls.
const BLOCK_SAMPLES: usize = 1 << 15;

/// Gives the whole record to `take`, and returns a note if the DAC clipped.
pub(super) fn play(
    plan: &Plan<'_>,
    description: &Description,
    take: Take<'_>,
) -> Result<Vec<String>> {
    let (mut model, mut dac) = (plan.source.model(plan.recipe)?, plan.dac.clone());
    let (width, frame_count) = (model.channel_count(), description.frame_count());
    let mut changes = plan.changes.iter().peekable();
    let (mut samples, mut chosen) = (vec![0.0; BLOCK_SAMPLES], Vec::new());
    let mut events: Vec<Event> = Vec::new();
    let mut findings = Findings::NONE;
    let mut done = 0;
    while done < frame_count {
        while let Some((_, change)) = changes.next_if(|(frame, _)| *frame <= done) {
            change.apply_to(&mut *model)?;
        }
        let before = std::mem::replace(&mut findings, diagnoses::showing(&*model));
        events.extend(diagnoses::events(before, findings, description.time_us(done)));
        let until = changes.peek().map_or(frame_count, |(frame, _)| frame_count.min(*frame));
        let count = (until - done).min((BLOCK_SAMPLES / width) as u64);
        let samples = &mut samples[..count as usize * width];
        model.fill_with_events(samples, &mut |event| events.push(event));
        done += count;

        let is_whole = dac.is_none() && plan.columns.len() == width;
        let frames = if is_whole {
            &*samples
        } else {
            choose(samples, width, &plan.columns, dac.as_mut(), &mut chosen)
        };
        // Events can come early and out of order; those after the block's last sample wait.
        let last_sample_us = description.time_us(done - 1);
        events.sort_by_key(|event| event.time_us());
        let due = events.partition_point(|event| event.time_us() <= last_sample_us);
        let annotations = &Annotation::of_events(&events[..due], description);
        take(Piece { frames, annotations, events: &events[..due] })?;
        events.drain(..due);
    }
    Ok(dac.iter().filter_map(DacColumn::clipping_note).collect())
}

/// The record's columns of each frame, with the DAC's code after them.
fn choose<'a>(
    samples: &[f32],
    width: usize,
    columns: &[usize],
    dac: Option<&mut DacColumn>,
    chosen: &'a mut Vec<f32>,
) -> &'a [f32] {
    let new_width = columns.len() + usize::from(dac.is_some());
    chosen.resize(samples.len() / width * new_width, 0.0);
    for (place, &column) in columns.iter().enumerate() {
        for (row, frame) in chosen.chunks_exact_mut(new_width).zip(samples.chunks_exact(width)) {
            row[place] = frame[column];
        }
    }
    if let Some(dac) = dac {
        for (row, frame) in chosen.chunks_exact_mut(new_width).zip(samples.chunks_exact(width)) {
            row[columns.len()] = dac.scale.code(frame[dac.source]).into();
        }
    }
    chosen
}
