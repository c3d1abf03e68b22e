# yaml-language-server: $schema=../../docs/definition.schema.json
format: 1
name: text_lines
doc: Text that a marker ends.

framings:
  check_before:
    doc: The checksum stands before the end marker, as hex text.
    max: 82
    both:
      - start: {const: 24}
      - code: u8
      - payload: message
      - star: {const: 2A}
      - check: {checksum: xor8, digits: hex, over: code..=payload}
      - end: {const: 0D 0A}
  check_between:
    doc: No marker parts the payload from the checksum.
    max: 82
    both:
      - start: {const: 40}
      - code: u8
      - payload: message
      - check: {checksum: sum8, digits: hex, over: start..=payload}
      - end: {const: 0D}
  check_after:
    doc: The checksum follows the end marker, and covers it.
    max: 82
    both:
      - start: {const: 02}
      - code: u8
      - payload: message
      - end: {const: 03}
      - check: {checksum: xor8, over: code..=end}
  unchecked:
    doc: Bare lines. The line feed may be missing.
    max: 82
    both:
      - code: u8
      - payload: message
      - end: {const: 0D}
      - feed: {const: 0A, optional: true}

commands:
  set_power:
    match: {code: 0x50}
    request: [power: {type: u8, digits: decimal}]
    reply: {match: {code: 0x70}, fields: [answer: text]}
    examples:
      - source: constructed
        request: {bytes: 24 50 32 37 2A 35 35 0D 0A, fields: {power: 27}}
        reply: {bytes: 24 70 4F 4B 2A 37 34 0D 0A, fields: {answer: OK}}
      - source: constructed
        framing: check_between
        request: {bytes: 40 50 32 37 46 39 0D, fields: {power: 27}}
        reply: {bytes: 40 70 4F 4B 34 41 0D, fields: {answer: OK}}
      - source: constructed
        framing: check_after
        request: {bytes: 02 50 32 37 03 56, fields: {power: 27}}
        reply: {bytes: 02 70 4F 4B 03 77, fields: {answer: OK}}
      - source: constructed
        framing: unchecked
        request: {bytes: 50 32 37 0D 0A, fields: {power: 27}}
        reply: {bytes: 70 4F 4B 0D, fields: {answer: OK}}

events:
  count:
    match: {code: 0x43}
    fields:
      - antenna: {type: u8, digits: decimal, size: 1}
      - comma: {const: 2C}
      - tags: {type: u16, digits: hex}
    examples:
      - {source: constructed, bytes: 24 43 32 2C 30 31 46 34 2A 32 45 0D 0A, fields: {antenna: 2, tags: 500}}
