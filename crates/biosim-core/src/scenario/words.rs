//! The one grammar of a change, which the command line, the console, the web, scenarios, Python and C all read.

use super::misreading::{ChangeError, Misreading};
use super::{Change, Cue, Item};
use crate::model::{Error, Findings};
use crate::names::spelling::{self, spells};
use crate::names::{Condition, Drug, Setting, Signal, Stage, Territory, UnknownName};
use crate::numeric::{Bounds, math};

/// No title or phrase has more.
const MOST_WORDS_IN_A_PHRASE: usize = 7;

/// What one phrase of a change asks for.
#[derive(Clone, Copy)]
enum Phrase<'a> {
    Condition(Condition),
    Item(Item),
    /// Words that [`Item::of_finding_word`] reads, joined by `+` or commas.
    Findings(&'a str),
    Over(f32),
    Action(&'a str),
    Nothing,
}

impl Change {
    /// Reads phrases such as `vt hr=170 pulse=none lvh+rbbb over=10`, with commas or spaces between them.
    ///
    /// | Phrase | Meaning |
    /// | --- | --- |
    /// | `vt`, `VF`, `rhythm=afib` | A new condition of `signal`. On a wrist, a rhythm is a setting. |
    /// | `hr=170`, `hr 170 bpm`, `pulse=none` | A setting. |
    /// | `lvh`, `lvh=80`, `lvh=off`, `lvh+rbbb` | Findings. A lone `rbbb` is the rhythm, and `rbbb=on` the finding. |
    /// | `severity=80`, `stage=old` | The severity of every graded finding, and the age of an infarct. |
    /// | `over=30`, `over 2 min` | Numbers and graded findings ramp to their values. |
    /// | `shock`, `cuff`, `give=adrenaline` | A shock, a reading of the cuff, and a drug. |
    /// | `action=NAME` | An action in a scenario. |
    ///
    /// # Errors
    ///
    /// The first phrase that is none of those. Ranges are checked when the change is made.
    pub fn read(signal: Signal, words: &str) -> Result<Self, ChangeError<'_>> {
        let mut change = Self::default();
        for mut rest in words.split(',').map(str::trim) {
            while !rest.is_empty() {
                let (phrase, text) = first_phrase(signal, rest)?;
                change.take(phrase, text)?;
                rest = rest.get(text.len()..).unwrap_or_default().trim_start();
            }
        }
        Ok(change)
    }

    /// Adds the phrase `name=value`, for a caller that has the two apart.
    ///
    /// # Errors
    ///
    /// As [`read`](Self::read).
    pub fn read_pair<'a>(
        &mut self,
        signal: Signal,
        name: &'a str,
        value: &'a str,
    ) -> Result<(), ChangeError<'a>> {
        self.take(pair(signal, name.trim(), value.trim())?, value)
    }

    /// Reads the name of one of a signal's conditions.
    ///
    /// # Errors
    ///
    /// If it has none of that name.
    pub fn read_condition(signal: Signal, text: &str) -> Result<Condition, ChangeError<'_>> {
        spelling::condition(signal, text).ok_or(Misreading::Condition(signal).of(text))
    }

    /// Reads words about findings alone, joined by `+` or commas, as in `lvh=70+rbbb`.
    ///
    /// # Errors
    ///
    /// If one is not about findings, or has a severity that cannot be.
    pub fn read_findings(words: &str) -> Result<Cue, ChangeError<'_>> {
        let mut change = Self::default();
        change.take(Phrase::Findings(words), words).map(|()| change.cue)
    }

    /// Reads the name of a setting.
    ///
    /// # Errors
    ///
    /// If there is none of that name.
    pub fn read_setting(text: &str) -> Result<Setting, ChangeError<'_>> {
        spelling::setting(text).ok_or(Misreading::Setting.of(text))
    }

    /// Reads a setting's value: a number, which its unit may follow, or the name of a choice.
    ///
    /// # Errors
    ///
    /// If it is neither. Its range is the model's to check.
    pub fn read_value(setting: Setting, text: &str) -> Result<f32, ChangeError<'_>> {
        let text = text.trim();
        let number =
            setting.parse_value(text.strip_suffix(setting.unit()).unwrap_or(text).trim_end());
        number.ok_or(Misreading::Value(setting).of(text))
    }

    fn take<'a>(&mut self, phrase: Phrase<'a>, text: &'a str) -> Result<(), ChangeError<'a>> {
        let mut push = |item: Item| {
            let mut items = item.with_implied();
            items
                .try_for_each(|item| self.cue.push(item))
                .map_err(|error| Misreading::Refused(error).of(text))
        };
        match phrase {
            Phrase::Item(item) => push(item)?,
            Phrase::Findings(words) => {
                joined(words).try_for_each(|word| push(finding_word(word)?))?
            }
            Phrase::Condition(new) => {
                let Some(old) = self.cue.condition.replace(new) else { return Ok(()) };
                // Of `afib rbbb`, in either order, the one that is also a finding is meant as that.
                let as_finding = |own: Condition| finding_word(own.name()).ok();
                let choice = as_finding(new).zip(Some(old)).or(as_finding(old).zip(Some(new)));
                let (finding, condition) = choice.ok_or(Misreading::SecondCondition.of(text))?;
                self.cue.condition = Some(condition);
                self.take(Phrase::Item(finding), text)?;
            }
            Phrase::Over(seconds) => self.over_s = Some(seconds),
            Phrase::Action(name) => self.set_action(Some(name)),
            Phrase::Nothing => {}
        }
        Ok(())
    }
}

