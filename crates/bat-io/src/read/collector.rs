//! Where every reader puts its sites, and the account of what it left out.

use std::fmt;
use std::ops::RangeInclusive;

use bat_geom::{Coordinates, DVec2};
use bat_graph::{MAX_SITES, SiteId};

use super::error::{Problem, quote};
use super::{ReadOptions, SiteList};
use crate::names::Names;
use crate::wording::counted;

/// How many skipped rows are listed with their cause; the others are listed by line.
const CAUSES_LISTED: usize = 20;

pub(super) const TOO_MANY_SITES: &str = "there are more than 100 million sites, which is the limit";

/// The sites read so far.
#[derive(Default)]
pub(super) struct Collector {
    pub(super) coordinates: Coordinates,
    /// Whether the user or the file has said that the numbers are planar.
    pub(super) surely_planar: bool,
    /// Lines and polygons that were passed over.
    pub(super) shapes: usize,
    pub(super) warnings: Vec<String>,
    points: Vec<DVec2>,
    names: Names,
    pub(super) most_sites: usize,
    skip_invalid: bool,
    skipped: Vec<(u64, String)>,
    skipped_later: Lines,
}

impl Collector {
    pub(super) fn new(options: &ReadOptions) -> Self {
        Self {
            surely_planar: options.coords.is_some(),
            skip_invalid: options.skip_invalid,
            most_sites: MAX_SITES,
            ..Self::default()
        }
    }

    /// How many rows were taken or skipped as invalid.
    pub(super) fn rows(&self) -> usize {
        self.points.len() + self.skipped.len() + self.skipped_later.count
    }

    /// Takes the site on `line`, or rejects it. An empty `name` is no name.
    pub(super) fn push(
        &mut self,
        line: u64,
        point: Result<DVec2, String>,
        name: &str,
    ) -> Result<(), Problem> {
        match point.and_then(|point| validated(self.coordinates, point)) {
            Ok(_) if self.points.len() == self.most_sites => Err(Problem::at(line, TOO_MANY_SITES)),
            Ok(point) => {
                self.names.push_at(self.points.len(), name);
                self.points.push(point);
                Ok(())
            }
            Err(cause) => self.reject(line, cause),
        }
    }

    /// Takes the points of one feature, with their lines.
    pub(super) fn push_all(
        &mut self,
        points: impl IntoIterator<Item = (u64, Result<DVec2, String>)>,
        mut name: &str,
    ) -> Result<(), Problem> {
        // Repeating a huge name for each of many points would fill any memory.
        const LONGEST_REPEATED: usize = 256;
        for (line, point) in points {
            self.push(line, point, name)?;
            name = &name[..name.floor_char_boundary(LONGEST_REPEATED)];
        }
        Ok(())
    }

    /// Takes `points`, which are validated already.
    pub(super) fn extend(&mut self, points: &[DVec2], names: &Names) -> Result<(), Problem> {
        if self.points.len() + points.len() > self.most_sites {
            return Err(TOO_MANY_SITES.into());
        }
        self.names.append_at(self.points.len(), names);
        self.points.extend_from_slice(points);
        Ok(())
    }

    /// Fails for an invalid row, or notes it under `--skip-invalid`.
    pub(super) fn reject(&mut self, line: u64, cause: String) -> Result<(), Problem> {
        if !self.skip_invalid {
            return Err(Problem::at(line, format!("{cause} (--skip-invalid leaves it out)")));
        } else if self.skipped.len() < CAUSES_LISTED {
            self.skipped.push((line, cause));
        } else {
            self.skipped_later.push(line);
        }
        Ok(())
    }

    pub(super) fn finish(mut self, description: String) -> Result<SiteList, Problem> {
        if self.points.is_empty() {
            return Err(self.why_empty());
        }
        self.drop_total();
        let warnings = &mut self.warnings;
        warnings
            .extend(self.skipped.iter().map(|(line, why)| format!("skipped line {line}: {why}")));
        if self.skipped_later.count > 0 {
            let rows = counted(self.skipped_later.count, "more invalid row");
            warnings.push(format!("skipped {rows}, on {}", self.skipped_later));
        }
        if self.shapes > 0 {
            warnings.push(format!("skipped {}; only points are sites", shapes(self.shapes)));
        }
        let in_doubt = self.coordinates == Coordinates::Planar && !self.surely_planar;
        if in_doubt && look_like_degrees(&self.points) {
            warnings.push(
                "these numbers look like degrees but were read as planar x and y; \
                 --coords geographic reads them as degrees, and --coords planar ends this warning"
                    .into(),
            );
        }
        self.points.shrink_to_fit();
        let Self { coordinates, points, names, warnings, .. } = self;
        Ok(SiteList { coordinates, points, names, description, warnings })
    }

