# yaml-language-server: $schema=../../docs/definition.schema.json
format: 1
name: no_messages

frames:
  both:
    - start: {const: A5}
    - code: u8
    - length: {type: u8, size_of: payload}
    - payload: message
    - check: {checksum: xor8, over: code..=payload}

examples:
  - {source: constructed, bytes: A5 01 01 02 02}
