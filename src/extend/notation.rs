//! Builds the forms of new productions and judgments.

use crate::spec::{Form, Piece, PieceKind, Separator, Slot, SortId, Spec};

impl Form {
    pub(super) fn empty() -> Form {
        Form { pieces: Vec::new(), slots: Vec::new() }
    }

    /// Appends terminals, one for each word of `text`; spaces at its start are kept.
    pub(super) fn then(mut self, text: &str) -> Form {
        for (at, word) in text.split(' ').enumerate().filter(|(_, word)| !word.is_empty()) {
            self.pieces
                .push(Piece { kind: PieceKind::Terminal(word.into()), space_before: at > 0 });
        }
        self
    }

    /// Appends another form, touching this one.
    pub(super) fn join(self, other: &Form) -> Form {
        self.append(other, 0..other.pieces.len(), false)
    }

    /// Appends another form after a space.
    pub(super) fn space(self, other: &Form) -> Form {
        self.append(other, 0..other.pieces.len(), true)
    }

    fn append(mut self, other: &Form, pieces: std::ops::Range<usize>, space: bool) -> Form {
        for (at, piece) in other.pieces[pieces].iter().enumerate() {
            let mut piece = piece.clone();
            if at == 0 {
                piece.space_before = space && !self.pieces.is_empty();
            }
            if let PieceKind::Slot(position) = &mut piece.kind {
                self.slots.push(other.slots[*position].clone());
                *position = self.slots.len() - 1;
            }
            self.pieces.push(piece);
        }
        self
    }

    fn of_slot(slot: Slot) -> Form {
        let piece = Piece { kind: PieceKind::Slot(0), space_before: false };
        Form { pieces: vec![piece], slots: vec![slot] }
    }

    pub(super) fn slot(spec: &Spec, sort: SortId) -> Form {
        Form::of_slot(Slot { sort, list: None, spelling: spec[sort].name().into() })
    }

    /// `e, ...`
    pub(super) fn list(spec: &Spec, sort: SortId) -> Form {
        let mut form = Form::slot(spec, sort);
        form.slots[0].list = Some(Separator::Comma);
        form
    }

    /// `<a, b>`
    pub(super) fn tuple<'a>(slots: impl IntoIterator<Item = &'a Slot>) -> Form {
        let mut form = Form::empty().then("<");
        for slot in slots {
            let mut part = Form::of_slot(slot.clone());
            if slot.list.is_some() {
                part = Form::empty().then("[").join(&part).then("]");
            }
            form =
                if form.slots.is_empty() { form.join(&part) } else { form.then(",").space(&part) };
        }
        form.then(">")
    }

    /// The one slot among `slots`, if it holds a single term.
    pub(super) fn lone(&self, slots: &[usize]) -> Option<&Slot> {
        match slots {
            [only] => Some(&self.slots[*only]).filter(|slot| slot.list.is_none()),
            _ => None,
        }
    }

    /// A notation for some of the slots: the form's own if they stand together.
    pub(super) fn part(&self, slots: &[usize]) -> Form {
        match (self.lone(slots), self.stretch_around(slots)) {
            (Some(slot), _) => Form::of_slot(slot.clone()),
            (_, Some(stretch)) if stretch.len() > 1 => Form::empty().append(self, stretch, false),
            _ => Form::tuple(slots.iter().map(|&slot| &self.slots[slot])),
        }
    }

    /// The form with `replacement` where the first of `slots` was, and the others left out.
    pub(super) fn collapse(&self, slots: &[usize], replacement: &Form) -> Form {
        let is_own = |at: usize| match self.pieces.get(at).map(|piece| &piece.kind) {
            Some(PieceKind::Slot(slot)) => slots.contains(slot),
            _ => false,
        };
        let first = (0..self.pieces.len()).find(|&at| is_own(at)).unwrap_or(0);
        let stretch = self.stretch_around(slots).filter(|_| self.lone(slots).is_none());
        let stretch = stretch.unwrap_or(first..first + 1);
        let mut form = Form::empty();
        for (at, piece) in self.pieces.iter().enumerate() {
            let introduces_own = at > first
                && is_own(at + 1)
                && matches!(&piece.kind, PieceKind::Terminal(text) if !"([{<⟨".contains(text.as_str()));
            if at == stretch.start {
                form = form.append(replacement, 0..replacement.pieces.len(), piece.space_before);
            } else if !(stretch.contains(&at) || is_own(at) || introduces_own) {
                form = form.append(self, at..at + 1, piece.space_before);
            }
        }
        form
    }
}
