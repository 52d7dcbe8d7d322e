//! Interference and poor contact, for any model.
//!
//! [`Artifacts`] wraps a model, and adds the settings for mains hum, baseline wander, muscle noise,
//! motion and a loose lead. The model's own events and metrics do not change.

mod disturbances;
mod environment;
mod finger;
mod glide;
mod heartbeat;
mod lead_off;
mod mixing;
mod motion;
mod muscle;
mod pickup;
mod swap;

use disturbances::Disturbances;
use environment::{Contacts, Surroundings};
pub(crate) use glide::InUse;
use heapless::Vec;
pub(crate) use motion::{MotionEpisodes, MotionStyle};
use muscle::Texture;
use pickup::{Pickup, pickups_of};

use crate::model::{
    Error, EventSink, GLIDE_S, Limits, MAX_CHANNELS, SignalModel, first_of_next_frame,
    skip_by_filling,
};
use crate::names::{Condition, Metric, Setting, Swap};
use crate::numeric::{Bounds, IS_HOSTED};

const SETTINGS: [Setting; 8] = [
    Setting::MainsPercent,
    Setting::MainsHz,
    Setting::WanderPercent,
    Setting::MusclePercent,
    Setting::MotionPercent,
    Setting::LeadOffPercent,
    Setting::HeartbeatPercent,
    Setting::Environment,
];

pub(crate) fn limits(setting: Setting) -> Option<Limits> {
    SETTINGS.contains(&setting).then(|| setting.usual_limits())
}

/// What holds, in the settings' own units: as set, or else as the environment has it.
struct Levels {
    mains: f32,
    mains_hz: f32,
    wander: f32,
    muscle: f32,
    motion: f32,
    calm: f32,
    creep: f32,
    lead_off: f32,
    heartbeat: f32,
    texture: Texture,
    contacts: Option<Contacts>,
}

/// A model with artifacts added: mains hum, baseline wander, muscle noise, electrode motion, a
/// heartbeat that leaks in, and a lead that comes off. Each is a [`Setting`] of this wrapper, off until set; other settings go to
/// the model. An [`Environment`](crate::Environment) draws typical levels for those that are not set,
/// and those follow the model's [exertion](Metric::ExertionPercent), if it has one. The channels of a model of your own count as one sensor, and share their artifacts.
///
/// Artifacts enter an ECG at its electrodes, so the limb-lead identities still hold. They change
/// neither the model's events nor its metrics, and an EMG's envelope stays that of the muscle.
///
/// ```
/// use biosim_core::{Artifacts, Ecg, EcgCondition, Setting, SignalModel};
///
/// let mut hum = Artifacts::new(Ecg::new(EcgCondition::Asystole, 1200.0)?);
/// hum.configure(None, &[(Setting::MainsPercent, 20.0), (Setting::MainsHz, 60.0)])?;
/// let peak_mv = (0..20).map(|_| hum.next_sample()).fold(0.0, f32::max);
/// assert!((peak_mv - 0.2).abs() < 1e-4);
/// # Ok::<(), biosim_core::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Artifacts<M> {
    model: M,
    /// Those that were set.
    values: [Option<f32>; SETTINGS.len()],
    seed: u64,
    swap: Option<Swap>,
    pickups: Vec<Pickup, MAX_CHANNELS, u8>,
    /// Frames until the pickups have caught up with the channels.
    glide_left: u32,
    /// Frames until the environment next follows the model's exertion; `None` if it does not.
    until_exertion: Option<u16>,
    disturbances: Disturbances,
}

impl<M: SignalModel> Artifacts<M> {
    /// Wraps a model that has not yet given a sample. Reseed the wrapper, not the model, to seed both.
    pub fn new(model: M) -> Self {
        Self {
            values: [None; SETTINGS.len()],
            seed: 0,
            swap: None,
            pickups: pickups_of(&model),
            glide_left: 0,
            until_exertion: None,
            disturbances: Disturbances::new(model.sample_rate(), 0),
            model,
        }
    }

    /// The model inside.
    pub const fn model(&self) -> &M {
        &self.model
    }

    /// The model inside, for what only it can do, such as [`Emg::set_steps`](crate::Emg::set_steps).
    /// Take samples, reset and reseed through the wrapper, or the two fall out of step.
    pub fn model_mut(&mut self) -> &mut M {
        // The caller may change what the channels say about artifacts.
        self.glide_left = self.model.sample_rate().samples_in(GLIDE_S);
        &mut self.model
    }

