//! A model's reference page.

use crate::ir::*;
use crate::output::Output;

/// The page, in Markdown.
pub fn reference(model: &Model, command: &str) -> Output {
    Output::new(format!("{}.md", model.name), ("<!--", " -->"), &format!(". Run `{command}` to write it again."), "")
}
