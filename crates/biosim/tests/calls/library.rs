//! The calls as a program on a PC makes them. The program's own tests cover the streams behind them.

use std::fs;
use std::ops::ControlFlow;

use biosim::{
    Analysis, Change, Destination, EcgCondition, EmgCondition, Error, EventKind, Excerpt, Input,
    Observer, Picture, ReadOptions, Recipe, Setting,
};
use biosim_core::{SignalModel, TwelveLeadEcg};

fn twelve_leads() -> Recipe<'static> {
    Recipe::new(EcgCondition::Afib).with_leads(12).with_seed(3).with(Setting::HeartRateBpm, 110.0)
}

#[test]
fn a_record_holds_the_samples_and_events_of_its_model() {
    let mut model = TwelveLeadEcg::new(EcgCondition::Afib, 500.0).unwrap();
    model.set(Setting::HeartRateBpm, 110.0).unwrap();
    model.reseed(3);
    let (mut samples, mut events) = (vec![0.0; 12 * 5000], Vec::new());
    model.fill_with_events(&mut samples, &mut |event| events.push(event));

    let record = twelve_leads().generate().unwrap();
    assert_eq!((record.samples(), record.events()), (&samples[..], &events[..]));
    assert_eq!(record.channel("avf").unwrap()[777], samples[12 * 777 + 5]);
    let peaks = events.iter().filter(|event| event.kind() == EventKind::RPeak).count();
    assert_eq!(record.annotations().iter().filter(|label| label.is_beat()).count(), peaks);
}

#[test]
fn every_format_is_written_and_read_in_one_call() {
    let (folder, record) = (tempfile::tempdir().unwrap(), twelve_leads().generate().unwrap());
    for (name, has_labels) in [("a.csv", false), ("a.hea", true), ("a.edf", true), ("a.wav", false)]
    {
        let path = folder.path().join("new").join(name);
        assert_eq!(record.save(&path).unwrap(), [""; 0]);
        let read = biosim::read(&path).unwrap();
        assert_eq!(read.samples().len(), record.samples().len());
        let errors = read.samples().iter().zip(record.samples()).map(|(a, b)| (a - b).abs());
        assert!(errors.fold(0.0, f32::max) < 2e-4, "{name}");
        assert_eq!(read.annotations().len(), record.annotations().len() * usize::from(has_labels));
    }
}

#[test]
fn a_saved_record_and_a_streamed_one_are_the_same_bytes() {
    let folder = tempfile::tempdir().unwrap();
    let recipe = Recipe::new(EmgCondition::High)
        .with_step(1.0, 0.0)
        .with_step(2.0, 60.0)
        .with_duration_s(40.0);
    for name in ["a.csv", "a.edf", "a.wav", "a.svg"] {
        let [saved, streamed] = ["saved", "streamed"].map(|way| folder.path().join(way).join(name));
        recipe.generate().unwrap().save(&saved).unwrap();
        recipe
            .stream()
            .unwrap()
            .write(Destination::file(&streamed).unwrap(), &mut Vec::new())
            .unwrap();
        assert!(fs::read(saved).unwrap() == fs::read(streamed).unwrap(), "{name}");
    }
}

#[test]
fn a_plot_in_memory_is_the_one_that_is_saved() {
    let (folder, record) = (tempfile::tempdir().unwrap(), twelve_leads().generate().unwrap());
    record.save(folder.path().join("sheet.png")).unwrap();
    assert!(
        record.plot(Picture::Png).unwrap() == fs::read(folder.path().join("sheet.png")).unwrap()
    );
    let svg = String::from_utf8(record.analyze().unwrap().plot(Picture::Svg).unwrap()).unwrap();
    assert!(svg.contains("I of ecg afib --hr 110 --leads 12") && svg.contains("power, dB"));
}

#[test]
fn changes_are_made_in_order_of_time_whatever_order_they_were_added_in() {
    let faster = |time_s, bpm| Change::at_s(time_s).with(Setting::HeartRateBpm, bpm);
    let recipe = Recipe::new(EcgCondition::Normal).with_duration_s(30.0);
    let record =
        recipe.with_change(faster(20.0, 120.0)).with_change(faster(10.0, 90.0)).generate().unwrap();
    let beats_s = record.analyze().unwrap().beats.unwrap().beat_times_s;
    let rate_after = |time_s| {
        let pair = beats_s.windows(2).find(|pair| pair[0] > time_s).unwrap();
        (60.0 / (pair[1] - pair[0])).round()
    };
    assert_eq!([5.0, 15.0, 25.0].map(rate_after), [75.0, 90.0, 120.0]);
}

#[test]
fn saving_says_what_the_format_lost_and_spares_the_file_that_was_read() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("a.hea");
    twelve_leads().generate().unwrap().save(&path).unwrap();
    let read = biosim::read(&path).unwrap();
    assert!(read.save(folder.path().join("a.csv")).unwrap()[0].contains("no place for the"));
    assert!(read.save(&path).unwrap_err().to_string().contains("it is being read"));
}

