# yaml-language-server: $schema=../../docs/definition.schema.json
format: 1
name: doubled
doc: DLE doubled between DLE STX and DLE ETX, and replies that leave the status open.

frames:
  max: 128
  both:
    - start: {const: 10 02}
    - body:
        wrap: {escape: 0x10, codes: {0x10: 0x10}}
        fields: [code: u8, status: u8, payload: message]
    - dle: {const: 10}
    - etx: {const: 03}
    - check: {checksum: xor8, over: [code..=payload, etx]}

commands:
  echo:
    match: {code: 1}
    request: [data: bytes]
    reply: [done: {const: 00}]
    examples:
      - source: constructed
        doc: The data holds the end marker, and the refusal has the reply's payload.
        request: {bytes: 10 02 01 00 AA 10 10 03 55 10 03 EE, fields: {data: AA 10 03 55}}
        reply: {bytes: 10 02 01 00 00 10 03 02}
        error: {bytes: 10 02 01 80 00 10 03 82, fields: {status: 0x80, detail: 00}}
      - source: constructed
        doc: The more specific refusal wins.
        request: {bytes: 10 02 01 00 10 10 10 03 12, fields: {data: 10}}
        error: {bytes: 10 02 01 15 10 03 17}
  scan:
    match: {code: 2}
    request: [size: u8]
    item: [mark: {const: EE}, data: {type: bytes, size: request.size}]
    reply: [rest: bytes]

errors:
  no_tag: {match: {status: 0x15}}
  failure:
    if: header.status != 0
    fields: [status: {type: u8, in: header}, detail: bytes]

examples:
  - source: constructed
    doc: Without its request, an item is not taken for the reply.
    from: reader
    bytes: 10 02 02 00 EE 12 10 03 FD
