//! A patient on a bedside monitor, who can arrest and be resuscitated.

mod arrivals;
mod artery;
mod baroreflex;
mod blood;
mod body;
mod capnograph;
mod catheter;
mod conditions;
mod cuff;
mod defibrillator;
mod drugs;
mod oxygen;
mod plan;
mod reflexes;
mod rescue;
mod sensors;
mod vein;

use body::Body;
pub(crate) use conditions::BedsideCondition;
pub(crate) use conditions::SUBJECT_SETTING_COUNT;
pub(crate) use plan::check_pulse_pressure;
use reflexes::Outdated;

use crate::model::{Channel, Configured, Engine, Error, EventSink, Planner, SignalModel, Values};
use crate::names::{Condition, Drug, EcgCondition, Metric, Setting};
use crate::signals::ecg::findings::findings_of_configured;
use crate::subjects::{PersonalFamily, Subject, SubjectCondition};

/// A monitored patient in any ECG rhythm, with the channels `II`, `ppg`, `red`, `resp`, `abp`
/// (arterial pressure), `cvp` (central venous pressure) and `co2`. They come from one heart and one breath.
///
/// Without a pulse the pressure drains, breathing stops and the saturation falls. Compressions,
/// ventilation and an external pacer are settings, and a [shock](SignalModel::shock) is a call.
/// With [`Setting::Reflexes`] on, the patient also responds: the rate, the pressures and even the
/// [condition](SignalModel::condition) then change by themselves.
/// Gain, noise and [`Artifacts`](crate::Artifacts) reach the ECG alone, since each other sensor has
/// settings of its own.
///
/// ```
/// use biosim_core::{Bedside, EcgCondition, Metric, Setting, SignalModel};
///
/// let mut patient = Bedside::new(EcgCondition::Normal, 250.0)?;
/// patient.configure(None, &[(Setting::SystolicMmHg, 140.0), (Setting::DiastolicMmHg, 90.0)])?;
/// let mut second = [[0.0; 7]; 250];
/// patient.fill(second.as_flattened_mut());
/// assert!(second.iter().all(|[.., abp, _, _]| (87.0..143.0).contains(abp)));
///
/// patient.set_condition(EcgCondition::Vfib.into())?;
/// (0..20).for_each(|_| patient.fill(second.as_flattened_mut()));
/// assert!(patient.metric(Metric::MeanPressureMmHg) < Some(20.0));
/// patient.set(Setting::CprPerMin, 110.0)?;
/// patient.shock()?;
/// # Ok::<(), biosim_core::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Bedside(Configured<Body<1>, SubjectCondition<BedsideCondition>, SUBJECT_SETTING_COUNT>);

impl Bedside {
    /// The textbook patient in this rhythm. In a rhythm that has no pulse, the arrest is already
    /// some minutes old.
    ///
    /// # Errors
    ///
    /// If the sample rate is outside [`SampleRate::VALID_HZ`](crate::SampleRate::VALID_HZ).
    pub fn new(rhythm: EcgCondition, sample_rate_hz: f32) -> Result<Self, Error> {
        Self::of_subject(&Subject::textbook(), rhythm, sample_rate_hz)
    }

    /// As [`new`](Self::new), of this person.
    ///
    /// # Errors
    ///
    /// As [`new`](Self::new).
    pub fn of_subject(
        subject: &Subject,
        rhythm: EcgCondition,
        sample_rate_hz: f32,
    ) -> Result<Self, Error> {
        Self::wrapped(subject, rhythm, sample_rate_hz, |model| model)
    }
}

wrapped_subject!(Bedside, BedsideCondition);
wrapped_subject!(TwelveLeadBedside, BedsideCondition);

/// As [`Bedside`], with the twelve leads of a [`TwelveLeadEcg`](crate::TwelveLeadEcg) in the place of
/// lead II, and so with 18 channels.
#[derive(Clone, Debug)]
pub struct TwelveLeadBedside(
    Configured<Body<8>, SubjectCondition<BedsideCondition>, SUBJECT_SETTING_COUNT>,
);

