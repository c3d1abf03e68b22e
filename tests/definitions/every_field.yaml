# yaml-language-server: $schema=../../docs/definition.schema.json
format: 1
name: every_field
doc: Every construct for fields, alone and in combination.
use: [common/gen2]

frames:
  host:
    - start: {const: A5}
    - code: u8
    - length: {type: u8, size_of: payload}
    - payload: message
    - check: {checksum: CRC-16/IBM-SDLC, over: code..=payload}
  reader:
    - start: {const: 5A}
    - code: u8
    - status: u8
    - length: {type: u8, size_of: payload}
    - payload: message
    - check: {checksum: CRC-16/IBM-SDLC, over: code..=payload}

success: {status: 0}

settings:
  dialect: {values: {classic: 0, extended: 1}, default: classic}
  id_size: {type: u8, range: 1..=4}
  stamped: {type: bool, default: false}

types:
  region:
    values:
      us: {value: 3, with: {first_khz: 902250, step_khz: 500}}
      europe: {value: 4, with: {first_khz: 865100, step_khz: 200}}
      custom: 9
    formulas:
      frequency_khz(channel): first_khz + step_khz * channel
      double_step(): step_khz * 2
  trend: {type: i8, values: {falling: -1, level: 0, rising: 1}}
  point:
    fields: [x: {type: i8, range: -9..=9}, y: {type: u16le, default: 7}]
  label:
    fields: [size: u8, name: {type: text, size: size}]
  target:
    choice:
      any: {const: FF}
      named: {fields: [mark: {const: FE}, label: label]}
      one: u8
  sighting:
    fields:
      - tag: pc_epc
      - rssi: {type: i8, unit: dBm, if: settings.dialect == extended}
      - time: {type: u16, if: settings.stamped}

