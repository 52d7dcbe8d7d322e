use biosim_core::{
    AnyModel, Artifacts, Cable, Channel, Condition, DacScale, Electrodes, EventSink, Leads,
    MAX_CHANNELS, Model, SignalModel, Subject, Wave, WaveCondition,
};

use super::read_ahead::ReadAhead;
use super::{ModelSpec, Outputs, Stage};
use crate::fader::Fader;
use crate::output::MID_SCALE;
use crate::queue::Ring;
use crate::{CABLE_OUTPUTS, CABLE_RATE_HZ, CableQueue, Error, MAX_LANES, SAMPLE_RATE_HZ};

/// Its place among the electrodes. Against the right arm it is lead II, which is the first lane.
const LEFT_LEG: usize = 1;

/// An output for each electrode of a monitor's cable. See [`Instrument::for_cable`](crate::Instrument::for_cable).
#[derive(Clone, Debug)]
pub struct CableOutputs {
    wired: Cable,
    potentials_mv: [f32; CABLE_OUTPUTS],
    /// What was last written, and what a fade set out from, each from 0 to 1.
    levels: [f32; CABLE_OUTPUTS],
    fade_from: [f32; CABLE_OUTPUTS],
}

impl CableOutputs {
    pub(crate) const fn new(wired: Cable) -> Self {
        let at_rest = [MID_SCALE; CABLE_OUTPUTS];
        Self { wired, potentials_mv: [0.0; CABLE_OUTPUTS], levels: at_rest, fade_from: at_rest }
    }
}

impl Outputs for CableOutputs {}

/// The model runs at the DAC's rate, so each code is the model's own sample, and a spike keeps its area.
impl Stage for CableOutputs {
    type Queue = Ring<CABLE_OUTPUTS, { CableQueue::CAPACITY }>;
    type Model = Electrodes<ReadAhead<Artifacts<Model>, { 8 * MAX_CHANNELS }>>;

    const SAMPLES_PER_FRAME: u32 = SAMPLE_RATE_HZ / CABLE_RATE_HZ;

    #[inline(always)]
    fn wrappers() -> Result<Self::Model, biosim_core::Error> {
        let cheapest = AnyModel::Wave(Wave::new(WaveCondition::Sine, CABLE_RATE_HZ as f32)?);
        Electrodes::new(ReadAhead::new(Artifacts::new(cheapest.into())), Cable::ThreeWire)
    }

    #[inline(never)]
    fn remake(model: &mut Self::Model, order: ModelSpec) -> Result<(), biosim_core::Error> {
        let ModelSpec { condition, cable, latency_ms, .. } = order;
        let subject = order.subject_number().map(Subject::drawn);
        let leads = if condition.signal().has_heart() { Leads::Twelve } else { Leads::One };
        let remake = |model: &mut Model| {
            model.replace_with(condition, subject.as_ref(), leads, CABLE_RATE_HZ as f32)
        };
        model.replace_model(cable.unwrap_or(Cable::ThreeWire), |ahead| {
            ahead.replace_model(latency_ms, |artifacts| artifacts.replace_model(remake))
        })
    }

    fn suits(_: &Self::Model, _: Condition) -> bool {
        true
    }

    fn lane(model: &Self::Model, index: usize) -> Option<Channel> {
        match index.checked_sub(1) {
            None => model.model().channel(model.model().channel_index("II").unwrap_or(0)),
            Some(other) => model.channel(model.cable().electrodes().len() + other),
        }
    }

    fn set_cable(&self, model: Option<&mut Self::Model>, cable: Cable) -> Result<(), Error> {
        if cable.wires() > self.wired.wires() {
            return Err(Error::NotWiredFor { cable, wired: Some(self.wired) });
        }
        Ok(model.map_or(Ok(()), |model| model.set_cable(cable))?)
    }

    fn read_frame(
        &mut self,
        model: &mut Self::Model,
        events: &mut dyn EventSink,
    ) -> [f32; MAX_LANES] {
        let (mut frame, mut lanes) = ([0.0; MAX_CHANNELS], [0.0; MAX_LANES]);
        model.fill_with_events(frame.get_mut(..model.channel_count()).unwrap_or_default(), events);
        let (electrodes, others) = frame.split_at(model.cable().electrodes().len());
        self.potentials_mv =
            core::array::from_fn(|place| electrodes.get(place).copied().unwrap_or(0.0));
        let sources = core::iter::once(&frame[LEFT_LEG]).chain(others);
        lanes.iter_mut().zip(sources).for_each(|(lane, value)| *lane = *value);
        lanes
    }

    fn let_go(&mut self) {
        self.fade_from = self.levels.map(|level| level.clamp(0.0, 1.0));
    }

    fn write(
        &mut self,
        queue: &Self::Queue,
        scale: &mut DacScale,
        fader: &Fader,
        _: impl FnOnce() -> f32,
    ) {
        self.levels = self.potentials_mv.map(|mv| fader.aim().level_of_first_lane(mv));
        if let Some(share_of_old) = fader.share_of_old() {
            for (level, old) in self.levels.iter_mut().zip(self.fade_from) {
                *level += (old - *level) * share_of_old;
            }
        }
        queue.push(self.levels.map(|level| scale.code(level)));
    }
}
