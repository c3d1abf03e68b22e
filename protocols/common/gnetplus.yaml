# yaml-language-server: $schema=../../docs/definition.schema.json
# What the readers that speak GNetPlus have in common.
format: 1

types:
  packet:
    doc: The GNetPlus packet, alike in both directions. An answer doesn't name its command.
    fields:
      - start: {const: 01}
      - address: {type: u8, broadcast: 0x00, doc: Every reader takes address 0 and answers with its own.}
      - code: {type: u8, doc: "From the host, the command. From the reader, 0x06 (ACK), 0x15 (NAK) or an event."}
      - length: {type: u8, size_of: payload}
      - payload: message
      - crc: {checksum: CRC-16/MODBUS, over: address..=payload, doc: "Sent high byte first, unlike in Modbus."}

  component:
    doc: A part of the reader that has a version.
    values: {firmware: 0, hardware: 1}
