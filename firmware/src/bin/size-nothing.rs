//! What the other sizes are measured from.

#![no_std]
#![no_main]

tagwire_firmware::main!({
    core::hint::black_box(&mut [0_u8; 300]);
});
