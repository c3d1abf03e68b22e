//! A list that is wire bytes, the user's slice or the `Vec` of an owned message.

use core::fmt;

use crate::parse::Parsed;

/// Reads one element, given what its layout depends on.
pub(crate) type ElementParser<'a, T, C> = fn(&'a [u8], C) -> Parsed<'a, T>;

/// A list in a message. Make one from a slice with [`List::new`] or `.into()`.
///
/// A decoded list borrows the frame. Its elements have all been checked, and are read again as you iterate. `C` is
/// the model, where an element's layout depends on a setting or a request.
#[derive(Clone, Copy)]
pub struct List<'a, T, C = ()>(Source<'a, T, C>);

#[derive(Clone, Copy)]
enum Source<'a, T, C> {
    Slice(&'a [T]),
    Wire {
        bytes: &'a [u8],
        len: usize,
        context: C,
        element: ElementParser<'a, T, C>,
    },
    #[cfg(feature = "alloc")]
    Owned {
        all: &'a dyn crate::owned::Elements<'a, T>,
        start: usize,
        end: usize,
    },
}

impl<'a, T: Copy, C: Copy> List<'a, T, C> {
    /// A list of these elements.
    pub const fn new(elements: &'a [T]) -> Self {
        Self(Source::Slice(elements))
    }

    pub(crate) fn checked(bytes: &'a [u8], len: usize, context: C, element: ElementParser<'a, T, C>) -> Self {
        Self(Source::Wire { bytes, len, context, element })
    }

    #[cfg(feature = "alloc")]
    pub(crate) fn lent(all: &'a dyn crate::owned::Elements<'a, T>, len: usize) -> Self {
        Self(Source::Owned { all, start: 0, end: len })
    }

    /// The number of elements.
    pub fn len(&self) -> usize {
        match self.0 {
            Source::Slice(elements) => elements.len(),
            Source::Wire { len, .. } => len,
            #[cfg(feature = "alloc")]
            Source::Owned { start, end, .. } => end.saturating_sub(start),
        }
    }

    /// Whether there are no elements.
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// The elements, by value.
    pub fn iter(&self) -> ListIter<'a, T, C> {
        ListIter(*self)
    }
}

/// The elements of a [`List`].
#[derive(Clone)]
pub struct ListIter<'a, T, C = ()>(List<'a, T, C>);

impl<T: Copy, C: Copy> Iterator for ListIter<'_, T, C> {
    type Item = T;

    #[inline]
    fn next(&mut self) -> Option<T> {
        match &mut self.0.0 {
            Source::Slice(elements) => crate::slices::take_first(elements).copied(),
            Source::Wire { bytes, len, context, element } => {
                *len = len.checked_sub(1)?;
                let (rest, value) = element(bytes, *context).ok()?;
                *bytes = rest;
                Some(value)
            }
            #[cfg(feature = "alloc")]
            Source::Owned { all, start, .. } => all.at(*start).inspect(|_| *start += 1),
        }
    }

    fn size_hint(&self) -> (usize, Option<usize>) {
        (self.0.len(), Some(self.0.len()))
    }
}

impl<T: Copy, C: Copy> ExactSizeIterator for ListIter<'_, T, C> {}

impl<'a, T: Copy, C: Copy> IntoIterator for List<'a, T, C> {
    type Item = T;
    type IntoIter = ListIter<'a, T, C>;

    fn into_iter(self) -> Self::IntoIter {
        self.iter()
    }
}

impl<'a, T: Copy, C: Copy> IntoIterator for &List<'a, T, C> {
    type Item = T;
    type IntoIter = ListIter<'a, T, C>;

    fn into_iter(self) -> Self::IntoIter {
        self.iter()
    }
}

impl<'a, T: Copy, C: Copy> From<&'a [T]> for List<'a, T, C> {
    fn from(elements: &'a [T]) -> Self {
        Self::new(elements)
    }
}

impl<'a, T: Copy, C: Copy, const N: usize> From<&'a [T; N]> for List<'a, T, C> {
    fn from(elements: &'a [T; N]) -> Self {
        Self::new(elements)
    }
}

impl<T: Copy, C: Copy> Default for List<'_, T, C> {
    fn default() -> Self {
        Self::new(&[])
    }
}

impl<T: Copy + PartialEq, C: Copy> PartialEq for List<'_, T, C> {
    fn eq(&self, other: &Self) -> bool {
        self.iter().eq(other.iter())
    }
}

impl<T: Copy + Eq, C: Copy> Eq for List<'_, T, C> {}

impl<T: Copy + fmt::Debug, C: Copy> fmt::Debug for List<'_, T, C> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_list().entries(self.iter()).finish()
    }
}

impl<T: Copy + fmt::Debug, C: Copy> fmt::Debug for ListIter<'_, T, C> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}
