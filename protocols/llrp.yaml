# yaml-language-server: $schema=../docs/definition.schema.json
format: 1
name: llrp
doc: >-
  Fixed UHF readers that speak EPCglobal's Low Level Reader Protocol, such as Impinj's and Zebra's. It covers
  capabilities, configuration and inventory, but no AccessSpecs. A reader serves one client at a time.
source: The LLRP standard 1.0.1, and captures and field notes of the sllurp project.
link: {port: 5084, timeout: 5s}

framings:
  tcp:
    max: 655360
    both:
      - reserved: {bits: 3, const: 0}
      - version: {bits: 3, only: 1..=2, default: 1, doc: "1 for LLRP 1.0.1. A later reader refuses a version in its own."}
      - kind: {bits: 10, doc: The message's type.}
      - length: {type: u32, size_of: reserved..=payload}
      - id: {type: u32, sequence: 1..=0xFFFFFFFF}
      - payload: message

success: {kind: request.kind + 10}

# ROSpecs and AccessSpecs outlive their connection, and an earlier client's could hide tags or write to them.
inventory:
  start:
    - {send: delete_access_spec id=0, optional: true}
    - {send: delete_ro_spec id=0, optional: true}
    - set_reader_config keepalive.period=10s
    - add_ro_spec
    - enable_ro_spec id=1
    - enable_events_and_reports
    - start_ro_spec id=1
  stop:
    - {send: stop_ro_spec id=1, optional: true}
    - delete_ro_spec id=0
  close: close_connection
  stop_hint: "`delete_ro_spec id=0` ends what another program left running."

config:
  reader: get_reader_config

types:
  # The two heads that a parameter can have.
  tlv:
    fields:
      - reserved: {bits: 6, const: 0}
      - type: {bits: 10}
      - length: {type: u16, size_of: reserved..=value}
      - value: message
  tv:
    fields:
      - marker: {bits: 1, const: 1}
      - type: {bits: 7}
      - value: message

  microseconds: {type: u64, unit: µs}
  spec_id: {type: u32, doc: The ROSpec's id; 0 for all.}

  # Status

  status_code:
    doc: How a request went.
    type: u16
    values:
      success: 0
      message_parameter_error: {value: 100, doc: A parameter of the message is wrong.}
      message_field_error: {value: 101, doc: A field of the message is wrong.}
      message_unexpected_parameter: {value: 102, doc: The message has a parameter that doesn't belong there.}
      message_missing_parameter: {value: 103, doc: The message lacks a parameter.}
      message_duplicate_parameter: {value: 104, doc: The message has a parameter twice.}
      message_overflow_parameter: {value: 105, doc: The message has too many parameters.}
      message_overflow_field: {value: 106, doc: A field of the message has too many values.}
      message_unknown_parameter: {value: 107, doc: The message has an unknown parameter.}
      message_unknown_field: {value: 108, doc: The message has an unknown field.}
      unsupported_message: {value: 109, doc: The reader doesn't know this message.}
      unsupported_version: {value: 110, doc: The reader doesn't speak this version of LLRP.}
      message_unsupported_parameter: {value: 111, doc: The reader doesn't support a parameter of the message.}
      parameter_error: {value: 200, doc: A nested parameter is wrong.}
      field_error: {value: 201, doc: A field of a parameter is wrong.}
      unexpected_parameter: {value: 202, doc: A nested parameter doesn't belong there.}
      missing_parameter: {value: 203, doc: A nested parameter is missing.}
      duplicate_parameter: {value: 204, doc: A nested parameter comes twice.}
      overflow_parameter: {value: 205, doc: A parameter has too many nested ones.}
      overflow_field: {value: 206, doc: A field of a parameter has too many values.}
      unknown_parameter: {value: 207, doc: A nested parameter is unknown.}
      unknown_field: {value: 208, doc: A field of a parameter is unknown.}
      unsupported_parameter: {value: 209, doc: The reader doesn't support a nested parameter.}
      invalid: {value: 300, doc: A value is invalid.}
      out_of_range: {value: 301, doc: A value is out of range.}
      device_error: {value: 401, doc: The reader has a fault.}

  field_error:
    key: {tlv: 288}
    fields:
      - field: {type: u16, doc: "Which field, counted from 0."}
      - code: status_code

  parameter_error:
    key: {tlv: 289}
    doc: An error in a parameter. One in a parameter within that is among its other options.
    fields:
      - parameter: {type: u16, doc: The parameter's type.}
      - code: status_code
      - field_error: field_error

  status:
    key: {tlv: 287}
    optional: false
    doc: LLRPStatus.
    fields:
      - code: {type: status_code, success: success}
      - description_size: u16
      - description: {type: text, size: description_size, default: ""}
      - field_error: field_error
      - parameter_error: parameter_error

  done:
    doc: The reader did as it was asked.
    fields:
      - status: status

  refusal:
    doc: An LLRPStatus as plain fields, which a refusal can keep.
    fields:
      - parameter: {const: 01 1F}
      - length: {type: u16, size_of: parameter..=details}
      - code: status_code
      - description_size: u16
      - description: {type: text, size: description_size, max: 512, doc: The reader's own words.}
      - details: {type: bytes, max: 128, doc: "Any FieldError and ParameterError, with their heads."}

  custom:
    key: {tlv: 1023}
    repeated: true
    doc: A vendor's own parameter.
    fields:
      - vendor: {type: u32, doc: "25882 is Impinj, and 161 Zebra."}
      - subtype: u32
      - data: bytes

  # Capabilities

  general_capabilities:
    key: {tlv: 137}
    doc: GeneralDeviceCapabilities.
    fields:
      - antennas: {type: u16, doc: How many antennas it supports.}
      - can_set_antenna_properties: flag
      - has_utc_clock: flag
      - reserved: {type: reserved, bits: 14}
      - vendor: {type: u32, doc: The maker's IANA number.}
      - model: u32
      - firmware_size: u16
      - firmware: {type: text, size: firmware_size}
      - sensitivities: {key: {tlv: 139}, repeated: true, fields: [index: u16, sensitivity: {type: i16, unit: dB}]}
      - sensitivity_ranges: {key: {tlv: 149}, repeated: true, fields: [antenna: u16, min_index: u16, max_index: u16]}
      - gpio: {key: {tlv: 141}, fields: [inputs: u16, outputs: u16]}
      - air_protocols:
          key: {tlv: 140}
          repeated: true
          fields: [antenna: u16, count: u16, protocols: {type: air_protocol, count: count}]

  air_protocol:
    values: {unspecified: 0, gen2: 1}

  llrp_capabilities:
    key: {tlv: 142}
    doc: LLRPCapabilities.
    fields:
      - can_survey: flag
      - can_report_buffer_fill: flag
      - has_client_requests: flag
      - has_state_aware_singulation: flag
      - can_hold_reports: flag
      - reserved: {type: reserved, bits: 3}
      - priorities: u8
      - client_request_timeout: {type: u16, unit: ms}
      - max_ro_specs: u32
      - max_specs_per_ro_spec: u32
      - max_inventories_per_ai_spec: u32
      - max_access_specs: u32
      - max_op_specs_per_access_spec: u32

  power_level:
    key: {tlv: 145}
    doc: TransmitPowerLevelTableEntry. Tables differ between readers, and some begin with index 0.
    fields:
      - index: u16
      - power: {type: i16, unit: dBm, scale: 0.01}

  frequency_information:
    key: {tlv: 146}
    doc: FrequencyInformation. Channels count from 1.
    fields:
      - hopping: flag
      - reserved: {type: reserved, bits: 7}
      - hop_tables:
          key: {tlv: 147}
          repeated: true
          fields: [id: u8, reserved: reserved, count: u16, frequencies: {type: u32, unit: kHz, count: count}]
      - fixed_table: {key: {tlv: 148}, fields: [count: u16, frequencies: {type: u32, unit: kHz, count: count}]}

  rf_mode:
    key: {tlv: 329}
    doc: C1G2UHFRFModeTableEntry.
    fields:
      - mode: {type: u32, doc: "What `rf_control` names it by."}
      - divide_ratio: {bits: 1, values: {dr_8: 0, dr_64_3: 1}}
      - is_conformant: flag
      - reserved: {type: reserved, bits: 6}
      - encoding: {values: {fm0: 0, miller_2: 1, miller_4: 2, miller_8: 3}}
      - modulation: {values: {pr_ask: 0, ssb_ask: 1, dsb_ask: 2}}
      - spectral_mask: {values: {unknown: 0, single: 1, multiple: 2, dense: 3}}
      - data_rate: {type: u32, unit: bit/s}
      - pie: {type: u32, scale: 0.001}
      - min_tari: {type: u32, unit: ns}
      - max_tari: {type: u32, unit: ns}
      - tari_step: {type: u32, unit: ns}

  regulatory_capabilities:
    key: {tlv: 143}
    doc: RegulatoryCapabilities.
    fields:
      - country: {type: u16, doc: Its number in ISO 3166.}
      - standard: {type: u16, values: {unspecified: 0, fcc: 1, etsi_302_208: 2}}
      - uhf_band:
          key: {tlv: 144}
          fields:
            - power_levels: {type: power_level, repeated: true}
            - frequencies: frequency_information
            - mode_tables: {key: {tlv: 328}, repeated: true, fields: [modes: {type: rf_mode, repeated: true}]}
      - custom: custom

  gen2_capabilities:
    key: {tlv: 327}
    doc: C1G2LLRPCapabilities.
    fields:
      - can_block_erase: flag
      - can_block_write: flag
      - reserved: {type: reserved, bits: 6}
      - max_filters: u16

  # Configuration

  identification:
    key: {tlv: 218}
    fields:
      - kind: {values: {mac: 0, epc: 1}}
      - size: u16
      - id: {type: bytes, size: size}

  antenna_properties:
    key: {tlv: 221}
    repeated: true
    fields:
      - connected: flag
      - reserved: {type: reserved, bits: 7}
      - antenna: u16
      - gain: {type: i16, unit: dBi, scale: 0.01}

  rf_transmitter:
    key: {tlv: 224}
    fields:
      - hop_table: {type: u16, doc: "An id from the capabilities, if the reader hops. Table 1 may not exist."}
      - channel: {type: u16, doc: "A channel, if it doesn't hop."}
      - power_index: {type: u16, doc: "An `index` of the capabilities' `power_levels`, and not dBm."}

  inventory_command:
    key: {tlv: 330}
    repeated: true
    doc: C1G2InventoryCommand. Any filters are among its other options.
    fields:
      - state_aware: {type: flag, default: false}
      - reserved: {type: reserved, bits: 7}
      - rf_control:
          key: {tlv: 335}
          fields:
            - mode: {type: u16, doc: "The `mode` of an entry in the capabilities, and not its position."}
            - tari: {type: u16, unit: ns, default: 0}
      - singulation:
          key: {tlv: 336}
          fields:
            - session: {bits: 2, values: {s0: 0, s1: 1, s2: 2, s3: 3}, default: s0}
            - reserved: {type: reserved, bits: 6}
            - population: {type: u16, default: 32, doc: How many tags to expect.}
            - transit_time: {type: u32, unit: ms, default: 0}
      - custom: custom

  antenna_configuration:
    key: {tlv: 222}
    repeated: true
    fields:
      - antenna: {type: u16, default: 0, doc: 0 for all.}
      - sensitivity_index: {key: {tlv: 223}, type: u16}
      - transmitter: rf_transmitter
      - inventory_commands: inventory_command

  event_switches:
    key: {tlv: 244}
    doc: ReaderEventNotificationSpec.
    fields:
      - states:
          key: {tlv: 245}
          repeated: true
          fields:
            - event:
                type: u16
                values: {hop: 0, gpi: 1, ro_spec: 2, buffer_level: 3, exception: 4, survey: 5, ai_spec: 6, ai_spec_details: 7, antenna: 8}
            - on: flag
            - reserved: {type: reserved, bits: 7}

  report_content:
    key: {tlv: 238}
    optional: false
    doc: TagReportContentSelector.
    fields:
      - ro_spec: {type: flag, default: false}
      - spec_index: {type: flag, default: false}
      - inventory_spec: {type: flag, default: false}
      - antenna: {type: flag, default: true}
      - channel: {type: flag, default: false}
      - rssi: {type: flag, default: true}
      - first_seen: {type: flag, default: false}
      - last_seen: {type: flag, default: false}
      - seen_count: {type: flag, default: false}
      - access_spec: {type: flag, default: false}
      - reserved: {type: reserved, bits: 6}
      - memory:
          key: {tlv: 348}
          doc: C1G2EPCMemorySelector.
          default: {}
          fields: [crc: {type: flag, default: false}, pc: {type: flag, default: false}, reserved: {type: reserved, bits: 6}]

  report_spec:
    key: {tlv: 237}
    doc: ROReportSpec. Readers differ in their own, and some then report nothing.
    fields:
      - trigger:
          default: ro_spec_end
          values:
            none: {value: 0, doc: Only when asked by `get_report`.}
            ai_spec_end: {value: 1, doc: "After `tags` tags, or at the end of the AISpec."}
            ro_spec_end: {value: 2, doc: "After `tags` tags, or at the end of the ROSpec."}
      - tags: {type: u16, default: 1, doc: 0 for no limit.}
      - content: report_content
      - custom: custom

  access_report_spec: {key: {tlv: 239}, values: {with_ro_report: 0, access_spec_end: 1}}

  keepalive_spec:
    key: {tlv: 220}
    fields:
      - periodic: {type: bool, default: true}
      - period: {type: u32, unit: ms}

  gpi_state:
    key: {tlv: 225}
    repeated: true
    fields:
      - port: u16
      - enabled: flag
      - reserved: {type: reserved, bits: 7}
      - state: {values: {low: 0, high: 1, unknown: 2}, default: unknown}

  gpo_state:
    key: {tlv: 219}
    repeated: true
    fields: [port: u16, high: flag, reserved: {type: reserved, bits: 7}]

  events_and_reports:
    key: {tlv: 226}
    fields:
      - hold: {type: flag, doc: "After a reconnect, reports wait for `enable_events_and_reports`."}
      - reserved: {type: reserved, bits: 7}

  # Reader operations

  ro_boundary:
    key: {tlv: 178}
    optional: false
    doc: ROBoundarySpec. The details of a periodic or GPI trigger are among that trigger's other options.
    fields:
      - start:
          key: {tlv: 179}
          optional: false
          fields:
            - trigger: {values: {by_request: 0, once_enabled: 1, periodic: 2, gpi: 3}, default: by_request}
            - periodic: {key: {tlv: 180}, fields: [offset: {type: u32, unit: ms}, period: {type: u32, unit: ms}, utc: utc]}
            - gpi: gpi_trigger
      - stop:
          key: {tlv: 182}
          optional: false
          fields:
            - trigger: {values: {never: 0, duration: 1, gpi: 2}, default: never}
            - duration: {type: u32, unit: ms, default: 0}
            - gpi: gpi_trigger

  utc: {key: {tlv: 128}, type: microseconds, doc: Since 1970. A reader's clock may be unset.}

  gpi_trigger:
    key: {tlv: 181}
    fields: [port: u16, high: flag, reserved: {type: reserved, bits: 7}, timeout: {type: u32, unit: ms}]

  ai_spec:
    key: {tlv: 183}
    doc: AISpec.
    fields:
      - count: u16
      - antennas: {type: u16, count: count, default: [0], doc: A lone 0 means all.}
      - stop:
          key: {tlv: 184}
          optional: false
          fields:
            - trigger: {values: {never: 0, duration: 1, gpi: 2, tags_seen: 3}, default: never}
            - duration: {type: u32, unit: ms, default: 0}
            - gpi: gpi_trigger
            - tags_seen:
                key: {tlv: 185}
                fields:
                  - kind: {values: {tags: 0, quiet: 1, attempts: 2}}
                  - reserved: reserved
                  - tags: u16
                  - attempts: u16
                  - quiet: {type: u16, unit: ms}
                  - timeout: {type: u32, unit: ms}
      - inventories:
          key: {tlv: 186}
          repeated: true
          doc: InventoryParameterSpec.
          default: [{}]
          fields:
            - id: {type: u16, range: 1..=65535, default: 1}
            - protocol: {type: air_protocol, default: gen2}
            - antennas: antenna_configuration
            - custom: custom
      - custom: custom

  ro_spec:
    key: {tlv: 177}
    doc: ROSpec. By default it reads on all antennas until it is stopped, and reports each tag with its antenna and RSSI.
    fields:
      - id: {type: u32, range: 1..=0xFFFFFFFF, default: 1}
      - priority: {type: u8, range: 0..=7, default: 0}
      - state: {values: {disabled: 0, inactive: 1, active: 2}, default: disabled}
      - boundary: ro_boundary
      - ai_specs: {type: ai_spec, repeated: true, default: [{}]}
      - report: {type: report_spec, default: {}}

  # Reports

  tag_report:
    key: {tlv: 240}
    doc: TagReportData. It has what the `content` of a report spec asks for.
    assumed: The standard lets a reader leave out a value that is the same as the last. No reader is known to, so it stays absent.
    tag: {epc: [epc, epc_data.epc], pc: pc, crc: crc, rssi: rssi, antenna: antenna}
    fields:
      - epc: {key: {tv: 13}, type: bytes, size: 12, doc: An EPC of 96 bits.}
      - epc_data: {key: {tlv: 241}, doc: An EPC of any length., fields: [bits: u16, epc: {type: bytes, size: (bits + 7) / 8}]}
      - ro_spec: {key: {tv: 9}, type: u32}
      - spec_index: {key: {tv: 14}, type: u16}
      - inventory_spec: {key: {tv: 10}, type: u16}
      - antenna: {key: {tv: 1}, type: u16}
      - rssi: {key: {tv: 6}, type: i8, unit: dBm, doc: The peak.}
      - channel: {key: {tv: 7}, type: u16}
      - first_seen: {key: {tv: 2}, type: microseconds, doc: Since 1970.}
      - first_seen_uptime: {key: {tv: 3}, type: microseconds}
      - last_seen: {key: {tv: 4}, type: microseconds, doc: Since 1970.}
      - last_seen_uptime: {key: {tv: 5}, type: microseconds}
      - seen_count: {key: {tv: 8}, type: u16}
      - pc: {key: {tv: 12}, type: u16}
      - crc: {key: {tv: 11}, type: u16}
      - xpc_1: {key: {tv: 19}, type: u16}
      - xpc_2: {key: {tv: 20}, type: u16}
      - access_spec: {key: {tv: 16}, type: u32}
      - client_request_result: {key: {tv: 15}, type: u16}
      - op_spec: {key: {tv: 17}, type: u16}
      - singulation_details: {key: {tv: 18}, fields: [collisions: u16, empty_slots: u16]}
      - custom: custom

  tag_reports:
    doc: RO_ACCESS_REPORT. It can be empty.
    fields:
      - tags: {type: tag_report, repeated: true}
      - custom: custom

  event_data:
    key: {tlv: 246}
    optional: false
    doc: ReaderEventNotificationData.
    fields:
      - time: utc
      - uptime: {key: {tlv: 129}, type: microseconds}
      - ro_spec:
          key: {tlv: 249}
          fields: [change: {values: {started: 0, ended: 1, preempted: 2}}, id: u32, preempted_by: u32]
      - buffer_level: {key: {tlv: 250}, type: u8, unit: "%"}
      - buffer_overflow: {key: {tlv: 251}, doc: Reports were lost.}
      - exception:
          key: {tlv: 252}
          fields:
            - size: u16
            - message: {type: text, size: size}
            - ro_spec: {key: {tv: 9}, type: u32}
            - spec_index: {key: {tv: 14}, type: u16}
            - inventory_spec: {key: {tv: 10}, type: u16}
            - antenna: {key: {tv: 1}, type: u16}
            - access_spec: {key: {tv: 16}, type: u32}
            - op_spec: {key: {tv: 17}, type: u16}
            - custom: custom
      - antenna: {key: {tlv: 255}, fields: [connected: bool, antenna: u16]}
      - connection:
          key: {tlv: 256}
          type: u16
          success: [accepted, other_tried]
          values:
            accepted: 0
            busy_calling_out: {value: 1, doc: "It has a connection already, which it opened itself."}
            busy_with_client: {value: 2, doc: "Another client is connected, and it serves one at a time."}
            refused: {value: 3, doc: It gives no reason.}
            other_tried: {value: 4, doc: Another client has tried to connect.}
      - closing: {key: {tlv: 257}, doc: The reader closes the connection.}
      - custom: custom

commands:
  get_reader_capabilities:
    doc: Reads what the reader can do, with its tables of powers, frequencies and modes.
    match: {kind: 1}
    request:
      - what: {values: {all: 0, general: 1, llrp: 2, regulatory: 3, air_protocol: 4}, default: all}
      - custom: custom
    reply:
      - status: status
      - general: general_capabilities
      - llrp: llrp_capabilities
      - regulatory: regulatory_capabilities
      - gen2: gen2_capabilities
      - custom: custom
    examples:
      - source: constructed
        request: {bytes: 04 01 0000000B 00000001 00}
        reply:
          bytes:
            - 04 0B 000000C4 00000001 011F0008 0000 0000
            - 0089002E 0001 4000 0000651A 00000001 0003 312E30 008B0008 0001 0000 008D0008 0004 0004 008C0009 0001 0001 01
            - 008E001C 08 01 0000 00000001 00000020 00000001 000005E4 00000008
            - 008F0061 0348 0001 00900059 00910008 0001 03E8 00910008 0002 07D0 00910008 0003 0BB8
            - 00920019 80 00930014 01 00 0003 000DC65E 000DC852 000DCA46
            - 01480024 01490020 00000002 C0 02 00 03 000426A0 000007D0 00004E20 00004E20 00000000
            - 01470007 40 0002
          fields:
            status: {code: success}
            general:
              antennas: 1
              can_set_antenna_properties: false
              has_utc_clock: true
              vendor: 25882
              model: 1
              firmware: "1.0"
              sensitivities: [{index: 1, sensitivity: 0}]
              gpio: {inputs: 4, outputs: 4}
              air_protocols: [{antenna: 1, protocols: [gen2]}]
            llrp:
              can_survey: false
              can_report_buffer_fill: false
              has_client_requests: false
              has_state_aware_singulation: false
              can_hold_reports: true
              priorities: 1
              client_request_timeout: 0
              max_ro_specs: 1
              max_specs_per_ro_spec: 32
              max_inventories_per_ai_spec: 1
              max_access_specs: 1508
              max_op_specs_per_access_spec: 8
            regulatory:
              country: 840
              standard: fcc
              uhf_band:
                power_levels: [{index: 1, power: 1000}, {index: 2, power: 2000}, {index: 3, power: 3000}]
                frequencies: {hopping: true, hop_tables: [{id: 1, frequencies: [902750, 903250, 903750]}]}
                mode_tables:
                  - modes:
                      - mode: 2
                        divide_ratio: dr_64_3
                        is_conformant: true
                        encoding: miller_4
                        modulation: pr_ask
                        spectral_mask: dense
                        data_rate: 272032
                        pie: 2000
                        min_tari: 20000
                        max_tari: 20000
                        tari_step: 0
            gen2: {can_block_erase: false, can_block_write: true, max_filters: 2}

  get_reader_config:
    doc: Reads the configuration.
    match: {kind: 2}
    request:
      - antenna: {type: u16, default: 0, doc: 0 for all.}
      - what:
          default: all
          values:
            all: 0
            identification: 1
            antenna_properties: 2
            antenna_configuration: 3
            report_spec: 4
            event_switches: 5
            access_report_spec: 6
            configuration_state: 7
            keepalive: 8
            gpi: 9
            gpo: 10
            events_and_reports: 11
      - gpi_port: {type: u16, default: 0, doc: 0 for all.}
      - gpo_port: {type: u16, default: 0, doc: 0 for all.}
      - custom: custom
    reply:
      - status: status
      - identification: identification
      - antenna_properties: antenna_properties
      - antennas: antenna_configuration
      - event_switches: event_switches
      - report: report_spec
      - access_report: access_report_spec
      - configuration_state: {key: {tlv: 217}, type: u32, doc: It changes whenever the configuration does.}
      - keepalive: keepalive_spec
      - gpi: gpi_state
      - gpo: gpo_state
      - events_and_reports: events_and_reports
      - custom: custom
    examples:
      - source: "sllurp's tests: an Impinj reader's reply. The request is sllurp's."
        request: {bytes: 04 02 00000011 00000003 0000 00 0000 0000}
        reply:
          bytes:
            - 04 0C 0000034B 00000003
            - 011F000800000000 00DA000F000008001625FFFF10BA47 00DD00098000010000 00DD00090000020000
            - 00DE0072000100DF0006000100E0000A000100000051014A005C00014F000803E800000150000B4000200000000003FF000E0000
            - 651A00000017000003FF00120000651A0000001A00000000000003FF00120000651A0000001B00000000000003FF00120000651A
            - 0000001C000000000000
            - 00DE0072000200DF0006000100E0000A000100000051014A005C00014F000803E800000150000B4000200000000003FF000E0000
            - 651A00000017000003FF00120000651A0000001A00000000000003FF00120000651A0000001B00000000000003FF00120000651A
            - 0000001C000000000000
            - 00F4004300F5000700000000F5000700010000F5000700020000F5000700030000F5000700048000F5000700050000F500070006
            - 0000F5000700070000F50007000880
            - 00ED008602000100EE000B1600015C00050003FF00140000651A00000018000000020000000003FF00600000651A0000003203FF
            - 000E0000651A00000033000003FF000E0000651A00000034000003FF000E0000651A00000035000003FF000E0000651A00000036
            - 000003FF000E0000651A00000041000003FF000E0000651A000000430000
            - 00EF000501 00D9000878579937 00DC00090000000000 00E1000800010000 00E1000800020000 00E1000800030000
            - 00E1000800040000 00DB0007000100 00DB0007000200 00DB0007000300 00DB0007000400 00E2000500
            - 03FF000E0000651A000000160000 03FF00120000651A00000024000100000014 03FF00120000651A00000024000200000014
            - 03FF00120000651A00000024000300000014 03FF00120000651A00000024000400000014 03FF000E0000651A00000025001B
            - 03FF00100000651A0000002600000000 03FF000E0000651A000000270000
            - 03FF00360000651A0000002803FF000E0000651A00000029000103FF000E0000651A0000003F000003FF000E0000651A00000042
            - 0000
            - 03FF000C0000651A0000003C 03FF00140000651A000000400001000000000000
            - 03FF00140000651A000000400002000000000000 03FF00140000651A000000400003000000000000
            - 03FF00140000651A000000400004000000000000
          fields:
            status: {code: success}
            identification: {kind: mac, id: 001625FFFF10BA47}
            antenna_properties: [{connected: true, antenna: 1, gain: 0}, {connected: false, antenna: 2, gain: 0}]
            antennas:
              - antenna: 1
                sensitivity_index: 1
                transmitter: {hop_table: 1, channel: 0, power_index: 81}
                inventory_commands: &commands
                  - rf_control: {mode: 1000}
                    singulation: {session: s1, population: 32}
                    custom:
                      - {vendor: 25882, subtype: 23, data: 0000}
                      - {vendor: 25882, subtype: 26, data: 000000000000}
                      - {vendor: 25882, subtype: 27, data: 000000000000}
                      - {vendor: 25882, subtype: 28, data: 000000000000}
              - antenna: 2
                sensitivity_index: 1
                transmitter: {hop_table: 1, channel: 0, power_index: 81}
                inventory_commands: *commands
            event_switches:
              states:
                - {event: hop, on: false}
                - {event: gpi, on: false}
                - {event: ro_spec, on: false}
                - {event: buffer_level, on: false}
                - {event: exception, on: true}
                - {event: survey, on: false}
                - {event: ai_spec, on: false}
                - {event: ai_spec_details, on: false}
                - {event: antenna, on: true}
            report:
              content: {antenna: true, rssi: true, first_seen: true}
              custom:
                - {vendor: 25882, subtype: 24, data: 0000000200000000}
                - vendor: 25882
                  subtype: 50
                  data: >-
                    03FF000E0000651A00000033000003FF000E0000651A00000034000003FF000E0000651A000000350000
                    03FF000E0000651A00000036000003FF000E0000651A00000041000003FF000E0000651A000000430000
            access_report: access_spec_end
            configuration_state: 0x78579937
            keepalive: {periodic: false, period: 0}
            gpi:
              - {port: 1, enabled: false, state: low}
              - {port: 2, enabled: false, state: low}
              - {port: 3, enabled: false, state: low}
              - {port: 4, enabled: false, state: low}
            gpo: [{port: 1, high: false}, {port: 2, high: false}, {port: 3, high: false}, {port: 4, high: false}]
            events_and_reports: {hold: false}
            custom:
              - {vendor: 25882, subtype: 22, data: 0000}
              - {vendor: 25882, subtype: 36, data: 000100000014}
              - {vendor: 25882, subtype: 36, data: 000200000014}
              - {vendor: 25882, subtype: 36, data: 000300000014}
              - {vendor: 25882, subtype: 36, data: 000400000014}
              - {vendor: 25882, subtype: 37, data: 001B}
              - {vendor: 25882, subtype: 38, data: 00000000}
              - {vendor: 25882, subtype: 39, data: 0000}
              - vendor: 25882
                subtype: 40
                data: >-
                  03FF000E0000651A00000029000103FF000E0000651A0000003F000003FF000E0000651A000000420000
              - {vendor: 25882, subtype: 60, data: ""}
              - {vendor: 25882, subtype: 64, data: 0001000000000000}
              - {vendor: 25882, subtype: 64, data: 0002000000000000}
              - {vendor: 25882, subtype: 64, data: 0003000000000000}
              - {vendor: 25882, subtype: 64, data: 0004000000000000}

  set_reader_config:
    doc: Changes the parts of the configuration that it names.
    match: {kind: 3}
    request:
      - factory_reset: {type: flag, default: false, doc: Restores the factory's LLRP configuration first.}
      - reserved: {type: reserved, bits: 7}
      - event_switches: event_switches
      - antenna_properties: antenna_properties
      - antennas: antenna_configuration
      - report: report_spec
      - access_report: access_report_spec
      - keepalive: keepalive_spec
      - gpo: gpo_state
      - gpi: gpi_state
      - events_and_reports: events_and_reports
      - custom: custom
    reply: done
    examples:
      - source: a public driver's tests
        request: {bytes: 04 03 00000014 00000007 00 00DC0009 01 00002710, fields: {keepalive: {period: 10000}}}
        reply: {bytes: 04 0D 00000012 00000007 011F0008 0000 0000, fields: {status: {code: success}}}
      - source: constructed
        request:
          bytes: 04 03 00000024 00000001 00 00DE0010 0000 00E0000A 0001 0001 0029 00DC0009 01 00002710
          fields:
            antennas: [{transmitter: {hop_table: 1, channel: 1, power_index: 41}}]
            keepalive: {period: 10000}
        error:
          bytes: 04 0D 00000022 00000001 011F0018 0064 0000 01210010 00DE 00C9 01200008 0002 012D
          fields: {code: message_parameter_error, description: "", details: 01210010 00DE 00C9 01200008 0002 012D}

  add_ro_spec:
    doc: Gives the reader an operation, which it keeps beyond the connection.
    match: {kind: 20}
    request:
      - ro_spec: {type: ro_spec, optional: false}
    reply: done
    examples:
      - source: constructed
        request:
          bytes:
            - 04 14 00000050 00000001 00B10046 00000001 00 00 00B20012 00B3000500 00B600090000000000
            - 00B70018 00010000 00B800090000000000 00BA0007000101 00ED0012 020001 00EE000B 1400 015C000500
        reply: {bytes: 04 1E 00000012 00000001 011F0008 0000 0000, fields: {status: {code: success}}}
      - source: what sllurp 3.0.5 sends
        request:
          bytes:
            - 04 14 00000070 00000007 00B10066 00000001 00 00 00B20012 00B3000501 00B600090000000000
            - 00B70038 00010001 00B80009 0000000000 00BA0027 0001 01 00DE0020 0001 00E0000A 000100010051
            - 014A0010 00 0150000B 80 0004 00000000 00ED0012 010000 00EE000B 0980 015C000500
          fields:
            ro_spec:
              boundary: {start: {trigger: once_enabled}}
              ai_specs:
                - antennas: [1]
                  inventories:
                    - antennas:
                        - antenna: 1
                          transmitter: {hop_table: 1, channel: 1, power_index: 81}
                          inventory_commands: [{singulation: {session: s2, population: 4}}]
              report:
                trigger: ai_spec_end
                tags: 0
                content: {antenna: false, rssi: false, channel: true, last_seen: true, seen_count: true}

  delete_ro_spec:
    doc: Removes an operation, and ends it if it runs.
    match: {kind: 21}
    request: [id: spec_id]
    reply: done
    simulate: {streams: false}
    examples:
      - source: constructed
        request: {bytes: 04 15 0000000E 00000006 00000000, fields: {id: 0}}
        reply: {bytes: 04 1F 00000012 00000006 011F0008 0000 0000, fields: {status: {code: success}}}

  start_ro_spec:
    doc: Starts an enabled operation.
    match: {kind: 22}
    request: [id: {type: u32, range: 1..=0xFFFFFFFF}]
    reply: done
    simulate: {streams: true}
    examples:
      - source: constructed
        request: {bytes: 04 16 0000000E 00000001 00000001, fields: {id: 1}}
        reply: {bytes: 04 20 00000012 00000001 011F0008 0000 0000, fields: {status: {code: success}}}

  stop_ro_spec:
    doc: Stops a running operation.
    match: {kind: 23}
    request: [id: {type: u32, range: 1..=0xFFFFFFFF}]
    reply: done
    examples:
      - source: constructed
        request: {bytes: 04 17 0000000E 00000001 00000001, fields: {id: 1}}
        reply: {bytes: 04 21 00000012 00000001 011F0008 0000 0000, fields: {status: {code: success}}}

  enable_ro_spec:
    doc: Lets an operation's start trigger take effect.
    match: {kind: 24}
    request: [id: spec_id]
    reply: done
    simulate: {streams: true}
    examples:
      - source: constructed
        request: {bytes: 04 18 0000000E 00000001 00000001, fields: {id: 1}}
        reply: {bytes: 04 22 00000012 00000001 011F0008 0000 0000, fields: {status: {code: success}}}

  disable_ro_spec:
    doc: Stops an operation, and keeps it from starting.
    match: {kind: 25}
    request: [id: spec_id]
    reply: done
    simulate: {streams: false}
    examples:
      - source: constructed
        request: {bytes: 04 19 0000000E 00000001 00000000, fields: {id: 0}}
        reply: {bytes: 04 23 00000012 00000001 011F0008 0000 0000, fields: {status: {code: success}}}

  get_ro_specs:
    doc: Lists the reader's operations.
    match: {kind: 26}
    reply:
      - status: status
      - ro_specs: {type: ro_spec, repeated: true}
    examples:
      - source: constructed
        request: {bytes: 04 1A 0000000A 00000001}
        reply: {bytes: 04 24 00000012 00000001 011F0008 0000 0000, fields: {status: {code: success}}}

  delete_access_spec:
    doc: Removes an instruction to read or write tags.
    match: {kind: 41}
    request: [id: {type: u32, doc: The AccessSpec's id; 0 for all.}]
    reply: done
    examples:
      - source: constructed
        request: {bytes: 04 29 0000000E 00000005 00000000, fields: {id: 0}}
        reply: {bytes: 04 33 00000012 00000005 011F0008 0000 0000, fields: {status: {code: success}}}

  get_report:
    doc: Fetches the tags that have not been reported yet.
    assumed: The report repeats the request's id. One that doesn't comes as the event `report`.
    match: {kind: 60}
    reply: {match: {kind: 61}, fields: tag_reports}
    examples:
      - source: "sllurp's issue 115: a Zebra FX9600's empty report. The request is constructed."
        request: {bytes: 04 3C 0000000A 00000000}
        reply: {bytes: 04 3D 0000000A 00000000}

  enable_events_and_reports:
    doc: Lets a reader that holds its reports after a reconnect send them.
    match: {kind: 64}
    until: sent
    examples:
      - {source: constructed, request: {bytes: 04 40 0000000A 00000003}}

  keepalive_ack:
    doc: Answers a keepalive. Some readers hang up without that.
    match: {kind: 72}
    responds_to: keepalive
    examples:
      - {source: a public driver's tests, request: {bytes: 04 48 0000000A 00000007, header: {id: 7}}}

  close_connection:
    doc: Ends the connection. The reader closes it behind its reply.
    match: {kind: 14}
    reply: {match: {kind: 4}, fields: done}
    examples:
      - source: constructed
        request: {bytes: 04 0E 0000000A 00000009}
        reply: {bytes: 04 04 00000012 00000009 011F0008 0000 0000, fields: {status: {code: success}}}

events:
  reader_event:
    doc: Something has happened. The first on a connection says whether that is accepted.
    match: {kind: 63}
    role: greeting
    fields:
      - data: event_data
    examples:
      - source: sllurp's tests
        bytes: 04 3F 00000020 0AB288C9 00F60016 0080000C 0004F8535BAADAFF 01000006 0000
        fields: {data: {time: 1398936810740479, connection: accepted}}
      - source: constructed
        bytes: 04 3F 00000020 0AB288CA 00F60016 0080000C 0004F8535BAADAFF 01000006 0002
        fields: {data: {time: 1398936810740479, connection: busy_with_client}}

  report:
    doc: Tags that an operation has seen.
    match: {kind: 61}
    fields: tag_reports
    examples:
      - source: sllurp's tests
        bytes: 04 3D 0000002C 4095892F 00F00022 8D 3005FB63AC1F3841EC880467 81 0001 86 CE 82 0004EC2EA8354C09 88 0001
        header: {id: 1083541807}
        fields:
          tags: [{epc: 3005FB63AC1F3841EC880467, antenna: 1, rssi: -50, first_seen: 1385585041558537, seen_count: 1}]
      - source: sllurp's tests
        bytes: 04 3D 0000002C 40958931 00F00022 8D 3005FB63AC1F3841EC880467 81 0001 86 CF 82 0004EC2EA8359791 88 0001
        fields:
          tags: [{epc: 3005FB63AC1F3841EC880467, antenna: 1, rssi: -49, first_seen: 1385585041577873, seen_count: 1}]
      - source: sllurp's tests
        bytes: 04 3D 0000002C 40958933 00F00022 8D 3005FB63AC1F3841EC880467 81 0001 86 CE 82 0004EC2EA835E0FF 88 0001
        fields:
          tags: [{epc: 3005FB63AC1F3841EC880467, antenna: 1, rssi: -50, first_seen: 1385585041596671, seen_count: 1}]
      - source: sllurp's tests
        bytes: 04 3D 0000002C 40958935 00F00022 8D 3005FB63AC1F3841EC880467 81 0001 86 CE 82 0004EC2EA8363049 88 0001
        fields:
          tags: [{epc: 3005FB63AC1F3841EC880467, antenna: 1, rssi: -50, first_seen: 1385585041616969, seen_count: 1}]
      - source: sllurp's tests
        bytes: 04 3D 0000002C 40958937 00F00022 8D 3005FB63AC1F3841EC880467 81 0001 86 CE 82 0004EC2EA83679C8 88 0001
        fields:
          tags: [{epc: 3005FB63AC1F3841EC880467, antenna: 1, rssi: -50, first_seen: 1385585041635784, seen_count: 1}]
      - source: constructed
        doc: A short EPC, parameters in another order, and an access result, which this definition doesn't know.
        bytes: 04 3D 0000002E 00000002 00F00024 00F1000A 0020 DEADBEEF 86 C4 81 0002 87 0005 88 0003 0160000B 00 0001 0001 0000
        fields:
          tags:
            - epc_data: {bits: 32, epc: DEADBEEF}
              antenna: 2
              rssi: -60
              channel: 5
              seen_count: 3
              other_options: [0160000B 00 0001 0001 0000]
              option_order: [241, 6, 1, 7, 8, 352]

  keepalive:
    doc: The reader asks whether the client is still there.
    match: {kind: 62}
    examples:
      - {source: a public driver's tests, bytes: 04 3E 0000000A 00000007, header: {id: 7}}

errors:
  refused:
    doc: The reader refuses the request.
    if: code != success
    fields: refusal
    simulate: {when: [bad_value, bad_length], with: code=message_field_error description= details=}

  error_message:
    doc: The reader can't make sense of the request.
    match: {kind: 100}
    fields: refusal
    simulate: {when: unknown_command, with: code=unsupported_message description= details=}
    examples:
      - source: constructed
        bytes: 04 64 00000012 00000001 011F0008 006D 0000
        fields: {code: unsupported_message, description: "", details: ""}
