//! Each of the display's 20 conditions, from the touch to the pin.

use crate::rig::Rig;

/// The samples between Play and the first point of the trace: the latency and the glide.
const LEAD_IN: usize = 920;

/// A run of 20 s, started by touch.
struct Run {
    rig: Rig,
    /// The pin's codes from the signal's start.
    codes: Vec<f64>,
    mv_per_code: f64,
    /// The codes that had been played each time a number changed, and the new number.
    history: Vec<(&'static str, usize, i32)>,
}

impl Run {
    fn new(signal: &str, button: &str, label: &str, channel: u8, watched: &[&'static str]) -> Self {
        let mut rig = Rig::at_waveform(signal, button);
        assert!(rig.codes.iter().all(|&code| code == 128), "{label} began before Play");
        rig.display.touch("play", true);
        rig.run_ms(1);
        assert_eq!(rig.instrument.status().state().name(), "running");
        rig.codes.clear();
        let mut history = Vec::<(&str, usize, i32)>::new();
        for _ in 0..20_600 {
            rig.run_ms(1);
            for &name in watched {
                let last = history.iter().rev().find(|entry| entry.0 == name).map(|entry| entry.2);
                if let Some(number) =
                    rig.display.number(name).filter(|&number| Some(number) != last)
                {
                    history.push((name, rig.codes.len().saturating_sub(LEAD_IN), number));
                }
            }
        }
        rig.assert_drew_only_what_the_page_has();
        println!(
            "worst traffic for {label}: {} bytes a second, {} in the buffer",
            rig.busiest_second(),
            rig.display.fullest_buffer
        );
        assert_eq!(
            (rig.display.get("t_patol").txt.as_str(), rig.selected_channel()),
            (label, channel)
        );
        let per_division: f64 =
            rig.display.get("mvdiv").txt.strip_suffix(" mV/div").unwrap().parse().unwrap();
        let codes = rig.codes[LEAD_IN..].iter().copied().map(f64::from).collect();
        Self { rig, codes, mv_per_code: per_division * 10.0 / 255.0, history }
    }

    /// Every point on the display is the highest or the lowest code of its stretch of the pin.
    fn assert_trace_is_the_pin(&self, ms_per_division: usize) {
        assert_eq!(self.rig.display.get("msdiv").txt, format!("{ms_per_division} ms/div"));
        let (points, samples_per_point) = (&self.rig.display.waveform[0], 4 * ms_per_division / 70);
        let behind_ms = (self.codes.len() - points.len() * samples_per_point) / 4;
        assert!(behind_ms < 100, "the trace is {behind_ms} ms behind");
        // The queue is filled ten samples at a time, so the start is known to within those.
        let fits = |start: usize| {
            let stretches = self.rig.codes[start..].chunks(samples_per_point);
            points.iter().zip(stretches).all(|(&point, codes)| {
                [codes.iter().min(), codes.iter().max()]
                    .iter()
                    .any(|code| code.unwrap().abs_diff(point.into()) <= 1)
            })
        };
        assert!((LEAD_IN - 10..=LEAD_IN).any(fits));
    }

    fn number(&self, name: &str) -> f64 {
        self.rig.display.number(name).unwrap_or_else(|| panic!("{name} is hidden")).into()
    }

    /// The samples at which the pin rises by this many codes within `span` samples, once a beat.
    fn upstrokes(&self, span: usize, rise: f64) -> Vec<usize> {
        let mut found = Vec::new();
        for index in span..self.codes.len() {
            if self.codes[index] - self.codes[index - span] >= rise
                && found.last().is_none_or(|last| index - last > 1000)
            {
                found.push(index);
            }
        }
        found
    }

    /// Each time the display's number changed, it showed the mean of the pin's last few intervals.
    fn assert_shows_intervals(
        &self,
        name: &str,
        beats: &[usize],
        count: usize,
        shown_as: fn(f64) -> f64,
        tolerance: f64,
    ) {
        let changes =
            self.history.iter().filter(|entry| entry.0 == name && entry.1 > beats[count + 1]);
        let last = (name, self.codes.len(), self.number(name) as i32);
        for &(_, at, shown) in changes.chain([&last]) {
            // A beat's figures appear from its onset, and stay until up to 250 ms after the next one's.
            let mut candidates =
                beats.windows(count + 1).rev().filter(|beats| beats[count] < at + 400).take(3);
            let is_close = |beats: &[usize]| {
                (shown_as((beats[count] - beats[0]) as f64 / 4.0 / count as f64) - f64::from(shown))
                    .abs()
                    <= tolerance
            };
            assert!(candidates.any(is_close), "{name} was {shown} at sample {at}");
        }
    }
}

fn extremes(codes: &[f64]) -> (f64, f64) {
    codes.iter().fold((f64::MAX, f64::MIN), |(low, high), &code| (low.min(code), high.max(code)))
}

#[test]
fn each_rhythm_with_beats_is_the_same_on_the_pin_the_trace_and_the_numbers() {
    for (button, label, bpm, st_mv) in [
        ("bt_norm", "Normal", Some(75.0), 0.0),
        ("bt_taq", "Taquicardia", Some(120.0), 0.0),
        ("bt_bra", "Bradicardia", Some(50.0), 0.0),
        ("bt_blk", "BAV1", Some(70.0), 0.0),
        ("bt_fa", "FA", None, 0.0),
        ("bt_stup", "STEMI", Some(80.0), 0.25),
        ("bt_stdn", "Isquemia", Some(90.0), -0.15),
    ] {
        let run = Run::new("bt_ecg", button, label, 0, &["nhr", "nrr"]);
        run.assert_trace_is_the_pin(350);
        let beats = run.upstrokes(40, 0.55 / run.mv_per_code);
        run.assert_shows_intervals("nrr", &beats, 1, |ms| ms, 2.0);
        run.assert_shows_intervals("nhr", &beats, 12, |ms| 60_000.0 / ms, 0.6);
        assert_eq!(run.rig.display.number("npr").is_none(), label == "FA");
        let Some(bpm) = bpm else { continue };

        let measured_bpm =
            240_000.0 * (beats.len() - 1) as f64 / (beats[beats.len() - 1] - beats[0]) as f64;
        assert!((measured_bpm / bpm - 1.0).abs() < 1e-4, "{label}: {measured_bpm} bpm");
        let mv = |code: f64| code * run.mv_per_code - 0.5;
        let r_mv = mv(extremes(&run.codes).1);
        assert!((r_mv - 1.0).abs() < 0.005 && run.number("nr") == 100.0, "{label}: R of {r_mv} mV");
        // The QRS ends about 50 ms after its upstroke is found, and the ST level is 60 ms later.
        let measured_st_mv = mv(run.codes[beats[3] + 440]);
        assert!((measured_st_mv - st_mv).abs() < 0.02, "{label}: ST of {measured_st_mv} mV");
        assert_eq!([run.number("nst"), run.number("nhr")], [100.0 * st_mv, bpm], "{label}");
    }
}

#[test]
fn fibrillation_has_a_trace_and_no_numbers() {
    let run = Run::new("bt_ecg", "bt_fv", "FV", 0, &[]);
    run.assert_trace_is_the_pin(350);
    let waves = run.codes.windows(2).filter(|pair| pair[0] < 128.0 && pair[1] >= 128.0).count();
    assert!((85..125).contains(&waves), "{waves} waves in 20 s");
    assert!(["nhr", "nrr", "nqrs", "nr"].iter().all(|name| run.rig.display.number(name).is_none()));
}

#[test]
fn each_contraction_is_the_same_on_the_pin_the_trace_and_the_numbers() {
    for (button, label, excitation, rms_mv) in [
        ("bt_reposo", "Reposo", 0, 0.0..0.02),
        ("bt_leve", "Baja", 12, 0.1..0.35),
        ("bt_moderada", "Moderada", 35, 0.3..0.8),
        ("bt_maxima", "Alta", 80, 1.0..2.0),
        ("bt_temblor", "Temblor", 20, 0.1..0.5),
        ("bt_fatiga", "Fatiga", 50, 0.9..1.5),
    ] {
        let run = Run::new("bt_emg", button, label, 1, &["nrms", "nmvc", "nenv"]);
        run.assert_trace_is_the_pin(700);
        let rms = |codes: &[f64]| {
            run.mv_per_code
                * (codes.iter().map(|code| (code - 127.5).powi(2)).sum::<f64>()
                    / codes.len() as f64)
                    .sqrt()
        };
        // The muscle rests for a second, and then contracts for three.
        assert!(rms(&run.codes[400..3600]) < 0.04, "{label} does not rest");
        assert!(
            rms_mv.contains(&rms(&run.codes[4800..15_600])),
            "{label}: {}",
            rms(&run.codes[4800..15_600])
        );
        let highest =
            |name| run.history.iter().filter(|entry| entry.0 == name).map(|entry| entry.2).max();
        assert_eq!(highest("nmvc"), Some(excitation), "{label}");

        let [raw, envelope] = &run.rig.display.waveform;
        assert_eq!(raw.len().abs_diff(envelope.len()) / 2, 0);
        for &(name, at, shown) in run.history.iter().filter(|entry| entry.1 >= 1000) {
            let taken = at / 1000 * 1000;
            let (measured, tolerance) = match name {
                "nrms" => (rms(&run.codes[taken - 400..taken]), 0.01 + run.mv_per_code / 2.0),
                // A point is the peak of its 10 ms, so the lower of two is the value between them.
                "nenv" if taken / 40 < envelope.len() => (
                    (f64::from(envelope[taken / 40 - 1].min(envelope[taken / 40])) - 127.5)
                        * run.mv_per_code,
                    0.01 + run.mv_per_code,
                ),
                _ => continue,
            };
            let shown = f64::from(shown) / 100.0;
            assert!(
                (shown - measured).abs() <= tolerance + 0.1 * measured,
                "{label}: {name} {shown} for {measured} at {at}"
            );
        }
    }
}

#[test]
fn each_pulse_is_the_same_on_the_pin_the_trace_and_the_numbers() {
    for (button, label, bpm, pi) in [
        ("bt_norm", "Normal", 75.0, 4.0),
        ("bt_arr", "Arritmia", 85.0, 3.0),
        ("bt_lowp", "Perfusion Debil", 110.0, 0.5),
        ("bt_vascon", "Vasoconstriccion", 85.0, 0.5),
        ("bt_highp", "Perfusion Fuerte", 70.0, 14.0),
        ("bt_vasod", "Vasodilatacion", 70.0, 7.0),
    ] {
        let run = Run::new("bt_ppg", button, label, 2, &["nhr", "nac"]);
        run.assert_trace_is_the_pin(700);
        let floor = extremes(&run.codes).0;
        // A pulse leaves the floor, which the wave after the notch does not.
        let mut beats = run.upstrokes(120, 0.1 * 15.0 * pi / run.mv_per_code);
        beats.retain(|&beat| run.codes[beat - 120] <= floor + 0.05 * 15.0 * pi / run.mv_per_code);
        run.assert_shows_intervals("nhr", &beats, 12, |ms| 60_000.0 / ms, 1.0);
        let measured_bpm =
            240_000.0 * (beats.len() - 1) as f64 / (beats[beats.len() - 1] - beats[0]) as f64;
        assert!((measured_bpm / bpm - 1.0).abs() < 0.06, "{label}: {measured_bpm} bpm");

        let height_mv =
            |pair: &[usize]| (extremes(&run.codes[pair[0]..pair[1]]).1 - floor) * run.mv_per_code;
        let heights: Vec<f64> = beats.windows(2).map(height_mv).collect();
        let mean_pi = heights.iter().sum::<f64>() / heights.len() as f64 / 15.0;
        assert!((mean_pi / pi - 1.0).abs() < 0.1, "{label}: PI of {mean_pi} %");
        for &(_, at, shown) in run.history.iter().filter(|entry| {
            entry.0 == "nac" && (beats[1]..beats[beats.len() - 1]).contains(&entry.1)
        }) {
            let beat =
                beats.iter().rposition(|&beat| beat < at + 200).unwrap().min(heights.len() - 1);
            let is_close = |height: &f64| {
                (height - f64::from(shown) / 10.0).abs() <= 0.05 + 1.5 * run.mv_per_code
            };
            assert!(
                heights[beat.saturating_sub(2)..=beat].iter().any(is_close),
                "{label}: nac {shown} at {at}"
            );
        }
        assert!(
            (run.number("npi") - run.number("nac") / 15.0).abs() <= 0.6
                && run.number("ndc") == 1500.0
        );
    }
}
