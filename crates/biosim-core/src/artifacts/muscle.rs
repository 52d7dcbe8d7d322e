use super::glide::{Glide, InUse, Run};
use crate::numeric::{Purpose, Random, SampleRate, Section, WrappingTime, math, normal_table};

/// The muscles' tension, which takes these in a random order. They have a mean square of 1, so the
/// RMS holds over every dozen seconds, and their spread gives the kurtosis of recorded muscle noise.
const TENSIONS: [f32; 16] =
    [0.32, 0.38, 0.42, 0.46, 0.5, 0.53, 0.57, 0.61, 0.66, 0.72, 0.8, 0.9, 1.03, 1.22, 1.55, 2.6];
const HOLD_S: f32 = 0.66;
const CHANGE_S: f32 = 0.09;
/// The share of a resting body's noise that does not come in bursts.
const STEADY_SHARE: f32 = 0.75;

/// What is filtered. The filters add up many draws, so 256 values are as good as any number.
/// They stop short of the tails, and so are widened to have a deviation of 1.
static WHITE: [f32; 256] = normal_table(0.0, 1.0025);

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Texture {
    /// Bursts at 15 to 40 Hz, as in the MIT-BIH Noise Stress Test.
    Straining,
    /// Nearly steady, and weaker the higher the frequency, as in the normal records of PTB-XL.
    Resting,
}

/// A one-pole low-pass filter.
#[derive(Clone, Copy, Debug)]
struct Smoother {
    value: f32,
    share: f32,
}

impl Smoother {
    fn new(rate: SampleRate, corner_hz: f32) -> Self {
        let decay = math::max(-core::f32::consts::TAU * corner_hz / rate.hz(), -10.0);
        Self { value: 0.0, share: 1.0 - math::exp(decay) }
    }

    fn step(&mut self, input: f32) -> f32 {
        self.value += self.share * (input - self.value);
        self.value
    }
}

/// Gives white noise a texture's spectrum.
#[derive(Clone, Copy, Debug)]
struct Colour {
    section: Section,
    quick: Smoother,
    slow: Smoother,
}

impl Colour {
    fn new(rate: SampleRate, texture: Texture) -> Self {
        let (corner_hz, damping) =
            math::either(texture == Texture::Straining, (25.5, 0.8), (140.0, Section::BUTTERWORTH));
        let section = Section::new(rate, math::min(corner_hz, 0.3 * rate.hz()), damping);
        Self { section, quick: Smoother::new(rate, 42.0), slow: Smoother::new(rate, 8.0) }
    }

    /// The same filter in another state.
    fn holding(mut self, state: [f32; 4]) -> Self {
        [self.section.band_state, self.section.low_state, self.quick.value, self.slow.value] =
            state;
        self
    }

    fn state(&self) -> [f32; 4] {
        [self.section.band_state, self.section.low_state, self.quick.value, self.slow.value]
    }

    fn step(&mut self, white: f32, texture: Texture) -> f32 {
        let (band, low) = self.section.step(white);
        match texture {
            Texture::Straining => self.quick.step(band),
            Texture::Resting => self.quick.step(low) + 2.4 * self.slow.step(low),
        }
    }
}

/// The muscles' noise at each of `K` electrodes.
#[derive(Clone, Debug)]
pub(super) struct MuscleNoise<const K: usize> {
    /// `None` until it is first wanted.
    texture: Option<Texture>,
    colour: Colour,
    /// Each part of the colour's state, at each electrode. In this order they are filtered side by side.
    states: [[f32; K]; 4],
    /// What gives it an RMS of 1.
    scale: f32,
    /// The first electrode has its own stream, so that lead II is the same with or without the rest.
    first: Random,
    others: Random,
    tension: Glide<1>,
    order: Random,
    /// A bit for each of `TENSIONS` that this round has yet to have.
    unused: u16,
    is_holding: bool,
}

impl<const K: usize> MuscleNoise<K> {
    pub(super) fn new(rate: SampleRate, seed: u64) -> Self {
        Self {
            texture: None,
            colour: Colour::new(rate, Texture::Straining),
            states: [[0.0; K]; 4],
            scale: 0.0,
            first: Random::new(seed, Purpose::Muscle),
            others: Random::new(seed, Purpose::OtherLeadMuscle),
            tension: Glide::resting_until(0),
            order: Random::new(seed, Purpose::MuscleBursts),
            unused: 0,
            is_holding: true,
        }
    }

    /// Call it whenever the noise is turned on.
    pub(super) fn begin(&mut self, now_us: i64) {
        (self.tension, self.is_holding) = (Glide::resting_until(now_us - 100_000), true);
    }

