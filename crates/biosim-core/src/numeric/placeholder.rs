//! Constants that only fill a place, until a model is started there. Rust builds any other value on
//! the stack first, and a model is too large for that on a small chip.

use core::ops::Range;

/// A type with a constant value, which means nothing.
pub(crate) trait Placeholder {
    const PLACEHOLDER: Self;
}

/// Implements [`Placeholder`] with a value, or for a struct from those of all its fields.
macro_rules! placeholder {
    (where [$($generics:tt)*] $type:ty = $value:expr) => {
        impl<$($generics)*> $crate::numeric::Placeholder for $type {
            const PLACEHOLDER: Self = $value;
        }
    };
    (where $generics:tt $type:ty { $($field:tt)* }) => {
        placeholder!(where $generics $type = Self { $($field: $crate::numeric::Placeholder::PLACEHOLDER),* });
    };
    ($($rest:tt)*) => { placeholder!(where [] $($rest)*); };
}

macro_rules! zero {
    ($($type:ty)*) => { $(placeholder!($type = 0 as $type);)* };
}

zero!(u8 u16 u32 u64 i8 i16 i32 i64 f32);
placeholder!(() = ());
placeholder!(bool = false);
placeholder!(where [T] Option<T> = None);
placeholder!(where [T: Placeholder] Range<T> = T::PLACEHOLDER..T::PLACEHOLDER);
placeholder!(where [A: Placeholder, B: Placeholder] (A, B) = (A::PLACEHOLDER, B::PLACEHOLDER));
placeholder!(where [T: Placeholder, const N: usize] [T; N] = [T::PLACEHOLDER; N]);
placeholder!(where [T, const N: usize] heapless::Vec<T, N, u8> = heapless::Vec::new());

/// Assigns a large value, whose copy on the stack lasts only as long as this call.
#[inline(never)]
pub(crate) fn replace<T>(place: &mut T, new: impl FnOnce() -> T) {
    *place = new();
}
