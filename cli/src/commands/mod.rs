//! One module for each subcommand.

pub mod call;
pub mod check;
pub mod checksum;
pub mod config;
pub mod decode;
pub mod detect;
pub mod encode;
pub mod generate;
pub mod inventory;
pub mod list;
pub mod new;
pub mod probe;
pub mod simulate;
pub mod tag;
pub mod upload;
