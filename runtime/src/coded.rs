//! What is the same for every coded value.

/// Shows a coded value by its name, or else by its number, and reads it back. The first release lists no names.
#[doc(hidden)]
#[macro_export]
macro_rules! coded {
    ($type:ident) => {
        impl ::core::fmt::Display for $type {
            fn fmt(&self, f: &mut ::core::fmt::Formatter<'_>) -> ::core::fmt::Result {
                match self.name() {
                    ::core::option::Option::Some(name) => f.pad(name),
                    ::core::option::Option::None => ::core::fmt::Display::fmt(&self.0, f),
                }
            }
        }

        impl ::core::fmt::Debug for $type {
            fn fmt(&self, f: &mut ::core::fmt::Formatter<'_>) -> ::core::fmt::Result {
                ::core::fmt::Display::fmt(self, f)
            }
        }

        $crate::serialize_coded!($type);
    };
    ($type:ident: $($named:ident),*) => {
        $crate::coded!($type);
        $crate::with_alloc! { $crate::plain!(@each $type); }

        /// From its name in either case, or from its number in decimal or as `0x1F`.
        impl ::core::str::FromStr for $type {
            type Err = $crate::ParseError;

            fn from_str(text: &str) -> Result<Self, Self::Err> {
                const NAMED: &[$type] = &[$($type::$named),*];
                $crate::parse_coded(text, &[$($type::$named.0),*], |place| NAMED.get(place)?.name()).map(Self)
            }
        }

        $crate::with_serde! {
            impl $crate::ser::Take for $type {
                fn take<'de, D_: $crate::serde::Deserializer<'de>>(form: $crate::ser::Form, from: D_) -> Result<Self, D_::Error> {
                    $crate::ser::take_coded(Self, form, from)
                }
            }

            $crate::serde_of!(take [] $type);
        }

        $crate::with_defmt! {
            impl $crate::defmt::Format for $type {
                fn format(&self, f: $crate::defmt::Formatter<'_>) {
                    match self.name() {
                        Some(name) => $crate::defmt::Format::format(name, f),
                        None => $crate::defmt::Format::format(&self.0, f),
                    }
                }
            }
        }
    };
}

#[doc(hidden)]
#[macro_export]
macro_rules! serialize_coded {
    ($type:ident) => {
        $crate::with_serde! {
            const _: () = {
                use ::core::result::Result;

                impl $crate::ser::Put for $type {
                    fn put<S_: $crate::serde::Serializer>(&self, form: $crate::ser::Form, to: S_) -> Result<S_::Ok, S_::Error> {
                        $crate::ser::put_coded(self.name(), self.0, form, to)
                    }

                    fn is_blank(&self) -> bool {
                        self.0 == 0
                    }
                }

                $crate::serde_of!(put [] $type);
            };
        }
    };
}
