//! One column that holds both coordinates: as a pair, or as WKT.

use bat_geom::Coordinates::{self, Geographic, Planar};

use super::choose::{Chooser, Found, fit_degrees, north_first_by_range};
use super::sample::reach;
use super::{Position, header};
use crate::read::angle;
use crate::read::axis::Axis;
use crate::read::cell::{self, Content};
use crate::read::error::{ErrorKind, Problem};
use crate::read::remedy::Remedy;

impl Chooser<'_> {
    /// The column that holds whole positions.
    pub(super) fn joined_column(&self) -> Result<Option<usize>, Problem> {
        let sample = self.sample;
        let named = |&column: &usize| header::names_position(sample.heading(column));
        let holds_pairs = |&column: &usize| {
            let is_pair = |pair: [&str; 2]| pair.iter().all(|half| Content::of(half).is_scalar());
            sample.contents[column].coordinates() == 2
                || sample.contents[column] == Content::Text
                    && named(&column)
                    && 2 * sample.pairs(column).filter(|&pair| is_pair(pair)).count()
                        > sample.cells(column).count()
        };
        let mut columns: Vec<usize> = (0..sample.contents.len()).filter(holds_pairs).collect();
        columns.retain(|&column| sample.pairs(column).next().is_some() || named(&column));
        if columns.iter().any(named) {
            columns.retain(named);
        }
        match columns[..] {
            [a, b, ..] if !header::names_coordinates(sample.header) => Err(Problem::new(
                ErrorKind::Ambiguous,
                format!("the position could be {} or {}", sample.label(a), sample.label(b)),
            )
            .advise(Remedy::PickJoinedColumn)),
            _ => Ok(columns.first().copied()),
        }
    }

    pub(super) fn reaches(&self, joined: usize) -> [f64; 2] {
        [0, 1].map(|half| reach(self.sample.pairs(joined).map(|pair| pair[half])))
    }

    pub(super) fn in_one_column(&mut self, column: usize, given: Option<Coordinates>) -> Found {
        let sample = self.sample;
        let (label, reaches) = (sample.label(column), self.reaches(column));
        let first = sample.cells(column).next().unwrap_or_default();
        let is_wkt = sample.contents[column] == Content::Geometry;
        let named = header::joined_axes(sample.heading(column));
        let srid = cell::split_srid(first).0.map(cell::is_geographic_epsg);
        let lettered = sample.pairs(column).find_map(|[half, _]| angle::parse(half)?.axis);
        let stated = (given.or(named.map(|(coordinates, _)| coordinates)))
            .or(srid.map(|geographic| if geographic { Geographic } else { Planar }))
            .or(lettered.map(|_| Geographic));
        let coordinates = stated.unwrap_or(if fit_degrees(reaches) { Geographic } else { Planar });

        let north_first = (self.options.north_first())
            .or(lettered.map(|axis| axis == Axis::North))
            .or(is_wkt.then_some(false))
            .or(named.map(|(_, north_first)| north_first))
            .or((coordinates == Planar).then_some(false))
            .or(north_first_by_range(reaches));
        // Text has the latitude first by custom, and a JSON array has it last.
        let is_array = first.starts_with('[');
        if north_first.is_none() && is_array {
            self.warnings.push(format!(
                "{label} was read as [longitude, latitude]; if it is not, \
                 give --axis-order lat-lon or --coords planar"
            ));
        } else if stated.is_none() && coordinates == Geographic && is_wkt {
            self.warnings.push(format!(
                "the points in {label} were read as degrees; if they are not, give --coords planar"
            ));
        }
        (coordinates, Position::Joined { column, north_first: north_first.unwrap_or(!is_array) })
    }
}
