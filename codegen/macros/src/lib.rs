//! Turns a tagwire definition into a module, as your crate compiles. The crate also needs `tagwire-runtime`.
//!
//! The module has a `Model`, and a struct for each message. A mistake in the definition is a compile error, and the
//! definition's examples become tests of your crate. Given this `demo.yaml`:
//!
#![doc = concat!("```yaml\n", include_str!("../demo.yaml"), "```")]
//!
//! the command `get_power` becomes the request `GetPower` and the reply `GetPowerReply`:
//!
//! ```
//! tagwire_macros::model!("demo.yaml");
//! use tagwire_runtime::Codec;
//!
//! let mut buffer = [0; demo::Model::MAX_FRAME];
//! let frame = demo::Model::new().encode(&demo::GetPower, &mut buffer)?;
//! assert_eq!(frame, [0xA5, 0x10, 0x00, 0x10]);
//! # Ok::<(), tagwire_runtime::Error>(())
//! ```

use std::path::Path;

use proc_macro::TokenStream;
use quote::quote;
use syn::parse::{Parse, ParseStream};
use syn::{Ident, LitStr, Token};
use tagwire_codegen::{Definition, Derives};

/// Makes a public module of the definition at a path, which starts at the folder of your Cargo.toml.
///
/// The module has the model's name. Editing the file, or one that it uses, compiles your crate again, and its examples
/// become tests of your crate. With `model!("reader.yaml", serde)` the types implement `Serialize` and `Deserialize`,
/// which needs the runtime's feature `serde`. The word `defmt` gives `Format`, and needs that feature and `defmt` itself.
#[proc_macro]
pub fn model(input: TokenStream) -> TokenStream {
    let Arguments { path, derives } = syn::parse_macro_input!(input);
    let root = std::env::var_os("CARGO_MANIFEST_DIR").unwrap_or_default();
    let file = Path::new(&root).join(path.value());
    match Definition::load(&file) {
        Ok(definition) => {
            let files = definition.model().files.iter().map(|file| std::path::absolute(file).unwrap_or(file.clone()));
            let (files, module) =
                (files.map(|file| file.to_string_lossy().into_owned()), definition.to_tokens(derives));
            // Including a file is what tells the compiler to watch it.
            quote!(#(const _: &[u8] = include_bytes!(#files);)* #module).into()
        }
        Err(diagnostics) => {
            let message = format!("the definition has mistakes\n\n{diagnostics}\n");
            let (error, name) =
                (syn::Error::new(path.span(), message).into_compile_error(), Definition::module_of(&file));
            // The compiler says nothing of what is missing from a module that holds an error.
            quote!(pub mod #name { #error }).into()
        }
    }
}

struct Arguments {
    path: LitStr,
    derives: Derives,
}

impl Parse for Arguments {
    fn parse(input: ParseStream) -> syn::Result<Self> {
        let (path, mut derives) = (input.parse()?, Derives::default());
        while input.parse::<Option<Token![,]>>()?.is_some() && !input.is_empty() {
            match input.parse::<Ident>()? {
                word if word == "serde" => derives.serde = true,
                word if word == "defmt" => derives.defmt = true,
                word => return Err(syn::Error::new(word.span(), "expected `serde` or `defmt`")),
            }
        }
        Ok(Self { path, derives })
    }
}
