//! The chosen condition's model, at the DAC's rate.

use biosim_core::{AnyModel, Artifacts, Condition, Interpolation, Resampler, Setting, SignalModel};
use heapless::Vec;

use crate::sliders::Moved;
use crate::{Error, Lane, MAX_LANES, Readings, SAMPLE_RATE_HZ, Slider};

/// The resampler reads two of the model's samples ahead, which at lower rates would delay a change.
const LOWEST_MODEL_RATE_HZ: f32 = 250.0;

#[derive(Debug)]
pub(crate) struct Player {
    model: Resampler<Artifacts<AnyModel>, MAX_LANES>,
    rest: [f32; MAX_LANES],
}

fn model_rate_hz(condition: Condition) -> f32 {
    if condition.has_sharp_edges() {
        SAMPLE_RATE_HZ as f32
    } else {
        condition.signal().default_rate_hz().max(LOWEST_MODEL_RATE_HZ)
    }
}

impl Player {
    // A model is kilobytes large; not inlining keeps its copies off the stack of every command.
    #[inline(never)]
    pub(crate) fn new(condition: Condition, moved: &Moved) -> Result<Self, Error> {
        let model = Artifacts::new(AnyModel::new(condition, model_rate_hz(condition))?);
        let rest = core::array::from_fn(|lane| model.channel(lane).map_or(0.0, |c| c.rest_level()));
        let model = Resampler::new(model, SAMPLE_RATE_HZ as f32, Interpolation::Cubic)?;
        let mut player = Self { model, rest };
        player.match_sliders(condition, moved)?;
        Ok(player)
    }

    /// Turns into another condition without starting over, if this model can play it.
    pub(crate) fn turn_into(&mut self, condition: Condition, moved: &Moved) -> bool {
        self.model.model().sample_rate().hz() == model_rate_hz(condition)
            && self.model.configure(Some(condition), moved.as_slice()).is_ok()
            && self.match_sliders(condition, moved).is_ok()
    }

    /// A model keeps gain, noise and the like across conditions, but the instrument's sliders
    /// belong to one condition each.
    fn match_sliders(&mut self, condition: Condition, moved: &Moved) -> Result<(), Error> {
        let differing: Moved = Slider::all(condition)
            .filter_map(|slider| {
                Some((slider.setting, moved.get(slider.setting).or(slider.default)?))
            })
            .filter(|&(setting, value)| self.model.setting(setting) != Some(value))
            .collect();
        self.set(differing.as_slice())
    }

    pub(crate) fn set(&mut self, settings: &[(Setting, f32)]) -> Result<(), Error> {
        Ok(self.model.configure(None, settings)?)
    }

    pub(crate) fn rewind(&mut self) {
        self.model.reset();
    }

    pub(crate) fn lanes(&self) -> Vec<Lane, MAX_LANES, u8> {
        (0..MAX_LANES).map_while(|index| self.model.channel(index)).map(Lane::new).collect()
    }

    /// The next sample of each lane, measured from its rest level.
    pub(crate) fn next_frame(&mut self) -> [f32; MAX_LANES] {
        let mut frame = [0.0; MAX_LANES];
        let width = self.model.channel_count();
        self.model.fill(frame.get_mut(..width).unwrap_or_default());
        frame.iter_mut().zip(&self.rest).for_each(|(value, rest)| *value -= rest);
        frame
    }

    pub(crate) fn readings(&self) -> Readings {
        Readings::of(&self.model)
    }
}
