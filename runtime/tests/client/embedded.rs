//! The adapters for firmware.

use std::collections::VecDeque;
use std::convert::Infallible;
use std::pin::pin;
use std::task::{Context, Poll, Waker};
use std::time::Duration;

use tagwire_runtime::client::Error;
use tagwire_runtime::{asynchronous, blocking};

use crate::model::*;

/// A port that takes one byte at a time, and answers once a whole `get` has been flushed.
#[derive(Default)]
struct Uart {
    sent: Vec<u8>,
    coming: VecDeque<u8>,
}

impl embedded_io::ErrorType for Uart {
    type Error = Infallible;
}

impl embedded_io::ReadReady for Uart {
    fn read_ready(&mut self) -> Result<bool, Infallible> {
        Ok(!self.coming.is_empty())
    }
}

impl embedded_io::Read for Uart {
    fn read(&mut self, buffer: &mut [u8]) -> Result<usize, Infallible> {
        buffer[0] = self.coming.pop_front().unwrap();
        Ok(1)
    }
}

impl embedded_io::Write for Uart {
    fn write(&mut self, bytes: &[u8]) -> Result<usize, Infallible> {
        self.sent.push(bytes[0]);
        Ok(1)
    }

    fn flush(&mut self) -> Result<(), Infallible> {
        if self.sent == frame(GET, &[]) {
            self.coming.extend(frame(GET, &[7]));
        }
        Ok(())
    }
}

impl embedded_io_async::Read for Uart {
    async fn read(&mut self, buffer: &mut [u8]) -> Result<usize, Infallible> {
        if self.coming.is_empty() {
            std::future::pending::<()>().await;
        }
        embedded_io::Read::read(self, buffer)
    }
}

impl embedded_io_async::Write for Uart {
    async fn write(&mut self, bytes: &[u8]) -> Result<usize, Infallible> {
        embedded_io::Write::write(self, bytes)
    }

    async fn flush(&mut self) -> Result<(), Infallible> {
        embedded_io::Write::flush(self)
    }
}

struct Virtual(Duration);

impl asynchronous::Clock for Virtual {
    fn now(&mut self) -> Duration {
        self.0
    }

    async fn sleep(&mut self, duration: Duration) {
        self.0 += duration;
    }
}

#[test]
fn a_blocking_port_carries_a_call_and_times_out() {
    let mut ticks = (0..).map(ms);
    let port = blocking::Embedded::new(Uart::default(), || ticks.next().unwrap());
    let mut reader = blocking::Reader::new(Demo::default(), port);
    assert_eq!(reader.call(&ask(GET)).unwrap(), [7]);
    assert!(matches!(reader.call(&ask(POWER)), Err(Error::Timeout { .. })));
}

#[test]
fn an_async_port_carries_a_call_and_times_out() {
    let port = asynchronous::Embedded::new(Uart::default(), Virtual(ms(0)));
    let mut reader = asynchronous::Reader::new(Demo::default(), port);
    let calls = pin!(async {
        assert_eq!(reader.call(&ask(GET)).await.unwrap(), [7]);
        assert!(matches!(reader.call(&ask(POWER)).await, Err(Error::Timeout { .. })));
    });
    assert_eq!(calls.poll(&mut Context::from_waker(Waker::noop())), Poll::Ready(()));
}
