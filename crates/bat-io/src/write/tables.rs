//! The links and the antennas as CSV.

use std::io::{self, Write};

use bat_core::{Coordinates, SiteId};

use super::antenna::{Antenna, Antennas};
use super::escape::Csv;
use super::facts::Facts;
use super::text::{Or, Piece, put, rows};
use super::{bearings, unit_suffix};
use crate::saved::SavedPlan;

pub(super) fn links(saved: &SavedPlan, out: &mut dyn Write) -> io::Result<()> {
    let SavedPlan { plan, names, .. } = saved;
    let unit = unit_suffix(plan.coordinates);
    let facts = Facts::of_links(saved);
    let more = facts.header();
    writeln!(out, "from,to,length{unit},bearing_deg,back_bearing_deg,from_index,to_index{more}")?;
    rows(out, plan.links.len(), |text, index| {
        let link = plan.links[index];
        let [there, back] = bearings(plan, index);
        put!(text, Csv(&names.get(link.from)), ",", Csv(&names.get(link.to)), ",");
        put!(text, plan.lengths[index], ",", Or(there, ""), ",", Or(back, ""), ",");
        put!(text, link.from, ",", link.to);
        finish(text, &facts, index);
    })
}

pub(super) fn antennas(saved: &SavedPlan, out: &mut dyn Write) -> io::Result<()> {
    let SavedPlan { plan, names, .. } = saved;
    let antennas = Antennas::new(plan)?;
    let geographic = plan.coordinates == Coordinates::Geographic;
    let position = if geographic { "lat,lon" } else { "x,y" };
    let unit = unit_suffix(plan.coordinates);
    let (facts, has_rules) = (Facts::of_sites(saved), plan.network.is_some());
    write!(out, "id,{position},azimuth_deg,spread_deg,margin_deg,links,longest_link{unit},")?;
    writeln!(
        out,
        "shares_antenna_of{}{}",
        if has_rules { ",antenna" } else { "" },
        facts.header()
    )?;
    rows(out, plan.sites.len(), |text, index| {
        let (site, point) = (SiteId::new(index), plan.sites[index]);
        let (first, second) = if geographic { (point.y, point.x) } else { (point.x, point.y) };
        let mut row = |number: Option<usize>, antenna: Antenna| {
            let host = antenna.host.map(|host| names.get(host));
            put!(text, Csv(&names.get(site)), ",", first, ",", second, ",");
            put!(text, Or(antenna.azimuth, ""), ",", antenna.spread, ",", antenna.margin, ",");
            put!(text, antenna.links, ",", antenna.longest, ",", Or(host.as_deref().map(Csv), ""));
            if has_rules {
                put!(text, ",", Or(number, ""));
            }
            finish(text, &facts, index);
        };
        match &antennas.each(site)[..] {
            [] => row(None, antennas.of_site(site)),
            each => each.iter().enumerate().for_each(|(number, &it)| row(Some(number), it)),
        }
    })
}

fn finish(text: &mut String, facts: &Facts, index: usize) {
    for (_, value) in facts.at(index) {
        text.push(',');
        value.inspect(|value| value.put(text, |text, own| Csv(own).put(text)));
    }
    text.push('\n');
}
