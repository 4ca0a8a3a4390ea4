//! From one line of text to a premise or term.

mod arithmetic;
mod collections;
mod connectives;
mod draft;
mod premises;
mod ranges;
mod terms;

use draft::Draft;

use super::input::Fragment;
use super::input::layout::side_by_side;
use super::limits;
use super::notation::earley::{Failure, Parser};
use super::notation::forest::{Forest, TreeId};
use super::notation::grammar::{Action, Goal};
use super::notation::{Dialect, Mode, Notation};
use super::problem::{Fallible, Problem};
use crate::spec::{Judgment, Line, MetaId, Pattern, Premise, SortId, Style};

/// Reads the lines that share one scope.
pub struct Reader<'n> {
    pub notation: &'n Notation<'n>,
    pub draft: Draft,
    mode: Mode,
    /// The depth of the tree being read, subscripts included.
    depth: usize,
}

/// The reading of one parse tree.
struct Walk<'w, 'n> {
    reader: &'w mut Reader<'n>,
    line: Fragment<'w>,
    forest: &'w Forest,
    recursions: Vec<terms::Recursion<'w>>,
    /// How many of `recursions` lie outside the nearest `@cyclic` production.
    guarded: usize,
    dialect: Dialect,
    /// The reader's, with what this tree adds.
    style: Style,
    /// The words that the enclosing `for`s and `exists` bind. In a query they alone are metavariables.
    bound: Vec<&'w str>,
}

/// Why text has no meaning in one dialect.
enum Refusal {
    NoParse(Problem),
    /// It parses, and no parse makes sense.
    Senseless(Problem),
    /// Another dialect would do no better.
    Final(Problem),
}

impl From<Refusal> for Problem {
    fn from(
        (Refusal::NoParse(problem) | Refusal::Senseless(problem) | Refusal::Final(problem)): Refusal,
    ) -> Self {
        problem
    }
}

impl<'n> Reader<'n> {
    pub fn new(notation: &'n Notation<'n>, mode: Mode) -> Self {
        Reader { notation, draft: Draft::default(), mode, depth: 0 }
    }

    /// `goal` is `Premise`, `Judgment` or `Equation`.
    pub fn line(&mut self, text: Fragment, goal: Goal) -> Fallible<Line> {
        let premise = self.read(text, goal, |walk, tree| walk.premise(tree))?;
        Ok(Line { premise, span: text.span() })
    }

    /// One premise or, failing that, several that stand side by side.
    pub fn premises(&mut self, text: Fragment) -> Fallible<Vec<Line>> {
        let mut premise = |text: Fragment| -> Result<Line, Refusal> {
            let premise = self.read_either(text, Goal::Premise, |walk, tree| walk.premise(tree))?;
            Ok(Line { premise, span: text.span() })
        };
        let (whole, parts) = match (premise(text), side_by_side(text)) {
            (Ok(line), _) => return Ok(vec![line]),
            (Err(whole), parts) if parts.len() > 1 => match Problem::from(whole) {
                whole if whole.is_fatal() => return Err(whole),
                whole => (whole, parts),
            },
            (Err(refusal), _) => return Err(refusal.into()),
        };
        // A wide gap may also stand inside one of the premises.
        let (mut lines, mut start, mut fault) = (Vec::new(), 0, None);
        for end in 0..parts.len() {
            match premise(text.between(parts[start], parts[end])) {
                Ok(line) => {
                    lines.push(line);
                    (start, fault) = (end + 1, None);
                }
                Err(Refusal::NoParse(problem)) if problem.is_unfinished() => {
                    fault = fault.or(Some(problem))
                }
                Err(refusal) => return Err(refusal.into()),
            }
        }
        match fault {
            None => Ok(lines),
            Some(problem) => Err(if start == 0 { whole } else { problem }),
        }
    }

    /// The equation, its `if`, and whether it has `otherwise`.
    pub fn clause(&mut self, text: Fragment) -> Fallible<(Premise, Option<Premise>, bool)> {
        self.read(text, Goal::Clause, |walk, tree| {
            let parts = walk.children(tree);
            let (equation, guard) =
                (walk.premise(parts[0])?, parts.get(1).map(|&it| walk.premise(it)).transpose()?);
            Ok((equation, guard, walk.forest[tree].action == Action::Otherwise))
        })
    }

