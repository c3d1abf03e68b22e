# yaml-language-server: $schema=../../docs/definition.schema.json
format: 1
name: stuffed
doc: Byte stuffing, with each way to tell where the stuffed bytes end.

framings:
  end_marker:
    max: 128
    both:
      - open: {const: 7E}
      - body:
          wrap: {escape: 0x7D, codes: {0x7E: 0x5E, 0x7D: 0x5D}}
          fields:
            - code: u8
            - payload: message
            - crc: {checksum: CRC-16/IBM-SDLC, type: u16le, over: code..=payload}
      - close: {const: 7E}
  length_inside:
    doc: The length counts plain bytes, and no marker ends the frame.
    both:
      - start: {const: AA}
      - body:
          wrap: {escape: 0xFF, codes: {0xAA: 0x8A, 0xFF: 0xDF}}
          fields:
            - length: {type: u8, size_of: payload}
            - code: u8
            - payload: message
            - check: {checksum: sum8, over: length..=payload}
  length_outside:
    doc: The length and the checksum cover the bytes on the wire.
    both:
      - start: {const: 02}
      - length: {type: u8, size_of: body}
      - body:
          wrap: {escape: 0x10, codes: {0x02: 0x82, 0x10: 0x90}}
          fields:
            - code: u8
            - payload: message
      - check: {checksum: xor8, over: length..=body}

commands:
  echo:
    match: {code: 0x10}
    request: [data: bytes]
    reply: {match: {code: 0x90}, fields: [data: bytes]}
    examples:
      - source: constructed
        request: {bytes: 7E 10 7D 5E 01 7D 5D 06 1E 7E, fields: {data: 7E017D}}
        reply: {bytes: 7E 90 7D 5E 01 7D 5D 68 33 7E, fields: {data: 7E017D}}
      - source: constructed
        framing: length_inside
        request: {bytes: AA 03 10 FF 8A 01 FF DF BD, fields: {data: AA01FF}}
        reply: {bytes: AA 01 90 19 FF 8A, fields: {data: 19}}
      - source: constructed
        framing: length_outside
        request: {bytes: 02 07 10 90 10 82 03 10 90 96, fields: {data: 020310}}
        reply: {bytes: 02 06 90 10 82 03 10 90 87, fields: {data: 020310}}

events:
  tag_seen:
    match: {code: 0x7E}
    tag: {epc: epc}
    fields: [epc: bytes]
    examples:
      - {source: constructed, bytes: 7E 7D 5E E2 00 7D 5D 01 F5 67 7E, fields: {epc: E2007D01}}
