//! Making an instrument, for one pin or for a cable.

use biosim_core::{Bounds, Cable, DacScale, Director};
use heapless::LinearMap;

use super::Instrument;
use crate::output::{MID_SCALE, Output};
use crate::sliders::SliderMemory;
use crate::{
    Band, CableOutputs, CableQueue, Config, Error, NoFilters, OnePin, OutputFilters, Outputs,
    SampleQueue, Status,
};

impl<'q, F: OutputFilters> Instrument<'q, F> {
    /// An instrument on its cover, with the queue filled at mid-scale. Start the timer after this.
    ///
    /// A queue takes one instrument at a time. Drop an earlier one first; what it queued still plays.
    ///
    /// # Errors
    ///
    /// If the DAC's resolution, the latency or the attenuator is invalid, or pre-emphasis has no
    /// filter to undo.
    pub fn new(queue: &'q SampleQueue, config: Config, filters: F) -> Result<Self, Error> {
        Self::with_outputs((&queue.0, OnePin), config, filters, None)
    }
}

impl<'q> Instrument<'q, NoFilters, CableOutputs> {
    /// As [`new`](Instrument::new), with an output for each electrode of the widest `cable` that it
    /// is wired for. Each output has the divider of [`Config::with_attenuator`], and
    /// [`Config::with_full_scale_v`] gives the DAC's reference. Every signal then has its true size.
    ///
    /// ```
    /// use biosim_core::{Cable, WaveCondition};
    /// use biosim_device::{CableQueue, Command, Config, Instrument};
    ///
    /// static QUEUE: CableQueue = CableQueue::new();
    ///
    /// let config = Config::new(16).with_full_scale_v(2.5).with_attenuator(12_400.0, 100.0);
    /// let mut instrument = Instrument::for_cable(&QUEUE, config, Cable::TenWire)?;
    /// instrument.execute(Command::Start(WaveCondition::Calibration.into()))?;
    /// let mut highest = 0;
    /// for _millisecond in 0..2000 {
    ///     let [_left_arm, left_leg, ..] = QUEUE.next_codes(); // in the interrupt
    ///     highest = highest.max(left_leg);
    ///     instrument.poll(); // in the main loop
    /// }
    /// assert_eq!(highest - 32_768, 3276); // 1 mV of the 20 that the codes span
    /// # Ok::<(), biosim_device::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// As [`new`](Instrument::new), or if there is no attenuator.
    pub fn for_cable(queue: &'q CableQueue, config: Config, cable: Cable) -> Result<Self, Error> {
        config.attenuator()?.ok_or(Error::NoAttenuator)?;
        Self::with_outputs((&queue.0, CableOutputs::new(cable)), config, NoFilters, Some(cable))
    }
}

impl<'q, F: OutputFilters, O: Outputs> Instrument<'q, F, O> {
    #[inline(always)]
    fn with_outputs(
        outputs: (&'q O::Queue, O),
        config: Config,
        mut filters: F,
        cable: Option<Cable>,
    ) -> Result<Self, Error> {
        let Config { dac_bits, latency_ms, pre_emphasis, .. } = config;
        let scale = DacScale::new(dac_bits, Bounds::new(0.0, 1.0))?;
        config.attenuator()?;
        let filter = filters.channel_for(Band::Ecg);
        if !Config::VALID_LATENCY_MS.contains(latency_ms.into()) {
            return Err(Error::BadLatency { latency_ms });
        } else if pre_emphasis && filter.is_none() {
            return Err(Error::NoFilters);
        }
        filters.settle_at(MID_SCALE);
        // One expression, so that it is built in place and not copied on a small stack.
        Ok(Self {
            config,
            status: Status { filter, pre_emphasis, cable, ..Status::NEW },
            player: None,
            output: Output::new(outputs, latency_ms, scale, filters, filter),
            sliders: SliderMemory::default(),
            outputs: LinearMap::new(),
            own_range: None,
            director: Director::NEW,
            last_action: Default::default(),
            scenarios: None,
        })
    }
}
