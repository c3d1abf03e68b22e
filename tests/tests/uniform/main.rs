//! What is alike for every model: tag access, configuration, probing and presence. Each runs on both engines.

mod access;
mod asynchronous;
mod bench;
mod bytes;
mod config;
mod failures;
mod presence;
mod probe;

/// A test for each of these models, which calls a function with its name and each engine's model.
macro_rules! on_models {
    ($test:ident: $($name:ident)*) => {
        mod $test {
            $(#[test]
            fn $name() {
                super::$test(stringify!($name), $crate::bench::generated::$name::Model::new());
                super::$test(stringify!($name), $crate::bench::dynamic(stringify!($name)));
            })*
        }
    };
}
pub(crate) use on_models;
