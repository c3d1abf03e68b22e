# yaml-language-server: $schema=../docs/definition.schema.json
format: 1
name: chafon_cf
doc: >-
  Chafon's current UHF readers, whose frames begin with CF, such as the CF600, CF601, CF661, CF816 and the H103 handheld.
  The model `chafon` is their older protocol.
source: The UHF Prime Reader user manual, V1.3, Chafon's Android library, and published captures.
assumed: The manual is taken to hold for all of these readers. Its TCP port is 9527, but a device had 2022.
use: [common/gen2]
link: {baud: 115200, timeout: 1s, port: 2022}

frames:
  host:
    - start: {const: CF}
    - address: &address {type: u8, broadcast: 0xFF}
    - code: {type: u16, doc: The command.}
    - length: {type: u8, size_of: payload}
    - payload: message
    - crc: &crc {checksum: CRC-16/MCRF4XX, over: start..=payload}
  reader:
    trigger:
      - start: {const: CF}
      - address: *address
      - code: {type: u16, only: 0x0089}
      - length: {type: u8, size_of: payload}
      - payload: message
      - crc: *crc
    ordinary:
      - start: {const: CF}
      - address: *address
      - code: u16
      - length: {type: u8, size_of: status..=payload}
      - status: {type: u8, doc: 0 if all went well.}
      - payload: message
      - crc: *crc

success: {status: 0}

inventory:
  round: inventory by=rounds amount=1
  ping: get_params
  stop_hint: >-
    `stop` ends an endless `inventory`. Active mode ends with `set_params`: give it `work_mode=answer`, and the other
    values as `get_params` shows them.

config:
  params:
    get: get_params
    power: power
    region: region
    regions:
      us: us start_mhz=902 start_khz=750 step_khz=500 last_channel=49
      europe: europe start_mhz=865 start_khz=100 step_khz=200 last_channel=14
      europe_3: europe_3 start_mhz=865 start_khz=700 step_khz=600 last_channel=3
      korea: korea start_mhz=917 start_khz=100 step_khz=200 last_channel=31
      china_840: china_840 start_mhz=840 start_khz=125 step_khz=250 last_channel=19
      china_920: china_920 start_mhz=920 start_khz=125 step_khz=250 last_channel=19
    can_cut_line: [address, interface, baud]
  antenna_powers: get_antenna_powers
  info: get_info
  battery: get_battery
  read_mode: get_read_mode
  output_mode: {get: get_output_mode, can_cut_line: mode}

