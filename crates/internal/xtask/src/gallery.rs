//! Draws the docs' pictures with the program itself, and lists the catalogue beside them. It also
//! cuts the built-in complexes; after a change of those, run it twice.

use std::fs;
use std::path::Path;
use std::process::Command;

use anyhow::{Result, ensure};
use biosim_core::{
    Condition, EcgCondition, EmgCondition, Finding, Metric, PpgCondition, RespCondition, Setting,
    Signal,
};

use crate::{build_biosim, output_of, project_path, python_settings, web_catalogue};

const NOTICE: &str = "<!-- Written by `cargo xtask gallery` from the catalogue. -->";

/// A heading, a file name, and the arguments of `biosim generate`.
const EXTRAS: [(&str, &str, &str); 15] = [
    ("Twelve leads: normal sinus rhythm", "twelve-normal", "ecg --leads 12"),
    ("Twelve leads: right bundle branch block", "twelve-rbbb", "ecg --condition rbbb --leads 12"),
    ("Twelve leads: left bundle branch block", "twelve-lbbb", "ecg --condition lbbb --leads 12"),
    (
        "Twelve leads: inferior ST elevation",
        "twelve-inferior",
        "ecg --condition st-elevation --leads 12",
    ),
    (
        "Twelve leads: anterior ST elevation",
        "twelve-anterior",
        "ecg --condition st-elevation --territory anterior --leads 12",
    ),
    (
        "Twelve leads: lateral ST elevation",
        "twelve-lateral",
        "ecg --condition st-elevation --territory lateral --leads 12",
    ),
    (
        "A patient with premature beats",
        "patient-trigeminy",
        "patient --condition trigeminy --hrv 4",
    ),
    ("Twelve leads: the arms' electrodes swapped", "twelve-swapped", "ecg --leads 12 --swap la-ra"),
    ("A scripted arrest", "patient-arrest", "patient --at 2.5:vt --at 5:vfib --at 8:asystole"),
    (
        "At the bedside, with premature beats",
        "bedside-trigeminy",
        "bedside trigeminy --subject 3 --duration 12",
    ),
    (
        "At the bedside: compressions, a shock and a pulse",
        "bedside-arrest",
        "bedside vfib --cpr 110 --at 3:cpr=0 --at 4.5:shock,tachycardia",
    ),
    (
        "An armband: gestures that flow into each other",
        "armband-gestures",
        "armband rest --at 1:flexion --at 3:extension --at 5:fist --at 7:rest --duration 8",
    ),
    (
        "A day, as a Holter report",
        "day",
        "ecg --subject 7 --clock 8 --pvc-burden 5 --af-burden 15 --duration 86400 --beats-only",
    ),
    ("Hum, wander and muscle noise", "artifacts-steady", "ecg --mains 5 --wander 30 --muscle 3"),
    ("Electrode motion and a lead off", "artifacts-episodes", "ecg --motion 100 --lead-off 10"),
];

/// More pictures of a finding: the end of the file's name, and the flags.
const VARIANTS: [(Finding, &str, &str); 10] = [
    (Finding::Infarct, "-hyperacute", "--territory anterior --stage hyperacute"),
    (Finding::Infarct, "-anterior", "--territory anterior"),
    (Finding::Infarct, "-evolved", "--territory anterior --stage evolved"),
    (Finding::Infarct, "-old", "--territory anterior --stage old"),
    (Finding::Infarct, "-lateral", "--territory lateral"),
    (Finding::Infarct, "-septal", "--territory septal"),
    (Finding::Infarct, "-posterior", "--territory posterior"),
    (Finding::Infarct, "-right", "--territory right"),
    (Finding::Hyperkalaemia, "-70", "--severity 70"),
    (Finding::Hyperkalaemia, "-100", "--severity 100"),
];

/// The rhythms of the first twelve subjects, on their page.
const SUBJECTS: [&str; 12] = [
    "normal",
    "normal",
    "normal",
    "normal",
    "normal",
    "normal",
    "bradycardia",
    "afib",
    "lbbb",
    "rbbb",
    "paced-ventricular",
    "pvc",
];

/// The name of each built-in complex, the arguments of `biosim generate ecg`, and where to cut that.
/// The cuts are on the baseline, clear of the waves, or levelling would shift the whole complex.
const COMPLEXES: [(&str, &str, [&str; 2]); 3] = [
    ("normal", "--hr 60 --pr 140 --qt 370", ["0.2375", "0.8075"]),
    ("tachycardia", "--hr 60 --pr 100 --qt 200", ["0.285", "0.615"]),
    ("wide", "--condition lbbb --hr 60 --r-mv 1 --t-mv -0.28", ["0.21", "0.9"]),
];

