//! Finds what happened to damaged frames, by mending them.

use std::cmp::Reverse;

use tagwire_codegen::interpret::{Decoded, Interpreter};
use tagwire_codegen::ir::{Kind, LayoutSet};
use tagwire_runtime::{Damage, Framing, Reject, Side};

use super::sample::Sample;
use crate::Model;
use crate::text::count;

/// How many of each side's bytes are looked at, as repairs are tried at every place.
const SEARCHED: usize = 400;
/// The most bytes that a frame may have lost. With more, any length would do.
const MOST_LOST: usize = 8;
/// How many ways to cut a line's digits into bytes are tried.
const MOST_CUTS: usize = 50_000;

#[derive(Clone, Copy, PartialEq)]
enum Harm {
    /// A whole line that lacks so many bytes, which may be its last.
    Cut(usize),
    FlowControl,
    LeadingZeros,
    Dropped,
    Checksum,
}

/// What happened to the frames of the model whose mended frames make up most of its noise.
pub fn cause(models: &[Model], sample: &Sample) -> Option<String> {
    let found = models.iter().rev().filter(|model| model.can_tell_noise()).map(Model::engine).filter_map(|engine| {
        let (mut harms, mut noise) = (Vec::new(), 0);
        for from in [None, Some(Side::Host), Some(Side::Reader)] {
            let (bytes, line_ends) = sample.stream(from, SEARCHED);
            noise += Mender::new(engine, from).survey(&bytes, &line_ends, sample.has_unspaced_hex(), &mut harms);
        }
        let mended: usize = harms.iter().map(|(_, len)| len).sum();
        (mended * 2 > noise).then_some((Reverse(noise - mended), engine, harms))
    });
    found.max_by_key(|found| found.0).map(|(_, engine, harms)| describe(&engine.model().name, &harms))
}

fn describe(model: &str, harms: &[(Harm, usize)]) -> String {
    // Where one cause explains only some frames, it is likely to be chance.
    let is_usual = |harm: Harm| harms.iter().filter(|own| own.0 == harm).count() * 2 > harms.len();
    let last = |lost: usize| if lost == 1 { "byte".to_owned() } else { count(lost as u64, "byte") };
    let is_short = |own: &(Harm, usize)| own.0 != Harm::Checksum;
    match harms.iter().map(|own| own.0).find(|harm| is_usual(*harm)) {
        Some(Harm::Cut(lost)) if harms.len() > 1 => {
            format!("each damaged line is a frame of {model} that lost its last {}; see what printed them", last(lost))
        }
        Some(Harm::Cut(lost)) => {
            format!(
                "the line is a frame of {model} that lost its last {}, or as many were dropped within it",
                last(lost)
            )
        }
        Some(Harm::FlowControl) => format!(
            "a frame of {model} is whole once bytes 11 or 13 are put back: XON/XOFF flow control has taken them; turn \
             it off and capture again"
        ),
        Some(Harm::LeadingZeros) => format!(
            "a frame of {model} is whole once zeros are put back: hex without spaces must keep each byte's leading \
             zero (`%02X`)"
        ),
        Some(Harm::Checksum) | None if harms.iter().any(|own| !is_short(own)) => format!(
            "a frame of {model} is whole but for its checksum: bits were changed on the way, or this reader has \
             another checksum, which `tagwire checksum` can find"
        ),
        _ => format!(
            "frames of {model} are shorter than their lengths say: bytes were dropped, as when a buffer overflows or \
             another program reads the port"
        ),
    }
}

struct Mender<'a> {
    engine: &'a Interpreter,
    /// `None` if either side may have sent the bytes.
    from: Option<Side>,
    /// Whether its frames have a marker. Without one, any byte could start a frame.
    has_marker: bool,
    scratch: <Interpreter as Framing>::Scratch,
}

impl<'a> Mender<'a> {
    fn new(engine: &'a Interpreter, from: Option<Side>) -> Self {
        let mut mender = Self { engine, from, has_marker: false, scratch: engine.scratch() };
        let starts = (0..=u8::MAX).filter(|byte| mender.split(&[*byte]) != Err(Damage::NoStart.into()));
        mender.has_marker = starts.count() < 8;
        mender
    }

