//! What is wrong with a definition, and where.

use std::fmt;
use std::ops::Range;

use annotate_snippets::{AnnotationKind, Level, Origin, Renderer, Snippet};

use crate::literal::visible;
use crate::source::{Place, Source};

/// More than this many diagnostics help nobody, and each costs a pass over its file.
const MAX_SHOWN: usize = 50;
/// Each error that is shown takes another pass over its file, so a large definition shows as many as fit in these bytes.
const MAX_REREAD: usize = 8 << 20;

/// The kinds of mistake. docs/language.md lists them by number.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Code {
    File = 1,
    Yaml,
    UnknownKey,
    RepeatedName,
    BadValue,
    MissingKey,
    UnknownName,
    MisplacedKey,
    Bits,
    Size,
    Expression,
    Frame,
    Ambiguous,
    RustName,
    Cycle,
    Example,
    Limit,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Location {
    Node(Place),
    /// A line and a column, both from 1, in a file that could not be read into nodes.
    Text(usize, u32, u32),
    File(usize),
}

#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Diagnostic {
    code: Code,
    message: Box<str>,
    location: Location,
    /// The word to mark, where the node is an expression or a span.
    focus: Option<Box<str>>,
    related: Option<(Place, Box<str>)>,
    notes: Box<[String]>,
    help: Option<Box<str>>,
}

impl Diagnostic {
    pub fn new(code: Code, place: Place, message: impl Into<String>) -> Self {
        Self::located(code, Location::Node(place), message)
    }

    pub fn located(code: Code, location: Location, message: impl Into<String>) -> Self {
        Self {
            code,
            message: visible(&message.into()).into(),
            location,
            focus: None,
            related: None,
            notes: Box::default(),
            help: None,
        }
    }

