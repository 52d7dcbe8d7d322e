#![doc = include_str!("../README.md")]

mod beats;
mod case;
mod patients;

pub use beats::{Beats, Score};
pub use biosim_core;
pub use case::Case;
pub use patients::{Patients, any_patient, patients};
pub use proptest;

/// What a test needs, with `proptest`'s own prelude.
pub mod prelude {
    pub use biosim_core::{
        EcgCondition, EmgCondition, Environment, Finding, Metric, PpgCondition, Setting, Signal,
        SignalModel,
    };
    pub use proptest::prelude::*;

    pub use crate::{Case, any_patient, patients};
}
