# yaml-language-server: $schema=../docs/definition.schema.json
# The made-up reader of docs/adding-a-reader.md.
format: 1
name: acme
doc: The Acme R1 reader.
link: {baud: 57600, timeout: 500ms}

frames:
  host:
    - start: {const: 0xAA}
    - length: {type: u8, size_of: address..=payload}
    - address: {type: u8, broadcast: 0xFF}
    - code: u8
    - payload: message
    - check: {checksum: CRC-16/MODBUS, type: u16le, over: length..=payload}
  reader:
    - start: {const: 0xAA}
    - length: {type: u8, size_of: address..=payload}
    - address: u8
    - code: u8
    - status: u8
    - payload: message
    - check: {checksum: CRC-16/MODBUS, type: u16le, over: length..=payload}

success: {status: 0}

commands:
  set_power:
    doc: Sets the transmit power.
    match: {code: 0x11}
    request:
      - power: {type: u8, unit: dBm, range: 5..=30}
    examples:
      - source: section 3.1
        request: {bytes: AA 03 FF 11 14 3C 0F, fields: {power: 20}}
        reply: {bytes: AA 03 01 11 00 5D F0}

  read_tag:
    doc: Reads one tag.
    match: {code: 0x20}
    reply:
      tag: {epc: epc, rssi: rssi}
      fields:
        - rssi: {type: i8, unit: dBm}
        - epc: bytes
    examples:
      - source: section 3.2
        request: {bytes: AA 02 FF 20 90 28}
        reply:
          bytes: AA 10 01 20 00 C4 E2 00 34 11 B8 02 01 13 83 25 85 66 1E 0E
          fields: {rssi: -60, epc: E2003411B802011383258566}

errors:
  no_tag: {doc: No tag answered., match: {status: 1}}

inventory: {round: read_tag, empty: no_tag}
