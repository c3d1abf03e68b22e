# yaml-language-server: $schema=../../docs/definition.schema.json
format: 1
name: checksums
doc: One frame under several checksums.

framings:
  by_name:
    both:
      - start: {const: C5}
      - code: u8
      - length: {type: u8, size_of: payload}
      - payload: message
      - check: {checksum: CRC-16/MODBUS, type: u16le, over: start..=payload}
  wide:
    both:
      - start: {const: C5}
      - code: u8
      - length: {type: u8, size_of: payload}
      - payload: message
      - check: {checksum: CRC-32/ISO-HDLC, over: code..=payload}
  widest:
    both:
      - start: {const: C5}
      - code: u8
      - length: {type: u8, size_of: payload}
      - payload: message
      - check: {checksum: CRC-64/XZ, type: u64le, over: code..=payload}
  by_parameters:
    both:
      - start: {const: C5}
      - code: u8
      - length: {type: u8, size_of: payload}
      - payload: message
      - check:
          checksum: {algorithm: crc, width: 12, poly: 0x80F, init: 0x123, reflect: false, xor_out: 0xFF}
          over: code..=payload
  two_spans:
    both:
      - start: {const: C5}
      - code: u8
      - length: {type: u8, size_of: payload}
      - payload: message
      - check: {checksum: CRC-24/OPENPGP, type: u24le, over: [code, payload]}
  adjusted:
    both:
      - start: {const: C5}
      - code: u8
      - length: {type: u8, size_of: payload}
      - payload: message
      - check: {checksum: sum8, over: code..=payload, adjust: {0x0D: 0x0E, 0xC5: 0xC6}}
      - end: {const: 0D}

commands:
  echo:
    match: {code: 0x01}
    request: [data: bytes]
    reply: {match: {code: 0x81}, fields: [data: bytes]}
    examples:
      - source: constructed
        framing: by_name
        request: {bytes: C5 01 02 04 06 CA EF, fields: {data: 0406}}
        reply: {bytes: C5 81 02 40 02 D1 EC, fields: {data: 4002}}
      - source: constructed
        framing: wide
        request: {bytes: C5 01 02 04 06 17 73 0C 26, fields: {data: 0406}}
        reply: {bytes: C5 81 02 40 02 69 52 F4 05, fields: {data: 4002}}
      - source: constructed
        framing: widest
        request: {bytes: C5 01 02 04 06 D8 C1 61 95 4F 72 75 D9, fields: {data: 0406}}
        reply: {bytes: C5 81 02 40 02 C5 23 3C 95 E9 B0 20 34, fields: {data: 4002}}
      - source: constructed
        framing: by_parameters
        request: {bytes: C5 01 02 04 06 09 46, fields: {data: 0406}}
        reply: {bytes: C5 81 02 40 02 04 E8, fields: {data: 4002}}
      - source: constructed
        framing: two_spans
        request: {bytes: C5 01 02 04 06 C2 A4 A3, fields: {data: 0406}}
        reply: {bytes: C5 81 02 40 02 1A 66 76, fields: {data: 4002}}
      - source: constructed
        framing: adjusted
        request: {bytes: C5 01 02 04 06 0E 0D, fields: {data: 0406}}
        reply: {bytes: C5 81 02 40 02 C6 0D, fields: {data: 4002}}
