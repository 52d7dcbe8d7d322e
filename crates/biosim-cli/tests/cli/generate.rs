use crate::support::*;

#[test]
fn each_signal_has_its_columns() {
    let cases = [
        ("ecg", "time_s,II_mV"),
        ("ecgsyn", "time_s,II_mV"),
        (
            "ecg --leads 12",
            "time_s,I_mV,II_mV,III_mV,aVR_mV,aVL_mV,aVF_mV,V1_mV,V2_mV,V3_mV,V4_mV,V5_mV,V6_mV",
        ),
        ("emg", "time_s,raw_mV,envelope_mV"),
        ("ppg", "time_s,ppg_mV"),
        ("ppg --spo2 95", "time_s,ppg_mV,red_mV"),
        ("resp", "time_s,resp"),
        ("patient", "time_s,II_mV,ppg_mV,resp"),
        ("patient --at 1:spo2=80", "time_s,II_mV,ppg_mV,red_mV,resp"),
        ("ecg --dac 8", "time_s,II_mV,code"),
    ];
    for (arguments, header) in cases {
        let table = Table::generated(&format!("{arguments} --duration 2 --rate 1000"));
        assert_eq!(table.header, header);
        assert!(table.rows.iter().all(|row| row.len() == header.split(',').count()));
    }
    assert_eq!(
        Table::generated("patient --rate 50").column("resp"),
        Table::generated("resp").column("resp")
    );
}

#[test]
fn a_record_has_exactly_duration_times_rate_samples_at_the_right_times() {
    for (settings, duration, rate, count) in [
        ("--hr 30", 1.0, 500.0, 500),
        ("--hr 75", 3600.0, 25.0, 90_000),
        ("--hr 75", 0.0, 500.0, 0),
        ("--hr 75", 4.35, 100.0, 435),
        ("--hr 75", 30.0, 360.0, 10_800),
        ("--hr 75", 30.0, 333.333, 10_000),
        ("--hr 75", 1.1, 44_100.0, 48_510),
    ] {
        let times =
            Table::generated(&format!("ecg {settings} --duration {duration} --rate {rate}"))
                .column("time_s");
        assert_eq!(times.len(), count);
        assert!(
            times.iter().enumerate().all(|(index, time)| (time - index as f64 / rate).abs() < 6e-9)
        );
    }
    assert!(highest(&Table::generated("ecg --hr 30 --duration 1").column("II_mV")) > 0.99);
}

#[test]
fn dac_codes_are_the_scaled_samples() {
    let cases = [
        (
            "ecg --condition afib --rate 4000 --dac 8 --duration 60",
            "II_mV",
            [-0.5, 1.5, 255.0],
            240_000,
        ),
        ("ecg --leads 12 --dac 10", "II_mV", [-0.5, 1.5, 1023.0], 5000),
        (
            "ecg --leads 12 --dac 10 --dac-channel v1 --dac-range -2..2",
            "V1_mV",
            [-2.0, 2.0, 1023.0],
            5000,
        ),
        ("emg --dac 16", "raw_mV", [-5.0, 5.0, 65_535.0], 20_000),
        ("emg --dac 12 --dac-channel envelope", "envelope_mV", [0.0, 2.0, 4095.0], 20_000),
        ("ppg --dac 8", "ppg_mV", [1500.0, 1650.0, 255.0], 2500),
        ("ppg --dac 8 --dac-range whole", "ppg_mV", [1300.0, 1700.0, 255.0], 2500),
    ];
    for (arguments, column, [min, max, top], count) in cases {
        let table = Table::generated(arguments);
        assert_eq!(table.rows.len(), count);
        for (code, value) in table.column("code").into_iter().zip(table.column(column)) {
            assert!(
                code.fract() == 0.0 && (code - top * (value - min) / (max - min)).abs() < 0.51,
                "{arguments}"
            );
        }
    }
}

#[test]
fn what_is_valid_but_odd_gets_a_note() {
    let note = |arguments: &str| Folder::new().run(&format!("generate {arguments}")).stderr;
    assert_eq!(note("ecg --hr 70 --st -0.1"), "");
    assert_eq!(
        note("ecg --hr 150"),
        "note: hr is 150, outside the clinical range of 60 to 100 bpm for normal\n"
    );
    assert!(note("emg --rate 500").contains("500 Hz is too low"));
    assert!(note("ecg --mains-hz 60").contains("no effect while mains is 0"));
    assert!(note("ecg --condition pvc --dac 8").contains("were clipped"));
    assert_eq!(note("ecg --condition pvc --dac 8 --dac-range fit"), "");
}

#[test]
fn the_seed_decides_the_record() {
    let samples =
        |seed: u64| Table::generated(&format!("ecg --condition afib --noise 2 --seed {seed}")).rows;
    assert!(samples(7) == samples(7) && samples(7) != samples(u64::MAX));
}

#[test]
fn events_are_sorted_inside_the_record_and_on_the_waveform() {
    let folder = Folder::new();
    let events = |arguments: &str| {
        let table =
            Table::parse(&folder.run(&format!("generate {arguments} --events events.csv")).stdout);
        let text = folder.text("events.csv");
        assert_eq!(text.lines().next(), Some("time_s,event,label"));
        let rows = text.lines().skip(1).map(|line| line.split_once(',').unwrap());
        let events: Vec<(f64, String)> =
            rows.map(|(time, rest)| (time.parse().unwrap(), rest.to_owned())).collect();
        assert!(
            events.is_sorted_by(|a, b| a.0 <= b.0)
                && events.last().unwrap().0 <= table.rows.last().unwrap()[0]
        );
        (table, events)
    };
    let (table, beats) = events("ecg --condition bigeminy --rate 1000 --duration 80");
    assert_eq!(beats[0], (0.0, "rhythm,bigeminy".to_owned()));
    for (label, height) in [("r_peak,N", 1.0), ("r_peak,V", 1.8)] {
        let heights: Vec<f64> = beats
            .iter()
            .filter(|event| event.1 == label)
            .map(|event| table.rows[(event.0 * 1e3).round() as usize][1])
            .collect();
        assert!(heights.len() == 50 && heights.iter().all(|mv| (mv - height).abs() < 0.01));
    }
    assert!(
        events("emg --condition high --firings --duration 20")
            .1
            .iter()
            .filter(|event| event.1.starts_with("firing,"))
            .count()
            > 60_000
    );
    assert_eq!(events("emg --condition high").1.len(), 1);
    assert!(events("patient --motion 50").1.iter().any(|event| event.1 == "artifact_on,motion"));
}

#[test]
fn changes_and_steps_happen_when_asked() {
    let ecg = Table::generated("ecg --at 6:asystole --at 3:vt,amplitude=50,p-mv=0 --rate 100")
        .column("II_mV");
    let peaks =
        [&ecg[..290], &ecg[400..600], &ecg[700..]].map(|part| (highest(part) * 10.0).round());
    assert_eq!(peaks, [10.0, 8.0, 0.0]);
    let envelope = Table::generated("emg --steps 1:0,1:80 --rate 100").column("envelope_mV");
    assert!(envelope[290] < 0.01 && envelope[390] > 0.9);
}
