//! Works out a person's waves for one rhythm and its settings.

use super::complex::Complex;
use super::disease::View;
use super::heights::{Heights, Surroundings, shrink_to_usual};
use super::intervals::{WithTextbookDefaults, WithUsualRate};
use super::p_wave::PersonalP;
use super::person::PersonalShapes;
use crate::model::{Error, Findings, SettingLookup};
use crate::names::{EcgCondition, Setting};
use crate::numeric::{Bounds, math};
use crate::signals::ecg::complex::{Focus, Pathway};
use crate::signals::ecg::conditions::Row;
use crate::signals::ecg::findings::Disease;
use crate::signals::ecg::textbook::has_st_segment;
use crate::signals::ecg::timing::{DefaultIntervals, Timing};
use crate::subjects::{II, PersonalTrait, Subject};

/// Someone in one rhythm.
pub(super) struct Person<'a> {
    pub(super) condition: EcgCondition,
    pub(super) subject: &'a Subject,
    pub(super) disease: &'a Disease,
    /// Where their odd ventricular beats come from, if they have any.
    pub(super) focus: Option<Focus>,
}

/// All that a person's waves depend on in one rhythm, unless a height is set.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct FitInputs {
    findings: Findings,
    /// PR, QRS and ST-T at the usual rate.
    intervals_us: [i32; 3],
}

impl Person<'_> {
    /// Fitting the waves is slow, so it is done at the usual rate, and each beat is stretched from
    /// there. Those of `alike`, a plan for this rhythm, then serve for any other rate too. Heights
    /// that are set depend on the neighbouring waves, so with those the fit is at the rate in force.
    pub(super) fn plan(
        &self,
        values: &dyn SettingLookup,
        alike: Option<&PersonalShapes>,
    ) -> Result<(Timing, PersonalShapes), Error> {
        let fits = |old: &&PersonalShapes| {
            old.fit.is_some_and(|fit| fit.findings == self.disease.findings)
                && old.premature.is_some() == self.focus.is_some()
                && old.fit == self.usual_timing(values, old.intervals).map(|usual| self.fit(&usual))
        };
        let mut shapes = match alike.filter(fits) {
            Some(old) => *old,
            None => self.fitted(values)?,
        };
        let (row, timing) = (self.condition.row(), self.timing(values, shapes.intervals)?);
        let fibrillation_rate =
            if row.has_complexes() { Setting::AtrialRateBpm } else { Setting::HeartRateBpm };
        shapes.fibrillation_wanders = values.chosen(fibrillation_rate).is_none();
        shapes.qt_lags = !timing.qt_was_set && !self.heights(values, &timing).any_was_chosen();
        shapes.shows_p = row.shows_p(values);
        if let Some(p) = &mut shapes.p {
            p.fit_before(&timing);
        }
        Ok((timing, shapes))
    }

    /// `own` are the intervals of the beat that they were drawn with, through their pathway.
    fn timing(&self, values: &dyn SettingLookup, own: DefaultIntervals) -> Result<Timing, Error> {
        let Self { condition, subject, disease, .. } = *self;
        let (row, healthy) = (condition.row(), condition.row().complex.pathway);
        let intervals = |pathway: Pathway, own: DefaultIntervals, rr_ms: f32| {
            // One who was fitted to a recording keeps what it showed.
            let own =
                if subject.number().is_some() { own.made_normal(pathway, rr_ms) } else { own };
            own.kept_to(row, pathway, rr_ms)
        };
        WithTextbookDefaults { condition, complex: row.complex, values }.timing(
            &|rr_ms| intervals(disease.pathway, own, rr_ms).under(disease, row, rr_ms),
            &|rr_ms| intervals(healthy, self.natural(healthy).0, rr_ms),
        )
    }

    /// `None` if the waves must be fitted at the rate in force.
    fn usual_timing(&self, values: &dyn SettingLookup, own: DefaultIntervals) -> Option<Timing> {
        let usual = self.timing(&WithUsualRate::new(self.condition, self.subject, values), own);
        usual.ok().filter(|usual| !self.heights(values, usual).any_is_set())
    }

    fn fit(&self, usual: &Timing) -> FitInputs {
        let intervals_us = [usual.pr_us, usual.qrs_us, usual.st_t_us];
        FitInputs { findings: self.disease.findings, intervals_us }
    }

    fn heights(&self, values: &dyn SettingLookup, timing: &Timing) -> Heights {
        let complex = self.condition.row().complex;
        let st = values.get(Setting::StMv).map(|mv| (mv, has_st_segment(complex, timing)));
        Heights::new(values, st, complex.main_wave() == Setting::QMv)
    }

    /// Their intervals and waves through this pathway, as they were drawn.
    fn natural(&self, pathway: Pathway) -> (DefaultIntervals, PersonalP, Complex) {
        let p = PersonalP::of_person(self.subject, self.condition.row().atrial_focus());
        let natural = Complex::natural(self.subject, pathway);
        (DefaultIntervals::of_person(self.subject, pathway, &natural, p.edges.on_ms), p, natural.0)
    }

    #[inline(never)]
    fn fitted(&self, values: &dyn SettingLookup) -> Result<PersonalShapes, Error> {
        let Self { condition, subject, disease, focus } = *self;
        let row = condition.row();
        let (intervals, mut p, mut usual) = self.natural(disease.pathway);
        let in_force = self.timing(values, intervals)?;
        let usual_timing = self.usual_timing(values, intervals);
        let timing = usual_timing.unwrap_or(in_force);

        let [qrs_ms, st_t_ms] = [timing.qrs_us, timing.st_t_us].map(|us| us as f32 / 1e3);
        usual.retime(qrs_ms, st_t_ms);
        usual.suffer(disease);
        p.place(&timing, disease);
        p.suffer(disease);
        let view = View::new(disease, &usual);
        view.change(&mut usual.wave.weights);
        view.of_p().change(&mut p.wave.weights);
        if condition == EcgCondition::Agonal {
            View::DYING.change(&mut usual.wave.weights);
        }
        let premature = focus
            .map(|focus| odd_complex(subject, focus.complex().pathway, (disease, view), st_t_ms));

        let mut heights = self.heights(values, &timing);
        let is_still = heights.any_is_set();
        if row.twists() {
            // So that lead II shows the twist.
            heights.axis_deg = Some(60.0);
            shrink_to_usual(&mut usual);
        }
        heights.rough_in(&mut usual);
        // The speeds that bound a healthy wave would take a raised ST or a U wave for part of it.
        if !disease.reshapes() || heights.shapes_the_complex() {
            usual.keep_intervals();
        }
        heights.match_p(&mut p, &usual, &timing);
        if heights.shapes_the_complex() {
            heights.finish(&mut usual, &Surroundings::new(&p, &timing));
            usual.keep_intervals();
            heights.finish_p(&mut p, &usual, &timing);
            heights = heights.finish(&mut usual, &Surroundings::new(&p, &timing));
        }
        heights.find_peaks(&mut usual, &Surroundings::new(&p, &timing));
        Ok(PersonalShapes {
            p: p.if_seen(),
            usual,
            premature,
            sway: (!is_still).then(|| subject.sway()),
            restlessness: subject.factor(PersonalTrait::Restlessness, 0.5),
            fibrillation_size: subject.factor(PersonalTrait::FibrillationSize, 0.35),
            view,
            intervals,
            fit: usual_timing.map(|usual| self.fit(&usual)),
            // These follow the rate, so `plan` sets them.
            shows_p: false,
            fibrillation_wanders: false,
            qt_lags: false,
        })
    }
}

