//! Tells what a channel holds from its name.

/// What a channel holds, which decides how it is measured and drawn.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Kind {
    /// An electrocardiogram.
    Ecg,
    /// An electromyogram.
    Emg,
    /// A photoplethysmogram.
    Ppg,
}

const LEADS: [&str; 12] =
    ["I", "II", "III", "aVR", "aVL", "aVF", "V1", "V2", "V3", "V4", "V5", "V6"];
/// In the order in which a name may have them. `ml` is for a modified limb lead.
const WORDS_BEFORE_A_LEAD: [&str; 7] =
    ["ecg", "ekg", "lead", "ableitung", "derivación", "dérivation", "ml"];
/// An optical sensor names its channels for its lights.
const LIGHTS: [&str; 4] = ["red", "ir", "infrared", "green"];
const WORDS_BESIDE_A_LIGHT: [&str; 7] = ["", "led", "raw", "value", "count", "counts", "adc"];

/// The one of the twelve leads that a channel's name means, or is nearest to, as `MCL1` is to V1.
pub(crate) fn standard_lead(name: &str) -> Option<&'static str> {
    let name = name.to_lowercase().replace("mcl", "v");
    let bare = WORDS_BEFORE_A_LEAD.iter().fold(name.as_str(), |name, word| {
        name.trim_start_matches(word).trim_start_matches([' ', '_', '-'])
    });
    LEADS.into_iter().find(|lead| lead.eq_ignore_ascii_case(bare))
}

impl Kind {
    /// Every kind.
    pub const ALL: &[Self] = &[Self::Ecg, Self::Emg, Self::Ppg];

    /// The kind that a channel's name suggests, as `MLII` and `PLETH` do.
    pub fn of_channel(name: &str) -> Option<Self> {
        let name = name.to_lowercase();
        let has = |words: &[&str]| words.iter().any(|word| name.contains(word));
        if has(&["ecg", "ekg"]) || standard_lead(&name).is_some() {
            Some(Self::Ecg)
        } else if has(&["emg"]) || name == "raw" {
            Some(Self::Emg)
        } else {
            let mut words = name.split(|letter: char| !letter.is_alphabetic());
            let is_a_light = words.clone().any(|word| LIGHTS.contains(&word))
                && words.all(|word| LIGHTS.contains(&word) || WORDS_BESIDE_A_LIGHT.contains(&word));
            (has(&["ppg", "pleth", "bvp"]) || is_a_light).then_some(Self::Ppg)
        }
    }

    /// Its name on the command line and in a report.
    pub const fn name(self) -> &'static str {
        match self {
            Self::Ecg => "ecg",
            Self::Emg => "emg",
            Self::Ppg => "ppg",
        }
    }
}
