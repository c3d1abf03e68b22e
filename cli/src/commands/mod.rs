//! One module for each subcommand.

pub mod check;
pub mod decode;
pub mod detect;
pub mod encode;
pub mod generate;
pub mod list;
