//! What the reader knows, and what it answers.

mod compose;
mod image;
mod report;

use std::time::Duration;

use compose::Exchange;
use image::Image;
use tagwire_codegen::interpret::Interpreter;
use tagwire_codegen::ir::*;
use tagwire_runtime::{Frame, Side};

use crate::Tag;

/// The frames that answer one request.
#[derive(Default)]
pub(crate) struct Answer {
    pub frames: Vec<Vec<u8>>,
    pub delay: Duration,
}

pub(crate) struct Reader {
    pub engine: Interpreter,
    pub tags: Vec<Tag>,
    pub image: Image,
    pub is_streaming: bool,
}

impl Reader {
    pub fn new(engine: Interpreter) -> Self {
        let is_streaming = engine.model().inventory.round.is_empty();
        Self { engine, tags: Vec::new(), image: Image::default(), is_streaming }
    }

    pub fn epc_size(&self) -> usize {
        report::epc_size(self.engine.model())
    }

    pub fn answer(&mut self, frame: &Frame<Header>) -> Answer {
        let Ok(request) = self.engine.decode(Side::Host, frame) else { return Answer::default() };
        let Some(index) = request.command else { return Answer::default() };
        let exchange = Exchange::new(&self.engine, frame.header, Some(index), &request.value);
        let (model, mut answer) = (&exchange.model, Answer::default());
        let command = &model.commands[index];
        if let Some(upload) = &model.upload {
            if upload.request.command == index {
                self.image.append(upload, &exchange.request);
            } else if upload.finish.as_ref().is_some_and(|finish| finish.command == index) {
                self.image.finish();
            }
        }
        let mut tags: Vec<_> = self.tags.iter().collect();
        if let Some(item) = command.item {
            answer.frames = exchange.report_all(&exchange.drafts(item), &std::mem::take(&mut tags), |_, _| {});
        }
        if let Some(reply) = command.reply() {
            let drafts = exchange.drafts(reply);
            let report = exchange.report(&drafts, &tags, |_, _| {}).map(|(frame, _)| frame);
            answer.frames.extend(report.or_else(|| exchange.first_sound(&drafts)));
            if model.inventory.round.iter().any(|order| order.command == index) {
                answer.delay = Duration::from_millis(20);
            }
        }
        answer
    }

    pub fn report_unasked(&self) -> Vec<Vec<u8>> {
        let exchange = Exchange::new(&self.engine, self.engine.blank_header(), None, &Value::Absent);
        let tags: Vec<_> = self.tags.iter().collect();
        let events = exchange.tag_events();
        let mut reports = events.iter().map(|drafts| exchange.report_all(drafts, &tags, |_, _| {}));
        reports.find(|frames| !frames.is_empty()).unwrap_or_default()
    }
}
