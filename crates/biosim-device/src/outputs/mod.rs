//! What differs between an instrument with one pin and one that drives a cable.

mod cable;
mod pin;
mod read_ahead;

use core::fmt::Debug;

use biosim_core::{Cable, Channel, Condition, DacScale, EventSink, SignalModel};
pub use cable::CableOutputs;
pub use pin::OnePin;

use crate::fader::Fader;
use crate::queue::Counts;
use crate::{Error, MAX_LANES};

/// What an [`Instrument`](crate::Instrument) plays into: [`OnePin`] or [`CableOutputs`]. A firmware
/// links only the one that it uses.
#[expect(private_bounds, reason = "there can be no other")]
pub trait Outputs: Stage {}

/// What a model is made from.
#[derive(Clone, Copy)]
pub(crate) struct ModelSpec {
    pub(crate) condition: Condition,
    pub(crate) subject: Option<u32>,
    pub(crate) cable: Option<Cable>,
    pub(crate) latency_ms: u16,
}

impl ModelSpec {
    pub(crate) fn subject_number(&self) -> Option<u32> {
        self.subject.filter(|_| self.condition.signal().has_subjects())
    }
}

/// The way from a model to a queue.
pub(crate) trait Stage: Debug + Sized {
    type Queue: Counts + Debug;
    /// The chosen condition's model in its wrappers, which give a frame for each of the queue's.
    type Model: SignalModel + Debug;

    /// How many periods of [`SAMPLE_RATE_HZ`](crate::SAMPLE_RATE_HZ) a frame lasts.
    const SAMPLES_PER_FRAME: u32;

    /// The wrappers, around the model that is cheapest to make.
    fn wrappers() -> Result<Self::Model, biosim_core::Error>;

    /// Makes a model in the place of the one inside the wrappers.
    fn remake(model: &mut Self::Model, order: ModelSpec) -> Result<(), biosim_core::Error>;

    /// Whether a model that plays this condition's signal can turn into it.
    fn suits(model: &Self::Model, condition: Condition) -> bool;

    fn lane(model: &Self::Model, index: usize) -> Option<Channel>;

    fn set_cable(&self, model: Option<&mut Self::Model>, cable: Cable) -> Result<(), Error>;

    /// Moves the model on by a frame, and gives its lanes.
    fn read_frame(
        &mut self,
        model: &mut Self::Model,
        events: &mut dyn EventSink,
    ) -> [f32; MAX_LANES];

    /// Is told that a fade begins from the levels that it last wrote.
    fn let_go(&mut self) {}

    /// Queues a frame. `pin_level` gives what a single pin would have, from 0 to 1.
    fn write(
        &mut self,
        queue: &Self::Queue,
        scale: &mut DacScale,
        fader: &Fader,
        pin_level: impl FnOnce() -> f32,
    );
}
