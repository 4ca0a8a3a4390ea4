//! The clauses for built-in terms, premises and arithmetic.

use super::grammar::{Action, Builder, CLOSED, Clause, Goal, Level, Rank, Symbol, Token};
use super::lattice::Head;
use crate::spec::{Comparison, Operator, Separator, SortId, SortKind};

/// Words that cannot name an index variable.
pub const ARITHMETIC_KEYWORDS: [&str; 10] =
    ["mod", "min", "max", "and", "or", "not", "in", "dom", "for", "where"];

/// Clauses are written as templates. `$name` is a goal or token and `$` the next given symbol; any other word is a
/// terminal, with its other spellings after `¦`.
const PREMISES: [(&str, Action); 14] = [
    ("$term = $term", Action::Equal),
    ("$term !=¦≠ $term", Action::NotEqual),
    ("distinct ( $terms )", Action::Distinct),
    ("$term is $word", Action::Is),
    ("$term is not $word", Action::IsNot),
    ("$term in¦∈ dom ( $term )", Action::InDomain),
    ("$term not in¦∈ dom ( $term )", Action::NotInDomain),
    ("$term ∉ dom ( $term )", Action::NotInDomain),
    ("dom ( $term ) = dom ( $term )", Action::SameDomain),
    ("dom ( $term ) subset¦⊆ dom ( $term )", Action::DomainSubset),
    ("$term subset¦⊆ $term", Action::Subset),
    ("$term fresh", Action::Fresh),
    ("$word in¦∈ $arithmetic ..¦...¦… $arithmetic", Action::InRange),
    ("where $disjunction", Action::Where),
];

const LOOPS: [(&str, Action); 2] = [
    ("for $word in¦∈ $arithmetic ..¦...¦… $arithmetic : $premise", Action::ForRange),
    ("for $word in¦∈ dom ( $term ) : $premise", Action::ForDomain),
];

const CLAUSES: [(&str, Action); 5] = [
    ("$judgment", Action::Clause),
    ("$judgment if $premise", Action::Clause),
    ("$judgment , if $premise", Action::Clause),
    ("$judgment otherwise", Action::Otherwise),
    ("$judgment , otherwise", Action::Otherwise),
];

/// The ranks of premises. A `for` reaches as far right as it can.
pub(super) const QUANTIFIER: Rank = 1;
pub(super) const IMPLICATION: Rank = 2;
pub(super) const DISJUNCTION: Rank = 3;
pub(super) const CONJUNCTION: Rank = 4;
const NEGATION: Rank = 5;

/// Dearer than any parentheses that a judgment spelled alike may need.
pub(super) const PREMISE_COST: i32 = 1000;

const COMPARISONS: [(&str, Comparison); 6] = [
    ("=¦==", Comparison::Equal),
    ("!=¦≠", Comparison::NotEqual),
    ("<", Comparison::Less),
    ("<=¦≤", Comparison::AtMost),
    (">", Comparison::Greater),
    (">=¦≥", Comparison::AtLeast),
];

const ARITHMETIC: [(Goal, &str, Action); 25] = [
    (Goal::Disjunction, "$conjunction", Action::Pass),
    (Goal::Disjunction, "$disjunction or¦∨ $conjunction", Action::Or),
    (Goal::Conjunction, "$literal", Action::Pass),
    (Goal::Conjunction, "$conjunction and¦∧ $literal", Action::And),
    (Goal::Literal, "$chain", Action::Pass),
    (Goal::Literal, "not¦¬ $literal", Action::Not),
    (Goal::Literal, "( $disjunction )", Action::Group),
    (Goal::Arithmetic, "$sum", Action::Pass),
    (Goal::Arithmetic, "$arithmetic min $sum", Action::Binary(Operator::Min)),
    (Goal::Arithmetic, "$arithmetic max $sum", Action::Binary(Operator::Max)),
    (Goal::Sum, "$product", Action::Pass),
    (Goal::Sum, "$sum + $product", Action::Binary(Operator::Add)),
    (Goal::Sum, "$sum -¦− $product", Action::Binary(Operator::Subtract)),
    (Goal::Product, "$factor", Action::Pass),
    (Goal::Product, "$product *¦×¦· $factor", Action::Binary(Operator::Multiply)),
    (Goal::Product, "$product / $factor", Action::Binary(Operator::Divide)),
    (Goal::Product, "$product mod $factor", Action::Binary(Operator::Modulo)),
    (Goal::Factor, "$digits", Action::Numeral),
    (Goal::Factor, "$word", Action::Atom),
    (Goal::Factor, "$hole", Action::Hole),
    (Goal::Factor, "-¦− $factor", Action::Negate),
    (Goal::Factor, "( $arithmetic )", Action::Pass),
    (Goal::Factor, "min ( $arithmetic , $arithmetic )", Action::Binary(Operator::Min)),
    (Goal::Factor, "max ( $arithmetic , $arithmetic )", Action::Binary(Operator::Max)),
    (Goal::Equation, "$term = $term", Action::Equal),
];

