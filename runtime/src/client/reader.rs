//! The `Reader` that is both blocking and async, written once so that the two cannot drift apart.

/// Defines `Reader`, `Exchange` and `Tags` over the `Transport` in scope. Give it `async await`, or nothing.
macro_rules! reader {
    ($($async:ident $await:ident)?) => {
        use $crate::client::{Connection, Error, Next, PartOf, Plan, Polled, Presence, Rounds, Seen, Transfer, Wait};
        use $crate::{Command, Frame, Inventory, Protocol, Single, TagRead, Upload};

        /// A reader of the model `M`, at the far end of the transport `T`. It never sends a request twice.
        #[derive(Debug)]
        pub struct Reader<M: Protocol, T> {
            connection: Connection<M>,
            transport: T,
        }

        impl<M: Protocol, T: Transport> Reader<M, T> {
            /// Talks over a transport that is already open.
            pub fn new(model: M, transport: T) -> Self {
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
                self.connection.begin(self.transport.now());
                self.run(|connection, now| connection.poll_reply(request, now))$(.$await)??;
                self.connection.reply(request)
            }

            /// Sends any request. Its answer is then taken part by part, as it arrives.
            ///
            /// An async stream that buffers is flushed only when a part is asked for.
            pub $($async)? fn send<'a, C: Command<M>>(
                &'a mut self,
                request: &'a C,
            ) -> Result<Exchange<'a, M, T, C>, Error<M, T::Error>> {
                self.connection.begin(self.transport.now());
                self.run(|connection, now| connection.poll_sent(request, now))$(.$await)??;
                Ok(Exchange { reader: self, request })
            }

            /// Sends any request, and shows `each` the reader's frames and their offsets until the command is over.
            #[doc(hidden)]
            pub $($async)? fn watch(
                &mut self,
                request: &impl Command<M>,
                mut each: impl FnMut(Seen, u64, &Frame<'_, M::Header>) -> core::ops::ControlFlow<()>,
            ) -> Result<(), Error<M, T::Error>> {
                self.connection.begin(self.transport.now());
                self.run(|connection, now| connection.poll_watched(request, &mut each, now))$(.$await)?
            }

            /// The oldest event that was kept, or else the next to come within `timeout`.
            ///
            /// Where the queue was full, [`Error::EventsLost`] stands in place of the events that are missing.
            /// [`Error::Misfit`] stands in place of one that does not fit the definition, or needs a setting.
            pub $($async)? fn event(&mut self, timeout: Duration) -> Result<Option<M::Event<'_>>, Error<M, T::Error>> {
                let mut wait = Wait::new(timeout, self.transport.now());
                let found = self.run(|connection, now| connection.poll_event(&mut wait, now))$(.$await)??;
                Ok(if found { self.connection.event() } else { None })
            }

            /// Reads tags, in whichever way the model reports them. Nothing is sent until the first is asked for.
            pub fn inventory(&mut self, plan: Plan) -> Tags<'_, M, T>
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
                let mut transfer = Transfer::new(self.model(), image)?;
                self.run(|connection, now| transfer.poll(connection, &mut progress, now))$(.$await)?
            }

            /// Does the I/O that `poll` asks for, until it is ready.
            $($async)? fn run<R>(
                &mut self,
                mut poll: impl FnMut(&mut Connection<M>, Duration) -> Result<Next<R>, Error<M, T::Error>>,
            ) -> Result<R, Error<M, T::Error>> {
                let Self { connection, transport } = self;
                loop {
                    let next = poll(connection, transport.now())?;
                    match next {
                        Next::Ready(value) => return Ok(value),
                        Next::Read(wait) => {
                            let result = transport.read(connection.room(), wait)$(.$await)?;
                            connection.received(result, transport.now())?;
                        }
                        Next::Write(wait) => {
                            let result = transport.write(connection.unsent(), wait)$(.$await)?;
                            connection.sent(result, transport.now())?;
                        }
                    }
                }
            }
        }

        /// A command under way. If it is dropped early, the next command first waits out the rest of the answer.
        #[derive(Debug)]
        #[must_use = "the answer has not been read"]
        pub struct Exchange<'a, M: Protocol, T, C> {
            reader: &'a mut Reader<M, T>,
            request: &'a C,
        }

        impl<M: Protocol, T: Transport, C: Command<M>> Exchange<'_, M, T, C> {
            /// The next part of the answer, or `None` once the reply has been given.
            ///
            /// [`Error::Misfit`] stands in place of an item that does not fit the definition, and the rest can follow.
            pub $($async)? fn next_part(&mut self) -> Result<Option<PartOf<'_, C, M>>, Error<M, T::Error>> {
                let request = self.request;
                let found = self.reader.run(|connection, now| connection.poll_part(request, now))$(.$await)??;
                Ok(if found { self.reader.connection.part(request) } else { None })
            }
        }

        /// An inventory under way. It can go on after an error; dropping it does not [`stop`](Self::stop) the reader.
        #[must_use = "nothing is sent until a tag is asked for"]
        pub struct Tags<'a, M: Inventory, T> {
            reader: &'a mut Reader<M, T>,
            rounds: Rounds<M>,
        }

        impl<M: Inventory, T: Transport> Tags<'_, M, T> {
            /// The next tag, however long that takes; `None` once the last round is over and the reader is stopped.
            pub $($async)? fn next_tag(&mut self) -> Result<Option<TagRead>, Error<M, T::Error>> {
                loop {
                    match self.poll(Duration::MAX)$(.$await)?? {
                        Polled::Tag(tag) | Polled::Arrived(tag) => return Ok(Some(tag)),
                        Polled::Done => return Ok(None),
                        Polled::Interim(_) | Polled::Pending | Polled::Overrun | Polled::Left(_) => {}
                    }
                }
            }

            /// Waits at most `timeout` for a tag, so that the caller can watch a deadline or a signal too.
            pub $($async)? fn poll(&mut self, timeout: Duration) -> Result<Polled<M::Refusal>, Error<M, T::Error>> {
                let Self { reader, rounds } = self;
                let mut wait = Wait::new(timeout, reader.transport.now());
                reader.run(|connection, now| rounds.poll(connection, &mut wait, now))$(.$await)?
            }

            /// As [`poll`](Self::poll), but a tag's first read is [`Polled::Arrived`], and [`Polled::Left`] follows once
            /// it has gone. Only rounds that went well count against a tag, so a dead reader makes none leave.
            pub $($async)? fn poll_presence(
                &mut self,
                presence: &mut Presence,
                timeout: Duration,
            ) -> Result<Polled<M::Refusal>, Error<M, T::Error>> {
                let Self { reader, rounds } = self;
                let (until, mut wait) = (reader.transport.now().saturating_add(timeout), None);
                reader.run(|connection, now| presence.poll(rounds, connection, (until, &mut wait), now))$(.$await)?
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
                self.rounds.stop(&mut self.reader.connection, is_patient, self.reader.transport.now());
            }

            /// Lets the round end and stops the reader. The tags that were still on their way go to `each`.
            pub $($async)? fn stop(mut self, mut each: impl FnMut(TagRead)) -> Result<(), Error<M, T::Error>> {
                let Self { reader, rounds } = &mut self;
                let mut failure = None;
                rounds.stop(&mut reader.connection, true, reader.transport.now());
                reader.run(|connection, now| rounds.poll_stopped(connection, &mut each, &mut failure, now))$(.$await)?
            }
        }

        impl<M: Inventory, T> core::fmt::Debug for Tags<'_, M, T> {
            fn fmt(&self, f: &mut core::fmt::Formatter<'_>) -> core::fmt::Result {
                f.debug_tuple("Tags").field(&self.rounds).finish()
            }
        }

        $crate::client::procedures::procedures!($($async $await)?);
    };
}
pub(crate) use reader;
