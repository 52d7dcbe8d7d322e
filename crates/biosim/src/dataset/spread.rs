//! What a data set draws from, and the dice that it draws with.

use std::fmt;

use biosim_core::Bounds;
use rand_xoshiro::SplitMix64;
use rand_xoshiro::rand_core::{Rng, SeedableRng};

use crate::generate::numbers;
use crate::{Result, names};

/// FNV-1a, which unlike the standard library's hash is the same in every build.
pub(super) fn hash(bytes: impl IntoIterator<Item = u8>) -> u64 {
    let add = |hash: u64, byte| (hash ^ u64::from(byte)).wrapping_mul(0x100_0000_01b3);
    bytes.into_iter().fold(0xcbf2_9ce4_8422_2325, add)
}

/// Each option has a throw of its own, so that adding one leaves the others as they were.
#[derive(Clone, Copy)]
pub(super) struct Dice {
    pub(super) seed: u64,
    pub(super) index: u64,
    pub(super) attempt: u64,
}

impl Dice {
    /// From 0 up to 1.
    pub(super) fn throw(self, purpose: &str) -> f64 {
        let mix = |so_far: u64, part: u64| SplitMix64::seed_from_u64(so_far ^ part).next_u64();
        let bits =
            [self.seed, self.index, self.attempt].into_iter().fold(hash(purpose.bytes()), mix);
        (bits >> 11) as f64 / (1_u64 << 53) as f64
    }
}

/// Things to draw among, as in `normal:3,afib`.
#[derive(Clone, Debug)]
pub(super) struct Weighted<T>(pub(super) Vec<(T, f64)>);

impl<T> Weighted<T> {
    pub(super) fn evenly(items: impl IntoIterator<Item = T>) -> Self {
        Self(items.into_iter().map(|item| (item, 1.0)).collect())
    }

    /// `all` stands for each name of `every`.
    pub(super) fn parse(
        option: &str,
        text: &str,
        every: &[&str],
        parse_item: impl Fn(&str) -> Result<T>,
    ) -> Result<Self> {
        let mut items = Vec::new();
        for entry in text.split(',') {
            let (name, weight) = entry.split_once([':', '=']).unwrap_or((entry, "1"));
            let is_a_weight = |weight: &f64| (0.0..1e15).contains(weight);
            let Some(weight) = weight.trim().parse().ok().filter(is_a_weight) else {
                refuse!(
                    "{option}: the weight in '{}' must be a number, 0 or more",
                    entry.escape_debug()
                )
            };
            let is_all = names::tidied(name) == "all" && !every.is_empty();
            for name in if is_all { every } else { std::slice::from_ref(&name) } {
                items.push((parse_item(name.trim())?, weight));
            }
        }
        items.retain(|&(_, weight)| weight > 0.0);
        require!(!items.is_empty(), "{option}: every weight is 0");
        if let [(_, weight)] = &mut items[..] {
            // In a record's own flags, `lvh=70` is a severity.
            require!(
                text.contains(',') || *weight == 1.0,
                "{option}: '{}' has a weight, and nothing to be weighed against; a severity has an option of its own",
                text.escape_debug()
            );
            *weight = 1.0;
        }
        Ok(Self(items))
    }

    pub(super) fn items(&self) -> impl Iterator<Item = &T> + Clone {
        self.0.iter().map(|(item, _)| item)
    }

    /// One of those that are allowed, if any is.
    pub(super) fn pick(&self, throw: f64, is_allowed: impl Fn(&T) -> bool) -> Option<&T> {
        let allowed = || self.0.iter().filter(|(item, _)| is_allowed(item));
        let mut rest = throw * allowed().map(|(_, weight)| weight).sum::<f64>();
        let reached = allowed().find(|(_, weight)| {
            rest -= weight;
            rest < 0.0
        });
        reached.or(allowed().next_back()).map(|(item, _)| item)
    }
}

impl<T: fmt::Display> fmt::Display for Weighted<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let entry = |(item, weight): &(T, f64)| {
            if *weight == 1.0 { item.to_string() } else { format!("{item}:{weight}") }
        };
        f.write_str(&self.0.iter().map(entry).collect::<Vec<_>>().join(","))
    }
}

