//! `name`, `nat`, `int`, `map`, `set`, and the heads of `syntax` declarations.

use rustc_hash::FxHashMap;

use super::Document;
use crate::spec::{Scope, Sort, SortId, SortKind, Span};
use crate::syntax::input::Fragment;
use crate::syntax::input::characters::{is_greek, look_alike_in, word_length};
use crate::syntax::input::layout::{Declaration, Keyword};
use crate::syntax::limits;
use crate::syntax::problem::{Fallible, Problem, Problems, excerpt};

/// The text after each `::=` and `+=` of a `syntax`, in order.
pub type Bodies<'a> = Vec<(SortId, Fragment<'a>)>;

/// A declaration, cut into its parts.
struct Header<'a> {
    keyword: Keyword,
    head: Fragment<'a>,
    roots: Vec<Fragment<'a>>,
    parent: Option<Fragment<'a>>,
    extends: bool,
    rest: Option<Fragment<'a>>,
}

struct Sorts<'a, 'd> {
    document: &'d Document<'a>,
    sorts: Vec<Sort>,
    roots: FxHashMap<&'a str, SortId>,
    /// Where each root and constant is declared.
    words: FxHashMap<&'a str, Span>,
    bodies: Bodies<'a>,
}

pub fn declare<'a>(document: &Document<'a>, problems: &mut Problems) -> (Vec<Sort>, Bodies<'a>) {
    let before = problems.count();
    read(document, problems, |problems| problems.count() == before)
}

/// The sorts that can be read, whatever is wrong with the others.
pub fn salvage<'a>(document: &Document<'a>) -> (Vec<Sort>, Bodies<'a>) {
    read(document, &mut Problems::default(), |_| true)
}

/// `goes_on` decides, once the heads are read, whether the rest is.
fn read<'a>(
    document: &Document<'a>,
    problems: &mut Problems,
    goes_on: impl FnOnce(&Problems) -> bool,
) -> (Vec<Sort>, Bodies<'a>) {
    use Keyword::*;
    let declarations = document
        .declarations()
        .filter(|found| matches!(found.keyword, Name | Nat | Int | Syntax | Map | Set));
    let headers: Vec<Header> =
        declarations.filter_map(|found| problems.attempt(|_| header(found))).collect();
    let mut sorts = Sorts {
        document,
        sorts: Vec::new(),
        roots: FxHashMap::default(),
        words: FxHashMap::default(),
        bodies: Vec::new(),
    };
    let mut owners = vec![None; headers.len()];
    for extends in [false, true] {
        for (header, owner) in
            headers.iter().zip(&mut owners).filter(|(header, _)| header.extends == extends)
        {
            *owner = problems
                .attempt(|_| if extends { sorts.extend(header) } else { sorts.create(header) });
        }
    }
    if goes_on(problems) {
        for (header, owner) in headers.iter().zip(owners) {
            problems.attempt(|_| owner.map_or(Ok(()), |sort| sorts.complete(header, sort)));
        }
    }
    (sorts.sorts, sorts.bodies)
}

fn split_at_word<'a>(text: Fragment<'a>, keyword: &str) -> (Fragment<'a>, Option<Fragment<'a>>) {
    let Some(found) = text.listed().find(|word| word.text == keyword) else { return (text, None) };
    let at = (found.span().start - text.span().start) as usize;
    (text.slice(0..at).trim(), Some(text.after(at + keyword.len()).trim()))
}

fn header(declaration: Declaration) -> Fallible<Header> {
    let Declaration { keyword, head, body } = declaration;
    let malformed = |model: &str| {
        let remark = look_alike_in(body.text.lines().next().unwrap_or(""))
            .map(|remark| format!("; {remark}"));
        head.problem(format!("malformed `{}` declaration", head.text))
            .hint(format!("write it as {model}{}", remark.unwrap_or_default()))
    };
    let first_of = |marks: &[&'static str]| {
        let mark = *marks
            .iter()
            .filter(|mark| body.text.contains(**mark))
            .min_by_key(|mark| body.text.find(**mark))?;
        body.split_once(mark).map(|(before, after)| (before, Some(after), mark == "+="))
    };
    let (before, rest, extends) = match keyword {
        Keyword::Syntax => first_of(&["::=", "+=", "⩴"])
            .ok_or_else(|| malformed("`syntax e ::= x | e e`, or `syntax e += ...`"))?,
        Keyword::Map => first_of(&[":"]).ok_or_else(|| malformed("`map G : x -> T`"))?,
        Keyword::Set => first_of(&[":"]).ok_or_else(|| malformed("`set F : a`"))?,
        Keyword::Name => first_of(&["+="]).unwrap_or_else(|| {
            let (roots, constants) = split_at_word(body, "includes");
            (roots, constants, false)
        }),
        _ => (body, None, false),
    };
    let (before, parent) =
        if keyword == Keyword::Syntax { split_at_word(before, "within") } else { (before, None) };
    if before.is_empty() {
        return Err(head
            .problem("this declaration names no metavariable root")
            .hint("a root is a word such as `e`, `T` or `Γ`"));
    }
    Ok(Header { keyword, head, roots: words(before)?, parent, extends, rest })
}

