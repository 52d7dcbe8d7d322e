/// Declares an enum of the models that a firmware chooses among at run time. It links only those,
/// where an [`AnyModel`](crate::AnyModel) links all.
///
/// The enum is a [`SignalModel`](crate::SignalModel) and is [`FromCondition`](crate::FromCondition).
/// A condition goes to the first variant that plays its signal.
///
/// ```
/// use biosim_core::{Condition, Ecg, Emg, FromCondition, Ppg, SignalModel};
///
/// biosim_core::one_of! {
///     enum Player { Ecg(Ecg), Emg(Emg), Ppg(Ppg) }
/// }
///
/// let mut place = None;
/// let player = Player::build_in(&mut place, "emg/tremor".parse::<Condition>()?, 1000.0)?;
/// assert_eq!(player.channel_count(), 2);
/// assert!(Player::from_condition("resp/apnoea".parse::<Condition>()?, 50.0).is_err());
/// # Ok::<(), biosim_core::Error>(())
/// ```
#[macro_export]
macro_rules! one_of {
    ($(#[$meta:meta])* $visibility:vis enum $name:ident {
        $($(#[$variant_meta:meta])* $variant:ident($model:ty)),+ $(,)?
    }) => {
        $(#[$meta])*
        #[allow(clippy::large_enum_variant, reason = "there is no heap to box the larger models in")]
        $visibility enum $name {
            $($(#[$variant_meta])* $variant($model),)+
        }

        $crate::__whichever!(($) $name: $($variant)+);

        impl $crate::FromCondition for $name {
            fn plays(signal: $crate::Signal) -> bool {
                $(<$model as $crate::FromCondition>::plays(signal))||+
            }

            fn build_with<'a>(
                condition: $crate::Condition,
                sample_rate_hz: f32,
                put: impl FnOnce(Self) -> Option<&'a mut Self>,
            ) -> ::core::result::Result<(), $crate::Error> {
                $(if <$model as $crate::FromCondition>::plays(condition.signal()) {
                    let put = |model| match put(Self::$variant(model)) {
                        Some(Self::$variant(placed)) => Some(placed),
                        _ => None,
                    };
                    return <$model as $crate::FromCondition>::build_with(condition, sample_rate_hz, put);
                })+
                Err($crate::Error::wrong_signal(condition))
            }
        }
    };
}

/// Makes an enum of models a `SignalModel`. It must be given a `$`.
#[doc(hidden)]
#[macro_export]
macro_rules! __whichever {
    (($d:tt) $name:ident: $($variant:ident)+) => {
        const _: () = {
            macro_rules! whichever {
                ($d this:ident.$d method:ident($d($d argument:expr),*)) => {
                    match $d this {
                        $(Self::$variant(model) => $crate::SignalModel::$d method(model $d(, $d argument)*),)+
                    }
                };
            }

            impl $crate::SignalModel for $name {
                $crate::__forward!(whichever: all);
            }
        };
    };
}
