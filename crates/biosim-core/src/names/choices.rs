/// Declares an enum of choices, which a setting takes as the number of the choice. Users store
/// those numbers, so a new choice goes last.
macro_rules! choices {
    ($(#[$doc:meta])* $enum:ident { $($variant:ident = $name:literal, $summary:literal;)* }) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        #[cfg_attr(feature = "defmt", derive(defmt::Format))]
        #[non_exhaustive]
        pub enum $enum {
            $(#[doc = $summary] $variant,)*
        }

        impl $enum {
            pub(super) const NAMES: &'static [&'static str] = &[$($name),*];
        }

        impl From<$enum> for f32 {
            fn from(choice: $enum) -> f32 {
                f32::from(crate::numeric::math::opaque(choice as u8))
            }
        }
    };
}

choices! {
    /// The choices of [`Setting::StTerritory`].
    Territory {
        Inferior = "inferior", "II, III and aVF. The ST level is that of lead II.";
        Anterior = "anterior", "V1 to V4. The ST level is that of V2.";
        Lateral = "lateral", "I, aVL, V5 and V6. The ST level is that of lead I.";
    }
}

choices! {
    /// The choices of [`Setting::FibrillationWaves`].
    FibrillationWaves {
        Coarse = "coarse", "Large waves.";
        Fine = "fine", "Small waves.";
    }
}

choices! {
    /// The choices of [`Setting::Pattern`].
    Pattern {
        Sustained = "sustained", "One endless contraction.";
        Cycle = "cycle", "Rest for 1 s, contract for 3 s, and repeat.";
    }
}

choices! {
    /// The choices of [`Setting::FatigueRms`].
    FatigueRms {
        Falls = "falls", "Toward 40 %, as at constant effort.";
        Rises = "rises", "Toward 140 %, as at constant force.";
    }
}

choices! {
    /// The choices of a setting that is off or on.
    Switch {
        Off = "off", "Off.";
        On = "on", "On.";
    }
}
