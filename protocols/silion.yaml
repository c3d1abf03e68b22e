# yaml-language-server: $schema=../docs/definition.schema.json
format: 1
name: silion
doc: >-
  Silion's (Moduletech's) UHF modules on Impinj's E310 to E910 chips, such as the SIM7100, SIM7200 and SIM3500, which
  are sold as "EX10". Their frames begin with FF; the model `ex10` is another protocol.
source: The EX10 manual (2023, 2024 and web editions) as public drivers quote it, and captures of the SoftBetaMX SDK.
use: [common/gen2]
link: {baud: 115200, timeout: 5s, port: 8080}

frames:
  max: 255
  host:
    extended:
      - start: {const: FF}
      - length: {type: u8, size_of: maker..=end}
      - code: {type: u8, only: 0xAA}
      - maker: {type: text, const: Moduletech}
      - sub: {type: u16, doc: The extended command.}
      - payload: message
      - sum: {checksum: sum8, over: sub..=payload}
      - end: {const: BB}
      - crc: {checksum: &crc {algorithm: remainder, width: 16, poly: 0x1021, init: 0xFFFF}, over: length..=end}
    plain:
      - start: {const: FF}
      - length: {type: u8, size_of: payload}
      - code: {type: u8, doc: The command.}
      - payload: message
      - crc: {checksum: *crc, over: length..=payload}
  reader:
    extended:
      - start: {const: FF}
      - length: {type: u8, size_of: maker..=payload}
      - code: {type: u8, only: 0xAA}
      - status: {type: u16, doc: 0 if all went well.}
      - maker: {type: text, const: Moduletech}
      - sub: u16
      - payload: message
      - crc: {checksum: *crc, over: length..=payload}
    plain:
      - start: {const: FF}
      - length: {type: u8, size_of: payload}
      - code: u8
      - status: u16
      - payload: message
      - crc: {checksum: *crc, over: length..=payload}

success: {status: 0}

# It leaves the region, the antennas and the power as they are stored. The first request also ends a stream that another
# program left running, and is then refused.
inventory:
  start:
    - {send: get_run_phase, optional: true}
    - {send: boot_firmware, if: get_run_phase.phase == bootloader}
  round:
    - search
    - {send: get_tags, if: search.found.few + search.found.many > 0, while: get_tags.count > 0 && tags < search.found.few + search.found.many}
  empty: failure status=no_tag
  ping: get_version
  stop_hint: "`stop_stream`, or any other command, ends it."

config:
  ports: {get: get_powers, power: [ports.read, ports.write], store: none}
  region:
    get: get_region
    region: region
    regions: {us: north_america, europe: europe, europe_upper: europe_upper, korea: korea, india: india, japan: japan,
      china_840: china_840, china_920: china_920, hong_kong: hong_kong, taiwan: taiwan, australia: australia}
    store: none
  antennas: {get: get_antennas use=inventory, store: none}
  session: {get: get_gen2 parameter=session, store: none}
  target: {get: get_gen2 parameter=target, store: none}
  rf_mode: {get: get_gen2 parameter=rf_mode, store: none}
  q: {get: get_gen2 parameter=q, store: none}
  version: get_version

