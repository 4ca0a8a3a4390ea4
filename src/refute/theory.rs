//! A spec as clauses, with what the choice among them needs to know.

use std::collections::BTreeSet;

use fixedbitset::FixedBitSet;
use indexmap::IndexSet;

use super::clause::{Clause, RelationId, Shape};
use super::heap::Head;
use crate::spec::{RuleId, SortId, Spec};
use crate::term::{Class, Signature};

pub struct Theory<'s> {
    pub(super) spec: &'s Spec,
    pub(super) signature: Signature,
    /// The judgments, and then membership in each sort.
    pub(super) relations: Vec<Relation>,
    /// Those that can follow any other, as subsumption can.
    pub(super) idle_rules: Vec<RuleId>,
    /// What stands under each `for x in dom(G)`.
    pub(super) bodies: Vec<Clause>,
    /// The slots of a configuration and its index, with the `configuration` lines in order and in reverse.
    pub(super) programs: Vec<Clause>,
    /// All slots of the big-step judgment and the index, with the `result` lines.
    pub(super) results: Vec<Clause>,
    /// The inputs of each lemma, with its premises and then its conclusion.
    pub(super) lemmas: Vec<Vec<Clause>>,
    /// The same with the premises up to the last new input, if others follow.
    pub(super) lemma_inputs: Vec<Vec<Clause>>,

    /// `None` for one that is infinite or computed.
    pub(super) examples: Vec<Option<Shape>>,
    pub(super) constants: IndexSet<(SortId, String)>,

    /// Those that the spec mentions.
    pub(super) numerals: BTreeSet<i64>,
}

#[derive(Default)]
pub struct Relation {
    pub rules: Vec<Variants>,
    /// The slot that its rules take apart, and its class.
    pub subject: Option<(usize, Class)>,
    pub role: Role,
    /// If it is `Auxiliary`, the slots other than maps.
    pub operands: Vec<usize>,
    /// The relations that its derivations can use.
    pub reached: FixedBitSet,
    /// How many of its rules are idle.
    pub idlers: usize,
}

impl Relation {
    pub fn reaches(&self, other: RelationId) -> bool {
        self.reached.contains(other.0 as usize)
    }
}

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub enum Role {
    Evaluation,
    /// As typing is: its derivations are as large as the program.
    #[default]
    Structural,
    /// It speaks of one sort alone, as subtyping does. It is best asked once an operand is known.
    Auxiliary,
    /// Membership in a sort.
    Sort,
}

/// The clauses of one rule.
pub struct Variants {
    /// `None` for the shape of a sort.
    pub rule: Option<RuleId>,
    pub clauses: Vec<Clause>,
    /// The different shapes in their heads, each as a clause and an argument. Hundreds of clauses have few.
    pub outlines: Vec<(usize, usize)>,
    /// For each clause, the positions among those of its own arguments.
    pub outlined: Vec<Vec<usize>>,
    /// Whether it asks its own judgment of any subject, as subsumption and transitivity do.
    pub is_idle: bool,
    /// Whether it looks something up and no more, as the rule for a variable does.
    pub is_reference: bool,
    /// The root of the subject, if all its clauses have the same.
    pub root: Option<Head>,
}

impl Theory<'_> {
    pub fn has_later_premises(&self, lemma: usize) -> bool {
        !self.lemma_inputs[lemma].is_empty()
    }

    pub(super) fn relation(&self, id: RelationId) -> &Relation {
        &self.relations[id.0 as usize]
    }

    /// `None` if the root of a term tells whether it is of the sort.
    pub(super) fn membership(&self, sort: SortId) -> Option<RelationId> {
        let id = RelationId(self.spec.judgments.len() as u32 + sort.0);
        self.signature.sort(sort).refined.then_some(id)
    }

    pub(super) fn constant(&mut self, sort: SortId, spelling: &str) -> Head {
        Head::Name(sort, self.constants.insert_full((sort, spelling.to_owned())).0 as u32)
    }
}

impl Variants {
    pub fn new(rule: Option<RuleId>, clauses: Vec<Clause>) -> Self {
        let mut outlines: Vec<(usize, usize)> = Vec::new();
        let mut outline = |own: usize, at: usize| {
            let is_alike = |&(other, slot): &(usize, usize)| {
                let classes = [own, other].map(|it| &clauses[it].classes[..]);
                slot == at && clauses[own].head[at].is_like(&clauses[other].head[at], classes)
            };
            outlines.iter().position(is_alike).unwrap_or_else(|| {
                outlines.push((own, at));
                outlines.len() - 1
            })
        };
        let outlined = (0..clauses.len())
            .map(|own| (0..clauses[own].head.len()).map(|at| outline(own, at)).collect())
            .collect();
        Variants {
            rule,
            clauses,
            outlines,
            outlined,
            is_idle: false,
            is_reference: false,
            root: None,
        }
    }
}

impl Shape {
    /// Whether the two differ only in the numbers of their variables.
    fn is_like(&self, other: &Shape, classes: [&[Class]; 2]) -> bool {
        match (self, other) {
            (Shape::Variable(own), Shape::Variable(other)) => {
                classes[0][*own] == classes[1][*other]
            }
            (Shape::Node(head, own), Shape::Node(root, other)) => {
                (head, own.len()) == (root, other.len())
                    && own.iter().zip(other).all(|(a, b)| a.is_like(b, classes))
            }
            _ => false,
        }
    }
}
