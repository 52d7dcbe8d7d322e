/// Each purpose has a stream of its own, so that turning one on never disturbs another.
#[derive(Clone, Copy)]
pub(crate) enum Purpose {
    Noise,
    OtherLeadNoise,
    Rhythm,
    Fibrillation,
    Firing,
    MotorUnits,
    Fasciculation,
    NoiseFloor,
    PulseHeight,
    PulseNoise,
    PulseMotion,
    BreathNoise,
    Wander,
    Muscle,
    OtherLeadMuscle,
    Motion,
    LeadOff,
    TestNoise,
    Subject,
    PersonalTrait,
    BeatToBeat,
    FirstMoment,
    Environment,
    MuscleBursts,
    SensorMotion,
    Compressions,
    Day,
    Breathing,
    EctopyByTheHour,
    Arm,
    Strap,
    FingerMotion,
    UnitShapes,
    CommonDrive,
    Gestures,
    Heartbeat,
}

/// Blackman and Vigna's xoshiro128++. `rand_xoshiro` has the same, but no way to make one in a constant.
#[derive(Clone, Debug)]
pub(crate) struct Random([u32; 4]);

impl Random {
    pub(crate) fn new(seed: u64, purpose: Purpose) -> Self {
        // Seeding scrambles its argument, so streams need only start far from each other's seeds.
        let stream = u64::from((purpose as u32).wrapping_mul(0x9e37_79b9)) << 32;
        let mut state = seed ^ stream;
        let mut words = [[0; 2]; 2];
        for pair in &mut words {
            // SplitMix64.
            state = state.wrapping_add(0x9e37_79b9_7f4a_7c15);
            let mixed = (state ^ state >> 30).wrapping_mul(0xbf58_476d_1ce4_e5b9);
            let mixed = (mixed ^ mixed >> 27).wrapping_mul(0x94d0_49bb_1331_11eb);
            let mixed = mixed ^ mixed >> 31;
            *pair = [mixed as u32, (mixed >> 32) as u32];
        }
        let [[a, b], [c, d]] = words;
        Self([a, b, c, d])
    }

    /// One of the many short streams of a purpose, for what must not depend on the draws before it.
    pub(crate) fn numbered(key: u32, number: u32, purpose: Purpose) -> Self {
        Self::new(u64::from(key) << 32 | u64::from(number), purpose)
    }

    #[inline(never)]
    pub(crate) fn bits(&mut self) -> u32 {
        self.bits_inline()
    }

    /// As `bits`, for a draw each sample, where the call would cost as much as the draw.
    pub(crate) fn bits_inline(&mut self) -> u32 {
        let [a, b, c, d] = self.0;
        let (c, d_and_b) = (c ^ a, d ^ b);
        self.0 = [a ^ d_and_b, b ^ c, c ^ b << 9, d_and_b.rotate_left(11)];
        a.wrapping_add(d).rotate_left(7).wrapping_add(a)
    }

    /// Uniform from `low` up to `high`.
    pub(crate) fn between(&mut self, low: f32, high: f32) -> f32 {
        low + (high - low) * ((self.bits() >> 8) as f32 * (1.0 / (1u32 << 24) as f32))
    }

    /// Uniform over `0..count`.
    pub(crate) fn below(&mut self, count: u8) -> u8 {
        (((self.bits() >> 8) * u32::from(count)) >> 24) as u8
    }

    /// Standard normal, out to 5.4 standard deviations.
    pub(crate) fn gaussian(&mut self) -> f32 {
        normal_quantile(self.bits_inline())
    }

    /// Whether something happens that has this chance.
    pub(crate) fn happens(&mut self, chance: f32) -> bool {
        self.between(0.0, 1.0) < chance
    }

    /// Uniform, with a variance of 1. It is far cheaper than `gaussian`, and a sum of many is as normal.
    pub(crate) fn push(&mut self) -> f32 {
        const ROOT_OF_THREE: f32 = 1.732_050_8;
        self.bits() as i32 as f32 * (ROOT_OF_THREE / (1u32 << 31) as f32)
    }

    /// The next value of a deviate with a variance of 1, which forgets a small share of itself at each
    /// step. `root` is the square root of that share.
    pub(crate) fn wandered(&mut self, deviate: f32, root: f32) -> f32 {
        (1.0 - root * root) * deviate + core::f32::consts::SQRT_2 * root * self.push()
    }

    /// The draws that `gaussian` would give, in passes that a PC does with vectors.
    #[inline(always)]
    pub(crate) fn fill_gaussian(&mut self, draws: &mut [f32]) {
        let mut own = self.clone();
        draws.fill_with(|| f32::from_bits(own.bits_inline()));
        *self = own;
        let (eights, rest) = draws.as_chunks_mut::<8>();
        for eight in eights {
            *eight = normal_quantiles(eight.map(f32::to_bits));
        }
        rest.iter_mut().for_each(|draw| *draw = normal_quantile(draw.to_bits()));
    }
}

