//! A door controller as firmware would write it: no `std` and no heap. `src/bin/firmware.rs` stands in for the board,
//! and `board/` runs it on an emulated one.
//!
//! It needs only `embedded-io`, and `tagwire-m100` with its feature of that name.

#![no_std]

use core::time::Duration;

use embedded_io::{Read, ReadReady, Write};
use tagwire_m100::Model;
use tagwire_m100::runtime::blocking::{Embedded, Reader};
use tagwire_m100::runtime::client::{Error, Plan};
use tagwire_m100::runtime::{Epc, RoomFor};

/// Looks for tags once, and returns the first that may open the door. `clock` gives the time since boot.
#[allow(clippy::result_large_err, reason = "there is no heap to box a refusal on")]
pub fn find_key<U: Read + ReadReady + Write>(
    uart: &mut U,
    clock: impl FnMut() -> Duration,
    keys: &[&[u8]],
) -> Result<Option<Epc>, Error<Model, U::Error>> {
    // A tag with the longest EPC takes a frame of 74 bytes.
    let mut reader = Reader::with_room(Model::new(), Embedded::new(uart, clock), RoomFor::<80>);
    let mut tags = reader.inventory(Plan::new().rounds(1));
    while let Some(tag) = tags.next_tag()? {
        if keys.contains(&tag.epc.as_slice()) {
            tags.stop(drop)?;
            return Ok(Some(tag.epc));
        }
    }
    Ok(None)
}
