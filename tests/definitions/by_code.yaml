# yaml-language-server: $schema=../../docs/definition.schema.json
format: 1
name: by_code
doc: Frames with no marker, whose code says how long they are, as in Modbus RTU.

types:
  crc: {checksum: CRC-16/MODBUS, type: u16le, over: address..=payload}

frames:
  host:
    - address: {type: u8, broadcast: none, default: 1}
    - code: u8
    - payload: {type: message, size: 4}
    - crc: crc
  reader:
    counted:
      - address: u8
      - code: {type: u8, only: 1..=4}
      - length: {type: u8, size_of: payload}
      - payload: message
      - crc: crc
    fixed:
      - address: u8
      - code: {type: u8, only: [5..=6, 0x10]}
      - payload: {type: message, size: 4}
      - crc: crc

commands:
  read:
    match: {code: 3}
    request: [start: u16, count: u16]
    reply: [values: {type: u16, count: rest}]
    examples:
      - source: constructed
        request: {bytes: 01 03 00 00 00 02 C4 0B, fields: {start: 0, count: 2}}
        reply: {bytes: 01 03 04 00 01 02 C4 AB 00, fields: {values: [1, 0x02C4]}}
  write:
    match: {code: 6}
    request: [register: u16, value: u16]
    reply: [register: u16, value: u16]
    examples:
      - source: constructed
        doc: The reply would also be a sound counted frame.
        request: {bytes: 01 06 03 00 00 07 C8 4C, fields: {register: 0x0300, value: 7}}
        reply: {bytes: 01 06 03 00 00 07 C8 4C, fields: {register: 0x0300, value: 7}}
