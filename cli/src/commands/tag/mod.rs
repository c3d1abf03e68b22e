//! `tagwire tag`

mod arguments;
mod explain;

use std::collections::BTreeSet;

use anyhow::{Result, anyhow, ensure};
pub use arguments::Arguments;
use arguments::{Bank, Common, Place};
use explain::explain;
use serde_json::{Value, json};
use tagwire_dynamic::Model;
use tagwire_dynamic::text::{count, hex};
use tagwire_runtime::Epc;
use tagwire_runtime::access::{Lock, OldEpc};
use tagwire_runtime::blocking::Tag;

use crate::failure::{usage, warn};
use crate::live::{Connector, Port};
use crate::signals::Signals;
use crate::stdout;

type Error = tagwire_runtime::access::Error<Model, std::io::Error>;

/// What has been done.
struct Done {
    line: String,
    /// The keys of its JSON, besides `epc`.
    facts: Value,
    is_old_epc_there: bool,
}

pub fn run(arguments: &Arguments) -> Result<()> {
    let (name, common) = arguments.common();
    let connector = Connector::new(&common.target, &common.port)?;
    check(arguments, name, common, &connector)?;
    let action = |epc: &[u8]| match arguments {
        Arguments::Kill { .. } => Some(format!("killing the tag {}", hex(epc, ""))),
        Arguments::Lock { area, permanent: true, .. } => {
            Some(format!("locking `{area}` of the tag {} for good", hex(epc, "")))
        }
        _ => None,
    };
    common.epc.as_deref().and_then(action).map_or(Ok(()), |action| common.consent.can_ask(&action))?;

    let (mut reader, mut seen) = (connector.reader(connector.open()?)?, BTreeSet::<Epc>::new());
    let found = reader.tag_among(common.epc.as_deref(), |tag| _ = seen.insert(tag.epc));
    let tag = found.map_err(|error| explain(&error, arguments, &connector, &seen))?;
    let epc = tag.epc();
    if tag.may_have_twin() {
        let doubt = format!("the reader reports {epc} more than once, so several tags may share it");
        ensure!(common.force || action(&epc).is_none(), "{doubt}; keep only one in reach, or give `--force`");
        warn(&format!("{doubt}; any one of them may answer"));
    }
    action(&epc).map_or(Ok(()), |action| common.consent.require(&action))?;
    let words = words_to_read(arguments, &epc)?;

    let signals = Signals::hold_first()?;
    let done = act(tag.with_stop(signals.flag()), arguments, words);
    let done = done.map_err(|error| anyhow!("tag {epc}: {}", explain(&error, arguments, &connector, &seen)))?;
    drop(reader);
    if let Arguments::SetEpc { to, .. } = arguments {
        let was_taken = **to != *epc && seen.iter().any(|other| **other == **to);
        ensure!(
            !(was_taken && done.is_old_epc_there),
            "both EPCs were in reach before and still are, so the change is not confirmed"
        );
        if was_taken {
            warn("another tag in reach has the new EPC too");
        } else if done.is_old_epc_there {
            warn(&format!("the old EPC {epc} is still there, so more than one tag had it; only one was changed"));
        }
    }
    let mut object = json!({"epc": epc.to_string()});
    done.facts.as_object().into_iter().flatten().for_each(|(key, value)| object[key] = value.clone());
    stdout::print(&format!("{}\n", if common.json { object.to_string() } else { done.line }))?;
    connector.finish()
}