    /// A name that is none of `known`.
    pub fn unknown<'a>(what: &str, name: &str, place: Place, known: impl IntoIterator<Item = &'a str>) -> Self {
        let error = Self::new(Code::UnknownName, place, format!("there is no {what} `{name}`"));
        Self { focus: Some(name.into()), ..error }.help(suggest(name, known).unwrap_or("none is defined".to_owned()))
    }

    /// Refuses the first entry beyond a limit.
    pub fn at_most(most: usize, what: &str, places: impl IntoIterator<Item = Place>) -> Result<(), Self> {
        let refuse = |place| Err(Self::new(Code::Limit, place, format!("there can be at most {most} {what}")));
        places.into_iter().nth(most).map_or(Ok(()), refuse)
    }

    pub fn place(&self) -> Option<Place> {
        if let Location::Node(place) = self.location { Some(place) } else { None }
    }

    pub fn message(&self) -> &str {
        &self.message
    }

    /// The other place, where it is about two things that can't both be.
    pub fn rival(&self) -> Option<(Code, Place)> {
        let is_contest = matches!(self.code, Code::Ambiguous | Code::RustName | Code::Example);
        self.related.as_ref().filter(|_| is_contest).map(|(place, _)| (self.code, *place))
    }

    pub fn help(self, help: impl Into<String>) -> Self {
        Self { help: Some(visible(&help.into()).into_boxed_str()).filter(|help| !help.is_empty()), ..self }
    }

    pub fn note(self, note: impl Into<String>) -> Self {
        Self { notes: self.notes.into_iter().chain([visible(&note.into())]).collect(), ..self }
    }

    pub fn related(self, place: Place, label: impl Into<String>) -> Self {
        Self { related: Some((place, label.into().into())), ..self }
    }

    /// Its file, the bytes to mark there, and its notes.
    fn locate(&self, sources: &[Source]) -> (usize, Option<Range<usize>>, Vec<String>) {
        let (file, span) = match self.location {
            Location::Node(place) => (place.file(), sources[place.file()].span_of(place)),
            Location::Text(file, line, column) => {
                (file, Some(sources[file].span_at(line as usize, column as usize, None)))
            }
            Location::File(file) => (file, None),
        };
        let is_misread = matches!(self.code, Code::Yaml | Code::UnknownKey | Code::BadValue | Code::UnknownName);
        let lookalike =
            span.as_ref().filter(|_| is_misread).and_then(|span| lookalike(&sources[file].text, span.start));
        let span = span.map(|span| {
            let at = self.focus.as_deref().and_then(|word| find_word(&sources[file].text[span.clone()], word));
            at.map_or(span.clone(), |at| span.start + at.start..span.start + at.end)
        });
        (file, span, self.notes.iter().cloned().chain(lookalike).collect())
    }

    fn code(&self) -> String {
        format!("T{:02}", self.code as u8)
    }

    fn mistake(&self, sources: &[Source]) -> Mistake {
        let (file, span, mut notes) = self.locate(sources);
        let Source { name, text, .. } = &sources[file];
        let (line, column) = span.as_ref().map(|span| sources[file].position(span.start)).unzip();
        let columns = column.zip(span).map_or(0..0, |(first, span)| first..first + text[span].chars().count());
        notes.extend(self.related.as_ref().and_then(|(place, label)| {
            let other = &sources[place.file()];
            Some(format!("{}:{}: {label}", other.name, other.position(other.span_of(*place)?.start).0))
        }));
        let (code, message, help) = (self.code(), self.message.to_string(), self.help.as_deref().map(str::to_owned));
        Mistake { code, message, file: name.clone(), line, columns, notes, help }
    }

    fn render(&self, sources: &[Source], renderer: &Renderer) -> String {
        let (file, span, notes) = self.locate(sources);
        let snippet = |file: usize| Snippet::source(&sources[file].text).path(&sources[file].name);
        let title = Level::ERROR.primary_title(&*self.message).id(self.code());
        let related = self.related.as_ref().and_then(|(place, label)| {
            let span = sources[place.file()].span_of(*place)?;
            Some((place.file(), AnnotationKind::Context.span(span).label(&**label)))
        });
        let (beside, elsewhere): (Vec<_>, Vec<_>) = related.into_iter().partition(|(other, _)| *other == file);
        let group = match span {
            Some(span) => title.element(
                snippet(file)
                    .annotation(AnnotationKind::Primary.span(span))
                    .annotations(beside.into_iter().map(|a| a.1)),
            ),
            None => title.element(Origin::path(&sources[file].name)),
        };
        let group = group
            .elements(elsewhere.into_iter().map(|(other, annotation)| snippet(other).annotation(annotation)))
            .elements(notes.into_iter().map(|note| Level::NOTE.message(note)))
            .elements(self.help.iter().map(|help| Level::HELP.message(&**help)));
        // The renderer shows a source line's escapes and bidi marks as symbols, but lets other hidden characters by.
        renderer.render(&[group]).split('\x1B').map(visible).collect::<Vec<_>>().join("\x1B")
    }
}

/// Text that is copied from a page, or typed on a Chinese keyboard, has signs that only look like YAML's.
fn lookalike(text: &str, at: usize) -> Option<String> {
    let start = text[..at].rfind('\n').map_or(0, |end| end + 1);
    let line = text[start..].lines().next()?;
    let what = line.chars().find_map(|sign| match sign {
        '\u{A0}' => Some("a no-break space"),
        '\u{3000}' | '\u{FF0C}' | '\u{FF1A}' => Some("a full-width space, comma or colon"),
        '\u{2018}' | '\u{201C}' => Some("curly quotes"),
        '\u{2013}' | '\u{2212}' => Some("a long dash"),
        _ => None,
    })?;
    Some(format!("this line has {what}, which YAML takes for text; type the plain sign"))
}

fn find_word(text: &str, word: &str) -> Option<Range<usize>> {
    let is_letter = |c: char| c.is_alphanumeric() || c == '_';
    let mut all = text.match_indices(word).map(|(at, _)| at..at + word.len());
    all.find(|at| !at.is_empty() && !text[..at.start].ends_with(is_letter) && !text[at.end..].starts_with(is_letter))
}