    /// Adds each damaged frame's harm and size. Returns how many bytes are in no sound frame.
    fn survey(
        &mut self,
        bytes: &[u8],
        line_ends: &[usize],
        is_unspaced: bool,
        harms: &mut Vec<(Harm, usize)>,
    ) -> usize {
        let (mut at, mut noise, mut in_step) = (0, 0, true);
        while at < bytes.len() {
            if let Ok(len) = self.split(&bytes[at..]) {
                (at, in_step) = (at + len, true);
                continue;
            }
            let line = (at == 0 || line_ends.contains(&at)).then(|| line_ends.iter().find(|end| **end > at)).flatten();
            let line = line.map(|end| &bytes[at..*end]);
            let found = match line {
                Some(line) if is_unspaced && self.lacks_zeros(line) => Some((Harm::LeadingZeros, line.len())),
                None if !self.has_marker && !in_step => None,
                _ => self.harm(bytes, at, line.map(<[u8]>::len)),
            };
            let len = found.map_or(1, |(_, len)| len);
            harms.extend(found);
            (at, noise, in_step) = (at + len, noise + len, len > 1);
        }
        noise
    }

    /// What happened to the frame that begins `at`, perhaps with a `line` so long, and how many bytes are left of it.
    fn harm(&mut self, bytes: &[u8], at: usize, line: Option<usize>) -> Option<(Harm, usize)> {
        let rest = &bytes[at..];
        let full = self.announced(rest)?;
        let mut lengths = (full - MOST_LOST.min(full / 3)..=full.min(rest.len())).rev();
        let len = line.filter(|line| lengths.clone().any(|len| len == *line)).or_else(|| {
            lengths.find(|len| match self.split(&rest[*len..]) {
                _ if *len == rest.len() => true,
                Err(Reject::Damaged(Damage::NoStart)) => false,
                next => self.has_marker || next.is_ok(),
            })
        });
        // With no sign of the next frame, a marker vouches for a bad checksum, or the checksum for one lost byte.
        let len = len.or(Some(full - usize::from(!self.has_marker)).filter(|len| *len <= rest.len()))?;
        let (piece, lost) = (&rest[..len], full - len);
        let harm = match lost {
            0 => self.with_checksum(piece, 0).then_some(Harm::Checksum)?,
            1 | 2 if !bytes.contains(&0x11) && !bytes.contains(&0x13) && self.lacks_flow_bytes(piece, lost) => {
                Harm::FlowControl
            }
            _ if (self.has_marker || line == Some(len)) && self.lacks_its_end(piece, lost) => {
                if line == Some(len) {
                    Harm::Cut(lost)
                } else {
                    Harm::Dropped
                }
            }
            _ => self.lacks_bytes_within(piece, lost).then_some(Harm::Dropped)?,
        };
        Some((harm, len))
    }

    fn sides(&self) -> impl Iterator<Item = Side> + use<> {
        let only = self.from;
        [Side::Reader, Side::Host].into_iter().filter(move |side| only.is_none_or(|only| only == *side))
    }

    /// The length of the frame that `bytes` begin with.
    fn split(&mut self, bytes: &[u8]) -> Result<usize, Reject> {
        let tries =
            self.sides().map(|from| self.engine.split(from, bytes, &mut self.scratch, true).map(|found| found.len));
        let promise = |tried: &Result<usize, Reject>| match tried {
            Ok(_) => u8::MAX,
            Err(Reject::Incomplete(_)) => u8::MAX - 1,
            Err(Reject::Damaged(damage)) => damage.progress(),
        };
        tries.max_by_key(promise).unwrap_or(Err(Damage::NoStart.into()))
    }

    /// Whether `bytes` are just one frame, with a header that the model knows.
    ///
    /// It must be a message too if `is_strict`, or if there is no marker to vouch for it.
    fn is_frame(&mut self, bytes: &[u8], is_strict: bool) -> bool {
        self.sides().any(|from| {
            let Ok(found) = self.engine.split(from, bytes, &mut self.scratch, true) else { return false };
            // An error that takes any status and has no fields fits too much.
            let is_telling =
                |own: Decoded| self.has_marker || self.engine.model().messages[own.message].kind != Kind::Error;
            let is_message =
                || self.engine.decode(from, &found.clone().frame(bytes, &self.scratch)).is_ok_and(is_telling);
            found.len == bytes.len()
                && self.engine.knows(from, &found.header)
                && (self.has_marker && !is_strict || is_message())
        })
    }

