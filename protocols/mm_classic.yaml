# yaml-language-server: $schema=../docs/definition.schema.json
# The manual prints a placeholder for each checksum, so its examples' checksums are computed.
format: 1
name: mm_classic
doc: >-
  UHF readers with the older 7C/CC firmware, as Aosid and Yanzeo sell them. It has no passwords, and can't choose, lock
  or kill a tag. The newer firmware is the model `mm`.
source: Reader Control Protocol, V1.1 of 2015, and published captures.
use: [common/gen2]
link: {baud: 9600, timeout: 1s}

frames:
  max: 903   # 64 tags
  host:
    - start: {const: 0x7C}
    - address: &address {type: u16le, broadcast: 0xFFFF}
    - cid1: {type: u8, doc: The command.}
    - cid2: {type: u8, doc: "0x31 to set and 0x32 to get; for the network and the relays, 0x21 and 0x22."}
    - length: {type: u8, size_of: payload}
    - payload: message
    - check: {checksum: lrc8, over: start..=payload}
  reader:
    # Each of its records has a checksum, and the frame has none.
    many_tags:
      - start: {const: 0xCC}
      - address: *address
      - cid1: {type: u8, only: 0x11}
      - rtn: {type: u8, only: [0x00, 0x32]}
      - count: u8
      - record_size: {const: 0x0E}
      - payload: {type: message, size: count * 14}
    ordinary:
      - start: {const: 0xCC}
      - address: *address
      - cid1: {type: u8, doc: The command that is answered.}
      - rtn: {type: u8, doc: "0 for success, 1 for failure and 0x32 for a tag that was not asked for."}
      - length: {type: u8, size_of: payload}
      - payload: message
      - check: {checksum: lrc8, over: start..=payload}

success: {rtn: 0x00}

inventory:
  round: inventory_multi
  empty: no_tag
  ping: get_info
  stop_hint: >-
    Active mode ends with `set_params`: give it `work_mode=command`, and the other values as `get_params` shows them.

config:
  params: {get: get_params, power: power, can_cut_line: output}
  network: {get: get_network, can_cut_line: [ip, mask, gateway, port, mac, remote_ip, remote_port, client, protocol]}
  info: get_info

