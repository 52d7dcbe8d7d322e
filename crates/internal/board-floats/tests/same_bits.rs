//! Holds the ESP32-C3 firmware's own arithmetic to the bits of this machine's FPU.

#[path = "../../../../examples/esp32-board/src/floats/usual_cases.rs"]
mod usual_cases;

use usual_cases::{of_integer, order, product, quotient, sum};

fn check(a: u32, b: u32) {
    let (x, y) = (f32::from_bits(a), f32::from_bits(b));
    assert_eq!(order(a, b), x.partial_cmp(&y), "{a:#x} and {b:#x}");
    let is_usual =
        [x, y].iter().all(|each| (0.5_f32.powi(32)..2_f32.powi(32)).contains(&each.abs()));
    for (ours, expected) in [(sum(a, b), x + y), (product(a, b), x * y), (quotient(a, b), x / y)] {
        assert!(
            ours.map_or(!is_usual, |bits| bits == expected.to_bits()),
            "{a:#x} and {b:#x} gave {ours:x?}"
        );
    }
}

#[test]
fn every_pair_of_exponents_with_fractions_that_carry_tie_and_cancel() {
    const FRACTIONS: [u32; 9] = [0, 1, 2, 3, 0x40_0000, 0x40_0001, 0x3f_ffff, 0x7f_fffe, 0x7f_ffff];
    let values: Vec<u32> = (0..512)
        .flat_map(|sign_and_exponent| FRACTIONS.map(|fraction| sign_and_exponent << 23 | fraction))
        .collect();
    values.iter().for_each(|&a| values.iter().for_each(|&b| check(a, b)));
}

#[test]
fn random_pairs_of_unlike_and_of_like_size() {
    let mut state = 1_u64;
    let mut draw = || {
        state =
            state.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
        (state >> 32) as u32
    };
    for _ in 0..5_000_000 {
        // Nine in sixteen pairs are of the usual sizes.
        let mut number = || draw() & 0x8000_0000 | ((85 << 23) + draw() % (85 << 23));
        let (a, b, shift) = (number(), number(), draw() % 28);
        check(a, b);
        // Short fractions make ties, and a small difference makes a long cancellation.
        check(a >> shift << shift, b >> 12 << 12);
        check(a, a.wrapping_add((b & 0x07ff_ffff) >> shift) ^ (b << 31));
    }
}

#[test]
fn integers_of_every_length_that_are_exact_tie_and_carry() {
    for low in 0..1024_u32 {
        for high in [0, 1 << 31, 0x9e37_7800, u32::MAX << 10] {
            for integer in (0..32).map(|shift| (high | low) >> shift) {
                assert_eq!(of_integer(false, integer), (integer as f32).to_bits());
                let negative = -(integer as f32);
                assert_eq!(f32::from_bits(of_integer(true, integer)), negative);
            }
        }
    }
}