types:
  sighting:
    doc: A tag that the reader found.
    tag: {epc: epc, rssi: rssi, antenna: antenna}
    fields:
      - rssi:
          type: i16
          unit: dBm
          scale: 0.1
          assumed: The manual says whole dBm, but Chafon's library and the captures have tenths.
      - antenna: {type: u8, doc: Counted from 1.}
      - channel: {type: u8, doc: Counted from 0.}
      - size: u8
      - epc: {type: bytes, size: size}

  outcome:
    doc: What the tag made of a command.
    assumed: The manual has no value for success.
    success: done
    means: {overrun: memory_overrun, locked: memory_locked, low_power: insufficient_power}
    values:
      done: 0x00
      other: {value: 0x81, doc: The tag met an error that has no code of its own.}
      memory_overrun: {value: 0x82, doc: The tag has no memory at that place.}
      memory_locked: {value: 0x83, doc: That memory is locked.}
      insufficient_power: {value: 0x84, doc: The tag has too little power to write.}
      unspecified: {value: 0x85, doc: The tag gives no reason.}

  accessed_tag:
    doc: The tag that answered.
    tag: {epc: epc, pc: pc, crc: crc, antenna: antenna}
    fields:
      - antenna: u8
      - crc: u16
      - pc: u16
      - size: u8
      - epc: {type: bytes, size: size}

  access:
    fields:
      - outcome: outcome
      - tag: {type: accessed_tag, optional: true}

  power:
    type: u8
    unit: dBm
    range: 0..=33
    assumed: The manual ends this at 26 or 30, but readers report 33.

  params:
    doc: Everything that the reader stores.
    fields:
      - address: {type: u8, range: 0..=0xFE}
      - protocol: {values: {gen2: 0}, default: gen2}
      - work_mode:
          rule: listed(value)
          values:
            answer: {value: 0, doc: It reads when asked.}
            active: {value: 1, doc: It reads and reports by itself.}
            trigger: {value: 2, doc: It does so while its trigger is on.}
      - interface:
          values: {usb: 0x01, keyboard: 0x02, usb_serial: 0x04, wifi: 0x10, ethernet: 0x20, rs485: 0x40, rs232: 0x80}
      - baud:
          values: {baud_9600: 0, baud_19200: 1, baud_38400: 2, baud_57600: 3, baud_115200: 4}
      - wiegand:
          fields:
            - on: {type: flag, default: false}
            - long: {type: flag, default: false, doc: "34 bits, not 26."}
            - high_first: {type: flag, default: false}
            - reserved: {type: reserved, bits: 3}
            - keyboard_format: {bits: 2, default: 0}
      - antennas: {type: u8, range: 1..=255, doc: Bit 0 is antenna 1.}
      - region:
          rule: listed(value)
          values:
            custom: 0
            us: {value: 1, doc: "From 902.75 MHz in steps of 500 kHz, to channel 49."}
            korea: {value: 2, doc: "From 917.1 MHz in steps of 200 kHz, to channel 31."}
            europe: {value: 3, doc: "From 865.1 MHz in steps of 200 kHz, to channel 14."}
            japan: 4
            malaysia: 5
            europe_3: {value: 6, doc: "From 865.7 MHz in steps of 600 kHz, to channel 3."}
            china_840: {value: 7, doc: "From 840.125 MHz in steps of 250 kHz, to channel 19."}
            china_920: {value: 8, doc: "From 920.125 MHz in steps of 250 kHz, to channel 19."}
      - start_mhz: {type: u16, unit: MHz, doc: "With `start_khz`, the frequency of channel 0."}
      - start_khz: {type: u16, unit: kHz, range: 0..=999}
      - step_khz: {type: u16, unit: kHz}
      - last_channel:
          type: u8
          assumed: The manual calls it a count, but its formula and a capture make it the highest channel.
      - power: power
      - area:
          doc: What a search reports.
          rule: listed(value)
          values: {reserved: 0, epc: 1, tid: 2, user: 3, epc_tid: 4, epc_user: 5, epc_tid_user: 6}
      - q: {type: u8, range: 0..=15}
      - session: {extends: session, values: {automatic: 0xFF}, doc: 0xFD and 0xFE are automatic too.}
      - area_offset: {type: u8, unit: byte}
      - area_length: {type: u8, unit: byte}
      - filter_time: {type: u8, unit: s, doc: How long a tag is not reported again.}
      - trigger_time: {type: u8, unit: s}
      - buzzer_time: {type: u8, unit: ms, scale: 10, doc: 0 turns it off.}
      - poll_interval: {type: u8, unit: ms, scale: 10}

  read_mode: {values: {rfid: 0, barcode: 1}, rule: listed(value)}

  output_mode:
    values: {keyboard: 0, data: 1}
    rule: listed(value)
    assumed: These are the documented values. But 1 made an H103 a keyboard, which then reported no tags.

