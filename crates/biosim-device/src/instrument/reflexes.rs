//! Keeps the status true of a patient whose reflexes change the rhythm.

use biosim_core::{Condition, Metric, SignalModel};

use super::Instrument;
use crate::sliders::SliderValues;
use crate::{Error, OutputFilters, Outputs};

impl<F: OutputFilters, O: Outputs> Instrument<'_, F, O> {
    /// A metric at the instant that is being queued, as the status is. The
    /// [`readings`](Self::readings) are those of the instant that the pin plays.
    pub fn metric_ahead(&self, metric: Metric) -> Option<f32> {
        self.player.as_ref()?.model.metric(metric)
    }

    pub(super) fn follow_the_patient(&mut self) {
        if self.new_rhythm().is_some() {
            _ = self.revise(|_| Ok(()));
        }
    }

    #[inline(never)]
    pub(super) fn take_up_the_patients_rhythm(&mut self) -> Result<(), Error> {
        let Some(condition) = self.new_rhythm() else { return Ok(()) };
        let values = self.status.moved.changed(self.condition()?, Some(condition), &[])?;
        self.status.moved = self.status.moved.following(&values);
        self.status.condition = Some(condition);
        self.status.drafted = SliderValues::NONE;
        self.match_findings()?;
        self.read_decided();
        self.update_lanes();
        Ok(())
    }

    /// The model's condition, if it has left the one that was chosen.
    fn new_rhythm(&self) -> Option<Condition> {
        let chosen = self.status.condition.filter(|own| own.signal().is_monitored())?;
        self.player.as_ref()?.model.condition().filter(|&own| own != chosen)
    }
}
