//! Tries every algorithm in every position, and weighs what fits against chance.

use std::collections::BTreeSet;

use tagwire_codegen::ir::Algorithm;
use tagwire_codegen::literal;

use super::algorithms::{self, Guess};
use super::position::{Coding, MAX_MARKER, Position};

/// A fit counts once the odds against chance reach this many bits: about 1,000 to 1.
pub const SURE: i64 = 10;
/// A fit whose odds are within this many bits of the best can't be ruled out.
const CLOSE: i64 = 7;

#[derive(Clone)]
pub struct Fit {
    pub guess: Guess,
    pub position: Position,
    /// If it holds for the bytes that the frames' hex text stands for: what lies before and behind that text.
    pub around_hex: Option<[Vec<u8>; 2]>,
    /// A frame that it fits, unwrapped if need be.
    pub sample: Vec<u8>,
    /// The indices of the frames that it does not fit.
    pub misses: Vec<usize>,
    /// The odds against a chance match, in bits.
    pub odds: i64,
}

/// The best fit and its close rivals, each of which fails on at most `allowed` frames.
pub fn search(guesses: &[Guess], frames: &[&[u8]], allowed: usize) -> Vec<Fit> {
    let mut fits = Trial { frames, allowed, around_hex: None }.all(guesses);
    if let Some((plain, around)) = frames.iter().map(|frame| unwrap(frame)).collect::<Option<(Vec<_>, Vec<_>)>>() {
        let frames: Vec<_> = plain.iter().map(Vec::as_slice).collect();
        fits.extend(Trial { frames: &frames, allowed, around_hex: Some(&around) }.all(guesses));
    }
    fits.sort_by_key(|fit| -fit.odds);
    let best = fits.first().map_or(0, |fit| fit.odds);
    let mut kept: Vec<Fit> = Vec::new();
    for fit in fits.into_iter().take_while(|fit| fit.odds > best - CLOSE) {
        if !kept.iter().any(|better| restates(&fit, better)) {
            kept.push(fit);
        }
    }
    kept
}

/// Whether a fit says nothing new. A sum's constant can stand in for any bytes that never change.
fn restates(fit: &Fit, better: &Fit) -> bool {
    let (Algorithm::Sum(own), Algorithm::Sum(other)) = (&fit.guess.algorithm, &better.guess.algorithm) else {
        return false;
    };
    let is_inverted = |xor_out: u64| xor_out.count_ones() == own.width;
    let is_like = own.fold == other.fold || is_inverted(own.xor_out) || is_inverted(other.xor_out);
    own.init | own.xor_out != 0 && own.width == other.width && is_like
}

/// The bytes that a frame of hex text stands for, and the markers before and behind it.
fn unwrap(frame: &[u8]) -> Option<(Vec<u8>, [Vec<u8>; 2])> {
    let (first, last) = (frame.iter().position(u8::is_ascii_hexdigit)?, frame.iter().rposition(u8::is_ascii_hexdigit)?);
    let digits = Some(&frame[first..=last]).filter(|digits| digits.iter().all(u8::is_ascii_hexdigit))?;
    let is_marked = first <= MAX_MARKER && frame.len() - last - 1 <= MAX_MARKER;
    let plain = literal::bytes(str::from_utf8(digits).ok()?).ok().filter(|_| is_marked)?;
    Some((plain, [frame[..first].to_vec(), frame[last + 1..].to_vec()]))
}

struct Trial<'a> {
    frames: &'a [&'a [u8]],
    allowed: usize,
    /// For each frame, if they have been unwrapped.
    around_hex: Option<&'a [[Vec<u8>; 2]]>,
}

impl Trial<'_> {
    fn all(&self, guesses: &[Guess]) -> Vec<Fit> {
        // A marker can differ between the sides or the kinds of frame, but has few values.
        let is_shared = |back: &usize| {
            let ends: BTreeSet<_> = self.frames.iter().map(|frame| frame.iter().nth_back(*back)).collect();
            ends.len() <= (self.frames.len() / 2).clamp(1, 2 + self.allowed)
        };
        let marker = (0..MAX_MARKER).take_while(is_shared).count();
        let mut fits = Vec::new();
        for size in 1..=8 {
            let sized: Vec<_> = guesses.iter().filter(|guess| guess.algorithm.width().div_ceil(8) == size).collect();
            for position in Position::all(size as usize, marker) {
                let read: Vec<_> = self.frames.iter().map(|frame| position.read(frame)).collect();
                if read.iter().filter(|one| one.is_none()).count() > self.allowed {
                    continue;
                }
                // Of one frame more than may be wrong, one is right.
                let seeds = read.iter().flatten().take(if size <= 2 { self.allowed + 1 } else { 0 });
                let fitted: Vec<_> =
                    seeds.flat_map(|(span, found)| algorithms::fitted(8 * size, span, *found)).collect();
                fits.extend(sized.iter().copied().chain(&fitted).filter_map(|guess| self.fit(guess, position, &read)));
            }
        }
        fits
    }

    fn fit(&self, guess: &Guess, position: Position, read: &[Option<(&[u8], u64)>]) -> Option<Fit> {
        // The same bytes then fit with the checksum last, which is by far the likelier place.
        if position.gap.is_none() && position.coding != Coding::HexDigits && guess.is_symmetric() {
            return None;
        }
        let (mut misses, mut values, mut sample) = (Vec::new(), Vec::new(), None);
        for (index, one) in read.iter().enumerate() {
            match one {
                Some((span, found)) if guess.algorithm.of([*span]) == *found => {
                    values.push(*found);
                    sample.get_or_insert(index);
                }
                _ if misses.len() == self.allowed => return None,
                _ => misses.push(index),
            }
        }
        let excuses = misses.len() as u32 * (read.len().next_power_of_two().ilog2() + 2);
        let rarity = u32::from(self.around_hex.is_some() || position.coding == Coding::HexDigits);
        let cost = guess.cost + position.cost() + excuses + rarity;
        let odds = evidence(&values, guess.algorithm.width()) - i64::from(cost);
        let sample = sample?;
        let around_hex = self.around_hex.map(|around| around[sample].clone());
        Some(Fit { guess: guess.clone(), position, around_hex, sample: self.frames[sample].to_vec(), misses, odds })
    }
}

/// The bits that a fit has foretold. A byte that repeats one seen before counts for nothing, as any marker does that.
fn evidence(values: &[u64], width: u32) -> i64 {
    let in_byte = |shift: u32| {
        let seen: BTreeSet<u8> = values.iter().map(|value| (value >> shift) as u8).collect();
        seen.len() as i64 * i64::from((width - shift).min(8))
    };
    (0..width).step_by(8).map(in_byte).sum()
}
