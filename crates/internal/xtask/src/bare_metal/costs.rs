//! Reads what the `counts` firmware prints.

use std::collections::BTreeMap;

use anyhow::{Context, Result};
use serde::Serialize;

use super::chip::Chip;

/// Instructions for a model at one sample rate, and bytes of stack.
#[derive(Serialize)]
pub struct ModelCost {
    pub rate_hz: u64,
    /// For each sample, with its share of reading the metrics.
    pub mean: f64,
    pub worst: u64,
    /// For one change of rate or excitation; measured only where floats are in hardware.
    pub change: Option<u64>,
    pub sample_stack: u64,
    pub change_stack: u64,
    pub new_stack: u64,
}

/// Instructions for each second of signal, from the model to DAC codes.
#[derive(Clone, Serialize)]
pub struct ChainCost {
    pub condition: String,
    pub mean: u64,
}

#[derive(Default, Serialize)]
pub struct Costs {
    #[serde(flatten)]
    pub models: BTreeMap<String, ModelCost>,
    /// The costliest of all conditions.
    pub chain: Option<ChainCost>,
    /// The costliest condition of each signal.
    pub chains: BTreeMap<String, ChainCost>,
    /// Bytes of stack to build a model in its place.
    pub in_place_stacks: BTreeMap<String, u64>,
}

impl Costs {
    pub fn measure(chip: &Chip) -> Result<Self> {
        // 256 ns an instruction is several counts of either chip's SysTick.
        Self::parse(&chip.run("counts", &["-icount", "shift=8"])?)
    }

    fn parse(text: &str) -> Result<Self> {
        let mut costs = Self::default();
        for line in text.lines() {
            let figure = |name: &str| {
                let value = line.split(' ').find_map(|word| {
                    word.strip_prefix(name)?.strip_prefix('=')?.parse::<u64>().ok()
                });
                value.with_context(|| format!("no {name} in '{line}'"))
            };
            let name = line.split(' ').nth(1).with_context(|| format!("no case in '{line}'"))?;
            if line.starts_with("in-place ") {
                costs.in_place_stacks.insert(name.into(), figure("stack")?);
            } else if let Some((signal, _)) = name.split_once('/') {
                let cost = ChainCost {
                    condition: name.into(),
                    mean: figure("total")?.div_ceil(figure("seconds")?),
                };
                if costs.chains.get(signal).is_none_or(|most| cost.mean > most.mean) {
                    costs.chains.insert(signal.into(), cost);
                }
            } else {
                let cost = ModelCost {
                    rate_hz: figure("rate_hz")?,
                    mean: (10 * figure("total")?).div_ceil(figure("samples")?) as f64 / 10.0,
                    worst: figure("worst")?,
                    change: Some(figure("change")?).filter(|&count| count > 0),
                    sample_stack: figure("sample_stack")?,
                    change_stack: figure("change_stack")?,
                    new_stack: figure("new_stack")?,
                };
                costs.models.insert(name.into(), cost);
            }
        }
        costs.chain = costs.chains.values().max_by_key(|cost| cost.mean).cloned();
        Ok(costs)
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn the_chain_is_the_costliest_condition_and_means_round_up() {
        let text = "model ecg total=1001 samples=100 rate_hz=5 worst=9 change=1 sample_stack=2 change_stack=3 new_stack=4\n\
                    chain ecg/a total=40 seconds=20\nchain emg/b total=81 seconds=20\nchain emg/c total=60 seconds=20";
        let costs = super::Costs::parse(text).unwrap();
        let chain = costs.chain.unwrap();
        assert_eq!(
            (costs.models["ecg"].mean, chain.condition.as_str(), chain.mean),
            (10.1, "emg/b", 5)
        );
        assert!(super::Costs::parse("model ecg total=1").is_err());
    }
}