impl TwelveLeadBedside {
    /// This person, who may be [`Subject::textbook`], in this rhythm.
    ///
    /// # Errors
    ///
    /// As [`Bedside::new`].
    pub fn new(
        subject: &Subject,
        rhythm: EcgCondition,
        sample_rate_hz: f32,
    ) -> Result<Self, Error> {
        Self::wrapped(subject, rhythm, sample_rate_hz, |model| model)
    }
}

impl<const N: usize>
    Configured<Body<N>, SubjectCondition<BedsideCondition>, SUBJECT_SETTING_COUNT>
{
    fn take_vitals(
        &mut self,
        values: &Values<SubjectCondition<BedsideCondition>, SUBJECT_SETTING_COUNT>,
    ) -> Result<(), Error> {
        self.engine.replan_vitals(&values.condition, values)?;
        self.values = *values;
        Ok(())
    }

    fn fill(&mut self, mut frames: &mut [f32], events: &mut dyn EventSink) {
        loop {
            self.engine.fill(&mut frames, events);
            // A plan that cannot be made leaves the patient as they were.
            _ = match self.engine.reflexes.outdated.take() {
                None => return,
                Some(Outdated::Vitals) => {
                    self.engine.replan_vitals(&self.values.condition, &self.values)
                }
                Some(Outdated::Everything) => self.follow_the_reflexes(),
            };
        }
    }

    #[inline(never)]
    fn follow_the_reflexes(&mut self) -> Result<(), Error> {
        let values =
            self.values.changed(self.engine.reflexes.next_rhythm.map(Condition::Bedside), &[])?;
        let plan = self.engine.replan(&values.condition, &values, &self.values)?;
        self.engine.change(plan, self.rate);
        self.values = values;
        Ok(())
    }
}

fn is_of_the_heart(setting: Setting) -> bool {
    // The heart has charge of the breaths, which vary unless their depth is set.
    matches!(setting, Setting::DepthPercent | Setting::Reflexes)
        || EcgCondition::SUBJECT_SETTINGS.contains(&setting)
}

/// Implements `SignalModel` for a monitored patient.
macro_rules! bedside {
    ($model:ident) => {
        impl SignalModel for $model {
            settings_of_configured!(but_changes);
            findings_of_configured!();

            fn configure(
                &mut self,
                condition: Option<Condition>,
                settings: &[(Setting, f32)],
            ) -> Result<(), Error> {
                let changes_the_heart = condition.is_some()
                    || settings.iter().any(|&(setting, _)| is_of_the_heart(setting));
                if changes_the_heart || !self.0.engine.has_started() {
                    return self.0.configure(condition, settings);
                }
                self.0.take_vitals(&self.0.values.changed(None, settings)?)
            }

            fn unset(&mut self, setting: Setting) -> Result<(), Error> {
                if is_of_the_heart(setting) || !self.0.engine.has_started() {
                    return self.0.unset(setting);
                }
                self.0.take_vitals(&self.0.values.without(setting)?)
            }

            fn shock(&mut self) -> Result<(), Error> {
                self.0.engine.shock();
                Ok(())
            }

            fn give(&mut self, drug: Drug) -> Result<(), Error> {
                self.0.engine.give(drug)
            }

            fn inflate_cuff(&mut self) -> Result<(), Error> {
                self.0.engine.inflate_cuff();
                Ok(())
            }

            fn channel(&self, index: usize) -> Option<Channel> {
                self.0.engine.channel(index)
            }

            fn channel_count(&self) -> usize {
                self.0.engine.channel_count()
            }

            fn fill_with_events(&mut self, frames: &mut [f32], events: &mut dyn EventSink) {
                self.0.fill(frames, events);
            }

            fn metric(&self, metric: Metric) -> Option<f32> {
                self.0.engine.metric(metric)
            }

            fn channel_metric(&self, index: usize, metric: Metric) -> Option<f32> {
                self.0.engine.ecg.lead_metric(index, metric)
            }

            fn beat_count(&self) -> Option<u64> {
                Some(self.0.engine.beat_count())
            }
        }
    };
}

bedside!(Bedside);
bedside!(TwelveLeadBedside);