types:
  antenna: {type: u8, doc: "The antenna that heard the tag, counted from 1."}

  one_tag:
    tag: {epc: epc, antenna: antenna}
    fields: [antenna: antenna, epc: bytes]

  record:
    doc: One of several tags. Its EPC always has 96 bits.
    tag: {epc: epc, antenna: antenna}
    fields:
      - antenna: antenna
      - epc: {type: bytes, size: 12}
      - check: {checksum: lrc8, over: antenna..=epc, assumed: The manual gives no formula. This one fits two captures.}

  channel: {type: u8, range: 0..=200, doc: Channel n is at 860 + n / 2 MHz.}

  params:
    doc: Everything that the reader stores about reading and reporting.
    fields:
      - power: {type: u8, unit: dBm, range: 0..=30, assumed: The manual gives no unit.}
      - hopping: {type: bool, doc: Or else it stays on `fixed_channel`.}
      - fixed_channel: channel
      - hop_channels: {type: channel, count: 6}
      - work_mode:
          rule: listed(value)
          values:
            command: {value: 1, doc: It reads when asked.}
            active: {value: 2, doc: It reads and reports by itself.}
            passive: {value: 3, doc: "It reads by itself, and reports when asked."}
      - read_interval: {type: u8, unit: ms}
      - trigger:
          values: {off: 0, low_level: 2}
          assumed: The manual gives both 1 and 2 for a trigger that is on. A device has 2.
      - output:
          rule: listed(value)
          values: {rs232: 1, rs485: 2, tcp: 3, can: 4, syris: 5, wiegand_26: 6, wiegand_34: 7}
      - wiegand_offset: {type: u8, unit: byte, doc: Where in the EPC the Wiegand number begins.}
      - wiegand_interval:
          type: u8
          unit: ms
          scale: 10
          assumed: One of the manual's lists swaps this unit with that of `wiegand_width`.
      - wiegand_width: {type: u8, unit: µs, scale: 10}
      - wiegand_period: {type: u8, unit: µs, scale: 100}
      - antennas: {type: u8, range: 1..=15, doc: Bit 0 is antenna 1.}
      - read_type:
          rule: listed(value)
          assumed: "`one_tag` is taken to report with the event `tag`, and `many_tags` with `tags`."
          values:
            iso_6b: {value: 0x01, doc: One ISO 18000-6B tag.}
            one_tag: {value: 0x10, doc: One Gen2 tag.}
            both: {value: 0x11, doc: One tag of either kind.}
            many_tags: {value: 0x20, doc: Many Gen2 tags.}
            with_memory: {value: 0x40, doc: A Gen2 tag and some of its memory.}
      - same_id_time: {type: u8, unit: s, doc: How long a tag is not reported again.}
      - buzzer: bool
      - extra_bank: {type: memory_bank, doc: What `with_memory` reads., assumed: The manual gives the TID both 1 and 2.}
      - extra_address: u8
      - extra_length: {type: u8, assumed: The manual counts this both in bytes and in words.}
      - encryption: {type: bool, doc: Only tags that `encrypt_tag` has marked are reported.}
      - password: {type: u16, range: 0..=9999, doc: What such tags are marked with.}
      - max_tags: {type: u8, range: 10..=64, doc: The most tags in one report.}

  network:
    fields:
      - ip: &ip {type: u8, count: 4}
      - mask: *ip
      - gateway: *ip
      - port: u16le
      - mac: {type: bytes, size: 6}
      - remote_ip: *ip
      - remote_port: u16le
      - client: {type: bool, doc: The reader connects to the remote address; or else it listens.}
      - protocol: {values: {tcp: 0, udp: 1, http: 2}, rule: listed(value)}