    /// Leaves out the sum or mean that ends a spreadsheet. The name alone does not tell, since
    /// Total has filling stations.
    fn drop_total(&mut self) {
        const LABELS: [&str; 8] =
            ["total", "grand total", "sum", "summe", "gesamt", "somme", "average", "mean"];
        let Some((&last, others @ [_, _, ..])) = self.points.split_last() else { return };
        let name = self.names.get(SiteId::new(others.len()));
        if !LABELS.contains(&&*name.trim_end_matches(':').to_lowercase()) {
            return;
        }
        let sum: DVec2 = others.iter().sum();
        let is_last = |value: DVec2| (value - last).length() <= 1e-6 * last.length();
        if is_last(sum) || !name.eq_ignore_ascii_case("total") && is_last(sum / others.len() as f64)
        {
            self.warnings
                .push(format!("skipped the last row, {}, which sums up the others", quote(&name)));
            self.points.pop();
        }
    }

    fn why_empty(&self) -> Problem {
        match self.skipped.first() {
            Some((line, cause)) => {
                Problem::at(*line, format!("{cause}, and no other row is valid"))
            }
            None if self.shapes > 0 => {
                format!("there are no sites, only {}", shapes(self.shapes)).into()
            }
            None => self
                .warnings
                .iter()
                .fold("there are no sites".to_owned(), |all, warning| format!("{all}; {warning}"))
                .into(),
        }
    }
}

fn shapes(count: usize) -> String {
    format!("{count} {}", if count == 1 { "line or polygon" } else { "lines or polygons" })
}

/// `point`, if it is within the limits.
#[inline]
pub(super) fn validated(coordinates: Coordinates, point: DVec2) -> Result<DVec2, String> {
    coordinates.validate(point).map(|()| point).map_err(|error| error.to_string())
}

/// Whether the points fit the globe, have fine fractions, and either lie in a patch well away
/// from the origin or fill the world's own box. Made-up planar sets rarely do all that.
fn look_like_degrees(points: &[DVec2]) -> bool {
    let (mut low, mut high) = (DVec2::INFINITY, DVec2::NEG_INFINITY);
    for &point in points {
        if point.abs().max_element() > 180.0 {
            return false;
        }
        (low, high) = (low.min(point), high.max(point));
    }
    let reach = low.abs().max(high.abs());
    let size = high - low;
    let patch = DVec2::ZERO.clamp(low, high).length() > size.max_element() / 2.0;
    let world = size.max_element() > 200.0;
    let fine = |point: &&DVec2| (**point * 4.0).fract() != DVec2::ZERO;
    reach.max_element() >= 1.0
        && reach.min_element() <= 90.0
        && (patch || world)
        && 2 * points.iter().filter(fine).count() > points.len()
}

/// Ascending line numbers, kept and shown as ranges.
#[derive(Default)]
pub(super) struct Lines {
    ranges: Vec<RangeInclusive<u64>>,
    pub(super) count: usize,
}

impl Lines {
    pub(super) fn push(&mut self, line: u64) {
        self.count += 1;
        match self.ranges.last_mut() {
            Some(last) if matches!(line.checked_sub(*last.end()), Some(0 | 1)) => {
                *last = *last.start()..=line
            }
            _ => self.ranges.push(line..=line),
        }
    }
}

impl fmt::Display for Lines {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut before = if self.count == 1 { "line " } else { "lines " };
        for range in &self.ranges {
            write!(f, "{before}{}", range.start())?;
            if range.end() > range.start() {
                write!(f, "-{}", range.end())?;
            }
            before = ", ";
        }
        Ok(())
    }
}
