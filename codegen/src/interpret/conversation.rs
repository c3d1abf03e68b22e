//! The model's part in a conversation: its sequence numbers, its steps, and the answers that the host owes.

use tagwire_runtime::engine::{self, Facts, Role as Part};
use tagwire_runtime::{Answer, Frame};

use super::{Error, Interpreter};
use crate::ir::*;

impl Interpreter {
    /// Moves on to the next request's sequence number.
    pub fn count_request(&mut self) {
        if let Some(Sequence { field, numbers }) = &self.model.sequence {
            self.blank[*field] = engine::next_number(self.blank[*field], numbers.clone());
        }
    }

    /// The sequence number in a header, if the model has any.
    pub fn sequence_in(&self, header: &Header) -> Option<u64> {
        self.model.sequence.as_ref().map(|sequence| header[sequence.field])
    }

    /// Whether the layout of this header from the reader has a sequence number.
    pub fn repeats_sequence(&self, header: &Header) -> bool {
        let layout = self.framing().reader.iter().find(|layout| Some(layout.name) == header.layout);
        layout
            .zip(self.model.sequence.as_ref())
            .is_some_and(|(layout, sequence)| layout.header.contains(&sequence.field))
    }

    /// What a frame from the reader is to the connection.
    pub fn role(&self, frame: &Frame<Header>) -> Option<Part> {
        self.model.messages.iter().find(|message| message.role.is_some())?;
        let event = self.event(frame)?;
        Some(match self.model.messages[event.message].role? {
            EventRole::Greeting => Part::Greeting(self.failure_in(&event)),
            EventRole::Ack => Part::Ack,
            EventRole::Arrival => Part::Arrival,
            EventRole::Departure => Part::Departure,
        })
    }

    /// The command with which the host must answer a frame, and its frame.
    pub fn owed(&self, frame: &Frame<Header>) -> Option<(CommandId, Result<Vec<u8>, Error>)> {
        self.model.duties.iter().find_map(|Duty { request, copied, to, condition }| {
            let heard = match to {
                Some(to) if to.header.allows(&frame.header) => self.read_as(to, frame).ok()?.value,
                Some(_) => return None,
                None => Value::Absent,
            };
            let number = |expr: &Expr| self.evaluate(expr, heard.many(), &frame.header);
            condition.as_ref().map_or(Some(1), number).filter(|holds| *holds != 0)?;
            let mut values = request.values(number)?;
            copied.iter().for_each(|(to, from)| values[*to] = heard.many()[*from].to_owned());
            let (message, value) = (self.model.commands[request.command].request, Value::Many(values));
            let mut header = self.header(message, None, &value);
            self.model.sequence.iter().for_each(|sequence| header[sequence.field] = frame.header[sequence.field]);
            Some((request.command, self.encode(message, &header, &value)))
        })
    }

    /// The value of an expression of an inventory's step.
    pub fn reckon(&self, expr: &Expr, facts: &Facts) -> Result<i64, Error> {
        let leaf = |leaf: &Expr| match leaf {
            Expr::Read(Origin::Fact(index), ..) => Ok(facts[*index]),
            _ => self.leaf(leaf, &[], &self.blank),
        };
        expr.evaluate(&leaf).map_err(|error| error.owned(&self.model))
    }

    /// Whether a step is sent, with the present settings and after these replies.
    pub fn is_sent(&self, step: &Step, facts: &Facts) -> Result<bool, Error> {
        Ok(step.condition.as_ref().map_or(Ok(1), |condition| self.reckon(condition, facts))? != 0)
    }

    /// Keeps what later steps need of an answer to the command that is under way. Without a frame, it forgets that.
    pub fn note(&self, command: CommandId, frame: Option<&Frame<Header>>, facts: &mut Facts) {
        let mut named = self.model.facts().filter(|(_, carried)| carried.command == command).peekable();
        match named.peek().and(frame).map(|frame| self.answer(command, frame)) {
            None => named.for_each(|(fact, _)| facts[fact] = 0),
            Some(Answer::Reply(own) | Answer::Item(own, _))
                if Some(own.message) == self.model.commands[command].last_answer() =>
            {
                for (fact, carried) in named {
                    let found = Value::at(own.value.many(), &carried.path);
                    facts[fact] = found.map_or(0, |found| found.number().unwrap_or(found.size() as i128)) as i64;
                }
            }
            Some(_) => {}
        }
    }
}