/// The nearest of the `known` names, or else a short list of them.
#[doc(hidden)]
pub fn suggest<'a>(name: &str, known: impl IntoIterator<Item = &'a str>) -> Option<String> {
    let known: Vec<&str> = known.into_iter().filter(|known| !known.is_empty()).collect();
    let typed: String = name.chars().take(80).collect::<String>().to_lowercase();
    let likeness = |other: &str| strsim::jaro_winkler(&typed, &other.to_lowercase());
    let (likeness, nearest) =
        known.iter().rev().map(|other| (likeness(other), other)).max_by(|a, b| a.0.total_cmp(&b.0))?;
    // In a name of two letters, one slip is half of it.
    let is_slip = typed.len() == 2 && nearest.len() == 2 && nearest.as_bytes()[0] == typed.as_bytes()[0];
    Some(if likeness > 0.8 || is_slip {
        format!("did you mean `{nearest}`?")
    } else if known.len() <= 16 {
        format!("expected one of `{}`", known.join("`, `"))
    } else {
        format!("the nearest is `{nearest}`")
    })
}

/// One thing that is wrong with a definition, for an editor to mark.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Mistake {
    /// Its kind, such as `T07`.
    pub code: String,
    /// What is wrong, for people.
    pub message: String,
    /// The name of its file, which can be one that the definition uses or extends.
    pub file: String,
    /// Its line, counted from 1, unless it is about the whole file.
    pub line: Option<usize>,
    /// The characters of that line to mark, counted from 1.
    pub columns: Range<usize>,
    /// More that is known of it.
    pub notes: Vec<String>,
    /// How to mend it.
    pub help: Option<String>,
}

/// Everything that is wrong with a definition. It displays as a compiler would show it, with the YAML lines marked.
pub struct Diagnostics {
    sources: Vec<Source>,
    list: Vec<Diagnostic>,
}

impl Diagnostics {
    pub(crate) fn new(sources: Vec<Source>, found: Vec<Diagnostic>) -> Self {
        let mut list: Vec<Diagnostic> = Vec::new();
        // A named type is checked wherever it is used, and so can be found wrong several times.
        for diagnostic in found {
            if list.len() <= MAX_SHOWN && !list.contains(&diagnostic) {
                list.push(diagnostic);
            }
        }
        list.sort_by_key(Diagnostic::place);
        Self { sources, list }
    }

    pub(crate) fn of_file(path: &std::path::Path, message: &str) -> Self {
        let source = Source::from_bytes(&path.display().to_string(), &[]);
        Self::new(vec![source], vec![Diagnostic::located(Code::File, Location::File(0), message)])
    }

    /// The text that [`Display`](fmt::Display) gives, with terminal colours.
    pub fn colored(&self) -> String {
        self.render(&Renderer::styled())
    }

    /// The mistakes that its text shows, one by one. That is at most 50, and fewer for a large file.
    ///
    /// ```
    /// let wrong = tagwire_codegen::Definition::parse("mine.yaml", "format: 1\nname: mine\nextends: mn").unwrap_err();
    /// let first = &wrong.mistakes()[0];
    /// assert_eq!((first.line, first.columns.clone()), (Some(3), 10..12));
    /// ```
    pub fn mistakes(&self) -> Vec<Mistake> {
        self.list.iter().take(self.most_shown()).map(|one| one.mistake(&self.sources)).collect()
    }

    fn most_shown(&self) -> usize {
        let largest = self.sources.iter().map(|source| source.text.len()).max().unwrap_or(0);
        (MAX_REREAD / largest.max(1)).clamp(2, MAX_SHOWN)
    }

    fn render(&self, renderer: &Renderer) -> String {
        let most = self.most_shown();
        let mut shown: Vec<_> = self.list.iter().take(most).map(|one| one.render(&self.sources, renderer)).collect();
        if self.list.len() > most {
            shown.push(format!("Only the first {most} errors are shown."));
        }
        shown.join("\n\n")
    }
}

impl fmt::Display for Diagnostics {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.render(&Renderer::plain()))
    }
}

/// As `Display`, so that `unwrap` and `?` in `main` show the marked lines too.
impl fmt::Debug for Diagnostics {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "\n{self}")
    }
}

impl std::error::Error for Diagnostics {}

#[cfg(test)]
mod tests {
    #[test]
    fn a_slip_in_a_short_name_gets_the_nearest() {
        assert_eq!(super::suggest("mn", ["m100", "mm", "r2000"]).as_deref(), Some("did you mean `mm`?"));
    }
}
