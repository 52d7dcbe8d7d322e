#![no_main]

use biosim::Scoring;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    // The first byte says which files are tables, and the first 0xff parts the two.
    let Some((&kinds, rest)) = bytes.split_first() else { return };
    let folder = tempfile::tempdir().unwrap();
    let mut parts = rest.splitn(2, |&byte| byte == 0xff);
    let [reference, detections] = [1, 2].map(|bit| {
        let path =
            folder.path().join(format!("{bit}.{}", if kinds & bit == 0 { "csv" } else { "atr" }));
        std::fs::write(&path, parts.next().unwrap_or(rest)).unwrap();
        path
    });
    std::fs::write(
        folder.path().join("1.hea"),
        if kinds & 4 == 0 { "r 0 360" } else { "r 0 250 200000" },
    )
    .unwrap();
    match Scoring::new().compare_files(reference, detections) {
        Ok(score) => {
            let wrong = score.misses.iter().filter(|miss| miss.kind != "misclassified").count();
            assert_eq!(wrong as u64, score.qrs.false_negatives + score.qrs.false_positives);
            assert!(!score.to_string().is_empty());
        }
        Err(error) => assert!(!error.to_string().contains(char::is_control), "{error:?}"),
    }
});
