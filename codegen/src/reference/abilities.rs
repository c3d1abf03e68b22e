//! What the model can do alike with others: tag access, configuration and probing.

use tagwire_runtime::access::Task;
use tagwire_runtime::config::Lasts;

use super::{Page, link, sentences};
use crate::ir::*;

impl Page<'_> {
    fn command_link(&self, request: &FixedRequest) -> String {
        link(&self.model.commands[request.command].name, "command")
    }

    pub(super) fn tag_access(&mut self) {
        let Some(access) = &self.model.access else { return };
        self.section("Tag access");
        let operations = format!("`tagwire tag` can `{}`.", access.operations().join("`, `"));
        self.paragraph(sentences([operations, access.caveat().unwrap_or_default().to_owned()]));
        let row = |(task, template): (&Task, &Template)| {
            let purpose = match task {
                Task::Search => "Look for tags that the inventory misses",
                Task::Recall => "Note the reader's own selection",
                Task::Select => "Select the tag",
                Task::Clear => "Drop that selection",
                Task::Read => "Read",
                Task::Write => "Write",
                Task::Rename => "Set the EPC",
                Task::Lock => "Lock and unlock",
                Task::Kill => "Kill",
            };
            [purpose.to_owned(), self.command_link(&template.request)]
        };
        self.table(["To", "It sends"], access.tasks.iter().zip(&access.templates).map(row).collect());
    }

    pub(super) fn configuration(&mut self) {
        let Config { blocks, effects, power, region } = &self.model.config;
        if blocks.is_empty() {
            return;
        }
        self.section("Configuration");
        let power = power.as_ref().map(|power| format!("`power` goes from {}.", power.describe()));
        let region = region.as_ref().map(|region| format!("`region` can be `{}`.", region.names.join("`, `")));
        self.paragraph(sentences(power.into_iter().chain(region)));
        let row = |(block, (lasts, needs_restart)): (&Block, &(Lasts, bool))| {
            let setters: Vec<_> = block.setters.iter().map(|setter| self.command_link(&setter.request)).collect();
            let fields = &self.model.body(block.reply).fields;
            let line: Vec<_> = block.line.iter().map(|path| self.model.dotted(fields, path)).collect();
            let notes = [
                block.apply.as_ref().map(|apply| format!("{} follows.", self.command_link(apply))),
                block
                    .store
                    .as_ref()
                    .map(|store| format!("It outlasts a restart only after {}.", self.command_link(store))),
                (*lasts == Lasts::UntilRestart).then(|| "It lasts until a restart.".to_owned()),
                needs_restart.then(|| "It takes effect after a restart.".to_owned()),
                (!line.is_empty()).then(|| format!("`{}` can cut the line.", line.join("`, `"))),
            ];
            let name = format!("`{}`", block.name);
            [name, self.command_link(&block.getter), setters.join(", "), sentences(notes.into_iter().flatten())]
        };
        self.table(["Part", "Read by", "Changed by", "A change"], blocks.iter().zip(effects).map(row).collect());
    }

    pub(super) fn probing(&mut self) {
        let Some(Probe { request, condition, .. }) = &self.model.probe else { return };
        self.section("Probing");
        let condition =
            condition.as_ref().map_or(String::new(), |condition| format!(", for which `{condition}` must hold"));
        self.paragraph(format!("`tagwire probe` knows it by the reply to {}{condition}.", self.command_link(request)));
    }
}
