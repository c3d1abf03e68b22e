//! `tagwire checksum`

mod algorithms;
mod position;
mod search;

use std::collections::HashSet;
use std::path::PathBuf;

use anyhow::{Result, bail, ensure};
use tagwire_codegen::literal::hex;
use tagwire_runtime::Side;

use self::algorithms::Guess;
use self::position::Coding;
use self::search::{Fit, SURE, search};
use super::decode::{Source, read_sample};
use crate::capture::{Chunk, Format};
use crate::failure::note;
use crate::show::count;
use crate::stdout;

/// A longer line is a stream, not a frame.
const MAX_FRAME: usize = 4096;
/// The most frames that can be put down to misprints.
const MAX_MISSES: usize = 4;
/// The most fits to print.
const MAX_SHOWN: usize = 6;

#[derive(clap::Args)]
pub struct Arguments {
    /// Whole frames, one on each line; stdin if left out. Its first 64 KiB of bytes count.
    file: Option<PathBuf>,
    /// The capture's form, if the guess is wrong
    #[arg(long)]
    format: Option<Format>,
}

pub fn run(arguments: &Arguments) -> Result<()> {
    let sample = read_sample(&Source { file: arguments.file.clone(), format: arguments.format, from: None })?;
    let (frames, guesses) = (frames(sample.chunks)?, algorithms::fixed());
    let all: Vec<&Chunk> = frames.iter().collect();
    let fits = search(&guesses, &bytes(&all), 0);
    if is_sure(&fits) {
        return answer(&fits, &format!("the {}", count(all.len() as u64, "different frame")));
    }

    let sides = [Side::Host, Side::Reader].map(|side| {
        let own: Vec<_> = frames.iter().filter(|frame| frame.from == Some(side)).collect();
        (side, own.len(), if own.is_empty() { Vec::new() } else { search(&guesses, &bytes(&own), 0) })
    });
    if sides.iter().all(|(.., fits)| is_sure(fits)) && frames.iter().all(|frame| frame.from.is_some()) {
        note("the two sides differ, so give `host` and `reader` a layout each");
        return sides
            .iter()
            .try_for_each(|(side, len, fits)| answer(fits, &format!("the {side}'s {}", count(*len as u64, "frame"))));
    }
    refuse(&guesses, &all, fits.first())
}

/// One for each line, without repeats.
fn frames(chunks: Vec<Chunk>) -> Result<Vec<Chunk>> {
    let mut frames: Vec<Chunk> = Vec::new();
    for chunk in chunks {
        match frames.last_mut() {
            Some(last) if (last.line, last.from) == (chunk.line, chunk.from) => last.bytes.extend(chunk.bytes),
            _ => frames.push(chunk),
        }
    }
    if let [Chunk { line: None, bytes, .. }] = frames.as_slice() {
        let end = if bytes.contains(&b'\n') { b'\n' } else { b'\r' };
        ensure!(
            bytes.is_ascii() && bytes.last() == Some(&end),
            "raw bytes don't show where frames end; write each frame on a line of its own, in hex"
        );
        let lines = bytes.split_inclusive(|byte| *byte == end).zip(1..);
        frames = lines.map(|(bytes, line)| Chunk { from: None, bytes: bytes.to_vec(), line: Some(line) }).collect();
    }
    ensure!(!frames.is_empty(), "there are no frames here; write each frame on a line of its own, in hex");
    if let Some(Chunk { line: Some(line), .. }) = frames.iter().find(|frame| frame.bytes.len() > MAX_FRAME) {
        bail!("line {line} has more than {MAX_FRAME} bytes; write each frame on a line of its own");
    }
    let mut seen = HashSet::new();
    frames.retain(|frame| seen.insert(frame.bytes.clone()));
    Ok(frames)
}

fn bytes<'a>(frames: &[&'a Chunk]) -> Vec<&'a [u8]> {
    frames.iter().map(|frame| frame.bytes.as_slice()).collect()
}

fn is_sure(fits: &[Fit]) -> bool {
    fits.first().is_some_and(|fit| fit.odds >= SURE)
}

