# yaml-language-server: $schema=../docs/definition.schema.json
format: 1
name: uhf860
doc: The UHF860 reader, with four antenna channels. It speaks GNetPlus, and on its own reports tags as lines of text.
source: The vendor's Communications protocol for the UHF860, which has no revision. It shows firmware 1.01R0.
use: [common/gen2, common/gnetplus]
link: {baud: 115200, timeout: 1s}

frames:
  max: 261
  host: packet
  reader:
    packet: packet
    line:
      - start: {const: 02}
      - payload: {type: message, wrap: hex}
      - comma: {const: 2C}
      - channel: {type: u8, digits: decimal, size: 1}
      - end: {const: 0D 0A 03}

success: {code: 0x06}

types:
  working_mode:
    doc: Whether the reader looks for tags by itself.
    values:
      standalone: {value: 0, doc: It keeps looking for tags and reports them as events.}
      gui: {value: 1, doc: It leaves the search to the host.}
    rule: listed(value)

  channel: {type: u8, range: 0..=3, doc: "The antenna channel, counted from 0."}

  frequency: {type: u24le, unit: kHz}

  hop_time: {type: u16le, unit: ms, assumed: The manual gives no unit. The UHF880-00 counts these times in ms.}

  tag_answer: {type: bytes, doc: What the reader answers. No layout is published.}

  outputs:
    doc: One bit for each digital output.
    fields:
      - reserved: {type: reserved, bits: 6, doc: The manual's diagrams have 0b001100 here and its example has 0.}
      - output_2: {type: flag, default: false, doc: DO2.}
      - output_1: {type: flag, default: false, doc: DO1.}

  link_frequency:
    doc: The frequency at which tags answer.
    values:
      khz_40: 0
      khz_80: {value: 3, doc: Readers with the AS3992 chip lack it.}
      khz_160: 6
      khz_213: 8
      khz_256: 9
      khz_320: 12
      khz_640: 15
    rule: listed(value)

  tag_encoding:
    doc: How tags encode their answers.
    values: {fm0: 0, miller_2: 1, miller_4: 2, miller_8: 3}
    rule: listed(value)

  preamble:
    doc: The preamble of a tag's answer, which Gen2 calls TRext.
    values: {short: 0, long: 1}
    rule: listed(value)

  initial_q: {type: u8, range: 0..=15, doc: The first round has 2 to the power of this many slots.}

  sensitivity: {type: i8, unit: dBm, range: -90..=-48, doc: The sensitivity for channel access.}

  tag_report:
    doc: A tag, and how the reader saw it.
    fields:
      - rssi:
          type: i8
          unit: dBm
          doc: The strength of the tag's answer.
          assumed: The manual gives no unit. The RF385-00 sends signed dBm.
      - frequency: {type: frequency, doc: The frequency on which it answered.}
      - length: {type: u8, size_of: tag}
      - tag: pc_epc
      - channel: channel

commands:
  # The reader

  get_version:
    doc: Reads the version of the firmware or the hardware.
    match: {code: 0x10}
    request:
      - component: {type: component, default: firmware}
    reply:
      - version: {type: text, doc: The version as the reader words it.}
    examples:
      - source: Get Firm-/Hardware ID
        request:
          bytes: 01 00 10 01 00 71 00
          fields: {component: firmware}
          erratum: {reason: The packet table puts the CRC's low byte first. The printed frames have it last.}
        reply:
          bytes: 01 FF 06 1D 55 48 46 38 36 30 20 52 65 61 64 65 72 20 46 69 72 6D 77 61 72 65 20 31 2E 30 31 52
            30 75 26
          header: {address: 0xFF}
          fields: {version: UHF860 Reader Firmware 1.01R0}

  set_working_mode:
    doc: Starts or stops the reader's own search for tags.
    match: {code: 0x12}
    request:
      - mode: {type: working_mode, doc: The mode to enter.}
    reply:
      - mode:
          type: working_mode
          doc: The mode that the reader says it is in.
          assumed: The manual doesn't explain this byte. The RF385-00 sends its mode here.
    simulate: {streams: mode == standalone}
    examples:
      - source: Active Mode
        request: {bytes: 01 00 12 01 00 B1 A1, fields: {mode: standalone}}
        reply: {bytes: 01 FF 06 01 00 A1 D1, fields: {mode: standalone}}

  set_antenna_power:
    doc: Switches the antenna's output power off or on.
    match: {code: 0x18}
    request:
      - state: {values: {off: 0x00, on: 0xFF}, rule: listed(value), doc: The state of the power amplifier.}
    reply:
      - status: {type: u8, success: 0, doc: The manual shows only 0., assumed: Any other is taken for a failure.}
    examples:
      - source: Set Antenna Output Power
        request: {bytes: 01 00 18 01 00 B3 81, fields: {state: off}}
        reply: {bytes: 01 FF 06 01 00 A1 D1, fields: {status: 0}}

  set_channel:
    doc: Keeps the reader on one antenna channel. Until then it takes all four in turn.
    match: {code: 0x1E}
    request:
      - channel: channel
    reply:
      - channel: channel
    examples:
      - source: Set Channel
        request: {bytes: 01 00 1E 01 00 B2 61, fields: {channel: 0}}
        reply: {bytes: 01 FF 06 01 00 A1 D1, fields: {channel: 0}}

  control_io:
    doc: Sets digital outputs, and reads all inputs and outputs. With no bit set it only reads.
    match: {code: 0x20}
    request:
      - level: {type: outputs, doc: The outputs to turn on.}
      - enable: {type: outputs, doc: The outputs to enable.}
    reply:
      - reserved: {type: reserved, bits: 2}
      - output_2: {type: flag, doc: The state of DO2.}
      - output_1: {type: flag, doc: The state of DO1.}
      - input_4: {type: flag, doc: The state of DI4.}
      - input_3: {type: flag, doc: The state of DI3.}
      - input_2: {type: flag, doc: The state of DI2.}
      - input_1: {type: flag, doc: The state of DI1.}
    examples:
      - source: CONTROL DIDO
        request:
          bytes: 01 00 20 02 03 03 F1 CE
          fields: {level: {output_1: true, output_2: true}, enable: {output_1: true, output_2: true}}
          erratum: {reason: The diagrams fix both high nibbles at 3 and the example sends 0. Either is accepted.}
        reply:
          bytes: 01 FF 06 01 3F B1 91
          fields: {output_1: true, output_2: true, input_1: true, input_2: true, input_3: true, input_4: true}

  # Registers and EEPROM

  write_register:
    doc: Writes a register.
    match: {code: 0x1A}
    request:
      - address: {type: u8, doc: Which register.}
      - data: {type: bytes, rule: "size(data) in [1..=3]", doc: What to write.}
    reply:
      - reserved: {type: reserved, size: 1}
    simulate: {sets: {read_register.data: data}}
    examples:
      - source: Write Register
        request: {bytes: 01 00 1A 02 00 0F DC C2, fields: {address: 0, data: 0F}}
        reply: {bytes: 01 FF 06 01 00 A1 D1}

  read_register:
    doc: Reads a register.
    match: {code: 0x1C}
    request:
      - address: {type: u8, doc: Which register.}
    reply:
      - data: {type: bytes, doc: What the register holds.}
    examples:
      - source: Read Register
        request: {bytes: 01 00 1C 01 00 72 C0, fields: {address: 0}}
        reply: {bytes: 01 FF 06 04 0F 00 00 00 BD E6, fields: {data: 0F000000}}

  write_eeprom:
    doc: Stores one byte of the settings. It takes effect with `update_registers`.
    match: {code: 0x22}
    request:
      - address: {type: u16, doc: Where to write.}
      - value: {type: u8, doc: What to write.}
    reply:
      - data: {type: bytes, doc: Not explained. In the manual's example it is the byte written.}
    simulate: {sets: {read_eeprom.value: value}}
    examples:
      - source: Write EEPRom
        request: {bytes: 01 00 22 03 00 00 01 98 39, fields: {address: 0, value: 1}}
        reply:
          bytes: 01 FF 06 01 01 61 10
          fields: {data: "01"}
          erratum: {reason: The command table gives the reply as 0.}

  update_registers:
    doc: Puts the settings in the EEPROM into effect.
    match: {code: 0x22}
    request:
      - address: {const: FF FF}
      - value: {type: u8, default: 0, doc: Any value will do.}
    reply:
      - data: {type: bytes, doc: Not explained.}
    examples:
      - source: Update EEPROM To Register
        request: {bytes: 01 00 22 03 FF FF 00 98 89, fields: {value: 0}}
        reply:
          bytes: 01 FF 06 01 FF E1 91
          fields: {data: FF}
          erratum: {reason: The command table gives the reply as 0.}

  read_eeprom:
    doc: Reads one byte of the stored settings.
    match: {code: 0x24}
    request:
      - address: {type: u16, doc: Where to read.}
    reply:
      - value: {type: u8, doc: What is stored there.}
    examples:
      - source: Read EEPRom
        request:
          bytes: 01 00 24 02 00 00 30 8F
          fields: {address: 0}
          erratum: {reason: The format table gives the length as 3. It is 2.}
        reply: {bytes: 01 FF 06 01 01 61 10, fields: {value: 1}}

  # Tags

  inventory:
    doc: Runs one inventory round.
    match: {code: 0x43}
    request:
      - action:
          doc: What to do. The manual reserves other values.
          default: start
          values: {start: 1}
    reply:
      assumed: The manual shows one tag. More are taken to follow it to the end of the payload, and none to come when
        none was found.
      tag: {each: tags, epc: tag.epc, pc: tag.pc, rssi: rssi, antenna: channel, frequency_khz: frequency}
      fields:
        - found:
            doc: How many tags the round found.
            type: u8
            rule: {that: value == size(tags), doc: It must be the number of tags in the reply.}
        - tags: {type: tag_report, count: rest, doc: The tags.}
    simulate: {counts: found}
    examples:
      - source: Inventory
        request: {bytes: 01 00 43 01 01 A0 31, fields: {action: start}}
        reply:
          bytes: 01 FF 06 15 01 BE 0A D4 0D 0E 30 00 00 1F 34 11 B8 02 11 11 76 34 80 76 02 C9 1B
          fields:
            found: 1
            tags:
              - {rssi: -66, frequency: 906250, tag: {pc: 0x3000, epc: 001F3411B802111176348076}, channel: 2}
      - source: constructed
        request: {bytes: 01 00 43 01 01 A0 31}
        reply: {bytes: 01 FF 06 01 00 A1 D1, fields: {found: 0, tags: []}}

  select_tag:
    doc: Picks the tag that is then read, written, locked or killed.
    match: {code: 0x33}
    request:
      - tag: pc_epc
    reply:
      - data: {type: bytes, doc: Not explained.}
    access: {selects: {by: tag.epc, pc: tag.pc}}
    examples:
      - source: Select Tag
        request:
          bytes: 01 00 33 0E 30 00 00 1F 34 11 B8 02 11 11 76 34 80 76 FF 12
          fields: {tag: {pc: 0x3000, epc: 001F3411B802111176348076}}
        reply:
          bytes: 01 FF 06 01 09 A7 11
          fields: {data: "09"}
          erratum: {reason: The command table gives the reply as 0.}

  write_tag:
    doc: Writes words to one memory bank of the selected tag.
    assumed: Only the command table lists it. The start and the length are taken to count words.
    match: {code: 0x35}
    timeout: 2s
    request:
      - bank: {type: memory_bank, range: 0..=3}
      - start: {type: u8, unit: word, doc: Where to start.}
      - password: {type: password, doc: The tag's access password; 0 if it has none.}
      - words: u8
      - data: {type: bytes, size: words * 2, doc: What to write.}
    reply:
      - data: tag_answer
    access: {writes: data, bank: bank, start: start}
    examples:
      - source: constructed
        request:
          bytes: 01 00 35 0B 03 08 00 00 00 00 02 CA FE BA BE 79 59
          fields: {bank: user, start: 8, data: CAFEBABE}
        reply: {bytes: 01 FF 06 02 00 02 9D 10, fields: {data: "0002"}}

  read_tag:
    doc: Reads words from one memory bank of the selected tag.
    assumed: Only the command table lists it. The start and the length are taken to count words.
    match: {code: 0x37}
    request:
      - bank: {type: memory_bank, range: 0..=3}
      - start: {type: u8, unit: word, doc: Where to start.}
      - words: {type: u8, unit: word, doc: How much to read.}
    reply:
      - data: {type: bytes, doc: What the reader read. No layout is published.}
    access: {reads: data, bank: bank, start: start, length: words}
    examples:
      - source: constructed
        request: {bytes: 01 00 37 03 03 08 02 9A 83, fields: {bank: user, start: 8, words: 2}}
        reply: {bytes: 01 FF 06 04 CA FE BA BE 91 48, fields: {data: CAFEBABE}}

  lock_tag:
    doc: Locks or unlocks part of the selected tag, perhaps for good.
    assumed: Only the command table lists it, and gives no values for its first two bytes.
    match: {code: 0x3B}
    timeout: 2s
    irreversible: true
    request:
      - area: {type: u8, doc: What to lock. The manual calls it LA.}
      - lock_type: {type: u8, doc: How to lock it. The manual calls it LT.}
      - password: {type: password, doc: The tag's access password; 0 if it has none.}
    reply:
      - data: tag_answer
    simulate: {does: lock}
    examples:
      - source: constructed
        request: {bytes: 01 00 3B 06 02 01 12 34 56 78 41 69, fields: {area: 2, lock_type: 1, password: 0x12345678}}
        reply: {bytes: 01 FF 06 01 00 A1 D1, fields: {data: "00"}}

  kill_tag:
    doc: Silences the selected tag for good.
    assumed: Only the command table lists it, and gives no reply.
    match: {code: 0x3D}
    timeout: 2s
    irreversible: true
    request:
      - password: {type: u32, doc: The tag's kill password.}
    reply:
      - data: tag_answer
    access: {does: kill}
    examples:
      - source: constructed
        request: {bytes: 01 00 3D 04 12 34 56 78 19 95, fields: {password: 0x12345678}}
        reply: {bytes: 01 FF 06 01 00 A1 D1, fields: {data: "00"}}

  # The radio. Three commands share code 0x41 and differ in length. Every reply here is padded to 62 bytes.

  set_frequency:
    doc: Changes the list of frequencies that the reader hops over, or measures at one.
    match: {code: 0x41}
    request:
      - action:
          doc: What to do with the frequency. The manual calls it the mask.
          values:
            skip: {value: 0x00, doc: Measure nothing. The reply then means nothing.}
            scan_rssi: {value: 0x01, doc: Measure the signal strength.}
            scan_reflected_power: {value: 0x02, doc: Measure the reflected power.}
            add_hop: {value: 0x04, doc: Add the frequency to the list and start hopping.}
            stop_hopping: {value: 0x08, doc: Empty the list and stop hopping.}
            listen_before_talk: {value: 0x10, doc: Set the parameters for listening before talking.}
          rule: listed(value)
      - frequency:
          doc: The frequency to act on.
          type: frequency
          rule:
            that: value in [840_000..=960_000] || value == 0 && action != add_hop
            doc: UHF RFID uses 840 to 960 MHz.
      - rssi_threshold: {type: i8, unit: dBm, doc: The RSSI threshold.}
    reply:
      - data: {type: bytes, size: 2, doc: Not explained.}
      - padding: {type: reserved, size: 60}
    examples:
      - source: Set Frequency
        request:
          bytes: 01 00 41 05 08 5E C6 0D D8 84 07
          fields: {action: stop_hopping, frequency: 902750, rssi_threshold: -40}
        reply:
          bytes: 01 FF 06 3E FE FF 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00
            00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00
            00 00 57 40
          fields: {data: FEFF}
          erratum: {reason: The command table gives the reply as 0.}

  get_frequency_settings:
    doc: Reads how the reader hops between frequencies.
    match: {code: 0x41}
    request:
      - action: {const: 11}
    reply:
      - reserved: {type: reserved, size: 2}
      - profile: {type: u8, doc: The number of the frequency profile.}
      - listen_time: {type: hop_time, doc: How long the reader listens before it sends.}
      - allocation_time: {type: hop_time, doc: The longest that it stays on a frequency.}
      - idle_time: {type: hop_time, doc: How long it rests.}
      - min_frequency: {type: frequency, doc: The lowest frequency in the list.}
      - max_frequency: {type: frequency, doc: The highest frequency in the list.}
      - frequency_count: {type: u8, doc: How many frequencies the list has.}
      - rssi_threshold: {type: i8, unit: dBm, doc: The RSSI threshold.}
      - active_count: {type: u8, doc: How many frequencies are in use.}
      - padding: {type: reserved, size: 44}
    examples:
      - source: Get Frequency Setting
        request: {bytes: 01 00 41 01 11 AC 91}
        reply:
          bytes: 01 FF 06 3E FE FF 03 01 00 90 01 00 00 5E C6 0D 12 26 0E 32 D8 32 00 00 00 00 00 00 00 00 00 00
            00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00
            00 00 69 5C
          fields:
            reserved: FEFF
            profile: 3
            listen_time: 1
            allocation_time: 400
            idle_time: 0
            min_frequency: 902750
            max_frequency: 927250
            frequency_count: 50
            rssi_threshold: -40
            active_count: 50

  get_reflected_power:
    doc: Measures how much power the antenna reflects.
    match: {code: 0x41}
    request:
      - action: {const: 02}
      - frequency: {type: frequency, range: 840_000..=960_000, doc: Where to measure.}
    reply:
      assumed: The manual gives the levels no sign or unit. They are taken as signed.
      fields:
        - i_channel: {type: i8, doc: The level in phase.}
        - q_channel: {type: i8, doc: The level in quadrature.}
        - padding: {type: reserved, size: 60}
    examples:
      - source: Get Reflect Power Level
        request:
          bytes: 01 00 41 04 02 5E C6 0D DE 17
          fields: {frequency: 902750}
          erratum: {reason: The format table gives the length as 5. It is 4.}
        reply:
          bytes: 01 FF 06 3E B5 0A 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00
            00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00
            00 00 4E 35
          fields: {i_channel: -75, q_channel: 10}

  configure_gen2:
    doc: Changes the Gen2 settings whose `set_` flag is on, and reads them all. The manual lists it twice, as
      ConfigGen2 and as Set Sensitivity.
    match: {code: 0x59}
    request:
      - set_link_frequency: {type: bool, default: false, doc: Apply `link_frequency`.}
      - link_frequency: {type: link_frequency, default: khz_40, needs: set_link_frequency}
      - set_encoding: {type: bool, default: false, doc: Apply `encoding`.}
      - encoding: {type: tag_encoding, default: fm0, needs: set_encoding}
      - set_session: {type: bool, default: false, doc: Apply `session`.}
      - session:
          doc: The Gen2 session. The manual calls value 3 SL.
          type: session
          range: 0..=3
          default: s0
          needs: set_session
      - set_preamble: {type: bool, default: false, doc: Apply `preamble`.}
      - preamble: {type: preamble, default: short, needs: set_preamble}
      - set_initial_q: {type: bool, default: false, doc: Apply `initial_q`.}
      - initial_q: {type: initial_q, default: 0, needs: set_initial_q}
      - set_sensitivity: {type: bool, default: false, doc: Apply `sensitivity`.}
      - sensitivity: {type: sensitivity, default: -71, needs: set_sensitivity}
    reply:
      - reserved_1: {type: reserved, size: 1}
      - link_frequency: link_frequency
      - reserved_2: {type: reserved, size: 1}
      - encoding: tag_encoding
      - reserved_3: {type: reserved, size: 1}
      - session: session
      - reserved_4: {type: reserved, size: 1}
      - preamble: preamble
      - reserved_5: {type: reserved, size: 1}
      - initial_q: initial_q
      - reserved_6: {type: reserved, size: 1}
      - sensitivity: sensitivity
      - padding: {type: reserved, size: 50}
    simulate:
      sets:
        configure_gen2.link_frequency: {from: link_frequency, if: set_link_frequency}
        configure_gen2.encoding: {from: encoding, if: set_encoding}
        configure_gen2.session: {from: session, if: set_session}
        configure_gen2.preamble: {from: preamble, if: set_preamble}
        configure_gen2.initial_q: {from: initial_q, if: set_initial_q}
        configure_gen2.sensitivity: {from: sensitivity, if: set_sensitivity}
    examples:
      - source: Get ConfigGen2 Setting
        request: {bytes: 01 00 59 0C 00 00 00 00 00 00 00 00 00 00 00 03 2B 48, fields: {sensitivity: 3}}
        reply:
          bytes: 01 FF 06 3E 00 06 00 01 00 00 00 00 00 00 00 B9 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00
            00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00
            00 00 55 BF
          fields:
            {link_frequency: khz_160, encoding: miller_2, session: s0, preamble: short, initial_q: 0, sensitivity: -71}
          erratum: {reason: The command table lists six bytes. Each has a reserved byte before it.}
      - source: Set Sensitivity
        request:
          bytes: 01 00 59 0C 00 00 00 00 00 00 00 00 00 00 01 B9 08 C8
          fields: {set_sensitivity: true, sensitivity: -71}
        reply:
          bytes: 01 FF 06 3E 00 06 00 01 00 00 00 00 00 00 00 B9 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00
            00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00
            00 00 55 BF
          fields:
            {link_frequency: khz_160, encoding: miller_2, session: s0, preamble: short, initial_q: 0, sensitivity: -71}

events:
  tag_line:
    doc: A tag was read in standalone mode.
    match: {layout: line}
    tag: {epc: tag.epc, pc: tag.pc, antenna: channel}
    fields:
      - tag: pc_epc
      - channel: {type: channel, in: header}
    examples:
      - source: Active Mode
        bytes: 02 33 31 43 31 30 43 32 31 30 35 30 32 39 37 34 31 30 36 36 31 32 32 30 32 31 31 46 46 2C 33 0D 0A 03
        fields: {tag: {pc: 0x31C1, epc: 0C21050297410661220211FF}, channel: 3}
        erratum: {reason: The manual calls all 14 bytes the EPC. The first two are the PC word.}

  custom_event:
    doc: An event that is particular to a customer's firmware.
    match: {code: 0x12}
    fields:
      - data: {type: bytes, doc: The event's code or data. No layout is published.}
    examples:
      - {source: constructed, bytes: 01 FF 12 02 CA FE 8C 43, fields: {data: CAFE}}

errors:
  nak:
    doc: The reader refused the command.
    match: {code: 0x15}
    fields:
      - reason:
          doc: Why the reader refused.
          means: {overrun: memory_range}
          values:
            access_denied: {value: 0xE0, doc: The reader doesn't allow that.}
            bad_command: {value: 0xE4, doc: The command's code isn't valid.}
            overrun: {value: 0xE6, doc: The request goes past the last record.}
            bad_crc: {value: 0xE7, doc: The request's CRC was wrong.}
            not_supported: {value: 0xEC, doc: The reader lacks this command.}
            memory_range: {value: 0xED, doc: The request goes past the end of the memory.}
            bad_address: {value: 0xEE, doc: The address is too high or too low.}
            unspecified: {value: 0xEF, doc: The reader gives no reason.}
    simulate:
      - {when: bad_checksum, with: reason=bad_crc}
      - {when: unknown_command, with: reason=bad_command}
      - {when: [bad_value, no_tag], with: reason=unspecified}
    examples:
      - {source: constructed, bytes: 01 FF 15 01 E4 2F 20, fields: {reason: bad_command}}

inventory:
  start: set_working_mode mode=gui
  round: inventory
  stop_hint: "`set_working_mode mode=gui` stops it."

config:
  gen2:
    get: configure_gen2
    set: >-
      configure_gen2 set_link_frequency=true set_encoding=true set_session=true set_preamble=true set_initial_q=true
      set_sensitivity=true
  hopping: get_frequency_settings
  version: get_version component=firmware

# The other GNetPlus readers answer `get_version` too.
probe: get_frequency_settings
