//! The oximeter probe: turns a pulse into infrared and red light.

use crate::model::{Channel, GLIDE_S, Level, LevelPlan, SettingLookup, Site, change_of_light};
use crate::names::{Metric, Setting};
use crate::numeric::{Bounds, Cubic, Purpose, Ramp, SampleRate};

/// The red channel's DC level over the infrared's.
const RED_DC: f32 = 0.8;

// The usual calibration line: SpO2 = 110 - 25 R.
const SPO2_AT_NO_RED: f32 = 110.0;
const SPO2_PER_RATIO: f32 = 25.0;

fn ratio_of(spo2_percent: f32) -> f32 {
    (SPO2_AT_NO_RED - spo2_percent) / SPO2_PER_RATIO
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct ProbePlan {
    dc_mv: f32,
    /// R: the red channel's AC/DC over the infrared's.
    ratio: f32,
    level: LevelPlan,
}

impl ProbePlan {
    pub(crate) fn new(values: &dyn SettingLookup) -> Self {
        let ratio = ratio_of(values.number(Setting::Spo2Percent));
        Self { dc_mv: values.number(Setting::DcMv), ratio, level: values.level() }
    }

    /// With another saturation, and with no gain or noise.
    pub(crate) fn plain_at(self, spo2_percent: f32) -> Self {
        Self { ratio: ratio_of(spo2_percent), level: LevelPlan::PLAIN, ..self }
    }

    pub(crate) const fn with_level(self, level: LevelPlan) -> Self {
        Self { level, ..self }
    }

    /// Channel 0 is infrared and 1 is red. `fitted` is in multiples of the DC level.
    pub(crate) fn channel(&self, index: usize, perfusion: f32, fitted: Bounds) -> Option<Channel> {
        let (name, dc_mv, ratio) = match index {
            0 => ("ppg", self.dc_mv, 1.0),
            1 => ("red", RED_DC * self.dc_mv, self.ratio),
            _ => return None,
        };
        let channel = Channel::new(name, "mV", Bounds::new(0.0, 150.0).shifted(dc_mv))
            .with_fitted_range(fitted.scaled(dc_mv).shifted(dc_mv))
            .with_rest_level(dc_mv)
            .with_noise_scale(dc_mv * perfusion * ratio * self.level.gain);
        Some(channel.at(Site::Probe))
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Probe {
    dc_mv: Ramp,
    ratio: Ramp,
    level: Level,
}

impl Probe {
    pub(crate) fn new(plan: ProbePlan, seed: u64) -> Self {
        Self {
            dc_mv: Ramp::new(plan.dc_mv),
            ratio: Ramp::new(plan.ratio),
            level: Level::new(plan.level, seed, Purpose::PulseNoise),
        }
    }

    pub(crate) fn change(&mut self, plan: ProbePlan, rate: SampleRate) {
        self.dc_mv.move_to(plan.dc_mv, rate.samples_in(GLIDE_S));
        self.ratio.move_to(plan.ratio, rate.samples_in(GLIDE_S));
    }

    pub(crate) fn change_level(&mut self, level: LevelPlan, rate: SampleRate) {
        self.level.change(level, rate);
    }

    /// Whether `light` alone gives the next frames.
    pub(crate) const fn is_steady(&self) -> bool {
        self.level.is_plain() && self.dc_mv.is_steady() && self.ratio.is_steady()
    }

    /// Whether `light` and then `add_noise_to` give them.
    pub(super) const fn suits_blocks(&self) -> bool {
        self.level.suits_blocks() && self.dc_mv.is_steady() && self.ratio.is_steady()
    }

    /// The factors on the noise of infrared and red, for a pulse of height `perfusion`.
    fn noise_scales(&self, perfusion: f32) -> [f32; 2] {
        let scale_mv = self.dc_mv.value() * self.level.gain();
        [scale_mv * perfusion, RED_DC * scale_mv * perfusion * self.ratio.value()]
    }

    #[inline(always)]
    pub(super) fn add_noise_to(&mut self, frames: &mut [[f32; 2]], perfusion: f32) {
        self.level.add_noise_to(frames, self.noise_scales(perfusion));
    }

    /// Infrared and red for a pulse that is this fraction of the DC level.
    pub(crate) fn light(&self, pulse: f32) -> [f32; 2] {
        let dc_mv = self.dc_mv.value();
        let ac_mv = dc_mv * self.level.gain() * pulse;
        [dc_mv + ac_mv, RED_DC * (dc_mv + ac_mv * self.ratio.value())]
    }

    /// The infrared of `light`, for a whole curve of the pulse.
    pub(super) fn infrared(&self, pulse: &Cubic) -> Cubic {
        pulse.scaled(self.dc_mv.value() * self.level.gain(), self.dc_mv.value())
    }

    /// A sample of that curve, and the red that goes with it.
    pub(super) fn with_red(&self, infrared_mv: f32) -> [f32; 2] {
        let dc_mv = self.dc_mv.value();
        [infrared_mv, RED_DC * (dc_mv + (infrared_mv - dc_mv) * self.ratio.value())]
    }

    /// What `light` gives after a step of the changes under way, with noise for a pulse of height
    /// `perfusion`, and with a movement, which changes both colours alike.
    pub(crate) fn changing_light(
        &mut self,
        light: impl FnOnce(&Self) -> [f32; 2],
        perfusion: f32,
        movement: f32,
    ) -> [f32; 2] {
        self.ratio.step();
        let dc_mv = self.dc_mv.step();
        let moved_mv = change_of_light(dc_mv * self.level.step_gain() * movement, dc_mv);
        let ([infrared, red], [of_infrared, of_red]) = (light(self), self.noise_scales(perfusion));
        [
            self.level.add_noise(infrared + moved_mv, of_infrared),
            self.level.add_noise(red + RED_DC * moved_mv, of_red),
        ]
    }

    pub(crate) const fn dc_mv(&self) -> f32 {
        self.dc_mv.value()
    }

    /// For a sensor with one colour: the pulse's part of the next sample, and the whole. The pulse, a
    /// movement and the ambient light are fractions of the DC level. Without contact there is only the last.
    pub(crate) fn one_colour(
        &mut self,
        [pulse, movement, ambient]: [f32; 3],
        contact: f32,
        perfusion: f32,
    ) -> [f32; 2] {
        if !self.is_steady() {
            self.dc_mv.step();
            self.level.step_gain();
        }
        let (dc_mv, scale_mv) = (self.dc_mv.value(), self.dc_mv.value() * self.level.gain());
        let light_mv = dc_mv + scale_mv * pulse;
        let moved_mv = light_mv + change_of_light(scale_mv * movement, dc_mv);
        let seen_mv = contact * moved_mv + scale_mv * ambient;
        [contact * scale_mv * pulse, self.level.add_noise(seen_mv, scale_mv * perfusion)]
    }

    /// `height` is the last pulse's, as a fraction of the DC level.
    pub(crate) fn metric(&self, metric: Metric, height: f32) -> Option<f32> {
        let height = || height * self.level.gain();
        match metric {
            Metric::PerfusionIndexPercent => Some(100.0 * height()),
            Metric::AcMv => Some(self.dc_mv.value() * height()),
            Metric::DcMv => Some(self.dc_mv.value()),
            Metric::Spo2Percent if height() > 0.0 => {
                Some(SPO2_AT_NO_RED - SPO2_PER_RATIO * self.ratio.value())
            }
            _ => None,
        }
    }
}

placeholder!(Probe { dc_mv ratio level });
