//! A forearm's movement, worked out sixteen times a stride. It is the one cause of the
//! acceleration and of the pulse's artifact.

use core::f32::consts::TAU;

use super::activities::{Cadence, Row, Task};
use crate::numeric::{Purpose, Random, math};
use crate::physiology::{PersonalTrait, PersonalTraits};

const TICKS_A_STRIDE: u8 = 16;
/// A tick where nothing repeats.
const RESTING_TICK_US: f32 = 50e3;
const GRAVITY: f32 = 9.81;
/// The share of the way to a new activity that two ticks cover.
const EASING: f32 = 0.18;
/// The jolt of a footfall, at twice the rate of the steps, as a share of the bounce.
const IMPACT: f32 = 0.46;
/// Standard deviations of logarithms: from step to step, and of what drifts over half a minute.
const STEP_SPREAD: f32 = 0.012;
const CADENCE_DRIFT: f32 = 0.025;
const SIZE_DRIFT: f32 = 0.1;
const DRIFT_STRIDES: f32 = 40.0;
const FIDGET_SPREAD_OF_PEOPLE: f32 = 0.25;
const FLEX_SPREAD_OF_PEOPLE: f32 = 0.4;

/// The cosine at each tick of a stride.
const COSINES: [f32; TICKS_A_STRIDE as usize] = {
    let (a, b, c) = (0.923_879_5, core::f32::consts::FRAC_1_SQRT_2, 0.382_683_43);
    [1.0, a, b, c, 0.0, -c, -b, -a, -1.0, -a, -b, -c, 0.0, c, b, a]
};

fn cosine(ticks: u8) -> f32 {
    COSINES.get(usize::from(ticks % TICKS_A_STRIDE)).copied().unwrap_or(0.0)
}

/// The figures that ease from one activity, or one burst, to the next.
#[derive(Clone, Copy, Debug, Default)]
struct SwingFigures {
    tick_us: f32,
    pitch: f32,
    roll: f32,
    swing: f32,
    /// The swing's acceleration for each radian, in g.
    whip: f32,
    bounce_g: f32,
    uneven_g: f32,
    slow_g: f32,
    quick_g: f32,
    flex_g: f32,
}

impl SwingFigures {
    fn ease(&mut self, to: &Self) {
        let ease = |own: &mut f32, to: f32| *own += EASING * (to - *own);
        ease(&mut self.tick_us, to.tick_us);
        ease(&mut self.pitch, to.pitch);
        ease(&mut self.roll, to.roll);
        ease(&mut self.swing, to.swing);
        ease(&mut self.whip, to.whip);
        ease(&mut self.bounce_g, to.bounce_g);
        ease(&mut self.uneven_g, to.uneven_g);
        ease(&mut self.slow_g, to.slow_g);
        ease(&mut self.quick_g, to.quick_g);
        ease(&mut self.flex_g, to.flex_g);
    }
}

/// The arm at one tick.
pub(super) struct Movement {
    /// With gravity: toward the hand, across the watch's face, and out of it.
    pub(super) acceleration_g: [f32; 3],
    pub(super) flex_g: f32,
    /// Where it is in its swing, in radians.
    pub(super) swung: f32,
}

#[derive(Clone, Debug)]
pub(super) struct Arm {
    person: PersonalTraits,
    pub(super) task: Task,
    random: Random,
    /// The person's in this task, the same in this burst or lull, and what they have reached.
    own: SwingFigures,
    aim: SwingFigures,
    manner: SwingFigures,
    is_in_a_burst: bool,
    /// Of the cadence, the swing and the bounce, in standard deviations.
    drifts: [f32; 3],
    /// This step's length, against the usual.
    step_factor: f32,
    tick: u8,
    /// Two stages of smoothing for each slow fidget: forward, up, sideways, and the tendons'.
    fidgets: [[f32; 2]; 4],
}

