//! What a program needs to run on the host's C library alone.

#![no_std]

#[link(name = "c")]
unsafe extern "C" {
    /// Nothing defines this, so a program links only if the optimiser has removed every way to panic.
    #[link_name = "a_panic_is_reachable"]
    safe fn abort() -> !;
}

#[panic_handler]
fn panic(_: &core::panic::PanicInfo) -> ! {
    abort()
}

/// Defines the program's entry point.
#[macro_export]
macro_rules! main {
    ($body:block) => {
        #[unsafe(no_mangle)]
        extern "C" fn main() -> i32 {
            $body;
            0
        }
    };
}
