//! Proves as many lemmas as it can, each from those before it.

mod conjecture;
mod generalise;
mod induction;
pub mod subsumption;

use std::collections::BTreeSet;
use std::sync::atomic::AtomicBool;

use rayon::prelude::*;

use super::lemma::{Lemma, LemmaId, Usable};
use super::lower::Unfollowed;
use super::obligation::{OpenGoal, Standing};
use super::outline::{Established, Support};
use super::print::Printer;
use super::term::Relation;
use super::theory::Theory;
use conjecture::conjectures;

pub struct Library<'t> {
    theory: &'t Theory<'t>,
    halt: &'t AtomicBool,
    /// The spec's own come first.
    lemmas: Vec<Result<Lemma, Unfollowed>>,
    /// For each that is proved, the lemmas that its proof uses.
    proofs: Vec<Option<Vec<LemmaId>>>,
    /// For each of the spec's own, what its last attempt left open.
    left_open: Vec<OpenGoal>,
    /// And the premise that the induction was on, if it is proved by one.
    inductions: Vec<Option<usize>>,
}

impl<'t> Library<'t> {
    /// `others` are conjectures beside the usual ones.
    pub fn new(theory: &'t Theory<'t>, others: Vec<Lemma>, halt: &'t AtomicBool) -> Self {
        let own = (0..theory.grammar.spec.lemmas.len()).map(|at| Lemma::stated(theory, at));
        let lemmas: Vec<_> =
            own.chain(others.into_iter().chain(conjectures(theory)).map(Ok)).collect();
        let left_open = vec![OpenGoal::default(); theory.grammar.spec.lemmas.len()];
        let inductions = vec![None; left_open.len()];
        let mut library = Library {
            theory,
            halt,
            proofs: vec![None; lemmas.len()],
            lemmas,
            left_open,
            inductions,
        };
        // The spec's lemmas are tried again only when there is more to prove them from.
        loop {
            while library.prove_conjectures() {}
            if !library.prove_own() {
                return library;
            }
        }
    }

    fn own_count(&self) -> usize {
        self.theory.grammar.spec.lemmas.len()
    }

