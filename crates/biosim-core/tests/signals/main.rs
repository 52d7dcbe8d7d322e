//! Measures the models' samples as an instrument would. Nothing here uses the library's own
//! arithmetic: `measure` and `delineate` work on plain `f64` slices.

mod delineate;
mod measure;
mod plausible;
mod story;
mod support;

mod armband;
mod arrest;
mod artifacts;
mod bedside;
mod burdens;
mod catalogue;
mod changes;
mod common_rhythms;
mod conveniences;
mod days;
mod ecg_accuracy;
mod ecg_rhythms;
mod ecgsyn;
mod electrodes;
mod emg;
mod extremes;
mod findings;
mod layers;
mod lessons;
mod live_changes;
mod more_rhythms;
mod muscles;
mod one_heart;
mod output_chain;
mod patient;
mod possible;
mod ppg;
mod properties;
mod pulses;
mod reflexes;
mod scenarios;
mod sheet;
mod soak;
mod strip;
mod subject_accuracy;
mod subjects;
mod test_signals;
mod twelve_lead;
mod wrist;
