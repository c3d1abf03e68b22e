# yaml-language-server: $schema=../../docs/definition.schema.json
format: 1
name: invengo
doc: Invengo's RF850 family of fixed UHF readers.
source: github.com/Alimustoofaa/invengo-rfid at 64bc030 (docs/protocol.md, src, tests).
assumed: The source prints payloads only, so the examples' lengths and CRCs are computed. The baud rate is a guess.
link: {baud: 115200, timeout: 1500ms, port: 7086}

framings:
  tcp:
    max: 1024
    host:
      - length: {type: u16, size_of: code..=payload}
      - code: u8
      - payload: message
      - crc: {checksum: CRC-16/UMTS, over: length..=payload}
    reader:
      - length: {type: u16, size_of: code..=payload}
      - code: u8
      - status: u8
      - payload: message
      - crc: {checksum: CRC-16/UMTS, over: length..=payload}
  tcp_stx:
    max: 1024
    host: [start: {const: 00}, length: {type: u16, size_of: code..=payload}, code: u8, payload: message, crc: {checksum: CRC-16/UMTS, over: length..=payload}]
    reader: [start: {const: 00}, length: {type: u16, size_of: code..=payload}, code: u8, status: u8, payload: message, crc: {checksum: CRC-16/UMTS, over: length..=payload}]
  serial:
    max: 1024
    assumed: The source names the start byte, but tested only TCP.
    host: [start: {const: 55}, length: {type: u16, size_of: code..=payload}, code: u8, payload: message, crc: {checksum: CRC-16/UMTS, over: length..=payload}]
    reader: [start: {const: 55}, length: {type: u16, size_of: code..=payload}, code: u8, status: u8, payload: message, crc: {checksum: CRC-16/UMTS, over: length..=payload}]

success: {status: 0}

types:
  mode:
    values: {dense_2: 2, dense_3: 3, fast: 4, dense_1: 5, standard: 9, automatic: 0xFF}
  clock:
    assumed: The second word is taken as microseconds, since every published one is below a million.
    fields: [seconds: u32, micros: u32]

inventory:
  start: start_inventory
  stop: stop_inventory
  ping: ping
  stop_hint: Send `stop_inventory`.

commands:
  ping:
    match: {code: 0xD2}
    request: [zero: {const: 00}]
    reply: [zeros: {const: 00 00}]
    examples:
      - {source: docs/protocol.md, request: {bytes: 0002D200EC24}, reply: {bytes: 0004D200000069C4}}
  set_mode:
    match: {code: 0x62}
    request: [parameter: {const: 91}, mode: mode]
    examples:
      - {source: constructed, request: {bytes: 00036291095D94, fields: {mode: standard}}, reply: {bytes: 00026200CC2D}}
      - {source: "The tests have 62 26, which is taken for a refusal", request: {bytes: 00036291095D94, fields: {mode: standard}}, error: {bytes: 000262264CFA, fields: {status: 0x26}}}
  get_mode:
    match: {code: 0x62}
    request: [parameter: {const: 90 00}]
    reply: [mode: mode]
    examples:
      - {source: constructed, request: {bytes: 0003629000DBA1}, reply: {bytes: 0003620009BB9D, fields: {mode: standard}}}
  get_power:
    match: {code: 0x64}
    request: [parameter: {const: 30 00}]
    reply: [powers: {type: u8, unit: dBm, count: rest}]
    examples:
      - {source: constructed, request: {bytes: 00036430001BD3}, reply: {bytes: 000664001E1E141487E5, fields: {powers: [30, 30, 20, 20]}}}
  set_power:
    match: {code: 0x64}
    request: [parameter: {const: 31}, antenna: {type: u8, range: 1..=4}, power: {type: u8, unit: dBm}]
    examples:
      - {source: constructed, request: {bytes: 00046431011E5461, fields: {antenna: 1, power: 30}}, reply: {bytes: 00026400D82D}}
  start_inventory:
    match: {code: 0x97}
    request:
      - is_mask: {bits: 1, const: 1}
      - antennas: {bits: 7, default: 1, doc: The lowest bit is antenna 1.}
      - q: {type: u8, default: 4, range: 0..=15}
      - continuous: {type: bool, default: true}
      - tid_length: {type: u8, default: 0}
      - user_start: {type: u8, default: 0}
      - user_length: {type: u8, default: 0}
    reply:
      match: {status: 0x15}
      fields: [time: clock]
    examples:
      - source: the reply is a capture in the tests
        request: {bytes: 0007978104010000000309}
        reply: {bytes: 000A97156AE75504000231CA27C2, fields: {time: {seconds: 0x6AE75504, micros: 0x231CA}}}
  stop_inventory:
    match: {code: 0x98}
    reply: {match: {status: [0x15, 0]}}
    examples:
      - {source: constructed, request: {bytes: 0001980550}, reply: {bytes: 00029815D05F}}

events:
  tag:
    match: {code: 0x81, status: 0}
    tag: {epc: epc, antenna: antenna, rssi: rssi}
    fields: [antenna: u8, epc: bytes, signal: u8, rssi: u8, time: clock]
    examples:
      - source: a capture in the tests
        bytes: 001581000153313135353933353C676AE7550E000935AA0ED9
        fields: {antenna: 1, epc: 5331313535393335, signal: 0x3C, rssi: 103, time: {seconds: 0x6AE7550E, micros: 0x935AA}}
      - source: a capture in the tests
        bytes: 0019810001E28011704000021CEE53E32F41656AE75504000B34BB29DA
        fields: {antenna: 1, epc: E28011704000021CEE53E32F, signal: 0x41, rssi: 0x65, time: {seconds: 0x6AE75504, micros: 0xB34BB}}
  legacy_tag:
    match: {code: 0x97, status: 0}
    tag: {epc: epc, antenna: antenna, rssi: rssi}
    fields:
      - antenna: u8
      - length: {type: u8, size_of: epc..=rssi}
      - epc: bytes
      - rssi: {type: i8, unit: dBm}
      - tid_length: u8
      - tid: {type: bytes, size: tid_length}
      - user_length: u8
      - user: {type: bytes, size: user_length}
    examples:
      - source: built in the source's tests
        bytes: 00199700010DE20034120136FE00001F65B2C806E2801105200000113B
        fields: {antenna: 1, epc: E20034120136FE00001F65B2, rssi: -56, tid: E28011052000, user: ""}
  cycle:
    match: {code: 0xE5}
    fields: [data: {type: bytes, size: 6}]
    examples:
      - {source: the tests, bytes: 0008E500000000000000617A, fields: {data: 000000000000}}

errors:
  failure:
    doc: The reader refuses the command.
    if: header.status != 0 && header.status != 0x15
    fields:
      - status: {in: header, values: {bad_frame: {value: 0x21, doc: The frame is not in the form that this firmware takes.}}}
