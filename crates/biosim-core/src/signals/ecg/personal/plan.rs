//! Works out a person's waves for one rhythm and its settings.

use super::complex::Complex;
use super::disease::View;
use super::heights::{Heights, Surroundings, shrink_to_usual};
use super::intervals::OverTheTextbook;
use super::p_wave::PersonalP;
use super::person::PersonalShapes;
use crate::model::{Error, Lookup};
use crate::names::{EcgCondition, Setting};
use crate::numeric::{Bounds, math};
use crate::signals::ecg::complex::Pathway;
use crate::signals::ecg::conditions::Row;
use crate::signals::ecg::findings::Disease;
use crate::signals::ecg::textbook::has_st_segment;
use crate::signals::ecg::timing::{Natural, Timing};
use crate::subjects::{II, Quirk, Subject};

impl PersonalShapes {
    #[inline(never)]
    pub(super) fn plan(
        condition: EcgCondition,
        subject: &Subject,
        disease: &Disease,
        values: &dyn Lookup,
    ) -> Result<(Timing, Self), Error> {
        let (row, pathway) = (condition.row(), disease.pathway);
        let mut p = PersonalP::of_person(subject, row.atrial_focus());
        let natural = Complex::natural(subject, pathway);
        let intervals = |pathway: Pathway, natural: &(Complex, f32), rr_ms: f32| {
            let own = Natural::of_person(subject, pathway, natural, p.edges.on_ms);
            // One who was fitted to a recording keeps what it showed.
            let own =
                if subject.number().is_some() { own.made_normal(pathway, rr_ms) } else { own };
            own.kept_to(row, pathway, rr_ms)
        };
        let healthy = row.complex.pathway;
        let timing = OverTheTextbook { condition, complex: row.complex, values }.timing(
            &|rr_ms| intervals(pathway, &natural, rr_ms).under(disease, row, rr_ms),
            &|rr_ms| intervals(healthy, &Complex::natural(subject, healthy), rr_ms),
        )?;

        let (mut usual, _) = natural;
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
        let premature = row
            .other_focus()
            .map(|focus| odd_complex(subject, focus.complex().pathway, (disease, view), st_t_ms));

        let st = values.get(Setting::StMv).map(|mv| (mv, has_st_segment(row.complex, &timing)));
        let mut heights = Heights::new(values, st, row.complex.main_wave() == Setting::QMv);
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
        let fibrillation_size = subject.factor(Quirk::FibrillationSize, 0.35);
        let fibrillation_rate =
            if row.has_complexes() { Setting::AtrialRateBpm } else { Setting::HeartRateBpm };
        let shapes = Self {
            p: p.if_seen().filter(|_| row.shows_p(values)),
            usual,
            premature,
            sway: (!is_still).then(|| subject.sway()),
            restlessness: subject.factor(Quirk::Restlessness, 0.5),
            fibrillation_size,
            fibrillation_wanders: values.chosen(fibrillation_rate).is_none(),
            qt_lags: !timing.qt_was_set && !heights.any_was_chosen(),
            view,
        };
        Ok((timing, shapes))
    }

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
