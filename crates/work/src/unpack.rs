//! Values from MessagePack, in as little code as serde allows.
//!
//! Serde compiles a format's reader anew for each type. rmp-serde's offers every type every kind of
//! value, which came to 350 kB of the engine's download, and reaching it through erased-serde to
//! 500 kB. This one asks only for the kind that a type expects. It also keeps the path to the value in
//! hand, which serde_path_to_error and serde_ignored would each compile all types again for.

use std::fmt::Write;

use rmp::Marker;
use serde::de::{
    self, DeserializeOwned, DeserializeSeed, Error as _, Expected, Unexpected, Visitor,
};
use serde::forward_to_deserialize_any;

/// JSON's own, so that types which are also read from JSON share their code.
type Error = serde_json::Error;

/// Why some bytes are no value of the type asked for.
#[derive(Debug)]
pub struct UnpackError {
    /// As in `study.mix[2].count`.
    pub path: String,
    pub reason: Error,
}

/// The value, and the paths of the fields that its type does not know.
pub fn unpack<T: DeserializeOwned>(bytes: &[u8]) -> Result<(T, Vec<String>), UnpackError> {
    let mut reader = Reader {
        bytes,
        path: Vec::new(),
        unknown: Vec::new(),
    };
    match T::deserialize(&mut reader) {
        Ok(value) => Ok((value, reader.unknown)),
        Err(reason) => Err(UnpackError {
            path: reader.path(),
            reason,
        }),
    }
}

/// JSON as the bytes that [`unpack`] takes.
pub fn packed_json(json: &[u8]) -> Result<Vec<u8>, Error> {
    let value: serde_json::Value = serde_json::from_slice(json)?;
    rmp_serde::to_vec(&value).map_err(Error::custom)
}

/// A scalar, or the start of a list or a map with its length.
#[derive(Clone, Copy)]
enum Token<'de> {
    Nil,
    Bool(bool),
    Unsigned(u64),
    Signed(i64),
    Float(f64),
    Text(&'de str),
    Bytes(&'de [u8]),
    List(usize),
    Map(usize),
}

enum Step<'de> {
    Key(&'de str),
    Index(usize),
}

struct Reader<'de> {
    bytes: &'de [u8],
    /// It is left as it is when reading fails.
    path: Vec<Step<'de>>,
    unknown: Vec<String>,
}

impl<'de> Reader<'de> {
    fn path(&self) -> String {
        let mut text = String::new();
        for step in &self.path {
            let _ = match step {
                Step::Key(key) if text.is_empty() => write!(text, "{key}"),
                Step::Key(key) => write!(text, ".{key}"),
                Step::Index(index) => write!(text, "[{index}]"),
            };
        }
        text
    }

