//! Turns a row of numbers into bytes, learning from the capture whether they are hex or decimal.

use tagwire_runtime::Side;

use super::outbox::{Outbox, Question};
use super::words::{excerpt, hex_pairs, is_hex};

/// The digits of a number that says it is hex: `0x7C` or `7Ch`.
pub fn marked_hex(word: &str) -> Option<&str> {
    let digits = ["0x", "0X", "H"].iter().find_map(|prefix| word.strip_prefix(prefix));
    let digits = digits.map(|digits| digits.trim_end_matches("u8").trim_end_matches(['u', 'U', '_']));
    digits.or_else(|| word.strip_suffix(['h', 'H']).filter(|digits| digits.len() == 2)).filter(|digits| is_hex(digits))
}

#[derive(Default)]
pub struct Numbers {
    /// The user said whether numbers are hex or decimal.
    pub stated: bool,
    /// The capture writes leading zeros, so a lone digit is half a byte.
    padded: bool,
    /// It writes them in decimal too, as in `07 238`.
    padded_decimal: bool,
}

impl Numbers {
    /// `listed` numbers stand in brackets or between commas, where programs print decimal unless told otherwise.
    pub fn read(&mut self, numbers: &[&str], listed: bool, from: Option<Side>, out: &mut Outbox) {
        let result = if numbers.iter().any(|number| marked_hex(number).is_some()) {
            source_code(numbers, listed).map(|bytes| out.bytes(from, bytes))
        } else {
            self.unmarked(numbers, listed, from, out)
        };
        if let Err(problem) = result {
            out.loss(format!("{problem}; the line is left out"));
        }
    }

    fn unmarked(&mut self, numbers: &[&str], listed: bool, from: Option<Side>, out: &mut Outbox) -> Result<(), String> {
        let zero_led = |number: &&str| number.len() > 1 && number.starts_with('0');
        let as_decimal: Option<Vec<u8>> = numbers.iter().map(|number| decimal(number)).collect();
        let known = out.answer(Question::Decimal);
        if known == Some(true) && self.stated {
            out.bytes(from, as_decimal.ok_or("the numbers aren't all decimal bytes")?);
            return Ok(());
        }
        let is_padded = numbers.iter().any(zero_led);
        let is_wide = |number: &&str| number.len() == 3 && !zero_led(number);
        let shows_decimal = known != Some(false) && numbers.len() >= 3 && numbers.iter().any(is_wide);
        self.padded_decimal |= is_padded && shows_decimal && as_decimal.is_some();
        if let Some(bytes) = as_decimal.filter(|_| !is_padded || self.padded_decimal) {
            let too_wide = numbers.iter().any(|number| number.len() > 2 || number.starts_with('-'));
            let may_turn = !self.stated && (listed || known.is_none() && numbers.len() >= 3);
            if known == Some(true) || too_wide && may_turn {
                if !listed {
                    out.note_once("the numbers are read as decimal");
                }
                out.settle(Question::Decimal, true);
                out.bytes(from, bytes);
                return Ok(());
            }
            if known.is_none() && !too_wide && (listed || numbers.len() > 1 && numbers.iter().any(|n| n.len() == 1)) {
                let as_hex = numbers.iter().filter_map(|number| u8::from_str_radix(number, 16).ok()).collect();
                out.either(Question::Decimal, out.chunk(from, as_hex), out.chunk(from, bytes));
                return Ok(());
            }
        }
        if known == Some(true) && numbers.iter().all(|number| number.parse::<i64>().is_ok() && !zero_led(number)) {
            return Err("a number doesn't fit in a byte".into());
        }
        if listed && numbers.len() > 1 && numbers.iter().any(|number| number.len() > 2) {
            return Err("the list's numbers aren't all bytes".into());
        }
        self.padded |= numbers.iter().any(|number| zero_led(number) && number.len() == 2);
        let unpadded = (numbers.len() > 1 || listed) && !self.padded && numbers.iter().all(|number| number.len() <= 2);
        let mut bytes = Vec::with_capacity(numbers.len());
        for number in numbers {
            match u8::from_str_radix(number, 16) {
                Ok(byte) if number.len() == 2 => bytes.push(byte),
                Ok(byte) if unpadded => {
                    out.note_once("a lone hex digit is read as a byte printed without its leading zero");
                    bytes.push(byte);
                }
                _ => bytes.extend(hex_pairs(number).ok_or_else(|| odd(number))?),
            }
        }
        out.has_unspaced_hex |= numbers.iter().any(|number| number.len() > 4);
        out.settle(Question::Decimal, false);
        out.bytes(from, bytes);
        Ok(())
    }
}

fn decimal(number: &str) -> Option<u8> {
    number.parse::<u8>().ok().or_else(|| number.parse::<i8>().ok().map(i8::cast_unsigned))
}

fn odd(number: &str) -> String {
    let number = excerpt(number);
    format!("{number} has an odd number of hex digits (the line was cut, or leading zeros weren't printed)")
}

/// Where some numbers say that they are hex, the others in a list are decimal, as in every programming language.
fn source_code(numbers: &[&str], listed: bool) -> Result<Vec<u8>, String> {
    let mut bytes = Vec::with_capacity(numbers.len());
    for number in numbers {
        let unclear = || format!("{} isn't clearly one byte", excerpt(number));
        let magnitude = number.strip_prefix('-');
        match marked_hex(magnitude.unwrap_or(number)) {
            Some(digits) if digits.len() <= 2 => {
                let byte = u8::from_str_radix(digits, 16).map_err(|_| unclear())?;
                bytes.push(if magnitude.is_some() { byte.wrapping_neg() } else { byte });
            }
            Some(digits) if numbers.len() == 1 => bytes.extend(hex_pairs(digits).ok_or_else(|| odd(digits))?),
            // A signed char printed as an int.
            Some(digits) => match hex_pairs(digits).as_deref() {
                Some(&[0xFF, 0xFF, 0xFF, byte @ 0x80..=0xFF]) => bytes.push(byte),
                _ => return Err(unclear()),
            },
            None if listed => bytes.push(decimal(number).ok_or_else(unclear)?),
            None => return Err(unclear()),
        }
    }
    Ok(bytes)
}
