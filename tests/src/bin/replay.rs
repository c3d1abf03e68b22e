//! Prints what `tagwire decode --json` does, from a generated crate.

use std::fs::File;
use std::io::{self, Write};
use std::path::PathBuf;

use anyhow::{Context, Result, bail};
use clap::Parser;
use tagwire_dynamic::Model;
use tagwire_dynamic::capture::{Capture, Entry};
use tagwire_dynamic::transcript::{Excerpt, Listener, Recorder, Transcript};
use tagwire_runtime::{Damage, Frame, Side};
use tagwire_tests::twin::{Generated, Twin};

#[derive(Parser)]
#[command(bin_name = "cargo xtask replay")]
struct Arguments {
    /// A built-in model
    model: String,
    /// The capture
    file: PathBuf,
    /// One of the model's framings, if not its first
    #[arg(long, value_name = "NAME")]
    framing: Option<String>,
    /// States one of the model's settings
    #[arg(long = "set", value_name = "NAME=VALUE")]
    settings: Vec<String>,
}

struct Replay<M> {
    twin: Twin<M>,
    /// Tells the sender of an unmarked frame, as it does for `decode`.
    recorder: Recorder,
    out: Vec<u8>,
}

impl<M: Generated> Replay<M> {
    fn converted<'a>(&self, frame: &Frame<'a, M::Header>) -> Frame<'a, tagwire_codegen::ir::Header> {
        Frame::new(self.twin.header(&frame.header).unwrap_or_default(), frame.payload, frame.bytes)
    }
}

impl<M: Generated> Listener<M::Header> for Replay<M> {
    type Error = anyhow::Error;

    fn frame(&mut self, excerpt: Excerpt, frame: &Frame<M::Header>) -> Result<()> {
        self.recorder.frame(excerpt, &self.converted(frame));
        self.twin.line(&mut self.out, excerpt, frame)
    }

    fn noise(&mut self, excerpt: Excerpt, damage: Damage) -> Result<()> {
        self.recorder.noise(excerpt, damage).write_json(&mut self.out);
        if self.recorder.model.engine().pending().is_none() {
            self.twin.forget_request();
        }
        Ok(())
    }

    fn loss(&mut self) {
        self.recorder.loss();
        self.twin.forget_request();
    }

    fn sender(&mut self, host: &Frame<M::Header>, reader: &Frame<M::Header>) -> Side {
        self.recorder.sender(&self.converted(host), &self.converted(reader))
    }
}

fn replay<M: Generated>(model: &Model, capture: Capture<File>) -> Result<()> {
    let twin = Twin::<M>::new(model.into());
    let mut transcript = Transcript::new(&twin.model, model);
    let mut replay = Replay { twin, recorder: Recorder::new(model.clone()), out: Vec::new() };
    for entry in capture {
        match entry? {
            Entry::Bytes(chunk) => transcript.push(chunk.from, &chunk.bytes, &mut replay)?,
            Entry::Loss(_) => transcript.cut(&mut replay)?,
            _ => {}
        }
        io::stdout().write_all(&std::mem::take(&mut replay.out))?;
    }
    transcript.finish(&mut replay)?;
    Ok(io::stdout().write_all(&replay.out)?)
}

fn main() -> Result<()> {
    let arguments = Arguments::parse();
    let mut model =
        arguments.framing.as_deref().into_iter().try_fold(Model::open(&arguments.model)?, Model::with_framing)?;
    for setting in &arguments.settings {
        let (name, value) = setting.split_once('=').with_context(|| format!("`--set {setting}` is not NAME=VALUE"))?;
        model = model.with_setting(name, value)?;
    }
    let file = File::open(&arguments.file).with_context(|| format!("{} can't be read", arguments.file.display()))?;
    macro_rules! try_model {
        ($name:ident, $model:ty) => {
            if model.name() == <$model as tagwire_runtime::Codec>::NAME {
                return replay::<$model>(&model, Capture::new(file, None));
            }
        };
    }
    tagwire_all_models::for_each_model!(try_model);
    bail!("no crate has been generated for `{}`; run `cargo xtask generate`", model.name())
}
