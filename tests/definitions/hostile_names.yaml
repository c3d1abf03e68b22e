# yaml-language-server: $schema=../../docs/definition.schema.json
format: 1
name: type
doc: |
  Names that Rust or generated code has a use for, and text that looks like markup: "quotes", 'more', \n, */ and /*,
  [a link], [`Missing`], <b>HTML</b>, Vec<u8>, http://example.com, {braces} and a ` tick.

  ```
  panic!("this is no doc test");
  ```

      panic!("nor is this");
  # No heading
  ~~~
  - no
  list
assumed: '"#]] */ <script>'

framings:
  self:
    doc: "*/ [self] <self>"
    max: 200
    both:
      self:
        - const: {const: A5}
        - crate: {type: u8, broadcast: 0xFF}
        - match: u8
        - input: {type: u8, doc: "[input] <i>"}
        - model: u8
        - header: u8
        - fn: {type: u8, size_of: loop}
        - loop: message
        - out: {checksum: xor8, over: crate..=loop}
      none:
        - bytes: {const: A6}
        - match: u8
        - cursor: {type: u8, size_of: frame}
        - frame: message
        - scratch: {checksum: sum8, over: match..=frame}
  default:
    max: 200
    both:
      self:
        - start: {const: 3A}
        - wrap:
            wrap: hex
            fields:
              - crate: {type: u8, broadcast: 0xFF}
              - match: u8
              - input: u8
              - model: u8
              - header: u8
              - plain: message
              - wire: {checksum: lrc8, over: crate..=plain}
        - end: {const: 0D}

settings:
  self: {type: bool, default: false}
  new: {type: u8, default: 1}
  type: {type: option, default: none}
  value: u8
  model: {type: u8, default: 0}

types:
  option:
    doc: "`Option<T>` is [not] meant"
    values:
      none: {value: 0, doc: 'a "quote", a {brace} and a \', with: {self: 1, type: 2, value: 3}}
      some: {value: 1, doc: "```", with: {self: 4, type: 5, value: 6}}
      self: 2
      name: 3
      default: 4
    formulas:
      match(input, crate): self + type * input + value * crate
  result:
    choice:
      ok: {const: 00}
      err: {fields: [mark: {const: 01}, self: u8]}
      self: {const: 02}
      default: vec
  vec:
    fields: [len: u8, element: {type: u8, count: len}]
  string:
    fields: [size: u8, str: {type: text, size: size}]
  self:
    fields: [self: u8, crate: u8, super: {type: u8, if: crate > 1}]
  sized:
    fields: [new: {type: u8, unit: "<m>*/"}, default: {type: u8, default: 3}, validate: {type: u8, range: 1..=2}, parse: u8, write: u8]
  stored_string: {fields: [string: string]}

commands:
  box:
    doc: "1. <ul> [x](y) **bold** | a | b |"
    match: {match: 1}
    request:
      - type: option
      - fn: {type: u8, if: type == some}
      - self: self
      - async: result
      - input: u8
      - out: {type: bytes, size: input}
      - model: {type: u8, if: settings.self}
    reply:
      match: {match: 0x81}
      fields:
        - value: {type: option, none: 9}
        - element: {type: sized, count: 2}
        - word: {bits: 4}
        - raw: {bits: 4, none: 15}
        - frame: {type: u8, if: request.type == self}
        - rest: {type: string, count: rest}
    examples:
      - source: '*/ "section" <1>'
        doc: "``` [x]"
        request:
          bytes: A5 FF 01 00 00 00 07 01 05 07 00 02 01 99 60
          fields: {type: some, fn: 5, self: {self: 7, crate: 0}, async: {self: {}}, out: 99}
  send:
    match: {match: 2}
    request:
      - header: {type: u8, in: header}
      - message: u8
      - outline: {choice: {outline: {const: 00}, out: u8}}
      - size: {type: u8, size_of: value}
      - value: {type: option, count: rest}
    item:
      match: {match: 0x82}
      if: message != 0 && header.model == 0
      tag: {each: each, epc: read, rssi: tag + element, antenna: settings.value}
      fields:
        - message: u8
        - element: u8
        - each: {count: rest, fields: [read: {type: bytes, size: 2}, tag: i8]}
    until: {count: element}
  default:
    match: {match: 3}
    request: [index: u8, data: bytes]
    reply: {match: {match: 0x83}, fields: [default: u8, new: u8, decode: u8, clone: u8]}
  new: {match: {match: 4}, reply: {match: {match: 0x84}}}
  super: {match: {match: 5}, reply: {match: {match: 0x85}}}
  model: {match: {match: 6}, reply: {match: {match: 0x86}}}
  request: {match: {match: 7}, reply: {match: {match: 0x87}}}
  value: {match: {match: 8}, reply: {match: {match: 0x88}}}
  none: {match: {match: 9}, reply: {match: {match: 0x89}}}
  u8: {match: {match: 10}, reply: {match: {match: 0x8A}}}
  item: {match: {match: 11}, reply: {match: {match: 0x8B}}}
  reply: {match: {match: 12}, reply: {match: {match: 0x8C}}}
  fn_mut: {match: {match: 13}, reply: {match: {match: 0x8D}}}

events:
  event: {match: {match: 0xE0}, fields: [event: stored_string]}
  crate: {match: {match: 0xE1}}

errors:
  error:
    doc: '{0} "%s" \'
    match: {match: 0xF0}
    fields: [error: option, reason: string, result: {choice: {ok: {const: 00}, err: text}}]
  err: {match: {match: 0xF1}, fields: [self: {type: option, optional: true}]}

inventory: {start: new, round: "send header=1 message=1 outline.out=1 value=none", stop: {send: super, if: settings.self}}
upload: {command: default, index: index, data: data, chunk: 16, limit: 256, finish: model}
