//! Finds where the kernels should stand on a median beat.

use biosim_core::Landmarks;
use nalgebra::DMatrix;

use super::leads::STEP_MS;
use super::median::{BEFORE, MedianBeat, median, ms_of};
use super::weights::least_squares;

const fn rows_in(ms: f64) -> usize {
    (ms / STEP_MS) as usize
}

/// Averages over `reach` rows each way, twice.
fn smoothed(beat: &DMatrix<f64>, reach: usize) -> DMatrix<f64> {
    let once = |beat: &DMatrix<f64>| {
        DMatrix::from_fn(beat.nrows(), beat.ncols(), |row, lead| {
            let first = row.saturating_sub(reach);
            beat.view((first, lead), ((row + reach + 1).min(beat.nrows()) - first, 1)).mean()
        })
    };
    once(&once(beat))
}

fn best_row(rows: impl Iterator<Item = usize>, merit: impl Fn(usize) -> f64) -> Option<usize> {
    rows.max_by(|&one, &other| merit(one).total_cmp(&merit(other)))
}

/// The times at which the QRS has gone almost none, half and almost all of its way.
fn qrs(beat: &DMatrix<f64>) -> [f64; 3] {
    const CALM_ROWS: usize = rows_in(14.0);
    const REACH: usize = rows_in(110.0);
    let smooth = smoothed(beat, 1);
    let speeds: Vec<f64> = (0..beat.nrows())
        .map(|row| {
            (smooth.row((row + 1).min(beat.nrows() - 1)) - smooth.row(row.saturating_sub(1))).norm()
        })
        .collect();
    let near = BEFORE - REACH..BEFORE + REACH;
    let top = speeds[near.clone()].iter().copied().fold(0.0, f64::max);
    let mut fast = near.filter(|&row| speeds[row] > 0.4 * top);
    let first = fast.next().unwrap_or(BEFORE);
    let last = fast.next_back().unwrap_or(first);

    // It ends where it grows calm; a wide QRS runs into its T wave, and never grows very calm.
    let fastest_from =
        |row: usize| speeds[row..row + CALM_ROWS].iter().copied().fold(0.0, f64::max);
    let calm_row = |rows: &mut dyn Iterator<Item = usize>| {
        let rows: Vec<usize> = rows.take(rows_in(100.0)).collect();
        let calmest = rows.iter().map(|&row| fastest_from(row)).fold(f64::MAX, f64::min);
        rows.into_iter()
            .find(|&row| fastest_from(row) <= (0.07 * top).max(1.4 * calmest))
            .unwrap_or(BEFORE)
    };
    let start = calm_row(&mut (0..first - CALM_ROWS).rev()) + CALM_ROWS - 4;
    let end = calm_row(&mut (last..)) + 4;

    let floor = (0.04 * top).max(median(&mut speeds.clone()).min(0.1 * top));
    let mut gone = 0.0;
    let way: Vec<f64> = (start..=end)
        .map(|row| {
            gone += (speeds[row] - floor).max(0.0);
            gone
        })
        .collect();
    [0.008, 0.5, 0.985].map(|share| {
        let step = way.partition_point(|&so_far| so_far < share * gone).clamp(1, way.len() - 1);
        let part = (share * gone - way[step - 1]) / (way[step] - way[step - 1]).max(1e-30);
        ms_of(start + step) + (part.clamp(0.0, 1.0) - 0.5) * STEP_MS
    })
}

fn row_of(ms: f64) -> usize {
    (BEFORE as f64 + ms / STEP_MS).max(0.0) as usize
}

/// The peak and the end.
fn t_wave(beat: &DMatrix<f64>, [qrs_start_ms, _, qrs_end_ms]: [f64; 3], rr_ms: f64) -> [f64; 2] {
    let baseline = beat.rows(row_of(qrs_start_ms - 22.0), rows_in(12.0)).row_mean();
    let (smooth, last_row) = (smoothed(beat, 4), beat.nrows() - 2);
    let wave = |row: usize| smooth.row(row) - &baseline;
    let latest_ms = qrs_end_ms - 80.0 + (540.0 * (rr_ms / 1e3).sqrt()).min(0.68 * rr_ms);
    let first = row_of(qrs_end_ms + (0.11 * rr_ms).clamp(45.0, 90.0));
    let peak = best_row(first..row_of(latest_ms).min(last_row - 30), |row| wave(row).norm())
        .unwrap_or(first);
    let fall = |row: usize| (smooth.row(row - 1) - smooth.row(row + 1)).dot(&wave(peak));
    let steepest = best_row(peak..(peak + rows_in(110.0)).min(last_row), fall).unwrap_or(peak);
    let end =
        (steepest..last_row).find(|&row| fall(row) < 0.3 * fall(steepest)).unwrap_or(last_row);
    [ms_of(peak), ms_of(end).clamp(ms_of(peak) + 35.0, ms_of(peak) + 200.0)]
}

