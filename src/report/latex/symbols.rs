//! Notation and Unicode in the commands of pdfLaTeX, amssymb and stmaryrd.

use unicode_normalization::UnicodeNormalization;

/// ASCII spellings of mathematical symbols.
#[rustfmt::skip]
pub const DIGRAPHS: &[(&str, &str)] = &[
    ("|-", r"\vdash"), ("-|", r"\dashv"), ("|=", r"\models"), ("|->", r"\mapsto"),
    ("->", r"\rightarrow"), ("<-", r"\leftarrow"), ("-->", r"\longrightarrow"),
    ("=>", r"\Rightarrow"), ("==>", r"\Longrightarrow"), ("~>", r"\leadsto"),
    ("<->", r"\leftrightarrow"), ("<=>", r"\Leftrightarrow"), ("/\\", r"\wedge"), ("\\/", r"\vee"),
    ("<+>", r"\oplus"), ("!=", r"\neq"), ("<=", r"\leq"), (">=", r"\geq"), ("<:", "{<}{:}"),
    (":>", "{:}{>}"), ("...", r"\ldots"),
];

#[rustfmt::skip]
const COMMANDS: &[(char, &str)] = &[
    ('α', "alpha"), ('β', "beta"), ('γ', "gamma"), ('δ', "delta"), ('ε', "varepsilon"),
    ('ϵ', "epsilon"), ('ζ', "zeta"), ('η', "eta"), ('θ', "theta"), ('ϑ', "vartheta"), ('ι', "iota"),
    ('κ', "kappa"), ('λ', "lambda"), ('μ', "mu"), ('µ', "mu"), ('ν', "nu"), ('ξ', "xi"), ('π', "pi"),
    ('ϖ', "varpi"), ('ρ', "rho"), ('ϱ', "varrho"), ('σ', "sigma"), ('ς', "varsigma"), ('τ', "tau"),
    ('υ', "upsilon"), ('φ', "varphi"), ('ϕ', "phi"), ('χ', "chi"), ('ψ', "psi"), ('ω', "omega"),
    ('Γ', "Gamma"), ('Δ', "Delta"), ('Θ', "Theta"), ('Λ', "Lambda"), ('Ξ', "Xi"), ('Π', "Pi"),
    ('Σ', "Sigma"), ('Υ', "Upsilon"), ('Φ', "Phi"), ('Ψ', "Psi"), ('Ω', "Omega"), ('ℓ', "ell"),

    ('→', "rightarrow"), ('←', "leftarrow"), ('↔', "leftrightarrow"), ('↑', "uparrow"),
    ('↓', "downarrow"), ('⇒', "Rightarrow"), ('⇐', "Leftarrow"), ('⇔', "Leftrightarrow"),
    ('⇑', "Uparrow"), ('⇓', "Downarrow"), ('↦', "mapsto"), ('⟼', "longmapsto"),
    ('⟶', "longrightarrow"), ('⟵', "longleftarrow"), ('⟹', "Longrightarrow"), ('⤇', "Mapsto"),
    ('↝', "leadsto"), ('⇝', "leadsto"), ('⤳', "leadsto"), ('↠', "twoheadrightarrow"),
    ('↪', "hookrightarrow"), ('↣', "rightarrowtail"), ('⇀', "rightharpoonup"), ('⊸', "multimap"),
    ('↗', "nearrow"), ('↘', "searrow"), ('↛', "nrightarrow"), ('⇏', "nRightarrow"),
    ('⇛', "Rrightarrow"), ('⇉', "rightrightarrows"), ('↯', "lightning"), ('↾', "upharpoonright"),

    ('⊢', "vdash"), ('⊣', "dashv"), ('⊨', "models"), ('⊧', "models"), ('⊩', "Vdash"),
    ('⊬', "nvdash"), ('≤', "leq"), ('≥', "geq"), ('⩽', "leqslant"), ('⩾', "geqslant"), ('≠', "neq"),
    ('≡', "equiv"), ('≈', "approx"), ('≃', "simeq"), ('≅', "cong"), ('∼', "sim"), ('≐', "doteq"),
    ('≜', "triangleq"), ('≺', "prec"), ('≻', "succ"), ('≼', "preccurlyeq"), ('⪯', "preceq"),
    ('⪰', "succeq"), ('≲', "lesssim"), ('≪', "ll"), ('≫', "gg"), ('∈', "in"), ('∉', "notin"),
    ('∋', "ni"), ('⊂', "subset"), ('⊃', "supset"), ('⊆', "subseteq"), ('⊇', "supseteq"),
    ('⊏', "sqsubset"), ('⊐', "sqsupset"), ('⊑', "sqsubseteq"), ('⊒', "sqsupseteq"), ('∣', "mid"),
    ('∥', "parallel"), ('‖', "Vert"), ('⊲', "lhd"), ('⊳', "rhd"), ('◁', "lhd"), ('▷', "rhd"),
    ('◃', "triangleleft"), ('▹', "triangleright"), ('▶', "blacktriangleright"), ('⋈', "bowtie"),

    ('∧', "wedge"), ('∨', "vee"), ('¬', "neg"), ('∀', "forall"), ('∃', "exists"), ('∄', "nexists"),
    ('⊤', "top"), ('⊥', "bot"), ('∩', "cap"), ('∪', "cup"), ('⊓', "sqcap"), ('⊔', "sqcup"),
    ('⊎', "uplus"), ('∖', "setminus"), ('∅', "emptyset"), ('∞', "infty"), ('×', "times"),
    ('÷', "div"), ('±', "pm"), ('·', "cdot"), ('⋅', "cdot"), ('∘', "circ"), ('◦', "circ"),
    ('•', "bullet"), ('∙', "bullet"), ('∗', "ast"), ('⋆', "star"), ('★', "bigstar"), ('⊕', "oplus"),
    ('⊖', "ominus"), ('⊗', "otimes"), ('⊙', "odot"), ('⊘', "oslash"), ('⊞', "boxplus"),
    ('⊠', "boxtimes"), ('□', "square"), ('■', "blacksquare"), ('◇', "Diamond"), ('⋄', "diamond"),
    ('◊', "lozenge"), ('○', "bigcirc"), ('△', "triangle"), ('∇', "nabla"), ('∂', "partial"),
    ('∑', "sum"), ('∏', "prod"), ('†', "dagger"), ('‡', "ddagger"), ('♯', "sharp"), ('♭', "flat"),
    ('♮', "natural"), ('✓', "checkmark"), ('⨟', "fatsemi"), ('…', "ldots"), ('⋯', "cdots"),

    ('⟨', "langle"), ('⟩', "rangle"), ('〈', "langle"), ('〉', "rangle"), ('⟦', "llbracket"),
    ('⟧', "rrbracket"), ('⌊', "lfloor"), ('⌋', "rfloor"), ('⌈', "lceil"), ('⌉', "rceil"),
    ('⌜', "ulcorner"), ('⌝', "urcorner"), ('⦇', "llparenthesis"), ('⦈', "rrparenthesis"),

    ('\\', "backslash"), ('~', "sim"), ('{', "{"), ('}', "}"), ('#', "#"), ('$', "$"), ('%', "%"),
    ('&', "&"), ('_', "_"),
];