/// Row `k` is a cubic in `t` for the `z` with P(|Z| > z) = (1 + t) / 2^(k + 1).
static QUANTILE_CUBICS: [[f32; 4]; 24] = [
    [0.67449, -0.78105, 0.16821, -0.06164],
    [1.15035, -0.60159, 0.17226, -0.04652],
    [1.53412, -0.50299, 0.16133, -0.0421],
    [1.86273, -0.43917, 0.14943, -0.03887],
    [2.15387, -0.39385, 0.13892, -0.03621],
    [2.41756, -0.35967, 0.12995, -0.03397],
    [2.66007, -0.33277, 0.12232, -0.03206],
    [2.88563, -0.31092, 0.11577, -0.03042],
    [3.09727, -0.29275, 0.1101, -0.02899],
    [3.29719, -0.27733, 0.10514, -0.02773],
    [3.4871, -0.26405, 0.10076, -0.02662],
    [3.66833, -0.25246, 0.09686, -0.02562],
    [3.84193, -0.24224, 0.09336, -0.02472],
    [4.00877, -0.23313, 0.0902, -0.02391],
    [4.16957, -0.22496, 0.08733, -0.02317],
    [4.32492, -0.21757, 0.08471, -0.02249],
    [4.47533, -0.21085, 0.08231, -0.02187],
    [4.62123, -0.2047, 0.08009, -0.0213],
    [4.763, -0.19905, 0.07804, -0.02076],
    [4.90096, -0.19384, 0.07614, -0.02027],
    [5.03541, -0.189, 0.07436, -0.0198],
    [5.16658, -0.18451, 0.0727, -0.01937],
    [5.2947, -0.18031, 0.07115, -0.01896],
    [5.41998, -0.17639, 0.06969, -0.01858],
];

/// Inverts the normal distribution within 4e-4, in constant time: one draw, no logarithm and no
/// rejection loop. Bit 0 is the sign and the top bits are the tail probability.
const fn normal_quantile(bits: u32) -> f32 {
    let tail = bits & !1 | 1 << 8;
    let row = tail.leading_zeros();
    let t = ((tail << row) << 1 >> 9) as f32 * (1.0 / (1u32 << 23) as f32);
    let Some((_, &[[c0, c1, c2, c3], ..])) = QUANTILE_CUBICS.split_at_checked(row as usize) else {
        return 0.0;
    };
    let magnitude = c0 + t * (c1 + t * (c2 + t * c3));
    f32::from_bits(magnitude.to_bits() ^ bits << 31)
}

/// As `normal_quantile`. Few vector units count leading zeros, so an `f64`'s exponent finds the row.
#[inline(always)]
fn normal_quantiles<const N: usize>(mut bits: [u32; N]) -> [f32; N] {
    let (mut rows, mut ts, mut cubics) = ([0; N], [0.0; N], [[0.0; 4]; N]);
    for ((row, t), bits) in rows.iter_mut().zip(&mut ts).zip(bits) {
        let half_tail = f64::from((bits >> 1 | 1 << 7) as i32).to_bits();
        *row = 1023 + 30 - (half_tail >> 52) as u32;
        *t = f32::from_bits((half_tail >> 29) as u32 & 0x7f_ffff | 1.0_f32.to_bits()) - 1.0;
    }
    for (cubic, row) in cubics.iter_mut().zip(rows) {
        *cubic = QUANTILE_CUBICS.get(row as usize).copied().unwrap_or_default();
    }
    for ((bits, [c0, c1, c2, c3]), t) in bits.iter_mut().zip(cubics).zip(ts) {
        *bits = (c0 + t * (c1 + t * (c2 + t * c3))).to_bits() ^ *bits << 31;
    }
    bits.map(f32::from_bits)
}

/// 256 equally likely values of a normal distribution, for where a draw must cost one load.
pub(crate) const fn normal_table(mean: f32, deviation: f32) -> [f32; 256] {
    let mut table = [0.0; 256];
    let (mut rest, mut index): (&mut [f32], u32) = (&mut table, 0);
    while let [entry, later @ ..] = rest {
        *entry = mean + deviation * normal_quantile((index | 1) << 24 | index & 1);
        (rest, index) = (later, index + 1);
    }
    table
}

/// The same in whole numbers.
#[expect(clippy::indexing_slicing, reason = "it runs only while compiling")]
pub(crate) const fn whole_normal_table(mean: f32, deviation: f32) -> [i32; 256] {
    let (values, mut table, mut index) = (normal_table(mean, deviation), [0; 256], 0);
    while index < table.len() {
        table[index] = values[index] as i32;
        index += 1;
    }
    table
}

placeholder!(Random { 0 });

#[cfg(test)]
mod tests {
    #[test]
    fn quantiles_in_a_vector_have_the_same_bits() {
        let mut random = super::Random::new(0, super::Purpose::Noise);
        for shift in (0..32).cycle().take(3200) {
            let bits = [random.bits() >> shift, random.bits() >> shift, 0, u32::MAX];
            let singly = bits.map(super::normal_quantile);
            assert_eq!(super::normal_quantiles(bits).map(f32::to_bits), singly.map(f32::to_bits));
        }
    }

    #[test]
    fn quantiles_invert_the_normal_distribution() {
        for shift in 0..24 {
            for step in 0..64 {
                let bits = ((0x8000_0000u32 + (step << 25)) >> shift | 1 << 8) & !1;
                let tail = f64::from(bits) / 2f64.powi(32);
                let z = f64::from(super::normal_quantile(bits));
                let beyond = |z: f64| libm::erfc(z / 2f64.sqrt());
                assert!(beyond(z + 4e-4) < tail && tail < beyond(z - 4e-4), "z {z}");
                assert_eq!(f64::from(super::normal_quantile(bits | 1)), -z);
            }
        }
    }

    #[test]
    fn the_stream_is_that_of_rand_xoshiro() {
        use rand_xoshiro::rand_core::{Rng, SeedableRng};
        for seed in [0, 1, u64::MAX] {
            let mut own = super::Random::new(seed, super::Purpose::Noise);
            let mut theirs = rand_xoshiro::Xoshiro128PlusPlus::seed_from_u64(seed);
            assert!((0..1000).all(|_| own.bits() == theirs.next_u32()));
        }
    }
}