    fn take(&mut self, count: usize) -> Result<&'de [u8], Error> {
        self.bytes
            .split_off(..count)
            .ok_or_else(|| Error::custom("it is cut short"))
    }

    fn number(&mut self, length: usize) -> Result<u64, Error> {
        Ok((self.take(length)?.iter()).fold(0, |number, &byte| number << 8 | u64::from(byte)))
    }

    #[inline(never)]
    fn token(&mut self) -> Result<Token<'de>, Error> {
        let marker = Marker::from_u8(self.take(1)?[0]);
        let number = match marker {
            Marker::FixPos(it) | Marker::FixStr(it) | Marker::FixArray(it) | Marker::FixMap(it) => {
                it.into()
            }
            Marker::U8 | Marker::I8 | Marker::Str8 | Marker::Bin8 => self.number(1)?,
            Marker::U16
            | Marker::I16
            | Marker::Str16
            | Marker::Bin16
            | Marker::Array16
            | Marker::Map16 => self.number(2)?,
            Marker::U32
            | Marker::I32
            | Marker::F32
            | Marker::Str32
            | Marker::Bin32
            | Marker::Array32
            | Marker::Map32 => self.number(4)?,
            Marker::U64 | Marker::I64 | Marker::F64 => self.number(8)?,
            _ => 0,
        };
        let length = number as usize;
        Ok(match marker {
            Marker::Null => Token::Nil,
            Marker::True | Marker::False => Token::Bool(marker == Marker::True),
            Marker::FixPos(_) | Marker::U8 | Marker::U16 | Marker::U32 | Marker::U64 => {
                Token::Unsigned(number)
            }
            Marker::FixNeg(it) => Token::Signed(it.into()),
            Marker::I8 => Token::Signed((number as i8).into()),
            Marker::I16 => Token::Signed((number as i16).into()),
            Marker::I32 => Token::Signed((number as i32).into()),
            Marker::I64 => Token::Signed(number as i64),
            Marker::F32 => Token::Float(f32::from_bits(number as u32).into()),
            Marker::F64 => Token::Float(f64::from_bits(number)),
            Marker::FixStr(_) | Marker::Str8 | Marker::Str16 | Marker::Str32 => {
                Token::Text(str::from_utf8(self.take(length)?).map_err(Error::custom)?)
            }
            Marker::Bin8 | Marker::Bin16 | Marker::Bin32 => Token::Bytes(self.take(length)?),
            Marker::FixArray(_) | Marker::Array16 | Marker::Array32 => Token::List(length),
            Marker::FixMap(_) | Marker::Map16 | Marker::Map32 => Token::Map(length),
            _ => return Err(Error::custom("it has an extension type")),
        })
    }

    /// Before an entry of a list or a map: a map's is named by its key, if that is text.
    #[inline(never)]
    fn enter(&mut self, index: usize, is_keyed: bool) -> Result<(), Error> {
        let bytes = self.bytes;
        let step = match is_keyed.then(|| self.token()).transpose()? {
            Some(Token::Text(key)) => Step::Key(key),
            _ => Step::Index(index),
        };
        self.bytes = bytes;
        self.path.push(step);
        Ok(())
    }

    #[inline(never)]
    fn skip(&mut self) -> Result<(), Error> {
        let mut left = 1_usize;
        while left > 0 {
            left += match self.token()? {
                Token::List(length) => length,
                Token::Map(length) => 2 * length,
                _ => 0,
            };
            left -= 1;
        }
        Ok(())
    }

    /// The length of the list or the map that must come next.
    #[inline(never)]
    fn length(&mut self, is_map: bool, expected: &dyn Expected) -> Result<usize, Error> {
        match (self.token()?, is_map) {
            (Token::List(length), false) | (Token::Map(length), true) => Ok(length),
            (other, _) => Err(mismatch(other, expected)),
        }
    }
}

#[inline(never)]
fn mismatch(token: Token, expected: &dyn Expected) -> Error {
    let found = match token {
        Token::Nil => Unexpected::Unit,
        Token::Bool(it) => Unexpected::Bool(it),
        Token::Unsigned(it) => Unexpected::Unsigned(it),
        Token::Signed(it) => Unexpected::Signed(it),
        Token::Float(it) => Unexpected::Float(it),
        Token::Text(it) => Unexpected::Str(it),
        Token::Bytes(it) => Unexpected::Bytes(it),
        Token::List(_) => Unexpected::Seq,
        Token::Map(_) => Unexpected::Map,
    };
    Error::invalid_type(found, expected)
}

/// The entries of a list or a map.
struct Entries<'a, 'de> {
    reader: &'a mut Reader<'de>,
    done: usize,
    length: usize,
}

impl<'a, 'de> Entries<'a, 'de> {
    fn new(reader: &'a mut Reader<'de>, length: usize) -> Self {
        Self {
            reader,
            done: 0,
            length,
        }
    }

    /// False after the last.
    #[inline(never)]
    fn advance(&mut self, is_keyed: bool) -> Result<bool, Error> {
        if self.done == self.length {
            return Ok(false);
        }
        self.done += 1;
        self.reader.enter(self.done - 1, is_keyed).map(|()| true)
    }

    fn list<V: Visitor<'de>>(mut self, visitor: V) -> Result<V::Value, Error> {
        let value = visitor.visit_seq(&mut self)?;
        match self.done == self.length {
            true => Ok(value),
            false => Err(Error::invalid_length(self.length, &"fewer elements")),
        }
    }
}

impl<'de> de::SeqAccess<'de> for Entries<'_, 'de> {
    type Error = Error;

    fn next_element_seed<T: DeserializeSeed<'de>>(
        &mut self,
        seed: T,
    ) -> Result<Option<T::Value>, Error> {
        match self.advance(false)? {
            true => de::MapAccess::next_value_seed(self, seed).map(Some),
            false => Ok(None),
        }
    }

    fn size_hint(&self) -> Option<usize> {
        Some(self.length - self.done)
    }
}

impl<'de> de::MapAccess<'de> for Entries<'_, 'de> {
    type Error = Error;

