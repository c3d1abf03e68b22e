# yaml-language-server: $schema=../docs/definition.schema.json
# The manual prints `0xNN` for a checksum, so the examples' checksums are computed, and an erratum's `printed` bytes
# stop short of theirs.
format: 1
name: mm
doc: >-
  UHF readers that speak the MM control protocol over RS-232 or RS-485. Changes to the radio last until the next
  restart, unless `save_settings` follows them.
source: MM Version Reader Control Protocol User Manual, V1.2 of 2020-06-17.
assumed: The manual allows every reply 500 ms. The 2 s of tag commands and stored settings are a guess.
use: [common/gen2]
link: {baud: 57600, timeout: 500ms}

frames:
  host:
    - start: {const: 0x7C}
    - address: {type: u16le, broadcast: 0xFFFF, doc: The reader that is meant. 0 is reserved.}
    - cid1: {type: u8, doc: The command.}
    - cid2: {type: u8, doc: "0x31 to set and 0x32 to get where the two share a `cid1`; otherwise 0."}
    - length: {type: u8, size_of: payload}
    - payload: message
    - check: {checksum: lrc8, over: start..=payload}
  reader:
    - start: {const: 0xCC}
    - address: {type: u16le, broadcast: 0xFFFF, doc: The reader that speaks.}
    - cid1: {type: u8, doc: The command that is answered.}
    - rtn: {type: u8, doc: "0 for success, 1 for failure, 2 for a tag that was asked for and 5 for one that was not."}
    - length: {type: u8, size_of: payload}
    - payload: message
    - check: {checksum: lrc8, over: start..=payload}

success: {rtn: 0x00}

inventory:
  round: inventory
  empty: [no_tag]
  stop_hint: >-
    Active mode ends with `set_base_parameters`: give it `parameters.working_mode=command`, and the other values as
    `get_base_parameters` shows them.

config:
  power: {get: get_power, power: power, store: save_settings}
  region:
    get: get_region
    region: region
    regions: {us: us, europe: europe, korea: korea, china_840: china_800, china_920: china_900}
    store: save_settings
  channel: {get: get_channel, store: save_settings}
  hopping: {get: get_hopping, store: save_settings}
  hopping_table: {get: get_hopping_table, store: save_settings}
  modulation: {get: get_modulation, store: save_settings}
  parameters: {get: get_base_parameters, can_cut_line: parameters.output_port}
  antennas: {get: get_antennas, store: none}
  encryption: get_encryption
  output: get_output_mode
  address: {get: get_address, can_cut_line: address}

probe: get_power

