//! The pressure in a radial artery: cubics through each pulse's foot, peak, shoulder, notch and
//! dicrotic wave, and then a run-off toward the pressure at which the small vessels close.
//!
//! The curve is a level, which is 0 at that pressure and 1 at the diastolic one. Those two glide to
//! new values, while what lies above them keeps the scale that its pulse began with.

use super::arrivals::{Arrivals, Ejection};
use super::baroreflex::Baroreflex;
use crate::names::Setting;
use crate::numeric::{Cubic, Curve, SampleRate, math};
use crate::physiology::Breath;
use crate::signals::ppg::finger::BeatSource;
use crate::subjects::{PersonalTrait, Subject};

/// How much of a foot's distance from the diastolic pressure is left in the rest of its pulse.
const CARRIED_OVER: f32 = 0.5;
/// A ventricle ejects only as much as keeps the pressure under this.
const HIGHEST_MMHG: f32 = 345.0;
/// The run-off goes in steps of this long, with a time constant of 2 s.
const RUN_OFF_US: i32 = 400_000;
const LOST_IN_RUN_OFF: f32 = 0.181;

/// The shape of a person's pulse. Heights are shares of the pulse pressure.
#[derive(Clone, Copy, Debug)]
pub(super) struct Contour {
    /// From the foot to the peak, as a share of the time from the foot to the notch.
    rise: f32,
    /// Where the reflected wave holds up the downstroke, as a share of the way from notch to peak.
    shoulder: f32,
    dicrotic: f32,
    /// How far the notch lies below the dicrotic wave.
    dip: f32,
}

impl Contour {
    pub(super) fn of(subject: &Subject) -> Self {
        // In stiff arteries the reflected wave comes early, and the dicrotic wave is slight.
        let stiffness = (subject.age_years() - 50.0) / 40.0
            + 0.5 * subject.personal_trait(PersonalTrait::Stiffness);
        Self {
            rise: 0.29 * subject.factor(PersonalTrait::PulseRise, 0.1),
            shoulder: math::clamp(0.5 + 0.14 * stiffness, 0.3, 0.72),
            dicrotic: math::either(subject.is_textbook(), 0.36, 0.27)
                * subject.factor(PersonalTrait::Notch, 0.2),
            dip: math::clamp(0.06 - 0.025 * stiffness, 0.025, 0.1),
        }
    }
}

#[derive(Clone, Copy, Debug)]
pub(super) struct PressurePlan {
    pub(super) systolic_mmhg: f32,
    pub(super) diastolic_mmhg: f32,
    pub(super) breathing_modulation: f32,
    pub(super) contour: Contour,
}

impl PressurePlan {
    /// The pressure at level 0.
    pub(super) fn closing_mmhg(&self) -> f32 {
        math::min(0.35 * self.diastolic_mmhg, 30.0)
    }

    /// The pressure from level 0 to level 1.
    pub(super) fn span_mmhg(&self) -> f32 {
        self.diastolic_mmhg - self.closing_mmhg()
    }

    /// The pulse pressure, in levels. It waits for a diastolic pressure that is still far too high.
    fn pulse_height(&self, present_diastolic_mmhg: f32) -> f32 {
        let room_mmhg = Setting::SystolicMmHg.valid().max() - present_diastolic_mmhg;
        math::min(self.systolic_mmhg - self.diastolic_mmhg, room_mmhg) / self.span_mmhg()
    }
}

/// What a pulse depends on, besides its own beat.
pub(super) struct Surroundings<'a> {
    pub(super) plan: &'a PressurePlan,
    pub(super) breath: &'a Breath,
    /// 1, unless the heart is recovering from an arrest.
    pub(super) vigour: f32,
    /// The pressure at level 0 just now, and that from there to level 1.
    pub(super) closing_mmhg: f32,
    pub(super) span_mmhg: f32,
}

/// A point of a pulse. The slope is per microsecond.
#[derive(Clone, Copy, Debug, Default)]
struct Knot {
    after_us: i32,
    level: f32,
    slope: f32,
}

#[derive(Clone, Debug)]
pub(super) struct Artery {
    curve: Curve,
    arrivals: Arrivals,
    /// Where the current cubic ends, and the knots of the pulse after that.
    heading_for: Knot,
    knots: [Knot; 5],
    next_knot: usize,
    /// A slow rhythm's pauses are longer too.
    pause_step_us: i32,
    reflex: Baroreflex,
    /// What each level above 1 stands for.
    pulse_span_mmhg: f32,
}

impl Artery {
    /// At this level, before the first of `arrivals`.
    pub(super) fn new(level: f32, arrivals: Arrivals, rate: SampleRate) -> Self {
        Self {
            curve: Curve::new(rate, (arrivals.next_us() - 1).min(0)),
            arrivals,
            heading_for: Knot { level, ..Knot::default() },
            knots: Default::default(),
            next_knot: usize::MAX,
            pause_step_us: RUN_OFF_US,
            reflex: Baroreflex::NEW,
            pulse_span_mmhg: 0.0,
        }
    }

    pub(super) fn expect(&mut self, time_us: i64, ejection: Ejection) {
        self.arrivals.add(time_us, ejection);
        self.curve.span.close();
    }

    pub(super) const fn forget_the_rhythm(&mut self) {
        self.reflex = Baroreflex::NEW;
    }

