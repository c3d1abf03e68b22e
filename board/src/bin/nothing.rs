//! What every program has: the vector table and the start-up code.

#![no_std]
#![no_main]

tagwire_board::program!(panic!());
