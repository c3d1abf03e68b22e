//! What the text before the bytes says about who sent them.

use tagwire_runtime::Side;

use super::words::{Word, words};

/// Words for the host and for the reader. A surer rank wins, as in "read tag request".
const RANKS: [(&str, &str); 3] = [
    (
        "tx txd send sends sent sending snd transmit transmitted gesendet senden",
        "rx rxd recv recvd rcv rcvd receive received receiving recieved empfangen",
    ),
    ("request req", "response resp rsp res reply answer return"),
    ("write writing written wrote wr w out output command cmd host pc mcu", "read reading rd r in input got reader"),
];
const HOSTS: &str = "host pc mcu master client app";
const READERS: &str = "reader module device slave rfid server";
/// Words that name nothing, and so don't make a label a foreign one.
const FILLERS: &str = "data hex byte bytes len length size from to com am pm ms buffer buf frame packet raw char \
                       unsigned const uint8_t u8 new vec uint8array bytearray fromhex type dump";

#[derive(Default)]
pub struct Label {
    pub side: Option<Side>,
    pub has_time: bool,
    /// How many words outside brackets mean nothing here.
    pub foreign: usize,
    /// The side is only the number that Wireshark gave a peer.
    pub is_peer: bool,
    /// It is `TIME ->`, which the Arduino monitor puts before every line.
    pub is_monitor: bool,
}

impl Label {
    pub fn read(text: &str) -> Self {
        let words = words(text);
        let mut label = Self { has_time: words.iter().any(|word| word.is_time), ..Self::default() };
        let mut found: [Option<Side>; 3] = [None; 3];
        // One letter is as likely a log level, unless it is all there is.
        let alone = words.iter().filter(|word| !word.is_time && !word.is_digits()).count() == 1;
        let mut depth = 0usize;
        for word in &words {
            depth = (depth + word.gap.matches(['[', '(']).count()).saturating_sub(word.gap.matches([']', ')']).count());
            let known = word.is_time || word.is_digits() || is_known(word.text);
            label.foreign += usize::from(!known && depth == 0);
            for part in parts(word.text) {
                if let Some((rank, side)) = rank(part).filter(|_| part.len() > 1 || alone) {
                    found[rank] = Some(side);
                }
            }
        }
        let peer = words.iter().find_map(|word| peer(word.text));
        label.is_peer = peer.is_some();
        label.side = peer.or_else(|| route(&words)).or_else(|| east_asian_side(text));
        label.side = label.side.or(found[0]).or(found[1]).or(found[2]).or_else(|| arrow(text));
        label.is_monitor =
            label.has_time && words.len() == 1 && text[words[0].end()..].trim_matches([' ', '[']) == "->";
        label
    }
}

pub fn is_known(word: &str) -> bool {
    let stem = word.trim_end_matches(|c: char| c.is_ascii_digit());
    among(FILLERS, stem)
        || among(HOSTS, word)
        || among(READERS, word)
        || rank(stem).is_some()
        || peer(word).is_some()
        || east_asian_side(word).is_some()
}

pub fn east_asian_side(text: &str) -> Option<Side> {
    let host = text.rfind(['发', '發', '送', '写', '寫']);
    let reader = text.rfind(['收', '受', '返', '应', '應']);
    host.max(reader).map(|_| if host > reader { Side::Host } else { Side::Reader })
}

fn among(list: &str, word: &str) -> bool {
    list.split(' ').any(|known| known.eq_ignore_ascii_case(word))
}

fn rank(word: &str) -> Option<(usize, Side)> {
    RANKS.iter().enumerate().find_map(|(rank, (host, reader))| {
        let side = among(host, word).then_some(Side::Host).or(among(reader, word).then_some(Side::Reader))?;
        Some((rank, side))
    })
}

/// Splits `sendCommand`, `uart_tx` and `RX1`.
fn parts(word: &str) -> Vec<&str> {
    if rank(word).is_some() {
        return vec![word];
    }
    let mut parts = Vec::new();
    for piece in word.split(|c: char| !c.is_ascii_alphabetic()) {
        let mut start = 0;
        for (at, pair) in piece.as_bytes().windows(2).enumerate() {
            if pair[0].is_ascii_lowercase() && pair[1].is_ascii_uppercase() {
                parts.push(&piece[start..=at]);
                start = at + 1;
            }
        }
        parts.push(&piece[start..]);
    }
    parts.retain(|part| part.len() > 1);
    parts
}

fn peer(word: &str) -> Option<Side> {
    word.starts_with("peer0_").then_some(Side::Host).or(word.starts_with("peer1_").then_some(Side::Reader))
}

/// Reads `PC -> reader`, `host <- module`, `to reader` and `from host`.
fn route(words: &[Word]) -> Option<Side> {
    let party = |word: &Word| {
        among(HOSTS, word.text).then_some(Side::Host).or(among(READERS, word.text).then_some(Side::Reader))
    };
    words.windows(2).find_map(|pair| {
        let second = party(&pair[1])?;
        match (party(&pair[0]), arrow(pair[1].gap)) {
            (Some(_), Some(Side::Host)) => Some(second.other()),
            (Some(_), Some(Side::Reader)) => Some(second),
            _ if among("to", pair[0].text) => Some(second.other()),
            _ => among("from", pair[0].text).then_some(second),
        }
    })
}

/// The side that the last arrow stands for. Angle brackets around a word are no arrows.
fn arrow(text: &str) -> Option<Side> {
    let at = text.rfind(['>', '<', '→', '←', '»', '«'])?;
    let (before, rest) = text.split_at(at);
    if rest.starts_with(['>', '→', '»']) {
        let closes = before.contains('<') || before.ends_with(char::is_alphabetic);
        (!closes).then_some(Side::Host)
    } else if rest.starts_with("<Buffer") {
        before.rfind(['>', '<']).map(|at| if before[at..].starts_with('>') { Side::Host } else { Side::Reader })
    } else {
        Some(Side::Reader)
    }
}
