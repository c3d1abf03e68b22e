//! A tag read, as `inventory --json` shows it.

use core::fmt;

use serde::de::{Error, IgnoredAny, MapAccess, Unexpected, Visitor};
use serde::ser::SerializeMap;
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use super::{Compact, Form, Put, Take};
use crate::{Dbm, Rssi, TagRead, Text};

impl Put for TagRead {
    fn put<S: Serializer>(&self, form: Form, to: S) -> Result<S::Ok, S::Error> {
        let Self { epc, pc, rssi, rssi_dbm, antenna, frequency_khz, has_bad_crc } = *self;
        let (is_dbm, rssi) = (matches!(rssi, Some(Rssi::Dbm(_))), rssi.map(Rssi::value));
        if form.is_compact {
            let hundredths = rssi_dbm.map(Dbm::hundredths);
            return (Compact(epc), pc, rssi, is_dbm, hundredths, antenna, frequency_khz, has_bad_crc).serialize(to);
        }
        fn entry<S: SerializeMap>(map: &mut S, key: &str, value: Option<impl Serialize>) -> Result<(), S::Error> {
            value.map_or(Ok(()), |value| map.serialize_entry(key, &value))
        }
        let numbers = [pc.is_some(), rssi.is_some(), antenna.is_some(), frequency_khz.is_some(), rssi_dbm.is_some()];
        let len = numbers.into_iter().chain([true, is_dbm, has_bad_crc]).filter(|is_shown| *is_shown).count();
        let mut map = to.serialize_map(Some(len))?;
        entry(&mut map, "epc", Some(epc))?;
        entry(&mut map, "pc", pc.map(i64::from))?;
        entry(&mut map, "rssi", rssi.map(i64::from))?;
        entry(&mut map, "rssi_unit", is_dbm.then_some("dBm"))?;
        entry(&mut map, "antenna", antenna.map(i64::from))?;
        entry(&mut map, "frequency_khz", frequency_khz.map(i64::from))?;
        entry(&mut map, "rssi_dbm", rssi_dbm.map(Dbm::to_f64))?;
        entry(&mut map, "has_bad_crc", has_bad_crc.then_some(true))?;
        map.end()
    }
}

fn strength(number: Option<i32>, is_dbm: bool) -> Option<Rssi> {
    number.map(if is_dbm { Rssi::Dbm } else { Rssi::Raw })
}

impl Take for TagRead {
    fn take<'de, D: Deserializer<'de>>(form: Form, from: D) -> Result<Self, D::Error> {
        if !form.is_compact {
            return from.deserialize_map(Entries);
        }
        let (Compact(epc), pc, rssi, is_dbm, hundredths, antenna, frequency_khz, has_bad_crc) =
            Deserialize::deserialize(from)?;
        let (rssi, rssi_dbm) = (strength(rssi, is_dbm), Option::map(hundredths, Dbm::from_hundredths));
        Ok(Self { epc, pc, rssi, rssi_dbm, antenna, frequency_khz, has_bad_crc })
    }
}

/// Every number is written as an `i64`, and a format that does not describe itself must read it as one.
fn number<'de, A: MapAccess<'de>, T: TryFrom<i64>>(from: &mut A, key: &str) -> Result<Option<T>, A::Error> {
    let number: i64 = from.next_value()?;
    number.try_into().map(Some).map_err(|_| Error::custom(format_args!("`{key}` can't be {number}")))
}

struct Entries;

impl<'de> Visitor<'de> for Entries {
    type Value = TagRead;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a tag read")
    }

    fn visit_map<A: MapAccess<'de>>(self, mut from: A) -> Result<TagRead, A::Error> {
        let (mut read, mut epc, mut rssi, mut is_dbm) = (TagRead::default(), None, None, false);
        while let Some(key) = from.next_key::<Text<64>>()? {
            match key.as_str() {
                "epc" => epc = Some(from.next_value()?),
                "pc" => read.pc = number(&mut from, &key)?,
                "rssi" => rssi = number(&mut from, &key)?,
                "rssi_unit" => match from.next_value::<Text<64>>()?.as_str() {
                    "dBm" => is_dbm = true,
                    other => return Err(Error::invalid_value(Unexpected::Str(other), &"the unit `dBm`")),
                },
                "antenna" => read.antenna = number(&mut from, &key)?,
                "frequency_khz" => read.frequency_khz = number(&mut from, &key)?,
                "rssi_dbm" => read.rssi_dbm = Some(dbm(from.next_value()?)?),
                "has_bad_crc" => read.has_bad_crc = from.next_value()?,
                // Such as the command's `time`.
                _ => _ = from.next_value::<IgnoredAny>()?,
            }
        }
        Ok(TagRead { epc: epc.ok_or(Error::missing_field("epc"))?, rssi: strength(rssi, is_dbm), ..read })
    }
}

fn dbm<E: Error>(dbm: f64) -> Result<Dbm, E> {
    let hundredths = i16::try_from((dbm * 100.0 + 0.5_f64.copysign(dbm)) as i64).ok().filter(|_| dbm.is_finite());
    hundredths.map(Dbm::from_hundredths).ok_or_else(|| E::custom(format_args!("`rssi_dbm` can't be {dbm}")))
}

crate::serde_of!(put [] TagRead);
crate::serde_of!(take [] TagRead);
