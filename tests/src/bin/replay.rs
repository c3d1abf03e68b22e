//! Prints what `tagwire decode --json` does, from a generated crate.

use std::path::PathBuf;
use std::process::ExitCode;

use anyhow::Result;
use clap::Parser;
use tagwire::decode::{Buffer, Follower, Source};
use tagwire::failure;
use tagwire::line::{self, Place};
use tagwire::target::Target;
use tagwire::transcript::Listener;
use tagwire_codegen::interpret::Interpreter;
use tagwire_runtime::{Damage, Frame, Side};
use tagwire_tests::twin::{Generated, Twin};

#[derive(Parser)]
#[command(bin_name = "cargo xtask replay")]
struct Arguments {
    #[command(flatten)]
    target: Target,
    /// The capture
    file: PathBuf,
}

struct Replay<M> {
    twin: Twin<M>,
    /// Tells the sender of an unmarked frame, as it does for `decode`.
    follower: Follower,
    out: Buffer,
}

impl<M: Generated> Replay<M> {
    fn converted<'a>(&self, frame: &Frame<'a, M::Header>) -> Frame<'a, tagwire_codegen::ir::Header> {
        Frame::new(self.twin.header(&frame.header).unwrap_or_default(), frame.payload, frame.bytes)
    }
}

impl<M: Generated> Listener<M::Header> for Replay<M> {
    fn frame(&mut self, place: Place, frame: &Frame<M::Header>) -> Result<()> {
        self.follower.frame(place, &self.converted(frame))?;
        let mut line = Vec::new();
        self.twin.line(&mut line, place, frame)?;
        self.out.write(|out| out.extend(line))
    }

    fn noise(&mut self, place: Place, damage: Damage) -> Result<()> {
        self.follower.noise(place, damage)?;
        if self.follower.engine.pending().is_none() {
            self.twin.forget_request();
        }
        self.out.write(|out| line::noise(out, place, damage))
    }

    fn loss(&mut self) {
        self.follower.loss();
        self.twin.forget_request();
    }

    fn sender(&mut self, host: &Frame<M::Header>, reader: &Frame<M::Header>) -> Side {
        self.follower.sender(&self.converted(host), &self.converted(reader))
    }
}

fn replay<M: Generated>(engine: &Interpreter, source: &Source) -> Result<()> {
    let (twin, out) = (Twin::<M>::new(engine.clone()), Buffer::default());
    let model = twin.model;
    source
        .play(&model, engine, &out, &mut Replay { twin, follower: Follower::new(engine.clone()), out: out.clone() })
        .map(drop)
}

fn run(arguments: Arguments) -> Result<()> {
    let (engine, source) = (arguments.target.load()?, Source { file: Some(arguments.file), format: None, from: None });
    macro_rules! try_model {
        ($name:ident, $model:ty) => {
            if engine.model().name == <$model as tagwire_runtime::Codec>::NAME {
                return replay::<$model>(&engine, &source);
            }
        };
    }
    tagwire_all_models::for_each_model!(try_model);
    Err(failure::usage(format!(
        "no crate has been generated for `{}`; run `cargo xtask generate`",
        engine.model().name
    )))
}

fn main() -> ExitCode {
    failure::exit(run(Arguments::parse()))
}
