//! Time is whole microseconds since the first sample, whatever the sample rate.

use core::fmt;
use core::num::{NonZeroU32, NonZeroU64};

use super::{Bounds, math};

/// A checked sample rate, kept to the nearest millihertz so that rate ratios are exact.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub struct SampleRate(NonZeroU32);

impl SampleRate {
    /// The rates that every model supports, in hertz.
    pub const VALID_HZ: Bounds = Bounds::new(20.0, 48_000.0);

    pub(crate) fn nearest(hz: f32) -> Self {
        let whole = hz as u32;
        Self::from_millihertz(whole * 1000 + ((hz - whole as f32) * 1000.0 + 0.5) as u32)
    }

    pub(crate) const fn from_millihertz(millihertz: u32) -> Self {
        match NonZeroU32::new(millihertz) {
            Some(rate) => Self(rate),
            None => Self(NonZeroU32::MIN),
        }
    }

    /// The rate in hertz.
    pub fn hz(self) -> f32 {
        (self.millihertz() / 1000) as f32 + (self.millihertz() % 1000) as f32 / 1000.0
    }

    /// The exact rate, in millihertz.
    pub const fn millihertz(self) -> u32 {
        self.0.get()
    }

    /// The time of the sample with this index, rounded down as a `Clock` does.
    pub(crate) fn time_us(self, index: u64) -> i64 {
        const US_PER_KILOSECOND: u64 = 1_000_000_000;
        let rate = NonZeroU64::from(self.0);
        (index / rate * US_PER_KILOSECOND + index % rate * US_PER_KILOSECOND / rate) as i64
    }

    /// The number of samples that last about `seconds`, and at least one.
    pub(crate) fn samples_in(self, seconds: f32) -> u32 {
        ((self.hz() * seconds + 0.5) as u32).max(1)
    }
}

impl fmt::Display for SampleRate {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} Hz", self.hz())
    }
}

/// The beat interval of a rate in beats, breaths or waves a minute.
pub(crate) fn interval_us(per_minute: f32) -> u32 {
    (60e6 / per_minute + 0.5) as u32
}

/// The low 32 bits of a time. It wraps every 71 minutes, so it is only for things that are near.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct WrappingTime(pub(crate) u32);

impl WrappingTime {
    pub(crate) const fn of(time_us: i64) -> Self {
        Self(time_us as u32)
    }

    pub(crate) const fn since(self, earlier: Self) -> i32 {
        self.0.wrapping_sub(earlier.0) as i32
    }

    pub(crate) const fn plus(self, us: i32) -> Self {
        Self(self.0.wrapping_add_signed(us))
    }

    /// The whole time, given any time within half an hour of it.
    pub(crate) const fn near(self, time_us: i64) -> i64 {
        time_us + self.since(Self::of(time_us)) as i64
    }
}

const FRACTION_BITS: u32 = 48;
const FRACTION_MASK: u64 = (1 << FRACTION_BITS) - 1;

/// The time of a sample. Over 60 days at any rate it is off by less than a nanosecond.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Clock {
    now_us: i64,
    fraction: u64,
    /// Microseconds with `FRACTION_BITS` binary places, rounded up so that a sample that falls on
    /// a whole microsecond is never taken for the one before.
    period: u64,
    period_us: f32,
    samples_per_us: f32,
}

impl Clock {
    pub(crate) fn new(rate: SampleRate) -> Self {
        Self {
            now_us: 0,
            fraction: 0,
            period: math::fixed_quotient(1_000_000_000, rate.0, FRACTION_BITS),
            period_us: 1e6 / rate.hz(),
            samples_per_us: rate.hz() / 1e6,
        }
    }

    pub(crate) const fn now_us(&self) -> i64 {
        self.now_us
    }

    /// How far past `now_us` the sample is.
    pub(crate) fn fraction_us(&self) -> f32 {
        (self.fraction >> 32) as u16 as f32 * (1.0 / 65_536.0)
    }

    pub(crate) const fn period_us(&self) -> f32 {
        self.period_us
    }

    /// How many samples after this one an instant comes.
    pub(crate) fn index_of(&self, time: WrappingTime) -> f32 {
        (time.since(WrappingTime::of(self.now_us)) as f32 - self.fraction_us())
            * self.samples_per_us
    }

