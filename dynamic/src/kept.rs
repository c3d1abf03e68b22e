//! A record that is put by for later.

use tagwire_runtime::{Damage, Framing};

use crate::{Content, Model, Record, Side};

/// A [`Record`] that borrows nothing and holds little more than its bytes, so that a whole capture's can be kept.
///
/// ```
/// use tagwire_dynamic::capture::{Capture, Error};
/// use tagwire_dynamic::{KeptRecord, Line, Model};
///
/// let (capture, mut all) = ("> 7C FF FF 50 00 00 36\n< CC FF FF 50 00 01 1A CB", Vec::new());
/// Model::open("mm")?.decode(Capture::new(capture.as_bytes(), None), |line| {
///     if let Line::Record(record) = line {
///         all.push(KeptRecord::of(&record));
///     }
///     Ok::<_, Error>(())
/// })?;
/// assert!(all[1].read(|record| record.explain()).iter().any(|row| row.value == "26 dBm"));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug, Clone)]
pub struct KeptRecord {
    from: Side,
    offset: u64,
    bytes: Box<[u8]>,
    /// The model as it stood when the frame came, or why the bytes are no frame.
    model: Result<Model, Damage>,
}

impl KeptRecord {
    /// Keeps this one.
    pub fn of(record: &Record) -> Self {
        let model = match &record.content {
            Content::Message(message) => Ok(message.model.clone()),
            Content::Unknown(unknown) => Ok(unknown.model.clone()),
            Content::Noise(damage) => Err(*damage),
        };
        Self { from: record.from, offset: record.offset, bytes: record.bytes.into(), model }
    }

    /// Reads its frame again, and gives `look` the record.
    pub fn read<T>(&self, look: impl FnOnce(Record) -> T) -> T {
        let Self { from, offset, ref bytes, .. } = *self;
        let noise = |damage| Record { from, offset, bytes, content: Content::Noise(damage) };
        let model = match &self.model {
            Ok(model) => model,
            Err(damage) => return look(noise(*damage)),
        };
        let mut scratch = model.scratch();
        match model.engine().split_whole(from, bytes, &mut scratch) {
            Some(split) => look(model.decode_frame(from, offset, &split.frame(bytes, &scratch))),
            None => look(noise(Damage::Cut)),
        }
    }
}
