//! Uses the crate that this writes: `tagwire generate ../acme.yaml --out acme --runtime ../..`

use tagwire_acme::runtime::Codec;
use tagwire_acme::{Model, SetPower};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let mut buffer = [0; Model::MAX_FRAME];
    let frame = Model::new().encode(&SetPower { power: 20 }, &mut buffer)?;
    assert_eq!(frame, [0xAA, 0x03, 0xFF, 0x11, 0x14, 0x3C, 0x0F]);
    println!("set_power is {frame:02X?}");
    Ok(())
}

#[test]
fn examples() {
    let shown: String = tagwire_acme::EXAMPLES.iter().map(ToString::to_string).collect();
    insta::assert_snapshot!(shown);
}
