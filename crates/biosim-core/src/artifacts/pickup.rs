//! How the electrodes' artifacts reach each channel.

use heapless::Vec;

use super::disturbances::ELECTRODES;
use crate::model::{LEAD_II, MAX_CHANNELS, SignalModel, Site, change_of_light};

/// The electrode whose artifacts an oximeter's probe has.
pub(super) const PROBE: usize = 2;

/// What a channel's description says about artifacts, kept so that a block need not ask.
#[derive(Clone, Copy, Debug)]
pub(super) struct Pickup {
    pub(super) site: Site,
    pub(super) scale: f32,
    pub(super) rest: f32,
}

impl Pickup {
    /// A bit for each electrode that it sees.
    pub(super) const fn electrodes(&self) -> u8 {
        match self.site {
            Site::Lead(LEAD_II) => 1,
            Site::Lead(_) => u8::MAX,
            Site::Sensor(sensor) => 1 << (sensor % ELECTRODES as u8),
            Site::Probe => 1 << PROBE,
            Site::Derived => 0,
        }
    }

    /// Adds an artifact of this size to a sample of the channel.
    pub(super) fn add(&self, artifact: f32, sample: &mut f32) {
        self.change(self.scale * artifact, sample);
    }

    /// The same for a change in the channel's own unit.
    pub(super) fn change(&self, change: f32, sample: &mut f32) {
        let is_light = self.site == Site::Probe && *sample > 0.0;
        *sample += if is_light { change_of_light(change, *sample) } else { change };
    }
}

pub(super) fn pickups_of(model: &impl SignalModel) -> Vec<Pickup, MAX_CHANNELS, u8> {
    let mut pickups = Vec::new();
    for channel in (0..MAX_CHANNELS).map_while(|index| model.channel(index)) {
        let (scale, rest) = (channel.noise_scale(), channel.rest_level());
        pickups.push(Pickup { site: channel.site, scale, rest }).ok();
    }
    pickups
}
