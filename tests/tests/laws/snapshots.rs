//! What people see of the examples, and the code for one small definition.

use tagwire_codegen::Definition;
use tagwire_codegen::ir::Id;
use tagwire_runtime::{Framing, Side};
use tagwire_tests::{engines, json_line};

/// The lines of `decode --json` for every example of a model.
fn decoded_examples(name: &str) -> String {
    let (engines, mut out) = (engines(name), String::new());
    let model = engines[0].model();
    for example in &model.examples {
        let mut engine = engines[example.framing.index()].clone();
        for (setting, value) in &example.settings {
            engine.set(&model.settings[*setting].field.name, &value.to_string()).unwrap();
        }
        if let Some(command) = example.after {
            engine.sent(command, engine.blank_header(), &tagwire_codegen::ir::Value::Absent);
        }
        for own in &example.frames {
            out += &json_line(&engine, own.from, &own.bytes);
            let mut scratch = engine.scratch();
            let frame = engine.split(own.from, &own.bytes, &mut scratch, true).unwrap().frame(&own.bytes, &scratch);
            if let (Side::Host, Ok(request)) = (own.from, engine.decode(own.from, &frame)) {
                engine.sent(request.command.unwrap(), frame.header, &request.value);
            }
        }
    }
    out.replace(r#""offset":0,"header""#, r#""header""#)
}

macro_rules! examples {
    ($name:ident, $model:ty) => {
        #[test]
        fn $name() {
            insta::assert_snapshot!(decoded_examples(stringify!($name)));
        }
    };
}

tagwire_all_models::for_each_model!(examples);

#[test]
fn generated_code() {
    let definition = Definition::load(concat!(env!("CARGO_MANIFEST_DIR"), "/definitions/two_checksums.yaml"));
    insta::assert_snapshot!(definition.unwrap().to_rust(Default::default()));
}
