//! No valid settings give a signal that a body could not, over subjects, rhythms, findings, sample
//! rates and live changes. `PROPTEST_CASES` and `PROPTEST_RNG_SEED` make the search longer.

use biosim_core::EventKind::{self, *};
use biosim_core::Setting::{self, *};
use biosim_core::{
    Artifacts, Condition, EcgCondition, Error, Finding, Leads, Model, Signal, SignalModel, Stage,
    Subject, Territory,
};
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::{Index, select};
use proptest::test_runner::RngSeed;

use crate::measure::Trace;
use crate::support::*;

/// What the amplifier or the transducer adds, which no body bounds.
const NOT_OF_THE_BODY: [Setting; 7] = [
    AmplitudePercent,
    NoisePercent,
    MainsPercent,
    MusclePercent,
    LeadOffPercent,
    Environment,
    LineMotionPercent,
];
const HEIGHTS: [Setting; 6] = [PMv, QMv, RMv, SMv, TMv, StMv];

/// What is changed at one time, and how long it then plays.
#[derive(Clone, Debug)]
struct Step {
    condition: Option<Index>,
    /// Each with its place in its range, from 0 to 1.
    settings: Vec<(Option<Setting>, Index, f32)>,
    findings: Vec<(Finding, f32)>,
    infarct: (Territory, Stage),
    seconds: f64,
}

#[derive(Clone, Debug)]
struct Story {
    condition: Condition,
    subject: Option<u32>,
    rate_hz: f32,
    seed: u64,
    /// Whether settings keep to their clinical ranges, or may be anything that is valid.
    is_clinical: bool,
    steps: Vec<Step>,
}

fn place_in_range() -> impl Strategy<Value = f32> {
    prop_oneof![1 => Just(0.0f32), 1 => Just(1.0), 3 => 0.0..=1.0f32]
}

fn findings() -> impl Strategy<Value = Vec<(Finding, f32)>> {
    let finding = prop_oneof![1 => Just(Finding::Hyperkalaemia), 5 => select(Finding::ALL)];
    vec((finding, place_in_range()), 0..3)
}

fn step() -> impl Strategy<Value = Step> {
    let setting =
        (proptest::option::weighted(0.25, Just(HeartRateBpm)), any::<Index>(), place_in_range());
    let infarct = (select(Territory::ALL), select(Stage::ALL));
    (
        proptest::option::weighted(0.3, any::<Index>()),
        vec(setting, 0..6),
        findings(),
        infarct,
        0.0..6.0,
    )
        .prop_map(|(condition, settings, findings, infarct, seconds)| Step {
            condition,
            settings,
            findings,
            infarct,
            seconds,
        })
}

fn story(signals: &[Signal], rate_hz: impl Strategy<Value = f32>) -> impl Strategy<Value = Story> {
    let conditions: Vec<_> = signals.iter().flat_map(|signal| signal.conditions()).collect();
    let subject = proptest::option::weighted(0.7, any::<u32>());
    (select(conditions), subject, rate_hz, any::<u64>(), any::<bool>(), vec(step(), 1..4)).prop_map(
        |(condition, subject, rate_hz, seed, is_clinical, steps)| Story {
            condition,
            subject,
            rate_hz,
            seed,
            is_clinical,
            steps,
        },
    )
}

fn any_rate_hz() -> impl Strategy<Value = f32> {
    prop_oneof![1 => Just(20.0f32), 8 => 20.0..600.0f32, 1 => 600.0..4000.0f32]
}

/// A story as it was played.
struct Played {
    record: Record,
    /// All that the model took, in words, for the message of a failure.
    words: String,
    set: Vec<(Setting, f32)>,
    rhythms: Vec<EcgCondition>,
}

impl Played {
    fn largest(&self, setting: Setting) -> f64 {
        let values = self.set.iter().filter(|(own, _)| *own == setting);
        values.map(|&(_, value)| f64::from(value).abs()).fold(0.0, f64::max)
    }

