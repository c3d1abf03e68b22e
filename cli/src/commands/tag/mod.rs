//! `tagwire tag`

mod arguments;

use anyhow::Result;
pub use arguments::Arguments;
use arguments::Place;
use pollster::FutureExt;
use serde_json::{Value, json};
use tagwire_dynamic::live::Done;
use tagwire_dynamic::text::{count, hex};
use tagwire_runtime::Epc;

use crate::signals::Signals;
use crate::stdout;

pub fn run(arguments: &Arguments) -> Result<()> {
    let (job, common) = arguments.job();
    let connector = common.port.connector(&common.target)?;
    connector.check_job(&job)?;
    let action = |epc: &[u8]| match arguments {
        Arguments::Kill { .. } => Some(format!("killing the tag {}", hex(epc, ""))),
        Arguments::Lock { area, permanent: true, .. } => {
            Some(format!("locking `{area}` of the tag {} for good", hex(epc, "")))
        }
        _ => None,
    };
    job.epc.as_deref().and_then(action).map_or(Ok(()), |action| common.consent.can_ask(&action))?;

    let mut reader = connector.open()?;
    let tag = connector.find_tag(&mut reader, &job).block_on()?;
    let epc = tag.epc();
    action(&epc).map_or(Ok(()), |action| common.consent.require(&action))?;
    let done = tag.carry_out(Signals::hold_first()?.flag()).block_on()?;
    drop(reader);

    let ((line, facts), mut object) = (told(arguments, epc, &done), json!({"epc": epc.to_string()}));
    facts.as_object().into_iter().flatten().for_each(|(key, value)| object[key] = value.clone());
    stdout::print(&format!("{}\n", if common.json { object.to_string() } else { line }))?;
    Ok(connector.finish()?)
}

/// What has been done to the tag that had this EPC: as a line, and as the keys of its JSON besides `epc`.
fn told(arguments: &Arguments, epc: Epc, done: &Done) -> (String, Value) {
    let memory =
        |Place { bank, start }: &Place, data| json!({"bank": bank.to_string(), "start": start, "data": hex(data, "")});
    match arguments {
        Arguments::Read { place, .. } => (hex(&done.data, ""), memory(place, &done.data)),
        Arguments::Write { place, data, .. } => {
            let size = count(data.len() as u64 / 2, "word");
            (format!("{epc}: wrote {size} to `{}` from word {}", place.bank, place.start), memory(place, data))
        }
        Arguments::SetEpc { to, .. } => (
            format!("{epc} is now {}", done.epc),
            json!({"new_epc": hex(to, ""), "old_epc_in_reach": done.is_old_epc_in_reach}),
        ),
        Arguments::SetPassword { kind, .. } => {
            (format!("{epc}: set the {kind} password"), json!({"kind": kind.to_string()}))
        }
        Arguments::Lock { area, permanent, .. } => {
            let how = if *permanent { " for good" } else { "" };
            (format!("{epc}: locked `{area}`{how}"), json!({"area": area.to_string(), "permanent": permanent}))
        }
        Arguments::Unlock { area, .. } => (format!("{epc}: unlocked `{area}`"), json!({"area": area.to_string()})),
        Arguments::Kill { .. } => (format!("{epc}: killed"), Value::Null),
    }
}
