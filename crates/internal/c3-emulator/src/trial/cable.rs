//! What a monitor on the cable would see, against what a PC makes.

use anyhow::{Context, Result};
use biosim_core::{Artifacts, Change, Condition, Leads, Model, SignalModel, Subject};

use super::Trial;
use crate::dac::{Part, Update};

/// Through the guide's dividers of 12.4 kΩ and 100 Ω.
const MV_PER_VOLT: f64 = 1000.0 * 100.0 / 12_500.0;
/// A monitor takes no notice of this steady level.
const MID_SCALE_V: f64 = 1.25;
const MOST_ERROR_UV: f64 = 5.0;
const FRAMES: usize = 2500;
/// From the command to the first sample: the latency, two glides and the making of the model.
const LATEST_START_FRAMES: usize = 800;
/// What the guide says that a single lead or a test wave has in lead I.
const SHARE_IN_LEAD_I: f64 = 0.7;

struct Case {
    condition: &'static str,
    subject: Option<u32>,
    change: &'static str,
    is_shocked: bool,
}

const fn case(condition: &'static str, subject: Option<u32>, change: &'static str) -> Case {
    Case { condition, subject, change, is_shocked: false }
}

const FOR_TEN_WIRES: [Case; 8] = [
    case("ecg/normal", None, "hr=90"),
    case("ecg/paced-dual", None, "hr=80"),
    case("ecg/multifocal-pvc", Some(7), "hr=85 lvh=80 environment=ambulatory"),
    case("ecg/torsades", Some(2), "amplitude=120"),
    case("patient/afib", None, "infarct=on territory=anterior rbbb=on"),
    case("bedside/av-block-3", Some(4), "pacer-rate=80 pacer-current=90"),
    Case { is_shocked: true, ..case("bedside/vfib", Some(5), "cpr=110") },
    case("wave/pacer", None, "hr=100"),
];
const FOR_THREE_WIRES: [Case; 3] = [
    case("ecg/paced-ventricular", Some(3), "hr=80"),
    case("playback/wide", None, "hr=100"),
    case("emg/moderate", None, "pattern=sustained"),
];

/// By the definitions of Einthoven, Goldberger and Wilson, with the right arm at 0.
fn leads_of(update: &Update) -> [f64; 12] {
    let [la, ll, chest @ ..] =
        update.volts.map(|volts| (f64::from(volts) - MID_SCALE_V) * MV_PER_VOLT);
    let [v1, v2, v3, v4, v5, v6] = chest.map(|mv| mv - (la + ll) / 3.0);
    [la, ll, ll - la, -(la + ll) / 2.0, la - ll / 2.0, ll - la / 2.0, v1, v2, v3, v4, v5, v6]
}

impl Case {
    /// The PC's twelve leads, with a shock before this frame if there is one.
    fn leads_on_a_pc(&self, shock_frame: Option<usize>) -> Result<Vec<[f64; 12]>> {
        let condition: Condition = self.condition.parse()?;
        let leads = if condition.signal().has_heart() { Leads::Twelve } else { Leads::One };
        let subject = self.subject.map(Subject::drawn);
        let mut model = Artifacts::new(Model::new(condition, subject.as_ref(), leads, 1000.0)?);
        Change::read(condition.signal(), self.change)?.cue().apply_to(&mut model)?;
        let mut frame = vec![0.0; model.channel_count()];
        let next_frame = |number| {
            if shock_frame == Some(number) {
                model.shock()?;
            }
            model.fill(&mut frame);
            Ok(frame
                .first_chunk()
                .map_or_else(|| spread(frame[0].into()), |leads: &[f32; 12]| leads.map(f64::from)))
        };
        (0..FRAMES).map(next_frame).collect()
    }
}

fn spread(mv: f64) -> [f64; 12] {
    let i = SHARE_IN_LEAD_I;
    [i, 1.0, 1.0 - i, -(i + 1.0) / 2.0, i - 0.5, 1.0 - i / 2.0, 1.0, 1.0, 1.0, 1.0, 1.0, 1.0]
        .map(|share| share * mv)
}

