//! Every shortcut that `--plain` turns off, with the reason why it loses nothing. The files beside
//! this one tell whether a spec's rules have the form that a reason speaks of.

mod contexts;
pub mod countermodel;
mod environments;
mod map_order;
mod predicate;
mod premises;
pub mod preorder;
mod subsumption;

pub use contexts::prunable;
pub use environments::has_separable_environment;
pub use map_order::{MapOrder, map_order};
pub use predicate::{is_symmetric, strongest_lines};
pub use premises::{is_generic, lazy_argument, reads_programs_in_order};
pub use subsumption::{Order, Orderly, Place, only_use};

use crate::analysis::Modes;
use crate::spec::Spec;
use crate::term::Signature;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Shortcut {
    /// A term is typed while it is built, and dropped once no completion can have a type. Its holes
    /// are assumed to have any type that is asked of them.
    Pruning,
    /// A large value is left unopened. It evaluates only to itself, and results have their indexes
    /// by the same premises as configurations (`is_symmetric`).
    Values,
    /// A part of a large program is left open if evaluation never looks at it, and the premises and results
    /// have their indexes by the very typing that the program asks of it (`check/open_parts`).
    OpenParts,

    /// A reached configuration that is smaller than the program is not checked again: it was
    /// enumerated itself. One that needs a larger guess to have an index was not, and is checked.
    ReachedPrograms,
    /// A program is left out if the equations make it equal to one that is enumerated.
    EqualPrograms,
    /// A call drops the entries of a context that its subject does not mention. The rules only
    /// extend the context and look up names of the subject, and give back no new name (`contexts`).
    ContextEntries,
    /// Environments with unused entries are left out. The same holds of evaluation, and the
    /// predicate types each entry by itself (`environments`).
    EnvironmentEntries,
    /// Of an index that both sides only ask to be a `subset`, only the largest is tried, and of a
    /// set that they only ask to have things, the smallest. A result that has it has the others
    /// (`strongest_lines`).
    LargestIndex,
    /// A map or set is matched in one order, if the rule treats all positions alike (`map_order`). If it
    /// evaluates the entries and one does not converge, all orders are tried after all.
    OneMapOrder,
    /// The `given` parameter is made on demand: one check stands for all values that agree on what
    /// it has read. Only principal types are then tried, if results keep those above (`subsumption`).
    OnDemand,
    /// A premise waits for a later one to choose an argument, and then checks it. Only the order
    /// of two goals changes (`lazy_argument`).
    LateChoice,
    /// A call that is forced at the end stops at its first unconditional solution, if neither the
    /// caller nor another goal can see its unknowns.
    FirstSolution,
    /// A round of a loop skips the rules that read no unfinished subgoal, and the answers that a
    /// rule has combined before. They would give what they gave then.
    SemiNaiveRounds,
    /// A rule that guesses its subject gives up on an answer that the subgoal already has: its
    /// further premises could only narrow that.
    KnownAnswers,
    /// What rules such as subsumption add to a set of answers is worked out once. They do not look
    /// inside the subject (`is_generic`), so it depends on those answers alone.
    SharedClosures,
    /// A judgment that rules make reflexive and transitive is solved by walking its other rules, and
    /// waits while a side is unknown. Subsumption along it is used once after each rule (`preorder`).
    Preorders,
    /// A subgoal keeps no guess at an unknown of its context that would put its caller's answer beyond
    /// the index bound. The caller would drop that answer, since unknowns only grow.
    RoomInContexts,
    /// An atom is not tried at a type that a model of the rules shows it to lack (`countermodel`).
    Countermodels,
    /// A call whose other rules fail in their conclusions, or in the tests that they start with, applies
    /// the one that is left without a subgoal. That rule descends into its subject, so it cannot loop.
    OnlyRule,
}

/// How the rules are read and searched.
#[derive(Debug, Clone, Copy, Default)]
pub struct Settings {
    /// Private, so that every shortcut has to be listed above.
    plain: bool,
    /// Whether binders keep their spelling, instead of being renamed apart.
    pub literal_names: bool,
}

impl Settings {
    pub fn new(plain: bool, literal_names: bool) -> Self {
        Settings { plain, literal_names }
    }

    pub fn takes(self, shortcut: Shortcut) -> bool {
        // A binder that keeps its spelling can be a key of a map, although it is not free.
        let needs_renaming = matches!(
            shortcut,
            Shortcut::ContextEntries
                | Shortcut::EnvironmentEntries
                | Shortcut::OnDemand
                | Shortcut::OpenParts
        );
        !(self.plain || self.literal_names && needs_renaming)
    }
}

/// A spec, with all that a shortcut's conditions depend on.
#[derive(Clone, Copy)]
pub struct Analysed<'a> {
    pub spec: &'a Spec,
    pub signature: &'a Signature,
    pub modes: &'a Modes,
    pub settings: Settings,
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::fixture;

    const GRAMMAR: &str = "
name x
syntax e ::= x | unit | pair(e, e) | cast(e, T)
syntax T ::= Unit | Pair(T, T)
map G : x -> T
judgment e => e' @result e'
judgment G |- e : T

G(x) = T
--- t-var
G |- x : T

G |- e1 : T1
G |- e2 : T2
--- t-pair
G |- pair(e1, e2) : Pair(T1, T2)
";

    fn with_rule<T>(rule: &str, test: impl FnOnce(Analysed) -> T) -> T {
        let spec = fixture::spec(&format!("{GRAMMAR}\n{rule}"));
        let signature = Signature::new(&spec, false);
        let (modes, settings) = (Modes::new(&spec, &signature), Settings::default());
        test(Analysed { spec: &spec, signature: &signature, modes: &modes, settings })
    }

    #[test]
    fn only_a_later_part_that_reaches_a_premise_puts_a_rule_out_of_order() {
        let in_order = |premises: &str| {
            let rule = format!("{premises}\n--- t-cast\nG |- cast(e, T1) : Unit");
            with_rule(&rule, |it| reads_programs_in_order(it.spec, it.modes, it.signature))
        };
        assert!(in_order("T1 != Unit\nG |- e : T"));
        assert!(!in_order("G |- e : T1"));
        assert!(!in_order("T = T2\nT2 = Pair(T1, T1)\nG |- e : T"));
    }

    #[test]
    fn a_context_keeps_its_entries_if_a_rule_can_see_the_unused_ones() {
        let contexts = |rule| with_rule(rule, |rules| prunable(rules).len());
        assert_eq!(contexts("--- t-unit\nG |- unit : Unit"), 1);
        assert_eq!(contexts("--- t-unit\n{} |- unit : Unit"), 0);
        assert_eq!(contexts("G(x) = T\n--- t-unit\nG |- unit : T"), 0);
    }
}
