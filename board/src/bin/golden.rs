//! Runs the golden tests of every built-in model, and names each before it does.

#![no_std]
#![no_main]
#![allow(dead_code, unused_imports, clippy::all, reason = "the generated crates are linted as crates")]

include!(concat!(env!("OUT_DIR"), "/golden.rs"));

tagwire_board::test!({
    for (name, test) in TESTS {
        cortex_m_semihosting::hprintln!("{}", name);
        test();
    }
});
