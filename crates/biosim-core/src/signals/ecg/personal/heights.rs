//! Gives a person's waves the heights and the axis that were set, and keeps the rest of their shape.

use super::axis::{match_axis, turn_toward};
use super::complex::{Complex, highest, highest_in_steps};
use super::p_wave::PersonalP;
use crate::model::SettingLookup;
use crate::names::Setting;
use crate::numeric::math;
use crate::signals::ecg::leads::{TALL_P_MV, TALL_QRS_MV, TALL_T_MV, growth_of_other_leads};
use crate::signals::ecg::textbook::injury_direction;
use crate::signals::ecg::timing::Timing;
use crate::signals::ecg::trace::ST_POINT_US;
use crate::subjects::{
    Atria, Edges, II, LEADS, QRS_KERNELS, VENTRICULAR_KERNELS, Wave, Weights, bumps, weight_of,
};

/// Close enough, in microvolts.
const TOLERANCE_UV: f32 = 1.5;
const MOST_ROUNDS: usize = 24;
/// Leads I and II of a wave that points along lead II.
const ALONG_II: [f32; LEADS] = [0.5, 1.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0];
/// How much of an ST shift each kernel from the QRS's last on carries.
const ST_PROFILE: [f32; 9] = [0.35, 0.9, 1.0, 1.0, 1.0, 1.0, 1.0, 0.6, 0.15];
/// The same for a change of the P wave.
const P_PROFILE: [f32; 5] = [0.25, 0.75, 1.0, 0.75, 0.25];
/// The same for a change of the T wave, from the J point on.
const T_PROFILE: [f32; 8] = [0.0, 0.0, 0.1, 0.35, 0.75, 1.0, 0.65, 0.15];
/// The last of those at which a T wave may peak.
const LAST_T_APEX: usize = 6;
/// The share of its height that such a kernel may have at the ST point.
const MOST_AT_ST_POINT: f32 = 0.3;

/// What was set, in microvolts.
#[derive(Clone, Copy)]
pub(super) struct Heights {
    p: Option<f32>,
    q: Option<f32>,
    r: Option<f32>,
    s: Option<f32>,
    t: Option<f32>,
    /// With the lead that it is read in, and each lead's share.
    st: Option<(f32, usize, [f32; LEADS])>,
    /// Whether the ST point comes before the T wave. If not, a default level is met where it can be.
    has_st_segment: bool,
    is_st_set: bool,
    pub(super) axis_deg: Option<f32>,
    /// Whether the Q wave is the whole QRS, as in a paced beat.
    is_qs: bool,
}

/// What else a lead holds besides a complex, at a time from the start of its QRS.
#[derive(Clone, Copy)]
pub(super) struct Surroundings<'a> {
    /// The P wave, if it belongs to the beat.
    pub(super) atria: Option<&'a Atria>,
    pub(super) rr_ms: f32,
    /// What a lead of the textbook's complex has that a subject's kernels cannot draw.
    pub(super) untraced: Option<&'a dyn Fn(usize, f32) -> f32>,
}

impl<'a> Surroundings<'a> {
    pub(super) fn new(p: &'a PersonalP, timing: &Timing) -> Self {
        let rr_ms = timing.rate.mean_us as f32 / 1e3;
        Self { atria: (timing.pr_us > 0).then_some(&p.wave), rr_ms, untraced: None }
    }

    /// What the beat itself has there.
    pub(super) fn under(&self, lead: usize, ms: f32) -> f32 {
        self.atria.map_or(0.0, |atria| atria.lead_at(lead, ms))
            + self.untraced.map_or(0.0, |untraced| untraced(lead, ms))
    }

    /// The whole lead, with the next P wave and the last T wave.
    pub(super) fn lead_at(&self, complex: &Complex, lead: usize, ms: f32) -> f32 {
        let next_p = self.atria.map_or(0.0, |atria| atria.lead_at(lead, ms - self.rr_ms));
        let ventricles =
            complex.wave.lead_at(lead, ms) + complex.wave.lead_at(lead, ms + self.rr_ms);
        self.under(lead, ms) + next_p + ventricles
    }
}

/// The factor on every lead of a wave whose lead II is to reach `target_uv` by `ratio`. What lead II
/// then lacks is added to it alone.
fn growth(ratio: f32, target_uv: f32, tallest_uv: f32, usual_mv: f32) -> f32 {
    growth_of_other_leads(ratio, target_uv / 1e3, [tallest_uv / 1e3, usual_mv])
}

