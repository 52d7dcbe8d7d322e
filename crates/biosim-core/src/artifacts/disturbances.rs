//! All the artifacts together, as each electrode picks them up.

use super::Levels;
use super::environment::Contacts;
use super::finger::FingerMotion;
use super::glide::{Glide, InUse, Run};
use super::heartbeat::Heartbeat;
use super::lead_off::LeadOff;
use super::motion::{MotionEpisodes, MotionStyle};
use super::muscle::MuscleNoise;
use super::pickup::PROBE;
use crate::model::EventSink;
use crate::numeric::{Clock, Purpose, Ramp, Random, SampleRate, WrappingTime, math};

/// The left leg, the left arm and the six chest electrodes, each against the right arm. What all
/// electrodes share, no lead sees.
pub(super) const ELECTRODES: usize = 8;
/// The most frames that are worked out together.
pub(super) const RUN: usize = 32;
/// A value at each electrode.
pub(super) type Frame = [f32; ELECTRODES];
/// How strongly each picks up the mains. Those that double as sensors pick up all of it.
const MAINS_PICKUP: [f32; ELECTRODES] = [1.0, 0.6, 1.0, 1.0, 0.1, 1.2, -0.2, 1.3];
/// The same for a heartbeat, which those on opposite sides see opposite ways.
const HEARTBEAT_PICKUP: [f32; ELECTRODES] = [1.0, 0.7, 1.0, 1.0, -0.4, -0.8, -0.5, 0.4];

/// Recorded wander is mostly slight, with a large swing now and then, at 0.07 to 0.35 Hz.
fn drift(wander: &mut Glide<ELECTRODES>, random: &mut Random) {
    // From rest it sets out boldly, so that turning it on shows at once.
    let is_first = wander.target()[0] == 0.0;
    let to = wander.target().map(|last| {
        let chance = random.between(-1.0, 1.0);
        if is_first {
            return (0.75 + 0.25 * chance.abs()) * math::sign(chance);
        }
        // Each swing is near the last in size, or the two would not cancel and the baseline would drift.
        math::clamp(0.8 * last.abs() + 0.1 + 0.27 * chance, 0.15, 1.0) * math::sign(-last)
    });
    let slowness = random.between(0.0, math::either(is_first, 0.3, 1.0));
    wander.move_to(to, 1.4 + 4.2 * slowness * slowness);
}

/// Gives each electrode its own contact. Leads I and II share what the right arm picks up.
#[inline(always)]
fn on_a_body<const W: usize>(frames: &mut [[f32; W]], contacts: &Frame) {
    let mut contacts = *contacts;
    (contacts[0], contacts[1]) = (1.0, 0.8 * contacts[1]);
    for frame in frames {
        let [left_leg, left_arm, ..] = *frame.as_slice() else { return };
        let right_arm = 0.55 * left_leg;
        // So that a chest lead owes nothing to the limbs, as in real records.
        let central_terminal = (left_leg + (right_arm + left_arm * contacts[1])) / 3.0;
        let mut shared = [central_terminal; ELECTRODES];
        (shared[0], shared[1]) = (0.0, right_arm);
        let parts = frame.iter_mut().zip(&contacts).zip(&shared);
        InUse::ALL.each(parts, |((own, contact), shared)| *own = shared + *own * contact);
    }
}

#[inline(always)]
fn add_scaled<const W: usize, const N: usize>(
    run: &mut Run<W, N>,
    level: f32,
    other: &Run<W, N>,
    in_use: InUse,
) {
    for (frame, other) in run.iter_mut().zip(other) {
        // On a copy, which the compiler can see does not overlap `other`.
        let mut sums = *frame;
        in_use.each(sums.iter_mut().zip(other), |(sum, own)| *sum += level * own);
        *frame = sums;
    }
}

/// What disturbs one frame.
pub(super) struct Disturbance {
    /// What each electrode in use picks up.
    pub(super) electrodes: Frame,
    /// The share of the signal that a loose lead loses.
    pub(super) lost: f32,
    /// The motion at the probe's electrode, before that loss. A finger does not feel it.
    pub(super) probes_tug: f32,
}

#[derive(Clone, Debug)]
pub(super) struct Disturbances {
    pub(super) clock: Clock,
    /// Mains, wander and muscle noise, which ramp to a new level.
    levels: [Ramp; 3],
    mains_phase: u64,
    /// Per sample, where 2⁶⁴ is a turn.
    mains_step: u64,
    wander: Glide<ELECTRODES>,
    wander_random: Random,
    creep: Glide<ELECTRODES>,
    creep_peak: f32,
    muscle: MuscleNoise<ELECTRODES>,
    motion: MotionEpisodes<ELECTRODES>,
    finger: FingerMotion,
    motion_peak: f32,
    motion_calm: f32,
    pub(super) lead_off: LeadOff,
    heartbeat: Heartbeat,
    /// `None` where every electrode is alike.
    contacts: Option<Contacts>,
}