types:
  version:
    fields:
      - boot: u32
      - hardware: {type: u32, doc: "The first byte is 0x31 for an E710, 0x32 E510, 0x33 E310 and 0x34 E910."}
      - date: {type: u32, doc: "In BCD, as 0x20250714."}
      - firmware: u32
      - protocols: {type: u32, doc: 0x10 is Gen2.}

  region:
    doc: A regulatory band. Units made for China take only `north_america`, `china_920`, `europe` and `open`.
    values:
      north_america: 0x01
      india: 0x04
      china_920: 0x06
      europe: 0x08
      korea: 0x09
      china_840: {value: 0x0A, doc: Only the web edition has it.}
      japan: 0x0B
      europe_upper: 0x0C
      hong_kong: 0x0D
      taiwan: 0x0E
      australia: 0x14
      open: {value: 0xFF, doc: 840 to 960 MHz.}

  power: {type: u16, unit: dBm, scale: 0.01}
  port: {type: u8, range: 1..=32, doc: "An antenna port, counted from 1."}
  timeout: {type: u16, unit: ms, default: 1000, range: 1..=5000, doc: How long to try., assumed: "No limit is published. Beyond 5 s, give the call a longer timeout."}

  antenna_use:
    values:
      access: {value: 0, doc: The one antenna for reading and writing a tag.}
      inventory: {value: 2, doc: The antennas that a search goes through.}

  antennas:
    fields:
      - use: {type: antenna_use, default: inventory, rule: listed(value)}
      - pairs: {count: rest, fields: [tx: port, rx: port]}

  port_power:
    fields:
      - port: port
      - read: {type: power, range: 100..=3300}
      - write: {type: power, range: 100..=3300}

  port_timing:
    fields: [power: port_power, settling: {type: u16, unit: µs}]

  gen2_parameter:
    values: {session: 0x00, target: 0x01, rf_mode: 0x02, q: 0x12}

  gen2_setting:
    fields:
      - protocol: {const: 05}
      - parameter: gen2_parameter
      - session: {type: session, if: parameter == session}
      - target: {if: parameter == target, fields: [fixed: {type: bool, doc: Or else it alternates.}, first: target]}
      - rf_mode: {type: u8, if: parameter == rf_mode}
      - q: {if: parameter == q, choice: {dynamic: {const: 00}, fixed: {fields: [mark: {const: 01}, q: {type: u8, range: 0..=15}]}}}

  option:
    doc: Which tag a command goes to, and so which fields follow.
    fields:
      - fast_id: {type: flag, default: false, doc: A search asks for the TID too.}
      - reserved: {type: reserved, bits: 1}
      - long_mask: {type: flag, default: false, doc: The mask has 256 bits or more.}
      - metadata: {type: flag, default: false, doc: "`search_one` and `read_tag` report metadata."}
      - invert: {type: flag, default: false, doc: It picks the tags that don't match.}
      - by:
          bits: 3
          default: any
          rule: listed(value)
          values:
            any: {value: 0, doc: "The first tag to answer, without a password."}
            epc: {value: 1, doc: The start of the EPC.}
            tid: 2
            user: 3
            epc_bank: {value: 4, doc: "The EPC bank, in which bit 32 is the EPC's first."}
            any_with_password: {value: 5, doc: The first tag to answer.}

  filter:
    doc: The bits that a tag must have.
    if: option.by in [epc..=epc_bank]
    fields:
      - pointer: {type: u32, if: option.by != epc, doc: "Where the mask begins, in bits."}
      - bits: {type: u8, if: "!option.long_mask"}
      - long_bits: {type: u16, if: option.long_mask}
      - mask: {type: bytes, size: (bits + long_bits + 7) / 8}

  access_password: {type: password, if: option.by != any}

  metadata:
    doc: What is reported with a tag.
    fields:
      - reserved: {type: reserved, bits: 8}
      - memory: {type: flag, default: false}
      - protocol: {type: flag, default: false}
      - phase: {type: flag, default: false}
      - time: {type: flag, default: false}
      - frequency: {type: flag, default: true}
      - antenna: {type: flag, default: true}
      - rssi: {type: flag, default: true}
      - reads: {type: flag, default: false}

  details:
    doc: What `metadata` asks for.
    fields:
      - reads: {type: u8, if: metadata.reads}
      - rssi: {type: i8, unit: dBm, if: metadata.rssi}
      - antenna: {type: u8, if: metadata.antenna}
      - frequency: {type: u24, unit: kHz, if: metadata.frequency}
      - time: {type: u32, unit: ms, if: metadata.time}
      - phase: {type: u16, if: metadata.phase, doc: The low 12 bits count. The web edition calls it reserved.}
      - protocol: {type: u8, if: metadata.protocol}
      - memory_bits: {type: u16, if: metadata.memory}
      - memory: {type: bytes, size: (memory_bits + 7) / 8, if: metadata.memory}

  tail:
    type: u16
    doc: The tag's CRC. With `metadata.phase`, a device sends a second phase here, though the manual's examples don't.

  search_flags:
    fields:
      - heartbeat: {type: flag, default: false, doc: A stream sends one about every 15 s.}
      - stop_when_quiet: {type: flag, default: false, doc: A stream ends when no new tags come.}
      - round_marks: {type: flag, default: false, doc: A stream marks the end of each round.}
      - reserved: {type: reserved, bits: 8}
      - many: {type: flag, default: false, doc: The count of tags has four bytes.}
      - reserved_low: {type: reserved, bits: 1}
      - read: {type: flag, default: false, doc: Every tag's memory is read too.}
      - antennas: {bits: 2, default: 0, doc: The manual's streams set both bits.}

  embedded_read:
    if: flags.read
    fields:
      - command: {const: 01 09 28 00 00 00}
      - bank: memory_bank
      - start: {type: u32, doc: In words.}
      - words: u8

commands:
  get_version:
    doc: Reads the versions of the bootloader, the hardware and the firmware.
    match: {code: 0x03}
    reply: version
    examples:
      - source: a capture
        request: {bytes: FF 00 03 1D0C}
        reply:
          bytes: FF 14 03 0000 22021100 31020020 20250714 25071400 00000010 2C26
          fields: {boot: 0x22021100, hardware: 0x31020020, date: 0x20250714, firmware: 0x25071400, protocols: 0x10}
      - source: the manual
        request: {bytes: FF 00 03 1D0C}
        reply:
          bytes: FF 14 03 0000 22021800 31000000 20220708 22070800 00000010 FD54
          fields: {boot: 0x22021800, hardware: 0x31000000, date: 0x20220708, firmware: 0x22070800, protocols: 0x10}

  boot_firmware:
    doc: Leaves the bootloader, in which a module may wake.
    match: {code: 0x04}
    reply: version
    examples:
      - {source: the manual, request: {bytes: FF 00 04 1D0B}}

  boot_loader:
    doc: Goes back to the bootloader, where tag and radio commands are refused. Wait 250 ms afterwards.
    assumed: No reply is published.
    match: {code: 0x09}
    examples:
      - {source: the manual, request: {bytes: FF 00 09 1D06}}

  get_run_phase:
    doc: Tells whether the bootloader or the firmware runs.
    match: {code: 0x0C}
    reply:
      - phase: {values: {bootloader: 0x11, firmware: 0x12}}
    examples:
      - source: the manual
        request: {bytes: FF 00 0C 1D03}
        reply: {bytes: FF 01 0C 0000 12 6343, fields: {phase: firmware}}

  get_serial:
    doc: Reads the serial number.
    match: {code: 0x10}
    reply:
      - year: {type: bytes, size: 4}
      - serial: {type: bytes, size: 8}
    examples:
      - source: a capture
        request: {bytes: FF 00 10 1D1F}
        reply: {bytes: FF 0C 10 0000 00000030 00002616000008C0 DA29, fields: {year: 00000030, serial: 00002616000008C0}}

  search_one:
    doc: Looks for one tag.
    match: {code: 0x21}
    timeout: 10s
    request:
      - timeout: timeout
      - option: option
      - metadata: {type: metadata, if: option.metadata}
      - filter: filter
    reply:
      tag: {epc: epc, rssi: details.rssi, antenna: details.antenna, frequency_khz: details.frequency}
      fields:
        - option: option
        - metadata: {type: metadata, if: option.metadata}
        - details: {type: details, if: option.metadata}
        - epc: bytes
        - tag_crc: u16
    examples:
      - {source: the manual, request: {bytes: FF 03 21 03E8 00 A5E8}}
      - source: the manual
        request:
          bytes: FF 05 21 01E8 10 0014 2F6D
          fields: {timeout: 488, option: {metadata: true}, metadata: &timed {time: true, frequency: false, rssi: false}}
        reply:
          bytes: FF 16 21 0000 10 0014 01 00BB5F04 0123456789ABCDEF01234567 E6C8 83D0
          fields:
            option: {metadata: true}
            metadata: *timed
            details: {antenna: 1, time: 12279556}
            epc: 0123456789ABCDEF01234567
            tag_crc: 0xE6C8
      - source: the manual
        request:
          bytes: FF 12 21 01E8 11 0014 60 111122223333444455556666 9FCE
          fields:
            timeout: 488
            option: {metadata: true, by: epc}
            metadata: *timed
            filter: {bits: 96, mask: "111122223333444455556666"}

  search:
    doc: Looks for tags for a while, and keeps them for `get_tags`.
    assumed: With no tag in reach it is refused with `no_tag`.
    match: {code: 0x22}
    timeout: 10s
    request:
      - option: option
      - flags: search_flags
      - time: {type: timeout, default: 200}
      - password: access_password
      - filter: filter
      - read: embedded_read
    reply:
      - option: option
      - flags: search_flags
      - found: {choice: {many: {type: u32, if: flags.many}, few: u8}}
      - read: {if: flags.read, fields: [command: {const: 01 28}, succeeded: u16, failed: u16, data: bytes]}
    simulate: {does: search, counts: found.few}
    examples:
      - source: a capture
        request: {bytes: FF 05 22 00 0000 01F4 094B, fields: {time: 500}}
        reply: {bytes: FF 04 22 0000 00 0000 04 7BAC, fields: {found: {few: 4}}}
      - source: the manual
        request:
          bytes: FF 0F 22 04 0000 03E8 00000000 00000078 08 66 DEC0
          fields: {option: {by: epc_bank}, time: 1000, filter: {pointer: 120, bits: 8, mask: 66}}
        reply:
          bytes: FF 07 22 0000 04 0010 00000101 5A0E
          fields: {option: {by: epc_bank}, flags: {many: true}, found: {many: 257}}

  write_epc:
    doc: Gives a tag a new EPC. The module mends the PC word.
    assumed: The reply is empty.
    match: {code: 0x23}
    timeout: 10s
    request:
      - timeout: timeout
      - option: option
      - filler: {const: 00, if: option.by == any}
      - password: access_password
      - filter: filter
      - epc: {type: bytes, rule: &words {that: size(value) % 2 == 0 && size(value) > 0, doc: It must be whole words.}}
    access:
      renames: epc
      with: option.by=epc_bank
      picks: &picks
        - {by: filter.mask, bank: 1, pointer: filter.pointer, bits: filter.bits, if: option.by == epc_bank}
        - {by: filter.mask, bank: 1, pointer: 32, bits: filter.bits, if: option.by == epc}
        - {by: filter.mask, bank: option.by, pointer: filter.pointer, bits: filter.bits}
    examples:
      - source: the manual
        request: {bytes: FF 0C 23 03E8 00 00 1111222233334444 632C, fields: {epc: 1111222233334444}}

  write_tag:
    doc: Writes to a tag's memory.
    assumed: The reply is empty. One driver sends a password even with `any`; the manual's examples don't.
    match: {code: 0x24}
    timeout: 10s
    request:
      - timeout: timeout
      - option: option
      - start: {type: u32, doc: In words.}
      - bank: {type: memory_bank, rule: listed(value)}
      - password: access_password
      - filter: filter
      - data: {type: bytes, rule: [*words, {that: size(value) <= 64, doc: It can have 32 words.}]}
    access: {writes: data, bank: bank, start: start, picks: *picks, with: option.by=epc_bank}
    examples:
      - source: the manual
        request:
          bytes: FF 10 24 03E8 00 00000001 03 AAAABBBBCCCCDDDD C7B3
          fields: {start: 1, bank: user, data: AAAABBBBCCCCDDDD}

  lock_tag:
    doc: Locks or unlocks a tag's memory and passwords.
    assumed: The reply is empty. The areas are in Gen2's order, as in the 2024 manual; one driver has them in reverse.
    match: {code: 0x25}
    timeout: 10s
    irreversible: true
    request:
      - timeout: timeout
      - option: option
      - password: {type: u32, range: 1..=0xFFFFFFFF, doc: The access password.}
      - mask:
          doc: >-
            Which bits of `action` apply. From bit 9 down, each area has one that asks for the password and one that
            makes that permanent: kill password, access password, EPC, TID, user.
          type: u16
          range: 0..=0x3FF
      - action: {type: u16, range: 0..=0x3FF}
      - filter: filter
    access: {locks: {mask: mask, action: action}, picks: *picks, with: option.by=epc_bank}
    examples:
      - source: the manual
        request:
          bytes: FF 18 25 03E8 01 11223344 0020 0020 60 111122223333444455556666 9E7A
          fields:
            option: {by: epc}
            password: 0x11223344
            mask: 0x20
            action: 0x20
            filter: {bits: 96, mask: "111122223333444455556666"}

  kill_tag:
    doc: Silences a tag for good.
    assumed: The reply is empty.
    match: {code: 0x26}
    timeout: 10s
    irreversible: true
    request:
      - timeout: timeout
      - option: option
      - password: {type: u32, range: 1..=0xFFFFFFFF, doc: The kill password.}
      - reserved: reserved
      - filter: filter
    access: {does: kill, picks: *picks, with: option.by=epc_bank}
    examples:
      - source: the manual
        request: {bytes: FF 08 26 03E8 00 11223344 00 9116, fields: {password: 0x11223344}}

  read_tag:
    doc: Reads from a tag's memory.
    match: {code: 0x28}
    timeout: 10s
    request:
      - timeout: timeout
      - option: option
      - metadata: {type: metadata, if: option.metadata}
      - bank: {type: memory_bank, rule: listed(value)}
      - start: {type: u32, doc: In words.}
      - words: {type: u8, range: 1..=96}
      - password: access_password
      - filter: filter
    reply:
      - option: option
      - metadata: {type: metadata, if: option.metadata}
      - details: {type: details, if: option.metadata}
      - data: bytes
    access: {reads: data, bank: bank, start: start, length: words, picks: *picks, with: option.by=epc_bank}
    examples:
      - source: the manual
        request: {bytes: FF 09 28 03E8 00 02 00000001 02 C1F3, fields: {bank: tid, start: 1, words: 2}}
        reply: {bytes: FF 05 28 0000 00 60040135 1304, fields: {data: 60040135}}

  get_tags:
    doc: Fetches as many of the tags that `search` has found as a frame holds.
    assumed: It is repeated until all have come.
    match: {code: 0x29}
    request:
      - metadata: metadata
      - again: {type: bool, default: false, doc: Repeats the last batch.}
    reply:
      tag: {each: tags, epc: epc, pc: pc, rssi: details.rssi, antenna: details.antenna, frequency_khz: details.frequency}
      fields:
        - metadata: metadata
        - again: bool
        - count: u8
        - tags:
            count: count
            fields:
              - details: details
              - bits: {type: u16, doc: "The size of `pc`, `epc` and `tail`."}
              - pc: u16
              - epc: {type: bytes, size: bits / 8 - 4}
              - tail: tail
    examples:
      - source: a capture
        request: {bytes: FF 03 29 003F 00 CB22, fields: {metadata: &full {phase: true, time: true, reads: true}}}
        reply:
          bytes:
            - FF 7C 29 0000 003F 00 04
            - 06 B9 02 0DC852 0000001A 0E25 0080 3000 E2806894000040262FE8A9D3 0DDC
            - 09 BE 02 0DC852 00000030 05C0 0080 3000 E2000017570D02072180353E 05B0
            - 02 B9 02 0E2612 000000B1 0A28 0080 3400 0000000000000002EE6D4B1F 0A1E
            - 01 B9 02 0E2612 0000014D 066C 0080 3000 303402891057605B0292A1BF 065A 9AE2
          fields:
            metadata: *full
            again: false
            tags:
              - details: {reads: 6, rssi: -71, antenna: 2, frequency: 903250, time: 26, phase: 3621}
                bits: 128
                pc: 0x3000
                epc: E2806894000040262FE8A9D3
                tail: 3548
              - details: {reads: 9, rssi: -66, antenna: 2, frequency: 903250, time: 48, phase: 1472}
                bits: 128
                pc: 0x3000
                epc: E2000017570D02072180353E
                tail: 1456
              - details: {reads: 2, rssi: -71, antenna: 2, frequency: 927250, time: 177, phase: 2600}
                bits: 128
                pc: 0x3400
                epc: 0000000000000002EE6D4B1F
                tail: 2590
              - details: {reads: 1, rssi: -71, antenna: 2, frequency: 927250, time: 333, phase: 1644}
                bits: 128
                pc: 0x3000
                epc: 303402891057605B0292A1BF
                tail: 1626
      - source: the manual
        request:
          bytes: FF 03 29 00BF 00 4B22
          fields: {metadata: &all {memory: true, phase: true, time: true, reads: true}}
        reply:
          bytes:
            - FF 4A 29 0000 00BF 00 02
            - 07 E3 01 0E222A 00008D8F 0000 0000 0060 2000 1111222233334444 C241
            - 07 D0 01 0E222A 00008D87 0000 0000 00D0 5800 1111222233334444555566667777888899990000AAAA 9686 FD4C
          fields:
            metadata: *all
            again: false
            tags:
              - details: {reads: 7, rssi: -29, antenna: 1, frequency: 926250, time: 36239, phase: 0, memory_bits: 0, memory: ""}
                bits: 96
                pc: 0x2000
                epc: 1111222233334444
                tail: 49729
              - details: {reads: 7, rssi: -48, antenna: 1, frequency: 926250, time: 36231, phase: 0, memory_bits: 0, memory: ""}
                bits: 208
                pc: 0x5800
                epc: 1111222233334444555566667777888899990000AAAA
                tail: 38534

  clear_tags:
    doc: Forgets the tags that `search` has found. The manual calls it obsolete, but a device takes it.
    match: {code: 0x2A}
    examples:
      - source: a capture
        request: {bytes: FF 00 2A 1D25}
        reply: {bytes: FF 00 2A 0000 01E8}

  get_antennas:
    doc: Reads which antennas are in use.
    match: {code: 0x61}
    request:
      - use: {type: antenna_use, default: inventory, rule: listed(value)}
    reply: antennas
    examples:
      - source: a capture
        request: {bytes: FF 01 61 02 BDBF}
        reply: {bytes: FF 05 61 0000 02 0101 0202 341F, fields: {pairs: [{tx: 1, rx: 1}, {tx: 2, rx: 2}]}}
      - {source: the manual, request: {bytes: FF 01 61 00 BDBD, fields: {use: access}}}

  set_antennas:
    doc: Chooses the antennas, until the power goes.
    match: {code: 0x91}
    request: antennas
    examples:
      - source: a capture
        request: {bytes: FF 03 91 02 0101 42C5, fields: {pairs: [{tx: 1, rx: 1}]}}
        reply: {bytes: FF 00 91 0000 1758}
      - {source: the manual, request: {bytes: FF 03 91 00 0101 6287, fields: {use: access, pairs: [{tx: 1, rx: 1}]}}}

  get_powers:
    doc: Reads each port's power.
    match: {code: 0x61}
    request: [option: {const: 03}]
    reply: [option: {const: 03}, ports: {type: port_power, count: rest}]
    examples:
      - source: a capture
        request: {bytes: FF 01 61 03 BDBE}
        reply:
          bytes: FF 15 61 0000 03 01 0CE4 0CE4 02 0CE4 0CE4 03 0CE4 0CE4 04 0CE4 0CE4 4D5E
          fields:
            ports:
              - {port: 1, read: 3300, write: 3300}
              - {port: 2, read: 3300, write: 3300}
              - {port: 3, read: 3300, write: 3300}
              - {port: 4, read: 3300, write: 3300}

  set_powers:
    doc: Sets the power of some ports, until the power goes.
    match: {code: 0x91}
    request: [option: {const: 03}, ports: {type: port_power, count: rest}]
    examples:
      - source: the manual
        request:
          bytes: FF 0B 91 03 02 03E8 0BB8 03 03E8 0BB8 F2F5
          fields: {ports: [{port: 2, read: 1000, write: 3000}, {port: 3, read: 1000, write: 3000}]}

  get_port_timing:
    doc: Reads each port's power and settling time.
    match: {code: 0x61}
    request: [option: {const: 04}]
    reply: [option: {const: 04}, ports: {type: port_timing, count: rest}]

  set_port_timing:
    doc: Sets the power and the settling time of some ports.
    match: {code: 0x91}
    request: [option: {const: 04}, ports: {type: port_timing, count: rest}]

  get_connected:
    doc: Tells which ports have an antenna.
    match: {code: 0x61}
    request: [option: {const: 05}]
    reply: [option: {const: 05}, ports: {count: rest, fields: [port: port, connected: bool]}]
    examples:
      - source: a capture
        request: {bytes: FF 01 61 05 BDB8}
        reply:
          bytes: FF 09 61 0000 05 0101 0201 0300 0400 6BC4
          fields:
            ports:
              - {port: 1, connected: true}
              - {port: 2, connected: true}
              - {port: 3, connected: false}
              - {port: 4, connected: false}

  get_power_limits:
    doc: Reads the power, and the most and the least that it can be.
    match: {code: 0x62}
    request: [option: {const: 01}]
    reply: [option: {const: 01}, power: power, max: power, min: power]
    examples:
      - source: a capture
        request: {bytes: FF 01 62 01 BEBC}
        reply: {bytes: FF 07 62 0000 01 0CE4 0CE4 0000 06EF, fields: {power: 3300, max: 3300, min: 0}}

  get_region:
    doc: Reads the regulatory band.
    match: {code: 0x67}
    reply: [region: region]
    examples:
      - source: a capture
        request: {bytes: FF 00 67 1D68}
        reply: {bytes: FF 01 67 0000 01 B480, fields: {region: north_america}}

  set_region:
    doc: Chooses the regulatory band, until the power goes.
    match: {code: 0x97}
    request: [region: region]
    examples:
      - {source: the manual, request: {bytes: FF 01 97 01 4BBC, fields: {region: north_america}}}

  get_regions:
    doc: Lists the bands that the module takes.
    assumed: No reply is published.
    match: {code: 0x71}
    reply: [regions: {type: region, count: rest}]
    examples:
      - {source: the manual, request: {bytes: FF 00 71 1D7E}}

  get_temperature:
    doc: Reads the module's temperature.
    match: {code: 0x72}
    reply: [temperature: {type: i8, unit: °C}]
    examples:
      - source: a capture
        request: {bytes: FF 00 72 1D7D}
        reply: {bytes: FF 01 72 0000 1A 481D, fields: {temperature: 26}}

  set_protocol:
    doc: Chooses the air protocol.
    match: {code: 0x93}
    request:
      - protocol: {type: u16, values: {gen2: 5}, default: gen2}
    examples:
      - {source: the manual, request: {bytes: FF 02 93 0005 517D}}

  get_gen2:
    doc: Reads one of Gen2's parameters.
    match: {code: 0x6B}
    request: [protocol: {const: 05}, parameter: {type: gen2_parameter, rule: listed(value)}]
    reply: gen2_setting
    examples:
      - source: a capture
        request: {bytes: FF 02 6B 05 00 3A6F, fields: {parameter: session}}
        reply: {bytes: FF 03 6B 0000 05 00 00 0874, fields: {parameter: session, session: s0}}
      - source: a capture
        request: {bytes: FF 02 6B 05 02 3A6D, fields: {parameter: rf_mode}}
        reply: {bytes: FF 03 6B 0000 05 02 6B 0A1F, fields: {parameter: rf_mode, rf_mode: 0x6B}}

  set_gen2:
    doc: Sets one of Gen2's parameters.
    match: {code: 0x9B}
    request: gen2_setting
    examples:
      - {source: the manual, request: {bytes: FF 03 9B 05 00 01 DCE9, fields: {parameter: session, session: s1}}}
      - source: the manual
        request: {bytes: FF 04 9B 05 01 01 01 A2FC, fields: {parameter: target, target: {fixed: true, first: b}}}

  start_stream:
    doc: Makes the module report tags as events, until any other command comes.
    match: {code: 0xAA, sub: 0xAA48}
    request:
      - metadata: metadata
      - option: option
      - flags: search_flags
      - password: access_password
      - filter: filter
      - read: embedded_read
    simulate: {streams: true}
    examples:
      - source: a capture
        request:
          bytes: FF 13 AA 4D6F64756C6574656368 AA48 003F 00 A003 D4 BB 12D1
          fields: {metadata: *full, flags: &marked {heartbeat: true, round_marks: true, antennas: 3}}
        reply: {bytes: FF 0C AA 0000 4D6F64756C6574656368 AA48 0F23}
      - source: the manual
        request:
          bytes: FF 1D AA 4D6F64756C6574656368 AA48 00BF 04 8003 00000000 00000020 08 E2 42 BB AB26
          fields:
            metadata: *all
            option: {by: epc_bank}
            flags: {heartbeat: true, antennas: 3}
            filter: {pointer: 32, bits: 8, mask: E2}

  stop_stream:
    doc: Ends the stream.
    match: {code: 0xAA, sub: 0xAA49}
    simulate: {streams: false}
    examples:
      - source: a capture
        request: {bytes: FF 0E AA 4D6F64756C6574656368 AA49 F3 BB 0391}
        reply: {bytes: FF 0C AA 0000 4D6F64756C6574656368 AA49 0F22}

events:
  tag:
    doc: A tag in a stream.
    match: &stream {layout: plain, code: 0xAA, status: 0}
    if: size != 5
    tag: {epc: epc, pc: pc, rssi: details.rssi, antenna: details.antenna, frequency_khz: details.frequency}
    fields:
      - metadata: metadata
      - details: details
      - size: {type: u8, size_of: pc..=tail}
      - pc: u16
      - epc: bytes
      - tail: tail
    examples:
      - source: a capture
        bytes: FF 1F AA 0000 003F 01 C0 01 0DE986 0000002C 0533 10 3000 E2806894000040262FE8A9D3 052C 5180
        fields:
          metadata: *full
          details: {reads: 1, rssi: -64, antenna: 1, frequency: 911750, time: 44, phase: 1331}
          pc: 0x3000
          epc: E2806894000040262FE8A9D3
          tail: 1324
      - source: a capture
        bytes: FF 1F AA 0000 003F 01 B6 02 0E1096 0000005D 0088 10 3000 303402891057605B0292A1BF 0089 7663
        fields:
          metadata: *full
          details: {reads: 1, rssi: -74, antenna: 2, frequency: 921750, time: 93, phase: 136}
          pc: 0x3000
          epc: 303402891057605B0292A1BF
          tail: 137

  round_end:
    doc: A stream's round is over.
    match: *stream
    fields:
      - metadata: metadata
      - details: details
      - size: {const: 05}
      - pc: u16
      - round: u8
      - tail: u16
    examples:
      - source: a capture
        bytes: FF 14 AA 0000 003F 01 00 02 000000 00000000 0000 05 0000 01 0000 9F5E
        fields:
          metadata: *full
          details: {reads: 1, rssi: 0, antenna: 2, frequency: 0, time: 0, phase: 0}
          pc: 0
          round: 1
          tail: 0

  heartbeat:
    doc: The stream is still running.
    match: *stream
    fields: [mark: {type: text, const: XTSJ}, flags: search_flags]
    examples:
      - {source: a capture, bytes: FF 06 AA 0000 5854534A A003 3724, fields: {flags: *marked}}

errors:
  failure:
    doc: The module reports a fault that has no name here. One from FF01 to FF1F is a fault at start-up.
    if: header.status != 0
    fields:
      - status:
          in: header
          means:
            no_tag: no_tag
            wrong_password: bad_kill_password
            locked: memory_locked
            overrun: memory_overrun
            low_power: insufficient_power
          values:
            bad_length: {value: 0x0100, doc: The length does not fit the data.}
            unavailable: {value: 0x0101, doc: "The command is unknown, or needs `boot_firmware` first."}
            bad_parameter: {value: 0x0105, doc: A parameter is wrong.}
            bad_baud_rate: {value: 0x010A, doc: The module lacks that baud rate.}
            bad_region: {value: 0x010B, doc: The module lacks that region.}
            bad_firmware: {value: 0x0200, doc: The firmware's CRC is wrong.}
            flash_failed: {value: 0x0302, doc: Writing to the flash failed.}
            no_tag: {value: 0x0400, doc: No tag answered.}
            no_protocol: {value: 0x0402, doc: That air protocol is unavailable.}
            unverified: {value: 0x0404, doc: "The tag was written, but reading it back failed."}
            tag_failed: {value: 0x040A, doc: The tag operation failed.}
            read_too_long: {value: 0x040B, doc: The read is too long.}
            bad_kill_password: {value: 0x040C, doc: The kill password is wrong.}
            gen2_error: {value: 0x0420, doc: The tag met an error that has no code of its own.}
            memory_overrun: {value: 0x0423, doc: The tag has no memory at that place.}
            memory_locked: {value: 0x0424, doc: That memory is locked.}
            insufficient_power: {value: 0x042B, doc: The tag has too little power to write.}
            unspecified: {value: 0x042F, doc: The tag gives no reason.}
            unknown_tag_error: {value: 0x0430, doc: The tag gives an unknown reason.}
            bad_frequency: {value: 0x0500, doc: The frequency is not allowed.}
            too_hot: {value: 0x0504, doc: The module is too hot.}
            reflected_power: {value: 0x0505, doc: Too much power is reflected; check the antenna.}
            fatal: {value: 0x7F00, doc: The module has a fatal fault.}
            stream_ended: {value: 0xAA49, doc: "The command has ended a stream, and was not carried out."}
      - data: {type: bytes, optional: true, doc: Whatever else it says.}
    simulate:
      - {when: bad_value, with: status=bad_parameter}
      - {when: bad_length, with: status=bad_length}
      - {when: unknown_command, with: status=unavailable}
      - {when: wrong_password, does: [read, write, lock], with: status=tag_failed}
