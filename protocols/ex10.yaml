# yaml-language-server: $schema=../docs/definition.schema.json
# Sections are those of the protocol manual; "configuration section" means a block of the reader's settings.
format: 1
name: ex10
doc: >-
  One maker's EX10 readers, on a serial line or TCP; many modules sold as "EX10" speak another protocol. Those are
  Silion's and Moduletech's, such as the SIM7100, and their frames begin with `FF`: use the model `silion`.
source: The maker's protocol manual, which has no title or revision. Its sections run from 1.1 to 2.3.
assumed: The manual names no line defaults or timeouts. The speed and the port are those of its example.
use: [common/gen2]
link: {baud: 19200, timeout: 2s, port: 3000}

framings:
  serial:
    # The bare packet.
    assumed: No largest packet is published. This one holds 255 database records with the longest EPC.
    max: 17600
    host:
      - length: {type: u16le, size_of: code..=payload}
      - code: {type: u8, doc: The command.}
      - payload: message
    reader:
      - length: {type: u16le, size_of: code..=payload}
      - code: {type: u8, doc: The command that is answered.}
      - status: {type: u8, doc: 0 for success.}
      - payload: message

  tcp:
    # The same packet as hex text, with an address and a check byte.
    assumed: Address FF, which the manual's examples use, is taken to reach any reader.
    max: 35207
    host:
      - soh: {const: 0x01}
      - address: {type: u8, digits: hex, broadcast: 0xFF, doc: The reader that is meant.}
      - stx: {const: 0x02}
      - packet:
          wrap: hex
          fields:
            - length: {type: u16le, size_of: code..=payload}
            - code: {type: u8, doc: The command.}
            - payload: message
      - etx: {const: 0x03}
      - check: {checksum: xor8, over: soh..=etx, adjust: {0x01: 0x02, 0x04: 0x05, 0x0D: 0x0E}}
      - cr: {const: 0x0D}
    reader:
      - soh: {const: 0x01}
      - address: {type: u8, digits: hex, broadcast: 0xFF, doc: The reader that speaks.}
      - stx: {const: 0x02}
      - packet:
          wrap: hex
          fields:
            - length: {type: u16le, size_of: code..=payload}
            - code: {type: u8, doc: The command that is answered.}
            - status: {type: u8, doc: 0 for success.}
            - payload: message
      - etx: {const: 0x03}
      - check: {checksum: xor8, over: soh..=etx, adjust: {0x01: 0x02, 0x04: 0x05, 0x0D: 0x0E}}
      - cr: {const: 0x0D}

success: {status: 0x00}

inventory:
  round: inventory antenna=true rssi=true
  ping: get_version

upload:
  command: write_firmware
  index: index
  data: data
  chunk: 2500
  limit: 19_398_064
  finish: finish_firmware

config:
  general:
    get: get_general
    can_cut_line: [config.address, config.ip_address, config.subnet_mask, config.port, config.baud, config.data_bits,
      config.stop_bits, config.parity]
  antennas: {get: get_antennas, power: antennas.tx_power}
  frequencies: get_frequencies
  buffering: get_buffering
  gen2: get_gen2
  version: get_version

