//! The two sides of the `soundness` block, as goals and assumptions about given terms.

use crate::prove::case::Context;
use crate::prove::lower::Unfollowed;
use crate::prove::term::{Atom, Block, Instance, Relation, Term};
use crate::prove::theory::{Theory, premises};
use crate::spec::{JudgmentId, Line, MetaId, Pattern, Soundness, Visit};
use crate::term::Class;

struct Side {
    block: Block,
    /// The slots of the big-step judgment that it speaks of, each with its pattern.
    ports: Vec<(usize, Term)>,
    index: Vec<Term>,
}

pub struct Sides {
    configuration: Side,
    result: Side,
}

/// A map that the result's side chooses, as the larger store typing, and where the other side has its like.
#[derive(Clone)]
pub struct World {
    pub class: Class,
    /// Which part of the index is such a map.
    pub index: Option<usize>,
    of_configuration: Option<Term>,
    of_result: Term,
}

/// The index with this map for its world.
pub fn moved(index: &[Term], world: Option<(&World, &Term)>) -> Vec<Term> {
    let own = |at: usize| world.filter(|it| it.0.index == Some(at)).map_or(&index[at], |it| it.1);
    (0..index.len()).map(own).cloned().collect()
}

impl Side {
    fn new(
        theory: &Theory,
        soundness: &Soundness,
        lines: &[Line],
        slots: Vec<usize>,
    ) -> Result<Side, Unfollowed> {
        let outer: Vec<MetaId> = slots
            .iter()
            .flat_map(|&at| soundness.slots[at].metas())
            .chain(soundness.index.iter().copied())
            .collect();
        let own = premises(lines);
        let mut lowering = theory.lowering(&soundness.scope, &own, &outer);
        lowering.note_picks(&own);
        let index = soundness.index.iter().map(|&id| match soundness.scope[id].kind {
            crate::spec::MetaKind::Family(_) => Err(Unfollowed("an index that is a family")),
            _ => lowering.pattern(&Pattern::Meta(id)),
        });
        let index = index.collect::<Result<_, _>>()?;
        let ports = slots
            .into_iter()
            .map(|at| Ok((at, lowering.pattern(&soundness.slots[at])?)))
            .collect::<Result<_, _>>()?;
        own.iter().try_for_each(|premise| lowering.premise(premise))?;
        Ok(Side { block: lowering.take(), ports, index })
    }

    /// The maps that it chooses: those that are neither arguments nor part of the index.
    fn chosen_maps<'a>(&'a self, theory: &'a Theory) -> impl Iterator<Item = (Term, Class)> {
        let locals = self.block.locals.iter().filter(|it| !it.1.is_family);
        locals.map(|(slot, it)| (Term::Slot(*slot), it.class)).filter(|(term, class)| {
            !theory.grammar.signature.info(*class).maps.is_empty()
                && !self.index.contains(term)
                && !self.ports.iter().any(|it| it.1.mentions(term))
        })
    }

    fn about(&self, arguments: &[Term], index: Option<&[Term]>) -> Block {
        let ports = self.ports.iter().map(|(at, port)| (port, &arguments[*at]));
        let equal = ports
            .chain(self.index.iter().zip(index.unwrap_or(&[])))
            .map(|(own, term)| Relation::Equal.of([own.clone(), term.clone()]));
        Block {
            locals: self.block.locals.clone(),
            atoms: equal.chain(self.block.atoms.iter().cloned()).collect(),
        }
    }
}

impl Sides {
    pub fn new(
        theory: &Theory,
        id: JudgmentId,
        soundness: &Soundness,
    ) -> Result<Sides, Unfollowed> {
        let judgment = &theory.grammar.spec[id];
        let (inputs, outputs) = (judgment.configuration_slots(), &judgment.result_slots);
        let own: Vec<MetaId> = outputs.iter().flat_map(|&at| soundness.slots[at].metas()).collect();
        let is_recalled = |id: &MetaId| {
            !own.contains(id) && soundness.result.iter().any(|it| it.premise.occurrences(*id) > 0)
        };
        let recalled =
            inputs.iter().filter(|&&at| soundness.slots[at].metas().iter().any(is_recalled));
        Ok(Sides {
            result: Side::new(
                theory,
                soundness,
                &soundness.result,
                outputs.iter().chain(recalled).copied().collect(),
            )?,
            configuration: Side::new(theory, soundness, &soundness.configuration, inputs)?,
        })
    }

