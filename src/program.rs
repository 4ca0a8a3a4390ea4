//! Rules as the search runs them. Every `Term` here is a pattern over the cells of a frame, in
//! which metavariable number `i` of the rule is cell `i` and temporaries follow.

use super::equations::Equations;
use crate::given::{Layout, Reads};
use crate::shortcuts::preorder::{Preorder, Subsumption};
use crate::shortcuts::{MapOrder, Settings};
use crate::spec::{Combination, JudgmentId, MetaId, RuleId, SortId, Spec, id};
use crate::term::{Class, Store, Term};

id!(
    /// A judgment, its inductive reading together with its corules, or its principal answers.
    RelationId
);

/// A compiled spec, shared by all threads.
pub struct Program<'s> {
    pub spec: &'s Spec,
    pub settings: Settings,
    /// Holds the patterns; each solver starts from a copy.
    pub store: Store,
    pub relations: Vec<Relation>,
    /// The rules of the big-step judgment, compiled to be run one premise at a time.
    pub staged: Relation,
    pub equations: Equations,
    /// Whether some rule guesses, so that a search without such rules is worth trying first.
    pub guesses: bool,
    /// Whether a derivation can guess at all: by such a rule, or by subsumption at an unknown type.
    pub confines: bool,
    /// Whether no rule lets a later part of its subject say which type an earlier part must have.
    pub reads_in_order: bool,
    /// Whether a rule calls a function or takes free names, so that a term may be on its way.
    pub computes: bool,
    pub has_preorders: bool,
    /// Whether types are generalised, by such a relation or by a rule that introduces `forall`.
    pub generalises: bool,

    /// The numerals that the rules mention, and their neighbours.
    pub numerals: Vec<Term>,
    /// Of the `given` parameter, if it can be made on demand.
    pub layout: Option<Layout>,
    /// The goal of each `Constraint`, by its number.
    pub constraints: Vec<Goal>,
}

#[derive(Default)]
pub struct Relation {
    pub judgment: JudgmentId,
    /// Those that guess come last.
    pub clauses: Vec<Clause>,
    /// The argument by whose root the clauses are indexed.
    pub indexed: Option<usize>,
    /// For each tag, the clauses that can match. The last entry lists them all.
    pub buckets: Vec<Vec<u32>>,
    /// The arguments that a call waits for.
    pub inputs: Vec<usize>,
    /// Arguments of which any one is enough, if the inputs never come.
    pub other_subjects: Vec<usize>,
    /// The contexts in which only the free names of the subject matter.
    pub prunable: Vec<usize>,
    /// Whether the rules may be tried with unknown inputs, since their calls cannot grow.
    pub runs_backwards: bool,
    pub recursive: bool,
    pub guesses: bool,
    pub evaluation: bool,
    pub is_function: bool,
    /// Whether it is a function that must know its arguments to tell which clause is first.
    pub needs_whole_arguments: bool,
    pub reading: Reading,
    /// If it closes a type over its names, their sort and the type's slot: see `analysis::generalises`.
    pub generalises: Option<(SortId, usize)>,
    pub preorder: Option<Preorder>,
    /// Its clause is the last.
    pub subsumption: Option<Subsumption>,
}

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub enum Reading {
    #[default]
    Inductive,
    Coinductive,
    /// Coinductive, within what that relation derives.
    Bounded(RelationId),
}

pub struct Clause {
    pub rule: RuleId,
    pub head: Vec<Term>,
    pub body: Block,
    /// For each premise in the order run, its line from 1 and where its goals end. The calls in the
    /// conclusion count as one more line.
    pub lines: Vec<(usize, usize)>,
    /// Whether its recursive calls are on parts of its subject, so that it needs no subgoal.
    pub structural: bool,
    pub guess: Guess,
    /// Whether it does the same for all subjects with one root, and recurses on just that subject.
    pub generic: bool,
    /// Whether it is an evaluation axiom whose result is its configuration.
    pub identity: bool,
    pub opens_binders: bool,
    /// Whether a binder that it opens can get out, and so take a name that the goal has.
    pub frees_binder: bool,
    /// Whether it keeps the binders that it opens out of what is still unknown.
    pub keeps_apart: bool,
    /// The binder that it puts around a type of its own subject, as the introduction of `forall` does.
    pub introduces: Option<MetaId>,
}

