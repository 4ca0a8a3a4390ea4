//! Why something that the search found is not reported.

use crate::kernel::Fault;
use crate::outcome::Withheld;

#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Unconfirmed {
    /// The search is at fault.
    Wrong(String),
    Undecided(String),
}

impl Unconfirmed {
    pub fn halted() -> Self {
        Unconfirmed::Undecided("a limit or an interrupt ended the work first".into())
    }

    /// Says of which part of a claim the reason speaks.
    pub fn within(self, part: &str) -> Self {
        match self {
            Unconfirmed::Wrong(why) => Unconfirmed::Wrong(format!("{part}: {why}")),
            Unconfirmed::Undecided(why) => Unconfirmed::Undecided(format!("{part}: {why}")),
        }
    }

    /// Keeps the first of each kind.
    pub fn record(&self, claim: &str, withheld: &mut Withheld) {
        let first = match self {
            Unconfirmed::Wrong(_) => &mut withheld.internal_error,
            Unconfirmed::Undecided(_) => &mut withheld.unconfirmed,
        };
        first.get_or_insert_with(|| self.sentence(claim));
    }

    /// A sentence without its full stop.
    pub fn sentence(&self, claim: &str) -> String {
        match self {
            Unconfirmed::Wrong(why) => format!(
                "internal error: the search found {claim}, and the kernel rejects it ({why}); \
                 please report this, with the spec"
            ),
            Unconfirmed::Undecided(why) => {
                format!("the search found {claim}, which could not be confirmed ({why})")
            }
        }
    }
}

impl From<Fault> for Unconfirmed {
    fn from(fault: Fault) -> Self {
        match fault {
            Fault::Rejected(why) => Unconfirmed::Wrong(why),
            Fault::Undecided(why) => Unconfirmed::Undecided(why),
        }
    }
}
