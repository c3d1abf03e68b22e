//! Runs the command.

use std::io::{BufRead, BufReader, Read};
use std::process::{Child, ChildStdout, Command, Stdio};

use serde_json::Value;

/// The command with these words as its arguments.
pub fn tagwire(words: &str) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_tagwire"));
    command.args(words.split_whitespace()).env("TERM", "xterm").env("NO_COLOR", "1");
    command.stdin(Stdio::null()).stdout(Stdio::piped()).stderr(Stdio::piped());
    command
}

pub fn run(words: &str) -> Ended {
    Running::start(&mut tagwire(words)).wait()
}

#[derive(Debug)]
pub struct Ended {
    pub status: Option<i32>,
    pub stdout: String,
    pub stderr: String,
}

impl Ended {
    /// Checks the exit status, and that stderr has some text.
    #[track_caller]
    pub fn expect(self, status: i32, message: &str) -> Self {
        assert!(self.status == Some(status) && self.stderr.contains(message), "not {status}, {message:?}: {self:#?}");
        self
    }

    #[track_caller]
    pub fn success(self) -> Self {
        self.expect(0, "")
    }

    pub fn json(&self) -> Vec<Value> {
        self.stdout.lines().map(|line| serde_json::from_str(line).unwrap()).collect()
    }

    /// One key's text in each line of JSON.
    pub fn column(&self, key: &str) -> Vec<String> {
        self.json().iter().map(|line| line[key].as_str().unwrap().to_owned()).collect()
    }
}

/// It is killed when dropped, so that a failed test leaves nothing behind.
pub struct Running {
    child: Child,
    stdout: Option<BufReader<ChildStdout>>,
}

impl Running {
    pub fn start(command: &mut Command) -> Self {
        let mut child = command.spawn().unwrap();
        Self { stdout: child.stdout.take().map(BufReader::new), child }
    }

    pub fn line(&mut self) -> String {
        let mut line = String::new();
        if self.stdout.as_mut().unwrap().read_line(&mut line).unwrap() == 0 {
            panic!("it ended early: {}", rest(self.child.stderr.take()));
        }
        line.trim_end().to_owned()
    }

    #[cfg(unix)]
    pub fn close_stdout(&mut self) {
        self.stdout = None;
    }

    #[cfg(unix)]
    pub fn interrupt(&self) {
        self.signal(rustix::process::Signal::INT);
    }

    #[cfg(unix)]
    pub fn signal(&self, signal: rustix::process::Signal) {
        rustix::process::kill_process(rustix::process::Pid::from_child(&self.child), signal).unwrap();
    }

    #[cfg(unix)]
    pub fn has_ended(&mut self) -> bool {
        self.child.try_wait().unwrap().is_some()
    }

    pub fn wait(mut self) -> Ended {
        let stderr = self.child.stderr.take();
        let stderr = std::thread::spawn(|| rest(stderr));
        let stdout = rest(self.stdout.take());
        Ended { status: self.child.wait().unwrap().code(), stdout, stderr: stderr.join().unwrap() }
    }
}

impl Drop for Running {
    fn drop(&mut self) {
        let _ = self.child.kill();
        let _ = self.child.wait();
    }
}

fn rest(stream: Option<impl Read>) -> String {
    stream.map(|stream| std::io::read_to_string(stream).unwrap()).unwrap_or_default()
}