types:
  # Tags

  tag_id:
    doc: A tag's identity, as an inventory returns it and the tag commands take it.
    fields:
      - words: u8
      - pc: {type: u16, doc: The protocol control word of Gen2. The reader does not rely on its length bits.}
      - epc: {type: bytes, size: words * 2 - 4, doc: The Electronic Product Code.}
      - crc: {type: u16, doc: The tag's CRC of its PC word and EPC.}

  record:
    doc: A tag in the reader's database.
    fields:
      - tag: {type: tag_id, assumed: A record is taken to hold the PC word and the CRC as the tag commands do.}
      - antenna: {type: u8, none: 0xFF, doc: "The antenna that heard the tag, if known."}
      - rssi: {type: i8, unit: dBm, none: -1, doc: "The strength of the tag's answer, if known."}  # -1 is the byte FF

  # Radio

  vswr_sample:
    doc: How well an antenna is matched at one frequency.
    fields:
      - frequency: {type: u32, unit: kHz, doc: The frequency of the test.}
      - vswr: {type: u16, scale: 0.001, doc: The standing wave ratio in thousandths. 0xFFFF means that or worse.}

  # Configuration sections

  section:
    doc: >-
      A block of settings, which is read and written whole. Read it before you write it: a write replaces every value,
      and the unused bytes too.
    values:
      general: {value: 0, doc: "The address, the modes, the network and the serial line."}
      region: {value: 1, doc: The regulatory band. It is fixed at Europe (ETSI) and has no published layout.}
      antennas: {value: 2, doc: The power and state of each antenna.}
      frequencies: {value: 3, doc: The frequencies to hop among.}
      buffering: {value: 4, doc: How the reader merges reads in its buffer.}
      gen2: {value: 5, doc: The parameters of the air protocol.}

  parity:
    doc: The parity bit of the serial line.
    values: {none: 0, odd: 1, even: 2}
    rule: listed(value)

  general_config:
    doc: Configuration section 0, of 100 bytes.
    fields:
      - address: {type: u8, doc: The reader's address in the `tcp` framing.}
      - continuous_mode: {type: switch, doc: The mode that the database commands need. The manual marks it as unused.}
      - spontaneous_mode: {type: switch, doc: Whether the reader sends tags unasked. Those frames are unpublished.}
      - inventory_duration: {type: u8, unit: ms, scale: 100, doc: How long an `inventory` looks for tags.}
      - reserved_04: {type: reserved, size: 12}
      - ip_address: {type: u8, count: 4, doc: The reader's IPv4 address.}
      - subnet_mask: {type: u8, count: 4, doc: The mask of its network.}
      - port: {type: u16, doc: The TCP port that it listens on.}
      - reserved_1a: {type: reserved, size: 22}
      - baud:
          doc: The speed of the serial line.
          type: u32
          range: 1200..=115200
          rule: value in [1200, 2400, 4800, 9600, 19200, 38400, 57600, 115200]
      - data_bits: {type: u8, range: 7..=8, doc: The data bits of the serial line.}
      - stop_bits: {type: u8, range: 1..=2, doc: The stop bits of the serial line.}
      - parity: parity
      - reserved_37: {type: reserved, size: 45}

  antenna_config:
    doc: One antenna of configuration section 2.
    fields:
      - antenna: {type: u8, range: 0..=32, doc: The antenna's number.}
      - tx_power:
          doc: The transmit power.
          type: u16
          unit: dBm
          scale: 0.01
          range: 0..=3300
          rule: {that: value == 0 || value >= 100, doc: Between 0 and 1 dBm is out of range.}
      - rx_power:
          doc: The receive power.
          type: u16
          unit: dBm
          scale: 0.01
          range: 0..=3300
          rule: {that: value == 0 || value >= 100, doc: Between 0 and 1 dBm is out of range.}
      - enabled: {type: switch, doc: Whether the antenna is used.}

  dwell: {type: u16, unit: ms, range: 0..=400, assumed: The manual gives no unit.}

  frequency_config:
    doc: Configuration section 3, of 204 bytes.
    fields:
      - frequencies:
          type: u32
          count: 50
          unit: kHz
          doc: The frequencies to hop among, then zeros. The band is fixed at Europe's.
          rule: value in [0, 865_700, 866_300, 866_900, 867_500]
      - antenna_dwell: {type: dwell, doc: How long the reader stays on one antenna.}
      - frequency_dwell: {type: dwell, doc: How long the reader stays on one frequency.}

  yes_no:
    doc: An answer in which 0 is yes.
    values: {yes: 0, no: 1}

  rssi_policy:
    doc: Which signal strength is kept for a tag that is read several times.
    values:
      last: {value: 0, doc: That of the latest read.}
      strongest: {value: 1, doc: The highest of all its reads.}

  buffering_config:
    doc: Configuration section 4, of 16 bytes. The manual calls it the reader parameters.
    fields:
      - unique_by_antenna: {type: yes_no, doc: Whether a tag gets an entry for each antenna that hears it.}
      - reserved_01: {type: reserved, size: 5}
      - rssi_policy: rssi_policy
      - reserved_07: {type: reserved, size: 1}
      - unique_by_data: {type: yes_no, doc: Whether the data read from a bank tells entries apart.}
      - reserved_09: {type: reserved, size: 7}

  q_value:
    doc: The Gen2 Q, which gives a round 2^Q slots. A number from 1 to 15 fixes it.
    values:
      dynamic: {value: 0xFF, doc: The reader adapts Q to the tags that it finds.}
    rule: value in [1..=15, dynamic]

  gen2_config:
    doc: Configuration section 5, of 32 bytes.
    fields:
      - session: {type: session, range: 0..=3}
      - target: {type: target, range: 0..=1}
      - rf_mode:
          doc: The module's link profile.
          type: u8
          rule: value in [0x01, 0x03, 0x05, 0x07, 0x11, 0x12, 0x13, 0x15]
      - reserved_03: {type: reserved, size: 9}
      - q: q_value
      - reserved_0d: {type: reserved, size: 19}

commands:
  # Device

  reset:
    doc: Restarts the reader once it has replied.
    match: {code: 0x30}
    examples:
      - source: section 1.3.1
        request: {bytes: 01 00 30}
        reply: {bytes: 02 00 30 00}

  get_version:
    doc: Reads the version of the firmware.
    match: {code: 0x34}
    reply:
      - version: {type: text, size: 16, doc: Up to 16 ASCII characters., assumed: A shorter text is padded with zeros.}
    examples:
      - source: section 1.3.2, with constructed text
        request: {bytes: 01 00 34}
        reply:
          bytes: 12 00 34 00 45 58 31 30 20 31 2E 30 2E 37 00 00 00 00 00 00
          fields: {version: EX10 1.0.7}

  get_product_code:
    doc: Reads the key that identifies this one device.
    match: {code: 0xE9}
    reply:
      - product_code: {type: text, size: 16, doc: 16 ASCII characters.}
    examples:
      - source: section 1.3.14, with constructed text
        request: {bytes: 01 00 E9}
        reply:
          bytes: 12 00 E9 00 45 58 31 30 2D 30 30 30 30 30 30 30 30 30 34 32
          fields: {product_code: EX10-00000000042}
          erratum: {reason: The length is printed as 02. With the text it is 0x12.}

  write_firmware:
    doc: Sends one chunk of a firmware image. Chunks go in order, and `finish_firmware` follows the last.
    match: {code: 0x33}
    irreversible: true
    timeout: 10s
    request:
      - index: {type: u16, range: 0..=7759, doc: The chunk's number.}
      - data:
          doc: 2500 bytes of the image; the last chunk may have fewer.
          type: bytes
          rule: size(data) in [1..=2500]
    examples:
      - source: section 1.3.3, with constructed data
        request:
          bytes: >-
            83 00 33 00 78
            00 01 02 03 04 05 06 07 08 09 0A 0B 0C 0D 0E 0F 10 11 12 13 14 15 16 17 18 19 1A 1B 1C 1D 1E 1F
            20 21 22 23 24 25 26 27 28 29 2A 2B 2C 2D 2E 2F 30 31 32 33 34 35 36 37 38 39 3A 3B 3C 3D 3E 3F
            40 41 42 43 44 45 46 47 48 49 4A 4B 4C 4D 4E 4F 50 51 52 53 54 55 56 57 58 59 5A 5B 5C 5D 5E 5F
            60 61 62 63 64 65 66 67 68 69 6A 6B 6C 6D 6E 6F 70 71 72 73 74 75 76 77 78 79 7A 7B 7C 7D 7E 7F
          fields:
            index: 120
            data: >-
              00 01 02 03 04 05 06 07 08 09 0A 0B 0C 0D 0E 0F 10 11 12 13 14 15 16 17 18 19 1A 1B 1C 1D 1E 1F
              20 21 22 23 24 25 26 27 28 29 2A 2B 2C 2D 2E 2F 30 31 32 33 34 35 36 37 38 39 3A 3B 3C 3D 3E 3F
              40 41 42 43 44 45 46 47 48 49 4A 4B 4C 4D 4E 4F 50 51 52 53 54 55 56 57 58 59 5A 5B 5C 5D 5E 5F
              60 61 62 63 64 65 66 67 68 69 6A 6B 6C 6D 6E 6F 70 71 72 73 74 75 76 77 78 79 7A 7B 7C 7D 7E 7F
        reply: {bytes: 02 00 33 00}
      - source: section 1.3.3, with a constructed request
        request: {bytes: 07 00 33 00 B4 DE AD BE EF, fields: {index: 180, data: DEADBEEF}}
        error: {bytes: 02 00 33 03}
      - source: section 1.3.3, with a constructed request
        request: {bytes: 07 00 33 00 B4 DE AD BE EF, fields: {index: 180, data: DEADBEEF}}
        error: {bytes: 02 00 33 15}

  finish_firmware:
    doc: Ends a firmware image, which the reader then checks and installs.
    match: {code: 0x33}
    irreversible: true
    timeout: 60s
    request:
      - index: {const: FF FF}
    examples:
      - source: section 1.3.3
        request: {bytes: 03 00 33 FF FF}
        reply: {bytes: 02 00 33 00}
      - source: section 1.3.3
        request: {bytes: 03 00 33 FF FF}
        error: {bytes: 02 00 33 02}

  # Configuration. What is written is stored for good.

  get_general:
    doc: Reads the address, the modes, and the network and serial settings.
    match: {code: 0x3E}
    request:
      - section: {type: section, const: general}
    reply:
      - config: general_config
    examples:
      - source: section 2.3
        request: {bytes: 02 00 3E 00}
        reply:
          bytes: >-
            66 00 3E 00
            FF 00 00 01 00 00 00 00 00 00 00 00 00 00 00 00
            C0 A8 0E 48 FF FF FF 00 0B B8 00 00 00 00 00 00
            00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00
            00 00 4B 00 08 01 00 00 00 00 00 00 00 00 00 00
            00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00
            00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00
            00 00 00 00
          fields:
            config:
              address: 0xFF
              continuous_mode: off
              spontaneous_mode: off
              inventory_duration: 1
              ip_address: [192, 168, 14, 72]
              subnet_mask: [255, 255, 255, 0]
              port: 3000
              baud: 19200
              data_bits: 8
              stop_bits: 1
              parity: none
          erratum: {reason: Section 1.1.1 puts the inventory duration at byte 04. It is at byte 03.}
      - source: section 2.3
        framing: tcp
        request: {bytes: 01 46 46 02 30 32 30 30 33 45 30 30 03 74 0D}
        reply:
          bytes: >-
            01 46 46 02 36 36 30 30 33 45 30 30 46 46 30 30 30 30 30 31 30 30 30 30 30 30 30 30 30 30 30 30
            30 30 30 30 30 30 30 30 30 30 30 30 43 30 41 38 30 45 34 38 46 46 46 46 46 46 30 30 30 42 42 38
            30 30 30 30 30 30 30 30 30 30 30 30 30 30 30 30 30 30 30 30 30 30 30 30 30 30 30 30 30 30 30 30
            30 30 30 30 30 30 30 30 30 30 30 30 30 30 30 30 34 42 30 30 30 38 30 31 30 30 30 30 30 30 30 30
            30 30 30 30 30 30 30 30 30 30 30 30 30 30 30 30 30 30 30 30 30 30 30 30 30 30 30 30 30 30 30 30
            30 30 30 30 30 30 30 30 30 30 30 30 30 30 30 30 30 30 30 30 30 30 30 30 30 30 30 30 30 30 30 30
            30 30 30 30 30 30 30 30 30 30 30 30 30 30 30 30 30 30 30 30 03 73 0D
          fields:
            config:
              address: 0xFF
              continuous_mode: off
              spontaneous_mode: off
              inventory_duration: 1
              ip_address: [192, 168, 14, 72]
              subnet_mask: [255, 255, 255, 0]
              port: 3000
              baud: 19200
              data_bits: 8
              stop_bits: 1
              parity: none

  set_general:
    doc: >-
      Sets the address, the modes, and the network and serial settings.
      It replaces the whole section for good, so read that with `get_general` first.
    match: {code: 0x3D}
    request:
      - section: {type: section, const: general}
      - config: general_config
    examples:
      - source: constructed
        request:
          bytes: >-
            66 00 3D 00
            FF 00 00 01 00 00 00 00 00 00 00 00 00 00 00 00
            C0 A8 0E 48 FF FF FF 00 0B B8 00 00 00 00 00 00
            00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00
            00 00 4B 00 08 01 00 00 00 00 00 00 00 00 00 00
            00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00
            00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00
            00 00 00 00
          fields:
            config:
              address: 0xFF
              continuous_mode: off
              spontaneous_mode: off
              inventory_duration: 1
              ip_address: [192, 168, 14, 72]
              subnet_mask: [255, 255, 255, 0]
              port: 3000
              baud: 19200
              data_bits: 8
              stop_bits: 1
              parity: none
        reply: {bytes: 02 00 3D 00}

  get_antennas:
    doc: Reads the power and state of each antenna.
    match: {code: 0x3E}
    request:
      - section: {type: section, const: antennas}
    reply:
      - antennas: {type: antenna_config, count: rest, doc: One entry for each of the reader's antennas.}
    examples:
      - source: constructed
        request: {bytes: 02 00 3E 02}
        reply:
          bytes: 0E 00 3E 00 01 0C E4 0B B8 01 02 07 D0 07 D0 00
          fields:
            antennas:
              - {antenna: 1, tx_power: 3300, rx_power: 3000, enabled: on}
              - {antenna: 2, tx_power: 2000, rx_power: 2000, enabled: off}

  set_antennas:
    doc: >-
      Sets the power and state of each antenna.
      It replaces the whole section for good, so read that with `get_antennas` first.
    match: {code: 0x3D}
    request:
      - section: {type: section, const: antennas}
      - antennas: {type: antenna_config, count: rest, doc: One entry for each of the reader's antennas.}
    examples:
      - source: constructed
        request:
          bytes: 0E 00 3D 02 01 0C E4 0B B8 01 02 07 D0 07 D0 00
          fields:
            antennas:
              - {antenna: 1, tx_power: 3300, rx_power: 3000, enabled: on}
              - {antenna: 2, tx_power: 2000, rx_power: 2000, enabled: off}
        reply: {bytes: 02 00 3D 00}

  get_frequencies:
    doc: Reads the frequencies that the reader hops among, and how long it dwells.
    match: {code: 0x3E}
    request:
      - section: {type: section, const: frequencies}
    reply:
      - config: frequency_config
    examples:
      - source: constructed
        request: {bytes: 02 00 3E 03}
        reply:
          bytes: >-
            CE 00 3E 00
            00 0D 35 A4 00 0D 37 FC 00 0D 3A 54 00 0D 3C AC 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00
            00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00
            00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00
            00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00
            00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00
            00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00
            00 00 00 00 00 00 00 00 01 90 00 C8
          fields:
            config:
              frequencies: [865_700, 866_300, 866_900, 867_500,
                            0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0,
                            0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0]
              antenna_dwell: 400
              frequency_dwell: 200

  set_frequencies:
    doc: >-
      Sets the frequencies that the reader hops among, and how long it dwells.
      It replaces the whole section for good, so read that with `get_frequencies` first.
    match: {code: 0x3D}
    request:
      - section: {type: section, const: frequencies}
      - config: frequency_config
    examples:
      - source: constructed
        request:
          bytes: >-
            CE 00 3D 03
            00 0D 35 A4 00 0D 37 FC 00 0D 3A 54 00 0D 3C AC 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00
            00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00
            00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00
            00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00
            00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00
            00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00
            00 00 00 00 00 00 00 00 01 90 00 C8
          fields:
            config:
              frequencies: [865_700, 866_300, 866_900, 867_500,
                            0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0,
                            0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0]
              antenna_dwell: 400
              frequency_dwell: 200
        reply: {bytes: 02 00 3D 00}

  get_buffering:
    doc: Reads how the reader merges reads in its buffer.
    match: {code: 0x3E}
    request:
      - section: {type: section, const: buffering}
    reply:
      - config: buffering_config
    examples:
      - source: section 1.3.5, with constructed data
        request: {bytes: 02 00 3E 04}
        reply:
          bytes: 12 00 3E 00 00 00 00 00 00 00 01 00 01 00 00 00 00 00 00 00
          fields: {config: {unique_by_antenna: yes, rssi_policy: strongest, unique_by_data: no}}
          erratum: {reason: The length is printed as 02. It counts the data too.}
      - source: section 1.3.5
        request: {bytes: 02 00 3E 04}
        error: {bytes: 02 00 3E 15}

  set_buffering:
    doc: >-
      Sets how the reader merges reads in its buffer.
      It replaces the whole section for good, so read that with `get_buffering` first.
    match: {code: 0x3D}
    request:
      - section: {type: section, const: buffering}
      - config: buffering_config
    examples:
      - source: section 1.3.4, with constructed data
        request:
          bytes: 12 00 3D 04 00 00 00 00 00 00 01 00 01 00 00 00 00 00 00 00
          fields: {config: {unique_by_antenna: yes, rssi_policy: strongest, unique_by_data: no}}
          erratum: {reason: The text reads the length 0x12 as 131. It is 18.}
        reply: {bytes: 02 00 3D 00}

  get_gen2:
    doc: Reads the parameters of the air protocol.
    match: {code: 0x3E}
    request:
      - section: {type: section, const: gen2}
    reply:
      - config: gen2_config
    examples:
      - source: constructed
        request: {bytes: 02 00 3E 05}
        reply:
          bytes: >-
            22 00 3E 00
            01 00 07 00 00 00 00 00 00 00 00 00 FF 00 00 00
            00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00
          fields: {config: {session: s1, target: a, rf_mode: 0x07, q: dynamic}}

  set_gen2:
    doc: >-
      Sets the parameters of the air protocol.
      It replaces the whole section for good, so read that with `get_gen2` first.
    match: {code: 0x3D}
    request:
      - section: {type: section, const: gen2}
      - config: gen2_config
    examples:
      - source: constructed
        request:
          bytes: >-
            22 00 3D 05
            02 01 11 00 00 00 00 00 00 00 00 00 04 00 00 00
            00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00
          fields: {config: {session: s2, target: b, rf_mode: 0x11, q: 4}}
        reply: {bytes: 02 00 3D 00}

  read_section:
    doc: Reads any configuration section as bytes. Those with a published layout have typed commands too.
    match: {code: 0x3E}
    request:
      - section: section
    reply:
      - data: {type: bytes, doc: The whole section.}
    examples:
      - source: constructed
        request: {bytes: 02 00 3E 06, fields: {section: 6}}
        reply: {bytes: 04 00 3E 00 12 34, fields: {data: "1234"}}

  write_section:
    doc: >-
      Writes any configuration section as bytes. Those with a published layout have typed commands too. It replaces the
      whole section for good, so read that with `read_section` first.
    match: {code: 0x3D}
    request:
      - section: section
      - data:
          doc: The whole section, unused bytes included.
          type: bytes
          rule:
            - {that: section != general || size(data) == 100, doc: Section `general` has 100 bytes.}
            - that: section != antennas || size(data) > 0 && size(data) % 6 == 0
              doc: Section `antennas` has 6 bytes for each antenna.
            - {that: section != frequencies || size(data) == 204, doc: Section `frequencies` has 204 bytes.}
            - {that: section != buffering || size(data) == 16, doc: Section `buffering` has 16 bytes.}
            - {that: section != gen2 || size(data) == 32, doc: Section `gen2` has 32 bytes.}
    simulate: {sets: {read_section.data: data}}
    examples:
      - source: constructed
        request: {bytes: 04 00 3D 06 12 34, fields: {section: 6, data: "1234"}}
        reply: {bytes: 02 00 3D 00}
      - source: section 1.3.4, with a constructed request
        request: {bytes: 03 00 3D 01 00, fields: {section: region, data: "00"}}
        error: {bytes: 02 00 3D 15}

  reset_section:
    doc: Puts one configuration section back to its defaults.
    match: {code: 0x31}
    irreversible: true
    request:
      - section: section
    examples:
      - source: section 1.3.6
        request: {bytes: 02 00 31 04, fields: {section: buffering}}
        reply: {bytes: 02 00 31 00}

  # Radio

  set_rf:
    doc: Turns the radio on or off.
    match: {code: 0x39}
    request:
      - enabled: {type: bool, doc: Whether the radio is on.}
    examples:
      - source: section 1.3.7
        request:
          bytes: 02 00 39 01
          fields: {enabled: true}
          erratum: {reason: The example's 04 is neither of the two states., printed: 02 00 39 04}
        reply: {bytes: 02 00 39 00}

  measure_vswr:
    doc: >-
      Measures how much power an antenna reflects, as a voltage standing wave ratio at each frequency. A perfect match
      gives 1. The test uses the antenna's own transmit power.
    match: {code: 0xFE}
    timeout: 10s
    request:
      - antenna: {type: u8, range: 0..=32, doc: The antenna to test.}
    reply:
      - average:
          type: u16
          scale: 0.001
          doc: The ratio over all frequencies, in thousandths. It is not the plain mean of the samples.
      - samples: {type: vswr_sample, count: rest, doc: One measurement for each frequency.}
    examples:
      - source: section 1.3.8, with constructed samples
        request: {bytes: 02 00 FE 01, fields: {antenna: 1}}
        reply:
          bytes: 10 00 FE 00 05 29 00 0D 35 A4 05 0A 00 0D 37 FC 05 48
          fields:
            average: 1321
            samples:
              - {frequency: 865_700, vswr: 1290}
              - {frequency: 866_300, vswr: 1352}

  # Tags

  inventory:
    doc: Looks for tags for the configured `inventory_duration`, and returns them all at once.
    match: {code: 0x18}
    timeout: 30s  # the duration can be 25.5 s
    request:
      - antenna: {type: bool, default: true, doc: Whether each tag comes with its antenna.}
      - rssi: {type: bool, default: true, doc: Whether each tag comes with its signal strength.}
    reply:
      tag: {each: tags, epc: tag.epc, pc: tag.pc, crc: tag.crc, rssi: rssi, antenna: antenna}
      fields:
        - tags:
            doc: The tags that were found.
            count: rest
            fields:
              - tag: {type: tag_id, assumed: A tag is taken to come with its PC word and CRC as in the tag commands.}
              - antenna: {type: u8, if: request.antenna, doc: The antenna that heard the tag.}
              - rssi: {type: i8, unit: dBm, if: request.rssi, doc: The strength of the tag's answer.}
    examples:
      - source: sections 1.3.9 and 2.3
        request: {bytes: 03 00 18 01 01, fields: {antenna: true, rssi: true}}
        reply: {bytes: 02 00 18 00, fields: {tags: []}}
      - source: section 2.3
        framing: tcp
        request:
          bytes: 01 46 46 02 30 33 30 30 31 38 30 31 30 31 03 0A 0D
          fields: {antenna: true, rssi: true}
        reply: {bytes: 01 46 46 02 30 32 30 30 31 38 30 30 03 0B 0D, fields: {tags: []}}
      - source: constructed
        request: {bytes: 03 00 18 01 01, fields: {antenna: true, rssi: true}}
        reply:
          bytes: >-
            20 00 18 00
            08 30 00 E2 00 34 11 B8 02 01 13 83 25 85 66 03 E6 01 DB
            04 10 00 CA FE 00 01 D8 16 02 EC
          fields:
            tags:
              - {tag: {pc: 0x3000, epc: E2003411B802011383258566, crc: 0x03E6}, antenna: 1, rssi: -37}
              - {tag: {pc: 0x1000, epc: CAFE0001, crc: 0xD816}, antenna: 2, rssi: -20}
      - source: constructed
        request: {bytes: 03 00 18 00 01, fields: {antenna: false, rssi: true}}
        reply:
          bytes: 0C 00 18 00 04 10 00 CA FE 00 01 D8 16 EC
          fields:
            tags:
              - {tag: {pc: 0x1000, epc: CAFE0001, crc: 0xD816}, rssi: -20}

  write_epc:
    doc: Gives a tag a new EPC. The reader works out the new PC word and CRC.
    match: {code: 0x1E}
    timeout: 5s
    request:
      - tag: tag_id
      - password: password
      - new_epc:
          doc: The new EPC, without PC word or CRC.
          type: bytes
          rule: {that: "size(new_epc) in [2..=62] && size(new_epc) % 2 == 0", doc: An EPC is 1 to 31 whole words.}
    access: {renames: new_epc, picks: &tag {by: tag.epc, pc: tag.pc, crc: tag.crc}}
    examples:
      - source: section 1.3.10, with a constructed request
        request:
          bytes: 1A 00 1E 08 30 00 E2 00 34 11 B8 02 01 13 83 25 85 66 03 E6 00 00 00 00 CA FE 00 01
          fields: {tag: {pc: 0x3000, epc: E2003411B802011383258566, crc: 0x03E6}, new_epc: CAFE0001}
        reply: {bytes: 02 00 1E 00}

  read_tag:
    doc: Reads words from one memory bank of a tag.
    match: {code: 0x19}
    timeout: 5s
    request:
      - tag: tag_id
      - password: password
      - bank: {type: memory_bank, range: 0..=3}
      - start:
          doc: The first word to read.
          type: u32
          unit: word
          assumed: >-
            The address is taken to count words, and the EPC bank to be laid out as Gen2 has it: the CRC at word 0, the
            PC word at 1 and the EPC from 2. Sections 1.2.3 and 1.3.10 put the PC word at 0, the EPC from 1 and the CRC
            last. That decides where a write lands, so read the bank before you write to it.
      - words: {type: u8, unit: word, range: 1..=64, doc: How much to read.}
    reply:
      - data:
          doc: The words that were read.
          type: bytes
          rule: {that: size(data) > 0 && size(data) % 2 == 0, doc: A tag gives one or more whole words.}
    access: {reads: data, bank: bank, start: start, length: words, picks: *tag}
    examples:
      - source: constructed
        request:
          bytes: 1C 00 19 08 30 00 E2 00 34 11 B8 02 01 13 83 25 85 66 03 E6 00 00 00 00 02 00 00 00 00 02
          fields: {tag: {pc: 0x3000, epc: E2003411B802011383258566, crc: 0x03E6}, bank: tid, start: 0, words: 2}
        reply: {bytes: 06 00 19 00 E2 80 11 05, fields: {data: E2801105}}

  write_tag:
    doc: >-
      Writes words to one memory bank of a tag. It leaves the PC word and the CRC alone, so change an EPC with
      `write_epc`.
    match: {code: 0x1A}
    timeout: 5s
    request:
      - tag: tag_id
      - password: password
      - bank: {type: memory_bank, range: 0..=3}
      - start:
          doc: The first word to write.
          type: u32
          unit: word
          assumed: >-
            The address is taken to count words, and the EPC bank to be laid out as Gen2 has it: the CRC at word 0, the
            PC word at 1 and the EPC from 2. Sections 1.2.3 and 1.3.10 put the PC word at 0, the EPC from 1 and the CRC
            last. That decides where a write lands, so read the bank before you write to it.
      - words: {type: u8, range: 1..=64}
      - data: {type: bytes, size: words * 2, doc: Up to 64 words to write.}
    access: {writes: data, bank: bank, start: start, picks: *tag}
    examples:
      - source: section 1.3.12, with a constructed request
        request:
          bytes: 20 00 1A 08 30 00 E2 00 34 11 B8 02 01 13 83 25 85 66 03 E6 00 00 00 00 03 00 00 00 04 02 DE AD BE EF
          fields: {tag: {pc: 0x3000, epc: E2003411B802011383258566, crc: 0x03E6}, bank: user, start: 4, data: DEADBEEF}
          erratum: {reason: The table puts the code first. The length comes first as in every packet.}
        reply:
          bytes: 02 00 1A 00
          erratum: {reason: The text announces several packets of data. The reply is this one status.}

  kill_tag:
    doc: Silences a tag for good.
    match: {code: 0x1C}
    irreversible: true
    timeout: 5s
    request:
      - tag: tag_id
      - password: {type: u32, doc: The kill password. A tag whose password is 0 cannot be killed.}
    access: {does: kill, picks: *tag}
    examples:
      - source: section 1.3.13, with a constructed request
        request:
          bytes: 16 00 1C 08 30 00 E2 00 34 11 B8 02 01 13 83 25 85 66 03 E6 87 65 43 21
          fields: {tag: {pc: 0x3000, epc: E2003411B802011383258566, crc: 0x03E6}, password: 0x87654321}
        reply: {bytes: 02 00 1C 00}

  # The database, a ring buffer of the tags that continuous mode has found

  read_database:
    doc: Returns the latest records of the database. It needs continuous mode.
    match: {code: 0x06}
    timeout: 15s  # the longest reply takes 9 s at 19200 baud
    request:
      - limit: {type: u8, range: 1..=255, default: 255, doc: The most records to return.}
      - remove: {type: bool, default: false, doc: Whether the returned records leave the database.}
    reply:
      tag: {each: records, epc: tag.epc, pc: tag.pc, crc: tag.crc, rssi: rssi, antenna: antenna}
      fields:
        - records: {type: record, count: rest, doc: The records; none if the database is empty.}
    simulate: {limit: limit}
    examples:
      - source: section 1.3.15, with a constructed request
        request: {bytes: 03 00 06 FF 00, fields: {limit: 255, remove: false}}
        reply: {bytes: 02 00 06 00, fields: {records: []}}
      - source: constructed
        request: {bytes: 03 00 06 0A 01, fields: {limit: 10, remove: true}}
        reply:
          bytes: >-
            20 00 06 00
            08 30 00 E2 00 34 11 B8 02 01 13 83 25 85 66 03 E6 01 DB
            04 10 00 CA FE 00 01 D8 16 FF FF
          fields:
            records:
              - {tag: {pc: 0x3000, epc: E2003411B802011383258566, crc: 0x03E6}, antenna: 1, rssi: -37}
              - {tag: {pc: 0x1000, epc: CAFE0001, crc: 0xD816}}

  count_records:
    doc: Counts the records in the database. It needs continuous mode.
    match: {code: 0x07}
    reply:
      - records: {type: u32le, doc: How many records there are.}
    simulate: {counts: records}
    examples:
      - source: section 1.3.16, with a constructed count
        request:
          bytes: 01 00 07
          erratum: {reason: The length is printed as 02 for a packet of one byte., printed: 02 00 07}
        reply: {bytes: 06 00 07 00 2C 01 00 00, fields: {records: 300}}

  clear_database:
    doc: Deletes every record of the database.
    match: {code: 0x08}
    irreversible: true
    examples:
      - source: section 1.3.17
        request:
          bytes: 01 00 08
          erratum: {reason: The length is printed as 02 for a packet of one byte., printed: 02 00 08}
        reply: {bytes: 02 00 08 00}

errors:
  no_tag:
    doc: The tag did not answer.
    match: {status: 0x01}
    commands: [write_epc, read_tag, write_tag, kill_tag]
    means: no_tag
    examples:
      - {source: section 1.3.10, bytes: 02 00 1E 01, header: {code: 0x1E}}
      - {source: section 1.3.11, bytes: 02 00 19 01, header: {code: 0x19}}
      - {source: section 1.3.12, bytes: 02 00 1A 01, header: {code: 0x1A}}
      - {source: section 1.3.13, bytes: 02 00 1C 01, header: {code: 0x1C}}

  read_failed:
    doc: The read failed, or the tag does not let that memory be read.
    match: {status: 0x02}
    commands: [read_tag]
    simulate: {when: [overrun, locked, wrong_password]}
    examples:
      - {source: section 1.3.11, bytes: 02 00 19 02}

  write_failed:
    doc: The write failed, or the tag does not let that memory be written.
    match: {status: 0x02}
    commands: [write_epc, write_tag]
    simulate: {when: [overrun, locked, wrong_password, low_power]}
    examples:
      - {source: section 1.3.10, bytes: 02 00 1E 02, header: {code: 0x1E}}
      - {source: section 1.3.12, bytes: 02 00 1A 02, header: {code: 0x1A}}

  kill_failed:
    doc: The tag was not killed.
    match: {status: 0x02}
    commands: [kill_tag]
    simulate: {when: [wrong_password, low_power]}
    examples:
      - {source: section 1.3.13, bytes: 02 00 1C 02}

  bad_image:
    doc: The firmware image is not valid.
    match: {status: 0x02}
    commands: [write_firmware, finish_firmware]
    simulate: {when: bad_value}

  flash_failed:
    doc: The firmware could not be written to flash.
    match: {status: 0x03}
    commands: [write_firmware, finish_firmware]

  nak:
    doc: The reader refused the command.
    match: {status: 0x15}
    fields:
      - reason:
          doc: Why, where the reader says.
          optional: true
          values:
            continuous_mode_off: {value: 0x01, doc: The database needs continuous mode.}
    simulate: {when: bad_value}
    examples:
      - {source: section 1.3.1, bytes: 02 00 30 15, header: {code: 0x30}}
      - {source: section 1.3.2, bytes: 02 00 34 15, header: {code: 0x34}}
      - {source: section 1.3.6, bytes: 02 00 31 15, header: {code: 0x31}}
      - {source: section 1.3.7, bytes: 02 00 39 15, header: {code: 0x39}}
      - {source: section 1.3.8, bytes: 02 00 FE 15, header: {code: 0xFE}}
      - {source: section 1.3.9, bytes: 02 00 18 15, header: {code: 0x18}}
      - {source: section 1.3.10, bytes: 02 00 1E 15, header: {code: 0x1E}}
      - {source: section 1.3.11, bytes: 02 00 19 15, header: {code: 0x19}}
      - {source: section 1.3.12, bytes: 02 00 1A 15, header: {code: 0x1A}}
      - {source: section 1.3.13, bytes: 02 00 1C 15, header: {code: 0x1C}}
      - {source: section 1.3.14, bytes: 02 00 E9 15, header: {code: 0xE9}}
      - {source: section 1.3.15, bytes: 02 00 06 15, header: {code: 0x06}}
      - {source: section 1.3.15, bytes: 03 00 06 15 01, header: {code: 0x06}, fields: {reason: continuous_mode_off}}
      - {source: section 1.3.16, bytes: 02 00 07 15, header: {code: 0x07}}
      - {source: section 1.3.16, bytes: 03 00 07 15 01, header: {code: 0x07}, fields: {reason: continuous_mode_off}}
      - {source: section 1.3.17, bytes: 02 00 08 15, header: {code: 0x08}}

  failure:
    doc: The reader answered with a status that has no published meaning for this command.
    if: header.status != 0x00 && header.status != 0x15
    fields:
      - status: {type: u8, in: header, doc: The status byte.}
      - reason: {type: u8, optional: true, doc: "A further code, if the reader adds one."}
    examples:
      - {source: constructed, bytes: 02 00 30 7F, header: {code: 0x30}, fields: {status: 0x7F}}