/// The longest run of words at the start of `text` that is a phrase, with those words.
fn first_phrase(signal: Signal, text: &str) -> Result<(Phrase<'_>, &str), ChangeError<'_>> {
    let mut ends = [0; MOST_WORDS_IN_A_PHRASE];
    let words = text.split_whitespace().zip(&mut ends).enumerate();
    for (number, (word, end)) in words {
        // A word such as `hr=90` begins a phrase of its own.
        if number > 0 && word.find('=').is_some_and(|place| place > 0) {
            break;
        }
        *end = word.as_ptr().addr() - text.as_ptr().addr() + word.len();
    }
    let runs = ends.iter().filter(|&&end| end > 0).filter_map(|&end| text.get(..end));
    let mut outcomes = runs.map(|run| phrase(signal, run).map(|phrase| (phrase, run)));
    let shortest = outcomes.next().unwrap_or(Ok((Phrase::Nothing, text)));
    outcomes.fold(shortest, |best, longer| match (best, longer) {
        // `hr fast` has a bad value, which says more than that `hr` has none.
        (Err(ChangeError { misreading: Misreading::NoValue(_), .. }), longer)
        | (_, longer @ Ok(_)) => longer,
        (best, _) => best,
    })
}

fn phrase(signal: Signal, text: &str) -> Result<Phrase<'_>, ChangeError<'_>> {
    let first_name = text.split(['=', '+']).next().unwrap_or(text);
    if text.contains('+') && spelling::finding(first_name).is_some() {
        return findings(text);
    } else if let Some((name, value)) = text.split_once('=') {
        return pair(signal, name.trim_end(), value.trim_start());
    } else if let Some(condition) = spelling::condition(signal, text) {
        return Ok(Phrase::Condition(condition));
    } else if let Some(rhythm) = rhythm_as_a_setting(signal, text) {
        return Ok(rhythm);
    } else if spelling::finding(text).is_some() {
        return findings(text);
    }
    match (text.split_once(char::is_whitespace), spelling::setting(text)) {
        (Some((name, value)), _) => pair(signal, name, value.trim_start()),
        (None, Some(setting)) => Err(Misreading::NoValue(setting.name()).of(text)),
        (None, None) if spells(text, "shock") => Ok(Phrase::Item(Item::Shock)),
        (None, None) if spells(text, "cuff") => Ok(Phrase::Item(Item::Cuff)),
        (None, None) => {
            let takes_a_value = ["over", "action", "severity", "stage", "give"]
                .into_iter()
                .find(|own| spells(text, own));
            Err(takes_a_value.map_or(Misreading::Word(signal), Misreading::NoValue).of(text))
        }
    }
}

fn pair<'a>(signal: Signal, name: &'a str, value: &'a str) -> Result<Phrase<'a>, ChangeError<'a>> {
    let is_among = |names: &[&str]| names.iter().any(|own| spells(name, own));
    if is_among(&["condition"]) || is_among(&["rhythm"]) && !signal.takes(Setting::Rhythm) {
        Change::read_condition(signal, value).map(Phrase::Condition)
    } else if is_among(&["finding", "findings"]) {
        findings(value)
    } else if is_among(&["over"]) {
        seconds(value).map(Phrase::Over).ok_or(Misreading::Seconds.of(value))
    } else if is_among(&["action"]) {
        Ok(Phrase::Action(value))
    } else if let Some(item) = Item::of_action(name) {
        let is_on =
            switch(value).ok_or(Misreading::Choice(item.name(), &["on", "off"]).of(value))?;
        Ok(if is_on { Phrase::Item(item) } else { Phrase::Nothing })
    } else if is_among(&["give"]) {
        let drug = Drug::ALL.iter().find(|own| spells(value, own.name()));
        drug.map(|&own| Phrase::Item(Item::Give(own))).ok_or(Misreading::Drug.of(value))
    } else {
        item(name, value).map(Phrase::Item)
    }
}

