use super::glide::{Glide, InUse};
use crate::numeric::{Purpose, Random, SampleRate, Section, math};

/// The muscles' tension, which takes these in a random order. They have a mean square of 1, so the
/// RMS holds over every dozen seconds, and their spread gives the kurtosis of recorded muscle noise.
const TENSIONS: [f32; 16] =
    [0.32, 0.38, 0.42, 0.46, 0.5, 0.53, 0.57, 0.61, 0.66, 0.72, 0.8, 0.9, 1.03, 1.22, 1.55, 2.6];
const HOLD_S: f32 = 0.66;
const CHANGE_S: f32 = 0.09;
/// The share of a resting body's noise that does not come in bursts.
const STEADY_SHARE: f32 = 0.75;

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

    #[inline(always)]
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

    #[inline(always)]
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
    colours: [Colour; K],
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
            colours: [Colour::new(rate, Texture::Straining); K],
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
            self.colours = [colour; K];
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

    /// The next sample at each electrode that is in use.
    pub(super) fn next(&mut self, in_use: InUse, now_us: i64, rms: f32) -> [f32; K] {
        let (mut electrodes, Some(texture)) = ([0.0; K], self.texture) else { return [0.0; K] };
        while self.tension.ended(now_us).is_some() {
            self.is_holding = !self.is_holding;
            if self.is_holding {
                self.tension.move_to(self.tension.target(), HOLD_S);
            } else {
                let tension = self.next_tension(texture);
                self.tension.move_to([tension], CHANGE_S);
            }
        }
        let [tension] = if self.is_holding {
            self.tension.target()
        } else {
            self.tension.at(now_us, InUse::ALL)
        };
        let gain = rms * self.scale * tension;
        for (index, (electrode, colour)) in electrodes.iter_mut().zip(&mut self.colours).enumerate()
        {
            let random = if index == 0 { &mut self.first } else { &mut self.others };
            if in_use.has(index) {
                *electrode = gain * colour.step(random.gaussian(), texture);
            } else if in_use.0 > 1 {
                // An electrode's noise must not depend on which others are in use.
                random.bits();
            }
        }
        electrodes
    }
}
