//! Open terms, and their unification. Undoing drops all that was made since a mark.

use smallvec::SmallVec;

use crate::spec::{Comparison, Operator, ProductionId, SortId};
use crate::term::{Class, Signature, Tag};

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Term(u32);

pub type Terms = SmallVec<[Term; 8]>;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Head {
    Node(ProductionId),
    List,
    /// Keys and values alternate, the newest entry last.
    Map(SortId),
    /// Only ever invented, as a label is.
    Set,
    Name(SortId, u32),
    Numeral(i64),
    /// The arguments of a goal.
    Tuple,
    Operator(Operator),
    Compare(Comparison),
    And,
    Or,
    Not,
}

#[derive(Clone, Copy)]
enum Cell {
    Unknown(Class),
    Link(Term),
    Node { head: Head, first: u32, arity: u32 },
}

/// A term after its links.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum View {
    Unknown(Class),
    Known(Head),
}

/// Whether two terms are equal, as far as can be told yet.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Likeness {
    Same,
    Apart,
    DependsOn(Term),
}

#[derive(Clone, Copy, Default)]
pub struct Mark {
    cells: usize,
    children: usize,
    trail: usize,
}

pub struct Heap<'s> {
    signature: &'s Signature,
    cells: Vec<Cell>,
    children: Vec<Term>,
    trail: Vec<(Term, Class)>,
    /// The cells below this have no unknowns.
    ground: usize,
    /// How many nodes unification and the other walks may still visit. Sharing can make a term far
    /// larger than the heap.
    fuel: std::cell::Cell<u32>,
}

/// Also what bounds the depth of those walks.
const MOST_VISITS: u32 = 2000;

impl Head {
    pub fn tag(self, signature: &Signature) -> Tag {
        match self {
            Head::Node(id) => signature.production_tag(id),
            Head::Map(sort) | Head::Name(sort, _) => signature.sort_tag(sort),
            Head::Numeral(0..) => Tag::NATURAL,
            Head::Numeral(_) => Tag::INTEGER,
            Head::List => Tag::LIST,
            Head::Set => Tag::SET,
            _ => Tag::OTHER,
        }
    }
}

impl<'s> Heap<'s> {
    pub fn new(signature: &'s Signature) -> Self {
        let (cells, children, trail, fuel) = Default::default();
        Heap { signature, cells, children, trail, ground: 0, fuel }
    }

    /// Declares that all terms so far are ground.
    pub fn seal(&mut self) -> Mark {
        self.ground = self.cells.len();
        self.mark()
    }

    pub fn mark(&self) -> Mark {
        Mark { cells: self.cells.len(), children: self.children.len(), trail: self.trail.len() }
    }

    pub fn undo(&mut self, mark: Mark) {
        for (term, class) in self.trail.drain(mark.trail..).rev() {
            self.cells[term.0 as usize] = Cell::Unknown(class);
        }
        self.cells.truncate(mark.cells);
        self.children.truncate(mark.children);
    }

    /// Allows the next step its share of visits.
    pub fn refuel(&self) {
        self.fuel.set(MOST_VISITS);
    }

    /// Whether a walk may visit one more node.
    pub fn visit(&self) -> bool {
        self.fuel.replace(self.fuel.get().saturating_sub(1)) > 0
    }

    pub fn unknown(&mut self, class: Class) -> Term {
        self.push(Cell::Unknown(class))
    }

    pub fn node(&mut self, head: Head, children: &[Term]) -> Term {
        let first = self.children.len() as u32;
        self.children.extend_from_slice(children);
        self.push(Cell::Node { head, first, arity: children.len() as u32 })
    }

    fn push(&mut self, cell: Cell) -> Term {
        self.cells.push(cell);
        Term(self.cells.len() as u32 - 1)
    }

    #[inline]
    pub fn follow(&self, mut term: Term) -> Term {
        while let Cell::Link(next) = self.cells[term.0 as usize] {
            term = next;
        }
        term
    }

    #[inline]
    pub fn view(&self, mut term: Term) -> View {
        loop {
            match self.cells[term.0 as usize] {
                Cell::Link(next) => term = next,
                Cell::Unknown(class) => return View::Unknown(class),
                Cell::Node { head, .. } => return View::Known(head),
            }
        }
    }