    pub fn result(&mut self, text: Fragment, evaluation: &Judgment) -> Fallible<Vec<Pattern>> {
        self.read(text, Goal::Result, |walk, tree| {
            walk.arguments(
                tree,
                evaluation.result_slots.iter().map(|&slot| &evaluation.form.slots[slot]),
            )
        })
    }

    pub fn term(&mut self, text: Fragment, sort: SortId) -> Fallible<Pattern> {
        self.read(text, Goal::Term(Some(sort)), |walk, tree| walk.term_in(tree, sort))
    }

    /// A metavariable that stands by itself, outside any term.
    pub fn single(&mut self, word: Fragment) -> Fallible<MetaId> {
        let pattern = self.read(word, Goal::Term(None), |walk, tree| walk.term(tree, None))?;
        self.draft.single(&pattern).ok_or_else(|| word.problem("expected a metavariable"))
    }

    pub fn configuration(&mut self, text: Fragment) -> Fallible<Vec<Pattern>> {
        let spec = self.notation.spec;
        let Some(evaluation) = spec.evaluation().map(|id| &spec[id]) else {
            let problem = text.problem("the spec has no big-step judgment");
            return Err(problem.hint("mark one with `@result`, as in `judgment e => v  @result v`"));
        };
        let slots = evaluation.configuration_slots();
        self.read(text, Goal::Configuration, |walk, tree| {
            walk.arguments(tree, slots.iter().map(|&slot| &evaluation.form.slots[slot]))
        })
    }

    fn read<T: PartialEq>(
        &mut self,
        line: Fragment,
        goal: Goal,
        meaning: impl Fn(&mut Walk, TreeId) -> Fallible<T>,
    ) -> Fallible<T> {
        Ok(self.read_either(line, goal, meaning)?)
    }

    fn read_either<T: PartialEq>(
        &mut self,
        line: Fragment,
        goal: Goal,
        meaning: impl Fn(&mut Walk, TreeId) -> Fallible<T>,
    ) -> Result<T, Refusal> {
        self.read_in(Dialect::Plain, line, goal, &meaning).or_else(|plain| match plain {
            Refusal::Final(_) => Err(plain),
            Refusal::NoParse(_) => self.read_in(Dialect::WithShorthands, line, goal, &meaning),
            Refusal::Senseless(_) => {
                self.read_in(Dialect::WithShorthands, line, goal, &meaning).map_err(|it| match it {
                    Refusal::NoParse(_) => plain,
                    _ => it,
                })
            }
        })
    }

    /// The one meaning that the parses of the text have. Those that `meaning` refuses do not count.
    fn read_in<T: PartialEq>(
        &mut self,
        dialect: Dialect,
        line: Fragment,
        goal: Goal,
        meaning: &impl Fn(&mut Walk, TreeId) -> Fallible<T>,
    ) -> Result<T, Refusal> {
        let forest = self.parse(line, goal, dialect)?;
        let is_negation = |&root: &TreeId| forest[root].action == Action::Not;
        // Whoever asks for `not true => ?` means the term.
        let skips_negation = self.mode == Mode::Query && !forest.roots.iter().all(is_negation);
        let roots = forest.roots.iter().filter(|root| !(skips_negation && is_negation(root)));
        let mut roots: Vec<(usize, TreeId)> =
            roots.map(|&root| (forest.shorthands(root), root)).collect();
        roots.sort_by_key(|&(shorthands, _)| shorthands);
        let (mut found, mut refusal) =
            (None::<(usize, TreeId, T, Style)>, None::<(usize, Problem)>);
        for (shorthands, root) in roots {
            if found.as_ref().is_some_and(|it| it.0 < shorthands) {
                break;
            }
            let (style, (recursions, guarded, bound)) =
                (self.draft.scope.style.clone(), Default::default());
            let mut walk = Walk {
                reader: self,
                line,
                forest: &forest,
                recursions,
                guarded,
                dialect,
                style,
                bound,
            };
            match (meaning(&mut walk, root), &found) {
                (Ok(value), None) => found = Some((shorthands, root, value, walk.style)),
                (Ok(value), Some((_, first, earlier, _))) if value != *earlier => {
                    return Err(Refusal::Final(
                        self.notation.explain_ambiguity(line, &forest, *first, root),
                    ));
                }
                (Ok(_), Some(_)) => {}
                (Err(problem), _) if problem.is_fatal() => return Err(Refusal::Final(problem)),
                (Err(problem), _) => {
                    refusal =
                        refusal.filter(|it| it.0 == shorthands).or(Some((shorthands, problem)))
                }
            }
        }
        match (found, refusal) {
            (Some((.., value, style)), _) if !forest.truncated => {
                self.draft.scope.style = style;
                Ok(value)
            }
            (None, Some((_, problem))) => Err(Refusal::Senseless(problem)),
            _ => Err(Refusal::Final(
                line.problem(format!(
                    "ambiguous: more parses than the limit of {}",
                    limits::READINGS
                ))
                .hint("add parentheses"),
            )),
        }
    }

