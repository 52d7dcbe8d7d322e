//! Files that a release wrote, in `tests/stored`. Users keep such files, so these are never made again:
//! a release that writes something new adds its own.

use std::fs;
use std::path::Path;

use biosim_records::ReadOptions;

use crate::support::read;

const LABELS: &str = "(B N V N motion V";

#[test]
fn the_files_of_every_release_are_read_whole() {
    let releases =
        fs::read_dir(Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/stored")).unwrap();
    let releases: Vec<_> = releases.map(|entry| entry.unwrap().path()).collect();
    assert!(!releases.is_empty());
    for folder in releases {
        let table = fs::read_to_string(folder.join("patient.csv")).unwrap();
        let cells = table.lines().skip(1).flat_map(|row| row.split(',').skip(1));
        let samples: Vec<f32> = cells.map(|cell| cell.parse().unwrap()).collect();
        for (extension, labels) in [("csv", ""), ("wav", ""), ("hea", LABELS), ("edf", LABELS)] {
            let path = folder.join("patient").with_extension(extension);
            let record = read(&path, &ReadOptions::default()).unwrap();
            assert_eq!(record.channels, ["II/mV", "ppg/mV", "red/mV", "resp/"], "{path:?}");
            assert_eq!((record.rate_hz, record.frames.len()), (50.0, samples.len()), "{path:?}");
            let errors =
                record.frames.iter().zip(&samples).map(|(got, wanted)| (got - wanted).abs());
            assert!(
                errors
                    .zip([1e-4, 2e-3, 2e-3, 1e-4].iter().cycle())
                    .all(|(error, step)| error < *step),
                "{path:?}"
            );
            let found: Vec<_> = record.annotations.iter().map(|each| each.label()).collect();
            assert_eq!((found.join(" ").as_str(), record.notes.as_str()), (labels, ""), "{path:?}");
        }
    }
}
