//! Everything that is compiled once for a command: the rules, the predicate, the lemmas, and the
//! `given` parameter.

mod lemma;
mod predicate;
mod whole_values;

pub use lemma::Lemma;
pub use predicate::{Predicate, Preservation};
pub use whole_values::{GivenTerm, Parameter};

use std::sync::atomic::AtomicBool;

use crate::compile::Compiler;
use crate::enumerate::{Generator, Space};
use crate::given::public_and_private_names;
use crate::outcome::{Bounds, Options};
use crate::program::{Block, Program};
use crate::shortcuts::Settings;
use crate::solve::Solver;
use crate::spec::{Query, Spec};
use crate::term::{Name, Origin};

const DEFAULT: Bounds = Bounds { size: 6, index: 3, fuel: 200, given: 0, lemma: 0, parts: None };

pub struct Prepared<'s> {
    pub spec: &'s Spec,
    pub program: Program<'s>,
    pub bounds: Bounds,
    pub predicate: Option<Predicate<'s>>,
    pub lemmas: Vec<Lemma<'s>>,
    pub query: Option<Block>,
    requirements: Option<Space>,
    /// The constants that a synthesised table treats as special.
    mentioned: Vec<Name>,
    constants: Vec<Name>,
    examples: Vec<Option<GivenTerm>>,
    pub halt: AtomicBool,
}

impl<'s> Prepared<'s> {
    pub fn new(
        spec: &'s Spec,
        options: &Options,
        query: Option<&Query>,
        parameter: Option<&Parameter>,
    ) -> Self {
        let settings = Settings::new(options.plain, options.literal_names);
        let mut compiler = Compiler::new(spec, settings);
        let spellings = (0..).zip(compiler.store.spellings());
        let constants =
            spellings.map(|(at, (sort, _))| Name::new(*sort, Origin::Spelled, at)).collect();
        let mentioned = compiler.mentioned.clone();
        let query = query.map(|query| {
            let (mut lowering, mut goals) =
                (compiler.lowering(&query.scope, vec![&query.premise]), Vec::new());
            lowering.on_line(1, &query.premise, &mut goals);
            lowering.finish(goals)
        });
        Prepared {
            spec,
            bounds: bounds(spec, options),
            predicate: spec.soundness.as_ref().map(|it| Predicate::new(&mut compiler, it)),
            lemmas: spec
                .lemmas
                .iter()
                .map(|rule| Lemma::new(&mut compiler, rule, &mentioned))
                .collect(),
            query,
            requirements: spec
                .given
                .as_ref()
                .map(|it| whole_values::requirements(&mut compiler, it)),
            examples: whole_values::examples(spec, &mut compiler.store, parameter),
            mentioned,
            constants,
            program: compiler.finish(),
            halt: AtomicBool::new(false),
        }
    }

    pub fn solver(&self) -> Solver<'_> {
        Solver::new(&self.program, self.bounds.index, self.bounds.fuel, &self.halt)
    }

    /// The constants that mean something under a synthesised value of the parameter, or under an example.
    pub fn known_names(&self, is_synthesised: bool) -> &[Name] {
        if is_synthesised { &self.mentioned } else { &self.constants }
    }

    /// Points a generator, and the solver that it works with, at a value of the parameter.
    pub fn aim(&self, generator: &mut Generator, solver: &mut Solver, given: &GivenTerm) {
        let value = given.install(solver);
        (generator.known, generator.private) = public_and_private_names(&solver.store, value);
        generator.known.extend(self.known_names(given.is_synthesised()));
        generator.known.sort();
        generator.known.dedup();
        generator.private.retain(|name| !generator.known.contains(name));
    }

    /// Makes a generator leave open the names that depend on the value of the parameter.
    pub fn aim_at_any(&self, generator: &mut Generator) {
        generator.known.clone_from(&self.mentioned);
        let layout = self.program.layout.iter();
        generator.open_sorts =
            layout.flat_map(|it| it.labels(&self.program.store.signature)).collect();
    }
}

fn bounds(spec: &Spec, options: &Options) -> Bounds {
    let declared = spec.bounds;
    let size = options.size.or(declared.size).unwrap_or(DEFAULT.size);
    let lemma = declared.lemma.map(|own| own.min(options.size.unwrap_or(own)));
    Bounds {
        size,
        index: options.index.or(declared.index).unwrap_or(DEFAULT.index),
        fuel: options.fuel.or(declared.fuel).unwrap_or(DEFAULT.fuel),
        given: options
            .given
            .or(declared.given)
            .filter(|_| spec.given.is_some())
            .unwrap_or(DEFAULT.given),
        parts: options.parts.or(declared.parts).filter(|_| spec.given.is_some()),
        lemma: options.lemma_size.or(lemma).unwrap_or(size),
    }
}
