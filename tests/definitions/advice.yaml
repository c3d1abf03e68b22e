# yaml-language-server: $schema=../../docs/definition.schema.json
format: 1
name: advice
doc: Rules, failures within an answer, and fields that a firmware adds to.

frames:
  both: [start: {const: A5}, code: u8, length: {type: u8, size_of: payload}, payload: message]

types:
  band:
    values:
      narrow: {value: 0, with: {channels: 4}}
      wide: {value: 1, with: {channels: 50}}
  result:
    values:
      done: 0
      unchanged: 1
      locked: {value: 2, doc: The memory is locked.}
  cause:
    choice: {code: u8, text: {type: text, rule: size(value) <= 8}}
    rule: has(value.text) || value.code < 100

commands:
  tune:
    match: {code: 0x01}
    request:
      - band: {type: band, rule: listed(value)}
      - channels: {type: u8, count: 2, rule: {that: value < band.channels, doc: It lies within the band.}}
      - speed: {type: u8, default: 1, rule: "value in [1, 4..=6]"}
      - sets_gain: {type: bool, default: false}
      - gain: {type: u8, default: 0, needs: sets_gain}
      - mask: {type: bytes, optional: true, rule: size(mask) % 2 == 0}
    examples:
      - source: constructed
        request: {bytes: A5 01 06 01 00 31 01 00 00, fields: {band: wide, channels: [0, 49]}}
  write:
    match: {code: 0x02}
    item: [epc: {type: bytes, size: 2}, result: {type: result, success: [done, unchanged]}]
    until: {silence: 100ms}
    time_limit: 1s
    examples:
      - source: constructed
        request: {bytes: A5 02 00}
        items: [{bytes: A5 02 03 12 34 02, fields: {epc: 1234, result: locked}}]
  pick:
    match: {code: 0x04}
    request:
      - tag: {choice: {any: {const: FF}, one: u8}}
      - filter:
          optional: true
          choice: {part: u8, mask: u16}
          rule: has(tag.one) != has(filter.mask)
    reply: [cause: cause]
    examples:
      - source: constructed
        request: {bytes: A5 04 01 07, fields: {tag: {one: 7}}}

errors:
  refused:
    match: {code: 0xFF}
    fields: [cause: cause]   # it outlives its frame, so this is another Rust type than the reply's

events:
  seen:
    match: {code: 0x03}
    tag: {epc: epc, pc: pc, crc: crc, antenna: port, if: size(epc) % 2 == 0}
    fields:
      - channel: {bits: 6}
      - port: {bits: 2}
      - rssi: {type: u8, lends: {port: 1}}
      - pc: u16
      - epc: {type: bytes, confirm: pc..=crc}
      - crc: u16
      - more: {type: bytes, optional: true}
    examples:
      - source: constructed
        bytes: A5 03 0A 17 D3 08 00 12 34 ED 3A 01 02
        fields: {channel: 5, port: 7, rssi: 83, pc: 0x0800, epc: 1234, crc: 0xED3A, more: 0102}
      - source: constructed
        doc: No CRC stands where the PC word says, so the EPC is all but the last two bytes.
        bytes: A5 03 0A 00 00 08 00 12 34 56 78 9A BC
        fields: {channel: 0, port: 0, rssi: 0, pc: 0x0800, epc: 12345678, crc: 0x9ABC}