    fn sets_any(&self, settings: &[Setting]) -> bool {
        self.set.iter().any(|(own, _)| settings.contains(own))
    }
}

fn model_of(condition: Condition, subject: Option<u32>, rate_hz: f32) -> Model {
    let leads = if condition.signal().has_heart() { Leads::Twelve } else { Leads::One };
    Model::new(condition, subject.map(Subject::drawn).as_ref(), leads, rate_hz).unwrap()
}

/// Adds those that the heart can have.
fn add_findings(
    model: &mut impl SignalModel,
    wanted: &[(Finding, f32)],
    infarct: (Territory, Stage),
) {
    for &(finding, share) in wanted {
        let findings = model.findings().with_territory(infarct.0).with_stage(infarct.1);
        let findings =
            findings.with_severity(finding, 100.0 * share).unwrap_or(findings.with(finding));
        match model.set_findings(findings) {
            Ok(())
            | Err(
                Error::CannotCoexist { .. } | Error::WouldNotShow { .. } | Error::NoFindings { .. },
            ) => {}
            Err(error) => panic!("{error}"),
        }
    }
}

/// Whether it was taken. A valid value may only be refused for not fitting with the rest.
fn try_to_set(model: &mut impl SignalModel, setting: Setting, value: f32) -> bool {
    match model.set(setting, value) {
        Ok(()) => true,
        Err(Error::DoesNotFit { .. } | Error::NoStSegment { .. }) => false,
        Err(error) => panic!("{error}"),
    }
}

fn value_at(condition: Condition, setting: Setting, place: f32, is_clinical: bool) -> Option<f32> {
    let limits = condition.limits(setting)?;
    let range = if is_clinical { limits.clinical() } else { limits.valid() };
    let value = (range.min() + place * (range.max() - range.min())).clamp(range.min(), range.max());
    Some(if setting.is_whole() { value.round() } else { value })
}

fn play(story: &Story) -> Played {
    let mut model =
        seeded(Artifacts::new(model_of(story.condition, story.subject, story.rate_hz)), story.seed);
    let mut played = Played {
        record: record(&mut model, 0.0),
        words: String::new(),
        set: Vec::new(),
        rhythms: Vec::new(),
    };
    let conditions: Vec<_> = story.condition.signal().conditions().collect();
    for step in &story.steps {
        if let Some(index) = step.condition {
            model.set_condition(*index.get(&conditions)).unwrap();
        }
        let condition = model.condition().unwrap();
        played.words += &format!("\n{} s: {condition}", played.record.channels[0].duration());
        // Movement dims light, and only adds to an ECG.
        let moves = |setting| {
            condition.signal().has_heart() && [WanderPercent, MotionPercent].contains(&setting)
        };
        let settings = condition.settings().map(|(setting, _)| setting);
        let settings: Vec<_> =
            settings.filter(|&own| !NOT_OF_THE_BODY.contains(&own) && !moves(own)).collect();
        for &(favourite, index, place) in step.settings.iter().filter(|_| !settings.is_empty()) {
            let setting = favourite.unwrap_or(*index.get(&settings));
            if let Some(value) = value_at(condition, setting, place, story.is_clinical)
                && try_to_set(&mut model, setting, value)
            {
                played.set.push((setting, value));
                played.words += &format!(" {setting}={value}");
            }
        }
        add_findings(&mut model, &step.findings, step.infarct);
        played.words += &format!(" {}", model.findings());
        played.rhythms.extend(condition.rhythm());
        played.record.append(record(&mut model, step.seconds));
    }
    let Story { subject, rate_hz, seed, .. } = story;
    played.words +=
        &format!("\n{} of {subject:?} at {rate_hz} Hz with seed {seed}", story.condition.signal());
    played
}

