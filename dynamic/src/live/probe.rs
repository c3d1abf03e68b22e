//! Finds out which reader is on a port.

use tagwire_runtime::Link;

use super::port::Interruptible;
use super::{Cause, Error, FrontEnd, Options};
use crate::Model;
use crate::probe::{Found, Progress, Search};
use crate::text::count;

impl Options {
    /// Finds out which of these models the reader on the port can be. It fails if none fits.
    pub fn probe(
        &self,
        front: &dyn FrontEnd,
        models: impl IntoIterator<Item = Model>,
        progress: impl FnMut(Progress),
    ) -> Result<Found, Error> {
        self.check(front)?;
        if self.is_sim() {
            let port = front.terms().option("port", "sim");
            return Err(Error::usage(format!(
                "`{port}` needs a model; `tagwire simulate MODEL --pty` gives a port to probe"
            )));
        } else if self.lacks_tcp_port() {
            return Err(Error::usage("models differ in their TCP port, so write tcp://HOST:PORT"));
        }
        let search = match (Search::new(models), self.baud) {
            (search, _) if self.is_tcp() => search.over_tcp(),
            (search, Some(baud)) => search.with_baud(baud),
            (search, None) => search,
        };
        let open = |link: &Link| Ok(Interruptible { port: Box::new(self.open(*link)?), front });
        let (found, port) = (search.run(open, progress).map_err(Error::port)?, &self.port);
        match found {
            found if !found.matches.is_empty() => Ok(found),
            Found { bytes_heard: 0, .. } => Err(Error::new(
                Cause::Silence,
                format!("no reader answers on {port}, and nothing came; check its power and its wiring"),
            )),
            Found { bytes_heard, .. } => Err(Error::new(
                Cause::Answer,
                format!(
                    "no model fits the {} that came from {port}; `tagwire new` starts a definition for another reader",
                    count(bytes_heard as u64, "byte")
                ),
            )),
        }
    }
}