impl Arm {
    /// It is already in full swing.
    pub(super) fn new(person: PersonalTraits, task: Task, seed: u64) -> Self {
        let mut random = Random::new(seed, Purpose::Arm);
        let mut arm = Self {
            person,
            task,
            own: SwingFigures::default(),
            aim: SwingFigures::default(),
            manner: SwingFigures::default(),
            is_in_a_burst: false,
            drifts: [0.0, random.push(), random.push()],
            step_factor: 1.0,
            tick: random.below(TICKS_A_STRIDE),
            fidgets: [[0.0; 2]; 4],
            random,
        };
        arm.take_up(task);
        arm.settle();
        arm
    }

    pub(super) const fn settle(&mut self) {
        self.manner = self.aim;
    }

    pub(super) fn take_up(&mut self, task: Task) {
        let (person, row) = (self.person, task.activity.row());
        let cadence = row.cadence.map(|own| (task.cadence.unwrap_or(own.of(person)), own));
        let tick_us =
            cadence.map_or(RESTING_TICK_US, |(per_minute, Cadence { per_stride, .. })| {
                60e6 * f32::from(per_stride) / f32::from(TICKS_A_STRIDE) / per_minute
            });
        let haste = row.haste(cadence.map_or(0.0, |(per_minute, _)| per_minute));
        let Row { stride, fidget, .. } = row;
        let size = person.factor(PersonalTrait::Vigour, stride.spread);
        let swinging = person.factor(PersonalTrait::ArmSwing, 0.5 * stride.swing_spread);
        let bounce_g = stride.bounce_g * size * haste * haste / swinging;
        let radians_a_second = TAU * 1e6 / (f32::from(TICKS_A_STRIDE) * tick_us);
        let restlessness = person.factor(PersonalTrait::Fidgeting, FIDGET_SPREAD_OF_PEOPLE);
        let is_new = core::mem::replace(&mut self.task, task).activity != task.activity;
        let is_first = self.own.tick_us == 0.0;
        self.own = SwingFigures {
            tick_us,
            pitch: row.pitch + 0.12 * person.deviate(PersonalTrait::ArmPitch),
            roll: row.roll + 0.25 * person.deviate(PersonalTrait::ArmRoll),
            swing: stride.swing * size * swinging,
            whip: radians_a_second * radians_a_second * stride.reach_m / GRAVITY,
            bounce_g,
            uneven_g: bounce_g * stride.unevenness * swinging,
            slow_g: fidget.slow_g * restlessness,
            quick_g: fidget.quick_g * restlessness,
            flex_g: fidget.flex_g * person.factor(PersonalTrait::Tendons, FLEX_SPREAD_OF_PEOPLE),
        };
        if is_new || is_first {
            self.shift_posture();
            let is_busy = self.random.happens(fidget.burst_s / (fidget.burst_s + fidget.lull_s));
            self.begin_fidgeting(is_busy);
        }
        self.aim_the_stride();
    }

    fn shift_posture(&mut self) {
        let roaming = self.task.activity.row().fidget.roaming;
        self.aim.pitch = self.own.pitch + roaming * self.random.between(-1.0, 1.0);
        self.aim.roll = self.own.roll + roaming * self.random.between(-1.5, 1.5);
    }

    fn begin_fidgeting(&mut self, is_a_burst: bool) {
        let lull_share = self.task.activity.row().fidget.lull_share;
        let size = if is_a_burst { self.random.between(0.5, 1.5) } else { lull_share };
        self.is_in_a_burst = is_a_burst;
        self.aim.slow_g = size * self.own.slow_g;
        self.aim.quick_g = size * self.own.quick_g;
        self.aim.flex_g = size * self.own.flex_g;
    }

    fn aim_the_stride(&mut self) {
        let ([cadence, swing, bounce], own) = (self.drifts, self.own);
        let drifts = self.task.cadence.is_none() && self.person.are_drawn();
        self.aim = SwingFigures {
            tick_us: own.tick_us * if drifts { 1.0 + CADENCE_DRIFT * cadence } else { 1.0 },
            swing: own.swing * (1.0 + SIZE_DRIFT * swing),
            whip: own.whip,
            bounce_g: own.bounce_g * (1.0 + SIZE_DRIFT * bounce),
            uneven_g: own.uneven_g,
            ..self.aim
        };
    }

    /// The time from the last tick to the next.
    pub(super) fn tick_us(&self) -> i32 {
        (self.manner.tick_us * self.step_factor + 0.5) as i32
    }

