//! Numbers, bytes and times as people write them.

use std::fmt::Write;
use std::time::Duration;

/// A whole number in decimal, `0x` hex or `0b` binary.
pub fn number(text: &str) -> Result<i128, String> {
    let (negative, digits) = match text.trim().strip_prefix('-') {
        Some(digits) => (true, digits),
        None => (false, text.trim()),
    };
    let digits = digits.replace('_', "").to_ascii_lowercase();
    let (radix, bare) = match (digits.strip_prefix("0x"), digits.strip_prefix("0b")) {
        (Some(hex), _) => (16, hex),
        (_, Some(binary)) => (2, binary),
        _ => (10, digits.as_str()),
    };
    if bare.is_empty() || !bare.chars().all(|digit| digit.is_digit(radix)) {
        let hex = digits.trim_end_matches('h');
        return Err(match !hex.is_empty() && hex.chars().all(|digit| digit.is_ascii_hexdigit()) {
            true => format!("`{text}` is not a number; for hex, write 0x{}", hex.to_ascii_uppercase()),
            false => format!("`{text}` is not a whole number"),
        });
    }
    let value = u64::from_str_radix(bare, radix).map_err(|_| format!("`{text}` has more than 64 bits"))?;
    // Below 10 both readings agree.
    if radix == 10 && bare.starts_with('0') && value > 9 {
        return Err(format!("`{text}` could be decimal or hex; write {value} or 0x{bare}"));
    }
    Ok(if negative { -i128::from(value) } else { value.into() })
}

/// `true` or `false`.
pub fn boolean(text: &str) -> Result<bool, String> {
    match text.to_ascii_lowercase().as_str() {
        "true" | "1" => Ok(true),
        "false" | "0" => Ok(false),
        _ => Err(format!("`{text}` is neither `true` nor `false`")),
    }
}

/// Bytes in hex: `7C FF`, `7CFF`, `0x7C, 0xFF`, `7C-FF` or `7Ch FFh`.
pub fn bytes(text: &str) -> Result<Vec<u8>, String> {
    let mut bytes = Vec::new();
    for word in text.split(|c: char| c.is_whitespace() || ",-:".contains(c)).filter(|word| !word.is_empty()) {
        let prefixed = word.strip_prefix("0x").or(word.strip_prefix("0X"));
        let digits = prefixed.or(word.strip_suffix(['h', 'H'])).unwrap_or(word);
        let nibbles: Option<Vec<u32>> = digits.chars().map(|digit| digit.to_digit(16)).collect();
        let shown: String = word.chars().take(40).collect();
        match nibbles.as_deref() {
            None | Some([]) => return Err(format!("`{shown}` is not hex")),
            Some([nibble]) if digits != word => bytes.push(*nibble as u8),
            Some(nibbles) if nibbles.len() % 2 == 1 => {
                return Err(format!("`{shown}` has an odd number of hex digits"));
            }
            Some(nibbles) => bytes.extend(nibbles.chunks(2).map(|pair| (pair[0] * 16 + pair[1]) as u8)),
        }
    }
    Ok(bytes)
}

/// A time such as `500ms` or `2s`, in whole milliseconds and at most a day.
pub fn time(text: &str) -> Result<Duration, String> {
    match humantime::parse_duration(text) {
        Ok(time) if (1..=86_400_000).contains(&time.as_millis()) && time.subsec_nanos() % 1_000_000 == 0 => Ok(time),
        Ok(_) => Err(format!("`{text}` is not a whole number of milliseconds, from 1ms to a day")),
        Err(_) => Err(format!("`{text}` is not a time such as `500ms` or `2s`")),
    }
}

/// The two ends of `first..=last`; a lone name is both.
pub fn ends(text: &str) -> Result<(&str, &str), String> {
    match text.split_once("..=") {
        Some((first, last)) => Ok((first.trim(), last.trim())),
        None if text.contains("..") => Err(format!("write `{}`: both ends count", text.replacen("..", "..=", 1))),
        None => Ok((text.trim(), text.trim())),
    }
}

/// Whether a terminal would obey this character, or reorder text for it, rather than show it.
pub fn is_hidden(character: char) -> bool {
    character.is_control()
        || matches!(character, '\u{61C}' | '\u{200E}' | '\u{200F}' | '\u{2028}'..='\u{202E}' | '\u{2066}'..='\u{2069}')
}

/// Text that is safe to print, with the replacement character for each hidden one but a line feed.
pub fn visible(text: &str) -> String {
    text.chars().map(|one| if is_hidden(one) && one != '\n' { '\u{FFFD}' } else { one }).collect()
}

/// Upper-case hex, with `separator` between bytes.
pub fn hex(bytes: &[u8], separator: &str) -> String {
    bytes.iter().enumerate().fold(String::new(), |mut text, (index, byte)| {
        let _ = write!(text, "{}{byte:02X}", if index == 0 { "" } else { separator });
        text
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn bytes_are_read_as_manuals_print_them() {
        for text in ["7C FF 01", "7cff01", "0x7C, 0xFF, 0x1", "7C-FF-01", "7Ch FFh 01H", "0x7CFF01", "7C:FF:01"] {
            assert_eq!(bytes(text), Ok(vec![0x7C, 0xFF, 0x01]), "{text}");
        }
        for text in ["7C F", "7CF", "0x", "7G", "7C…"] {
            assert!(bytes(text).is_err(), "{text}");
        }
    }

    #[test]
    fn numbers_that_could_mean_two_things_are_refused() {
        assert_eq!([number("0x1_0"), number("-0b11"), number("07")], [Ok(16), Ok(-3), Ok(7)]);
        for text in ["010", "1E10", "7C", "+1", "--1", "1.5", "", "0x1_0000_0000_0000_0000"] {
            assert!(number(text).is_err(), "{text}");
        }
    }
}
