# yaml-language-server: $schema=../docs/definition.schema.json
format: 1
name: r2000
doc: >-
  UHF readers that speak the A0 protocol of Rodinbell and Invelion, most built on the Impinj Indy R2000: the D100,
  IND901, IND903, IND905, YR901 and YR905. "Old firmware" is what manual V2.2 describes. A command that the firmware
  lacks may get no answer at all.
source: The IND903 serial protocol manual V2.2, and public drivers and logs for what newer firmware adds.
use: [common/gen2]
link: {baud: 115200, timeout: 1s, port: 4001}

# There is no status field: a payload's length tells what it is, and one byte alone is usually a status.
frames:
  both:
    - start: {const: 0xA0}
    - length: {type: u8, size_of: address..=check}
    - address: {type: u8, broadcast: 0xFF}
    - code: u8
    - payload: message
    - check: {checksum: lrc8, over: start..=payload}

inventory:
  round: inventory_realtime repeat=1
  empty: [failure status=no_tag]
  ping: get_version

config:
  power: {get: get_power, set: set_power, power: [power.all, power.each]}
  region:
    get: get_region
    region: region
    regions:
      us: fcc start_channel=7 end_channel=59
      europe: etsi start_channel=0 end_channel=6
      china_920: china start_channel=43 end_channel=53
  antenna: get_antenna
  antenna_detector: get_antenna_detector
  link_profile: get_link_profile
  identifier: get_identifier
  version: get_version

