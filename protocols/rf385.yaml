# yaml-language-server: $schema=../docs/definition.schema.json
format: 1
name: rf385
doc: The RF385-00 UHF reader. It speaks GNetPlus, and reports tags as packets or as lines of hex text.
source: RF385-00 Command Set of 2022-04-29, and the vendor's EEPROM table (Bygone-Hsu/RF385-00 on GitHub).
use: [common/gen2, common/gnetplus]
link: {baud: 115200, timeout: 1s}

frames:
  max: 261
  host: packet
  reader:
    packet: packet
    line:                                   # tag event types 0 and 1
      - start: {const: 02}
      - payload: {type: message, wrap: hex}
      - end: {const: 0D 0A 03}
    arrival_line:                           # tag event type 3, marked I
      - start: {const: 02 49}
      - payload: {type: message, wrap: hex}
      - end: {const: 0D 0A 03}
    removal_line:                           # tag event type 3, marked R
      - start: {const: 02 52}
      - payload: {type: message, wrap: hex}
      - end: {const: 0D 0A}
      - etx: {const: 03, optional: true}
    bare_line:                              # tag event types 2 and 5
      - payload: {type: message, wrap: hex}
      - end: {const: 0D}

success: {code: 0x06}

settings:
  tag_event_type:
    type: tag_event_type
    doc: How the reader is set to report tags. Only types 2 and 5 need it, as their bytes can look the same.

