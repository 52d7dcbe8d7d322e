//! Reads the fields of a command's JSON object.
//!
//! The visitor is written out because a derived one reports through serde's messages, which
//! `serde-json-core` either drops or, under one of its features, panics on when they are long.

use core::fmt;

use serde::de::{Deserialize, Deserializer as _, Error as _, MapAccess, Visitor};
use serde_json_core::de::Deserializer;
use serde_json_core::str::{EscapedStr, EscapedStringFragment};

use crate::order::Text;

#[derive(Clone, Copy, Debug)]
pub(crate) enum Value<'a> {
    Number(f32),
    Text(&'a str),
}

/// A string with its escapes undone and without the blanks at its start, cut to the room that there is.
pub(crate) fn unescaped(sent: &str) -> Text {
    let mut text = Text::new();
    let letters = EscapedStr(sent).fragments().flat_map(|fragment| {
        let (plain, escaped) = match fragment {
            Ok(EscapedStringFragment::NotEscaped(plain)) => (plain, None),
            Ok(EscapedStringFragment::Escaped(letter)) => ("", Some(letter)),
            Err(_) => ("", Some(char::REPLACEMENT_CHARACTER)),
        };
        plain.chars().chain(escaped)
    });
    // A broken escape is given again and again, until the text is full.
    _ = letters
        .skip_while(|letter| letter.is_whitespace())
        .try_for_each(|letter| text.push(letter));
    text
}

/// Strings are as they were sent: no name of the catalogue needs an escape.
#[derive(Debug, Default)]
pub(crate) struct Fields<'a> {
    pub(crate) kind: Option<&'a str>,
    pub(crate) id: Option<u32>,
    pub(crate) signal: Option<&'a str>,
    pub(crate) condition: Option<&'a str>,
    pub(crate) setting: Option<&'a str>,
    pub(crate) value: Option<Value<'a>>,
    pub(crate) lane: Option<&'a str>,
    pub(crate) min: Option<f32>,
    pub(crate) max: Option<f32>,
    pub(crate) number: Option<u32>,
    pub(crate) stream: Option<&'a str>,
    pub(crate) pin: Option<&'a str>,
    /// How many there are besides `type` and `id`.
    pub(crate) count: usize,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Malformed<'a> {
    Syntax,
    UnknownField(&'a str),
    Repeated(&'a str),
    /// A field, and what it must be.
    WrongType(&'a str, &'static str),
}

impl fmt::Display for Malformed<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Syntax => f.write_str("that is not one JSON object"),
            Self::UnknownField(name) => write!(f, "there is no field '{name}'"),
            Self::Repeated(name) => write!(f, "{name} is given twice"),
            Self::WrongType(name, wanted) => write!(f, "{name} must be {wanted}"),
        }
    }
}

impl<'a> Fields<'a> {
    /// The fields up to the first fault, and that fault.
    pub(crate) fn read(text: &'a str) -> (Self, Result<(), Malformed<'a>>) {
        // The parser must be told each type beforehand, and `value` may have either of two.
        match Self::read_with(text, false) {
            (_, Err(Malformed::WrongType("value", _))) => Self::read_with(text, true),
            read => read,
        }
    }

    fn read_with(text: &'a str, value_is_text: bool) -> (Self, Result<(), Malformed<'a>>) {
        let mut reader =
            Reader { fields: Self::default(), value_is_text, fault: Malformed::Syntax };
        let mut parser = Deserializer::new(text.as_bytes(), None);
        let is_whole = parser.deserialize_map(&mut reader).is_ok() && parser.end().is_ok();
        (reader.fields, if is_whole { Ok(()) } else { Err(reader.fault) })
    }
}

struct Reader<'a> {
    fields: Fields<'a>,
    value_is_text: bool,
    fault: Malformed<'a>,
}

impl<'a> Reader<'a> {
    fn read_field(
        &mut self,
        name: &'a str,
        map: &mut impl MapAccess<'a>,
    ) -> Result<(), Malformed<'a>> {
        fn next<'a, T: Deserialize<'a>>(
            map: &mut impl MapAccess<'a>,
            name: &'a str,
            wanted: &'static str,
        ) -> Result<T, Malformed<'a>> {
            map.next_value().map_err(|_| Malformed::WrongType(name, wanted))
        }
        let fields = &mut self.fields;
        let text = match name {
            "type" => Some(&mut fields.kind),
            "signal" => Some(&mut fields.signal),
            "condition" => Some(&mut fields.condition),
            "setting" => Some(&mut fields.setting),
            "lane" => Some(&mut fields.lane),
            "stream" => Some(&mut fields.stream),
            "pin" => Some(&mut fields.pin),
            _ => None,
        };
        const WHOLE: &str = "a whole number from 0 to 4294967295";
        const EITHER: &str = "a number or a string";
        let was_given = match (name, text) {
            (_, Some(text)) => text.replace(next(map, name, "a string")?).is_some(),
            ("id", _) => fields.id.replace(next(map, name, WHOLE)?).is_some(),
            ("number", _) => fields.number.replace(next(map, name, WHOLE)?).is_some(),
            ("min", _) => fields.min.replace(next(map, name, "a number")?).is_some(),
            ("max", _) => fields.max.replace(next(map, name, "a number")?).is_some(),
            ("value", _) if self.value_is_text => {
                fields.value.replace(Value::Text(next(map, name, EITHER)?)).is_some()
            }
            ("value", _) => fields.value.replace(Value::Number(next(map, name, EITHER)?)).is_some(),
            _ => return Err(Malformed::UnknownField(name)),
        };
        fields.count += usize::from(!matches!(name, "type" | "id"));
        if was_given { Err(Malformed::Repeated(name)) } else { Ok(()) }
    }
}

impl<'a> Visitor<'a> for &mut Reader<'a> {
    type Value = ();

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("an object")
    }

    fn visit_map<M: MapAccess<'a>>(self, mut map: M) -> Result<(), M::Error> {
        while let Some(name) = map.next_key()? {
            self.read_field(name, &mut map).map_err(|fault| {
                self.fault = fault;
                M::Error::custom("")
            })?;
        }
        Ok(())
    }
}