/// Characters that take more than one command.
#[rustfmt::skip]
const COMPOUNDS: &[(char, &str)] = &[
    ('^', r"\text{\textasciicircum}"), ('`', r"\text{\textasciigrave}"), ('"', r#"\texttt{"}"#),
    ('\'', "{}'"),
    ('≔', "{:}{=}"), ('∷', "{:}{:}"), ('∶', ":"), ('−', "-"), ('′', "{}'"), ('ο', "o"),
    ('«', r"\langle\!\langle"), ('»', r"\rangle\!\rangle"), ('⟪', r"\langle\!\langle"),
    ('⟫', r"\rangle\!\rangle"), ('≢', r"\not\equiv"), ('∸', r"\dot{-}"),
    ('ℕ', r"\mathbb{N}"), ('ℤ', r"\mathbb{Z}"), ('ℚ', r"\mathbb{Q}"), ('ℝ', r"\mathbb{R}"),
    ('ℂ', r"\mathbb{C}"), ('ℙ', r"\mathbb{P}"), ('ℍ', r"\mathbb{H}"), ('ℰ', r"\mathcal{E}"),
    ('ℒ', r"\mathcal{L}"), ('ℳ', r"\mathcal{M}"), ('ℱ', r"\mathcal{F}"), ('ℋ', r"\mathcal{H}"),
    ('ℛ', r"\mathcal{R}"), ('ℬ', r"\mathcal{B}"), ('ℐ', r"\mathcal{I}"),
];

#[rustfmt::skip]
const ACCENTS: &[(char, &str)] = &[
    ('\u{300}', "grave"), ('\u{301}', "acute"), ('\u{302}', "hat"), ('\u{303}', "tilde"),
    ('\u{304}', "bar"), ('\u{306}', "breve"), ('\u{307}', "dot"), ('\u{308}', "ddot"),
    ('\u{30a}', "mathring"), ('\u{30c}', "check"),
];

fn look_up(table: &[(char, &'static str)], wanted: char) -> Option<&'static str> {
    table.iter().find(|(known, _)| *known == wanted).map(|(_, latex)| *latex)
}

/// One character in math mode. One that LaTeX has no name for is shown by its number.
pub fn symbol(c: char) -> String {
    if let Some(command) = look_up(COMMANDS, c) {
        return format!("{{\\{command}}}");
    }
    if let Some(latex) = look_up(COMPOUNDS, c) {
        return format!("{{{latex}}}");
    }
    let decorated = match (c, &c.nfkd().collect::<Vec<char>>()[..]) {
        ('0'..='9' | 'a'..='z' | 'A'..='Z', _) => return c.into(),
        ('!'..='~', _) => return format!("{{{c}}}"),
        ('₀'..='ₜ' | 'ᵢ'..='ᵪ' | 'ⱼ', &[plain]) if plain != c => {
            Some(("{}_".into(), plain))
        }
        ('⁰'..='ⁿ' | '¹' | '²' | '³', &[plain]) if plain != c => Some(("{}^".into(), plain)),
        ('𝒜'..='𝒵', &[plain]) if plain != c => Some((r"\mathcal".into(), plain)),
        ('𝔸'..='𝕐', &[plain]) if plain != c => Some((r"\mathbb".into(), plain)),
        ('𝐀'..='𝟿', &[plain]) if plain != c => Some((String::new(), plain)),
        (_, &[base, mark]) if base != ' ' => {
            look_up(ACCENTS, mark).map(|accent| (format!("\\{accent}"), base))
        }
        _ => None,
    };
    match decorated {
        Some((decoration, plain)) => format!("{{{decoration}{{{}}}}}", symbol(plain)),
        None => format!("\\bsunicode{{{:04X}}}", c as u32),
    }
}
