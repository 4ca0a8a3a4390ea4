//! The search over holes.

use super::Space;
use super::building::{hole, variables};
use super::choice::Room;
use super::generator::{Candidate, Generator, Pending, Place, Prefix, Work};
use super::pruning::{Roots, is_value, may_hold, parked_may_hold};
use crate::bindings::Frame;
use crate::shortcuts::Shortcut;
use crate::solve::{Effort, Flow, Mode, NEXT, STOP, Solver};
use crate::term::{Class, Flags, Head, Term, Terms, with_stack};

/// Holes with less than this left to fill are always filled: it costs little, the rules inside
/// them get their coverage, and the counts of small checks are exact.
pub const LAZY_SIZE: u32 = 9;

const STEPS_PER_CHOICE: i64 = 4;
/// Holes with less than this left have too few fillings to be worth a look.
const LEAST_TO_SETTLE: u32 = 3;

/// A term in the making, in the solver that runs its premises.
pub struct Unfinished<'a> {
    pub roots: &'a [Term],
    /// The unknowns in it other than numerals. No filling of one is smaller than 1.
    pub holes: &'a [Term],
    /// Of the premises.
    pub frame: Frame,
}

/// Says whether the ways to finish a term need not be listed.
pub type Settles<'a, 'p> = &'a dyn Fn(&mut Solver<'p>, Unfinished) -> bool;

/// One walk over the holes.
struct Walk<'a, 'p> {
    space: &'p Space,
    /// The choices that it must start with.
    prefix: &'a [u32],
    /// It goes no further once this little of the size is left.
    stop_at: Option<u32>,
    /// For a random walk: the source of its order, and how many more choices it may try.
    random: Option<(&'a mut fastrand::Rng, u32)>,
    settles: Option<Settles<'a, 'p>>,
    visit: &'a mut dyn FnMut(&mut Generator, &mut Solver<'p>) -> Flow,
}

