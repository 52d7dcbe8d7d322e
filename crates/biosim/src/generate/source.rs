//! The model that a recipe asks for.

use biosim_core::{
    AnyModel, Artifacts, Clip, Condition, Findings, PatternStep, Playback, SampleRate, Signal,
    SignalModel, Subject, SubjectTwelveLeadEcg, TwelveLeadEcg,
};

use super::{Recipe, Recorded};
use crate::Result;
use crate::read::Playable;

pub(super) type Model<'a> = Box<dyn SignalModel + Send + 'a>;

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
        let read = |Recorded { input, channel, .. }: &Recorded<'_>| {
            Playable::whole(input, channel.as_deref(), &mut notes)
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
        ready(playback, recipe)
    }
}

/// Also checks that the signal has all that the recipe speaks of.
fn checked_rate_hz(recipe: &Recipe<'_>) -> Result<f32> {
    let signal = recipe.condition.signal();
    let rate_hz = SampleRate::from_hz(recipe.rate_hz.unwrap_or(signal.default_rate_hz()))?.hz();
    require!(
        recipe.leads.is_none() || signal == Signal::Ecg,
        "leads is not a setting of {signal}, only of {}",
        Signal::Ecg
    );
    require!(
        recipe.steps.is_empty() || signal == Signal::Emg,
        "steps is not a setting of {signal}, only of {}",
        Signal::Emg
    );
    require!(
        recipe.subject.is_none() || signal.has_subjects(),
        "{signal} has no subjects; ecg, emg, ppg, patient and bedside do"
    );
    require!(
        !recipe.has_findings() || recipe.condition.rhythm().is_some(),
        "{signal} has no findings; ecg, patient and bedside do"
    );
    if let Some(script) = &recipe.script {
        let own = script.scenario.signal();
        require!(own == signal, "the scenario {} is for {own}, not for {signal}", script.name);
    }
    require!(
        recipe.swap.is_none() || recipe.leads == Some(12),
        "swap needs the twelve leads of ecg; add --leads 12"
    );
    Ok(rate_hz)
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
    Playback::repeating(clip, rate_hz).map_err(|error| {
        refusal!(
            "{name}: {error}; 'biosim beat' cuts one complex, and --loop plays a whole recording"
        )
    })
}

fn of_catalogue(recipe: &Recipe<'_>) -> Result<Model<'static>> {
    let rate_hz = checked_rate_hz(recipe)?;
    let subject = recipe.subject.or_else(|| recipe.has_findings().then(Subject::textbook));
    let mut model = match (recipe.leads, recipe.condition, &subject) {
        (None | Some(1), condition, None) => AnyModel::new(condition, rate_hz)?,
        (None | Some(1), condition, Some(subject)) => {
            AnyModel::of_subject(subject, condition, rate_hz)?
        }
        (Some(12), Condition::Ecg(rhythm), None) => {
            AnyModel::TwelveLeadEcg(TwelveLeadEcg::new(rhythm, rate_hz)?)
        }
        (Some(12), Condition::Ecg(rhythm), Some(subject)) => {
            return ready(SubjectTwelveLeadEcg::new(subject, rhythm, rate_hz)?, recipe);
        }
        (Some(count), ..) => refuse!("leads is {count}, but must be 1 or 12"),
    };
    let steps = recipe.steps.iter().map(|&(seconds, percent)| PatternStep::new(seconds, percent));
    let steps: Vec<_> =
        steps.collect::<Result<_, _>>().map_err(|error| refusal!("--steps: {error}"))?;
    match &mut model {
        _ if steps.is_empty() => {}
        AnyModel::Emg(emg) => emg.set_steps(&steps)?,
        AnyModel::SubjectEmg(emg) => emg.set_steps(&steps)?,
        _ => {}
    }
    ready(model, recipe)
}

fn ready<'a>(model: impl SignalModel + Send + 'a, recipe: &Recipe<'_>) -> Result<Model<'a>> {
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
