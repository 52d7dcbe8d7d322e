//! Tells what a channel holds from its name.

#[derive(Clone, Copy, Debug, PartialEq, clap::ValueEnum)]
pub enum Kind {
    Ecg,
    Emg,
    Ppg,
}

const LEADS: [&str; 16] = [
    "i", "ii", "iii", "avr", "avl", "avf", "v1", "v2", "v3", "v4", "v5", "v6", "mli", "mlii",
    "mliii", "mcl1",
];

impl Kind {
    pub fn of_channel(name: &str) -> Option<Self> {
        let name = name.to_lowercase();
        let has = |words: &[&str]| words.iter().any(|word| name.contains(word));
        if has(&["ecg", "ekg"])
            || LEADS.contains(&name.trim_start_matches("lead").trim_start_matches([' ', '_']))
        {
            Some(Self::Ecg)
        } else if has(&["emg"]) || name == "raw" {
            Some(Self::Emg)
        } else {
            (has(&["ppg", "pleth"]) || name == "red").then_some(Self::Ppg)
        }
    }

    pub const fn name(self) -> &'static str {
        match self {
            Self::Ecg => "ecg",
            Self::Emg => "emg",
            Self::Ppg => "ppg",
        }
    }
}