#[test]
fn an_observer_that_stops_leaves_no_file() {
    struct StopsAt(f64);
    impl Observer for StopsAt {
        fn note(&mut self, _: &str) {}
        fn progress(&mut self, done: u64, total: u64) -> ControlFlow<()> {
            if done as f64 >= self.0 * total as f64 {
                ControlFlow::Break(())
            } else {
                ControlFlow::Continue(())
            }
        }
    }
    let (folder, recipe) = (tempfile::tempdir().unwrap(), twelve_leads().with_duration_s(60.0));
    for share in [0.2, 0.7, 1.0] {
        let destination = Destination::file(folder.path().join("new/a.hea")).unwrap();
        let destination = destination.with_events_file(folder.path().join("events.csv")).unwrap();
        let outcome = recipe.stream().unwrap().write(destination, &mut StopsAt(share));
        assert!(matches!(outcome, Err(Error::Interrupted)));
        assert_eq!(fs::read_dir(&folder).unwrap().count(), 0);
    }
}

#[test]
fn a_complex_that_is_cut_and_saved_plays_at_any_rate() {
    let folder = tempfile::tempdir().unwrap();
    let [whole, beat] = ["whole.csv", "beat.csv"].map(|name| folder.path().join(name));
    Recipe::new(EcgCondition::Normal).generate().unwrap().save(&whole).unwrap();
    let open = |path| Input::open(path, &ReadOptions::default()).unwrap();
    let excerpt = Excerpt::new().with_start_s(0.2).with_end_s(0.85);
    open(&whole).cut_complex(&excerpt).unwrap().save(&beat).unwrap();
    let beat = open(&beat);
    let played =
        Recipe::repeating(&beat, None).with(Setting::HeartRateBpm, 48.0).generate().unwrap();
    assert_eq!(
        Analysis::new().expecting_heart_rate(48.0, 0.1).run(&played).unwrap().passed,
        Some(true)
    );
}

#[test]
fn bad_requests_name_their_cause() {
    let (folder, record) = (tempfile::tempdir().unwrap(), twelve_leads().generate().unwrap());
    let other_signal = Change::at_s(1.0).with_condition(EmgCondition::Rest);
    let failures = [
        (
            twelve_leads().with_duration_s(3e8).with_rate_hz(48_000.0).generate().err(),
            "do not fit in memory",
        ),
        (twelve_leads().with_duration_s(f64::NAN).generate().err(), "duration is NaN"),
        (twelve_leads().with_leads(3).generate().err(), "must be 1 or 12"),
        (twelve_leads().with(Setting::PrMs, 200.0).generate().err(), "pr does not apply"),
        (twelve_leads().with_change(other_signal).generate().err(), "rest is a condition of emg"),
        (twelve_leads().with_duration_s(0.0).generate().unwrap().analyze().err(), "has no samples"),
        (record.channel("V7").err(), "no channel 'V7'"),
        (record.save(folder.path().join("a.xlsx")).err(), "cannot tell the format"),
        (record.save_array(folder.path().join("a.rs"), "BEAT").err(), "one channel"),
        (biosim::read(folder.path().join("absent.csv")).err(), "cannot read"),
    ];
    for (error, cause) in failures {
        let message = error.expect(cause).to_string();
        assert!(message.contains(cause), "{message}");
    }
}

#[test]
fn shorter_samples_lose_their_later_labels_and_bare_ones_erase_none() {
    let (folder, mut record) = (tempfile::tempdir().unwrap(), twelve_leads().generate().unwrap());
    let (path, short) =
        (folder.path().join("a.hea"), twelve_leads().with_duration_s(3.0).generate().unwrap());
    record.replace_samples(short.samples().into()).unwrap();
    assert_eq!((record.events(), record.annotations()), (short.events(), short.annotations()));

    record.save(&path).unwrap();
    let columns = record.description().columns().to_vec();
    let bare = biosim::Record::new(500.0, columns, record.samples().into(), Vec::new()).unwrap();
    assert!(bare.save(&path).unwrap_err().to_string().contains("would erase"));
    assert_eq!(biosim::read(&path).unwrap().annotations().len(), record.annotations().len());
}

#[test]
fn an_error_names_its_option_as_each_caller_spells_it() {
    use biosim::biosim_records::Caller;
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("bare.csv");
    std::fs::write(&path, "0.1\n0.2\n0.3\n").unwrap();
    let error = biosim::read(&path).unwrap_err();
    for (caller, name) in [
        (Caller::Program, "--rate"),
        (Caller::Python, "rate="),
        (Caller::Rust, "ReadOptions::with_rate"),
    ] {
        assert!(error.worded_for(caller).contains(name), "{}", error.worded_for(caller));
    }
    assert!(!error.to_string().contains("--"));
}
