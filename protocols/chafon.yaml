# yaml-language-server: $schema=../docs/definition.schema.json
format: 1
name: chafon
doc: >-
  UHF readers from Chafon and others that speak the UHFReader18 or UHFReader288 protocol. They take one command at a
  time, and lose any that comes while another runs. Readers whose frames begin with `CF` speak another protocol.
source: The manuals of the CF-RU5102 (V1.2) and the CF-MU804 (V1.15), and public drivers and logs.
use: [common/gen2]
link: {baud: 57600, timeout: 1s, port: 6000}

# There is no marker. The reader drops a frame that has a gap of more than 15 ms in it.
frames:
  host:
    - length: {type: u8, size_of: address..=crc}
    - address: {type: u8, broadcast: 0xFF}
    - code: u8
    - payload: message
    - crc: {checksum: CRC-16/MCRF4XX, type: u16le, over: length..=payload}
  reader:
    - length: {type: u8, size_of: address..=crc}
    - address: {type: u8, broadcast: 0xFF}
    - code: u8
    - status: u8
    - payload: message
    - crc: {checksum: CRC-16/MCRF4XX, type: u16le, over: length..=payload}

success: {status: 0x00}

settings:
  dialect:
    doc: Which form of the protocol the reader speaks. The `product` in `get_info` tells.
    values:
      reader18: {value: 0, doc: UHFReader18 and CF-RU5102. One antenna and no RSSI.}
      reader288: {value: 1, doc: "UHFReader288M and MP, CF-RU6402 and CF-MU804. Tags come with antenna and RSSI."}
    default: reader18

inventory:
  round:
    - {send: inventory, if: settings.dialect == reader18}
    - {send: inventory options.q=4 options.extras.scan.scan_time=10, if: settings.dialect == reader288}
  empty: [no_tag]
  ping: get_info
  stop_hint: >-
    `set_read_mode mode=answer` stops a reader288, and `set_work_mode work.mode=answer` a reader18. The mode survives a
    power cycle.

config:
  info:
    get: get_info
    power: power
    region: region.band
    regions:
      us: us min_channel=0 max_channel=49
      europe: europe min_channel=0 max_channel=14
      europe_3: europe_3 min_channel=0 max_channel=3
      korea: korea min_channel=0 max_channel=31
      china_840: china_1 min_channel=0 max_channel=19
      china_920: china_2 min_channel=0 max_channel=19
      peru: peru min_channel=0 max_channel=11
      taiwan: taiwan min_channel=0 max_channel=11
      ukraine: ukraine min_channel=0 max_channel=6
  serial: get_serial
  unasked: {get: get_work_mode, can_cut_line: [work.serial_output, work.syris485]}

probe: {send: get_info, if: has(ports) == (settings.dialect == reader288)}

