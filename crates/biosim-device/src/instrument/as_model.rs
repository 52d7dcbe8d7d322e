//! The instrument as the model that a change is made on, so that it goes the same way here as anywhere.

use biosim_core::{
    Channel, Condition, Drug, EventSink, Findings, Metric, SampleRate, Setting, SignalModel,
};

use super::Instrument;
use crate::sliders::SliderValues;
use crate::{Error, OutputFilters, Outputs};

/// Changes reach the sliders and the status as well as the model. Samples are the queue's to take,
/// so it gives none.
pub(super) struct AsModel<'i, 'q, F, O: Outputs> {
    instrument: &'i mut Instrument<'q, F, O>,
    condition: Condition,
    rate: SampleRate,
}

impl<'q, F: OutputFilters, O: Outputs> Instrument<'q, F, O> {
    pub(super) fn as_model(&mut self) -> Result<AsModel<'_, 'q, F, O>, Error> {
        let rate = self.player.as_ref().ok_or(Error::NoSignal)?.model.sample_rate();
        Ok(AsModel { condition: self.condition()?, rate, instrument: self })
    }

    /// A scenario may go beyond the sliders' ranges, so that it means the same here as in a file.
    fn configure(
        &mut self,
        condition: Option<Condition>,
        settings: &[(Setting, f32)],
    ) -> Result<(), Error> {
        let Some(condition) = condition else { return self.apply(settings) };
        // What the check of values together lets pass, a heart's model takes.
        let has_heart = condition.rhythm().is_some();
        let (condition, moved) = self.moved_after(condition, settings, has_heart)?;
        self.load(condition, &moved)?;
        if has_heart { Ok(()) } else { self.apply(settings) }
    }

    /// The condition and its sliders after a change that fits, with its `settings` or as yet without.
    /// It is apart so that its stack is free again when a model is made.
    #[inline(never)]
    fn moved_after(
        &self,
        condition: Condition,
        settings: &[(Setting, f32)],
        includes_them: bool,
    ) -> Result<(Condition, SliderValues), Error> {
        let mut values = self.status.moved.changed(self.condition()?, Some(condition), &[])?;
        let kept = values.clone();
        values.change(None, settings)?;
        values.check_together()?;
        Ok((
            values.condition(),
            self.status.moved.following(if includes_them { &values } else { &kept }),
        ))
    }
}

impl<F: OutputFilters, O: Outputs> AsModel<'_, '_, F, O> {
    fn read<T>(&self, read: impl FnOnce(&dyn SignalModel) -> Option<T>) -> Option<T> {
        read(&self.instrument.player.as_ref()?.model)
    }

    /// With a signal chosen, only the model refuses anything.
    fn refusal(&self, error: Error) -> biosim_core::Error {
        match error {
            Error::Core(error) => error,
            _ => biosim_core::Error::wrong_signal(self.condition),
        }
    }
}

impl<F: OutputFilters, O: Outputs> SignalModel for AsModel<'_, '_, F, O> {
    fn sample_rate(&self) -> SampleRate {
        self.rate
    }

    fn channel(&self, _: usize) -> Option<Channel> {
        None
    }

    fn fill_with_events(&mut self, _: &mut [f32], _: &mut dyn EventSink) {}

    fn reset(&mut self) {}

    fn metric(&self, metric: Metric) -> Option<f32> {
        self.read(|model| model.metric(metric))
    }

    fn setting(&self, setting: Setting) -> Option<f32> {
        self.read(|model| model.setting(setting))
    }

    fn condition(&self) -> Option<Condition> {
        self.instrument.status.condition
    }

    fn findings(&self) -> Findings {
        self.instrument.status.findings
    }

    fn configure(
        &mut self,
        condition: Option<Condition>,
        settings: &[(Setting, f32)],
    ) -> Result<(), biosim_core::Error> {
        self.instrument.configure(condition, settings).map_err(|error| self.refusal(error))
    }

    fn set_findings(&mut self, findings: Findings) -> Result<(), biosim_core::Error> {
        if findings == self.findings() {
            return Ok(());
        }
        self.instrument.set_findings(findings).map_err(|error| self.refusal(error))
    }

    fn shock(&mut self) -> Result<(), biosim_core::Error> {
        self.instrument.player.as_mut().map_or(Ok(()), |player| player.model.shock())
    }

    fn give(&mut self, drug: Drug) -> Result<(), biosim_core::Error> {
        self.instrument.player.as_mut().map_or(Ok(()), |player| player.model.give(drug))
    }

    fn inflate_cuff(&mut self) -> Result<(), biosim_core::Error> {
        self.instrument.player.as_mut().map_or(Ok(()), |player| player.model.inflate_cuff())
    }
}
