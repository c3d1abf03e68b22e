//! The keys of a definition. Their docs become the JSON Schema's descriptions.

use serde::Deserialize;

use super::keys::keys;
use super::procedures::{Access, Block, Probe};
use super::shapes::{At, Entry, Map, OneOrMore, OrList, OrMap, Word};
use super::simulation::{Refusal, Simulate};

/// A type's name, or a field's keys.
pub(crate) type FieldForm = OrMap<Word, Box<Field>>;
/// A struct's name, or a list of fields.
pub(crate) type Fields = At<OrList<Word, Entry<FieldForm>>>;
/// One layout, or several by name.
pub(crate) type Layouts = OrMap<Fields, Map<Fields>>;
/// Header values: each one number, several, or an expression over the request's.
pub(crate) type Match = Map<OneOrMore<Word>>;
pub(crate) type MessageForm = At<OrMap<Fields, Box<Message>>>;
pub(crate) type Steps = OneOrMore<OrMap<Word, Step>>;

/// A value: a scalar, a list or named values.
#[derive(Debug, Clone, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
pub(crate) struct Value(pub At<OrMap<OrList<Word, Value>, Map<Value>>>);

/// A serial line's parity bit.
#[derive(Debug, Clone, Copy, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(rename_all = "snake_case")]
pub(crate) enum Parity {
    None,
    Even,
    Odd,
}

/// The digits of a number that is written as text.
#[derive(Debug, Clone, Copy, PartialEq, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(rename_all = "snake_case")]
pub(crate) enum Digits {
    Decimal,
    Hex,
}

/// Who sends a frame.
#[derive(Debug, Clone, Copy, PartialEq, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(rename_all = "snake_case")]
pub(crate) enum Sender {
    Host,
    Reader,
}

/// What an event is to the connection.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(rename_all = "snake_case")]
pub enum EventRole {
    /// The reader's first word, which the host waits for.
    Greeting,
    /// The reader has the request, and its answer follows.
    Ack,
    /// Its tag has come, and a `departure` will say when that has gone.
    Arrival,
    /// Its tag has gone, so it is no read.
    Departure,
}

