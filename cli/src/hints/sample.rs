//! A stretch of traffic that is small enough to try other readings on.

use tagwire_runtime::Side;

use crate::capture::Chunk;

/// Some of a capture, or of what crossed a port.
#[derive(Default, Clone)]
pub struct Sample {
    pub(crate) chunks: Vec<Chunk>,
    pub(crate) bytes: usize,
    /// The places in the whole capture where bytes are missing.
    pub(crate) losses: u64,
    pub(crate) has_unspaced_hex: bool,
}

impl Sample {
    pub(crate) fn push(&mut self, chunk: Chunk) {
        self.bytes += chunk.bytes.len();
        self.chunks.push(chunk);
    }

    /// Drops the older half once it has more than `limit` bytes.
    pub(crate) fn keep_latest(&mut self, limit: usize) {
        if self.bytes > limit {
            let latest = self.chunks.split_off(self.chunks.len() / 2);
            *self = self.with(latest.into_iter());
        }
    }

    fn with(&self, chunks: impl Iterator<Item = Chunk>) -> Self {
        let mut sample = Self { losses: self.losses, has_unspaced_hex: self.has_unspaced_hex, ..Self::default() };
        chunks.for_each(|chunk| sample.push(chunk));
        sample
    }

    /// With the two sides exchanged.
    pub(crate) fn reversed(&self) -> Self {
        self.with(self.chunks.iter().map(|chunk| Chunk { from: chunk.from.map(Side::other), ..chunk.clone() }))
    }

    /// With each bit flipped.
    pub(crate) fn complemented(&self) -> Self {
        let flip = |chunk: &Chunk| Chunk { bytes: chunk.bytes.iter().map(|byte| !byte).collect(), ..*chunk };
        self.with(self.chunks.iter().map(flip))
    }

    /// Without the requests that the line has returned.
    pub(crate) fn without_echoes(&self) -> Self {
        let mut request = Vec::new();
        let runs = self.chunks.chunk_by(|one, next| one.from == next.from).map(|run| {
            let bytes: Vec<u8> = run.iter().flat_map(|chunk| &chunk.bytes).copied().collect();
            if run[0].from == Some(Side::Host) {
                request.clone_from(&bytes);
                return Chunk { bytes, ..run[0] };
            }
            Chunk { bytes: bytes.strip_prefix(&request[..]).unwrap_or(&bytes).to_vec(), ..run[0] }
        });
        self.with(runs.filter(|chunk| !chunk.bytes.is_empty()))
    }

    /// Without what the host sent.
    pub(crate) fn heard(&self) -> Self {
        self.with(self.chunks.iter().filter(|chunk| chunk.from != Some(Side::Host)).cloned())
    }

    /// What has come since the host last sent.
    pub(crate) fn since_request(&self) -> Self {
        self.with(self.chunks.rsplit(|chunk| chunk.from == Some(Side::Host)).next().into_iter().flatten().cloned())
    }

    /// The first `limit` bytes that `from` sent, and where each line of them ends.
    pub(crate) fn stream(&self, from: Option<Side>, limit: usize) -> (Vec<u8>, Vec<usize>) {
        let (mut bytes, mut line_ends) = (Vec::new(), Vec::new());
        for chunk in self.chunks.iter().filter(|chunk| chunk.from == from) {
            bytes.extend(&chunk.bytes);
            if bytes.len() > limit {
                bytes.truncate(limit);
                break;
            }
            line_ends.extend(chunk.line.map(|_| bytes.len()));
        }
        (bytes, line_ends)
    }
}
