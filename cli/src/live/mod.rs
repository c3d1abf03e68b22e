//! What the commands that talk to a reader share.

mod consent;
mod port;
pub mod search;

pub use consent::Consent;
pub use port::{LineOptions, PortOptions};

/// Reads a time that is more than none, for clap.
pub fn duration(text: &str) -> Result<std::time::Duration, String> {
    match humantime::parse_duration(text) {
        Ok(time) if time.is_zero() => Err("it must be more than zero".to_owned()),
        Ok(time) => Ok(time),
        Err(_) => Err("expected a time with its unit, such as 500ms, 10s or 2h".to_owned()),
    }
}
