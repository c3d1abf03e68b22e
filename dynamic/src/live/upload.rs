//! Sends an image, and says how far it got.

use super::{Connector, Error, Reader};
use crate::describe::Upload;
use crate::text::count;

impl Connector {
    /// How the model takes an image. It fails if it takes none.
    pub fn check_upload(&self) -> Result<&Upload, Error> {
        let lacks = || format!("{} takes no image, as its definition has no `upload`", self.model().name());
        self.description().upload.as_ref().ok_or_else(|| Error::usage(lacks()))
    }

    /// Sends an image. After each chunk, `progress` is told how many bytes the reader has accepted.
    pub async fn upload(
        &self,
        reader: &mut Reader<'_>,
        image: &[u8],
        mut progress: impl FnMut(usize),
    ) -> Result<(), Error> {
        let (chunk, mut accepted) = (self.check_upload()?.chunk, 0);
        let outcome = reader.upload(image, |done| {
            accepted = done;
            progress(done);
        });
        outcome.await.map_err(|trouble| {
            let (size, chunks) =
                (count(image.len() as u64, "byte"), count(image.len().div_ceil(chunk) as u64, "chunk"));
            let place = match trouble {
                super::Trouble::ImageSize { .. } => return self.explain(trouble).between("", "; nothing was sent"),
                _ if accepted < image.len() => format!("at chunk {} (counted from 0) of {chunks}", accepted / chunk),
                _ => "at its finishing request".to_owned(),
            };
            self.explain(trouble)
                .between("", &format!("\nthe upload stopped {place}, with {accepted} of {size} accepted"))
        })
    }
}