types:
  # Tags

  sighting:
    doc: A tag that the reader found.
    fields:
      - antenna: {type: u8, doc: The antenna that heard the tag; 0 by default.}
      - tag: pc_epc
      - extra:
          type: bytes
          doc: Whatever follows the EPC. Most readers send nothing here, and some the tag's CRC.
          assumed: The read type `epc_and_data` probably puts its data here.
      - rssi:
          type: i8
          unit: dBm
          doc: The strength of the tag's answer.
          assumed: The manual gives the RSSI no unit or sign. It is taken to be signed dBm.

  accessed_tag:
    doc: The tag that a command acted on.
    fields:
      - antenna: {type: u8, doc: The antenna that reached the tag; 0 by default.}
      - tag: pc_epc

  match_mode:
    doc: Whether tag commands go to one chosen tag.
    values:
      off: {value: 0, doc: Any tag may answer.}
      select_alternate: {value: 1, doc: Only the chosen tag answers. How this differs from `select` is unpublished.}
      select: {value: 2, doc: Only the chosen tag answers. This is the usual mode.}

  epc_match:
    doc: The tag that reading, writing, locking and killing go to.
    fields:
      - mode: {type: match_mode, default: select}
      - length: u8
      - epc:
          type: bytes
          size: length
          needs: mode != off
          rule: {that: mode == off || size(epc) > 0, doc: A match needs an EPC.}
          doc: The tag's EPC, without its PC word. Empty when the match is off.

  encryption_method:
    doc: The vendor's way of tying tags to readers.
    values:
      off: {value: 0, doc: Every tag is reported.}
      pairing: {value: 1, doc: Tags are paired by the high byte of the password.}
      crc: {value: 2, doc: Tags are checked by a CRC that uses the whole password.}

  encryption:
    doc: How the reader tells its own tags from others.
    fields:
      - method: encryption_method
      - password: {type: u16, default: 0, doc: The shared secret. Pairing uses only its high byte.}

  # Radio

  power: {type: u8, unit: dBm, range: 15..=26, doc: The transmit power.}

  region:
    doc: A regulatory band and its channels, which count from 0.
    values:
      china_900:
        value: 1
        doc: China, 920.125 to 924.875 MHz.
        with: {first_khz: 920_125, step_khz: 250, channels: 20}
      china_800:
        value: 2
        doc: China, 840.125 to 844.875 MHz.
        with: {first_khz: 840_125, step_khz: 250, channels: 20}
      us:
        value: 3
        doc: United States, 902.25 to 926.75 MHz.
        with: {first_khz: 902_250, step_khz: 500, channels: 50}
      europe:
        value: 4
        doc: Europe, 865.1 to 867.9 MHz.
        with: {first_khz: 865_100, step_khz: 200, channels: 15}
      korea:
        value: 5
        doc: Korea, 917.1 to 926.9 MHz.
        with: {first_khz: 917_100, step_khz: 200, channels: 50}
    formulas:
      frequency_khz(channel): first_khz + step_khz * channel

  channel: {type: u8, range: 0..=49, doc: A channel of the current region. Europe ends at 14 and China at 19.}

  hopping_table:
    doc: The channels that the reader hops among.
    fields:
      - length: {type: u8, range: 0..=50}
      - channels: {type: channel, count: length, doc: Up to 50 channels of the current region.}

  modulation_mode:
    doc: A preset for the receiver.
    values:
      high_sensitivity: {value: 0x00, doc: Tuned for weak signals.}
      high_density: {value: 0x01, doc: Tuned for crowded surroundings.}
      custom: {value: 0xFF, doc: The host gives the gains and the threshold.}
    rule: listed(value)

  mixer_gain:
    doc: The gain of the receiver's mixer.
    values: {db_0: 0, db_3: 1, db_6: 2, db_9: 3, db_12: 4, db_15: 5}
    rule: listed(value)

  amplifier_gain:
    doc: The gain of the intermediate-frequency amplifier.
    values: {db_12: 0, db_18: 1, db_21: 2, db_24: 3, db_27: 4, db_30: 5, db_36: 6, db_40: 7}
    rule: listed(value)

  demodulator:
    doc: The receiver's gains and threshold.
    fields:
      - mixer_gain: mixer_gain
      - amplifier_gain: amplifier_gain
      - threshold:
          type: u16
          doc: The weakest signal that is decoded. Lower reaches further but less reliably; 0x01B0 or more is advised.

  antenna_mask: {type: u16, doc: "The antennas in use, one bit each. Bit 0 is antenna 1, so 9 means 1 and 4."}

  # Base parameters

  output_port:
    doc: Where tags go in active mode.
    values:
      rs232: {value: 0, doc: "RS-232, or Bluetooth (BLE or SPP)."}
      rs485: {value: 1, doc: "RS-485, or USB, HID, Wi-Fi, TCP/IP or a handheld's own link."}
      wiegand_26: {value: 2, doc: Wiegand with 26 bits.}
      wiegand_34: {value: 3, doc: Wiegand with 34 bits.}
      wiegand_66: {value: 4, doc: Wiegand with 66 bits.}
      wiegand_98: {value: 5, doc: Wiegand with 98 bits; not in use yet.}
    rule: listed(value)

  working_mode:
    doc: When the reader looks for tags.
    values:
      command: {value: 0, doc: Only when the host asks.}
      active: {value: 1, doc: "All the time, sending each tag as a `tag_seen` event."}
      passive: {value: 2, doc: A third mode whose behaviour is unpublished.}
    rule: listed(value)

  read_type:
    doc: What active mode reads from each tag.
    values:
      epc: {value: 2, doc: The EPC alone.}
      epc_and_data: {value: 3, doc: The EPC and the memory that `extra_read` names.}

  wiegand:
    doc: The data and timing of the Wiegand output.
    fields:
      - offset: {type: u8, unit: byte, range: 0..=14, default: 2, doc: Where in the tag's data the output begins.}
      - interval: {type: u8, unit: ms, scale: 10, default: 30, doc: The time between two outputs.}
      - pulse_width: {type: u8, unit: µs, scale: 10, default: 10, doc: How long a pulse lasts.}
      - pulse_period: {type: u8, unit: µs, scale: 100, default: 15, doc: The time from one pulse to the next.}

  capture:
    doc: Which parts of a tag are reported, and in what order.
    values:
      epc_tid: {value: 0, doc: The EPC and then the TID.}
      tid: {value: 1, doc: The TID alone.}
      tid_epc: {value: 2, doc: The TID and then the EPC.}
      epc_tid_key: {value: 3, doc: The EPC and then the TID key.}

  extra_read:
    doc: The memory that the read type `epc_and_data` adds. Firmware may ignore some of this; leave that at 0.
    fields:
      - password: password
      - bank: {type: memory_bank, range: 0..=3}
      - start: {type: u8, unit: word, doc: The first word to read.}
      - words: {type: u8, unit: word, doc: How much to read.}
      - capture: {type: capture, default: epc_tid}
      - epc_length: {type: u8, default: 0, doc: The length of the EPC value.}
      - key_length: {type: u8, default: 0, doc: The length of the key.}
      - key: {type: u32, default: 0, doc: The tag key.}

  base_parameters:
    doc: How the reader works on its own. Older firmware has another block, of 28 bytes, which is not this one.
    fields:
      - output_port: output_port
      - working_mode: working_mode
      - read_type: read_type
      - read_interval: {type: u8, unit: ms, scale: 10, range: 2..=200, doc: The time between two reads.}
      - read_delay: {type: u8, unit: s, doc: How long active mode pauses after a command.}
      - wiegand: wiegand
      - repeat_interval:
          type: u16
          unit: s
          doc: How long active mode waits before it reports the same tag again.
          assumed: The manual gives no unit.
      - buzzer: {type: switch, doc: Whether the buzzer sounds.}
      - extra_read: extra_read
      - reserved: {type: reserved, size: 1}

  # Custom output

  output_format:
    doc: How the custom output spells a tag's data.
    values:
      decimal: {value: 0, doc: As a decimal number.}
      hex: {value: 1, doc: As hex digits.}
      wiegand: {value: 2, doc: As a Wiegand number.}
      ascii: {value: 3, doc: As ASCII characters.}
      bailing: {value: 4, doc: "In the BAILING format, which is unpublished."}

  output_mode:
    doc: A custom format for the tags of active mode.
    fields:
      - enabled: {type: switch, doc: Whether this format is used.}
      - format: output_format
      - min_length: {type: u8, doc: Shorter output is filled with zeros to this length.}
      - carriage_return: {type: switch, doc: Whether a carriage return ends the output.}
      - offset: {type: u8, unit: byte, doc: Where in the tag's data the output begins.}
      - length: {type: u8, unit: byte, doc: How much of the tag's data is sent.}
      - prefix_length: {type: u8, unit: byte, range: 0..=20, doc: How much of `prefix` is sent.}
      - prefix: {type: bytes, size: 20, doc: "What comes before the data, filled up with zeros."}
      - suffix_length: {type: u8, unit: byte, range: 0..=20, doc: How much of `suffix` is sent.}
      - suffix: {type: bytes, size: 20, doc: "What comes after the data, filled up with zeros."}

commands:
  # Tags

  inventory:
    doc: Looks for tags. Each comes in a frame of its own, and a summary ends the round.
    match: {cid1: 0x20, cid2: 0x00}
    timeout: 2s
    time_limit: 10s   # the summary can count 255 tags, which take 6 s at 9600 baud
    item:
      match: {rtn: 0x02}
      tag: {epc: tag.epc, pc: tag.pc, rssi: rssi, antenna: antenna}
      fields: sighting
    reply:
      match: {rtn: [0x00, 0x02]}
      fields:
        - antenna: {type: u8, doc: The antenna that was used; 0 by default.}
        - tags_sent: {type: u8, doc: How many tags were sent to the host.}
        - tags_read:
            type: u8
            optional: true
            doc: How many tags were read. Some readers leave this out.
            assumed: A summary of two bytes is taken to hold the antenna and the first count.
    simulate: {counts: [tags_sent, tags_read]}
    examples:
      - source: section 4.1
        request: {bytes: 7C FF FF 20 00 00 66}
        items:
          - bytes: CC FF FF 20 02 10 00 30 00 E2 00 34 11 B8 02 01 13 83 25 85 66 C9 83
            fields: {antenna: 0, tag: {pc: 0x3000, epc: E2003411B802011383258566}, extra: "", rssi: -55}
        reply:
          bytes: CC FF FF 20 02 03 00 27 27 C3
          header: {rtn: 0x02}
          fields: {antenna: 0, tags_sent: 39, tags_read: 39}
          erratum: {reason: The text gives the summary RTN 00 and the example 02. Both are accepted.}
      - source: constructed
        request: {bytes: 7C FF FF 20 00 00 66}
        reply: {bytes: CC FF FF 20 00 02 00 00 14, fields: {antenna: 0, tags_sent: 0}}

  read_tag:
    doc: Reads words from one memory bank of the tag that `set_epc_match` chose.
    match: {cid1: 0x21, cid2: 0x00}
    request:
      - password: password
      - bank: {type: memory_bank, range: 0..=3}
      - start: {type: u8, unit: word, doc: The first word to read.}
      - words: {type: u8, unit: word, doc: How much to read.}
    reply:
      tag: {epc: tag.epc, pc: tag.pc, antenna: antenna}
      fields:
        - antenna: {type: u8, doc: The antenna that reached the tag; 0 by default.}
        - tag: pc_epc
        - data:
            doc: The words that were read.
            type: bytes
            rule: {that: size(data) > 0 && size(data) % 2 == 0, doc: A tag gives one or more whole words.}
    access: {reads: data, bank: bank, start: start, length: words}
    examples:
      - source: section 4.2
        request:
          bytes: 7C FF FF 21 00 07 00 00 00 00 01 02 02 59
          fields: {password: 0, bank: epc, start: 2, words: 2}
        reply:
          bytes: CC FF FF 21 00 13 00 30 00 E2 00 34 11 B8 02 01 13 83 25 85 66 E2 00 34 11 23
          fields: {antenna: 0, tag: {pc: 0x3000, epc: E2003411B802011383258566}, data: E2003411}

  write_tag:
    doc: Writes words to one memory bank of the tag that `set_epc_match` chose.
    match: {cid1: 0x22, cid2: 0x00}
    timeout: 2s
    request:
      - password: password
      - bank: {type: memory_bank, range: 0..=3}
      - start: {type: u8, unit: word, doc: The first word to write.}
      - words: u8
      - data: {type: bytes, size: words * 2, doc: The words to write.}
    reply:
      tag: {epc: tag.epc, pc: tag.pc, antenna: antenna}
      fields: accessed_tag
    access: {writes: data, bank: bank, start: start}
    examples:
      - source: section 4.3
        request:
          bytes: 7C FF FF 22 00 0B 00 00 00 00 01 02 02 12 34 56 78 40
          fields: {password: 0, bank: epc, start: 2, data: "12345678"}
        reply:
          bytes: CC FF FF 22 00 0F 00 30 00 E2 00 34 11 B8 02 01 13 83 25 85 66 4D
          fields: {antenna: 0, tag: {pc: 0x3000, epc: E2003411B802011383258566}}

  lock_tag:
    doc: Locks or unlocks the passwords and memory banks of the tag that `set_epc_match` chose.
    match: {cid1: 0x26, cid2: 0x00}
    irreversible: true
    timeout: 2s
    request:
      - password: password
      - lock: lock
    reply:
      tag: {epc: tag.epc, pc: tag.pc, antenna: antenna}
      fields: accessed_tag
    access: {locks: lock}
    examples:
      - source: section 4.4
        request:
          bytes: 7C FF FF 26 00 07 00 00 FF FF 02 00 80 D9
          fields: {password: 0x0000FFFF, lock: {access_mask: true, access_lock: true}}
        reply:
          bytes: CC FF FF 26 00 0F 00 30 00 E2 00 34 11 B8 02 01 13 83 25 85 66 49
          fields: {antenna: 0, tag: {pc: 0x3000, epc: E2003411B802011383258566}}
          erratum: {reason: The text lists a data field behind the EPC. The example rightly has none.}

  kill_tag:
    doc: Silences for good, or recommissions, the tag that `set_epc_match` chose.
    match: {cid1: 0x28, cid2: 0x00}
    irreversible: true
    timeout: 2s
    request:
      - password: {type: u32, doc: The kill password. A tag ignores the command if this is 0.}
      - recommission: {type: u8, default: 0, doc: The Gen2 recommissioning bits; 0 kills.}
    reply:
      tag: {epc: tag.epc, pc: tag.pc, antenna: antenna}
      fields: accessed_tag
    access: {does: kill}
    examples:
      - source: section 4.5
        request:
          bytes: 7C FF FF 28 00 05 87 65 43 21 00 09
          fields: {password: 0x87654321, recommission: 0}
        reply:
          bytes: CC FF FF 28 00 0F 00 30 00 E2 00 34 11 B8 02 01 13 83 25 85 66 47
          fields: {antenna: 0, tag: {pc: 0x3000, epc: E2003411B802011383258566}}

  encrypt_tag:
    doc: Marks a tag by the method of `set_encryption`, which must come first. Only this vendor's readers heed the mark.
    match: {cid1: 0x2A, cid2: 0x00}
    timeout: 2s
    request:
      - password: password
    reply:
      tag: {epc: tag.epc, pc: tag.pc, antenna: antenna}
      fields: accessed_tag
    simulate: {does: write}
    examples:
      - source: section 4.6
        request:
          bytes: 7C FF FF 2A 00 04 00 00 00 00 58
          fields: {password: 0}
          erratum:
            reason: The example has the CID1 of a kill, 28, for 2A.
            printed: 7C FF FF 28 00 04 00 00 00 00
        reply:
          bytes: CC FF FF 2A 00 0F 00 30 00 E2 00 34 11 B8 02 01 13 83 25 85 66 45
          fields: {antenna: 0, tag: {pc: 0x3000, epc: E2003411B802011383258566}}

  get_epc_match:
    doc: Reads which tag the tag commands go to.
    match: {cid1: 0x2C, cid2: 0x00}
    reply: epc_match
    simulate: {shows: mode=off epc=}
    examples:
      - source: section 4.7, example 1
        request: {bytes: 7C FF FF 2C 00 00 5A}
        reply: {bytes: CC FF FF 2C 00 02 00 00 08, fields: {mode: off, epc: ""}}
      - source: section 4.7, example 2
        request: {bytes: 7C FF FF 2C 00 00 5A}
        reply:
          bytes: CC FF FF 2C 00 0E 02 0C E2 00 34 11 B8 02 01 13 83 25 85 66 66
          fields: {mode: select, epc: E2003411B802011383258566}

  set_epc_match:
    doc: Chooses the tag to read, write, lock or kill, or drops that choice.
    match: {cid1: 0x2D, cid2: 0x00}
    request: epc_match
    access: {selects: {by: epc, if: mode != off}}
    examples:
      - source: section 4.8, example 1
        request: {bytes: 7C FF FF 2D 00 02 00 00 57, fields: {mode: off, epc: ""}}
        reply: {bytes: CC FF FF 2D 00 00 09}
      - source: section 4.8, example 2
        request:
          bytes: 7C FF FF 2D 00 0E 02 0C E2 00 34 11 B8 02 01 13 83 25 85 66 B5
          fields: {mode: select, epc: E2003411B802011383258566}
        reply: {bytes: CC FF FF 2D 00 00 09}

  # Radio

  get_power:
    doc: Reads the transmit power.
    match: {cid1: 0x50, cid2: 0x00}
    reply:
      - power: power
    examples:
      - source: section 4.9
        request: {bytes: 7C FF FF 50 00 00 36}
        reply: {bytes: CC FF FF 50 00 01 1A CB, fields: {power: 26}}

  set_power:
    doc: Sets the transmit power. `save_settings` makes it last.
    match: {cid1: 0x51, cid2: 0x00}
    request:
      - power: power
    examples:
      - source: section 4.10
        request: {bytes: 7C FF FF 51 00 01 1A 1A, fields: {power: 26}}
        reply: {bytes: CC FF FF 51 00 00 E5}

  get_region:
    doc: Reads the regulatory band.
    match: {cid1: 0x52, cid2: 0x00}
    reply:
      - region: region
    examples:
      - source: section 4.11
        request: {bytes: 7C FF FF 52 00 00 34}
        reply: {bytes: CC FF FF 52 00 01 01 E2, fields: {region: china_900}}

  set_region:
    doc: Sets the regulatory band. `save_settings` makes it last.
    match: {cid1: 0x53, cid2: 0x00}
    request:
      - region: region
    examples:
      - source: section 4.12
        request: {bytes: 7C FF FF 53 00 01 01 31, fields: {region: china_900}}
        reply: {bytes: CC FF FF 53 00 00 E3}

  get_channel:
    doc: Reads the current channel. The region's `frequency_khz` turns it into a frequency.
    match: {cid1: 0x54, cid2: 0x00}
    reply:
      - channel: channel
    examples:
      - source: section 4.13
        request: {bytes: 7C FF FF 54 00 00 32}
        reply:
          bytes: CC FF FF 54 00 01 01 E0
          fields: {channel: 1}
          erratum: {reason: The text calls channel 1 920.250 MHz. Its own formula gives 920.375 MHz.}

  set_channel:
    doc: Sets the current channel. `save_settings` makes it last.
    match: {cid1: 0x55, cid2: 0x00}
    request:
      - channel: channel
    examples:
      - source: section 4.14
        request:
          bytes: 7C FF FF 55 00 01 01 2F
          fields: {channel: 1}
          erratum: {reason: The text calls channel 1 920.250 MHz. Its own formula gives 920.375 MHz.}
        reply: {bytes: CC FF FF 55 00 00 E1}

  get_hopping_table:
    doc: Reads the channels that the reader hops among. Not every reader has this.
    match: {cid1: 0x56, cid2: 0x00}
    reply: hopping_table
    examples:
      - source: section 4.15
        request: {bytes: 7C FF FF 56 00 00 30}
        reply:
          bytes: CC FF FF 56 00 07 06 2F 13 14 17 2E 10 28
          fields: {channels: [47, 19, 20, 23, 46, 16]}

  set_hopping_table:
    doc: Sets the channels that the reader hops among. `save_settings` makes them last. Not every reader has this.
    match: {cid1: 0x57, cid2: 0x00}
    request: hopping_table
    examples:
      - source: section 4.16
        request:
          bytes: 7C FF FF 57 00 07 06 2F 13 14 17 2E 10 77
          fields: {channels: [47, 19, 20, 23, 46, 16]}
        reply: {bytes: CC FF FF 57 00 00 DF}

  get_modulation:
    doc: Reads how the receiver is tuned. Not every reader has this.
    match: {cid1: 0x58, cid2: 0x00}
    reply:
      - mode: modulation_mode
      - demodulator: demodulator
    examples:
      - source: section 4.17
        request: {bytes: 7C FF FF 58 00 00 2E}
        reply:
          bytes: CC FF FF 58 00 05 01 01 02 00 42 93
          fields: {mode: high_density, demodulator: {mixer_gain: db_3, amplifier_gain: db_21, threshold: 0x0042}}

  set_modulation:
    doc: Tunes the receiver. `save_settings` makes it last. Not every reader has this.
    match: {cid1: 0x59, cid2: 0x00}
    request:
      - mode: modulation_mode
      - demodulator:
          type: demodulator
          optional: true
          doc: The values for `custom`. A preset needs none.
          needs: mode == custom
          rule: {that: mode != custom || has(demodulator), doc: The mode `custom` needs the gains and the threshold.}
    examples:
      - source: section 4.18, example 1
        request: {bytes: 7C FF FF 59 00 01 01 2B, fields: {mode: high_density}}
        reply: {bytes: CC FF FF 59 00 00 DD}
      - source: section 4.18, example 2
        request:
          bytes: 7C FF FF 59 00 05 FF 03 06 01 B0 6F
          fields: {mode: custom, demodulator: {mixer_gain: db_9, amplifier_gain: db_36, threshold: 0x01B0}}
        reply: {bytes: CC FF FF 59 00 00 DD}

  get_hopping:
    doc: Reads whether the reader hops among channels.
    match: {cid1: 0x5A, cid2: 0x00}
    reply:
      - hopping: {type: switch, doc: On to hop; off to stay on the current channel.}
    examples:
      - source: section 4.19
        request: {bytes: 7C FF FF 5A 00 00 2C}
        reply: {bytes: CC FF FF 5A 00 01 01 DA, fields: {hopping: on}}

  set_hopping:
    doc: Turns hopping among channels on or off. `save_settings` makes it last.
    match: {cid1: 0x5B, cid2: 0x00}
    request:
      - hopping: {type: switch, doc: On to hop; off to stay on the current channel.}
    examples:
      - source: section 4.20
        request: {bytes: 7C FF FF 5B 00 01 01 29, fields: {hopping: on}}
        reply: {bytes: CC FF FF 5B 00 00 DB}

  # Configuration

  get_base_parameters:
    doc: Reads the working mode and what goes with it.
    match: {cid1: 0x81, cid2: 0x32}
    reply:
      - parameters: base_parameters
    simulate: {shows: parameters.working_mode=command}
    examples:
      - source: section 4.21
        request: {bytes: 7C FF FF 81 32 00 D3}
        reply:
          bytes: CC FF FF 81 00 1B 01 01 02 28 0A 02 1E 0A 0F 00 01 01 00 00 00 00 02 00 06 00 00 00 00 00 00 00 00 21
          fields:
            parameters:
              output_port: rs485
              working_mode: active
              read_type: epc
              read_interval: 40
              read_delay: 10
              wiegand: {offset: 2, interval: 30, pulse_width: 10, pulse_period: 15}
              repeat_interval: 1
              buzzer: on
              extra_read: {bank: tid, start: 0, words: 6}
          erratum: {reason: The text gives the output port as 00 and the frame as 01.}

  set_base_parameters:
    doc: Sets the working mode and what goes with it.
    match: {cid1: 0x81, cid2: 0x31}
    request:
      - parameters: base_parameters
    reply:
      assumed: The manual prints this reply with CID1 5B. That is probably a misprint, but both are accepted.
      match: {cid1: [0x81, 0x5B]}
    simulate: {streams: parameters.working_mode == active}
    examples:
      - source: section 4.22
        request:
          bytes: 7C FF FF 81 31 1B 00 01 04 28 0A 02 1E 0A 0F 00 01 01 00 00 00 00 02 00 06 00 00 00 00 00 00 00 00 3F
          fields:
            parameters:
              output_port: rs232
              working_mode: active
              read_type: 4
              read_interval: 40
              read_delay: 10
              wiegand: {offset: 2, interval: 30, pulse_width: 10, pulse_period: 15}
              repeat_interval: 1
              buzzer: on
              extra_read: {bank: tid, start: 0, words: 6}
          erratum: {reason: Read type 04 is not among those that the manual lists.}
        reply:
          bytes: CC FF FF 81 00 00 B5
          erratum:
            reason: The text and the example have the CID1 of section 4.20, 5B, for 81.
            printed: CC FF FF 5B 00 00

  get_antennas:
    doc: Reads which antennas are in use. Only readers with several antennas have this.
    match: {cid1: 0x83, cid2: 0x32}
    reply:
      - current: {type: u8, range: 1..=16, doc: The antenna that is switched in now.}
      - enabled: antenna_mask
    examples:
      - source: section 4.23
        request: {bytes: 7C FF FF 83 32 00 D1}
        reply: {bytes: CC FF FF 83 00 03 01 00 09 A6, fields: {current: 1, enabled: 0b1001}}

  set_antennas:
    doc: Sets which antennas are in use. Only readers with several antennas have this.
    match: {cid1: 0x83, cid2: 0x31}
    request:
      - storage:
          doc: Whether the choice outlasts a restart. A number from 1 to 16 acts as `select_antenna` instead.
          default: temporary
          values:
            temporary: {value: 0x00, doc: It holds until the next restart.}
            saved: {value: 0xFF, doc: It is stored.}
          rule: value in [0..=16, saved]
      - enabled: antenna_mask
    examples:
      - source: section 4.24, example 1
        request:
          bytes: 7C FF FF 83 31 03 00 00 09 C6
          fields: {storage: temporary, enabled: 0b1001}
          erratum: {reason: The text gives the first byte as 01. The frame's 00 is what the example means.}
        reply: {bytes: CC FE FF 83 00 00 B4, header: {address: 0xFFFE}}
      - source: section 4.24, example 2
        request: {bytes: 7C FF FF 83 31 03 FF 00 0F C1, fields: {storage: saved, enabled: 0b1111}}
        reply: {bytes: CC FE FF 83 00 00 B4, header: {address: 0xFFFE}}

  select_antenna:
    doc: Switches to one antenna. This is the short form of `set_antennas`.
    match: {cid1: 0x83, cid2: 0x31}
    request:
      - antenna: {type: u8, range: 1..=16, doc: The antenna to switch in.}
    simulate: {sets: {get_antennas.current: antenna}}
    examples:
      - source: section 4.24, example 3
        request: {bytes: 7C FF FF 83 31 01 01 D0, fields: {antenna: 1}}
        reply: {bytes: CC FE FF 83 00 00 B4, header: {address: 0xFFFE}}

  get_encryption:
    doc: Reads how the reader tells its own tags from others.
    match: {cid1: 0x84, cid2: 0x32}
    reply: encryption
    examples:
      - source: section 4.25
        request: {bytes: 7C FF FF 84 32 00 D0}
        reply:
          bytes: CC FE FF 84 00 03 01 01 00 AE
          header: {address: 0xFFFE}
          fields: {method: pairing, password: 0x0100}

  set_encryption:
    doc: Sets how the reader tells its own tags from others. It then reports only tags that `encrypt_tag` has marked.
    match: {cid1: 0x84, cid2: 0x31}
    request: encryption
    examples:
      - source: section 4.26
        request: {bytes: 7C FF FF 84 31 03 01 01 00 CC, fields: {method: pairing, password: 0x0100}}
        reply: {bytes: CC FE FF 84 00 00 B3, header: {address: 0xFFFE}}

  get_address:
    doc: Reads the address that tells this reader from others on a bus.
    match: {cid1: 0x85, cid2: 0x32}
    reply:
      - address: {type: u16, range: 1..=65534, doc: "The reader's address; big-endian here, unlike in the frame."}
    examples:
      - source: section 4.27
        request: {bytes: 7C FF FF 85 32 00 CF}
        reply: {bytes: CC FE FF 85 00 02 FF FE B3, header: {address: 0xFFFE}, fields: {address: 0xFFFE}}

  set_address:
    doc: Sets the address that tells this reader from others on a bus.
    match: {cid1: 0x85, cid2: 0x31}
    request:
      - address: {type: u16, range: 1..=65534, doc: "The new address; big-endian here, unlike in the frame."}
    examples:
      - source: section 4.28
        request: {bytes: 7C FF FF 85 31 02 FF FE D1, fields: {address: 0xFFFE}}
        reply: {bytes: CC FE FF 85 00 00 B2, header: {address: 0xFFFE}}

  get_baud_rate:
    doc: Reads the speed of the serial line. Not every reader has this.
    assumed: Section 4.29 gives no layout. The request is taken to be empty.
    match: {cid1: 0x86, cid2: 0x32}
    reply:
      - data: {type: bytes, doc: The speed in an unpublished form.}
    examples:
      - source: constructed
        request: {bytes: 7C FF FF 86 32 00 CE}
        reply: {bytes: CC FF FF 86 00 01 04 AB, fields: {data: "04"}}

  set_baud_rate:
    doc: Sets the speed of the serial line. Not every reader has this.
    assumed: Section 4.30 gives no layout. The reply is taken to be empty.
    match: {cid1: 0x86, cid2: 0x31}
    request:
      - data: {type: bytes, doc: The speed in an unpublished form.}
    examples:
      - source: constructed
        request: {bytes: 7C FF FF 86 31 01 04 CA, fields: {data: "04"}}
        reply: {bytes: CC FF FF 86 00 00 B0}

  get_output_mode:
    doc: Reads the custom format for the tags of active mode. Not every reader has this.
    match: {cid1: 0x87, cid2: 0x32}
    reply:
      - output: output_mode
    examples:
      - source: constructed
        request: {bytes: 7C FF FF 87 32 00 CD}
        reply:
          bytes: >-
            CC FF FF 87 00 30 01 01 18 01 00 0C
            03 49 44 3D 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00
            01 3B 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 4F
          fields:
            output:
              enabled: on
              format: hex
              min_length: 24
              carriage_return: on
              offset: 0
              length: 12
              prefix_length: 3
              prefix: 49 44 3D 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00
              suffix_length: 1
              suffix: 3B 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00

  set_output_mode:
    doc: Sets a custom format for the tags of active mode. Not every reader has this.
    match: {cid1: 0x87, cid2: 0x31}
    request:
      - output: output_mode
    examples:
      - source: section 4.32, with a constructed request for the illegible one
        request:
          bytes: >-
            7C FF FF 87 31 30 01 01 18 01 00 0C
            03 49 44 3D 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00
            01 3B 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 6E
          fields:
            output:
              enabled: on
              format: hex
              min_length: 24
              carriage_return: on
              offset: 0
              length: 12
              prefix_length: 3
              prefix: 49 44 3D 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00
              suffix_length: 1
              suffix: 3B 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00
        reply: {bytes: CC FE FF 87 00 00 B0, header: {address: 0xFFFE}}

  # System

  reset:
    doc: Restarts the reader.
    match: {cid1: 0xD0, cid2: 0x00}
    examples:
      - source: section 4.33
        request: {bytes: 7C FF FF D0 00 00 B6}
        reply: {bytes: CC FF FF D0 00 00 66}

  save_settings:
    doc: >-
      Stores the current settings, so that they outlast a restart. What it stores takes effect after the next restart.
      The manual calls this Update Registry.
    match: {cid1: 0xD2, cid2: 0x00}
    timeout: 2s
    request:
      - store: {const: 0x01}
    examples:
      - source: section 4.34
        request: {bytes: 7C FF FF D2 00 01 01 B2}
        reply: {bytes: CC FF FF D2 00 00 64}

  erase_settings:
    doc: Erases the stored settings, with effect from the next restart. The manual calls this Erase Registry.
    match: {cid1: 0xD3, cid2: 0x00}
    irreversible: true
    timeout: 2s
    request:
      - erase: {const: 0xFF}
    examples:
      - source: section 4.35
        request: {bytes: 7C FF FF D3 00 01 FF B3}
        reply: {bytes: CC FF FF D3 00 00 63}

  get_gpio:
    doc: Reads the mode of the general-purpose pins. Not every reader has this.
    assumed: Section 4.36 gives no layout. The request is taken to be empty.
    match: {cid1: 0xD6, cid2: 0x00}
    reply:
      - data: {type: bytes, doc: The mode in an unpublished form.}
    examples:
      - source: constructed
        request: {bytes: 7C FF FF D6 00 00 B0}
        reply: {bytes: CC FF FF D6 00 02 01 02 5B, fields: {data: "0102"}}

  set_gpio:
    doc: Sets the mode of the general-purpose pins. Not every reader has this.
    assumed: Section 4.37 gives no layout. The reply is taken to be empty.
    match: {cid1: 0xD7, cid2: 0x00}
    request:
      - data: {type: bytes, doc: The mode in an unpublished form.}
    examples:
      - source: constructed
        request: {bytes: 7C FF FF D7 00 02 01 02 AA, fields: {data: "0102"}}
        reply: {bytes: CC FF FF D7 00 00 5F}

events:
  tag_seen:
    doc: A tag that the reader found on its own, in active mode.
    match: {cid1: 0x20, rtn: 0x05}
    tag: {epc: tag.epc, pc: tag.pc, rssi: rssi, antenna: antenna}
    fields: sighting
    examples:
      - source: constructed
        bytes: CC FF FF 20 05 10 00 30 00 E2 00 34 11 B8 02 01 13 83 25 85 66 C9 80
        fields: {antenna: 0, tag: {pc: 0x3000, epc: E2003411B802011383258566}, extra: "", rssi: -55}
      - source: constructed
        bytes: CC FF FF 20 05 12 00 30 00 E2 00 34 11 B8 02 01 13 83 25 85 66 03 E6 C9 95
        fields: {antenna: 0, tag: {pc: 0x3000, epc: E2003411B802011383258566}, extra: "03E6", rssi: -55}

errors:
  no_tag:
    doc: No tag answered.
    assumed: Real readers send this, but the manual lists no failure codes.
    match: {rtn: 0x01}
    commands: [inventory]
    fields:
      - code: {const: 0x15}
    examples:
      - {source: constructed, bytes: CC FF FF 20 01 01 15 FF}

  failure:
    doc: The reader could not carry out the command.
    match: {rtn: 0x01}
    fields:
      - code:
          doc: A reason that some readers add. The values are unpublished.
          assumed: 0x15 is taken to mean "no tag" here, as it does for `inventory`.
          type: u8
          optional: true
          means: {no_tag: 0x15}
    simulate: {when: bad_value}
    examples:
      - {source: constructed, bytes: CC FF FF 21 01 00 14, header: {cid1: 0x21}}
      - {source: constructed, bytes: CC FF FF 21 01 01 09 0A, header: {cid1: 0x21}, fields: {code: 9}}

examples:
  - source: section 2.3
    bytes: CC 02 01 B1 22 04 BB 12 02 03 88
    header: {address: 0x0102, cid1: 0xB1, rtn: 0x22}
