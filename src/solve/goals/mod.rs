//! The built-in premises, and the goals that compute the built-in terms.

mod arithmetic;
mod assumptions;
mod binders;
mod combine;
mod free_names;
mod fresh;
mod given;
mod guards;
mod lists;
mod maps;
mod modulo;
mod sets;
mod sorts;
mod substitution;

/// The value, or else what the enclosing function returns to wait for the variable.
macro_rules! known {
    ($ground:expr) => {
        match $ground {
            Ok(value) => value,
            Err(variable) => return Step::waits_for(variable),
        }
    };
}

use known;
