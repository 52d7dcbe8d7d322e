//! `--finding`, `--swap`, and what a record says of its rhythm and findings.

use biosim_core::Finding;
use serde_json::{Value, json};

use crate::support::{Folder, Table, highest};

#[test]
fn a_header_names_the_rhythms_and_findings_and_its_command_makes_the_record_again() {
    let folder = Folder::new();
    folder.run(
        "generate ecg afib --leads 12 --subject 4 --finding RBBB --finding infarct=60,lvh --territory anterior --stage old \
         --swap la-ra --at 4:lvh=off,hyperkalaemia=70 --at 8:vt -o first.hea --events events.csv",
    );
    let header = folder.text("first.hea");
    for line in [
        "#Dx: 164889003,59118001,164873001,164865005,164867002,54329005,164895002",
        "# Rhythm: afib,vt",
        "# Findings: rbbb,lvh,infarct/anterior/old,hyperkalaemia",
    ] {
        assert!(header.lines().any(|each| each == line), "{header}");
    }
    let command = header.lines().find_map(|line| line.strip_prefix("# biosim generate ")).unwrap();
    folder.run(&format!("generate {command} -o second.hea"));
    assert_eq!(folder.bytes("first.dat"), folder.bytes("second.dat"));

    let events = folder.text("events.csv");
    let of_findings: Vec<&str> = events.lines().filter(|line| line.contains("finding_")).collect();
    assert_eq!(
        of_findings.join(" ").replace(".000000", ""),
        "0,finding_on,rbbb 0,finding_on,lvh 0,finding_on,infarct 4,finding_off,lvh 4,finding_on,hyperkalaemia 8,finding_off,rbbb 8,finding_off,infarct"
    );
    assert!(events.contains("r_peak,R"));
}

#[test]
fn severity_is_given_beside_the_name_or_apart_and_changes_while_running() {
    let st_mv = |flags: &str, from_s: usize| {
        let v2 = Table::generated(&format!("ecg --leads 12 --finding {flags}")).column("V2_mV");
        highest(&v2[500 * from_s..][..1000])
    };
    assert_eq!(st_mv("hyperkalaemia=20", 0), st_mv("hyperkalaemia --severity 20", 0));
    let climbing = "hyperkalaemia=10 --at 3:severity=20 --at 6:hyperkalaemia=35";
    assert!(
        [0, 4, 7]
            .map(|from_s| st_mv(climbing, from_s))
            .is_sorted_by(|one, next| one + 0.15 < *next)
    );
    // The pulse and the breath of the textbook patient are as they were.
    let [sick, well] = ["patient --finding digoxin", "patient"]
        .map(|flags| Table::generated(flags).column("ppg_mV"));
    assert!(sick.iter().zip(well).all(|(sick, well)| (sick - well).abs() < 0.5));
}

#[test]
fn what_cannot_be_is_refused_by_name() {
    let folder = Folder::new();
    for (flags, words) in [
        ("ecg --finding lbbb --finding rbbb", "lbbb and rbbb cannot coexist"),
        ("ecg rbbb --finding lbbb", "lbbb and rbbb cannot coexist"),
        ("ecg vfib --finding lvh", "lvh would not show in vfib"),
        ("ecg av-block-3 --finding wpw", "wpw would not show in av-block-3"),
        ("ecg --at 2:vt,lvh=on", "--at 2:vt,lvh=50: the finding lvh would not show in vt"),
        ("ecg --finding hyperkalamia", "did you mean 'hyperkalaemia'?"),
        ("ecg --finding lvh=101", "outside its valid range of 0 to 100"),
        ("ecg --finding lafb=30", "lafb has no severity"),
        ("ecg --severity 30", "needs a finding that is graded"),
        ("ecg --stage old", "add the finding infarct"),
        ("ecg --finding infarct --stage recent", "hyperacute, acute, evolved or old"),
        ("ppg --finding lvh", "ppg has no findings"),
        ("ecg --swap la-ra", "add --leads 12"),
    ] {
        let outcome = folder.attempt(&format!("generate {flags} -o out.csv"));
        assert!(
            !outcome.succeeded && outcome.stderr.contains(words),
            "{flags}: {}",
            outcome.stderr
        );
    }
    assert!(folder.files().is_empty());
}

#[test]
fn lists_give_full_names_groups_and_what_goes_together() {
    let folder = Folder::new();
    let listed =
        |arguments: &str| serde_json::from_str::<Value>(&folder.run(arguments).stdout).unwrap();
    let findings = listed("list --findings --json");
    assert_eq!(findings.as_array().unwrap().len(), Finding::ALL.len());
    assert_eq!(
        json!([findings[1]["title"], findings[1]["excludes"]]),
        json!(["Right bundle branch block", ["lbbb", "incomplete-rbbb", "wpw"]])
    );
    let rhythm = &listed("list ecg afib --json")["ecg"][0];
    assert_eq!(
        json!([rhythm["title"], rhythm["group"], rhythm["snomed"]]),
        json!(["Atrial fibrillation", "Atrial and junctional rhythms", [164_889_003]])
    );
    assert!(folder.run("list --findings").stdout.contains("Brugada pattern"));
}
