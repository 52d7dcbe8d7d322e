//! The chosen condition's model, at the DAC's rate.

use biosim_core::{Attenuator, Condition, Event, EventKind, Findings, Setting, SignalModel};
use heapless::Vec;

use crate::outputs::{ModelSpec, Stage};
use crate::sliders::{SettingSet, SliderValues};
use crate::{Error, Lane, MAX_LANES, Readings, Slider};

/// The levels that an environment draws, unless they are set.
const DRAWN_LEVELS: [Setting; 4] =
    [Setting::MainsPercent, Setting::WanderPercent, Setting::MusclePercent, Setting::MotionPercent];

#[derive(Debug)]
pub(crate) struct Player<O: Stage> {
    pub(crate) model: O::Model,
    rest: [f32; MAX_LANES],
    has_played: bool,
    has_subject: bool,
    /// The settings that it has been given and may still hold.
    given: SettingSet,
    /// The time of a defibrillator's mark, which is reported a little before its sample.
    mark_us: Option<u64>,
}

impl<O: Stage> Player<O> {
    /// Makes a new player in `slot`, with its model's defaults. A model is kilobytes large, so it is
    /// made in its place, inside wrappers that are kept.
    #[inline(never)]
    pub(crate) fn install(slot: &mut Option<Self>, order: ModelSpec) -> Result<&mut Self, Error> {
        if slot.is_none() {
            Self::make_wrappers(slot)?;
        }
        let player = slot.as_mut().ok_or(Error::NoSignal)?;
        O::remake(&mut player.model, order)?;
        (player.has_played, player.has_subject, player.given) =
            (false, order.subject_number().is_some(), SettingSet::NONE);
        player.mark_us = None;
        player.rest = core::array::from_fn(|lane| {
            O::lane(&player.model, lane).map_or(0.0, |channel| channel.rest_level())
        });
        Ok(player)
    }

    #[inline(never)]
    fn make_wrappers(slot: &mut Option<Self>) -> Result<(), biosim_core::Error> {
        O::wrappers().map(|model| {
            let (rest, given) = ([0.0; MAX_LANES], SettingSet::NONE);
            *slot = Some(Self {
                model,
                rest,
                has_played: false,
                has_subject: false,
                given,
                mark_us: None,
            });
        })
    }

    /// Turns into another condition without starting over, if this model can play it.
    pub(crate) fn turn_into(&mut self, condition: Condition, moved: &SliderValues) -> bool {
        O::suits(&self.model, condition)
            && self.configure(Some(condition), moved.as_slice()).is_ok()
            && self.match_sliders(condition, moved).is_ok()
    }

    /// A model keeps gain, noise and the like across conditions, but the instrument's sliders
    /// belong to one condition each. `moved` must be values that the condition has accepted before.
    pub(crate) fn match_sliders(
        &mut self,
        condition: Condition,
        moved: &SliderValues,
    ) -> Result<(), Error> {
        let mut differing = SliderValues::NONE;
        for Slider { setting, default, .. } in Slider::all(condition) {
            let is_the_models =
                default == condition.full_limits(setting).and_then(|limits| limits.default_value());
            match moved.get(setting) {
                None if is_the_models && self.may_decide(setting) => {
                    self.unset(setting)?;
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

    /// Kept apart, so that its large frame is not on the stack while the other settings are set.
    #[inline(never)]
    fn unset(&mut self, setting: Setting) -> Result<(), Error> {
        if self.given.take(setting) {
            self.model.unset(setting)?;
        }
        Ok(())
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

    pub(crate) fn rewind(&mut self) {
        self.mark_us = None;
        // It costs as much as a new model.
        if core::mem::take(&mut self.has_played) {
            self.model.reset();
        }
    }

    pub(crate) fn lanes(&self, attenuator: Option<Attenuator>) -> Vec<Lane, MAX_LANES, u8> {
        let channels = (0..MAX_LANES).map_while(|index| O::lane(&self.model, index));
        channels.map(|channel| Lane::new(channel, attenuator)).collect()
    }

    /// The next sample of each lane, measured from its rest level.
    pub(crate) fn next_frame(&mut self, stage: &mut O) -> [f32; MAX_LANES] {
        self.has_played = true;
        let mut frame = stage.read_frame(&mut self.model, &mut |event: Event| {
            if event.kind() == EventKind::Sync {
                self.mark_us = Some(event.time_us());
            }
        });
        // Most rest at 0, and comparing bits costs no software float.
        let lanes = frame.iter_mut().zip(&self.rest).filter(|(_, rest)| rest.to_bits() != 0);
        lanes.for_each(|(value, rest)| *value -= rest);
        frame
    }

    /// Whether it has, since this was last asked.
    pub(crate) fn has_passed_a_mark(&mut self) -> bool {
        self.mark_us.take_if(|mark_us| self.model.elapsed_us() > Some(*mark_us)).is_some()
    }

    pub(crate) fn readings(&self) -> Readings {
        Readings::of(&self.model)
    }
}
