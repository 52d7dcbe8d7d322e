//! Fits a QRS's kernels so that their sum, overlaps and all, has the heights and the duration that
//! were asked for. This runs when settings change, never per beat.

use super::complex::{Complex, MAX_DEFLECTIONS, Role, SLOW_SHARE};
use super::leads::{TALL_QRS_MV, Vector, growth_of_other_leads};
use crate::model::SettingLookup;
use crate::names::Setting;
use crate::numeric::kernel::gaussian;
use crate::numeric::math;

/// How fast an ST shift sets in before the QRS ends, as a fraction of the QRS duration.
pub(super) const ST_RISE_SIGMA: f32 = 0.11;

/// A QRS that is ready to be placed in time.
#[derive(Clone, Copy, Debug)]
pub(super) struct Qrs<const N: usize> {
    pub(super) weights: [[f32; N]; MAX_DEFLECTIONS],
    /// Where the QRS begins, and how long it lasts, on the complex's own time scale.
    pub(super) onset: f32,
    pub(super) length: f32,
    /// Where lead II peaks on that scale, for the kernels that make a peak.
    pub(super) peaks: [Option<Place>; MAX_DEFLECTIONS],
    /// The one of those that counts as the R peak.
    pub(super) main_peak: Place,
}

/// A time on a complex's own scale, in whole steps so that two can be compared.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Place(i16);

impl Place {
    const STEPS: f32 = 8192.0;

    fn of(time: f32) -> Self {
        Self((time * Self::STEPS) as i32 as i16)
    }

    pub(super) fn time(self) -> f32 {
        f32::from(self.0) * (1.0 / Self::STEPS)
    }
}

impl<const N: usize> Qrs<N> {
    /// A ventricular complex at its usual size. It needs no fitting, since its waves peak together.
    pub(super) fn as_drawn(complex: &Complex) -> Self {
        let mut weights = [[0.0; N]; MAX_DEFLECTIONS];
        for (weight, deflection) in weights.iter_mut().zip(complex.deflections) {
            *weight = deflection.vector.weights();
        }
        for limb_lead in weights[0].iter_mut().take(2) {
            *limb_lead *= 1.0 - SLOW_SHARE;
        }
        let main_peak = Place::of(complex.deflections.first().map_or(0.5, |main| main.peak));
        Self {
            weights,
            onset: 0.0,
            length: 1.0,
            peaks: [Some(main_peak), None, None, None],
            main_peak,
        }
    }

    /// `st_mv` is the shift in lead II that sets in under the end of the QRS.
    pub(super) fn fitted(complex: &Complex, values: &dyn SettingLookup, st_mv: f32) -> Self {
        let mut sketch = Sketch::new(complex, values, st_mv);
        for round in (0..20).rev() {
            let is_close = sketch.match_heights() || round == 0;
            // The edges matter to the heights only through the ST shift.
            if is_close || st_mv != 0.0 {
                sketch.find_edges();
            }
            if is_close {
                break;
            }
        }
        let mut limb_leads = sketch.limb_leads();
        if let Some(axis_deg) = values.chosen(Setting::AxisDeg) {
            turn_to_axis(&mut limb_leads, complex, axis_deg);
            sketch.weights = limb_leads.map(|[ii, _]| ii);
        }
        let mut weights = [[0.0; N]; MAX_DEFLECTIONS];
        let chest_size =
            if N > 2 { sketch.size_in_the_chest(values.number(complex.main_wave())) } else { 0.0 };
        for ((weights, [ii, i]), kernel) in
            weights.iter_mut().zip(limb_leads).zip(complex.deflections)
        {
            *weights = Vector { ii, i, ..kernel.vector.scaled(chest_size) }.weights();
        }
        let (peaks, main_peak) = sketch.peaks();
        let (onset, length) = (sketch.onset, sketch.end - sketch.onset);
        Self { weights, onset, length, peaks, main_peak }
    }
}

/// Lead II of a QRS while it is being fitted.
struct Sketch<'a> {
    complex: &'a Complex,
    /// The height that each kernel's peak must have; 0 for a kernel without one.
    targets: [f32; MAX_DEFLECTIONS],
    weights: [f32; MAX_DEFLECTIONS],
    /// How much taller than in the table the main wave is.
    size: f32,
    st_mv: f32,
    onset: f32,
    end: f32,
}

