//! The clinical ECG model: Gaussian kernels placed in time by a rhythm.

mod complex;
mod conditions;
pub(crate) mod findings;
mod free_waves;
mod heart;
mod influence;
mod leads;
mod limits;
mod marks;
pub(crate) mod personal;
mod plan;
mod qrs_fit;
mod readings;
mod recorded;
mod rhythm;
mod script;
mod shapes;
pub(crate) mod textbook;
mod timing;
mod trace;
mod twelve_lead;

use conditions::STANDARD_RANGE_MV;
use findings::findings_of_configured;
pub(crate) use limits::OF_SUBJECTS;
pub(crate) use plan::HeartPlan;
pub(crate) use recorded::{OfSubject, OfTextbook, Recorded};
pub(crate) use shapes::Shapes;
pub use twelve_lead::{SubjectTwelveLeadEcg, TwelveLeadEcg};

use crate::model::{
    Channel, ConditionFamily, Configured, Error, EventSink, Ignore, LEAD_II, SettingLookup,
    SignalModel, Site,
};
use crate::names::{EcgCondition, Metric};
use crate::numeric::{Bounds, with_wide_vectors};
use crate::subjects::{Subject, SubjectCondition};

pub(crate) type SubjectHeart<const N: usize> =
    heart::Heart<personal::SubjectShapes, N, { personal::KERNELS }>;

const SETTING_COUNT: usize = EcgCondition::SETTINGS.len();
const SUBJECT_SETTING_COUNT: usize = SETTING_COUNT + OF_SUBJECTS.len();

/// Lead II of a heart in any of the catalogue's rhythms, in millivolts.
///
/// ```
/// use biosim_core::{Ecg, EcgCondition, Metric, Setting, SignalModel};
///
/// let mut ecg = Ecg::new(EcgCondition::Normal, 500.0)?;
/// ecg.configure(None, &[(Setting::HeartRateBpm, 60.0), (Setting::RMv, 1.5)])?;
/// let mut second = [0.0; 500];
/// ecg.fill(&mut second);
/// assert!((second.into_iter().fold(0.0, f32::max) - 1.5).abs() < 0.015);
/// assert_eq!(ecg.metric(Metric::HeartRateBpm), Some(60.0));
///
/// // The next beat is ventricular tachycardia.
/// ecg.set_condition(EcgCondition::Vt.into())?;
/// # Ok::<(), biosim_core::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Ecg(Configured<OfTextbook<1>, EcgCondition, SETTING_COUNT>);

impl Ecg {
    /// A heart in this rhythm, with the rhythm's default settings.
    ///
    /// # Errors
    ///
    /// If the sample rate is outside [`SampleRate::VALID_HZ`](crate::SampleRate::VALID_HZ).
    pub fn new(condition: EcgCondition, sample_rate_hz: f32) -> Result<Self, Error> {
        Configured::build(condition, sample_rate_hz, Self)
    }
}

from_condition!(Ecg, Ecg);

/// As [`Ecg`], of a [`Subject`].
#[derive(Clone, Debug)]
pub struct SubjectEcg(
    Configured<OfSubject<1>, SubjectCondition<EcgCondition>, SUBJECT_SETTING_COUNT>,
);

impl SubjectEcg {
    /// This person's heart in this rhythm.
    ///
    /// # Errors
    ///
    /// As [`Ecg::new`].
    pub fn new(
        subject: &Subject,
        condition: EcgCondition,
        sample_rate_hz: f32,
    ) -> Result<Self, Error> {
        Self::wrapped(subject, condition, sample_rate_hz, |model| model)
    }
}

wrapped_subject!(SubjectEcg, core::convert::identity);

/// Whether the intervals that were set fit into a beat, and the burdens into a day, which is far
/// quicker to find than a plan.
pub(crate) fn check_intervals(
    rhythm: EcgCondition,
    values: &dyn SettingLookup,
) -> Result<(), Error> {
    check_burdens(rhythm, values)?;
    textbook::timing(rhythm.row(), values).map(drop)
}

pub(crate) fn check_burdens(rhythm: EcgCondition, values: &dyn SettingLookup) -> Result<(), Error> {
    personal::Burdens::of_settings(rhythm, values).map(drop)
}

pub(crate) const fn lead_ii(fitted: Bounds) -> Channel {
    Channel::new("II", "mV", STANDARD_RANGE_MV).with_fitted_range(fitted).at(Site::Lead(LEAD_II))
}

/// Implements `SignalModel::skip` for an ECG whose heart is at this place in its engine.
macro_rules! skip_of_subject {
    ($($heart:ident).+) => {
        fn skip(&mut self, frames: u64, events: &mut dyn EventSink) {
            let left = self.0.engine.$($heart).+.skip(frames, self.0.rate, events);
            $crate::model::skip_by_filling(self, left, events);
        }
    };
}
use skip_of_subject;

/// Implements `SignalModel` for a single lead.
macro_rules! single_lead {
    ($model:ident $(, $more:ident!($($path:tt)*))*) => {
        impl SignalModel for $model {
            settings_of_configured!();
            $($more!($($path)*);)*

            fn channel(&self, index: usize) -> Option<Channel> {
                (index == 0).then(|| self.0.engine.lead_ii())
            }

            fn channel_count(&self) -> usize {
                1
            }

            #[inline(always)]
            fn next_sample(&mut self) -> f32 {
                self.0.engine.next_sample(&mut Ignore)
            }

            fn fill_with_events(&mut self, frames: &mut [f32], events: &mut dyn EventSink) {
                with_wide_vectors(#[inline(always)] || self.0.engine.fill(frames, events));
            }

            fn metric(&self, metric: Metric) -> Option<f32> {
                self.0.engine.metric(metric)
            }

            fn beat_count(&self) -> Option<u64> {
                Some(self.0.engine.heart.beat_count())
            }
        }
    };
}

single_lead!(Ecg);
single_lead!(SubjectEcg, findings_of_configured!(), skip_of_subject!(heart));

placeholder!(EcgCondition = Self::Normal);
