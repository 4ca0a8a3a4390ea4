//! How large an input may be. docs/language.md states the same figures.

pub const FILE_BYTES: usize = 8 << 20;
pub const FILES: usize = 1000;
pub const IMPORT_DEPTH: usize = 100;
pub const SORTS: usize = 500;
/// Productions, judgment forms and `within` shapes together.
pub const FORMS: usize = 5000;
/// Terminals and slots of one production or judgment form.
pub const PIECES: usize = 100;
/// Of one function: each is compared with all before it.
pub const CLAUSES: usize = 200;
pub const PRECEDENCE: u32 = 1_000_000;
/// Low enough that derived `Clone`, `Eq` and `Drop` of a pattern fit any thread's stack.
pub const NESTING: usize = 1000;
/// Characters of a subscript in braces.
pub const SUBSCRIPT: usize = 200;
/// Each level is parsed again for each parse of the level around it.
pub const SUBSCRIPT_NESTING: i32 = 3;
pub const DIGITS: usize = 10_000;
/// Earley items and links for one premise or term.
pub const PARSER_STEPS: usize = 3_000_000;
/// Parses that are kept of one stretch of text.
pub const READINGS: usize = 32;
/// Errors in one run, and warnings likewise.
pub const MESSAGES: usize = 50;

/// Runs one level of a recursion whose depth the input decides.
pub fn deeper<T>(level: impl FnOnce() -> T) -> T {
    stacker::maybe_grow(256 << 10, 2 << 20, level)
}
