# yaml-language-server: $schema=../../docs/definition.schema.json
format: 1
name: scaled_length
doc: Lengths in words and with an offset, and a CRC that appends no zeros.

frames:
  max: 520
  host:
    - start: {const: FF}
    - words: u8
    - code: u8
    - payload: {type: message, size: words * 2}
    - crc: {checksum: {algorithm: remainder, width: 16, poly: 0x1021, init: 0xFFFF}, over: words..=payload}
  reader:
    - start: {const: FF}
    - length: u8
    - code: u8
    - payload: {type: message, size: length - 10}
    - crc: {checksum: {algorithm: remainder, width: 16, poly: 0x1021, init: 0xFFFF}, over: length..=payload}

commands:
  version:
    match: {code: 0x03}
    reply: [major: u8]
    examples:
      - source: constructed
        request: {bytes: FF 00 03 1D 0C}
        reply: {bytes: FF 0B 03 07 7E F0, fields: {major: 7}}
  write:
    match: {code: 0x24}
    request: [data: bytes]
    examples:
      - source: constructed
        request: {bytes: FF 02 24 01 02 03 04 A9 09, fields: {data: 01 02 03 04}}
        reply: {bytes: FF 0A 24 17 2B}
