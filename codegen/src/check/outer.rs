//! The fields that a struct written in place names in the structs around it.

use super::scope::Scope;
use super::{Checked, Checker, REPORTED, fail_with};
use crate::diagnostic::Code;
use crate::ir::{Expr, Number, Origin, StructId, intern};
use crate::source::Place;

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
        Ok(Some((Origin::Outer(intern(&mut enclosing.named.borrow_mut(), read)), number)))
    }

    /// Makes sure that a struct that is met again finds its outer fields where it first did.
    pub(super) fn same_outer(&mut self, id: StructId, place: Place, scope: &Scope) -> Checked<()> {
        for first in self.model.structs[id].outer.clone() {
            if self.read(first.to_string(), place, scope)?.0 != first {
                let message = format!("this struct is used twice, and `{first}` is another field each time");
                return fail_with(Code::Expression, place, message, "write its fields out in both places");
            }
        }
        Ok(())
    }
}
