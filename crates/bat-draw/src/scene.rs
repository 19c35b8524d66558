//! A plan laid flat: what the still pictures and the page both draw.

use bat_core::{DVec2, Link, Plan, SiteId};
use bat_io::wedges::{repeats, wedge_radii};
use bat_io::wording::{counted, format_length, ratio};

use super::projection::Projection;
use super::row::Row;
use super::view::Rect;

pub(super) struct Scene<'a> {
    pub(super) plan: &'a Plan,
    pub(super) projection: Projection,
    /// Each site on the map.
    pub(super) points: Vec<DVec2>,
    /// The first site at each position.
    pub(super) antennas: Vec<SiteId>,
    /// [`wedge_radii`].
    pub(super) radii: Vec<f64>,
    /// Holds the sites and the links.
    pub(super) bounds: Rect,
    /// The median length of the links between distinct positions, or 0 if there are none.
    pub(super) spacing: f64,
    row: Option<Row>,
}

impl<'a> Scene<'a> {
    pub(super) fn of(plan: &'a Plan) -> Self {
        let projection = Projection::suiting(plan.coordinates, &plan.sites);
        let points: Vec<DVec2> = plan.sites.iter().map(|&site| projection.project(site)).collect();
        let mut first = vec![true; points.len()];
        repeats(plan).for_each(|link| first[link.to.index()] = false);
        let antennas: Vec<_> =
            (0..points.len()).filter(|&site| first[site]).map(SiteId::new).collect();

        let mut lengths: Vec<f64> = plan.lengths.iter().copied().filter(|&l| l > 0.0).collect();
        let spacing = match lengths.len() {
            0 => 0.0,
            count => *lengths.select_nth_unstable_by(count / 2, f64::total_cmp).1,
        };
        let mut bounds = Rect::around(points.iter().copied());
        let radii = wedge_radii(plan);
        let row = Row::of(&points, &antennas, spacing / 100.0);
        let scene = Self { plan, projection, points, antennas, radii, bounds, spacing, row };
        for &link in &plan.links {
            scene.trace(link, |from, to| bounds = bounds.including(from).including(to));
        }
        Self { bounds, ..scene }
    }

    /// Visits the straight pieces of `link` on the map.
    pub(super) fn trace(&self, link: Link, mut visit: impl FnMut(DVec2, DVec2)) {
        if let Some(arch) = self.arch(link) {
            return arch.windows(2).for_each(|piece| visit(piece[0], piece[1]));
        }
        let [from, to] = [link.from, link.to].map(|site| self.plan.sites[site.index()]);
        self.projection.trace(from, to, visit);
    }

    fn arch(&self, link: Link) -> Option<Vec<DVec2>> {
        self.row.as_ref()?.arch(&self.points, link)
    }

    /// One line on what the plan is and what it weighs.
    pub(super) fn caption(&self) -> String {
        let plan = self.plan;
        let sites = counted(plan.sites.len(), "site");
        if self.antennas.len() < 2 {
            return if plan.sites.len() > 1 { format!("{sites} at one position") } else { sites };
        }
        let bent = plan.links.iter().any(|&link| self.arch(link).is_some());
        format!(
            "{sites} · {} beams · method {} · total length {} ({} × MST{}){}",
            plan.beam,
            plan.method.name(),
            format_length(plan.coordinates, plan.weight),
            ratio(plan.weight, plan.mst_weight),
            if plan.optimal { ", optimal" } else { "" },
            if bent { " · links over a site are drawn bent" } else { "" },
        )
    }

    /// The first heading and the opening of the site's beam on the map.
    pub(super) fn beam(&self, site: SiteId) -> Option<(f64, f64)> {
        let azimuth = self.plan.azimuths.get(site.index()).copied()??;
        Some(self.projection.beam(self.plan.sites[site.index()], azimuth, self.plan.beam.degrees()))
    }
}
