//! Baselines: each signal as its textbook formulas read, in `f32`, with no thought for speed.

use std::f32::consts::{PI, TAU};

use rand_xoshiro::Xoshiro128PlusPlus;
use rand_xoshiro::rand_core::{Rng, SeedableRng};

/// McSharry's equations at 75 bpm: one RK4 step a sample, five `exp` an evaluation.
pub fn ecg(rate_hz: f32) -> impl FnMut() -> f32 {
    const WAVES: [(f32, f32, f32); 5] = [
        (-70.0, 1.2, 0.25),
        (-15.0, -5.0, 0.1),
        (0.0, 30.0, 0.1),
        (15.0, -7.5, 0.1),
        (100.0, 0.75, 0.4),
    ];
    let slope = |[x, y, z]: [f32; 3]| {
        let (pull, speed, phase) = (1.0 - (x * x + y * y).sqrt(), TAU * 1.25, y.atan2(x));
        let push = WAVES.map(|(degrees, weight, width)| {
            let offset = phase - degrees.to_radians();
            let offset = if offset > PI {
                offset - TAU
            } else if offset < -PI {
                offset + TAU
            } else {
                offset
            };
            -weight * offset * (-offset * offset / (2.0 * width * width)).exp()
        });
        [pull * x - speed * y, pull * y + speed * x, push.iter().sum::<f32>() - z]
    };
    let (step, mut state) = (1.0 / rate_hz, [-1.0, 0.0, 0.0]);
    move || {
        let along = |k: [f32; 3], by: f32| std::array::from_fn(|i| state[i] + by * k[i]);
        let k1 = slope(state);
        let k2 = slope(along(k1, step / 2.0));
        let k3 = slope(along(k2, step / 2.0));
        let k4 = slope(along(k3, step));
        state =
            along(std::array::from_fn(|i| k1[i] + 2.0 * k2[i] + 2.0 * k3[i] + k4[i]), step / 6.0);
        state[2]
    }
}

/// Fuglevand's pool at 80 %, raw signal only: a loop over 100 units for each sample.
pub fn emg(rate_hz: f32) -> impl FnMut() -> f32 {
    const SIGMA_S: f32 = 0.0025;
    struct Unit {
        threshold: f32,
        amplitude_mv: f32,
        /// The time since the last firing, and to the next.
        since_s: f32,
        until_s: f32,
    }
    let mut random = Xoshiro128PlusPlus::seed_from_u64(0);
    let mut uniform = move || ((random.next_u32() >> 8) + 1) as f32 / (1 << 24) as f32;
    let mut units: Vec<Unit> = (1..=100u8)
        .map(|i| Unit {
            threshold: 0.6 * (60f32.powf(f32::from(i) / 100.0) - 1.0) / 59.0,
            amplitude_mv: 0.05 * 30f32.powf(f32::from(i) / 100.0),
            since_s: 1.0,
            until_s: uniform() / 20.0,
        })
        .collect();
    let mut sway = 0.0f32;
    move || {
        sway = (sway + 2.0 / rate_hz).fract();
        let excitation = 0.8 * (1.0 + 0.04 * (TAU * sway).sin());
        let mut sum = 0.0;
        for unit in units.iter_mut().filter(|unit| excitation > unit.threshold) {
            (unit.since_s, unit.until_s) =
                (unit.since_s + 1.0 / rate_hz, unit.until_s - 1.0 / rate_hz);
            if unit.until_s <= 0.0 {
                let gaussian = (-2.0 * uniform().ln()).sqrt() * (TAU * uniform()).cos();
                let rate = (6.0 + 40.0 * (excitation - unit.threshold)).min(50.0);
                unit.since_s = -unit.until_s;
                unit.until_s += ((1.0 + 0.2 * gaussian) / rate).max(0.01);
            }
            let x = unit.since_s / SIGMA_S - 4.5;
            if x < 4.5 {
                sum += unit.amplitude_mv * (x * x - 1.0) * (-x * x / 2.0).exp();
            }
        }
        sum
    }
}

/// A systolic, a diastolic and a notch Gaussian at 75 bpm, infrared only: three `exp` a sample.
pub fn ppg(rate_hz: f32) -> impl FnMut() -> f32 {
    let mut phase = 0.0f32;
    move || {
        phase += 1.25 / rate_hz;
        if phase >= 1.0 {
            phase -= 1.0;
        }
        let gaussian =
            |centre: f32, sigma: f32| (-(phase - centre).powi(2) / (2.0 * sigma * sigma)).exp();
        1500.0
            + 60.0 * (gaussian(0.15, 0.055) + 0.4 * gaussian(0.4, 0.1) - 0.1 * gaussian(0.3, 0.02))
    }
}

#[cfg(test)]
mod tests {
    fn eight_seconds(next: impl FnMut() -> f32) -> Vec<f32> {
        std::iter::repeat_with(next).take(8000).collect()
    }

    #[test]
    fn the_baselines_make_the_signals_that_they_are_compared_with() {
        let rises = |samples: Vec<f32>, level: f32| {
            samples.windows(2).filter(|two| two[0] < level && two[1] >= level).count()
        };
        assert_eq!(rises(eight_seconds(super::ecg(1000.0)), 0.025), 10);
        assert_eq!(rises(eight_seconds(super::ppg(1000.0)), 1550.0), 10);
        let rms = (eight_seconds(super::emg(1000.0)).iter().map(|mv| mv * mv).sum::<f32>()
            / 8000.0)
            .sqrt();
        assert!((1.45..1.75).contains(&rms), "{rms}");
    }
}
