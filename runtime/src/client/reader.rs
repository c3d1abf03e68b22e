//! The `Reader` that is both blocking and async, written once so that the two cannot drift apart.

/// Defines `Reader` and `Exchange` over the `Transport` in scope. Give it `async await`, or nothing.
macro_rules! reader {
    ($($async:ident $await:ident)?) => {
        use $crate::client::halt::Poll;
        use $crate::client::{Connection, Error, Next, PartOf, Plan, Rounds, Seen, Transfer, Wait};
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

            /// Whether a frame with a bad checksum has been skipped since this was last asked.
            #[doc(hidden)]
            pub fn take_damage(&mut self) -> bool {
                self.connection.take_damage()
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
            ///
            /// A reply with bytes, text or a list borrows the reader. `call_owned` gives one that can be kept.
            pub $($async)? fn call<C>(&mut self, request: &C) -> Result<C::Reply<'_>, Error<M, T::Error>>
            where
                C: Command<M> + Single,
            {
                self.timed().begin();
                let outcome = self.run(|connection| connection.poll_reply(request).into())$(.$await)??;
                outcome.map_err(|halt| self.connection.explain(halt, request))?;
                self.connection.reply(request)
            }

            /// As [`call`](Self::call), for a reply that can be collected or sent to another thread.
            #[cfg(feature = "alloc")]
            pub $($async)? fn call_owned<C, O>(&mut self, request: &C) -> Result<O, Error<M, T::Error>>
            where
                C: for<'a> Command<M, Reply<'a>: $crate::IntoOwned<Owned = O>> + Single,
            {
                self.call(request)$(.$await)?.map($crate::IntoOwned::into_owned)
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
                Tags { rounds: Rounds::new(&mut self.connection, plan), reader: self, is_closed: false }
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

        $crate::client::tags::tags!($($async $await)?);
        $crate::client::procedures::procedures!($($async $await)?);
    };
}
pub(crate) use reader;
