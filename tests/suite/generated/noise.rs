//! Slips such as the author of a spec makes. Each keeps the spec well-formed.

use itertools::Itertools;

use super::draft::{Draft, Rule, RuleKind};
use super::parts;
use super::words::{plain_root, root, tokens};

/// Says whether it changed the rule.
type Slip = fn(&mut Draft, &mut Rule) -> bool;

const SLIPS: [Slip; 9] = [
    drop_premise,
    swap_premises,
    add_condition,
    add_condition,
    mistake_metavariable,
    mistake_metavariable,
    mistake_constant,
    mistake_constant,
    mistake_arithmetic,
];

pub fn add(draft: &mut Draft) {
    loop {
        let at = draft.random.usize(..draft.rules.len());
        let mut rule = draft.rules[at].clone();
        if rule.kind == RuleKind::Lemma {
            continue;
        } else if draft.chance(8) {
            return drop(draft.rules.remove(at));
        } else if !draft.pick(&SLIPS)(draft, &mut rule) {
            continue;
        } else if draft.chance(20) {
            rule.name += &format!("-too{}", draft.random.u16(..));
            return draft.rules.insert(at + 1, rule);
        }
        return draft.rules[at] = rule;
    }
}

fn drop_premise(draft: &mut Draft, rule: &mut Rule) -> bool {
    let Some(at) = draft.random.choice(0..rule.premises.len()) else { return false };
    // Without an evaluation premise, the rule mostly gives any result at all.
    let drops = !rule.premises[at].contains(" => ") || draft.chance(20);
    drops.then(|| rule.premises.remove(at)).is_some()
}

fn swap_premises(draft: &mut Draft, rule: &mut Rule) -> bool {
    let Some(at) = draft.random.choice(1..rule.premises.len()) else { return false };
    let evaluate = rule.premises[at - 1..=at].iter().all(|it| it.contains(" => "));
    (!evaluate || draft.chance(20)).then(|| rule.premises.swap(at - 1, at)).is_some()
}

fn words(rule: &Rule) -> Vec<String> {
    let lines = rule.premises.iter().chain([&rule.conclusion]);
    lines.flat_map(|line| tokens(line)).map(str::to_owned).collect()
}

fn add_condition(draft: &mut Draft, rule: &mut Rule) -> bool {
    let metas = words(rule).into_iter().filter(|it| plain_root(it).is_some() || it == "k").unique();
    let metas = metas.collect_vec();
    let Some(meta) = draft.random.choice(&metas) else { return false };
    let mut kin =
        metas.iter().filter(|it| *it != meta && root(it) == root(meta)).cloned().collect_vec();
    let (base, mut conditions) = (draft.base(), Vec::new());
    match root(meta) {
        None | Some('n') => conditions.push(format!("where {}", parts::test(draft, meta))),
        Some('e') => conditions.extend([format!("{meta} is v"), format!("{meta} is not v")]),
        Some('v') => kin.push(draft.pick(base.literals).into()),
        Some('T') => kin.push(base.name.into()),
        Some('G' | 'E' | 'V' | 'D') => kin.push("{}".into()),
        Some('x') if metas.iter().any(|it| it == "G") => {
            conditions.extend([format!("{meta} in dom(G)"), format!("{meta} not in dom(G)")]);
        }
        _ => {}
    }
    for other in kin {
        conditions.push(draft.pick(&[
            format!("{meta} = {other}"),
            format!("{meta} != {other}"),
            format!("not ({meta} = {other})"),
            format!("distinct({meta}, {other})"),
        ]));
    }
    let at = draft.random.usize(..=rule.premises.len());
    draft.random.choice(conditions).map(|it| rule.premises.insert(at, it)).is_some()
}

/// Replaces one token of one line by one of those that `others` gives for it.
fn mistake(draft: &mut Draft, rule: &mut Rule, others: impl Fn(&str, &str) -> Vec<String>) -> bool {
    let at = draft.random.usize(..=rule.premises.len());
    let line = rule.premises.get_mut(at).unwrap_or(&mut rule.conclusion);
    let mut all = tokens(line);
    let changes = all.iter().enumerate().flat_map(|(at, token)| {
        others(line, token).into_iter().filter(move |it| it != token).map(move |it| (at, it))
    });
    let Some((at, other)) = draft.random.choice(changes.collect_vec()) else { return false };
    all[at] = &other;
    *line = all.concat();
    true
}

fn mistake_metavariable(draft: &mut Draft, rule: &mut Rule) -> bool {
    let metas =
        words(rule).into_iter().filter(|it| plain_root(it).is_some()).unique().collect_vec();
    let new_type = draft.chance(30).then(|| "T9".to_owned());
    mistake(draft, rule, |_, token| {
        let kin = metas.iter().chain(&new_type).filter(|it| root(it) == plain_root(token));
        kin.cloned().collect()
    })
}

fn mistake_constant(draft: &mut Draft, rule: &mut Rule) -> bool {
    let types = draft.bases.iter().map(|it| it.name.to_owned()).collect_vec();
    let literals = draft.bases.iter().flat_map(|it| it.literals).map(|it| it.to_string());
    let literals = literals.filter(|it| it.parse::<i32>().is_err()).collect_vec();
    mistake(draft, rule, |line, token| {
        let is_among = |class: &[String]| class.iter().any(|it| it == token);
        match plain_root(token) {
            _ if line.starts_with("where") || line.contains(" is ") => Vec::new(),
            kind if kind == Some('T') || is_among(&types) => types.clone(),
            kind if kind == Some('v') || is_among(&literals) => literals.clone(),
            _ => Vec::new(),
        }
    })
}

fn mistake_arithmetic(draft: &mut Draft, rule: &mut Rule) -> bool {
    mistake(draft, rule, |line, token| {
        let classes: [&[&str]; 4] = [&["0", "1", "2"], &["<", ">"], &["+", "-"], &["and", "or"]];
        let class =
            classes.into_iter().filter(|it| line.starts_with("where") && it.contains(&token));
        class.flatten().map(|it| it.to_string()).collect()
    })
}