impl<'a> Sketch<'a> {
    /// The furthest that neighbours can push a peak from its kernel's centre.
    const PEAK_SHIFT: f32 = 0.32;

    fn new(complex: &'a Complex, values: &dyn SettingLookup, st_mv: f32) -> Self {
        let main = complex.main_wave();
        let size = complex.height_mv(main).map_or(1.0, |usual| values.number(main) / usual);
        let (mut targets, mut weights) = ([0.0; MAX_DEFLECTIONS], [0.0; MAX_DEFLECTIONS]);
        for ((target, weight), kernel) in
            targets.iter_mut().zip(&mut weights).zip(complex.deflections)
        {
            *weight = match kernel.role {
                Role::Wave(setting) => values.number(setting),
                Role::Peak | Role::Slur => kernel.vector.ii * size,
            };
            *target = if kernel.role == Role::Slur { 0.0 } else { *weight };
        }
        Self { complex, targets, weights, size, st_mv, onset: 0.0, end: 1.0 }
    }

    fn shape_of(&self, kernel: usize, time: f32) -> f32 {
        self.complex.deflections.get(kernel).map_or(0.0, |kernel| {
            let sigma = if time < kernel.peak { kernel.rise_sigma } else { kernel.fall_sigma };
            gaussian((time - kernel.peak) / sigma)
        })
    }

    fn without_st(&self, time: f32) -> f32 {
        self.weights
            .iter()
            .enumerate()
            .map(|(kernel, weight)| weight * self.shape_of(kernel, time))
            .sum()
    }

    fn at(&self, time: f32) -> f32 {
        let sigma = ST_RISE_SIGMA * (self.end - self.onset);
        self.without_st(time) + self.st_mv * gaussian(math::min(time - self.end, 0.0) / sigma)
    }

    /// Where the trace goes furthest in the direction of `sign` near a kernel's centre.
    fn climb(&self, centre: f32, sign: f32) -> f32 {
        let (mut best, mut best_height) = (centre, sign * self.at(centre));
        // Short steps, so that it stays on its own hill. They add up to `PEAK_SHIFT`.
        let mut step = Self::PEAK_SHIFT / 5.0;
        for round in 0..10 {
            for candidate in [best - step, best + step] {
                let height = sign * self.at(candidate);
                if height > best_height {
                    (best, best_height) = (candidate, height);
                }
            }
            if round >= 3 {
                step /= 2.0;
            }
        }
        best
    }

