//! Finds frames in a stream of bytes, however it is cut into reads and whatever damage it has.

mod scanner;

pub(crate) use scanner::Found;
use scanner::{LastByte, Patience, Scanner};

use crate::matching::aside;
use crate::slices::{move_to_front, part};
use crate::split::Split;
use crate::{Damage, Frame, Framing, FullRoom, Reject, Room, Side};

/// A frame or a run of noise, as a [`Decoder`] finds them in a stream.
#[doc(alias = "FrameOrNoise")]
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub enum Piece<'a, H> {
    /// A sound frame.
    Frame(Frame<'a, H>),
    /// Bytes that belong to no frame. A run of noise can come in several pieces.
    Noise(Noise<'a>),
}

/// Bytes that belong to no frame.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub struct Noise<'a> {
    /// The bytes.
    pub bytes: &'a [u8],
    /// Why no frame starts at the first of them.
    pub damage: Damage,
}

/// Finds one side's frames in a stream of bytes.
///
/// It holds the bytes itself, in room for two of the model's largest frame unless you [choose](Self::with_room) less.
// In this order, what is used most lies within reach of a microcontroller's short instructions.
#[repr(C)]
pub struct Decoder<F: Framing, R: Room<F> = FullRoom, S = Side> {
    /// The held bytes are `buffer[start..end]`.
    start: usize,
    end: usize,
    /// How many held bytes the last scan asked for.
    wanted: usize,
    /// How many held bytes can no longer start a frame that is unfinished.
    given_up: usize,
    /// Whether the line has been quiet since the last held byte.
    quiet: bool,
    last_byte: LastByte,
    position: u64,
    scanner: Scanner<F, R, S>,
    buffer: R::Buffer,
}

impl<F: Framing> Decoder<F> {
    /// A decoder for what `from` sends, starting between two frames.
    pub fn new(framing: F, from: Side) -> Self {
        Self::starting(framing, from, true)
    }

    /// A decoder that may start within a frame, as on a port that was just opened.
    ///
    /// A frame with neither start marker nor checksum is not trusted until a line has ended or gone [idle](Self::idle).
    pub fn mid_stream(framing: F, from: Side) -> Self {
        Self::starting(framing, from, false)
    }
}

impl<F: Framing, R: Room<F>> Decoder<F, R> {
    /// As [`mid_stream`](Decoder::mid_stream), with a buffer of your choice, such as [`RoomFor::<128>`](crate::RoomFor).
    pub fn with_room(framing: F, from: Side, _: R) -> Self {
        Self::starting(framing, from, false)
    }
}

impl<F: Framing, R: Room<F>, S: Copy + Into<Side>> Decoder<F, R, S> {
    pub(crate) fn starting(framing: F, from: S, in_step: bool) -> Self {
        Self {
            start: 0,
            end: 0,
            wanted: 0,
            given_up: 0,
            quiet: false,
            last_byte: LastByte::Settled,
            position: 0,
            buffer: R::buffer(&framing),
            scanner: Scanner { in_step, from, scratch: R::scratch(&framing), framing },
        }
    }

    /// The model that it decodes for.
    pub fn model(&self) -> &F {
        &self.scanner.framing
    }

    pub(crate) fn model_mut(&mut self) -> &mut F {
        &mut self.scanner.framing
    }

    /// How many bytes of the stream the pieces so far, and any padding, account for.
    pub fn position(&self) -> u64 {
        self.position
    }

    /// As [`next`](Self::next), or without input as [`flush`](Self::flush), with where in the stream the piece starts.
    #[doc(hidden)]
    #[inline(always)]
    pub fn next_placed(&mut self, input: Option<&mut &[u8]>) -> Option<(u64, Piece<'_, F::Header>)> {
        let (start, found) = match input {
            Some(input) if self.is_settled() && self.model().padding().is_empty() => {
                return Some((self.position, self.next(input)?));
            }
            Some(input) => self.advance_over(input)?,
            None => {
                self.end_stream();
                self.advance()?
            }
        };
        Some((
            self.position.wrapping_sub(found.len() as u64),
            found.piece(self.window(start), self.scanner.scratch.as_ref()),
        ))
    }

