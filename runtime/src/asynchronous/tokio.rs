//! Streams that implement tokio's traits.

use std::future::poll_fn;
use std::io::{self, ErrorKind};
use std::pin::pin;
use std::task::Poll;
use std::time::Duration;

use tokio::io::{AsyncRead, AsyncReadExt, AsyncWrite, AsyncWriteExt};
use tokio::net::TcpStream;
use tokio::time::{self, Instant};

use super::{Reader, Transport};
use crate::client::{Fault, net};
use crate::{Link, Protocol};

/// Any tokio stream, such as a socket or a port of `tokio-serial`, on tokio's clock.
#[derive(Debug)]
pub struct Tokio<S> {
    stream: S,
    start: Instant,
    /// The flush is left to the next read, so that a write is done in one step or not at all.
    unflushed: bool,
}

impl<S> Tokio<S> {
    /// Talks over a stream that is already open.
    pub fn new(stream: S) -> Self {
        Self { stream, start: Instant::now(), unflushed: false }
    }

    /// Gives the stream back.
    pub fn into_inner(self) -> S {
        self.stream
    }
}

impl Tokio<TcpStream> {
    /// Connects to `tcp://HOST:PORT`. The port can be left out if the link has a usual one.
    pub async fn open(address: &str, link: &Link) -> io::Result<Self> {
        let connect = async {
            let unsupported =
                || io::Error::new(ErrorKind::Unsupported, "expected tcp://HOST:PORT; a device needs `open_port`");
            let host = net::tcp_address(address, link).ok_or_else(unsupported)?;
            let stream = time::timeout(net::CONNECT_TIMEOUT, TcpStream::connect(host)).await??;
            net::tune(&(&stream).into())?;
            Ok(Self::new(stream))
        };
        connect.await.map_err(|error| net::cannot_open(address, &error))
    }
}

impl<M: Protocol> Reader<M, Tokio<TcpStream>> {
    /// Connects to `tcp://HOST:PORT`. [`open_port`](Reader::open_port) takes a serial port too.
    pub async fn open(model: M, address: &str) -> io::Result<Self> {
        let link = model.link();
        Ok(Self::new(model, Tokio::open(address, &link).await?))
    }
}

async fn within(timeout: Duration, work: impl Future<Output = io::Result<usize>>) -> Result<usize, Fault<io::Error>> {
    // Tokio learns that bytes are waiting only when its driver runs, which it would not for no wait at all.
    if timeout.is_zero() {
        tokio::task::yield_now().await;
        let mut work = pin!(work);
        return poll_fn(|context| {
            Poll::Ready(match work.as_mut().poll(context) {
                Poll::Ready(result) => net::outcome(result),
                Poll::Pending => Ok(0),
            })
        })
        .await;
    }
    time::timeout(timeout, work).await.map_or(Ok(0), net::outcome)
}

impl<S: AsyncRead + AsyncWrite + Unpin> Transport for Tokio<S> {
    type Error = io::Error;

    async fn read(&mut self, buffer: &mut [u8], timeout: Duration) -> Result<usize, Fault<io::Error>> {
        let read = async {
            if self.unflushed {
                self.stream.flush().await?;
                self.unflushed = false;
            }
            self.stream.read(buffer).await
        };
        within(timeout, read).await
    }

    async fn write(&mut self, bytes: &[u8], timeout: Duration) -> Result<usize, Fault<io::Error>> {
        self.unflushed = true;
        within(timeout, self.stream.write(bytes)).await
    }

    fn now(&mut self) -> Duration {
        self.start.elapsed()
    }
}
