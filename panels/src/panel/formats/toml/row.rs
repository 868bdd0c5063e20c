//! One row of a datasheet's table, in a panel file.

use std::fmt;
use std::marker::PhantomData;

use serde::Deserialize;
use serde::de::value::MapAccessDeserializer;
use serde::de::{self, Deserializer, IntoDeserializer};

use crate::panel::Range;

/// `30`, which is a typical value, or `{ min = 5, typ = 30, max = 40, use = 20 }`.
#[derive(Clone, Copy)]
pub struct Row<T> {
    pub stated: Range<T>,
    /// The value to drive, where that is not the typical one.
    pub used: Option<T>,
}

impl<T: Copy + PartialEq> Row<T> {
    /// The value to drive, if the row settles it.
    pub fn value(&self) -> Option<T> {
        let Range { min, typ, max } = self.stated;
        self.used.or(typ).or(min.filter(|_| min == max))
    }

    pub fn values(&self) -> impl Iterator<Item = T> {
        [self.stated.min, self.stated.typ, self.stated.max, self.used].into_iter().flatten()
    }
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Columns<T> {
    min: Option<T>,
    typ: Option<T>,
    max: Option<T>,
    r#use: Option<T>,
}

struct Visitor<T>(PhantomData<T>);

impl<'de, T: Deserialize<'de>> Visitor<T> {
    fn typical<E: de::Error>(value: impl IntoDeserializer<'de, E>) -> Result<Row<T>, E> {
        let typ = Some(T::deserialize(value.into_deserializer())?);
        Ok(Row { stated: Range { typ, ..Range::default() }, used: None })
    }
}

impl<'de, T: Deserialize<'de> + PartialOrd + fmt::Display> de::Visitor<'de> for Visitor<T> {
    type Value = Row<T>;

    fn expecting(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str("one value, or { min = …, typ = …, max = … }")
    }

    fn visit_i64<E: de::Error>(self, value: i64) -> Result<Row<T>, E> {
        Self::typical(value)
    }

    fn visit_f64<E: de::Error>(self, value: f64) -> Result<Row<T>, E> {
        Self::typical(value)
    }

    fn visit_str<E: de::Error>(self, value: &str) -> Result<Row<T>, E> {
        Self::typical(value)
    }

    fn visit_map<A: de::MapAccess<'de>>(self, map: A) -> Result<Row<T>, A::Error> {
        let Columns { min, typ, max, r#use } =
            Columns::deserialize(MapAccessDeserializer::new(map))?;
        if let (Some(min), Some(max)) = (&min, &max)
            && min > max
        {
            let message = format!("the minimum, {min}, is above the maximum, {max}");
            return Err(de::Error::custom(crate::input::ValueError::new(message, "swap them")));
        }
        Ok(Row { stated: Range { min, typ, max }, used: r#use })
    }
}

impl<'de, T: Deserialize<'de> + PartialOrd + fmt::Display> Deserialize<'de> for Row<T> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_any(Visitor(PhantomData))
    }
}