impl Builder<'_, '_> {
    pub(super) fn clause(
        &mut self,
        template: &'static str,
        given: &[Symbol],
        action: Action,
    ) -> Clause {
        let mut given = given.iter().copied();
        let symbol = |word: &'static str| match word {
            "$" => given.next().expect("a template has as many `$` as symbols"),
            "$word" => Symbol::Token(Token::Identifier),
            "$digits" => Symbol::Token(Token::Digits),
            "$hole" => Symbol::Token(Token::Hole),
            "$term" => self.inner(Goal::Term(None)),
            "$terms" => self.list_of(Goal::Term(None)),
            "$judgment" => self.inner(Goal::Judgment),
            "$items" => self.items_of(Goal::Term(None)),
            "$set" => self.inner(Goal::Set),
            "$premise" => self.inner(Goal::Premise),
            "$disjunction" => self.inner(Goal::Disjunction),
            "$conjunction" => self.inner(Goal::Conjunction),
            "$literal" => self.inner(Goal::Literal),
            "$chain" => self.inner(Goal::Chain),
            "$arithmetic" => self.inner(Goal::Arithmetic),
            "$sum" => self.inner(Goal::Sum),
            "$product" => self.inner(Goal::Product),
            "$factor" => self.inner(Goal::Factor),
            _ => self.terminal_spelled(word, word.split('¦')),
        };
        Clause::new(template.split(' ').map(symbol).collect(), action)
    }

    fn define(
        &mut self,
        goal: Goal,
        template: &'static str,
        given: &[Symbol],
        action: Action,
        cost: i32,
    ) {
        let clause = self.clause(template, given, action);
        self.add(goal, clause.costing(cost));
    }

    pub(super) fn list_of(&mut self, element: Goal) -> Symbol {
        let element = self.goal(element);
        self.inner(Goal::List(element, Separator::Comma, true))
    }

    pub(super) fn items_of(&mut self, element: Goal) -> Symbol {
        let element = self.goal(element);
        self.inner(Goal::Items(element, Separator::Comma))
    }

    /// A cost of 1 lets the user's notation win where both parse.
    pub(super) fn add_built_in_forms(&mut self) {
        for (template, action) in PREMISES {
            self.define(Goal::Premise, template, &[], action, PREMISE_COST);
        }
        for template in ["$judgment", "( $premise )"] {
            self.define(Goal::Premise, template, &[], Action::Pass, 0);
        }
        for (template, action) in LOOPS {
            let clause = self.clause(template, &[], action);
            self.add(Goal::Premise, Clause { tail: QUANTIFIER, ..clause });
        }
        for (template, action) in CLAUSES {
            self.define(Goal::Clause, template, &[], action, 0);
        }
        let negation = if self.vocabulary.terminals.contains("¬") { "not $" } else { "not¦¬ $" };
        let negated = Symbol::Goal(self.goal(Goal::Premise), Level::At(NEGATION));
        let clause = self.clause(negation, &[negated], Action::Not);
        self.add(Goal::Premise, Clause { passes_tail: true, ..clause });
        for (goal, template, action) in ARITHMETIC {
            self.define(goal, template, &[], action, 0);
        }
        for (spellings, comparison) in COMPARISONS {
            let sign = self.terminal_spelled(spellings, spellings.split('¦'));
            for template in ["$arithmetic $ $arithmetic", "$chain $ $arithmetic"] {
                self.define(Goal::Chain, template, &[sign], Action::Compare(comparison), 0);
            }
        }
        self.add_terms(None);
        for sort in self.lattice.sorts() {
            self.add_terms(Some(sort));
            match self.spec[sort].kind {
                SortKind::Map { key, value } => self.add_maps(sort, key, value),
                SortKind::Name { .. } => {
                    let name = self.inner(Goal::Term(Some(sort)));
                    self.define(Goal::Replacement, "$term / $", &[name], Action::Entry, 0);
                }
                _ => {}
            }
        }
    }

    fn add_terms(&mut self, sort: Option<SortId>) {
        let (goal, lattice) = (Goal::Term(sort), self.lattice);
        let inside = self.inner(goal);
        let sorts = || lattice.sorts().filter(move |&other| sort.is_none_or(|sort| sort == other));
        self.define(goal, "$", &[Symbol::Token(Token::Atom(sort))], Action::Atom, 0);
        self.define(goal, "$hole", &[], Action::Hole, 1);
        self.define(goal, "( $ )", &[inside], Action::Group, 1);
        if sorts().any(|sort| lattice.parses_head(sort, Head::Natural)) {
            self.define(goal, "$digits", &[], Action::Numeral, 0);
        }
        if sorts().any(|sort| lattice.parses_head(sort, Head::Negative)) {
            self.define(goal, "$ $digits", &[Symbol::Token(Token::Sign)], Action::Numeral, 1);
        }
        if sorts().any(|sort| self.grammar.cyclic[sort.index()]) {
            let clause = self.clause("rec $word . $", &[inside], Action::Rec);
            self.add(goal, Clause { tail: 0, ..clause.costing(1) });
        }
        if sort.is_none_or(|sort| self.takes_postfix(sort)) {
            let given = [self.inheriting(goal), self.items_of(Goal::Replacement)];
            let clause = self.clause("$ [ $ ]", &given, Action::Substitute);
            // Indexing by a quotient can be told apart with parentheses; substitution cannot.
            self.add(goal, Clause { first_tail: CLOSED, ..clause.costing(-1) });
        }
    }

    fn add_maps(&mut self, map: SortId, key: SortId, value: SortId) {
        let lattice = self.lattice;
        let [base, key, entry_value] =
            [map, key, value].map(|sort| self.inner(Goal::Term(Some(sort))));
        self.define(Goal::MapEntry(map), "$ :¦↦¦|-> $", &[key, entry_value], Action::Entry, 0);
        self.define(
            Goal::UpdateEntry(map),
            "$ :=¦↦¦|->¦≔ $",
            &[key, entry_value],
            Action::Entry,
            0,
        );
        let (entries, updates) =
            (self.list_of(Goal::MapEntry(map)), self.items_of(Goal::UpdateEntry(map)));
        let maps = [
            self.clause("{ $ }", &[entries], Action::Map(map)),
            self.clause("∅", &[], Action::Map(map))
                .costing(i32::from(self.vocabulary.terminals.contains("∅"))),
            self.clause("$ [ $ ]", &[base, updates], Action::Update(map)),
        ];
        let lookup = self.clause("$ ( $ )", &[base, key], Action::Lookup(map));
        // An update or look-up binds tighter than any operator on maps.
        let mut store = |clause| self.store(Clause { first_tail: CLOSED, ..clause });
        let (maps, lookup) = (maps.map(&mut store), store(lookup));
        for slot in lattice.sorts().map(Some).chain([None]) {
            if slot.is_none_or(|slot| lattice.parses_head(slot, Head::Leaf(map))) {
                maps.iter().for_each(|&clause| self.offer(Goal::Term(slot), clause));
            }
            if slot.is_none_or(|slot| lattice.may_stand_in(value, slot)) {
                self.offer(Goal::Term(slot), lookup);
            }
        }
        if lattice.element_sort(value).is_some() {
            self.offer(Goal::Set, lookup);
        }
        if lattice.has_head(value, Head::Natural) {
            self.offer(Goal::Factor, lookup);
        }
    }
}
