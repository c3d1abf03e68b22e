format: 1
name: my_reader
doc: What the reader is, in a sentence.
link: {baud: 115200, timeout: 500ms}

# What surrounds every message, in wire order. Write `both` if the two sides agree.
frames:
  host:
    - start: {const: 0xA5}
    - code: u8                                         # a header field, which tells messages apart
    - length: {type: u8, size_of: payload}             # or a span, such as code..=check
    - payload: message
    - check: {checksum: xor8, over: code..=payload}    # `tagwire checksum` finds this from a few frames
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
      - power: {type: u8, unit: dBm, range: 5..=30}    # u16 is big-endian, u16le little-endian
    # Paste frames from the manual. Each is decoded and encoded by `check`, and becomes a test of the crate.
    examples:
      - source: constructed
        request: {bytes: A5 11 01 1A 0A, fields: {power: 26}}
        reply: {bytes: A5 11 00 00 11}

  read_tag:
    doc: Reads one tag.
    match: {code: 0x20}
    reply:
      tag: {epc: epc, rssi: rssi}                      # where `tagwire inventory` finds the tag
      fields:
        - rssi: {type: i8, unit: dBm}
        - epc: bytes                                   # without a size, the rest of the payload

errors:
  no_tag: {doc: No tag answered., match: {status: 1}}

inventory: {round: read_tag, empty: no_tag}
