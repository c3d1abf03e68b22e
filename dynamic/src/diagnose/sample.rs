//! A stretch of traffic that is small enough to try other readings on.

use tagwire_runtime::Side;

use crate::capture::{Chunk, Entry, Remark};

/// Some of a capture, or of what crossed a port.
#[derive(Debug, Default, Clone)]
pub struct Sample {
    pub(crate) chunks: Vec<Chunk>,
    bytes: usize,
}

impl Sample {
    /// The start of a capture, which is read only until the sample is [full](Self::is_full). `lost` hears of its losses.
    pub fn read<E>(
        capture: impl IntoIterator<Item = Result<Entry, E>>,
        mut lost: impl FnMut(Remark) -> Result<(), E>,
    ) -> Result<Self, E> {
        let mut sample = Self::default();
        for entry in capture {
            match entry? {
                Entry::Bytes(chunk) => sample.push(chunk),
                Entry::Loss(remark) => lost(remark)?,
                Entry::Note(_) => {}
            }
            if sample.is_full() {
                break;
            }
        }
        Ok(sample)
    }

    /// Adds the next bytes.
    pub fn push(&mut self, chunk: Chunk) {
        self.bytes += chunk.bytes.len();
        self.chunks.push(chunk);
    }

    /// How many bytes it has.
    pub fn len(&self) -> usize {
        self.bytes
    }

    /// Whether it has none.
    pub fn is_empty(&self) -> bool {
        self.bytes == 0
    }

    /// Whether it has 64 KiB. More would only make it slower to try other readings.
    pub fn is_full(&self) -> bool {
        self.bytes >= 64 << 10
    }

    /// Drops the older half once it has more than `limit` bytes.
    #[doc(hidden)]
    pub fn keep_latest(&mut self, limit: usize) {
        if self.bytes > limit {
            *self = Self::of(self.chunks.split_off(self.chunks.len() / 2).into_iter());
        }
    }

    fn of(chunks: impl Iterator<Item = Chunk>) -> Self {
        let mut sample = Self::default();
        chunks.for_each(|chunk| sample.push(chunk));
        sample
    }

    pub(crate) fn has_unspaced_hex(&self) -> bool {
        self.chunks.iter().any(|chunk| chunk.is_unspaced)
    }

    /// With the two sides exchanged.
    pub(crate) fn reversed(&self) -> Self {
        Self::of(self.chunks.iter().map(|chunk| Chunk { from: chunk.from.map(Side::other), ..chunk.clone() }))
    }

    /// With each bit flipped.
    pub(crate) fn complemented(&self) -> Self {
        let flip = |chunk: &Chunk| Chunk { bytes: chunk.bytes.iter().map(|byte| !byte).collect(), ..*chunk };
        Self::of(self.chunks.iter().map(flip))
    }

    /// Without the requests that the line has returned.
    #[doc(hidden)]
    pub fn without_echoes(&self) -> Self {
        let mut request = Vec::new();
        let runs = self.chunks.chunk_by(|one, next| one.from == next.from).map(|run| {
            let bytes: Vec<u8> = run.iter().flat_map(|chunk| &chunk.bytes).copied().collect();
            if run[0].from == Some(Side::Host) {
                request.clone_from(&bytes);
                return Chunk { bytes, ..run[0] };
            }
            Chunk { bytes: bytes.strip_prefix(&request[..]).unwrap_or(&bytes).to_vec(), ..run[0] }
        });
        Self::of(runs.filter(|chunk| !chunk.bytes.is_empty()))
    }

    /// Without what the host sent.
    #[doc(hidden)]
    pub fn heard(&self) -> Self {
        Self::of(self.chunks.iter().filter(|chunk| chunk.from != Some(Side::Host)).cloned())
    }

    /// What has come since the host last sent.
    #[doc(hidden)]
    pub fn since_request(&self) -> Self {
        Self::of(self.chunks.rsplit(|chunk| chunk.from == Some(Side::Host)).next().into_iter().flatten().cloned())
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
