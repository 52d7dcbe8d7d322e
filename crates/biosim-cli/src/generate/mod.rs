//! `biosim generate`.

mod arguments;

use std::path::Path;

use anyhow::{Result, anyhow, bail, ensure};
pub use arguments::Arguments;
use biosim::{Change, Dac, DacRange, Findings, Fit, Input, Recipe, Signal, Subject, names};
use biosim_core::{Attenuator, Bounds};

use crate::input::Source;
use crate::output;

pub fn run(arguments: &Arguments) -> Result<()> {
    let input = open_input(arguments)?;
    let recipe = recipe(arguments, input.as_ref())?;
    output::write(&recipe.stream()?, arguments.output.as_deref(), arguments.events.as_deref())
}

fn open_input(arguments: &Arguments) -> Result<Option<Input>> {
    let Some(path) = &arguments.input else { return Ok(None) };
    let signal = arguments.signal;
    ensure!(
        signal == Signal::Playback,
        "--input is not for {signal}, only for {}",
        Signal::Playback
    );
    Source { file: path.clone(), rate: arguments.input_rate, ..Source::default() }.open().map(Some)
}

fn recipe<'a>(arguments: &Arguments, input: Option<&'a Input>) -> Result<Recipe<'a>> {
    let (signal, channel) = (arguments.signal, arguments.channel.as_deref());
    let mut recipe =
        match (input, arguments.condition.as_ref().or(arguments.bare_condition.as_ref())) {
            (Some(input), _) if arguments.looped => Recipe::looping(input, channel),
            (Some(input), _) => Recipe::repeating(input, channel),
            (None, Some(name)) => Recipe::new(names::condition(signal, name)?),
            (None, None) => Recipe::new(signal.default_condition()),
        };
    recipe = recipe.with_duration_s(arguments.duration);
    recipe = arguments.seed.into_iter().fold(recipe, Recipe::with_seed);
    if let Some(subject) = &arguments.subject {
        recipe = with_subject(recipe, subject)?;
    }
    recipe = recipe.with_findings(findings(arguments)?);
    recipe = arguments.swap.into_iter().fold(recipe, Recipe::with_swap);
    recipe = arguments.rate.into_iter().fold(recipe, Recipe::with_rate_hz);
    recipe = arguments.leads.into_iter().fold(recipe, Recipe::with_leads);
    for &(setting, value) in &arguments.settings.0 {
        recipe = recipe.with(setting, value);
    }
    for text in &arguments.at {
        let change = Change::parse(text, signal);
        recipe = recipe
            .with_change(change.map_err(|error| anyhow!("--at {}: {error}", text.escape_debug()))?);
    }
    for step in arguments.steps.iter().flat_map(|steps| steps.split(',')) {
        let Some([seconds, percent]) = numbers(step, ":") else {
            bail!("--steps: '{}' is not SECONDS:PERCENT", step.escape_debug())
        };
        recipe = recipe.with_step(seconds, percent);
    }
    if let Some(bits) = arguments.dac {
        let dac = Dac::new(bits).with_range(dac_range(arguments)?);
        recipe = recipe
            .with_dac(arguments.dac_channel.as_deref().into_iter().fold(dac, Dac::with_channel));
    }
    Ok(recipe)
}

fn findings(arguments: &Arguments) -> Result<Findings> {
    let severity = arguments.severity.iter().map(|percent| format!("severity={percent}"));
    let stage = arguments.stage.iter().map(|stage| format!("stage={stage}"));
    let listed = arguments.finding.iter().flat_map(|words| words.split(',')).map(str::to_owned);
    let mut words = listed.chain(severity).chain(stage);
    Ok(words.try_fold(Findings::NONE, |findings, word| names::with_finding(findings, &word))?)
}

fn with_subject<'a>(recipe: Recipe<'a>, typed: &Path) -> Result<Recipe<'a>> {
    let text = typed.to_string_lossy();
    match text.trim().parse() {
        Ok(number) => Ok(recipe.with_subject(Subject::drawn(number))),
        Err(_) if text.trim().parse::<f64>().is_ok() => {
            bail!("subject is {text}, but must be a whole number from 0 to {}, or a file", u32::MAX)
        }
        Err(_) => Ok(recipe.with_fit(&Fit::read(typed)?)),
    }
}

/// Exactly `N` numbers, with a separator between them.
fn numbers<const N: usize>(text: &str, separator: &str) -> Option<[f32; N]> {
    let numbers: Option<Vec<f32>> =
        text.split(separator).map(|number| number.trim().parse().ok()).collect();
    numbers?.try_into().ok()
}

fn dac_range(arguments: &Arguments) -> Result<DacRange> {
    if let Some(text) = &arguments.attenuator {
        let Some([reference_v, series_ohms, output_ohms]) = numbers(text, ":") else {
            bail!(
                "--attenuator takes VOLTS:SERIES_OHMS:OUTPUT_OHMS, as in 5:20000:10, not '{}'",
                text.escape_debug()
            )
        };
        return Ok(DacRange::Attenuated(Attenuator::new(reference_v, series_ohms, output_ohms)?));
    }
    Ok(match arguments.dac_range.as_deref() {
        None | Some("standard") => DacRange::Standard,
        Some("fit") => DacRange::Fitted,
        Some("whole") => DacRange::Whole,
        Some(text) => match numbers(text, "..") {
            Some([min, max]) if min < max => DacRange::Between(Bounds::new(min, max)),
            _ => bail!(
                "--dac-range takes standard, fit, whole or a rising MIN..MAX, not '{}'",
                text.escape_debug()
            ),
        },
    })
}
