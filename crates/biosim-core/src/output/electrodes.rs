use heapless::Vec;

use crate::model::{
    Channel, Error, EventSink, LEAD_NAMES, MAX_CHANNELS, SHARE_IN_LEAD_I, SignalModel, Site,
};
use crate::names::{Cable, Condition, Signal};
use crate::numeric::{Bounds, SampleRate};

/// It holds a shock, which is 7.8 mV at a chest electrode.
const RANGE_MV: Bounds = Bounds::new(-10.0, 10.0);
/// The leads that LA, LL and V1 to V6 are worked out from.
const LEADS: [&str; 8] = ["I", "II", "V1", "V2", "V3", "V4", "V5", "V6"];

/// The voltages that a monitor's electrodes must have, against the right arm, for it to show a
/// model's leads. Its channels are the cable's [electrodes](Cable::electrodes), in millivolts, and
/// then those of the model's that are not leads.
///
/// A model with twelve leads drives any cable. So does a [`Wave`](crate::Wave), which has its set
/// size in lead II and in V1 to V6, 70 % of it in lead I and 30 % in lead III. Any other single
/// lead or EMG is shared among the limb leads in the same way, and drives only a three-wire cable.
///
/// ```
/// use biosim_core::{Cable, EcgCondition, Electrodes, SignalModel, TwelveLeadEcg};
///
/// let mut ecg = TwelveLeadEcg::new(EcgCondition::Normal, 1000.0)?;
/// let mut electrodes = Electrodes::new(ecg.clone(), Cable::FiveWire)?;
/// for _ in 0..1000 {
///     let (mut leads, mut potentials) = ([0.0; 12], [0.0; 3]);
///     ecg.fill(&mut leads);
///     electrodes.fill(&mut potentials);
///     let [left_arm, left_leg, chest] = potentials;
///     assert!((chest - (left_arm + left_leg) / 3.0 - leads[6]).abs() < 1e-6);
/// }
/// # Ok::<(), biosim_core::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Electrodes<M> {
    model: M,
    wiring: Wiring,
}

#[derive(Clone, Debug)]
struct Wiring {
    cable: Cable,
    model_width: u8,
    /// For each channel, the place in the model's frame of the lead or channel that it comes from.
    sources: Vec<u8, MAX_CHANNELS, u8>,
    /// Whether every electrode comes from the same channel.
    is_spread: bool,
}

impl Wiring {
    fn new(model: &impl SignalModel, cable: Cable) -> Result<Self, Error> {
        let signal = model.condition().map(Condition::signal);
        let count = cable.electrodes().len();
        let own_leads = LEADS.iter().take(count).filter_map(|lead| model.channel_index(lead));
        let mut sources: Vec<_, _, _> = Vec::new();
        own_leads.for_each(|place| _ = sources.push(place as u8));
        let is_spread = sources.len() < count;
        if is_spread {
            let is_at_electrodes = model
                .channel(0)
                .is_some_and(|first| first.unit() == "mV" && first.site != Site::Probe);
            if !is_at_electrodes || cable != Cable::ThreeWire && signal != Some(Signal::Wave) {
                return Err(Error::CannotDrive { signal, cable });
            }
            sources.clear();
            sources.resize(count, 0).ok();
        }
        let model_width = model.channel_count().min(MAX_CHANNELS) as u8;
        for place in u8::from(is_spread)..model_width {
            let name = model.channel(place.into()).map_or("", |channel| channel.name());
            if !LEAD_NAMES.iter().any(|lead| lead.eq_ignore_ascii_case(name)) {
                sources.push(place).ok();
            }
        }
        Ok(Self { cable, model_width, sources, is_spread })
    }

    fn connect(&self, of_model: &[f32], frame: &mut [f32]) {
        for (sample, &place) in frame.iter_mut().zip(&self.sources) {
            *sample = of_model.get(usize::from(place)).copied().unwrap_or(0.0);
        }
        if let Some([left_arm, left_leg, chest @ ..]) =
            frame.get_mut(..self.cable.electrodes().len())
        {
            if self.is_spread {
                *left_arm *= SHARE_IN_LEAD_I;
            }
            // A monitor measures each chest lead against the mean of the three limbs.
            let central_terminal = (*left_arm + *left_leg) * (1.0 / 3.0);
            chest.iter_mut().for_each(|lead| *lead += central_terminal);
        }
    }
}

impl<M: SignalModel> Electrodes<M> {
    /// The electrodes of this cable. A model of your own has twelve leads if it has channels that
    /// are named `I`, `II` and `V1` to `V6`.
    ///
    /// # Errors
    ///
    /// If the model cannot drive the cable.
    pub fn new(model: M, cable: Cable) -> Result<Self, Error> {
        Ok(Self { wiring: Wiring::new(&model, cable)?, model })
    }

    /// The cable that it drives.
    pub const fn cable(&self) -> Cable {
        self.wiring.cable
    }

    /// Drives another cable from the next frame on.
    ///
    /// # Errors
    ///
    /// As [`new`](Self::new). It then drives the one that it did.
    pub fn set_cable(&mut self, cable: Cable) -> Result<(), Error> {
        self.wiring = Wiring::new(&self.model, cable)?;
        Ok(())
    }

    /// The model inside.
    pub const fn model(&self) -> &M {
        &self.model
    }

    /// Lets `replace` change the model inside, or put a new one in its place, to drive this cable.
    /// That takes less stack than making a new wrapper.
    ///
    /// # Errors
    ///
    /// That of `replace`, or as [`new`](Self::new). After the second it has no channels.
    pub fn replace_model(
        &mut self,
        cable: Cable,
        replace: impl FnOnce(&mut M) -> Result<(), Error>,
    ) -> Result<(), Error> {
        replace(&mut self.model)?;
        self.wiring.sources.clear();
        self.set_cable(cable)
    }

    /// Gives the model back.
    pub fn into_model(self) -> M {
        self.model
    }
}

impl<M: SignalModel> SignalModel for Electrodes<M> {
    __forward!(wrapped: metric, state, settings);

    fn sample_rate(&self) -> SampleRate {
        self.model.sample_rate()
    }

    fn elapsed_us(&self) -> Option<u64> {
        self.model.elapsed_us()
    }

    fn channel(&self, index: usize) -> Option<Channel> {
        let &place = self.wiring.sources.get(index)?;
        match self.wiring.cable.electrodes().get(index) {
            Some(name) => Some(Channel::new(name, "mV", RANGE_MV).at(Site::Sensor(index as u8))),
            None => self.model.channel(place.into()),
        }
    }

    fn channel_count(&self) -> usize {
        self.wiring.sources.len()
    }

    fn fill_with_events(&mut self, frames: &mut [f32], events: &mut dyn EventSink) {
        let mut room = [0.0; MAX_CHANNELS];
        let of_model = room.get_mut(..self.wiring.model_width.into()).unwrap_or_default();
        for frame in frames.chunks_exact_mut(self.channel_count().max(1)) {
            self.model.fill_with_events(of_model, events);
            self.wiring.connect(of_model, frame);
        }
    }

    fn reset(&mut self) {
        self.model.reset();
    }

    fn reseed(&mut self, seed: u64) {
        self.model.reseed(seed);
    }
}