/// What a rule has to make up.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum Guess {
    #[default]
    None,
    /// Only which unknown of a type a new `forall` binds. That ends by itself, so no bound limits it.
    Generalisation,
    /// A larger type for the same subject: `and-intro`.
    Introduction,
    /// A part of a type of the same subject: `and-elim-left`.
    Elimination,
    /// How its subject comes apart: `or-elim`.
    Subject,
}

impl Clause {
    pub fn guesses(&self) -> bool {
        self.guess != Guess::None
    }
}

/// Goals, and the classes of the cells of their frame.
#[derive(Default)]
pub struct Block {
    pub goals: Vec<Goal>,
    pub classes: Vec<Class>,
}

pub enum Goal {
    Unify(Term, Term),
    /// Equality that unification put off: modulo equations, or under two unknown binders.
    Modulo(Term, Term),
    /// The same, where a binder must be renamed in a scope that is not yet known.
    Renamed(Term, Term),
    NotEqual(Term, Term),
    Distinct(Term),
    Is {
        term: Term,
        sort: SortId,
        negated: bool,
    },
    Where(Term),
    /// A name, or each of a list, is not free in the term.
    Apart(Term, Term),
    Binder(BinderChoice),
    Given(Term),
    /// Goals that run only while the parameter is partial, to say what the next look-up asks for.
    Demand(Vec<Goal>),
    Call(Call),
    /// A preorder holds of the tuple in the first cell.
    Related(RelationId),
    /// Fixes the subgoal that a later call reads, before other premises narrow its arguments.
    Snapshot {
        relation: RelationId,
        arguments: Vec<Term>,
        into: u32,
    },
    Not {
        body: Body,
        needs: Vec<u32>,
        /// The rule or lemma that it stands in.
        owner: Option<String>,
    },
    Element {
        family: Term,
        index: Term,
        class: Class,
        element: Term,
    },
    List {
        list: Term,
        items: Vec<ListItem>,
    },
    InRange {
        index: Term,
        from: Term,
        to: Term,
    },
    ForRange {
        range: Range,
        evaluates: bool,
    },
    ForDomain {
        key: u32,
        map: MapOperand,
        body: Body,
        evaluates: bool,
    },
    Map {
        sort: SortId,
        map: Term,
        entries: Entries,
        order: MapOrder,
    },
    Lookup {
        map: MapOperand,
        key: Term,
        value: Term,
    },
    NotInDomain {
        map: MapOperand,
        key: Term,
    },
    SameDomain(Term, Term),
    Subset(Term, Term),
    Update(Rewrite),
    Substitute(Rewrite),
    Set(SetLiteral),
    Domain {
        map: Term,
        set: Term,
    },
    FreeNames(FreeNames),
    Combine(Combined),
    /// `among` is a set or a list.
    Member {
        element: Term,
        among: Term,
        negated: bool,
    },
    Included(Term, Term),
    ForEach {
        key: u32,
        among: Term,
        body: Body,
        evaluates: bool,
    },
    /// Goals with metavariables of their own.
    Local(Body),
    Or([Vec<Goal>; 2]),
    Fresh(Fresh),
    Evaluate {
        configuration: Part,
        result: Part,
    },
    Conclude(Part),
    Used(RuleId),
}

