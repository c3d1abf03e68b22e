//! An image that the host uploads.

use tagwire_codegen::ir::{Upload, Value};

pub(crate) type Listener = Box<dyn FnMut(&[u8]) + Send>;

#[derive(Default)]
pub(crate) struct Image {
    pub bytes: Vec<u8>,
    pub is_finished: bool,
    /// Is told of each finished image.
    pub listener: Option<Listener>,
    chunks: i128,
}

impl Image {
    /// Takes a chunk's request, unless it is out of order or too large. Chunk 0 starts a new image.
    pub(super) fn append(&mut self, upload: &Upload, request: &[Value]) -> Option<()> {
        let index = upload.index.and_then(|index| request[index].number());
        let data = request[upload.data].bytes()?;
        if index.map_or(self.is_finished, |index| index == 0) {
            *self = Self { listener: self.listener.take(), ..Self::default() };
        }
        let is_next = !self.is_finished && index.is_none_or(|index| index == self.chunks);
        (is_next && data.len() <= upload.chunk && self.bytes.len() + data.len() <= upload.limit).then(|| {
            self.bytes.extend(data);
            self.chunks += 1;
        })
    }

    /// Ends the image, unless there is none.
    pub(super) fn finish(&mut self) -> Option<()> {
        (!self.bytes.is_empty()).then(|| {
            self.is_finished = true;
            self.listener.iter_mut().for_each(|listener| listener(&self.bytes));
        })
    }
}
