# yaml-language-server: $schema=../../docs/definition.schema.json
format: 1
name: two_checksums
doc: One checksum guards the header, and another the payload. The line has parity.
link: {baud: 19200, data_bits: 8, parity: even, stop_bits: 2, timeout: 200ms}

frames:
  max: 300
  both:
    - start: {const: 55}
    - address: {type: u8, broadcast: 0xFF}
    - code: u8
    - length: {type: u16le, size_of: payload}
    - header_check: {checksum: CRC-8/MAXIM-DOW, over: start..=length}
    - payload: message
    - payload_check: {checksum: CRC-16/XMODEM, over: payload}

commands:
  read:
    match: {code: 0x01}
    request: [start: u16, count: u8]
    reply: {match: {code: 0x81}, fields: [data: bytes]}
    examples:
      - source: constructed
        request: {bytes: 55 FF 01 03 00 52 00 10 02 23 31, fields: {start: 16, count: 2}}
        reply: {bytes: 55 07 81 02 00 99 BE EF 31 C3, header: {address: 7}, fields: {data: BEEF}}
  reset:
    match: {code: 0x02}
    reply: {match: {code: 0x82}}
    examples:
      - source: constructed
        request: {bytes: 55 FF 02 00 00 E3 00 00}
        reply: {bytes: 55 07 82 00 00 EC 00 00}
