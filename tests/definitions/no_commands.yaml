# yaml-language-server: $schema=../../docs/definition.schema.json
format: 1
name: no_commands
doc: A reader that only speaks, in frames of one size.

frames:
  both:
    - start: {const: 02}
    - payload: {type: message, size: 4}
    - check: {checksum: xor8, over: payload}

events:
  card:
    tag: {epc: id}
    fields: [id: {type: bytes, size: 4}]
    examples:
      - {source: constructed, bytes: 02 12 34 56 78 08, fields: {id: 12345678}}
