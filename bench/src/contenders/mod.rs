//! Each contender's four workloads. All give up with `None` on anything that is not a sound tag event.

mod binrw;
mod deku;
pub mod limit;
mod nom;
mod pdl;
pub mod slices;
pub mod tagwire;

use crate::workload::Tag;

/// Gives the digest of a run of frames.
pub type Decode = fn(&[u8]) -> Option<u64>;
/// Fills a buffer with frames, and gives their length.
pub type Encode<'a> = Box<dyn Fn(&mut [u8]) -> Option<usize> + 'a>;

/// For mm and then for GNetPlus.
pub struct Contender {
    pub name: &'static str,
    pub decode: [Decode; 2],
    /// Builds the contender's own values before the clock starts.
    pub encode: Option<for<'a> fn(&'a [Tag]) -> [Encode<'a>; 2]>,
}

pub const ALL: [Contender; 6] =
    [slices::CONTENDER, tagwire::CONTENDER, nom::CONTENDER, pdl::CONTENDER, binrw::CONTENDER, deku::CONTENDER];

/// Has a peer write each frame, and adds the checksum, which none of them derives.
#[inline(always)]
fn write_mm<F>(frames: &[F], out: &mut [u8], write: impl Fn(&F, &mut [u8]) -> Option<usize>) -> Option<usize> {
    frames.iter().try_fold(0, |at, frame| {
        let end = at + write(frame, out.get_mut(at..)?)?;
        *out.get_mut(end)? = crate::workload::lrc(&out[at..end]);
        Some(end + 1)
    })
}

#[inline(always)]
fn write_gnetplus<F>(frames: &[F], out: &mut [u8], write: impl Fn(&F, &mut [u8]) -> Option<usize>) -> Option<usize> {
    frames.iter().try_fold(0, |at, frame| {
        let end = at + write(frame, out.get_mut(at..)?)?;
        let check = crate::workload::crc(&out[at + 1..end]);
        out.get_mut(end..end + 2)?.copy_from_slice(&check.to_be_bytes());
        Some(end + 2)
    })
}
