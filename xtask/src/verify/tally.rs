//! Counts and worst cases, and their table.

use super::case::{Case, Origin};
use super::outcome::outcome;
use super::promises::Broken;
use super::subjects::{Subject, proven_ratio};

/// What one subject did. Of equal worst cases, and of failures, the earliest is kept.
#[derive(Default)]
pub(super) struct Tally {
    pub(super) passed: u64,
    pub(super) refused: u64,
    pub(super) failed: u64,
    pub(super) first_failure: Option<(Case, Broken)>,
    worst: Option<Worst>,
    over_path: Option<f64>,
    hops: Option<u32>,
    longest: Option<f64>,
}

struct Worst {
    over_mst: f64,
    limit: Option<f64>,
    degrees: f64,
    sites: usize,
    origin: Origin,
}

impl Tally {
    /// Verifies `case`.
    pub(super) fn of(case: Case) -> Self {
        match outcome(&case) {
            Err(broken) => {
                Self { failed: 1, first_failure: Some((case, broken)), ..Self::default() }
            }
            Ok(None) => Self { refused: 1, ..Self::default() },
            Ok(Some(measures)) => Self {
                passed: 1,
                worst: measures.over_mst.map(|over_mst| Worst {
                    over_mst,
                    limit: proven_ratio(case.subject, &case.options),
                    degrees: case.options.beam.degrees(),
                    sites: case.sites.len(),
                    origin: case.origin,
                }),
                over_path: measures.over_path,
                hops: measures.hops,
                longest: measures.longest,
                ..Self::default()
            },
        }
    }

    pub(super) fn then(self, later: Self) -> Self {
        let worse = |a: Worst, b: Worst| if b.over_mst > a.over_mst { b } else { a };
        Self {
            passed: self.passed + later.passed,
            refused: self.refused + later.refused,
            failed: self.failed + later.failed,
            first_failure: self.first_failure.or(later.first_failure),
            worst: self.worst.into_iter().chain(later.worst).reduce(worse),
            over_path: self.over_path.into_iter().chain(later.over_path).reduce(f64::max),
            hops: self.hops.max(later.hops),
            longest: self.longest.into_iter().chain(later.longest).reduce(f64::max),
        }
    }

    pub(super) fn header() -> String {
        line([
            "method",
            "passed",
            "failed",
            "worst/MST",
            "proven",
            "worst/path",
            "hops",
            "longest",
            "proven",
            "worst/MST on",
        ])
    }

    pub(super) fn row(&self, subject: Subject) -> String {
        let dash = |cell: Option<String>| cell.unwrap_or_else(|| "-".into());
        let ratio = |value: Option<f64>| dash(value.map(|value| format!("{value:.4}")));
        let worst = self.worst.as_ref();
        let place = |Worst { origin, sites, degrees, .. }: &Worst| {
            // Rounding up would name an angle that another construction serves.
            format!("{origin}, {sites} sites, {}°", (degrees * 10.0).floor() / 10.0)
        };
        line([
            &subject.to_string(),
            &self.passed.to_string(),
            &self.failed.to_string(),
            &ratio(worst.map(|worst| worst.over_mst)),
            &ratio(worst.and_then(|worst| worst.limit)),
            &ratio(self.over_path),
            &dash(self.hops.map(|hops| hops.to_string())),
            &ratio(self.longest),
            &ratio(subject.proven_longest()),
            &dash(worst.map(place)),
        ])
    }
}

fn line(
    [method, passed, failed, worst, proven, path, hops, longest, limit, place]: [&str; 10],
) -> String {
    format!(
        "{method:<13} {passed:>8} {failed:>6} {worst:>10} {proven:>6} {path:>10} {hops:>4} \
         {longest:>7} {limit:>6}  {place}"
    )
}
