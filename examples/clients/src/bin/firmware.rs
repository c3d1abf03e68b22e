//! Runs the `no_std` code in `src/lib.rs`, on a UART that leads to a simulated module.

use std::collections::VecDeque;
use std::convert::Infallible;
use std::error::Error;
use std::time::Instant;

use tagwire_example_clients::find_key;
use tagwire_sim::{Definition, Output, Simulator};

const KEY: &[u8] = &[0xE2, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 2];

fn main() -> Result<(), Box<dyn Error>> {
    let definition = Definition::built_in("m100").ok_or("no such model")??;
    let (module, boot) = (Simulator::of(&definition).with_numbered_tags(3), Instant::now());
    let mut uart = Uart { module, boot, received: VecDeque::new() };

    match find_key(&mut uart, || boot.elapsed(), &[KEY])? {
        Some(epc) => println!("the door opens for {epc}"),
        None => println!("the door stays shut"),
    }
    Ok(())
}

/// On a board, its HAL provides this.
struct Uart {
    module: Simulator,
    boot: Instant,
    received: VecDeque<u8>,
}

impl embedded_io::ErrorType for Uart {
    type Error = Infallible;
}

impl embedded_io::ReadReady for Uart {
    fn read_ready(&mut self) -> Result<bool, Infallible> {
        while let Some(Output::Bytes(bytes)) = self.module.poll(self.boot.elapsed()) {
            self.received.extend(bytes);
        }
        Ok(!self.received.is_empty())
    }
}

impl embedded_io::Read for Uart {
    fn read(&mut self, buffer: &mut [u8]) -> Result<usize, Infallible> {
        while !embedded_io::ReadReady::read_ready(self)? {}
        let len = buffer.len().min(self.received.len());
        buffer.iter_mut().zip(self.received.drain(..len)).for_each(|(slot, byte)| *slot = byte);
        Ok(len)
    }
}

impl embedded_io::Write for Uart {
    fn write(&mut self, bytes: &[u8]) -> Result<usize, Infallible> {
        self.module.receive(bytes, self.boot.elapsed());
        Ok(bytes.len())
    }

    fn flush(&mut self) -> Result<(), Infallible> {
        Ok(())
    }
}
