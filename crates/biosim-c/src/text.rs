//! Text and results across the boundary.

use core::ffi::c_char;
use core::fmt;

use crate::{BIOSIM_NULL_POINTER, BIOSIM_UNKNOWN_NAME, BiosimStatus};

/// No name is longer, so no more is read of text that lacks its NUL.
pub(crate) const LONGEST_NAME: usize = 64;

/// What `find` makes of a name.
///
/// # Safety
///
/// `name` is null or ends in a NUL.
pub(crate) unsafe fn named<T>(
    name: *const c_char,
    find: impl FnOnce(&str) -> Option<T>,
) -> Result<T, BiosimStatus> {
    // SAFETY: as promised.
    let name = unsafe { text_at(name, LONGEST_NAME) }?;
    find(name).ok_or(BIOSIM_UNKNOWN_NAME)
}

/// The text up to a NUL, of which no more than `longest` bytes are read.
///
/// # Safety
///
/// `text` is null or ends in a NUL, and outlives what is returned.
pub(crate) unsafe fn text_at<'a>(
    text: *const c_char,
    longest: usize,
) -> Result<&'a str, BiosimStatus> {
    if text.is_null() {
        return Err(BIOSIM_NULL_POINTER);
    }
    // SAFETY: it stops at the NUL.
    let length = (0..longest).find(|&place| unsafe { text.add(place).read() } == 0);
    // SAFETY: those bytes have just been read.
    let bytes = length.map(|length| unsafe { core::slice::from_raw_parts(text.cast(), length) });
    bytes.and_then(|bytes| str::from_utf8(bytes).ok()).ok_or(BIOSIM_UNKNOWN_NAME)
}

/// # Safety
///
/// `place` is null or can be written.
pub(crate) unsafe fn give<T>(place: *mut T, value: T) -> Result<(), BiosimStatus> {
    if place.is_null() {
        return Err(BIOSIM_NULL_POINTER);
    }
    // SAFETY: as promised.
    unsafe { place.write_unaligned(value) };
    Ok(())
}

/// Fills a buffer of zeros, and leaves at least its last. What does not fit is an error.
pub(crate) struct Cursor<'a>(pub(crate) &'a mut [c_char]);

impl fmt::Write for Cursor<'_> {
    fn write_str(&mut self, text: &str) -> fmt::Result {
        for byte in text.bytes() {
            let [place, rest @ ..] = core::mem::take(&mut self.0) else { return Err(fmt::Error) };
            if rest.is_empty() {
                return Err(fmt::Error);
            }
            (*place, self.0) = (byte as c_char, rest);
        }
        Ok(())
    }
}

/// A short name as a field of a C struct.
pub(crate) fn field<const N: usize>(text: &str) -> [c_char; N] {
    let mut field = [0; N];
    _ = fmt::Write::write_str(&mut Cursor(&mut field), text);
    field
}
