//! Fixed-point decimals. Formatting is most of the cost of a CSV file, and `write!` is slow at it.

/// The most bytes that one call touches.
pub(crate) const ROOM: usize = 32;

const ZEROS: u64 = u64::from_le_bytes([b'0'; 8]);

/// The digits of a number below 10⁸, one to a byte, with the leading digit in the lowest.
#[inline(always)]
fn eight_digits(number: u32) -> u64 {
    let fours = u64::from(number / 10_000) | u64::from(number % 10_000) << 32;
    let hundreds = (fours * 10_486) >> 20 & 0x7f_0000_007f;
    let twos = hundreds | (fours - 100 * hundreds) << 16;
    let tens = (twos * 103) >> 10 & 0x000f_000f_000f_000f;
    tens | (twos - 10 * tens) << 8
}

#[inline(always)]
fn put(text: &mut [u8], at: usize, digits: u64) {
    text[at..at + 8].copy_from_slice(&(digits | ZEROS).to_le_bytes());
}

/// Writes a number below 10¹⁶ at `at`, and returns where it ends.
#[inline(always)]
pub(crate) fn write_whole(text: &mut [u8], at: usize, number: u64) -> usize {
    if number < 10 {
        text[at] = b'0' + number as u8;
        return at + 1;
    }
    let (high, low) = ((number / 100_000_000) as u32, (number % 100_000_000) as u32);
    let digits = eight_digits(if high > 0 { high } else { low });
    let leading_zeros = digits.trailing_zeros() / 8;
    put(text, at, digits >> (8 * leading_zeros));
    let end = at + 8 - leading_zeros as usize;
    if high > 0 {
        put(text, end, eight_digits(low));
    }
    end + if high > 0 { 8 } else { 0 }
}

/// Writes a point and `fraction` in `places` digits, 1 to 8, and returns where they end.
#[inline(always)]
pub(crate) fn write_fraction(text: &mut [u8], at: usize, fraction: u32, places: u32) -> usize {
    text[at] = b'.';
    put(text, at + 1, eight_digits(fraction) >> (8 * (8 - places)));
    at + 1 + places as usize
}

/// As `write_fraction`, in 1 to 16 digits.
#[inline(always)]
pub(crate) fn write_long_fraction(text: &mut [u8], at: usize, fraction: u64, places: u32) -> usize {
    if places <= 8 {
        return write_fraction(text, at, fraction as u32, places);
    }
    let at = write_fraction(text, at, (fraction / 100_000_000) as u32, places - 8);
    put(text, at, eight_digits((fraction % 100_000_000) as u32));
    at + 8
}

/// Writes a value below 10⁹ with `PLACES` decimals, and returns where it ends.
#[inline(always)]
pub(crate) fn write_rounded<const PLACES: u32>(text: &mut [u8], at: usize, value: f32) -> usize {
    // Adding this leaves the nearest integer in the low bits of the sum.
    const ROUNDER: f64 = (1u64 << 52) as f64;
    let unit = 10u64.pow(PLACES);
    let scaled = (f64::from(value.abs()) * unit as f64 + ROUNDER).to_bits() - ROUNDER.to_bits();
    text[at] = b'-';
    let at = write_whole(text, at + usize::from(value < 0.0 && scaled > 0), scaled / unit);
    write_fraction(text, at, (scaled % unit) as u32, PLACES)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn it_writes_what_the_standard_formatter_does() {
        let mut text = [0; ROOM];
        for bits in (0..1e9f32.to_bits()).step_by(9_973) {
            for value in [f32::from_bits(bits), -f32::from_bits(bits)] {
                let end = write_rounded::<6>(&mut text, 0, value);
                let expected = format!("{value:.6}").replace("-0.000000", "0.000000");
                assert_eq!(str::from_utf8(&text[..end]), Ok(expected.as_str()));
            }
        }
        for number in (0..16).flat_map(|digits| [10u64.pow(digits) - 1, 10u64.pow(digits)]) {
            let end = write_whole(&mut text, 0, number);
            assert_eq!(&text[..end], number.to_string().as_bytes());
        }
    }
}