/// The start and the end of the two-part wave that best explains what comes before the QRS.
fn p_wave(beat: &DMatrix<f64>, earliest_ms: f64, qrs_start_ms: f64) -> Option<[f64; 2]> {
    /// It must explain this share of what a straight line leaves.
    const LEAST_EXPLAINED: f64 = 0.35;
    let (first, end) = (row_of(earliest_ms), row_of(qrs_start_ms - 8.0));
    let stretch =
        beat.rows(first, end.checked_sub(first).filter(|&rows| rows > rows_in(70.0))?).into_owned();
    let left_by = |columns: usize, start_ms: f64, length_ms: f64| {
        let basis = DMatrix::from_fn(stretch.nrows(), columns, |row, column| {
            let share = (ms_of(first + row) - start_ms) / length_ms;
            [1.0, share].get(column).copied().unwrap_or_else(|| {
                (-0.5 * ((share - [0.35, 0.65][column - 2]) / 0.15).powi(2)).exp()
            })
        });
        (&stretch - &basis * least_squares(&basis, &stretch, &vec![1e-9; columns])).norm_squared()
    };
    let places = (70..150).step_by(6).map(f64::from).flat_map(|length_ms| {
        let starts_ms =
            (0..).map(move |step| qrs_start_ms - 5.0 - length_ms - 4.0 * f64::from(step));
        starts_ms
            .take_while(|&ms| ms >= ms_of(first) - 10.0)
            .map(move |start_ms| (start_ms, length_ms))
    });
    let tried = places.map(|(start_ms, length_ms)| {
        (left_by(4, start_ms, length_ms), [start_ms, start_ms + length_ms])
    });
    let (left, ends_ms) = tried.min_by(|one, other| one.0.total_cmp(&other.0))?;
    (left < (1.0 - LEAST_EXPLAINED) * left_by(2, 0.0, 100.0)).then_some(ends_ms)
}

/// And whether a P wave was found. If not, it has a usual place.
pub(super) fn find(beat: &MedianBeat) -> (Landmarks, bool) {
    let [start_ms, middle_ms, end_ms] = qrs(&beat.millivolts);
    // Kernels that are crowded into one half of the QRS would make a spike where the halves meet.
    let middle_ms = start_ms
        + (middle_ms - start_ms).clamp(0.34 * (end_ms - start_ms), 0.57 * (end_ms - start_ms));
    let qrs_ms = [
        (start_ms - 1.0).clamp(middle_ms - 150.0, middle_ms - 11.0),
        middle_ms,
        (end_ms + 2.0).clamp(middle_ms + 11.0, middle_ms + 150.0),
    ];
    let [t_peak_ms, t_end_ms] = t_wave(&beat.millivolts, qrs_ms, beat.rr_ms);
    let earliest_ms = (t_end_ms - beat.rr_ms + 20.0).max(qrs_ms[0] - 370.0);
    let p_ms = p_wave(&beat.millivolts, earliest_ms, qrs_ms[0]).filter(|_| beat.is_usual);
    let [p_start_ms, p_end_ms] = p_ms.unwrap_or([qrs_ms[0] - 170.0, qrs_ms[0] - 50.0]);
    let landmarks = Landmarks {
        p_start_ms: p_start_ms as f32,
        p_end_ms: p_end_ms as f32,
        qrs_start_ms: qrs_ms[0] as f32,
        qrs_middle_ms: qrs_ms[1] as f32,
        qrs_end_ms: qrs_ms[2] as f32,
        t_peak_ms: t_peak_ms as f32,
        t_end_ms: t_end_ms as f32,
    };
    (landmarks, p_ms.is_some())
}
