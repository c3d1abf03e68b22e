//! The decoder alone.

use tagwire_runtime::{Damage, Decoder, Piece, Side};

use crate::model::*;

/// Each frame's position and payload.
fn decode<'a>(mut decoder: Decoder<Demo>, reads: impl Iterator<Item = &'a [u8]>) -> Vec<(usize, Vec<u8>)> {
    let (mut frames, mut fed, mut seen) = (vec![], vec![], vec![]);
    let mut take = |piece: Piece<'_, Header>| match piece {
        Piece::Frame(frame) => {
            frames.push((seen.len(), frame.payload.to_vec()));
            seen.extend(frame.bytes);
        }
        Piece::Noise(noise) => seen.extend(noise.bytes),
    };
    for mut read in reads {
        fed.extend_from_slice(read);
        while let Some(piece) = decoder.next(&mut read) {
            take(piece);
        }
    }
    while let Some(piece) = decoder.flush() {
        take(piece);
    }
    assert_eq!(fed, seen as Vec<u8>, "every byte is in exactly one piece");
    assert_eq!(decoder.position(), fed.len() as u64);
    frames
}

fn new() -> Decoder<Demo> {
    Decoder::new(Demo::default(), Side::Reader)
}

#[test]
fn the_frames_do_not_depend_on_how_a_damaged_stream_is_cut() {
    let mut state = 1_u64;
    let mut random = |below: usize| {
        state = state.wrapping_mul(6364136223846793005).wrapping_add(1442695040888963407);
        (state >> 33) as usize % below
    };
    for _ in 0..200 {
        let mut stream = vec![];
        for _ in 0..30 {
            let longest = [4, 256][random(2)];
            let payload: Vec<u8> = (0..random(longest)).map(|_| random(256) as u8).collect();
            let whole = frame(GET, &payload);
            match random(6) {
                0 => stream.extend(&whole[..random(whole.len())]),
                1 => stream.extend(payload),
                2 => stream.extend(&b"123\r\n"[..3 + random(3)]),
                _ => stream.extend(whole),
            }
        }
        let expected = decode(new(), [&stream[..]].into_iter());
        for size in [1, 2, 7, 259, 521, 1 + random(900)] {
            assert_eq!(decode(new(), stream.chunks(size)), expected, "reads of {size}");
        }
    }
}

#[test]
fn damage_is_noise_with_a_reason() {
    let mut decoder = new();
    let piece = decoder.next(&mut &[0xA5, 1, GET, 0, 0][..]);
    assert!(matches!(piece, Some(Piece::Noise(noise)) if matches!(noise.damage, Damage::Checksum { .. })));
    assert_eq!(decoder.next(&mut &[0xA5, 1][..]), None);
    assert!(matches!(decoder.flush(), Some(Piece::Noise(noise)) if noise.damage == Damage::Cut));
}

#[test]
fn the_tail_of_a_cut_line_is_not_a_frame() {
    let decoder = Decoder::mid_stream(Demo::default(), Side::Reader);
    assert_eq!(decode(decoder, b"34\r\n56\r\n".chunks(1)), [(4, vec![5, 6])]);
}

#[test]
fn an_optional_last_byte_is_awaited_until_idle_and_dropped_if_late() {
    let mut decoder = new();
    assert_eq!(decoder.next(&mut &b"1\r"[..]), None);
    decoder.idle();
    assert!(matches!(decoder.next(&mut &[][..]), Some(Piece::Frame(frame)) if frame.payload == [1]));
    let mut rest = &b"\n2\r\n"[..];
    assert!(matches!(decoder.next(&mut rest), Some(Piece::Frame(frame)) if frame.payload == [2]));
    assert_eq!((rest.len(), decoder.position()), (0, 6));
}

#[test]
fn noise_that_passes_the_checksum_gives_way_to_a_known_frame_within() {
    let stream = [vec![0], frame(0x77, &frame(GET, &[9]))].concat();
    assert_eq!(decode(new(), stream.chunks(3)), [(5, vec![9])]);
}
