# yaml-language-server: $schema=../../docs/definition.schema.json
format: 1
name: no_header
doc: No header fields, events or errors. Constants in the payload tell messages apart.

frames:
  both:
    - length: {type: u8, size_of: payload}
    - payload: message

commands:
  version:
    request: [code: {const: 56}]
    reply: [code: {const: 76}, major: u8]
    examples:
      - source: constructed
        request: {bytes: 01 56}
        reply: {bytes: 02 76 03, fields: {major: 3}}
  sleep:
    request: [code: {const: 53}]
    until: {silence: 10ms}
