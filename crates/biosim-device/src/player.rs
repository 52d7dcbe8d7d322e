//! The chosen condition's model, at the DAC's rate.

use biosim_core::{
    AnyModel, Artifacts, Attenuator, Condition, Findings, Interpolation, Resampler, Resp,
    RespCondition, Setting, SignalModel, Subject,
};
use heapless::Vec;

use crate::sliders::{Moved, SettingSet};
use crate::{Error, Lane, MAX_LANES, Readings, SAMPLE_RATE_HZ, Slider, Status};

/// The levels that an environment draws, unless they are set.
const DRAWN_LEVELS: [Setting; 4] =
    [Setting::MainsPercent, Setting::WanderPercent, Setting::MusclePercent, Setting::MotionPercent];

/// The resampler reads two of the model's samples ahead, which at lower rates would delay a change.
const LOWEST_MODEL_RATE_HZ: f32 = 250.0;

#[derive(Debug)]
pub(crate) struct Player {
    model: Resampler<Artifacts<AnyModel>, MAX_LANES>,
    rest: [f32; MAX_LANES],
    has_played: bool,
    has_subject: bool,
    /// The settings that it has been given and may still hold.
    given: SettingSet,
}

fn model_rate_hz(condition: Condition) -> f32 {
    // A patient at the bedside has a history, which a new model at another rate would lose.
    if condition.has_sharp_edges() && !condition.signal().is_monitored() {
        // Xtensa's compiler aborts on a choice between two constants.
        core::hint::black_box(SAMPLE_RATE_HZ as f32)
    } else {
        condition.signal().default_rate_hz().max(LOWEST_MODEL_RATE_HZ)
    }
}

