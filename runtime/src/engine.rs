//! What an engine gives the procedures. Generated code and the interpreter only fetch these values from their messages;
//! what follows from them is decided here, once.

use core::ops::RangeInclusive;

use crate::matching::Misfit;
use crate::outcome::Failure;
use crate::{Dbm, Epc, Error, List, Problem, Rssi, TagRead};

/// The addresses that tell whether a frame is from our reader.
#[derive(Debug, Clone, Copy)]
pub struct Addresses {
    /// The one that we send to.
    pub ours: u64,
    /// The one that reaches any reader.
    pub broadcast: Option<u64>,
    /// The one in the frame.
    pub found: u64,
}

impl Addresses {
    /// Any reader's frame is ours if we broadcast.
    #[inline]
    pub(crate) fn agree(self) -> bool {
        self.found == self.ours || self.broadcast == Some(self.ours)
    }
}

/// The sequence number behind `current`. Behind one that is outside the `numbers`, as the first may be, comes their first.
#[inline]
pub fn next_number(current: u64, numbers: RangeInclusive<u64>) -> u64 {
    current.checked_add(1).filter(|next| numbers.contains(next)).unwrap_or(*numbers.start())
}

/// What an event is to the connection.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Role {
    /// The reader's first word, and its reason if it turns us away.
    Greeting(Option<Failure>),
    /// The reader has the request, and its answer follows.
    Ack,
    /// Its tags have come, and the reader will say when they go.
    Arrival,
    /// Its tags have gone.
    Departure,
}

/// What an inventory's steps know: how many tags this round has given, and then numbers from earlier replies.
pub type Facts = [i64; 8];

/// What an inventory does at one place of a phase.
#[derive(Debug, Clone, Copy)]
pub enum Turn<S> {
    /// It sends this request.
    Send(S),
    /// It does so, and goes on if the reader refuses.
    Try(S),
    /// It passes the step over.
    Skip,
    /// The phase has no more steps.
    End,
}

