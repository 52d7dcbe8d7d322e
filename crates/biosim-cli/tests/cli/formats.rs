//! The binary formats. The Python tests also read WFDB and EDF back, with their reference readers.

use crate::support::*;

const ARGUMENTS: &str = "patient --condition afib --hr 93.5 --noise 2 --wander 20 --at 2:vt --duration 4.5 --rate 360 --seed 12";

#[test]
fn a_wfdb_record_matches_its_header_and_can_be_made_again_from_it() {
    let (folder, table) = (Folder::new(), Table::generated(ARGUMENTS));
    folder.run(&format!("generate {ARGUMENTS} -o one.hea"));
    let (header, samples) = (folder.text("one.hea"), folder.bytes("one.dat"));
    let lines: Vec<&str> = header.lines().collect();
    assert_eq!(
        (lines[0], lines[4]),
        ("one 3 360 1620", concat!("# biosim ", env!("CARGO_PKG_VERSION")))
    );
    for (index, line) in lines[1..4].iter().enumerate() {
        let fields: Vec<&str> = line.split(' ').collect();
        let scale = fields[2].split('/').next().unwrap().trim_end_matches(')');
        let (gain, baseline) = scale.split_once('(').unwrap_or((scale, "0"));
        let [gain, baseline, first, checksum] =
            [gain, baseline, fields[5], fields[6]].map(|field| field.parse::<f64>().unwrap());
        let values: Vec<i16> = samples
            .as_chunks()
            .0
            .iter()
            .skip(index)
            .step_by(3)
            .map(|&pair| i16::from_le_bytes(pair))
            .collect();
        assert_eq!(
            [first, checksum],
            [values[0], values.iter().fold(0, |sum: i16, &value| sum.wrapping_add(value))]
                .map(f64::from)
        );
        assert_eq!(values.len(), table.rows.len());
        assert!(values.iter().zip(&table.rows).all(|(&value, row)| {
            (f64::from(value) - baseline - gain * row[index + 1]).abs() < 0.55
        }));
    }

    folder.run(&format!("{} -o two.hea", lines[5].strip_prefix("# biosim ").unwrap()));
    assert!(
        folder.bytes("two.dat") == samples && folder.bytes("two.atr") == folder.bytes("one.atr")
    );
}

#[test]
fn a_wav_file_holds_the_samples_at_the_scale_that_its_comment_gives() {
    let (folder, table) = (Folder::new(), Table::generated(ARGUMENTS));
    folder.run(&format!("generate {ARGUMENTS} -o out.wav"));
    let mut reader = hound::WavReader::open(folder.path("out.wav")).unwrap();
    assert_eq!(
        (reader.spec().sample_rate, reader.spec().channels, reader.duration()),
        (360, 3, 1620)
    );
    let samples: Vec<i16> = reader.samples().map(Result::unwrap).collect();
    let text = String::from_utf8_lossy(&folder.bytes("out.wav")).into_owned();
    assert!(text.contains("--seed 12"));
    for (index, name) in ["II", "ppg", "resp"].into_iter().enumerate() {
        let words: Vec<&str> =
            text.split_once(&format!("; {name} = ")).unwrap().1.split([' ', ';', '\0']).collect();
        let [centre, gain] = [0, 4].map(|word| words[word].parse::<f64>().unwrap());
        let values = samples.iter().skip(index).step_by(3).map(|&value| f64::from(value));
        assert!(
            values
                .zip(&table.rows)
                .all(|(value, row)| (value - gain * (row[index + 1] - centre)).abs() < 0.55)
        );
    }
}

#[test]
fn every_format_takes_a_record_of_no_length() {
    for extension in ["csv", "hea", "edf", "wav", "svg", "png"] {
        for signal in ["ecg --leads 12", "emg"] {
            let folder = Folder::new();
            folder.run(&format!("generate {signal} --duration 0 -o out.{extension}"));
            assert!(!folder.bytes(&format!("out.{extension}")).is_empty());
        }
    }
}

#[test]
fn a_wfdb_header_has_a_plain_gain_and_keeps_a_paths_accents() {
    let folder = Folder::new();
    std::fs::write(folder.path("lección.txt"), "signal ecg\nstep one\n").unwrap();
    folder.run("generate --scenario lección.txt -d 2 -o one.hea");
    let header = folder.text("one.hea");
    // The PhysioNet challenges' reader takes a gain with a baseline after it for 0.
    let gain = header.lines().nth(1).unwrap().split(' ').nth(2).unwrap();
    assert!(gain.strip_suffix("/mV").unwrap().parse::<f32>().unwrap() > 1000.0, "{header}");
    assert!(header.contains("lección.txt"), "{header}");
    folder.run("convert one.hea -o two.csv");
}
