//! The textbook patient with findings.
//!
//! The textbook's own kernels always play, so a wave that no finding names keeps its bits. A finding
//! is worked out on the same wave traced onto a subject's kernels, and only the difference that it
//! makes there is added.

use super::complex::Complex;
use super::disease::View;
use super::heights::{Heights, Surroundings};
use super::intervals::WithTextbookDefaults;
use super::kernels::{KERNELS, narrowed, swayed};
use super::p_wave::PersonalP;
use super::plan::range_mv;
use super::traced::TimedShape;
use crate::model::{Error, SettingLookup};
use crate::names::{EcgCondition, Setting};
use crate::numeric::{Bounds, WrappingTime, math};
use crate::signals::ecg::complex::{Complex as Drawing, Focus, Pathway};
use crate::signals::ecg::conditions::Row;
use crate::signals::ecg::findings::Disease;
use crate::signals::ecg::leads::Vector;
use crate::signals::ecg::shapes::{Beat, PWave};
use crate::signals::ecg::textbook::{self, PKernels, Shape, TWave, TextbookShapes, complex_of};
use crate::signals::ecg::timing::{DefaultIntervals, Timing};
use crate::signals::ecg::trace::{Trace, Twist};
use crate::subjects::{II, LEADS, Sway, Ventricles};

#[derive(Clone, Copy, Debug)]
pub(crate) struct TextbookWithFindings {
    /// The usual complex is what the findings have left of the textbook's.
    shapes: TextbookShapes<LEADS>,
    complex: &'static Drawing,
    /// The rhythm, as long as no finding shows in it.
    healthy: Option<EcgCondition>,
    /// What takes the place of the P wave.
    p: Option<PersonalP>,
    /// What is added to the usual beats, and to those from a ventricle or a pacemaker.
    usual: Option<Complex>,
    odd: Option<Complex>,
    /// What the second keep of their QRS and of their T wave.
    odd_kept: [f32; 2],
    view: View,
}

