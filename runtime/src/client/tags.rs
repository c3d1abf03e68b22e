//! The `Tags` of either `Reader`.

/// Defines it for the `Reader` in scope. Give it `async await`, or nothing.
macro_rules! tags {
    ($($async:ident $await:ident)?) => {
        use $crate::client::inventory::Told;
        use $crate::client::{Polled, Presence};

        /// An inventory under way. It can go on after an error; dropping it does not [`stop`](Self::stop) the reader.
        #[must_use = "nothing is sent until a tag is asked for"]
        pub struct Tags<'a, M: Inventory, T, R: Room<M> = FullRoom> {
            reader: &'a mut Reader<M, T, R>,
            rounds: Rounds<M>,
            /// Whether it has ended as an iterator or a stream.
            is_closed: bool,
        }

        impl<M: Inventory, T: Transport, R: Room<M>> Tags<'_, M, T, R> {
            /// The next tag, however long that takes; `None` once the last round is over and the reader is stopped.
            pub $($async)? fn next_tag(&mut self) -> Result<Option<TagRead>, Error<M, T::Error>> {
                loop {
                    match self.advance(Wait::FOR_EVER)$(.$await)?? {
                        Told::Tag | Told::Arrived => return Ok(self.rounds.tag()),
                        Told::Done => return Ok(None),
                        _ => {}
                    }
                }
            }

            $($async)? fn next_item(&mut self) -> Option<Result<TagRead, Error<M, T::Error>>> {
                if self.is_closed {
                    return None;
                }
                let next = self.next_tag()$(.$await)?;
                self.is_closed = matches!(next, Err(Error::Closed));
                next.transpose()
            }

            /// Waits at most `timeout` for a tag, so that the caller can watch a deadline or a signal too.
            pub $($async)? fn poll(&mut self, timeout: Duration) -> Result<Polled<M::Refusal>, Error<M, T::Error>> {
                let wait = Wait::new(timeout, self.now());
                let told = self.advance(wait)$(.$await)??;
                Ok(self.rounds.polled(&self.reader.connection, told))
            }

            $($async)? fn advance(&mut self, mut wait: Wait) -> Result<Told, Error<M, T::Error>> {
                let Self { reader, rounds, .. } = self;
                let outcome = reader.run(|connection| rounds.advance(connection, &mut wait).into())$(.$await)??;
                outcome.map_err(|halt| rounds.explain(&mut reader.connection, halt))
            }

            /// As [`poll`](Self::poll), but a tag's first read is [`Polled::Arrived`], and [`Polled::Left`] follows once
            /// it has gone. Only rounds that went well count against a tag, so a dead reader makes none leave.
            pub $($async)? fn poll_presence(
                &mut self,
                presence: &mut Presence,
                timeout: Duration,
            ) -> Result<Polled<M::Refusal>, Error<M, T::Error>> {
                let Self { reader, rounds, .. } = self;
                let (whole, mut wait) = (Wait::new(timeout, reader.transport.now()), None);
                reader.run_procedure(|connection| presence.poll(rounds, connection, (&whole, &mut wait)))$(.$await)?
            }

            /// The time on the transport's clock.
            pub fn now(&mut self) -> Duration {
                self.reader.transport.now()
            }

            /// How many of its requests have ended well. It tells a reader with no tags in reach from a dead one.
            pub fn answered(&self) -> u64 {
                self.rounds.answered()
            }

            /// The plan without the rounds that are over, to go on with on a new connection.
            pub fn remaining(&self) -> Plan {
                self.rounds.remaining()
            }

            /// Leaves out the steps that close the connection, so that the reader can be used after the inventory.
            #[doc(hidden)]
            pub fn keep_open(&mut self) {
                self.rounds.keep_open();
            }

            /// How many sound frames have come from the reader on this connection.
            #[doc(hidden)]
            pub fn frames(&self) -> u64 {
                self.reader.connection.frames()
            }

            /// Whether the step that was under way when it wound down never ended.
            #[doc(hidden)]
            pub fn is_cut_short(&self) -> bool {
                self.rounds.is_cut_short()
            }

            /// Goes on to the stop steps, which the next polls send. Without patience the round is not waited for.
            #[doc(hidden)]
            pub fn wind_down(&mut self, is_patient: bool) {
                self.rounds.stop(self.reader.timed(), is_patient);
            }

            /// [Pauses](Self::pause) for one [`call`](Reader::call). If pausing fails, the request is not sent.
            #[cfg(feature = "alloc")]
            pub $($async)? fn call<C>(&mut self, request: &C) -> Result<C::Reply<'_>, Error<M, T::Error>>
            where
                C: Command<M> + Single,
            {
                self.pause()$(.$await)??.call(request)$(.$await)?
            }

            /// Lets the round end, stops the reader and lends it out. Asking for a tag starts it again, and gives first
            /// the tags and errors that came meanwhile. Only a step that stops the reader can fail it.
            #[cfg(feature = "alloc")]
            pub $($async)? fn pause(&mut self) -> Result<&mut Reader<M, T, R>, Error<M, T::Error>> {
                let (Self { reader, rounds, .. }, mut failure) = (self, None);
                rounds.pause();
                reader.run_procedure(|connection| rounds.poll_holding(connection, &mut failure))$(.$await)??;
                Ok(reader)
            }

            /// As `pause`, without a heap: the rest of the round's tags go to `each`, and its first error is returned.
            /// The reader is stopped even then, so a second try lends it out.
            pub $($async)? fn pause_with(
                &mut self,
                each: impl FnMut(TagRead),
            ) -> Result<&mut Reader<M, T, R>, Error<M, T::Error>> {
                self.rounds.pause();
                self.finish(each)$(.$await)??;
                Ok(self.reader)
            }

            /// Lets the step under way end and stops the reader. The tags that were still on their way go to `each`.
            pub $($async)? fn stop(mut self, each: impl FnMut(TagRead)) -> Result<(), Error<M, T::Error>> {
                self.wind_down(true);
                self.finish(each)$(.$await)?
            }

            $($async)? fn finish(&mut self, mut each: impl FnMut(TagRead)) -> Result<(), Error<M, T::Error>> {
                let (Self { reader, rounds, .. }, mut failure) = (self, None);
                let mut each = |told, tag| if told != Told::Left { each(tag) };
                reader.run_procedure(|connection| rounds.poll_stopped(connection, &mut each, &mut failure))$(.$await)?
            }
        }

        impl<M: Inventory, T, R: Room<M>> core::fmt::Debug for Tags<'_, M, T, R> {
            fn fmt(&self, f: &mut core::fmt::Formatter<'_>) -> core::fmt::Result {
                f.debug_tuple("Tags").field(&self.rounds).finish()
            }
        }
    };
}
pub(crate) use tags;
