//! The links and the antennas as CSV.

use std::io::{self, Write};

use bat_core::{Coordinates, Plan, SiteId};

use super::antenna::Antennas;
use super::escape::Csv;
use super::text::{Or, put, rows};
use super::{bearings, unit_suffix};
use crate::names::Names;

pub(super) fn links(plan: &Plan, names: &Names, out: &mut dyn Write) -> io::Result<()> {
    let unit = unit_suffix(plan.coordinates);
    writeln!(out, "from,to,length{unit},bearing_deg,back_bearing_deg,from_index,to_index")?;
    rows(out, plan.links.len(), |text, index| {
        let link = plan.links[index];
        let [there, back] = bearings(plan, index);
        put!(text, Csv(&names.get(link.from)), ",", Csv(&names.get(link.to)), ",");
        put!(text, plan.lengths[index], ",", Or(there, ""), ",", Or(back, ""), ",");
        put!(text, link.from, ",", link.to, "\n");
    })
}

pub(super) fn antennas(plan: &Plan, names: &Names, out: &mut dyn Write) -> io::Result<()> {
    let antennas = Antennas::new(plan)?;
    let geographic = plan.coordinates == Coordinates::Geographic;
    let position = if geographic { "lat,lon" } else { "x,y" };
    let unit = unit_suffix(plan.coordinates);
    writeln!(
        out,
        "id,{position},azimuth_deg,spread_deg,margin_deg,links,longest_link{unit},shares_antenna_of"
    )?;
    rows(out, plan.sites.len(), |text, index| {
        let (site, point) = (SiteId::new(index), plan.sites[index]);
        let (first, second) = if geographic { (point.y, point.x) } else { (point.x, point.y) };
        let antenna = antennas.get(site);
        let host = antenna.host.map(|host| names.get(host));
        put!(text, Csv(&names.get(site)), ",", first, ",", second, ",");
        put!(text, Or(antenna.azimuth, ""), ",", antenna.spread, ",", antenna.margin, ",");
        put!(text, antenna.links, ",", antenna.longest, ",");
        put!(text, Or(host.as_deref().map(Csv), ""), "\n");
    })
}