pub struct Call {
    pub relation: RelationId,
    /// What a search that adds facts calls in its place: see `compile::principal`.
    pub principal: Option<RelationId>,
    pub arguments: Vec<Term>,
    /// The cell that a `Snapshot` filled.
    pub snapshot: Option<u32>,
    /// Whether it recurses on something other than a part of the subject.
    pub may_grow: bool,
    pub last: bool,
    /// Whether it stands for a term, which is its last argument.
    pub is_term: bool,
    /// An argument that it waits for although it could solve for it: see `lazy_argument`.
    pub lazy: Option<usize>,
    /// Of the rule, from 1.
    pub line: usize,
}

pub struct SetLiteral {
    pub set: Term,
    /// A list.
    pub elements: Term,
    /// Whether a range in it gets its length from the set, and so lists each element once.
    pub lists: bool,
    pub order: MapOrder,
}

/// `result` has the names of a sort that are free in `term`, and not in `except`.
pub struct FreeNames {
    pub sort: SortId,
    pub term: Term,
    pub except: Term,
    pub result: Term,
}

pub struct Combined {
    pub combination: Combination,
    pub operands: [Term; 2],
    pub result: Term,
}

/// A binder of the conclusion that may be a name which is free elsewhere in it.
pub struct BinderChoice {
    pub name: Term,
    /// The name that the matched term has there.
    pub own: Term,
    pub among: Vec<Term>,
    /// It takes no name that is free in these.
    pub apart: Vec<Term>,
    /// Whether the rule opens it. It is then never a constant, nor a name of the `given` parameter.
    pub is_opened: bool,
}

pub struct Fresh {
    pub name: Term,
    /// Whether a caller can see it, and so could tell it from the names that it knows.
    pub escapes: bool,
    /// The cells that it must not occur in, if something else chooses it.
    pub avoid: Vec<u32>,
    /// The conclusion's arguments. A caller that knows the outputs has chosen the name already.
    pub inputs: Vec<Term>,
    pub outputs: Vec<Term>,
}

/// Goals that run in a copy of the frame, in which the `locals` are new.
pub struct Body {
    pub goals: Vec<Goal>,
    pub locals: Vec<u32>,
}

pub struct Range {
    pub counter: u32,
    pub from: Term,
    pub to: Term,
    pub body: Body,
}

pub enum ListItem {
    One(Term),
    Range(Range, Term),
}

pub enum Entries {
    Fixed(Vec<(Term, Term)>),
    /// A list of pairs.
    Listed(Term),
}

#[derive(Clone, Copy)]
pub enum MapOperand {
    Term(Term),
    Given(Reads),
}

/// `result` is `base` with the entries applied.
pub struct Rewrite {
    pub base: Term,
    pub entries: Entries,
    pub result: Term,
    /// Whether it stands where a conclusion is matched, so that `base` is found from `result`.
    pub inverse: bool,
}

/// A configuration or result, and the goals that relate it to the rule's metavariables.
pub struct Part {
    pub term: Term,
    pub goals: Vec<Goal>,
    /// Whether the goals always hold, so that they can be skipped while the part is unknown.
    pub total: bool,
}

/// The goal of each constraint, by number, over a frame of two cells.
pub fn constraint_goals(spec: &Spec) -> Vec<Goal> {
    let (first, second) = (Term::parameter(0, Class::ANY), Term::parameter(1, Class::ANY));
    let tests = (0..spec.sorts.len().max(spec.judgments.len())).flat_map(|at| {
        let test = |negated| Goal::Is { term: first, sort: SortId::new(at), negated };
        [test(false), test(true), Goal::Related(RelationId::new(at))]
    });
    let built_in = [
        Goal::Where(first),
        Goal::NotEqual(first, second),
        Goal::Modulo(first, second),
        Goal::Apart(first, second),
        Goal::Renamed(first, second),
    ];
    built_in.into_iter().chain(tests).collect()
}

impl std::ops::Index<RelationId> for Program<'_> {
    type Output = Relation;

    fn index(&self, id: RelationId) -> &Relation {
        &self.relations[id.index()]
    }
}

impl Relation {
    pub fn every_clause(&self) -> &[u32] {
        self.buckets.last().map_or(&[], Vec::as_slice)
    }
}
