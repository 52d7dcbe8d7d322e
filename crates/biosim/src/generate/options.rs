//! A recipe from text: the flags of `biosim generate`, or a binding's keywords.

use std::str::FromStr;

use biosim_core::{Attenuator, Bounds, Setting, Subject, Swap};

use super::{Change, Dac, DacRange, Recipe, Script};
use crate::{Error, Fit, Message, Result, names, options};

/// Those that are no setting, in the order in which they are applied.
pub(super) const OPTIONS: [&str; 16] = [
    "duration",
    "rate",
    "seed",
    "subject",
    "leads",
    "finding",
    "severity",
    "stage",
    "swap",
    "scenario",
    "at",
    "steps",
    "dac",
    "dac-range",
    "attenuator",
    "dac-channel",
];

impl Recipe<'_> {
    /// Takes options as `biosim generate` does, without their dashes and in any order.
    ///
    /// ```
    /// use biosim::{EcgCondition, Recipe};
    ///
    /// let options = [("hr", "110"), ("subject", "7"), ("finding", "lvh"), ("at", "5:vt")];
    /// let record = Recipe::new(EcgCondition::Afib).with_options(options)?.generate()?;
    /// assert!(record.annotations().iter().any(|label| label.text() == "(VT"));
    /// # Ok::<(), biosim::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// If a name is unknown or a value has the wrong form. Ranges are checked with the rest of the recipe.
    pub fn with_options(
        self,
        options: impl IntoIterator<Item = (impl AsRef<str>, impl AsRef<str>)>,
    ) -> Result<Self> {
        let mut options = options
            .into_iter()
            .map(|(name, text)| Ok((names::option(name.as_ref(), &OPTIONS)?, text)))
            .collect::<Result<Vec<_>>>()?;
        options.sort_by_key(|(name, _)| names::place_of_option(name, &OPTIONS));
        options
            .iter()
            .try_fold(self, |recipe, (name, text)| recipe.with_option(name, text.as_ref()))
    }

    fn with_option(self, name: &str, text: &str) -> Result<Self> {
        Ok(match name {
            "duration" => self.with_duration_s(parsed(name, text, "a number of seconds")?),
            "rate" => self.with_rate_hz(parsed(name, text, "a number of samples a second")?),
            "seed" => self.with_seed(parsed(name, text, "a whole number, 0 or more")?),
            "subject" => self.with_subject_named(text)?,
            "leads" => self.with_leads(parsed(name, text, "1 or 12")?),
            "finding" => {
                let findings = names::with_finding(self.findings, text)?;
                self.with_findings(findings)
            }
            "severity" | "stage" => {
                let findings = names::with_finding(self.findings, &format!("{name}={text}"))?;
                self.with_findings(findings)
            }
            "swap" => {
                let swaps: Vec<&str> = Swap::ALL.iter().map(|swap| swap.name()).collect();
                self.with_swap(parsed(name, &names::tidied(text), &swaps.join(" or "))?)
            }
            "scenario" => self.with_scenario(Script::open(text)?),
            "at" => {
                let change = Change::parse(text, self.condition.signal())
                    .map_err(|error| in_change(text, &error))?;
                self.with_change(change)
            }
            "steps" => text.split(',').try_fold(self, |recipe, step| match numbers(step, ":") {
                Some([seconds, percent]) => Ok(recipe.with_step(seconds, percent)),
                None => Err(advice!(
                    options::STEPS,
                    ": '",
                    step.escape_debug().to_string(),
                    "' is not SECONDS:PERCENT"
                )),
            })?,
            "dac" => self.with_dac(Dac::new(parsed(name, text, "a number of bits, 8 to 16")?)),
            "dac-range" | "attenuator" | "dac-channel" => {
                let dac = self.dac.clone().ok_or_else(|| refusal!("{name} needs dac"))?;
                self.with_dac(match name {
                    "dac-range" => dac.with_range(dac_range(text)?),
                    "attenuator" => dac.with_range(DacRange::Attenuated(attenuator(text)?)),
                    _ => dac.with_channel(text),
                })
            }
            _ => {
                let setting: Setting = names::setting(name)?;
                self.with(setting, names::parse_value(setting, text)?)
            }
        })
    }

    fn with_subject_named(self, text: &str) -> Result<Self> {
        match text.trim().parse() {
            Ok(number) => Ok(self.with_subject(Subject::drawn(number))),
            Err(_) if text.trim().parse::<f64>().is_ok() => refuse!(
                "subject is {text}, but must be a whole number from 0 to {}, or a file",
                u32::MAX
            ),
            Err(_) => Ok(self.with_fit(&Fit::read(text)?)),
        }
    }
}

/// An error in the text of a change.
pub(crate) fn in_change(text: &str, error: &Error) -> Error {
    error.after(Message::from(options::AT.set_to(text.escape_debug())).and(": "))
}

pub(crate) fn parsed<T: FromStr>(name: &str, text: &str, wanted: &str) -> Result<T> {
    let text = text.trim();
    text.parse().map_err(|_| refusal!("{name} takes {wanted}, not '{}'", text.escape_debug()))
}

/// Exactly `N` numbers, with a separator between them.
pub(crate) fn numbers<const N: usize>(text: &str, separator: &str) -> Option<[f32; N]> {
    let numbers: Option<Vec<f32>> =
        text.split(separator).map(|number| number.trim().parse().ok()).collect();
    numbers?.try_into().ok()
}

fn attenuator(text: &str) -> Result<Attenuator> {
    let Some([reference_v, series_ohms, output_ohms]) = numbers(text, ":") else {
        let text = text.escape_debug();
        return Err(advice!(
            options::ATTENUATOR,
            " takes VOLTS:SERIES_OHMS:OUTPUT_OHMS, as in 5:20000:10, not '{text}'"
        ));
    };
    Ok(Attenuator::new(reference_v, series_ohms, output_ohms)?)
}

fn dac_range(text: &str) -> Result<DacRange> {
    Ok(match (text, numbers(text, "..")) {
        ("standard", _) => DacRange::Standard,
        ("fit", _) => DacRange::Fitted,
        ("whole", _) => DacRange::Whole,
        (_, Some([min, max])) if min < max => DacRange::Between(Bounds::new(min, max)),
        _ => {
            let text = text.escape_debug();
            return Err(advice!(
                options::DAC_RANGE,
                " takes standard, fit, whole or a rising MIN..MAX, not '{text}'"
            ));
        }
    })
}