    #[inline]
    pub fn is_known(&self, term: Term) -> bool {
        matches!(self.view(term), View::Known(_))
    }

    /// An unknown has none.
    #[inline]
    pub fn children(&self, term: Term) -> &[Term] {
        match self.cells[self.follow(term).0 as usize] {
            Cell::Node { first, arity, .. } => &self.children[first as usize..][..arity as usize],
            _ => &[],
        }
    }

    pub fn copy_children(&self, term: Term) -> Terms {
        Terms::from_slice(self.children(term))
    }

    pub fn first_unknown(&self, term: Term) -> Option<Term> {
        match self.view(term) {
            View::Unknown(_) => Some(self.follow(term)),
            View::Known(_) if !self.visit() => None,
            View::Known(_) => self.children(term).iter().find_map(|&it| self.first_unknown(it)),
        }
    }

    /// Confines a term to a class.
    pub fn restrict(&mut self, term: Term, class: Class) -> bool {
        let term = self.follow(term);
        match self.view(term) {
            View::Known(head) => self.signature.admits(class, head.tag(self.signature)),
            View::Unknown(own) => self.signature.meet(own, class).is_some_and(|both| {
                if both != own {
                    self.set(term, own, Cell::Unknown(both));
                }
                true
            }),
        }
    }

    fn set(&mut self, unknown: Term, class: Class, cell: Cell) {
        self.trail.push((unknown, class));
        self.cells[unknown.0 as usize] = cell;
    }

    /// On failure, some unknowns may be left bound.
    pub fn unify(&mut self, left: Term, right: Term) -> bool {
        let (left, right) = (self.follow(left), self.follow(right));
        match (self.view(left), self.view(right)) {
            _ if left == right => true,
            (View::Unknown(class), _) => self.bind(left, class, right),
            (_, View::Unknown(class)) => self.bind(right, class, left),
            (View::Known(head), View::Known(other)) => {
                let arity = self.children(left).len();
                if head != other || arity != self.children(right).len() || !self.visit() {
                    return false;
                }
                (0..arity).all(|at| {
                    let partner = self.partner(head, left, right, at);
                    self.unify(self.children(left)[at], self.children(right)[partner])
                })
            }
        }
    }

    /// The child of `right` that goes with child `at` of `left`: in maps, by key where that is known.
    fn partner(&self, head: Head, left: Term, right: Term, at: usize) -> usize {
        let Head::Map(_) = head else { return at };
        self.position(right, self.children(left)[at & !1]).map_or(at, |found| found + (at & 1))
    }

    /// Where a map has this very key.
    pub fn position(&self, map: Term, key: Term) -> Option<usize> {
        let mut keys = self.children(map).iter().step_by(2);
        keys.position(|&own| self.likeness(own, key) == Likeness::Same).map(|at| 2 * at)
    }

    fn bind(&mut self, unknown: Term, class: Class, value: Term) -> bool {
        let fits = self.restrict(value, class) && !self.may_occur(unknown, value);
        if fits {
            self.set(unknown, class, Cell::Link(value));
        }
        fits
    }

    fn may_occur(&self, unknown: Term, term: Term) -> bool {
        let term = self.follow(term);
        term.0 as usize >= self.ground
            && (term == unknown
                || !self.visit()
                || self.children(term).iter().any(|&child| self.may_occur(unknown, child)))
    }

    pub fn likeness(&self, left: Term, right: Term) -> Likeness {
        let (left, right) = (self.follow(left), self.follow(right));
        match (self.view(left), self.view(right)) {
            _ if left == right => Likeness::Same,
            (View::Unknown(_), _) => Likeness::DependsOn(left),
            (_, View::Unknown(_)) => Likeness::DependsOn(right),
            (View::Known(head), View::Known(other)) => {
                let (own, others) = (self.children(left), self.children(right));
                if head != other || own.len() != others.len() || !self.visit() {
                    return Likeness::Apart;
                }
                let mut likeness = Likeness::Same;
                for (at, &child) in own.iter().enumerate() {
                    match self.likeness(child, others[self.partner(head, left, right, at)]) {
                        Likeness::Apart => return Likeness::Apart,
                        Likeness::Same => {}
                        open => likeness = open,
                    }
                }
                likeness
            }
        }
    }
}
