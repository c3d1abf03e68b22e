# yaml-language-server: $schema=../../docs/definition.schema.json
format: 1
name: nation
doc: The 5A protocol of Nation's readers and their relatives. Its options have a key, but no length.
source: Public drivers and logs.
link: {baud: 115200}

frames:
  max: 1033
  both:
    - start: {const: 5A}
    - protocol: {const: 00 01}
    - reserved: {bits: 3, const: 0}
    - unasked: {bits: 1}
    - code: {bits: 12, doc: The category and the message.}
    - length: {type: u16, size_of: payload}
    - payload: message
    - crc: {checksum: CRC-16/XMODEM, over: protocol..=payload}

success: {unasked: 0}

inventory:
  start: [stop, read_epc]
  stop: stop

types:
  outcome:
    fields:
      - result: {type: u8, success: 0}

commands:
  get_version:
    match: {unasked: 0, code: 0x101}
    reply: [version: bytes]
    examples:
      - {source: a public driver, request: {bytes: 5A 0001 0101 0000 EBD5}}

  get_capabilities:
    match: {unasked: 0, code: 0x200}
    reply: [capabilities: bytes]
    examples:
      - {source: a public driver, request: {bytes: 5A 0001 0200 0000 4739}}

  read_epc:
    doc: Starts reading. The tags come as events.
    match: {unasked: 0, code: 0x210}
    request:
      - antennas: {type: u32, default: 1, doc: Bit 0 is antenna 1.}
      - continuous: {type: bool, default: true}
      - tid: {key: 0x02, fields: [mode: u8, words: u8]}
      - sensor_chip: {key: 0x12, type: u8}
    reply: outcome
    examples:
      - source: a public log
        request: {bytes: 5A 0001 0210 0005 0000000F 01 D788, fields: {antennas: 15}}
        reply: {bytes: 5A 0001 0210 0001 00 29B5, fields: {result: 0}}
      - source: a public driver
        request: {bytes: 5A 0001 0210 0007 0000000F 01 12 02 56C5, fields: {antennas: 15, sensor_chip: 2}}
      - source: a public driver
        request: {bytes: 5A 0001 0210 0008 00000001 01 02 0006 ED08, fields: {tid: {mode: 0, words: 6}}}
      - source: a public driver
        request: {bytes: 5A 0001 0210 0005 000000FF 00 D468, fields: {antennas: 255, continuous: false}}

  stop:
    match: {unasked: 0, code: 0x2FF}
    reply: outcome
    examples:
      - {source: a public log, request: {bytes: 5A 0001 02FF 0000 885A}}

  confirm_connection:
    assumed: One program builds this frame. That the host must echo the reader's is a guess.
    match: {unasked: 1, code: 0x112}
    responds_to: connection_check
    request: [counter: u32]

events:
  tag:
    match: {unasked: 1, code: 0x200}
    tag: {epc: epc, pc: pc, antenna: antenna, rssi: rssi, frequency_khz: frequency}
    fields:
      - epc_size: u16
      - epc: {type: bytes, size: epc_size}
      - pc: u16
      - antenna: u8
      - rssi: {key: 0x01, type: u8}
      - result: {key: 0x02, type: u8}
      - tid: {key: 0x03, fields: [size: u16, data: {type: bytes, size: size}]}
      - frequency: {key: 0x08, type: u32, unit: kHz}
      - phase: {key: 0x09, type: u8}
    examples:
      - source: a public log
        bytes: 5A 0001 1200 0018 000C E2806915600002166510B331 3000 01 01 FE 08 000DF732 497B
        fields: {epc: E2806915600002166510B331, pc: 0x3000, antenna: 1, rssi: 254, frequency: 915250}
      - source: a public log
        bytes:
          - 5A 0001 1200 002B 000C E2801160600002094ED74AA6 3000 01
          - 01 4B 02 00 03 000C E2801160200062A6DAE90929 08 000E1A5A 09 64 5EFC
        fields:
          epc: E2801160600002094ED74AA6
          pc: 0x3000
          antenna: 1
          rssi: 75
          result: 0
          tid: {data: E2801160200062A6DAE90929}
          frequency: 924250
          phase: 100
      - source: a public log
        bytes:
          - 5A 0001 1200 0029 000C 300833B2DDD9014000000000 3400 02
          - 01 04 02 00 03 000C E280110C2000774978240A8B 08 000DD9E6 34C1
        fields:
          epc: 300833B2DDD9014000000000
          pc: 0x3400
          antenna: 2
          rssi: 4
          result: 0
          tid: {data: E280110C2000774978240A8B}
          frequency: 907750

  connection_check:
    match: {unasked: 1, code: 0x112}
    fields: [counter: u32]
