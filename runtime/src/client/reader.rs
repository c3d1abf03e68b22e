//! The `Reader` that is both blocking and async, written once so that the two cannot drift apart.

/// Defines `Reader`, `Exchange` and `Tags` over the `Transport` in scope. Give it `async await`, or nothing.
macro_rules! reader {
    ($($async:ident $await:ident)?) => {
        use $crate::client::halt::Poll;
        use $crate::client::inventory::Told;
        use $crate::client::{Connection, Error, Next, PartOf, Plan, Polled, Presence, Rounds, Seen, Transfer, Wait};
        use $crate::{Command, Frame, FullRoom, Inventory, Protocol, Room, Single, TagRead, Upload};

        /// A reader of the model `M`, at the far end of the transport `T`. It never sends a request twice.
        ///
        /// `R` is the [`Room`] that it has for frames and events.
        #[derive(Debug)]
        pub struct Reader<M: Protocol, T, R: Room<M> = FullRoom> {
            connection: Connection<M, R>,
            transport: T,
        }

        impl<M: Protocol, T: Transport> Reader<M, T> {
            /// Talks over a transport that is already open.
            pub fn new(model: M, transport: T) -> Self {
                Self::with_room(model, transport, FullRoom)
            }
        }

        impl<M: Protocol, T: Transport, R: Room<M>> Reader<M, T, R> {
            /// As [`new`](Reader::new), with buffers of your choice, such as [`RoomFor::<128>`](crate::RoomFor).
            pub fn with_room(model: M, transport: T, _: R) -> Self {
                Self { connection: Connection::new(model), transport }
            }

            /// The model that it speaks.
            pub fn model(&self) -> &M {
                self.connection.model()
            }

            /// Whether a frame with a bad checksum has been skipped.
            #[doc(hidden)]
            pub fn has_met_damage(&self) -> bool {
                self.connection.has_met_damage()
            }

            /// The transport.
            pub fn transport_mut(&mut self) -> &mut T {
                &mut self.transport
            }

            /// Gives the transport back. Events that were not asked for are dropped.
            pub fn into_transport(self) -> T {
                self.transport
            }

            /// Replaces the timeouts of the link and of every command; `None` restores the definition's.
            pub fn set_timeout(&mut self, timeout: Option<Duration>) {
                self.connection.set_timeout(timeout);
            }

            /// Says that the line returns every request, as some RS-485 adapters do.
            ///
            /// An echo is skipped anyway, unless the request's bytes would also be a reply to it.
            pub fn set_echo(&mut self, echoes: bool) {
                self.connection.set_echo(echoes);
            }

            /// Sends a request and waits for its reply. Events that come meanwhile are kept for
            /// [`event`](Self::event).
            pub $($async)? fn call<C>(&mut self, request: &C) -> Result<C::Reply<'_>, Error<M, T::Error>>
            where
                C: Command<M> + Single,
            {
                self.timed().begin();
                let outcome = self.run(|connection| connection.poll_reply(request).into())$(.$await)??;
                outcome.map_err(|halt| self.connection.explain(halt, request))?;
                self.connection.reply(request)
            }

            /// Sends any request. Its answer is then taken part by part, as it arrives.
            ///
            /// An async stream that buffers is flushed only when a part is asked for.
            pub $($async)? fn send<'a, C: Command<M>>(
                &'a mut self,
                request: &'a C,
            ) -> Result<Exchange<'a, M, T, C, R>, Error<M, T::Error>> {
                self.timed().begin();
                let outcome = self.run(|connection| connection.poll_sent(request).into())$(.$await)??;
                outcome.map_err(|halt| self.connection.explain(halt, request))?;
                Ok(Exchange { reader: self, request })
            }

            /// Sends any request, and shows `each` the reader's frames and their offsets until the command is over.
            #[doc(hidden)]
            pub $($async)? fn watch(
                &mut self,
                request: &impl Command<M>,
                mut each: impl FnMut(Seen, u64, &Frame<'_, M::Header>) -> core::ops::ControlFlow<()>,
            ) -> Result<(), Error<M, T::Error>> {
                self.timed().begin();
                let outcome = self.run(|connection| connection.poll_watched(request, &mut each).into())$(.$await)??;
                outcome.map_err(|halt| self.connection.explain(halt, request))
            }

            /// The oldest event that was kept, or else the next to come within `timeout`.
            ///
            /// Where the queue was full, [`Error::EventsLost`] stands in place of the events that are missing.
            /// [`Error::Misfit`] stands in place of one that does not fit the definition, or needs a setting.
            pub $($async)? fn event(&mut self, timeout: Duration) -> Result<Option<M::Event<'_>>, Error<M, T::Error>> {
                let mut wait = Wait::new(timeout, self.transport.now());
                let found = self.run_procedure(|connection| connection.poll_event(&mut wait))$(.$await)??;
                Ok(if found { self.connection.event() } else { None })
            }

            /// Reads tags, in whichever way the model reports them. Nothing is sent until the first is asked for.
            #[inline(always)]
            pub fn inventory(&mut self, plan: Plan) -> Tags<'_, M, T, R>
            where
                M: Inventory,
            {
                Tags { rounds: Rounds::new(&mut self.connection, plan), reader: self }
            }

            /// Sends an image, such as firmware. After each chunk, `progress` is told how many bytes the reader has
            /// accepted. Any error stops the upload, and the finishing request is then not sent.
            pub $($async)? fn upload(
                &mut self,
                image: &[u8],
                mut progress: impl FnMut(usize),
            ) -> Result<(), Error<M, T::Error>>
            where
                M: Upload,
            {
                let mut transfer = Transfer::new(&self.connection, image)?;
                self.run_procedure(|connection| transfer.poll(connection, &mut progress))$(.$await)?
            }

            /// Does the I/O that `poll` asks for, until it is ready.
            $($async)? fn run<V>(
                &mut self,
                mut poll: impl FnMut(&mut Connection<M, R>) -> Next<V>,
            ) -> Result<V, Error<M, T::Error>> {
                loop {
                    let writes = match poll(self.timed()) {
                        Next::Ready(value) => return Ok(value),
                        Next::Read => false,
                        Next::Write => true,
                    };
                    self.transfer(writes)$(.$await)?.map_err(Error::Io)?;
                }
            }

            /// The same for a poll that has errors of its own.
            $($async)? fn run_procedure<V>(
                &mut self,
                mut poll: impl FnMut(&mut Connection<M, R>) -> Poll<V, M, T::Error>,
            ) -> Result<V, Error<M, T::Error>> {
                self.run(|connection| Next::of(poll(connection)))$(.$await)??
            }

            /// The connection, once it has been told the time.
            #[inline(never)]
            fn timed(&mut self) -> &mut Connection<M, R> {
                self.connection.at(self.transport.now())
            }

            /// One read or write.
            #[inline(never)]
            $($async)? fn transfer(&mut self, writes: bool) -> Result<(), T::Error> {
                let wait = self.connection.patience();
                if writes {
                    let result = self.transport.write(self.connection.unsent(), wait)$(.$await)?;
                    self.timed().sent(result)
                } else {
                    let result = self.transport.read(self.connection.room(), wait)$(.$await)?;
                    self.timed().received(result)
                }
            }
        }

        /// A command under way. If it is dropped early, the next command first waits out the rest of the answer.
        #[derive(Debug)]
        #[must_use = "the answer has not been read"]
        pub struct Exchange<'a, M: Protocol, T, C, R: Room<M> = FullRoom> {
            reader: &'a mut Reader<M, T, R>,
            request: &'a C,
        }

        impl<M: Protocol, T: Transport, C: Command<M>, R: Room<M>> Exchange<'_, M, T, C, R> {
            /// The next part of the answer, or `None` once the reply has been given.
            ///
            /// [`Error::Misfit`] stands in place of an item that does not fit the definition, and the rest can follow.
            pub $($async)? fn next_part(&mut self) -> Result<Option<PartOf<'_, C, M>>, Error<M, T::Error>> {
                let request = self.request;
                let outcome = self.reader.run(|connection| connection.poll_part(request).into())$(.$await)??;
                let found = outcome.map_err(|halt| self.reader.connection.explain(halt, request))?;
                Ok(if found { self.reader.connection.part(request) } else { None })
            }
        }

        /// An inventory under way. It can go on after an error; dropping it does not [`stop`](Self::stop) the reader.
        #[must_use = "nothing is sent until a tag is asked for"]
        pub struct Tags<'a, M: Inventory, T, R: Room<M> = FullRoom> {
            reader: &'a mut Reader<M, T, R>,
            rounds: Rounds<M>,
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

            /// Waits at most `timeout` for a tag, so that the caller can watch a deadline or a signal too.
            pub $($async)? fn poll(&mut self, timeout: Duration) -> Result<Polled<M::Refusal>, Error<M, T::Error>> {
                let wait = Wait::new(timeout, self.now());
                let told = self.advance(wait)$(.$await)??;
                Ok(self.rounds.polled(&self.reader.connection, told))
            }

            $($async)? fn advance(&mut self, mut wait: Wait) -> Result<Told, Error<M, T::Error>> {
                let Self { reader, rounds } = self;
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
                let Self { reader, rounds } = self;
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

            /// Lets the round end and stops the reader. The tags that were still on their way go to `each`.
            pub $($async)? fn stop(mut self, mut each: impl FnMut(TagRead)) -> Result<(), Error<M, T::Error>> {
                let Self { reader, rounds } = &mut self;
                let mut failure = None;
                let mut each = |polled: Polled<_>| polled.read().map_or((), &mut each);
                rounds.stop(reader.timed(), true);
                reader.run_procedure(|connection| rounds.poll_stopped(connection, &mut each, &mut failure))$(.$await)?
            }
        }

        impl<M: Inventory, T, R: Room<M>> core::fmt::Debug for Tags<'_, M, T, R> {
            fn fmt(&self, f: &mut core::fmt::Formatter<'_>) -> core::fmt::Result {
                f.debug_tuple("Tags").field(&self.rounds).finish()
            }
        }

        $crate::client::procedures::procedures!($($async $await)?);
    };
}
pub(crate) use reader;
