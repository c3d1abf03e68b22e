//! Sends an image in chunks.

use super::halt::{Poll, explained, ready};
use super::{Connection, Error, Next};
use crate::{Command, Room, Upload};

/// An upload under way.
#[derive(Debug)]
pub struct Transfer<'a> {
    image: &'a [u8],
    /// How many chunks and bytes the reader has accepted.
    index: usize,
    done: usize,
    begun: bool,
}

impl<'a> Transfer<'a> {
    /// Refuses an image that the model cannot take.
    pub fn new<M: Upload, R: Room<M>, E>(connection: &Connection<M, R>, image: &'a [u8]) -> Result<Self, Error<M, E>> {
        let model = connection.model();
        let (size, limit) = (image.len(), model.image_limit());
        if size == 0 || size > limit {
            return Err(Error::ImageSize { size, limit });
        }
        // The last chunk has the largest index and an odd size. Failing there would leave half an image.
        if let Some((index, data)) = image.chunks(model.chunk_size().max(1)).enumerate().next_back() {
            let chunk = model.chunk(index, data).map_err(Error::Encode)?;
            chunk.write_request(model, R::buffer(model).as_mut()).map_err(Error::Encode)?;
        }
        Ok(Self { image, index: 0, done: 0, begun: false })
    }

    /// Ready once the reader has accepted everything.
    pub fn poll<M: Upload, E>(
        &mut self,
        connection: &mut Connection<M, impl Room<M>>,
        progress: &mut impl FnMut(usize),
    ) -> Poll<(), M, E> {
        while let Some(rest @ [_, ..]) = self.image.get(self.done..) {
            let data = rest.get(..connection.model().chunk_size().max(1)).unwrap_or(rest);
            let chunk = connection.model().chunk(self.index, data).map_err(Error::Encode)?;
            self.begin(connection);
            ready!(explained(connection.poll_reply(&chunk), |halt| match connection.explain(halt, &chunk) {
                Error::Refused { refusal, .. } => Error::ChunkRefused { index: self.index, refusal },
                other => other,
            })?);
            succeeded(connection, &chunk)?;
            self.index = self.index.saturating_add(1);
            self.done = self.done.saturating_add(data.len());
            self.begun = false;
            progress(self.done);
        }
        let Some(finish) = connection.model().finish() else { return Ok(Next::Ready(())) };
        self.begin(connection);
        ready!(explained(connection.poll_reply(&finish), |halt| connection.explain(halt, &finish))?);
        succeeded(connection, &finish).map(Next::Ready)
    }

    fn begin<M: Upload>(&mut self, connection: &mut Connection<M, impl Room<M>>) {
        if !core::mem::replace(&mut self.begun, true) {
            connection.begin();
        }
    }
}

/// Fails if the reply that has just come reports a failure in its own fields.
fn succeeded<M: Upload, E>(
    connection: &Connection<M, impl Room<M>>,
    request: &impl Command<M>,
) -> Result<(), Error<M, E>> {
    let failure = connection.frame().and_then(|frame| request.failure_in(connection.model(), &frame));
    failure.map_or(Ok(()), |failure| Err(Error::Failed { command: request.command(), failure }))
}