/// Refuses what can be told to be wrong before the port is opened.
fn check(arguments: &Arguments, name: &str, common: &Common, connector: &Connector) -> Result<()> {
    let (model, access) = (connector.model(), connector.description().access.as_ref());
    let Some(access) = access.filter(|access| access.operations.contains(&name)) else {
        let others = access.map_or("its definition has no tag access".to_owned(), |own| {
            format!("it has {}", own.operations.join(", "))
        });
        return Err(usage(format!("{} can't do `tag {name}`; {others}", model.name())));
    };
    let password = common.password.unwrap_or(0);
    if password != 0 && !access.takes_password {
        return Err(usage(format!("{} can't give a tag its password", model.name())));
    }
    if let Some(Err(outside)) = common.epc.as_ref().filter(|_| !common.force).map(|epc| model.validate_epc(epc)) {
        return Err(anyhow!("the reader can't select this EPC, as {outside}; `--force` tries anyway"));
    }
    match arguments {
        Arguments::Read { place: Place { bank: Bank::User, .. }, words: None, .. } => {
            return Err(usage("tags differ in the size of their user bank, so give `--words`"));
        }
        Arguments::Kill { .. } if password == 0 => {
            return Err(usage(
                "give the tag's kill password with `--password`; a tag whose own is 00000000 can't be killed",
            ));
        }
        Arguments::Lock { permanent: false, .. } if password == 0 => {
            warn("a lock keeps nobody out while the access password is 00000000; `tag set-password` gives it one");
        }
        Arguments::SetEpc { to, .. } if let Err(outside) = model.validate_epc(to) => {
            warn(&format!("this reader won't be able to select the tag again, as {outside}"));
        }
        _ => {}
    }
    Ok(())
}

/// How many words a `read` takes; 0 for anything else.
fn words_to_read(arguments: &Arguments, epc: &[u8]) -> Result<u32> {
    let Arguments::Read { place: Place { bank, start }, words, .. } = arguments else { return Ok(0) };
    let end: u32 = match bank {
        Bank::Reserved => 4,
        Bank::Epc => 2 + epc.len().div_ceil(2) as u32,
        Bank::Tid | Bank::User => 6,
    };
    let usual = end.checked_sub(*start).filter(|words| *words > 0);
    words.or(usual).ok_or_else(|| usage(format!("from word {end} on, give `--words`")))
}

#[expect(clippy::result_large_err, reason = "it is called once")]
fn act(tag: Tag<Model, impl Port>, arguments: &Arguments, words: u32) -> Result<Done, Error> {
    let (password, epc) = (arguments.common().1.password.unwrap_or(0), tag.epc());
    let (mut tag, mut is_old_epc_there) = (tag.with_password(password), false);
    let memory =
        |Place { bank, start }: &Place, data| json!({"bank": bank.to_string(), "start": start, "data": hex(data, "")});
    let (line, facts) = match arguments {
        Arguments::Read { place, .. } => {
            let mut data = vec![0; words as usize * 2];
            tag.read(place.bank.into(), place.start, &mut data)?;
            (hex(&data, ""), memory(place, &data))
        }
        Arguments::Write { place, data, .. } => {
            tag.write(place.bank.into(), place.start, data)?;
            let size = count(data.len() as u64 / 2, "word");
            (format!("{epc}: wrote {size} to `{}` from word {}", place.bank, place.start), memory(place, data))
        }
        Arguments::SetEpc { to, .. } => {
            is_old_epc_there = tag.set_epc(to)? == OldEpc::StillThere;
            (
                format!("{epc} is now {}", tag.epc()),
                json!({"new_epc": hex(to, ""), "old_epc_in_reach": is_old_epc_there}),
            )
        }
        Arguments::SetPassword { kind, to, .. } => {
            tag.set_password((*kind).into(), *to)?;
            (format!("{epc}: set the {kind} password"), json!({"kind": kind.to_string()}))
        }
        Arguments::Lock { area, permanent, .. } => {
            tag.lock((*area).into(), if *permanent { Lock::LockedForGood } else { Lock::Locked })?;
            let how = if *permanent { " for good" } else { "" };
            (format!("{epc}: locked `{area}`{how}"), json!({"area": area.to_string(), "permanent": permanent}))
        }
        Arguments::Unlock { area, .. } => {
            tag.lock((*area).into(), Lock::Open)?;
            (format!("{epc}: unlocked `{area}`"), json!({"area": area.to_string()}))
        }
        Arguments::Kill { .. } => {
            tag.kill(password)?;
            (format!("{epc}: killed"), Value::Null)
        }
    };
    Ok(Done { line, facts, is_old_epc_there })
}
