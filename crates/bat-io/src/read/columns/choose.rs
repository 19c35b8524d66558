//! Choosing the layout: from the flags, else from the header, else from the values.

use bat_geom::Coordinates::{self, Geographic, Planar};

use super::header::{self, Role};
use super::naming::name_rank;
use super::sample::{Dialect, Sample, reach};
use super::{Layout, Position, Span};
use crate::read::angle;
use crate::read::axis::{Axis, ordered};
use crate::read::cell::Content;
use crate::read::error::{ErrorKind, Problem};
use crate::read::number::{self, Notation};
use crate::read::remedy::Remedy;
use crate::read::{DecimalMark, ReadOptions};

pub(super) type Found = (Coordinates, Position);

impl Sample<'_> {
    /// The layout of these rows and its description. Any guess is added to `warnings`.
    pub(in crate::read) fn layout(
        &self,
        options: &ReadOptions,
        warnings: &mut Vec<String>,
    ) -> Result<(Layout, String), Problem> {
        let mut chooser = Chooser { sample: self, options, warnings };
        let (coordinates, position) = chooser.position()?;
        let mut layout = Layout {
            coordinates,
            position,
            names: Vec::new(),
            extras: options
                .extra_columns
                .iter()
                .map(|name| self.find(name))
                .collect::<Result<_, _>>()?,
            notation: chooser.notation(coordinates, position),
            labels: match position {
                Position::Columns(spans) => spans.map(|span| self.label(span.first)),
                Position::Joined { column, .. } => [self.label(column), self.label(column)],
            },
        };
        layout.names = match &options.id {
            Some(id) => vec![self.find(id)?],
            None => self.name_columns(&layout),
        };
        if coordinates == Planar {
            warnings.extend(self.mixed_zones());
        }
        let description = self.describe(&layout);
        Ok((layout, description))
    }

    fn name_columns(&self, layout: &Layout) -> Vec<usize> {
        let headings = self.header.iter().enumerate();
        let headed: Vec<_> = headings.filter_map(|(i, name)| Some((name_rank(name)?, i))).collect();
        let places: Vec<_> = self.rows.iter().map(|row| layout.point(row).ok().flatten()).collect();
        let ranked = self.rank_names(&headed, &places, |column| !layout.uses(column));
        ranked.into_iter().map(|(_, column)| column).collect()
    }

    /// A warning if eastings and northings are in several zones, which are not one plane.
    fn mixed_zones(&self) -> Option<String> {
        let column = header::zone_column(self.header)?;
        // The letter of a UTM latitude band changes nothing within one hemisphere.
        let number = |zone: &str| -> Option<u32> {
            zone.split(|c: char| !c.is_ascii_digit()).find_map(|digits| digits.parse().ok())
        };
        let mut zones = self.cells(column).filter_map(number);
        let first = zones.next()?;
        let other = zones.find(|&zone| zone != first)?;
        Some(format!(
            "{} has the zones {first} and {other}, but all sites were read as one plane; \
             convert them to one zone, or to latitudes and longitudes",
            self.label(column)
        ))
    }
}

pub(super) struct Chooser<'a> {
    pub(super) sample: &'a Sample<'a>,
    pub(super) options: &'a ReadOptions,
    pub(super) warnings: &'a mut Vec<String>,
}

