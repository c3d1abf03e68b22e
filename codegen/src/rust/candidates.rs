//! Offers the runtime the messages that a frame may be, in the IR's order.

use tagwire_runtime::Side;

use super::Generator;
use super::code::{Code, FRAME, HEADER, Name, code};
use super::messages::with_header;
use crate::ir::*;
use crate::names::{self, ident};

const IS_ECHO: Name = Name("is_echo");

/// Errors that follow one another among the answers of many commands, and so get a function of their own.
#[derive(Default)]
pub(super) struct SharedErrors(Vec<Vec<SharedError>>);

#[derive(PartialEq)]
struct SharedError {
    message: MessageId,
    verdict: Verdict,
    /// Whether its header repeats values of the request.
    echoes: bool,
}

impl SharedErrors {
    fn function(index: usize) -> Code {
        let name = if index == 0 { ident("general_errors") } else { ident(&format!("general_errors_{}", index + 1)) };
        code!(#name)
    }
}

impl Generator<'_> {
    /// A body that makes these offers for `model`, and gives the result of this method.
    pub(super) fn trial(&self, model: Code, offers: Code, end: Code) -> Code {
        if offers.is_empty() {
            return code!(Trial::new().#end());
        }
        with_header(code!(let mut best = matching::Candidates::new(#model, #FRAME); #offers best.#end()))
    }

    /// Whether `header` is one that the candidate can have, unless any is.
    pub(super) fn fits(&self, candidate: &Candidate) -> Option<Code> {
        self.header_test(&candidate.header, self.model.messages[candidate.message].kind.side())
    }

    /// A statement that offers a message, and says what to make of it.
    pub(super) fn offer(&self, candidate: &Candidate, convert: Code) -> Code {
        let (fits, name) = (self.fits(candidate).unwrap_or(code!(true)), self.message_name(candidate.message));
        code!(best.offer(#fits, #name::decode, #convert);)
    }

    /// Statements that offer what a frame can be during a command.
    pub(super) fn offer_answers(&self, command: &Command, shared: &mut SharedErrors) -> Code {
        let is_general = |answer: &Candidate| self.model.messages[answer.message].is_general;
        let each = |answer: &Candidate| self.offer_answer(answer.message, answer.verdict, self.fits(answer));
        let runs = command.answers.chunk_by(|one, next| is_general(one) && is_general(next));
        runs.map(|run| self.offer_shared(run, shared).unwrap_or_else(|| run.iter().map(each).collect())).collect()
    }

    fn offer_answer(&self, message: MessageId, verdict: Verdict, fits: Option<Code>) -> Code {
        let (fits, name) = (fits.unwrap_or(code!(true)), self.message_name(message));
        let role = match verdict {
            Verdict::Item(Some(count)) => {
                let count = names::field(&self.model.body(message).fields[count].name);
                return code!(best.counted_item(#fits, #name::decode, |item| item.#count.into()););
            }
            Verdict::Item(None) => code!(item),
            Verdict::Reply | Verdict::Request => code!(reply),
            Verdict::Refusal => code!(refusal),
            Verdict::Interim => code!(interim),
            Verdict::Event => code!(event),
        };
        code!(best.#role(#fits, #name::decode);)
    }

    /// The call that offers several general errors, if all that repeat the request repeat the same of it.
    fn offer_shared(&self, run: &[Candidate], shared: &mut SharedErrors) -> Option<Code> {
        let echo = |error: &Candidate| -> Vec<HeaderValues> {
            let is_echoed = |fixed: &&HeaderValues| self.model.messages[error.message].echoed.contains(&fixed.field);
            error.header.fields.iter().filter(is_echoed).cloned().collect()
        };
        let fields = run.iter().map(echo).max().filter(|_| run.len() > 1)?;
        let share = |error: &Candidate| {
            let own = Some(echo(error)).filter(|own| own.is_empty() || *own == fields)?;
            Some(SharedError { message: error.message, verdict: error.verdict, echoes: !own.is_empty() })
        };
        let errors = run.iter().map(share).collect::<Option<Vec<_>>>()?;
        let index = shared.0.iter().position(|known| *known == errors).unwrap_or(shared.0.len());
        shared.0.extend((index == shared.0.len()).then_some(errors));
        let is_echo = self.header_test(&HeaderMatch { layouts: LayoutSet::ALL, fields }, Side::Reader);
        let function = SharedErrors::function(index);
        Some(code!(#function(&mut best, #HEADER, #is_echo);))
    }

    pub(super) fn shared_error_functions(&self, shared: &SharedErrors) -> Code {
        let offer = |error: &SharedError| {
            let own = self.header_test(&self.model.messages[error.message].header, Side::Reader);
            let fits = Code::join(Operator::And, error.echoes.then(|| code!(#IS_ECHO)).into_iter().chain(own));
            self.offer_answer(error.message, error.verdict, fits)
        };
        let function = |(index, errors): (usize, &Vec<SharedError>)| {
            let (name, offers): (_, Code) = (SharedErrors::function(index), errors.iter().map(offer).collect());
            let (header, is_echo) = (offers.parameter(HEADER), offers.uses(IS_ECHO).then(|| code!(#IS_ECHO: bool)));
            code! {
                /// Offers errors that can answer any command. A header is an echo if it repeats the request's values.
                #[inline(always)]
                fn #name<R, I>(best: &mut matching::Candidates<&Model, &Frame<'_>, Answered<R, I>>, #header: &Header, #is_echo) { #offers }
            }
        };
        shared.0.iter().enumerate().map(function).collect()
    }
}
