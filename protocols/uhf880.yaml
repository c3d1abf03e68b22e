# yaml-language-server: $schema=../docs/definition.schema.json
format: 1
name: uhf880
doc: The UHF880-00 reader, whose tag events are not published, so tagwire reads no tags from it. It has the RF385-00's
  commands, with its own settings and errors.
source: UHF880-00 Command Set of 2021-08-27, and the vendor's EEPROM table (Bygone-Hsu/UHF880-00 on GitHub).
extends: rf385
without: [events, inventory, settings, types.tag_report, types.tag_event_type,
  commands.get_tag_event_type, commands.set_tag_event_type, config.tag_event_type, config.buzzer, config.working_mode]

frames:
  both: packet

config:
  region:
    get: read_eeprom address=region
    set: write_eeprom
    apply: &apply update_registers scope=keep_mode
    region: data
    regions: {europe: 01, us: 03, china_920: 04, china_840: 05, korea: 06, taiwan: 07, brazil: 08, uruguay: 09,
      israel: 0A, thailand: 10, australia: 11}
  trigger_source_1: {get: read_eeprom address=trigger_source_1, set: write_eeprom, apply: *apply}
  trigger_source_2: {get: read_eeprom address=trigger_source_2, set: write_eeprom, apply: *apply}
  event_interval: {get: read_eeprom address=event_interval, set: write_eeprom, apply: *apply}
  event_mask: {get: read_eeprom address=event_mask, set: write_eeprom, apply: *apply}
  inventory_interval: {get: read_eeprom address=inventory_interval, set: write_eeprom, apply: *apply}
  scan_mode: {get: read_eeprom address=scan_mode, set: write_eeprom, apply: *apply}
  scan_timeout_low: {get: read_eeprom address=scan_timeout_low, set: write_eeprom, apply: *apply}
  scan_timeout_high: {get: read_eeprom address=scan_timeout_high, set: write_eeprom, apply: *apply}
  wiegand_start_bit: {get: read_eeprom address=wiegand_start_bit, set: write_eeprom, apply: *apply}
  wiegand_bit_count: {get: read_eeprom address=wiegand_bit_count, set: write_eeprom, apply: *apply}
  epc_filter_start: {get: read_eeprom address=epc_filter_start, set: write_eeprom, apply: *apply}
  epc_filter_length: {get: read_eeprom address=epc_filter_length, set: write_eeprom, apply: *apply}
  channel_count: {get: read_eeprom address=channel_count, set: write_eeprom, apply: *apply}
  rssi_threshold: {get: read_eeprom address=rssi_threshold, set: write_eeprom, apply: *apply}
  listen_time: {get: read_eeprom address=listen_time length=2, set: write_eeprom, apply: *apply}
  allocation_time: {get: read_eeprom address=allocation_time length=2, set: write_eeprom, apply: *apply}
  idle_time: {get: read_eeprom address=idle_time length=2, set: write_eeprom, apply: *apply}
  mode_flags: {get: read_eeprom address=mode_flags, set: write_eeprom, needs_restart: true}

