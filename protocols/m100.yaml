# yaml-language-server: $schema=../docs/definition.schema.json
format: 1
name: m100
doc: >-
  UHF modules built on the MagicRF M100 or QM100, sold as YRM100, JRD-100, JRD-4035 (the M5Stack UHF unit) and R200.
  They have one antenna and no address.
source: The protocol manuals V2.1 (YRM100) and V2.3.3 (R200), the quick guide, and public drivers and logs.
use: [common/gen2]
link: {baud: 115200, timeout: 1s}

# Nothing is escaped: both markers also occur in data, so only the length ends a frame.
framings:
  bb:
    doc: Most modules.
    max: 1024
    both:
      - start: {const: 0xBB}
      - kind: {type: u8, doc: "0 in a request, 1 in a reply, 2 in a notification."}
      - code: {type: u8, doc: "The command, or 0xFF in a failure."}
      - length: {type: u16, size_of: payload}
      - payload: message
      - check: {checksum: sum8, over: kind..=payload}
      - end: {const: 0x7E}
  aa:
    doc: R200 boards. Only the markers differ.
    max: 1024
    both:
      - start: {const: 0xAA}
      - kind: {type: u8, doc: "0 in a request, 1 in a reply, 2 in a notification."}
      - code: {type: u8, doc: "The command, or 0xFF in a failure."}
      - length: {type: u16, size_of: payload}
      - payload: message
      - check: {checksum: sum8, over: kind..=payload}
      - end: {const: 0xDD}

success: {kind: 1}

inventory:
  round: inventory_single
  empty: [no_tag]
  stop_hint: "`inventory_stop` ends an `inventory_multi` that another program left running."

config:
  power: {get: get_power, power: power}
  region:
    get: get_region
    region: region
    regions: {us: us, europe: europe, korea: korea, china_840: china_800, china_920: china_900}
  channel: get_channel
  query: get_query
  demodulator: get_demodulator
  hardware: get_info topic=hardware
  software: get_info topic=software

probe: get_power