    /// Lets `replace` put a new model in the place of the one inside, and starts over with no
    /// artifacts. That takes less stack than making a new wrapper.
    pub fn replace_model<T>(&mut self, replace: impl FnOnce(&mut M) -> T) -> T {
        let outcome = replace(&mut self.model);
        (self.values, self.seed, self.swap) = ([None; SETTINGS.len()], 0, None);
        self.restart();
        outcome
    }

    /// Swaps two limb electrodes from the next sample on, or puts them right. Events and metrics
    /// stay those of the true leads.
    ///
    /// # Errors
    ///
    /// If the model does not have twelve leads.
    pub fn swap_electrodes(&mut self, swap: Option<Swap>) -> Result<(), Error> {
        if swap.is_some() && !mixing::begins_with_twelve_leads(&self.pickups) {
            return Err(Error::NoLimbLeads);
        }
        self.swap = swap;
        Ok(())
    }

    /// Gives the model back.
    pub fn into_model(self) -> M {
        self.model
    }

    fn levels(&self) -> Levels {
        let [mains, mains_hz, wander, muscle, motion, lead_off, heartbeat, environment] =
            if self.model.setting(Setting::Clean) > Some(0.0) {
                [None; SETTINGS.len()]
            } else {
                self.values
            };
        let drawn = environment.and_then(|choice| Surroundings::drawn(choice, self.seed));
        let exertion = self.model.metric(Metric::ExertionPercent);
        let drawn = drawn.map(|drawn| exertion.map_or(drawn, |percent| drawn.at_exertion(percent)));
        let or_drawn = |set: Option<f32>, level: fn(&Surroundings) -> f32| {
            set.or(drawn.as_ref().map(level)).unwrap_or(0.0)
        };
        Levels {
            mains: or_drawn(mains, |drawn| drawn.mains),
            mains_hz: mains_hz.or(Setting::MainsHz.usual_limits().default_value()).unwrap_or(0.0),
            wander: or_drawn(wander, |drawn| drawn.wander),
            muscle: or_drawn(muscle, |drawn| drawn.muscle),
            motion: or_drawn(motion, |drawn| drawn.motion),
            calm: drawn.filter(|_| motion.is_none()).map_or(1.0, |drawn| drawn.calm),
            // It is part of an environment's wander, and so goes if that is set.
            creep: or_drawn(wander.map(|_| 0.0), |drawn| drawn.creep),
            lead_off: lead_off.unwrap_or(0.0),
            heartbeat: heartbeat.unwrap_or(0.0),
            texture: drawn
                .filter(|_| muscle.is_none())
                .map_or(Texture::Straining, |drawn| drawn.texture),
            contacts: drawn.map(|drawn| drawn.contacts),
        }
    }

    fn read_channels(&mut self) {
        (self.pickups, self.glide_left) = (pickups_of(&self.model), 0);
    }

    fn follow_channels(&mut self) {
        let channels = (0..).map_while(|index| self.model.channel(index));
        if self.pickups.iter().zip(channels).any(|(pickup, channel)| {
            (pickup.scale, pickup.rest) != (channel.noise_scale(), channel.rest_level())
        }) {
            self.glide_left = self.model.sample_rate().samples_in(GLIDE_S);
        }
    }

    /// It asks the channels each time, since a small chip has no room to keep their values twice.
    fn glide(&mut self) {
        let share_left = (self.glide_left - 1) as f32 / self.glide_left as f32;
        self.glide_left -= 1;
        let channels = (0..).map_while(|index| self.model.channel(index));
        for (pickup, channel) in self.pickups.iter_mut().zip(channels) {
            let (scale, rest) = (channel.noise_scale(), channel.rest_level());
            pickup.scale = scale + (pickup.scale - scale) * share_left;
            pickup.rest = rest + (pickup.rest - rest) * share_left;
        }
    }

    fn restart(&mut self) {
        self.read_channels();
        self.disturbances = Disturbances::new(self.model.sample_rate(), self.seed);
        self.take_levels();
    }

    /// It takes them again each second, if they follow an exertion.
    fn take_levels(&mut self) {
        let (levels, rate) = (self.levels(), self.model.sample_rate());
        self.disturbances.change(&levels, rate);
        let follows =
            levels.contacts.is_some() && self.model.metric(Metric::ExertionPercent).is_some();
        self.until_exertion = follows.then(|| rate.samples_in(1.0) as u16);
    }

    fn follow_change(&mut self) {
        if self.disturbances.clock.now_us() == 0 {
            return self.restart();
        }
        if self.disturbances.is_idle() {
            self.read_channels()
        } else {
            self.follow_channels()
        }
        self.take_levels();
    }

