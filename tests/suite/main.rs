mod corpus;
mod input;
mod mutants;
mod print;
mod syntax;
mod syntax_errors;
