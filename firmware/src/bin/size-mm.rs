//! One command of mm.

#![no_std]
#![no_main]

use tagwire_all_models::tagwire_mm::{GetPower, Model};

tagwire_firmware::main!({
    tagwire_firmware::exchange(Model::new(), &GetPower);
});