    /// The bytes that it has taken and not yet accounted for.
    #[inline]
    pub fn held(&self) -> &[u8] {
        part(self.buffer.as_ref(), self.start..self.end)
    }

    /// The next frame or noise. It takes bytes from the front of `input`; `None` means that it has taken all.
    #[inline(always)]
    pub fn next(&mut self, input: &mut &[u8]) -> Option<Piece<'_, F::Header>> {
        if crate::SMALL {
            return self.next_of_any_kind(input);
        }
        // The short way is for a reader's stream of sound frames.
        if self.is_settled() & self.scanner.in_step & (self.given_up == 0) & (self.scanner.from.into() == Side::Reader)
        {
            if !input.is_empty() {
                self.hold(input);
            }
            let (window, Scanner { framing, scratch, .. }) =
                (self.buffer.as_ref().get(self.start..self.end)?, &mut self.scanner);
            let found = match self.wanted.checked_sub(window.len()) {
                Some(more @ 1..) => Err(Reject::Incomplete(more)),
                _ => framing.split_first(Side::Reader, window, scratch.as_mut()),
            };
            match found {
                _ if Scanner::<F, R, S>::is_padded(framing, window) => {}
                Ok(split)
                    if split.awaited.is_none()
                        && !Scanner::<F, R, S>::is_in_doubt(framing, Side::Reader, window, split.len) =>
                {
                    let held = self.start..self.end;
                    self.pass(split.len);
                    return Some(Piece::Frame(self.frame(self.buffer.as_ref().get(held)?, split)));
                }
                Err(Reject::Incomplete(more)) if input.is_empty() && window.len() < self.buffer.as_ref().len() => {
                    self.wanted = window.len().saturating_add(more);
                    return None;
                }
                _ => {}
            }
        }
        aside(move || self.next_of_any_kind(input))
    }

    fn next_of_any_kind(&mut self, input: &mut &[u8]) -> Option<Piece<'_, F::Header>> {
        let (start, found) = self.advance_over(input)?;
        Some(found.piece(self.window(start), self.scanner.scratch.as_ref()))
    }

    /// Says that the line has gone quiet: an optional last byte is no longer waited for, and what comes next starts a
    /// frame unless one is under way. Call [`next`](Self::next) afterwards.
    pub fn idle(&mut self) {
        self.quiet = true;
        self.wanted = 0;
        self.scanner.in_step |= self.start == self.end;
    }

    /// The next of the pieces that are left once the stream has ended. Call it until it gives `None`; the decoder
    /// can then take a new stream.
    pub fn flush(&mut self) -> Option<Piece<'_, F::Header>> {
        self.end_stream();
        self.next(&mut &[][..])
    }

    fn end_stream(&mut self) {
        if self.start == self.end {
            self.last_byte = LastByte::Settled;
        }
        self.give_up(usize::MAX);
    }

    /// Stops waiting for any frame that starts within the first `len` held bytes.
    pub(crate) fn give_up(&mut self, len: usize) {
        self.given_up = len.min(self.held().len());
        self.idle();
    }

    /// Where the next bytes go. Say how many came with [`filled`](Self::filled).
    #[inline]
    pub(crate) fn room(&mut self) -> &mut [u8] {
        let buffer = self.buffer.as_mut();
        let spare = usize::from(F::HAS_TRAILERS && self.last_byte == LastByte::Taken);
        let from = self.start.wrapping_sub(spare);
        if from == self.end {
            (self.start, self.end) = (0, 0);
        } else if from > buffer.len() / 4 || self.end == buffer.len() {
            move_to_front(buffer, from..self.end);
            (self.start, self.end) = (spare, self.end.wrapping_sub(from));
        }
        buffer.get_mut(self.end..).unwrap_or_default()
    }

    /// Holds the first `len` bytes of the [`room`](Self::room).
    #[inline]
    pub(crate) fn filled(&mut self, len: usize) {
        self.end = self.end.wrapping_add(len.min(self.buffer.as_ref().len().wrapping_sub(self.end)));
        self.quiet = false;
        if !self.is_settled() {
            self.settle(Patience::Full);
        }
    }

    /// Gives the optional last byte to the frame that it belongs to. `None` means that the held bytes don't tell yet.
    #[cold]
    fn settle(&mut self, patience: Patience) -> Option<()> {
        let (first, is_taken) = (*self.held().first()?, self.last_byte == LastByte::Taken);
        if is_taken || self.last_byte == LastByte::Awaited(first) {
            let from = self.start.wrapping_sub(usize::from(is_taken));
            match (is_taken, self.scanner.ends_last_frame(self.buffer.as_ref().get(from..self.end)?, patience)?) {
                (true, false) => (self.start, self.position) = (from, self.position.wrapping_sub(1)),
                (false, true) => self.consume(1),
                _ => {}
            }
        }
        self.last_byte = LastByte::Settled;
        Some(())
    }

    /// Copies as much of `input` as there is room for.
    #[inline(always)]
    fn hold(&mut self, input: &mut &[u8]) {
        if crate::SMALL || self.end.wrapping_add(input.len()) > self.buffer.as_ref().len() {
            self.room();
        }
        let room = self.buffer.as_mut().get_mut(self.end..).unwrap_or_default();
        let len = room.len().min(input.len());
        if let (Some(room), Some((taken @ [_, ..], rest))) = (room.get_mut(..len), input.split_at_checked(len)) {
            room.copy_from_slice(taken);
            *input = rest;
            self.filled(len);
        }
    }

    /// Whether a frame is sure to start at the first held byte, or else at the next to come.
    pub(crate) fn in_step(&self) -> bool {
        self.scanner.in_step
    }

    /// Passes over held bytes that are known to be whole, but none of this side's frames.
    pub(crate) fn skip(&mut self, len: usize) {
        self.consume(len.min(self.held().len()));
        self.scanner.in_step = true;
    }

    /// The frame that starts `offset` bytes into the held ones. It takes nothing, but uses the scratch space.
    pub(crate) fn peek(&mut self, offset: usize, in_step: bool) -> Result<(&F, Frame<'_, F::Header>), Reject> {
        let window = part(self.buffer.as_ref(), self.start.wrapping_add(offset)..self.end);
        let split = self.scanner.split(window, in_step)?;
        Ok((self.model(), self.frame(window, split)))
    }

    /// Gives up the unfinished frame at the front if a `wanted` one lies whole behind its start, at least `from` bytes
    /// into the held ones.
    pub(crate) fn look_behind(&mut self, from: usize, wanted: impl Fn(&F, &Frame<'_, F::Header>) -> bool) -> bool {
        let found = (from.max(1)..self.held().len()).find(|&offset| {
            let before = self.held().get(offset.wrapping_sub(1));
            let in_step = before.is_some_and(|&byte| self.model().is_boundary(self.scanner.from.into(), byte));
            self.peek(offset, in_step).is_ok_and(|(framing, frame)| wanted(framing, &frame))
        });
        found.map(|offset| self.give_up(offset)).is_some()
    }

    /// Finds again a frame that was copied out whole. It uses the scratch space.
    pub(crate) fn split_copy(&mut self, bytes: &[u8]) -> Option<Split<F::Header>> {
        let mut split = |in_step| self.scanner.split(bytes, in_step).ok();
        split(true).filter(|split| split.len == bytes.len()).or_else(|| split(false))
    }

    /// The frame that the last split found at the start of `window`.
    #[inline(always)]
    pub(crate) fn frame<'a>(&'a self, window: &'a [u8], split: Split<F::Header>) -> Frame<'a, F::Header> {
        split.frame(window, self.scanner.scratch.as_ref())
    }

    /// Finds the next piece among the held bytes, and moves past it. Returns where it starts.
    #[inline(never)]
    pub(crate) fn advance(&mut self) -> Option<(usize, Found<F::Header>)> {
        let (found, last_byte) = self.scan_held()?;
        let start = self.start;
        self.consume(found.len());
        self.last_byte = last_byte;
        Some((start, found))
    }

    /// The same, topping them up from `input`. A full buffer always has a piece.
    fn advance_over(&mut self, input: &mut &[u8]) -> Option<(usize, Found<F::Header>)> {
        loop {
            let found = self.advance();
            if found.is_some() || input.is_empty() {
                return found;
            }
            self.hold(input);
        }
    }

    /// The bytes from where [`advance`](Self::advance) found a piece. They stay until [`room`](Self::room) is made.
    #[inline]
    pub(crate) fn window(&self, start: usize) -> &[u8] {
        part(self.buffer.as_ref(), start..self.end)
    }

    /// Passes over the padding that the held bytes begin with.
    #[inline]
    pub(crate) fn skip_padding(&mut self) {
        while self.is_settled()
            && self.scanner.begins_with_padding(part(self.buffer.as_ref(), self.start..self.end), self.given_up > 0)
        {
            self.consume(1);
        }
    }

    #[inline(always)]
    fn is_settled(&self) -> bool {
        !F::HAS_TRAILERS || self.last_byte == LastByte::Settled
    }

    /// Whether the held bytes, with the last one of the frame before them, leave room for no more.
    fn is_full(&self) -> bool {
        let spare = usize::from(F::HAS_TRAILERS && self.last_byte == LastByte::Taken);
        self.end.wrapping_sub(self.start).wrapping_add(spare) == self.buffer.as_ref().len()
    }

    fn patience(&self) -> Patience {
        match (self.given_up > 0 || self.is_full(), self.quiet) {
            (true, _) => Patience::None,
            (false, true) => Patience::Required,
            (false, false) => Patience::Full,
        }
    }

    fn scan_held(&mut self) -> Option<(Found<F::Header>, LastByte)> {
        if !self.is_settled() {
            self.settle(self.patience())?;
        }
        let has_given_up = self.given_up > 0;
        self.skip_padding();
        let is_full = self.is_full();
        let patience = if has_given_up { Patience::None } else { self.patience() };
        let window = self.buffer.as_ref().get(self.start..self.end)?;
        if window.len() < self.wanted.max(1) && !is_full {
            return None;
        }
        let scanner = &mut self.scanner;
        match scanner
            .scan(window, patience, is_full)
            .map_err(|more| self.wanted = window.len().saturating_add(more))
            .ok()?
        {
            Found::Frame(split @ Split { awaited: Some(byte), .. }) if F::HAS_TRAILERS => {
                Some((Found::Frame(split), LastByte::Awaited(byte)))
            }
            Found::Frame(split)
                if Scanner::<F, R, S>::is_in_doubt(&scanner.framing, scanner.from.into(), window, split.len) =>
            {
                let (split, last_byte) = scanner.review(window, split, patience);
                Some((Found::Frame(split), last_byte))
            }
            found => Some((found, LastByte::Settled)),
        }
    }

    /// Moves on by `len` bytes. That is all that a sound frame needs while the stream is in step.
    #[inline(always)]
    fn pass(&mut self, len: usize) {
        (self.start, self.wanted) = (self.start.wrapping_add(len), 0);
        self.position = self.position.wrapping_add(len as u64);
    }

    fn consume(&mut self, len: usize) {
        self.pass(len);
        (self.given_up, self.last_byte) = (self.given_up.saturating_sub(len), LastByte::Settled);
        self.scanner.in_step |= self.quiet && self.start == self.end;
    }
}

impl<F: Framing, R: Room<F>, S: Copy + Into<Side>> core::fmt::Debug for Decoder<F, R, S> {
    fn fmt(&self, f: &mut core::fmt::Formatter<'_>) -> core::fmt::Result {
        f.debug_struct("Decoder")
            .field("from", &self.scanner.from.into())
            .field("held", &self.held())
            .finish_non_exhaustive()
    }
}
