//! Every built-in model's examples as captures.

use std::collections::BTreeMap;

use tagwire_codegen::ir::{Example, ExampleFrame, Model};
use tagwire_codegen::{Definition, built_in_models, literal};
use tagwire_runtime::Side;

use crate::{Outcome, run};

/// The examples that share a model, a framing and settings.
pub struct Capture {
    /// The model's name and its flags.
    pub arguments: Vec<String>,
    pub frames: Vec<(Side, Vec<u8>)>,
    /// The kind of each frame, as its example states it.
    kinds: Vec<&'static str>,
}

impl Capture {
    pub fn marked(&self) -> String {
        let line = |(from, bytes): &(Side, Vec<u8>)| {
            format!("{} {}\n", if *from == Side::Host { '>' } else { '<' }, literal::hex(bytes, " "))
        };
        self.frames.iter().map(line).collect()
    }

    pub fn raw(&self) -> Vec<u8> {
        self.frames.iter().flat_map(|frame| frame.1.clone()).collect()
    }

    fn run(&self, command: &str, flags: &[&str], input: impl AsRef<[u8]>) -> Outcome {
        let own = self.arguments.iter().map(String::as_str);
        let outcome = run(&[&[command, "--json"], flags].concat().into_iter().chain(own).collect::<Vec<_>>(), input);
        assert_eq!(outcome.status, 0, "{:?}: {}", self.arguments, outcome.stderr);
        outcome
    }
}

fn arguments(model: &Model, example: &Example) -> Vec<String> {
    let settings =
        example.settings.iter().map(|(index, value)| format!("--set={}={value}", model.settings[*index].field.name));
    [model.name.clone(), format!("--framing={}", model.framings[example.framing].name)]
        .into_iter()
        .chain(settings)
        .collect()
}

pub fn captures() -> Vec<Capture> {
    let mut captures = BTreeMap::new();
    for name in built_in_models() {
        let model = Definition::built_in(name).unwrap().unwrap().model().clone();
        // The others are no conversation: they lack their request, or fit no message.
        let is_whole = |own: &&Example| own.after.is_none() && own.frames.iter().all(|frame| frame.message.is_some());
        let mut examples: Vec<_> = model.examples.iter().filter(is_whole).collect();
        // What comes unasked goes first, or it would be read as an answer.
        examples.sort_by_key(|example| example.frames[0].from == Side::Host);
        for example in examples {
            let arguments = arguments(&model, example);
            let empty = Capture { arguments: arguments.clone(), frames: Vec::new(), kinds: Vec::new() };
            let capture = captures.entry(arguments).or_insert(empty);
            for ExampleFrame { from, bytes, trailer, message, .. } in &example.frames {
                capture.frames.push((*from, [bytes, trailer.as_slice()].concat()));
                capture.kinds.extend(message.iter().map(|(index, _)| model.messages[*index].kind.name()));
            }
        }
    }
    assert!(captures.len() >= built_in_models().count());
    captures.into_values().collect()
}

#[test]
fn a_capture_decodes_to_its_examples_and_encodes_to_itself() {
    for capture in captures() {
        let decoded = capture.run("decode", &["--strict"], capture.marked());
        assert_eq!(decoded.columns(&["kind"]), capture.kinds, "{:?}", capture.arguments);
        // Without its bytes, a line can be encoded only from its values.
        let values = decoded.json().into_iter().map(|mut line| {
            line.as_object_mut().unwrap().remove("bytes").unwrap();
            format!("{line}\n")
        });
        assert_eq!(capture.run("encode", &[], values.collect::<String>()).stdout, capture.marked());
    }
}

/// chafon's statistics event, which is a sound inventory request too. No order tells an event from a request.
const AMBIGUOUS: [&str; 1] = ["0C0001260100780000003C81DF"];

#[test]
fn a_capture_without_marks_reads_as_it_does_with_them() {
    for mut capture in captures() {
        // No reader refuses unasked, and so the order can't tell these.
        let unasked = capture.kinds.iter().take_while(|kind| **kind != "request");
        let mut is_refusal = unasked.map(|kind| *kind == "error");
        capture.frames.retain(|_| is_refusal.next() != Some(true));
        capture.frames.retain(|frame| !AMBIGUOUS.contains(&literal::hex(&frame.1, "").as_str()));
        let marked = capture.run("decode", &[], capture.marked()).json();
        let lines = capture.run("decode", &[], capture.marked().replace(['>', '<'], ""));
        for unmarked in [lines.json(), capture.run("decode", &["--format=raw"], capture.raw()).json()] {
            for (found, expected) in unmarked.iter().zip(&marked) {
                assert_eq!(found, expected, "{:?}", capture.arguments);
            }
            assert_eq!(unmarked.len(), marked.len(), "{:?}", capture.arguments);
        }
    }
}
