//! A generated model behind a trait object, so that the laws are compiled once and not for each model.

use std::marker::PhantomData;

use tagwire_codegen::interpret::Interpreter;
use tagwire_codegen::ir::Header;
use tagwire_dynamic::transcript::Excerpt;
use tagwire_runtime::engine::Turn;
use tagwire_runtime::{Answer, Codec, Command, Frame, Inventory, Phase, Side, TagRead};
use tagwire_tests::pieces::{Seen, pieces};
use tagwire_tests::twin::{Generated, Twin};

pub type Compile = fn(&Interpreter) -> Box<dyn Compiled>;

/// The tags that were handed over, and the error that came after them.
pub type Tags = (Vec<TagRead>, Option<String>);

pub trait Compiled {
    /// The line of `decode --json` for a whole frame, and its tags. A request is remembered.
    fn read(&mut self, from: Side, bytes: &[u8]) -> anyhow::Result<(String, Tags)>;

    fn forget_request(&mut self);

    fn pieces(&self, from: Side, chunks: &[&[u8]]) -> Vec<Seen>;
}

type TagReader<M> = fn(&M, &Frame<<M as tagwire_runtime::Framing>::Header>) -> Tags;

pub fn tags<M: Inventory>(model: &M, frame: &Frame<M::Header>) -> Tags {
    let mut reads = Vec::new();
    let outcome = model.tag_reads(None, frame, &mut |read| reads.push(read));
    (reads, outcome.err().map(|error| error.to_string()))
}

/// The same, once it has checked that a microcontroller's shorter way finds as much in events and answers to steps.
fn tags_either_way<M: Inventory + Codec>(model: &M, frame: &Frame<M::Header>) -> Tags {
    let places = [Phase::Start, Phase::Round, Phase::Stop].into_iter().flat_map(|own| (0..8).map(move |at| (own, at)));
    for (phase, index) in places {
        let Ok(Turn::Send(step) | Turn::Try(step)) = model.step(phase, index, &[1; 8]) else { continue };
        if model.event(frame).is_some() || !matches!(step.answer(model, frame), Answer::Unrelated) {
            let (mut all, mut own) = (Vec::new(), Vec::new());
            let outcome = model.tag_reads(Some(&step), frame, &mut |read| all.push(read));
            assert_eq!((model.own_tag_reads(Some(&step), frame, &mut |read| own.push(read)), own), (outcome, all));
        }
    }
    tags(model, frame)
}

/// Finds out whether a model reports tags: its own method hides that of [`NoTags`] only if it does.
pub struct Probe<M>(PhantomData<M>);

impl<M: Inventory + Codec> Probe<M> {
    pub fn tag_reader() -> TagReader<M> {
        tags_either_way
    }
}

pub trait NoTags<M: Generated> {
    fn tag_reader() -> TagReader<M> {
        |_, _| Tags::default()
    }
}

impl<M: Generated> NoTags<M> for Probe<M> {}

pub struct Both<M: Generated> {
    twin: Twin<M>,
    tags: TagReader<M>,
}

impl<M: Generated> Both<M> {
    pub fn new(engine: &Interpreter, tags: TagReader<M>) -> Self {
        Self { twin: Twin::new(engine.clone()), tags }
    }
}

impl<M: Generated> Compiled for Both<M> {
    fn read(&mut self, from: Side, bytes: &[u8]) -> anyhow::Result<(String, Tags)> {
        let (model, mut line) = (self.twin.model, Vec::new());
        let mut scratch = model.scratch();
        let frame = model.frame(from, bytes, scratch.as_mut())?;
        self.twin.line(&mut line, Excerpt { from, offset: 0, bytes: frame.bytes }, &frame)?;
        let tags = if from == Side::Reader { (self.tags)(&model, &frame) } else { Tags::default() };
        Ok((String::from_utf8(line)?, tags))
    }

    fn forget_request(&mut self) {
        self.twin.forget_request();
    }

    fn pieces(&self, from: Side, chunks: &[&[u8]]) -> Vec<Seen> {
        pieces(self.twin.model, from, chunks, |header| -> Header { self.twin.header(header).unwrap() })
    }
}
