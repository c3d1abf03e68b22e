//! The code generated for the small definitions in definitions/, which use what no built-in model does.

include!(concat!(env!("OUT_DIR"), "/all.rs"));
