//! From a message that borrows its frame to its twin that owns its bytes, and back.

pub use alloc::string::String;
pub use alloc::vec::Vec;
use core::panic::RefUnwindSafe;

use crate::{Bytes, List, Text};

/// A message that can be kept, or sent to another thread. One that borrows becomes its twin in the module `owned`.
pub trait IntoOwned {
    /// Its twin, or else itself.
    type Owned: Clone + Send + Sync + RefUnwindSafe + 'static;

    /// Copies what it borrows.
    fn into_owned(self) -> Self::Owned;
}

/// The way back.
pub trait Lend<'a>: IntoOwned {
    /// The value that borrows from `owned`.
    fn lend(owned: &'a Self::Owned) -> Self;
}

/// Types that borrow nothing, and so are their own twins.
#[doc(hidden)]
#[macro_export]
macro_rules! plain {
    ($($name:ident),*) => {
        pub use super::{$($name),*};
        $crate::plain!(@each $($name),*);
    };
    (@each $($type:ty),*) => { $($crate::plain!(@generic [] $type);)* };
    (@generic [$($generics:tt)*] $type:ty) => {
        impl<$($generics)*> $crate::IntoOwned for $type {
            type Owned = Self;

            fn into_owned(self) -> Self {
                self
            }
        }

        impl<$($generics)*> $crate::owned::Lend<'_> for $type {
            fn lend(owned: &Self) -> Self {
                *owned
            }
        }
    };
}

plain!(@each (), bool, u8, u16, u32, u64, i8, i16, i32, i64);
plain!(@generic [const N: usize] Bytes<N>);
plain!(@generic [const N: usize] Text<N>);

/// In the module `owned`: converts between a struct or an enum there and the one of its name that borrows.
#[doc(hidden)]
#[macro_export]
macro_rules! twin {
    ($name:ident { $($field:ident),* }) => {
        $crate::twin!(@both $name, own => $name { $($field: $crate::IntoOwned::into_owned(own.$field)),* },
            Self { $($field: $crate::owned::Lend::lend(&own.$field)),* });
        $crate::twin!(@default $name);
    };
    (@enum $name:ident { $($variant:ident $(($value:ident))?),* } $($spare:ident)?) => {
        $crate::twin!(@both $name,
            own => match own {
                $(Self::$variant $(($value))? => $name::$variant $(($crate::IntoOwned::into_owned($value)))?,)*
                $(Self::$spare(never) => match *never {},)?
            },
            match *own { $($name::$variant $((ref $value))? => Self::$variant $(($crate::owned::Lend::lend($value)))?,)* });
    };
    (kind $name:ident { $($variant:ident),* } $($spare:ident)?) => {
        $crate::twin!(@enum $name { $($variant(value)),* } $($spare)?);
    };
    (choice $name:ident $variants:tt) => {
        $crate::twin!(@enum $name $variants);
        $crate::twin!(@default $name);
    };

    (@both $name:ident, $own:ident => $owned:expr, $lent:expr) => {
        impl $crate::IntoOwned for super::$name<'_> {
            type Owned = $name;

            fn into_owned(self) -> $name {
                let $own = self;
                $owned
            }
        }

        impl<'a> $crate::owned::Lend<'a> for super::$name<'a> {
            fn lend($own: &'a $name) -> Self {
                $lent
            }
        }

        impl From<super::$name<'_>> for $name {
            fn from(borrowed: super::$name<'_>) -> Self {
                $crate::IntoOwned::into_owned(borrowed)
            }
        }

        impl $name {
            /// The form that borrows from this one, to send or encode.
            pub fn borrowed(&self) -> super::$name<'_> {
                $crate::owned::Lend::lend(self)
            }
        }
    };
    (@default $name:ident) => {
        impl Default for $name {
            fn default() -> Self {
                Self::from(super::$name::default())
            }
        }
    };
}

impl IntoOwned for &[u8] {
    type Owned = Vec<u8>;

    fn into_owned(self) -> Vec<u8> {
        self.into()
    }
}

impl<'a> Lend<'a> for &'a [u8] {
    fn lend(owned: &'a Vec<u8>) -> Self {
        owned
    }
}

impl IntoOwned for &str {
    type Owned = String;

    fn into_owned(self) -> String {
        self.into()
    }
}

impl<'a> Lend<'a> for &'a str {
    fn lend(owned: &'a String) -> Self {
        owned
    }
}

impl<T: IntoOwned> IntoOwned for Option<T> {
    type Owned = Option<T::Owned>;

    fn into_owned(self) -> Self::Owned {
        self.map(T::into_owned)
    }
}

impl<'a, T: Lend<'a>> Lend<'a> for Option<T> {
    fn lend(owned: &'a Self::Owned) -> Self {
        owned.as_ref().map(T::lend)
    }
}

impl<T: IntoOwned, const N: usize> IntoOwned for [T; N] {
    type Owned = [T::Owned; N];

    fn into_owned(self) -> Self::Owned {
        self.map(T::into_owned)
    }
}

impl<'a, T: Lend<'a>, const N: usize> Lend<'a> for [T; N] {
    fn lend(owned: &'a Self::Owned) -> Self {
        owned.each_ref().map(T::lend)
    }
}

impl<T: IntoOwned + Copy, C: Copy> IntoOwned for List<'_, T, C> {
    type Owned = Vec<T::Owned>;

    fn into_owned(self) -> Self::Owned {
        self.iter().map(T::into_owned).collect()
    }
}

impl<'a, T: Lend<'a> + Copy, C: Copy> Lend<'a> for List<'a, T, C> {
    fn lend(owned: &'a Self::Owned) -> Self {
        Self::lent(owned, owned.len())
    }
}

/// A `Vec` of the twins of `T`.
pub(crate) trait Elements<'a, T>: Sync + RefUnwindSafe {
    fn at(&'a self, place: usize) -> Option<T>;
}

impl<'a, T: Lend<'a>> Elements<'a, T> for Vec<T::Owned> {
    fn at(&'a self, place: usize) -> Option<T> {
        self.get(place).map(T::lend)
    }
}