impl Disturbances {
    pub(super) fn new(rate: SampleRate, seed: u64) -> Self {
        Self {
            clock: Clock::new(rate),
            levels: [Ramp::new(0.0); 3],
            mains_phase: 0,
            mains_step: 0,
            wander: Glide::resting_until(0),
            wander_random: Random::new(seed, Purpose::Wander),
            creep: Glide::resting_until(0),
            creep_peak: 0.0,
            muscle: MuscleNoise::new(rate, seed),
            motion: MotionEpisodes::new(MotionStyle::Tugging, Random::new(seed, Purpose::Motion)),
            finger: FingerMotion::new(seed),
            motion_peak: 0.0,
            motion_calm: 1.0,
            lead_off: LeadOff::new(seed),
            heartbeat: Heartbeat::new(seed),
            contacts: None,
        }
    }

    pub(super) fn change(&mut self, levels: &Levels, rate: SampleRate) {
        let &Levels {
            mains,
            mains_hz,
            wander,
            muscle,
            motion,
            calm,
            creep,
            lead_off,
            heartbeat,
            texture,
            contacts,
        } = levels;
        self.contacts = contacts;
        let now_us = self.clock.now_us();
        if self.levels[1].is_off() {
            // In a real place the baseline is already on its way when the record starts.
            let head_start_us = if now_us == 0 && contacts.is_some() { 10_000_000 } else { 0 };
            self.wander = Glide::resting_until(now_us - head_start_us);
        }
        if self.creep_peak == 0.0 {
            self.creep = Glide::resting_until(now_us);
        }
        // As a share of the wander, with which it fades in.
        self.creep_peak = if creep > 0.0 { creep / wander } else { 0.0 };
        if self.levels[2].is_off() {
            self.muscle.begin(now_us);
        }
        if muscle > 0.0 {
            self.muscle.set_texture(texture, rate);
        }
        for (level, percent) in self.levels.iter_mut().zip([mains, wander, muscle]) {
            match now_us {
                0 => *level = Ramp::new(percent / 100.0),
                _ => level.move_to(percent / 100.0, rate.samples_in(0.04)),
            }
        }
        let mains_millihertz = u64::from(math::round_small(1000.0 * mains_hz));
        self.mains_step =
            (u64::MAX / u64::from(rate.millihertz().max(1))).wrapping_mul(mains_millihertz);
        (self.motion_peak, self.motion_calm) = (motion / 100.0, calm);
        self.motion.enable(motion > 0.0, now_us);
        self.lead_off.set_share(lead_off / 100.0, now_us);
        self.heartbeat.set_peak(heartbeat / 100.0, now_us);
    }

    pub(super) fn is_idle(&self) -> bool {
        self.levels.iter().all(Ramp::is_off) && self.motion.is_idle() && self.comes_in_runs()
    }

    /// Whether it has nothing that must be worked out frame by frame.
    pub(super) const fn comes_in_runs(&self) -> bool {
        self.lead_off.is_idle() && self.heartbeat.is_idle()
    }

    /// Lets frames go by, while it is idle.
    pub(super) fn pass(&mut self, mut frames: u64) {
        while frames > 0 {
            let step = frames.min(30_000);
            self.clock.advance(step as u16);
            frames -= step;
        }
    }

    /// Whether it cannot fall idle before the next change of settings.
    pub(super) fn has_a_steady_level(&self) -> bool {
        self.levels.iter().any(|level| level.is_steady() && !level.is_off())
    }

    /// When a lead is off, the first `loose` electrodes pick up nothing but hum.
    pub(super) fn next(
        &mut self,
        in_use: InUse,
        loose: usize,
        events: &mut dyn EventSink,
    ) -> Disturbance {
        let now_us = self.clock.now_us();
        self.clock.advance(1);
        self.levels.iter_mut().for_each(|level| _ = level.step());
        self.catch_up(now_us, events);
        let mut run = [[0.0; ELECTRODES]];
        let times = [WrappingTime::of(now_us)];
        self.add_motion(&mut run, &times, in_use);
        let probes_tug = run[0][PROBE];
        self.add_wander_and_muscle(&mut run, 1, &times, in_use, in_use == InUse::ALL);
        if !self.heartbeat.is_idle() {
            let beat = self.heartbeat.at(now_us, events);
            in_use.each(run[0].iter_mut().zip(HEARTBEAT_PICKUP), |(electrode, pickup)| {
                *electrode += beat * pickup
            });
        }
        let lost = self.lead_off.at(now_us, events);
        if lost > 0.0 {
            in_use.each(run[0].iter_mut().take(loose), |own| *own *= 1.0 - lost);
        }
        self.add_hum(&mut run, 1, in_use);
        Disturbance { electrodes: run[0], lost, probes_tug }
    }

    pub(super) const fn has_motion(&self) -> bool {
        !self.motion.is_idle()
    }

    /// How a finger swings at the time of the frame that `next` gave, if it is moving.
    pub(super) fn finger_swing(&mut self, now_us: i64) -> Option<f32> {
        self.finger.at(now_us, self.motion_peak, &self.motion)
    }

