//! What slices lack in Rust 1.85, or have only with a panic in it.

use core::ops::Range;

/// Takes the first element off the front.
#[inline(always)]
pub(crate) fn take_first<'a, T>(slice: &mut &'a [T]) -> Option<&'a T> {
    let (first, rest) = slice.split_first()?;
    *slice = rest;
    Some(first)
}

/// Moves the bytes in `span` to the start.
#[inline]
pub(crate) fn move_to_front(bytes: &mut [u8], span: Range<usize>) {
    if span.start > span.end || span.end > bytes.len() {
        return;
    }
    if crate::SMALL {
        // A microcontroller's `memmove` has 650 bytes. The optimiser would put it in place of a loop that only copies.
        let cells = core::cell::Cell::from_mut(bytes).as_slice_of_cells();
        cells.iter().zip(&cells[span]).for_each(|(to, from)| from.set(to.replace(from.get())));
    } else {
        bytes.copy_within(span, 0);
    }
}

/// The bytes in `span`, or none if they are not all there.
#[inline]
pub(crate) fn part(bytes: &[u8], span: Range<usize>) -> &[u8] {
    if span.start <= span.end && span.end <= bytes.len() { &bytes[span] } else { &bytes[..0] }
}