fn check_bounds(story: &Story) -> Result<(), TestCaseError> {
    let played = play(story);
    let model = model_of(story.condition, story.subject, story.rate_hz);
    let set_mv: f64 = HEIGHTS.iter().map(|&height| played.largest(height)).sum();
    let most_mv = if story.is_clinical { 8.0 } else { 8.0 + 2.0 * set_mv };
    let dc_mv = played.largest(DcMv).max(1500.0);
    for (index, trace) in played.record.channels.iter().enumerate() {
        let name = model.channel(index).unwrap().name();
        let (least, most) = match name {
            "ppg" | "red" => (f64::MIN_POSITIVE, 8.0 * dc_mv),
            "resp" => (-6.0, 9.0),
            "abp" => (0.0, 370.0),
            "cvp" => (-15.0, 95.0),
            "co2" => (0.0, 175.0),
            _ => (-most_mv, most_mv),
        };
        let (low, high) = (trace.min(), trace.max());
        let is_possible = trace.values.iter().all(|value| (least..=most).contains(value));
        prop_assert!(is_possible, "{name} goes from {low} to {high}:{}", played.words);
    }
    Ok(())
}

/// The times of one beat's events. Those of its T wave may be missing.
struct Beat {
    qrs: [f64; 3],
    t: Option<[f64; 3]>,
    symbol: String,
}

/// The start, peak and end of each whole wave of one kind, or the event that comes out of turn.
fn waves(record: &Record, kinds: [EventKind; 3]) -> Result<Vec<[f64; 3]>, String> {
    let events = record.events.iter().filter(|event| kinds.contains(&event.kind()));
    let events: Vec<_> = events.skip_while(|event| event.kind() != kinds[0]).collect();
    match events.iter().zip(kinds.iter().cycle()).find(|(event, kind)| event.kind() != **kind) {
        Some((event, kind)) => Err(format!("{event:?} comes in the place of {kind}")),
        None => Ok(events.as_chunks().0.iter().map(|wave| wave.map(seconds)).collect()),
    }
}

fn beats(record: &Record) -> Result<Vec<Beat>, String> {
    let complexes = waves(record, [QrsOn, RPeak, QrsOff])?;
    let t_waves = waves(record, [TOn, TPeak, TOff])?;
    let ends = complexes.iter().skip(1).map(|next| next[2]).chain([f64::MAX]);
    let beats = complexes.iter().zip(ends).map(|(&qrs, next_end)| Beat {
        qrs,
        t: t_waves.iter().copied().find(|t| (qrs[2]..next_end).contains(&t[0])),
        symbol: record.label_near(RPeak, qrs[1]),
    });
    Ok(beats.collect())
}

fn check_order(story: &Story) -> Result<(), TestCaseError> {
    let played = play(story);
    let words = &played.words;
    let beats = beats(&played.record).map_err(|fault| TestCaseError::fail(fault + words))?;
    let least_t_s = if played.sets_any(&[PrMs, QrsMs, QtMs, QtcMs]) { 0.012 } else { 0.025 };
    for Beat { qrs: [on, _, off], t, .. } in &beats {
        prop_assert!((0.0399..0.2401).contains(&(off - on)), "a QRS from {on} to {off}:{words}");
        if let Some([on, _, off]) = t {
            prop_assert!(off - on >= least_t_s, "a T wave from {on} to {off}:{words}");
        }
    }
    for pair in beats.windows(2) {
        if let Some([_, _, off]) = pair[0].t.filter(|_| pair[1].symbol != "r") {
            prop_assert!(off <= pair[1].qrs[0], "a T wave ends at {off}, in the next QRS:{words}");
        }
    }
    let p_waves = waves(&played.record, [POn, PPeak, POff]);
    for [on, _, off] in p_waves.map_err(|fault| TestCaseError::fail(fault + words))? {
        let least_s = if played.sets_any(&[PrMs, QrsMs, QtMs, QtcMs]) { 0.008 } else { 0.016 };
        prop_assert!(off - on >= least_s, "a P wave from {on} to {off}:{words}");
    }
    Ok(())
}

