//! Draws people from the statistics in `tables`, which `benches/realism/population.py` makes and
//! whose README gives the credit.
//!
//! A person is a list of figures with a joint normal distribution. A table holds each figure's
//! mean and scale, and then its share in each mode of variation.

use super::beat::{BeatShape, KERNELS};
use super::grid::{ATRIAL_KERNELS, LEADS, Landmarks, QRS_KERNELS, weight_of};
use super::{PersonalTrait, Subject, Sway};
use crate::numeric::{Purpose, Random, math};

/// The kinds of ventricular complex that have statistics of their own.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Class {
    Normal,
    LeftBundleBlock,
    RightBundleBlock,
    Paced,
    /// From the right ventricle, and so pointing down in V1.
    RightFocus,
    LeftFocus,
}

/// Seven of time, three of size, the weights, and thirteen of the person.
const FIGURES: usize = 7 + 3 + KERNELS * LEADS + 13;
const MOST_MODES: usize = 128;
/// No mode goes further than this many standard deviations, so that nobody is a freak.
const FURTHEST: f32 = 2.7;
/// A mode's deviate is a whole number of these, which makes the sums quick and exact on any chip.
const STEPS_PER_DEVIATION: f32 = 256.0;

impl Class {
    const fn table(self) -> &'static [u8] {
        match self {
            Self::Normal => include_bytes!("tables/normal.bin"),
            Self::LeftBundleBlock => include_bytes!("tables/lbbb.bin"),
            Self::RightBundleBlock => include_bytes!("tables/rbbb.bin"),
            Self::Paced => include_bytes!("tables/paced.bin"),
            Self::RightFocus => include_bytes!("tables/right-focus.bin"),
            Self::LeftFocus => include_bytes!("tables/left-focus.bin"),
        }
    }
}

/// One person's figures, in the tables' order.
struct Figures<'a> {
    rows: core::slice::Chunks<'static, u8>,
    deviates: &'a [i16],
}

impl Figures<'_> {
    fn next(&mut self) -> f32 {
        let Some((&[a, b, c, d, e, f, g, h], modes)) =
            self.rows.next().and_then(<[u8]>::split_first_chunk)
        else {
            return 0.0;
        };
        let shares = modes.iter().zip(self.deviates);
        let sum: i32 =
            shares.map(|(&share, &deviate)| i32::from(share as i8) * i32::from(deviate)).sum();
        f32::from_le_bytes([a, b, c, d])
            + f32::from_le_bytes([e, f, g, h]) * (sum as f32 / STEPS_PER_DEVIATION)
    }

    /// For a figure that is kept as its logarithm.
    fn next_positive(&mut self, least: f32, most: f32) -> f32 {
        math::clamp(math::exp(self.next()), least, most)
    }

    fn beat(&mut self) -> BeatShape {
        let rate_bpm = self.next_positive(40.0, 130.0);
        let (p_ms, pr_ms) = (self.next_positive(60.0, 160.0), self.next_positive(100.0, 240.0));
        let first_half_ms = self.next_positive(15.0, 130.0);
        let qrs_end_ms = first_half_ms + self.next_positive(15.0, 130.0);
        let qrs_middle_ms = math::clamp(first_half_ms, 0.33 * qrs_end_ms, 0.58 * qrs_end_ms);
        let t_peak_ms = qrs_end_ms + self.next_positive(70.0, 400.0);
        let t_end_ms = t_peak_ms + self.next_positive(40.0, 180.0);
        let landmarks = Landmarks {
            p_start_ms: -pr_ms,
            p_end_ms: p_ms - pr_ms,
            qrs_start_ms: 0.0,
            qrs_middle_ms,
            qrs_end_ms,
            t_peak_ms,
            t_end_ms,
        };
        // Sizes are drawn apart from shapes, since they are not normally distributed.
        let [p_scale, qrs_size_uv, t_scale] = [(); 3].map(|()| self.next_positive(1.0, 900.0));
        let mut weights_uv = [[0; LEADS]; KERNELS];
        let (atria, ventricles) = weights_uv.split_at_mut(ATRIAL_KERNELS);
        let (qrs, st_t) = ventricles.split_at_mut(QRS_KERNELS);
        for (wave, scale) in [(atria, p_scale), (&mut *qrs, 1000.0), (st_t, t_scale)] {
            wave.as_flattened_mut().fill_with(|| weight_of(scale * self.next()));
        }
        // Or else a QRS between two unlike kinds would be small, and one far from the mean large.
        let qrs = qrs.as_flattened_mut();
        let squares: f32 = qrs.iter().map(|&weight| f32::from(weight) * f32::from(weight)).sum();
        let scale = qrs_size_uv / math::sqrt(math::max(squares, 1.0) / qrs.len() as f32);
        qrs.iter_mut().for_each(|weight| *weight = weight_of(scale * f32::from(*weight)));
        BeatShape { rate_bpm, landmarks, weights_uv }
    }
}