pub(super) fn add(weights: &mut Weights, direction: [f32; LEADS], uv: f32) {
    weights
        .iter_mut()
        .zip(direction)
        .for_each(|(weight, share)| *weight = weight_of(f32::from(*weight) + share * uv));
}

fn scale(rows: &mut [Weights], by: f32) {
    rows.as_flattened_mut()
        .iter_mut()
        .for_each(|weight| *weight = weight_of(by * f32::from(*weight)));
}

/// Adds `uv` at one time, through the kernels from `first` on in these proportions.
fn add_profile<const K: usize, const KNOTS: usize>(
    wave: &mut Wave<K, KNOTS>,
    (first, profile): (usize, &[f32]),
    direction: [f32; LEADS],
    (ms, uv): (f32, f32),
) {
    let response: f32 = bumps(&wave.knots_ms)
        .skip(first)
        .zip(profile)
        .map(|(bump, share)| bump.at(ms) * share)
        .sum();
    for (weights, share) in wave.weights.iter_mut().skip(first).zip(profile) {
        add(weights, direction, uv * share / math::max(response, 0.2));
    }
}

/// How much of its height each of the first kernels has at this time.
fn shares_at<const N: usize>(knots_ms: &[f32], ms: f32) -> [f32; N] {
    let mut shares = [0.0; N];
    shares.iter_mut().zip(bumps(knots_ms)).for_each(|(share, bump)| *share = bump.at(ms));
    shares
}

/// Takes from lead II all of these kernels that points against `sign`, and flattens it if that is 0.
fn keep_one_sided(rows: &mut [Weights], sign: f32) {
    for weights in rows {
        let uv = f32::from(weights[II]);
        if uv * sign <= 0.0 {
            add(weights, ALONG_II, -uv);
        }
    }
}

impl Heights {
    /// `st` is the ST level in millivolts, and whether the beat has an ST segment.
    pub(super) fn new(values: &dyn SettingLookup, st: Option<(f32, bool)>, is_qs: bool) -> Self {
        let uv = |setting: Setting| values.chosen(setting).map(|mv| 1e3 * mv);
        let direction = injury_direction(values.number(Setting::StTerritory)).leads();
        let lead = direction.iter().position(|share| share.abs() == 1.0).unwrap_or(II);
        let sign = direction.get(lead).copied().unwrap_or(0.0);
        Self {
            p: uv(Setting::PMv),
            q: uv(Setting::QMv),
            r: uv(Setting::RMv),
            s: uv(Setting::SMv),
            t: uv(Setting::TMv),
            st: st.map(|(mv, _)| (1e3 * sign * mv, lead, direction.map(|share| sign * share))),
            has_st_segment: st.is_some_and(|(_, has_one)| has_one),
            is_st_set: values.chosen(Setting::StMv).is_some(),
            axis_deg: values.chosen(Setting::AxisDeg),
            is_qs,
        }
    }

    pub(super) const fn is_p_set(&self) -> bool {
        self.p.is_some()
    }

    /// As [`any_is_set`](Self::any_is_set), but for the axis and a rhythm's own ST level.
    pub(super) fn any_was_chosen(&self) -> bool {
        self.is_st_set || [self.p, self.q, self.r, self.s, self.t].iter().any(Option::is_some)
    }

    pub(super) fn any_is_set(&self) -> bool {
        self.p.is_some() || self.shapes_the_complex()
    }

    pub(super) fn shapes_the_complex(&self) -> bool {
        [self.q, self.r, self.s, self.t, self.axis_deg].iter().any(Option::is_some)
            || self.st.is_some()
    }