types:
  eeprom_address:
    doc: Where a setting is kept. Each takes one byte unless it says otherwise.
    bits: 15
    values:
      power: {value: 0x00, doc: "The transmit power in signed dBm, from -19 to 27."}
      sensitivity: {value: 0x01, doc: "The receive sensitivity in signed dBm, from -90 to -54."}
      tag_encoding: {value: 0x02, doc: "How tags encode their answers: 0 FM0, 1 Miller 2, 2 Miller 4, 3 Miller 8."}
      session_target: {value: 0x03, doc: "Bits 0-1 are the session. Bits 3-4 are the target: 0 A, 1 B, 2 each in turn."}
      link_frequency:
        value: 0x04
        doc: "The link frequency in kHz: 0 is 40, 3 is 80, 6 is 160, 8 is 213.3, 9 is 256, 12 is 320, 15 is 640."
      trigger_source_1:
        value: 0x05
        doc: >-
          What fires trigger A: bit 0 a command, bit 1 its GPIO input, bit 2 the cover sensor.
      trigger_source_2:
        value: 0x06
        doc: >-
          What fires trigger B: bit 0 a command, bit 1 its GPIO input, bit 2 the cover sensor.
      trext: {value: 0x07, doc: Whether tags send a pilot tone.}
      q: {value: 0x08, doc: "Bits 0-3 are Q. It is the starting Q if bit 7 is clear, and the largest if it is set."}
      event_interval: {value: 0x0C, doc: "The time between events, in 10 ms."}
      event_mask:
        value: 0x0D
        doc: >-
          Which events the reader sends: bit 0 GPIO changes, bit 1 changes of the cover or a trigger, bit 3 tags.
      baud_rate:
        value: 0x10
        doc: "The baud rate: 4 is 2400, 5 is 4800, 6 is 9600, 7 is 19200, 8 is 38400, 9 is 57600, 0xFF is 115200."
      device_address: {value: 0x11, doc: The reader's address in packets.}
      mode_flags:
        value: 0x12
        doc: >-
          Flags for the working mode: bit 0 is command mode, bit 1 adds a checksum, bit 2 turns trigger events on, bit
          3 adds the TID and bit 4 the device ID.
      removal_rounds: {value: 0x13, doc: How many inventory rounds a tag must miss to count as removed.}
      repeat_time: {value: 0x14, doc: "The wait before a tag is reported again, in 100 ms. 0xFE means never."}
      inventory_interval: {value: 0x15, doc: "The time between inventories, in 10 ms."}
      output_port:
        value: 0x16
        doc: >-
          Where tags are reported: 0 Wiegand, 1 an RS-485 bus, 2 RS-232 or RS-485, 4 a remote TCP server, 0xFF
          automatic.
      wiegand_start_bit: {value: 0x17, doc: The first bit sent over Wiegand.}
      wiegand_bit_count: {value: 0x18, doc: How many bits are sent over Wiegand. 0xFF means all.}
      scan_mode:
        value: 0x19
        doc: >-
          When the reader scans: 0 while trigger A is high; 1 the same, with a delay before it stops; 2 from a rise of
          A until the timeout, which a high level extends; 3 from a rise of A until the timeout; 4 the same, but a low
          level stops it; 0x30 as 4, and while trigger B is high; 0xFF always.
      scan_timeout_low: {value: 0x1A, doc: "The low byte of the scan timeout, in 200 ms."}
      epc_filter_start: {value: 0x1B, doc: Where the EPC filter starts.}
      epc_filter_length: {value: 0x1C, doc: How long the EPC filter is.}
      scan_timeout_high: {value: 0x1D, doc: The high byte of the scan timeout.}
      region:
        value: 0x1E
        doc: >-
          The radio region: 0 one frequency, 1 Europe, 2 Japan 952.4 MHz, 3 USA, 4 China 920.625, 5 China 840.125, 6
          Korea, 7 Taiwan, 8 Brazil, 9 Uruguay, 10 Israel, 11 Japan 916.8, 12 Japan 920.4, 13 Japan 916.8 to 923.2, 14
          Japan 916.8 to 922.2, 15 Taiwan 920.25, 16 Thailand 920.4 with listen before talk, 17 Australia and New
          Zealand, 0xFE the list in `frequencies`, 0xFF the default, which is Europe.
      channel_count: {value: 0x1F, doc: "How many channels are in use, up to 70."}
      listen_time: {value: 0x20, doc: "The listen time in ms. Two bytes, high first."}
      allocation_time: {value: 0x22, doc: "The allocation time in ms. Two bytes, high first."}
      idle_time: {value: 0x24, doc: "The idle time in ms. Two bytes, high first."}
      rssi_threshold: {value: 0x27, doc: "The RSSI threshold in signed dBm, from -90 to -34."}
      frequencies: {value: 0x28, doc: "Seventy frequencies in kHz, up to address 0xF9. Three bytes each, high first."}

errors:
  nak:
    doc: The reader refused the command.
    match: {code: 0x15}
    fields:
      - reason:
          doc: Why the reader refused.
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
      - {when: overrun, with: reason=memory_range}
      - {when: bad_value, with: reason=unspecified}
    examples:
      - {source: constructed, bytes: 01 FF 15 01 E4 2F 20, fields: {reason: bad_command}}
