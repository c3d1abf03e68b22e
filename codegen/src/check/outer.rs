//! The fields that a struct written in place names in the structs around it.

use std::cell::RefCell;

use super::expr::{Scope, index_of};
use super::{Checked, Checker, REPORTED, fail_with};
use crate::diagnostic::Code;
use crate::ir::{Expr, Number, Origin};
use crate::syntax::{Entry, FieldForm, Fields, Or, Place};

/// The way out of the struct that is being checked.
pub(super) struct Enclosing<'a> {
    /// What the field that holds the struct can name.
    scope: Scope<'a>,
    /// All of the struct's own fields, as even a later one hides an outer one.
    own: &'a [Entry<FieldForm>],
    /// Whether the struct is written in `types`, and so must read the same wherever it is used.
    is_named: bool,
    /// What it has named so far.
    pub named: RefCell<Vec<Expr>>,
}

impl<'a> Enclosing<'a> {
    pub fn new(fields: &'a Fields, scope: &Scope<'a>) -> Self {
        let (own, is_named) = match &fields.value {
            Or::Long(entries) => (entries.as_slice(), scope.in_types),
            Or::Short(_) => (&[][..], true),
        };
        Self { scope: *scope, own, is_named, named: RefCell::default() }
    }
}

impl Scope<'_> {
    fn has(&self, name: &str) -> bool {
        self.fields.iter().any(|field| field.name == name) || self.broken.iter().any(|broken| broken == name)
    }

    /// Whether an earlier field here or further out has this name.
    pub(super) fn reaches(&self, name: &str) -> bool {
        self.has(name) || self.enclosing.is_some_and(|enclosing| enclosing.scope.reaches(name))
    }
}

impl Checker<'_> {
    /// The outer field that a dotted path names, if it names one.
    pub(super) fn outer(&mut self, path: &str, place: Place, scope: &Scope) -> Checked<Option<(Origin, Number)>> {
        let root = path.split('.').next().unwrap_or_default();
        let Some(enclosing) = scope.enclosing.filter(|_| !scope.has(root) && scope.reaches(root)) else {
            return Ok(None);
        };
        if enclosing.own.iter().any(|entry| entry.0.value == root) {
            let message = format!("this struct's own `{root}` is not read yet, and it hides the outer one");
            return fail_with(Code::Expression, place, message, "rename one of them");
        }
        if enclosing.is_named {
            let message = format!("`{root}` is outside this type, and only structs written in place see outer fields");
            return fail_with(Code::Expression, place, message, "write the fields where they are used, not in `types`");
        }
        let read = self.read(path.to_owned(), place, &enclosing.scope)?.0;
        let Expr::Read(_, number, _) = read else { return Err(REPORTED) };
        Ok(Some((Origin::Outer(index_of(&mut enclosing.named.borrow_mut(), read)), number)))
    }

    /// Makes sure that a struct that is met again finds its outer fields where it first did.
    pub(super) fn same_outer(&mut self, index: usize, place: Place, scope: &Scope) -> Checked<()> {
        for first in self.model.structs[index].outer.clone() {
            if self.read(first.to_string(), place, scope)?.0 != first {
                let message = format!("this struct is used twice, and `{first}` is another field each time");
                return fail_with(Code::Expression, place, message, "write its fields out in both places");
            }
        }
        Ok(())
    }
}
