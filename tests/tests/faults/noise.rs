//! A short run of the measurement in docs/noise.md.

use tagwire_codegen::ir::Id;
use tagwire_runtime::{Codec, Side};
use tagwire_tests::noise::{Harm, checked_frames, lost, passed};
use tagwire_tests::random::seeded;
use tagwire_tests::{engines, title};

const FRAMES: usize = 10_000;

fn check<M: Codec>() {
    for engine in engines(M::NAME) {
        let (model, title, rng) = (M::configured(engine.framing_id().index(), &[]), title(&engine), &mut seeded());
        let Some((frames, bits)) = checked_frames(&engine, Side::Reader) else { continue };
        let lost = lost(rng, &model, Side::Reader, &frames, FRAMES);
        assert!(lost <= FRAMES / 1000, "{title}: {lost} of {FRAMES} intact frames are lost");
        // A burst passes a checksum of 8 bits once in 256 times, or less where it hits a marker or a length.
        let passed = passed(rng, &model, &frames, Harm::Burst, FRAMES);
        assert!(passed <= 3 + (FRAMES >> bits) * 3 / 2, "{title}: {passed} of {FRAMES} damaged frames pass");
    }
}

#[test]
fn intact_frames_come_through_noise_and_damaged_ones_seldom_do() {
    macro_rules! check {
        ($name:ident, $model:ty) => {
            check::<$model>()
        };
    }
    tagwire_all_models::for_each_model!(check);
}