    /// The pressure, and the beat whose pulse begins with this sample, if one does.
    pub(super) fn next_sample(&mut self, around: &Surroundings<'_>) -> (f32, Option<Ejection>) {
        let begun = if self.curve.span.is_over() { self.start_span(around) } else { None };
        let level = self.curve.take_one();
        let span_mmhg = if level > 1.0 { self.pulse_span_mmhg } else { around.span_mmhg };
        (around.closing_mmhg + around.span_mmhg + span_mmhg * (level - 1.0), begun)
    }

    #[inline(never)]
    fn start_span(&mut self, around: &Surroundings<'_>) -> Option<Ejection> {
        let (now_us, mut begun) = (self.curve.span.close(), None);
        loop {
            let time_us = self.arrivals.next_us().min(self.curve.end_us);
            if time_us > now_us {
                self.curve.open(self.arrivals.next_us());
                return begun;
            }
            if time_us < self.curve.end_us
                && let Some(ejection) = self.arrivals.pop()
            {
                self.begin_pulse(time_us, ejection, around);
                begun = Some(ejection);
            }
            self.follow_next_cubic(time_us);
        }
    }

    fn follow_next_cubic(&mut self, time_us: i64) {
        let from = self.heading_for;
        let to = self.knots.get(self.next_knot).copied().unwrap_or_else(|| {
            // The vessels are tightened for a pause, and not for an arrest.
            let is_a_pause = self.next_knot < self.knots.len() + 2;
            let (lost, after_us) = if is_a_pause {
                (LOST_IN_RUN_OFF * self.reflex.run_off(), self.pause_step_us)
            } else {
                (LOST_IN_RUN_OFF, RUN_OFF_US)
            };
            // Far below any pressure that matters, and far above the numbers that are slow to compute with.
            let level = math::max(from.level * (1.0 - lost), 1e-9);
            Knot { after_us, level, slope: -1.1 * lost * level / after_us as f32 }
        });
        (self.heading_for, self.next_knot) = (to, self.next_knot.saturating_add(1));
        // Slopes are never upward. One steeper than three times the chord's would overshoot.
        let steepest = math::min(3.0 * (to.level - from.level), 0.0);
        let end = |knot: Knot| (knot.level, math::max(knot.slope * to.after_us as f32, steepest));
        self.curve.follow(Cubic::hermite(end(from), end(to)), time_us, to.after_us);
    }

    fn begin_pulse(&mut self, time_us: i64, ejection: Ejection, around: &Surroundings<'_>) {
        let &Surroundings { plan, breath, vigour, closing_mmhg, span_mmhg } = around;
        let (height, contour, usual_us) =
            (plan.pulse_height(closing_mmhg + span_mmhg), plan.contour, ejection.usual_us as f32);
        // The pulse is smallest with the lungs full.
        let strength = ejection.strength
            * (1.0 - plan.breathing_modulation * breath.swing_at(time_us).unwrap_or(0.0));
        let (mut foot, size) = (self.curve.at(time_us), vigour * height * strength);
        let last_span_mmhg = core::mem::replace(&mut self.pulse_span_mmhg, plan.span_mmhg());
        if foot > 1.0 {
            foot = 1.0 + (foot - 1.0) * (last_span_mmhg / self.pulse_span_mmhg);
        }
        let room = (HIGHEST_MMHG - closing_mmhg - span_mmhg) / self.pulse_span_mmhg - (foot - 1.0);
        let size = math::clamp(room, 0.0, size);
        // Beats that are too weak let the whole pressure sag.
        let base =
            vigour * (1.0 - 0.25 * math::max(0.8 - strength, 0.0)) + CARRIED_OVER * (foot - vigour);
        let lifted = base + size + vigour * height * self.reflex.lift_of_peak();
        let peak = math::max(math::min(lifted, foot + room), foot + 0.5 * size);

        // Systole goes with the root of the cycle, and a short diastole has less to run off.
        let root_of_seconds = math::sqrt(usual_us / 1e6);
        let dicrotic_share = contour.dicrotic * math::min(root_of_seconds / 0.9, 1.2);
        let dicrotic = math::min(
            base + dicrotic_share * size + vigour * height * self.reflex.lift_of_dicrotic_wave(),
            peak - 0.3 * size,
        );
        let notch = dicrotic - contour.dip * size;
        let systole_us = math::min(math::min(405e3 * root_of_seconds, 420e3), 0.64 * usual_us)
            * (0.75 + 0.25 * math::min(strength, 1.0));
        let diastole_us = usual_us - 1.22 * systole_us;
        let next_foot = dicrotic / (1.0 + dicrotic_share * height * self.reflex.run_off());

        let half_of_the_fall_us = 0.5 * (1.0 - contour.rise) * systole_us;
        let knot = |us: f32, level: f32, slope: f32| Knot { after_us: us as i32, level, slope };
        self.knots = [
            knot(contour.rise * systole_us, peak, 0.0),
            knot(
                0.9 * half_of_the_fall_us,
                notch + contour.shoulder * (peak - notch),
                (notch - peak) * (0.95 - contour.shoulder) / half_of_the_fall_us,
            ),
            knot(1.1 * half_of_the_fall_us, notch, 0.0),
            knot(0.22 * systole_us, dicrotic, 0.0),
            knot(diastole_us, next_foot, 0.55 * (next_foot - dicrotic) / diastole_us),
        ];
        (self.heading_for, self.next_knot) = (knot(0.0, foot, 0.0), 0);
        self.pause_step_us = RUN_OFF_US.max(ejection.usual_us as i32 / 2);
        if !ejection.is_premature && vigour > 0.99 {
            self.reflex.learn((foot - 1.0) / height, (peak - 1.0) / height - 1.0);
        }
    }
}
