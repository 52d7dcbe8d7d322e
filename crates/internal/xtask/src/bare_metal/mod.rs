//! Builds `examples/bare-metal` for each chip, runs it in an emulator, and checks the figures.

mod chip;
mod costs;
pub mod instrument;
mod report;
mod sizes;

use std::collections::BTreeMap;

use anyhow::{Result, anyhow, ensure};
use chip::{CHIPS, CORTEX_M0, CORTEX_M4F, Chip};
use costs::Costs;
use report::{MODEL_BUDGETS, Report};
use sizes::Size;

use crate::board::xtensa::levels::{self, LEVELS};

pub fn run(json: bool) -> Result<()> {
    check_that_the_build_stops_at("planted-panic", "undefined symbol: the_library_can_panic")?;
    check_that_the_build_stops_at("planted-lint", "clippy::len_zero")?;
    let mut expected = Vec::new();
    bare_metal::hashes::report(|line| expected.push(line.to_string()))?;
    bare_metal::hashes::report_subjects(|line| expected.push(line.to_string()))?;
    eprintln!("building for Xtensa at each level, and running it");
    let mut xtensa_faults = BTreeMap::new();
    for (level, printed) in LEVELS.into_iter().zip(levels::outputs(chip::FIRMWARE, "hashes")?) {
        match printed.map(|printed| missing_from(&printed, &expected)) {
            Ok(lines) if lines.is_empty() => None,
            Ok(lines) => xtensa_faults.insert(level, format!("these differ: {}", lines.join(", "))),
            Err(error) => xtensa_faults.insert(level, format!("{error:#}")),
        };
    }
    for chip in &CHIPS {
        eprintln!("building for {}", chip.name);
        // Building `no-panic` is the proof.
        chip.build()?;
    }

    eprintln!("running in the emulators");
    let mismatches_of = |chip: &Chip| Ok((chip.name, missing_from(&chip.hashes()?, &expected)));
    let (mismatches, costs) = std::thread::scope(|scope| {
        let costs = scope.spawn(|| [Costs::measure(&CORTEX_M4F), Costs::measure(&CORTEX_M0)]);
        (CHIPS.iter().map(mismatches_of).collect::<Result<BTreeMap<_, _>>>(), costs.join())
    });
    let (mismatches, [cases, cortex_m0]) =
        (mismatches?, costs.map_err(|_| anyhow!("counting panicked"))?);
    let report = Report {
        hashes_match: mismatches.values().all(Vec::is_empty),
        hashes_compared: expected.len(),
        mismatches,
        xtensa_levels: LEVELS
            .into_iter()
            .filter(|level| !xtensa_faults.contains_key(level))
            .collect(),
        xtensa_faults,
        three_models: Size::of("three-models")?,
        cases: cases?,
        cortex_m0: cortex_m0?,
        sizes: MODEL_BUDGETS
            .iter()
            .map(|budget| Ok((budget.name, Size::of(&format!("only-{}", budget.name))?)))
            .collect::<Result<_>>()?,
    };
    if json {
        println!("{}", serde_json::to_string_pretty(&report)?);
    } else {
        report.print();
    }
    let failures = report.failures();
    ensure!(failures.is_empty(), "{}", failures.join("\n"));
    Ok(())
}

fn missing_from(printed: &str, expected: &[String]) -> Vec<String> {
    expected.iter().filter(|&line| !printed.lines().any(|other| other == line)).cloned().collect()
}

/// A proof that cannot fail proves nothing.
fn check_that_the_build_stops_at(planted_feature: &str, message: &str) -> Result<()> {
    let output = CORTEX_M4F.cargo(&["no-panic"])?.args(["--features", planted_feature]).output()?;
    let messages = String::from_utf8_lossy(&output.stderr);
    ensure!(
        !output.status.success() && messages.contains(message),
        "{planted_feature} did not stop the build:\n{messages}"
    );
    Ok(())
}
