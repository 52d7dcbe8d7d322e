//! Builds `examples/bare-metal` for each chip, runs it in an emulator, and checks the figures.

mod chip;
mod costs;
mod report;
mod sizes;

use anyhow::{Result, anyhow, ensure};
use chip::{CHIPS, CORTEX_M0, CORTEX_M4F, Chip};
use costs::Costs;
use report::{MODEL_BUDGETS, Report};
use sizes::Size;

pub fn lint() -> Result<()> {
    CHIPS.iter().try_for_each(Chip::lint)
}

pub fn run(json: bool) -> Result<()> {
    check_that_a_panic_would_not_link()?;
    let mut expected = Vec::new();
    bare_metal::hashes::report(|line| expected.push(line.to_string()))?;
    let mut mismatches = std::collections::BTreeMap::new();
    for chip in &CHIPS {
        eprintln!("building and running for {}", chip.name);
        // Building `no-panic` is the proof.
        chip.build()?;
        let printed = chip.run("hashes", &[])?;
        let missing = expected.iter().filter(|&line| !printed.lines().any(|other| other == line));
        mismatches.insert(chip.name, missing.cloned().collect::<Vec<_>>());
    }

    eprintln!("counting instructions");
    let (cases, cortex_m0) = std::thread::scope(|scope| {
        let cortex_m0 = scope.spawn(|| Costs::measure(&CORTEX_M0));
        (Costs::measure(&CORTEX_M4F), cortex_m0.join())
    });
    let report = Report {
        hashes_match: mismatches.values().all(Vec::is_empty),
        hashes_compared: expected.len(),
        mismatches,
        cases: cases?,
        cortex_m0: cortex_m0.map_err(|_| anyhow!("counting on the Cortex-M0 panicked"))??,
        sizes: MODEL_BUDGETS
            .iter()
            .map(|&(name, ..)| Ok((name, Size::of(name)?)))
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

/// A proof that cannot fail proves nothing.
fn check_that_a_panic_would_not_link() -> Result<()> {
    let output =
        CORTEX_M4F.cargo("build", &["no-panic"])?.args(["--features", "planted-panic"]).output()?;
    let messages = String::from_utf8_lossy(&output.stderr);
    ensure!(
        messages.contains("undefined symbol: the_library_can_panic"),
        "a planted panic did not stop the link:\n{messages}"
    );
    Ok(())
}
