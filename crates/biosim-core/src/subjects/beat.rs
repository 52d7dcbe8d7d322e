use super::grid::{
    ATRIAL_KERNELS, Atria, Landmarks, VENTRICULAR_KERNELS, Ventricles, Weights, bumps,
};
use crate::model::Error;
use crate::numeric::Bounds;

/// The shape of one person's heartbeat: 28 Gaussian kernels, each with a weight in the eight
/// independent leads I, II and V1 to V6. `biosim fit` makes one from a recording.
///
/// Six kernels make the P wave and the PR segment, twelve the QRS, and ten the ST segment, T and U.
#[derive(Clone, Copy, Debug, PartialEq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub struct BeatShape {
    pub(super) rate_bpm: f32,
    pub(super) landmarks: Landmarks,
    pub(super) weights_uv: [Weights; KERNELS],
}

pub(super) const KERNELS: usize = ATRIAL_KERNELS + VENTRICULAR_KERNELS;

impl BeatShape {
    /// A beat that has these landmarks when the heart beats at `rate_bpm`, with one row of weights
    /// for each kernel, in microvolts.
    ///
    /// # Errors
    ///
    /// If there are not 28 rows, a weight is beyond 20 mV, the QRS is flat, or the rate or the time
    /// between two landmarks is not one that a heart could have.
    pub fn new(
        rate_bpm: f32,
        landmarks: Landmarks,
        weights_uv: &[[i16; 8]],
    ) -> Result<Self, Error> {
        Bounds::new(10.0, 360.0).check("the beat's rate", "bpm", rate_bpm)?;
        landmarks.check()?;
        Bounds::new(KERNELS as f32, KERNELS as f32).check(
            "the number of kernels",
            "",
            weights_uv.len() as f32,
        )?;
        let weights_uv: [Weights; KERNELS] = weights_uv.first_chunk().copied().unwrap_or_default();
        let largest = |rows: &[Weights]| {
            f32::from(rows.as_flattened().iter().map(|uv| uv.unsigned_abs()).max().unwrap_or(0))
        };
        Bounds::new(0.0, 20_000.0).check("the largest weight", "µV", largest(&weights_uv))?;
        let beat = Self { rate_bpm, landmarks, weights_uv };
        Bounds::new(20.0, 20_000.0).check(
            "the largest weight of the QRS",
            "µV",
            largest(beat.qrs_weights()),
        )?;
        Ok(beat)
    }

    /// The beat of these waves, which stand on these landmarks.
    pub(crate) fn of_waves(
        rate_bpm: f32,
        landmarks: Landmarks,
        (atria, ventricles): (&Atria, &Ventricles),
    ) -> Self {
        let mut beat = Self { rate_bpm, landmarks, weights_uv: Default::default() };
        let rows = atria.weights.iter().chain(&ventricles.weights);
        beat.weights_uv.iter_mut().zip(rows).for_each(|(own, row)| *own = *row);
        beat
    }

    /// The heart rate at which it has its landmarks.
    pub const fn rate_bpm(&self) -> f32 {
        self.rate_bpm
    }

    /// The times that place its kernels.
    pub const fn landmarks(&self) -> Landmarks {
        self.landmarks
    }

    /// A row for each kernel, in order of time.
    pub const fn weights_uv(&self) -> &[[i16; 8]] {
        &self.weights_uv
    }

    pub(super) fn qrs_weights(&self) -> &[Weights] {
        self.weights_uv.get(ATRIAL_KERNELS..ATRIAL_KERNELS + super::QRS_KERNELS).unwrap_or_default()
    }

    pub(crate) fn atria(&self) -> Atria {
        self.landmarks.atria(self.weights_uv.first_chunk().copied().unwrap_or_default())
    }

    pub(crate) fn ventricles(&self) -> Ventricles {
        self.landmarks.ventricles(self.weights_uv.last_chunk().copied().unwrap_or_default())
    }
}

impl Landmarks {
    fn check(&self) -> Result<(), Error> {
        let gaps = [
            ("the time of the QRS's start", self.qrs_start_ms, Bounds::new(-10_000.0, 10_000.0)),
            ("the length of the P wave", self.p_end_ms - self.p_start_ms, Bounds::new(40.0, 200.0)),
            (
                "the time from P to the QRS",
                self.qrs_start_ms - self.p_start_ms,
                Bounds::new(40.0, 600.0),
            ),
            (
                "the first half of the QRS",
                self.qrs_middle_ms - self.qrs_start_ms,
                Bounds::new(10.0, 160.0),
            ),
            (
                "the second half of the QRS",
                self.qrs_end_ms - self.qrs_middle_ms,
                Bounds::new(10.0, 160.0),
            ),
            (
                "the time from the QRS to the peak of T",
                self.t_peak_ms - self.qrs_end_ms,
                Bounds::new(40.0, 600.0),
            ),
            ("the fall of the T wave", self.t_end_ms - self.t_peak_ms, Bounds::new(20.0, 250.0)),
        ];
        gaps.into_iter().try_for_each(|(name, ms, valid)| valid.check(name, "ms", ms).map(drop))
    }

    /// The height of each kernel at this time, from 0 to 1. A lead is the sum of these times its weights.
    pub fn kernels_at(&self, ms: f32) -> impl Iterator<Item = f32> + use<> {
        let (atria, ventricles) =
            (self.atria(Default::default()), self.ventricles(Default::default()));
        let mut heights = [0.0; KERNELS];
        let all = bumps(&atria.knots_ms).chain(bumps(&ventricles.knots_ms));
        heights.iter_mut().zip(all).for_each(|(height, bump)| *height = bump.at(ms));
        heights.into_iter()
    }
}
