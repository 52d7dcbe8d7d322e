use crate::model::with_limb_leads;
use crate::names::Swap;

/// The twelve leads that a recorder shows with two electrodes swapped.
pub(super) fn swapped(swap: Swap, [i, ii, _, _, _, _, chest @ ..]: [f32; 12]) -> [f32; 12] {
    // What each arm and the left leg is given, against the right arm. The two legs are at one potential.
    let [right_arm, left_arm, left_leg] = match swap {
        Swap::Arms => [i, 0.0, ii],
        Swap::LeftArmAndLeftLeg => [0.0, ii, i],
        Swap::RightArmAndLeftLeg => [ii, i, 0.0],
        Swap::RightArmAndRightLeg => [ii, i, ii],
        Swap::LeftArmAndRightLeg => [0.0, ii, ii],
    };
    let terminal_shift = ((right_arm + left_arm + left_leg) - (i + ii)) / 3.0;
    with_limb_leads(
        left_arm - right_arm,
        left_leg - right_arm,
        chest.map(|lead| lead - terminal_shift),
    )
}
