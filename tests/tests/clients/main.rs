//! The generated crates' client against the simulator, on virtual time.

mod conversations;
mod scripted;

use std::collections::BTreeSet;

use tagwire_all_models::{for_each_model, tagwire_ex10};
use tagwire_runtime::blocking::Reader;
use tagwire_runtime::client::Plan;
use tagwire_runtime::{Codec, Inventory};
use tagwire_sim::{Definition, Simulator, Tag, Wire};

type Epcs = BTreeSet<Vec<u8>>;

/// The lines that serve every model.
fn read_tags<M: Inventory>(model: M, wire: Wire) -> Epcs {
    let mut reader = Reader::new(model, wire);
    let mut tags = reader.inventory(Plan::new().rounds(2));
    let mut epcs = Epcs::new();
    while let Some(tag) = tags.next_tag().unwrap() {
        epcs.insert(tag.epc.to_vec());
    }
    epcs
}

/// An inherent method wins over a trait's where its bounds hold. So no list here says which models have tags.
struct Probe<M>(M);

impl<M: Inventory> Probe<M> {
    fn read(self, wire: Wire) -> Option<Epcs> {
        Some(read_tags(self.0, wire))
    }
}

trait WithoutTags: Sized {
    fn read(self, _: Wire) -> Option<Epcs> {
        None
    }
}

impl<M> WithoutTags for Probe<M> {}

fn check_each_framing(name: &str, read: impl Fn(usize, &[Option<i128>], Wire) -> Option<Epcs>) {
    let definition = Definition::built_in(name).unwrap().unwrap();
    let model = definition.model();
    let epcs: Epcs = (1..=5).map(|tag| vec![tag * 0x11; 12]).collect();
    let settings: Vec<_> = model.settings.iter().map(|setting| setting.field.default.as_ref()?.number()).collect();
    for (index, framing) in model.framings.iter().enumerate() {
        let simulator = Simulator::of(&definition).with_framing(&framing.name).unwrap();
        let wire = Wire::on_virtual_time(simulator.with_tags(epcs.iter().map(|epc| Tag::new(epc).unwrap())));
        assert_eq!(read(index, &settings, wire), model.reports_tags().then(|| epcs.clone()), "{}", framing.name);
    }
}

macro_rules! same_lines {
    ($name:ident, $model:ty) => {
        #[test]
        fn $name() {
            check_each_framing(<$model>::NAME, |framing, settings, wire| {
                Probe(<$model>::configured(framing, settings)).read(wire)
            });
        }
    };
}

mod the_same_lines_read_the_tags_of {
    use super::*;

    for_each_model!(same_lines);
}

#[test]
fn a_typed_upload_arrives_byte_for_byte() {
    let image: Vec<u8> = (0..1_000_001_u32).map(|index| (index.wrapping_mul(2_654_435_761) >> 19) as u8).collect();
    let simulator = Simulator::of(&Definition::built_in("ex10").unwrap().unwrap());
    let mut reader = Reader::new(tagwire_ex10::Model::new(), Wire::on_virtual_time(simulator));
    let mut progress = Vec::new();
    reader.upload(&image, |done| progress.push(done)).unwrap();
    assert_eq!(progress, (1..=400).map(|chunk| chunk * 2500).chain([image.len()]).collect::<Vec<_>>());
    let simulator = reader.into_transport().into_simulator();
    assert!(simulator.uploaded() == image && simulator.is_upload_finished());
}
