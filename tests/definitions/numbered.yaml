# yaml-language-server: $schema=../../docs/definition.schema.json
format: 1
name: numbered
doc: A reader whose requests are numbered, that wants some frames confirmed, and that gives its tags in parts.
link: {timeout: 200ms}

frames:
  both:
    - start: {type: text, one_of: [RFID, rfid]}
    - maker: {type: text, const: Longmarker}
    - confirm: {bits: 1}
    - reserved: {bits: 5, const: 0}
    - number: {bits: 2, sequence: 1..=3, default: 0}
    - code: u16
    - length: {type: u8, size_of: payload}
    - payload: message

inventory:
  start:
    - {send: wake, optional: true}
    - open gain=settings.gain name='a b'
  round:
    - {send: fetch handle=open.handle, while: fetch.more}
  stop: {send: close, if: open.handle != 0}

settings:
  gain: {type: u8, default: 9}

types:
  sighting:
    tag: {epc: id, rssi: strength}
    fields:
      - id: {type: bytes, size: 4}
      - strength: {type: i16, unit: dBm, scale: 0.1}

commands:
  wake: {match: {code: 1}}
  open:
    match: {code: 2}
    request: [gain: u8, name: text]
    reply: [handle: u8]
  fetch:
    match: {code: 3}
    request: [handle: u8]
    reply:
      - more: bool
      - groups:
          count: rest
          tag: {antenna: port + 1}
          fields:
            - port: u8
            - count: u8
            - found:
                count: count
                fields:
                  - kind:
                      choice:
                        uhf: {fields: [mark: {const: 01}, tag: sighting]}
                        card:
                          tag: {epc: number, rssi: level, rssi_dbm: level / 2 - 130}
                          fields: [mark: {const: 02}, number: u24, level: u8]
  close: {match: {code: 4}, until: sent}
  confirm:
    match: {code: 5}
    responds_to: {if: header.confirm == 1}
  pong:
    match: {code: 6}
    responds_to: {message: ping, if: hops < 9}
    request: [hops: u16, token: bytes, spare: {type: u8, default: 7}]

events:
  ping:
    match: {code: 7}
    fields: [hops: u8, token: bytes]
  seen:
    match: {code: 8}
    fields: sighting
  either:
    match: {code: 9}
    tag: {epc: [form.short.id, form.long.id], antenna: [form.short.port, form.long.port]}
    fields:
      - form: {choice: {short: {fields: [port: u8, id: u16]}, long: {fields: [id: {type: bytes, size: 4}, port: u8]}}}

errors:
  refused:
    if: code >= 0x8000
    fields: [code: {in: header, values: {asleep: 0x8001}}]
