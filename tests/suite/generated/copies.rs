//! Changes to the text of a generated spec that must not change what a check says.

use fastrand::Rng;
use itertools::Itertools;

use super::words::{ROOTS, replace_tokens, root, tokens};

pub fn is_rule(paragraph: &str) -> bool {
    paragraph.lines().any(is_bar)
}

pub fn is_bar(line: &str) -> bool {
    line.starts_with("---") || line.starts_with("===")
}

/// The roots trade letters, and each rule's subscripts are permuted.
pub fn with_metavariables_renamed(text: &str, random: &mut Rng) -> String {
    let mut letters = ROOTS.chars().collect_vec();
    random.shuffle(&mut letters);
    let paragraph = |paragraph: &str| {
        let mut digits = ('0'..='9').collect_vec();
        if is_rule(paragraph) {
            random.shuffle(&mut digits);
        }
        let letter = |root: char| letters[ROOTS.find(root).unwrap()];
        let rename = |token: &str| {
            let own = root(token)?;
            // `e1` is a member of the family `e_i`, if there is one.
            let has_family = tokens(paragraph).iter().any(|it| it.starts_with(&format!("{own}_")));
            let rest = match token[1..].parse::<usize>() {
                Ok(digit @ 0..10) if !has_family => digits[digit].to_string(),
                _ => token[1..].replace("_n", &format!("_{}", letter('n'))),
            };
            Some(format!("{}{rest}", letter(own)))
        };
        let line =
            |line: &str| if is_bar(line) { line.into() } else { replace_tokens(line, rename) };
        paragraph.lines().map(line).join("\n")
    };
    text.split("\n\n").map(paragraph).join("\n\n")
}

pub fn with_rules_shuffled(text: &str, random: &mut Rng) -> String {
    let mut paragraphs = text.trim_end().split("\n\n").collect_vec();
    random.shuffle(&mut paragraphs);
    paragraphs.join("\n\n")
}

/// No rule mentions it. It can matter all the same, as to a rule that types every expression.
pub fn with_production_added(text: &str, random: &mut Rng) -> String {
    let (sort, production) =
        random.choice([('e', "idle"), ('e', "idle(e)"), ('T', "Idle")]).unwrap();
    text.replacen(
        &format!("syntax {sort} ::= "),
        &format!("syntax {sort} ::= {production}\n  | "),
        1,
    )
}
