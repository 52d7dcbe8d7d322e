//! What a column's heading says.

use crate::units;

const TIME_WORDS: [&str; 14] = [
    "time",
    "t",
    "timestamp",
    "elapsed",
    "zeit",
    "tiempo",
    "temps",
    "tempo",
    "tijd",
    "czas",
    "datetime",
    "xaxis",
    "times",
    "clock",
];
const INDEX_WORDS: [&str; 13] = [
    "sample", "samples", "index", "idx", "sequence", "n", "no", "nr", "number", "point", "row",
    "muestra", "unnamed",
];

/// A heading's name and unit, as in `II_mV`, `Time (s)`, `U/V`, `C1 in V` or `CH1V`.
pub(super) fn split_unit(heading: &str) -> (&str, &str) {
    let heading = heading.trim_start_matches(['#', '\'']).trim();
    let bracketed = [('(', ')'), ('[', ']')]
        .into_iter()
        .find_map(|(open, close)| heading.strip_suffix(close)?.rsplit_once(open));
    let appended = || {
        let cuts =
            [" in ", "_", "/", ",", " "].into_iter().filter_map(|joint| heading.rsplit_once(joint));
        cuts.chain(heading.strip_prefix("in ").map(|unit| ("", unit)))
            .find(|(name, unit)| units::known(unit).is_some() && !is_lettered_channel(name, unit))
    };
    let joined = || {
        let unit =
            heading.strip_prefix("CH")?.trim_start_matches(|letter: char| letter.is_ascii_digit());
        ["V", "mV"].contains(&unit).then(|| heading.split_at(heading.len() - unit.len()))
    };
    bracketed
        .or_else(appended)
        .or_else(joined)
        .map_or((heading, ""), |(name, unit)| (name.trim_end_matches([' ', '_']), unit.trim()))
}

/// Whether a heading is taken whole for the name of a signal.
pub(crate) fn is_only_a_name(heading: &str) -> bool {
    split_unit(heading).1.is_empty()
        && role(heading, "") == Role::Unknown
        && units::known(heading).is_none()
}

/// `Channel A` is not in amperes.
fn is_lettered_channel(name: &str, unit: &str) -> bool {
    let names = ["ch", "chan", "channel", "kanal", "canal", "input"];
    unit.eq_ignore_ascii_case("a") && names.iter().any(|word| word.eq_ignore_ascii_case(name))
}

/// The unit in a row of units, as in `(mV)`.
pub(super) fn bare_unit(cell: &str) -> &str {
    match cell.trim_matches(['(', ')', '[', ']', ' ']) {
        word if word.eq_ignore_ascii_case("value") || word == "-" => "",
        unit => unit,
    }
}

/// Whether a cell in a row of units is that of a time or an index.
pub(super) fn is_unit_of_axis(cell: &str) -> bool {
    let unit = bare_unit(cell).to_lowercase();
    let after_number = unit
        .trim_start_matches(|letter: char| letter.is_ascii_digit() || ".,e-+ ".contains(letter));
    units::seconds_in(after_number).is_some() || unit.contains("mm:ss") || unit == "sequence"
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Role {
    Time,
    Index,
    /// Its values must show what it is.
    Unknown,
    Signal,
}

pub(super) fn role(name: &str, unit: &str) -> Role {
    let name = name.to_lowercase();
    let joined: String = name.chars().filter(|letter| letter.is_alphanumeric()).collect();
    let first_word = name.split(|letter: char| !letter.is_alphanumeric()).next().unwrap_or("");
    let is_one_of = |words: &[&str]| {
        words.contains(&joined.as_str()) || first_word.len() > 2 && words.contains(&first_word)
    };
    let is_of_a_signal = units::known(unit).is_some() && units::seconds_in(unit).is_none();
    if is_of_a_signal {
        Role::Signal
    } else if is_one_of(&INDEX_WORDS) || unit.eq_ignore_ascii_case("sequence") {
        Role::Index
    } else if is_one_of(&TIME_WORDS)
        || name.ends_with(" time")
        || unit.is_empty() && units::seconds_in(&name).is_some()
    {
        Role::Time
    } else {
        Role::Unknown
    }
}
