//! `biosim._native`: the library's calls, with options as text. `python/biosim` gives them their Python form.

mod beats;
mod dataset;
mod errors;
mod generate;
mod interrupt;
mod measure;
mod record;
mod score;

use pyo3::prelude::*;

/// Names and their values, as the command line would have them.
type Options = Vec<(String, String)>;

#[pymodule]
mod _native {
    use std::ffi::OsString;

    use biosim::{Annotation, Listing, Record};

    #[pymodule_export]
    use super::beats::Timeline;
    #[pymodule_export]
    use super::dataset::Dataset;
    #[pymodule_export]
    use super::generate::{Live, generate};
    #[pymodule_export]
    use super::measure::{Fit, Report};
    #[pymodule_export]
    use super::record::Shell;
    #[pymodule_export]
    use super::score::{Beats, Score, Scoring};
    use super::*;

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");
    #[pymodule_export]
    const WAVE_NAMES: &[&str] = Record::WAVE_NAMES;

    #[pyfunction]
    fn catalogue(of_findings: bool) -> errors::Outcome<String> {
        errors::json(&if of_findings { Listing::Findings } else { Listing::All })
    }

    #[pyfunction]
    fn subject(number: u32) -> errors::Outcome<String> {
        errors::json(&Listing::Subject(number))
    }

    #[pyfunction]
    fn beat_class(symbol: &str) -> Option<char> {
        Annotation::new(0, symbol).beat_class()
    }

    /// How annotations name the rhythm that the catalogue calls this.
    #[pyfunction]
    fn wfdb_rhythm(name: &str) -> Option<&'static str> {
        let condition = biosim::biosim_core::spelling::condition(biosim::Signal::Ecg, name)?;
        condition.rhythm().map(biosim::EcgCondition::wfdb_rhythm)
    }

    #[pyfunction]
    fn run_program(py: Python<'_>, arguments: Vec<OsString>) -> u8 {
        py.detach(|| biosim_cli::run(arguments))
    }
}
