//! `cargo bench`: each model beside its baseline, and then a table of the ratios.

mod chips;

use std::hint::black_box;
use std::path::Path;
use std::time::{Duration, SystemTime};

use biosim_core::{
    AnyModel, ArmbandCondition, Artifacts, Condition, EcgCondition, EcgsynCondition, EmgCondition,
    Environment, Event, PpgCondition, Setting, SignalModel, Subject, SubjectEcg, TwelveLeadEcg,
};
use criterion::{Criterion, Throughput};

const RATE_HZ: f32 = 1000.0;
const FRAMES: usize = 4000;

/// Each row of the table: a benchmark, and the one that it is compared with.
const COMPARISONS: [(&str, &str); 19] = [
    ("ecg", "ecg-baseline"),
    ("ecg-singly", "ecg-baseline"),
    ("ecgsyn", "ecg-baseline"),
    ("twelve-leads", "ecg"),
    ("emg", "emg-baseline"),
    ("emg-singly", "emg-baseline"),
    ("armband", "eight-emgs"),
    ("ppg", "ppg-baseline"),
    ("ppg-singly", "ppg-baseline"),
    ("patient", "ecg"),
    ("ecg-noise", "ecg"),
    ("ppg-noise", "ppg"),
    ("twelve-leads-noise", "twelve-leads"),
    ("day-beats", "day-samples"),
    ("day-holter", "day-samples"),
    ("max30102-read", "max30102-made"),
    ("ads1292r-read", "ads1292r-made"),
    ("ads1298-read", "ads1298-made"),
    ("max30003-read", "max30003-made"),
];

fn time(criterion: &mut Criterion, name: &str, width: usize, mut fill: impl FnMut(&mut [f32])) {
    let mut block = vec![0.0; width * FRAMES];
    let mut group = criterion.benchmark_group("models");
    group.throughput(Throughput::Elements(FRAMES as u64));
    group.bench_function(name, |bencher| bencher.iter(|| fill(black_box(&mut block))));
}

fn time_singly(criterion: &mut Criterion, name: &str, mut next: impl FnMut() -> f32) {
    time(criterion, name, 1, |block| block.fill_with(&mut next));
}

fn time_blocks(criterion: &mut Criterion, name: &str, mut model: impl SignalModel) {
    time(criterion, name, model.channel_count(), |block| model.fill(block));
}

fn varying<M: SignalModel>(model: Result<M, biosim_core::Error>) -> M {
    let mut model = model.expect("the rate is valid");
    model.set(Setting::HrvPercent, 5.0).expect("the model has beats");
    model
}

fn noisy<M: SignalModel>(mut model: M) -> M {
    model.set(Setting::NoisePercent, 2.0).expect("every model has noise");
    model
}

/// A subject's day at 250 Hz with its events, an hour at a time: in samples, with a Holter's artifacts, and as beats alone.
fn time_a_day(criterion: &mut Criterion) {
    const HOUR: usize = 3600 * 250;
    let mut ecg = SubjectEcg::new(&Subject::drawn(7), EcgCondition::Normal, 250.0)
        .expect("the rate is valid");
    let day = [(Setting::ClockHour, 8.0), (Setting::PvcBurdenPercent, 5.0)];
    ecg.configure(None, &day).expect("a subject has a day");
    let (mut hour, mut events) = (vec![0.0; HOUR], |event: Event| _ = black_box(event));
    let mut group = criterion.benchmark_group("models");
    group.throughput(Throughput::Elements(24 * HOUR as u64)).sample_size(10);
    group.bench_function("day-samples", |bencher| {
        bencher
            .iter(|| (0..24).for_each(|_| ecg.fill_with_events(black_box(&mut hour), &mut events)))
    });
    let mut worn = Artifacts::new(ecg.clone());
    worn.choose(Environment::Ambulatory).expect("any model has an environment");
    worn.reseed(7);
    group.bench_function("day-holter", |bencher| {
        bencher
            .iter(|| (0..24).for_each(|_| worn.fill_with_events(black_box(&mut hour), &mut events)))
    });
    group.bench_function("day-beats", |bencher| {
        bencher.iter(|| (0..24).for_each(|_| ecg.skip(HOUR as u64, &mut events)))
    });
}

