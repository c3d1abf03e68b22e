format: 1
name: demo
doc: A reader with one command.
link: {baud: 57600, timeout: 500ms}

frames:
  both:
    - start: {const: 0xA5}
    - code: u8
    - length: {type: u8, size_of: payload}
    - payload: message
    - check: {checksum: xor8, over: code..=payload}

commands:
  get_power:
    doc: Reads the transmit power.
    match: {code: 0x10}
    reply:
      - power: {type: u8, unit: dBm, range: 5..=30}
    examples:
      - source: section 3.1
        request: {bytes: A5 10 00 10}
        reply: {bytes: A5 10 01 1A 0B, fields: {power: 26}}
