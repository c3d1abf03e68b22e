//! Reads a block of the configuration, changes it, and reads it back.

use core::fmt::Display;

use super::drive::{Drive, Kept};
use super::{Error, Next};
use crate::config::{Changed, Configure, Edit, Errand, Knob, Lasts, Setter, Snapshot};
use crate::{Command, Dbm, Frame};

type Outcome<T, M, D> = Result<T, Error<M, <D as Drive<M>>::Io>>;

/// Sends a block's request, if it has that one. Returns the answer.
async fn run<M: Configure, D: Drive<M>>(reader: &mut D, block: usize, errand: Errand) -> Outcome<Kept<M, D>, M, D> {
    let mut reply = Kept::new(reader.model());
    let asked = reader.ask(|connection, failure| match connection.model().errand(block, errand) {
        Some(request) => connection.poll_answer(&request, failure, |_, frame| reply.keep(frame)),
        None => Ok(Next::Ready(())),
    });
    asked.await.map(|()| reply)
}

fn is_done<M: Configure, D: Drive<M>>(model: &M, edit: &mut impl Edit<M>, reply: &Kept<M, D>) -> Outcome<bool, M, D> {
    reply.frame().map_or(Ok(false), |reply| edit.is_done(model, &reply)).map_err(Error::Encode)
}

pub(crate) async fn change<M: Configure, D: Drive<M>>(
    reader: &mut D,
    edit: &mut impl Edit<M>,
) -> Outcome<Changed, M, D> {
    let (model, block, mut command) = (reader.model().clone(), edit.block(), "");
    let (lasts, needs_restart) = model.outline().blocks.get(block).copied().unwrap_or((Lasts::ForGood, false));
    let before = run(reader, block, Errand::Get).await?;
    if is_done(&model, edit, &before)? {
        return Ok(Changed { is_written: false, lasts, needs_restart: false });
    }
    let written = reader.ask(|connection, failure| {
        let send = |request: &M::Errand<'_>| {
            command = request.command();
            connection.poll_answer(request, failure, |_, _| {})
        };
        let sent = before.frame().map(|reply| edit.setter(&model, &reply, send));
        sent.transpose().map_err(Error::Encode)?.flatten().ok_or(Error::Unsupported("this change"))?
    });
    written.await?;
    let after = async {
        run(reader, block, Errand::Apply).await?;
        run(reader, block, Errand::Get).await
    };
    match after.await {
        Ok(after) if is_done(&model, edit, &after)? => Ok(Changed { is_written: true, lasts, needs_restart }),
        Ok(_) => Err(Error::NotKept { command }),
        Err(Error::Timeout { .. } | Error::Closed) => Err(Error::SilentAfterChange { command }),
        Err(other) => Err(other),
    }
}

/// Reads every block. Not every firmware has them all, so once one has come, a refusal or silence is only noted.
pub(crate) async fn read_all<M: Configure, D: Drive<M, Io: Display>>(
    reader: &mut D,
    snapshot: &mut impl Snapshot<M>,
) -> Outcome<(), M, D> {
    let (model, mut is_alive) = (reader.model().clone(), false);
    let blocks = model.outline().blocks.len();
    for block in 0..blocks {
        match run(reader, block, Errand::Get).await {
            Ok(reply) => reply.frame().iter().for_each(|reply| snapshot.note(&model, block, Ok(reply))),
            Err(error @ Error::Timeout { .. }) if is_alive => snapshot.note(&model, block, Err(&error)),
            Err(error @ (Error::Refused { .. } | Error::Failed { .. } | Error::Misfit { .. })) => {
                snapshot.note(&model, block, Err(&error));
            }
            Err(other) => return Err(other),
        }
        is_alive = true;
    }
    Ok(())
}

/// Sends each different request that makes changes last.
pub(crate) async fn store<M: Configure, D: Drive<M>>(reader: &mut D) -> Outcome<(), M, D> {
    let model = reader.model().clone();
    let name = |block| model.errand(block, Errand::Store).map(|request| request.command());
    let blocks = model.outline().blocks.len();
    (0..blocks).find_map(name).ok_or(Error::Unsupported("a command that saves its configuration"))?;
    for block in 0..blocks {
        if name(block).is_some() && (0..block).all(|earlier| name(earlier) != name(block)) {
            run(reader, block, Errand::Store).await?;
        }
    }
    Ok(())
}

/// Sets all of a knob's numbers to one.
struct Turn {
    knob: Knob,
    block: usize,
    to: i64,
}

