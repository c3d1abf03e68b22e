//! Declares the maps of a definition.

/// Structs that take only their own keys, and describe themselves in the JSON Schema.
macro_rules! keys {
    ($($(#[$attribute:meta])* struct $name:ident { $($(#[$inner:meta])* $key:ident: $type:ty,)* })*) => {$(
        $(#[$attribute])*
        #[derive(Debug, Clone, serde::Deserialize)]
        #[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
        #[serde(deny_unknown_fields)]
        pub(crate) struct $name { $($(#[$inner])* pub $key: $type,)* }
    )*};
}
pub(super) use keys;
