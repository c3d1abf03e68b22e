# Names that Lua or Wireshark has a use for, text that looks like code, and numbers that no double holds.
format: 1
name: tcp
doc: "]] \" error('run') --"

frames:
  both:
    - repeat: {const: A5}
    - end: {type: u8, doc: "\" .. error('run') .. \"\n]] %s \\ 读"}
    - length: {type: u8, size_of: payload}
    - payload: message

settings:
  port: {type: i8, default: -1, doc: "%n \" \\"}

commands:
  kind:
    doc: "]==] \0 os.exit(3)"
    match: {end: 1}
    request:
      - nil: {type: u64, values: {local: 1, until: {value: 0xFFFFFFFFFFFFFFFE, doc: "\"%s"}}}
      - function: {type: i16, values: {below: -2, above: 2}}
      - power: {type: u16, unit: "\"%d\\", scale: 0.01}
    reply:
      - big: u56
      - odd: {type: u8, if: big & 1 == 1 && big > 0x20000000000000}
      - down: {type: u8, if: (request.function - 5) / 2 == -3 && (request.function - 5) % 2 == -1}
      - shifted: {type: u8, if: request.function >> 1 == settings.port}
      - words: text
    examples:
      - source: constructed
        request:
          bytes: A5 01 0C FF FF FF FF FF FF FF FE FF FE 0A 5A
          fields: {nil: until, function: below, power: 2650}
        reply:
          bytes: A5 01 0F 20 00 00 00 00 00 01 07 08 09 25 73 E8 AF BB
          fields: {big: 0x20000000000001, odd: 7, down: 8, shifted: 9, words: "%s读"}