/// The values of one option.
#[derive(Clone, Debug)]
pub(super) enum Spread {
    /// One of these, as text.
    Among(Weighted<String>),
    Between(f32, f32),
    /// Within each condition's own clinical range.
    Clinical,
}

impl Spread {
    /// `LOW..HIGH`, or numbers to draw among. All must be valid.
    pub(super) fn of_numbers(option: &str, text: &str, valid: Bounds) -> Result<Self> {
        let checked = |value: f32| {
            require!(
                valid.contains(value),
                "{option} is {value}, outside its valid range of {valid}"
            );
            Ok(value)
        };
        let misread = || {
            refusal!(
                "{option} takes a number, LOW..HIGH or a list with commas, not '{}'",
                text.escape_debug()
            )
        };
        if !text.contains("..") {
            let number =
                |item: &str| Ok(checked(item.parse().map_err(|_| misread())?)?.to_string());
            return Weighted::parse(option, text, &[], number).map(Self::Among);
        }
        let [low, high] = numbers(text, "..").ok_or_else(misread)?;
        require!(checked(low)? <= checked(high)?, "{option}: the range {low}..{high} must rise");
        Ok(Self::Between(low, high))
    }

    pub(super) fn of_names(option: &str, text: &str, every: &[&str]) -> Result<Self> {
        let name = |typed: &str| {
            let name = names::tidied(typed);
            require!(
                every.contains(&&*name),
                "{option} takes {}, not '{}'",
                every.join(" or "),
                typed.escape_debug()
            );
            Ok(name)
        };
        Weighted::parse(option, text, every, name).map(Self::Among)
    }

    /// A value within `valid`, as text; none if the spread lies outside that.
    pub(super) fn draw(&self, throw: f64, limits: Limits) -> Option<String> {
        let Limits { valid, clinical, is_whole } = limits;
        let (low, high) = match *self {
            Self::Among(ref items) => {
                let is_valid =
                    |item: &String| item.parse().ok().is_none_or(|value| valid.contains(value));
                return items.pick(throw, is_valid).cloned();
            }
            Self::Between(low, high) => (low, high),
            Self::Clinical => (names::rounded(clinical.min()), names::rounded(clinical.max())),
        };
        let (low, high) = (low.max(valid.min()), high.min(valid.max()));
        let (low, high) = if is_whole { (low.ceil(), high.floor()) } else { (low, high) };
        let span = f64::from(high) - f64::from(low);
        let value = if is_whole {
            (f64::from(low) + throw * (span + 1.0)).floor()
        } else {
            // A manifest is easier to read with no more digits than make a thousand steps.
            let steps = std::iter::successors(Some(1.0), |steps| Some(steps * 10.0));
            let per_unit = steps.take(10).find(|steps| steps * span >= 1000.0).unwrap_or(1.0);
            ((f64::from(low) + throw * span) * per_unit).round() / per_unit
        };
        (low <= high).then(|| ((value as f32).clamp(low, high) + 0.0).to_string())
    }

    /// Its lowest and highest number, if it states any.
    pub(super) fn ends(&self) -> Option<[f32; 2]> {
        match self {
            Self::Among(items) => {
                let values = items.items().filter_map(|item| item.parse().ok());
                Some([values.clone().reduce(f32::min)?, values.reduce(f32::max)?])
            }
            Self::Between(low, high) => Some([*low, *high]),
            Self::Clinical => None,
        }
    }
}

/// What one condition allows of an option.
#[derive(Clone, Copy)]
pub(super) struct Limits {
    pub(super) valid: Bounds,
    pub(super) clinical: Bounds,
    pub(super) is_whole: bool,
}

impl Limits {
    /// For an option that is no setting, and was checked when it was read.
    pub(super) const NONE: Self = {
        let any = Bounds::new(f32::MIN, f32::MAX);
        Self { valid: any, clinical: any, is_whole: false }
    };
}

impl fmt::Display for Spread {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Among(items) => items.fmt(f),
            Self::Between(low, high) => write!(f, "{low}..{high}"),
            Self::Clinical => f.write_str("clinical"),
        }
    }
}
