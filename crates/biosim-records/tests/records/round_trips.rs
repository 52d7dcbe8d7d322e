//! What our writers write, our readers give back.

use biosim_records::{
    Annotation, Column, CsvWriter, Description, EdfWriter, Rate, ReadOptions, Record, RecordSink,
    StagedFiles, Survey, WavWriter, WfdbWriter,
};

use crate::support::{Contents, Folder, present};

const FORMATS: [&str; 4] = ["r.csv", "r.hea", "r.edf", "r.wav"];

fn write(
    folder: &Folder,
    name: &str,
    description: &Description,
    frames: &[f32],
    annotations: &[Annotation],
) {
    let (mut survey, mut files, path) =
        (Survey::new(description.clone()), StagedFiles::new(), folder.path(name));
    survey.write(frames, annotations).unwrap();
    let mut writer: Box<dyn RecordSink> = match name.rsplit('.').next().unwrap() {
        "csv" => Box::new(CsvWriter::new(files.create(&path).unwrap(), description)),
        "hea" => Box::new(WfdbWriter::create(&path, &survey, &mut files).unwrap()),
        "edf" => Box::new(EdfWriter::new(files.create(&path).unwrap(), &survey).unwrap()),
        _ => Box::new(WavWriter::new(files.create(&path).unwrap(), &survey).unwrap()),
    };
    writer.write(frames, annotations).unwrap();
    writer.finish().unwrap();
    files.commit().unwrap();
}

fn through(
    name: &str,
    hz: f64,
    columns: &[(&str, &str)],
    frames: &[f32],
    annotations: &[Annotation],
) -> Contents {
    let count = (frames.len() / columns.len()) as u64;
    let columns = columns.iter().map(|&(name, unit)| Column::new(name, unit));
    let description = Description::new(Rate::from_hz(hz).unwrap(), columns, count)
        .unwrap()
        .made_by("another program", "a\ntest; x = 1 + sample / 2");
    let folder = Folder::new();
    write(&folder, name, &description, frames, annotations);
    folder.read(name).unwrap()
}

#[test]
fn rates_lengths_names_units_and_samples_come_back() {
    let columns =
        [("MLII", "mV"), ("Small one", "V"), ("ABP", "mmHg"), ("Offset", "uV"), ("Flow", "l/min")];
    let scales = [(0.0, 1.5), (0.0, 4e-4), (100.0, 30.0), (175_930.0, 12.0), (0.0, 3.0)];
    let frames: Vec<f32> = (0..1234)
        .flat_map(|row| scales.map(|(level, size)| level + size * (row as f32 * 0.1).sin()))
        .collect();
    for (name, hz) in FORMATS
        .into_iter()
        .flat_map(|name| [360.0_f64, 62.5, 1000.0 / 3.0, 0.2, 44_100.0, 2e8].map(|hz| (name, hz)))
    {
        if name == "r.wav" && hz.fract() != 0.0 {
            continue;
        }
        let read = through(name, hz, &columns, &frames, &[]);
        assert_eq!(
            (read.rate_hz, read.frames.len(), read.notes.as_str()),
            (hz, frames.len(), ""),
            "{name}"
        );
        assert_eq!(read.channels, columns.map(|(name, unit)| format!("{name}/{unit}")), "{name}");
        for ((got, wanted), (level, size)) in
            read.frames.iter().zip(&frames).zip(scales.into_iter().cycle())
        {
            let tolerance = if name == "r.csv" { 0.0 } else { size / 20_000.0 + level * 2e-7 };
            assert!((got - wanted).abs() <= tolerance, "{name}: {got} for {wanted}");
        }
    }
}

#[test]
fn a_missing_sample_stays_missing_where_the_format_allows() {
    for name in FORMATS {
        let gap = if ["r.csv", "r.hea"].contains(&name) { None } else { Some(0.0) };
        assert_eq!(
            present(&through(name, 4.0, &[("x", "V")], &[1.0, f32::NAN, -1.0, 0.5], &[]).frames),
            [Some(1.0), gap, Some(-1.0), Some(0.5)]
        );
    }
}

#[test]
fn annotations_come_back_and_their_text_stays_text() {
    let labels =
        ["(AFIB", "N", "V", "a note, with \u{14}\0 in it", "~", "motion", "Recording ends"];
    let annotations: Vec<Annotation> =
        (0..).zip(labels).map(|(index, label)| Annotation::new(index * 4_250_000, label)).collect();
    for name in ["r.hea", "r.edf"] {
        let read = through(name, 200.0, &[("II", "mV")], &[0.0; 6000], &annotations);
        let plain = |each: &Annotation| {
            (each.time_us(), each.symbol(), each.text().replace(char::is_control, " "))
        };
        assert_eq!(
            read.annotations.iter().map(plain).collect::<Vec<_>>(),
            annotations.iter().map(plain).collect::<Vec<_>>()
        );
    }
}