fn largest_difference_mv(one: &[[f64; 12]], other: &[[f64; 12]], leads: usize) -> f64 {
    let pairs = one.iter().zip(other).flat_map(|(one, other)| one.iter().zip(other).take(leads));
    pairs.map(|(one, other)| (one - other).abs()).fold(0.0, f64::max)
}

impl Trial {
    pub(super) fn compare_the_leads(&mut self) -> Result<()> {
        let mut worst_uv = 0.0_f64;
        if self.part == Part::Dac8568 {
            for case in &FOR_TEN_WIRES {
                worst_uv = worst_uv.max(self.error_uv(case, 12)?);
            }
            self.order("cable 3")?;
        }
        for case in &FOR_THREE_WIRES {
            worst_uv = worst_uv.max(self.error_uv(case, 6)?);
        }
        self.figures.lead_error_uv = Some((100.0 * worst_uv).round() / 100.0);
        self.count_underruns("the comparison")
    }

    /// Over this many of the leads.
    fn error_uv(&mut self, case: &Case, leads: usize) -> Result<f64> {
        let subject = case.subject.map_or("off".into(), |number| number.to_string());
        let condition = case.condition.replace('/', " ");
        self.order(&format!(
            "stop; finding off; subject {subject}; choose {condition}; change {}",
            case.change
        ))?;
        let first = self.bench.chip.bus().dac.updates.len();
        self.order("play")?;
        (0..2).try_for_each(|_| self.play_a_second("the leads"))?;
        if case.is_shocked {
            self.order("shock")?;
        }
        self.bench.run_ms((FRAMES + LATEST_START_FRAMES - 2000) as u64)?;
        let played: Vec<_> =
            self.bench.chip.bus().dac.updates[first..].iter().map(leads_of).collect();

        // Only the delay is unknown. It is found before any shock, whose frame is then read off.
        let mut wanted = case.leads_on_a_pc(None)?;
        let error_from =
            |start: usize| largest_difference_mv(&played[start..], &wanted[..1200], leads);
        let start =
            (0..LATEST_START_FRAMES).min_by(|&a, &b| error_from(a).total_cmp(&error_from(b)));
        let played = &played[start.unwrap_or(0)..];
        if case.is_shocked {
            let shock = played[..FRAMES].iter().position(|leads| leads[1] > 4.9);
            wanted = case.leads_on_a_pc(Some(shock.context("no shock reached the electrodes")?))?;
        }
        let error_uv = 1e3 * largest_difference_mv(played, &wanted, leads);
        self.expect(
            error_uv <= MOST_ERROR_UV,
            format!("{condition} is {error_uv:.1} µV from the PC's"),
        );
        self.order("reset")?;
        Ok(error_uv)
    }

    pub(super) fn overtax_the_cable(&mut self) -> Result<()> {
        let refusals: &[(&str, &str)] = match self.part {
            Part::Dac8568 => &[("cable 10", "emg cannot drive a ten-wire cable")],
            _ => &[("cable 5", "is wired for a three-wire cable, so it cannot drive a five-wire")],
        };
        for (command, reason) in
            [("start ppg", "ppg cannot drive a three-wire cable")].iter().chain(refusals)
        {
            let answer = self.ask(command)?;
            self.expect(answer.contains(reason), answer);
        }
        self.order("stop; choose wave pacer; set height 10; set amplitude 200; play")?;
        self.bench.run_ms(LATEST_START_FRAMES as u64)?;
        let first = self.bench.chip.bus().dac.updates.len();
        self.bench.run_ms(2000)?;
        let mut leads = self.bench.chip.bus().dac.updates[first..].iter().map(leads_of);
        let is_clipped =
            leads.clone().any(|leads| leads[1] > 9.99) && leads.all(|leads| leads[1] > -0.01);
        let is_reported = !self.ask("info")?.contains("clipped=0");
        self.expect(is_clipped && is_reported, "a pulse of 20 mV was not clipped and reported");
        self.order(if self.part == Part::Dac8568 { "reset; cable 10" } else { "reset" })
    }
}