commands:
  inventory:
    doc: Looks for tags. Each comes in a frame of its own.
    assumed: An H103 repeats the reply during an endless run, and goes on until `stop`.
    match: {code: 0x0001}
    timeout: 3s
    time_limit: 300s
    request:
      - by: {values: {seconds: 0, rounds: 1}, default: rounds, rule: listed(value)}
      - amount:
          doc: 0 seconds is until `stop`.
          type: u32
          default: 1
          rule: {that: by == seconds || value > 0, doc: There must be a round.}
    item: sighting
    reply: {match: {status: 0x12}}
    examples:
      - source: a capture
        request: {bytes: CF FF 0001 05 00 00000000 F5B5, fields: {by: seconds, amount: 0}}
        items:
          - bytes: CF 00 0001 12 00 FE02 01 00 0C E280689400004035E34530F1 B2B5
            fields: {rssi: -510, antenna: 1, channel: 0, epc: E280689400004035E34530F1}
          - bytes: CF 00 0001 12 00 FC86 01 00 0C A00000000000000000004965 62F4
            fields: {rssi: -890, antenna: 1, channel: 0, epc: A00000000000000000004965}
          - bytes: CF 00 0001 12 00 FD8A 01 00 0C E280691500004020ED9648B3 5057
            fields: {rssi: -630, antenna: 1, channel: 0, epc: E280691500004020ED9648B3}
        reply: {bytes: CF 00 0001 01 12 421D}
      - {source: a driver's tests, request: {bytes: CF FF 0001 05 01 00000003 CC6A, fields: {amount: 3}}}
      - {source: a driver's tests, request: {bytes: CF FF 0001 05 00 00000005 A218, fields: {by: seconds, amount: 5}}}

  stop:
    doc: Ends a running `inventory`.
    match: {code: 0x0002}
    examples:
      - {source: a capture, request: {bytes: CF FF 0002 00 E761}, reply: {bytes: CF 00 0002 01 00 9EEA}}

  read_tag:
    doc: Reads from the memory of the tags that `select_mask` has chosen.
    assumed: &unpublished No frame of it is published. Where several tags are chosen, each probably sends a reply.
    match: {code: 0x0003}
    timeout: 3s
    request:
      - option: {const: 00}
      - password: password
      - bank: &bank {type: memory_bank, rule: listed(value)}
      - start: {type: u16, unit: word}
      - words: {type: u8, unit: word, doc: 0 reads to the end of the bank or the EPC.}
    reply:
      - outcome: outcome
      - read:
          optional: true
          fields: [tag: accessed_tag, words: u8, data: {type: bytes, size: words * 2}]
    access: {reads: read.data, bank: bank, start: start, length: words}
    examples:
      - source: constructed
        request: {bytes: CF FF 0003 09 00 00000000 02 0000 02 D2B1, fields: {bank: tid, start: 0, words: 2}}
        reply:
          bytes: CF 00 0003 19 00 00 01 BC3A 3000 0C E280689400004035E34530F1 02 E2806894 AE32
          fields:
            outcome: done
            read: {tag: &tag {antenna: 1, crc: 0xBC3A, pc: 0x3000, epc: E280689400004035E34530F1}, data: E2806894}

  write_tag:
    doc: Writes to the memory of the tags that `select_mask` has chosen. Without a mask, that is every tag in reach.
    assumed: *unpublished
    match: {code: 0x0004}
    timeout: 3s
    request:
      - option: {const: 00}
      - password: password
      - bank: *bank
      - start: {type: u16, unit: word}
      - words: {type: u8, range: 1..=123}
      - data: {type: bytes, size: words * 2}
    reply: access
    access: {writes: data, bank: bank, start: start}
    examples:
      - source: constructed
        request: {bytes: CF FF 0004 0B 00 00000000 03 0001 01 CAFE 120E, fields: {bank: user, start: 1, data: CAFE}}
        reply:
          bytes: CF 00 0004 14 00 83 01 BC3A 3000 0C E280689400004035E34530F1 0597
          fields: {outcome: memory_locked, tag: *tag}

  lock_tag:
    doc: Locks or unlocks an area of the tags that `select_mask` has chosen. Without a mask, that is every tag in reach.
    assumed: *unpublished
    match: {code: 0x0005}
    timeout: 3s
    irreversible: true
    request:
      - password: password
      - area: {values: {kill_password: 0, access_password: 1, epc: 2, tid: 3, user: 4}, rule: listed(value)}
      - action: {values: {open: 0, open_for_good: 1, lock: 2, lock_for_good: 3}, rule: listed(value)}
    reply: access
    access: {locks: {area: area, action: action}}
    examples:
      - source: constructed
        request: {bytes: CF FF 0005 06 11223344 04 02 24BB, fields: {password: 0x11223344, area: user, action: lock}}
        reply: {bytes: CF 00 0005 02 00 00 F08F, fields: {outcome: done}}

  kill_tag:
    doc: Silences for good the tags that `select_mask` has chosen. Without a mask, that is every tag in reach.
    assumed: *unpublished
    match: {code: 0x0006}
    timeout: 3s
    irreversible: true
    request:
      - password: {type: u32, range: 1..=0xFFFFFFFF, doc: The kill password.}
    reply: access
    access: {does: kill}
    examples:
      - {source: constructed, request: {bytes: CF FF 0006 04 11223344 CC34, fields: {password: 0x11223344}}}

  select_mask:
    doc: Chooses the tags to read, write, lock or kill, by the start of their EPC. An empty mask chooses every tag.
    assumed: >-
      The mask is taken to begin at the EPC's first bit. A driver of the H103 says that it also filters `inventory`, and
      outlasts the power.
    match: {code: 0x0007}
    request:
      - pointer: {type: reserved, size: 2}
      - mask_bits: {type: u8, default: 0}
      - mask: {type: bytes, size: (mask_bits + 7) / 8, default: ""}
    access: {selects: {by: mask, bank: 1, pointer: 32, bits: mask_bits}, clear: select_mask}
    examples:
      - {source: a driver's tests, request: {bytes: CF FF 0007 03 0000 00 F899}}

  init:
    doc: Stops whatever the reader is doing, and loads the stored parameters.
    match: {code: 0x0050}
    examples:
      - {source: a driver's tests, request: {bytes: CF FF 0050 00 0726}}

  factory_reset:
    doc: Restores the factory settings. The manual calls it "reboot", and has no plain restart.
    match: {code: 0x0052}
    timeout: 3s
    irreversible: true
    examples:
      - {source: constructed, request: {bytes: CF FF 0052 00 3496}}

  set_power:
    doc: Sets the transmit power.
    match: {code: 0x0053}
    request: [power: power, reserved: reserved]
    simulate: {sets: {get_params.power: power}}
    examples:
      - source: a capture
        request: {bytes: CF FF 0053 02 21 00 A9C2, fields: {power: 33}}
        reply: {bytes: CF 00 0053 01 00 47D5}
      - {source: a driver's tests, request: {bytes: CF FF 0053 02 05 00 ED91, fields: {power: 5}}}

  get_antenna_powers:
    doc: Reads each antenna's power. An H103 doesn't answer.
    assumed: The manual lacks it, and no reply is published.
    match: {code: 0x0063}
    request: [option: &get {const: 02}]
    reply: [enabled: bool, powers: {type: power, count: 8}]
    examples:
      - {source: a driver's tests, request: {bytes: CF FF 0063 01 02 1733}}

  set_antenna_powers:
    doc: Sets each antenna's power. An H103 doesn't answer.
    assumed: The manual lacks it, and no reply is published.
    match: {code: 0x0063}
    request: [option: &set {const: 01}, enabled: bool, powers: {type: power, count: 8}]
    examples:
      - source: a driver's tests
        request:
          bytes: CF FF 0063 0A 01 01 2121212121212121 83B9
          fields: {enabled: true, powers: [33, 33, 33, 33, 33, 33, 33, 33]}

  get_info:
    doc: Reads the versions and serial numbers of the reader and its module.
    assumed: No reply is published. The manual prints its length as AC, but its fields make 99.
    match: {code: 0x0070}
    reply:
      - hardware: {type: text, size: 32}
      - firmware: {type: text, size: 32}
      - serial: {type: text, size: 12}
      - module_version: {type: text, size: 32}
      - module_name: {type: text, size: 32}
      - module_serial: {type: text, size: 12}
    examples:
      - {source: a driver's tests, request: {bytes: CF FF 0070 00 2415}}

  set_params:
    doc: Stores the parameters.
    match: {code: 0x0071}
    request: params
    simulate: {streams: work_mode == active}
    examples:
      - source: a capture
        request:
          bytes: CF FF 0071 19 00 00 00 80 04 00 01 01 0386 02EE 01F4 31 21 01 04 00 00 0C 00 03 00 05 F681
          fields: {
            address: 0, work_mode: answer, interface: rs232, baud: baud_115200, antennas: 1,
            region: us, start_mhz: 902, start_khz: 750, step_khz: 500, last_channel: 49, power: 33,
            area: epc, q: 4, session: s0, area_offset: 0, area_length: 12,
            filter_time: 0, trigger_time: 3, buzzer_time: 0, poll_interval: 5}
        reply: {bytes: CF 00 0071 01 00 F156}

  get_params:
    doc: Reads the stored parameters.
    match: {code: 0x0072}
    reply: params
    simulate: {shows: work_mode=answer}
    examples:
      - source: a capture
        request: {bytes: CF FF 0072 00 17A5}
        reply:
          bytes: CF 00 0072 1A 00 00 00 01 80 04 00 01 01 0386 02EE 01F4 31 21 01 04 00 00 0C 00 03 01 05 2C68
          erratum: {reason: The manual prints this reply with the code 0071.}
          fields: {
            address: 0, work_mode: active, interface: rs232, baud: baud_115200, antennas: 1,
            region: us, start_mhz: 902, start_khz: 750, step_khz: 500, last_channel: 49, power: 33,
            area: epc, q: 4, session: s0, area_offset: 0, area_length: 12,
            filter_time: 0, trigger_time: 3, buzzer_time: 1, poll_interval: 5}
      - source: a driver's tests
        request: {bytes: CF FF 0072 00 17A5}
        reply:
          bytes: CF 00 0072 1A 00 00 00 00 80 08 00 01 08 0398 007D 00FA 13 1E 01 04 00 00 00 00 00 00 00 068A
          fields: {
            address: 0, work_mode: answer, interface: rs232, baud: 8, antennas: 1,
            region: china_920, start_mhz: 920, start_khz: 125, step_khz: 250, last_channel: 19, power: 30,
            area: epc, q: 4, session: s0, area_offset: 0, area_length: 0,
            filter_time: 0, trigger_time: 0, buzzer_time: 0, poll_interval: 0}

  get_battery:
    doc: Reads a handheld's charge.
    match: {code: 0x0083}
    reply: [percent: {type: u8, range: 0..=100}]
    examples:
      - source: a driver's tests
        request: {bytes: CF FF 0083 00 7275}
        reply: {bytes: CF 00 0083 02 00 54 82DA, fields: {percent: 84}}

  get_output_mode:
    doc: Tells whether an H103 types its reads as a keyboard.
    match: {code: 0x0088}
    request: [option: *get]
    reply: [mode: output_mode]
    examples:
      - {source: a driver's tests, request: {bytes: CF FF 0088 01 02 3734}}

  set_output_mode:
    doc: Chooses whether an H103 types its reads as a keyboard, or sends them as frames.
    match: {code: 0x0088}
    request: [option: *set, mode: output_mode]
    examples:
      - {source: constructed, request: {bytes: CF FF 0088 02 01 00 B29C, fields: {mode: keyboard}}}

  get_read_mode:
    doc: Tells whether an H103 reads tags or barcodes.
    match: {code: 0x008E}
    request: [option: *get]
    reply: [mode: read_mode, reserved: {type: reserved, size: 7}]
    examples:
      - {source: a driver's tests, request: {bytes: CF FF 008E 01 02 E1ED}}

  set_read_mode:
    doc: Chooses whether an H103 reads tags or barcodes. It needs a second afterwards.
    match: {code: 0x008E}
    request: [option: *set, mode: read_mode, reserved: {type: reserved, size: 7}]
    examples:
      - {source: a driver's tests, request: {bytes: CF FF 008E 09 01 01 00000000000000 21E2, fields: {mode: barcode}}}

events:
  tag_seen:
    doc: A tag that the reader found on its own, in active or trigger mode.
    match: {code: 0x0001, status: 0}
    fields: sighting
    examples:
      - source: a capture
        bytes: CF 00 0001 12 00 FE02 01 00 0C E280689400004035E34530F1 B2B5
        fields: {rssi: -510, antenna: 1, channel: 0, epc: E280689400004035E34530F1}

  barcode:
    doc: A barcode that an H103 has read. It comes in the frame of a tag.
    match: {code: 0x0001, status: 0}
    fields:
      - no_radio: {const: 0000 00 00}
      - size: {type: u8, size_of: open..=close}
      - open: {const: 02}
      - text: text
      - close: {const: 03 0D}
    examples:
      - {source: constructed, bytes: CF 00 0001 0C 00 0000 00 00 06 02 414231 030D 7ECF, fields: {text: AB1}}

  trigger:
    doc: A handheld's trigger has moved.
    assumed: One driver expects a status first, but a capture and Chafon's library have none.
    match: {layout: trigger, code: 0x0089}
    fields:
      - state: {values: {pressed: 1, released: 2}}
    examples:
      - {source: a capture, bytes: CF 00 0089 01 02 98B2, fields: {state: released}}

errors:
  failure:
    doc: The reader reports a fault that has no name here.
    if: header.status != 0
    fields:
      - status:
          in: header
          means: {no_tag: [no_tag, tag_timeout], wrong_password: wrong_password}
          values:
            bad_parameter: {value: 0x01, doc: "A parameter is wrong, or the reader lacks this."}
            internal: {value: 0x02, doc: The reader has an internal fault.}
            no_tag: {value: 0x12, doc: No tag answered.}
            tag_timeout: {value: 0x14, doc: The tag did not answer in time.}
            garbled: {value: 0x15, doc: The tag's answer was garbled.}
            unauthenticated: {value: 0x16, doc: The tag's authentication failed.}
            wrong_password: {value: 0x17, doc: "The password is wrong; in an inventory, a tag's data is too long."}
            no_more_data: {value: 0xFF, doc: There is no more data.}
      - data: {type: bytes, optional: true, doc: Whatever else it says.}
    simulate: {when: bad_value, with: status=bad_parameter}
    examples:
      - {source: constructed, bytes: CF 00 0053 01 01 565C, header: {code: 0x0053}, fields: {status: bad_parameter}}
