//! Figures as text.

use core::fmt;

/// Displays a number to four decimals, or to the format's precision, with no trailing zeros. It is
/// far cheaper on a small chip than `f32`'s own formatting, and is always valid JSON: NaN is 0.
#[derive(Clone, Copy, Debug)]
pub struct Number(pub f32);

impl fmt::Display for Number {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut decimals = f.precision().unwrap_or(4).min(6);
        let (size, scale) = (self.0.abs(), 10_u32.pow(decimals as u32));
        let mut whole = size as u32;
        let mut fraction = ((size - whole as f32) * scale as f32 + 0.5) as u32;
        if fraction >= scale {
            (whole, fraction) = (whole.saturating_add(1), 0);
        }
        let sign = if self.0 < 0.0 && (whole, fraction) != (0, 0) { "-" } else { "" };
        if fraction == 0 {
            return write!(f, "{sign}{whole}");
        }
        while fraction.is_multiple_of(10) {
            (fraction, decimals) = (fraction / 10, decimals - 1);
        }
        write!(f, "{sign}{whole}.{fraction:0decimals$}")
    }
}

/// A unit with the space before it, if there is one.
pub(crate) struct Unit(pub(crate) &'static str);

impl fmt::Display for Unit {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.0.is_empty() { Ok(()) } else { write!(f, " {}", self.0) }
    }
}
