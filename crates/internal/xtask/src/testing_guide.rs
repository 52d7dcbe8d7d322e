//! Follows the guide to testing firmware, as its reader does.

use std::fs;
use std::path::Path;
use std::process::Command;

use anyhow::{Context, Result, bail, ensure};

use crate::manual::code_blocks;
use crate::package::building_quickly;
use crate::{output_of, project_path};

pub fn follow(outside: &Path, url: &str) -> Result<()> {
    let guide = fs::read_to_string(project_path("docs/guides/testing-firmware.md"))?;
    let block = |language| code_blocks(&guide, language).next().context("the guide lacks a step");
    let [firmware, test, mended_line] = code_blocks(&guide, "rust").collect::<Vec<_>>()[..] else {
        bail!("the guide must have a firmware, a test and a line that mends it");
    };
    let mut shell = Command::new("bash");
    shell.args(["-ec", &block("sh")?.replace("URL", url)]).env("CARGO_TERM_QUIET", "true");
    output_of(shell.current_dir(outside))?;

    let folder = outside.join("oximeter");
    fs::create_dir(folder.join("tests"))?;
    fs::write(folder.join("tests/pulse.rs"), test)?;
    let run_with = |firmware: &str| {
        fs::write(folder.join("src/lib.rs"), firmware)?;
        let mut cargo = Command::new("cargo");
        building_quickly(&mut cargo).arg("test").env("PROPTEST_RNG_SEED", "1");
        let output = cargo.current_dir(&folder).output()?;
        anyhow::Ok((
            output.status.success(),
            String::from_utf8([output.stdout, output.stderr].concat())?,
        ))
    };

    let (passed, printed) = run_with(firmware)?;
    let is_as_told = block("text")?.lines().all(|line| printed.contains(line));
    let stall_ms =
        printed.split_once(".png, ms = ").and_then(|(_, rest)| rest.lines().next()?.parse().ok());
    ensure!(
        !passed && is_as_told && matches!(stall_ms, Some(200..240_u32)),
        "the test did not fail and shrink as the guide says:\n{printed}"
    );
    let faulty_line =
        firmware.lines().find(|line| line.contains("let unread")).context("the bug is gone")?;
    let (passed, printed) = run_with(&firmware.replace(faulty_line, mended_line))?;
    ensure!(passed, "the mended firmware fails:\n{printed}");
    Ok(())
}