/// A file under `docs/`, and how to make it.
enum Product {
    Page(String),
    Picture(String),
}

pub fn run(check: bool) -> Result<()> {
    let built = build_biosim()?;
    let scratch = built.with_file_name("gallery.png");
    fs::create_dir_all(project_path("docs/images"))?;
    for (name, arguments, [from, to]) in COMPLEXES {
        let (record, array) =
            (built.with_file_name(name).with_extension("csv"), built.with_file_name("complex.rs"));
        let mut generate = Command::new(&built);
        generate.args(["generate", "ecg", "--rate", "400", "-o"]).arg(&record);
        // Its note of an unusual interval is expected, and would look like the contributor's mistake.
        let outcome = generate.args(arguments.split(' ')).output()?;
        ensure!(outcome.status.success(), "{}", String::from_utf8_lossy(&outcome.stderr));
        output_of(
            Command::new(&built)
                .arg("beat")
                .arg(&record)
                .args(["--from", from, "--to", to, "--name", name, "-o"])
                .arg(&array),
        )?;
        update(
            &format!("crates/biosim-core/src/signals/playback/complexes/{name}.rs"),
            &fs::read(array)?,
            check,
        )?;
    }
    update(web_catalogue::PATH, web_catalogue::text().as_bytes(), check)?;
    update(python_settings::PATH, python_settings::module().as_bytes(), check)?;
    for (name, product) in products() {
        let content = match product {
            Product::Page(text) => text.into_bytes(),
            Product::Picture(arguments) => draw(&built, &arguments, &scratch)?,
        };
        update(&format!("docs/{name}"), &content, check)?;
    }
    for (name, picture) in crate::screens::photograph()? {
        update(&format!("docs/images/{name}.png"), &picture, check)?;
    }
    Ok(())
}

fn update(name: &str, content: &[u8], check: bool) -> Result<()> {
    if fs::read(project_path(name)).ok().as_deref() != Some(content) {
        ensure!(!check, "{name} is out of date; run 'cargo xtask gallery'");
        fs::write(project_path(name), content)?;
        println!("wrote {name}");
    }
    Ok(())
}

fn draw(biosim: &Path, arguments: &str, scratch: &Path) -> Result<Vec<u8>> {
    output_of(
        Command::new(biosim).arg("generate").args(arguments.split(' ')).arg("-o").arg(scratch),
    )?;
    Ok(fs::read(scratch)?)
}

fn products() -> Vec<(String, Product)> {
    let mut products = Vec::new();
    let mut page = vec!["# Gallery of conditions".to_owned(), NOTICE.into()];
    page.push("This page shows every condition at its default settings. A flag is followed by its default value, and by its clinical range in brackets.".into());
    let mut show = |page: &mut Vec<String>, name: &str, arguments: String| {
        page.push(format!("![biosim generate {arguments}](../images/{name}.png)"));
        products.push((format!("images/{name}.png"), Product::Picture(arguments)));
    };
    // Those two play the ECG's rhythms again.
    for &signal in
        Signal::ALL.iter().filter(|own| ![Signal::Patient, Signal::Bedside].contains(own))
    {
        page.extend([format!("## {signal}"), format!("{}.", signal.summary())]);
        for condition in signal.conditions() {
            page.extend([
                format!("### {signal} {condition}"),
                format!("{}.{}", condition.summary(), main_figures(condition)),
            ]);
            let arguments =
                format!("{signal} --condition {condition} {}", flags_to_show(condition));
            show(&mut page, &format!("{signal}-{condition}"), arguments);
        }
    }
    page.push("## Twelve leads, patients and artifacts".into());
    for (heading, name, arguments) in EXTRAS {
        page.push(format!("### {heading}"));
        show(&mut page, name, arguments.into());
    }
    let mut people = vec!["# Gallery of subjects".to_owned(), NOTICE.into()];
    people.push("These are the first twelve [subjects](../models/drawn-and-fitted-subjects.md) of the population, with the noise of a clinic. None was picked for its looks.".into());
    for (number, rhythm) in (1..).zip(SUBJECTS) {
        people.push(format!("## Subject {number}: {rhythm}"));
        let arguments = format!("ecg {rhythm} --leads 12 --subject {number} --environment clinic");
        show(&mut people, &format!("subject-{number}"), arguments);
    }
    let mut sheets = vec!["# Gallery of findings".to_owned(), NOTICE.into()];
    sheets.push("This page shows each [finding](../models/findings.md) on the textbook patient, in sinus rhythm.".into());
    for finding in Finding::ALL {
        sheets.extend([
            format!("## {}", finding.title()),
            format!("`{finding}`: {}.", finding.summary()),
        ]);
        let variants = VARIANTS.iter().filter(|(own, ..)| own == finding);
        for (suffix, flags) in
            [("", "")].into_iter().chain(variants.map(|&(_, suffix, flags)| (suffix, flags)))
        {
            let arguments = format!("ecg --leads 12 --finding {finding} {flags}");
            show(&mut sheets, &format!("finding-{finding}{suffix}"), arguments.trim_end().into());
        }
    }
    products.push((
        "reference/gallery-of-findings.md".into(),
        Product::Page(sheets.join("\n\n") + "\n"),
    ));
    products.push((
        "reference/gallery-of-subjects.md".into(),
        Product::Page(people.join("\n\n") + "\n"),
    ));
    products.push((
        "reference/gallery-of-conditions.md".into(),
        Product::Page(page.join("\n\n") + "\n"),
    ));
    products.push(("reference/settings-and-metrics.md".into(), Product::Page(catalogue_page())));
    products
}

