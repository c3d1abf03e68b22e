//! Parts a row's hex from its text column. The column can look like hex, so it is checked against the bytes.

use super::words::{hex_pairs, is_hex};

/// The widest row, as in `xxd -c 256`.
const WIDEST: usize = 256;

pub struct Row {
    /// In the order printed.
    pub groups: Vec<Vec<u8>>,
    pub column: Column,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Column {
    Absent,
    /// It shows the bytes as printed, with each group reversed, or both.
    Fits {
        straight: bool,
        swapped: bool,
    },
    /// There is text, well apart, but it doesn't show these bytes.
    Differs,
}

impl Row {
    pub fn straight(&self) -> Vec<u8> {
        self.groups.concat()
    }

    pub fn swapped(&self) -> Vec<u8> {
        swapped(&self.groups)
    }

    /// Reads groups of hex and whatever follows them.
    pub fn read(text: &str) -> Option<Self> {
        let mut groups: Vec<Vec<u8>> = Vec::new();
        let mut rests = Vec::new();
        let mut rest = text.trim();
        while groups.len() < WIDEST {
            // Some dumps put a dash or a bar in the middle of the row.
            let middle = rest.trim_start().strip_prefix(['-', '|']).filter(|_| groups.len() == 8);
            let next = middle.unwrap_or(rest).trim_start();
            let (digits, after) = next.split_at(next.find([' ', '\t', '-']).unwrap_or(next.len()));
            let fits = |group: &Vec<u8>| (1..=groups.first().map_or(WIDEST, Vec::len)).contains(&group.len());
            let Some(group) = hex_pairs(digits).filter(fits) else { break };
            groups.push(group);
            rests.push(after);
            rest = after;
        }
        let usual_gap = match &groups[..] {
            [first, second, ..] if first.len() == second.len() => gap(rests[0]),
            _ => 1,
        };
        let all_hex = rest.is_empty();
        // The narrowest fit comes first: a wider one would have swallowed the column's start.
        for (count, rest) in (1..).zip(&rests).filter(|(_, rest)| !rest.is_empty()) {
            if gap(rest) <= usual_gap && rest.split_whitespace().next().is_some_and(is_hex) {
                continue;
            }
            let groups = &groups[..count];
            let orders = [groups.concat(), swapped(groups)];
            let [straight, swapped] = match orders.each_ref().map(|bytes| shows_exactly(rest, bytes)) {
                [false, false] if !all_hex => orders.each_ref().map(|bytes| shows_roughly(rest, bytes)),
                exactly => exactly,
            };
            if straight || swapped {
                return Some(Self { groups: groups.to_vec(), column: Column::Fits { straight, swapped } });
            }
        }
        if all_hex {
            return (!groups.is_empty()).then_some(Self { groups, column: Column::Absent });
        }
        let more_hex = rest.split_whitespace().filter(|word| word.len() <= 4 && hex_pairs(word).is_some()).count() > 1;
        let first = rest.split_whitespace().next().unwrap_or_default();
        let misprint = first.len() <= 2 && gap(rest) < 3;
        let apart = gap(rest) > usual_gap && rests.iter().rev().skip(1).all(|rest| gap(rest) < 3);
        (!groups.is_empty() && apart && !more_hex && !misprint).then_some(Self { groups, column: Column::Differs })
    }
}

fn swapped(groups: &[Vec<u8>]) -> Vec<u8> {
    groups.iter().flat_map(|group| group.iter().rev().copied()).collect()
}

/// The width of the space that `text` begins with.
pub fn gap(text: &str) -> usize {
    text.chars().take_while(|c| c.is_whitespace()).map(|c| if c == '\t' { 4 } else { 1 }).sum()
}

fn shows_exactly(column: &str, bytes: &[u8]) -> bool {
    let shown = |&byte: &u8| if byte.is_ascii_graphic() { char::from(byte) } else { '.' };
    column.chars().filter(|c| !c.is_whitespace()).eq(bytes.iter().filter(|&&byte| byte != b' ').map(shown))
}

/// Tools differ in their borders and in what they print for other bytes, so only letters and digits are compared.
fn shows_roughly(column: &str, bytes: &[u8]) -> bool {
    let visible = || column.chars().filter(|c| !c.is_whitespace());
    let letters = bytes.iter().filter(|byte| byte.is_ascii_alphanumeric()).map(|&byte| char::from(byte));
    let least = bytes.iter().filter(|byte| byte.is_ascii_graphic()).count();
    visible().filter(char::is_ascii_alphanumeric).eq(letters) && (least..=bytes.len() + 2).contains(&visible().count())
}
