//! The little of a HAL that the programs need, and the program that reads tags.

#![no_std]

use core::convert::Infallible;
use core::time::Duration;

// Semihosting needs its critical section.
use cortex_m as _;
use tagwire_runtime::blocking::{Embedded, Reader};
use tagwire_runtime::client::Plan;
use tagwire_runtime::{Inventory, RoomFor};

/// One of the board's UARTs, by the address of its registers.
pub struct Uart<const BASE: usize>(());

impl<const BASE: usize> Uart<BASE> {
    const DATA: *mut u32 = BASE as _;
    const STATE: *mut u32 = (BASE + 4) as _;
    const CONTROL: *mut u32 = (BASE + 8) as _;

    pub fn enable() -> Self {
        // SAFETY: here and below, the board has such a register at that address.
        unsafe { Self::CONTROL.write_volatile(0b11) };
        Self(())
    }

    pub fn send(&mut self, bytes: &[u8]) {
        for &byte in bytes {
            while unsafe { Self::STATE.read_volatile() } & 1 != 0 {}
            unsafe { Self::DATA.write_volatile(byte.into()) };
        }
    }
}

/// The UART that leads to the reader.
pub type ToReader = Uart<0x4000_4000>;

/// The UART that leads to the test.
pub type ToHost = Uart<0x4000_5000>;

impl<const BASE: usize> embedded_io::ErrorType for Uart<BASE> {
    type Error = Infallible;
}

impl<const BASE: usize> embedded_io::ReadReady for Uart<BASE> {
    fn read_ready(&mut self) -> Result<bool, Infallible> {
        Ok(unsafe { Self::STATE.read_volatile() } & 2 != 0)
    }
}

impl<const BASE: usize> embedded_io::Read for Uart<BASE> {
    fn read(&mut self, buffer: &mut [u8]) -> Result<usize, Infallible> {
        let Some(first) = buffer.first_mut() else { return Ok(0) };
        while !embedded_io::ReadReady::read_ready(self)? {}
        *first = unsafe { Self::DATA.read_volatile() } as u8;
        Ok(1)
    }
}

impl<const BASE: usize> embedded_io::Write for Uart<BASE> {
    fn write(&mut self, bytes: &[u8]) -> Result<usize, Infallible> {
        self.send(bytes);
        Ok(bytes.len())
    }

    fn flush(&mut self) -> Result<(), Infallible> {
        Ok(())
    }
}

/// The time since boot, from the board's counter of hundredths of a second.
pub fn clock() -> Duration {
    let hundredths = unsafe { (0x4002_8014 as *const u32).read_volatile() };
    Duration::new((hundredths / 100).into(), hundredths % 100 * 10_000_000)
}

/// Reads tags for ever. It sends the host the size of its reader and inventory, and then each EPC behind its length.
pub fn read_tags(model: impl Inventory) -> ! {
    let (mut host, port) = (ToHost::enable(), Embedded::new(ToReader::enable(), clock));
    let mut reader = Reader::with_room(model, port, RoomFor::<160, 64>);
    let ram = size_of_val(&reader);
    let mut tags = reader.inventory(Plan::new());
    host.send(&(ram + size_of_val(&tags)).to_le_bytes());
    loop {
        if let Ok(Some(tag)) = tags.next_tag() {
            host.send(&[tag.epc.len() as u8]);
            host.send(&tag.epc);
        }
    }
}

/// A program that does this, and halts on a panic. Where clippy checks it, on the host, std has the handler.
#[macro_export]
macro_rules! program {
    ($body:expr) => {
        #[cortex_m_rt::entry]
        fn main() -> ! {
            $body
        }

        #[cfg(target_os = "none")]
        #[panic_handler]
        fn panic(_: &core::panic::PanicInfo) -> ! {
            loop {}
        }
    };
}

/// A program that does this and ends the emulator, with a failure if it panics.
#[macro_export]
macro_rules! test {
    ($body:block) => {
        #[cortex_m_rt::entry]
        fn main() -> ! {
            $body;
            cortex_m_semihosting::debug::exit(Ok(()));
            unreachable!()
        }

        #[cfg(target_os = "none")]
        #[panic_handler]
        fn panic(info: &core::panic::PanicInfo) -> ! {
            cortex_m_semihosting::hprintln!("{}", info);
            cortex_m_semihosting::debug::exit(Err(()));
            loop {}
        }
    };
}