/// Words separated by commas.
fn words(list: Fragment) -> Fallible<Vec<Fragment>> {
    let checked = list.split(|c| c == ',').map(Fragment::trim).map(|word| {
        if !word.is_empty() && word_length(word.text) == word.text.len() {
            return Ok(word);
        }
        let problem = if word.is_empty() {
            list.problem("expected a word beside each comma")
        } else {
            word.problem(format!("`{}` is not one word", excerpt(word.text)))
        };
        Err(match word.text.contains(is_greek) && !word.text.contains(' ') {
            true => problem.hint("a Greek letter is a word by itself"),
            false => problem.suggest(word.text, []).or_hint(
                "a word is a letter and then letters, digits or `_`; commas separate words",
            ),
        })
    });
    checked.collect()
}

impl<'a> Sorts<'a, '_> {
    fn claim(&mut self, word: Fragment<'a>) -> Fallible<String> {
        if let Some(&first) = self.words.get(word.text) {
            let problem = word.problem(format!(
                "`{}` is already declared, at {}",
                word.text,
                self.document.place(first)
            ));
            return Err(problem.hint("to add productions or constants to a sort, write `+=`"));
        }
        self.words.insert(word.text, word.span());
        Ok(word.text.to_owned())
    }

    fn add_root(&mut self, root: Fragment<'a>, sort: SortId) -> Fallible<()> {
        let spelling = self.claim(root)?;
        self.roots.insert(root.text, sort);
        self.sorts[sort.index()].roots.push(spelling);
        Ok(())
    }

    /// Sorts that the kind refers to are filled in by `complete`.
    fn create(&mut self, header: &Header<'a>) -> Fallible<SortId> {
        if self.sorts.len() == limits::SORTS {
            return Err(Problem::limit(
                header.head.span(),
                format!("more sorts than the limit of {}", limits::SORTS),
            ));
        }
        let sort = SortId::new(self.sorts.len());
        let kind = match (header.keyword, header.parent) {
            (Keyword::Name, _) => SortKind::Name { constants: Vec::new() },
            (Keyword::Nat, _) => SortKind::Nat,
            (Keyword::Int, _) => SortKind::Int,
            (Keyword::Map, _) => SortKind::Map { key: sort, value: sort },
            (Keyword::Set, _) => SortKind::Set { element: sort },
            (_, Some(_)) => {
                SortKind::Subset { parent: sort, shapes: Vec::new(), scope: Scope::default() }
            }
            (_, None) => SortKind::Syntax { productions: Vec::new(), includes: Vec::new() },
        };
        self.sorts.push(Sort { roots: Vec::new(), kind, span: header.roots[0].span() });
        header.roots.iter().try_for_each(|&root| self.add_root(root, sort))?;
        Ok(sort)
    }

    fn extend(&mut self, header: &Header<'a>) -> Fallible<SortId> {
        let first = header.roots[0];
        let sort = self
            .named(first)
            .map_err(|problem| problem.or_hint("`+=` adds to a sort that is declared elsewhere"))?;
        match (header.keyword, &self.sorts[sort.index()].kind) {
            (Keyword::Name, SortKind::Name { .. }) | (Keyword::Syntax, SortKind::Subset { .. }) => {
            }
            (Keyword::Syntax, SortKind::Syntax { .. }) if header.parent.is_none() => {}
            _ => {
                let problem =
                    first.problem(format!("`{}` is declared as another kind of sort", first.text));
                return Err(problem
                    .hint("`syntax e += ...` adds productions, and `name x += ...` constants"));
            }
        }
        for &root in &header.roots {
            if self.roots.get(root.text) != Some(&sort) {
                self.add_root(root, sort)?;
            }
        }
        Ok(sort)
    }

    fn named(&self, word: Fragment) -> Fallible<SortId> {
        let unknown = || {
            word.problem(format!("unknown sort `{}`", excerpt(word.text)))
                .suggest(word.text, self.roots.keys().copied())
        };
        self.roots.get(word.text).copied().ok_or_else(unknown)
    }

    fn complete(&mut self, header: &Header<'a>, sort: SortId) -> Fallible<()> {
        let Some(rest) = header.rest else { return Ok(()) };
        let named = |word| {
            self.named(word).map_err(|problem| problem.or_hint("write one root of a declared sort"))
        };
        match header.keyword {
            Keyword::Name => {
                let added = words(rest)?
                    .into_iter()
                    .map(|word| self.claim(word))
                    .collect::<Fallible<Vec<_>>>()?;
                if let SortKind::Name { constants } = &mut self.sorts[sort.index()].kind {
                    constants.extend(added);
                }
            }
            Keyword::Map => {
                let sides =
                    ["|->", "->", "→", "↦", "⇀"].iter().find_map(|arrow| rest.split_once(arrow));
                let missing = || {
                    rest.problem("expected `KEY -> VALUE`")
                        .suggest(rest.text, [])
                        .or_hint("write it as `map G : x -> T`")
                };
                let (key, value) = sides.ok_or_else(missing)?;
                self.sorts[sort.index()].kind =
                    SortKind::Map { key: named(key)?, value: named(value)? };
            }
            Keyword::Set => self.sorts[sort.index()].kind = SortKind::Set { element: named(rest)? },
            _ => {
                if let Some(written) = header.parent.map(named).transpose()?
                    && let SortKind::Subset { parent, .. } = &mut self.sorts[sort.index()].kind
                    && !header.extends
                {
                    *parent = written;
                }
                self.bodies.push((sort, rest));
            }
        }
        Ok(())
    }
}
