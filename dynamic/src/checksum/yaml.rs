//! A fit as a definition writes it.

use super::position::Coding;
use super::search::Fit;
use crate::text::{count, hex};

/// The field, and comments that show which bytes are meant.
pub fn yaml(fit: &Fit) -> String {
    format!("{}\n{}", line(fit), legend(fit))
}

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