    #[inline(never)]
    fn next_key_seed<K: DeserializeSeed<'de>>(
        &mut self,
        seed: K,
    ) -> Result<Option<K::Value>, Error> {
        match self.advance(true)? {
            true => seed.deserialize(&mut *self.reader).map(Some),
            false => Ok(None),
        }
    }

    #[inline(never)]
    fn next_value_seed<V: DeserializeSeed<'de>>(&mut self, seed: V) -> Result<V::Value, Error> {
        let value = seed.deserialize(&mut *self.reader);
        if value.is_ok() {
            self.reader.path.pop();
        }
        value
    }
}

/// An enum's variant: its bare name, or a map from its name to its contents.
struct Variant<'a, 'de> {
    reader: &'a mut Reader<'de>,
    name: &'de str,
    has_contents: bool,
}

impl<'a, 'de> Variant<'a, 'de> {
    #[inline(never)]
    fn read(reader: &'a mut Reader<'de>) -> Result<Self, Error> {
        let (name, has_contents) = match reader.token()? {
            Token::Map(1) => (reader.token()?, true),
            Token::Map(_) => {
                return Err(Error::invalid_value(
                    Unexpected::Map,
                    &"a map with a single key",
                ));
            }
            other => (other, false),
        };
        match name {
            Token::Text(name) => Ok(Self {
                reader,
                name,
                has_contents,
            }),
            other => Err(mismatch(other, &"the name of a variant")),
        }
    }

    fn contents<T>(
        self,
        read: impl FnOnce(&mut Reader<'de>) -> Result<T, Error>,
    ) -> Result<T, Error> {
        if !self.has_contents {
            return Err(mismatch(Token::Text(self.name), &"a variant with contents"));
        }
        self.reader.path.push(Step::Key(self.name));
        let value = read(self.reader);
        if value.is_ok() {
            self.reader.path.pop();
        }
        value
    }
}

impl<'de> de::EnumAccess<'de> for Variant<'_, 'de> {
    type Error = Error;
    type Variant = Self;

    fn variant_seed<V: DeserializeSeed<'de>>(self, seed: V) -> Result<(V::Value, Self), Error> {
        Ok((
            seed.deserialize(de::value::StrDeserializer::<Error>::new(self.name))?,
            self,
        ))
    }
}

impl<'de> de::VariantAccess<'de> for Variant<'_, 'de> {
    type Error = Error;

    fn unit_variant(self) -> Result<(), Error> {
        match self.has_contents {
            true => de::Deserialize::deserialize(self.reader),
            false => Ok(()),
        }
    }

    fn newtype_variant_seed<T: DeserializeSeed<'de>>(self, seed: T) -> Result<T::Value, Error> {
        self.contents(|reader| seed.deserialize(reader))
    }

    fn tuple_variant<V: Visitor<'de>>(self, _: usize, visitor: V) -> Result<V::Value, Error> {
        self.contents(|reader| de::Deserializer::deserialize_seq(reader, visitor))
    }

    fn struct_variant<V: Visitor<'de>>(self, _: &[&str], visitor: V) -> Result<V::Value, Error> {
        self.contents(|reader| de::Deserializer::deserialize_map(reader, visitor))
    }
}

/// Methods that do what another does, whatever else they are told.
macro_rules! same_as {
    ($other:ident: $($method:ident($($ignored:ty),*))+) => {$(
        fn $method<V: Visitor<'de>>(self, $(_: $ignored,)* visitor: V) -> Result<V::Value, Error> {
            self.$other(visitor)
        }
    )+};
}

