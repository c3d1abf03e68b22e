#![no_std]
#![no_main]

tagwire_board::program!(tagwire_board::read_tags(tagwire_all_models::tagwire_chafon::Model::new()));
