//! The figures, their budgets, and how they are shown.

use std::collections::BTreeMap;

use serde::Serialize;

use super::costs::Costs;
use super::sizes::Size;

/// On Cortex-M4F.
pub struct Budget {
    pub name: &'static str,
    /// Instructions for a sample, on average and at worst.
    mean: f64,
    worst: f64,
    state_bytes: u64,
}

// Each is about a tenth above its figure, to guard against growth.
pub const MODEL_BUDGETS: [Budget; 4] = [
    Budget { name: "ecg", mean: 100.0, worst: 2900.0, state_bytes: 1664 },
    Budget { name: "emg", mean: 410.0, worst: 3100.0, state_bytes: 3072 },
    Budget { name: "ppg", mean: 66.0, worst: 1350.0, state_bytes: 560 },
    Budget { name: "subject", mean: 240.0, worst: 9500.0, state_bytes: 5504 },
];
/// Of the models that have no other budget.
const MEAN_BUDGETS: [(&str, f64); 6] = [
    ("armband", 4000.0),
    ("ecgsyn", 390.0),
    ("patient", 320.0),
    ("twelve-leads", 580.0),
    ("wrist", 1100.0),
    ("subject-wrist", 1500.0),
];
const CHANGE_BUDGETS: [(&str, f64); 4] =
    [("ecg", 6000.0), ("subject", 44_000.0), ("twelve-leads", 7600.0), ("patient", 10_000.0)];
const EMG_NEW_STACK_BUDGET: f64 = 8300.0;
const CHAIN_BUDGET: f64 = 940_000.0;
const CORTEX_M0_CHAIN_BUDGET: f64 = 18_500_000.0;
const ECG_FLASH_BUDGET: f64 = 40_000.0;
const THREE_MODELS_FLASH_BUDGET: f64 = 80_000.0;
const IN_PLACE_STACK_BUDGET: f64 = 2000.0;
const TABLE_BUDGET: usize = 75_000;

#[derive(Serialize)]
pub struct Report {
    pub hashes_match: bool,
    pub hashes_compared: usize,
    /// The lines of each chip that differ from the host's.
    pub mismatches: BTreeMap<&'static str, Vec<String>>,
    /// The optimisation levels at which Xtensa's hashes equal the host's, and what went wrong at the others.
    pub xtensa_levels: Vec<&'static str>,
    pub xtensa_faults: BTreeMap<&'static str, String>,
    /// On Cortex-M4F.
    pub cases: Costs,
    pub cortex_m0: Costs,
    pub sizes: BTreeMap<&'static str, Size>,
    /// Of a firmware that chooses an ECG, an EMG or a PPG with `one_of!`.
    pub three_models: Size,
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
        for Budget { name, mean, worst, state_bytes } in MODEL_BUDGETS {
            let cost = self.cases.models.get(name);
            hold(format!("the mean of {name}"), cost.map(|cost| cost.mean), mean);
            hold(format!("the worst call of {name}"), cost.map(|cost| cost.worst as f64), worst);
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
        let on_cortex_m0 = self.cortex_m0.chain.as_ref().map(|chain| chain.mean as f64);
        hold("the chain on a Cortex-M0".into(), on_cortex_m0, CORTEX_M0_CHAIN_BUDGET);
        let cost_of = |name: &str| self.cases.models.get(name);
        for (name, budget) in MEAN_BUDGETS {
            hold(format!("the mean of {name}"), cost_of(name).map(|cost| cost.mean), budget);
        }
        for (name, budget) in CHANGE_BUDGETS {
            let change = cost_of(name).and_then(|cost| cost.change).map(|count| count as f64);
            hold(format!("a change of the rate of {name}"), change, budget);
        }
        let stack = cost_of("emg").map(|cost| cost.new_stack as f64);
        hold("the stack of Emg::new".into(), stack, EMG_NEW_STACK_BUDGET);
        hold(
            "the flash of ecg".into(),
            self.sizes.get("ecg").map(|size| size.flash_bytes as f64),
            ECG_FLASH_BUDGET,
        );
        for name in ["ecg", "emg", "ppg", "one-of-ecg", "one-of-emg"] {
            let stack = self.cases.in_place_stacks.get(name).map(|&bytes| bytes as f64);
            hold(format!("the stack to build {name} in place"), stack, IN_PLACE_STACK_BUDGET);
        }
        let Size { flash_bytes, linked, prints_floats, .. } = &self.three_models;
        hold(
            "the flash of three models".into(),
            Some(*flash_bytes as f64),
            THREE_MODELS_FLASH_BUDGET,
        );
        if linked != &["ecg", "emg", "ppg"] || *prints_floats {
            failures
                .push(format!("three models link {linked:?}; they print floats: {prints_floats}"));
        }

        for (&name, size) in &self.sizes {
            let is_subject = name == "subject";
            if size.linked != [if is_subject { "ecg" } else { name }] {
                failures.push(format!("the firmware with only {name} links {:?}", size.linked));
            }
            if (size.table_bytes > 0) != is_subject || size.table_bytes > TABLE_BUDGET {
                failures.push(format!(
                    "the firmware with only {name} has {} bytes of the population's tables",
                    size.table_bytes
                ));
            }
        }
        for (chip, lines) in self.mismatches.iter().filter(|(_, lines)| !lines.is_empty()) {
            failures.push(format!("{chip} differs from the host in: {}", lines.join(", ")));
        }
        for (level, fault) in &self.xtensa_faults {
            failures.push(format!("on Xtensa at level {level}, {fault}"));
        }
        failures
    }

    pub fn print(&self) {
        for (chip, lines) in &self.mismatches {
            println!(
                "{chip}: {} of {} hashes equal the host's",
                self.hashes_compared.saturating_sub(lines.len()),
                self.hashes_compared
            );
        }
        println!("xtensa: all equal the host's at the levels {}", self.xtensa_levels.join(", "));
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
            println!("stack to build in place: {:?}", costs.in_place_stacks);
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
                "only {name}: {} bytes of flash, of which {} are tables of people, and {} of state",
                size.flash_bytes, size.table_bytes, size.state_bytes
            );
        }
        println!("one of ecg, emg and ppg: {} bytes of flash", self.three_models.flash_bytes);
        println!(
            "The library links with no panic path.\nCounts are emulated instructions, not cycles on a board."
        );
    }
}
