//! Changing a model, before its first sample or while it runs.

use core::ffi::c_char;
use core::fmt::Write;

use biosim_core::{Condition, Error, Finding, Item, Setting, SignalModel, Stage, Territory};

use crate::status::{Refusal, message};
use crate::storage::{MaybeDirects, check, with_model, with_parts};
use crate::text::{Cursor, named};
use crate::{
    BIOSIM_NOT_APPLICABLE, BIOSIM_NULL_POINTER, BIOSIM_OK, BIOSIM_TOO_SMALL, BiosimModel,
    BiosimStatus,
};

/// Makes a change through the model's director if it has one, so that a ramp or a scenario hears of
/// it. `directly` is the same change as a call, which links far less.
fn make(
    (model, directs): (&mut dyn SignalModel, &mut MaybeDirects),
    what: (Option<Condition>, &[Item]),
    directly: impl FnOnce(&mut dyn SignalModel) -> Result<(), Error>,
) -> Result<(), Refusal> {
    Ok(match directs {
        Some(directs) => directs.make_one(what, model),
        None => directly(model),
    }?)
}

fn set(
    parts: (&mut dyn SignalModel, &mut MaybeDirects),
    setting: Setting,
    value: f32,
) -> Result<(), Refusal> {
    make(parts, (None, &[Item::Setting(setting, value)]), |model| model.set(setting, value))
}

/// Sets a number, such as "hr" or "mains". The names and units are those of the command line.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn biosim_set(
    model: *mut BiosimModel,
    setting: *const c_char,
    value: f32,
) -> BiosimStatus {
    // SAFETY: as the header says.
    unsafe {
        with_parts(model, |model, directs| {
            set((model, directs), named(setting, Setting::from_name)?, value)
        })
    }
}

/// Sets a setting that has named choices, such as "environment" to "clinic".
#[unsafe(no_mangle)]
pub unsafe extern "C" fn biosim_choose(
    model: *mut BiosimModel,
    setting: *const c_char,
    choice: *const c_char,
) -> BiosimStatus {
    // SAFETY: as the header says.
    unsafe {
        with_parts(model, |model, directs| {
            let setting = named(setting, Setting::from_name)?;
            let place = named(choice, |name| {
                setting.choices().iter().position(|own| own.eq_ignore_ascii_case(name))
            })?;
            set((model, directs), setting, place as f32)
        })
    }
}

/// Changes to another condition of the same signal, which returns the settings that describe it to their defaults.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn biosim_set_condition(
    model: *mut BiosimModel,
    condition: *const c_char,
) -> BiosimStatus {
    // SAFETY: as the header says.
    unsafe {
        with_parts(model, |model, directs| {
            let signal = model.condition().ok_or(BIOSIM_NOT_APPLICABLE)?.signal();
            let condition = named(condition, |name| signal.condition(name))?;
            make((model, directs), (Some(condition), &[]), |model| model.set_condition(condition))
        })
    }
}

/// Gives a subject's heart a finding such as "lvh". At 0 percent it goes, and one that is not graded takes 100.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn biosim_set_finding(
    model: *mut BiosimModel,
    finding: *const c_char,
    severity_percent: f32,
) -> BiosimStatus {
    // SAFETY: as the header says.
    unsafe {
        with_parts(model, |model, directs| {
            let finding = named(finding, Finding::from_name)?;
            let findings = model.findings().with_severity(finding, severity_percent)?;
            let item = Item::Finding(finding, severity_percent);
            make((model, directs), (None, &[item]), |model| model.set_findings(findings))
        })
    }
}

/// Gives a subject's heart an infarct, or moves the one that it has: such as "anterior" and "old".
#[unsafe(no_mangle)]
pub unsafe extern "C" fn biosim_set_infarct(
    model: *mut BiosimModel,
    territory: *const c_char,
    stage: *const c_char,
) -> BiosimStatus {
    // SAFETY: as the header says.
    unsafe {
        with_model(model, |model| {
            let own = model.findings();
            let findings = if own.has(Finding::Infarct) { own } else { own.with(Finding::Infarct) };
            let findings = findings.with_territory(named(territory, Territory::from_name)?);
            Ok(model.set_findings(findings.with_stage(named(stage, Stage::from_name)?))?)
        })
    }
}

/// Shocks a `BIOSIM_BEDSIDE` patient, whose ECG saturates and recovers. Set the condition too if it is to succeed.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn biosim_shock(model: *mut BiosimModel) -> BiosimStatus {
    // SAFETY: as the header says.
    unsafe {
        with_parts(model, |model, directs| {
            make((model, directs), (None, &[Item::Shock]), |model| model.shock())
        })
    }
}

/// Starts again from the first sample, with the same settings and this seed. Ramps and a scenario end.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn biosim_reseed(model: *mut BiosimModel, seed: u64) -> BiosimStatus {
    // SAFETY: as the header says.
    unsafe {
        with_parts(model, |model, directs| {
            model.reseed(seed);
            directs.iter_mut().for_each(|directs| directs.rewind());
            Ok(())
        })
    }
}

/// Writes why the model's last failed call failed, with the figures, into the `size` bytes of `text`. 200 are enough.
///
/// The text always ends in a NUL, and is cut short with `BIOSIM_TOO_SMALL`. Printing floats takes flash, which
/// `biosim_message` does not.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn biosim_explain(
    model: *const BiosimModel,
    text: *mut c_char,
    size: usize,
) -> BiosimStatus {
    if text.is_null() {
        return BIOSIM_NULL_POINTER;
    }
    // SAFETY: as the header says. The bytes are set before a slice is made of them.
    let (refusal, mut cursor) = unsafe {
        text.write_bytes(0, size);
        (
            check(model).map(|()| (*model).last_refusal),
            Cursor(core::slice::from_raw_parts_mut(text, size)),
        )
    };
    let written = match refusal.unwrap_or_else(Refusal::Plain) {
        Refusal::Plain(status) => cursor.write_str(message(status).to_str().unwrap_or_default()),
        Refusal::OfModel(Error::NoFindings { .. }) => cursor.write_str(
            "only a subject's heart has findings; with BIOSIM_TEXTBOOK, BIOSIM_SUBJECT_ECG has the samples of BIOSIM_ECG",
        ),
        Refusal::OfModel(error) => write!(cursor, "{error}"),
        Refusal::OfWords(error, words) => {
            let words = words.utf8_chunks().next().map_or("", |whole_letters| whole_letters.valid());
            write!(cursor, "{}", error.about(words.trim_end_matches('\0')))
        }
        Refusal::OfScenario(error) => write!(cursor, "{error}"),
        Refusal::WithReason(_, reason) => cursor.write_str(reason),
    };
    refusal.err().unwrap_or(if written.is_ok() { BIOSIM_OK } else { BIOSIM_TOO_SMALL })
}