commands:
  inventory_single:
    doc: Looks for one tag.
    match: {cid1: 0x10, cid2: 0x32}
    reply: one_tag
    access: {does: search}   # `inventory_multi` knows only EPCs of 96 bits
    examples:
      - source: the manual
        request: {bytes: 7C FFFF 10 32 00 44}
        reply:
          bytes: CC FFFF 10 00 0D 01 E2003411B802011383258566 90
          fields: {antenna: 1, epc: E2003411B802011383258566}

  inventory_multi:
    doc: Looks for tags.
    assumed: Only the manual shows a reply with several tags.
    match: {cid1: 0x11, cid2: 0x32}
    timeout: 2s
    reply:
      match: {layout: many_tags}
      fields: [tags: {type: record, count: rest}]
    examples:
      - source: the manual
        request: {bytes: 7C FFFF 11 32 00 43}
        reply:
          bytes: CC FFFF 11 00 01 0E 01 E2003411B802011383258566 77
          fields: {tags: [{antenna: 1, epc: E2003411B802011383258566}]}
          erratum: {reason: "The text gives this reply the code 10, but its examples and the captures have 11."}

  read_tag:
    doc: Reads from the memory of whichever tag answers.
    match: {cid1: 0x12, cid2: 0x32}
    request:
      - bank: &bank {type: memory_bank, rule: listed(value)}
      - start: {type: u8, unit: word}
      - words: {type: u8, unit: word, range: 1..=127}
    reply: [antenna: antenna, data: {type: bytes, size: request.words * 2}]
    access: {reads: data, bank: bank, start: start, length: words}
    examples:
      - source: the manual
        request: {bytes: 7C FFFF 12 32 03 03 06 04 32, fields: {bank: user, start: 6, words: 4}}
        reply: {bytes: CC FFFF 12 00 09 01 1234567800000000 06, fields: {antenna: 1, data: 1234567800000000}}

  write_tag:
    doc: Writes to the memory of whichever tag answers.
    match: {cid1: 0x12, cid2: 0x31}
    timeout: 2s
    request:
      - bank: *bank
      - start:
          type: u8
          unit: word
          assumed: The manual counts this in bytes, but that of `read_tag` in words, with the same example.
      - words: {type: u8, range: 1..=126}
      - data: {type: bytes, size: words * 2}
    access: {writes: data, bank: bank, start: start}
    examples:
      - source: the manual
        request:
          bytes: 7C FFFF 12 31 0B 03 06 04 1234567800000000 17
          fields: {bank: user, start: 6, data: 1234567800000000}
        reply: {bytes: CC FFFF 12 00 00 24}

  encrypt_tag:
    doc: Marks the tag in reach with the stored `password`.
    match: {cid1: 0x30, cid2: 0x31}
    timeout: 2s
    simulate: {does: write}
    examples:
      - {source: the manual, request: {bytes: 7C FFFF 30 31 00 25}, reply: {bytes: CC FFFF 30 00 00 06}}

  get_params:
    doc: Reads the stored parameters. The newer firmware answers the same request with 27 bytes, not 28.
    match: {cid1: 0x81, cid2: 0x32}
    reply: params
    simulate: {shows: work_mode=command}
    examples:
      - source: a capture
        request: {bytes: 7C FFFF 81 32 00 D3}
        reply:
          bytes: CC FFFF 81 00 1C 1E 00 78 545D666F7882 03 0A 02 01 00 1E 0A 0F 0F 20 02 01 02 00 02 00 0000 32 D4
          fields: {
            power: 30, hopping: false, fixed_channel: 120, hop_channels: [84, 93, 102, 111, 120, 130],
            work_mode: passive, read_interval: 10, trigger: low_level, output: rs232,
            wiegand_offset: 0, wiegand_interval: 30, wiegand_width: 10, wiegand_period: 15, antennas: 15,
            read_type: many_tags, same_id_time: 2, buzzer: true, extra_bank: tid, extra_address: 0, extra_length: 2,
            encryption: false, password: 0, max_tags: 50}

  set_params:
    doc: Stores the parameters.
    match: {cid1: 0x81, cid2: 0x31}
    request: params
    simulate: {streams: work_mode == active}
    examples:
      - source: the manual
        request:
          bytes: 7C FFFF 81 31 1C 1E 01 6E 545D666F7882 01 0A 00 01 00 1E 0A 0F 01 10 01 01 03 00 06 00 0000 20 2C
          fields: {
            power: 30, hopping: true, fixed_channel: 110, hop_channels: [84, 93, 102, 111, 120, 130],
            work_mode: command, read_interval: 10, trigger: off, output: rs232,
            wiegand_offset: 0, wiegand_interval: 30, wiegand_width: 10, wiegand_period: 15, antennas: 1,
            read_type: one_tag, same_id_time: 1, buzzer: true, extra_bank: user, extra_address: 0, extra_length: 6,
            encryption: false, password: 0, max_tags: 32}
        reply: {bytes: CC FFFF 81 00 00 B5}

  get_info:
    doc: Reads the maker's name, the firmware's version and the reader's address, as text.
    match: {cid1: 0x82, cid2: 0x32}
    reply:
      - banner: {type: text, size: 16}
      - type: {type: text, size: 3}
      - version: {type: text, size: 5}
      - address_text: {type: text, size: 10, doc: "`No.:`, a filler and five digits."}
    examples:
      - source: a capture
        request: {bytes: 7C FFFF 82 32 00 D2}
        reply:
          bytes: CC FFFF 82 00 22 0A207777772E416F7369642E636F6D20 0A2050 56332E3638 4E6F2E3A003635353335 8C
          fields: {banner: "\n www.Aosid.com ", type: "\n P", version: V3.68, address_text: "No.:\x0065535"}

  set_address:
    doc: Gives the reader a new address.
    match: {cid1: 0x82, cid2: 0x31}
    request: [new_address: {type: u16le, range: 1..=0xFFFE}]
    examples:
      - source: the manual
        request:
          bytes: 7C FFFF 82 31 02 FEFF D4
          fields: {new_address: 65534}
          erratum: {reason: The high byte of the address is printed as FH.}
        reply: {bytes: CC FFFF 82 00 00 B4}

  reset:
    doc: Restarts the reader.
    match: {cid1: 0x8F, cid2: 0x31}
    examples:
      - {source: the manual, request: {bytes: 7C FFFF 8F 31 00 C6}, reply: {bytes: CC FFFF 8F 00 00 A7}}

  get_network:
    doc: Reads the network settings.
    match: {cid1: 0xB9, cid2: 0x22}
    reply: network
    examples:
      - source: constructed
        request: {bytes: 7C FFFF B9 22 00 AB}
        reply:
          bytes: CC FFFF B9 00 1C C0A8010A FFFFFF00 C0A80101 7017 020000000001 C0A80102 7117 00 00 0A
          fields: &network {
            ip: [192, 168, 1, 10], mask: [255, 255, 255, 0], gateway: [192, 168, 1, 1], port: 6000, mac: 020000000001,
            remote_ip: [192, 168, 1, 2], remote_port: 6001, client: false, protocol: tcp}

  set_network:
    doc: Stores the network settings.
    match: {cid1: 0xB9, cid2: 0x21}
    request: network
    examples:
      - source: constructed
        request:
          bytes: 7C FFFF B9 21 1C C0A8010A FFFFFF00 C0A80101 7017 020000000001 C0A80102 7117 00 00 39
          fields: *network

  relay:
    doc: Switches a relay.
    match: {cid1: 0xBB, cid2: 0x21}
    request:
      - relay: {type: u8, range: 1..=2}
      - action: {values: {close: 0, open: 1}, rule: listed(value), doc: In the manual's words.}
    examples:
      - source: the manual
        request: {bytes: 7C FFFF BB 21 02 01 01 A6, fields: {relay: 1, action: open}}
        reply: {bytes: CC FFFF BB 00 00 7B}

events:
  tag:
    doc: A tag that the reader found on its own, in active mode.
    match: {cid1: 0x10, rtn: 0x32}
    fields: one_tag
    examples:
      - source: a capture
        bytes: CC FFFF 10 32 0D 01 E2002064790701750920B7B8 F2
        fields: {antenna: 1, epc: E2002064790701750920B7B8}
      - source: a capture
        bytes: CC FFFF 10 32 0D 01 E28011606000020997587A7C C3
        fields: {antenna: 1, epc: E28011606000020997587A7C}

  tags:
    doc: Several such tags.
    match: {layout: many_tags, cid1: 0x11, rtn: 0x32}
    fields: [tags: {type: record, count: rest}]
    examples:
      - source: a capture
        bytes: CC FFFF 11 32 01 0E 01 300833B2DDD9014000000000 EB
        fields: {tags: [{antenna: 1, epc: 300833B2DDD9014000000000}]}

errors:
  no_tag:
    doc: No tag answered.
    assumed: No failure of a search is published. It is taken to be an ordinary frame, and to mean this.
    match: {layout: ordinary, rtn: 0x01}
    commands: [inventory_single, inventory_multi]
    examples:
      - {source: constructed, bytes: CC FFFF 11 01 00 24, header: {cid1: 0x11}}

  failure:
    doc: The reader could not carry out the command.
    match: {layout: ordinary, rtn: 0x01}
    fields:
      - data: {type: bytes, optional: true, doc: Whatever else it says.}
    simulate: {when: bad_value}
    examples:
      - {source: constructed, bytes: CC FFFF 12 01 00 23, header: {cid1: 0x12}}
