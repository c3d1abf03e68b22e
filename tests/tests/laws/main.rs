//! The laws of the codec, for every built-in model and every file in definitions/, in both engines.

mod compiled;
mod messages;
mod rules;
mod snapshots;
mod stored;
mod streams;
mod typed;

macro_rules! laws {
    ($name:ident, $model:ty) => {
        mod $name {
            #[allow(unused_imports, reason = "only a model without tags falls back on it")]
            use crate::compiled::NoTags as _;
            use crate::compiled::{Both, Compiled, Probe};

            fn compile(engine: &tagwire_codegen::interpret::Interpreter) -> Box<dyn Compiled> {
                Box::new(Both::<$model>::new(engine, Probe::<$model>::tag_reader()))
            }

            #[test]
            fn messages_keep_the_laws() {
                crate::messages::check(stringify!($name), compile);
            }

            #[test]
            fn streams_decode_alike_in_any_chunks() {
                crate::streams::check(stringify!($name), compile);
            }
        }
    };
}

tagwire_all_models::for_each_model!(laws);
tagwire_tests::for_each_test_model!(laws);