/// A buffer that is too large for the stack, unless there is no heap.
#[derive(Debug)]
pub struct Large<const N: usize>(#[cfg(feature = "alloc")] alloc::vec::Vec<u8>, #[cfg(not(feature = "alloc"))] [u8; N]);

impl<const N: usize> Default for Large<N> {
    fn default() -> Self {
        #[cfg(feature = "alloc")]
        return Self(alloc::vec![0; N]);
        #[cfg(not(feature = "alloc"))]
        return Self([0; N]);
    }
}

impl<const N: usize> AsRef<[u8]> for Large<N> {
    fn as_ref(&self) -> &[u8] {
        &self.0
    }
}

impl<const N: usize> AsMut<[u8]> for Large<N> {
    fn as_mut(&mut self) -> &mut [u8] {
        &mut self.0
    }
}

/// What a message says of one tag, besides its EPC. A part is `None` if the reader does not give it.
#[derive(Debug, Clone, Copy)]
#[allow(missing_docs)]
pub struct TagParts {
    pub pc: Option<i64>,
    pub crc: Option<i64>,
    pub rssi_dbm: Option<i64>,
    pub rssi_raw: Option<i64>,
    /// What that is in hundredths of a dBm.
    pub rssi_hundredths: Option<i64>,
    pub antenna: Option<i64>,
    pub frequency_khz: Option<i64>,
    /// The definition's condition for the bytes to be an EPC.
    pub is_epc: Option<bool>,
}

impl TagParts {
    /// Nothing is known.
    pub const NONE: Self = Self {
        pc: None,
        crc: None,
        rssi_dbm: None,
        rssi_raw: None,
        rssi_hundredths: None,
        antenna: None,
        frequency_khz: None,
        is_epc: None,
    };

    /// Hands over the tag read. It is empty if the bytes are no EPC, and it lacks any number that is too large for it.
    #[inline(always)]
    pub fn tell(self, epc: impl AsRef<[u8]>, each: &mut impl FnMut(TagRead)) -> Result<(), Error> {
        #[inline(always)]
        fn fitting<T: TryFrom<i64>>(number: Option<i64>) -> Option<T> {
            number?.try_into().ok()
        }
        let numbers = TagNumbers {
            pc: fitting(self.pc),
            crc: fitting(self.crc),
            rssi: match fitting(self.rssi_dbm) {
                Some(dbm) => Some(Rssi::Dbm(dbm)),
                None => fitting(self.rssi_raw).map(Rssi::Raw),
            },
            rssi_dbm: fitting(self.rssi_hundredths).map(Dbm::from_hundredths),
            antenna: fitting(self.antenna),
            frequency_khz: fitting(self.frequency_khz),
            is_epc: !matches!(self.is_epc, Some(false)),
        };
        if numbers.tell(epc.as_ref(), each) { Ok(()) } else { Err(Error::new("epc", Problem::DoesNotFit)) }
    }
}

/// [`TagParts`], once they have their own types. From here on, the code is the same for every message.
struct TagNumbers {
    pc: Option<u16>,
    crc: Option<u16>,
    rssi: Option<Rssi>,
    rssi_dbm: Option<Dbm>,
    antenna: Option<u8>,
    frequency_khz: Option<u32>,
    is_epc: bool,
}

impl TagNumbers {
    /// Returns false if the EPC is too long.
    #[inline]
    fn tell(&self, epc: &[u8], each: &mut impl FnMut(TagRead)) -> bool {
        let mut read = TagRead::default();
        if epc.len() > Epc::CAPACITY {
            return false;
        }
        if self.is_epc {
            read.epc.fill_with(epc);
            (read.pc, read.rssi, read.rssi_dbm) = (self.pc, self.rssi, self.rssi_dbm);
            (read.antenna, read.frequency_khz) = (self.antenna, self.frequency_khz);
            if let (Some(pc), Some(crc)) = (self.pc, self.crc) {
                read.has_bad_crc = crate::gen2::crc(pc, epc) != crc;
            }
        }
        each(read);
        true
    }
}

/// What it means to an inventory that a frame can't be read: an error only if tags may be lost with it.
#[inline]
pub fn lost_tags<E: Misfit>(misfit: E, message_has_tags: impl FnOnce(&E) -> bool) -> Result<(), E> {
    if misfit.place().1 == Problem::NeedsSetting || message_has_tags(&misfit) { Err(misfit) } else { Ok(()) }
}

/// A value for the field of this name, if that can hold it.
#[inline]
pub fn fit<T>(value: impl TryInto<T>, field: &'static str) -> Result<T, Error> {
    value.try_into().or(Err(Error::new(field, Problem::DoesNotFit)))
}

/// A copy of a list whose elements are to be changed, without a heap.
#[derive(Debug)]
pub struct Copied<T>([T; 64], usize);

impl<T: Copy + Default> Copied<T> {
    /// Fails if the field of this name has more than 64 elements.
    pub fn new<C: Copy>(list: List<'_, T, C>, field: &'static str) -> Result<Self, Error> {
        let mut all = [T::default(); 64];
        let room = all.get_mut(..list.len()).ok_or(Error::new(field, Problem::DoesNotFit))?;
        room.iter_mut().zip(list).for_each(|(copy, element)| *copy = element);
        Ok(Self(all, list.len()))
    }

    /// The elements.
    pub fn elements(&mut self) -> &mut [T] {
        self.0.get_mut(..self.1).unwrap_or_default()
    }
}

/// Lets `turn` choose among the `regions`, by their places; -1 stands for any other. Returns its choice, if that is new.
pub fn turn_region<T: Copy + PartialEq>(
    own: &mut T,
    regions: &[T],
    turn: &mut impl FnMut(i64) -> i64,
) -> Option<usize> {
    let place = regions.iter().position(|region| region == own);
    let chosen =
        usize::try_from(turn(place.map_or(-1, |place| place as i64))).ok().filter(|new| Some(*new) != place)?;
    *own = *regions.get(chosen)?;
    Some(chosen)
}
