//! Macros with which generated code tells serde of its structs and enums. Without the feature they give nothing.
//!
//! Their type parameters end in `_`, as a definition's own type can be called `S` or `D`.

/// `Serialize` from `Put`, or `Deserialize` from `Take`.
#[doc(hidden)]
#[macro_export]
macro_rules! serde_of {
    (put [$($generics:tt)*] $type:ty) => {
        impl<$($generics)*> $crate::serde::Serialize for $type {
            fn serialize<S_: $crate::serde::Serializer>(&self, to: S_) -> Result<S_::Ok, S_::Error> {
                $crate::ser::Put::put(self, $crate::ser::Form::SHOWN, to)
            }
        }
    };
    (take [$($generics:tt)*] $type:ty) => {
        impl<'de, $($generics)*> $crate::serde::Deserialize<'de> for $type {
            fn deserialize<D_: $crate::serde::Deserializer<'de>>(from: D_) -> Result<Self, D_::Error> {
                $crate::ser::Take::take($crate::ser::Form::SHOWN, from)
            }
        }
    };
}

/// A struct's fields, each with its name in the definition if that is another, and with its `ser::flags`.
///
/// For a struct that borrows, it is that one's twin in `owned` that is read.
#[doc(hidden)]
#[macro_export]
macro_rules! fields {
    ($name:ident) => {
        $crate::with_serde! { $crate::fields!(@put $name, $name, true, {}); $crate::fields!(@take $name, $name, {}); }
    };
    ($name:ident $fields:tt) => {
        $crate::with_serde! {
            $crate::fields!(@put $name, $name, false, $fields);
            $crate::fields!(@take $name, $name, $fields);
        }
    };
    ($name:ident<'_> $fields:tt) => {
        $crate::with_serde! {
            $crate::fields!(@put $name, $name<'_>, false, $fields);
            $crate::with_alloc! {
                $crate::fields!(@take owned::$name, $name<'static>, $fields);
                $crate::fields!(@twin owned::$name);
            }
        }
    };

    (@put $name:ident, $type:ty, $is_unit:literal, { $($field:ident $(as $key:literal)? $(: $($flag:ident)+)?),* }) => {
        #[allow(unused_variables, unused_mut)]
        impl $crate::ser::Record for $type {
            const NAME: &'static str = stringify!($name);
            const KEYS: &'static [&'static str] = &[$([$($key,)? stringify!($field)][0]),*];
            const FLAGS: &'static [u8] = &[$(0 $($(| $crate::ser::flags::$flag)+)?),*];
            const IS_UNIT: bool = $is_unit;

            fn put_field<S_: $crate::serde::Serializer>(&self, place: usize, form: $crate::ser::Form, to: S_) -> Result<S_::Ok, S_::Error> {
                let mut places = 0..;
                $(if places.next() == Some(place) {
                    return $crate::ser::Put::put(&self.$field, form, to);
                })*
                to.serialize_unit()
            }

            fn is_blank_at(&self, place: usize) -> bool {
                let mut places = 0_usize..;
                false $(|| places.next() == Some(place) && $crate::ser::Put::is_blank(&self.$field))*
            }
        }

        impl $crate::ser::Put for $type {
            fn put<S_: $crate::serde::Serializer>(&self, form: $crate::ser::Form, to: S_) -> Result<S_::Ok, S_::Error> {
                $crate::ser::put_record(self, form, to)
            }
        }

        $crate::serde_of!(put [] $type);
    };
    (@take $type:ty, $like:ty, { $($field:ident $(as $key:literal)? $(: $($flag:ident)+)?),* }) => {
        #[allow(unused_variables, unused_mut)]
        impl $crate::ser::Fill for $type {
            type Like = $like;

            fn take_field<'de, D_: $crate::serde::Deserializer<'de>>(&mut self, place: usize, form: $crate::ser::Form, from: D_) -> Result<(), D_::Error> {
                let mut places = 0_usize..;
                $(if places.next() == Some(place) {
                    self.$field = $crate::ser::Take::take(form, from)?;
                    return Ok(());
                })*
                Ok(())
            }
        }

        impl $crate::ser::Take for $type {
            fn take<'de, D_: $crate::serde::Deserializer<'de>>(form: $crate::ser::Form, from: D_) -> Result<Self, D_::Error> {
                $crate::ser::take_record(&mut [false; <$like as $crate::ser::Record>::KEYS.len()], form, from)
            }

            fn null() -> Option<Self> {
                <$like as $crate::ser::Record>::IS_UNIT.then(Self::default)
            }
        }

        $crate::serde_of!(take [] $type);
    };
    (@twin $type:ty) => {
        impl $crate::ser::Put for $type {
            fn put<S_: $crate::serde::Serializer>(&self, form: $crate::ser::Form, to: S_) -> Result<S_::Ok, S_::Error> {
                $crate::ser::Put::put(&self.borrowed(), form, to)
            }
        }

        $crate::serde_of!(put [] $type);
    };
}

/// An enum's variants, each behind its name in the definition. One that holds something has a flag for that,
/// unless the enum is that of a `kind` of message.
#[doc(hidden)]
#[macro_export]
macro_rules! variants {
    (kind Refusal { $($key:literal $variant:ident),* }) => { $crate::variants!(Refusal { $($key $variant(value)),* }); };
    (kind $name:ident { $($key:literal $variant:ident),* }) => {
        $crate::variants!($name<'_> { $($key $variant(value)),* });
    };
    ($name:ident $all:tt) => {
        $crate::with_serde! { $crate::variants!(@put $name, $name, $all); $crate::variants!(@take $name, $name, $all); }
    };
    ($name:ident<'_> $all:tt) => {
        $crate::with_serde! {
            $crate::variants!(@put $name, $name<'_>, $all);
            $crate::with_alloc! {
                $crate::variants!(@take $name, owned::$name, $all);
                $crate::fields!(@twin owned::$name);
            }
        }
    };

    (@put $name:ident, $type:ty, { $($key:literal $variant:ident $(($flag:ident))?),* }) => {
        #[allow(unused_variables, unused_mut, irrefutable_let_patterns)]
        impl $crate::ser::Put for $type {
            fn put<S_: $crate::serde::Serializer>(&self, form: $crate::ser::Form, to: S_) -> Result<S_::Ok, S_::Error> {
                let mut places = 0_u32..;
                $(if let (Some(place), Self::$variant $(($flag))?) = (places.next(), self) {
                    return $crate::variants!(@write to, form, (stringify!($name), place, $key) $(, $flag)?);
                })*
                to.serialize_unit()
            }
        }

        $crate::serde_of!(put [] $type);
    };
    (@write $to:ident, $form:ident, ($($place:expr),*)) => { $to.serialize_unit_variant($($place),*) };
    (@write $to:ident, $form:ident, ($($place:expr),*), $flag:ident) => {
        $to.serialize_newtype_variant($($place),*, &$crate::ser::Formed($flag, $form.of_field($crate::ser::flags::$flag)))
    };
    (@take $name:ident, $type:ty, { $($key:literal $variant:ident $(($flag:ident))?),* }) => {
        #[allow(unused_variables, unused_mut)]
        impl $crate::ser::Choice for $type {
            const NAME: &'static str = stringify!($name);
            const KEYS: &'static [&'static str] = &[$($key),*];

            fn pick<'de, A_: $crate::serde::de::VariantAccess<'de>>(place: usize, form: $crate::ser::Form, from: A_) -> Result<Self, A_::Error> {
                let mut places = 0_usize..;
                $(if places.next() == Some(place) {
                    return $crate::variants!(@read from, form, $variant $(, $flag)?);
                })*
                Err($crate::serde::de::Error::custom("there is no such variant"))
            }
        }

        impl $crate::ser::Take for $type {
            fn take<'de, D_: $crate::serde::Deserializer<'de>>(form: $crate::ser::Form, from: D_) -> Result<Self, D_::Error> {
                $crate::ser::take_choice(form, from)
            }
        }

        $crate::serde_of!(take [] $type);
    };
    (@read $from:ident, $form:ident, $variant:ident) => { $from.unit_variant().map(|()| Self::$variant) };
    (@read $from:ident, $form:ident, $variant:ident, $flag:ident) => {
        $from.newtype_variant_seed($crate::ser::Wanted::new($form.of_field($crate::ser::flags::$flag))).map(Self::$variant)
    };
}