impl PersonalShapes {
    pub(super) fn range_mv(&self, row: &Row) -> Bounds {
        range_mv(row, &self.usual, self.premature.as_ref(), self.fibrillation_size)
    }
}

/// The rhythm's usual range, widened to hold this person's lead II and its sway.
pub(super) fn range_mv(
    row: &Row,
    usual: &Complex,
    premature: Option<&Complex>,
    fibrillation_size: f32,
) -> Bounds {
    if !row.has_complexes() {
        return if row.has_p() {
            Bounds::new(-0.3, 0.6)
        } else {
            row.range_mv.scaled(math::max(fibrillation_size, 1.0))
        };
    }
    let is_two_sided = premature.is_some() || row.twists();
    let (mut low, mut high) = (row.range_mv.min(), row.range_mv.max());
    for complex in premature.into_iter().chain([usual]) {
        for ms in complex.peaks.deflections_ms.into_iter().chain([complex.peaks.t_ms]).flatten() {
            let mv = 1.3e-3 * complex.wave.lead_at(II, ms);
            let opposite = if is_two_sided { -mv } else { mv };
            (low, high) = (
                math::min(low, math::min(mv, opposite) - 0.2),
                math::max(high, math::max(mv, opposite) + 0.2),
            );
        }
    }
    Bounds::new(low, high)
}

fn odd_complex(
    subject: &Subject,
    pathway: Pathway,
    (disease, view): (&Disease, View),
    st_t_ms: f32,
) -> Complex {
    let (mut complex, _) = Complex::natural(subject, pathway);
    complex.retime(math::clamp(complex.qrs.length_ms(), 130.0, 190.0), st_t_ms);
    complex.suffer(&disease.of_odd_beats());
    view.change(&mut complex.wave.weights);
    complex.find_peaks(&|_| 0.0);
    complex
}
