//! A plan laid flat: what the still pictures and the page both draw.

use bat_core::{DVec2, Link, Plan, SiteId};
use bat_io::wedges::{repeats, wedge_radii};

use super::drawing::Drawing;
use super::error::DrawError;
use super::lineup::Lineup;
use super::marks::{Marks, Role};
use super::projection::Projection;
use super::view::Rect;

pub(super) struct Scene<'a> {
    pub(super) plan: &'a Plan,
    pub(super) projection: Projection,
    /// Each site on the map.
    pub(super) points: Vec<DVec2>,
    /// The first site at each position.
    pub(super) masts: Vec<SiteId>,
    /// [`wedge_radii`].
    pub(super) radii: Vec<f64>,
    /// Holds the sites and the links.
    pub(super) bounds: Rect,
    /// The median length of the links between distinct positions; without any, about how far apart
    /// the positions are. It is 0 if there is only one.
    pub(super) spacing: f64,
    /// `None` for a plan without rules.
    pub(super) marks: Option<Marks<'a>>,
    /// For each link, whether it rests on a guess at missing ground. Empty without terrain.
    guessed: Vec<bool>,
    lineup: Option<Lineup>,
}

impl<'a> Scene<'a> {
    /// The plan of `drawing`, once checked, with what its terrain says of the links.
    pub(super) fn checked(drawing: &Drawing<'a>) -> Result<Self, DrawError> {
        let (plan, mut guessed) = (drawing.checked_plan()?, Vec::new());
        if let Some(land) = drawing.terrain {
            for &link in &plan.links {
                let [from, to] = land.masts(plan, link);
                let clearance = land.terrain.clearance(from, to, &land.radio)?;
                guessed.push(clearance.is_some_and(|clearance| clearance.guessed));
            }
        }
        Ok(Self { guessed, ..Self::of(plan) })
    }

    pub(super) fn of(plan: &'a Plan) -> Self {
        let projection = Projection::suiting(plan.coordinates, &plan.sites);
        let points: Vec<DVec2> = plan.sites.iter().map(|&site| projection.project(site)).collect();
        let sites = || (0..points.len()).map(SiteId::new);
        let mut carriers: Vec<SiteId> = sites().collect();
        repeats(plan).for_each(|link| carriers[link.to.index()] = link.from);
        let masts: Vec<_> = sites().filter(|&site| carriers[site.index()] == site).collect();
        let marks = Marks::of(plan, &carriers, &points);
        let mut bounds = Rect::around(points.iter().copied());

        let mut lengths: Vec<f64> = plan.lengths.iter().copied().filter(|&l| l > 0.0).collect();
        let spacing = match lengths.len() {
            0 if marks.is_some() => bounds.size().length() / (masts.len() as f64).sqrt(),
            0 => 0.0,
            count => *lengths.select_nth_unstable_by(count / 2, f64::total_cmp).1,
        };
        let radii = wedge_radii(plan);
        let lineup = Lineup::of(&points, &masts, spacing / 100.0);
        let guessed = Vec::new();
        let scene = Self {
            plan,
            projection,
            points,
            masts,
            radii,
            bounds,
            spacing,
            marks,
            guessed,
            lineup,
        };
        for &link in &plan.links {
            scene.trace(link, |from, to| bounds = bounds.including(from).including(to));
        }
        Self { bounds, ..scene }
    }

    /// Whether the link at `index` rests on a guess at missing ground.
    pub(super) fn is_guessed(&self, index: usize) -> bool {
        self.guessed.get(index) == Some(&true) && self.plan.lengths[index] > 0.0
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
        self.lineup.as_ref()?.arch(&self.points, link)
    }

    pub(super) fn role(&self, site: SiteId) -> Role {
        self.marks.as_ref().map_or(Role::Linked, |marks| marks.roles[site.index()])
    }

    /// Whether any link is bent to pass over a site.
    pub(super) fn has_arches(&self) -> bool {
        self.plan.links.iter().any(|&link| self.arch(link).is_some())
    }

    /// The first heading and the opening on the map of the beam of each antenna of `site`.
    pub(super) fn beams(&self, site: SiteId) -> impl ExactSizeIterator<Item = (f64, f64)> {
        let (position, width) = (self.plan.sites[site.index()], self.plan.beam_of(site).degrees());
        let azimuths = self.plan.azimuths_of(site).iter();
        azimuths.map(move |&azimuth| self.projection.beam(position, azimuth, width))
    }
}