    /// Makes the large changes by scaling whole waves in every lead, so that what is left is slight.
    pub(super) fn rough_in(&self, complex: &mut Complex) {
        let lead_ii = |ms: f32| complex.wave.lead_at(II, ms);
        let main = if self.is_qs { self.q } else { self.r };
        let qrs_ratio = main.map(|target| {
            let (_, own) = highest(
                &|ms| math::sign(target) * lead_ii(ms),
                complex.qrs.on_ms,
                complex.qrs.off_ms,
            );
            let ratio = math::clamp(target.abs() / math::max(own, 400.0), 0.1, 3.0);
            growth(ratio, target, complex.wave.tallest_uv(0..QRS_KERNELS), TALL_QRS_MV)
        });
        let (_, own_t) = complex.t_peak(&lead_ii);
        let tallest_t = self.t.map(|_| complex.wave.tallest_uv(QRS_KERNELS..VENTRICULAR_KERNELS));

        let (qrs, after) = complex.wave.weights.split_at_mut(QRS_KERNELS);
        if let Some(ratio) = qrs_ratio {
            scale(qrs, ratio);
            if self.is_qs {
                keep_one_sided(qrs, -1.0);
            }
        }
        if let Some((target, tallest)) = self.t.zip(tallest_t) {
            let ratio = math::clamp(target.abs() / math::max(own_t.abs(), 100.0), 0.0, 3.0);
            let size = growth(ratio, target, tallest, TALL_T_MV);
            let is_turned = own_t * target < 0.0 && own_t.abs() > 100.0;
            scale(after, if is_turned { -size } else { size });
            keep_one_sided(after, target);
        }
        if let Some(axis_deg) = self.axis_deg {
            turn_toward(complex, axis_deg);
        }
    }

    /// Returns the heights that were aimed for in the end.
    pub(super) fn finish(&self, complex: &mut Complex, around: &Surroundings<'_>) -> Self {
        let (before, mut aims) = (complex.wave.weights, *self);
        if !self.match_heights(complex, around) && self.st.is_some() && !self.is_st_set {
            // A default level gives way to a wave that cannot be had with it.
            (complex.wave.weights, aims.st) = (before, None);
            aims.match_heights(complex, around);
        }
        if let Some(axis_deg) = self.axis_deg {
            match_axis(complex, around, axis_deg);
        }
        aims
    }

    /// Returns whether all were met. Heights that pull each other further and further apart are
    /// left where they were nearest.
    fn match_heights(&self, complex: &mut Complex, around: &Surroundings<'_>) -> bool {
        let mut nearest = (f32::MAX, complex.wave.weights);
        for round in 1..=MOST_ROUNDS {
            let late_errors = [self.match_st(complex, around), self.match_t(complex, around)];
            let late_error = math::max(late_errors[0].abs(), late_errors[1].abs());
            // Those two pull at each other, and the QRS costs far more, so it mostly waits for them.
            if late_error < TOLERANCE_UV || round % 4 == 0 || round == 1 {
                let error = math::max(late_error, self.match_qrs(complex, around));
                if error < TOLERANCE_UV {
                    return true;
                } else if error < 0.8 * nearest.0 {
                    nearest = (error, complex.wave.weights);
                }
            }
        }
        complex.wave.weights = nearest.1;
        false
    }

    fn st_ms(&self, complex: &Complex) -> f32 {
        if self.has_st_segment {
            complex.qrs.off_ms + ST_POINT_US as f32 / 1e3
        } else {
            complex.wave.kernel_ms(QRS_KERNELS + 2)
        }
    }

    fn match_st(&self, complex: &mut Complex, around: &Surroundings<'_>) -> f32 {
        let Some((target, lead, direction)) = self.st else { return 0.0 };
        let ms = self.st_ms(complex);
        let error = target - around.lead_at(complex, lead, ms);
        let shares: [f32; VENTRICULAR_KERNELS] = shares_at(&complex.wave.knots_ms, ms);
        let reach: f32 = shares.iter().skip(QRS_KERNELS - 1).sum();
        // In a very wide QRS its own kernels cover the ST point, and the T wave would grow in vain.
        let profile =
            if reach > 0.2 { (QRS_KERNELS - 1, &ST_PROFILE[..]) } else { (0, &shares[..]) };
        add_profile(&mut complex.wave, profile, direction, (ms, error));
        error
    }

    fn match_t(&self, complex: &mut Complex, around: &Surroundings<'_>) -> f32 {
        let Some(target) = self.t.filter(|&target| target != 0.0) else { return 0.0 };
        let (ms, profile) = self.t_apex(complex, around, target);
        let own = around.lead_at(complex, II, ms);
        let error = target - own;
        if let Some(profile) = profile {
            add_profile(&mut complex.wave, (QRS_KERNELS, &profile), ALONG_II, (ms, error));
        } else {
            for weights in complex.wave.weights.iter_mut().skip(QRS_KERNELS + 1) {
                add(weights, ALONG_II, f32::from(weights[II]) * error / own);
            }
        }
        error
    }

