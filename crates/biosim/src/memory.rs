//! Finds that memory will run out before it does, since a failed allocation would end the program.

use crate::Result;

/// An empty vector with room for this many samples.
pub(crate) fn room_for_samples(count: u64) -> Result<Vec<f32>> {
    let mut samples = Vec::new();
    let has_room =
        usize::try_from(count).is_ok_and(|count| samples.try_reserve_exact(count).is_ok());
    require!(has_room, "{count} samples do not fit in memory; take a shorter stretch");
    Ok(samples)
}

pub(crate) fn has_room_for(bytes: u64) -> bool {
    let mut probe = Vec::<u8>::new();
    let has_room = usize::try_from(bytes).is_ok_and(|bytes| probe.try_reserve_exact(bytes).is_ok());
    // Or else an allocation that nothing uses would be left out.
    std::hint::black_box(probe);
    has_room
}
