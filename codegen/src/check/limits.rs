//! How large a definition can be. These keep the checker, and the code that it leads to, within time and stack.

/// Far more errors than are shown. Checking stops here, as each takes a search for the nearest name.
pub const MAX_ERRORS: usize = 250;
/// The deepest that structs, choices and names of types can nest.
pub const MAX_DEPTH: usize = 16;
/// The deepest that choices can nest with no struct between them. Each level can double the code that writes them.
pub const MAX_CHOICE_DEPTH: usize = 4;
/// The most fields in one struct.
pub const MAX_STRUCT_FIELDS: usize = 1024;
/// The most fields in a definition, counting a named type's each time that it is expanded.
pub const MAX_FIELDS: usize = 200_000;
/// The most numbers and bytes in one value. Generated structs live on the stack.
pub const MAX_WEIGHT: usize = 1 << 16;
/// The largest frame that a framing can have.
pub const MAX_FRAME: usize = 1 << 20;
/// The most fields in one layout.
pub const MAX_PARTS: usize = 64;
/// The most answers of all commands together. An error counts once for each command that it can answer.
pub const MAX_ANSWERS: usize = 65_536;