types:
  # The reader

  product:
    doc: A reader model. There are more than these.
    values:
      cf_ru5102: {value: 0x03, doc: CF-RU5102.}
      cf_ru5102_08: {value: 0x08, doc: CF-RU5102 too.}
      uhfreader18: {value: 0x09, doc: UHFReader18.}
      uhfreader288m: {value: 0x0C, doc: UHFReader288M.}
      cf_mu903: {value: 0x0F, doc: CF-MU903 or CF-MU904.}
      cf_mu904: {value: 0x10, doc: CF-MU903 or CF-MU904.}
      cf_mu902: {value: 0x16, doc: CF-MU902.}
      uhfreader288mp: {value: 0x20, doc: UHFReader288MP.}
      cf_ru6401: {value: 0x8B, doc: CF-RU6401.}

  band:
    doc: A regulatory band. Those from `europe` on are documented for reader288 only.
    values:
      user: {value: 0, doc: The user band of reader18., with: {first_khz: 902600, step_khz: 400, channels: 63}}
      china_2: {value: 1, doc: "China, 900 MHz.", with: {first_khz: 920125, step_khz: 250, channels: 20}}
      us: {value: 2, doc: United States., with: {first_khz: 902750, step_khz: 500, channels: 50}}
      korea: {value: 3, doc: Korea., with: {first_khz: 917100, step_khz: 200, channels: 32}}
      europe: {value: 4, doc: Europe., with: {first_khz: 865100, step_khz: 200, channels: 15}}
      ukraine: {value: 6, doc: Ukraine., with: {first_khz: 868000, step_khz: 100, channels: 7}}
      peru: {value: 7, doc: Peru., with: {first_khz: 916200, step_khz: 900, channels: 12}}
      china_1: {value: 8, doc: "China, 800 MHz.", with: {first_khz: 840125, step_khz: 250, channels: 20}}
      europe_3: {value: 9, doc: "Europe, four channels.", with: {first_khz: 865700, step_khz: 600, channels: 4}}
      taiwan: {value: 10, doc: Taiwan., with: {first_khz: 922250, step_khz: 500, channels: 12}}
      us_3: {value: 12, doc: "United States, the whole band.", with: {first_khz: 902000, step_khz: 500, channels: 53}}
    formulas:
      frequency_khz(channel): first_khz + step_khz * channel

  region:
    doc: A band, and the span of its channels that the reader uses.
    fields:
      - band: {type: band, bits: 2}
      - max_channel:
          doc: The highest channel.
          bits: 6
          rule: {that: value < band.channels, doc: It must be one of the band's channels.}
      - band_low: {bits: 2, continues: band}
      - min_channel: {bits: 6, rule: value <= max_channel, doc: The lowest channel.}

  scan_time: {type: u8, unit: s, scale: 0.1, range: 3..=255, doc: The longest that an inventory may take.}

  antenna_mask: {type: u8, doc: "One bit for each antenna, with antenna 1 as the lowest."}

  antenna_state:
    doc: How an antenna is doing.
    values: {idle: 0, good: 1, disconnected: 2}

  work_mode:
    doc: What a reader18 does unasked. It survives a power cycle.
    fields:
      - mode:
          doc: When the reader reads.
          values:
            answer: {value: 0, doc: Only when asked.}
            scan: {value: 1, doc: All the time.}
            trigger_low: {value: 2, doc: While the trigger input is low.}
            trigger_high: {value: 3, doc: While the trigger input is high.}
          rule: listed(value)
      - reserved: {type: reserved, bits: 3}
      - syris485: {type: flag, default: false, doc: Report in the Syris485 protocol.}
      - byte_addresses: {type: flag, default: false, doc: "Count `start` in bytes, not words."}
      - silent: {type: flag, default: false, doc: Don't beep.}
      - serial_output: {type: flag, default: true, doc: "Report on the serial line, not on Wiegand."}
      - iso_6b: {type: flag, default: false, doc: "Read ISO 18000-6B tags, not Gen2."}
      - source:
          doc: What the reader reports.
          values:
            reserved_bank: {value: 0, doc: Words of the reserved bank.}
            epc_bank: {value: 1, doc: Words of the EPC bank.}
            tid_bank: {value: 2, doc: Words of the TID bank.}
            user_bank: {value: 3, doc: Words of the user bank.}
            many_tags: {value: 4, doc: The EPC of every tag.}
            one_tag: {value: 5, doc: The EPC of one tag.}
            eas_alarm: {value: 6, doc: An EAS alarm.}
          default: many_tags
      - start: {type: u8, default: 0, doc: Where in the bank to read.}
      - words: {type: u8, unit: word, range: 1..=32, default: 1, doc: How many words to read.}
      - tag_time: {type: u8, unit: s, default: 0, doc: The time before the same tag is reported again.}

  # Inventories

  mask:
    doc: Picks tags by a run of bits in their memory (reader288).
    fields:
      - bank: {type: memory_bank, range: 1..=3, doc: Any bank but the reserved one.}
      - pointer: {type: u16, unit: bit, doc: Where the run starts.}
      - length: {type: u8, unit: bit, doc: The length of the run.}
      - data: {type: bytes, size: (length + 7) / 8, doc: "The bits, padded with zeros to whole bytes."}

  tid_span:
    doc: Words of the TID to report in place of the EPC.
    fields:
      - start: {type: u8, unit: word, doc: The first word.}
      - words: {type: u8, unit: word, range: 0..=15, doc: How many words.}

  scan:
    doc: Where and for how long one inventory looks.
    fields:
      - target: {type: target, range: 0..=1, default: a}
      - antenna:
          doc: The antenna to use.
          values: {antenna_1: 0x80, antenna_2: 0x81, antenna_3: 0x82, antenna_4: 0x83}
          rule: listed(value)
          default: antenna_1
      - scan_time: scan_time

  inventory_options:
    doc: How a reader288 runs an inventory.
    fields:
      - statistics: {type: flag, default: false, doc: Send `statistics` after the round.}
      - strategy: {type: flag, default: false, doc: Use the reader's other inventory strategy.}
      - fast_id: {type: flag, default: false, doc: Ask tags that have FastID for their TID as well.}
      - q: {bits: 5, range: 0..=15, doc: A round starts with 2 to the power of `q` slots.}
      - session:
          doc: The Gen2 session, or the reader's own choice.
          values: {s0: 0, s1: 1, s2: 2, s3: 3, automatic: 0xFF}
          rule: listed(value)
          default: s0
      - extras:
          doc: Up to three more groups. No flag says which are there.
          assumed: Only `scan` and `mask_scan` have been seen in use. Bytes that fit two forms are read as the first.
          optional: true
          choice:
            scan: scan
            tid: tid_span
            tid_scan: {fields: [tid: tid_span, scan: scan]}
            mask: mask
            mask_scan: {fields: [mask: mask, scan: scan]}
            mask_tid: {fields: [mask: mask, tid: tid_span]}
            mask_tid_scan: {fields: [mask: mask, tid: tid_span, scan: scan]}

  tag_record:
    doc: One tag of an inventory. It has no PC word.
    fields:
      - has_tid: {type: flag, default: false, doc: FastID added the TID (reader288).}
      - length: {bits: 7, unit: byte, doc: The size of `epc` and `tid` together.}
      - epc: {type: bytes, size: length - 12 * has_tid, doc: The Electronic Product Code.}
      - tid: {type: bytes, size: 12, if: has_tid, doc: The chip's own identity.}
      - rssi: {type: u8, if: settings.dialect == reader288, doc: "The signal strength, in no documented unit."}

  round_end:
    doc: Why an inventory ended.
    values:
      complete: {value: 0x01, doc: Every tag was read.}
      out_of_time: {value: 0x02, doc: The scan time ran out.}
      memory_full: {value: 0x04, doc: The reader had no room for more tags.}

  buffer_entry:
    doc: A tag in the reader's buffer.
    fields:
      - antennas: {type: antenna_mask, doc: "The antennas that heard it, with antenna 1 as the lowest bit."}
      - length: u8
      - epc: {type: bytes, size: length, doc: "The EPC, or the TID if the inventory asked for that."}
      - rssi: {type: u8, doc: "The signal strength, in no documented unit."}
      - reads: {type: u8, doc: How often the tag was read. It stops at 255.}

  # Tag access

  tag_selector:
    doc: Which tag a command is for.
    choice:
      by_mask: {const: 0xFF, doc: The tag that the mask in `filter` picks (reader288).}
      by_epc:
        doc: The tag with this EPC.
        fields:
          - words: {type: u8, unit: word, range: 0..=15}
          - epc: {type: bytes, size: words * 2, doc: The whole EPC.}

  tag_filter:
    doc: The end of a request that doesn't pick its tag by the whole EPC.
    choice:
      epc_part:
        doc: Compare only these bytes of the EPC (reader18).
        fields:
          - offset: {type: u8, unit: byte, doc: The first byte to compare.}
          - length: {type: u8, unit: byte, doc: How many bytes to compare.}
      mask: mask
    rule:
      - {that: has(tag.by_epc) != has(filter.mask), doc: "`tag=by_mask` and `filter.mask` go together."}
      - that: filter.epc_part.offset + filter.epc_part.length <= size(tag.by_epc.epc)
        doc: An `epc_part` must lie within the EPC.

  error_code:
    doc: Why a command failed.
    values:
      wrong_password: {value: 0x05, doc: The access password is wrong.}
      kill_failed: {value: 0x09, doc: The tag was not killed.}
      kill_password_zero: {value: 0x0A, doc: A kill password can't be 0.}
      unsupported_by_tag: {value: 0x0B, doc: The tag lacks this command.}
      access_password_zero: {value: 0x0C, doc: This command needs an access password other than 0.}
      already_protected: {value: 0x0D, doc: The tag's NXP read protection is set already.}
      not_protected: {value: 0x0E, doc: "The tag's NXP read protection is clear already, or it has none."}
      iso_6b_10: {value: 0x10, doc: A status of an ISO 18000-6B command.}
      iso_6b_11: {value: 0x11, doc: A status of an ISO 18000-6B command.}
      iso_6b_12: {value: 0x12, doc: A status of an ISO 18000-6B command.}
      not_stored: {value: 0x13, doc: "The setting is in force, but could not be stored."}
      power_fixed: {value: 0x14, doc: The power can't be changed.}
      iso_6b_15: {value: 0x15, doc: A status of an ISO 18000-6B command.}
      iso_6b_16: {value: 0x16, doc: A status of an ISO 18000-6B command.}
      iso_6b_17: {value: 0x17, doc: A status of an ISO 18000-6B command.}
      iso_6b_18: {value: 0x18, doc: A status of an ISO 18000-6B command.}
      eas_refused: {value: 0x19, doc: "The tag lacks EAS, or its password is 0."}
      custom_command_failed: {value: 0x1A, doc: A tag's custom command failed.}
      antenna_missing: {value: 0xF8, doc: The antenna is not connected.}
      failed: {value: 0xF9, doc: The command failed.}
      poor_link: {value: 0xFA, doc: "A tag is there, but the link to it is too poor."}
      wrong_length: {value: 0xFD, doc: The request has the wrong length.}
      not_understood: {value: 0xFE, doc: "The command is unknown, or its CRC was wrong."}
      bad_parameter: {value: 0xFF, doc: A parameter is wrong.}
    means: {wrong_password: [wrong_password, kill_password_zero, access_password_zero]}

commands:
  # The reader

  get_info:
    doc: Reads the version and the model, and with them the region, power, scan time and antennas.
    match: {code: 0x21}
    reply:
      - major: {type: u8, doc: The firmware's major version.}
      - minor: {type: u8, doc: The firmware's minor version.}
      - product: product
      - reserved: {type: reserved, bits: 6}
      - gen2: {type: flag, doc: The reader knows Gen2 tags.}
      - iso_6b: {type: flag, doc: The reader knows ISO 18000-6B tags.}
      - region: region
      - power: {type: u8, unit: dBm, doc: The transmit power.}
      - scan_time: scan_time
      - ports:
          doc: Only reader288 sends this. Its manual prints the frame's length as 0x0F, where 0x11 is right.
          optional: true
          fields:
            - antennas: antenna_mask
            - reserved: {type: reserved, size: 2}
            - antenna_check: {type: switch, doc: Whether the reader tests that an antenna is connected.}
    examples:
      - source: a test frame of wabson/chafon-rfid
        settings: {dialect: reader288}
        request: {bytes: 04 FF 21 19 95}
        reply:
          bytes: 11 00 21 00 00 16 0C 03 4E 00 1E 0A 01 00 00 00 E6 51
          fields:
            major: 0
            minor: 22
            product: uhfreader288m
            gen2: true
            iso_6b: true
            region: {band: europe, max_channel: 14, min_channel: 0}
            power: 30
            scan_time: 10
            ports: {antennas: 0b0001, antenna_check: off}
      - source: constructed
        request: {bytes: 04 00 21 D9 6A, header: {address: 0}}
        reply:
          bytes: 0D 00 21 00 02 24 09 02 31 80 1A 0A 03 3A
          fields:
            major: 2
            minor: 36
            product: uhfreader18
            gen2: true
            iso_6b: false
            region: {band: us, max_channel: 49, min_channel: 0}
            power: 26
            scan_time: 10

  get_serial:
    doc: Reads the serial number (reader288).
    match: {code: 0x4C}
    reply:
      - serial: {type: bytes, size: 4, doc: The serial number.}
    examples:
      - source: constructed
        request: {bytes: 04 FF 4C FA 2D}
        reply: {bytes: 09 00 4C 00 1A 2B 3C 4D DB 50, fields: {serial: 1A2B3C4D}}

  set_address:
    doc: Changes the reader's address. A reader288 answers from the old one.
    match: {code: 0x24}
    request:
      - new_address: {type: u8, range: 0..=254, doc: The address from now on. A new reader has 0.}
    examples:
      - source: constructed
        request: {bytes: 05 FF 24 07 69 9B, fields: {new_address: 7}}
        reply: {bytes: 05 00 24 00 25 29}

  set_baud:
    doc: Changes the line's speed. The reply comes at the old one.
    match: {code: 0x28}
    request:
      - baud:
          doc: The new speed.
          values:
            baud_9600: 0
            baud_19200: 1
            baud_38400: 2
            baud_43000: {value: 3, doc: CF-RU5102 only.}
            baud_56000: {value: 4, doc: CF-RU5102 only.}
            baud_57600: 5
            baud_115200: 6
          rule: listed(value)
    examples:
      - source: constructed
        request: {bytes: 05 FF 28 06 40 23, fields: {baud: baud_115200}}
        reply: {bytes: 05 00 28 00 85 80}

  beep:
    doc: Sounds the buzzer.
    match: {code: 0x33}
    request:
      - on_time: {type: u8, unit: ms, scale: 50, doc: The length of a beep.}
      - off_time: {type: u8, unit: ms, scale: 50, doc: The pause between beeps.}
      - times: {type: u8, doc: How many beeps.}
    examples:
      - source: constructed
        request: {bytes: 07 FF 33 02 01 03 3F 16, fields: {on_time: 2, off_time: 1, times: 3}}
        reply: {bytes: 05 00 33 00 BC F1}

  set_buzzer:
    doc: Turns the buzzer on or off (reader288).
    match: {code: 0x40}
    request:
      - enabled: {type: bool, doc: Whether the reader beeps.}
    examples:
      - source: constructed
        request: {bytes: 05 FF 40 00 E3 ED, fields: {enabled: false}}
        reply: {bytes: 05 00 40 00 10 2B}

  # The radio

  set_region:
    doc: Sets the band and its channels.
    match: {code: 0x22}
    request: region
    simulate:
      sets:
        get_info.region.band: band
        get_info.region.max_channel: max_channel
        get_info.region.min_channel: min_channel
    examples:
      - source: constructed
        request: {bytes: 06 FF 22 4E 00 37 A4, fields: {band: europe, max_channel: 14, min_channel: 0}}
        reply: {bytes: 05 00 22 00 F5 7D}

  set_power:
    doc: Sets the transmit power.
    match: {code: 0x2F}
    request:
      - temporary: {type: flag, default: false, doc: Don't store it (reader288).}
      - power: {bits: 7, unit: dBm, range: 0..=30, doc: The transmit power. The CF-RU5102 starts at 20.}
    simulate: {sets: {get_info.power: power}}
    examples:
      - source: constructed
        request: {bytes: 05 FF 2F 1A A5 B4, fields: {power: 26}}
        reply: {bytes: 05 00 2F 00 8D CD}

  set_antennas:
    doc: Picks the antennas to use (reader288).
    match: {code: 0x3F}
    request:
      - temporary: {type: flag, default: false, doc: Don't store them.}
      - reserved: {type: reserved, bits: 3}
      - antennas: {bits: 4, range: 1..=15, doc: "One bit for each antenna, with antenna 1 as the lowest."}
    simulate: {sets: {get_info.ports.antennas: antennas}}
    examples:
      - source: constructed
        request: {bytes: 05 FF 3F 85 4A 4D, fields: {temporary: true, antennas: 0b0101}}
        reply: {bytes: 05 00 3F 00 1C 58}

  # Finding tags

  set_scan_time:
    doc: Limits how long an inventory takes. A new CF-RU5102 has 1 s, and a reader288 has 2 s.
    match: {code: 0x25}
    request: [scan_time: scan_time]
    simulate: {sets: {get_info.scan_time: scan_time}}
    examples:
      - source: constructed
        request: {bytes: 05 FF 25 14 AB A0, fields: {scan_time: 20}}
        reply: {bytes: 05 00 25 00 FD 30}

  inventory:
    doc: Runs one round. Tags come several to a frame, and the last frame can hold some too.
    match: {code: 0x01}
    timeout: 26s   # the longest scan time, and 75 ms more
    time_limit: 30s
    request:
      - options: {type: inventory_options, optional: true, doc: A reader288 needs these; a reader18 takes none.}
    item:
      match: {status: 0x03}
      tag:
        each: tags
        epc: epc
        if: size(epc) % 2 == 0
        rssi: rssi
        antenna: >-   # the highest one in the mask
          1 + (antennas > 1) + (antennas > 3) + (antennas > 7) + (antennas > 15)
          + (antennas > 31) + (antennas > 63) + (antennas > 127)
      fields:
        - antennas: {type: antenna_mask, if: settings.dialect == reader288}
        - tag_count: u8
        - tags: {type: tag_record, count: tag_count}
    reply:
      match: {status: [0x01, 0x02, 0x04]}
      tag:
        each: tags
        epc: epc
        if: size(epc) % 2 == 0
        rssi: rssi
        antenna: >-
          1 + (antennas > 1) + (antennas > 3) + (antennas > 7) + (antennas > 15)
          + (antennas > 31) + (antennas > 63) + (antennas > 127)
      fields:
        - status: {type: round_end, in: header}
        - antennas: {type: antenna_mask, if: settings.dialect == reader288}
        - tag_count: u8
        - tags: {type: tag_record, count: tag_count}
        - extra: {type: u8, optional: true, doc: An unexplained byte that one reader18 sends.}
    examples:
      - source: constructed
        settings: {dialect: reader18}
        request: {bytes: 04 FF 01 1B B4}
        items:
          - bytes: 18 00 01 03 02 0C 30 75 1F EB 70 5C 59 04 E3 D5 0D 70 04 A1 B2 C3 D4 66 12
            fields: {tags: [{epc: 30751FEB705C5904E3D50D70}, {epc: A1B2C3D4}]}
        reply:
          bytes: 0B 00 01 02 01 04 A1 B2 C3 D5 66 FE
          fields: {status: out_of_time, tags: [{epc: A1B2C3D5}]}
      - source: a hardware log published on GitHub (the reply)
        settings: {dialect: reader18}
        request: {bytes: 04 FF 01 1B B4}
        reply: {bytes: 07 00 01 01 00 09 07 CF, fields: {status: complete, tags: [], extra: 9}}
      - source: test frames of wabson/chafon-rfid (the answer)
        settings: {dialect: reader288}
        request:
          bytes: 09 FF 01 04 00 00 80 0A 87 54
          fields: {options: {q: 4, extras: {scan: {scan_time: 10}}}}
        items:
          - bytes: 15 00 01 03 01 01 0C 30 39 60 63 03 C7 43 80 00 1A 05 59 40 F9 3E
            fields: {antennas: 0b0001, tags: [{epc: 3039606303C74380001A0559, rssi: 64}]}
        reply: {bytes: 07 00 01 01 01 00 1E 4B, fields: {status: complete, antennas: 0b0001, tags: []}}
      - source: constructed
        settings: {dialect: reader288}
        request:
          bytes: 0D FF 01 24 FF 01 00 00 00 00 82 14 AD A5
          fields:
            options:
              fast_id: true
              q: 4
              session: automatic
              extras:
                mask_scan:
                  mask: {bank: epc, pointer: 0, length: 0, data: ""}
                  scan: {antenna: antenna_3, scan_time: 20}
        reply:
          bytes: 19 00 01 01 04 01 90 A1 B2 C3 D4 E2 80 11 05 20 00 71 4A 5B 6C 08 F1 4F 5F 34
          fields:
            status: complete
            antennas: 0b0100
            tags: [{has_tid: true, epc: A1B2C3D4, tid: E28011052000714A5B6C08F1, rssi: 79}]

  inventory_single:
    doc: Looks for one tag.
    match: {code: 0x0F}
    timeout: 26s
    reply:
      match: {status: [0x01, 0x02, 0x04]}
      tag:
        each: tags
        epc: epc
        if: size(epc) % 2 == 0
        rssi: rssi
        antenna: >-
          1 + (antennas > 1) + (antennas > 3) + (antennas > 7) + (antennas > 15)
          + (antennas > 31) + (antennas > 63) + (antennas > 127)
      fields:
        - status: {type: round_end, in: header}
        - antennas: {type: antenna_mask, if: settings.dialect == reader288}
        - tag_count: u8
        - tags: {type: tag_record, count: tag_count}
    simulate: {limit: 1}
    examples:
      - source: constructed
        settings: {dialect: reader18}
        request: {bytes: 04 FF 0F 65 5D}
        reply:
          bytes: 13 00 0F 01 01 0C 30 75 1F EB 70 5C 59 04 E3 D5 0D 70 02 42
          fields: {status: complete, tags: [{epc: 30751FEB705C5904E3D50D70}]}
      - source: constructed
        settings: {dialect: reader18}
        request: {bytes: 04 FF 0F 65 5D}
        error: {bytes: 05 00 0F FB E2 A7}

  # Reading unasked

  get_work_mode:
    doc: Reads the work mode and the Wiegand settings (reader18). The CF-RU5102's manual lacks it.
    match: {code: 0x36}
    reply:
      - wiegand_mode: {type: u8, doc: The Wiegand format.}
      - wiegand_interval: {type: u8, doc: The pause between Wiegand messages.}
      - wiegand_pulse_width: {type: u8, doc: The length of a Wiegand pulse.}
      - wiegand_pulse_interval: {type: u8, doc: The time between Wiegand pulses.}
      - work: work_mode
      - eas_accuracy: {type: u8, doc: The accuracy of the EAS alarm.}
      - offset_time: {type: u8, doc: The offset time.}
    simulate: {shows: work.mode=answer}
    examples:
      - source: constructed
        request: {bytes: 04 FF 36 27 F1}
        reply:
          bytes: 11 00 36 00 00 1E 0A 0F 00 02 04 00 01 00 08 00 70 68
          fields:
            wiegand_mode: 0
            wiegand_interval: 30
            wiegand_pulse_width: 10
            wiegand_pulse_interval: 15
            work: {mode: answer}
            eas_accuracy: 8
            offset_time: 0

  set_work_mode:
    doc: >-
      Starts or stops unasked reading (reader18). While it runs, the reader takes no tag commands. The CF-RU5102's
      manual lacks it.
    match: {code: 0x35}
    request: [work: work_mode]
    simulate: {streams: work.mode == scan}
    examples:
      - source: constructed
        request:
          bytes: 0A FF 35 01 06 02 00 06 01 74 3D
          fields: {work: {mode: scan, silent: true, source: tid_bank, words: 6, tag_time: 1}}
        reply: {bytes: 05 00 35 00 6C A5}

  set_read_mode:
    doc: >-
      Starts or stops unasked reading (reader288). The mode survives a power cycle. While it runs, the reader obeys
      only this command and `get_info` of those here.
    match: {code: 0x76}
    request:
      - mode:
          doc: When the reader reads.
          values:
            answer: {value: 0, doc: Only when asked.}
            continuous: {value: 1, doc: All the time.}
            triggered: {value: 2, doc: While GPI1 is low.}
          rule: listed(value)
    simulate: {streams: mode == continuous}
    examples:
      - source: constructed
        request: {bytes: 05 FF 76 01 18 1E, fields: {mode: continuous}}
        reply: {bytes: 05 00 76 00 62 C9}

  # Tag access. There is no select command: each request names its tag.

  read_tag:
    doc: Reads words from a tag.
    match: {code: 0x02}
    timeout: 3s
    request:
      - tag: tag_selector
      - bank: {type: memory_bank, range: 0..=3}
      - start: {type: u8, unit: word, doc: The first word to read.}
      - words: {type: u8, unit: word, range: 1..=120, doc: How many words to read. A reader18 stops at 119.}
      - password: password
      - filter: {type: tag_filter, optional: true}
    reply:
      - data:
          doc: The words that were read.
          type: bytes
          rule: {that: size(data) > 0 && size(data) % 2 == 0, doc: A tag gives one or more whole words.}
    access:
      reads: data
      bank: bank
      start: start
      length: words
      picks:
        - tag.by_epc.epc
        - {by: filter.mask.data, bank: filter.mask.bank, pointer: filter.mask.pointer, bits: filter.mask.length}
    examples:
      - source: constructed
        request:
          bytes: 18 FF 02 06 30 75 1F EB 70 5C 59 04 E3 D5 0D 70 03 00 02 00 00 00 00 DC A1
          fields: {tag: {by_epc: {epc: 30751FEB705C5904E3D50D70}}, bank: user, start: 0, words: 2}
        reply: {bytes: 09 00 02 00 12 34 56 78 29 BF, fields: {data: "12345678"}}
      - source: constructed
        settings: {dialect: reader288}
        request:
          bytes: 12 FF 02 FF 02 00 02 00 00 00 00 01 00 20 0C 30 70 EA 57
          fields:
            tag: {by_mask: {}}
            bank: tid
            start: 0
            words: 2
            filter: {mask: {bank: epc, pointer: 32, length: 12, data: "3070"}}
        reply: {bytes: 09 00 02 00 E2 80 11 05 2D 82, fields: {data: E2801105}}

  write_tag:
    doc: Writes words to a tag.
    match: {code: 0x03}
    timeout: 3s
    request:
      - words: {type: u8, unit: word, range: 1..=255}
      - tag: tag_selector
      - bank: {type: memory_bank, range: 0..=3}
      - start: {type: u8, unit: word, doc: The first word to write.}
      - data: {type: bytes, size: words * 2, doc: "The words to write: at least one, and on a reader288 at most 32."}
      - password: password
      - filter: {type: tag_filter, optional: true}
    access:
      writes: data
      bank: bank
      start: start
      picks:
        - tag.by_epc.epc
        - {by: filter.mask.data, bank: filter.mask.bank, pointer: filter.mask.pointer, bits: filter.mask.length}
    examples:
      - source: constructed
        request:
          bytes: 16 FF 03 02 02 A1 B2 C3 D4 03 00 12 34 56 78 00 00 00 00 00 02 B6 1A
          fields:
            tag: {by_epc: {epc: A1B2C3D4}}
            bank: user
            start: 0
            data: "12345678"
            filter: {epc_part: {offset: 0, length: 2}}
        reply: {bytes: 05 00 03 00 1E 47}

  write_epc:
    doc: Gives a tag a new EPC. It must be the only tag in the field.
    match: {code: 0x04}
    timeout: 3s
    request:
      - words: {type: u8, unit: word, range: 0..=31}
      - password: password
      - epc: {type: bytes, size: words * 2, doc: The new EPC.}
    simulate: {renames: epc}
    examples:
      - source: constructed
        request:
          bytes: 15 FF 04 06 00 00 00 00 30 75 1F EB 70 5C 59 04 E3 D5 0D 70 7B F0
          fields: {epc: 30751FEB705C5904E3D50D70}
        reply: {bytes: 05 00 04 00 16 0A}

  lock_tag:
    doc: Protects one area of a tag. Passwords are protected from reading and writing, and banks from writing.
    match: {code: 0x06}
    irreversible: true
    timeout: 3s
    request:
      - tag: tag_selector
      - area:
          doc: What to protect.
          values: {kill_password: 0, access_password: 1, epc: 2, tid: 3, user: 4}
          rule: listed(value)
      - protection:
          doc: Who may use the area.
          values:
            open: {value: 0, doc: Anyone.}
            open_for_good: {value: 1, doc: "Anyone, and that can't be changed."}
            locked: {value: 2, doc: Whoever has the access password.}
            closed_for_good: {value: 3, doc: "Nobody, and that can't be changed."}
          rule: listed(value)
      - password: password
      - filter: {type: tag_filter, optional: true}
    access:
      locks: {area: area, action: protection, actions: [open, open_for_good, locked, closed_for_good]}
      picks:
        - tag.by_epc.epc
        - {by: filter.mask.data, bank: filter.mask.bank, pointer: filter.mask.pointer, bits: filter.mask.length}
    examples:
      - source: constructed
        request:
          bytes: 0F FF 06 02 A1 B2 C3 D4 04 02 11 22 33 44 E2 27
          fields: {tag: {by_epc: {epc: A1B2C3D4}}, area: user, protection: locked, password: 0x11223344}
        reply: {bytes: 05 00 06 00 A6 39}

  kill_tag:
    doc: Silences a tag for good.
    match: {code: 0x05}
    irreversible: true
    timeout: 3s
    request:
      - tag: tag_selector
      - password: {type: u32, range: 1..=0xFFFF_FFFF, doc: The kill password.}
      - filter: {type: tag_filter, optional: true}
    access:
      does: kill
      picks:
        - tag.by_epc.epc
        - {by: filter.mask.data, bank: filter.mask.bank, pointer: filter.mask.pointer, bits: filter.mask.length}
    examples:
      - source: constructed
        request:
          bytes: 0D FF 05 02 A1 B2 C3 D4 11 22 33 44 29 71
          fields: {tag: {by_epc: {epc: A1B2C3D4}}, password: 0x11223344}
        reply: {bytes: 05 00 05 00 CE 13}

  # Finding tags into the reader's buffer (reader288). A plain `inventory` empties it.

  inventory_buffered:
    doc: Runs one round, and keeps the tags in the buffer (reader288).
    assumed: It is taken to have the options of `inventory`.
    match: {code: 0x18}
    yields: true
    timeout: 26s
    request: [options: inventory_options]
    reply:
      - tag_count: {type: u16, doc: How many tags the buffer holds.}
      - reads: {type: u16, doc: "The reads of the round, with repeats."}
    simulate: {counts: [tag_count, reads]}
    examples:
      - source: constructed
        request: {bytes: 06 FF 18 04 00 F5 EA, fields: {options: {q: 4}}}
        reply: {bytes: 09 00 18 00 00 02 00 0A 85 A9, fields: {tag_count: 2, reads: 10}}

  get_buffer:
    doc: Fetches the buffer's tags, several to a frame (reader288).
    assumed: An empty buffer is taken to give a last frame without tags.
    match: {code: 0x72}
    yields: true
    time_limit: 2m
    item:
      match: {status: 0x03}
      tag: {each: tags, epc: epc, rssi: rssi, if: size(epc) % 2 == 0}
      fields: [tag_count: u8, tags: {type: buffer_entry, count: tag_count}]
    reply:
      match: {status: 0x01}
      tag: {each: tags, epc: epc, rssi: rssi, if: size(epc) % 2 == 0}
      fields: [tag_count: u8, tags: {type: buffer_entry, count: tag_count}]
    examples:
      - source: a test frame of maxbl4/RfidDotNet
        settings: {dialect: reader288}
        request: {bytes: 04 00 72 C7 0A, header: {address: 0}}
        reply:
          bytes: 16 00 72 01 01 01 0C E2 00 00 17 38 04 00 71 11 90 9E E5 D0 03 9D 84
          fields: {tags: [{antennas: 0b0001, epc: E20000173804007111909EE5, rssi: 208, reads: 3}]}

  clear_buffer:
    doc: Forgets the buffer's tags (reader288).
    match: {code: 0x73}
    yields: true
    examples:
      - source: constructed
        request: {bytes: 04 FF 73 8E E4}
        reply: {bytes: 05 00 73 00 DA B7}

  get_buffer_count:
    doc: Counts the buffer's tags (reader288).
    match: {code: 0x74}
    yields: true
    reply:
      - tag_count: {type: u16, doc: How many tags the buffer holds.}
    simulate: {counts: tag_count}
    examples:
      - source: constructed
        request: {bytes: 04 FF 74 31 90}
        reply: {bytes: 07 00 74 00 00 02 1A 1F, fields: {tag_count: 2}}

  # Rarer options

  set_wiegand:
    doc: Sets the format and timing of the Wiegand output, and stores them (reader18).
    match: {code: 0x34}
    yields: true
    request:
      - reserved: {type: reserved, bits: 6}
      - low_bit_first: {type: flag, default: false, doc: Send the lowest bit first.}
      - wiegand_34: {type: flag, default: false, doc: "Send 34 bits, not 26."}
      - interval: {type: u8, unit: ms, scale: 10, default: 30, doc: The pause between messages.}
      - pulse_width: {type: u8, unit: µs, scale: 10, range: 1..=255, default: 10, doc: The length of a pulse.}
      - pulse_interval: {type: u8, unit: µs, scale: 100, range: 1..=255, default: 15, doc: The time between pulses.}
    simulate:
      sets:
        get_work_mode.wiegand_interval: interval
        get_work_mode.wiegand_pulse_width: pulse_width
        get_work_mode.wiegand_pulse_interval: pulse_interval
    examples:
      - source: constructed
        request: {bytes: 08 FF 34 01 1E 0A 0F 3A 25, fields: {wiegand_34: true, interval: 300ms}}
        reply: {bytes: 05 00 34 00 B4 BC}

  set_eas_accuracy:
    doc: Sets how exactly an EAS alarm must match (reader18).
    match: {code: 0x37}
    yields: true
    request:
      - accuracy: {type: u8, range: 0..=8, default: 8, doc: The accuracy.}
    simulate: {sets: {get_work_mode.eas_accuracy: accuracy}}
    examples:
      - source: constructed
        request: {bytes: 05 FF 37 06 19 35, fields: {accuracy: 6}}
        reply: {bytes: 05 00 37 00 DC 96}

  set_syris_offset:
    doc: Sets the delay of an answer in the Syris485 protocol (reader18).
    match: {code: 0x38}
    yields: true
    request:
      - offset: {type: u8, unit: ms, range: 0..=100, doc: The delay.}
    simulate: {sets: {get_work_mode.offset_time: offset}}
    examples:
      - source: constructed
        request: {bytes: 05 FF 38 14 42 85, fields: {offset: 20}}
        reply: {bytes: 05 00 38 00 14 15}

  trigger_offset:
    doc: Sets or reads the trigger's offset time (reader18, from firmware 2.36).
    match: {code: 0x3B}
    yields: true
    request:
      - offset: {type: u8, unit: s, none: 0xFF, doc: The new time. Without one it is only read.}
    reply:
      - seconds: {type: u8, unit: s, doc: The time now in force.}
    examples:
      - source: constructed
        request: {bytes: 05 FF 3B FF F7 F6}
        reply:
          bytes: 06 00 3B 00 05 B5 F3
          fields: {seconds: 5}
          erratum: {reason: The manual prints the length as 05. Its fields make it 06.}

events:
  tag_scanned:
    doc: A reader18 read a tag unasked.
    match: {code: 0xEE, status: 0x00}
    if: settings.dialect == reader18
    tag: {epc: data, if: size(data) % 2 == 0}
    fields:
      - data: {type: bytes, doc: "The EPC, or the words that the work mode asks for."}
    examples:
      - source: constructed
        settings: {dialect: reader18}
        bytes: 11 00 EE 00 30 75 1F EB 70 5C 59 04 E3 D5 0D 70 42 71
        fields: {data: 30751FEB705C5904E3D50D70}
      - source: a log in an Arduino forum
        settings: {dialect: reader18}
        bytes: 07 00 EE 00 94 7B 00 BD
        fields: {data: 947B}

  tag_seen:
    doc: A reader288 read a tag unasked.
    match: {code: 0xEE, status: 0x00}
    if: settings.dialect == reader288
    tag:
      epc: epc
      if: size(epc) % 2 == 0
      rssi: rssi
      antenna: >-
        1 + (antennas > 1) + (antennas > 3) + (antennas > 7) + (antennas > 15)
        + (antennas > 31) + (antennas > 63) + (antennas > 127)
    fields:
      - antennas: antenna_mask
      - length: u8
      - epc: {type: bytes, size: length, doc: The Electronic Product Code.}
      - rssi: {type: u8, doc: "The signal strength, in no documented unit."}
    examples:
      - source: constructed
        settings: {dialect: reader288}
        bytes: 14 00 EE 00 04 0C 30 75 1F EB 70 5C 59 04 E3 D5 0D 70 4F AD F2
        fields: {antennas: 0b0100, epc: 30751FEB705C5904E3D50D70, rssi: 79}
      - source: built from the description in LukenEguiluz/Impinj-E710-docu
        settings: {dialect: reader288}
        bytes: 14 00 EE 00 01 0C BC A0 02 22 07 00 00 00 00 03 61 78 66 0B 05
        fields: {antennas: 0b0001, epc: BCA002220700000000036178, rssi: 102}

  heartbeat:
    doc: A reader288 that reads unasked is still there.
    match: {code: 0xEE, status: 0x28}
    fields:
      - sequence: {type: u32, doc: The number of this heartbeat.}
      - antennas: {type: antenna_state, count: rest, doc: The state of each of the four or eight antennas.}
      - total_reads: {type: u32, doc: The reads so far.}
    examples:
      - source: constructed
        settings: {dialect: reader288}
        bytes: 11 00 EE 28 00 00 00 07 01 02 00 00 00 00 04 D2 1F AB
        fields: {sequence: 7, antennas: [good, disconnected, idle, idle], total_reads: 1234}

  statistics:
    doc: Follows the last frame of an inventory that asked for it (reader288).
    match: {code: 0x01, status: 0x26}
    fields:
      - antennas: antenna_mask
      - read_rate: {type: u16, unit: reads/s, doc: How fast tags were read.}
      - total_reads: {type: u32, doc: "The reads of the round, with repeats."}
    examples:
      - source: constructed
        settings: {dialect: reader288}
        bytes: 0C 00 01 26 01 00 78 00 00 00 3C 81 DF
        fields: {antennas: 0b0001, read_rate: 120, total_reads: 60}

errors:
  no_tag:
    doc: No tag answered.
    match: {status: 0xFB}
    means: no_tag
    examples:
      - source: constructed
        bytes: 05 00 01 FB F2 3D

  tag_refused:
    doc: The tag reported an error.
    match: {status: 0xFC}
    fields:
      - reason: tag_error
    examples:
      - source: constructed
        bytes: 06 00 03 FC 04 F8 77
        fields: {reason: memory_locked}

  not_understood:
    doc: The command is unknown, or its CRC was wrong.
    match: {code: 0x00, status: 0xFE}
    simulate: {when: [unknown_command, bad_checksum]}
    examples:
      - source: constructed
        bytes: 05 00 00 FE 87 73

  failure:
    doc: The command failed.
    # Every status that is neither good news nor one of the errors above.
    if: >-
      header.code != 0x00 && header.status > 0x04 && header.status != 0x26 && header.status != 0x28
      && header.status != 0xFB && header.status != 0xFC
    fields:
      - status: {type: error_code, in: header}
    simulate:
      - {when: bad_length, with: status=wrong_length}
      - {when: bad_value, with: status=bad_parameter}
      - {when: wrong_password, does: kill, with: status=kill_failed}
    examples:
      - source: constructed
        bytes: 05 00 02 05 6B 09
        fields: {status: wrong_password}