commands:
  integers:
    match: {code: 0x01}
    request: [a: u8, b: u16, c: u24, d: u32, e: u40, f: u48, g: u56, h: u64, i: u16le, j: u24le, k: u40le, l: u64le]
    reply: [a: i8, b: i16, c: i24, d: i32, e: i40, f: i48le, g: i56le, h: i64, i: i16le, j: i24le, k: i32le, l: i64le]
    examples:
      - source: constructed
        request:
          bytes: A5 01 36 01 00 02 00 00 03 00 00 00 04 00 00 00 00 05 00 00 00 00 00 06 00 00 00 00 00 00 07 FF FF FF FF FF FF FF FF 09 00 0A 00 00 0B 00 00 00 00 0C 00 00 00 00 00 00 00 7B 95
          fields: {a: 1, b: 2, c: 3, d: 4, e: 5, f: 6, g: 7, h: 0xFFFFFFFFFFFFFFFF, i: 9, j: 10, k: 11, l: 12}
        reply:
          bytes: 5A 01 00 35 FF FF FE FF FF FD FF FF FF FC FF FF FF FF FB FA FF FF FF FF FF F9 FF FF FF FF FF FF 80 00 00 00 00 00 00 00 F7 FF F6 FF FF 0B 00 00 00 F4 FF FF FF FF FF FF FF DB F0
          fields: {a: -1, b: -2, c: -3, d: -4, e: -5, f: -6, g: -7, h: -9223372036854775808, i: -9, j: -10, k: 11, l: -12}
  bits:
    match: {code: 0x02}
    request:
      - band: {bits: 2}
      - offset: {type: i8, bits: 6}
      - band_low: {bits: 2, continues: band}
      - stored: flag
      - region: {type: region, bits: 4}
      - spare: {type: reserved, bits: 1}
      - word:
          type: u16le
          fields: [mark: {bits: 3, const: 5}, level: {bits: 9, none: 511}, trend: {type: trend, bits: 4}]
    reply:
      - huge: {type: i64, bits: 41}
      - count: {bits: 3}
      - rest: {bits: 12, default: 5}
      - huge_low: {bits: 8, continues: huge}
      - data: {type: bytes, size: count}
    examples:
      - source: constructed
        request:
          bytes: A5 02 04 BD 68 CF B2 24 AE
          fields: {band: 9, offset: -3, stored: true, region: europe, word: {level: 300, trend: falling}}
        reply: {bytes: 5A 02 00 09 FF FF FF FF FF 90 05 FE AB C5 15, fields: {huge: -2, data: AB}}
  special_numbers:
    match: {code: 0x03}
    request:
      - enabled: bool
      - limit: {type: u8, none: 0xFF, range: 1..=100}
      - trend: {type: trend, none: -128}
      - magic: {type: u16le, const: 0x1234}
      - gap: {type: reserved, size: 2}
      - power: {type: u16, unit: dBm, scale: 0.01, default: 2600}
    reply:
      - year: {type: u16, digits: decimal, size: 4}
      - serial: {type: u32, digits: hex}
      - nibble: {type: u8, digits: hex, size: 1}
      - region: {type: region, digits: decimal, size: 2}
      - total: {type: u64, digits: decimal}
      - comma: {const: 2C}
      - size: {type: u8, digits: decimal}
      - colon: {const: 3A}
      - data: {type: bytes, size: size}
    examples:
      - source: constructed
        request: {bytes: A5 03 09 01 FF 01 34 12 00 00 0A 28 B1 E6, fields: {enabled: true, trend: rising}}
        reply:
          bytes: 5A 03 00 15 32 30 32 34 30 30 30 30 42 45 45 46 43 30 33 31 37 2C 31 3A 09 92 FE
          fields: {year: 2024, serial: 0xBEEF, nibble: 12, region: us, total: 17, data: 09}
  texts:
    match: {code: 0x04}
    request:
      - padded: {type: text, size: 4, default: ab}
      - spaced: {type: text, size: 3, pad: 0x20}
      - ended: {type: text, terminator: 00}
      - line: {type: bytes, terminator: 0D 0A}
      - rest: {type: text, default: none}
    reply:
      - hello: {type: text, const: Hi}
      - key: {type: bytes, size: 2, default: 1234}
      - big: {type: bytes, size: 40, default: 00000000000000000000000000000000000000000000000000000000000000000000000000000000}
      - label: label
      - twice: {type: bytes, terminator: AA AA}
    examples:
      - source: constructed
        request: {bytes: A5 04 11 61 62 00 00 78 20 20 C3 A9 00 0D 0D 0A 6E 6F 6E 65 CB 93, fields: {spaced: x, ended: é, line: 0D}}
  lists:
    match: {code: 0x05}
    request:
      - fixed: {type: u16le, count: 2, default: [1, 2]}
      - corners: {type: point, count: 2}
      - first: u8
      - last: u8
      - regions: {type: region, count: last - first + 1}
      - switches: {type: bool, count: rest}
      - tail: u8
    reply:
      - count: u8
      - pair: {type: label, count: 2}
      - labels: {type: label, count: count}
      - rows:
          count: rest
          fields: [width: u8, cells: {type: i24, count: width, range: -5..=5}, target: target]
    examples:
      - source: constructed
        request:
          bytes: A5 05 11 01 00 02 00 FF 07 00 02 01 00 05 06 03 04 01 00 63 5D F5
          fields:
            corners: [{x: -1}, {x: 2, y: 1}]
            first: 5
            regions: [us, europe]
            switches: [true, false]
            tail: 99
        reply:
          bytes: 5A 05 00 0C 01 01 61 00 02 62 63 01 FF FF FE 07 EF B0
          fields:
            pair: [{name: a}, {name: ""}]
            labels: [{name: bc}]
            rows: [{cells: [-2], target: {one: 7}}]
  dependent_lists:
    match: {code: 0x06}
    request: [with_rssi: bool, options: {fields: [extra: {bits: 2}, spare: {type: reserved, bits: 6}]}]
    reply:
      tag: {each: tags, epc: id, rssi: rssi, antenna: antenna + 1}
      fields:
        - antenna: u8
        - tags:
            count: rest
            fields:
              - kind: u8
              - id: {type: bytes, size: settings.id_size}
              - rssi: {type: i8, if: request.with_rssi}
              - extra: {type: bytes, size: request.options.extra}
    examples:
      - source: constructed
        settings: {id_size: 2}
        request: {bytes: A5 06 02 01 40 59 20, fields: {with_rssi: true, options: {extra: 1}}}
        reply: {bytes: 5A 06 00 06 00 01 12 34 C4 09 69 62, fields: {antenna: 0, tags: [{kind: 1, id: 1234, rssi: -60, extra: 09}]}}
  windows:
    match: {code: 0x07}
    request:
      - total: {type: u8, size_of: total..=name}
      - kind: u8
      - name: text
      - points_size: {type: u16le, size_of: points}
      - points: {type: point, count: rest}
      - extra: bytes
      - extra_size: {type: u8, size_of: extra}
    reply:
      - words: u8
      - block_size: {type: u8, size_of: block}
      - block: {fields: [id: u8, gain: {type: u8, optional: true}]}
      - data: {type: bytes, size: words * 2}
      - bit_count: u8
      - mask: {type: bytes, size: (bit_count + 7) / 8}
      - size: u8
      - short: {type: bytes, size: size - 2}
    examples:
      - source: constructed
        request:
          bytes: A5 07 0C 04 09 61 62 03 00 01 07 00 EE FF 02 2E 7A
          fields: {kind: 9, name: ab, points: [{x: 1}], extra: EEFF}
        reply:
          bytes: 5A 07 00 0A 01 01 05 12 34 09 FF 80 03 77 D6 9F
          fields: {block: {id: 5}, data: 1234, bit_count: 9, mask: FF80, short: 77}
  conditions:
    match: {code: 0x08}
    request:
      - mode: {values: {plain: 0, masked: 1}}
      - mask: {type: u16, if: mode == masked}
      - data: bytes
      - check: {type: u8, if: mode != plain && !settings.stamped}
    reply:
      - flags: u8
      - point: {type: point, if: flags & 1 == 1}
      - limit: {type: u8, none: 0, if: flags >> 7 == 1 || flags % 3 == 2}
      - mark: {const: EE, if: flags > 200}
      - gain: {type: u8, optional: true}
      - label: {type: label, optional: true}
    examples:
      - source: constructed
        request: {bytes: A5 08 06 01 00 FF AB CD 07 1F E7, fields: {mode: masked, mask: 255, data: ABCD, check: 7}}
        reply: {bytes: 5A 08 00 05 01 03 07 00 04 5E E0, fields: {flags: 1, point: {x: 3}, gain: 4}}
  choices:
    match: {code: 0x09}
    request:
      - target: target
      - kind: u8
      - argument:
          choice:
            point: {type: point, if: kind == 0}
            words: {type: u16, count: 2, if: kind == 1}
            region: region
      - middle: {type: u16, optional: true}
      - tail: u8
    reply:
      - body:
          choice:
            byte: u8
            point: point
            label: label
            other: bytes
      - tail: u8
    examples:
      - source: constructed
        request:
          bytes: A5 09 09 FE 01 61 01 00 01 00 02 05 94 4F
          fields: {target: {named: {label: {name: a}}}, kind: 1, argument: {words: [1, 2]}, tail: 5}
        reply: {bytes: 5A 09 00 04 01 07 00 06 15 D1, fields: {body: {point: {x: 1}}, tail: 6}}
  scan:
    match: {code: 0x0A}
    request: [rounds: {type: u8, default: 1}]
    item:
      match: {status: [1, 2]}
      tag: {epc: seen.tag.epc, pc: seen.tag.pc, rssi: seen.rssi}
      fields: [status: {type: u8, in: header}, seen: sighting]
    reply: [missed: {type: sighting, count: rest}]
    examples:
      - source: constructed
        settings: {dialect: extended}
        request: {bytes: A5 0A 01 01 BD E7}
        items:
          - bytes: 5A 0A 02 05 08 00 12 34 C4 BD 7B
            fields: {status: 2, seen: {tag: {pc: 0x0800, epc: 1234}, rssi: -60}}
        reply: {bytes: 5A 0A 00 00 B5 B6, fields: {missed: []}}
  dump:
    match: {code: 0x0B}
    item: [total: u8, entry: label]
    until: {count: total}

