//! Runs a simulator on a thread of its own, behind a TCP address or a pty.

#[cfg(unix)]
mod pty;
#[cfg(unix)]
mod uart;

use std::io::{self, ErrorKind};
use std::net::{TcpListener, ToSocketAddrs};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::thread::{self, JoinHandle};
use std::time::Duration;

use tagwire_runtime::blocking::Transport;
use tagwire_runtime::client::Fault;

use crate::{Output, Simulator};

/// How long the thread waits before it looks whether to stop.
const TICK: Duration = Duration::from_millis(10);

/// A simulator that serves one client after another, and keeps its state between them. Dropping it stops it.
#[derive(Debug)]
pub struct Server {
    port: String,
    shared: Arc<Shared>,
    thread: Option<JoinHandle<io::Result<()>>>,
}

#[derive(Debug)]
struct Shared {
    simulator: Mutex<Simulator>,
    is_stopped: AtomicBool,
}

impl Simulator {
    /// Serves on a TCP address. With port 0 the system picks a free one.
    pub fn listen(self, address: impl ToSocketAddrs) -> io::Result<Server> {
        let listener = TcpListener::bind(address)?;
        listener.set_nonblocking(true)?;
        let refusal = self.refusal_of_client();
        Server::start(self, format!("tcp://{}", listener.local_addr()?), move |shared| {
            // Where the model has no way to refuse, a second client waits for its turn.
            let turn_away = || {
                if let Some((refusal, Ok((mut second, _)))) =
                    refusal.as_ref().map(|refusal| (refusal, listener.accept()))
                {
                    let _ = io::Write::write_all(&mut second, refusal);
                }
            };
            while shared.is_running() {
                match listener.accept() {
                    Ok((mut stream, _)) => {
                        // Whatever goes wrong with one client only ends that client's turn.
                        let _ = stream.set_nodelay(true).and_then(|()| shared.converse(&mut stream, &turn_away));
                    }
                    Err(error) if error.kind() == ErrorKind::WouldBlock => thread::sleep(TICK),
                    Err(error) if matches!(error.kind(), ErrorKind::ConnectionAborted | ErrorKind::Interrupted) => {}
                    Err(error) => return Err(error),
                }
            }
            Ok(())
        })
    }

    /// Serves on a new pseudo-terminal in raw mode, which clients open like a serial port.
    #[cfg(unix)]
    pub fn open_pty(self) -> io::Result<Server> {
        self.serve_pty(None)
    }

    /// The same at one speed. A client that sets another hears garbage, and is not understood.
    #[cfg(unix)]
    pub fn open_pty_at(self, baud: u32) -> io::Result<Server> {
        self.serve_pty(Some(baud))
    }

    #[cfg(unix)]
    fn serve_pty(self, baud: Option<u32>) -> io::Result<Server> {
        let (mut pty, path) = pty::Pty::open(baud)?;
        Server::start(self, path, move |shared| {
            while shared.is_running() {
                shared.converse(&mut pty, &|| {})?;
            }
            Ok(())
        })
    }
}

impl Server {
    fn start(
        simulator: Simulator,
        port: String,
        serve: impl FnOnce(&Shared) -> io::Result<()> + Send + 'static,
    ) -> io::Result<Self> {
        let shared = Arc::new(Shared { simulator: Mutex::new(simulator), is_stopped: AtomicBool::new(false) });
        let theirs = Arc::clone(&shared);
        let thread = thread::Builder::new().name("simulator".to_owned()).spawn(move || serve(&theirs))?;
        Ok(Self { port, shared, thread: Some(thread) })
    }

    /// What a client opens: `tcp://HOST:PORT`, or the path of the pty.
    pub fn port(&self) -> &str {
        &self.port
    }

    /// The simulator as it is now. It answers nobody until the guard is dropped.
    pub fn simulator(&self) -> MutexGuard<'_, Simulator> {
        self.shared.simulator()
    }

    /// Serves for good. It returns only if the port fails.
    pub fn wait(mut self) -> io::Result<()> {
        self.join()
    }

    fn join(&mut self) -> io::Result<()> {
        let outcome = self.thread.take().map_or(Ok(Ok(())), JoinHandle::join);
        outcome.unwrap_or_else(|_| Err(io::Error::other("the simulator's thread panicked")))
    }
}

impl Drop for Server {
    fn drop(&mut self) {
        self.shared.is_stopped.store(true, Ordering::Relaxed);
        let _ = self.join();
    }
}

impl Shared {
    fn simulator(&self) -> MutexGuard<'_, Simulator> {
        self.simulator.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn is_running(&self) -> bool {
        !self.is_stopped.load(Ordering::Relaxed)
    }

    /// Serves one client until it goes. `meanwhile` is called whenever that one is silent.
    fn converse(&self, line: &mut impl Transport<Error = io::Error>, meanwhile: &dyn Fn()) -> io::Result<()> {
        self.simulator().connect(line.now());
        match self.exchange(line, meanwhile) {
            Ok(()) | Err(Fault::Closed) => Ok(()),
            Err(Fault::Io(error)) => Err(error),
        }
    }

    fn exchange(
        &self,
        line: &mut impl Transport<Error = io::Error>,
        meanwhile: &dyn Fn(),
    ) -> Result<(), Fault<io::Error>> {
        let (mut buffer, mut is_heard) = ([0; 4096], true);
        while self.is_running() {
            let now = line.now();
            // Not `while let`, which would hold the lock during a write.
            loop {
                let output = self.simulator().poll(now);
                match output {
                    Some(Output::Bytes(bytes)) => self.write_all(line, &bytes)?,
                    Some(Output::Disconnect) => return Ok(()),
                    None => break,
                }
            }
            let wait = self.simulator().deadline().map_or(TICK, |due| due.saturating_sub(line.now()).min(TICK));
            if is_heard {
                match line.read(&mut buffer, wait) {
                    // A client that has only closed its own direction still gets its answers.
                    Err(Fault::Closed) => is_heard = false,
                    Ok(0) => meanwhile(),
                    read => self.simulator().receive(&buffer[..read?], line.now()),
                }
            } else if self.simulator().owes_answer() {
                thread::sleep(wait);
            } else {
                break;
            }
        }
        Ok(())
    }

    fn write_all(
        &self,
        line: &mut impl Transport<Error = io::Error>,
        mut bytes: &[u8],
    ) -> Result<(), Fault<io::Error>> {
        while !bytes.is_empty() && self.is_running() {
            bytes = &bytes[line.write(bytes, TICK)?..];
        }
        Ok(())
    }
}