    /// Steps a minute, or turns of the pedals.
    pub(super) fn cadence(&self) -> Option<f32> {
        let per_stride = f32::from(self.task.activity.row().cadence?.per_stride);
        Some(60e6 * per_stride / f32::from(TICKS_A_STRIDE) / self.manner.tick_us)
    }

    /// Whether a foot struck the ground so many ticks before the last.
    pub(super) fn stepped(&self, ticks_ago: u8) -> bool {
        let has_steps = self.task.activity.row().cadence.is_some_and(|own| own.per_stride == 2);
        has_steps && self.tick % (TICKS_A_STRIDE / 2) == ticks_ago
    }

    fn begin_step(&mut self) {
        self.step_factor = 1.0 + STEP_SPREAD * self.random.push();
        let fidget = &self.task.activity.row().fidget;
        let mean_s = if self.is_in_a_burst { fidget.burst_s } else { fidget.lull_s };
        let step_s = f32::from(TICKS_A_STRIDE / 2) * self.manner.tick_us / 1e6;
        if self.random.happens(step_s / mean_s) {
            self.begin_fidgeting(!self.is_in_a_burst);
            if self.is_in_a_burst {
                self.shift_posture();
            }
        }
        if self.tick == 0 {
            for drift in &mut self.drifts {
                *drift = self.random.wandered(*drift, const { math::sqrt(1.0 / DRIFT_STRIDES) });
            }
            self.aim_the_stride();
        }
    }

    /// Four deviates from one draw, which are fine enough for what is then smoothed.
    fn four_deviates(&mut self) -> [f32; 4] {
        const PER_DEVIATION: f32 = 73.9;
        let deviate = |byte: u8| (f32::from(byte) - 127.5) * (1.0 / PER_DEVIATION);
        let [a, b, c, d] = self.random.bits().to_le_bytes();
        [deviate(a), deviate(b), deviate(c), deviate(d)]
    }

    pub(super) fn next_tick(&mut self) -> Movement {
        self.tick = (self.tick + 1) % TICKS_A_STRIDE;
        if self.tick.is_multiple_of(TICKS_A_STRIDE / 2) {
            self.begin_step();
        }
        if self.tick.is_multiple_of(2) {
            self.manner.ease(&self.aim);
        }
        let (mut slow, quick) = (self.four_deviates(), self.four_deviates());
        for (deviate, [rough, smooth]) in slow.iter_mut().zip(&mut self.fidgets) {
            // A band around 1.3 Hz, with a variance of 1.
            *rough += 0.35 * (*deviate - *rough - *smooth);
            *smooth += 0.35 * *rough;
            *deviate = 2.1 * *rough;
        }

        let (manner, tick) = (&self.manner, self.tick);
        let fidget = |slow: f32, quick: f32| manner.slow_g * slow + manner.quick_g * quick;
        let (swung, speed) = (manner.swing * cosine(tick), manner.swing * cosine(tick + 4));
        // The body is pushed up hardest a little after each footfall.
        let bounce = manner.bounce_g * (cosine(2 * tick + 13) + IMPACT * cosine(4 * tick + 12));
        let up = 1.0 + bounce + manner.uneven_g * cosine(3 * tick) + fidget(slow[0], quick[0]);
        let forward = fidget(slow[1], quick[1]);
        let sideways = 0.15 * bounce + 0.2 * manner.whip * speed + fidget(slow[2], quick[2]);

        let turned = |[first, second]: [f32; 2], radians: f32| {
            let phase = math::phase_of_turns(radians * (1.0 / TAU));
            let (sin, cos) = (math::sin(phase), math::cos(phase));
            [first * sin + second * cos, first * cos - second * sin]
        };
        let [along, normal] = turned([up, forward], manner.pitch + swung);
        // The swing pulls the wrist toward the shoulder, and back toward the middle.
        let (along, normal) = (along - manner.whip * speed * speed, normal - manner.whip * swung);
        let [across, out] = turned([normal, sideways], manner.roll);
        Movement { acceleration_g: [along, across, out], flex_g: manner.flex_g * slow[3], swung }
    }
}