/// The name of a rhythm, for a signal whose conditions are something else.
fn rhythm_as_a_setting(signal: Signal, text: &str) -> Option<Phrase<'static>> {
    let value = Setting::Rhythm.parse_value(text).filter(|_| signal.takes(Setting::Rhythm))?;
    Some(Phrase::Item(Item::Setting(Setting::Rhythm, value)))
}

fn findings(words: &str) -> Result<Phrase<'_>, ChangeError<'_>> {
    joined(words)
        .try_for_each(|word| finding_word(word).map(drop))
        .map(|()| Phrase::Findings(words))
}

/// The words of `lvh+rbbb`. A sign, as in `lvh=+50`, joins nothing.
pub(super) fn joined(words: &str) -> impl Iterator<Item = &str> {
    let mut last = ' ';
    words.split(move |letter| {
        matches!(letter, ',' | '+') & (core::mem::replace(&mut last, letter) != '=')
    })
}

/// A setting or a finding with its value. A setting's unit may follow that.
pub(super) fn item<'a>(name: &'a str, value: &'a str) -> Result<Item, ChangeError<'a>> {
    match spelling::setting(name) {
        Some(setting) => Ok(Item::Setting(setting, Change::read_value(setting, value)?)),
        None => about_findings(name, value).map_err(|error| match error.misreading {
            Misreading::Finding => Misreading::Setting.of(name),
            _ => error,
        }),
    }
}

pub(super) fn finding_word(word: &str) -> Result<Item, ChangeError<'_>> {
    let (name, value) = word.split_once('=').unwrap_or((word, "on"));
    about_findings(name.trim(), value.trim())
}