    /// Where a T wave of this height is read, and the kernels that can bring it there, unless the
    /// whole wave can be scaled.
    fn t_apex(
        &self,
        complex: &Complex,
        around: &Surroundings<'_>,
        target: f32,
    ) -> (f32, Option<[f32; T_PROFILE.len()]>) {
        let (Edges { on_ms, off_ms }, sign) = (complex.t_window(), math::sign(target));
        let height = |ms: f32| sign * around.lead_at(complex, II, ms);
        if self.st.is_none() {
            let (ms, own) = highest(&height, on_ms, off_ms);
            if own > 0.5 * target.abs() {
                return (ms, None);
            }
        }
        // Its middle, since the ST segment has a level of its own to keep. A kernel that reaches the
        // ST point is left out, or the two would push each other up without end in the other leads.
        let (mut profile, mut first) = (T_PROFILE, 4);
        let st_ms = self.st.map(|_| self.st_ms(complex));
        let kernels = bumps(&complex.wave.knots_ms).skip(QRS_KERNELS).zip(&mut profile);
        for (place, (bump, share)) in kernels.take(LAST_T_APEX).enumerate() {
            if st_ms.is_some_and(|ms| bump.peak_ms < ms || bump.at(ms) > MOST_AT_ST_POINT) {
                (*share, first) = (0.0, first.max(place + 1));
            }
        }
        let [earliest_ms, latest_ms] = [first, LAST_T_APEX]
            .map(|place| math::clamp(complex.wave.kernel_ms(QRS_KERNELS + place), on_ms, off_ms));
        (highest_in_steps(&height, earliest_ms, latest_ms, 8).0, Some(profile))
    }

    /// A T wave that was set peaks where it has that height, even if the ST segment is further from 0.
    pub(super) fn find_peaks(&self, complex: &mut Complex, around: &Surroundings<'_>) {
        complex.find_peaks(&|ms| around.under(II, ms));
        if let Some(target) = self.t.filter(|&target| target != 0.0) {
            complex.peaks.t_ms = Some(self.t_apex(complex, around, target).0);
        }
    }

    /// One round for each of R, Q and S. It returns the largest error that it met.
    fn match_qrs(&self, complex: &mut Complex, around: &Surroundings<'_>) -> f32 {
        if [self.q, self.r, self.s].iter().all(Option::is_none) {
            return 0.0;
        }
        let Edges { on_ms, off_ms } = complex.qrs;

        if self.is_qs {
            return match_lobe(
                complex,
                around,
                self.q,
                -1.0,
                [on_ms, complex.wave.kernel_ms(5), off_ms],
            );
        }
        // An R wave needs room on each side for a Q and an S.
        let (r_ms, _) = complex.highest_in_qrs(
            &|ms| around.lead_at(complex, II, ms),
            complex.wave.kernel_ms(3),
            complex.wave.kernel_ms(8),
        );
        let errors = [
            match_lobe(complex, around, self.r, 1.0, [on_ms, r_ms, off_ms]),
            match_lobe(complex, around, self.q, -1.0, [on_ms, on_ms + 0.4 * (r_ms - on_ms), r_ms]),
            match_lobe(complex, around, self.s, -1.0, [r_ms, r_ms + 0.5 * (off_ms - r_ms), off_ms]),
        ];
        errors.into_iter().fold(0.0, |largest, error| math::max(largest, error.abs()))
    }

    /// As [`rough_in`](Self::rough_in) and [`finish`](Self::finish), for the P wave.
    pub(super) fn match_p(&self, p: &mut PersonalP, complex: &Complex, timing: &Timing) {
        let (atria, edges) = (&mut p.wave, p.edges);
        if self.q.is_some() {
            // A Q wave is measured from a level PR segment.
            keep_one_sided(atria.weights.get_mut(P_PROFILE.len() - 1..).unwrap_or_default(), 1.0);
        }
        let Some(target) = self.p else { return };
        let [from_ms, to_ms] = middle_of(edges);
        let (peak_ms, own) = highest(&|ms| atria.lead_at(II, ms).abs(), from_ms, to_ms);
        let ratio = math::sign(atria.lead_at(II, peak_ms)) * target / math::max(own, 50.0);
        let tallest = atria.tallest_uv(0..P_PROFILE.len());
        let size = growth(math::clamp(ratio, -6.0, 6.0), target, tallest, TALL_P_MV);
        let (wave, pr_segment) = atria.weights.split_at_mut(P_PROFILE.len());
        scale(wave, size);
        // A shift of the PR segment is no part of the wave's height, so it neither grows nor turns.
        scale(pr_segment, math::min(size.abs(), 1.0));
        keep_one_sided(wave, target);
        self.finish_p(p, complex, timing);
    }