    /// The whole microseconds that some samples add to `now_us`, and the fraction that they leave.
    fn after(&self, samples: u16) -> (u32, u64) {
        let fraction = self.fraction + u64::from(samples) * (self.period & FRACTION_MASK);
        let whole = u32::from(samples) * (self.period >> FRACTION_BITS) as u32;
        (whole + (fraction >> FRACTION_BITS) as u32, fraction & FRACTION_MASK)
    }

    pub(crate) fn advance(&mut self, samples: u16) {
        let (us, fraction) = self.after(samples);
        (self.now_us, self.fraction) = (self.now_us + i64::from(us), fraction);
    }
}

/// A run of samples over which one formula holds.
///
/// Where spans start depends on the signal alone, and a sample is a function of its index in the
/// span. That is why block size cannot change a bit, and why blocks vectorise.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Span {
    start: Clock,
    done: u32,
    length: u32,
}

impl Span {
    /// Keeps the length of a span within 15 bits at 48 kHz. It is 0.59 s, which fits in an Arm instruction.
    pub(crate) const LONGEST_US: i32 = 9 << 16;

    pub(crate) fn new(rate: SampleRate) -> Self {
        Self { start: Clock::new(rate), done: 0, length: 0 }
    }

    /// The time of the span's first sample.
    pub(crate) const fn start(&self) -> &Clock {
        &self.start
    }

    /// The time of the next sample.
    pub(crate) fn now_us(&self) -> i64 {
        let mut clock = self.start;
        clock.advance(self.done as u16);
        clock.now_us
    }

    pub(crate) const fn is_over(&self) -> bool {
        self.done == self.length
    }

    /// How many of its samples have been taken.
    pub(crate) const fn done(&self) -> u32 {
        self.done
    }

    pub(crate) const fn length(&self) -> u16 {
        self.length as u16
    }

    /// Ends the span at the next sample, whose time it returns.
    pub(crate) fn close(&mut self) -> i64 {
        self.start.advance(self.done as u16);
        (self.done, self.length) = (0, 0);
        self.start.now_us
    }

    /// Ends the span, leaves out some samples, and returns the time of the next.
    pub(crate) fn skip(&mut self, samples: u16) -> i64 {
        self.close();
        self.start.advance(samples);
        self.start.now_us
    }

    /// The microseconds from its start to the next sample.
    pub(crate) fn age_us(&self) -> i32 {
        self.start.after(self.done as u16).0 as i32
    }

    /// Lets it run, for at least one more sample, over those that come less than `us` after its start.
    #[inline(always)]
    pub(crate) fn open(&mut self, us: i32) {
        // Rounding may end a span a sample early, which is harmless, but never late.
        const SHORT_OF_ONE: f32 = 0.999_999_5;
        let ahead = us.min(Self::LONGEST_US) as f32 - self.start.fraction_us();
        self.length =
            ((ahead * self.start.samples_per_us * SHORT_OF_ONE) as u32).max(self.done) + 1;
    }

    /// Takes one sample and returns its index in the span.
    pub(crate) fn take_one(&mut self) -> f32 {
        self.done += 1;
        (self.done - 1) as i32 as f32
    }

    /// Takes up to `wanted` samples and returns the first one's index and how many there are.
    pub(crate) fn take(&mut self, wanted: usize) -> (i32, usize) {
        let first = self.done;
        let count = wanted.min((self.length - first) as usize);
        self.done += count as u32;
        (first as i32, count)
    }
}

placeholder!(WrappingTime { 0 });
placeholder!(Span { start done length });
placeholder!(Clock { now_us fraction period period_us samples_per_us });
placeholder!(SampleRate = Self(NonZeroU32::MIN));

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_clock_is_exact_after_sixty_days() {
        for hz in [20.0, 300.0, 333.333, 44_100.0, 47_999.0] {
            let rate = SampleRate::from_hz(hz).unwrap();
            let mut clock = Clock::new(rate);
            let mut samples = 0u128;
            while clock.now_us() < 60 * 86_400_000_000 {
                clock.advance(28_801);
                samples += 28_801;
            }
            let exact = samples * 1_000_000_000 / u128::from(rate.millihertz());
            assert_eq!(clock.now_us() as u128, exact, "{hz} Hz");
        }
    }
}
