//! Running one case of any subject.

use std::panic::{AssertUnwindSafe, catch_unwind};

use super::case::Case;
use super::library;
use super::promises::{self, Broken, Measures, Promise, broken};
use super::subjects::Subject;

/// Builds what `case` asks for, and checks it. `None` is a refusal that the sites may get.
pub(super) fn outcome(case: &Case) -> Result<Option<Measures>, Broken> {
    let run = || match case.subject {
        Subject::Zigzag => library::zigzag(&case.sites).map(Some),
        Subject::Spanner => library::spanner(&case.sites).map(Some),
        _ => promises::of_plan(case),
    };
    catch_unwind(AssertUnwindSafe(run)).unwrap_or_else(|_| Err(broken(Promise::NoPanic, "a panic")))
}
