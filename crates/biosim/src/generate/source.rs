//! The model that a recipe asks for.

use std::ops::{Deref, DerefMut};

use biosim_core::{
    AnyModel, Artifacts, Clip, Findings, Leads, PatternStep, Playback, SampleRate, Signal,
    SignalModel,
};

use super::{Recipe, Recorded};
use crate::read::Playable;
use crate::{Error, Result, options};

#[derive(Clone)]
pub(super) enum Model<'a> {
    OfCatalogue(Box<Artifacts<biosim_core::Model>>),
    OfFile(Box<Artifacts<Playback<'a>>>),
}

impl<'a> Deref for Model<'a> {
    type Target = dyn SignalModel + 'a;

    fn deref(&self) -> &Self::Target {
        match self {
            Self::OfCatalogue(model) => &**model,
            Self::OfFile(model) => &**model,
        }
    }
}

impl DerefMut for Model<'_> {
    fn deref_mut(&mut self) -> &mut Self::Target {
        match self {
            Self::OfCatalogue(model) => &mut **model,
            Self::OfFile(model) => &mut **model,
        }
    }
}

/// Holds the samples that a playback borrows, if the recipe has a file to play.
pub(super) struct Source {
    pub(super) playable: Option<Playable>,
    pub(super) notes: Vec<String>,
}

/// That of a recipe that plays no file.
pub(super) static NO_FILE: Source = Source { playable: None, notes: Vec::new() };

impl Source {
    pub(super) fn new(recipe: &Recipe<'_>) -> Result<Self> {
        let mut notes = Vec::new();
        let read = |Recorded { input, channel, is_looped }: &Recorded<'_>| {
            Playable::whole(input, channel.as_deref(), *is_looped, &mut notes)
        };
        Ok(Self { playable: recipe.recorded.as_ref().map(read).transpose()?, notes })
    }

    /// At its first sample, with the recipe's settings and seed.
    pub(super) fn model(&self, recipe: &Recipe<'_>) -> Result<Model<'_>> {
        let Some((recorded, playable)) = recipe.recorded.as_ref().zip(self.playable.as_ref())
        else {
            return of_catalogue(recipe);
        };
        let playback = playback(recorded, playable, checked_rate_hz(recipe)?)?;
        ready(playback, recipe).map(Model::OfFile)
    }
}

/// Also checks that the signal has all that the recipe speaks of.
fn checked_rate_hz(recipe: &Recipe<'_>) -> Result<f32> {
    let signal = recipe.condition.signal();
    let rate_hz = SampleRate::from_hz(recipe.rate_hz.unwrap_or(signal.default_rate_hz()))?.hz();
    if !signal.has_heart() && recipe.leads.is_some() {
        return Err(only_of_hearts("leads").after(format!("leads is not a setting of {signal}; ")));
    } else if !signal.has_heart() && recipe.has_findings() {
        return Err(only_of_hearts("findings").after(format!("{signal} has no findings; ")));
    }
    require!(
        recipe.steps.is_empty() || signal == Signal::Emg,
        "steps is not a setting of {signal}, only of {}",
        Signal::Emg
    );
    require!(
        recipe.subject.is_none() || signal.has_subjects(),
        "{signal} has no subjects; {} do",
        those(Signal::has_subjects)
    );
    if let Some(script) = &recipe.script {
        let own = script.scenario.signal();
        require!(own == signal, "the scenario {} is for {own}, not for {signal}", script.name);
    }
    if recipe.swap.is_some() && recipe.leads != Some(12) {
        return Err(swap_needs_twelve_leads());
    }
    Ok(rate_hz)
}

/// The signals of which something is true, as in `ecg, patient and bedside`.
fn those(is_true: fn(Signal) -> bool) -> String {
    let names: Vec<&str> =
        Signal::ALL.iter().filter(|&&own| is_true(own)).map(|own| own.name()).collect();
    names
        .split_last()
        .map_or(String::new(), |(last, rest)| format!("{} and {last}", rest.join(", ")))
}

pub(crate) fn only_of_hearts(what: &str) -> Error {
    refusal!("only {} have {what}", those(Signal::has_heart))
}

pub(crate) fn swap_needs_twelve_leads() -> Error {
    advice!("swap needs twelve leads; add ", options::LEADS.set_to(12))
}

fn playback<'a>(
    recorded: &Recorded<'_>,
    playable: &'a Playable,
    rate_hz: f32,
) -> Result<Playback<'a>> {
    let name = &recorded.input.name;
    let clip = Clip::new(&playable.samples, playable.rate.hz() as f32)
        .map_err(|error| refusal!("{name}: {error}"))?;
    if recorded.is_looped {
        return Ok(Playback::looping(clip, rate_hz)?);
    }
    Playback::repeating(clip, rate_hz).map_err(|error| Playable::not_one_complex(name, error))
}

fn of_catalogue(recipe: &Recipe<'_>) -> Result<Model<'static>> {
    let rate_hz = checked_rate_hz(recipe)?;
    let leads = match recipe.leads {
        None | Some(1) => Leads::One,
        Some(12) => Leads::Twelve,
        Some(count) => refuse!("leads is {count}, but must be 1 or 12"),
    };
    let mut model =
        biosim_core::Model::new(recipe.condition, recipe.subject.as_ref(), leads, rate_hz)?;
    let steps = recipe.steps.iter().map(|&(seconds, percent)| PatternStep::new(seconds, percent));
    let steps: Vec<_> =
        steps.collect::<Result<_, _>>().map_err(|error| advice!(options::STEPS, ": {error}"))?;
    match model.one_lead_mut() {
        _ if steps.is_empty() => {}
        Some(AnyModel::Emg(emg)) => emg.set_steps(&steps)?,
        Some(AnyModel::SubjectEmg(emg)) => emg.set_steps(&steps)?,
        _ => {}
    }
    ready(model, recipe).map(Model::OfCatalogue)
}

fn ready<M: SignalModel>(model: M, recipe: &Recipe<'_>) -> Result<Box<Artifacts<M>>> {
    let mut model = Box::new(Artifacts::new(model));
    model.swap_electrodes(recipe.swap)?;
    model.configure(None, &recipe.settings)?;
    // This plans a subject's beats again, which takes as long as a second of signal.
    if recipe.first_findings() != Findings::NONE {
        model.set_findings(recipe.first_findings())?;
    }
    model.reseed(recipe.seed());
    Ok(model)
}