    pub(super) fn set_texture(&mut self, texture: Texture, rate: SampleRate) {
        if self.texture.replace(texture) != Some(texture) {
            let mut colour = Colour::new(rate, texture);
            (self.colour, self.states) = (colour, [[0.0; K]; 4]);
            // White noise keeps the power of the response to one sample, which is over in 80 ms.
            let response = (0..rate.samples_in(0.08) + 16)
                .map(|index| colour.step(math::either(index == 0, 1.0, 0.0), texture));
            self.scale = 1.0 / math::sqrt(response.map(|value| value * value).sum());
        }
    }

    fn next_tension(&mut self, texture: Texture) -> f32 {
        if self.unused == 0 {
            self.unused = u16::MAX;
        }
        let mut left = (0..).zip(TENSIONS).filter(|(bit, _)| self.unused >> bit & 1 != 0);
        let (bit, tension): (u8, f32) =
            left.nth(self.order.below(self.unused.count_ones() as u8).into()).unwrap_or_default();
        self.unused &= !(1 << bit);
        match texture {
            Texture::Straining => tension,
            Texture::Resting => math::sqrt(STEADY_SHARE + (1.0 - STEADY_SHARE) * tension * tension),
        }
    }

    pub(super) const fn next_change(&self) -> WrappingTime {
        self.tension.end()
    }

    pub(super) fn catch_up(&mut self, now_us: i64) {
        while let (Some(_), Some(texture)) = (self.tension.ended(now_us), self.texture) {
            self.is_holding = !self.is_holding;
            if self.is_holding {
                self.tension.move_to(self.tension.target(), HOLD_S);
            } else {
                let tension = self.next_tension(texture);
                self.tension.move_to([tension], CHANGE_S);
            }
        }
    }

    /// The next `count` samples at each electrode that is in use. They are at the first of `times`,
    /// and before the next change.
    #[inline(always)]
    pub(super) fn fill<const W: usize, const N: usize>(
        &mut self,
        run: &mut Run<W, N>,
        count: usize,
        times: &[WrappingTime; N],
        in_use: InUse,
        rms: f32,
    ) {
        let wanted = run.get_mut(..count).unwrap_or_default();
        self.draw_white(wanted, in_use);
        if N > 1 {
            // A loop for each texture vectorises, on a copy of the states. One frame is worth neither.
            let mut states = self.states;
            match self.texture {
                Some(Texture::Resting) => {
                    filter(wanted, &mut states, self.colour, in_use, Texture::Resting)
                }
                _ => filter(wanted, &mut states, self.colour, in_use, Texture::Straining),
            }
            self.states = states;
        } else {
            let texture = self.texture.unwrap_or(Texture::Straining);
            filter(wanted, &mut self.states, self.colour, in_use, texture);
        }
        let mut tensions = [self.tension.target(); N];
        if !self.is_holding {
            tensions = [[0.0]; N];
            self.tension.add_to(&mut tensions, 1.0, times, InUse::ALL);
        }
        let level = rms * self.scale;
        for (frame, [tension]) in run.iter_mut().zip(&tensions) {
            in_use.each(frame.iter_mut(), |sample| *sample *= level * tension);
        }
    }

    #[inline(always)]
    fn draw_white<const W: usize>(&mut self, frames: &mut [[f32; W]], in_use: InUse) {
        let white = |byte: u8| WHITE.get(usize::from(byte)).copied().unwrap_or(0.0);
        let (mut first, mut others) = (self.first.clone(), self.others.clone());
        for frame in frames {
            let mut bytes = [0; 9];
            if in_use.has(0) {
                bytes[0] = (first.bits_inline() >> 24) as u8;
            }
            // An electrode's noise must not depend on which others are in use.
            for four in bytes[1..].as_chunks_mut().0.iter_mut().filter(|_| in_use.0 > 1) {
                *four = others.bits_inline().to_le_bytes();
            }
            frame.iter_mut().zip(bytes).for_each(|(value, byte)| *value = white(byte));
        }
        (self.first, self.others) = (first, others);
    }
}

#[inline(always)]
fn filter<const W: usize, const K: usize>(
    frames: &mut [[f32; W]],
    [bands, lows, quicks, slows]: &mut [[f32; K]; 4],
    colour: Colour,
    in_use: InUse,
    texture: Texture,
) {
    for frame in frames {
        let states = bands.iter_mut().zip(&mut *lows).zip(&mut *quicks).zip(&mut *slows);
        for (electrode, (value, (((band, low), quick), slow))) in
            frame.iter_mut().zip(states).enumerate()
        {
            if in_use.has(electrode) {
                let mut own = colour.holding([*band, *low, *quick, *slow]);
                *value = own.step(*value, texture);
                [*band, *low, *quick, *slow] = own.state();
            }
        }
    }
}
