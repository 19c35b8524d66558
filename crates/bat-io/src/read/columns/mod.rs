//! Which columns of a table or of JSON records hold the sites, and reading a row with them.

mod choose;
mod describe;
mod header;
mod infer;
mod joined;
mod sample;

use bat_geom::{Coordinates, DVec2};

use super::angle;
use super::axis::{Axis, axis_name, ordered};
use super::cell::{self, Cell, Wkt};
use super::collector::validated;
use super::error::quote;
use super::number::{self, Notation, NumberError};
pub(super) use header::{
    is_coordinate_name, joined_axes, name_column, name_rank, names_coordinates, names_position,
};
pub(super) use sample::{Dialect, SAMPLE_ROWS, Sample};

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
    pub(super) name: Option<usize>,
    pub(super) notation: Notation,
    /// What messages call the column of each axis.
    labels: [String; 2],
}

impl Layout {
    /// The validated position in `row`, or `None` if it holds a line or a polygon.
    pub(super) fn point(&self, row: &[Cell]) -> Result<Option<DVec2>, String> {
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
            match self.position {
                Position::Columns(_) if turned => format!("{cause}; are --lat and --lon swapped?"),
                Position::Joined { .. } if turned => format!("{cause}; is --axis-order the other?"),
                _ if Coordinates::Planar.validate(point).is_ok() => {
                    format!("{cause}; if these are not degrees, give --coords planar")
                }
                _ => cause,
            }
        })
    }

    /// The name in `row`, or nothing.
    pub(super) fn name<'r>(&self, row: &'r [Cell]) -> &'r str {
        let name = self.name.map_or("", |column| text(row, column));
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

    fn joined<'t>(&self, text: &'t str, north_first: bool) -> Result<Option<[&'t str; 2]>, String> {
        let fault = |what: &str| format!("{} in {} {what}", quote(text), self.labels[0]);
        match Wkt::parse(text) {
            Some(Wkt::Shape) => Ok(None),
            Some(Wkt::NoSinglePoint) => Err(fault("is not one point")),
            Some(Wkt::Point(pair)) => Ok(Some(ordered(pair, north_first))),
            None if text.is_empty() => {
                Err(format!("the position is missing from {}", self.labels[0]))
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
    fn span(&self, row: &[Cell], span: Span, axis: Axis) -> Result<f64, String> {
        let parts = row.get(span.first..span.first + span.count).unwrap_or_default();
        match parts {
            [only] => self.value(only, axis),
            _ if parts.iter().any(|part| part.is_empty()) => self.value("", axis),
            _ => self.value(&parts.join(" "), axis),
        }
    }

    #[inline]
    fn value(&self, text: &str, axis: Axis) -> Result<f64, String> {
        number::parse(text, self.notation).or_else(|error| self.angle(text, axis, error))
    }

    fn angle(&self, text: &str, axis: Axis, error: NumberError) -> Result<f64, String> {
        let (name, label) = (axis_name(self.coordinates, axis), &self.labels[axis as usize]);
        let fault = |what: &str| Err(format!("the {name} {} in {label} {what}", quote(text)));
        let geographic = self.coordinates == Coordinates::Geographic;
        match angle::parse(text) {
            _ if text.is_empty() => Err(format!("the {name} is missing from {label}")),
            _ if error != NumberError::Malformed => fault(&error.to_string()),
            Some(angle) if geographic && angle.axis.is_none_or(|own| own == axis) => {
                Ok(angle.degrees)
            }
            Some(_) if geographic => {
                fault("has a hemisphere of the other axis; check --lat and --lon")
            }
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
