mod corpus;
mod mutants;
mod print;
