//! The sections on commands, events and errors, with their examples.

use humantime::format_duration;
use tagwire_runtime::Side;

use super::{Page, hex_number, json_code, link, sentences, written};
use crate::interpret::json;
use crate::ir::*;
use crate::literal::hex;
use crate::markdown::escape;

impl Page<'_> {
    pub(super) fn commands(&mut self) {
        let model = self.model;
        if model.commands.is_empty() {
            return;
        }
        self.section("Commands");
        let row = |command: &Command| {
            let summary = command.about.doc.split_inclusive(". ").next().unwrap_or_default().trim();
            [link(&command.name, "command"), self.header(&model.messages[command.request].header), escape(summary)]
        };
        self.table(["Command", "Header", "Does"], model.commands.iter().map(row).collect());
        model.commands.iter().for_each(|command| self.command(command));
    }

    fn command(&mut self, command: &Command) {
        let model = self.model;
        self.entry(&command.name, "command", &command.about);
        let end = match (command.end, command.item) {
            _ if let Some(duty) =
                model.duties.iter().find(|duty| model.commands[duty.request.command].name == command.name) =>
            {
                let to = duty.to.as_ref().map_or("any frame".to_owned(), |to| {
                    let Message { name, kind, command, .. } = &model.messages[to.message];
                    format!("each {} {}", link(name, if command.is_some() { "command" } else { "event" }), kind.name())
                });
                let condition = duty.condition.as_ref().map(|own| format!(" with `{own}`")).unwrap_or_default();
                Some(format!("The client sends it by itself, to answer {to}{condition}."))
            }
            (End::Silence(time), _) if time.is_zero() => Some("The reader does not answer it.".to_owned()),
            (End::Silence(time), _) => {
                Some(format!("It has no reply, and ends after {} of silence.", format_duration(time)))
            }
            (End::Count(field), Some(item)) => {
                Some(format!("It has no reply, and ends after `{}` items.", model.body(item).fields[field].name))
            }
            _ => None,
        };
        let irreversible = command.irreversible.then(|| "**It can't be undone.**".to_owned());
        let limit = command.limit.map(|time| format!("Items may keep coming for {}.", format_duration(time)));
        let timeout = command.timeout.map(|time| format!("An answer may take {}.", format_duration(time)));
        self.paragraph(sentences([irreversible, end, timeout, limit].into_iter().flatten()));
        for (title, message) in [("Request", Some(command.request)), ("Item", command.item), ("Reply", command.reply())]
        {
            let Some(message) = message else { continue };
            // A request without a doc of its own has its command's.
            let own = &model.messages[message].about;
            let about = if *own == command.about { String::new() } else { self.about(own) };
            self.message(message, sentences([format!("**{title}.**"), about]));
        }
        let is_request = |frame: &ExampleFrame| frame.message.as_ref().is_some_and(|own| own.0 == command.request);
        self.examples(is_request);
    }

    pub(super) fn lone_messages(&mut self, title: &str, kind: Kind) {
        for (at, (index, message)) in self.model.messages_of(kind).enumerate() {
            if at == 0 {
                self.section(title);
            }
            self.entry(&message.name, kind.name(), &message.about);
            self.message(index, if kind == Kind::Error { self.reach(index) } else { String::new() });
            self.examples(|frame| frame.message.as_ref().is_some_and(|own| own.0 == index));
        }
    }

    /// Which commands an error answers.
    fn reach(&self, error: MessageId) -> String {
        let answered = |interim: bool| -> Vec<String> {
            let is_it = |answer: &Candidate| answer.message == error && (answer.verdict == Verdict::Interim) == interim;
            let commands = self.model.commands.iter().filter(|command| command.answers.iter().any(is_it));
            commands.map(|command| link(&command.name, "command")).collect()
        };
        let (ends, interim) = (answered(false), answered(true));
        let all = self.model.commands.iter().filter(|command| !command.is_duty).count();
        let ends = match ends.len() {
            0 => String::new(),
            count if count == all => "It can end any command.".to_owned(),
            count if count + interim.len() == all => "It can end any other command.".to_owned(),
            _ => format!("It can end {}.", ends.join(", ")),
        };
        let interim = (!interim.is_empty()).then(|| format!("During {} it is only a report.", interim.join(", ")));
        sentences(interim.into_iter().chain([ends]))
    }

    fn message(&mut self, index: MessageId, lead: String) {
        let (model, body) = (self.model, self.model.body(index));
        let message = &model.messages[index];
        let all = model.layout_set(message.kind.side());
        let named = message.header.layouts.iter().filter(|name| *name != LayoutId::FIRST);
        let layouts: Vec<_> = named.map(|name| format!("`{}`", model.layout_name(name))).collect();
        let facts = [
            (message.header.layouts != all && !layouts.is_empty())
                .then(|| format!("Layout: {}.", layouts.join(" or "))),
            (!message.header.fields.is_empty()).then(|| format!("Header: {}.", self.header(&message.header))),
            message.role.map(|role| match role {
                EventRole::Greeting => "The client sends nothing until it has come.".to_owned(),
                EventRole::Ack => "It says that a request has arrived, and that its answer follows.".to_owned(),
                EventRole::Arrival => "Its tag counts as there until the reader says that it has gone.".to_owned(),
                EventRole::Departure => "Its tag has gone, so it is no read.".to_owned(),
            }),
            Some(sentences(
                message.relative.iter().map(|own| format!("Its `{}` is `{}`.", model.header[own.field].name, own.expr)),
            )),
            message.condition.as_ref().map(|condition| format!("Only if `{condition}`.")),
            message.has_tags.then(|| {
                format!("It reports {}.", if model.lists_tags(&Type::Struct(message.body)) { "tags" } else { "a tag" })
            }),
            body.fields.is_empty().then(|| "No fields.".to_owned()),
        ];
        self.paragraph(sentences([lead].into_iter().chain(facts.into_iter().flatten())));
        self.fields(body);
    }

    fn header(&self, header: &HeaderMatch) -> String {
        let one = |HeaderValues { field, values }: &HeaderValues| {
            let field = &self.model.header[*field];
            let values: Vec<_> = values.iter().map(|value| hex_number(*value, field.bits)).collect();
            format!("`{}` {}", field.name, values.join(" or "))
        };
        header.fields.iter().map(one).collect::<Vec<_>>().join(", ")
    }

    /// Shows the examples whose first frame is one of these.
    fn examples(&mut self, is_own: impl Fn(&ExampleFrame) -> bool) {
        let model = self.model;
        for example in model.examples.iter().filter(|example| example.frames.first().is_some_and(&is_own)) {
            let mut context = vec![escape(&example.source)];
            context.extend(
                (example.framing != FramingId::FIRST)
                    .then(|| format!("`--framing {}`", model.framings[example.framing].name)),
            );
            context.extend(example.settings.iter().map(|(index, value)| {
                let setting = &model.settings[*index].field;
                let value = written(|text| json::value(text, model, &setting.ty, &Value::Number(*value)));
                format!("`--set {}={}`", setting.name, value.trim_matches('"'))
            }));
            self.paragraph(sentences([format!("Example ({}).", context.join(", ")), escape(&example.doc)]));
            let lines: String = example.frames.iter().map(|frame| self.frame(frame)).collect();
            self.blocks.push(format!("```text\n{lines}```"));
            for Erratum { reason, printed } in example.frames.iter().filter_map(|frame| frame.erratum.as_ref()) {
                self.paragraph(format!("**Erratum:** {}", escape(reason)));
                let printed = escape(printed.as_deref().unwrap_or_default());
                self.errata.push([self.subject.clone(), escape(&example.source), printed, escape(reason)]);
            }
        }
    }

    fn frame(&self, frame: &ExampleFrame) -> String {
        let bytes = format!("{} {}\n", if frame.from == Side::Host { '>' } else { '<' }, hex(&frame.bytes, " "));
        let Some((message, value)) = &frame.message else { return bytes };
        let values = written(|text| json::fields(text, self.model, &self.model.body(*message).fields, value.many()));
        match (&self.model.messages[*message], values.as_str()) {
            (Message { kind: Kind::Error, name, .. }, _) => format!("{bytes}  error {name} {values}\n"),
            (_, "{}") => bytes,
            _ => format!("{bytes}  {values}\n"),
        }
    }

    pub(super) fn strays(&mut self) {
        if self.model.examples.iter().any(|example| example.owner.is_empty()) {
            self.section("Frames that fit no message");
            self.examples(|frame| frame.message.is_none());
        }
    }

    /// What `inventory` and `upload` send.
    pub(super) fn procedures(&mut self) {
        let (model, inventory) = (self.model, &self.model.inventory);
        let command = |order: &FixedRequest| link(&model.commands[order.command].name, "command");
        let (stop, close) = inventory.stop.split_at(inventory.closes_from.unwrap_or(inventory.stop.len()));
        let steps = [
            ("Once, first", &*inventory.start),
            ("Each round", &inventory.round),
            ("Once, last", stop),
            ("To close", close),
        ];
        let row = |when: &str, Step { request: order, condition, again, is_optional }: &Step| {
            let fields = &model.body(model.commands[order.command].request).fields;
            let mut stated = order.value.many().to_vec();
            order.computed.iter().for_each(|(field, _)| stated[*field] = Value::Absent);
            let values =
                Some(written(|text| json::fields(text, model, fields, &stated))).filter(|values| values != "{}");
            let computed = order.computed.iter().map(|(field, expr)| format!("`{}` is `{expr}`.", fields[*field].name));
            let [condition, again] =
                [condition, again].map(|own| own.as_ref().map_or(String::new(), |own| format!("`{own}`")));
            let refusal = if *is_optional { "is passed over" } else { "" };
            [
                when.to_owned(),
                command(order),
                sentences(values.iter().map(|own| json_code(own)).chain(computed)),
                condition,
                again,
                refusal.to_owned(),
            ]
        };
        let rows: Vec<_> = steps.iter().flat_map(|(when, all)| all.iter().map(|order| row(when, order))).collect();
        if !rows.is_empty() {
            self.section("Inventory");
            self.table(["When", "Command", "Values", "Only if", "Again while", "A refusal"], rows);
            let no_tag = |ErrorMatch { error, condition }: &ErrorMatch| {
                let condition = condition.as_ref().map(|condition| format!(" with `{condition}`"));
                link(&model.messages[*error].name, "error") + &condition.unwrap_or_default()
            };
            let empty: Vec<_> = inventory.empty.iter().map(no_tag).collect();
            self.blocks
                .extend((!empty.is_empty()).then(|| format!("These only mean \"no tag\": {}.", empty.join(", "))));
            let ping = inventory.ping.as_ref().map(command);
            self.blocks
                .extend(ping.map(|ping| format!("The command first sends {ping}, to see that the reader is there.")));
            let stop_hint = inventory.stop_hint.as_deref().map(escape);
            self.blocks
                .extend(stop_hint.map(|how| format!("The reader may have been left reporting tags by itself. {how}")));
        }
        if let Some(Upload { request, chunk, limit, finish, .. }) = &model.upload {
            self.section("Upload");
            let finish = finish.as_ref().map_or(String::new(), |order| format!(" Then {} is sent.", command(order)));
            let request = command(request);
            self.paragraph(format!("{request} sends an image of up to {limit} bytes in chunks of {chunk}.{finish}"));
        }
    }
}