impl<'de> de::Deserializer<'de> for &mut Reader<'de> {
    type Error = Error;

    fn deserialize_any<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Error> {
        match self.token()? {
            Token::Nil => visitor.visit_unit(),
            Token::Bool(it) => visitor.visit_bool(it),
            Token::Unsigned(it) => visitor.visit_u64(it),
            Token::Signed(it) => visitor.visit_i64(it),
            Token::Float(it) => visitor.visit_f64(it),
            Token::Text(it) => visitor.visit_borrowed_str(it),
            Token::Bytes(it) => visitor.visit_borrowed_bytes(it),
            Token::List(length) => Entries::new(self, length).list(visitor),
            Token::Map(length) => visitor.visit_map(Entries::new(self, length)),
        }
    }

    forward_to_deserialize_any! {
        bool i8 i16 i32 i64 u8 u16 u32 u64 f32 f64 char string bytes byte_buf unit
    }

    fn deserialize_str<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Error> {
        match self.token()? {
            Token::Text(text) => visitor.visit_borrowed_str(text),
            other => Err(mismatch(other, &"text")),
        }
    }

    fn deserialize_option<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Error> {
        match self.bytes.split_first() {
            Some((&first, rest)) if first == Marker::Null.to_u8() => {
                self.bytes = rest;
                visitor.visit_none()
            }
            _ => visitor.visit_some(self),
        }
    }

    fn deserialize_seq<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Error> {
        let length = self.length(false, &visitor)?;
        Entries::new(self, length).list(visitor)
    }

    fn deserialize_map<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Error> {
        let length = self.length(true, &visitor)?;
        visitor.visit_map(Entries::new(self, length))
    }

    fn deserialize_enum<V: Visitor<'de>>(
        self,
        _: &str,
        _: &[&str],
        visitor: V,
    ) -> Result<V::Value, Error> {
        visitor.visit_enum(Variant::read(self)?)
    }

    fn deserialize_newtype_struct<V: Visitor<'de>>(
        self,
        _: &str,
        visitor: V,
    ) -> Result<V::Value, Error> {
        visitor.visit_newtype_struct(self)
    }

    fn deserialize_unit_struct<V: Visitor<'de>>(
        self,
        _: &str,
        visitor: V,
    ) -> Result<V::Value, Error> {
        self.skip()?;
        visitor.visit_unit()
    }

    fn deserialize_ignored_any<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Error> {
        self.unknown.push(self.path());
        self.deserialize_unit_struct("", visitor)
    }

    same_as!(deserialize_str: deserialize_identifier());
    same_as!(deserialize_seq: deserialize_tuple(usize) deserialize_tuple_struct(&str, usize));
    same_as!(deserialize_map: deserialize_struct(&str, &[&str]));
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeMap;

    use serde::{Deserialize, Serialize};

    use super::*;

    #[derive(Debug, PartialEq, Serialize, Deserialize)]
    enum Shape {
        Point,
        Scaled(f32),
        Pair(i64, String),
        Nested {
            shapes: Vec<Shape>,
            ends: Option<[f64; 2]>,
        },
    }

    #[derive(Debug, PartialEq, Serialize, Deserialize)]
    struct Drawing {
        by_number: BTreeMap<u64, Result<Shape, ()>>,
        bytes: Vec<u8>,
        is_done: bool,
    }

    #[test]
    fn reads_what_rmp_serde_writes_and_refuses_it_cut_short() {
        let numbers = [
            -1,
            -33,
            -200,
            -40_000,
            i64::MIN,
            127,
            255,
            65_535,
            1 << 31,
            i64::MAX,
        ];
        let pairs = (numbers
            .into_iter()
            .zip([0, 31, 32, 300, 70_000].into_iter().cycle()))
        .map(|(number, length)| Shape::Pair(number, "é".repeat(length)));
        let shapes = pairs.chain([Shape::Point, Shape::Scaled(0.1)]).collect();
        let nested = Shape::Nested {
            shapes,
            ends: Some([f64::NEG_INFINITY, 1e-300]),
        };
        let drawing = Drawing {
            by_number: [(0, Err(())), (u64::MAX, Ok(nested))].into(),
            bytes: (0..70_000).map(|index| index as u8).collect(),
            is_done: true,
        };
        let bytes = rmp_serde::to_vec_named(&drawing).unwrap();
        assert_eq!(unpack::<Drawing>(&bytes).unwrap(), (drawing, Vec::new()));
        for length in (0..300).chain([bytes.len() - 1]) {
            assert!(unpack::<Drawing>(&bytes[..length]).is_err());
        }
    }

    #[test]
    fn says_where_a_field_is_unknown_or_wrong() {
        let read = |json: &str| unpack::<Vec<Shape>>(&packed_json(json.as_bytes()).unwrap());
        let (_, unknown) =
            read(r#"["Point", {"Nested": {"colour": [{"a": 1}], "shapes": []}}]"#).unwrap();
        assert_eq!(unknown, ["[1].Nested.colour"]);
        let error = read(r#"[{"Nested": {"shapes": [], "ends": [1, 2, 3]}}]"#).unwrap_err();
        assert_eq!(error.path, "[0].Nested.ends");
        assert!(error.reason.to_string().contains("length 3"), "{error:?}");
    }
}
