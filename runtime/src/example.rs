//! A definition's examples, as data.

use core::fmt::{self, Debug};

use crate::{Codec, Side};

/// One of a definition's examples. A generated crate lists them as `EXAMPLES`.
///
/// It is displayed with what its frames decode to, which makes a snapshot for a test.
#[derive(Debug, Clone, Copy)]
#[non_exhaustive]
pub struct Example<M> {
    /// The name of its command, event or error; empty for frames that fit no message.
    pub name: &'static str,
    /// Where it is printed, such as a section of the manual.
    pub source: &'static str,
    /// Who sends each frame, and its bytes.
    pub frames: &'static [(Side, &'static [u8])],
    model: fn() -> M,
}

impl<M> Example<M> {
    #[doc(hidden)]
    pub const fn new(
        (name, source): (&'static str, &'static str),
        model: fn() -> M,
        frames: &'static [(Side, &'static [u8])],
    ) -> Self {
        Self { name, source, frames, model }
    }

    /// The model that reads its first frame. Those behind a request need it [`after`](Codec::after) that.
    pub fn model(&self) -> M {
        (self.model)()
    }
}

impl<M> fmt::Display for Example<M>
where
    M: for<'a> Codec<Request<'a>: Debug, Reply<'a>: Debug, Item<'a>: Debug, Event<'a>: Debug>,
{
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(f, "{} ({})", self.name, self.source)?;
        let (mut model, mut scratch) = (self.model(), self.model().scratch());
        for (from, bytes) in self.frames {
            write!(f, "  {from:6}")?;
            bytes.iter().try_for_each(|byte| write!(f, " {byte:02X}"))?;
            f.write_str("\n         ")?;
            let shown = match (model.frame(*from, bytes, scratch.as_mut()), from) {
                (Err(reject), _) => Ok(writeln!(f, "{reject}")),
                (Ok(frame), Side::Reader) => model.incoming(&frame).map(|message| writeln!(f, "{message:?}")),
                (Ok(frame), Side::Host) => model.request(&frame).map(|request| {
                    model = model.after(&request);
                    writeln!(f, "{request:?}")
                }),
            };
            shown.unwrap_or_else(|error| writeln!(f, "{error}"))?;
        }
        Ok(())
    }
}
