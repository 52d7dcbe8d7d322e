//! The one list of `SignalModel`'s methods, for a type that passes them on to another model.

/// Implements groups of `SignalModel`'s methods. `$inner` is a macro that makes a call such as
/// `self.reset()` on the model inside. A test holds the groups to the trait.
macro_rules! forward {
    ($inner:ident: $($group:ident),+) => { $(forward!(@$group $inner);)+ };
    (@all $inner:ident) => { forward!($inner: layout, sampling, metric, state, settings); };
    (@layout $inner:ident) => { forward! { @methods $inner
        fn sample_rate(&Self) -> $crate::numeric::SampleRate;
        fn channel(&Self, index: usize) -> Option<$crate::model::Channel>;
        fn elapsed_us(&Self) -> Option<u64>;
    }};
    (@sampling $inner:ident) => { forward! { @methods $inner
        fn channel_count(&Self) -> usize;
        fn channel_index(&Self, name: &str) -> Option<usize>;
        fn fill_with_events(&mut Self, frames: &mut [f32], events: &mut dyn $crate::model::EventSink);
        fn fill(&mut Self, frames: &mut [f32]);
        fn next_sample(&mut Self) -> f32;
        fn reset(&mut Self);
        fn reseed(&mut Self, seed: u64);
    }};
    (@metric $inner:ident) => { forward! { @methods $inner
        fn metric(&Self, metric: $crate::names::Metric) -> Option<f32>;
    }};
    (@state $inner:ident) => { forward! { @methods $inner
        fn channel_metric(&Self, index: usize, metric: $crate::names::Metric) -> Option<f32>;
        fn beat_count(&Self) -> Option<u64>;
        fn condition(&Self) -> Option<$crate::names::Condition>;
        fn findings(&Self) -> $crate::model::Findings;
        fn set_findings(&mut Self, findings: $crate::model::Findings) -> Result<(), $crate::model::Error>;
        fn shock(&mut Self) -> Result<(), $crate::model::Error>;
    }};
    (@settings $inner:ident) => { forward! { @methods $inner
        fn setting(&Self, setting: $crate::names::Setting) -> Option<f32>;
        fn configure(
            &mut Self,
            condition: Option<$crate::names::Condition>,
            settings: &[($crate::names::Setting, f32)]
        ) -> Result<(), $crate::model::Error>;
        fn unset(&mut Self, setting: $crate::names::Setting) -> Result<(), $crate::model::Error>;
        fn set(&mut Self, setting: $crate::names::Setting, value: f32) -> Result<(), $crate::model::Error>;
        fn set_condition(&mut Self, condition: $crate::names::Condition) -> Result<(), $crate::model::Error>;
    }};
    (@methods $inner:ident $(fn $method:ident($receiver:ty $(, $argument:ident: $type:ty)*) $(-> $output:ty)?;)*) => {$(
        #[inline]
        fn $method(self: $receiver $(, $argument: $type)*) $(-> $output)? {
            $inner!(self.$method($($argument),*))
        }
    )*};
}

/// For a wrapper that keeps its model in the field `model`.
macro_rules! wrapped {
    ($this:ident.$($call:tt)*) => { $this.model.$($call)* };
}
