//! The figures, their budgets, and how they are shown.

use std::collections::BTreeMap;

use serde::Serialize;

use super::costs::Costs;
use super::sizes::Size;

/// Each model's instructions a sample on Cortex-M4F, and its bytes of state.
pub const MODEL_BUDGETS: [(&str, f64, u64); 3] =
    [("ecg", 145.0, 1536), ("emg", 640.0, 3072), ("ppg", 90.0, 512)];
const WORST_CALL_BUDGET: f64 = 4000.0;
const CHAIN_BUDGET: f64 = 1_500_000.0;
const ECG_FLASH_BUDGET: f64 = 32.0 * 1024.0;

#[derive(Serialize)]
pub struct Report {
    pub hashes_match: bool,
    pub hashes_compared: usize,
    /// The lines of each chip that differ from the host's.
    pub mismatches: BTreeMap<&'static str, Vec<String>>,
    /// On Cortex-M4F.
    pub cases: Costs,
    pub cortex_m0: Costs,
    pub sizes: BTreeMap<&'static str, Size>,
}

impl Report {
    /// A line for each promise that is broken.
    pub fn failures(&self) -> Vec<String> {
        let mut failures = Vec::new();
        let mut hold = |what: String, figure: Option<f64>, budget: f64| match figure {
            Some(figure) if figure <= budget => {}
            Some(figure) => {
                failures.push(format!("{what} is {figure}, over its budget of {budget}"))
            }
            None => failures.push(format!("{what} was not measured")),
        };
        for (name, instructions, state_bytes) in MODEL_BUDGETS {
            let cost = self.cases.models.get(name);
            hold(format!("the mean of {name}"), cost.map(|cost| cost.mean), instructions);
            hold(
                format!("the worst call of {name}"),
                cost.map(|cost| cost.worst as f64),
                WORST_CALL_BUDGET,
            );
            hold(
                format!("the state of {name}"),
                self.sizes.get(name).map(|size| size.state_bytes as f64),
                state_bytes as f64,
            );
        }
        hold(
            "the chain".into(),
            self.cases.chain.as_ref().map(|chain| chain.mean as f64),
            CHAIN_BUDGET,
        );
        hold(
            "the flash of ecg".into(),
            self.sizes.get("ecg").map(|size| size.flash_bytes as f64),
            ECG_FLASH_BUDGET,
        );

        for (name, size) in self.sizes.iter().filter(|(name, size)| size.linked != [**name]) {
            failures.push(format!("the firmware with only {name} links {:?}", size.linked));
        }
        for (chip, lines) in self.mismatches.iter().filter(|(_, lines)| !lines.is_empty()) {
            failures.push(format!("{chip} differs from the host in: {}", lines.join(", ")));
        }
        failures
    }

    pub fn print(&self) {
        for (chip, lines) in &self.mismatches {
            println!(
                "{chip}: {} of {} hashes equal the host's",
                self.hashes_compared - lines.len(),
                self.hashes_compared
            );
        }
        for (chip, costs) in [("Cortex-M4F", &self.cases), ("Cortex-M0", &self.cortex_m0)] {
            println!(
                "\n{chip:14}  Hz  mean/sample  worst call  a change | stack: sample  change     new"
            );
            for (name, cost) in &costs.models {
                println!(
                    "{name:13}{:5}{:13.1}{:12}{:>10} |{:14}{:8}{:8}",
                    cost.rate_hz,
                    cost.mean,
                    cost.worst,
                    cost.change.map_or("-".into(), |count| count.to_string()),
                    cost.sample_stack,
                    cost.change_stack,
                    cost.new_stack
                );
            }
            for cost in costs.chains.values() {
                println!(
                    "chain to 4 kHz codes{:10} a second, at most ({})",
                    cost.mean, cost.condition
                );
            }
        }
        println!();
        for (name, size) in &self.sizes {
            println!(
                "only {name}: {} bytes of flash, {} of state",
                size.flash_bytes, size.state_bytes
            );
        }
        println!(
            "The library links with no panic path.\nCounts are emulated instructions, not cycles on a board."
        );
    }
}
