//! Gain and white noise: the last stage of every model.

use crate::numeric::{Purpose, Ramp, Random, SampleRate};

/// How long a PPG's DC level and saturation take to change, so that they make no step. Its
/// artifacts keep in step with them.
pub(crate) const GLIDE_S: f32 = 0.5;

/// The amplitude and noise settings as fractions.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct LevelPlan {
    pub(crate) gain: f32,
    pub(crate) noise: f32,
}

impl LevelPlan {
    pub(crate) const PLAIN: Self = Self { gain: 1.0, noise: 0.0 };
}

#[derive(Clone, Debug)]
pub(crate) struct Level {
    gain: Ramp,
    noise: f32,
    /// Whether samples only need multiplying by a constant.
    plain: bool,
    random: Random,
}

impl Level {
    const GAIN_RAMP_S: f32 = 0.004;

    pub(crate) fn new(plan: LevelPlan, seed: u64, purpose: Purpose) -> Self {
        Self {
            gain: Ramp::new(plan.gain),
            noise: plan.noise,
            plain: plan.noise == 0.0,
            random: Random::new(seed, purpose),
        }
    }

    pub(crate) fn change(&mut self, plan: LevelPlan, rate: SampleRate) {
        self.gain.move_to(plan.gain, rate.samples_in(Self::GAIN_RAMP_S));
        self.noise = plan.noise;
        self.plain = false;
    }

    #[inline]
    pub(crate) const fn gain(&self) -> f32 {
        self.gain.value()
    }

    #[inline]
    pub(crate) const fn is_plain(&self) -> bool {
        self.plain
    }

    /// The noise's standard deviation.
    pub(crate) const fn noise(&self) -> f32 {
        self.noise
    }

    pub(crate) fn step_gain(&mut self) -> f32 {
        let gain = self.gain.step();
        self.plain = self.gain.is_steady() && self.noise == 0.0;
        gain
    }

    /// Adds one draw of noise, made `scale` times as large.
    #[inline]
    pub(crate) fn add_noise(&mut self, sample: f32, scale: f32) -> f32 {
        if self.noise == 0.0 {
            sample
        } else {
            sample + scale * self.noise * self.random.gaussian()
        }
    }

    #[inline]
    pub(crate) fn apply(&mut self, sample: f32) -> f32 {
        if self.plain { sample * self.gain() } else { self.apply_changing(sample) }
    }

    #[cold]
    #[inline(never)]
    fn apply_changing(&mut self, sample: f32) -> f32 {
        let scaled = sample * self.step_gain();
        self.add_noise(scaled, 1.0)
    }

    pub(crate) fn apply_to_block(&mut self, samples: &mut [f32]) {
        if !self.plain {
            samples.iter_mut().for_each(|sample| *sample = self.apply(*sample));
        } else if self.gain() != 1.0 {
            let gain = self.gain();
            samples.iter_mut().for_each(|sample| *sample *= gain);
        }
    }
}
