//! The kernels' weights: by least squares in the leads that were recorded, and from the population
//! in the others.

use biosim_core::{Landmarks, Subject};
use nalgebra::{DMatrix, DVector};

use super::median::{MedianBeat, ms_of};

const KERNELS: usize = 28;
const ATRIAL_KERNELS: usize = 6;
/// How many drawn people tell how leads go together.
const PEOPLE: u32 = 200;
const OWN_SPREAD_UV: f64 = 100.0;

/// The weights with which the columns of `basis` come nearest to each of `targets`, where each
/// column's weight has a cost.
pub(super) fn least_squares(
    basis: &DMatrix<f64>,
    targets: &DMatrix<f64>,
    costs: &[f64],
) -> DMatrix<f64> {
    let normal = basis.tr_mul(basis) + DMatrix::from_diagonal(&DVector::from_column_slice(costs));
    let right = basis.tr_mul(targets);
    normal.cholesky().map_or_else(|| right.scale(0.0), |factors| factors.solve(&right))
}

pub(super) struct Fitted {
    /// A row for each kernel, and a column for each recorded lead.
    pub(super) weights_mv: DMatrix<f64>,
    /// For each lead, the mean squares of what is left and of the beat.
    pub(super) squares: Vec<[f64; 2]>,
}

pub(super) fn fit(beat: &MedianBeat, landmarks: &Landmarks, has_p: bool) -> Fitted {
    let from_ms =
        f64::from(if has_p { landmarks.p_start_ms - 60.0 } else { landmarks.qrs_start_ms - 40.0 });
    // A beat with unlike neighbours is taken only as far as it has the record to itself.
    let to_ms =
        if beat.is_usual { from_ms + beat.rr_ms } else { f64::from(landmarks.t_end_ms) + 50.0 };
    let rows: Vec<usize> = (0..beat.millivolts.nrows())
        .filter(|&row| (from_ms..to_ms).contains(&ms_of(row)))
        .collect();
    let shifts_ms: &[f64] = if beat.is_usual { &[-beat.rr_ms, 0.0, beat.rr_ms] } else { &[0.0] };
    // After the kernels come a level and a slope, for the baseline.
    let mut basis = DMatrix::zeros(rows.len(), KERNELS + 2);
    for (&row, mut columns) in rows.iter().zip(basis.row_iter_mut()) {
        for shift_ms in shifts_ms {
            let heights = landmarks.kernels_at((ms_of(row) + shift_ms) as f32).enumerate();
            heights
                .filter(|(kernel, _)| has_p || *kernel >= ATRIAL_KERNELS)
                .for_each(|(kernel, height)| columns[kernel] += f64::from(height));
        }
        (columns[KERNELS], columns[KERNELS + 1]) = (1.0, ms_of(row) / 500.0);
    }
    // The broad, low kernels could otherwise trade places with the baseline.
    let mut costs = [0.002; KERNELS + 2];
    costs[ATRIAL_KERNELS - 1] = 0.3;
    costs[KERNELS - 2..].copy_from_slice(if beat.is_usual {
        &[0.1, 0.5, 1e-9, 0.3]
    } else {
        &[20.0, 100.0, 1e-9, 3.0]
    });

    let targets = beat.millivolts.select_rows(&rows);
    let all = least_squares(&basis, &targets, &costs);
    let (left, without_baseline) =
        (&targets - &basis * &all, &targets - basis.columns(KERNELS, 2) * all.rows(KERNELS, 2));
    let squares = left.column_iter().zip(without_baseline.column_iter());
    let squares = squares
        .map(|(left, beat)| [left.norm_squared() / rows.len() as f64, beat.variance()])
        .collect();
    Fitted { weights_mv: all.rows(0, KERNELS).into_owned(), squares }
}

/// All eight independent leads. One that was not recorded has what people with these recorded leads
/// have on average, and so has the P wave if there was none.
pub(super) fn in_every_lead(
    weights_mv: &DMatrix<f64>,
    mixes: &DMatrix<f64>,
    has_p: bool,
) -> Vec<[i16; 8]> {
    let people: Vec<Subject> = (0..PEOPLE).map(Subject::drawn).collect();
    let of_kernel = |kernel: usize| {
        let theirs = DMatrix::from_fn(people.len(), 8, |person, lead| {
            f64::from(people[person].beat().weights_uv()[kernel][lead])
        });
        let mut own = theirs.row_mean();
        if has_p || kernel >= ATRIAL_KERNELS {
            // The last rows let every lead differ a little on its own, so that any recording can be met.
            let spread = DMatrix::from_fn(people.len() + 8, 8, |person, lead| {
                match person.checked_sub(people.len()) {
                    None => theirs[(person, lead)] - own[lead],
                    Some(alone) => OWN_SPREAD_UV * f64::from(alone == lead),
                }
            });
            let slight = vec![1e-10 * spread.norm_squared(); mixes.nrows()];
            let slopes = least_squares(&(&spread * mixes.transpose()), &spread, &slight);
            own += (1e3 * weights_mv.row(kernel) - &own * mixes.transpose()) * slopes;
        }
        std::array::from_fn(|lead| own[lead].round() as i16)
    };
    (0..KERNELS).map(of_kernel).collect()
}
