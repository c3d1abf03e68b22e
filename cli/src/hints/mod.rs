//! Why traffic doesn't read well. A hint needs evidence: another reading or a repair is tried, and named if it works.

mod levels;
mod reading;
mod repair;
mod sample;

pub use reading::{Fit, Reading, doubt, other_model, rank, setting};
pub use sample::Sample;
use tagwire_codegen::interpret::{Error, Interpreter};
use tagwire_runtime::Problem;

/// What to say of noise when the bytes show no more.
pub const USUAL_CAUSES: &str = "the usual causes are a wrong baud rate, bad wiring, and another protocol";

/// What happened to the bytes, if they are damaged frames of one of these models.
pub fn damage(engines: &[Interpreter], sample: &Sample) -> Option<String> {
    repair::cause(engines, sample).or_else(|| levels::cause(engines, sample))
}

/// The flag that gives what a message lacks, if it lacks a setting or its request.
pub fn missing_flag(error: &Error) -> Option<String> {
    match error.problem {
        Problem::NeedsSetting => Some(format!("state it with `--set {}=VALUE`", error.field)),
        Problem::NeedsRequest => Some("give it with `--reply-to`".to_owned()),
        _ => None,
    }
}

/// Whether the reader's frames have a marker or a checksum. Without either, noise passes for frames.
pub fn is_vouched(engine: &Interpreter) -> bool {
    engine.framing().reader.iter().any(|layout| layout.anchored)
}