    /// The last T wave may lie under it, so this is done again when that has changed.
    pub(super) fn finish_p(&self, p: &mut PersonalP, complex: &Complex, timing: &Timing) {
        let Some(target) = self.p else { return };
        let (atria, edges, sign) = (&mut p.wave, p.edges, math::sign(target));
        let [from_ms, to_ms] = middle_of(edges);
        let (rr_ms, is_conducted) = (timing.rate.mean_us as f32 / 1e3, timing.pr_us > 0);
        for _ in 0..MOST_ROUNDS {
            let around = Surroundings { atria: Some(atria), rr_ms, untraced: None };
            let lead_ii = |ms: f32| {
                if is_conducted { around.lead_at(complex, II, ms) } else { atria.lead_at(II, ms) }
            };
            let (ms, own) = highest(&|ms| sign * lead_ii(ms), from_ms, to_ms);
            let (end_ms, alone) =
                highest(&|ms| sign * atria.lead_at(II, ms), edges.on_ms, edges.off_ms);
            let peaks_at_an_end =
                alone > math::max(sign * atria.lead_at(II, ms), target.abs()) + TOLERANCE_UV;
            if target == 0.0 || (target - sign * own).abs() < TOLERANCE_UV && !peaks_at_an_end {
                return;
            }
            add_profile(atria, (0, &P_PROFILE), ALONG_II, (ms, target - sign * own));
            if peaks_at_an_end {
                let profile: [f32; 6] = shares_at(&atria.knots_ms, end_ms);
                add_profile(atria, (0, &profile), ALONG_II, (end_ms, target - sign * alone));
            }
        }
    }
}

/// The part of a P wave that is read. Its ends may lie on other waves.
fn middle_of(edges: Edges) -> [f32; 2] {
    [edges.on_ms + 0.2 * edges.length_ms(), edges.off_ms - 0.2 * edges.length_ms()]
}

/// Brings the extreme of lead II between the first and last of `times_ms` toward its target, and
/// returns the error. If there is no such lobe, one is begun at the middle time.
fn match_lobe(
    complex: &mut Complex,
    around: &Surroundings<'_>,
    target: Option<f32>,
    sign: f32,
    times_ms: [f32; 3],
) -> f32 {
    let (Some(target), [from_ms, usual_ms, to_ms]) = (target.map(|uv| sign * uv), times_ms) else {
        return 0.0;
    };
    let height = |complex: &Complex, ms: f32| sign * around.lead_at(complex, II, ms);
    // In two parts, since one half of a QRS can be much busier than the other.
    let [early, late] = [(from_ms, usual_ms), (usual_ms, to_ms)]
        .map(|(from_ms, to_ms)| complex.highest_in_qrs(&|ms| height(complex, ms), from_ms, to_ms));
    let (mut ms, mut own) = if late.1 > early.1 { late } else { early };
    if target == 0.0 && own <= 0.0 {
        return 0.0;
    }
    let margin_ms = 0.1 * (to_ms - from_ms);
    let is_at_an_end = ms < from_ms + margin_ms || ms > to_ms - margin_ms;
    if own < target - TOLERANCE_UV && (own < 0.2 * target || is_at_an_end) {
        (ms, own) = (usual_ms, height(complex, usual_ms));
    } else if own > 1.2 * target {
        // Shrinking the whole lobe keeps its peak from being cut flat.
        for (bump, weights) in
            bumps(&complex.wave.knots_ms).zip(&mut complex.wave.weights).take(QRS_KERNELS)
        {
            let uv = f32::from(weights[II]);
            if (from_ms..=to_ms).contains(&bump.peak_ms) && sign * uv > 0.0 {
                add(weights, ALONG_II, uv * (target / own - 1.0));
            }
        }
        own = height(complex, ms);
    }
    let profile: [f32; QRS_KERNELS + 3] = shares_at(&complex.wave.knots_ms, ms);
    add_profile(&mut complex.wave, (0, &profile), ALONG_II, (ms, sign * (target - own)));
    target - own
}

/// Turning a complex adds lead II to the others, so one that twists must not begin tall.
pub(super) fn shrink_to_usual(complex: &mut Complex) {
    const MOST_UV: f32 = 2500.0;
    let tallest_uv = complex.wave.tallest_uv(0..VENTRICULAR_KERNELS);
    scale(&mut complex.wave.weights, MOST_UV / math::max(tallest_uv, MOST_UV));
}