/// The lowest and the highest of a knob's numbers.
fn extremes<M: Configure>(model: &M, knob: Knob, reply: &Frame<'_, M::Header>) -> Result<Option<(i64, i64)>, M::Error> {
    let mut found = None;
    let mut note = |own: i64| {
        found = Some(found.map_or((own, own), |(low, high): (i64, i64)| (low.min(own), high.max(own))));
        own
    };
    model.turned(knob, reply, &mut note, |_| ())?;
    Ok(found)
}

impl<M: Configure> Edit<M> for Turn {
    fn block(&self) -> usize {
        self.block
    }

    fn is_done(&mut self, model: &M, reply: &Frame<'_, M::Header>) -> Result<bool, M::Error> {
        Ok(extremes(model, self.knob, reply)? == Some((self.to, self.to)))
    }

    fn setter<R>(
        &mut self,
        model: &M,
        reply: &Frame<'_, M::Header>,
        then: impl FnOnce(&M::Errand<'_>) -> R,
    ) -> Result<Option<R>, M::Error> {
        model.turned(self.knob, reply, &mut |_| self.to, then)
    }
}

async fn highest<M: Configure, D: Drive<M>>(reader: &mut D, knob: Knob, block: usize) -> Outcome<Option<i64>, M, D> {
    let reply = run(reader, block, Errand::Get).await?;
    let found = reply.frame().map_or(Ok(None), |reply| extremes(reader.model(), knob, &reply));
    Ok(found.map_err(|problem| Error::Misfit { command: None, problem })?.map(|(_, highest)| highest))
}

const A_POWER: &str = "a power in dBm";

pub(crate) async fn power<M: Configure, D: Drive<M>>(reader: &mut D) -> Outcome<Dbm, M, D> {
    let (block, step, _) = reader.model().outline().power.ok_or(Error::Unsupported(A_POWER))?;
    let hundredths = highest(reader, Knob::Power, block).await?.and_then(|steps| steps.checked_mul(step));
    hundredths.and_then(|own| own.try_into().ok()).map(Dbm::from_hundredths).ok_or(Error::Unsupported(A_POWER))
}

pub(crate) async fn set_power<M: Configure, D: Drive<M>>(reader: &mut D, power: Dbm) -> Outcome<Changed, M, D> {
    let (block, step, range) = reader.model().outline().power.ok_or(Error::Unsupported(A_POWER))?;
    let hundredths = i64::from(power.hundredths());
    let to = hundredths.checked_div(step).filter(|steps| steps * step == hundredths && range.contains(steps));
    change(reader, &mut Turn { knob: Knob::Power, block, to: to.ok_or(Error::Unsupported("this power"))? }).await
}

pub(crate) async fn region<M: Configure, D: Drive<M>>(reader: &mut D) -> Outcome<Option<&'static str>, M, D> {
    let block = reader.model().outline().region.ok_or(Error::Unsupported("a region to choose"))?;
    let place = highest(reader, Knob::Region, block).await?.and_then(|place| usize::try_from(place).ok());
    Ok(place.and_then(|place| reader.model().regions().get(place).copied()))
}

pub(crate) async fn set_region<M: Configure, D: Drive<M>>(reader: &mut D, region: &str) -> Outcome<Changed, M, D> {
    let model = reader.model();
    let found = model.outline().region.zip(model.regions().iter().position(|own| *own == region));
    let (block, place) = found.ok_or(Error::Unsupported("this region"))?;
    change(reader, &mut Turn { knob: Knob::Region, block, to: place as i64 }).await
}

/// A closure's change to a typed setter. The first reply is what it starts from.
pub(crate) struct Update<S, F> {
    edit: Option<F>,
    wanted: Option<S>,
}

impl<S, F> Update<S, F> {
    pub fn new(edit: F) -> Self {
        Self { edit: Some(edit), wanted: None }
    }
}

impl<M: Configure, S: Setter<M>, F: FnOnce(&mut S)> Edit<M> for Update<S, F> {
    fn block(&self) -> usize {
        S::BLOCK
    }

    fn is_done(&mut self, model: &M, reply: &Frame<'_, M::Header>) -> Result<bool, M::Error> {
        let shown = S::showing(model, reply, self.wanted)?;
        let wanted = self.wanted.get_or_insert(shown);
        self.edit.take().into_iter().for_each(|edit| edit(wanted));
        // What the reader has may break the manual's rules already, and must not keep the rest from being changed.
        if shown.checked().is_ok() {
            wanted.checked()?;
        }
        Ok(*wanted == shown)
    }

    fn setter<R>(
        &mut self,
        _: &M,
        _: &Frame<'_, M::Header>,
        then: impl FnOnce(&M::Errand<'_>) -> R,
    ) -> Result<Option<R>, M::Error> {
        Ok(self.wanted.map(|wanted| then(&wanted.into())))
    }
}
