# yaml-language-server: $schema=../../docs/definition.schema.json
format: 1
name: shared_end
doc: An optional last byte that is also the first of a frame.

frames:
  both:
    - start: {const: 00 00 FF}
    - length: {type: u8, size_of: payload}
    - payload: message
    - end: {const: 00, optional: true}

events:
  note:
    fields: [value: u8]
    examples:
      - {source: constructed, bytes: 00 00 FF 01 11 00, fields: {value: 0x11}}
