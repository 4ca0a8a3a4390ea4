//! Makes a spec smaller while it keeps some property.

use itertools::Itertools;

use super::copies::{is_bar, is_rule};

/// Drops rules, premises, productions and declarations one at a time, until none can go.
pub fn shrink(text: &str, keeps_it: impl Fn(&str) -> bool) -> String {
    let mut smallest = text.trim_end().to_owned();
    loop {
        let (before, mut at) = (smallest.clone(), 0);
        while let Some(candidate) = smaller(&smallest).into_iter().nth(at) {
            if keeps_it(&candidate) { smallest = candidate } else { at += 1 }
        }
        if smallest == before {
            return smallest + "\n";
        }
    }
}

fn smaller(text: &str) -> Vec<String> {
    let without = |parts: &[&str], at: usize, between: &str| {
        [&parts[..at], &parts[at + 1..]].concat().join(between)
    };
    let (paragraphs, lines) = (text.split("\n\n").collect_vec(), text.lines().collect_vec());
    let lower = |size: u32| {
        text.replace(&format!("bound size {size}"), &format!("bound size {}", size - 1))
    };
    let mut all = (2..=5).map(lower).filter(|it| it != text).collect_vec();
    let rules = (0..paragraphs.len()).rev().filter(|&at| is_rule(paragraphs[at]));
    all.extend(rules.map(|at| without(&paragraphs, at, "\n\n")));
    for (at, line) in lines.iter().enumerate().rev() {
        let is_needed = line.is_empty() || *line == "lemma" || line.starts_with("bound size");
        let next = lines.get(at + 1).and_then(|it| it.strip_prefix("  | "));
        match (line.split_once(" ::= "), next) {
            (Some((sort, _)), Some(second)) => {
                all.push(text.replacen(
                    &format!("{line}\n  | {second}"),
                    &format!("{sort} ::= {second}"),
                    1,
                ));
            }
            _ if is_needed || is_bar(line) || at > 0 && is_bar(lines[at - 1]) => {}
            _ => all.push(without(&lines, at, "\n")),
        }
    }
    all
}
