//! Reference pages, as a Markdown reader sees them. Those of the built-in models are in docs/readers/.

use pulldown_cmark::{Event, Options, Parser, Tag, TagEnd};
use tagwire_codegen::{Definition, built_in_models, reference};

use crate::FRAMES;

fn events(page: &str) -> Vec<Event<'_>> {
    Parser::new_ext(page, Options::ENABLE_TABLES | Options::ENABLE_STRIKETHROUGH).collect()
}

/// The text of each paragraph, heading and cell.
fn texts(page: &str) -> Vec<String> {
    let mut texts = vec![String::new()];
    for event in events(page) {
        match event {
            Event::Text(text) => texts.last_mut().unwrap().push_str(&text),
            Event::Code(code) => texts.last_mut().unwrap().push_str(&format!("`{code}`")),
            Event::End(TagEnd::Paragraph | TagEnd::TableCell | TagEnd::Heading(_) | TagEnd::CodeBlock) => {
                texts.push(String::new())
            }
            _ => {}
        }
    }
    texts
}

#[test]
fn doc_text_stays_text() {
    for doc in [
        "a | b `c | d` \\| e",
        "| a",
        "<script>x</script> &amp; <!-- b",
        "```rust",
        "# a *b* _c_ ~~d~~ [e](f) ![g](h) */ \"i\"",
        "1. a",
        "- a",
        "> a \\",
        "---",
    ] {
        let yaml = format!(
            "format: 1\nname: demo\ndoc: &doc '{doc}'\n{FRAMES}commands:\n  set:\n    doc: *doc\n    request:\n\
             \x20   - a: {{type: u8, doc: *doc}}\n    - b: {{values: {{x: {{value: 0, doc: *doc}}}}}}\n\
             \x20   reply: {{assumed: *doc}}\n    examples:\n\
             \x20   - {{source: s, request: {{bytes: A5 00 02 00 00, fields: {{a: 0, b: x}}, erratum: {{reason: *doc}}}}}}\n"
        );
        let page = reference(&Definition::parse("demo.yaml", yaml).unwrap(), "test").text;
        // The model, the command, the field, the value, the erratum and the assumption.
        assert!(texts(&page).iter().filter(|text| *text == doc).count() >= 6, "{doc}:\n{page}");
    }
}

#[test]
fn every_link_leads_to_one_heading_and_every_example_is_shown() {
    for name in built_in_models() {
        let definition = Definition::built_in(name).unwrap().unwrap();
        let page = reference(&definition, "test").text;
        let headings = page.lines().filter(|line| line.starts_with("##"));
        let anchors: Vec<_> = headings
            .map(|line| line.trim_start_matches(['#', ' ']).replace('`', "").replace(' ', "-").to_lowercase())
            .collect();
        for event in events(&page) {
            if let Event::Start(Tag::Link { dest_url, .. }) = event
                && let Some(anchor) = dest_url.strip_prefix('#')
            {
                assert_eq!(anchors.iter().filter(|known| *known == anchor).count(), 1, "{name}: {anchor}");
            }
        }
        assert_eq!(page.matches("```text").count(), definition.model().examples.len(), "{name}");
    }
}
