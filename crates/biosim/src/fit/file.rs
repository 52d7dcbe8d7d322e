//! A subject's file. It is a stored format: a later release must read every version of it.

use biosim_core::{BeatShape, Landmarks, Subject, Sway};
use serde::{Deserialize, Serialize};

use super::leads::INDEPENDENT;
use crate::{Result, options};

const FORMAT: &str = "biosim subject";
const VERSION: u32 = 1;

#[derive(Deserialize)]
struct Heading {
    format: Option<String>,
    version: Option<u32>,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct File {
    format: String,
    version: u32,
    pub(super) fitted_to: Origin,
    heart_rate_bpm: f32,
    hrv_percent: f32,
    breathing_rate_per_min: f32,
    #[serde(with = "StoredSway")]
    sway: Sway,
    #[serde(with = "StoredLandmarks")]
    landmarks: Landmarks,
    /// The lead of each column of the weights.
    leads: [String; 8],
    weights_uv: Vec<[i16; 8]>,
}

/// What a subject was fitted to, and how well.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct Origin {
    pub(super) record: String,
    pub(super) beats: usize,
    pub(super) has_p_wave: bool,
    pub(super) residual_percent: f32,
    pub(super) leads: Vec<LeadFit>,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct LeadFit {
    pub(super) name: String,
    pub(super) residual_percent: f32,
}

#[derive(Serialize, Deserialize)]
#[serde(remote = "Sway", deny_unknown_fields)]
struct StoredSway {
    growth: [f32; 8],
    frontal_turn: f32,
    chest_turn: f32,
}

#[derive(Serialize, Deserialize)]
#[serde(remote = "Landmarks", deny_unknown_fields)]
struct StoredLandmarks {
    p_start_ms: f32,
    p_end_ms: f32,
    qrs_start_ms: f32,
    qrs_middle_ms: f32,
    qrs_end_ms: f32,
    t_peak_ms: f32,
    t_end_ms: f32,
}

impl File {
    pub(super) fn new(subject: &Subject, fitted_to: Origin) -> Self {
        Self {
            format: FORMAT.to_owned(),
            version: VERSION,
            fitted_to,
            heart_rate_bpm: subject.heart_rate_bpm(),
            hrv_percent: subject.hrv_percent(),
            breathing_rate_per_min: subject.breathing_rate_per_min(),
            sway: subject.sway(),
            landmarks: subject.beat().landmarks(),
            leads: INDEPENDENT.map(str::to_owned),
            weights_uv: subject.beat().weights_uv().to_vec(),
        }
    }

    pub(super) fn parse(bytes: &[u8]) -> Result<Self> {
        // PowerShell redirects to UTF-16, and an editor may put a byte order mark before UTF-8.
        let from_utf16 = bytes.strip_prefix(b"\xff\xfe").map(|bytes| {
            let units: Vec<u16> =
                bytes.as_chunks().0.iter().copied().map(u16::from_le_bytes).collect();
            String::from_utf16_lossy(&units)
        });
        let bytes = from_utf16.as_ref().map_or(bytes, String::as_bytes);
        let bytes = bytes.strip_prefix("\u{feff}".as_bytes()).unwrap_or(bytes);
        let damaged = |error: serde_json::Error| {
            refusal!(
                "it is damaged, or is not a subject's file: {}",
                error.to_string().replace(char::is_control, "?")
            )
        };
        let heading: Heading = serde_json::from_slice(bytes).map_err(damaged)?;
        require_or_advise!(
            heading.format.as_deref() == Some(FORMAT),
            "it is not a subject's file, which ",
            options::FIT,
            " writes"
        );
        if let Some(version) = heading.version.filter(|&version| version != VERSION) {
            refuse!(
                "it is a subject's file of version {version}, and this biosim reads version {VERSION}"
            )
        }
        let file: Self = serde_json::from_slice(bytes).map_err(damaged)?;
        require!(
            file.leads == INDEPENDENT,
            "its leads must be {}, in that order",
            INDEPENDENT.join(", ")
        );
        let Origin { residual_percent, leads, .. } = &file.fitted_to;
        let mut residuals =
            leads.iter().map(|lead| lead.residual_percent).chain([*residual_percent]);
        require!(residuals.all(f32::is_finite), "it is damaged: a residual is too large to be one");
        Ok(file)
    }

    pub(super) fn subject(&self) -> Result<Subject> {
        let beat = BeatShape::new(self.heart_rate_bpm, self.landmarks, &self.weights_uv)?;
        Ok(Subject::new(beat)
            .with_rest(self.hrv_percent, self.breathing_rate_per_min)?
            .with_sway(self.sway)?)
    }

    /// With a line for each field, and for each kernel.
    pub(super) fn to_json(&self) -> String {
        let mut text = String::new();
        let mut is_in_a_row = false;
        for line in serde_json::to_string_pretty(self).unwrap_or_default().lines() {
            let bare = line.trim_start();
            let is_a_number =
                bare.starts_with(|first: char| first == '-' || first.is_ascii_digit());
            match (is_a_number, is_in_a_row) {
                (true, true) => text.extend([" ", bare]),
                (true, false) | (false, true) => text.push_str(bare),
                (false, false) => text.extend(["\n", line]),
            }
            is_in_a_row = is_a_number;
        }
        text.trim_start().to_owned() + "\n"
    }

    pub(super) fn to_rust(&self) -> String {
        let Self { heart_rate_bpm, hrv_percent, breathing_rate_per_min, sway, landmarks, .. } =
            self;
        let rows: String =
            self.weights_uv.iter().map(|row| format!("        {row:?},\n")).collect();
        let landmarks = format!("{landmarks:#?}").replace('\n', "\n    ");
        format!(
            "// Written by `biosim fit`.\n\n\
             /// A person who was fitted to a recording, for `biosim_core::SubjectEcg` and its like.\n\
             #[rustfmt::skip]\n\
             #[allow(clippy::approx_constant, clippy::excessive_precision)]\n\
             pub fn subject() -> Result<biosim_core::Subject, biosim_core::Error> {{\n    \
                 use biosim_core::{{BeatShape, Landmarks, Subject, Sway}};\n\n    \
                 // I, II and V1 to V6, in microvolts.\n    \
                 static WEIGHTS: [[i16; 8]; {count}] = [\n{rows}    ];\n    \
                 let landmarks = {landmarks};\n    \
                 Subject::new(BeatShape::new({heart_rate_bpm:?}, landmarks, &WEIGHTS)?)\n        \
                     .with_rest({hrv_percent:?}, {breathing_rate_per_min:?})?\n        \
                     .with_sway({sway:?})\n\
             }}\n",
            count = self.weights_uv.len(),
        )
    }
}
