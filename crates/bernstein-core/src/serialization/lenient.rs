//! Curves from formats that people write: keys in any case, numbers in quotes, and the user's own
//! keys among ours, as bezier-io's JSON reader takes them.

use std::fmt;

use serde::de::value::SeqAccessDeserializer;
use serde::de::{DeserializeSeed, Error, IgnoredAny, MapAccess, SeqAccess, Visitor};
use serde::{Deserialize, Deserializer};

use super::{Fields, point_list};
use crate::internal::schema::{Draft, Member, normalized_key};

/// Reads the object of a curve, or of one of its segments.
#[derive(Clone, Copy)]
pub(super) struct Object {
    pub(super) is_segment: bool,
}

impl<'de> DeserializeSeed<'de> for Object {
    type Value = Draft;

    fn deserialize<D: Deserializer<'de>>(self, deserializer: D) -> Result<Draft, D::Error> {
        const NAMES: [&str; 8] = [
            "degree", "knots", "range", "points", "weights", "segments", "bulge", "normal",
        ];
        deserializer.deserialize_struct("Curve", &NAMES, self)
    }
}

impl<'de> Visitor<'de> for Object {
    type Value = Draft;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("an object such as {\"points\": [[0, 0], [1, 2]]}")
    }

    fn visit_seq<A: SeqAccess<'de>>(self, fields: A) -> Result<Draft, A::Error> {
        Fields::deserialize(SeqAccessDeserializer::new(fields)).map(Draft::from)
    }

    fn visit_map<A: MapAccess<'de>>(self, mut map: A) -> Result<Draft, A::Error> {
        let mut draft = Draft::default();
        while let Some(Key(key)) = map.next_key()? {
            let repeated = match Member::named(normalized_key(&key).as_bytes(), self.is_segment) {
                Some(Member::Points) => {
                    fill(&mut draft.points, map.next_value()?, |points: Vec<_>| {
                        point_list(points.into_iter().map(numbers))
                    })
                }
                Some(Member::Weights) => fill(&mut draft.weights, map.next_value()?, numbers),
                Some(Member::Knots) => fill(&mut draft.knots, map.next_value()?, numbers),
                Some(Member::Range) => fill(&mut draft.range, map.next_value()?, numbers),
                Some(Member::Normal) => fill(&mut draft.normal, map.next_value()?, numbers),
                Some(Member::Bulge) => fill(&mut draft.bulge, map.next_value()?, |Number(x)| x),
                Some(Member::Degree) => fill(&mut draft.degree, map.next_value()?, |Number(x)| x),
                Some(Member::Segments) => {
                    fill(&mut draft.segments, map.next_value()?, |list: Vec<_>| {
                        list.into_iter().map(|Segment(draft)| draft).collect()
                    })
                }
                None => {
                    if let Other::List(_) = map.next_value()? {
                        draft.other_list(&key);
                    }
                    false
                }
            };
            if repeated {
                return Err(A::Error::custom(format_args!(
                    "the key {key:?} appears twice; remove one"
                )));
            }
        }
        Ok(draft)
    }
}

/// Stores a value unless it is `null`, and says whether the member had one already.
fn fill<T, U>(member: &mut Option<U>, value: Option<T>, convert: impl FnOnce(T) -> U) -> bool {
    value.is_some_and(|value| member.replace(convert(value)).is_some())
}

fn numbers(list: Vec<Number>) -> Vec<f64> {
    list.into_iter().map(|Number(x)| x).collect()
}

struct Segment(Draft);

impl<'de> Deserialize<'de> for Segment {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        Object { is_segment: true }
            .deserialize(deserializer)
            .map(Self)
    }
}

/// The value of a key that is not ours.
#[derive(Deserialize)]
#[serde(untagged)]
enum Other {
    List(#[allow(dead_code, reason = "only its being a list counts")] Vec<IgnoredAny>),
    Anything(IgnoredAny),
}

/// Some formats give the key of a struct only as an identifier, not as a string.
struct Key(String);

impl<'de> Deserialize<'de> for Key {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        struct Name;

        impl Visitor<'_> for Name {
            type Value = Key;

            fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                f.write_str("a key")
            }

            fn visit_str<E>(self, key: &str) -> Result<Key, E> {
                Ok(Key(key.to_owned()))
            }

            fn visit_bytes<E>(self, key: &[u8]) -> Result<Key, E> {
                Ok(Key(String::from_utf8_lossy(key).into_owned()))
            }
        }

        deserializer.deserialize_identifier(Name)
    }
}

/// A number, in quotes or not.
struct Number(f64);

impl<'de> Deserialize<'de> for Number {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        struct Digits;

        impl Visitor<'_> for Digits {
            type Value = f64;

            fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                f.write_str("a number")
            }

            fn visit_f64<E>(self, x: f64) -> Result<f64, E> {
                Ok(x)
            }

            fn visit_i64<E>(self, x: i64) -> Result<f64, E> {
                Ok(x as f64)
            }

            fn visit_u64<E>(self, x: u64) -> Result<f64, E> {
                Ok(x as f64)
            }

            fn visit_str<E: Error>(self, text: &str) -> Result<f64, E> {
                text.trim_ascii()
                    .parse()
                    .map_err(|_| E::invalid_value(serde::de::Unexpected::Str(text), &self))
            }
        }

        deserializer.deserialize_any(Digits).map(Self)
    }
}