    /// Fills as much of `run` as `next` would before anything changes, and
    /// returns how much: none while a level ramps, a lead may come off or a heartbeat leaks in.
    #[inline(always)]
    pub(super) fn fill_run<const W: usize>(
        &mut self,
        run: &mut Run<W, RUN>,
        wanted: usize,
        is_on_a_body: bool,
        events: &mut dyn EventSink,
    ) -> usize {
        if !(wanted > 0 && self.levels.iter().all(Ramp::is_steady) && self.comes_in_runs()) {
            return 0;
        }
        let now_us = self.clock.now_us();
        self.catch_up(now_us, events);
        let [_, has_wander, has_muscle] = self.levels.map(|level| level.value() > 0.0);
        let changes = [
            self.motion.next_change(),
            has_wander.then(|| self.wander.end()),
            (has_wander && self.creep_peak > 0.0).then(|| self.creep.end()),
            has_muscle.then(|| self.muscle.next_change()),
        ];
        let end_us = changes.into_iter().flatten().map(|change| change.near(now_us)).min();
        let (mut times, mut count, mut clock) = ([WrappingTime::of(now_us); RUN], 0, self.clock);
        for time in times.iter_mut().take(wanted) {
            if end_us.is_some_and(|end_us| end_us <= clock.now_us()) {
                break;
            }
            (*time, count) = (WrappingTime::of(clock.now_us()), count + 1);
            clock.advance(1);
        }
        self.clock = clock;
        *run = [[0.0; W]; RUN];
        let in_use = if W == 1 { InUse::FIRST } else { InUse::ALL };
        self.add_motion(run, &times, in_use);
        self.add_wander_and_muscle(run, count, &times, in_use, is_on_a_body);
        self.add_hum(run, count, in_use);
        count
    }

    /// Draws the moves that are under way at this time.
    fn catch_up(&mut self, now_us: i64, events: &mut dyn EventSink) {
        self.motion.catch_up(now_us, [self.motion_peak, self.motion_calm], events);
        if self.levels[1].value() > 0.0 {
            while self.wander.ended(now_us).is_some() {
                drift(&mut self.wander, &mut self.wander_random);
            }
            while self.creep_peak > 0.0 && self.creep.ended(now_us).is_some() {
                let to = [(); ELECTRODES].map(|()| self.wander_random.between(-1.0, 1.0));
                self.creep.move_to(to, self.wander_random.between(0.06, 0.5));
            }
        }
        if self.levels[2].value() > 0.0 {
            self.muscle.catch_up(now_us);
        }
    }

    #[inline(always)]
    fn add_motion<const W: usize, const N: usize>(
        &self,
        run: &mut Run<W, N>,
        times: &[WrappingTime; N],
        in_use: InUse,
    ) {
        if let Some(glide) = self.motion.moving() {
            glide.add_to(run, 1.0, times, in_use);
        }
    }

    /// For the first `count` of `times`. Only the electrodes of
    /// twelve leads are on a body, where each has a contact of its own.
    #[inline(always)]
    fn add_wander_and_muscle<const W: usize, const N: usize>(
        &mut self,
        run: &mut Run<W, N>,
        count: usize,
        times: &[WrappingTime; N],
        in_use: InUse,
        is_on_a_body: bool,
    ) {
        let [_, wander, muscle] = self.levels.each_ref().map(Ramp::value);
        let contacts = self.contacts.as_ref().filter(|_| is_on_a_body);
        let mut own = [[0.0; W]; N];
        if wander > 0.0 {
            self.wander.add_to(&mut own, 1.0, times, in_use);
            if self.creep_peak > 0.0 {
                self.creep.add_to(&mut own, self.creep_peak, times, in_use);
            }
            if let Some(contacts) = contacts {
                on_a_body(&mut own, &contacts.wander);
            }
            add_scaled(run, wander, &own, in_use);
        }
        if muscle > 0.0 {
            self.muscle.fill(&mut own, count, times, in_use, muscle);
            if let Some(contacts) = contacts {
                on_a_body(&mut own, &contacts.muscle);
            }
            add_scaled(run, 1.0, &own, in_use);
        }
    }

    #[inline(always)]
    fn add_hum<const W: usize, const N: usize>(
        &mut self,
        run: &mut Run<W, N>,
        count: usize,
        in_use: InUse,
    ) {
        let (mains, mut hum) = (self.levels[0].value(), [0.0; N]);
        if mains > 0.0 {
            let mut phase = self.mains_phase;
            for sample in &mut hum {
                // A cosine, so that hum at half the sample rate does not fall between the samples.
                *sample = mains * math::cos((phase >> 32) as u32);
                phase = phase.wrapping_add(self.mains_step);
            }
            self.mains_phase =
                self.mains_phase.wrapping_add(self.mains_step.wrapping_mul(count as u64));
            for (frame, hum) in run.iter_mut().zip(&hum) {
                in_use.each(frame.iter_mut().zip(&MAINS_PICKUP), |(sum, pickup)| {
                    *sum += hum * pickup
                });
            }
        }
    }
}
