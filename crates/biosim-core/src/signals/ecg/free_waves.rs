//! Waves that keep their own time: fibrillation, flutter, and the P waves that the ventricles ignore.

use super::complex::AtrialFocus;
use super::conditions::{Atria, Ventricles};
use super::leads::Vector;
use super::marks::Conduction;
use super::plan::HeartPlan;
use super::shapes::{Origin, PWave, Shapes};
use super::timing::Timing;
use super::trace::Trace;
use crate::numeric::kernel::Kernel;
use crate::numeric::{Purpose, Random, WrappingTime, math};
use crate::physiology::SlowWaves;

pub(super) const NEVER: i64 = i64::MAX;
/// Of the waves in a spell of atrial fibrillation.
const SPELL_CYCLE_US: i32 = 155_000;

struct Fibrillation {
    origin: Origin,
    coarse_mv: f32,
    fine_mv: f32,
    /// How much each wave differs from the last, from 0 to 1.
    disorder: f32,
    /// For each millivolt in lead II: the middle of its directions, and how far it swings from that.
    direction: Vector,
    swings: [Vector; 2],
}

const ATRIAL: Fibrillation = Fibrillation {
    origin: Origin::Atria,
    coarse_mv: 0.03,
    fine_mv: 0.014,
    disorder: 0.65,
    // V1 lies over the right atrium, and each lead to its left sees less.
    direction: Vector { ii: 1.0, i: 0.15, chest: [1.7, 1.2, 0.8, 0.55, 0.4, 0.3] },
    swings: [
        Vector::in_limb_leads(0.0, 0.35),
        Vector { ii: 0.0, i: 0.0, chest: [0.6, 0.4, 0.2, 0.1, 0.0, 0.0] },
    ],
};
const VENTRICULAR: Fibrillation = Fibrillation {
    origin: Origin::Ventricles,
    coarse_mv: 0.47,
    fine_mv: 0.09,
    disorder: 1.0,
    direction: Vector::dipole(1.0, 0.25, -0.15),
    swings: [Vector::dipole(0.0, 0.5, 0.0), Vector::dipole(0.0, 0.0, 1.0)],
};

#[derive(Clone, Debug)]
pub(super) struct FreeWaves {
    /// When the next wave's kernels must be added.
    pub(super) due_us: i64,
    random: Random,
    envelope: SlowWaves,
    /// In fibrillation, how far the waves have fallen behind a metronome. In flutter, how much
    /// longer than planned each must be to divide the current RR interval.
    lag_us: i32,
    direction: u16,
    upright: bool,
}

impl FreeWaves {
    pub(super) fn new(seed: u64) -> Self {
        let mut random = Random::new(seed, Purpose::Fibrillation);
        let (envelope, direction) = (SlowWaves::new(&mut random), random.bits() as u16);
        Self { due_us: NEVER, random, envelope, lag_us: 0, direction, upright: false }
    }

    /// Starts the plan's waves at `time_us`, or stops if it has none.
    pub(super) fn begin<S>(&mut self, plan: &HeartPlan<S>, time_us: i64) {
        let row = plan.row();
        let runs = row.ventricles == Ventricles::Fibrillating
            || matches!(row.atria, Atria::Dissociated | Atria::Flutter | Atria::Fibrillating);
        self.due_us = if runs { time_us } else { NEVER };
        self.lag_us = 0;
    }

    pub(super) fn chance_below(&mut self, limit: u8) -> u8 {
        self.random.below(limit)
    }

    /// Starts or stops the waves of a spell of atrial fibrillation.
    pub(super) fn fibrillate(&mut self, is_on: bool, now_us: i64) {
        self.due_us = if is_on { self.due_us.min(now_us + 200_000) } else { NEVER };
    }

    /// Puts exactly `waves` flutter waves in the RR interval that starts now.
    pub(super) fn lock_flutter(
        &mut self,
        now_us: i64,
        interval_us: i32,
        waves: u8,
        timing: &Timing,
    ) {
        // Rounded up, so that the wave after the last is not due before the next QRS is.
        let cycle_us = interval_us / i32::from(waves.max(1)) + 1;
        let one_has_just_begun =
            self.due_us - now_us > i64::from((timing.own_cycle_us as i32 + self.lag_us) / 2);
        self.due_us = now_us + if one_has_just_begun { i64::from(cycle_us) } else { 0 };
        self.lag_us = cycle_us - timing.own_cycle_us as i32;
    }