    /// The kernels that must peak: number, centre and target.
    fn waves(&self) -> impl Iterator<Item = (usize, f32, f32)> + use<'a> {
        let kernels = self.complex.deflections.iter().zip(self.targets).enumerate();
        kernels
            .map(|(number, (kernel, target))| (number, kernel.peak, target))
            .filter(|wave| wave.2 != 0.0)
    }

    /// One round of Newton's method on each peak's height. Says whether all were close already.
    fn match_heights(&mut self) -> bool {
        let mut is_close = true;
        for (kernel, centre, target) in self.waves() {
            let peak = self.climb(centre, math::sign(target));
            // A wave that its neighbour swamps has no peak to climb to yet.
            let time = if self.at(peak) / target < 0.25 { centre } else { peak };
            let correction =
                (target - self.at(time)) / math::max(self.shape_of(kernel, time), 0.25);
            if let Some(weight) = self.weights.get_mut(kernel) {
                let corrected = target * math::max((*weight + correction) / target, 0.25);
                is_close &= (corrected - *weight).abs() < 1e-3;
                *weight = corrected;
            }
        }
        is_close
    }

    fn find_edges(&mut self) {
        let mut first_and_last = None;
        for wave in self.waves() {
            first_and_last.get_or_insert((wave, wave)).1 = wave;
        }
        if let Some((first, last)) = first_and_last {
            (self.onset, self.end) = (self.edge(first, -1.0), self.edge(last, 1.0));
        }
    }

    /// Where a wave has fallen to 5 % of its peak, going in `direction`, before any ST shift.
    fn edge(&self, (_, centre, target): (usize, f32, f32), direction: f32) -> f32 {
        let unshifted = Sketch { st_mv: 0.0, ..*self };
        let sign = math::sign(target);
        let mut time = unshifted.climb(centre, sign);
        let level = 0.05 * (sign * self.without_st(time)).abs();
        let mut step = 0.04 * direction;
        for _ in 0..28 {
            if sign * self.without_st(time + step) > level {
                time += step;
            } else {
                step /= 2.0;
            }
        }
        time
    }

    /// Each kernel's weights in II and I, of which the second is scaled as the first was.
    fn limb_leads(&self) -> [[f32; 2]; MAX_DEFLECTIONS] {
        let mut leads = [[0.0; 2]; MAX_DEFLECTIONS];
        for ((leads, weight), kernel) in
            leads.iter_mut().zip(self.weights).zip(self.complex.deflections)
        {
            let Vector { ii, i, .. } = kernel.vector;
            let ratio = if ii == 0.0 { self.size } else { weight / ii };
            *leads =
                [weight, i * growth_of_other_leads(ratio, weight, [i.abs(), 0.5 * TALL_QRS_MV])];
        }
        leads
    }

    /// How much taller than in the table the chest leads are, when the main wave has this height.
    fn size_in_the_chest(&self, main_mv: f32) -> f32 {
        let chest_at = |time: f32| {
            let kernels = self.complex.deflections.iter().enumerate();
            kernels.fold(Vector::ZERO, |sum, (number, kernel)| {
                sum.plus(kernel.vector.scaled(self.shape_of(number, time)))
            })
        };
        let peaks =
            self.complex.deflections.iter().map(|kernel| chest_at(kernel.peak).tallest_mv());
        growth_of_other_leads(self.size, main_mv, [peaks.fold(0.0, math::max), TALL_QRS_MV])
    }

    /// Where lead II peaks, and which peak a beat detector would pick.
    fn peaks(&self) -> ([Option<Place>; MAX_DEFLECTIONS], Place) {
        let mut peaks = [None; MAX_DEFLECTIONS];
        let (mut main, mut main_score) = (0.5, 0.0);
        for ((peak, weight), kernel) in
            peaks.iter_mut().zip(self.weights).zip(self.complex.deflections)
        {
            let time = self.climb(kernel.peak, math::sign(weight));
            let height = self.at(time);
            // A climb may also end on the shoulder of the ST shift, which is no deflection.
            let is_its_own = self.without_st(time) / height > 0.5;
            let is_near = (time - kernel.peak).abs() < 0.99 * Self::PEAK_SHIFT;
            if height * weight > 0.0 && is_its_own && is_near {
                *peak = Some(Place::of(time));
                // An upright wave wins unless it is less than half the size.
                let score = if height > 0.0 { 2.0 * height } else { -height };
                if score > main_score {
                    (main, main_score) = (time, score);
                }
            }
        }
        (peaks, Place::of(main))
    }
}

/// Turns the kernels together until the QRS's net area points along the axis.
fn turn_to_axis(limb_leads: &mut [[f32; 2]], complex: &Complex, axis_deg: f32) {
    let widths = complex.deflections.iter().map(|kernel| kernel.rise_sigma + kernel.fall_sigma);
    let (ii, i) = limb_leads
        .iter()
        .zip(widths)
        .fold((0.0, 0.0), |area, ([ii, i], width)| (area.0 + ii * width, area.1 + i * width));
    let (left, down) = Vector::in_limb_leads(ii, i).frontal();
    let size = math::max(math::sqrt(left * left + down * down), f32::MIN_POSITIVE);
    let axis = math::phase_of_turns(axis_deg / 360.0);
    let (cos, sin) = (math::cos(axis), math::sin(axis));
    for [ii, i] in limb_leads {
        let turned = Vector::in_limb_leads(*ii, *i)
            .turned((cos * left + sin * down) / size, (sin * left - cos * down) / size);
        (*ii, *i) = (turned.ii, turned.i);
    }
}

placeholder!(where [const N: usize] Qrs<N> { weights onset length peaks main_peak });
placeholder!(Place { 0 });
