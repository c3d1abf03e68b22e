//! A definition's prose as Markdown, for rustdoc and the reference pages.

/// Escapes everything but `` `code` ``, and makes links of web addresses.
pub(crate) fn escape(text: &str) -> String {
    let pieces: Vec<&str> = text.split('`').collect();
    let is_paired = pieces.len() % 2 == 1 && !text.contains("``");
    let piece = |(index, piece): (usize, &&str)| match index % 2 {
        1 if is_paired => (*piece).to_owned(),
        _ => piece.split(' ').map(escape_word).collect::<Vec<_>>().join(" "),
    };
    escape_start(&pieces.iter().enumerate().map(piece).collect::<Vec<_>>().join(if is_paired { "`" } else { "\\`" }))
}

/// Markdown as it must be within a table, where even in code a bar would end the cell.
pub(crate) fn cell(markdown: &str) -> String {
    let unescaped = markdown.strip_prefix("\\|").map_or(markdown.to_owned(), |rest| format!("|{rest}"));
    unescaped.replace('|', "\\|")
}

fn escape_word(word: &str) -> String {
    if let Some(start) = word.find("https://").or(word.find("http://")).filter(|_| !word.contains(['<', '>', '|'])) {
        let address = word[start..].trim_end_matches(['.', ',', ';', ':', ')', '"']);
        return format!("{}<{address}>{}", escape_word(&word[..start]), &word[start + address.len()..]);
    }
    let letters: Vec<char> = word.chars().collect();
    let is_letter = |at: usize| letters.get(at).is_some_and(|letter| letter.is_alphanumeric());
    let each = letters.iter().enumerate().flat_map(|(at, &letter)| {
        let is_markup =
            "\\*[]<>~&".contains(letter) || (letter == '_' && !(is_letter(at.wrapping_sub(1)) && is_letter(at + 1)));
        is_markup.then_some('\\').into_iter().chain([letter])
    });
    each.collect()
}

/// Keeps the start of a line from making a list, a heading or a rule.
fn escape_start(line: &str) -> String {
    let (digits, rest) = line.split_at(line.len() - line.trim_start_matches(|c: char| c.is_ascii_digit()).len());
    let marks: &[char] = if digits.is_empty() { &['-', '+', '#', '=', '|'] } else { &['.', ')'] };
    let is_markup = rest.starts_with(marks) && !rest[1..].starts_with(char::is_alphanumeric);
    if is_markup { format!("{digits}\\{rest}") } else { line.to_owned() }
}

/// Breaks escaped text into lines of about `width`, but never within code.
pub(crate) fn lines(escaped: &str, width: usize) -> Vec<String> {
    let (mut lines, mut in_code): (Vec<String>, _) = (Vec::new(), false);
    for word in escaped.split(' ') {
        match lines.last_mut() {
            Some(line) if in_code || line.len() + word.len() < width => line.extend([" ", word]),
            _ => lines.push(escape_start(word)),
        }
        let mut signs = word.chars();
        while let Some(sign) = signs.next() {
            match sign {
                // Within code a backslash escapes nothing.
                '\\' if !in_code => drop(signs.next()),
                '`' => in_code = !in_code,
                _ => {}
            }
        }
    }
    lines
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_code_stays_markup() {
        assert_eq!(escape("a `x[0]` <b> [c](d) *e* _f_ g_h"), r"a `x[0]` \<b\> \[c\](d) \*e\* \_f\_ g_h");
        assert_eq!(escape("```rust"), r"\`\`\`rust");
        assert_eq!(escape("1. See (https://example.com/a_b)."), r"1\. See (<https://example.com/a_b>).");
        assert_eq!(lines("aa - b `c d`", 2), ["aa", r"\-", "b", "`c d`"]);
    }

    /// Anything but paragraphs, text, code and links could be a doctest, or break the page.
    #[test]
    fn a_commonmark_parser_finds_one_paragraph_in_any_prose() {
        use pulldown_cmark::{Event, Options, Parser, Tag};

        let pieces = [
            "`",
            "`",
            "\\",
            " ",
            " ",
            " ",
            "a",
            "word",
            "~~~",
            "```",
            "#",
            "-",
            "1.",
            ">",
            "<b>",
            "*",
            "_",
            "|",
            "=",
            "[",
            "]",
            ":",
            "https://a.b/",
        ];
        let mut state = 1_u64;
        let mut below = |limit: usize| {
            state = state.wrapping_mul(6364136223846793005).wrapping_add(1442695040888963407);
            (state >> 33) as usize % limit
        };
        let random =
            std::iter::repeat_with(|| (0..=below(16)).map(|_| pieces[below(pieces.len())]).collect::<String>());
        for text in random.take(50_000).chain([r"`C:\` then `a ~~~ b` and ~~~ c".to_owned()]) {
            let prose = text.split_whitespace().collect::<Vec<_>>().join(" ");
            let markdown = lines(&escape(&prose), 4).join("\n");
            let is_plain = |event: &Event| {
                matches!(
                    event,
                    Event::Text(_)
                        | Event::Code(_)
                        | Event::SoftBreak
                        | Event::End(_)
                        | Event::Start(Tag::Paragraph | Tag::Link { .. })
                )
            };
            let options = Options::ENABLE_TABLES | Options::ENABLE_STRIKETHROUGH | Options::ENABLE_FOOTNOTES;
            assert_eq!(
                Parser::new_ext(&markdown, options).find(|event| !is_plain(event)),
                None,
                "{prose:?}:\n{markdown}"
            );
        }
    }
}
