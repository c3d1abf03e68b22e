format: 1
name: my_reader
doc: What the reader is, in a sentence.
link: {baud: 115200, timeout: 500ms}

# What surrounds every message, in wire order. Write `both` if the two sides agree.
frames:
  host:
    - start: {const: 0xA5}
    # A header field, which tells messages apart.
    - code: u8
    # It can also count a span, such as code..=check.
    - length: {type: u8, size_of: payload}
    - payload: message
    # tagwire can find the checksum from a few frames.
    - check: {checksum: xor8, over: code..=payload}
  reader:
    - start: {const: 0xA5}
    - code: u8
    - status: u8
    - length: {type: u8, size_of: payload}
    - payload: message
    - check: {checksum: xor8, over: code..=payload}

# The header of a reply that is no error.
success: {status: 0}

commands:
  set_power:
    doc: Sets the transmit power.
    match: {code: 0x11}
    request:
      # u16 is big-endian, and u16le little-endian.
      - power: {type: u8, unit: dBm, range: 5..=30}
    # Paste frames from the manual. Each is decoded and encoded by `check`, and becomes a test of the crate.
    examples:
      - source: constructed
        request: {bytes: A5 11 01 1A 0A, fields: {power: 26}}
        reply: {bytes: A5 11 00 00 11}

  read_tag:
    doc: Reads one tag.
    match: {code: 0x20}
    reply:
      # Where an inventory finds the tag.
      tag: {epc: epc, rssi: rssi}
      fields:
        - rssi: {type: i8, unit: dBm}
        # Without a size, it is the rest of the payload.
        - epc: bytes

errors:
  no_tag: {doc: No tag answered., match: {status: 1}}

inventory: {round: read_tag, empty: no_tag}
