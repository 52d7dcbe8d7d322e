//! Gain and white noise: the last stage of every model.

use crate::numeric::{IS_HOSTED, Purpose, Ramp, Random, SampleRate};

/// The most draws of noise that are made together.
pub(crate) const NOISE_RUN: usize = 64;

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
        self.plain = self.gain.is_steady() && self.noise == 0.0;
    }

    pub(crate) const fn gain(&self) -> f32 {
        self.gain.value()
    }

    pub(crate) const fn is_plain(&self) -> bool {
        self.plain
    }

    /// Whether a block can be scaled, and then have its noise added by `add_noise_to`.
    pub(crate) const fn suits_blocks(&self) -> bool {
        self.plain || IS_HOSTED && self.gain.is_steady()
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
    pub(crate) fn add_noise(&mut self, sample: f32, scale: f32) -> f32 {
        if self.noise == 0.0 {
            sample
        } else {
            sample + scale * self.noise * self.random.gaussian()
        }
    }

    /// As `add_noise` does to each sample in turn, with a scale for each channel.
    #[inline(always)]
    pub(crate) fn add_noise_to<const N: usize>(
        &mut self,
        frames: &mut [[f32; N]],
        scales: [f32; N],
    ) {
        if !IS_HOSTED || self.noise == 0.0 {
            return;
        }
        let (deviations, mut draws) =
            (scales.map(|scale| scale * self.noise), [[0.0; N]; NOISE_RUN]);
        for run in frames.chunks_mut(NOISE_RUN) {
            self.random
                .fill_gaussian(draws.get_mut(..run.len()).unwrap_or_default().as_flattened_mut());
            for (frame, draws) in run.iter_mut().zip(&draws) {
                for ((sample, deviation), draw) in frame.iter_mut().zip(deviations).zip(draws) {
                    *sample += deviation * draw;
                }
            }
        }
    }

    #[inline]
    pub(crate) fn apply(&mut self, sample: f32) -> f32 {
        if self.plain { sample * self.gain() } else { self.apply_changing(sample) }
    }

    #[inline(never)]
    fn apply_changing(&mut self, sample: f32) -> f32 {
        let scaled = sample * self.step_gain();
        self.add_noise(scaled, 1.0)
    }

    #[inline(always)]
    pub(crate) fn apply_to_block(&mut self, samples: &mut [f32]) {
        // A few samples are not worth setting up a run of noise.
        if !(self.plain || self.suits_blocks() && samples.len() >= 8) {
            return samples.iter_mut().for_each(|sample| *sample = self.apply(*sample));
        }
        let gain = self.gain();
        if gain.to_bits() != 1.0_f32.to_bits() {
            samples.iter_mut().for_each(|sample| *sample *= gain);
        }
        self.add_noise_to(samples.as_chunks_mut().0, [1.0]);
    }
}

placeholder!(Level { gain noise plain random });
placeholder!(LevelPlan { gain noise });
