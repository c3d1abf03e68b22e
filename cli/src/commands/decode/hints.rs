//! Likely causes, when much of a capture is noise.

use tagwire_codegen::interpret::Interpreter;
use tagwire_runtime::{Damage, Framing, Reject, Side};

use super::Sample;
use super::tally::Tally;
use crate::commands::detect;

/// How many bytes the searches for lost bytes look at. They try a repair at every place.
const SEARCHED: usize = 300;

pub(super) fn hints(engine: &Interpreter, sample: &Sample, whole: &Tally) -> Vec<String> {
    if whole.share() > 0.9 || sample.bytes == 0 {
        return Vec::new();
    }
    let own = Tally::of(engine, sample);
    let is_better = |other: &Tally| other.share() > 0.5 && other.share() > own.share() + 0.3;
    let mut swapped = sample.clone();
    swapped.chunks.iter_mut().for_each(|chunk| chunk.from = chunk.from.map(Side::other));
    if is_better(&Tally::of(engine, &swapped)) {
        return vec![
            "the directions look reversed: `>` marks what the host sends, and `<` what the reader sends".to_owned(),
        ];
    }
    if let Some(best) = detect::rank(sample).into_iter().flatten().next().filter(|best| is_better(&best.tally)) {
        return vec![format!(
            "`tagwire decode {}` explains {:.0}% of this capture",
            best.arguments,
            100.0 * best.tally.share()
        )];
    }
    if own.noise == 0 {
        return Vec::new();
    }
    let bytes: Vec<u8> = sample.chunks.iter().flat_map(|chunk| &chunk.bytes).copied().collect();
    let (mut hints, is_text) = (Vec::new(), sample.chunks.iter().any(|chunk| chunk.line.is_some()));
    if !bytes.contains(&0x11) && !bytes.contains(&0x13) && lacks_flow_bytes(engine, &bytes[..bytes.len().min(SEARCHED)])
    {
        hints.push("a frame is whole once bytes 11 or 13 are put back: XON/XOFF flow control has taken them; turn it off and capture again");
    } else if is_text && sample.losses == 0 && starts_unfinished_frame(engine, &bytes) {
        hints.push("a frame starts but has too few bytes; if a program printed the hex without spaces, see that it keeps each byte's leading zero (`%02X`)");
    }
    hints.into_iter().map(str::to_owned).collect()
}

fn split(engine: &Interpreter, bytes: &[u8], scratch: &mut [u8]) -> [Result<usize, Reject>; 2] {
    [Side::Host, Side::Reader].map(|from| engine.split(from, bytes, scratch, false).map(|found| found.len))
}

/// The places where a frame starts and then fails.
fn broken_starts(engine: &Interpreter, bytes: &[u8]) -> Vec<usize> {
    let (mut scratch, mut starts, mut at) = (engine.scratch(), Vec::new(), 0);
    while at < bytes.len() && starts.len() < 4 {
        let found = split(engine, &bytes[at..], &mut scratch);
        let whole = found.iter().find_map(|found| found.ok());
        starts
            .extend((whole.is_none() && found.iter().any(|found| *found != Err(Damage::NoStart.into()))).then_some(at));
        at += whole.unwrap_or(1);
    }
    starts
}

fn starts_unfinished_frame(engine: &Interpreter, bytes: &[u8]) -> bool {
    let mut scratch = engine.scratch();
    let first = broken_starts(engine, bytes).first().map(|start| split(engine, &bytes[*start..], &mut scratch));
    first.is_some_and(|found| found.iter().any(|found| matches!(found, Err(Reject::Incomplete(_)))))
}

/// Whether putting back one or two XON or XOFF bytes makes a broken frame a message.
fn lacks_flow_bytes(engine: &Interpreter, bytes: &[u8]) -> bool {
    let mut scratch = engine.scratch();
    let mut is_whole = |bytes: &[u8]| {
        [Side::Host, Side::Reader].into_iter().any(|from| {
            let found = engine.split(from, bytes, &mut scratch, false);
            found.is_ok_and(|found| engine.decode(from, &found.frame(bytes, &scratch)).is_ok())
        })
    };
    let repairs = |bytes: &[u8]| -> Vec<Vec<u8>> {
        (1..=bytes.len().min(64))
            .flat_map(|at| [0x11, 0x13].map(|byte| [&bytes[..at], &[byte], &bytes[at..]].concat()))
            .collect()
    };
    let starts = broken_starts(engine, bytes);
    starts
        .into_iter()
        .flat_map(|start| repairs(&bytes[start..]))
        .any(|once| is_whole(&once) || repairs(&once).iter().any(|twice| is_whole(twice)))
}
