//! The twelve standard leads of an ECG.

pub(crate) const LEAD_NAMES: [&str; 12] =
    ["I", "II", "III", "aVR", "aVL", "aVF", "V1", "V2", "V3", "V4", "V5", "V6"];
pub(crate) const LEAD_II: u8 = 1;
/// Lead I's share of a wave that is known only in lead II. With this one, no limb lead is flat.
pub(crate) const SHARE_IN_LEAD_I: f32 = 0.7;

/// The twelve leads, from the two limb leads that fix the other four and the chest leads.
pub(crate) const fn with_limb_leads(i: f32, ii: f32, chest: [f32; 6]) -> [f32; 12] {
    let [v1, v2, v3, v4, v5, v6] = chest;
    [i, ii, ii - i, -0.5 * (i + ii), i - 0.5 * ii, ii - 0.5 * i, v1, v2, v3, v4, v5, v6]
}
