//! What the tests that cross crates share.

pub mod twin;