    /// Adds the wave that is due.
    pub(super) fn fire<S: Shapes<N, KERNELS>, const N: usize, const KERNELS: usize>(
        &mut self,
        plan: &HeartPlan<S>,
        beat_to_beat: &mut S::BeatToBeat,
        trace: &mut Trace<N, KERNELS>,
        lead_us: i32,
    ) {
        let now = WrappingTime::of(self.due_us);
        let cycle_us = plan.timing.own_cycle_us as i32;
        self.due_us += i64::from(match plan.row().atria {
            Atria::Dissociated => {
                if plan.shapes.has_p_wave() {
                    let (onset, conduction) = (now.plus(lead_us), Conduction::Dissociated);
                    // It ends before the next begins.
                    let room_us = cycle_us - 1000;
                    plan.shapes.add_p(
                        beat_to_beat,
                        trace,
                        PWave { onset, room_us, focus: AtrialFocus::Sinus, conduction },
                    );
                }
                cycle_us
            }
            Atria::Flutter => {
                add_sawtooth(&plan.shapes, trace, now, cycle_us + self.lag_us);
                cycle_us + self.lag_us
            }
            _ if plan.row().has_complexes() => {
                self.add_half_wave(trace, now, plan, beat_to_beat, &ATRIAL)
            }
            _ => self.add_half_wave(trace, now, plan, beat_to_beat, &VENTRICULAR),
        });
    }

    /// Adds one upward or downward half of a fibrillation wave and returns the time to the next.
    fn add_half_wave<S: Shapes<N, KERNELS>, const N: usize, const KERNELS: usize>(
        &mut self,
        trace: &mut Trace<N, KERNELS>,
        now: WrappingTime,
        plan: &HeartPlan<S>,
        beat_to_beat: &mut S::BeatToBeat,
        kind: &Fibrillation,
    ) -> i32 {
        let is_a_spell = plan.row().atria == Atria::Sinus;
        let planned_us = if is_a_spell { SPELL_CYCLE_US } else { plan.timing.own_cycle_us as i32 };
        let half_us = plan.shapes.fibrillation_cycle_us(beat_to_beat, planned_us, kind.origin) / 2;
        let half = half_us as f32;
        // Four times the LF band: it waxes and wanes every two or three seconds.
        let swell =
            math::max(1.0 + 0.32 * self.envelope.after(4 * half_us as u32, &mut self.random), 0.35);
        self.direction = self.direction.wrapping_add((self.random.bits() >> 20) as u16);
        let turn = u32::from(self.direction) << 16;
        let mut vary = |by: f32| 1.0 + kind.disorder * self.random.between(-by, by);

        self.upright = !self.upright;
        let size_mv = plan.fibrillation_mv(kind.coarse_mv, kind.fine_mv);
        let height = swell * vary(0.8) * if self.upright { size_mv } else { -size_mv };
        let [sideways, forward] = kind.swings;
        let swing = sideways.scaled(math::cos(turn)).plus(forward.scaled(math::sin(turn)));
        let (rise, fall) = (0.35 * half * vary(0.55), 0.35 * half * vary(0.55));
        let weights = plan.shapes.weights(kind.direction.plus(swing).scaled(height), kind.origin);
        let wave = Kernel::new(now.plus((2.5 * half) as i32), rise, fall, weights);
        trace.add_background_wave(wave, plan.shapes.crowded_at());

        // The pull back toward the metronome keeps the spectrum's peak on the set rate.
        let interval_us = (half * vary(0.42)) as i32 - self.lag_us / 2;
        self.lag_us += interval_us - half_us;
        interval_us
    }
}

/// Typical flutter in lead II: a slow fall and a quick rise, with no baseline between.
fn add_sawtooth<const N: usize, const KERNELS: usize>(
    shapes: &impl Shapes<N, KERNELS>,
    trace: &mut Trace<N, KERNELS>,
    now: WrappingTime,
    cycle_us: i32,
) {
    let cycle = cycle_us.min(300_000) as f32;
    let at = |cycles: f32| now.plus((cycles * cycle) as i32);
    let [fall, rise] = [
        Vector { ii: -0.19, i: -0.01, chest: [0.15, 0.09, 0.0, -0.05, -0.07, -0.07] },
        Vector { ii: 0.11, i: 0.01, chest: [-0.04, -0.02, 0.02, 0.04, 0.04, 0.04] },
    ];
    let (slow, quick) = (0.22 * cycle, 0.11 * cycle);
    let [fall, rise] =
        [fall, rise].map(|vector| shapes.weights(math::opaque(vector), Origin::Atria));
    trace.add_background_wave(Kernel::new(at(1.0), slow, quick, fall), shapes.crowded_at());
    trace.add_background_wave(Kernel::new(at(1.3), quick, slow, rise), shapes.crowded_at());
}

placeholder!(FreeWaves { due_us random envelope lag_us direction upright });