/// The row of the rhythm that a pathway is known by.
fn row_of(pathway: Pathway, rhythm: &'static Row) -> &'static Row {
    math::opaque(match pathway {
        _ if pathway == rhythm.complex.pathway => return rhythm,
        Pathway::Accessory => EcgCondition::Wpw,
        Pathway::LeftBundleBlock => EcgCondition::Lbbb,
        Pathway::RightBundleBlock => EcgCondition::Rbbb,
        Pathway::Usual | Pathway::Pacemaker | Pathway::Muscle => return rhythm,
    })
    .row()
}

impl TextbookWithFindings {
    /// With the range that holds lead II. `focus` is that of the odd ventricular beats, if there are any.
    pub(super) fn plan(
        (condition, focus): (EcgCondition, Option<Focus>),
        disease: &Disease,
        values: &dyn SettingLookup,
        alike: Option<&Self>,
    ) -> Result<(Timing, Bounds, Self), Error> {
        let row = condition.row();
        let Row { complex, qtc_ms, .. } = *row_of(disease.pathway, row);
        let values = &WithTextbookDefaults { condition, complex, values };
        let healthy = disease.findings.is_empty().then_some(condition);
        let natural =
            DefaultIntervals { qrs_ms: complex.width_ms, qtc_ms: qtc_ms.into(), pr_scale: 1.0 };
        let timing = match healthy {
            Some(_) => textbook::timing(row, values)?,
            None => values.timing(&|rr_ms| natural.under(disease, row, rr_ms), &|_| {
                DefaultIntervals::textbook(values)
            })?,
        };
        let alike = alike.filter(|old| healthy.is_some() && old.healthy == healthy);
        let usual = Shape::fitted(complex, values, &timing, alike.map(|old| &old.shapes.usual));
        let mut case = Self {
            shapes: TextbookShapes::new(row, values, usual),
            complex,
            healthy,
            p: None,
            usual: None,
            odd: None,
            odd_kept: [1.0; 2],
            view: View::PLAIN,
        };
        let range = if healthy.is_some() {
            None
        } else {
            case.suffer((row, focus), disease, values, &timing)
        };
        Ok((timing, range.unwrap_or(*row.range_mv), case))
    }

    /// Returns the range of lead II, if the complexes have changed.
    #[inline(never)]
    fn suffer(
        &mut self,
        (row, focus): (&Row, Option<Focus>),
        disease: &Disease,
        values: &dyn SettingLookup,
        timing: &Timing,
    ) -> Option<Bounds> {
        let shape = TimedShape::new(self.shapes.usual, self.complex, timing.qrs_us, timing.st_t_us);
        let mut usual = Diseased::new(shape, disease);
        self.view = View::new(disease, &usual.whole);
        usual.look_through(self.view);
        let st = values.chosen(Setting::StMv).map(|mv| (mv, true));
        let heights = Heights::new(values, st, self.complex.main_wave() == Setting::QMv);
        let p = self.suffer_p(row, disease, (&heights, &usual.whole), timing);

        // A block may lack a wave whose height was set, or the flat ST segment that a level needs.
        let lacks = |&wave: &Setting| {
            values.chosen(wave).is_some() && self.complex.height_mv(wave).is_none()
        };
        // And a longer P wave may reach under a height that was set.
        let is_changed = usual.is_changed
            || self.p.is_some() && heights.any_was_chosen()
            || [Setting::QMv, Setting::SMv].iter().any(lacks)
            || st.is_some() && !textbook::has_st_segment(self.complex, timing);
        if !(is_changed && row.has_complexes()) {
            return None;
        }
        usual.finish(&heights, Surroundings::new(&p, timing));
        if let Some(p) = &mut self.p {
            heights.finish_p(p, &usual.whole, timing);
        }
        let odd = focus.and_then(|focus| {
            self.suffer_odd_beats(focus.complex(), &disease.of_odd_beats(), timing)
        });
        (self.shapes.usual, self.usual) = (usual.rest.shape, Some(usual.added()));
        Some(range_mv(row, &usual.whole, odd.as_ref(), 1.0))
    }

    /// Returns the P wave on a subject's kernels, which takes the textbook's place if it has changed.
    fn suffer_p(
        &mut self,
        row: &Row,
        disease: &Disease,
        (heights, complex): (&Heights, &Complex),
        timing: &Timing,
    ) -> PersonalP {
        let room_us = if timing.pr_us > 0 { timing.pr_us } else { i32::MAX };
        let focus = row.atrial_focus();
        let mut p = PKernels::new(focus, self.shapes.p_mv, room_us).traced(focus);
        let healthy = p.wave.weights;
        p.place(timing, disease);
        p.suffer(disease);
        let is_changed = p.wave.weights != healthy
            || disease.slowing().p != 1.0
            || self.view != View::PLAIN && heights.is_p_set();
        self.view.of_p().change(&mut p.wave.weights);
        if is_changed && self.has_p_wave() {
            heights.match_p(&mut p, complex, timing);
            (self.p, self.shapes.p_mv) = (p.if_seen(), 0.0);
        }
        p
    }

    /// Returns such a beat as a whole, if it has changed. What reaches these beats is alike in every
    /// lead, so one complex serves for each focus.
    fn suffer_odd_beats(
        &mut self,
        complex: &'static Drawing,
        disease: &Disease,
        timing: &Timing,
    ) -> Option<Complex> {
        let (shape, qrs_us) = (Shape::as_drawn(complex), (1e3 * complex.width_ms) as i32);
        let mut odd =
            Diseased::new(TimedShape::new(shape, complex, qrs_us, timing.st_t_us), disease);
        let is_reshaped = odd.is_changed;
        odd.look_through(self.view);
        odd.whole.find_peaks(&|_| 0.0);
        self.odd_kept = math::opaque([0.5, 1.66]).map(|phase| disease.kept_at(phase)[II]);
        self.odd = is_reshaped.then(|| odd.added());
        odd.is_changed.then_some(odd.whole)
    }

    pub(super) fn has_p_wave(&self) -> bool {
        self.p.is_some() || self.shapes.p_mv != 0.0
    }

    pub(super) const fn adds_no_kernels(&self) -> bool {
        self.usual.is_none()
    }

    pub(super) fn add_p<const N: usize>(&self, trace: &mut Trace<N, KERNELS>, due: &PWave) {
        if let Some(p) = &self.p {
            return p.add_to(trace, due, &Sway::default(), self.view);
        }
        let mut p = PKernels::new(due.focus, self.shapes.p_mv, due.room_us);
        if self.view != View::PLAIN {
            let view = self.view.of_p();
            [p.main, p.late] =
                [p.main, p.late].map(|wave| Vector::of_leads(view.seen(wave.leads())));
        }
        p.add_to(trace, due);
    }

    pub(super) fn time_beat(&self, beat: &mut Beat) -> i32 {
        textbook::time_beat(beat, self.complex)
    }

    /// What the findings add to a beat.
    fn added_to(&self, beat: &Beat) -> Option<&Complex> {
        match beat.focus {
            None => self.usual.as_ref(),
            Some(Focus::Aberrant) => None,
            Some(_) => self.odd.as_ref(),
        }
    }

    pub(super) fn r_peak(&self, beat: &Beat) -> WrappingTime {
        match (self.added_to(beat), beat.focus) {
            (Some(added), _) => added.r_peak(beat),
            (None, Some(focus)) => Shape::<1>::as_drawn(focus.complex()).r_peak(beat),
            (None, None) => self.shapes.usual.r_peak(beat),
        }
    }

    /// `size` is a factor on the whole beat.
    pub(super) fn add_beat<const N: usize>(
        &self,
        trace: &mut Trace<N, KERNELS>,
        beat: &Beat,
        size: f32,
    ) -> bool {
        let complex = complex_of(beat, self.complex);
        let mut shape =
            if beat.focus.is_some() { self.odd_shape(complex) } else { self.shapes.usual };
        if size != 1.0 {
            shape = shape.changed(complex, &|_, leads| leads.map(|mv| size * mv));
        }
        if let Some(phase) = beat.twist {
            shape = shape.twisted(Twist::new(phase));
        }
        let wave = TWave::new(complex, beat.qrs_us, beat.st_t_us);
        shape.add_kernels(trace, beat, complex, &wave);
        match self.added_to(beat) {
            Some(added) => added.add_to(trace, beat, |_, weights| {
                swayed::<N>(&Sway::default(), weights).map(|mv| size * mv)
            }),
            None => shape.add_marks(trace, beat, &wave),
        }
    }

    fn odd_shape(&self, complex: &Drawing) -> Shape<LEADS> {
        let [of_qrs, of_t] = self.odd_kept;
        Shape::as_drawn(complex).changed(complex, &|phase, leads| {
            self.view.seen(leads).map(|mv| mv * if phase < 1.0 { of_qrs } else { of_t })
        })
    }

    pub(super) fn weights<const N: usize>(&self, vector: Vector) -> [f32; N] {
        narrowed(self.view.turned(vector.leads()))
    }
}

/// A textbook complex under a disease.
struct Diseased {
    /// What is left of the textbook's kernels, and the same on a subject's.
    rest: TimedShape,
    traced_rest: Ventricles,
    /// The complex that the disease makes, on a subject's kernels.
    whole: Complex,
    is_changed: bool,
}

impl Diseased {
    fn new(mut rest: TimedShape, disease: &Disease) -> Self {
        let mut whole = rest.traced();
        let mut traced_rest = whole.wave;
        whole.suffer(disease);
        let is_changed = whole.wave.weights != traced_rest.weights;
        if is_changed {
            // Or else a wave that is taken away would leave behind what the tracing missed of it.
            rest.shape = rest.shape.changed(rest.complex, &|phase, mut leads| {
                leads.iter_mut().zip(disease.kept_at(phase)).for_each(|(mv, kept)| *mv *= kept);
                leads
            });
            traced_rest = rest.traced().wave;
        }
        Self { rest, traced_rest, whole, is_changed }
    }

    fn look_through(&mut self, view: View) {
        if view != View::PLAIN {
            self.rest.shape =
                self.rest.shape.changed(self.rest.complex, &|_, leads| view.seen(leads));
            view.change(&mut self.traced_rest.weights);
            view.change(&mut self.whole.wave.weights);
            self.is_changed = true;
        }
    }

    /// Gives it the heights that were set, and finds its peaks.
    fn finish(&mut self, heights: &Heights, around: Surroundings<'_>) {
        let Self { rest, traced_rest, whole, .. } = self;
        // As each beat will be, which moves the kernels of a very short one.
        whole.retime(whole.qrs.off_ms, whole.t.off_ms - whole.qrs.off_ms);
        traced_rest.knots_ms = whole.wave.knots_ms;
        let untraced = |lead: usize, ms: f32| {
            rest.at(ms).get(lead).copied().unwrap_or(0.0) - traced_rest.lead_at(lead, ms)
        };
        let around = Surroundings { untraced: Some(&untraced), ..around };
        let mut aims = *heights;
        if heights.shapes_the_complex() {
            heights.rough_in(whole);
            aims = heights.finish(whole, &around);
        }
        aims.find_peaks(whole, &around);
    }

    /// What must be added to the textbook's kernels to make the whole.
    fn added(&self) -> Complex {
        let mut added = self.whole;
        let weights = added.wave.weights.as_flattened_mut().iter_mut();
        for (whole, &rest) in weights.zip(self.traced_rest.weights.as_flattened()) {
            *whole = whole.saturating_sub(rest);
        }
        added
    }
}