#[test]
fn no_name_breaks_a_header() {
    let columns = [
        ("=cmd|' /c',\"x\"\n# 2", "m V\n"),
        ("EDF Annotations", ""),
        ("Señal; b = 5 + sample / 1", "µV"),
    ];
    for name in FORMATS {
        let read = through(name, 10.0, &columns, &[1.0, 2.0, -1.0].repeat(10), &[]);
        assert_eq!(read.frames, [1.0, 2.0, -1.0].repeat(10), "{name}");
    }
}

#[test]
fn a_name_that_sounds_like_a_time_a_number_or_a_unit_comes_back() {
    let columns = [
        ("0.5-40Hz", "mV"),
        ("T", "degC"),
        ("Clock", ""),
        ("Lead A", ""),
        ("EEG (raw)", ""),
        ("Transit time", "ms"),
        ("bpm", ""),
        ("sample", ""),
    ];
    let frames: Vec<f32> = (0..20)
        .flat_map(|row| [1, 37, row, 2, 3, 9 - row, 4, row].map(|value| value as f32))
        .collect();
    let read = through("r.csv", 10.0, &columns, &frames, &[]);
    assert_eq!(read.channels, columns.map(|(name, unit)| format!("{name}/{unit}")));
    assert_eq!((read.frames, read.notes.as_str()), (frames, ""));
}

#[test]
fn very_small_and_very_large_values_come_back() {
    for (name, size) in FORMATS.into_iter().flat_map(|name| [(name, 3e-13), (name, 8e6)]) {
        let frames = [1.0, -1.0, 0.25, 0.0].map(|share: f32| share * size);
        let read = through(name, 4.0, &[("x", "T")], &frames, &[]).frames;
        assert!(
            read.iter().zip(frames).all(|(got, wanted)| (got - wanted).abs() < size * 1e-4),
            "{name}: {read:?}"
        );
    }
}

#[test]
fn only_our_own_mark_ends_an_edf_record() {
    let copied = [Annotation::new(9_200_000, "Recording ends")];
    for count in [1000, 950] {
        let read = through("r.edf", 100.0, &[("II", "mV")], &vec![0.0; count], &copied);
        assert_eq!((read.frames.len(), &read.annotations[..]), (count, &copied[..]));
    }
}

#[test]
fn a_wfdb_record_keeps_its_own_steps_and_a_stretch_its_own_annotations() {
    let numbers: Vec<u8> = (-500..500_i16).flat_map(|number| (number * 61).to_le_bytes()).collect();
    let folder = Folder::new()
        .with("a.hea", "a 1 100\na.dat 16 7247(13)/mV\n# age 44")
        .with("a.dat", &numbers)
        .with("a.atr", [50, 4, 200, 4, 255, 4, 0, 0]);
    let record = Record::open(&folder.path("a.hea"), &ReadOptions::default()).unwrap();
    let stretch = record.select(&[0]).unwrap().narrowed(100..400).unwrap();
    let mut blocks = stretch.blocks().unwrap();
    let block = blocks.next_block().unwrap().unwrap();
    write(&folder, "b.hea", stretch.description(), &block.frames, &block.annotations);
    assert_eq!(std::fs::read(folder.path("b.dat")).unwrap(), numbers[200..800]);
    assert!(std::fs::read_to_string(folder.path("b.hea")).unwrap().ends_with("# age 44\n"));
    assert_eq!(folder.read("b.hea").unwrap().annotations, [Annotation::new(1_500_000, "N")]);
}

#[test]
fn events_become_annotations_in_order_and_a_record_is_finished_once() {
    use biosim_core::{BeatKind, Event, EventKind, Label};
    use biosim_records::{Annotation, Column, Description, Rate, RecordSink, Survey};

    let description =
        Description::new(Rate::from_hz(1.0).unwrap(), [Column::new("II", "mV")], 1).unwrap();
    let events = [
        Event::new(9, EventKind::RPeak, Label::Beat(BeatKind::Normal)),
        Event::new(5, EventKind::ArtifactOn, Label::Motion),
    ];
    let annotations = Annotation::of_events(&events, &description);
    assert_eq!(annotations.iter().map(Annotation::time_us).collect::<Vec<_>>(), [5, 9]);
    let mut sink: Box<dyn RecordSink> = Box::new(Survey::new(description));
    sink.write(&[0.0], &annotations).and_then(|()| sink.finish()).unwrap();
    assert!(sink.finish().unwrap_err().to_string().ends_with("finished already"));
}
