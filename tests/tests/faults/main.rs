//! What goes wrong on real wires, for every built-in model and framing: the generated crates' clients hear their
//! definitions' examples from a scripted reader on virtual time.

mod cases;
mod client;
mod damage;
mod noise;
mod strangers;
mod timing;
mod wire;
