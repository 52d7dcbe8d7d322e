//! The waves of the central venous pressure, about its mean: a after each P wave, and c, x, v and y
//! after each QRS.

use heapless::Vec;

use crate::numeric::{WrappingTime, math};

const A_MMHG: f32 = 3.2;
/// An atrium that contracts against a shut valve.
const CANNON_MMHG: f32 = 10.0;
const AFTER_P_ONSET_US: i32 = 170_000;
const A_HALF_WIDTH_US: f32 = 130e3;

/// Times are from the R peak, in units of the root of the cycle in seconds.
struct VentricularWave {
    peak: f32,
    half_width: f32,
    mmhg: f32,
}

const C_X_V_Y: [VentricularWave; 4] = [
    VentricularWave { peak: 0.13, half_width: 0.075, mmhg: 1.5 },
    VentricularWave { peak: 0.27, half_width: 0.16, mmhg: -2.2 },
    VentricularWave { peak: 0.5, half_width: 0.16, mmhg: 2.0 },
    VentricularWave { peak: 0.68, half_width: 0.14, mmhg: -1.4 },
];

#[derive(Clone, Copy, Debug)]
struct Bump {
    peak: WrappingTime,
    half_width_us: i32,
    mmhg: f32,
}

#[derive(Clone, Debug, Default)]
pub(super) struct Vein {
    bumps: Vec<Bump, 12, u8>,
    /// From the onset of a QRS until the valve opens again.
    systole_us: i32,
}

impl Vein {
    pub(super) fn atria_contract(&mut self, p_onset_us: i64, last_qrs_us: i64) {
        let is_shut = (-40_000..i64::from(self.systole_us)).contains(&(p_onset_us - last_qrs_us));
        let mmhg = math::either(is_shut, CANNON_MMHG, A_MMHG);
        self.add(WrappingTime::of(p_onset_us).plus(AFTER_P_ONSET_US), A_HALF_WIDTH_US, mmhg);
    }

    /// `hides_p` is for rhythms in which the atria contract together with the ventricles.
    pub(super) fn ventricles_contract(&mut self, r_peak_us: i64, usual_us: u32, hides_p: bool) {
        let r_peak = WrappingTime::of(r_peak_us);
        let unit_us = 1e6 * math::sqrt(math::min(usual_us as f32 / 1e6, 1.1));
        self.systole_us = (0.3 * unit_us) as i32;
        for wave in &C_X_V_Y {
            self.add(
                r_peak.plus((wave.peak * unit_us) as i32),
                wave.half_width * unit_us,
                wave.mmhg,
            );
        }
        if hides_p {
            self.add(r_peak.plus(A_HALF_WIDTH_US as i32), A_HALF_WIDTH_US, 0.7 * CANNON_MMHG);
        }
    }

    fn add(&mut self, peak: WrappingTime, half_width_us: f32, mmhg: f32) {
        self.bumps.push(Bump { peak, half_width_us: half_width_us as i32, mmhg }).ok();
    }

    pub(super) fn at(&mut self, now_us: i64) -> f32 {
        let (now, mut sum) = (WrappingTime::of(now_us), 0.0);
        self.bumps.retain(|bump| {
            let from_peak_us = now.since(bump.peak);
            if from_peak_us.abs() < bump.half_width_us {
                let distance = from_peak_us.abs() as f32 / bump.half_width_us as f32;
                sum += bump.mmhg * math::smoothstep(1.0 - distance);
            }
            from_peak_us < bump.half_width_us
        });
        sum
    }
}

/// Keeps the waves from moving the mean, whatever the rhythm, and reads that mean as a monitor does.
#[derive(Clone, Copy, Debug)]
pub(super) struct VenousMean {
    /// The waves' own mean.
    bias_mmhg: f32,
    pub(super) shown_mmhg: f32,
    /// Since the last tick.
    sum_of_waves: f32,
    sum_of_pressures: f32,
    samples: u16,
}

impl VenousMean {
    pub(super) const fn new(mmhg: f32) -> Self {
        Self {
            bias_mmhg: 0.0,
            shown_mmhg: mmhg,
            sum_of_waves: 0.0,
            sum_of_pressures: 0.0,
            samples: 0,
        }
    }

    /// The pressure with these waves about this mean.
    pub(super) fn place(&mut self, waves_mmhg: f32, mean_mmhg: f32) -> f32 {
        let mmhg = mean_mmhg + waves_mmhg - self.bias_mmhg;
        self.sum_of_waves += waves_mmhg;
        self.sum_of_pressures += mmhg;
        self.samples += 1;
        mmhg
    }

    pub(super) fn tick(&mut self) {
        if self.samples > 0 {
            let samples = f32::from(self.samples);
            self.bias_mmhg += (self.sum_of_waves / samples - self.bias_mmhg) / 80.0;
            self.shown_mmhg += (self.sum_of_pressures / samples - self.shown_mmhg) / 40.0;
        }
        // Without waves the bias would dwindle to the numbers that are slow to compute with.
        let bias_mmhg = if self.bias_mmhg.abs() < 1e-6 { 0.0 } else { self.bias_mmhg };
        *self = Self { bias_mmhg, ..Self::new(self.shown_mmhg) };
    }
}
