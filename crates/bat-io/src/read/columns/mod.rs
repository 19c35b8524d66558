//! Which columns of a table or of JSON records hold the sites, and reading a row with them.

mod choose;
mod describe;
mod header;
mod infer;
mod joined;
mod naming;
mod sample;
mod vocabulary;
mod words;

use bat_geom::{Coordinates, DVec2};

use super::angle;
use super::axis::{Axis, axis_name, ordered};
use super::batch::Batch;
use super::cell::{self, Cell, Wkt};
use super::collector::validated;
use super::error::{ErrorKind, Problem, quote};
use super::number::{self, Notation, NumberError};
use super::remedy::Remedy;
pub(super) use header::{is_coordinate_name, joined_axes, names_coordinates, names_position};
pub(super) use naming::{NameRank, name_rank};
pub(super) use sample::{Dialect, SAMPLE_ROWS, Sample};
pub(super) use words::{is_called, is_in, name_column, words};

/// The cells of one coordinate: one, or degrees followed by minutes, seconds or a hemisphere.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Span {
    pub(super) first: usize,
    pub(super) count: usize,
}

/// Where a row has its position.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Position {
    /// x or longitude, then y or latitude.
    Columns([Span; 2]),
    /// One column with both, as a pair or as WKT.
    Joined { column: usize, north_first: bool },
}

/// How to read a site from a row.
#[derive(Clone, Debug)]
pub(super) struct Layout {
    pub(super) coordinates: Coordinates,
    pub(super) position: Position,
    /// A site takes its name from the first of these that it fills.
    names: Vec<usize>,
    extras: Vec<usize>,
    pub(super) notation: Notation,
    /// What messages call the column of each axis.
    labels: [String; 2],
}

impl Layout {
    /// Adds the site in `row` to `batch`, and says whether there is one: a line or polygon is none.
    pub(super) fn read(&self, row: &[Cell], line: u64, batch: &mut Batch) -> Result<bool, Problem> {
        let Some(point) = self.point(row)? else { return Ok(false) };
        batch.names.push_at(batch.points.len(), self.name(row));
        batch.extras.push(line, self.extras.iter().map(|&column| text(row, column)));
        batch.points.push(point);
        Ok(true)
    }

    /// Whether nothing but the position is read from a row.
    pub(super) fn is_bare(&self) -> bool {
        self.names.is_empty() && self.extras.is_empty()
    }

    /// The validated position in `row`, or `None` if it holds a line or a polygon.
    pub(super) fn point(&self, row: &[Cell]) -> Result<Option<DVec2>, Problem> {
        let point = match self.position {
            Position::Columns([east, north]) => {
                let x = self.span(row, east, Axis::East)?;
                DVec2::new(x, self.span(row, north, Axis::North)?)
            }
            Position::Joined { column, north_first } => {
                let Some([x, y]) = self.joined(text(row, column), north_first)? else {
                    return Ok(None);
                };
                DVec2::new(self.value(x, Axis::East)?, self.value(y, Axis::North)?)
            }
        };
        validated(self.coordinates, point).map(Some).map_err(|cause| {
            let turned = self.coordinates.validate(DVec2::new(point.y, point.x)).is_ok();
            let remedy = match self.position {
                Position::Columns(_) if turned => Remedy::SwapColumns,
                Position::Joined { .. } if turned => Remedy::SwapAxisOrder,
                _ if Coordinates::Planar.validate(point).is_ok() => {
                    Remedy::Coordinates(Coordinates::Planar)
                }
                _ => return cause.into(),
            };
            Problem::from(cause).advise(remedy)
        })
    }

    /// The name in `row`, or nothing.
    fn name<'r>(&self, row: &'r [Cell]) -> &'r str {
        let name = self
            .names
            .iter()
            .map(|&column| text(row, column))
            .find(|name| !name.is_empty())
            .unwrap_or_default();
        // CSV writers, batree among them, put an apostrophe before what looks like a formula.
        let formula = name
            .strip_prefix('\'')
            .filter(|rest| rest.trim_start().starts_with(['=', '+', '-', '@']));
        formula.unwrap_or(name)
    }

    /// Whether `column` holds a coordinate or a part of one.
    pub(super) fn uses(&self, column: usize) -> bool {
        self.position.uses(column)
    }

    fn joined<'t>(
        &self,
        text: &'t str,
        north_first: bool,
    ) -> Result<Option<[&'t str; 2]>, Problem> {
        let fault =
            |what: &str| Problem::from(format!("{} in {} {what}", quote(text), self.labels[0]));
        match Wkt::parse(text) {
            Some(Wkt::Shape) => Ok(None),
            Some(Wkt::NoSinglePoint) => Err(fault("is not one point")),
            Some(Wkt::Point(pair)) => Ok(Some(ordered(pair, north_first))),
            None if text.is_empty() => {
                Err(format!("the position is missing from {}", self.labels[0]).into())
            }
            None => {
                let [a, b] = cell::halves(text).ok_or_else(|| fault("is not two coordinates"))?;
                let lettered = a.contains(char::is_alphabetic).then(|| angle::parse(a)?.axis);
                let north_first =
                    lettered.flatten().map_or(north_first, |axis| axis == Axis::North);
                Ok(Some(ordered([a, b], north_first)))
            }
        }
    }

    #[inline]
    fn span(&self, row: &[Cell], span: Span, axis: Axis) -> Result<f64, Problem> {
        let parts = row.get(span.first..span.first + span.count).unwrap_or_default();
        match parts {
            [only] => self.value(only, axis),
            _ if parts.iter().any(|part| part.is_empty()) => self.value("", axis),
            _ => self.value(&parts.join(" "), axis),
        }
    }

    #[inline]
    fn value(&self, text: &str, axis: Axis) -> Result<f64, Problem> {
        number::parse(text, self.notation).or_else(|error| self.angle(text, axis, error))
    }

    fn angle(&self, text: &str, axis: Axis, error: NumberError) -> Result<f64, Problem> {
        let (name, label) = (axis_name(self.coordinates, axis), &self.labels[axis as usize]);
        let fault =
            |what: &str| Err(format!("the {name} {} in {label} {what}", quote(text)).into());
        let geographic = self.coordinates == Coordinates::Geographic;
        match angle::parse(text) {
            _ if text.is_empty() => Err(format!("the {name} is missing from {label}").into()),
            _ if error == NumberError::Ambiguous => fault(&error.to_string()).map_err(|problem| {
                Problem { kind: ErrorKind::Ambiguous, ..problem }.advise(Remedy::PickDecimalMark)
            }),
            _ if error != NumberError::Malformed => fault(&error.to_string()),
            Some(angle) if geographic && angle.axis.is_none_or(|own| own == axis) => {
                Ok(angle.degrees)
            }
            Some(_) if geographic => fault("has a hemisphere of the other axis")
                .map_err(|problem: Problem| problem.advise(Remedy::SwapColumns)),
            Some(angle) if angle.unmistakable => fault("is an angle, among planar numbers"),
            _ if geographic => fault("is not a number or an angle"),
            _ => fault(&error.to_string()),
        }
    }
}

impl Position {
    fn uses(self, column: usize) -> bool {
        match self {
            Self::Columns(spans) => {
                spans.iter().any(|span| (span.first..span.first + span.count).contains(&column))
            }
            Self::Joined { column: own, .. } => own == column,
        }
    }
}

/// The cell in `column`; a short row has empty ones.
fn text<'r>(row: &'r [Cell], column: usize) -> &'r str {
    row.get(column).map_or("", |cell| cell)
}