fn flags_to_show(condition: Condition) -> &'static str {
    match condition {
        Condition::Emg(EmgCondition::Fatigue) | Condition::Resp(RespCondition::Tachypnoea) => {
            "--duration 30"
        }
        Condition::Emg(EmgCondition::Fasciculation) => "--duration 5",
        Condition::Ecg(
            EcgCondition::ParoxysmalSvt
            | EcgCondition::ParoxysmalAfib
            | EcgCondition::SickSinus
            | EcgCondition::Agonal,
        ) => "--duration 30",
        Condition::Armband(_) => "--duration 2",
        Condition::Wave(_) => "--duration 3",
        Condition::Playback(_) => "--duration 6",
        Condition::Emg(_) => "--duration 1",
        Condition::Resp(_) => "--duration 60",
        Condition::Ppg(PpgCondition::LowSpo2) => "--spo2 85",
        _ => "--duration 10",
    }
}

fn main_figures(condition: Condition) -> String {
    let breathing = (condition.signal() == Signal::Resp).then_some(Setting::BreathingRatePerMin);
    let settings = [
        Setting::HeartRateBpm,
        Setting::HrvPercent,
        Setting::ExcitationPercent,
        Setting::PerfusionIndexPercent,
        Setting::FrequencyHz,
    ];
    let figure = |setting: Setting| {
        let limits = condition.limits(setting)?;
        Some(format!(
            " `--{setting}` {} {} ({}).",
            limits.default_value()?,
            setting.unit(),
            limits.clinical()
        ))
    };
    settings.into_iter().chain(breathing).filter_map(figure).collect()
}

fn catalogue_page() -> String {
    let mut lines = vec![
        format!("# Settings and metrics\n\n{NOTICE}\n\n## Settings\n"),
        "A setting's flag without the dashes is its name in C, the console and scenarios. Python writes `_` for `-`.".into(),
        "Defaults and clinical ranges depend on the condition, as do the valid ranges of fibrillation and test waves:".into(),
        "`biosim list SIGNAL CONDITION` shows them.\n".into(),
        "| Flag | In Rust, after `Setting::` | Signals that take it | Valid values | Meaning |\n| --- | --- | --- | --- | --- |".into(),
    ];
    for &setting in Setting::ALL {
        let takers = Signal::ALL.iter().filter(|signal| signal.takes(setting));
        let signals: Vec<&str> = takers.map(|signal| signal.name()).collect();
        let signals =
            if signals.len() == Signal::ALL.len() { "all".into() } else { signals.join(", ") };
        let valid = match setting.choices() {
            [] => format!("{} {}", setting.valid(), setting.unit()),
            _ if setting == Setting::Rhythm => "The conditions of `ecg`".into(),
            choices => choices.join(", "),
        };
        lines.push(format!(
            "| `--{setting}` | `{setting:?}` | {signals} | {} | {} |",
            valid.trim_end(),
            setting.summary()
        ));
    }
    lines.push("\n## Metrics\n\nA metric that does not apply is `None`. Beats are counted by `beat_count()`.\n".into());
    lines.push(
        "| Name | In Rust, after `Metric::` | Unit | Meaning |\n| --- | --- | --- | --- |".into(),
    );
    lines.extend(Metric::ALL.iter().map(|metric| {
        format!("| `{metric}` | `{metric:?}` | {} | {} |", metric.unit(), metric.summary())
    }));
    lines.join("\n") + "\n"
}
