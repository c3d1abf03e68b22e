//! Finds the checksum that fits a few frames, for a reader whose manual does not say it right.
//!
//! ```
//! use tagwire_dynamic::capture::{Capture, Entry};
//! use tagwire_dynamic::diagnose::Sample;
//!
//! let frames = "01 03 00 00 00 0A C5 CD\n01 03 00 00 00 01 84 0A\n01 06 00 01 00 03 98 0B\n11 03 00 6B 00 03 76 87";
//! let mut sample = Sample::default();
//! for entry in Capture::new(frames.as_bytes(), None) {
//!     if let Entry::Bytes(chunk) = entry? {
//!         sample.push(chunk);
//!     }
//! }
//! let found = tagwire_dynamic::checksum::find(&sample)?;
//! assert!(found[0].yaml.starts_with("- check: {checksum: CRC-16/MODBUS, type: u16le"));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod algorithms;
mod position;
mod search;
mod yaml;

use std::collections::HashSet;
use std::fmt;

use self::algorithms::Guess;
use self::position::Coding;
use self::search::{Fit, SURE, search};
use self::yaml::yaml;
use crate::Side;
use crate::capture::Chunk;
use crate::diagnose::Sample;
use crate::text::count;

/// A longer line is a stream, not a frame.
const MAX_FRAME: usize = 4096;
/// The most frames that can be put down to misprints.
const MAX_MISSES: usize = 4;
/// The most fits to show.
const MAX_SHOWN: usize = 6;

/// A checksum that fits far better than chance would.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Finding {
    /// The frame's field as a definition writes it, with comments that show its bytes. Several, if they all fit.
    pub yaml: String,
    /// Why these can't be trusted, if different algorithms fit.
    pub doubt: Option<String>,
    /// What the user should know of it.
    pub notes: Vec<String>,
}

/// Why no checksum was found, and what the user can do about that.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct NotFound(String);

impl fmt::Display for NotFound {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0)
    }
}

impl std::error::Error for NotFound {}

/// Searches a sample that has one frame on each line. It gives one finding, or the host's and the reader's if they differ.
pub fn find(sample: &Sample) -> Result<Vec<Finding>, NotFound> {
    let (frames, guesses) = (frames(sample.chunks.clone()).map_err(NotFound)?, algorithms::fixed());
    let all: Vec<&Chunk> = frames.iter().collect();
    let fits = search(&guesses, &bytes(&all), 0);
    if is_sure(&fits) {
        return Ok(vec![finding(&fits, &format!("the {}", count(all.len() as u64, "different frame")))]);
    }
    let of_side = |side: Side| {
        let own: Vec<_> = frames.iter().filter(|frame| frame.from == Some(side)).collect();
        let fits = (!own.is_empty()).then(|| search(&guesses, &bytes(&own), 0)).filter(|fits| is_sure(fits))?;
        Some(finding(&fits, &format!("the {side}'s {}", count(own.len() as u64, "frame"))))
    };
    let is_marked = frames.iter().all(|frame| frame.from.is_some());
    let by_side = is_marked.then(|| [Side::Host, Side::Reader].into_iter().map(of_side).collect()).flatten();
    by_side.ok_or_else(|| NotFound(why_none(&guesses, &all, fits.first())))
}

/// One for each line, without repeats.
fn frames(chunks: Vec<Chunk>) -> Result<Vec<Chunk>, String> {
    let mut frames: Vec<Chunk> = Vec::new();
    for chunk in chunks {
        match frames.last_mut() {
            Some(last) if (last.line, last.from) == (chunk.line, chunk.from) => last.bytes.extend(chunk.bytes),
            _ => frames.push(chunk),
        }
    }
    let advice = "write each frame on a line of its own";
    if let [Chunk { line: None, bytes, .. }] = frames.as_slice() {
        let end = if bytes.contains(&b'\n') { b'\n' } else { b'\r' };
        if !bytes.is_ascii() || bytes.last() != Some(&end) {
            return Err(format!("raw bytes don't show where frames end; {advice}, in hex"));
        }
        let lines = bytes.split_inclusive(|byte| *byte == end).zip(1..);
        frames = lines.map(|(bytes, line)| Chunk { line: Some(line), ..Chunk::new(None, bytes) }).collect();
    }
    if frames.is_empty() {
        return Err(format!("there are no frames here; {advice}, in hex"));
    }
    if let Some(Chunk { line: Some(line), .. }) = frames.iter().find(|frame| frame.bytes.len() > MAX_FRAME) {
        return Err(format!("line {line} has more than {MAX_FRAME} bytes; {advice}"));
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

fn finding(fits: &[Fit], frames: &str) -> Finding {
    let (best, yaml) = (&fits[0], fits.iter().take(MAX_SHOWN).map(yaml).collect::<Vec<_>>().join("\n"));
    let doubt = fits.iter().any(|fit| fit.guess.spelling != best.guess.spelling).then(|| {
        let count = fits.len();
        format!("{count} checksums fit {frames}, which are too few to tell which is right; add longer and more varied frames")
    });
    let odds = match best.odds {
        ..20 => "a thousand",
        20..30 => "a million",
        _ => "a billion",
    };
    let odds = format!("this fits {frames}; the odds of a chance match are below one in {odds}");
    let notes = [
        (fits.len() > 1).then_some(
            "these spans all fit, as the bytes in which they differ add nothing here; frames that vary there would tell",
        ),
        Some(&odds),
        (best.guess.is_symmetric() && best.position.coding != Coding::HexDigits).then_some(
            "frames can't show where this checksum is, as any covered byte fits as well; the last is the usual place",
        ),
        best.guess.has_constant().then_some(
            "the span is not certain: the constant may stand for bytes that never change, such as markers, so a span \
             with more or fewer of those fits too, with another constant or none",
        ),
        Some("in `over`, put your own names for the first and the last field that it covers"),
    ];
    Finding { yaml, doubt, notes: notes.into_iter().flatten().map(str::to_owned).collect() }
}

fn why_none(guesses: &[Guess], frames: &[&Chunk], weak: Option<&Fit>) -> String {
    let (given, allowed) = (count(frames.len() as u64, "different frame"), MAX_MISSES.min(frames.len() / 4));
    let near = if allowed > 0 { search(guesses, &bytes(frames), allowed) } else { Vec::new() };
    if let Some(fit) = near.first().filter(|_| is_sure(&near)) {
        let lines: Vec<_> = fit.misses.iter().filter_map(|at| Some(frames[*at].line?.to_string())).collect();
        return format!(
            "no checksum fits all {given}, but this one fails only on line {}:\n{}\
             Look there for a misprint, byte stuffing, another layout, or a result that the protocol avoids (`adjust`). \
             In `over`, put your own names for the first and the last field that it covers.",
            lines.join(" and line "),
            yaml(fit),
        );
    }
    match weak {
        // With a constant chosen to suit, anything fits a frame or two.
        Some(fit) if fit.odds > 0 => {
            format!("too few frames to tell: {} fits {given}, but may do so by chance; add more", fit.guess.spelling)
        }
        _ if frames.len() < 4 => format!("too few frames to tell: nothing stands out from chance in {given}; add more"),
        Some(_) => {
            format!("too few frames to tell: the {given} are too much alike; add other commands and their replies")
        }
        None => format!(
            "no known checksum fits the {given}. Check that each line is one whole frame, all of one layout, with \
             any byte stuffing undone; if the two sides differ, mark their lines with `>` and `<`"
        ),
    }
}