types:
  done:
    doc: The reader did as it was asked.
    fields:
      - status: {const: 0x10}

  antenna: {type: u8, range: 0..=3, doc: "An antenna, counted from 0."}

  channel:
    doc: A channel. 0 to 6 start at 865 MHz, and 7 to 59 at 902 MHz, in steps of 500 kHz.
    type: u8
    range: 0..=59

  rssi:
    doc: The signal strength. For dBm, subtract 130 from values up to 89, and 129 from higher ones.
    type: u8

  power: {type: u8, unit: dBm, range: 0..=33, doc: A transmit power. The lowest depends on the model.}

  power_levels:
    doc: The transmit power of the antennas.
    choice:
      all: {type: power, doc: One power for every antenna.}
      each: {type: power, count: 4, doc: A power for each antenna. Old firmware can't be set so.}

  region:
    doc: Whose rules the radio follows.
    values:
      fcc: {value: 1, doc: United States.}
      etsi: {value: 2, doc: Europe.}
      china: {value: 3, doc: China.}
      custom: {value: 4, doc: Channels of the user's own. Old firmware lacks this.}

  spectrum:
    doc: The frequencies that the reader uses.
    fields:
      - region: region
      - start_channel:
          type: channel
          if: region != custom
          assumed: China's channels are taken to be those from 920 to 925 MHz.
          rule:
            - {that: region != fcc || value >= 7, doc: The FCC's channels are 7 to 59.}
            - {that: region != china || value >= 43, doc: China's channels are 43 to 53.}
      - end_channel:
          type: channel
          if: region != custom
          rule:
            - {that: region != etsi || value <= 6, doc: ETSI's channels are 0 to 6.}
            - {that: region != china || value <= 53, doc: China's channels are 43 to 53.}
            - value >= start_channel
      - spacing:
          doc: The step between channels.
          assumed: The only source is unclear about the unit.
          type: u8
          unit: kHz
          scale: 10
          if: region == custom
      - channel_count:
          doc: How many channels there are.
          type: u8
          range: 1..=255
          if: region == custom
          rule: {that: start_khz + spacing * 10 * (value - 1) <= 960_000, doc: The last must not lie above 960 MHz.}
      - start_khz:
          doc: The first channel's frequency.
          assumed: The range is that of the world's UHF RFID bands.
          type: u24
          unit: kHz
          range: 840_000..=960_000
          if: region == custom

  link_profile:
    doc: How the reader and its tags time and code their bits.
    values:
      fm0_40khz: {value: 0xD0, doc: "Tari 25 µs, FM0, 40 kHz."}
      miller_4_250khz: {value: 0xD1, doc: "Tari 25 µs, Miller 4, 250 kHz. A new reader has this."}
      miller_4_300khz: {value: 0xD2, doc: "Tari 25 µs, Miller 4, 300 kHz."}
      fm0_400khz: {value: 0xD3, doc: "Tari 6.25 µs, FM0, 400 kHz."}
    rule: listed(value)

  repeat:
    doc: How many times to look; 255 asks for the shortest round. Old firmware counts hop channels.
    type: u8
    default: 1

  read_rate: {type: u16, unit: reads/s, doc: How fast tags were read.}

  total_reads: {type: u32, doc: "The reads of the round, with repeats."}

  antenna_step:
    doc: One stop on a tour of the antennas.
    fields:
      - antenna: {type: u8, doc: "The antenna, counted from 0. One that the reader lacks skips the step."}
      - rounds: {type: u8, doc: How many rounds to run there.}

  sighting:
    doc: One read of one tag.
    fields:
      - channel: {type: channel, bits: 6}
      - antenna: {type: antenna, bits: 2, range: 0..=7}
      - tag: pc_epc
      - rssi: {type: rssi, lends: {antenna: 1}}   # eight-port readers set the top bit for ports 4 to 7

  phased_sighting:
    doc: One read of one tag, where the request can ask for its phase.
    fields:
      - channel: {type: channel, bits: 6}
      - antenna: {type: antenna, bits: 2, range: 0..=7}
      - tag: pc_epc
      - rssi: {type: rssi, lends: {antenna: 1}}
      - phase: {type: u16, optional: true, doc: "The phase of the tag's answer, if it was asked for. No unit is known."}

  tag_count: {type: u16, doc: "How many tags the answer has, each in a frame of its own."}

  tag_crc: {type: u16, doc: The tag's own CRC-16/GENIBUS of its PC and EPC.}

  buffered_tag:
    doc: A tag in the reader's buffer.
    fields:
      - tag_count: tag_count
      - length: {type: u8, size_of: tag..=tag_crc}
      - tag: pc_epc
      - tag_crc: tag_crc
      - rssi: {type: rssi, lends: {antenna: 1}}
      - channel: {type: channel, bits: 6}
      - antenna:
          type: antenna
          bits: 2
          range: 0..=7
          assumed: The RSSI's top bit is taken to pick ports 4 to 7 here too.
      - read_count: {type: u8, doc: How often the tag was read. It stops at 255.}

  match_mode:
    doc: Whether tag access is limited to one EPC.
    values: {set: 0, clear: 1}

  epc_filter:
    doc: The EPC that tag access is limited to.
    fields:
      - length: u8
      - epc: {type: bytes, size: length, doc: The Electronic Product Code.}

  tag_write:
    doc: Words to write, and where.
    fields:
      - password: password
      - bank: {type: memory_bank, range: 0..=3}
      - start: {type: u8, unit: word, doc: The first word to write.}
      - words: {type: u8, unit: word}
      - data: {type: bytes, size: words * 2, doc: The words to write.}

  tag_outcome:
    doc: How a write, lock or kill went for one tag.
    fields:
      - tag_count: tag_count
      - length: {type: u8, size_of: tag..=tag_crc}
      - tag: pc_epc
      - tag_crc: tag_crc
      - status: {type: status_code, success: success, doc: This tag's own result.}
      - channel: {type: channel, bits: 6}
      - antenna: {type: antenna, bits: 2}
      - operations: {type: u8, doc: How often the reader acted on the tag.}

  status_code:
    doc: How a command went.
    values:
      success: {value: 0x10, doc: It worked.}
      failed: {value: 0x11, doc: The command failed.}

      reset_failed: {value: 0x20, doc: The processor didn't reset.}
      carrier_failed: {value: 0x21, doc: The carrier didn't start.}
      antenna_missing: {value: 0x22, doc: The antenna is not connected.}
      flash_write_failed: {value: 0x23, doc: The flash couldn't be written.}
      flash_read_failed: {value: 0x24, doc: The flash couldn't be read.}
      set_power_failed: {value: 0x25, doc: The power couldn't be set.}

      inventory_failed: {value: 0x31, doc: The inventory failed.}
      read_failed: {value: 0x32, doc: The tag couldn't be read.}
      write_failed: {value: 0x33, doc: The tag couldn't be written.}
      lock_failed: {value: 0x34, doc: The tag couldn't be locked.}
      kill_failed: {value: 0x35, doc: The tag couldn't be killed.}
      no_tag: {value: 0x36, doc: No tag answered.}
      seen_but_no_access: {value: 0x37, doc: "A tag was seen, but access to it failed."}
      buffer_empty: {value: 0x38, doc: The buffer is empty.}
      nxp_command_failed: {value: 0x3C, doc: An NXP custom command failed.}

      access_failed: {value: 0x40, doc: "Access failed, or the password is wrong."}
      bad_parameter: {value: 0x41, doc: A parameter is wrong.}
      too_many_words: {value: 0x42, doc: The word count is too large.}
      bad_bank: {value: 0x43, doc: There is no such memory bank.}
      bad_lock_area: {value: 0x44, doc: There is no such area to lock.}
      bad_lock_action: {value: 0x45, doc: There is no such lock action.}
      bad_address: {value: 0x46, doc: The reader can't have that address.}
      bad_antenna: {value: 0x47, doc: There is no such antenna.}
      bad_power: {value: 0x48, doc: The power is out of range.}
      bad_region: {value: 0x49, doc: There is no such region.}
      bad_baud: {value: 0x4A, doc: The reader lacks that speed.}
      bad_beeper_mode: {value: 0x4B, doc: There is no such beeper mode.}
      match_too_long: {value: 0x4C, doc: The EPC to match is too long.}
      bad_match_length: {value: 0x4D, doc: The length of the EPC to match is wrong.}
      bad_match_mode: {value: 0x4E, doc: There is no such match mode.}
      bad_channel_range: {value: 0x4F, doc: The range of channels is wrong.}

      no_rn16: {value: 0x50, doc: The tag sent no RN16.}
      bad_drm_mode: {value: 0x51, doc: There is no such DRM mode.}
      pll_unlocked: {value: 0x52, doc: The PLL didn't lock.}
      radio_silent: {value: 0x53, doc: The radio chip doesn't answer.}
      power_not_reached: {value: 0x54, doc: The radio didn't reach the power asked for.}
      authentication_failed: {value: 0x55, doc: The firmware failed its authentication.}
      bad_region_rule: {value: 0x56, doc: The region's rule is wrong.}
      power_too_low: {value: 0x57, doc: The power is too low.}

      return_loss_failed: {value: 0xEE, doc: The return loss couldn't be measured.}
    means: {no_tag: [no_tag, no_rn16], wrong_password: access_failed}

commands:
  # The reader

  get_version:
    doc: Reads the firmware version.
    match: {code: 0x72}
    reply:
      - major: {type: u8, doc: The major version.}
      - minor: {type: u8, doc: The minor version.}
    examples:
      - source: an exchange logged in espinr/activioty
        request: {bytes: A0 03 01 72 EA, header: {address: 1}}
        reply: {bytes: A0 05 01 72 01 09 DE, fields: {major: 1, minor: 9}}

  reset:
    doc: Restarts the reader. Only a failure is answered.
    match: {code: 0x70}
    until: {silence: 500ms}
    examples:
      - source: constructed
        request: {bytes: A0 03 FF 70 EE}

  set_baud:
    doc: Changes the line's speed. The reader answers at the old one, and then restarts.
    match: {code: 0x71}
    request:
      - baud:
          doc: The new speed.
          values:
            baud_9600: {value: 1, doc: Old firmware only.}
            baud_19200: {value: 2, doc: Old firmware only.}
            baud_38400: 3
            baud_115200: 4
          rule: listed(value)
    reply: done
    examples:
      - source: constructed
        request: {bytes: A0 04 FF 71 03 E9, fields: {baud: baud_38400}}
        reply: {bytes: A0 04 01 71 10 DA}

  set_address:
    doc: Changes the reader's address.
    match: {code: 0x73}
    request:
      - new_address: {type: u8, range: 0..=254, doc: The address from now on. Most readers come with 1.}
    reply: done
    examples:
      - source: constructed
        request: {bytes: A0 04 FF 73 02 E8, fields: {new_address: 2}}
        reply: {bytes: A0 04 01 73 10 D8}

  set_beeper:
    doc: Says when the reader beeps.
    match: {code: 0x7A}
    request:
      - mode:
          doc: When to beep.
          values:
            silent: {value: 0, doc: Never.}
            each_round: {value: 1, doc: After a round that found tags.}
            each_tag: {value: 2, doc: At every tag.}
          rule: listed(value)
    reply: done
    examples:
      - source: constructed
        request: {bytes: A0 04 FF 7A 00 E3, fields: {mode: silent}}
        reply: {bytes: A0 04 01 7A 10 D1}

  get_temperature:
    doc: Reads the reader's temperature. A D100 with firmware 1.9 ignores this.
    match: {code: 0x7B}
    reply:
      - sign:
          doc: Which side of zero it is. Manual V2.2 has the values the other way round, against captures and drivers.
          values: {below_zero: 0, above_zero: 1}
      - degrees: {type: u8, unit: °C, doc: How far from zero it is.}
    examples:
      - source: constructed
        request: {bytes: A0 03 FF 7B E3}
        reply: {bytes: A0 05 01 7B 01 24 BA, fields: {sign: above_zero, degrees: 36}}

  # The radio. Where a reply is one byte, that byte is the value and not a status.

  get_antenna:
    doc: Reads which antenna is in use.
    match: {code: 0x75}
    reply: [antenna: {type: antenna, range: 0..=7}]
    examples:
      - source: constructed
        request: {bytes: A0 03 FF 75 E9}
        reply: {bytes: A0 04 01 75 02 E4, fields: {antenna: 2}}

  set_antenna:
    doc: Switches to one antenna.
    match: {code: 0x74}
    request: [antenna: {type: antenna, range: 0..=7}]
    reply: done
    examples:
      - source: constructed
        request: {bytes: A0 04 FF 74 02 E7, fields: {antenna: 2}}
        reply: {bytes: A0 04 01 74 10 D7}

  get_power:
    doc: Reads the transmit power. It is one number if all antennas have the same.
    match: {code: 0x77}
    reply: [power: power_levels]
    examples:
      - source: constructed
        request: {bytes: A0 03 FF 77 E7}
        reply: {bytes: A0 04 01 77 10 D4, fields: {power: {all: 16}}}
      - source: constructed
        request: {bytes: A0 03 FF 77 E7}
        reply: {bytes: A0 07 01 77 1E 1E 14 14 7D, fields: {power: {each: [30, 30, 20, 20]}}}

  set_power:
    doc: Sets the transmit power, and stores it.
    match: {code: 0x76}
    request: [power: power_levels]
    reply: done
    examples:
      - source: constructed   # 16 dBm and success are the same bytes
        request: {bytes: A0 04 01 76 10 D5, header: {address: 1}, fields: {power: {all: 16}}}
        reply: {bytes: A0 04 01 76 10 D5}
      - source: constructed
        request: {bytes: A0 07 FF 76 21 21 14 14 7A, fields: {power: {each: [33, 33, 20, 20]}}}
        error: {bytes: A0 04 01 76 48 9D, fields: {status: bad_power}}

  set_temporary_power:
    doc: Sets the transmit power without storing it. Old firmware lacks this.
    match: {code: 0x66}
    request: [power: power]
    reply: done
    simulate: {sets: {get_power.power.all: power}}
    examples:
      - source: constructed
        request: {bytes: A0 04 FF 66 1A DD, fields: {power: 26}}
        reply: {bytes: A0 04 01 66 10 E5}

  get_region:
    doc: Reads the region and its channels.
    match: {code: 0x79}
    reply: spectrum
    examples:
      - source: constructed
        request: {bytes: A0 03 FF 79 E5}
        reply: {bytes: A0 06 01 79 01 07 3B 9D, fields: {region: fcc, start_channel: 7, end_channel: 59}}

  set_region:
    doc: Sets the region and its channels.
    match: {code: 0x78}
    request: spectrum
    reply: done
    examples:
      - source: constructed
        request: {bytes: A0 06 FF 78 02 00 06 DB, fields: {region: etsi, start_channel: 0, end_channel: 6}}
        reply: {bytes: A0 04 01 78 10 D3}
      - source: constructed
        request:
          bytes: A0 09 FF 78 04 32 05 0D F6 38 6A
          fields: {region: custom, spacing: 50, channel_count: 5, start_khz: 915000}
        reply: {bytes: A0 04 01 78 10 D3}

  get_return_loss:
    doc: Measures how well the antenna is matched. Old firmware lacks this.
    match: {code: 0x7E}
    request: [channel: channel]
    reply:
      - return_loss:
          doc: The return loss. Higher is better.
          type: u8
          unit: dB
          rule: {that: value < 0x40, doc: So high a number is probably a failure's status.}
    examples:
      - source: constructed
        request: {bytes: A0 04 FF 7E 21 BE, fields: {channel: 33}}
        reply: {bytes: A0 04 01 7E 12 CB, fields: {return_loss: 18}}

  # Finding tags as they come. Nothing runs unasked: to keep reading, ask again.

  inventory_realtime:
    doc: Runs an inventory on the current antenna, and sends each read at once.
    match: {code: 0x89}
    timeout: 10s
    time_limit: 10m
    request: [repeat: repeat]
    item:
      tag:
        epc: tag.epc
        pc: tag.pc
        rssi: rssi
        rssi_dbm: &dbm rssi - 130 + (rssi >= 90)
        antenna: antenna
        frequency_khz: 865000 + 500 * channel + 33500 * (channel >= 7)
      fields: sighting
    reply:
      - antenna: {type: antenna, range: 0..=7}
      - read_rate: {type: read_rate, optional: true, doc: How fast tags were read. Old firmware leaves it out.}
      - total_reads: total_reads
    simulate: {counts: total_reads}
    examples:
      - source: constructed
        request: {bytes: A0 04 FF 89 01 D3, fields: {repeat: 1}}
        items:
          - bytes: A0 13 01 89 85 30 00 30 75 1F EB 70 5C 59 04 E3 D5 0D 70 49 B8
            fields: {channel: 33, antenna: 1, tag: {pc: 0x3000, epc: 30751FEB705C5904E3D50D70}, rssi: 73}
        reply: {bytes: A0 0A 01 89 01 00 14 00 00 00 01 B6, fields: {antenna: 1, read_rate: 20, total_reads: 1}}
      - source: constructed
        request: {bytes: A0 04 FF 89 FF D5, fields: {repeat: 255}}
        reply: {bytes: A0 08 01 89 00 00 00 00 00 CE, fields: {antenna: 0, total_reads: 0}}

  inventory_session:
    doc: Is `inventory_realtime` with a Gen2 session and target. Old firmware lacks this.
    match: {code: 0x8B}
    timeout: 10s
    time_limit: 10m
    request:
      - session: {type: session, range: 0..=3, default: s0}
      - target: {type: target, range: 0..=1, default: a}
      - sl:
          doc: Which tags answer, by their SL flag.
          assumed: Only one driver sends this byte.
          type: u8
          optional: true
      - repeat: repeat
    item:
      tag:
        epc: tag.epc
        pc: tag.pc
        rssi: rssi
        rssi_dbm: *dbm
        antenna: antenna
        frequency_khz: 865000 + 500 * channel + 33500 * (channel >= 7)
      fields: sighting
    reply:
      - antenna: {type: antenna, range: 0..=7}
      - read_rate: read_rate
      - total_reads: total_reads
    simulate: {counts: total_reads}
    examples:
      - source: constructed
        request: {bytes: A0 06 FF 8B 01 00 01 CE, fields: {session: s1, target: a, repeat: 1}}
        items:
          - bytes: A0 0B 01 8B 0C 10 00 A1 B2 C3 D4 5E 65
            fields: {channel: 3, antenna: 0, tag: {pc: 0x1000, epc: A1B2C3D4}, rssi: 94}
        reply: {bytes: A0 0A 01 8B 00 00 14 00 00 00 01 B5, fields: {antenna: 0, read_rate: 20, total_reads: 1}}
      - source: constructed
        request: {bytes: A0 07 FF 8B 02 01 00 01 CB, fields: {session: s2, target: b, sl: 0, repeat: 1}}
        error: {bytes: A0 04 01 8B 22 AE, fields: {status: antenna_missing}}
      - source: oniram88/e710_uhf (the item)
        request: {bytes: A0 06 FF 8B 01 00 01 CE, fields: {session: s1}}
        items:
          - bytes: A0 13 01 8B 17 30 00 E2 80 69 15 00 00 50 1D 63 E2 A0 4F D3 26
            fields: {channel: 5, antenna: 7, tag: {pc: 0x3000, epc: E28069150000501D63E2A04F}, rssi: 83}

  inventory_fast_switch:
    doc: Runs an inventory that tours up to four antennas, or eight, and sends each read at once.
    match: {code: 0x8A}
    timeout: 10s
    time_limit: 10m
    request:
      - tour:
          doc: The antennas to visit, in order.
          choice:
            current:
              doc: The form that readers take today.
              fields:
                - steps: {type: antenna_step, count: 4}
                - pause: {type: u8, unit: ms, default: 0, doc: The rest between antennas.}
            old: {type: u8, count: 4, doc: "Old firmware takes only the antennas, counted from 0."}
            eight:
              doc: The form for readers with eight ports.
              assumed: Only its length is published. It is taken to be `current` with eight steps.
              fields:
                - steps: {type: antenna_step, count: 8}
                - pause: {type: u8, unit: ms, default: 0, doc: The rest between antennas.}
            extended:
              doc: Eight steps, with a Gen2 session and target, and the phase of each read.
              fields:
                - steps: {type: antenna_step, count: 8}
                - pause: {type: u8, unit: ms, default: 0, doc: The rest between antennas.}
                - reserved_1: {type: reserved, size: 5}
                - session: {type: session, range: 0..=3, default: s0}
                - target: {type: target, range: 0..=1, default: a}
                - reserved_2: {type: reserved, size: 3}
                - phase: {type: bool, default: false, doc: Whether each read comes with its phase.}
      - repeat: {type: repeat, doc: How many times to make the tour.}
    item:
      tag:
        epc: tag.epc
        pc: tag.pc
        rssi: rssi
        rssi_dbm: *dbm
        antenna: antenna
        frequency_khz: 865000 + 500 * channel + 33500 * (channel >= 7)
      fields: phased_sighting
    reply:
      - summary:
          doc: How the tour went.
          choice:
            current:
              doc: The form that readers send today.
              fields:
                - total_reads: {type: u24, doc: "The reads of the tour, with repeats."}
                - duration: {type: u32, unit: ms, doc: How long it took.}
            old:
              doc: The form of old firmware.
              assumed: >-
                This is as long as a tag with an EPC of 4 bytes. The top 13 bits of the 32-bit count are taken to be
                zero, which they never are in such a tag.
              fields:
                - not_a_tag: {bits: 13, const: 0}
                - total_reads: {bits: 19, doc: "The reads of the tour, with repeats."}
                - duration: {type: u32, unit: ms, doc: How long it took.}
    simulate: {counts: summary.current.total_reads}
    examples:
      - source: constructed
        request:
          bytes: A0 0D FF 8A 00 01 01 01 04 00 04 00 00 0A B5
          fields:
            tour:
              current:
                steps:
                  - {antenna: 0, rounds: 1}
                  - {antenna: 1, rounds: 1}
                  - {antenna: 4, rounds: 0}
                  - {antenna: 4, rounds: 0}
            repeat: 10
        items:
          - bytes: A0 0B 01 8A 00 10 00 A1 B2 C3 D4 5E 72
            fields: {channel: 0, antenna: 0, tag: {pc: 0x1000, epc: A1B2C3D4}, rssi: 94}
        reply:
          bytes: A0 0A 01 8A 00 00 01 00 00 01 F4 D5
          fields: {summary: {current: {total_reads: 1, duration: 500}}}
      - source: constructed
        request: {bytes: A0 08 FF 8A 00 01 02 03 01 C8, fields: {tour: {old: [0, 1, 2, 3]}, repeat: 1}}
        reply:
          bytes: A0 0B 01 8A 00 00 00 00 00 00 00 C8 02
          fields: {summary: {old: {total_reads: 0, duration: 200}}}
      - source: oniram88/e710_uhf (the item)
        request:
          bytes: A0 20 FF 8A 00 01 FF 00 FF 00 FF 00 FF 00 FF 00 FF 00 FF 00 00 00 00 00 00 00 01 00 00 00 00 01 01 BA
          fields:
            tour:
              extended:
                steps:
                  - {antenna: 0, rounds: 1}
                  - {antenna: 255, rounds: 0}
                  - {antenna: 255, rounds: 0}
                  - {antenna: 255, rounds: 0}
                  - {antenna: 255, rounds: 0}
                  - {antenna: 255, rounds: 0}
                  - {antenna: 255, rounds: 0}
                  - {antenna: 255, rounds: 0}
                session: s1
                phase: true
        items:
          - bytes: A0 15 01 8A 00 30 00 30 39 5D FA 82 E3 79 00 00 30 57 A4 4E 00 87 F2
            fields: {channel: 0, antenna: 0, tag: {pc: 0x3000, epc: 30395DFA82E37900003057A4}, rssi: 78, phase: 0x0087}

  # Finding tags into the reader's buffer

  inventory_buffered:
    doc: Runs an inventory on the current antenna, and keeps the tags in the buffer.
    match: {code: 0x80}
    timeout: 30s
    request: [repeat: repeat]
    reply:
      - antenna: {type: antenna, range: 0..=7}
      - tag_count: {type: u16, doc: How many tags the buffer holds.}
      - read_rate: read_rate
      - total_reads: total_reads
    simulate: {counts: [tag_count, total_reads]}
    examples:
      - source: constructed
        request: {bytes: A0 04 FF 80 05 D8, fields: {repeat: 5}}
        reply:
          bytes: A0 0C 01 80 00 00 02 00 28 00 00 00 0A 9F
          fields: {antenna: 0, tag_count: 2, read_rate: 40, total_reads: 10}

  get_buffer:
    doc: Fetches the buffer's tags, and keeps them. It fails with `buffer_empty` if there are none.
    match: {code: 0x90}
    time_limit: 2m
    item:
      tag:
        epc: tag.epc
        pc: tag.pc
        crc: tag_crc
        rssi: rssi
        rssi_dbm: *dbm
        antenna: antenna
        frequency_khz: 865000 + 500 * channel + 33500 * (channel >= 7)
      fields: buffered_tag
    until: {count: tag_count}
    examples:
      - source: constructed
        request: {bytes: A0 03 FF 90 CE}
        items:
          - bytes: A0 19 01 90 00 01 10 30 00 30 75 1F EB 70 5C 59 04 E3 D5 0D 70 C7 D3 49 84 05 FC
            fields:
              tag_count: 1
              tag: {pc: 0x3000, epc: 30751FEB705C5904E3D50D70}
              tag_crc: 0xC7D3
              rssi: 73
              channel: 33
              antenna: 0
              read_count: 5

  get_and_clear_buffer:
    doc: Fetches the buffer's tags, and forgets them. `buffer_cleared` may follow.
    match: {code: 0x91}
    time_limit: 2m
    item:
      tag:
        epc: tag.epc
        pc: tag.pc
        crc: tag_crc
        rssi: rssi
        rssi_dbm: *dbm
        antenna: antenna
        frequency_khz: 865000 + 500 * channel + 33500 * (channel >= 7)
      fields: buffered_tag
    until: {count: tag_count}
    examples:
      - source: constructed
        request: {bytes: A0 03 FF 91 CD}
        items:
          - bytes: A0 19 01 91 00 01 10 30 00 30 75 1F EB 70 5C 59 04 E3 D5 0D 70 C7 D3 49 84 05 FB
            fields:
              tag_count: 1
              tag: {pc: 0x3000, epc: 30751FEB705C5904E3D50D70}
              tag_crc: 0xC7D3
              rssi: 73
              channel: 33
              antenna: 0
              read_count: 5
      - source: constructed
        request: {bytes: A0 03 FF 91 CD}
        error: {bytes: A0 04 01 91 38 92, fields: {status: buffer_empty}}

  get_buffer_count:
    doc: Counts the buffer's tags.
    match: {code: 0x92}
    reply:
      - tag_count: {type: u16, doc: How many tags the buffer holds.}
    simulate: {counts: tag_count}
    examples:
      - source: constructed
        request: {bytes: A0 03 FF 92 CC}
        reply: {bytes: A0 05 01 92 00 02 C6, fields: {tag_count: 2}}

  clear_buffer:
    doc: Forgets the buffer's tags.
    match: {code: 0x93}
    reply: done
    examples:
      - source: constructed
        request: {bytes: A0 03 FF 93 CB}
        reply: {bytes: A0 04 01 93 10 B8}

  set_buffer_gap:
    doc: Sets the pause between the frames of a buffer. Old firmware only; newer gives this code to `block_write`.
    assumed: It is answered with a status, like every other setter.
    match: {code: 0x94}
    request:
      - gap: {type: u8, doc: The pause.}
    reply: done
    examples:
      - source: constructed
        request: {bytes: A0 04 FF 94 05 C4, fields: {gap: 5}}
        reply: {bytes: A0 04 01 94 10 B7}

  # Tag access. It acts on every tag in the field unless `set_epc_match` limits it, and each tag gives one frame.

  get_epc_match:
    doc: Reads which EPC tag access is limited to.
    match: {code: 0x86}
    reply:
      if: mode == set || mode == clear   # any other byte is a failure's status
      fields:
        - mode: match_mode
        - filter: {type: epc_filter, if: mode == set}
    simulate: {shows: mode=clear}
    examples:
      - source: constructed
        request: {bytes: A0 03 FF 86 D8}
        reply: {bytes: A0 09 01 86 00 04 A1 B2 C3 D4 E2, fields: {mode: set, filter: {epc: A1B2C3D4}}}
      - source: constructed
        request: {bytes: A0 03 FF 86 D8}
        reply: {bytes: A0 04 01 86 01 D4, fields: {mode: clear}}

  set_epc_match:
    doc: Limits tag access to one EPC, or lifts the limit.
    match: {code: 0x85}
    request:
      - mode: match_mode
      - filter:
          type: epc_filter
          optional: true
          assumed: A request to clear can leave this out.
          needs: mode == set
          rule: {that: mode != set || has(filter) && size(filter.epc) > 0, doc: The mode `set` needs an EPC.}
    reply: done
    access: {selects: {by: filter.epc, if: mode == set}, with: mode=set}
    examples:
      - source: constructed
        request: {bytes: A0 09 FF 85 00 04 A1 B2 C3 D4 E5, fields: {mode: set, filter: {epc: A1B2C3D4}}}
        reply: {bytes: A0 04 01 85 10 C6}

  read_tag:
    doc: Reads words from every tag that matches.
    match: {code: 0x81}
    timeout: 5s
    request:
      - bank: {type: memory_bank, range: 0..=3}
      - start: {type: u8, unit: word, doc: The first word to read.}
      - words: {type: u8, unit: word, doc: How many words to read.}
      - password: {type: password, optional: true, doc: The access password; 0 if there is none. Old firmware lacks it.}
    time_limit: 2m
    item:
      tag: {epc: tag.epc, pc: tag.pc, crc: tag_crc, antenna: antenna}
      fields:
        - tag_count: tag_count
        - length: {type: u8, size_of: tag..=data}
        - tag: pc_epc
        - tag_crc: tag_crc
        - data:
            doc: The words that were read.
            type: bytes
            rule: {that: size(data) > 0 && size(data) % 2 == 0, doc: A tag gives one or more whole words.}
        - data_length: {type: u8, size_of: data}
        - channel: {type: channel, bits: 6}
        - antenna: {type: antenna, bits: 2}
        - read_count: {type: u8, doc: How often the tag was read.}
    until: {count: tag_count}
    access: {reads: data, bank: bank, start: start, length: words}
    examples:
      - source: constructed
        request: {bytes: A0 0A FF 81 03 00 02 00 00 00 00 D1, fields: {bank: user, start: 0, words: 2, password: 0}}
        items:
          - bytes: A0 1D 01 81 00 01 14 30 00 30 75 1F EB 70 5C 59 04 E3 D5 0D 70 C7 D3 12 34 56 78 04 84 01 38
            fields:
              tag_count: 1
              tag: {pc: 0x3000, epc: 30751FEB705C5904E3D50D70}
              tag_crc: 0xC7D3
              data: "12345678"
              channel: 33
              antenna: 0
              read_count: 1

  write_tag:
    doc: Writes words to every tag that matches.
    match: {code: 0x82}
    timeout: 5s
    request: tag_write
    time_limit: 2m
    item:
      tag: {epc: tag.epc, pc: tag.pc, crc: tag_crc, antenna: antenna}
      fields: tag_outcome
    until: {count: tag_count}
    access: {writes: data, bank: bank, start: start}
    examples:
      - source: constructed
        request:
          bytes: A0 0E FF 82 00 00 00 00 03 00 02 12 34 56 78 B8
          fields: {bank: user, start: 0, data: "12345678"}
        items:
          - bytes: A0 19 01 82 00 01 10 30 00 30 75 1F EB 70 5C 59 04 E3 D5 0D 70 C7 D3 10 84 01 47
            fields:
              tag_count: 1
              tag: {pc: 0x3000, epc: 30751FEB705C5904E3D50D70}
              tag_crc: 0xC7D3
              status: success
              channel: 33
              antenna: 0
              operations: 1
      - source: constructed
        request: {bytes: A0 0C FF 82 00 00 00 00 03 00 01 AB CD 57, fields: {bank: user, start: 0, data: ABCD}}
        error: {bytes: A0 04 01 82 36 A3, fields: {status: no_tag}}

  block_write:
    doc: Is `write_tag` by Gen2 BlockWrite. Old firmware lacks this.
    match: {code: 0x94}
    timeout: 5s
    request: tag_write
    time_limit: 2m
    item:
      tag: {epc: tag.epc, pc: tag.pc, crc: tag_crc, antenna: antenna}
      fields: tag_outcome
    until: {count: tag_count}
    simulate: {writes: data, bank: bank, start: start}
    examples:
      - source: constructed
        request:
          bytes: A0 0E FF 94 00 00 00 00 03 00 02 12 34 56 78 A6
          fields: {bank: user, start: 0, data: "12345678"}
        items:
          - bytes: A0 19 01 94 00 01 10 30 00 30 75 1F EB 70 5C 59 04 E3 D5 0D 70 C7 D3 33 84 01 12
            fields:
              tag_count: 1
              tag: {pc: 0x3000, epc: 30751FEB705C5904E3D50D70}
              tag_crc: 0xC7D3
              status: write_failed
              channel: 33
              antenna: 0
              operations: 1

  lock_tag:
    doc: Locks or unlocks one area of every tag that matches.
    match: {code: 0x83}
    irreversible: true
    timeout: 5s
    request:
      - password: password
      - area:
          doc: What to lock or unlock.
          values: {user: 1, tid: 2, epc: 3, access_password: 4, kill_password: 5}
          rule: listed(value)
      - action:
          doc: What to do with it.
          values: {open: 0, lock: 1, open_for_good: 2, lock_for_good: 3}
          rule: listed(value)
    time_limit: 2m
    item:
      tag: {epc: tag.epc, pc: tag.pc, crc: tag_crc, antenna: antenna}
      fields: tag_outcome
    until: {count: tag_count}
    access: {locks: {area: area, action: action}}
    examples:
      - source: constructed
        request: {bytes: A0 09 FF 83 11 22 33 44 03 01 27, fields: {password: 0x11223344, area: epc, action: lock}}
        items:
          - bytes: A0 19 01 83 00 01 10 30 00 30 75 1F EB 70 5C 59 04 E3 D5 0D 70 C7 D3 10 84 01 46
            fields:
              tag_count: 1
              tag: {pc: 0x3000, epc: 30751FEB705C5904E3D50D70}
              tag_crc: 0xC7D3
              status: success
              channel: 33
              antenna: 0
              operations: 1

  kill_tag:
    doc: Silences every tag that matches, for good.
    match: {code: 0x84}
    irreversible: true
    timeout: 5s
    request:
      - password: {type: u32, doc: The kill password.}
    time_limit: 2m
    item:
      tag: {epc: tag.epc, pc: tag.pc, crc: tag_crc, antenna: antenna}
      fields: tag_outcome
    until: {count: tag_count}
    access: {does: kill}
    examples:
      - source: constructed
        request: {bytes: A0 07 FF 84 11 22 33 44 2C, fields: {password: 0x11223344}}
        items:
          - bytes: A0 19 01 84 00 01 10 30 00 30 75 1F EB 70 5C 59 04 E3 D5 0D 70 C7 D3 10 84 01 45
            fields:
              tag_count: 1
              tag: {pc: 0x3000, epc: 30751FEB705C5904E3D50D70}
              tag_crc: 0xC7D3
              status: success
              channel: 33
              antenna: 0
              operations: 1

  # Rarer commands
  get_identifier:
    doc: Reads the name that the reader was given.
    assumed: No layout is published. The reply is taken to be the 12 bytes.
    match: {code: 0x68}
    yields: true
    reply:
      - identifier: {type: bytes, size: 12, doc: The name.}
    examples:
      - source: constructed
        request: {bytes: A0 03 FF 68 F6}
        reply:
          bytes: A0 0F 01 68 47 61 74 65 20 31 FF FF FF FF FF FF 1C
          fields: {identifier: 476174652031FFFFFFFFFFFF}

  set_identifier:
    doc: Gives the reader a name.
    assumed: It is answered with a status, like every other setter.
    match: {code: 0x67}
    yields: true
    request:
      - identifier: {type: bytes, size: 12, doc: The name. One driver pads text with 0xFF.}
    reply: done
    examples:
      - source: constructed
        request:
          bytes: A0 0F FF 67 47 61 74 65 20 31 FF FF FF FF FF FF 1F
          fields: {identifier: 476174652031FFFFFFFFFFFF}
        reply: {bytes: A0 04 01 67 10 E4}

  read_gpio:
    doc: Reads the two inputs.
    match: {code: 0x60}
    yields: true
    reply:
      - gpio1: {values: {low: 0, high: 1}, doc: The level of GPIO 1.}
      - gpio2: {values: {low: 0, high: 1}, doc: The level of GPIO 2.}
    examples:
      - source: constructed
        request: {bytes: A0 03 FF 60 FE}
        reply: {bytes: A0 05 01 60 00 01 F9, fields: {gpio1: low, gpio2: high}}

  write_gpio:
    doc: Sets one of the two outputs.
    match: {code: 0x61}   # one driver has 0x62, against the manual and the others
    yields: true
    request:
      - pin: {type: u8, range: 3..=4, doc: The output.}
      - level: {values: {low: 0, high: 1}, rule: listed(value), doc: Its level.}
    reply: done
    examples:
      - source: constructed
        request: {bytes: A0 05 FF 61 03 01 F7, fields: {pin: 3, level: high}}
        reply: {bytes: A0 04 01 61 10 EA}

  set_antenna_group:
    doc: Switches a reader with sixteen ports between its two groups of eight.
    assumed: It is answered with a status, like every other setter.
    match: {code: 0x6C}
    yields: true
    request:
      - group: {type: u8, range: 0..=1, doc: "0 for the first eight ports, and 1 for the others."}
    reply: done
    examples:
      - source: constructed
        request: {bytes: A0 04 FF 6C 01 F0, fields: {group: 1}}
        reply: {bytes: A0 04 01 6C 10 DF}

  get_antenna_detector:
    doc: Reads whether the reader tests that an antenna is connected.
    match: {code: 0x63}
    yields: true
    reply:
      - threshold: {type: u8, doc: 0 if it doesn't. See `set_antenna_detector`.}
    examples:
      - source: constructed
        request: {bytes: A0 03 FF 63 FB}
        reply: {bytes: A0 04 01 63 03 F5, fields: {threshold: 3}}

  set_antenna_detector:
    doc: Says whether the reader tests that an antenna is connected.
    match: {code: 0x62}
    yields: true
    request:
      - threshold:
          doc: 0 turns the test off, and 1 on.
          assumed: A newer driver sends the least return loss in dB, so that higher is stricter.
          type: u8
    reply: done
    examples:
      - source: constructed
        request: {bytes: A0 04 FF 62 03 F8, fields: {threshold: 3}}
        reply: {bytes: A0 04 01 62 10 E9}

  get_link_profile:
    doc: Reads the timing and coding of the air protocol.
    assumed: No layout is published. A byte that is no profile is taken to be a failure's status.
    match: {code: 0x6A}
    yields: true
    reply:
      if: profile in [0xD0..=0xD3]
      fields: [profile: link_profile]
    examples:
      - source: constructed
        request: {bytes: A0 03 FF 6A F4}
        reply: {bytes: A0 04 01 6A D1 20, fields: {profile: miller_4_250khz}}

  set_link_profile:
    doc: Sets the timing and coding of the air protocol.
    assumed: It is answered with a status, like every other setter.
    match: {code: 0x69}
    yields: true
    request: [profile: link_profile]
    reply: done
    examples:
      - source: constructed
        request: {bytes: A0 04 FF 69 D3 21, fields: {profile: fm0_400khz}}
        reply: {bytes: A0 04 01 69 10 E2}

  inventory_phase:
    doc: Is `inventory_session` with the phase of each read.
    match: {code: 0x8B}
    yields: true
    timeout: 10s
    time_limit: 10m
    request:
      - session: {type: session, range: 0..=3, default: s0}
      - target: {type: target, range: 0..=1, default: a}
      - sl: {type: u8, default: 0, doc: "Which tags answer, by their SL flag."}
      - phase: {type: bool, default: true, doc: Whether each read comes with its phase.}
      - repeat: repeat
    item:
      tag:
        epc: tag.epc
        pc: tag.pc
        rssi: rssi
        rssi_dbm: *dbm
        antenna: antenna
        frequency_khz: 865000 + 500 * channel + 33500 * (channel >= 7)
      fields: phased_sighting
    reply:
      - antenna: {type: antenna, range: 0..=7}
      - read_rate: read_rate
      - total_reads: total_reads
    simulate: {counts: total_reads}
    examples:
      - source: constructed
        request: {bytes: A0 08 FF 8B 01 00 00 01 01 CB, fields: {session: s1}}
        items:
          - bytes: A0 0D 01 8B 0C 10 00 A1 B2 C3 D4 5E 01 23 3F
            fields: {channel: 3, antenna: 0, tag: {pc: 0x1000, epc: A1B2C3D4}, rssi: 94, phase: 0x0123}
        reply: {bytes: A0 0A 01 8B 00 00 14 00 00 00 01 B5, fields: {antenna: 0, read_rate: 20, total_reads: 1}}

events:
  antenna_missing:
    doc: An antenna on the tour of `inventory_fast_switch` is not connected. The tour goes on.
    match: {code: 0x8A}
    fields:
      - antenna: {type: antenna, range: 0..=7}
      - status: {const: 0x22}
    examples:
      - source: constructed
        bytes: A0 05 01 8A 02 22 AC
        fields: {antenna: 2}

  buffer_cleared:
    doc: Can follow the last tag of `get_and_clear_buffer`.
    assumed: One driver waits for this frame, but the manual shows none.
    match: {code: 0x91}
    fields: done
    examples:
      - source: constructed
        bytes: A0 04 01 91 10 BA

errors:
  not_measured:
    doc: The return loss couldn't be measured.
    commands: [get_return_loss]
    fields:
      - status: {const: 0xEE}
    examples:
      - source: constructed
        bytes: A0 04 01 7E EE EF

  failure:
    doc: The command failed.
    if: status != success
    fields:
      - status: status_code
    simulate:
      - {when: unknown_command, with: status=failed}
      - {when: bad_value, with: status=bad_parameter}
      - {when: no_tag, does: search, with: status=buffer_empty}
      - {when: [overrun, locked], does: read, with: status=read_failed}
      - {when: [overrun, locked, low_power], does: write, with: status=write_failed}
      - {when: [locked, low_power], does: lock, with: status=lock_failed}
      - {when: [wrong_password, low_power], does: kill, with: status=kill_failed}
    examples:
      - source: constructed
        bytes: A0 04 01 89 22 B0
        fields: {status: antenna_missing}
