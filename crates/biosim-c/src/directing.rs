//! Changes in words, ramps and scenarios.

use core::ffi::{c_char, c_void};
use core::fmt::Write;

use biosim_core::{
    Change, Condition, Cue, Director, Error, EventSink, Item, Scenario, SignalModel,
};

use crate::status::Refusal;
use crate::storage::{AttachedDirector, with_parts};
use crate::text::{Cursor, text_at};
use crate::{
    BIOSIM_NO_DIRECTOR, BIOSIM_NO_VALUE, BIOSIM_NOT_APPLICABLE, BIOSIM_NULL_POINTER,
    BIOSIM_TOO_SMALL, BIOSIM_UNKNOWN_NAME, BiosimModel, BiosimStatus,
};

/// The storage that `biosim_direct` needs.
pub const BIOSIM_DIRECTOR_BYTES: usize = 3584;

/// The most bytes in the words of a change, and in a scenario's file.
const LONGEST_CHANGE: usize = 2048;
const LONGEST_SCENARIO: usize = 1 << 20;

struct Room {
    director: Director,
    scenario: Option<Scenario>,
}

fn now_ms(model: &dyn SignalModel) -> u64 {
    model.elapsed_us().unwrap_or(0) / 1000
}

impl AttachedDirector for Room {
    fn make(&mut self, change: &Change, model: &mut dyn SignalModel) -> Result<(), Error> {
        let (scenario, now_ms) = (self.scenario.as_ref(), now_ms(model));
        // What was due before it comes first, as it would have in a longer block.
        self.director.catch_up(scenario, now_ms, model)?;
        self.director.make(change, scenario, now_ms, model)
    }

    fn make_one(
        &mut self,
        (condition, items): (Option<Condition>, &[Item]),
        model: &mut dyn SignalModel,
    ) -> Result<(), Error> {
        let mut cue = Cue::new(condition);
        items.iter().try_for_each(|&item| cue.push(item))?;
        self.make(&cue.into(), model)
    }

    fn rewind(&mut self) {
        self.director.end();
    }

    fn play(
        &mut self,
        model: &mut dyn SignalModel,
        frames: &mut [f32],
        events: &mut dyn EventSink,
    ) -> Result<(), Error> {
        self.director.play(self.scenario.as_ref(), model, frames, events)
    }

    fn parts(&mut self) -> (&mut Director, &mut Option<Scenario>) {
        (&mut self.director, &mut self.scenario)
    }
}

/// Gives a model room for ramps and a scenario, which the calls that take samples then play.
///
/// `storage` has `size` bytes at any alignment, at least `BIOSIM_DIRECTOR_BYTES`, and must stay where it is.
/// Call it once, since a second call ends every ramp and the scenario.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn biosim_direct(
    model: *mut BiosimModel,
    storage: *mut c_void,
    size: usize,
) -> BiosimStatus {
    const { assert!(size_of::<Room>() + align_of::<Room>() <= BIOSIM_DIRECTOR_BYTES) };
    // SAFETY: as the header says. The room is aligned, and within the storage.
    unsafe {
        with_parts(model, |_, directs| {
            if storage.is_null() {
                return Err(BIOSIM_NULL_POINTER.into());
            } else if size < BIOSIM_DIRECTOR_BYTES {
                return Err(BIOSIM_TOO_SMALL.into());
            }
            let room =
                storage.byte_add(storage.addr().wrapping_neg() % align_of::<Room>()).cast::<Room>();
            room.write(Room { director: Director::NEW, scenario: None });
            *directs = Some(&mut *room);
            Ok(())
        })
    }
}

/// Makes several changes together, all or none, from words such as "vt hr=170 lvh over=10".
///
/// The words are those of the program's `--at` and of the console's `change`. A ramp needs `biosim_direct`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn biosim_change(
    model: *mut BiosimModel,
    words: *const c_char,
) -> BiosimStatus {
    // SAFETY: as the header says.
    unsafe {
        with_parts(model, |model, directs| {
            let signal = model.condition().ok_or(BIOSIM_NOT_APPLICABLE)?.signal();
            let change = Change::read(signal, text_at(words, LONGEST_CHANGE)?)?;
            match directs {
                Some(directs) => Ok(directs.make(&change, model)?),
                None if change.over_s().is_some() => Err(BIOSIM_NO_DIRECTOR.into()),
                None => Ok(Director::NEW.clone().make(&change, None, 0, model)?),
            }
        })
    }
}

fn scenario_of(name_or_text: &str) -> Result<Scenario, Refusal> {
    let shipped = Scenario::shipped(name_or_text);
    if shipped.is_none() && !name_or_text.bytes().any(|byte| byte.is_ascii_whitespace()) {
        let reason = "no shipped scenario has this name; the manual's page on scenarios lists them";
        return Err(Refusal::WithReason(BIOSIM_UNKNOWN_NAME, reason));
    }
    shipped.unwrap_or(name_or_text).parse().map_err(Refusal::OfScenario)
}

/// Starts a scenario from the next sample: a shipped one by its name, such as "vf-arrest", or else the text of a file.
///
/// It needs `biosim_direct`, and a model of the scenario's signal. `biosim_change` takes its actions, as in "action=cpr".
/// A null `scenario` leaves the one that is playing, and stops every ramp.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn biosim_scenario(
    model: *mut BiosimModel,
    scenario: *const c_char,
) -> BiosimStatus {
    // SAFETY: as the header says.
    unsafe {
        with_parts(model, |model, directs| {
            let (director, playing) = directs.as_mut().ok_or(BIOSIM_NO_DIRECTOR)?.parts();
            if scenario.is_null() {
                director.end();
                return Ok(());
            }
            let text = text_at(scenario, LONGEST_SCENARIO)?;
            let scenario = scenario_of(text)?;
            if model.condition().map(|condition| condition.signal()) != Some(scenario.signal()) {
                let reason = "the scenario is for another signal; most need BIOSIM_BEDSIDE";
                return Err(Refusal::WithReason(BIOSIM_NOT_APPLICABLE, reason));
            }
            *playing = Some(scenario);
            director.begin(now_ms(model));
            Ok(director.catch_up(playing.as_ref(), now_ms(model), model)?)
        })
    }
}

/// Writes the name of the step that the scenario is in into the `size` bytes of `name`. `BIOSIM_NAME_BYTES` are enough.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn biosim_step(
    model: *mut BiosimModel,
    name: *mut c_char,
    size: usize,
) -> BiosimStatus {
    // SAFETY: as the header says. The bytes are set before a slice is made of them.
    unsafe {
        with_parts(model, |_, directs| {
            if name.is_null() {
                return Err(BIOSIM_NULL_POINTER.into());
            }
            name.write_bytes(0, size);
            let (director, playing) = directs.as_mut().ok_or(BIOSIM_NO_DIRECTOR)?.parts();
            let scene = playing
                .as_ref()
                .and_then(|scenario| director.scene(scenario))
                .ok_or(BIOSIM_NO_VALUE)?;
            let mut cursor = Cursor(core::slice::from_raw_parts_mut(name, size));
            Ok(cursor.write_str(scene.step()).or(Err(BIOSIM_TOO_SMALL))?)
        })
    }
}
