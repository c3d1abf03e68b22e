# yaml-language-server: $schema=../../docs/definition.schema.json
format: 1
name: hex_text
doc: Frames sent as hex text.
link: {data_bits: 7, parity: odd}

framings:
  whole:
    doc: The checksum covers the decoded bytes.
    max: 129
    both:
      - colon: {const: 3A}
      - body:
          wrap: hex
          fields:
            - address: {type: u8, broadcast: 0}
            - code: u8
            - payload: message
            - check: {checksum: lrc8, over: address..=payload}
      - end: {const: 0D 0A}
  payload_only:
    doc: Only the payload is text, and the checksum covers that text.
    max: 129
    both:
      - start: {const: 02}
      - address: {type: u8, broadcast: 0}
      - code: u8
      - payload: {type: message, wrap: hex}
      - end: {const: 03}
      - check: {checksum: xor8, over: address..=payload}

commands:
  read_registers:
    match: {code: 0x03}
    request: [first: u16, count: u16]
    reply:
      - size: {type: u8, size_of: registers}
      - registers: {type: u16, count: rest}
    examples:
      - source: constructed
        request: {bytes: 3A 31 31 30 33 30 30 36 42 30 30 30 31 38 30 0D 0A, fields: {first: 107, count: 1}}
        reply: {bytes: 3A 31 31 30 33 30 32 30 32 32 42 42 44 0D 0A, fields: {registers: [555]}}
        doc: The frames read `:1103006B000180` and `:110302022BBD`.
      - source: constructed
        framing: payload_only
        request: {bytes: 02 11 03 30 30 36 42 30 30 30 31 03 67, fields: {first: 107, count: 1}}
        reply: {bytes: 02 11 03 30 32 30 32 32 42 03 62, fields: {registers: [555]}}

errors:
  exception:
    match: {code: 0x83}
    fields:
      - reason: {values: {bad_address: {value: 2, doc: No register has that address.}}}
    examples:
      - {source: constructed, bytes: 3A 31 31 38 33 30 32 36 41 0D 0A, fields: {reason: bad_address}}
