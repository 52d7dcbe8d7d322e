//! Finds things by their names as people type them: in any letter case, with `-`, `_`, a space or
//! nothing between the words, and by the other names that they commonly go by.
//!
//! ```
//! use biosim_core::{EcgCondition, Signal, spelling};
//!
//! assert_eq!(spelling::condition(Signal::Ecg, "VF"), Some(EcgCondition::Vfib.into()));
//! assert_eq!(spelling::nearest("tachicardia", ["normal", "tachycardia"]), Some("tachycardia"));
//! assert_eq!(spelling::nearest("at", ["rate", "st"]), None);
//! ```

use super::{Condition, EcgCondition, Finding, Setting, Signal};

const OTHER_NAMES_OF_RHYTHMS: [(&str, EcgCondition); 26] = {
    use EcgCondition::*;
    [
        ("nsr", Normal),
        ("sr", Normal),
        ("sinus", Normal),
        ("sinus-rhythm", Normal),
        ("af", Afib),
        ("vf", Vfib),
        ("vtach", Vt),
        ("afl", AtrialFlutter),
        ("aflutter", AtrialFlutter),
        ("flutter", AtrialFlutter),
        ("psvt", ParoxysmalSvt),
        ("paf", ParoxysmalAfib),
        ("paroxysmal-af", ParoxysmalAfib),
        ("mat", MultifocalAtrialTachycardia),
        ("nsvt", VtRuns),
        ("aivr", AcceleratedIdioventricular),
        ("tdp", Torsades),
        ("chb", AvBlock3),
        ("mobitz-1", Wenckebach),
        ("mobitz-i", Wenckebach),
        ("mobitz-ii", Mobitz2),
        ("stemi", StElevation),
        ("sss", SickSinus),
        ("pvcs", Pvc),
        ("pacs", Pac),
        ("lqt", LongQt),
    ]
};

const OTHER_NAMES_OF_FINDINGS: [(&str, Finding); 8] = {
    use Finding::*;
    [
        ("hyperkalemia", Hyperkalaemia),
        ("hypokalemia", Hypokalaemia),
        ("early-repolarization", EarlyRepolarisation),
        ("irbbb", IncompleteRbbb),
        ("lae", LeftAtrial),
        ("rae", RightAtrial),
        ("mi", Infarct),
        ("pe", PulmonaryEmbolism),
    ]
};

fn letters(text: &str) -> impl Iterator<Item = u8> + Clone {
    let is_between_words = |byte: &u8| matches!(byte, b'-' | b'_') || byte.is_ascii_whitespace();
    text.bytes().filter(move |byte| !is_between_words(byte)).map(|byte| byte.to_ascii_lowercase())
}

/// Whether what was typed is this name.
pub fn spells(typed: &str, name: &str) -> bool {
    letters(typed).eq(letters(name))
}

fn other_name<T: Copy>(typed: &str, names: &[(&str, T)]) -> Option<T> {
    names.iter().find(|(name, _)| spells(typed, name)).map(|&(_, meant)| meant)
}

/// A signal.
pub fn signal(typed: &str) -> Option<Signal> {
    Signal::ALL.iter().copied().find(|own| spells(typed, own.name()))
}

/// One of a signal's conditions. A rhythm is also known by its title and its abbreviation.
pub fn condition(signal: Signal, typed: &str) -> Option<Condition> {
    let abbreviated = other_name(typed, &OTHER_NAMES_OF_RHYTHMS);
    let is_meant =
        |rhythm: EcgCondition| Some(rhythm) == abbreviated || spells(typed, rhythm.title());
    signal.conditions().find(|own| spells(typed, own.name()) || own.rhythm().is_some_and(is_meant))
}

/// A setting.
pub fn setting(typed: &str) -> Option<Setting> {
    Setting::ALL.iter().copied().find(|own| spells(typed, own.name()))
}

/// A finding.
pub fn finding(typed: &str) -> Option<Finding> {
    let own = Finding::ALL.iter().copied().find(|own| spells(typed, own.name()));
    own.or_else(|| other_name(typed, &OTHER_NAMES_OF_FINDINGS))
}

/// The name that a mistyped one was probably meant to be: one that is a slip or two away, or that
/// it is the start of. There is none if nothing is that near.
pub fn nearest<'a>(typed: &str, names: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    let length = letters(typed).count();
    // One slip turns any very short word into another.
    let most_slips = if length < 3 { 0 } else { 1 + length / 7 };
    let score = |name: &str| {
        let is_its_start = length >= 4 && letters(name).take(length).eq(letters(typed));
        slips(typed, name)
            .filter(|&slips| slips <= most_slips)
            .or(is_its_start.then_some(most_slips + 1))
    };
    let near = names.into_iter().filter_map(|name| Some((score(name)?, name)));
    near.min_by_key(|&(score, _)| score).map(|(_, name)| name)
}

/// How many letters must be added, dropped, changed or swapped with a neighbour to make `typed`
/// into `name`. `None` for a name that is too long to be worth it.
fn slips(typed: &str, name: &str) -> Option<usize> {
    const LONGEST: usize = 31;
    let length = letters(name).count();
    if length > LONGEST || letters(typed).count() > LONGEST {
        return None;
    }
    // The costs of reaching each start of the name from what was typed so far, and from one letter less.
    let mut costs: [u8; LONGEST + 1] = core::array::from_fn(|place| place as u8);
    let (mut earlier_costs, mut last_typed) = (costs, None);
    for letter in letters(typed) {
        let (mut row, mut last_named) = (costs, None);
        row[0] += 1;
        for (place, named) in letters(name).enumerate() {
            let is_swap = (last_typed, last_named) == (Some(named), Some(letter));
            let swapped = earlier_costs.get(place.wrapping_sub(1)).filter(|_| is_swap);
            let other =
                (*row.get(place)?).min(*costs.get(place + 1)?).min(*swapped.unwrap_or(&u8::MAX));
            *row.get_mut(place + 1)? =
                (other + 1).min(costs.get(place)? + u8::from(named != letter));
            last_named = Some(named);
        }
        (earlier_costs, costs, last_typed) = (costs, row, Some(letter));
    }
    costs.get(length).map(|&cost| cost.into())
}
