# yaml-language-server: $schema=../../docs/definition.schema.json
format: 1
name: outer_fields
doc: Structs and list elements whose layout depends on fields of the structs around them.

frames:
  both:
    - length: {type: u8, size_of: payload}
    - code: u8
    - payload: message

commands:
  blocks:
    match: {code: 1}
    request:
      - count: u8
      - size: u8
      - blocks: {count: count, fields: [status: u8, data: {type: bytes, size: size}]}
    reply:
      - flags: u16
      - tags:
          count: rest
          fields:
            - rssi: {type: i8, if: flags & 2}
            - antenna: {type: u8, if: flags & 4, default: 1}
            - id: u8
    examples:
      - source: constructed
        request:
          bytes: 08 01 02 02 00 AA BB 01 CC DD
          fields: {size: 2, blocks: [{status: 0, data: AABB}, {status: 1, data: CCDD}]}
        reply:
          bytes: 06 01 00 02 C4 07 FF 08
          fields: {flags: 2, tags: [{rssi: -60, id: 7}, {rssi: -1, id: 8}]}
      - source: constructed
        request: {bytes: 03 01 01 00 05, fields: {size: 0, blocks: [{status: 5, data: ""}]}}
        reply: {bytes: 04 01 00 04 01 09, fields: {flags: 4, tags: [{id: 9}]}}
  nested:
    doc: Two levels, a hidden name, an enum, a boolean, a path and a choice.
    match: {code: 2}
    request:
      - mode: {bits: 1, values: {short: 0, long: 1}}
      - marked: flag
      - element: {bits: 2}
      - spare: {bits: 4}
      - head: {fields: [width: {bits: 2}, spare: {bits: 6}]}
      - rows:
          count: 2
          fields:
            - spare: {bits: 7}
            - own: flag
            - cell:
                fields:
                  - mark: {type: u8, if: marked && own}
                  - data: {type: bytes, size: element + head.width}
                  - last: {type: u8, if: spare == 1}
            - value: {choice: {wide: {type: u16, if: mode == long}, narrow: u8}}
    reply:
      - length: {type: u8, size_of: body}
      - width: u8
      - first: {type: bytes, size: width}
      - body: {fields: [second: {type: bytes, size: width}, tail: bytes]}
    examples:
      - source: constructed
        request:
          bytes: 0E 02 D0 40 03 11 A1 A2 22 01 02 00 B1 B2 03 04
          fields:
            mode: long
            marked: true
            element: 1
            spare: 0
            head: {width: 1, spare: 0}
            rows:
              - {spare: 1, own: true, cell: {mark: 0x11, data: A1A2, last: 0x22}, value: {wide: 0x0102}}
              - {spare: 0, own: false, cell: {data: B1B2}, value: {wide: 0x0304}}
        reply: {bytes: 07 02 03 02 A1 A2 B1 B2 C1, fields: {first: A1A2, body: {second: B1B2, tail: C1}}}

events:
  seen:
    match: {code: 3}
    fields:
      - size: u8
      - tags: {count: rest, fields: [antenna: u8, epc: {type: bytes, size: size}]}
    tag: {each: tags, epc: epc, antenna: antenna}
    examples:
      - source: constructed
        bytes: 07 03 02 01 E2 01 02 E2 02
        fields: {size: 2, tags: [{antenna: 1, epc: E201}, {antenna: 2, epc: E202}]}