impl Player {
    /// Makes a new player in `slot`, with its model's defaults. A model is kilobytes large, so it is
    /// made in its place, inside wrappers that are kept.
    #[inline(never)]
    pub(crate) fn install<'a>(
        slot: &'a mut Option<Self>,
        condition: Condition,
        status: &Status,
    ) -> Result<&'a mut Self, Error> {
        if slot.is_none() {
            Self::make_wrappers(slot)?;
        }
        let player = slot.as_mut().ok_or(Error::NoSignal)?;
        let subject =
            status.subject.filter(|_| condition.signal().has_subjects()).map(Subject::drawn);
        let remake = |model: &mut AnyModel| {
            model.replace_with(subject.as_ref(), condition, model_rate_hz(condition))
        };
        player.model.replace_model(|artifacts| artifacts.replace_model(remake))?;
        (player.has_played, player.has_subject, player.given) =
            (false, subject.is_some(), SettingSet::NONE);
        player.rest = core::array::from_fn(|lane| {
            player.model.channel(lane).map_or(0.0, |channel| channel.rest_level())
        });
        Ok(player)
    }

    #[inline(never)]
    fn make_wrappers(slot: &mut Option<Self>) -> Result<(), biosim_core::Error> {
        let rate_hz = SAMPLE_RATE_HZ as f32;
        let cheapest = AnyModel::Resp(Resp::new(RespCondition::Normal, rate_hz)?);
        Resampler::new(Artifacts::new(cheapest), rate_hz, Interpolation::Cubic).map(|model| {
            let (rest, given) = ([0.0; MAX_LANES], SettingSet::NONE);
            *slot = Some(Self { model, rest, has_played: false, has_subject: false, given });
        })
    }

    /// Turns into another condition without starting over, if this model can play it.
    pub(crate) fn turn_into(&mut self, condition: Condition, moved: &Moved) -> bool {
        self.model.model().sample_rate().hz() == model_rate_hz(condition)
            && self.configure(Some(condition), moved.as_slice()).is_ok()
            && self.match_sliders(condition, moved).is_ok()
    }

    /// A model keeps gain, noise and the like across conditions, but the instrument's sliders
    /// belong to one condition each. `moved` must be values that the condition has accepted before.
    pub(crate) fn match_sliders(
        &mut self,
        condition: Condition,
        moved: &Moved,
    ) -> Result<(), Error> {
        let mut differing = Moved::NONE;
        for Slider { setting, default, .. } in Slider::all(condition) {
            let is_the_models =
                default == condition.limits(setting).and_then(|limits| limits.default_value());
            match moved.get(setting) {
                None if is_the_models && self.may_decide(setting) => {
                    if self.given.take(setting) {
                        self.model.unset(setting)?;
                    }
                }
                // A value that only equals the one in force would not stay when the environment changes.
                Some(value) if self.may_decide(setting) && !self.given.has(setting) => {
                    differing.push(setting, value)
                }
                value => {
                    let value = value
                        .or(default)
                        .filter(|&value| self.model.setting(setting) != Some(value));
                    value.into_iter().for_each(|value| differing.push(setting, value));
                }
            }
        }
        self.set(differing.as_slice())
    }

    /// Whether the subject, a finding or the environment may have a value of its own for this setting.
    fn may_decide(&self, setting: Setting) -> bool {
        let has_heart = self.model.condition().is_some_and(|own| own.signal().has_heart());
        self.has_subject || has_heart || DRAWN_LEVELS.contains(&setting)
    }

    /// The sliders whose default the subject, a finding or the environment has put aside.
    pub(crate) fn decided(&self, condition: Condition) -> SettingSet {
        let is_plain = !self.has_subject && self.model.findings().is_empty();
        let differs = |slider: &Slider| {
            (!is_plain || DRAWN_LEVELS.contains(&slider.setting))
                && self.model.setting(slider.setting) != slider.default
        };
        Slider::all(condition).filter(differs).map(|slider| slider.setting).collect()
    }

    pub(crate) fn set(&mut self, settings: &[(Setting, f32)]) -> Result<(), Error> {
        self.configure(None, settings)
    }

    fn configure(
        &mut self,
        condition: Option<Condition>,
        settings: &[(Setting, f32)],
    ) -> Result<(), Error> {
        self.model.configure(condition, settings)?;
        settings.iter().for_each(|&(setting, _)| self.given.add(setting));
        Ok(())
    }

    /// Whether a change makes it fit a person's waves to set heights again, the slowest thing that it does.
    pub(crate) fn refits_waves(&self) -> bool {
        use Setting::{PMv, QMv, RMv, SMv, StMv, TMv};
        (self.has_subject || !self.model.findings().is_empty())
            && [PMv, QMv, RMv, SMv, TMv, StMv].into_iter().any(|own| self.given.has(own))
    }

    /// Gives the model those that show in its condition.
    pub(crate) fn match_findings(&mut self, findings: Findings) -> Result<(), Error> {
        let rhythm = self.model.condition().and_then(Condition::rhythm);
        Ok(self
            .model
            .set_findings(rhythm.map_or(Findings::NONE, |rhythm| findings.showing_in(rhythm)))?)
    }

    pub(crate) const fn model(&self) -> &Artifacts<AnyModel> {
        self.model.model()
    }

    pub(crate) fn shock(&mut self) -> Result<(), biosim_core::Error> {
        self.model.shock()
    }

    pub(crate) fn rewind(&mut self) {
        // It costs as much as a new model.
        if core::mem::take(&mut self.has_played) {
            self.model.reset();
        }
    }

    pub(crate) fn lanes(&self, attenuator: Option<Attenuator>) -> Vec<Lane, MAX_LANES, u8> {
        let channels = (0..MAX_LANES).map_while(|index| self.model.channel(index));
        channels.map(|channel| Lane::new(channel, attenuator)).collect()
    }

    /// The next sample of each lane, measured from its rest level.
    pub(crate) fn next_frame(&mut self) -> [f32; MAX_LANES] {
        let mut frame = [0.0; MAX_LANES];
        self.has_played = true;
        let width = self.model.channel_count();
        self.model.fill(frame.get_mut(..width).unwrap_or_default());
        frame.iter_mut().zip(&self.rest).take(width).for_each(|(value, rest)| *value -= rest);
        frame
    }

    pub(crate) fn readings(&self) -> Readings {
        Readings::of(&self.model)
    }
}
