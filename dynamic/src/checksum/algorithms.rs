//! The algorithms to try, each with the odds against it before any frame is seen.

use tagwire_codegen::ir::{Algorithm, ones};
use tagwire_codegen::{catalogue, named_algorithm};
use tagwire_runtime::checksum::{Crc, CrcParameters, Fold, Sum};

#[derive(Clone)]
pub struct Guess {
    pub algorithm: Algorithm,
    /// As a definition writes it.
    pub spelling: String,
    /// The odds against it, in bits. The chances of all guesses come to less than 1.
    pub cost: u32,
}

impl Guess {
    /// Whether the bytes and their checksum come to a constant, so that any of them is the checksum of the others.
    pub fn is_symmetric(&self) -> bool {
        let Algorithm::Sum(Sum { fold, width: 8, xor_out, .. }) = self.algorithm else { return false };
        // Flipping the top bit only adds a constant, and flipping the others negates.
        fold == Fold::Xor || xor_out & 0x7F == if fold == Fold::Add { 0x7F } else { 0 }
    }

    /// Whether it is a sum with a constant, other than a plain inversion.
    pub fn has_constant(&self) -> bool {
        matches!(self.algorithm, Algorithm::Sum(sum) if sum.init != 0 || ![0, ones(sum.width)].contains(&sum.xor_out))
    }
}

const FOLDS: [(Fold, &str); 3] = [(Fold::Add, "sum"), (Fold::Negate, "lrc"), (Fold::Xor, "xor")];

fn parameter(key: &str, value: u64, width: u32) -> String {
    if value == 0 { String::new() } else { format!(", {key}: 0x{value:0digits$X}", digits = width as usize / 4) }
}

fn sum(sum: Sum, cost: u32) -> Guess {
    let Sum { fold, width, init, xor_out } = sum;
    let name = FOLDS.iter().find(|known| known.0 == fold).map_or("remainder", |known| known.1);
    let poly = if let Fold::Remainder(poly) = fold { parameter("poly", poly, width) } else { String::new() };
    let stated = if width == 8 { String::new() } else { format!(", width: {width}") };
    let spelling = format!(
        "{{algorithm: {name}{stated}{poly}{}{}}}",
        parameter("init", init, width),
        parameter("xor_out", xor_out, width)
    );
    Guess { algorithm: Algorithm::Sum(sum), spelling, cost }
}

fn crc(parameters: CrcParameters) -> Guess {
    let CrcParameters { width, poly, init, reflect_in, xor_out, .. } = parameters;
    let spelling = format!(
        "{{algorithm: crc, width: {width}{}{}{}{}}}",
        parameter("poly", poly, width),
        parameter("init", init, width),
        if reflect_in { ", reflect: true" } else { "" },
        parameter("xor_out", xor_out, width),
    );
    Guess { algorithm: Algorithm::Crc(Box::new(Crc::new(parameters)), None), spelling, cost: 11 }
}

/// Everything with a name, the inverted sums, and the catalogue's polynomials with the usual other parameters.
pub fn fixed() -> Vec<Guess> {
    let named = |spelling: String| {
        let algorithm = named_algorithm(&spelling)?;
        Some(Guess { cost: if matches!(algorithm, Algorithm::Sum(_)) { 4 } else { 9 }, algorithm, spelling })
    };
    let mut guesses: Vec<Guess> = catalogue().filter_map(named).collect();
    let parameters =
        |guess: &Guess| if let Algorithm::Crc(crc, _) = &guess.algorithm { Some(crc.parameters()) } else { None };
    let mut known: Vec<CrcParameters> = guesses.iter().filter_map(parameters).collect();
    for base in known.clone().into_iter().filter(|base| [8, 16, 32].contains(&base.width)) {
        for choice in 0..8 {
            let set = |bit: u32| if choice >> bit & 1 == 1 { ones(base.width) } else { 0 };
            let reflect = set(0) != 0;
            let varied =
                CrcParameters { init: set(1), xor_out: set(2), reflect_in: reflect, reflect_out: reflect, ..base };
            if !known.contains(&varied) {
                known.push(varied);
                guesses.push(crc(varied));
            }
        }
    }
    let remainders =
        [0x1021, 0x8005].into_iter().flat_map(|poly| [0, 0xFFFF].map(|init| (Fold::Remainder(poly), init)));
    guesses.extend(remainders.map(|(fold, init)| sum(Sum { fold, width: 16, init, xor_out: 0 }, 11)));
    let inverted = [(Fold::Add, 8), (Fold::Add, 16), (Fold::Xor, 8)];
    guesses.extend(inverted.map(|(fold, width)| sum(Sum { fold, width, init: 0, xor_out: ones(width) }, 6)));
    guesses
}

/// The sums of this width with whichever constant makes `found` the checksum of `span`.
pub fn fitted(width: u32, span: &[u8], found: u64) -> Vec<Guess> {
    let plain = |fold| Sum { fold, width, init: 0, xor_out: 0 };
    let [added, negated, xored] = FOLDS.map(|(fold, _)| Algorithm::Sum(plain(fold)).of([span]));
    let all = [
        Sum { init: found.wrapping_sub(added) & ones(width), ..plain(Fold::Add) },
        Sum { init: negated.wrapping_sub(found) & ones(width), ..plain(Fold::Negate) },
        Sum { init: found ^ xored, ..plain(Fold::Xor) },
        Sum { xor_out: found ^ added, ..plain(Fold::Add) },
        Sum { xor_out: found ^ negated, ..plain(Fold::Negate) },
    ];
    let is_new = |sum: &Sum| sum.init | sum.xor_out != 0 && (width == 8 || sum.fold != Fold::Xor);
    // The constant is free, so it uses up what one frame can tell.
    all.into_iter().filter(is_new).map(|one| sum(one, 7 + width)).collect()
}
