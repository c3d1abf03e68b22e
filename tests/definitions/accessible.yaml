# yaml-language-server: $schema=../../docs/definition.schema.json
# Tag access, configuration and probing in forms that no built-in model has, and with the names of the runtime's types.
format: 1
name: accessible
use: [common/gen2]
frames:
  host: [start: {const: A5}, code: u8, length: {type: u8, size_of: payload}, payload: message]
  reader: [start: {const: 5A}, code: u8, status: u8, length: {type: u8, size_of: payload}, payload: message]
success: {status: 0}

types:
  task:
    fields:
      - key: {type: bytes, size: 4}
      - bits: u16
      - mask: {type: bytes, size: (bits + 7) / 8}
  errand: {values: {low: 0, high: 1}}
  limits:
    fields:
      - level: {type: i16le, unit: dBm, scale: 0.1, range: -50..=300}
      - spare: {type: u8, unit: dBm, optional: true}

commands:
  scan:
    match: {code: 1}
    item: {match: {status: 1}, tag: {epc: epc}, fields: [epc: bytes]}
  read_tag:
    match: {code: 2}
    request: [task: task, bank: memory_bank, start: u16, words: {type: u8, range: 1..=5, default: 1}]
    reply: [data: bytes]
    access:
      reads: data
      bank: bank
      start: start
      length: words
      password: task.key
      picks: &picks {by: task.mask, bank: 1, pointer: 16, bits: task.bits}
  write_tag:
    match: {code: 3}
    request: [task: task, bank: u8, start: u16, data: {type: bytes, max: 4}]
    reply: [result: {type: u8, success: 0, means: {locked: [4, 5], low_power: 11}}]
    access: {writes: data, bank: bank, start: start, password: task.key, picks: *picks}
  lock_tag:
    match: {code: 4}
    request: [task: task, payload: u24le, speed: errand]
    access: {locks: payload, password: task.key, picks: *picks, with: speed=high}
  kill_tag:
    match: {code: 5}
    irreversible: true
    request: [task: task]
    access: {does: kill, password: task.key, picks: *picks}
  get_radio:
    match: {code: 6}
    reply: [limits: limits]
  set_radio:
    match: {code: 7}
    request: [speed: {type: errand, default: low}, limits: limits]
  get_band:
    match: {code: 8}
    reply: [first: u8, band: errand]
  tune:
    match: {code: 9}
    request: [band: errand, first: u16]
    simulate: {sets: {get_band.band: band, get_band.first: first}}

errors:
  gone: {match: {status: 2}, means: no_tag}
  refused:
    match: {status: 3}
    fields: [detail: {fields: [reason: {type: u8, means: {wrong_password: 1, locked: 2, overrun: 3}}]}]

inventory: {round: scan}

config:
  radio: {get: get_radio, power: limits.level, needs_restart: true}
  band: {get: get_band, region: band, regions: {europe: low first=3, us: high first=9}, can_cut_line: first}

probe: get_radio