fn answer(fits: &[Fit], frames: &str) -> Result<()> {
    let shown: Vec<_> = fits.iter().take(MAX_SHOWN).map(|fit| format!("{}\n{}", line(fit), legend(fit))).collect();
    stdout::print(&shown.join("\n"))?;
    ensure!(
        fits.iter().all(|fit| fit.guess.spelling == fits[0].guess.spelling),
        "{} checksums fit {frames}, which are too few to tell which is right; add longer and more varied frames",
        fits.len(),
    );
    if fits.len() > 1 {
        note(
            "these spans all fit, as the bytes in which they differ add nothing here; frames that vary there would tell",
        );
    }
    let odds = match fits[0].odds {
        ..20 => "a thousand",
        20..30 => "a million",
        _ => "a billion",
    };
    note(&format!("this fits {frames}; the odds of a chance match are below one in {odds}"));
    if fits[0].guess.is_symmetric() && fits[0].position.coding != Coding::HexDigits {
        note("frames can't show where this checksum is, as any covered byte fits as well; the last is the usual place");
    }
    if fits[0].guess.has_constant() {
        note(
            "the span is not certain: the constant may stand for bytes that never change, such as markers, so a span \
             with more or fewer of those fits too, with another constant or none",
        );
    }
    note("in `over`, put your own names for the first and the last field that it covers");
    Ok(())
}

/// Says why there is no answer.
fn refuse(guesses: &[Guess], frames: &[&Chunk], weak: Option<&Fit>) -> Result<()> {
    let (given, allowed) = (count(frames.len() as u64, "different frame"), MAX_MISSES.min(frames.len() / 4));
    let near = if allowed > 0 { search(guesses, &bytes(frames), allowed) } else { Vec::new() };
    if let Some(fit) = near.first().filter(|_| is_sure(&near)) {
        let lines: Vec<_> = fit.misses.iter().filter_map(|at| Some(frames[*at].line?.to_string())).collect();
        bail!(
            "no checksum fits all {given}, but this one fails only on line {}:\n{}\n{}\
             Look there for a misprint, byte stuffing, another layout, or a result that the protocol avoids (`adjust`).",
            lines.join(" and line "),
            line(fit),
            legend(fit),
        );
    }
    match weak {
        // With a constant chosen to suit, anything fits a frame or two.
        Some(fit) if fit.odds > 0 => {
            bail!("too few frames to tell: {} fits {given}, but may do so by chance; add more", fit.guess.spelling)
        }
        _ if frames.len() < 4 => bail!("too few frames to tell: nothing stands out from chance in {given}; add more"),
        Some(_) => {
            bail!("too few frames to tell: the {given} are too much alike; add other commands and their replies")
        }
        None => bail!(
            "no known checksum fits the {given}. Check that each line is one whole frame, all of one layout, with \
             any byte stuffing undone; if the two sides differ, mark their lines with `>` and `<`"
        ),
    }
}

/// The field, as a definition writes it.
fn line(Fit { guess, position, sample, around_hex, .. }: &Fit) -> String {
    let coding = match position.coding {
        Coding::BigEndian => String::new(),
        Coding::LittleEndian => format!(", type: u{}le", 8 * position.size),
        Coding::HexDigits => ", digits: hex".to_owned(),
    };
    let first = match position.ranges(sample.len()).map_or(0, |(span, _)| span.start) {
        offset if around_hex.is_some() => format!("unwrapped_byte_{offset}"),
        0 => "start".to_owned(),
        offset => format!("byte_{offset}"),
    };
    format!("- check: {{checksum: {}{coding}, over: {first}..=payload}}", guess.spelling)
}

/// Comments that show which bytes are meant.
fn legend(Fit { position, sample, around_hex, .. }: &Fit) -> String {
    let Some((span, field)) = position.ranges(sample.len()) else { return String::new() };
    let end = match (position.gap, position.marker) {
        (Some(0), _) => "up to the checksum".to_owned(),
        (Some(gap), _) => format!("up to {} before the checksum", count(gap as u64, "byte")),
        (None, 0) => "to the end of the frame".to_owned(),
        (None, _) => "up to the end marker".to_owned(),
    };
    let mut words: Vec<String> = sample.iter().map(|byte| format!("{byte:02X}")).collect();
    for (range, open, close) in [(&span, '[', ']'), (&field, '<', '>')] {
        words[range.start].insert(0, open);
        words[range.end - 1].push(close);
    }
    if span.len() > 20 {
        words.splice(span.start + 10..span.end - 6, ["..".to_owned()]);
    }
    let bytes = if around_hex.is_some() { "the bytes that the hex text stands for," } else { "the bytes" };
    let mut lines = vec![
        format!("It covers {bytes} from offset {} {end}.", span.start),
        format!("[covered] <checksum>: {}", words.join(" ")),
    ];
    if position.marker > 0 {
        lines.push(format!("An end marker follows: {}.", hex(&sample[sample.len() - position.marker..], " ")));
    }
    if let Some(around) = around_hex {
        for (marker, place) in around.iter().zip(["before", "behind"]).filter(|(marker, _)| !marker.is_empty()) {
            lines.push(format!("Not covered: {} {place} the hex text.", hex(marker, " ")));
        }
        lines.push("Put the covered fields and the checksum in `wrap: hex`.".to_owned());
    }
    lines.iter().map(|line| format!("  # {line}\n")).collect()
}
