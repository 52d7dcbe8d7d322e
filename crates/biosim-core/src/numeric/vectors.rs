//! Loops that fill blocks on a PC.

use core::sync::atomic::{Ordering, compiler_fence};

/// Whether there is flash and stack to spare for such loops. They give the same bits as the plain ones.
pub(crate) const IS_HOSTED: bool = cfg!(not(target_os = "none"));

/// Runs `work` with AVX2, if the processor has it and the `wide-vectors` feature is on. Only what is
/// inlined into `work` gains. Wider vectors do the same IEEE operations, so no bit changes.
#[cfg_attr(feature = "wide-vectors", multiversion::multiversion(targets("x86_64+avx2")))]
#[cfg_attr(not(feature = "wide-vectors"), inline(always))]
pub(crate) fn with_wide_vectors<T, F: FnOnce() -> T>(work: F) -> T {
    work()
}

/// On a PC, it keeps the compiler from putting what comes before and after it into one vector. In a
/// loop over frames each frame is then a vector, which is much faster than a shuffle of several.
#[inline(always)]
pub(crate) fn keep_in_order() {
    if IS_HOSTED {
        compiler_fence(Ordering::SeqCst);
    }
}