    fn usable(&self, is_wanted: impl Fn(usize) -> bool) -> Vec<Usable<'_>> {
        let wanted = self.lemmas.iter().enumerate().filter(|it| is_wanted(it.0));
        wanted
            .filter_map(|(at, lemma)| Some(Usable::new(LemmaId(at), lemma.as_ref().ok()?)))
            .collect()
    }

    pub fn proved(&self) -> Vec<Usable<'_>> {
        self.usable(|at| self.proofs[at].is_some() && self.can_help(at))
    }

    /// Not if it is about particular terms, or says only what one inversion would show anyway.
    fn can_help(&self, at: usize) -> bool {
        let is_evident = |it: &Lemma| {
            it.inductions.len() == 1 && self.proofs[at].as_ref().is_some_and(Vec::is_empty)
        };
        let is_about_terms =
            |it: &Lemma| it.premises.atoms.iter().all(|it| it.relation == Relation::Equal);
        self.lemmas[at]
            .as_ref()
            .is_ok_and(|it| !is_about_terms(it) && (at >= self.own_count() || !is_evident(it)))
    }

    /// The same with the spec's own that are not proved, if there are any.
    pub fn proved_or_stated(&self, except: Option<usize>) -> Option<Vec<Usable<'_>>> {
        let is_stated = |at: usize| at < self.own_count() && Some(at) != except;
        let all =
            self.usable(|at| (self.proofs[at].is_some() || is_stated(at)) && self.can_help(at));
        (all.len() > self.proved().len()).then_some(all)
    }

    /// Proves all that are left together, by mutual induction. Those that fail are dropped, and the
    /// proofs that used them are sought again. Returns whether any is proved.
    fn prove_conjectures(&mut self) -> bool {
        let mut group: Vec<(usize, Option<Vec<LemmaId>>)> = (self.own_count()..self.lemmas.len())
            .filter(|&at| self.proofs[at].is_none())
            .map(|at| (at, None))
            .collect();
        loop {
            let members = self.usable(|at| group.iter().any(|it| it.0 == at));
            // Heights are compared one with one, so a lemma about two has only itself to use.
            let is_single = |it: &Usable| it.lemma.inductions[0].len() == 1;
            let attempt = |(member, (at, known)): (&Usable, &(usize, Option<Vec<LemmaId>>))| {
                let is_there = |id: &LemmaId| {
                    self.proofs[id.0].is_some() || members.iter().any(|it| it.id == *id)
                };
                let hypotheses = members
                    .iter()
                    .filter(|it| it.id == member.id || is_single(it) && is_single(member));
                let lemmas = self
                    .proved()
                    .into_iter()
                    .chain(hypotheses.flat_map(|it| it.hypotheses(&it.lemma.inductions[0])))
                    .collect();
                let prove = || {
                    member
                        .lemma
                        .prove(self.theory, &member.lemma.inductions[0], lemmas, self.halt)
                        .ok()
                };
                Some((
                    *at,
                    Some(known.clone().filter(|used| used.iter().all(is_there)).or_else(prove)?),
                ))
            };
            let kept: Vec<_> = members.par_iter().zip(&group).filter_map(attempt).collect();
            if kept.len() == group.len() {
                kept.into_iter().for_each(|(at, used)| self.proofs[at] = used);
                return !group.is_empty();
            }
            group = kept;
        }
    }

    /// Returns whether one is proved that can help others.
    fn prove_own(&mut self) -> bool {
        let open = (0..self.own_count()).into_par_iter().filter(|&at| self.proofs[at].is_none());
        let attempts: Vec<_> = open.map(|at| (at, self.attempt(at, self.proved()))).collect();
        let mut is_news = false;
        for (at, attempt) in attempts {
            match attempt {
                Ok((used, induction)) => {
                    (self.proofs[at], self.inductions[at]) = (Some(used), induction);
                    is_news |= self.can_help(at);
                }
                Err(open) => self.left_open[at] = open,
            }
        }
        is_news
    }

    /// Directly, and then by each induction. What is left open is that of the first induction.
    fn attempt<'a>(
        &'a self,
        at: usize,
        lemmas: Vec<Usable<'a>>,
    ) -> Result<(Vec<LemmaId>, Option<usize>), OpenGoal> {
        let lemma = self.lemmas[at].as_ref().map_err(|&it| OpenGoal::unfollowed(it))?;
        let mut left = Vec::new();
        for on in std::iter::once(&[][..]).chain(lemma.inductions.iter().map(Vec::as_slice)) {
            let hypothesis = Usable::new(LemmaId(at), lemma).hypotheses(on);
            match lemma.prove(
                self.theory,
                on,
                lemmas.iter().copied().chain(hypothesis).collect(),
                self.halt,
            ) {
                // One that takes an induction counts as using itself.
                Ok(used) => {
                    let used = used.into_iter().chain(on.first().map(|_| LemmaId(at))).collect();
                    let induction = lemma.inductions.iter().position(|it| it.first() == on.first());
                    return Ok((used, induction));
                }
                Err(stuck) => left.push(stuck),
            }
        }
        let (case, goal) = left.swap_remove(usize::from(left.len() > 1));
        Err(Printer::new(&case).open_goal(&[goal]))
    }

    /// Of one of the spec's lemmas, with what its proof uses.
    pub fn standing(&self, at: usize) -> (Standing, Vec<LemmaId>) {
        if let Some(used) = &self.proofs[at] {
            return (Standing::Proved, used.clone());
        }
        let assuming =
            self.proved_or_stated(Some(at)).and_then(|lemmas| self.attempt(at, lemmas).ok());
        let Some((mut used, _)) = assuming else {
            return (Standing::Open(self.left_open[at].clone()), Vec::new());
        };
        used.retain(|id| id.0 != at);
        (self.standing_of(&used), used)
    }

    /// Of a proof that uses these lemmas.
    pub fn standing_of(&self, used: &[LemmaId]) -> Standing {
        let assumed: BTreeSet<&LemmaId> =
            used.iter().filter(|id| self.proofs.get(id.0).is_some_and(Option::is_none)).collect();
        let names = assumed.iter().map(|id| self.theory.grammar.spec.lemmas[id.0].name.clone());
        if assumed.is_empty() { Standing::Proved } else { Standing::RestsOn(names.collect()) }
    }

    pub fn supports(&self, used: &[LemmaId]) -> Vec<Support> {
        let lemmas = used.iter().map(|id| self.lemmas.get(id.0).and_then(|it| it.as_ref().ok()));
        lemmas.map(|it| it.map_or(Support::Generalised, |it| it.support)).collect()
    }

    pub fn established(&self) -> Vec<Established> {
        let each = self.lemmas.iter().zip(&self.proofs).enumerate();
        each.filter_map(|(at, (lemma, used))| {
            let (lemma, uses) = (lemma.as_ref().ok()?.support, self.supports(used.as_ref()?));
            Some(Established { lemma, uses, induction: self.inductions.get(at).copied().flatten() })
        })
        .collect()
    }

    /// The conjectures among these lemmas and those that they rest on, as text.
    pub fn found(&self, mut waiting: Vec<LemmaId>) -> Vec<String> {
        let mut reached = BTreeSet::new();
        while let Some(id) = waiting.pop() {
            if id != LemmaId::PASSING && reached.insert(id) {
                waiting.extend(self.proofs[id.0].iter().flatten());
            }
        }
        let found = reached.into_iter().filter(|id| id.0 >= self.own_count());
        found
            .filter_map(|id| Some(Printer::lemma(self.theory, self.lemmas[id.0].as_ref().ok()?)))
            .collect()
    }
}
