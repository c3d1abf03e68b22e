//! Prints the tables in docs/noise.md.

use tagwire_codegen::ir::Id;
use tagwire_runtime::{Codec, Side};
use tagwire_tests::noise::{Harm, checked_frames, lost, passed};
use tagwire_tests::random::seeded;
use tagwire_tests::{engines, title};

const FRAMES: usize = 200_000;

fn percent(count: usize) -> String {
    format!("{:.3}%", 100.0 * count as f64 / FRAMES as f64)
}

fn measure<M: Codec>(intact: &mut String, damaged: &mut String) {
    for engine in engines(M::NAME) {
        let (model, rng) = (M::configured(engine.framing_id().index(), &[]), &mut seeded());
        let Some((frames, bits)) = checked_frames(&engine, Side::Reader) else { continue };
        let [reader, host] = [Side::Reader, Side::Host].map(|from| match checked_frames(&engine, from) {
            Some((frames, _)) => percent(FRAMES - lost(rng, &model, from, &frames, FRAMES)),
            None => String::new(),
        });
        *intact += &format!("| {} | {bits} | {reader} | {host} |\n", title(&engine));
        let harms = [Harm::OneBit, Harm::TwoBits, Harm::Burst];
        let shares = harms.map(|harm| percent(passed(rng, &model, &frames, harm, FRAMES)));
        *damaged += &format!("| {} | {bits} | {} |\n", title(&engine), shares.join(" | "));
    }
}

fn main() {
    let mut intact = "| Model | Checksum bits | From the reader | From the host |\n|---|---|---|---|\n".to_owned();
    let mut damaged = "| Model | Checksum bits | One bit | Two bits | Burst |\n|---|---|---|---|---|\n".to_owned();
    macro_rules! measure {
        ($name:ident, $model:ty) => {
            measure::<$model>(&mut intact, &mut damaged)
        };
    }
    tagwire_all_models::for_each_model!(measure);
    print!("{intact}\n{damaged}");
}