impl Chooser<'_> {
    fn position(&mut self) -> Result<Found, Problem> {
        let sample = self.sample;
        if let Some((names, coordinates)) = self.options.columns()? {
            let columns = [sample.find(names[0])?, sample.find(names[1])?];
            let coordinates = self.options.coords.unwrap_or(coordinates);
            return match columns {
                [a, b] if a != b => Ok(self.in_columns(coordinates, columns)),
                [column, _] if sample.pairs(column).next().is_some() => {
                    Ok(self.in_one_column(column, Some(coordinates)))
                }
                [column, _] => Err(Problem::new(
                    ErrorKind::Options,
                    format!("{} does not hold both coordinates", sample.label(column)),
                )),
            };
        }
        let roles: Vec<Option<Role>> = sample.header.iter().map(|name| Role::of(name)).collect();
        if self.options.coords == Some(Planar)
            && let Some(columns) = self.named_pair(&roles, Planar)?
        {
            return Ok(self.in_columns(Planar, columns));
        }
        if let Some(columns) = self.named_pair(&roles, Geographic)? {
            return Ok(self.in_columns(self.options.coords.unwrap_or(Geographic), columns));
        }
        let joined = self.joined_column()?;
        let planar = self.named_pair(&roles, Planar);
        // Degrees in one column win over a projected x and y, as they do in two columns.
        let wins = |&column: &usize| match &planar {
            Ok(Some(columns)) => {
                fit_degrees(self.reaches(column))
                    && !fit_degrees(columns.map(|column| reach(sample.cells(column))))
            }
            _ => true,
        };
        if let Some(column) = joined.filter(wins) {
            return Ok(self.in_one_column(column, self.options.coords));
        }
        match planar? {
            Some(columns) => {
                let axes = ordered(columns, self.options.north_first() == Some(true));
                Ok(self.in_columns(self.evident_coordinates(columns), axes))
            }
            None => self.unnamed(&roles),
        }
    }

    /// The columns that the header names as the two axes of `coordinates`.
    fn named_pair(
        &self,
        roles: &[Option<Role>],
        coordinates: Coordinates,
    ) -> Result<Option<[usize; 2]>, Problem> {
        // Any more than this are ambiguous as well.
        const CONSIDERED: usize = 64;
        let [easts, norths] = [Axis::East, Axis::North].map(|axis| {
            let all = roles.iter().enumerate().filter_map(|(i, role)| Some((i, role.as_ref()?)));
            all.filter(|(_, role)| role.coordinates == coordinates && role.axis == axis)
                .filter(|(_, role)| !role.is_part())
                .take(CONSIDERED)
                .collect::<Vec<_>>()
        });
        // Plain names come first, then names that agree, such as `base_lat` and `base_lon`.
        let rank = |east: &Role, north: &Role| {
            let plain = [east, north].iter().filter(|role| role.qualifier.is_empty()).count();
            (plain < 2, east.qualifier != north.qualifier, plain == 0)
        };
        let mut pairs: Vec<_> = (easts.iter())
            .flat_map(|&(i, east)| {
                norths.iter().map(move |&(j, north)| (rank(east, north), [i, j]))
            })
            .collect();
        pairs.sort();
        match pairs[..] {
            [(best, a), (second, b), ..] if best == second => {
                let [a, b] = [a, b].map(|pair| pair.map(|i| self.sample.label(i)).join(" with "));
                Err(Problem::new(
                    ErrorKind::Ambiguous,
                    format!("the position could be {a}, or {b}"),
                )
                .advise(Remedy::PickColumns))
            }
            _ => Ok(pairs.first().map(|&(_, columns)| columns)),
        }
    }

    /// Planar, unless the user or the values themselves say degrees.
    pub(super) fn evident_coordinates(&self, columns: [usize; 2]) -> Coordinates {
        let angles = columns.iter().any(|&column| {
            matches!(self.sample.contents[column], Content::Angle(_))
                || self.hemisphere_in(column + 1).is_some()
        });
        let degrees = angles || self.options.axis_order.is_some();
        self.options.coords.unwrap_or(if degrees { Geographic } else { Planar })
    }

    /// The axis of a column that holds nothing but N and S, or E and W.
    pub(super) fn hemisphere_in(&self, column: usize) -> Option<Axis> {
        let mut axes = self.sample.cells(column).map(|cell| Some(angle::hemisphere(cell)?.0));
        let first = axes.next()??;
        // A last column of letters is more likely a sector, unless the other axis has them too.
        let other_axis = |other: usize| {
            let letter = self.sample.cells(other).next().and_then(angle::hemisphere);
            letter.is_some_and(|(axis, _)| axis != first)
        };
        let paired = (column.saturating_sub(4)..=column + 4).any(other_axis);
        (axes.all(|axis| axis == Some(first)) && paired).then_some(first)
    }

    /// Takes `[east, north]`, each with the minutes, seconds and hemisphere to its right.
    pub(super) fn in_columns(&mut self, coordinates: Coordinates, columns: [usize; 2]) -> Found {
        let sample = self.sample;
        let spans = [Axis::East, Axis::North].map(|axis| {
            let first = columns[axis as usize];
            let continues = |&column: &usize| {
                let role = Role::of(sample.heading(column));
                let is_part = role.is_some_and(|role| role.axis == axis && role.is_part());
                let fits = is_part || self.hemisphere_in(column) == Some(axis);
                fits && coordinates == Geographic && !columns.contains(&column)
            };
            Span { first, count: 1 + (first + 1..).take_while(continues).count() }
        });
        for column in columns {
            let reversed = Role::of(sample.heading(column)).is_some_and(|role| {
                angle::hemisphere(&role.qualifier).is_some_and(|(_, sign)| sign < 0.0)
            });
            if reversed && sample.cells(column).all(|cell| cell.parse().is_ok_and(|v: f64| v > 0.0))
            {
                self.warnings.push(format!(
                    "{} names south or west, but its positive numbers were read as north or east; \
                     if they are not, give each a minus sign or its hemisphere",
                    sample.label(column)
                ));
            }
        }
        (coordinates, Position::Columns(spans))
    }

    fn notation(&mut self, coordinates: Coordinates, position: Position) -> Notation {
        if coordinates == Geographic {
            return Notation::Degrees;
        } else if self.options.decimal.is_some() {
            return Notation::Planar(self.options.decimal);
        }
        let mut cells = self.sample.coordinate_cells(position);
        cells.retain(|cell| Content::of(cell) == Content::Number);
        let shown = |mark| cells.iter().any(|cell| number::evident_mark(cell) == Some(mark));
        let has = |sign| cells.iter().any(|cell| cell.contains(sign));
        let semicolons = self.sample.dialect == Dialect::Semicolons;
        Notation::Planar(match (shown(DecimalMark::Point), shown(DecimalMark::Comma)) {
            (true, false) => Some(DecimalMark::Point),
            (false, true) => Some(DecimalMark::Comma),
            (false, false) if semicolons && has('.') => {
                self.warnings.push(
                    "points as in 1.234 were read as decimal marks; \
                     if they group thousands, give --decimal comma"
                        .into(),
                );
                None
            }
            (false, false) if semicolons && has(',') => Some(DecimalMark::Comma),
            _ => None,
        })
    }
}

/// Whether two columns that reach so far could be a latitude and a longitude, in some order.
pub(super) fn fit_degrees([a, b]: [f64; 2]) -> bool {
    a.min(b) <= 90.0 && a.max(b) <= 360.0
}

pub(super) fn north_first_by_range([first, second]: [f64; 2]) -> Option<bool> {
    ((first > 90.0) != (second > 90.0)).then_some(second > 90.0)
}
