//! Macros that write what is the same for every message, so that generated code holds only what differs.
//!
//! They name the generated crate's own `Model`, `Header`, `Frame`, `Reply`, `Item` and `Answered`.

/// In `impl Message`: its name and its sender. A request also gives its variant of `Asked`, unless it notes more.
#[doc(hidden)]
#[macro_export]
macro_rules! named {
    ($name:literal, $side:expr $(, $asked:expr)?) => {
        fn name(&self) -> &'static str {
            $name
        }

        #[inline]
        fn side(&self) -> $crate::Side {
            $side
        }

        $(fn sent(&self, model: &Model) -> Model {
            model.asked($asked, $crate::Message::header(self, model))
        })?
    };
}

/// In `impl Command`: what follows from the request's `Message` and its `answers`. Give it what ends the command,
/// if that is no reply.
#[doc(hidden)]
#[macro_export]
macro_rules! command {
    () => {
        $crate::command!(@request);

        fn answer<'f>(&self, model: &Model, frame: &Frame<'f>) -> Answered<Self::Reply<'f>, Self::Item<'f>> {
            Self::answers(&$crate::Codec::after(model, self), frame)
        }
    };
    ($end:expr) => {
        $crate::command!(@request);

        fn answer<'f>(&self, model: &Model, frame: &Frame<'f>) -> Answered<Self::Reply<'f>, Self::Item<'f>> {
            Self::answers(&$crate::Codec::after(model, self), frame).map(|_| (), |item| item)
        }

        fn end(&self) -> $crate::End {
            $end
        }

        fn no_reply<'f>(&self) -> Option<Self::Reply<'f>> {
            Some(())
        }
    };
    (@request) => {
        fn command(&self) -> &'static str {
            $crate::Message::name(self)
        }

        fn write_request(&self, model: &Model, buffer: &mut [u8]) -> Result<usize, $crate::Error> {
            $crate::Codec::encode(model, self, buffer).map(<[u8]>::len)
        }
    };
}

