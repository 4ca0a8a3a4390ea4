//! Semantic tokens: the colours of a spec, which no fixed grammar could give.

use lsp_types::{
    Position, Range, SemanticToken, SemanticTokenType, SemanticTokens, SemanticTokensFullOptions,
    SemanticTokensLegend, SemanticTokensOptions,
};

use super::view::View;
use crate::syntax::survey::Role;

/// Standard types only, so that every theme has a colour for them.
const LEGEND: [SemanticTokenType; 9] = [
    SemanticTokenType::KEYWORD,
    SemanticTokenType::COMMENT,
    SemanticTokenType::VARIABLE,
    SemanticTokenType::ENUM_MEMBER,
    SemanticTokenType::TYPE,
    SemanticTokenType::OPERATOR,
    SemanticTokenType::FUNCTION,
    SemanticTokenType::NUMBER,
    SemanticTokenType::STRING,
];

pub fn options() -> SemanticTokensOptions {
    SemanticTokensOptions {
        legend: SemanticTokensLegend { token_types: LEGEND.into(), token_modifiers: Vec::new() },
        full: Some(SemanticTokensFullOptions::Bool(true)),
        ..SemanticTokensOptions::default()
    }
}

pub fn encode(view: &View) -> SemanticTokens {
    let mut last = Position::default();
    let tokens = view.survey.marks.iter().filter_map(|mark| {
        let Range { start, end } = view.range(mark.span);
        let own = token_type(mark.role, view.survey.text(mark.span));
        let token = SemanticToken {
            delta_line: start.line - last.line,
            delta_start: start.character - if start.line == last.line { last.character } else { 0 },
            // Few editors take a token of several lines.
            length: (start.line == end.line).then(|| end.character - start.character)?,
            token_type: LEGEND.iter().position(|it| *it == own)? as u32,
            token_modifiers_bitset: 0,
        };
        last = start;
        Some(token)
    });
    SemanticTokens { result_id: None, data: tokens.collect() }
}

fn token_type(role: Role, text: &str) -> SemanticTokenType {
    match role {
        Role::Keyword => SemanticTokenType::KEYWORD,
        Role::Comment => SemanticTokenType::COMMENT,
        Role::Metavariable(_) => SemanticTokenType::VARIABLE,
        Role::Constant(_) => SemanticTokenType::ENUM_MEMBER,
        Role::Terminal if text.starts_with(char::is_alphanumeric) => SemanticTokenType::TYPE,
        Role::Terminal => SemanticTokenType::OPERATOR,
        Role::RuleName | Role::Dropped | Role::Blamed => SemanticTokenType::FUNCTION,
        Role::Numeral => SemanticTokenType::NUMBER,
        Role::Path | Role::QuotedTerminal => SemanticTokenType::STRING,
    }
}
