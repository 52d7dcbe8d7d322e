//! What breathing does to a person, as far as their beats show it.

use std::f64::consts::TAU;

use biosim_core::{BeatShape, Sway};
use nalgebra::{DMatrix, DVector};

use super::leads::{Leads, STEP_MS};
use super::median::{BEFORE, MedianBeat, ms_of};
use super::weights::least_squares;

const FIGURES: usize = 10;
const LEAST_BEATS: usize = 6;

fn sway_of(figures: [f32; FIGURES]) -> Sway {
    let [growth @ .., frontal_turn, chest_turn] = figures;
    Sway { growth, frontal_turn, chest_turn }
}

/// For each beat, the figures of the sway that turns the median QRS into its own.
fn sways(leads: &Leads, beat: &MedianBeat, shape: &BeatShape) -> DMatrix<f64> {
    let landmarks = shape.landmarks();
    let during = f64::from(landmarks.qrs_start_ms) - 10.0..f64::from(landmarks.qrs_end_ms) + 10.0;
    let rows: Vec<usize> =
        (1..beat.millivolts.nrows() - 1).filter(|&row| during.contains(&ms_of(row))).collect();
    let count = leads.names.len();
    // After the figures come a shift in time, and a level for each lead.
    let mut basis = DMatrix::zeros(rows.len() * count, FIGURES + 1 + count);
    let mut differences = DMatrix::zeros(basis.nrows(), beat.members.len());
    for (place, &row) in rows.iter().enumerate() {
        let kernels = || landmarks.kernels_at(ms_of(row) as f32).zip(shape.weights_uv());
        let usual = std::array::from_fn(|lead| {
            kernels().map(|(height, uv)| 1e-3 * height * f32::from(uv[lead])).sum()
        });
        for figure in 0..FIGURES {
            let change =
                sway_of(std::array::from_fn(|other| f32::from(other == figure))).change_of(usual);
            let seen = &leads.mixes * DVector::from_iterator(8, change.map(f64::from));
            basis.view_mut((place * count, figure), (count, 1)).copy_from(&seen);
        }
        for lead in 0..count {
            let at = place * count + lead;
            basis[(at, FIGURES)] =
                beat.millivolts[(row + 1, lead)] - beat.millivolts[(row - 1, lead)];
            basis[(at, FIGURES + 1 + lead)] = 1.0;
            for (number, member) in beat.members.iter().enumerate() {
                differences[(at, number)] =
                    leads.millivolts[(member - BEFORE + row, lead)] - beat.millivolts[(row, lead)];
            }
        }
    }
    let mut costs = vec![1e-9; basis.ncols()];
    // Where a turn explains as much as growth does, it is taken for a turn.
    costs[..FIGURES].copy_from_slice(&[1.0, 1.0, 0.3, 0.3, 0.3, 0.3, 0.3, 0.3, 0.02, 0.3]);
    let sways = least_squares(&basis, &differences, &costs).rows(0, FIGURES).transpose();
    let mean = sways.row_mean();
    DMatrix::from_fn(sways.nrows(), FIGURES, |beat, figure| sways[(beat, figure)] - mean[figure])
}

/// The sway, and the breaths a minute; `None` with too few beats to tell.
pub(super) fn find(leads: &Leads, beat: &MedianBeat, shape: &BeatShape) -> Option<(Sway, f32)> {
    if beat.members.len() < LEAST_BEATS {
        return None;
    }
    // The breath is taken to be the main way in which beats differ.
    let parts = sways(leads, beat, shape).try_svd(true, true, 1e-12, 200)?;
    let main = parts.singular_values.imax();
    let (swings, figures) = (parts.u?.column(main).into_owned(), parts.v_t?.row(main).into_owned());
    let size = parts.singular_values[main] * (2.0 / swings.len() as f64).sqrt();

    // The heart is quickest with the lungs full.
    let swing_at = |row: usize| {
        beat.members.iter().position(|&member| member == row).map_or(0.0, |number| swings[number])
    };
    let slowing: f64 =
        beat.intervals_ms.iter().map(|&(row, ms)| (ms - beat.rr_ms) * swing_at(row)).sum();
    let figures = std::array::from_fn(|figure| {
        ((-slowing.signum() * size * figures[figure]) as f32).clamp(-0.3, 0.3)
    });

    let power = |per_minute: f64| {
        // Breathing keeps its pace for only a few breaths, so each dozen beats counts on its own.
        let dozens = beat.members.chunks(12).zip(swings.as_slice().chunks(12));
        let along = |rows: &[usize], swings: &[f64], wave: fn(f64) -> f64| -> f64 {
            rows.iter()
                .zip(swings)
                .map(|(&row, swing)| swing * wave(TAU * per_minute * row as f64 * STEP_MS / 60e3))
                .sum()
        };
        dozens
            .map(|(rows, swings)| {
                along(rows, swings, f64::cos).powi(2) + along(rows, swings, f64::sin).powi(2)
            })
            .sum::<f64>()
    };
    let rates = (16..=60)
        .map(|halves| f64::from(halves) / 2.0)
        .filter(|&per_minute| per_minute < 0.48 * 60e3 / beat.rr_ms);
    let per_minute = rates.max_by(|&one, &other| power(one).total_cmp(&power(other)))?;
    Some((sway_of(figures), per_minute as f32))
}
