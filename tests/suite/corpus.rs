//! The specs of this repository, and terms generated from their grammars.

use std::path::{Path, PathBuf};

use bscheck::spec::{Entry, Item, Pattern, Slot, SortId, SortKind, Spec};
use bscheck::syntax;

pub fn path(relative: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(relative)
}

pub fn load(relative: &str) -> Spec {
    syntax::load(&path(relative)).unwrap_or_else(|errors| panic!("{relative}: {errors:#?}"))
}

/// Reads `text` as if it were a file in specs/.
pub fn read(text: &str) -> Spec {
    syntax::load_text(&path("specs/in-memory.spec"), text)
        .unwrap_or_else(|errors| panic!("{text}\n{errors:#?}"))
}

/// Every spec below a folder, with its path in the repository.
pub fn specs_under(folder: &str) -> Vec<(String, Spec)> {
    let files = walkdir::WalkDir::new(path(folder)).sort_by_file_name().into_iter();
    let specs: Vec<_> = (files.map(|entry| entry.unwrap().into_path()))
        .filter(|file| file.extension().is_some_and(|extension| extension == "spec"))
        .map(|file| file.strip_prefix(path("")).unwrap().to_string_lossy().into_owned())
        .map(|name| (name.clone(), load(&name)))
        .collect();
    assert!(!specs.is_empty(), "no specs under {folder}");
    specs
}

/// Builds concrete terms of at most `budget` nodes, asking `choose` for one of so many options.
struct Generator<'a> {
    spec: &'a Spec,
    budget: usize,
    choose: &'a mut dyn FnMut(usize) -> usize,
}

impl Generator<'_> {
    fn spend(&mut self) -> Option<()> {
        self.budget = self.budget.checked_sub(1)?;
        Some(())
    }

    fn slots(&mut self, slots: &[Slot]) -> Option<Vec<Pattern>> {
        let fill = |slot: &Slot| match slot.list {
            Some(_) => self.list(slot.sort),
            None => self.term(slot.sort),
        };
        slots.iter().map(fill).collect()
    }

    fn list(&mut self, sort: SortId) -> Option<Pattern> {
        Some(Pattern::List(self.items(|generator| generator.term(sort))?))
    }

    fn items<T>(&mut self, element: impl Fn(&mut Self) -> Option<T>) -> Option<Vec<Item<T>>> {
        let mut items = Vec::new();
        while (self.choose)(2) == 1 {
            let before = self.budget;
            items.push(Item::One(element(self)?));
            if self.budget == before {
                self.spend()?;
            }
        }
        Some(items)
    }

    fn term(&mut self, sort: SortId) -> Option<Pattern> {
        let spec = self.spec;
        match &spec[sort].kind {
            SortKind::Name { constants } => {
                let variables = [spec[sort].name().to_string(), format!("{}1", spec[sort].name())];
                let spare = if constants.len() > 1 { 1 } else { 2 };
                let names: Vec<_> = constants.iter().chain(&variables[..spare]).collect();
                Some(Pattern::Name(sort, names[(self.choose)(names.len())].clone()))
            }
            SortKind::Nat => Some(Pattern::Numeral((self.choose)(2).into())),
            SortKind::Int => Some(Pattern::Numeral(((self.choose)(3) as i32 - 1).into())),
            SortKind::Syntax { productions, includes } => {
                let choice = (self.choose)(productions.len() + includes.len());
                let Some(&production) = productions.get(choice) else {
                    let term = self.term(includes[choice - productions.len()])?;
                    let own = matches!(
                        spec[includes[choice - productions.len()]].kind,
                        SortKind::Syntax { .. }
                    );
                    return if own { Some(term) } else { self.spend().map(|()| term) };
                };
                self.spend()?;
                let children = self.slots(&spec[production].form.slots)?;
                // Whether a list may bind one name twice is not what these terms are for.
                let binds_twice = spec[production].bindings.iter().any(|binding| {
                    binding.names.is_none() && matches!(&children[binding.binder], Pattern::List(names) if has_repeats(names))
                });
                (!binds_twice).then_some(Pattern::Node(production, children))
            }
            SortKind::Subset { shapes, scope, .. } => {
                let shape = &shapes[(self.choose)(shapes.len())];
                self.instance(shape, scope)
            }
            SortKind::Set { element } => {
                let elements = self.items(|generator| generator.term(*element))?;
                (!has_repeats(&elements)).then_some(Pattern::Set(elements))
            }
            SortKind::Map { key, value } => {
                let entries = self.items(|generator| {
                    Some(Entry { key: generator.term(*key)?, value: generator.term(*value)? })
                })?;
                let keys: Vec<_> = entries.iter().map(|entry| &entry.element().key).collect();
                (!has_repeats(&keys)).then_some(Pattern::Map(sort, entries))
            }
        }
    }

    fn instance(&mut self, shape: &Pattern, scope: &bscheck::spec::Scope) -> Option<Pattern> {
        match shape {
            Pattern::Meta(id) | Pattern::Element(id, _) => self.term(scope[*id].kind.sort()?),
            Pattern::Wildcard(sort) => self.term(*sort),
            Pattern::AnyList(sort) => self.list(*sort),
            Pattern::Node(production, children) => {
                self.spend()?;
                let children = children.iter().map(|child| self.instance(child, scope));
                Some(Pattern::Node(*production, children.collect::<Option<_>>()?))
            }
            Pattern::List(items) => {
                let mut all = Vec::new();
                for item in items {
                    match item {
                        Item::One(element) => all.push(Item::One(self.instance(element, scope)?)),
                        Item::Range { element, .. } => {
                            all.extend(self.items(|generator| generator.instance(element, scope))?);
                        }
                    }
                }
                Some(Pattern::List(all))
            }
            concrete => Some(concrete.clone()),
        }
    }
}

fn has_repeats<T: PartialEq>(items: &[T]) -> bool {
    items.iter().enumerate().any(|(at, item)| items[..at].contains(item))
}

/// Every way to fill the slots with at most `budget` nodes, over a few names and numerals;
/// `None` if there are more than `limit`.
pub fn all_terms(
    spec: &Spec,
    slots: &[Slot],
    budget: usize,
    limit: usize,
) -> Option<Vec<Vec<Pattern>>> {
    // The choices of the last attempt, each with its number of options, counted like an odometer.
    let mut choices: Vec<(usize, usize)> = Vec::new();
    let mut found = Vec::new();
    loop {
        let mut position = 0;
        let mut choose = |options| {
            if position == choices.len() {
                choices.push((0, options));
            }
            position += 1;
            choices[position - 1].0
        };
        found.extend(Generator { spec, budget, choose: &mut choose }.slots(slots));
        while choices.pop_if(|(choice, options)| *choice + 1 == *options).is_some() {}
        match choices.last_mut() {
            _ if found.len() > limit => return None,
            Some((choice, _)) => *choice += 1,
            None => return Some(found),
        }
    }
}

/// Seeded random ways to fill the slots with at most `budget` nodes; at most `count` of them.
pub fn random_terms(spec: &Spec, slots: &[Slot], budget: usize, count: usize) -> Vec<Vec<Pattern>> {
    let mut random = fastrand::Rng::with_seed(7);
    let mut choose = |options| random.usize(..options);
    let mut seen = std::collections::HashSet::new();
    (0..count * 50)
        .filter_map(|_| Generator { spec, budget, choose: &mut choose }.slots(slots))
        .filter(|terms| seen.insert(terms.clone()))
        .take(count)
        .collect()
}
