//! What a port hears when it takes the line's levels or their timing wrongly.

use std::collections::HashSet;

use tagwire_codegen::interpret::Interpreter;
use tagwire_runtime::Side;

use super::reading::Reading;
use super::sample::Sample;
use crate::Model;

/// How many of each side's bytes are looked at.
const SEARCHED: usize = 400;
/// So many bytes of an example, as a port garbles them, are no chance.
const SIGNATURE: usize = 4;

pub fn cause(models: &[Model], sample: &Sample) -> Option<String> {
    let streams = [None, Some(Side::Reader), Some(Side::Host)].map(|from| sample.stream(from, SEARCHED).0);
    let (heard, complement) =
        (streams.iter().flat_map(|bytes| bytes.windows(SIGNATURE)).collect(), sample.complemented());
    let evidence = |model: &Model| {
        let is_flipped = Reading::of(model, &complement).tally.share() > 0.5;
        if is_flipped { usize::MAX } else { inverted_example(model.engine(), &heard) }
    };
    if let Some((1.., model)) = models.iter().rev().map(|model| (evidence(model), model)).max_by_key(|found| found.0) {
        let model = model.name();
        return Some(format!("these are frames of {model} with inverted levels, as when RS-232 is wired to a TTL pin"));
    }
    streams.iter().any(|bytes| is_stretched(bytes)).then(|| {
        "no bit in these bytes stands alone, as when the port's baud rate is at least twice the reader's".to_owned()
    })
}

/// How much was heard of one of the model's examples, inverted, if its start was.
///
/// Too much is lost to undo an inversion, so the examples go through one instead.
fn inverted_example(engine: &Interpreter, heard: &HashSet<&[u8]>) -> usize {
    let examples = engine.model().examples.iter().filter(|example| example.framing == engine.framing_id());
    let frames = examples.flat_map(|example| &example.frames);
    let garbled = frames.flat_map(|frame| [false, true].map(|is_hasty| inverted(&frame.bytes, is_hasty)));
    let is_heard = |run: &&[u8]| kinds(run) > 2 && heard.contains(run);
    let found = |garbled: Vec<u8>| {
        let has_start = garbled.windows(SIGNATURE).take(SIGNATURE).any(|run| is_heard(&run));
        if has_start { garbled.windows(SIGNATURE).filter(is_heard).count() } else { 0 }
    };
    garbled.map(found).max().unwrap_or(0)
}

/// What a port makes of these bytes at 8N1 with the levels exchanged.
///
/// After a bad stop bit most ports wait for the next edge. One that `is_hasty` takes that bit for a start.
fn inverted(bytes: &[u8], is_hasty: bool) -> Vec<u8> {
    let bits = |byte: &u8| (0..10).map(|at| (u16::from(*byte) << 1 | 1 << 9) >> at & 1 == 0).collect::<Vec<_>>();
    let is_high: Vec<bool> = bytes.iter().flat_map(bits).chain([false; 10]).collect();
    let (mut heard, mut at, mut is_restart) = (Vec::new(), 1, false);
    while let Some([before, start, data @ .., stop]) = is_high.get(at - 1..at + 10) {
        if !start && (*before || is_restart) {
            heard.push(data.iter().rev().fold(0, |byte, bit| byte << 1 | u8::from(*bit)));
            is_restart = is_hasty && !stop;
            at += 9;
        } else {
            at += 1;
        }
    }
    heard
}

/// Whether each level lasts two bits or more. Few bytes are like that by chance.
fn is_stretched(bytes: &[u8]) -> bool {
    let has_lone_bit = |byte: &u8| {
        // Each bit against the one before it, from the start bit on.
        let edges = byte ^ byte << 1;
        edges & 1 == 1 || edges & edges >> 1 != 0
    };
    bytes.len() >= 12 && kinds(bytes) > 2 && !bytes.iter().any(has_lone_bit)
}

fn kinds(bytes: &[u8]) -> usize {
    bytes.iter().collect::<HashSet<_>>().len()
}