    /// That the configuration among these arguments has the index, or some index.
    pub fn configuration(&self, arguments: &[Term], index: Option<&[Term]>) -> Block {
        self.configuration.about(arguments, index)
    }

    pub fn result(&self, arguments: &[Term], index: &[Term]) -> Block {
        self.result.about(arguments, Some(index))
    }

    pub fn world(&self, theory: &Theory) -> Option<World> {
        let Side { block, index, .. } = &self.configuration;
        self.result.chosen_maps(theory).find_map(|(of_result, class)| {
            let is_alike = |term: &Term| {
                block.locals.iter().any(|it| Term::Slot(it.0) == *term && it.1.class == class)
            };
            let of_configuration =
                self.configuration.chosen_maps(theory).map(|it| it.0).find(is_alike);
            let index = index.iter().position(is_alike);
            (index.is_some() || of_configuration.is_some()).then_some(World {
                class,
                index,
                of_configuration,
                of_result,
            })
        })
    }

    /// What stands for the world on the configuration's side. `configuration_in` makes them one.
    pub fn world_of_configuration(&self, world: &World) -> Vec<Term> {
        let in_index = world.index.map(|at| self.configuration.index[at].clone());
        in_index.into_iter().chain(world.of_configuration.clone()).collect()
    }

    /// As `configuration`, where the world is this map, in the index too.
    pub fn configuration_in(
        &self,
        arguments: &[Term],
        index: Option<&[Term]>,
        world: Option<(&World, &Term)>,
    ) -> Block {
        let index = index.map(|it| moved(it, world));
        let mut block = self.configuration(arguments, index.as_deref());
        if let Some((world, map)) = world {
            let same = self
                .world_of_configuration(world)
                .into_iter()
                .map(|it| Relation::Equal.of([it, map.clone()]));
            block.atoms.splice(0..0, same);
        }
        block
    }

    /// As `result`, where the world that it chooses is this map.
    pub fn result_in(
        &self,
        arguments: &[Term],
        index: &[Term],
        world: Option<(&World, &Term)>,
    ) -> Block {
        let mut block = self.result(arguments, index);
        block.atoms.splice(
            0..0,
            world.map(|(it, map)| Relation::Equal.of([it.of_result.clone(), map.clone()])),
        );
        block
    }

    pub fn configuration_lines(&self) -> &[Atom] {
        &self.configuration.block.atoms
    }

    /// Which part of the index the term is, and its class, if the configuration's side has it just once.
    pub fn private_index(&self, term: &Term) -> Option<(usize, Class)> {
        let Side { block, ports, index } = &self.configuration;
        let mut count = 0;
        for atom in &block.atoms {
            atom.any(&mut |it| {
                count += usize::from(it == term);
                false
            });
        }
        let is_private = count == 1 && !ports.iter().any(|it| it.1.mentions(term));
        let class = block.locals.iter().find(|it| Term::Slot(it.0) == *term).map(|it| it.1.class);
        index.iter().position(|it| is_private && it == term).zip(class)
    }

    /// The index that a proof of `configuration` has found.
    pub fn index_in(&self, witness: &Instance) -> Vec<Term> {
        witness.terms(&self.configuration.index)
    }

    pub fn any_index(&self, context: &mut Context) -> Vec<Term> {
        let Side { block, index, .. } = &self.configuration;
        let locals: Vec<_> =
            block.locals.iter().filter(|it| index.contains(&Term::Slot(it.0))).cloned().collect();
        context.instantiate(&locals).terms(index)
    }
}