    fn fill_at_these_levels(&mut self, frames: &mut [f32], events: &mut dyn EventSink) {
        self.model.fill_with_events(frames, events);
        if let Some(swap) = self.swap {
            let frames = frames.chunks_exact_mut(self.pickups.len().max(1));
            for leads in frames.filter_map(<[f32]>::first_chunk_mut) {
                *leads = swap::swapped(swap, *leads);
            }
        }
        let (width, mut rest) = (self.pickups.len().max(1), frames);
        let suits_runs = IS_HOSTED && mixing::suits_runs(&self.disturbances, &self.pickups, rest);
        while !self.disturbances.is_idle() {
            if suits_runs && self.glide_left == 0 {
                rest = mixing::add_in_runs(&mut self.disturbances, &self.pickups, rest, events);
            }
            let Some(frame) = rest.split_off_mut(..width) else { break };
            if self.glide_left > 0 {
                self.glide();
            }
            mixing::add_to_frame(&mut self.disturbances, &self.pickups, frame, events);
        }
        self.disturbances.pass((rest.len() / width) as u64);
    }
}

impl<M: SignalModel> SignalModel for Artifacts<M> {
    __forward!(wrapped: layout, channel_metric, state);

    fn metric(&self, metric: Metric) -> Option<f32> {
        match metric {
            Metric::IsLeadOff if self.disturbances.lead_off.is_off => Some(1.0),
            _ => self.model.metric(metric),
        }
    }

    fn channel_count(&self) -> usize {
        self.pickups.len()
    }

    fn next_sample(&mut self) -> f32 {
        if self.disturbances.is_idle() && self.swap.is_none() && self.until_exertion.is_none() {
            self.disturbances.clock.advance(1);
            self.model.next_sample()
        } else {
            first_of_next_frame(self)
        }
    }

    fn fill_with_events(&mut self, mut frames: &mut [f32], events: &mut dyn EventSink) {
        let width = self.pickups.len().max(1);
        while let Some(left) = self.until_exertion {
            let Some(now) = frames.split_off_mut(..usize::from(left) * width) else {
                self.until_exertion = Some(left - (frames.len() / width) as u16);
                break;
            };
            self.fill_at_these_levels(now, events);
            self.take_levels();
        }
        self.fill_at_these_levels(frames, events);
    }

    fn skip(&mut self, frames: u64, events: &mut dyn EventSink) {
        if self.disturbances.is_idle() && self.until_exertion.is_none() {
            self.disturbances.pass(frames);
            self.model.skip(frames, events);
        } else {
            skip_by_filling(self, frames, events);
        }
    }

    fn reset(&mut self) {
        self.model.reset();
        self.restart();
    }

    fn reseed(&mut self, seed: u64) {
        self.model.reseed(seed);
        self.seed = seed;
        self.restart();
    }

    fn setting(&self, setting: Setting) -> Option<f32> {
        let Some(index) = SETTINGS.iter().position(|&own| own == setting) else {
            return self.model.setting(setting);
        };
        let (
            Levels { mains, mains_hz, wander, muscle, motion, lead_off, heartbeat, .. },
            [.., environment],
        ) = (self.levels(), self.values);
        [mains, mains_hz, wander, muscle, motion, lead_off, heartbeat, environment.unwrap_or(0.0)]
            .get(index)
            .copied()
    }

    fn configure(
        &mut self,
        condition: Option<Condition>,
        settings: &[(Setting, f32)],
    ) -> Result<(), Error> {
        const MOST: usize = 64;
        Bounds::new(0.0, MOST as f32).check("number of settings", "", settings.len() as f32)?;
        let (mut values, mut for_model) = (self.values, Vec::<_, MOST>::new());
        for &(setting, value) in settings {
            if let Some((_, own)) =
                SETTINGS.into_iter().zip(&mut values).find(|(own, _)| *own == setting)
            {
                setting.usual_limits().check(setting, value)?;
                *own = Some(value);
            } else {
                for_model.push((setting, value)).ok();
            }
        }
        if condition.is_some() || !for_model.is_empty() {
            self.model.configure(condition, &for_model)?;
        }
        self.values = values;
        self.follow_change();
        Ok(())
    }

    fn unset(&mut self, setting: Setting) -> Result<(), Error> {
        match SETTINGS.into_iter().zip(&mut self.values).find(|(own, _)| *own == setting) {
            Some((_, value)) => *value = None,
            None => self.model.unset(setting)?,
        }
        self.follow_change();
        Ok(())
    }
}
