# yaml-language-server: $schema=../../docs/definition.schema.json
format: 1
name: header_bits
doc: A header made of bit fields.

frames:
  max: 64
  both:
    - version: {bits: 4, const: 0xA}
    - urgent: {bits: 1}
    - sequence: {bits: 3}
    - address: {bits: 3, broadcast: 7}
    - code: {bits: 5}
    - spare: {bits: 6, const: 0}
    - length: {bits: 10, size_of: payload}
    - payload: message
    - check: {checksum: lrc16, over: version..=payload}

commands:
  ping:
    match: {code: 1}
    request:
      - sequence: {in: header, bits: 3}
    reply:
      match: {code: 17}
      fields:
        - sequence: {in: header, bits: 3}
        - uptime: u24
    examples:
      - source: constructed
        request: {bytes: A5 E1 00 00 FE 7A, fields: {sequence: 5}}
        reply: {bytes: A5 51 00 03 01 02 03 FF 01, header: {address: 2}, fields: {sequence: 5, uptime: 66051}}

events:
  alarm:
    match: {code: 31, urgent: 1}
    fields: [detail: bytes]
    examples:
      - {source: constructed, bytes: A8 5F 00 01 07 FE F1, fields: {detail: 07}}
