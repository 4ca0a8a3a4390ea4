//! The report for scripts, and its reading back.

use serde::{Deserialize, Serialize};

use super::{Checked, overall};
use crate::outcome::{Report, Verdict};

/// Far above any derivation in a report, and far below what overflows the stack.
const DEEPEST_NESTING: usize = 10_000;

pub fn report(specs: &[Checked]) -> String {
    #[derive(Serialize)]
    struct Document<'a> {
        schema: u32,
        verdict: Verdict,
        specs: &'a [Checked],
    }
    pretty(&Document { schema: schema(), verdict: overall(specs), specs })
}

/// The fields of `value`, after the schema's number.
pub fn document(value: &impl Serialize) -> String {
    #[derive(Serialize)]
    struct Document<T> {
        schema: u32,
        #[serde(flatten)]
        value: T,
    }
    pretty(&Document { schema: schema(), value })
}

pub fn pretty(value: &impl Serialize) -> String {
    serde_json::to_string_pretty(value).expect("results have only strings for keys") + "\n"
}

pub fn read(text: &str) -> Result<Vec<Checked>, String> {
    #[derive(Deserialize)]
    struct Document {
        schema: u32,
        specs: Vec<Checked>,
    }
    if nesting(text) > DEEPEST_NESTING {
        return Err(format!("it is nested more than {DEEPEST_NESTING} deep"));
    }
    let mut reader = serde_json::Deserializer::from_str(text.trim_start_matches('\u{feff}'));
    reader.disable_recursion_limit();
    let document = Document::deserialize(&mut reader).map_err(|error| error.to_string())?;
    reader.end().map_err(|error| error.to_string())?;
    if document.schema != schema() {
        return Err(format!("its schema is {}, not {}", document.schema, schema()));
    }
    Ok(document.specs)
}

fn schema() -> u32 {
    Report::new(Vec::new()).schema
}

fn nesting(text: &str) -> usize {
    let (mut depth, mut deepest, mut in_string) = (0usize, 0, false);
    let mut bytes = text.bytes();
    while let Some(byte) = bytes.next() {
        match byte {
            b'"' => in_string = !in_string,
            b'\\' => _ = bytes.next(),
            b'[' | b'{' if !in_string => depth += 1,
            b']' | b'}' if !in_string => depth = depth.saturating_sub(1),
            _ => {}
        }
        deepest = deepest.max(depth);
    }
    deepest
}