/// Makes the enum of all messages of a kind a message itself, and lets each message convert into it.
///
/// It takes the variants whose messages have no lifetime, and then those that borrow. An enum that has a lifetime but
/// no message that borrows has the variant `Never_` for it.
#[doc(hidden)]
#[macro_export]
macro_rules! any_message {
    (Refusal, plain [$($variant:ident($message:ident)),*], borrowing []) => {
        $($crate::any_message!(@from $variant, $message, Refusal);)*
        $crate::any_message!(@message Refusal, $crate::Side::Reader, { [$($variant)*] [] });
    };
    ($kind:ident, plain $plain:tt, borrowing []) => {
        $crate::any_message!(@kind $kind $plain [] [Never_]);
    };
    ($kind:ident, plain $plain:tt, borrowing $borrowing:tt) => {
        $crate::any_message!(@kind $kind $plain $borrowing []);
    };

    (@kind $kind:ident [$($plain:ident($own:ident)),*] [$($borrowing:ident($borrower:ident)),*] $spare:tt) => {
        $($crate::any_message!(@from $plain, $own, $kind<'_>);)*
        $($crate::any_message!(@from $borrowing, $borrower<'a>, $kind<'a>, 'a);)*
        $crate::any_message!(@rest $kind { [$($plain)* $($borrowing)*] $spare } [$($plain $own)* $($borrowing $borrower)*] $spare);
    };
    (@rest Request $variants:tt $requests:tt $spare:tt) => {
        $crate::any_message!(@message Request<'_>, $crate::Side::Host, $variants);
        $crate::any_message!(@command $variants $requests $spare);
    };
    (@rest Event $variants:tt $($unused:tt)*) => {
        $crate::any_message!(@message Event<'_>, $crate::Side::Reader, $variants);
    };
    (@rest $answer:ident $variants:tt $($unused:tt)*) => {
        $crate::any_message!(@message $answer<'_>, $crate::Side::Reader, $variants);

        impl From<::core::convert::Infallible> for $answer<'_> {
            fn from(never: ::core::convert::Infallible) -> Self {
                match never {}
            }
        }
    };

    (@from $variant:ident, $message:ty, $any:ty $(, $lifetime:lifetime)?) => {
        impl<$($lifetime)?> From<$message> for $any {
            #[inline]
            fn from(message: $message) -> Self {
                Self::$variant(message)
            }
        }
    };
    (@each $any:ident { [$($variant:ident)*] [$($spare:ident)?] }, $message:ident => $result:expr) => {
        match *$any {
            $(Self::$variant(ref $message, ..) => $result,)*
            $(Self::$spare(never) => match *never {},)?
        }
    };

    (@message $any:ty, $side:expr, $all:tt) => {
        impl $crate::Message<Model> for $any {
            fn name(&self) -> &'static str {
                $crate::any_message!(@each self $all, own => $crate::Message::name(own))
            }

            fn header(&self, model: &Model) -> Header {
                $crate::any_message!(@each self $all, own => $crate::Message::header(own, model))
            }

            fn failure(&self) -> Option<$crate::outcome::Failure> {
                $crate::any_message!(@each self $all, own => $crate::Message::failure(own))
            }

            fn side(&self) -> $crate::Side {
                $side
            }

            fn layouts(&self) -> u32 {
                $crate::any_message!(@each self $all, own => $crate::Message::layouts(own))
            }

            fn check_header(&self, model: &Model, header: &Header) -> Result<(), $crate::Error> {
                $crate::any_message!(@each self $all, own => $crate::Message::check_header(own, model, header))
            }

            fn write_payload(&self, model: &Model, out: &mut impl $crate::write::Sink) -> Result<(), $crate::Error> {
                $crate::any_message!(@each self $all, own => $crate::Message::write_payload(own, model, out))
            }

            fn sent(&self, model: &Model) -> Model {
                $crate::any_message!(@each self $all, own => $crate::Message::sent(own, model))
            }
        }
    };

    (@terms $all:tt) => {
        fn timeout(&self) -> Option<::core::time::Duration> {
            $crate::any_message!(@each self $all, own => $crate::Command::timeout(own))
        }

        fn time_limit(&self) -> Option<::core::time::Duration> {
            $crate::any_message!(@each self $all, own => $crate::Command::time_limit(own))
        }

        fn end(&self) -> $crate::End {
            $crate::any_message!(@each self $all, own => $crate::Command::end(own))
        }

        fn has_items(&self) -> bool {
            $crate::any_message!(@each self $all, own => $crate::Command::has_items(own))
        }

        fn failure_in(&self, model: &Model, frame: &Frame<'_>) -> Option<$crate::outcome::Failure> {
            $crate::any_message!(@each self $all, own => $crate::Command::failure_in(own, model, frame))
        }
    };
    (@command $all:tt [$($variant:ident $request:ident)*] [$($spare:ident)?]) => {
        impl $crate::Command<Model> for Request<'_> {
            type Reply<'f> = Option<Reply<'f>>;
            type Item<'f> = Item<'f>;

            $crate::command!(@request);
            $crate::any_message!(@terms $all);

            fn no_reply<'f>(&self) -> Option<<Self as $crate::Command<Model>>::Reply<'f>> {
                ($crate::Command::end(self) != $crate::End::Reply).then_some(None)
            }

            fn answer<'f>(
                &self,
                model: &Model,
                frame: &Frame<'f>,
            ) -> Answered<<Self as $crate::Command<Model>>::Reply<'f>, <Self as $crate::Command<Model>>::Item<'f>> {
                match *self {
                    $(Self::$variant(ref own) => $request::answers(&$crate::Codec::after(model, own), frame)
                        .map(|reply| Some(reply.into()), Item::from),)*
                    $(Self::$spare(never) => match *never {},)?
                }
            }
        }
    };
}

/// Defines `Step_`, the requests that an inventory sends. `Request` would link every command.
///
/// Each comes with its [`Payload`](crate::write::Payload).
#[doc(hidden)]
#[macro_export]
macro_rules! steps {
    ($($variant:ident($request:ty, $payload:ty)),*) => {
        #[doc(hidden)]
        #[derive(Debug, Clone, Copy)]
        pub enum Step_ { $($variant($request, $payload)),* }

        impl Step_ {
            #[allow(unused_variables)]
            fn sent(&self, model: &Model) -> Model {
                $crate::any_message!(@each self { [$($variant)*] [] }, own => $crate::Message::sent(own, model))
            }
        }

        $crate::steps!(@command { [$($variant)*] [] } $($variant)*);
    };
    (@command $all:tt $($variant:ident)*) => {
        #[allow(unused_variables)]
        impl $crate::Command<Model> for Step_ {
            type Reply<'f> = ();
            type Item<'f> = ();

            $crate::any_message!(@terms $all);

            fn command(&self) -> &'static str {
                $crate::any_message!(@each self $all, own => $crate::Command::command(own))
            }

            fn write_request(&self, model: &Model, buffer: &mut [u8]) -> Result<usize, $crate::Error> {
                match *self {
                    $(Self::$variant(ref own, payload) => $crate::write::Payload::encode(payload, own, model, buffer),)*
                }
            }

            #[inline(always)]
            fn answer<'f>(&self, model: &Model, frame: &Frame<'f>) -> Answered<(), ()> {
                $crate::any_message!(@each self $all, own => $crate::Command::answer(own, model, frame).map(drop, drop))
            }
        }
    };
}
