//! The EMG model: Fuglevand's pool of motor units.

mod anatomy;
mod conditions;
mod drive;
mod envelope;
mod individuality;
mod muscle;
mod plan;
pub(crate) mod pool;
pub(crate) mod potentials;
mod recorder;
pub(crate) mod rms;
pub(crate) mod shaping;
pub(crate) mod swell;

pub use drive::PatternStep;
use drive::{MAX_STEPS, Steps};
use individuality::SubjectMuscle;
use recorder::Recorder;

use crate::model::{
    Channel, ConditionFamily, Configured, Engine, Error, EventSink, Ignore, SignalModel, Site,
    report,
};
use crate::names::{Condition, EmgCondition, EventKind, Label, Metric, Setting};
use crate::numeric::Bounds;
use crate::subjects::{Subject, SubjectCondition};

const SETTING_COUNT: usize = EmgCondition::SETTINGS.len();

/// A surface EMG from 100 motor units, in millivolts: the channels `raw` and `envelope`.
///
/// ```
/// use biosim_core::{Emg, EmgCondition, Metric, PatternStep, SignalModel};
///
/// let mut emg = Emg::new(EmgCondition::Moderate, 1000.0)?;
/// emg.set_steps(&[PatternStep::new(0.5, 0.0)?, PatternStep::new(2.0, 80.0)?])?;
/// let mut frames = [[0.0; 2]; 1000];
/// emg.fill(frames.as_flattened_mut());
/// let ([_, resting], [_, contracting]) = (frames[400], frames[999]);
/// assert!(resting < 0.01 && contracting > 1.0);
/// assert_eq!(emg.metric(Metric::ActiveUnits), Some(100.0));
/// # Ok::<(), biosim_core::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Emg(Configured<Recorder<()>, EmgCondition, SETTING_COUNT>);

impl Emg {
    /// A muscle in this condition, holding the condition's default excitation.
    ///
    /// # Errors
    ///
    /// If the sample rate is outside [`SampleRate::VALID_HZ`](crate::SampleRate::VALID_HZ).
    pub fn new(condition: EmgCondition, sample_rate_hz: f32) -> Result<Self, Error> {
        Configured::build(condition, sample_rate_hz, Self)
    }
}

from_condition!(Emg, Emg);

/// As [`Emg`], of a [`Subject`], whose bursts swell and fade, and each of whose motor units has a shape
/// of its own. If `muap-sigma` is set, all have the textbook's shape at that width.
#[derive(Clone, Debug)]
pub struct SubjectEmg(
    Configured<Recorder<SubjectMuscle>, SubjectCondition<EmgCondition>, SETTING_COUNT>,
);

impl SubjectEmg {
    /// This person's muscle in this condition.
    ///
    /// # Errors
    ///
    /// As [`Emg::new`].
    pub fn new(
        subject: &Subject,
        condition: EmgCondition,
        sample_rate_hz: f32,
    ) -> Result<Self, Error> {
        Configured::build(SubjectCondition::new(subject, condition), sample_rate_hz, Self)
    }
}

/// Implements the rest of a muscle whose condition is at the given place in its values.
macro_rules! muscle {
    ($model:ident, $($condition:ident).+) => {
        impl $model {
            /// Repeats these steps, starting now, until the pattern or the excitation is next set or unset.
            ///
            /// # Errors
            ///
            /// If there are none, or more than 16.
            pub fn set_steps(&mut self, steps: &[PatternStep]) -> Result<(), Error> {
                Bounds::new(1.0, MAX_STEPS as f32).check("number of steps", "", steps.len() as f32)?;
                self.replace_steps(Steps::from_slice(steps).unwrap_or_default());
                Ok(())
            }

            fn end_steps_if_overruled(&mut self, changed: Setting) {
                let overrules = matches!(changed, Setting::Pattern | Setting::ExcitationPercent);
                if overrules && !self.0.engine.muscle.drive.steps.is_empty() {
                    self.replace_steps(Steps::new());
                }
            }

            fn replace_steps(&mut self, steps: Steps) {
                self.0.engine.muscle.drive.steps = steps;
                if self.0.engine.has_started() {
                    self.0.engine.muscle.restart_pattern();
                } else {
                    self.reset();
                }
            }

            /// Reports what was planned during the lead-in, when there was no sink to take it.
            fn report_beginning(&mut self, events: &mut dyn EventSink) {
                let Configured { engine, rate, seed, values } = &mut self.0;
                let is_at_the_start = !engine.has_started();
                if is_at_the_start && engine.muscle.drive.is_contracting() {
                    report(events, 0, EventKind::ContractionOn, Label::None);
                }
                if is_at_the_start && engine.muscle.plan.reports_firings {
                    engine.restart_into(engine.muscle.plan, *rate, *seed ^ values.condition.salt(), events);
                }
                engine.has_met_a_sink = true;
            }
        }

        impl SignalModel for $model {
            settings_of_configured!(but_changes);

            fn configure(
                &mut self,
                condition: Option<Condition>,
                settings: &[(Setting, f32)],
            ) -> Result<(), Error> {
                self.0.configure(condition, settings)?;
                settings.iter().for_each(|&(setting, _)| self.end_steps_if_overruled(setting));
                Ok(())
            }

            fn unset(&mut self, setting: Setting) -> Result<(), Error> {
                self.0.unset(setting)?;
                self.end_steps_if_overruled(setting);
                Ok(())
            }

            fn channel(&self, index: usize) -> Option<Channel> {
                let row = self.0.values.$($condition).+.row();
                // A subject's large units may lie near the skin.
                let room = self.0.engine.muscle.plan.anatomy.map_or(1.0, |anatomy| 1.5 * anatomy.gain);
                let (either_way, upward) = (Bounds::new(-1.0, 1.0), Bounds::new(0.0, 1.0));
                match index {
                    0 => Some(
                        Channel::new("raw", "mV", either_way.scaled(5.0))
                            .with_fitted_range(either_way.scaled(room * row.raw_mv)),
                    ),
                    1 => {
                        let envelope = Channel::new("envelope", "mV", upward.scaled(2.0));
                        Some(envelope.with_fitted_range(upward.scaled(room * row.envelope_mv)).at(Site::Derived))
                    }
                    _ => None,
                }
            }

            fn channel_count(&self) -> usize {
                2
            }

            fn next_sample(&mut self) -> f32 {
                self.0.engine.next_frame(&mut Ignore)[0]
            }

            // On a PC it must be compiled here, beside all that it calls.
            #[cfg_attr(target_os = "none", inline)]
            fn fill_with_events(&mut self, frames: &mut [f32], events: &mut dyn EventSink) {
                let frames = frames.as_chunks_mut().0;
                if !self.0.engine.has_met_a_sink && !frames.is_empty() {
                    self.report_beginning(events);
                }
                self.0.engine.fill(frames, events);
            }

            fn metric(&self, metric: Metric) -> Option<f32> {
                let engine = &self.0.engine;
                match metric {
                    Metric::RmsMv => Some(engine.meter.rms_mv()),
                    Metric::EnvelopeMv => Some(engine.last_frame()[1]),
                    _ => engine.muscle.metric(metric),
                }
            }
        }
    };
}

muscle!(Emg, condition);
muscle!(SubjectEmg, condition.condition);

placeholder!(EmgCondition = Self::Rest);
