//! A definition's examples as public data.

use super::Generator;
use super::code::{Code, code};
use super::literals::side;
use crate::ir::*;

impl Generator<'_> {
    pub(super) fn examples(&self) -> Code {
        let frame = |frame: &ExampleFrame| {
            let escaped: String = frame.bytes.iter().map(|byte| format!("\\x{byte:02X}")).collect();
            let (from, bytes) = (side(frame.from), Code::new(format!("b\"{escaped}\"").parse().unwrap_or_default()));
            code!((#from, #bytes))
        };
        let example = |example: &Example| {
            let (name, source, model) = (&example.owner, &example.source, self.model_before(example));
            let is_plain =
                example.after.is_none() && example.settings.is_empty() && example.framing == FramingId::FIRST;
            let model = if is_plain { code!(Model::new) } else { code!(|| #model) };
            let frames: Vec<_> = example.frames.iter().map(frame).collect();
            code!(runtime::Example::new((#name, #source), #model, &[#(#frames),*]))
        };
        let all: Vec<_> = self.model.examples.iter().map(example).collect();
        code! {
            /// The definition's examples. Each is displayed with what its frames decode to.
            pub const EXAMPLES: &[runtime::Example<Model>] = &[#(#all),*];
        }
    }
}
