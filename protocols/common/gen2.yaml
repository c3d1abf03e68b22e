# yaml-language-server: $schema=../../docs/definition.schema.json
# What EPC Gen2 (ISO 18000-63) fixes for every UHF reader.
format: 1

types:
  memory_bank:
    doc: One of a tag's four memories.
    values:
      reserved: {value: 0, doc: The kill and access passwords.}
      epc: {value: 1, doc: "The CRC, the PC word and, from word 2, the EPC."}
      tid: {value: 2, doc: The chip's own identity.}
      user: {value: 3, doc: Free for the application.}

  pc_epc:
    doc: A tag's identity.
    fields:
      - pc: {type: u16, doc: The protocol control word. Its top five bits count the words of the EPC.}
      - epc: {type: bytes, size: (pc >> 11) * 2, doc: The Electronic Product Code.}

  password: {type: u32, default: 0, doc: The tag's password; 0 if it has none.}

  session:
    doc: Which of a tag's four inventoried flags a round uses.
    values: {s0: 0, s1: 1, s2: 2, s3: 3}

  target:
    doc: The state of the inventoried flag in which tags answer.
    values: {a: 0, b: 1}

  switch:
    doc: Off or on.
    values: {off: 0, on: 1}

  lock:
    doc: >-
      The payload of a Gen2 Lock. A bit takes effect only where its mask bit is set. `_lock` alone asks for the access
      password, and `_permanent` alone keeps the area open for good. Both together close it for good, to the right
      password too: a bank can never be written again, and a password can't even be read.
    fields:
      - reserved: {type: reserved, bits: 4}
      - kill_mask: {type: flag, default: false, doc: Apply `kill_lock`.}
      - kill_permanent_mask: {type: flag, default: false, doc: Apply `kill_permanent`.}
      - access_mask: {type: flag, default: false, doc: Apply `access_lock`.}
      - access_permanent_mask: {type: flag, default: false, doc: Apply `access_permanent`.}
      - epc_mask: {type: flag, default: false, doc: Apply `epc_lock`.}
      - epc_permanent_mask: {type: flag, default: false, doc: Apply `epc_permanent`.}
      - tid_mask: {type: flag, default: false, doc: Apply `tid_lock`.}
      - tid_permanent_mask: {type: flag, default: false, doc: Apply `tid_permanent`.}
      - user_mask: {type: flag, default: false, doc: Apply `user_lock`.}
      - user_permanent_mask: {type: flag, default: false, doc: Apply `user_permanent`.}
      - kill_lock:
          doc: Reading or writing the kill password takes the access password.
          type: flag
          default: false
          needs: kill_mask
      - kill_permanent:
          doc: Freeze `kill_lock` for good. With both set, the kill password can never be read or written again.
          type: flag
          default: false
          needs: kill_permanent_mask
      - access_lock:
          doc: Reading or writing the access password takes that password.
          type: flag
          default: false
          needs: access_mask
      - access_permanent:
          doc: Freeze `access_lock` for good. With both set, the access password can never be read or written again.
          type: flag
          default: false
          needs: access_permanent_mask
      - epc_lock:
          doc: Writing the EPC bank takes the access password.
          type: flag
          default: false
          needs: epc_mask
      - epc_permanent:
          doc: Freeze `epc_lock` for good. With both set, the EPC bank can never be written again.
          type: flag
          default: false
          needs: epc_permanent_mask
      - tid_lock:
          doc: Writing the TID bank takes the access password.
          type: flag
          default: false
          needs: tid_mask
      - tid_permanent:
          doc: Freeze `tid_lock` for good. With both set, the TID bank can never be written again.
          type: flag
          default: false
          needs: tid_permanent_mask
      - user_lock:
          doc: Writing the user bank takes the access password.
          type: flag
          default: false
          needs: user_mask
      - user_permanent:
          doc: Freeze `user_lock` for good. With both set, the user bank can never be written again.
          type: flag
          default: false
          needs: user_permanent_mask

  tag_error:
    doc: Why a tag refused a command.
    values:
      other: {value: 0x00, doc: The tag met an error that has no code of its own.}
      not_supported: {value: 0x01, doc: The tag lacks this feature.}
      insufficient_privileges: {value: 0x02, doc: The tag wants more authentication.}
      memory_overrun: {value: 0x03, doc: The tag has no memory at that place.}
      memory_locked: {value: 0x04, doc: That memory is locked.}
      crypto_suite: {value: 0x05, doc: The tag's cryptographic suite failed.}
      not_encapsulated: {value: 0x06, doc: The tag takes this command only inside a secured one.}
      buffer_overflow: {value: 0x07, doc: The tag's response buffer overflowed.}
      security_timeout: {value: 0x08, doc: The tag is in a security timeout.}
      insufficient_power: {value: 0x0B, doc: The tag has too little power to write.}
      unspecified: {value: 0x0F, doc: The tag gives no reason.}
    means: {overrun: memory_overrun, locked: memory_locked, low_power: insufficient_power}
