//! The `serde` feature. Whatever has a name is stored by it in every format, so that what was stored
//! stays valid when the catalogue grows.

use core::fmt;

use serde::de::{self, Unexpected, Visitor};
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use super::Condition;
use crate::numeric::SampleRate;

macro_rules! stored_by_name {
    ($enum:ident) => {
        impl serde::Serialize for $enum {
            fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
                serializer.serialize_str(self.name())
            }
        }

        impl<'de> serde::Deserialize<'de> for $enum {
            fn deserialize<D: serde::Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
                let expected = concat!("a name from ", stringify!($enum), "::ALL");
                deserializer.deserialize_str($crate::names::stored::Name {
                    expected,
                    find: Self::from_name,
                })
            }
        }
    };
}

pub(crate) struct Name<T> {
    pub(crate) expected: &'static str,
    pub(crate) find: fn(&str) -> Option<T>,
}

impl<T> Visitor<'_> for Name<T> {
    type Value = T;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.expected)
    }

    fn visit_str<E: de::Error>(self, name: &str) -> Result<T, E> {
        (self.find)(name).ok_or_else(|| E::invalid_value(Unexpected::Str(name), &self))
    }
}

/// As `ecg/afib`.
impl Serialize for Condition {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_str(&format_args!("{}/{self}", self.signal()))
    }
}

impl<'de> Deserialize<'de> for Condition {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let find = |text: &str| text.parse().ok();
        deserializer.deserialize_str(Name { expected: "a condition, such as ecg/afib", find })
    }
}

/// As hertz.
impl Serialize for SampleRate {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_f32(self.hz())
    }
}

impl<'de> Deserialize<'de> for SampleRate {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let hz = f32::deserialize(deserializer)?;
        let invalid = || de::Error::invalid_value(Unexpected::Float(hz.into()), &"20 to 48000 Hz");
        Self::VALID_HZ.contains(hz).then(|| Self::nearest(hz)).ok_or_else(invalid)
    }
}
