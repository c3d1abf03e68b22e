//! Every model's stream decoder and messages: the generated code must agree with the interpreter.

#![no_main]

use std::sync::LazyLock;

use libfuzzer_sys::arbitrary::{Result, Unstructured};
use libfuzzer_sys::fuzz_target;
use tagwire_codegen::interpret::Interpreter;
use tagwire_codegen::ir::{Header, HeaderId, Id, LayoutSet};
use tagwire_dynamic::transcript::Excerpt;
use tagwire_runtime::{Codec, Framing, Side};
use tagwire_tests::pieces::{Seen, pieces, settled, shares_a_byte};
use tagwire_tests::twin::{Generated, Twin};
use tagwire_tests::{engines, json_line, random, title};

type Converse = fn(Interpreter, &mut Unstructured) -> Result<()>;

static MODELS: LazyLock<Vec<(Interpreter, Converse)>> = LazyLock::new(|| {
    let mut all = Vec::new();
    macro_rules! add {
        ($name:ident, $model:ty) => {
            all.extend(engines(stringify!($name)).into_iter().map(|engine| (engine, converse::<$model> as Converse)));
        };
    }
    tagwire_all_models::for_each_model!(add);
    tagwire_tests::for_each_test_model!(add);
    all
});

fuzz_target!(init: LazyLock::force(&MODELS), |data: &[u8]| {
    let _ = run(&mut Unstructured::new(data));
});

fn run(input: &mut Unstructured) -> Result<()> {
    let (engine, converse) = input.choose(&MODELS)?;
    let mut configured = engine.clone();
    for setting in &engine.model().settings {
        // A value that doesn't fit leaves the setting as it is.
        let _ = configured.set(&setting.field.name, &input.arbitrary::<i8>()?.to_string());
    }
    converse(configured, input)
}

/// The sides take turns, and each request decides how the reader's next frames are read.
fn converse<M: Generated>(engine: Interpreter, input: &mut Unstructured) -> Result<()> {
    let mut twin = Twin::<M>::new(engine);
    while !input.is_empty() {
        let from = *input.choose(&[Side::Host, Side::Reader])?;
        let (stream, size) = (stream(&twin.engine, from, input)?, input.int_in_range(1..=256)?);
        let whole = pieces(twin.engine.clone(), from, &[&stream], |header| *header);
        // Padding between frames is in no piece.
        let counts = |byte: &&u8| !twin.engine.padding().contains(byte);
        let is_whole = whole.iter().flat_map(Seen::bytes).filter(counts).eq(stream.iter().filter(counts));
        assert!(is_whole || shares_a_byte(&twin.engine, from), "{}: {stream:02X?}", title(&twin.engine));
        let chunks: Vec<_> = stream.chunks(size).collect();
        let generated = pieces(twin.model, from, &chunks, |header| twin.header(header).unwrap());
        let [generated, expected] = [generated, whole.clone()].map(|seen| settled(&twin.engine, from, seen));
        assert_eq!(generated, expected, "{} from the {from}, in chunks of {size}: {stream:02X?}", title(&twin.engine));

        for seen in whole.iter().filter(|seen| matches!(seen, Seen::Frame { .. })) {
            let (excerpt, model) = (Excerpt { from, offset: 0, bytes: seen.bytes() }, twin.model);
            let (expected, mut line, mut scratch) =
                (json_line(&twin.engine, from, excerpt.bytes), Vec::new(), model.scratch());
            let frame = Codec::frame(&model, from, excerpt.bytes, scratch.as_mut()).unwrap();
            twin.line(&mut line, excerpt, &frame).unwrap_or_else(|error| panic!("{expected}: {error}"));
            assert_eq!(String::from_utf8(line).unwrap(), expected, "{}", title(&twin.engine));
        }
    }
    Ok(())
}

/// Raw bytes and sound frames, perhaps damaged afterwards.
fn stream(engine: &Interpreter, from: Side, input: &mut Unstructured) -> Result<Vec<u8>> {
    let mut stream = Vec::new();
    for _ in 0..input.int_in_range(1..=4)? {
        let mut part = if input.ratio(1, 4)? { Vec::new() } else { frame(engine, from, input)?.unwrap_or_default() };
        if part.is_empty() || input.ratio(1, 4)? {
            splice(&mut part, input)?;
        }
        stream.extend(part);
    }
    Ok(stream)
}

/// A message whose header and payload the input may change. Its lengths and checksums are then made right again.
fn frame(engine: &Interpreter, from: Side, input: &mut Unstructured) -> Result<Option<Vec<u8>>> {
    let (mut header, mut payload) = message(engine, from, input)?.unwrap_or((engine.blank_header(), Vec::new()));
    if input.arbitrary()? {
        splice(&mut payload, input)?;
    }
    if input.ratio(1, 4)? && !engine.model().header.is_empty() {
        let field = HeaderId::at(input.choose_index(engine.model().header.len())?);
        header[field] = input.int_in_range(0..=u64::MAX >> (64 - engine.model().header[field].bits))?;
    }
    Ok(engine.encode_payload(from, LayoutSet::ALL, &header, &payload).ok())
}

fn message(engine: &Interpreter, from: Side, input: &mut Unstructured) -> Result<Option<(Header, Vec<u8>)>> {
    let model = engine.model();
    let candidates = match engine.pending() {
        _ if from == Side::Host => &model.requests,
        Some(command) if input.ratio(3, 4)? => &model.commands[command].answers,
        _ => &model.unasked,
    };
    let Ok(candidate) = input.choose(candidates) else { return Ok(None) };
    let rng = &mut fastrand::Rng::with_seed(input.arbitrary::<u16>()?.into());
    let value = random::message(rng, engine, candidate.message);
    Ok(value.and_then(|value| random::frame(rng, engine, candidate, &value).ok()).map(|bytes| {
        let mut scratch = engine.scratch();
        let frame = engine.split(from, &bytes, &mut scratch, true).unwrap().frame(&bytes, &scratch);
        (frame.header, frame.payload.to_vec())
    }))
}

/// Replaces some of the bytes with the input's own.
fn splice(bytes: &mut Vec<u8>, input: &mut Unstructured) -> Result<()> {
    let start = input.int_in_range(0..=bytes.len())?;
    let end = input.int_in_range(start..=bytes.len())?;
    let len = usize::from(input.arbitrary::<u8>()?).min(input.len());
    bytes.splice(start..end, input.bytes(len)?.iter().copied());
    Ok(())
}
