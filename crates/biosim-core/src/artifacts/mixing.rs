//! Adds the electrodes' artifacts to a model's frames, one at a time or in runs.

use super::disturbances::{Disturbance, Disturbances, ELECTRODES, Frame, RUN};
use super::glide::{InUse, Run};
use super::pickup::{PROBE, Pickup};
use crate::model::{EventSink, LEAD_II, Site, with_limb_leads};
use crate::numeric::{keep_in_order, with_wide_vectors};

pub(super) fn begins_with_twelve_leads(pickups: &[Pickup]) -> bool {
    pickups.iter().take(12).map(|pickup| pickup.site).eq((0..12).map(Site::Lead))
}

fn has_twelve_leads(pickups: &[Pickup]) -> bool {
    pickups.len() == 12 && begins_with_twelve_leads(pickups)
}

/// The first colour of an oximeter's probe.
fn probe(pickups: &[Pickup]) -> Option<&Pickup> {
    pickups.iter().find(|pickup| pickup.site == Site::Probe)
}

fn in_use(pickups: &[Pickup]) -> InUse {
    InUse(pickups.iter().fold(0, |bits, pickup| bits | pickup.electrodes()))
}

pub(super) fn add_to_frame(
    disturbances: &mut Disturbances,
    pickups: &[Pickup],
    frame: &mut [f32],
    events: &mut dyn EventSink,
) {
    let lead_ii =
        pickups.iter().zip(&*frame).find(|(pickup, _)| pickup.site == Site::Lead(LEAD_II));
    let lead_ii = lead_ii.map(|(_, &sample)| sample);
    // An ECG loses its left leg electrode, which then follows the right arm.
    let loose = if lead_ii.is_some() { 1 } else { ELECTRODES };
    let (in_use, now_us) = (in_use(pickups), disturbances.clock.now_us());
    let Disturbance { mut electrodes, lost, probes_tug } = disturbances.next(in_use, loose, events);
    let are_sensors_lost = lead_ii.is_none() && lost > 0.0;
    if let Some(lead_ii) = lead_ii {
        electrodes[0] -= lost * lead_ii;
    }

    let (mut at_probe, mut share_of_light) = (electrodes[PROBE], None);
    if let Some(&first) = probe(pickups)
        && let Some(swing) = disturbances.finger_swing(now_us)
    {
        let kept = |level: f32| if are_sensors_lost { (1.0 - lost) * level } else { level };
        at_probe -= kept(probes_tug);
        // A movement changes the same share of each colour, which upsets a saturation.
        share_of_light = Some(kept(swing) * first.scale / first.rest);
    }

    // Unless all are in use, the only lead can be II.
    let leads = if in_use == InUse::ALL { leads_of(electrodes) } else { [electrodes[0]; 12] };
    for (sample, pickup) in frame.iter_mut().zip(pickups) {
        let artifact = match pickup.site {
            Site::Lead(lead) => leads.get(usize::from(lead)),
            Site::Sensor(sensor) => electrodes.get(usize::from(sensor)),
            Site::Probe => Some(&at_probe),
            Site::Derived => None,
        };
        if are_sensors_lost {
            *sample += lost * (pickup.rest - *sample);
        }
        let artifact = artifact.copied().unwrap_or(0.0);
        match share_of_light.filter(|_| pickup.site == Site::Probe) {
            Some(share) => pickup.change(pickup.scale * artifact + pickup.rest * share, sample),
            None => pickup.add(artifact, sample),
        }
    }
}

pub(super) fn suits_runs(disturbances: &Disturbances, pickups: &[Pickup], frames: &[f32]) -> bool {
    frames.len() >= 4 * pickups.len()
        && disturbances.has_a_steady_level()
        && disturbances.comes_in_runs()
        && !(disturbances.has_motion() && probe(pickups).is_some())
        && (in_use(pickups) != InUse::ALL || has_twelve_leads(pickups))
}

/// Gives the same bits as `add_to_frame`, several times as fast. It returns the frames from the first that needs that.
pub(super) fn add_in_runs<'a>(
    disturbances: &mut Disturbances,
    pickups: &[Pickup],
    mut frames: &'a mut [f32],
    events: &mut dyn EventSink,
) -> &'a mut [f32] {
    let (width, has_twelve_leads) = (pickups.len().max(1), has_twelve_leads(pickups));
    let mut first_electrode = (in_use(pickups) == InUse::FIRST).then_some([[0.0]; RUN]);
    let mut electrodes = [[0.0; ELECTRODES]; RUN];
    with_wide_vectors(
        #[inline(always)]
        || loop {
            let wanted = frames.len() / width;
            let count = match &mut first_electrode {
                Some(run) => disturbances.fill_run(run, wanted, false, events),
                None => disturbances.fill_run(&mut electrodes, wanted, has_twelve_leads, events),
            };
            let Some(now) = frames.split_off_mut(..count * width).filter(|_| count > 0) else {
                return frames;
            };
            match &first_electrode {
                Some(run) => add_to_each_channel(now, run, pickups),
                None if has_twelve_leads => {
                    add_to_twelve_leads(now.as_chunks_mut().0, &electrodes, pickups)
                }
                None => add_to_each_channel(now, &electrodes, pickups),
            }
        },
    )
}

fn leads_of([left_leg, left_arm, mut chest @ ..]: Frame) -> [f32; 12] {
    let central_terminal = (left_leg + left_arm) / 3.0;
    chest.iter_mut().for_each(|electrode| *electrode -= central_terminal);
    with_limb_leads(left_arm, left_leg, chest)
}

#[inline(always)]
fn add_to_twelve_leads(frames: &mut [[f32; 12]], run: &Run<ELECTRODES, RUN>, pickups: &[Pickup]) {
    let mut scales = [0.0; 12];
    scales.iter_mut().zip(pickups).for_each(|(scale, pickup)| *scale = pickup.scale);
    for (frame, &electrodes) in frames.iter_mut().zip(run) {
        keep_in_order();
        let artifacts = leads_of(electrodes);
        for ((sample, artifact), scale) in frame.iter_mut().zip(&artifacts).zip(&scales) {
            *sample += scale * artifact;
        }
    }
}

/// For a model whose only lead, if it has one, is II.
fn add_to_each_channel<const W: usize>(frames: &mut [f32], run: &Run<W, RUN>, pickups: &[Pickup]) {
    for (channel, pickup) in pickups.iter().enumerate() {
        let electrode = match pickup.site {
            Site::Lead(_) => 0,
            Site::Sensor(sensor) => usize::from(sensor),
            Site::Probe => PROBE,
            Site::Derived => ELECTRODES,
        };
        for (frame, electrodes) in frames.chunks_exact_mut(pickups.len()).zip(run) {
            if let Some(sample) = frame.get_mut(channel) {
                pickup.add(electrodes.get(electrode).copied().unwrap_or(0.0), sample);
            }
        }
    }
}