/// Nanoseconds a frame, if the benchmark ran after `start`.
fn result(folder: &Path, name: &str, start: SystemTime) -> Option<f64> {
    let folder = folder.join("models").join(name).join("new");
    let is_fresh = folder.join("estimates.json").metadata().ok()?.modified().ok()? >= start;
    let read = |file: &str| -> Option<serde_json::Value> {
        serde_json::from_slice(&std::fs::read(folder.join(file)).ok()?).ok()
    };
    let frames = read("benchmark.json")?["throughput"]["Elements"].as_f64()?;
    is_fresh.then_some(read("estimates.json")?["median"]["point_estimate"].as_f64()? / frames)
}

fn main() {
    let (start, folder) =
        (SystemTime::now(), Path::new(env!("CARGO_TARGET_TMPDIR")).join("../criterion"));
    let criterion = &mut Criterion::default()
        .output_directory(&folder)
        .warm_up_time(Duration::from_secs(1))
        .measurement_time(Duration::from_secs(3))
        .configure_from_args();
    time_singly(criterion, "ecg-baseline", biosim_benches::ecg(RATE_HZ));
    time_singly(criterion, "emg-baseline", biosim_benches::emg(RATE_HZ));
    time_singly(criterion, "ppg-baseline", biosim_benches::ppg(RATE_HZ));

    let mut ecg = varying(biosim_core::Ecg::new(EcgCondition::Normal, RATE_HZ));
    let mut emg = biosim_core::Emg::new(EmgCondition::High, RATE_HZ).expect("the rate is valid");
    let mut ppg = varying(biosim_core::Ppg::new(PpgCondition::Normal, RATE_HZ));
    time_blocks(criterion, "ecg", ecg.clone());
    time_blocks(criterion, "emg", emg.clone());
    time_blocks(criterion, "ppg", ppg.clone());
    time_blocks(
        criterion,
        "armband",
        AnyModel::new(ArmbandCondition::Fist.into(), RATE_HZ).expect("the rate is valid"),
    );
    // At their default excitation.
    let moderate =
        biosim_core::Emg::new(EmgCondition::Moderate, RATE_HZ).expect("the rate is valid");
    let mut eight = vec![moderate; 8];
    time(criterion, "eight-emgs", 2, |block| eight.iter_mut().for_each(|emg| emg.fill(block)));
    time_singly(criterion, "ecg-singly", || ecg.next_sample());
    time_singly(criterion, "emg-singly", || emg.next_sample());
    time_singly(criterion, "ppg-singly", || ppg.next_sample());
    let twelve_leads = varying(TwelveLeadEcg::new(EcgCondition::Normal, RATE_HZ));
    time_blocks(criterion, "twelve-leads", twelve_leads.clone());
    time_blocks(criterion, "ecg-noise", noisy(ecg));
    time_blocks(criterion, "ppg-noise", noisy(ppg));
    time_blocks(criterion, "twelve-leads-noise", noisy(twelve_leads));
    time_blocks(
        criterion,
        "ecgsyn",
        varying(AnyModel::new(EcgsynCondition::Normal.into(), RATE_HZ)),
    );
    time_blocks(
        criterion,
        "patient",
        varying(AnyModel::new(Condition::Patient(EcgCondition::Normal), RATE_HZ)),
    );
    time_a_day(criterion);
    chips::each(&mut |name, take| time(criterion, name, 1, |block| take(block.len())));
    criterion.final_summary();

    for (name, other) in COMPARISONS {
        if let (Some(own_ns), Some(other_ns)) =
            (result(&folder, name, start), result(&folder, other, start))
        {
            let (ratio, word) = if own_ns < other_ns {
                (other_ns / own_ns, "faster than")
            } else {
                (own_ns / other_ns, "the cost of")
            };
            println!(
                "{name:19}{own_ns:7.2} ns a frame, {ratio:5.1} times {word} {other} ({other_ns:.2} ns)"
            );
        }
    }
}
