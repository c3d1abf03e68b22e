//! What a UART makes of bytes that are sent at another speed.

/// A start bit, eight data bits and a stop bit.
const BITS: u64 = 10;

/// The receiver waits for a falling edge, and then samples the middle of each of its own bits.
pub(super) fn misread(bytes: &[u8], sent_at: u32, read_at: u32) -> Vec<u8> {
    // Time counts in units that make both speeds' half bits whole.
    let (sent_bit, read_bit) = (2 * u64::from(read_at), 2 * u64::from(sent_at));
    let level = |bit: u64| {
        bytes.get((bit / BITS) as usize).is_none_or(|byte| (0x200 | u16::from(*byte) << 1) >> (bit % BITS) & 1 == 1)
    };
    let (mut heard, mut free) = (Vec::new(), 0);
    for bit in (0..bytes.len() as u64 * BITS).filter(|_| read_at > 0) {
        let is_edge = !level(bit) && bit.checked_sub(1).is_none_or(level);
        if is_edge && bit * sent_bit >= free {
            let middle = |own: u64| bit * sent_bit + own * read_bit + read_bit / 2;
            heard.push((1..=8).fold(0, |byte, own| byte | u8::from(level(middle(own) / sent_bit)) << (own - 1)));
            free = middle(9);
        }
    }
    heard
}

#[cfg(test)]
mod tests {
    use super::misread;

    #[test]
    fn only_the_same_speed_reads_the_same_bytes() {
        assert_eq!(misread(&[0x7C, 0x00, 0xFF, 0x55], 9600, 9600), [0x7C, 0x00, 0xFF, 0x55]);
        // At twice the speed, the start bit of FF lasts into the first data bit.
        assert_eq!(misread(&[0xFF], 9600, 19200), [0xFE]);
        // At half of it, the samples of 00 00 are at bits 3, 5, 7, 9 (a stop bit), 11, 13, 15 and 17.
        assert_eq!(misread(&[0x00, 0x00], 19200, 9600), [0x08]);
    }
}
