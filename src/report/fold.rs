//! Shortens a long derivation to the steps that speak of most of the program.

use crate::outcome::Derivation;

/// A derivation with no more steps than this is shown whole.
const MOST_STEPS: usize = 12;
/// A longer one keeps the premises of this many.
const UNFOLDED: usize = 4;
const FOLD: &str = "⋮";

/// The derivation with `⋮` for the premises of some steps, and how many steps that hides. The longest
/// judgments are opened first: they have the program in them, and the short ones its leaves and types.
pub fn fold(whole: &Derivation) -> Option<(Derivation, usize)> {
    let all = Some(steps(whole)).filter(|&all| all > MOST_STEPS)?;
    let (mut opened, mut shown) = (Vec::new(), vec![whole]);
    while opened.len() < UNFOLDED {
        let length = |at: &usize| shown[*at].conclusion.chars().count();
        let Some(longest) = (0..shown.len()).rev().max_by_key(length) else { break };
        let next = shown.remove(longest);
        shown.extend(next.premises.iter().filter(|it| steps(it) > 1));
        opened.push(next);
    }
    let folded = copy(whole, &opened);
    let hidden = all - steps(&folded);
    (2 * hidden > MOST_STEPS).then_some((folded, hidden))
}

fn copy(node: &Derivation, opened: &[&Derivation]) -> Derivation {
    let premises = match opened.iter().any(|&it| std::ptr::eq(it, node)) || steps(node) <= 1 {
        true => node.premises.iter().map(|it| copy(it, opened)).collect(),
        false => vec![Derivation::leaf(FOLD.into())],
    };
    Derivation { conclusion: node.conclusion.clone(), rule: node.rule.clone(), premises }
}

fn steps(root: &Derivation) -> usize {
    let (mut count, mut pending) = (0, vec![root]);
    while let Some(node) = pending.pop() {
        count += usize::from(node.rule.is_some());
        pending.extend(&node.premises);
    }
    count
}

#[cfg(test)]
mod tests {
    use super::*;

    fn chain(text: &str, height: usize) -> Derivation {
        let premises = (height > 1).then(|| chain(text, height - 1)).into_iter().collect();
        Derivation { conclusion: text.into(), rule: Some("r".into()), premises }
    }

    #[test]
    fn the_long_judgments_stay_and_the_hidden_steps_are_counted() {
        assert_eq!(fold(&chain("short", MOST_STEPS)), None);
        let premises = vec![chain("T <: T", 10), chain("|- a long program : T", 3)];
        let (folded, hidden) = fold(&Derivation { premises, ..chain("root", 1) }).unwrap();
        assert_eq!(folded.premises[1], chain("|- a long program : T", 3));
        assert_eq!(folded.premises[0].premises[0].premises, [Derivation::leaf(FOLD.into())]);
        assert_eq!(hidden, 8);
    }
}
