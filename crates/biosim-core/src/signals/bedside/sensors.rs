//! The sensors other than the ECG's electrodes: whether each is connected, and how it is moved.

use crate::artifacts::{InUse, MotionEpisodes, MotionStyle};
use crate::model::{EventSink, SettingLookup};
use crate::names::Setting;
use crate::numeric::{Purpose, Ramp, Random, SampleRate};

#[derive(Clone, Copy)]
pub(super) enum Sensor {
    Probe,
    ArterialLine,
    VenousLine,
    Co2Line,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct SensorPlan {
    /// In the order of `Sensor`: 1 for each that is connected, and else 0.
    contacts: [f32; 4],
    /// At the probe, the chest and the lines.
    motion: [f32; 3],
}

impl SensorPlan {
    pub(super) fn new(values: &dyn SettingLookup) -> Self {
        use Setting::*;
        Self {
            contacts: [Probe, ArterialLine, VenousLine, Co2Line].map(|line| values.number(line)),
            motion: [ProbeMotionPercent, ChestMotionPercent, LineMotionPercent]
                .map(|level| values.fraction(level)),
        }
    }
}

#[derive(Clone, Debug)]
pub(super) struct Sensors {
    contacts: [Ramp; 4],
    motion: [Ramp; 3],
    /// It is the patient who moves, so the episodes come at one time, in a shape for each sensor.
    jolts: MotionEpisodes<3>,
}

impl Sensors {
    pub(super) fn new(plan: SensorPlan, seed: u64) -> Self {
        let mut jolts =
            MotionEpisodes::new(MotionStyle::Swinging, Random::new(seed, Purpose::SensorMotion));
        jolts.enable(plan.motion != [0.0; 3], 0);
        Self { contacts: plan.contacts.map(Ramp::new), motion: plan.motion.map(Ramp::new), jolts }
    }

    pub(super) fn change(&mut self, plan: SensorPlan, now_us: i64, rate: SampleRate) {
        let ramps = self.contacts.iter_mut().chain(&mut self.motion);
        for (ramp, target) in ramps.zip(plan.contacts.into_iter().chain(plan.motion)) {
            ramp.move_to(target, rate.samples_in(0.3));
        }
        self.jolts.enable(plan.motion != [0.0; 3], now_us);
    }

    /// At the probe, the chest and the lines, where 1 is 100 %.
    pub(super) fn next_motion(&mut self, now_us: i64, events: &mut dyn EventSink) -> [f32; 3] {
        if self.jolts.is_idle() {
            return [0.0; 3];
        }
        let mut motion = self.jolts.at(now_us, 1.0, InUse::ALL, events);
        motion.iter_mut().zip(&mut self.motion).for_each(|(own, level)| *own *= level.step());
        motion
    }

    /// Call it once a frame for each sensor. One that is not connected gives 0.
    pub(super) fn read(&mut self, sensor: Sensor, value: f32) -> f32 {
        match self.contacts.get_mut(sensor as usize) {
            Some(contact) if !contact.is_off() => contact.step() * value,
            _ => 0.0,
        }
    }

    pub(super) fn is_connected(&self, sensor: Sensor) -> bool {
        self.contacts.get(sensor as usize).is_some_and(|contact| !contact.is_off())
    }
}
