//! Arithmetic that gives the same bits on every target and never calls into `f64`.

use core::f32::consts::FRAC_PI_2;

// `f32::min` and `f32::max` leave the sign of zero to the target and are library calls on
// Cortex-M4F; `f32::clamp` can panic.

pub(crate) const fn min(a: f32, b: f32) -> f32 {
    if a < b { a } else { b }
}

pub(crate) const fn max(a: f32, b: f32) -> f32 {
    if a > b { a } else { b }
}

pub(crate) const fn clamp(value: f32, low: f32, high: f32) -> f32 {
    min(max(value, low), high)
}

/// Keeps a value from the optimiser on Xtensa, and costs nothing elsewhere.
///
/// That back end turns a choice between two `f32` constants into a table that it cannot address,
/// and the compiler aborts. `cargo xtask board` finds every such choice.
#[inline(always)]
pub(crate) const fn opaque<T>(value: T) -> T {
    if cfg!(target_arch = "xtensa") { core::hint::black_box(value) } else { value }
}

/// Makes its caller's stack frame 2 KB larger on Xtensa, and costs nothing elsewhere.
///
/// That back end needs a spare register to reach beyond 1 KB in a frame, but keeps room to free one only
/// in frames of 2 KB. In between, a busy function aborts the compiler. `cargo xtask bare-metal` names it.
#[inline(always)]
pub(crate) fn widen_frame() {
    if cfg!(target_arch = "xtensa") {
        core::hint::black_box(&mut core::mem::MaybeUninit::<[u8; 2048]>::uninit());
    }
}

/// An `if` between two constants, in a form that Xtensa's compiler takes.
#[inline(always)]
pub(crate) const fn either<T: Copy>(condition: bool, if_true: T, if_false: T) -> T {
    if condition { opaque(if_true) } else { opaque(if_false) }
}

/// 1 or -1. `f32::signum` is a choice between two constants.
pub(crate) const fn sign(value: f32) -> f32 {
    opaque(1.0_f32).copysign(value)
}

/// The nearest integer to a value from 0 to 2²³, read from the bits of a sum. Unlike `as`, it needs
/// no test for overflow.
pub(crate) const fn round_small(value: f32) -> u32 {
    const NO_FRACTION: f32 = (1u32 << 23) as f32;
    (value + NO_FRACTION).to_bits().wrapping_sub(NO_FRACTION.to_bits())
}

/// The same for a value within 2²² of 0.
pub(crate) const fn round_signed(value: f32) -> i32 {
    round_small(value + (1 << 22) as f32) as i32 - (1 << 22)
}

/// A quotient with `bits` binary places, a multiple of 4, rounded up. The divisor is below 2²⁸.
/// This is long division by hand, since a 64-bit divide would link a kilobyte of runtime.
pub(crate) fn fixed_quotient(dividend: u32, divisor: core::num::NonZeroU32, bits: u32) -> u64 {
    let (mut quotient, mut remainder) = (u64::from(dividend / divisor), dividend % divisor);
    for _ in 0..bits / 4 {
        quotient = quotient << 4 | u64::from((remainder << 4) / divisor);
        remainder = (remainder << 4) % divisor;
    }
    quotient + u64::from(remainder != 0)
}

/// Rises from 0 to 1 as `x` does, with no slope at either end.
pub(crate) const fn smoothstep(x: f32) -> f32 {
    x * x * (3.0 - 2.0 * x)
}

/// The square root of a normal number or 0, within 2e-7 of itself. Without a root instruction,
/// `libm::sqrtf` takes four times the instructions and half a kilobyte.
pub(crate) const fn sqrt(value: f32) -> f32 {
    // Halving the exponent and negating it guesses the root's reciprocal; Newton's method refines it.
    let mut reciprocal = f32::from_bits(0x5f37_5a86_u32.wrapping_sub(value.to_bits() >> 1));
    reciprocal *= 1.5 - 0.5 * value * reciprocal * reciprocal;
    reciprocal *= 1.5 - 0.5 * value * reciprocal * reciprocal;
    let root = value * reciprocal;
    root + 0.5 * reciprocal * (value - root * root)
}

/// eˣ within 0.01 % for x from -10 to 10, with no branch and no table.
pub(crate) fn exp(x: f32) -> f32 {
    let y = x * (1.0 / 32.0);
    let root = 1.0 + y * (1.0 + y * (0.5 + y * (1.0 / 6.0 + y * (1.0 / 24.0 + y * (1.0 / 120.0)))));
    (0..5).fold(root, |power, _| power * power)
}

/// A quarter of a turn, where a whole turn is 2³².
pub(crate) const QUARTER_TURN: u32 = 1 << 30;

/// The wrapping phase of an angle of up to two turns either way.
pub(crate) fn phase_of_turns(turns: f32) -> u32 {
    ((turns * QUARTER_TURN as f32) as i32 as u32) << 2
}

/// Sine of a wrapping phase, within 3e-7. `libm::sinf` works in `f64`.
pub(crate) fn sin(phase: u32) -> f32 {
    let signed = phase as i32;
    let in_outer_quadrant = (signed ^ (signed << 1)) < 0;
    let folded = if in_outer_quadrant { i32::MIN.wrapping_sub(signed) } else { signed };
    let x = folded as f32 * (1.0 / QUARTER_TURN as f32);
    let y = x * x;
    x * (FRAC_PI_2
        + y * (-0.645_963_8 + y * (0.079_689_92 + y * (-0.004_674_142 + y * 0.000_151_670_81))))
}

pub(crate) fn cos(phase: u32) -> f32 {
    sin(phase.wrapping_add(QUARTER_TURN))
}

#[cfg(test)]
mod tests {
    #[test]
    fn the_exponential_is_within_its_stated_error() {
        for x in (-1000..=1000).map(|step| step as f32 / 100.0) {
            assert!((f64::from(super::exp(x)) / f64::from(x).exp() - 1.0).abs() < 1e-4, "{x}");
        }
    }

    #[test]
    fn the_square_root_is_within_its_stated_error() {
        assert_eq!([0.0, 1.0, 4.0].map(super::sqrt), [0.0, 1.0, 2.0]);
        for value in (1e-30f32.to_bits()..1e30f32.to_bits()).step_by(9_973).map(f32::from_bits) {
            assert!(
                (f64::from(super::sqrt(value)) / f64::from(value).sqrt() - 1.0).abs() < 2e-7,
                "{value}"
            );
        }
    }

    #[test]
    fn sine_is_within_its_stated_error() {
        for phase in (0..=u32::MAX).step_by(65_521) {
            let exact = (f64::from(phase) / 2f64.powi(32) * core::f64::consts::TAU).sin();
            assert!((f64::from(super::sin(phase)) - exact).abs() < 3e-7, "phase {phase}");
        }
    }
}
