# yaml-language-server: $schema=../../docs/definition.schema.json
format: 1
name: short_long
doc: Short frames, long frames and bare acknowledgements on one line.

frames:
  max: 400
  host:
    short: short_frame
    long: long_frame
  reader:
    short: short_frame
    long: long_frame
    ack: [ack: {const: 06}]
    nak: [nak: {const: 15}]

types:
  short_frame:
    fields:
      - start: {const: 02}
      - code: u8
      - length: {type: u8, size_of: payload}
      - payload: message
      - check: {checksum: sum8, over: code..=payload}
  long_frame:
    fields:
      - start: {const: 03}
      - code: u8
      - length: {type: u16, size_of: payload}
      - payload: message
      - check: {checksum: sum8, over: code..=payload}

commands:
  store:
    match: {code: 0x20}
    request: [data: bytes]
    reply: {match: {layout: ack}}
    examples:
      - source: constructed
        request: {bytes: 02 20 02 01 02 25, fields: {data: 0102}}
        reply: {bytes: 06}
      - source: constructed
        request: {bytes: 03 20 00 02 01 02 25, fields: {data: 0102}}
        error: {bytes: 15}
  load:
    match: {code: 0x21}
    reply: [data: bytes]
    examples:
      - source: constructed
        request: {bytes: 02 21 00 21}
        reply: {bytes: 03 21 00 02 06 15 3E, fields: {data: 0615}}

errors:
  refused: {doc: The reader refused., match: {layout: nak}}