fn in_steps(deviate: f32) -> i16 {
    (STEPS_PER_DEVIATION * math::clamp(deviate, -FURTHEST, FURTHEST)) as i16
}

fn with_figures<T>(number: u32, class: Class, read: impl FnOnce(&mut Figures<'_>) -> T) -> T {
    let mut random = Random::new(u64::from(number) << 8 | class as u64, Purpose::Subject);
    let mut deviates = [0; MOST_MODES];
    deviates.fill_with(|| in_steps(random.gaussian()));
    let table = class.table();
    read(&mut Figures { rows: table.chunks((table.len() / FIGURES).max(1)), deviates: &deviates })
}

pub(super) fn drawn_subject(number: u32) -> Subject {
    with_figures(number, Class::Normal, |figures| {
        let beat = figures.beat();
        Subject {
            beat,
            heart_rate_bpm: within_normal_rates(beat.rate_bpm),
            hrv_percent: figures.next_positive(0.6, 10.0),
            breathing_rate_per_min: figures.next_positive(8.0, 26.0),
            age_years: math::clamp(figures.next(), 18.0, 90.0),
            sway: Sway {
                growth: [(); LEADS].map(|()| figures.next()),
                frontal_turn: figures.next(),
                chest_turn: figures.next(),
            }
            .with_net_growth(beat.qrs_weights()),
            number: Some(number),
            other_beat: Some(drawn_beat),
        }
    })
}

/// The figures of a person's pulse, in the order of `benches/realism/pulse_population.py`. Anyone who
/// was not drawn has the mean for their age.
pub(super) fn pulse_of<const N: usize>(subject: &Subject) -> [f32; N] {
    const MODES: usize = 8;
    /// How far age decides the first mode, which lengthens the rise and fills in the notch.
    const PART_OF_AGE: f32 = 0.5;
    let mut random = subject.traits().stream(PersonalTrait::PulseShape);
    let mut deviates = [(); MODES].map(|()| random.as_mut().map_or(0.0, Random::gaussian));
    deviates[0] = PART_OF_AGE * (subject.age_years - 50.0) / 17.0
        + deviates[0] * const { math::sqrt(1.0 - PART_OF_AGE * PART_OF_AGE) };
    let table: &[u8] = include_bytes!("tables/pulse.bin");
    let deviates = deviates.map(in_steps);
    let mut figures = Figures { rows: table.chunks((table.len() / N).max(1)), deviates: &deviates };
    [(); N].map(|()| figures.next())
}

/// Healthy people often rest under 60 bpm, but that is not the rhythm called `normal`.
fn within_normal_rates(bpm: f32) -> f32 {
    let lifted = if bpm < 69.0 { 63.0 + 6.0 * math::exp((bpm - 69.0) / 6.0) } else { bpm };
    math::min(lifted, 97.0)
}

fn drawn_beat(number: Option<u32>, class: Class) -> BeatShape {
    with_figures(number.unwrap_or(0), class, |figures| figures.beat())
}

/// The mean of a class. It has a table of its own, so that a fitted subject links no modes.
pub(super) fn typical_beat(_: Option<u32>, class: Class) -> BeatShape {
    const ROW_BYTES: usize = 8;
    let table: &[u8] = include_bytes!("tables/typical.bin");
    let own = table.get(class as usize * FIGURES * ROW_BYTES..).unwrap_or_default();
    Figures { rows: own.chunks(ROW_BYTES), deviates: &[] }.beat()
}