types:
  working_mode:
    doc: Whether the reader looks for tags by itself.
    values:
      auto: {value: 0, doc: It keeps looking for tags and reports them as events.}
      command: {value: 1, doc: It only answers commands.}
    rule: listed(value)

  tag_event_type:
    doc: >-
      The form in which the reader reports tags. With bit 7 set it sends packets, and four more bits each turn an option
      off: bit 0 the TID, bit 1 tag data, bit 5 removals and bit 6 tag counts. Packets with a TID, data or a count have
      no layout here.
    values:
      line_with_crc: {value: 0, doc: "A text line with the PC word, the EPC and the tag's CRC."}
      line: {value: 1, doc: A text line with the PC word and the EPC.}
      bare_tag: {value: 2, doc: The PC word and the EPC in hex and a carriage return.}
      presence_lines: {value: 3, doc: One text line when a tag arrives and one when it is gone.}
      presence_packets: {value: 4, doc: One packet when a tag arrives and one when it is gone.}
      bare_epc: {value: 5, doc: The EPC alone in hex and a carriage return.}
    rule: value in [0..=5, 0x80..=0xFF]

  power: {type: i8, unit: dBm, range: -19..=27, doc: The transmit power.}

  eeprom_address:
    doc: Where a setting is kept. Each takes one byte.
    bits: 15
    values:
      power: {value: 0x00, doc: "The transmit power in signed dBm, from -19 to 27."}
      sensitivity: {value: 0x01, doc: "The receive sensitivity in signed dBm, from -90 to -54."}
      tag_encoding: {value: 0x02, doc: "How tags encode their answers: 0 FM0, 1 Miller 2, 2 Miller 4, 3 Miller 8."}
      session_target: {value: 0x03, doc: "Bits 0-1 are the session. Bits 3-4 are the target: 0 A, 1 B, 2 each in turn."}
      link_frequency:
        value: 0x04
        doc: "The link frequency in kHz: 0 is 40, 3 is 80, 6 is 160, 8 is 213.3, 9 is 256, 12 is 320, 15 is 640."
      trext: {value: 0x07, doc: Whether tags send a pilot tone.}
      q: {value: 0x08, doc: "Bits 0-3 are Q. It is the starting Q if bit 7 is clear, and the largest if it is set."}
      buzzer: {value: 0x0A, doc: "0 turns the buzzer off, and any other value on."}
      tag_event_type: {value: 0x0E, doc: "The form of tag reports: 0 to 5, or with bit 7 packets and their options."}
      baud_rate:
        value: 0x10
        doc: "The baud rate: 4 is 2400, 5 is 4800, 6 is 9600, 7 is 19200, 8 is 38400, 9 is 57600, 0xFF is 115200."
      device_address: {value: 0x11, doc: The reader's address in packets.}
      working_mode: {value: 0x12, doc: "0 is command mode and 1 is auto mode, the reverse of `set_working_mode`."}
      removal_rounds: {value: 0x13, doc: How many inventory rounds a tag must miss to count as removed.}
      repeat_time: {value: 0x14, doc: "The wait before a tag is reported again, in 100 ms. 0xFE means never."}
      output_port: {value: 0x16, doc: "Where tags are reported: 2 is RS-232, and 0xFF the default port."}

  tag_report:
    doc: A tag, and how the reader saw it.
    fields:
      - number: {type: u8, doc: The tag's number within its inventory round.}
      - rssi: {type: i8, unit: dBm, doc: The strength of the tag's answer.}
      - frequency: {type: u24, unit: kHz, doc: The frequency on which it answered.}
      - length: {type: u8, size_of: tag}
      - tag: pc_epc
      - antenna: {type: u8, doc: "The antenna that saw it, counted from 0."}

commands:
  get_version:
    doc: Reads the version of the firmware or the hardware.
    match: {code: 0x10}
    request:
      - component: {type: component, default: firmware}
    reply:
      - version: {type: text, doc: The version as the reader words it.}
      - end: {const: 00}
    examples:
      - source: section 4-1
        request: {bytes: 01 00 10 01 00 71 00, fields: {component: firmware}}
        reply:
          bytes: 01 FF 06 25 52 46 33 38 35 2D 30 30 20 52 4F 4D 2D 54 31 37 38 34 20 56 31 2E 30 30 52 33 20 28
            32 30 30 33 31 31 30 29 00 27 C0
          header: {address: 0xFF}
          fields: {version: RF385-00 ROM-T1784 V1.00R3 (2003110)}

  set_working_mode:
    doc: Starts or stops the reader's own search for tags.
    match: {code: 0x12}
    request:
      - mode: {type: working_mode, doc: The mode to enter.}
    reply:
      - mode: {type: working_mode, doc: The mode that the reader says it is in.}
    examples:
      - source: section 4-2, auto mode
        request:
          bytes: 01 00 12 01 00 B1 A1
          fields: {mode: auto}
          erratum:
            printed: 01 00 10 01 00 71 00
            reason: The manual prints the request of `get_version`. The vendor has since corrected it.
        reply: {bytes: 01 FF 06 01 00 A1 D1, fields: {mode: auto}}
      - source: section 4-2, command mode
        request: {bytes: 01 00 12 01 01 71 60, fields: {mode: command}}
        reply:
          bytes: 01 FF 06 01 00 A1 D1
          fields: {mode: auto}
          erratum: {reason: "The caption says command mode (01), but the frame and its CRC say 00."}

  read_eeprom:
    doc: Reads settings, either as stored or as in effect.
    match: {code: 0x24}
    request:
      - register: {type: flag, default: false, doc: Read the registers in effect instead of the EEPROM.}
      - address: {type: eeprom_address, doc: Where to start.}
      - length: {type: u8, unit: byte, default: 1, doc: How much to read.}
    reply:
      - data: {type: bytes, doc: What is kept there.}
    simulate: {reads: data, start: address, length: length}
    examples:
      - source: RF385-00 section 4-3, baud rate
        request:
          bytes: 01 00 24 03 00 10 01 58 BC
          fields: {address: baud_rate, length: 1}
          erratum: {reason: "The parameter table puts the length at offset 1, inside the address. It is at 2."}
        reply: {bytes: 01 FF 06 01 FF E1 91, fields: {data: FF}}

  write_eeprom:
    doc: Writes settings. Those written to the EEPROM take effect with `update_registers`.
    match: {code: 0x22}
    request:
      - register:
          type: flag
          default: false
          doc: Write the registers instead. That takes effect at once, and puts the reader in command mode.
      - address: {type: eeprom_address, doc: Where to start.}
      - data: {type: bytes, doc: What to write.}
    reply:
      - data: {type: bytes, doc: What is now kept there.}
    simulate: {writes: data, start: address}
    examples:
      - source: RF385-00 section 4-4, baud rate
        request:
          bytes: 01 00 22 03 00 10 FF D8 B5
          fields: {address: baud_rate, data: FF}
          erratum: {reason: "The parameter table puts the data at offset 1, inside the address. It is at 2."}
        reply: {bytes: 01 FF 06 01 FF E1 91, fields: {data: FF}}

  update_registers:
    doc: Puts the settings in the EEPROM into effect.
    match: {code: 0x22}
    request:
      - address: {const: FF FF}
      - scope:
          doc: Which settings to apply.
          default: all
          values:
            all: {value: 0, doc: Every setting.}
            keep_mode: {value: 1, doc: Every setting but the working mode.}
    examples:
      - source: RF385-00 section 4-4, update
        request: {bytes: 01 00 22 03 FF FF 01 58 48, fields: {scope: keep_mode}}
        reply: {bytes: 01 FF 06 00 50 42}

  # The settings that everyone changes: read_eeprom and write_eeprom at a fixed address, with a typed value.

  get_power:
    doc: Reads the transmit power from the EEPROM.
    match: {code: 0x24}
    request:
      - address: {const: 00 00}
      - length: {const: 01}
    reply:
      - power: power
    simulate: {reads: power, start: 0x00, length: 1}
    examples:
      - source: RF385-00 section 4-3, RF power
        request: {bytes: 01 00 24 03 00 00 01 98 B1}
        reply: {bytes: 01 FF 06 01 0A A6 51, fields: {power: 10}}

  set_power:
    doc: Stores the transmit power in the EEPROM. It takes effect with `update_registers`.
    match: {code: 0x22}
    request:
      - address: {const: 00 00}
      - power: power
    reply:
      - power: power
    simulate: {writes: power, start: 0x00}
    examples:
      - source: RF385-00 section 4-4, RF power
        request: {bytes: 01 00 22 03 00 00 0A 5F 78, fields: {power: 10}}
        reply: {bytes: 01 FF 06 01 0A A6 51, fields: {power: 10}}

  get_tag_event_type:
    doc: Reads the form of tag reports from the EEPROM.
    match: {code: 0x24}
    request:
      - address: {const: 00 0E}
      - length: {const: 01}
    reply:
      - tag_event_type: tag_event_type
    simulate: {reads: tag_event_type, start: 0x0E, length: 1}
    examples:
      - source: constructed
        request: {bytes: 01 00 24 03 00 0E 01 F8 B5}
        reply: {bytes: 01 FF 06 01 04 62 D0, fields: {tag_event_type: presence_packets}}

  set_tag_event_type:
    doc: Stores the form of tag reports in the EEPROM. It takes effect with `update_registers`.
    match: {code: 0x22}
    request:
      - address: {const: 00 0E}
      - tag_event_type: tag_event_type
    reply:
      - tag_event_type: tag_event_type
    simulate: {writes: tag_event_type, start: 0x0E}
    examples:
      - source: constructed
        request: {bytes: 01 00 22 03 00 0E 04 FB FD, fields: {tag_event_type: presence_packets}}
        reply: {bytes: 01 FF 06 01 04 62 D0, fields: {tag_event_type: presence_packets}}

events:
  tag_line:
    doc: A tag was read (tag event types 0 and 1).
    match: {layout: line}
    tag: {epc: tag.epc, pc: tag.pc, crc: crc}
    fields:
      - tag: pc_epc
      - crc: {type: u16le, optional: true, doc: The tag's own CRC of its PC word and EPC. Only type 0 has it.}
    examples:
      - source: section 5-1, type 0
        settings: {tag_event_type: line_with_crc}
        bytes: 02 33 30 30 30 45 32 38 30 36 38 39 34 32 30 30 30 35 30 30 30 37 45 41 30 36 34 44 30
          38 46 42 30 0D 0A 03
        fields: {tag: {pc: 0x3000, epc: E2806894200050007EA064D0}, crc: 0xB08F}
        erratum: {reason: The manual gives the CRC as 8FB0. The tag's CRC is B08F; the reader swaps its bytes.}
      - source: section 5-1, type 1
        settings: {tag_event_type: line}
        bytes: 02 33 30 30 30 45 32 38 30 36 38 39 34 32 30 30 30 35 30 30 30 37 45 41 30 36 34 44 30 0D 0A 03
        fields: {tag: {pc: 0x3000, epc: E2806894200050007EA064D0}}

  bare_tag:
    doc: A tag was read (tag event type 2).
    match: {layout: bare_line}
    if: settings.tag_event_type == bare_tag
    tag: {epc: tag.epc, pc: tag.pc}
    fields:
      - tag: pc_epc
    examples:
      - source: section 5-1, type 2
        settings: {tag_event_type: bare_tag}
        bytes: 33 30 30 30 45 32 38 30 36 38 39 34 32 30 30 30 35 30 30 30 37 45 41 30 36 34 44 30 0D
        fields: {tag: {pc: 0x3000, epc: E2806894200050007EA064D0}}

  tag_arrived_line:
    doc: A tag came into the field (tag event type 3).
    match: {layout: arrival_line}
    role: arrival
    tag: {epc: tag.epc, pc: tag.pc}
    fields:
      - tag: pc_epc
    examples:
      - source: section 5-1, type 3, new tag
        settings: {tag_event_type: presence_lines}
        bytes: 02 49 33 30 30 30 45 32 38 30 36 38 39 34 32 30 30 30 35 30 30 30 37 45 41 30 36 34 44 30 0D 0A 03
        fields: {tag: {pc: 0x3000, epc: E2806894200050007EA064D0}}

  tag_removed_line:
    doc: A tag left the field (tag event type 3).
    match: {layout: removal_line}
    role: departure
    tag: {epc: tag.epc, pc: tag.pc}
    fields:
      - tag: pc_epc
    examples:
      - source: section 5-1, type 3, removed tag
        settings: {tag_event_type: presence_lines}
        bytes: 02 52 33 30 30 30 45 32 38 30 36 38 39 34 32 30 30 30 35 30 30 30 37 45 41 30 36 34 44 30 0D 0A 03
        fields: {tag: {pc: 0x3000, epc: E2806894200050007EA064D0}}
        erratum:
          printed: 02 52 33 30 30 30 45 32 38 30 36 38 39 34 32 30 30 30 35 30 30 30 37 45 41 30 36 34 44 30 0D 0A
          reason: The manual leaves out the ETX that ends the other lines. Both forms are accepted.

  tag_arrived:
    doc: A tag came into the field (tag event type 4).
    match: {code: 0x11}
    role: arrival
    tag:
      epc: report.tag.epc
      pc: report.tag.pc
      rssi: report.rssi
      antenna: report.antenna
      frequency_khz: report.frequency
    fields:
      - kind: {const: 49}
      - report: tag_report
    examples:
      - source: section 5-1, type 4, new tag
        settings: {tag_event_type: presence_packets}
        bytes: 01 FF 11 16 49 00 B7 0D DF C2 0E 30 00 E2 80 68 94 20 00 50 00 7E A0 64 D0 00 68 23
        fields:
          report:
            {number: 0, rssi: -73, frequency: 909250, tag: {pc: 0x3000, epc: E2806894200050007EA064D0}, antenna: 0}

  tag_removed:
    doc: A tag left the field (tag event type 4).
    match: {code: 0x11}
    role: departure
    tag: {epc: report.tag.epc, pc: report.tag.pc}
    fields:
      - kind: {const: 52}
      - report: tag_report
    examples:
      - source: section 5-1, type 4, removed tag
        settings: {tag_event_type: presence_packets}
        bytes: 01 FF 11 16 52 00 C2 0D D9 E6 0E 30 00 E2 80 68 94 20 00 50 00 7E A0 64 D0 00 3A F4
        fields:
          report:
            {number: 0, rssi: -62, frequency: 907750, tag: {pc: 0x3000, epc: E2806894200050007EA064D0}, antenna: 0}
        erratum: {reason: The table under the frame labels 52 as a new tag. It marks a removed one.}

  bare_epc:
    doc: A tag was read (tag event type 5).
    match: {layout: bare_line}
    if: settings.tag_event_type == bare_epc
    tag: {epc: epc, if: size(epc) % 2 == 0}
    fields:
      - epc: {type: bytes, doc: The Electronic Product Code.}
    examples:
      - source: section 5-1, type 5
        settings: {tag_event_type: bare_epc}
        bytes: 45 32 38 30 36 38 39 34 32 30 30 30 35 30 30 30 37 45 41 30 36 34 44 30 0D
        fields: {epc: E2806894200050007EA064D0}

errors:
  nak:
    doc: The reader refused the command.
    match: {code: 0x15}
    fields:
      - reason:
          doc: Why the reader refused.
          values:
            no_error: {value: 0x00, doc: The reader names no fault.}
            bad_crc: {value: 0xF6, doc: The request's CRC was wrong.}
            protocol: {value: 0xF7, doc: The request broke the protocol.}
            bad_parameter: {value: 0xF8, doc: A parameter was wrong.}
            no_message: {value: 0xF9, doc: The reader has no message of that kind.}
            bad_request: {value: 0xFA, doc: The reader can't do that now or at all.}
            timeout: {value: 0xFB, doc: The reader ran out of time.}
            io: {value: 0xFC, doc: Input or output failed in the reader.}
            busy: {value: 0xFD, doc: The reader is busy.}
            no_memory: {value: 0xFE, doc: The reader ran out of memory.}
            unspecified: {value: 0xFF, doc: The reader gives no reason.}
    simulate:
      - {when: bad_checksum, with: reason=bad_crc}
      - {when: unknown_command, with: reason=bad_request}
      - {when: bad_value, with: reason=bad_parameter}
    examples:
      - {source: constructed, bytes: 01 FF 15 01 F8 E6 21, fields: {reason: bad_parameter}}

inventory:
  start: set_working_mode mode=auto
  stop: set_working_mode mode=command
  stop_hint: "`set_working_mode mode=command` stops it."

# But for the first two, these are bytes of the EEPROM, which `eeprom_address` explains.
config:
  power: {get: get_power, power: power, apply: &apply update_registers scope=keep_mode}
  tag_event_type: {get: get_tag_event_type, apply: *apply}
  sensitivity: {get: read_eeprom address=sensitivity, set: write_eeprom, apply: *apply}
  tag_encoding: {get: read_eeprom address=tag_encoding, set: write_eeprom, apply: *apply}
  session_target: {get: read_eeprom address=session_target, set: write_eeprom, apply: *apply}
  link_frequency: {get: read_eeprom address=link_frequency, set: write_eeprom, apply: *apply}
  trext: {get: read_eeprom address=trext, set: write_eeprom, apply: *apply}
  q: {get: read_eeprom address=q, set: write_eeprom, apply: *apply}
  buzzer: {get: read_eeprom address=buzzer, set: write_eeprom, apply: *apply}
  removal_rounds: {get: read_eeprom address=removal_rounds, set: write_eeprom, apply: *apply}
  repeat_time: {get: read_eeprom address=repeat_time, set: write_eeprom, apply: *apply}
  working_mode: {get: read_eeprom address=working_mode, set: write_eeprom, needs_restart: true}
  baud_rate: {get: read_eeprom address=baud_rate, set: write_eeprom, apply: *apply, can_cut_line: data}
  device_address: {get: read_eeprom address=device_address, set: write_eeprom, apply: *apply, can_cut_line: data}
  output_port: {get: read_eeprom address=output_port, set: write_eeprom, apply: *apply, can_cut_line: data}
  version: get_version

probe: get_version
