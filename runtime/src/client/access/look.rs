//! Which tags are in reach.

use super::identity::Identity;
use super::requests::Deed;
use super::{Chosen, Outcome};
use crate::access::{Access, ErrorKind, Operation, Task};
use crate::client::drive::Drive;
use crate::client::{Plan, Polled, Rounds, Wait};
use crate::outcome::TagFault;
use crate::{Epc, TagRead};

/// A look ends after so many rounds, even if new tags keep coming.
const MOST_ROUNDS: usize = 64;

/// The EPCs that have been heard, without a heap. A new one passes for an old one now and then.
struct Heard([u8; 256]);

impl Heard {
    fn is_new(&mut self, epc: &[u8]) -> bool {
        let [place, bit] = crate::gen2::crc(0, epc).to_be_bytes();
        let (cell, bit) = (&mut self.0[usize::from(place)], 1 << (bit & 7));
        core::mem::replace(cell, *cell | bit) & bit == 0
    }
}

impl<'a, M: Access, D: Drive<M>> Chosen<'a, M, D> {
    /// The tag with this EPC, or else the only one in reach. `each` is shown every read.
    pub async fn find(reader: &'a mut D, epc: Option<&[u8]>, each: impl FnMut(&TagRead)) -> Outcome<Self, M, D> {
        let (model, identity) = (reader.model().clone(), Identity::new(&TagRead::default()));
        let mut chosen =
            Self { reader, model, identity, lookalike: None, is_repeated: false, password: 0, stop: None, written: 0 };
        chosen.require(Operation::Read)?;
        chosen.locate(epc, each).await?;
        chosen.lookalike.map_or(Ok(chosen), |other| Err(ErrorKind::Lookalike(other).into()))
    }

    /// Looks for the tag, and notes what it answers to and any lookalike.
    pub(super) async fn locate(&mut self, wanted: Option<&[u8]>, mut each: impl FnMut(&TagRead)) -> Outcome<(), M, D> {
        let (model, mut found, mut rival) = (self.model.clone(), None::<TagRead>, None::<Epc>);
        let (mut last_sighting, mut is_repeated) = (None, false);
        self.look(|tag, pass| {
            each(tag);
            if wanted.or(found.as_ref().map(|first| &*first.epc)).is_none_or(|wanted| *wanted == *tag.epc) {
                found = Some(*tag);
                is_repeated |= last_sighting.replace((pass, tag.antenna)) == Some((pass, tag.antenna));
            } else if wanted.is_none_or(|wanted| model.limits().confuses(wanted, &tag.epc)) {
                rival = Some(tag.epc);
            }
            found.is_some() && wanted.is_some_and(|wanted| model.limits().is_exact(wanted))
        })
        .await?;
        let found = found.ok_or(ErrorKind::Tag(TagFault::NoTag))?;
        if rival.is_some() && wanted.is_none() {
            return Err(ErrorKind::SeveralTags.into());
        }
        if self.identity.epc() != found.epc {
            self.identity = Identity::new(&found);
        }
        found.pc.inspect(|pc| self.identity.set_pc(*pc));
        (self.lookalike, self.is_repeated) = (rival, is_repeated);
        Ok(())
    }

    /// Whether a tag with this EPC is in reach.
    pub(super) async fn sees(&mut self, epc: Epc) -> Outcome<bool, M, D> {
        let mut is_seen = false;
        self.look(|tag, _| {
            is_seen |= tag.epc == epc;
            is_seen
        })
        .await?;
        Ok(is_seen)
    }

    /// Runs rounds until `each` says that it has seen enough, or a later one brings no new tag. One round can miss
    /// tags, and some replies have room for only a few. Reads that one search has given share their number.
    async fn look(&mut self, mut each: impl FnMut(&TagRead, usize) -> bool) -> Outcome<(), M, D> {
        let mut heard = Heard([0; 256]);
        for round in 0..MOST_ROUNDS {
            let (mut has_news, mut is_enough) = (round == 0, false);
            let mut note = |tag: TagRead, pass| {
                has_news |= heard.is_new(&tag.epc);
                is_enough |= each(&tag, pass);
            };
            self.round(|tag| note(tag, round * 2)).await?;
            if self.has(Task::Search) {
                let searched = self.send(Deed::new(Task::Search, 0), |tag| note(tag, round * 2 + 1), |_| {}).await;
                searched.or_else(|error| if error.is_no_tag() { Ok(0) } else { Err(error) })?;
            }
            if is_enough || !has_news {
                break;
            }
        }
        Ok(())
    }

    async fn round(&mut self, mut each: impl FnMut(TagRead)) -> Outcome<(), M, D> {
        self.go_on()?;
        let mut rounds = Rounds::new(self.reader.connection(), Plan::new().rounds(1)).in_passing();
        let mut failure = None;
        // After an error the reader must still be stopped.
        while failure.is_none() {
            match self.reader.drive(|connection| rounds.poll(connection, &mut { Wait::FOR_EVER })).await {
                Ok(Polled::Tag(tag)) => each(tag),
                Ok(Polled::Done) => break,
                Ok(_) => {}
                Err(error) => failure = Some(error),
            }
        }
        let now = self.reader.now();
        rounds.stop(self.reader.connection().at(now), false);
        self.reader.drive(|connection| rounds.poll_stopped(connection, &mut |_, tag| each(tag), &mut failure)).await?;
        Ok(())
    }
}