events:
  report:
    match: {code: 0xE0, status: 0}
    tag: {epc: body.tag.epc, antenna: body.tag.antenna, frequency_khz: 902250 + channel * 500}
    fields:
      - channel: {type: u8, none: 0xFF}
      - body:
          choice:
            heartbeat: {const: 00}
            tag: {fields: [mark: {const: 01}, antenna: u8, epc: bytes]}
    examples:
      - source: constructed
        bytes: 5A E0 00 05 02 01 03 E2 00 B0 69
        fields: {channel: 2, body: {tag: {antenna: 3, epc: E200}}}
  one_way:
    match: {code: 0xE1, status: 0}
    tag: {epc: body.only.epc, rssi: body.only.level}
    fields:
      - body: {choice: {only: {fields: [level: {type: u8, range: 0..=9}, epc: bytes]}}}

errors:
  no_tag: {doc: No tag answered., match: {status: 0x15}, commands: [scan]}
  tag_failed:
    match: {status: 0x16}
    commands: [scan, choices]
    interim: [scan]
    fields: [reason: {values: {locked: {value: 4, doc: The memory is locked.}}}, seen: {type: sighting, optional: true}]
  explained:
    match: {status: 0x17}
    fields: [target: target, at: point, why: {type: text, terminator: 00}, detail: bytes]
    examples:
      - source: constructed
        bytes: 5A 01 17 0A FE 01 61 01 07 00 6E 6F 00 99 AB 3C
        fields: {target: {named: {label: {name: a}}}, at: {x: 1}, why: no, detail: 99}
  wide:
    match: {status: 0x18}
    fields: [reason: {type: u64, values: {everything: 0xFFFFFFFFFFFFFFFF}}]
  failure:
    if: header.status >= 0x80
    fields:
      - status: {in: header, values: {busy: {value: 0x80, doc: The reader is busy.}}}

inventory: {round: scan, empty: [no_tag]}
