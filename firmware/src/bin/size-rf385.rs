//! One command of rf385.

#![no_std]
#![no_main]

use tagwire_all_models::tagwire_rf385::{GetPower, Model};

tagwire_firmware::main!({
    tagwire_firmware::exchange(Model::new(), &GetPower);
});
