//! The signals that a self-test plays, to show that a chip gives the bits that a PC does.

use biosim_core::{
    Cable, Condition, EcgCondition, EcgsynCondition, EmgCondition, Environment, Finding, Findings,
    MAX_CHANNELS, Setting, SignalModel, WaveCondition,
};

use crate::outputs::{ModelSpec, Stage};
use crate::player::Player;
use crate::{CableOutputs, Error, OnePin, SAMPLE_RATE_HZ};

#[derive(Clone, Copy)]
pub(crate) struct Case {
    pub(crate) condition: Condition,
    subject: Option<u32>,
    finding: Option<Finding>,
    environment: Environment,
}

const fn plain(condition: Condition) -> Case {
    Case { condition, subject: None, finding: None, environment: Environment::Clean }
}

/// Between them they use every model but the simplest, the population, a finding and the artifacts.
pub(crate) const CASES: [Case; 6] = [
    plain(Condition::Ecg(EcgCondition::Afib)),
    Case {
        condition: Condition::Patient(EcgCondition::Pvc),
        subject: Some(1),
        finding: Some(Finding::Infarct),
        environment: Environment::Ambulatory,
    },
    Case { subject: Some(2), ..plain(Condition::Bedside(EcgCondition::PacedDual)) },
    plain(Condition::Ecgsyn(EcgsynCondition::Normal)),
    plain(Condition::Emg(EmgCondition::High)),
    plain(Condition::Wave(WaveCondition::Sine)),
];

impl Case {
    /// The hash of its first second, played by a new player in `slot`. That takes long on a small
    /// chip, so it calls `meanwhile` after each part of the work.
    pub(crate) fn hash<O: Stage>(
        &self,
        slot: &mut Option<Player<O>>,
        mut meanwhile: impl FnMut(),
    ) -> Result<u32, Error> {
        const FRAMES_AT_A_TIME: u32 = 10;
        let signal = self.condition.signal();
        let cable = Cable::ALL.iter().copied().rfind(|&cable| signal.check_cable(cable).is_ok());
        // The latency decides only the size of the blocks, which the bits do not depend on.
        let order =
            ModelSpec { condition: self.condition, subject: self.subject, cable, latency_ms: 200 };
        meanwhile();
        let model = &mut Player::install(slot, order)?.model;
        meanwhile();
        if let Some(finding) = self.finding {
            model.set_findings(Findings::NONE.with(finding))?;
        }
        model.set(Setting::Environment, self.environment.into())?;

        let (mut hash, mut room) = (0x811c_9dc5_u32, [0.0; MAX_CHANNELS]);
        let frame = room.get_mut(..model.channel_count()).unwrap_or_default();
        for count in 0..SAMPLE_RATE_HZ / O::SAMPLES_PER_FRAME {
            if count.is_multiple_of(FRAMES_AT_A_TIME) {
                meanwhile();
            }
            model.fill(frame);
            for sample in &*frame {
                hash = (hash ^ sample.to_bits()).wrapping_mul(0x0100_0193).rotate_left(5);
            }
        }
        Ok(hash)
    }
}

/// What the console's `selftest` finds on the computer that works these out. A firmware's build
/// script makes them on the PC, for [`Console::with_self_test`](crate::Console::with_self_test).
#[derive(Clone, Debug)]
pub struct SelfTestHashes([u32; CASES.len()]);

impl SelfTestHashes {
    /// Those of an instrument with one pin.
    ///
    /// # Errors
    ///
    /// If a model refuses a case, which would be a fault of biosim's.
    pub fn of_one_pin() -> Result<Self, Error> {
        Self::of::<OnePin>()
    }

    /// Those of an instrument that drives a cable.
    ///
    /// # Errors
    ///
    /// As [`of_one_pin`](Self::of_one_pin).
    pub fn of_cable() -> Result<Self, Error> {
        Self::of::<CableOutputs>()
    }

    /// One for each signal that is played.
    pub const fn as_slice(&self) -> &[u32] {
        &self.0
    }

    fn of<O: Stage>() -> Result<Self, Error> {
        let (mut hashes, mut slot) = ([0; CASES.len()], None);
        for (hash, case) in hashes.iter_mut().zip(CASES) {
            *hash = case.hash::<O>(&mut slot, || ())?;
        }
        Ok(Self(hashes))
    }
}