impl Generator {
    /// Splits the terms of a size into parts, by what fills their first `depth` of it.
    pub fn prefixes<'p>(
        &mut self,
        solver: &mut Solver<'p>,
        space: &'p Space,
        size: u32,
        depth: u32,
    ) -> Vec<Prefix> {
        let mut prefixes = Vec::new();
        let visit = &mut |generator: &mut Generator, _: &mut Solver| {
            prefixes.push(generator.path.clone());
            NEXT
        };
        let stop_at = Some(size.saturating_sub(depth));
        let mut walk = Walk { space, prefix: &[], stop_at, random: None, settles: None, visit };
        let _ = self.start(solver, size, &mut walk);
        prefixes
    }

    pub fn each<'p>(
        &mut self,
        solver: &mut Solver<'p>,
        space: &'p Space,
        size: u32,
        prefix: &[u32],
        emit: &mut dyn FnMut(Candidate) -> Flow,
    ) -> Flow {
        self.each_unless(solver, (space, size, prefix), None, emit)
    }

    /// The same, without the terms that `settles` takes on while they are unfinished.
    pub fn each_unless<'p>(
        &mut self,
        solver: &mut Solver<'p>,
        (space, size, prefix): (&'p Space, u32, &[u32]),
        settles: Option<Settles<'_, 'p>>,
        emit: &mut dyn FnMut(Candidate) -> Flow,
    ) -> Flow {
        let visit =
            &mut |generator: &mut Generator, solver: &mut Solver| generator.offer(solver, emit);
        self.start(
            solver,
            size,
            &mut Walk { space, prefix, stop_at: None, random: None, settles, visit },
        )
    }

    /// Emits one candidate drawn at random, unless the draw leads nowhere.
    pub fn sample<'p>(
        &mut self,
        solver: &mut Solver<'p>,
        space: &'p Space,
        size: u32,
        random: &mut fastrand::Rng,
        emit: &mut dyn FnMut(Candidate),
    ) {
        let visit = &mut |generator: &mut Generator, solver: &mut Solver| {
            emit(generator.candidate(solver));
            STOP
        };
        let random = Some((random, 40 * (size + 1)));
        let mut walk = Walk { space, prefix: &[], stop_at: None, random, settles: None, visit };
        let _ = self.start(solver, size, &mut walk);
    }

    fn start<'p>(&mut self, solver: &mut Solver<'p>, size: u32, walk: &mut Walk<'_, 'p>) -> Flow {
        let (space, effort) = (walk.space, Effort { mode: Mode::Unfolding, ..solver.effort });
        self.meets_private_names = space.meets_private_names;
        solver.refresh();
        solver.with_effort(effort, |solver| {
            solver.ask(Term::NONE, |solver| {
                let places = space.roots.iter().map(|&(_, slot)| Place {
                    slot,
                    at_least_one: false,
                    starts_cyclic: true,
                    scope: None,
                    pattern: None,
                });
                let holes: Vec<Work> = places.map(|place| hole(solver, place)).collect();
                self.roots = variables(&holes).collect();
                self.pending.clear();
                self.schedule(solver, &holes);
                let Some(frame) = space.enter(solver, &self.roots) else { return NEXT };
                self.frame = frame;
                let goals = if self.of_given || !solver.takes(Shortcut::Pruning) {
                    &[]
                } else {
                    &space.block.goals[..]
                };
                solver.run(goals, frame, &mut |solver| self.advance(solver, size, walk))
            })
        })
    }

    fn candidate(&self, solver: &mut Solver) -> Candidate<'_> {
        let untouched = |(at, &(variable, class)): (usize, &(Term, Class))| {
            let own = solver.follow(variable);
            own.is_variable()
                && solver.class_of(own) == class
                && self.numerals[..at].iter().all(|earlier| solver.follow(earlier.0) != own)
        };
        let certain = !self.of_given
            && solver.takes(Shortcut::Pruning)
            && !solver.has_waiting()
            && self.numerals.iter().enumerate().all(untouched);
        if certain {
            solver.coverage.count_unfolded();
        }
        Candidate { tokens: &self.tokens, ascending: &self.ascending, certain }
    }

    fn offer(&mut self, solver: &mut Solver, emit: &mut dyn FnMut(Candidate) -> Flow) -> Flow {
        if self.has_unused_entries(solver, None) {
            self.skipped = true;
            return NEXT;
        }
        if self.ties > 0 {
            let terms = solver.store.assemble(&self.tokens);
            let whole = solver.store.tuple(&terms);
            if !solver.store.is_canonical(whole, self.origin()) {
                return NEXT;
            }
        }
        // One search with unknown numerals is cheaper than one that guesses in each of their cases.
        if solver.program.guesses && !self.numerals.is_empty() && !parked_may_hold(solver) {
            return NEXT;
        }
        emit(self.candidate(solver))
    }

    /// Does the next piece of work, and then all the rest.
    fn advance<'p>(
        &mut self,
        solver: &mut Solver<'p>,
        budget: u32,
        walk: &mut Walk<'_, 'p>,
    ) -> Flow {
        let Some(next) = self.pending.pop() else {
            return if budget == 0 { (walk.visit)(self, solver) } else { NEXT };
        };
        let flow = match next.work {
            _ if budget < next.least || budget > next.most => NEXT,
            Work::Fill(variable, place) => {
                with_stack(|| self.fill(solver, variable, place, budget, walk, next))
            }
            Work::Write(token) => {
                self.tokens.push(token);
                let flow = self.advance(solver, budget, walk);
                self.tokens.pop();
                flow
            }
            Work::Rank { map, entry } => {
                let order = self.rank(solver, map, entry - 1).cmp(&self.rank(solver, map, entry));
                self.ties += u32::from(order.is_eq());
                let flow = if order.is_le() { self.advance(solver, budget, walk) } else { NEXT };
                self.ties -= u32::from(order.is_eq());
                flow
            }
            Work::Ascend { set, count } => {
                let elements = solver.store.assemble(&self.tokens[set + 1..]);
                let ascends = count < 2
                    || solver.store.compare(elements[count - 2], elements[count - 1]).is_lt();
                if ascends { self.advance(solver, budget, walk) } else { NEXT }
            }
            Work::Seal { set, variable } => self.seal(solver, (set, variable), budget, walk),
            Work::Open(at) => {
                self.patterns[at].start = self.tokens.len();
                self.advance(solver, budget, walk)
            }
            Work::Close(at) if self.has_its_names(solver, at) => self.advance(solver, budget, walk),
            Work::Close(_) => NEXT,
        };
        self.pending.push(next);
        flow
    }

    /// Shows the premises the set that starts at this token. They know no symbols, so of a set with
    /// such they see nothing, and are then not known to hold.
    fn seal<'p>(
        &mut self,
        solver: &mut Solver<'p>,
        (start, variable): (usize, Term),
        budget: u32,
        walk: &mut Walk<'_, 'p>,
    ) -> Flow {
        let set = solver.store.assemble(&self.tokens[start..])[0];
        if solver.store.has(set, Flags::SYMBOL) {
            self.symbol(Term::NONE, Class::ANY);
            let flow = self.advance(solver, budget, walk);
            self.numerals.pop();
            return flow;
        }
        solver.refresh();
        solver.try_equal(variable, set, &mut |solver| self.advance(solver, budget, walk))
    }

    /// Where the subterm that starts at this token ends, if it is complete.
    fn end_of(&self, start: usize) -> Option<usize> {
        let (mut end, mut open) = (start, 1);
        while open > 0 {
            (open, end) = (open + self.tokens.get(end)?.arity - 1, end + 1);
        }
        Some(end)
    }

    /// Whether the environment has keys that the program does not mention and, within `budget`, never will.
    fn has_unused_entries(&self, solver: &Solver, budget: Option<u32>) -> bool {
        let Some(map) = self.tokens.first().filter(|_| self.skips.unused_entries) else {
            return false;
        };
        let program = self.end_of(0).map_or(&[][..], |end| &self.tokens[end..]);
        let starts = std::iter::successors(Some(1), |&key| self.end_of(key + 1));
        let mut unused = map.arity / 2;
        for key in starts.take(map.arity as usize / 2).filter_map(|at| self.tokens.get(at)) {
            let is_plain =
                matches!(key.head, Head::Name(it) if !self.open_sorts.contains(&it.sort()));
            unused -= u32::from(program.contains(key) || !is_plain);
        }
        let are_terms =
            matches!(map.head, Head::Map(sort) if solver.store.signature.keys_have_size(sort));
        budget.map_or(unused > 0, |budget| are_terms && unused > budget)
    }

    /// The `Store::shape` of a map's value. Values under new keys ascend by it, which leaves only
    /// ties for the full test of symmetry.
    fn rank(&self, solver: &Solver, map: usize, entry: usize) -> u32 {
        let end_of = |start| self.end_of(start).unwrap_or(start);
        let start = (0..2 * entry + 1).fold(map + 1, |start, _| end_of(start));
        let hashes =
            self.tokens[start..end_of(start)].iter().map(|it| solver.store.blind_hash(it.head));
        hashes.fold(0, u32::wrapping_add)
    }

    fn fill<'p>(
        &mut self,
        solver: &mut Solver<'p>,
        variable: Term,
        place: Place,
        budget: u32,
        walk: &mut Walk<'_, 'p>,
        own: Pending,
    ) -> Flow {
        let forced = walk.prefix.get(self.path.len()).copied();
        if solver.halted() || self.most_steps.is_some_and(|most| solver.budget.spent() > most) {
            return STOP;
        }
        if self.skips.values && budget >= LAZY_SIZE && is_value(solver, &self.roots)
            || self.has_unused_entries(solver, Some(budget))
            || forced.is_none()
                && budget >= LEAST_TO_SETTLE
                && walk.settles.is_some_and(|it| self.is_settled(solver, own, it))
        {
            self.skipped = true;
            return NEXT;
        }
        let is_plain = !solver.takes(Shortcut::Pruning);
        let roots = if is_plain || forced.is_some() || !self.of_given && !solver.has_parked() {
            Roots::Any
        } else {
            self.roots_for(solver, walk.space, variable)
        };
        if matches!(&roots, Roots::Among(roots) if roots.is_empty()) {
            return NEXT;
        }
        if walk.stop_at.is_some_and(|left| budget <= left) && budget >= own.least {
            return (walk.visit)(self, solver);
        }
        let after = self.pending.last().map_or((0, 0), |next| (next.least, next.most));
        let room = Room { least: budget.saturating_sub(after.1), most: budget - after.0 };
        let mut choices = self.choices(solver, place, room);
        if let Some((random, _)) = &mut walk.random {
            random.shuffle(&mut choices);
        }
        for (position, choice) in
            (0..).zip(&choices).filter(|it| forced.is_none_or(|at| at == it.0))
        {
            if matches!(&roots, Roots::Among(roots) if !choice.has_one_of(roots)) {
                continue;
            }
            if let Some((_, tries)) = &mut walk.random {
                let Some(left) = tries.checked_sub(1) else { return STOP };
                *tries = left;
            }

            self.path.push(position);
            let lengths =
                [self.pending.len(), self.tokens.len(), self.binders.len(), self.free.len()];
            let (symbols, patterns) =
                ([self.numerals.len(), self.ascending.len()], self.patterns.len());
            solver.refresh();
            if let Some(most) = self.most_steps {
                solver.budget.allow(most as i64);
                solver.budget.spend(STEPS_PER_CHOICE);
            }
            let flow =
                solver.attempt(|solver| match self.take(solver, (variable, place), choice) {
                    (Some(value), _) if !solver.unify(variable, value) => NEXT,
                    (_, cost) => {
                        solver.wake(&mut |solver| self.advance(solver, budget - cost, walk))
                    }
                });
            self.pending.truncate(lengths[0]);
            self.tokens.truncate(lengths[1]);
            self.binders.truncate(lengths[2]);
            self.free.truncate(lengths[3]);
            self.numerals.truncate(symbols[0]);
            self.ascending.truncate(symbols[1]);
            self.patterns.truncate(patterns);
            self.path.pop();
            flow?;
        }
        NEXT
    }

    fn is_settled<'p>(
        &mut self,
        solver: &mut Solver<'p>,
        own: Pending,
        settles: Settles<'_, 'p>,
    ) -> bool {
        let signature = &solver.program.store.signature;
        let hole = |pending: &Pending| match pending.work {
            Work::Fill(variable, Place { slot, pattern: None, .. }) => {
                (signature.slot_sizes(slot).0 > 0 && !signature.sort(slot.sort).refined)
                    .then_some(variable)
            }
            _ => None,
        };
        let left =
            self.pending.iter().chain([&own]).filter(|it| !matches!(it.work, Work::Write(_)));
        let Some(holes) = left.map(hole).collect::<Option<Terms>>() else { return false };
        // The premises do not see a map with numerals for keys, nor a set of them.
        let is_whole = self.numerals.iter().all(|it| it.0 != Term::NONE);
        let term = Unfinished { roots: &self.roots, holes: &holes, frame: self.frame };
        is_whole && !solver.has_parked() && self.patience_with_holes.holds(|| settles(solver, term))
    }

    /// What the hole can start with, if the term is to meet the premises.
    fn roots_for<'p>(&mut self, solver: &mut Solver<'p>, space: &'p Space, hole: Term) -> Roots {
        if !self.of_given {
            return self.patience.roots(solver, hole);
        }
        let partial = solver.copy_out(self.roots[0], &mut Terms::new());
        solver.set_given(partial);
        if may_hold(solver, &space.block) { Roots::Any } else { Roots::Among(Default::default()) }
    }
}
