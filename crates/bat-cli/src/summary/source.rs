//! What was read: enough to notice a wrong column or swapped axes.

use std::io::{self, Write};

use bat_core::{Coordinates, DVec2, Plan, SiteId};
use bat_io::Note;
use bat_io::read::SiteList;
use bat_io::wedges::repeats;
use bat_io::wording::{counted, significant};

use super::line;

/// The files behind a plan.
pub(crate) struct Source {
    /// What messages call the list of sites.
    pub(crate) name: String,
    count: usize,
    description: String,
    first: String,
    extent: String,
    pub(crate) notes: Vec<Note>,
}

impl Source {
    pub(crate) fn of(name: &str, sites: &SiteList) -> Self {
        let spelled = |point| axes(sites.coordinates, point);
        let [one, other] = spelled(sites.points.first().copied().unwrap_or_default());
        let [low, high] = sites.extent().map(spelled);
        let [first, extent] = match sites.coordinates {
            Coordinates::Planar => [
                format!("x {one}, y {other}"),
                format!("x {} to {}, y {} to {}", low[0], high[0], low[1], high[1]),
            ],
            Coordinates::Geographic => [
                format!("{one}, {other}"),
                format!("{} to {}, {} to {}", low[0], high[0], low[1], high[1]),
            ],
        };
        Self {
            name: name.to_owned(),
            count: sites.points.len(),
            description: sites.description.clone(),
            first: format!("{:.40}, at {first}", sites.name(SiteId::new(0))),
            extent,
            notes: Vec::new(),
        }
    }

    /// A `plan` tells how many sites share a position.
    pub(crate) fn write(&self, plan: Option<&Plan>, out: &mut dyn Write) -> io::Result<()> {
        let repeats = plan.map_or(0, |plan| repeats(plan).count());
        let mut sites = format!("{}: {}", self.name, counted(self.count, "site"));
        if repeats > 0 {
            sites += &format!(" at {}", counted(self.count - repeats, "position"));
        }
        line(out, "Input", &sites)?;
        line(out, "Read as", &self.description)?;
        line(out, "First site", &self.first)?;
        line(out, "Extent", &self.extent)?;
        self.notes.iter().try_for_each(|note| line(out, note.label, &note.text))
    }
}

/// x and y, or the latitude and the longitude with their hemispheres.
fn axes(coordinates: Coordinates, point: DVec2) -> [String; 2] {
    let degrees = |value: f64, [plus, minus]: [char; 2]| {
        let digits = format!("{:.5}", value.abs());
        let digits = digits.trim_end_matches('0').trim_end_matches('.');
        format!("{digits}°{}", if value < 0.0 { minus } else { plus })
    };
    match coordinates {
        // Commas between thousands would be taken for those between the numbers.
        Coordinates::Planar => point.to_array().map(|value| significant(value, 8).replace(',', "")),
        Coordinates::Geographic => [degrees(point.y, ['N', 'S']), degrees(point.x, ['E', 'W'])],
    }
}