keys! {
    /// A tagwire definition: one reader family's wire protocol.
    struct File {
        /// The version of the language: 1.
        format: Word,
        /// The model's name.
        name: Option<Word>,
        /// What the model is.
        doc: Option<Word>,
        /// What no document confirms, and why it is believed.
        assumed: Option<Word>,
        /// The manual that it follows, with its revision.
        source: Option<Word>,
        /// Files whose types this one uses.
        r#use: Option<OneOrMore<Word>>,
        /// The definition that this one starts from.
        extends: Option<Word>,
        /// Inherited parts to drop, such as `commands.beep` or `events`.
        without: Option<OneOrMore<Word>>,
        /// Line settings and the reply timeout.
        link: Option<Link>,
        /// The frame that each side sends.
        frames: Option<At<Framing>>,
        /// Named alternatives to `frames`; the first is the default.
        framings: Option<At<Map<At<Framing>>>>,
        /// The header values of a reply that is no error.
        success: Option<Match>,
        /// What the user states about the reader, because its frames don't show it.
        settings: Option<Map<FieldForm>>,
        /// Named fields: enums, structs and others.
        types: Option<Map<FieldForm>>,
        /// What the host can ask.
        commands: Option<Map<Command>>,
        /// What the reader sends unasked.
        events: Option<Map<MessageForm>>,
        /// The reader's refusals.
        errors: Option<Map<MessageForm>>,
        /// How to make the reader report tags.
        inventory: Option<At<Inventory>>,
        /// How to send the reader an image in chunks.
        upload: Option<At<Upload>>,
        /// The parts of the reader's configuration, each with the request that reads it.
        config: Option<Map<OrMap<Word, Block>>>,
        /// A harmless request that shows whether a reader is of this model; the inventory's `ping` if left out.
        probe: Option<OrMap<Word, Probe>>,
        /// Sound frames that fit no message.
        examples: Option<Vec<At<Example>>>,
    }

    /// How the reader is usually connected.
    struct Link {
        /// Bits per second; 9600 if left out.
        baud: Option<Word>,
        /// 5 to 8; 8 if left out.
        data_bits: Option<Word>,
        /// `none` if left out.
        parity: Option<Parity>,
        /// 1 or 2; 1 if left out.
        stop_bits: Option<Word>,
        /// How long a reply may take, such as `500ms`; 1s if left out.
        timeout: Option<Word>,
        /// The usual TCP port.
        port: Option<Word>,
    }

    /// The frames on one kind of connection.
    struct Framing {
        /// What the framing is for.
        doc: Option<Word>,
        /// What no document confirms, and why it is believed.
        assumed: Option<Word>,
        /// The largest frame, in bytes on the wire.
        max: Option<Word>,
        /// Bytes that can fill the line between frames, and are no noise.
        padding: Option<Word>,
        /// What the host sends.
        host: Option<Layouts>,
        /// What the reader sends.
        reader: Option<Layouts>,
        /// What both send.
        both: Option<Layouts>,
    }

    /// A field of a frame, a message or a struct.
    #[derive(Default)]
    struct Field {
        /// `u8`, `i16le`, `bool`, `flag`, `bytes`, `text`, `reserved`, `message`, or a name from `types`.
        r#type: Option<Word>,
        /// What the field means.
        doc: Option<Word>,
        /// What no document confirms, and why it is believed.
        assumed: Option<Word>,
        /// The unit that people see, such as `dBm`.
        unit: Option<Word>,
        /// How many units one step on the wire is.
        scale: Option<Word>,
        /// The manual's limits, such as `5..=30`. They are advice.
        range: Option<Word>,
        /// Limits that `range` can't say, as conditions in which `value` is this field. They are advice.
        rule: Option<At<OneOrMore<OrMap<Word, Rule>>>>,
        /// The condition without which the reader ignores this field.
        needs: Option<Word>,
        /// The values that mean that all went well. Any other is a failure.
        success: Option<At<OneOrMore<Word>>>,
        /// In an error or beside `success`, the values that say `no_tag`, `wrong_password`, `locked`, `overrun` or
        /// `low_power` of a tag.
        means: Option<At<Map<OneOrMore<Word>>>>,
        /// The value when the user gives none.
        default: Option<Value>,
        /// The number that means "no value".
        none: Option<Word>,
        /// A fixed value: hex bytes, or with `type` or `bits` a value of that type.
        r#const: Option<Word>,
        /// Markers of one length, of which a frame has any. The first is sent.
        one_of: Option<At<OneOrMore<Word>>>,
        /// The width of a bit field.
        bits: Option<Word>,
        /// The earlier bit field that these lower bits belong to.
        continues: Option<Word>,
        /// How many of its top bits belong to another bit field of the struct, as that one's highest.
        lends: Option<At<Map<Word>>>,
        /// Names for numbers.
        values: Option<At<Map<OrMap<Word, Named>>>>,
        /// The enum whose values this one has too.
        extends: Option<Word>,
        /// Methods over the values' constants, as `name(argument): expression`.
        formulas: Option<At<Map<Word>>>,
        /// A struct's fields.
        fields: Option<Fields>,
        /// Where the struct holds a tag.
        tag: Option<At<Tag>>,
        /// The number of bytes or digits.
        size: Option<Word>,
        /// The most bytes that it can have.
        max: Option<Word>,
        /// The number of elements, or `rest`.
        count: Option<Word>,
        /// The field or span (`first..=last`) whose size in bytes this is.
        size_of: Option<Word>,
        /// The hex bytes that end the field.
        terminator: Option<Word>,
        /// The PC word before this EPC and the tag's CRC behind it, as `pc..=crc`. They tell where it ends.
        confirm: Option<Word>,
        /// The byte that fills up text of a fixed size; 0 if left out.
        pad: Option<Word>,
        /// The condition under which the field is there.
        r#if: Option<Word>,
        /// Whether the field can be missing: when no bytes remain for it, or its `key` or `prefix` doesn't come.
        optional: Option<At<bool>>,
        /// Whether the field comes any number of times, as its `key` or `prefix` does.
        repeated: Option<At<bool>>,
        /// Makes it an option behind this key: one byte, or `{FORM: KEY}` for the head that a type describes.
        key: Option<At<OrMap<Word, Map<Word>>>>,
        /// The text that stands before its value.
        prefix: Option<Word>,
        /// Alternatives, of which the first that fits is taken.
        choice: Option<At<Map<FieldForm>>>,
        /// Writes the number or the bytes as text.
        digits: Option<At<Digits>>,
        /// How many decimal digits stand behind a point.
        decimals: Option<Word>,
        /// The text between the elements of a repeated field, or between bytes in hex.
        separator: Option<Word>,
        /// How many bytes in hex stand between two separators.
        every: Option<Word>,
        /// `header`: the value is the frame's header field of this name.
        r#in: Option<Word>,
        /// The values or ranges that a header field has in this layout, if not any.
        only: Option<At<OneOrMore<Word>>>,
        /// Makes this the frame's address, and gives the one that reaches any reader, or `none`.
        broadcast: Option<Word>,
        /// Makes this the frame's sequence number, and gives the numbers that it runs through, such as `1..=255`.
        sequence: Option<Word>,
        /// `sum8`, `lrc8`, `xor8`, a CRC's catalogue name, or parameters.
        checksum: Option<At<OrMap<Word, Checksum>>>,
        /// The span or spans that the checksum covers.
        over: Option<At<OneOrMore<Word>>>,
        /// Checksums that the protocol avoids, and what it sends for them.
        adjust: Option<At<Map<Word>>>,
        /// `hex`, or the bytes to stuff.
        wrap: Option<At<OrMap<Word, Stuffing>>>,
    }

    /// A limit, with its reason.
    struct Rule {
        /// What must hold.
        that: Word,
        /// The same in words.
        doc: Option<Word>,
    }

    /// One of an enum's values.
    struct Named {
        /// Its number.
        value: Word,
        /// What it means.
        doc: Option<Word>,
        /// Constants that go with it.
        with: Option<Map<Word>>,
    }

    /// A checksum by its parameters.
    struct Checksum {
        /// `crc`, `remainder`, `sum`, `lrc` or `xor`.
        algorithm: Word,
        /// The bits of the result; 8 if left out.
        width: Option<Word>,
        /// A CRC's polynomial, without its top bit.
        poly: Option<Word>,
        /// The value before the first byte.
        init: Option<Word>,
        /// Whether a CRC takes bytes low bit first.
        reflect: Option<At<bool>>,
        /// What the result is XORed with.
        xor_out: Option<Word>,
    }

    /// Byte stuffing.
    struct Stuffing {
        /// The byte that announces a code.
        escape: Word,
        /// Each special byte, with the code that is sent for it.
        codes: Map<Word>,
    }

    /// Something that the host can ask.
    struct Command {
        /// What it does.
        doc: Option<Word>,
        /// What no document confirms, and why it is believed.
        assumed: Option<Word>,
        /// The header values of its request.
        r#match: Option<Match>,
        /// What the host sends.
        request: Option<MessageForm>,
        /// What ends the command.
        reply: Option<MessageForm>,
        /// What can come any number of times before the end.
        item: Option<MessageForm>,
        /// The end of a command that has no reply. With `sent`, it has no answer at all.
        until: Option<At<OrMap<Word, Until>>>,
        /// The reader's frames to which the host responds with it, by itself.
        responds_to: Option<At<OrMap<Word, Trigger>>>,
        /// Overrides the link's timeout.
        timeout: Option<Word>,
        /// How long items may keep coming, from the first.
        time_limit: Option<Word>,
        /// Whether it can't be undone.
        irreversible: Option<bool>,
        /// Whether it came later than the definition's first release, and so takes no frame from another message.
        yields: Option<bool>,
        /// What it does to a tag, for the client and the simulator.
        access: Option<At<Access>>,
        /// What it does, for the simulator alone.
        simulate: Option<At<Simulate>>,
        /// Frames with their values.
        examples: Option<Vec<At<Example>>>,
    }

    /// The end of a command that has no reply.
    struct Until {
        /// A pause this long.
        silence: Option<Word>,
        /// The item's field that says how many items there are.
        count: Option<Word>,
    }

    /// The frames that a command responds to.
    struct Trigger {
        /// An event, or a command for its item or else its reply. Any frame, if left out.
        message: Option<Word>,
        /// What must hold for the frame.
        r#if: Option<Word>,
    }

    /// A request, reply, item, event or error.
    #[derive(Default)]
    struct Message {
        /// What it means.
        doc: Option<Word>,
        /// What no document confirms, and why it is believed.
        assumed: Option<Word>,
        /// Its header values, and `layout` for its layout.
        r#match: Option<Match>,
        /// A condition that a frame must meet too.
        r#if: Option<Word>,
        /// Its payload.
        fields: Option<Fields>,
        /// Where it holds a tag.
        tag: Option<At<Tag>>,
        /// What an event is to the connection.
        role: Option<At<EventRole>>,
        /// The commands that an error ends; all if left out.
        commands: Option<At<Vec<Word>>>,
        /// The commands during which an error is only a report.
        interim: Option<At<Vec<Word>>>,
        /// Whether an event or error came later than the definition's first release, and so gives way to those of
        /// a file that extends it.
        yields: Option<At<bool>>,
        /// What an error says of a tag: `no_tag`, `wrong_password`, `locked`, `overrun` or `low_power`.
        means: Option<Word>,
        /// When the simulator gives an error.
        simulate: Option<At<OneOrMore<Refusal>>>,
        /// Frames with their values, for an event or an error.
        examples: Option<At<Vec<At<Example>>>>,
    }

    /// Where a message or a struct holds a tag. Of a list of places, the first that is there counts.
    struct Tag {
        /// The list that has one tag per element.
        each: Option<Word>,
        /// The bytes of the EPC, or a card's number. Without it, the other keys hold for the tags of the structs within.
        epc: Option<OneOrMore<Word>>,
        /// The protocol control word.
        pc: Option<OneOrMore<Word>>,
        /// The tag's own CRC of its PC word and EPC.
        crc: Option<OneOrMore<Word>>,
        /// The signal's strength.
        rssi: Option<OneOrMore<Word>>,
        /// What that is in dBm, where its unit doesn't say.
        rssi_dbm: Option<OneOrMore<Word>>,
        /// The antenna's number.
        antenna: Option<OneOrMore<Word>>,
        /// The carrier frequency.
        frequency_khz: Option<OneOrMore<Word>>,
        /// What must hold for these bytes to be an EPC.
        r#if: Option<Word>,
    }

    /// How to make the reader report tags.
    struct Inventory {
        /// Requests sent once, at the start.
        start: Option<Steps>,
        /// Requests sent again and again.
        round: Option<Steps>,
        /// Requests sent once, at the end.
        stop: Option<Steps>,
        /// Requests behind those, which end the connection. A pause leaves them out.
        close: Option<Steps>,
        /// Errors that only mean "no tag", each with any values that it must have, as in `failure status=no_tag`.
        empty: Option<OneOrMore<Word>>,
        /// A harmless request that is answered at once. It tells a dead reader from one in a long round.
        ping: Option<Word>,
        /// How to stop a reader that was left reporting tags by itself, in words.
        stop_hint: Option<Word>,
    }

    /// A request that depends on a setting or on earlier replies.
    struct Step {
        /// The request, as the command line writes it.
        send: Word,
        /// When to send it.
        r#if: Option<Word>,
        /// When to send it again, once it has been answered.
        r#while: Option<Word>,
        /// Whether the inventory goes on if the reader refuses it.
        optional: Option<bool>,
    }

    /// How to send the reader an image in chunks.
    struct Upload {
        /// The command that carries a chunk.
        command: Word,
        /// Its field for the chunk's number.
        index: Option<Word>,
        /// Its field for the chunk's bytes.
        data: Word,
        /// The bytes in a chunk.
        chunk: Word,
        /// The largest image, in bytes.
        limit: Word,
        /// The request that follows the last chunk.
        finish: Option<Word>,
    }

    /// Bytes with their values.
    struct Example {
        /// Where it is printed, or `constructed`.
        source: Word,
        /// What it shows.
        doc: Option<Word>,
        /// Its framing, if not the default.
        framing: Option<Word>,
        /// The settings that it needs.
        settings: Option<Map<Word>>,
        /// A command's request.
        request: Option<At<ExampleFrame>>,
        /// A command's items.
        items: Option<At<Vec<At<ExampleFrame>>>>,
        /// A command's reply.
        reply: Option<At<ExampleFrame>>,
        /// A refusal of the command.
        error: Option<At<ExampleFrame>>,
        /// Who sends a frame that fits no message; whoever can, if left out.
        from: Option<At<Sender>>,
        /// The whole frame, in hex.
        bytes: Option<OneOrMore<Word>>,
        /// Or as text.
        text: Option<OneOrMore<Word>>,
        /// Its values, in wire units.
        fields: Option<Value>,
        /// Header values to check as well.
        header: Option<Map<Word>>,
        /// What the manual has wrong.
        erratum: Option<Erratum>,
    }

    /// One frame of a command's example.
    struct ExampleFrame {
        /// The whole frame, in hex.
        bytes: Option<OneOrMore<Word>>,
        /// Or as text.
        text: Option<OneOrMore<Word>>,
        /// Its values, in wire units.
        fields: Option<Value>,
        /// Header values to check as well.
        header: Option<Map<Word>>,
        /// What the manual has wrong.
        erratum: Option<Erratum>,
    }

    /// A mistake in the manual.
    struct Erratum {
        /// What is wrong, and how we know.
        reason: Word,
        /// The bytes as the manual prints them.
        printed: Option<Word>,
    }
}
