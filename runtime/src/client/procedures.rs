//! The methods of either `Reader` that only start a longer procedure: tag access, configuration and probing.

/// The result of a procedure's future: awaited, or else run to its end.
macro_rules! result {
    ($future:expr) => {
        $crate::client::drive::finish($future)
    };
    ($future:expr, $await:ident) => {
        $future.$await
    };
}
pub(crate) use result;

/// Adds them to the `Reader` in scope, and defines `Tag`. Give it `async await`, or nothing.
macro_rules! procedures {
    ($($async:ident $await:ident)?) => {
        use $crate::access::{self, Access, Area, Bank, Lock, OldEpc, Password};
        use $crate::client::access::Chosen;
        use $crate::client::config;
        use $crate::client::procedures::result;
        use $crate::config::{Changed, Configure, Edit, Setter, Snapshot};
        use $crate::{Dbm, Epc, Probe};

        impl<M: Protocol, T: Transport, R: Room<M>> $crate::client::drive::Drive<M> for Reader<M, T, R> {
            type Io = T::Error;
            type Room = R;

            fn connection(&mut self) -> &mut Connection<M, R> {
                &mut self.connection
            }

            fn now(&mut self) -> Duration {
                self.transport.now()
            }

            async fn drive<V>(
                &mut self,
                poll: impl FnMut(&mut Connection<M, R>) -> Result<Next<V>, Error<M, T::Error>>,
            ) -> Result<V, Error<M, T::Error>> {
                self.run_procedure(poll)$(.$await)?
            }
        }

        impl<M: Probe, T: Transport, R: Room<M>> Reader<M, T, R> {
            /// Whether the reader answers the definition's harmless request as this model would, with these settings.
            /// Silence and a refusal are `false`. For a model that only greets, the greeting counts.
            pub $($async)? fn probe(&mut self) -> Result<bool, Error<M, T::Error>> {
                result!($crate::client::probe::probe(self) $(, $await)?)
            }
        }

        impl<M: Configure, T: Transport, R: Room<M>> Reader<M, T, R> {
            /// The transmit power; of several antennas, the highest.
            pub $($async)? fn power(&mut self) -> Result<Dbm, Error<M, T::Error>> {
                result!(config::power(self) $(, $await)?)
            }

            /// Sets the transmit power of every antenna. One that the model can't set exactly is refused.
            pub $($async)? fn set_power(&mut self, power: Dbm) -> Result<Changed, Error<M, T::Error>> {
                result!(config::set_power(self, power) $(, $await)?)
            }

            /// The radio's region, if it is one of the model's [`regions`](Configure::regions).
            pub $($async)? fn region(&mut self) -> Result<Option<&'static str>, Error<M, T::Error>> {
                result!(config::region(self) $(, $await)?)
            }

            /// Chooses one of the model's [`regions`](Configure::regions) with all its channels, unless the reader is
            /// in it already. Any other is refused.
            pub $($async)? fn set_region(&mut self, region: &str) -> Result<Changed, Error<M, T::Error>> {
                result!(config::set_region(self, region) $(, $await)?)
            }

            /// Lets `edit` change a setter that holds the reader's present values, sends it, and reads back.
            pub $($async)? fn update<S: Setter<M>>(
                &mut self,
                edit: impl FnOnce(&mut S),
            ) -> Result<Changed, Error<M, T::Error>> {
                self.change(&mut config::Update::new(edit))$(.$await)?
            }

            /// The same for a change that `tagwire-dynamic` has made from names and text.
            pub $($async)? fn change(&mut self, edit: &mut impl Edit<M>) -> Result<Changed, Error<M, T::Error>> {
                result!(config::change(self, edit) $(, $await)?)
            }

            /// Reads the whole configuration into one of `tagwire-dynamic`.
            pub $($async)? fn read_config(&mut self, into: &mut impl Snapshot<M>) -> Result<(), Error<M, T::Error>>
            where
                T::Error: core::fmt::Display,
            {
                result!(config::read_all(self, into) $(, $await)?)
            }

            /// Makes the changes outlast a restart that would otherwise end with it.
            pub $($async)? fn store_config(&mut self) -> Result<(), Error<M, T::Error>> {
                result!(config::store(self) $(, $await)?)
            }
        }

        impl<M: Access, T: Transport, R: Room<M>> Reader<M, T, R> {
            /// Looks for the tag with this EPC, or else for the only one in reach. It fails if the reader could take
            /// another tag for it.
            pub $($async)? fn tag(&mut self, epc: Option<&[u8]>) -> Result<Tag<'_, M, T, R>, access::Error<M, T::Error>> {
                self.tag_among(epc, |_| {})$(.$await)?
            }

            /// As [`tag`](Self::tag), and shows `each` every read of the look, so that you can offer a choice.
            pub $($async)? fn tag_among(
                &mut self,
                epc: Option<&[u8]>,
                each: impl FnMut(&TagRead),
            ) -> Result<Tag<'_, M, T, R>, access::Error<M, T::Error>> {
                result!(Chosen::find(self, epc, each) $(, $await)?).map(Tag)
            }
        }

        /// One tag in reach. Each method selects it, does its work, and puts the reader's own selection back.
        ///
        /// First a read shows that no tag with another EPC answers. No change is ever sent twice.
        pub struct Tag<'a, M: Access, T, R: Room<M> = FullRoom>(Chosen<'a, M, Reader<M, T, R>>);

        impl<'a, M: Access, T: Transport, R: Room<M>> Tag<'a, M, T, R> {
            /// Its EPC, as it is now.
            pub fn epc(&self) -> Epc {
                self.0.epc()
            }

            /// Whether the look found its EPC twice in one round. Several tags may then share it, and a change would go to
            /// any one of them. But some readers also report a lone tag twice.
            pub fn may_share_epc(&self) -> bool {
                self.0.is_repeated
            }

            /// With the tag's access password. A new one that you write takes its place.
            #[must_use]
            pub fn with_password(mut self, password: u32) -> Self {
                self.0.password = password;
                self
            }

            /// Once `flag` is set, the request under way is the last, but for putting the selection back. Dropping a
            /// future would skip that.
            #[must_use]
            pub fn with_stop(mut self, flag: &'a core::sync::atomic::AtomicBool) -> Self {
                self.0.stop = Some(flag);
                self
            }

            /// Fills `buffer`, which must hold whole words, from the word `start` on.
            pub $($async)? fn read(
                &mut self,
                bank: Bank,
                start: u32,
                buffer: &mut [u8],
            ) -> Result<(), access::Error<M, T::Error>> {
                result!(self.0.read(bank, start, buffer) $(, $await)?)
            }

            /// Writes whole words from the word `start` on, in as many requests as the reader needs, and reads back.
            pub $($async)? fn write(
                &mut self,
                bank: Bank,
                start: u32,
                data: &[u8],
            ) -> Result<(), access::Error<M, T::Error>> {
                result!(self.0.write(bank, start, data) $(, $await)?)
            }

            /// Gives it an EPC of 1 to 31 words, mends the length in its PC word, and looks for it again.
            pub $($async)? fn set_epc(&mut self, epc: &[u8]) -> Result<OldEpc, access::Error<M, T::Error>> {
                result!(self.0.set_epc(epc) $(, $await)?)
            }

            /// Writes one of its passwords, and reads back.
            pub $($async)? fn set_password(
                &mut self,
                kind: Password,
                password: u32,
            ) -> Result<(), access::Error<M, T::Error>> {
                result!(self.0.set_password(kind, password) $(, $await)?)
            }

            /// Locks or unlocks an area. Gen2 has no way to read that back.
            pub $($async)? fn lock(&mut self, area: Area, lock: Lock) -> Result<(), access::Error<M, T::Error>> {
                result!(self.0.lock(area, lock) $(, $await)?)
            }

            /// Silences it for good, and looks whether it has gone.
            pub $($async)? fn kill(mut self, kill_password: u32) -> Result<(), access::Error<M, T::Error>> {
                result!(self.0.kill(kill_password) $(, $await)?)
            }
        }

        impl<M: Access, T, R: Room<M>> core::fmt::Debug for Tag<'_, M, T, R> {
            fn fmt(&self, f: &mut core::fmt::Formatter<'_>) -> core::fmt::Result {
                write!(f, "Tag({})", self.0.epc())
            }
        }
    };
}
pub(crate) use procedures;