fn about_findings<'a>(name: &'a str, value: &'a str) -> Result<Item, ChangeError<'a>> {
    let percent = || match value.trim_end_matches('%').trim_end().parse::<f32>() {
        // 0.5 is surely meant as a half, and would round to no finding at all.
        Ok(percent) if percent > 0.0 && percent < 1.0 => {
            Bounds::new(1.0, 100.0).check("a finding's severity", "%", percent)
        }
        parsed => parsed.or(Err(Error::NotASeverity)),
    };
    let refused = |error| Misreading::Refused(error).of(name);
    if spells(name, "territory") {
        let territory = Territory::ALL.iter().find(|own| spells(value, own.name()));
        territory
            .map(|&own| Item::Territory(own))
            .ok_or(Misreading::Value(Setting::StTerritory).of(value))
    } else if spells(name, "stage") {
        let stage = Stage::ALL.iter().find(|own| spells(value, own.name()));
        stage.map(|&own| Item::Stage(own)).ok_or(Misreading::Stage.of(value))
    } else if spells(name, "severity") {
        percent().map(Item::Severity).map_err(refused)
    } else {
        let finding = spelling::finding(name).ok_or(Misreading::Finding.of(name))?;
        let findings = match switch(value) {
            Some(true) => Ok(Findings::NONE.with(finding)),
            Some(false) => Ok(Findings::NONE),
            None => percent().and_then(|percent| Findings::NONE.with_severity(finding, percent)),
        };
        Ok(Item::Finding(finding, findings.map_err(refused)?.severity_percent(finding).into()))
    }
}

fn switch(text: &str) -> Option<bool> {
    let words = [("on", true), ("true", true), ("off", false), ("false", false)];
    words.into_iter().find(|(word, _)| spells(text, word)).map(|(_, is_on)| is_on)
}

/// A time such as `30`, `30 s` or `2 min`.
pub(super) fn seconds(text: &str) -> Option<f32> {
    let number = text.trim_end_matches(|letter: char| letter.is_ascii_alphabetic());
    let is_among = |units: &[&str]| {
        units.iter().any(|own| text.get(number.len()..).is_some_and(|unit| spells(unit, own)))
    };
    let is_minutes = is_among(&["min", "minute", "minutes"]);
    let count: f32 = number.trim_end().parse().ok()?;
    (is_minutes || is_among(&["", "s", "second", "seconds"]))
        .then(|| count * math::either(is_minutes, 60.0, 1.0))
}

impl Item {
    /// Reads a word about findings: `lvh`, `lvh=80`, `lvh=off`, `territory=anterior`, `stage=old` or
    /// `severity=80`.
    ///
    /// # Errors
    ///
    /// If it is none of those, or the severity is not one that the finding can have.
    pub fn of_finding_word(word: &str) -> Result<Self, Error> {
        finding_word(word).map_err(|error| match error.misreading {
            Misreading::Refused(error) => error,
            Misreading::Value(_) => UnknownName { type_name: "Territory" }.into(),
            Misreading::Stage => UnknownName { type_name: "Stage" }.into(),
            _ => UnknownName { type_name: "Finding" }.into(),
        })
    }

    /// Itself, and after the territory of an ST shift that of an infarct, since one word gives both.
    pub fn with_implied(self) -> impl Iterator<Item = Self> {
        let territory = self.setting().filter(|&(setting, _)| setting == Setting::StTerritory);
        let territory =
            territory.and_then(|(_, number)| Territory::ALL.get(number as usize).copied());
        [self].into_iter().chain(territory.map(Self::Territory))
    }
}

impl Findings {
    /// Reads one word: a finding, as in `lvh`, `lvh=80` or `lvh=off`, or else `territory=anterior`,
    /// `stage=old`, or `severity=80` for every graded finding that is there. `+` joins several.
    ///
    /// # Errors
    ///
    /// If it is none of those, or as [`with_severity`](Self::with_severity).
    pub fn with_word(self, word: &str) -> Result<Self, Error> {
        joined(word)
            .try_fold(self, |findings, word| Item::of_finding_word(word)?.applied_to(findings))
    }
}

/// Reads what it displays as.
impl core::str::FromStr for Findings {
    type Err = Error;

    fn from_str(words: &str) -> Result<Self, Error> {
        words
            .split([' ', ',', '\t', '\n', '\r'])
            .filter(|word| !word.is_empty())
            .try_fold(Self::NONE, Self::with_word)
    }
}