/// How far the leads move from a straight line between two times.
fn bend(leads: &[Trace], from: f64, to: f64) -> f64 {
    let of_lead = |lead: &Trace| {
        let values = lead.between(from, to).values;
        let (first, rise) = (values[0], values[values.len() - 1] - values[0]);
        let line = |index: usize| first + rise * index as f64 / (values.len() - 1) as f64;
        values
            .iter()
            .enumerate()
            .map(|(index, value)| (value - line(index)).abs())
            .fold(0.0, f64::max)
    };
    leads.iter().map(of_lead).fold(0.0, f64::max)
}

fn check_events_against_waves(story: &Story) -> Result<(), TestCaseError> {
    let played = play(story);
    // A P wave that keeps its own time may lie under the peak.
    let slack_mv = 0.1 + played.largest(PMv);
    let Played { record, words, .. } = played;
    let lead_ii = &record.channels[1];
    let beats = beats(&record).map_err(|fault| TestCaseError::fail(fault + &words))?;
    let spikes = record.times(Pace);
    for &Beat { qrs: [on, peak, off], .. } in
        beats.iter().filter(|beat| beat.qrs[2] < lead_ii.duration() - 0.01)
    {
        prop_assert!(bend(&record.channels, on, off) > 0.03, "no QRS at {on}:{words}");
        if spikes.iter().all(|spike| (spike - peak).abs() > 0.02) {
            let near = lead_ii.between((peak - 0.006).max(on), (peak + 0.006).min(off) + 0.001);
            let (here, height) = (lead_ii.at(peak), lead_ii.between(on, off).reach());
            let short_mv = (near.max() - here).min(here - near.min());
            prop_assert!(short_mv < slack_mv + 0.1 * height, "no peak at {peak}:{words}");
        }
    }
    Ok(())
}

/// Rhythms whose beats are all alike, with a P wave before each and nothing under them.
const STEADY: [EcgCondition; 11] = {
    use EcgCondition::*;
    [
        Normal,
        Tachycardia,
        Bradycardia,
        AvBlock1,
        StElevation,
        StDepression,
        Rbbb,
        Lbbb,
        Wpw,
        LongQt,
        AtrialTachycardia,
    ]
};

#[derive(Clone, Debug)]
struct Order {
    rhythm: EcgCondition,
    subject: Option<u32>,
    findings: Vec<(Finding, f32)>,
    bpm: f32,
    settings: Vec<(Setting, f32)>,
    /// Whether it is given to a heart that is already beating.
    is_live: bool,
}

fn order() -> impl Strategy<Value = Order> {
    let setting = (select(&[PrMs, QrsMs, QtMs, PMv, RMv, TMv, StMv][..]), place_in_range());
    let subject = proptest::option::weighted(0.7, any::<u32>());
    (select(&STEADY[..]), subject, findings(), 40.0..100.0f32, vec(setting, 1..4), any::<bool>())
        .prop_map(|(rhythm, subject, findings, bpm, settings, is_live)| Order {
            rhythm,
            subject,
            findings,
            bpm,
            settings,
            is_live,
        })
}