types:
  done:
    doc: The module did as it was asked.
    fields:
      - result: {const: 0x00}

  toggle:
    doc: Off or on, where on is 0xFF.
    values: {off: 0x00, on: 0xFF}
    rule: listed(value)

  info_topic:
    doc: Which text about the module is meant.
    values:
      hardware: {value: 0, doc: The hardware version.}
      software: {value: 1, doc: The firmware version.}
      manufacturer: {value: 2, doc: The maker's name.}

  power:
    doc: The transmit power. The quick guide labels each value 6 dB too high.
    type: u16
    unit: dBm
    scale: 0.01
    range: 100..=3300
    assumed: No limits are published. Modules reach 26 dBm or so; the range only catches a value that is meant as dBm.

  region:
    doc: A regulatory band.
    values:
      china_900: {value: 1, doc: "China, 900 MHz.", with: {first_khz: 920125, step_khz: 250, channels: 20}}
      us: {value: 2, doc: United States., with: {first_khz: 902250, step_khz: 500, channels: 52}}
      europe: {value: 3, doc: Europe., with: {first_khz: 865100, step_khz: 200, channels: 15}}
      china_800: {value: 4, doc: "China, 800 MHz.", with: {first_khz: 840125, step_khz: 250, channels: 20}}
      korea: {value: 6, doc: Korea., with: {first_khz: 917100, step_khz: 200, channels: 32}}
    formulas:
      frequency_khz(channel): first_khz + step_khz * channel

  channel: {type: u8, range: 0..=51, doc: "A channel of the region, counted from 0."}

  demodulator:
    doc: The receiver's gains and threshold.
    fields:
      - mixer_gain:
          doc: The gain of the mixer.
          values: {db_0: 0, db_3: 1, db_6: 2, db_9: 3, db_12: 4, db_15: 5, db_16: 6}
          rule: listed(value)
      - if_gain:
          doc: The gain of the intermediate-frequency amplifier.
          values: {db_12: 0, db_18: 1, db_21: 2, db_24: 3, db_27: 4, db_30: 5, db_36: 6, db_40: 7}
          rule: listed(value)
      - threshold: {type: u16, doc: The weakest signal that is demodulated.}

  spectrum:
    doc: A signal level for each channel of a span.
    fields:
      - first: {type: u8, doc: The first channel.}
      - last: {type: u8, doc: The last channel.}
      - levels: {type: i8, count: last - first + 1, unit: dBm, doc: "The levels, from the first channel up."}

  select:
    doc: A Gen2 Select, which picks tags by a run of bits in their memory.
    fields:
      - target:
          doc: The flag that the Select changes.
          bits: 3
          values: {s0: 0, s1: 1, s2: 2, s3: 3, sl: 4}
          rule: listed(value)
          default: s0
      - action: {bits: 3, default: 0, doc: The Gen2 action. 0 asserts the flag in matching tags only.}
      - bank: {type: memory_bank, bits: 2, default: epc}
      - pointer: {type: u32, unit: bit, default: 32, doc: Where the mask starts. The EPC starts at bit 32.}
      - mask_bits: {type: u8, unit: bit, doc: The length of the mask.}
      - truncate:
          doc: Whether tags answer with only the part of their EPC behind the mask.
          values: {off: 0x00, on: 0x80}
          rule: listed(value)
          default: off
      - mask:
          doc: The bits to match, padded to whole bytes. An empty mask clears the selection.
          type: bytes
          rule:
            that: size(mask) == 0 || size(mask) == (mask_bits + 7) / 8
            doc: It has as many bytes as `mask_bits` needs, or none.

  query:
    doc: The parameters of the Gen2 Query that starts each round.
    fields:
      - divide_ratio:
          doc: Gen2's DR. Only 8 works.
          bits: 1
          values: {dr_8: 0, dr_64_3: 1}
          rule: value == dr_8
          default: dr_8
      - coding:
          doc: Gen2's M, the cycles per symbol of a tag's answer. Only FM0 works.
          bits: 2
          values: {fm0: 0, miller_2: 1, miller_4: 2, miller_8: 3}
          rule: value == fm0
          default: fm0
      - pilot_tone: {type: flag, default: true, rule: value == true, doc: Gen2's TRext. It has to be on.}
      - sel:
          doc: Which tags answer, by their SL flag.
          bits: 2
          values: {all: 0, all_alternative: 1, not_selected: 2, selected: 3}
          default: all
      - session: {type: session, bits: 2, default: s0}
      - target: {type: target, bits: 1, default: a}
      - q: {bits: 4, doc: A round has 2 to the power of `q` slots.}
      - reserved: {type: reserved, bits: 3}

  sighting:
    doc: One read of one tag.
    fields:
      - rssi: {type: i8, unit: dBm, doc: The strength of the tag's answer.}
      - pc: {type: u16, doc: The protocol control word.}
      - epc: {type: bytes, confirm: pc..=tag_crc, doc: The Electronic Product Code.}
      - tag_crc: {type: u16, doc: The tag's own CRC-16/GENIBUS of `pc` and `epc`.}
      - added:
          doc: What some firmware adds. The manuals end with the CRC.
          optional: true
          choice:
            antenna: {type: u8, doc: The antenna that heard the tag.}
            other: {type: bytes, doc: More than one byte. No layout is published.}

  tag_id:
    doc: The tag that a command acted on.
    fields:
      - length: {type: u8, unit: byte, doc: The size of `pc` and `epc` together.}
      - pc: {type: u16, doc: The protocol control word.}
      - epc: {type: bytes, size: length - 2, doc: The Electronic Product Code.}

  tag_done:
    doc: A tag did as it was asked.
    fields:
      - tag: tag_id
      - result: {const: 0x00}

  error_code:
    doc: Why a command failed.
    values:
      read_failed: {value: 0x09, doc: The tag gave no sound answer to the read.}
      write_failed: {value: 0x10, doc: The tag gave no sound answer to the write.}
      kill_failed: {value: 0x12, doc: The tag gave no sound answer to the kill.}   # one table of manual V2.1 says 13
      lock_failed: {value: 0x13, doc: The tag gave no sound answer to the lock.}
      no_tag: {value: 0x15, doc: No tag answered.}
      access_refused: {value: 0x16, doc: The tag refused access. The password is probably wrong.}
      unknown_command: {value: 0x17, doc: The module doesn't know this command.}
      no_free_channel: {value: 0x20, doc: Hopping found every channel busy.}

      custom_1a: {value: 0x1A, doc: An NXP or Impinj custom command failed.}
      custom_1b: {value: 0x1B, doc: An NXP or Impinj custom command failed.}
      custom_1d: {value: 0x1D, doc: An NXP or Impinj custom command failed.}
      custom_2a: {value: 0x2A, doc: An NXP or Impinj custom command failed.}
      custom_2b: {value: 0x2B, doc: An NXP or Impinj custom command failed.}
      custom_2e: {value: 0x2E, doc: An NXP or Impinj custom command failed.}

      # From here on the tag refused: the high digit is the operation, and the low one the tag's Gen2 error.
      read_other: {value: 0xA0, doc: The tag met an error while reading.}
      read_overrun: {value: 0xA3, doc: The tag has no such memory to read.}
      read_locked: {value: 0xA4, doc: That memory is locked against reading.}
      read_low_power: {value: 0xAB, doc: The tag has too little power to read.}
      read_unspecified: {value: 0xAF, doc: The tag refused the read and gave no reason.}
      write_other: {value: 0xB0, doc: The tag met an error while writing.}
      write_overrun: {value: 0xB3, doc: The tag has no such memory to write.}
      write_locked: {value: 0xB4, doc: That memory is locked against writing.}
      write_low_power: {value: 0xBB, doc: The tag has too little power to write.}
      write_unspecified: {value: 0xBF, doc: The tag refused the write and gave no reason.}
      lock_other: {value: 0xC0, doc: The tag met an error while locking.}
      lock_overrun: {value: 0xC3, doc: The tag has no such memory to lock.}
      lock_locked: {value: 0xC4, doc: That lock can no longer be changed.}
      lock_low_power: {value: 0xCB, doc: The tag has too little power to lock.}
      lock_unspecified: {value: 0xCF, doc: The tag refused the lock and gave no reason.}
      kill_other: {value: 0xD0, doc: The tag met an error during the kill.}
      kill_overrun: {value: 0xD3, doc: The tag lacks memory that the kill needs.}
      kill_locked: {value: 0xD4, doc: Locked memory stopped the kill.}
      kill_low_power: {value: 0xDB, doc: The tag has too little power for the kill.}
      kill_unspecified: {value: 0xDF, doc: The tag refused the kill and gave no reason.}
      custom_other: {value: 0xE0, doc: The tag met an error in a custom command.}
      custom_overrun: {value: 0xE3, doc: The tag lacks memory that the custom command needs.}
      custom_locked: {value: 0xE4, doc: Locked memory stopped the custom command.}
      custom_low_power: {value: 0xEB, doc: The tag has too little power for the custom command.}
      custom_unspecified: {value: 0xEF, doc: The tag refused the custom command and gave no reason.}
    means:
      no_tag: [no_tag, read_failed, write_failed, lock_failed, kill_failed]
      wrong_password: access_refused
      locked: [write_locked, read_locked, lock_locked, kill_locked]
      overrun: [write_overrun, read_overrun, lock_overrun, kill_overrun]
      low_power: [write_low_power, read_low_power, lock_low_power, kill_low_power]

commands:
  # The module

  get_info:
    doc: Reads a version or the maker's name.
    match: {kind: 0, code: 0x03}
    request:
      - topic: {type: info_topic, default: hardware}
    reply:
      - topic: info_topic
      - text: {type: text, doc: "The answer, such as `V2.3.1`."}
    examples:
      - source: constructed
        request: {bytes: BB 00 03 00 01 00 04 7E, fields: {topic: hardware}}
        reply:
          bytes: BB 01 03 00 10 00 4D 31 30 30 20 32 36 64 42 6D 20 56 31 2E 30 92 7E
          fields: {topic: hardware, text: M100 26dBm V1.0}
      - source: constructed
        framing: aa
        request: {bytes: AA 00 03 00 01 01 05 DD, fields: {topic: software}}
        reply: {bytes: AA 01 03 00 07 01 56 32 2E 33 2E 31 54 DD, fields: {topic: software, text: V2.3.1}}

  set_baud:
    doc: Changes the line's speed at once. Nothing answers.
    match: {kind: 0, code: 0x11}
    request:
      - baud: {type: u16, unit: baud, scale: 100, range: 12..=1152, doc: "The new speed in hundreds, so 192 for 19200."}
    until: {silence: 100ms}
    examples:
      - source: constructed
        request: {bytes: BB 00 11 00 02 00 C0 D3 7E, fields: {baud: 192}}

  sleep:
    doc: Puts the module to sleep. The next byte wakes it, and is lost.
    match: {kind: 0, code: 0x17}
    reply: done
    examples:
      - source: constructed
        request: {bytes: BB 00 17 00 00 17 7E}
        reply: {bytes: BB 01 17 00 01 00 19 7E}

  # The radio

  get_power:
    doc: Reads the transmit power.
    match: {kind: 0, code: 0xB7}
    reply: [power: power]
    examples:
      - source: constructed
        request: {bytes: BB 00 B7 00 00 B7 7E}
        reply: {bytes: BB 01 B7 00 02 0A 28 EC 7E, fields: {power: 2600}}

  set_power:
    doc: Sets the transmit power.
    match: {kind: 0, code: 0xB6}
    request: [power: power]
    reply: done
    examples:
      - source: constructed
        request: {bytes: BB 00 B6 00 02 07 D0 8F 7E, fields: {power: 2000}}
        reply: {bytes: BB 01 B6 00 01 00 B8 7E}

  get_region:
    doc: Reads the regulatory band.
    match: {kind: 0, code: 0x08}
    reply: [region: region]
    examples:
      - source: constructed
        request: {bytes: BB 00 08 00 00 08 7E}
        reply: {bytes: BB 01 08 00 01 01 0B 7E, fields: {region: china_900}}

  set_region:
    doc: Sets the regulatory band.
    match: {kind: 0, code: 0x07}
    request: [region: region]
    reply: done
    examples:
      - source: constructed
        request: {bytes: BB 00 07 00 01 03 0B 7E, fields: {region: europe}}
        reply: {bytes: BB 01 07 00 01 00 09 7E}

  get_channel:
    doc: Reads the channel in use.
    match: {kind: 0, code: 0xAA}
    reply: [channel: channel]
    examples:
      - source: constructed
        request: {bytes: BB 00 AA 00 00 AA 7E}
        reply: {bytes: BB 01 AA 00 01 05 B1 7E, fields: {channel: 5}}

  set_channel:
    doc: Tunes to one channel.
    match: {kind: 0, code: 0xAB}
    request: [channel: channel]
    reply: done
    examples:
      - source: constructed
        request: {bytes: BB 00 AB 00 01 01 AD 7E, fields: {channel: 1}}
        reply: {bytes: BB 01 AB 00 01 00 AD 7E}

  set_hopping:
    doc: Turns frequency hopping on or off.
    match: {kind: 0, code: 0xAD}
    request: [hopping: toggle]
    reply: done
    examples:
      - source: constructed
        request: {bytes: BB 00 AD 00 01 FF AD 7E, fields: {hopping: on}}
        reply: {bytes: BB 01 AD 00 01 00 AF 7E}

  set_channel_list:
    doc: Lists the channels to hop over.
    match: {kind: 0, code: 0xA9}
    request:
      - channel_count: u8
      - channels: {type: channel, count: channel_count, doc: The channels. None at all clears the list.}
    reply: done
    examples:
      - source: constructed
        request: {bytes: BB 00 A9 00 04 03 01 02 05 B8 7E, fields: {channels: [1, 2, 5]}}
        reply: {bytes: BB 01 A9 00 01 00 AB 7E}

  set_carrier:
    doc: Turns a continuous carrier on or off.
    match: {kind: 0, code: 0xB0}
    request: [carrier: toggle]
    reply: done
    examples:
      - source: constructed
        request: {bytes: BB 00 B0 00 01 00 B1 7E, fields: {carrier: off}}
        reply: {bytes: BB 01 B0 00 01 00 B2 7E}

  get_demodulator:
    doc: Reads the receiver's gains and threshold.
    match: {kind: 0, code: 0xF1}
    reply: demodulator
    examples:
      - source: constructed
        request: {bytes: BB 00 F1 00 00 F1 7E}
        reply: {bytes: BB 01 F1 00 04 03 06 01 B0 B0 7E, fields: {mixer_gain: db_9, if_gain: db_36, threshold: 432}}

  set_demodulator:
    doc: Sets the receiver's gains and threshold.
    match: {kind: 0, code: 0xF0}
    request: demodulator
    reply: done
    examples:
      - source: constructed
        request: {bytes: BB 00 F0 00 04 03 06 01 B0 AE 7E, fields: {mixer_gain: db_9, if_gain: db_36, threshold: 432}}
        reply: {bytes: BB 01 F0 00 01 00 F2 7E}

  scan_jammer:
    doc: Measures the blocking signal on each channel.
    match: {kind: 0, code: 0xF2}
    timeout: 3s
    reply: spectrum
    examples:
      - source: constructed
        request: {bytes: BB 00 F2 00 00 F2 7E}
        reply: {bytes: BB 01 F2 00 05 00 02 F2 F1 F0 CD 7E, fields: {first: 0, levels: [-14, -15, -16]}}

  scan_rssi:
    doc: Measures the received signal on each channel.
    match: {kind: 0, code: 0xF3}
    timeout: 3s
    reply: spectrum
    examples:
      - source: constructed
        request: {bytes: BB 00 F3 00 00 F3 7E}
        reply: {bytes: BB 01 F3 00 05 04 06 BA BB BA 32 7E, fields: {first: 4, levels: [-70, -69, -70]}}

  # Finding tags

  inventory_single:
    doc: Runs one round. Each tag comes in a frame of its own.
    assumed: No closing frame is documented, so a quiet line ends the round. One round is taken to last 3 s at most.
    match: {kind: 0, code: 0x22}
    item:
      match: {kind: 2}
      tag: {epc: epc, pc: pc, crc: tag_crc, rssi: rssi, antenna: added.antenna, if: size(epc) % 2 == 0}
      fields: sighting
    until: {silence: 100ms}
    time_limit: 3s
    examples:
      - source: hardware logs published on GitHub
        request: {bytes: BB 00 22 00 00 22 7E}
        error: {bytes: BB 01 FF 00 01 15 16 7E}
      - source: constructed
        request: {bytes: BB 00 22 00 00 22 7E}
        items:
          - bytes: BB 02 22 00 11 C9 30 00 30 75 1F EB 70 5C 59 04 E3 D5 0D 70 C7 D3 D5 7E
            fields: {rssi: -55, pc: 0x3000, epc: 30751FEB705C5904E3D50D70, tag_crc: 0xC7D3}

  inventory_multi:
    doc: Runs many rounds. An empty round reports `no_tag`, and the run goes on.
    assumed: No closing frame is documented, so a quiet line or `inventory_stop` ends the run.
    match: {kind: 0, code: 0x27}
    request:
      - reserved: {const: 0x22}
      - rounds: {type: u16, doc: How many rounds to run.}
    item:
      match: {kind: 2, code: 0x22}
      tag: {epc: epc, pc: pc, crc: tag_crc, rssi: rssi, antenna: added.antenna, if: size(epc) % 2 == 0}
      fields: sighting
    until: {silence: 500ms}
    time_limit: 2h   # 65,535 rounds, at a guess of 100 ms each
    simulate: {rounds: rounds}
    examples:
      - source: constructed
        request: {bytes: BB 00 27 00 03 22 27 10 83 7E, fields: {rounds: 10000}}
        items:
          - bytes: BB 02 22 00 11 C9 30 00 30 75 1F EB 70 5C 59 04 E3 D5 0D 70 C7 D3 D5 7E
            fields: {rssi: -55, pc: 0x3000, epc: 30751FEB705C5904E3D50D70, tag_crc: 0xC7D3}

  inventory_stop:
    doc: Ends `inventory_multi` early.
    assumed: Tags and `no_tag` reports can still arrive before the reply.
    match: {kind: 0, code: 0x28}
    time_limit: 3s
    reply: done
    examples:
      - source: constructed
        request: {bytes: BB 00 28 00 00 28 7E}
        reply: {bytes: BB 01 28 00 01 00 2A 7E}

  get_query:
    doc: Reads the Query parameters.
    match: {kind: 0, code: 0x0D}
    reply: query
    examples:
      - source: constructed
        request: {bytes: BB 00 0D 00 00 0D 7E}
        reply:
          bytes: BB 01 0D 00 02 10 20 40 7E
          fields: {divide_ratio: dr_8, coding: fm0, pilot_tone: true, sel: all, session: s0, target: a, q: 4}

  set_query:
    doc: Sets the Query parameters.
    match: {kind: 0, code: 0x0E}
    request: query
    reply: done
    examples:
      - source: constructed
        request: {bytes: BB 00 0E 00 02 1D B8 E5 7E, fields: {sel: selected, session: s1, target: b, q: 7}}
        reply: {bytes: BB 01 0E 00 01 00 10 7E}

  # Picking a tag

  get_select:
    doc: Reads the Select that picks tags.
    match: {kind: 0, code: 0x0B}
    reply: select
    simulate: {shows: mask_bits=0 mask=}
    examples:
      - source: constructed
        request: {bytes: BB 00 0B 00 00 0B 7E}
        reply:
          bytes: BB 01 0B 00 13 01 00 00 00 20 60 00 30 75 1F EB 70 5C 59 04 E3 D5 0D 70 AD 7E
          fields: {bank: epc, pointer: 32, mask_bits: 96, mask: 30751FEB705C5904E3D50D70}

  set_select:
    doc: Picks the tag to read, write, lock or kill. It also sets the select mode to `except_inventory`.
    match: {kind: 0, code: 0x0C}
    request: select
    reply: done
    access: {selects: {by: mask, bank: bank, pointer: pointer, bits: mask_bits}}
    examples:
      - source: constructed
        request:
          bytes: BB 00 0C 00 13 01 00 00 00 20 60 00 30 75 1F EB 70 5C 59 04 E3 D5 0D 70 AD 7E
          fields: {mask_bits: 96, mask: 30751FEB705C5904E3D50D70}
        reply: {bytes: BB 01 0C 00 01 00 0E 7E}
      - source: the vendor's quick guide, where it means "no mask"
        request:
          bytes: BB 00 0C 00 07 23 00 00 00 00 60 00 96 7E
          fields: {target: s1, bank: user, pointer: 0, mask_bits: 96, mask: ""}

  set_select_mode:
    doc: Says when the module sends its Select.
    match: {kind: 0, code: 0x12}
    request:
      - mode:
          doc: When to send the Select.
          values:
            always: {value: 0, doc: Before every operation.}
            never: {value: 1, doc: Not at all.}
            except_inventory: {value: 2, doc: Before every operation but an inventory.}
          rule: listed(value)
    reply:
      assumed: Both manuals print this reply with code 0x0C. No capture confirms that, so 0x12 is accepted too.
      match: {code: [0x12, 0x0C]}
      fields: done
    examples:
      - source: constructed
        request: {bytes: BB 00 12 00 01 01 14 7E, fields: {mode: never}}
        reply: {bytes: BB 01 12 00 01 00 14 7E}
      - source: constructed
        request: {bytes: BB 00 12 00 01 02 15 7E, fields: {mode: except_inventory}}
        reply: {bytes: BB 01 0C 00 01 00 0E 7E, header: {code: 0x0C}}

  # The picked tag. With a password of 0, the module skips the Gen2 Access step.

  read_tag:
    doc: Reads words from the tag that `set_select` picks.
    match: {kind: 0, code: 0x39}
    request:
      - password: password
      - bank: {type: memory_bank, range: 0..=3}
      - start: {type: u16, unit: word, doc: The first word to read.}
      - words: {type: u16, unit: word, doc: How many words to read.}
    reply:
      tag: {epc: tag.epc, pc: tag.pc}
      fields:
        - tag: tag_id
        - data:
            doc: The words that were read.
            type: bytes
            rule: {that: size(data) > 0 && size(data) % 2 == 0, doc: A tag gives one or more whole words.}
    access: {reads: data, bank: bank, start: start, length: words}
    examples:
      - source: constructed
        request:
          bytes: BB 00 39 00 09 00 00 FF FF 03 00 00 00 02 45 7E
          fields: {password: 0xFFFF, bank: user, start: 0, words: 2}
        reply:
          bytes: BB 01 39 00 13 0E 30 00 30 75 1F EB 70 5C 59 04 E3 D5 0D 70 12 34 56 78 AC 7E
          fields: {tag: {pc: 0x3000, epc: 30751FEB705C5904E3D50D70}, data: "12345678"}

  write_tag:
    doc: Writes words to the tag that `set_select` picks.
    match: {kind: 0, code: 0x49}
    timeout: 3s
    request:
      - password: password
      - bank: {type: memory_bank, range: 0..=3}
      - start: {type: u16, unit: word, doc: The first word to write.}
      - words: {type: u16, unit: word, range: 1..=32}
      - data: {type: bytes, size: words * 2, doc: "The words to write, 32 at most."}
    reply:
      tag: {epc: tag.epc, pc: tag.pc}
      fields: tag_done
    access: {writes: data, bank: bank, start: start}
    examples:
      - source: constructed
        request:
          bytes: BB 00 49 00 0D 00 00 00 00 03 00 00 00 02 12 34 56 78 6F 7E
          fields: {bank: user, start: 0, data: "12345678"}
        reply:
          bytes: BB 01 49 00 10 0E 30 00 30 75 1F EB 70 5C 59 04 E3 D5 0D 70 00 A5 7E
          fields: {tag: {pc: 0x3000, epc: 30751FEB705C5904E3D50D70}}

  lock_tag:
    doc: Locks or unlocks memory of the tag that `set_select` picks.
    match: {kind: 0, code: 0x82}
    irreversible: true
    timeout: 3s
    request:
      - password: password
      - lock: lock
    reply:
      tag: {epc: tag.epc, pc: tag.pc}
      fields: tag_done
    access: {locks: lock}
    examples:
      - source: constructed
        request:
          bytes: BB 00 82 00 07 00 00 FF FF 02 00 80 09 7E
          fields: {password: 0xFFFF, lock: {access_mask: true, access_lock: true}}
        reply:
          bytes: BB 01 82 00 10 0E 30 00 30 75 1F EB 70 5C 59 04 E3 D5 0D 70 00 DE 7E
          fields: {tag: {pc: 0x3000, epc: 30751FEB705C5904E3D50D70}}

  kill_tag:
    doc: Silences the tag that `set_select` picks, for good.
    match: {kind: 0, code: 0x65}
    irreversible: true
    timeout: 3s
    request:
      - password: {type: u32, doc: The kill password. A tag whose kill password is 0 can't be killed.}
    reply:
      tag: {epc: tag.epc, pc: tag.pc}
      fields: tag_done
    access: {does: kill}
    examples:
      - source: constructed
        request: {bytes: BB 00 65 00 04 00 00 FF FF 67 7E, fields: {password: 0xFFFF}}
        reply:
          bytes: BB 01 65 00 10 0E 30 00 30 75 1F EB 70 5C 59 04 E3 D5 0D 70 00 C1 7E
          fields: {tag: {pc: 0x3000, epc: 30751FEB705C5904E3D50D70}}
      - source: constructed
        request: {bytes: BB 00 65 00 04 00 00 FF FF 67 7E, fields: {password: 0xFFFF}}
        error: {bytes: BB 01 FF 00 01 12 13 7E, fields: {reason: kill_failed}}

events:
  tag_seen:
    doc: A tag from an inventory that no command is waiting for, such as one being stopped.
    match: {kind: 2, code: 0x22}
    tag: {epc: epc, pc: pc, crc: tag_crc, rssi: rssi, antenna: added.antenna, if: size(epc) % 2 == 0}
    fields: sighting
    examples:
      - source: constructed
        bytes: BB 02 22 00 11 C9 30 00 30 75 1F EB 70 5C 59 04 E3 D5 0D 70 C7 D3 D5 7E
        fields: {rssi: -55, pc: 0x3000, epc: 30751FEB705C5904E3D50D70, tag_crc: 0xC7D3}
      - source: a reader in zion999-cmd/parking-lot-navigation
        bytes: BB 02 22 00 12 CD 34 00 E2 00 47 15 51 A0 64 26 5C B7 01 0B B3 7D 01 40 7E
        fields: {rssi: -51, pc: 0x3400, epc: E200471551A064265CB7010B, tag_crc: 0xB37D, added: {antenna: 1}}

# An error's frame doesn't say which command failed.
errors:
  no_tag:
    doc: No tag answered.
    match: {kind: 1, code: 0xFF}
    commands: [inventory_single]
    interim: [inventory_multi, inventory_stop]
    fields:
      - reason: {const: 0x15}
    examples:
      - source: hardware logs published on GitHub
        bytes: BB 01 FF 00 01 15 16 7E

  failure:
    doc: The command failed.
    match: {kind: 1, code: 0xFF}
    if: reason != no_tag
    fields:
      - reason: error_code
      - tag: {type: tag_id, optional: true, doc: "The tag, if it was identified before the failure."}
    simulate:
      - {when: bad_value, with: reason=unknown_command}
      - {when: no_tag, does: read, with: reason=read_failed}
      - {when: no_tag, does: write, with: reason=write_failed}
      - {when: no_tag, does: lock, with: reason=lock_failed}
      - {when: no_tag, does: kill, with: reason=kill_failed}
      - {when: overrun, does: read, with: reason=read_overrun}
      - {when: locked, does: read, with: reason=read_locked}
      - {when: locked, does: lock, with: reason=lock_locked}
      - {when: low_power, does: lock, with: reason=lock_low_power}
      - {when: low_power, does: kill, with: reason=kill_low_power}
      - {when: wrong_password, does: kill, with: reason=kill_failed}
    examples:
      - source: constructed
        bytes: BB 01 FF 00 01 17 18 7E
        fields: {reason: unknown_command}
      - source: constructed
        bytes: BB 01 FF 00 10 B4 0E 30 00 30 75 1F EB 70 5C 59 04 E3 D5 0D 70 0F 7E
        fields: {reason: write_locked, tag: {pc: 0x3000, epc: 30751FEB705C5904E3D50D70}}
