//! `bindgen MODULE FOLDER` writes a module's JavaScript, its types, and the module itself as `core.wasm.xz`.

use std::fs::{self, File};
use std::io::Write;
use std::path::PathBuf;

use anyhow::{Result, bail};
use lzma_rust2::{CheckType, XzOptions, XzWriter};
use wasm_bindgen_cli_support::Bindgen;

fn main() -> Result<()> {
    let arguments = Vec::from_iter(std::env::args_os().map(PathBuf::from));
    let [_, module, folder] = &arguments[..] else { bail!("give MODULE and FOLDER") };
    let mut bindgen = Bindgen::new();
    bindgen.input_path(module).out_name("core").web(true)?.typescript(true).omit_default_module_path(true);
    bindgen.remove_name_section(true).generate(folder)?;

    // With a browser's own gzip, it would be a third larger.
    let mut options = XzOptions::with_preset(6);
    options.set_check_sum_type(CheckType::Crc32);
    let mut packed = XzWriter::new(File::create(folder.join("core.wasm.xz"))?, options)?;
    packed.write_all(&fs::read(folder.join("core_bg.wasm"))?)?;
    Ok(packed.finish().map(drop)?)
}
