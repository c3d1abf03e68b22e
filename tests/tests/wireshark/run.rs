//! Runs a dissector, and reads the PDML that comes out.

use std::fs;
use std::path::PathBuf;
use std::process::Command;

use tagwire_codegen::interpret::Interpreter;
use tagwire_codegen::literal;
use tempfile::TempDir;

use crate::pcap::{PORT, Traffic};

/// A field of the tree.
#[derive(Debug, Clone)]
pub struct Field {
    /// Without the protocol's name.
    pub name: String,
    pub value: String,
    pub label: String,
    /// The bytes that it marks, in lower-case hex.
    pub bytes: String,
}

/// One of the protocol's subtrees: a frame, noise, or the like.
#[derive(Debug, Clone)]
pub struct Piece {
    pub packet: usize,
    pub fields: Vec<Field>,
}

impl Piece {
    pub fn field(&self, name: &str) -> Option<&Field> {
        self.fields.iter().find(|field| field.name == name)
    }

    /// A field's first value, or nothing.
    pub fn get(&self, name: &str) -> &str {
        self.field(name).map_or("", |field| &field.value)
    }
}

/// A dissector and a capture, on disk.
pub struct Bench {
    folder: TempDir,
    pub protocol: String,
    script: PathBuf,
}

impl Bench {
    pub fn new(engine: &Interpreter, traffic: &Traffic) -> Self {
        let folder = TempDir::new().unwrap();
        fs::write(folder.path().join("capture.pcap"), traffic.pcap()).unwrap();
        let segments = traffic.segments.iter().map(|segment| {
            let ([from, to], hex) = (traffic.ports(segment), literal::hex(&segment.bytes, ""));
            format!("{} {} {from} {to} {hex}\n", segment.connection, segment.sequence)
        });
        fs::write(folder.path().join("segments.txt"), segments.collect::<String>()).unwrap();
        let mut bench = Self { folder, protocol: format!("tagwire_{}", engine.model().name), script: PathBuf::new() };
        bench.script = bench.write(engine);
        bench
    }

    /// Writes a dissector, and returns its path.
    pub fn write(&self, engine: &Interpreter) -> PathBuf {
        let dissector = tagwire_codegen::dissector(engine.clone(), "tagwire generate");
        let path = self.folder.path().join(dissector.path);
        fs::write(&path, dissector.text).unwrap();
        path
    }

    /// What tshark prints, with no preference but those in `arguments`.
    pub fn tshark(&self, arguments: &[&str]) -> String {
        let mut command = Command::new("tshark");
        for variable in ["HOME", "XDG_CONFIG_HOME", "WIRESHARK_CONFIG_DIR"] {
            command.env(variable, self.folder.path());
        }
        command.args(["-n", "-r", "capture.pcap", "-X", &format!("lua_script:{}", self.script.display())]);
        self.output(command.args(arguments))
    }

    /// The pieces that tshark finds, with the port preference set to [`PORT`].
    pub fn pieces(&self, arguments: &[&str]) -> Vec<Piece> {
        let port = format!("{}.port:{PORT}", self.protocol);
        self.parse(&self.tshark(&[&["-T", "pdml", "-J", &self.protocol, "-o", &port], arguments].concat()))
    }

    /// The pieces that the dissector finds on Lua 5.4, with a stand-in for Wireshark.
    pub fn pieces_on_lua_54(&self) -> Vec<Piece> {
        let mut command = Command::new("lua5.4");
        command.arg(concat!(env!("CARGO_MANIFEST_DIR"), "/tests/wireshark/stand_in.lua"));
        self.parse(&self.output(command.arg(&self.script).args(["segments.txt", &PORT.to_string()])))
    }

    fn output(&self, command: &mut Command) -> String {
        let output = command.current_dir(self.folder.path()).output();
        let output = output.unwrap_or_else(|error| panic!("{:?} must be installed: {error}", command.get_program()));
        let [stdout, stderr] = [&output.stdout, &output.stderr].map(|text| String::from_utf8_lossy(text));
        let complains = stderr.lines().any(|line| !line.starts_with("Running as user"));
        assert!(output.status.success() && !complains, "{}: {stderr}", self.protocol);
        let failure = stdout.lines().find(|line| line.contains("Lua Error") || line.contains("Dissector bug"));
        assert_eq!(failure, None, "{}", self.protocol);
        stdout.into_owned()
    }

    /// PDML has one element on each line.
    pub fn parse(&self, pdml: &str) -> Vec<Piece> {
        let (mut pieces, mut packet) = (Vec::<Piece>::new(), 0);
        for line in pdml.lines().map(str::trim_start) {
            packet += usize::from(line == "<packet>");
            let name = attribute(line, "name");
            if line.starts_with("<proto ") && name == self.protocol {
                pieces.push(Piece { packet, fields: Vec::new() });
            } else if let Some(name) = name.strip_prefix(&format!("{}.", self.protocol)) {
                let [value, label, bytes] = ["show", "showname", "value"].map(|key| attribute(line, key));
                pieces.last_mut().unwrap().fields.push(Field { name: name.to_owned(), value, label, bytes });
            }
        }
        pieces
    }
}

fn attribute(line: &str, key: &str) -> String {
    let value = line.split_once(&format!(" {key}=\"")).and_then(|(_, rest)| rest.split('"').next()).unwrap_or("");
    let entities = [("&quot;", "\""), ("&#x27;", "'"), ("&lt;", "<"), ("&gt;", ">"), ("&amp;", "&")];
    entities.into_iter().fold(value.to_owned(), |value, (entity, plain)| value.replace(entity, plain))
}
