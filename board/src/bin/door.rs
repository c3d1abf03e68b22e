//! The firmware example, on the UART that leads to the reader.

#![no_std]
#![no_main]

use cortex_m_semihosting::hprintln;
use tagwire_board::{ToReader, clock};

const KEY: &[u8] = &[0xE2, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 2];

tagwire_board::test!({
    match tagwire_example_clients::find_key(&mut ToReader::enable(), clock, &[KEY]) {
        Ok(Some(epc)) => hprintln!("the door opens for {}", epc),
        Ok(None) => hprintln!("the door stays shut"),
        Err(error) => panic!("{error}"),
    }
});
