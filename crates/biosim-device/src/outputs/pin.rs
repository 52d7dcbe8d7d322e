use biosim_core::{
    AnyModel, Artifacts, Cable, Channel, Condition, DacScale, EventSink, Interpolation, Resampler,
    Resp, RespCondition, SignalModel, Subject,
};

use super::read_ahead::ReadAhead;
use super::{ModelSpec, Outputs, Stage};
use crate::fader::Fader;
use crate::queue::Ring;
use crate::{Error, MAX_LANES, SAMPLE_RATE_HZ, SampleQueue};

/// The resampler reads two of the model's samples ahead, which at lower rates would delay a change.
const LOWEST_MODEL_RATE_HZ: f32 = 250.0;

/// One analogue output, which plays any one lane of any signal.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct OnePin;

fn model_rate_hz(condition: Condition) -> f32 {
    // A patient at the bedside has a history, which a new model at another rate would lose.
    if condition.has_sharp_edges() && !condition.signal().is_monitored() {
        // Xtensa's compiler aborts on a choice between two constants.
        core::hint::black_box(SAMPLE_RATE_HZ as f32)
    } else {
        condition.signal().default_rate_hz().max(LOWEST_MODEL_RATE_HZ)
    }
}

impl Outputs for OnePin {}

impl Stage for OnePin {
    type Queue = Ring<1, { SampleQueue::CAPACITY }>;
    type Model = Resampler<ReadAhead<Artifacts<AnyModel>, { 4 * MAX_LANES }>, MAX_LANES>;

    const SAMPLES_PER_FRAME: u32 = 1;

    #[inline(always)]
    fn wrappers() -> Result<Self::Model, biosim_core::Error> {
        let rate_hz = SAMPLE_RATE_HZ as f32;
        let cheapest = AnyModel::Resp(Resp::new(RespCondition::Normal, rate_hz)?);
        Resampler::new(ReadAhead::new(Artifacts::new(cheapest)), rate_hz, Interpolation::Cubic)
    }

    fn remake(model: &mut Self::Model, order: ModelSpec) -> Result<(), biosim_core::Error> {
        let ModelSpec { condition, latency_ms, .. } = order;
        let subject = order.subject_number().map(Subject::drawn);
        let remake = |model: &mut AnyModel| {
            model.replace_with(subject.as_ref(), condition, model_rate_hz(condition))
        };
        model.replace_model(|ahead| {
            ahead.replace_model(latency_ms, |artifacts| artifacts.replace_model(remake))
        })
    }

    fn suits(model: &Self::Model, condition: Condition) -> bool {
        model.model().sample_rate().hz() == model_rate_hz(condition)
    }

    fn lane(model: &Self::Model, index: usize) -> Option<Channel> {
        model.channel(index)
    }

    fn set_cable(&self, _: Option<&mut Self::Model>, cable: Cable) -> Result<(), Error> {
        Err(Error::NotWiredFor { cable, wired: None })
    }

    fn read_frame(
        &mut self,
        model: &mut Self::Model,
        events: &mut dyn EventSink,
    ) -> [f32; MAX_LANES] {
        let mut frame = [0.0; MAX_LANES];
        model.fill_with_events(frame.get_mut(..model.channel_count()).unwrap_or_default(), events);
        frame
    }

    fn write(
        &mut self,
        queue: &Self::Queue,
        scale: &mut DacScale,
        _: &Fader,
        pin_level: impl FnOnce() -> f32,
    ) {
        queue.push([scale.code(pin_level())]);
    }
}
