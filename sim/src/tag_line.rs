//! A tag as a line of text.

use std::str::FromStr;
use std::time::Duration;

use tagwire_codegen::{literal, suggest};
use tagwire_runtime::access::{Area, Lock, Password};

use crate::{Error, Tag};

const KEYS: [&str; 8] = ["access", "kill", "locked", "permanent", "power", "arrives", "leaves", "every"];
const AREAS: [(&str, Area); 5] = [
    ("kill", Area::KillPassword),
    ("access", Area::AccessPassword),
    ("epc", Area::Epc),
    ("tid", Area::Tid),
    ("user", Area::User),
];

/// An EPC in hex, and then any of `access=HEX`, `kill=HEX`, `locked=AREAS`, `permanent=AREAS`, `power=low`,
/// `arrives=TIME`, `leaves=TIME` and `every=TIME`.
impl FromStr for Tag {
    type Err = Error;

    fn from_str(line: &str) -> Result<Self, Error> {
        let words: Vec<_> = line.split_whitespace().collect();
        let (epc, keys) = words.split_at(words.iter().position(|word| word.contains('=')).unwrap_or(words.len()));
        let epc = literal::bytes(&epc.join(" ")).map_err(Error)?;
        let tag = Self::new(&epc).ok_or_else(|| Error(format!("an EPC has 1 to 62 bytes, not {}", epc.len())))?;
        let tag =
            keys.iter().try_fold(tag, |tag, word| with(tag, word).map_err(|why| Error(format!("`{word}`: {why}"))))?;
        if tag.visit.during.is_empty() || tag.visit.every.is_some_and(|period| period <= tag.visit.during.start) {
            return Err(Error("the tag would never be in the field".to_owned()));
        }
        Ok(tag)
    }
}

fn with(mut tag: Tag, word: &str) -> Result<Tag, String> {
    let (key, value) = word.split_once('=').ok_or("this is not KEY=VALUE")?;
    let time = || if value == "0s" { Ok(Duration::ZERO) } else { literal::time(value) };
    let password = || {
        let bytes = literal::bytes(value)?.try_into().or(Err("a password has eight hex digits"))?;
        Ok::<_, String>(u32::from_be_bytes(bytes))
    };
    let lock = |tag, lock| value.split(',').try_fold(tag, |tag: Tag, name| Ok(tag.with_lock(area(name)?, lock)));
    match key {
        "access" => return Ok(tag.with_password(Password::Access, password()?)),
        "kill" => return Ok(tag.with_password(Password::Kill, password()?)),
        "locked" => return lock(tag, Lock::Locked),
        "permanent" => return lock(tag, Lock::LockedForGood),
        "power" => {
            return if value == "low" { Ok(tag.with_low_power()) } else { Err("it can only be `low`".to_owned()) };
        }
        "arrives" => tag.visit.during.start = time()?,
        "leaves" => tag.visit.during.end = time()?,
        "every" => tag.visit.every = Some(time()?),
        _ => return Err(format!("there is no such key; {}", suggest(key, KEYS).unwrap_or_default())),
    }
    Ok(tag)
}

fn area(name: &str) -> Result<Area, String> {
    let found = AREAS.iter().find(|own| own.0 == name).map(|own| own.1);
    found.ok_or_else(|| {
        format!("there is no area `{name}`; {}", suggest(name, AREAS.map(|own| own.0)).unwrap_or_default())
    })
}