    /// How long the frame that `bytes` begin with says that it is.
    fn announced(&mut self, bytes: &[u8]) -> Option<usize> {
        let padded = [bytes, &[0; MOST_LOST]].concat();
        let mut len = 0;
        while let Err(Reject::Incomplete(needed)) = self.split(padded.get(..len)?) {
            len += needed.max(1);
        }
        Some(len).filter(|len| *len > 3)
    }

    /// The last `len` bytes of a sound frame that is full of `filler`, for the markers that they hold.
    fn usual_end(&self, len: usize, filler: u8) -> Vec<u8> {
        let (from, payload) = (self.from.unwrap_or(Side::Reader), [filler; MOST_LOST + 1]);
        let frame = self.engine.encode_payload(from, LayoutSet::ALL, &self.engine.blank_header(), &payload);
        let frame = frame.unwrap_or(payload.to_vec());
        frame[frame.len().saturating_sub(len)..].to_vec()
    }

    /// Whether `bytes` are a frame once they have the right checksum, which must leave the first `kept` as they are.
    fn with_checksum(&mut self, bytes: &[u8], kept: usize) -> bool {
        let Err(Reject::Damaged(Damage::Checksum { expected, .. })) = self.split(bytes) else {
            return self.is_frame(bytes, false);
        };
        let (little, big) = (expected.to_le_bytes(), expected.to_be_bytes());
        [1, 2, 4].into_iter().flat_map(|size| [&little[..size], &big[8 - size..]]).any(|sum| {
            (sum.len()..=bytes.len()).rev().take(MOST_LOST).any(|end| {
                let mended = [&bytes[..end - sum.len()], sum, &bytes[end..]].concat();
                mended[..kept] == bytes[..kept] && self.is_frame(&mended, false)
            })
        })
    }

    fn lacks_its_end(&mut self, piece: &[u8], lost: usize) -> bool {
        let end = self.usual_end(lost, 0);
        // An end marker in its place shows that the loss lies before it.
        let is_closed = [0, 1].iter().all(|filler| piece.ends_with(&self.usual_end(1, *filler)));
        !is_closed && self.with_checksum(&[piece, &end].concat(), piece.len())
    }

    fn lacks_bytes_within(&mut self, piece: &[u8], lost: usize) -> bool {
        let zeros = vec![0; lost - 1];
        (1..piece.len().min(64)).rev().any(|at| {
            (0..=u8::MAX).any(|byte| self.is_frame(&[&piece[..at], &zeros, &[byte], &piece[at..]].concat(), false))
        })
    }

    fn lacks_flow_bytes(&mut self, piece: &[u8], lost: usize) -> bool {
        if lost == 0 {
            return self.is_frame(piece, true);
        }
        (1..=piece.len().min(64)).any(|at| {
            [0x11, 0x13]
                .iter()
                .any(|byte| self.lacks_flow_bytes(&[&piece[..at], &[*byte], &piece[at..]].concat(), lost - 1))
        })
    }

    /// Whether the line is a message if each byte below 16 was printed as one digit.
    fn lacks_zeros(&mut self, line: &[u8]) -> bool {
        let digits: Vec<u8> = line.iter().flat_map(|byte| [byte >> 4, byte & 0xF]).collect();
        let mut open = vec![(Vec::new(), &digits[..])];
        for _ in 0..MOST_CUTS {
            let Some((bytes, rest)) = open.pop() else { break };
            match (self.split(&bytes), rest) {
                (Ok(_), []) if self.is_frame(&bytes, true) => return true,
                (Err(Reject::Incomplete(needed)), [first, after @ ..]) if needed <= rest.len() => {
                    open.push(([&bytes[..], &[*first]].concat(), after));
                    if let (1.., [second, after @ ..]) = (first, after) {
                        open.push(([&bytes[..], &[first << 4 | second]].concat(), after));
                    }
                }
                _ => {}
            }
        }
        false
    }
}