fn check_what_was_set(order: &Order) -> Result<(), TestCaseError> {
    let condition = order.rhythm.into();
    let mut model = model_of(condition, order.subject, 2000.0);
    record(&mut model, if order.is_live { 1.3 } else { 0.0 });
    model.configure(None, &[(HeartRateBpm, order.bpm), (HrvPercent, 0.0)]).unwrap();
    // Alternans makes every other beat smaller than what was set.
    let findings: Vec<_> =
        order.findings.iter().copied().filter(|(own, _)| *own != Finding::Alternans).collect();
    add_findings(&mut model, &findings, (Territory::Inferior, Stage::Acute));
    let mut set = Vec::new();
    for &(setting, place) in &order.settings {
        let value = value_at(condition, setting, place, true).unwrap();
        if try_to_set(&mut model, setting, value) {
            set.retain(|&(own, _)| own != setting);
            set.push((setting, f64::from(value)));
        }
    }
    let start_s = model.elapsed_us().unwrap() as f64 / 1e6;
    let record = record(&mut model, 8.0);
    let words = format!("{order:?}: {set:?} with {}", model.findings());
    let beats = beats(&record).map_err(|fault| TestCaseError::fail(fault + &words))?;
    let [.., before, beat, _] = &beats[..] else { return Err(TestCaseError::fail(words)) };
    let [on, peak, off] = beat.qrs.map(|time| time - start_s);
    let lead_ii = &record.channels[1];
    let bpm = 60.0 / (beat.qrs[0] - before.qrs[0]);
    prop_assert!((bpm / f64::from(order.bpm) - 1.0).abs() < 1e-4, "{bpm} bpm: {words}");

    let last_before = |kind| {
        record
            .times(kind)
            .into_iter()
            .map(|time| time - start_s)
            .rfind(|time| (peak - 0.5..peak).contains(time))
    };
    let t = beat.t.map(|t| t.map(|time| time - start_s));
    let extreme =
        |from: f64, to: f64, sign: f64| sign * lead_ii.between(from, to).map(|mv| sign * mv).max();
    // Where waves overlap, each is read with the other.
    let overlap =
        last_before(POn).zip(before.t).is_some_and(|(p_on, t)| p_on < t[2] - start_s + 0.04);
    for &(setting, value) in &set {
        let measured = match setting {
            PrMs => last_before(POn).map(|p_on| 1e3 * (on - p_on)),
            QrsMs => Some(1e3 * (off - on)),
            QtMs => t.map(|t| 1e3 * (t[2] - on)),
            PMv if overlap => None,
            PMv => last_before(POn)
                .zip(last_before(POff))
                .map(|(on, off)| extreme(on, off, value.signum())),
            RMv => Some(extreme(on, off, 1.0)),
            TMv if overlap => None,
            TMv => t.map(|t| lead_ii.at(t[1])),
            _ => Some(lead_ii.at(off + 0.06)),
        };
        let tolerance = if setting.unit() == "ms" { 0.1 } else { (0.02 * value.abs()).max(0.01) };
        if let Some(measured) = measured {
            prop_assert!((measured - value).abs() <= tolerance, "{setting} is {measured}: {words}");
        }
    }
    Ok(())
}

fn seeded_unless_asked() -> ProptestConfig {
    let asked = ProptestConfig { failure_persistence: None, ..ProptestConfig::default() };
    let rng_seed =
        if asked.rng_seed == RngSeed::Random { RngSeed::Fixed(1) } else { asked.rng_seed };
    ProptestConfig { rng_seed, ..asked }
}

proptest! {
    #![proptest_config(seeded_unless_asked())]

    #[test]
    fn leads_keep_to_what_a_heart_can_make(story in story(&[Signal::Ecg], any_rate_hz())) {
        check_bounds(&story)?;
    }

    #[test]
    fn pressures_and_light_keep_to_what_a_body_can_make(
        story in story(&[Signal::Patient, Signal::Bedside, Signal::Bedside], any_rate_hz()),
    ) {
        check_bounds(&story)?;
    }

    #[test]
    fn a_moving_finger_lets_some_light_through(story in story(&[Signal::Ppg], 20.0..300.0f32)) {
        check_bounds(&story)?;
    }

    #[test]
    fn waves_keep_their_order_and_a_sane_width(
        story in story(&[Signal::Ecg, Signal::Bedside], 20.0..100.0f32),
    ) {
        check_order(&story)?;
    }

    #[test]
    fn each_complex_is_where_its_events_say(story in story(&[Signal::Ecg], 500.0..1500.0f32)) {
        check_events_against_waves(&story)?;
    }

    #[test]
    fn what_was_set_is_what_is_measured(order in order()) {
        check_what_was_set(&order)?;
    }
}