    fn parse(&self, line: Fragment, goal: Goal, dialect: Dialect) -> Result<Forest, Refusal> {
        check_brackets(line).map_err(Refusal::Final)?;
        let notation = self.notation;
        let attempt = |obeys_precedence| {
            Parser::new(notation, line.text, (self.mode, dialect), obeys_precedence)
                .parse(notation.grammar.id(goal))
        };
        // Precedence chooses among parses; it does not forbid the only one.
        let chart = attempt(true).or_else(|strict| match strict {
            Failure::TooMuchWork => Err(strict),
            Failure::Stuck(_) => attempt(false)
                .map_err(|lax| if matches!(lax, Failure::Stuck(_)) { lax } else { strict }),
        });
        match chart {
            Ok(chart) => Ok(Forest::new(notation, &chart)),
            Err(Failure::Stuck(stuck)) => {
                let problem = notation.explain_stuck(line, &stuck, self.mode);
                Err(Refusal::NoParse(problem.unfinished(stuck.at == line.text.len())))
            }
            Err(Failure::TooMuchWork) => {
                let message = format!(
                    "too long or too ambiguous: parsing takes more than the limit of {} steps",
                    limits::PARSER_STEPS
                );
                Err(Refusal::Final(
                    Problem::limit(line.span(), message)
                        .hint("add parentheses, or precedences with `@left N` and `@right N`"),
                ))
            }
        }
    }
}

/// Refuses at once what the walk would refuse after parsing.
fn check_brackets(line: Fragment) -> Fallible<()> {
    let mut open = 0_usize;
    for (at, byte) in line.text.bytes().enumerate() {
        match byte {
            b'(' | b'[' | b'{' if open == limits::NESTING => {
                return Err(too_deep(line.slice(at..at + 1)));
            }
            b'(' | b'[' | b'{' => open += 1,
            b')' | b']' | b'}' => open = open.saturating_sub(1),
            _ => {}
        }
    }
    Ok(())
}

fn too_deep(place: Fragment) -> Problem {
    Problem::limit(
        place.span(),
        format!("nested deeper than the limit of {} levels", limits::NESTING),
    )
}

impl<'w, 'n> Walk<'w, 'n> {
    fn notation(&self) -> &'n Notation<'n> {
        self.reader.notation
    }

    fn text(&self, tree: TreeId) -> Fragment<'w> {
        self.line.slice(self.forest[tree].start as usize..self.forest[tree].end as usize).trim()
    }

    fn children(&self, tree: TreeId) -> &'w [TreeId] {
        &self.forest[tree].children
    }

    fn descend<T>(
        &mut self,
        tree: TreeId,
        step: impl FnOnce(&mut Self) -> Fallible<T>,
    ) -> Fallible<T> {
        if self.reader.depth > limits::NESTING {
            return Err(too_deep(self.text(tree)));
        }
        self.reader.depth += 1;
        let result = limits::deeper(|| step(self));
        self.reader.depth -= 1;
        result
    }
}
