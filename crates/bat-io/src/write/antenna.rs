//! The figures that an installer wants for each site.

use std::io;

use bat_core::{DVec2, Plan, SiteId};
use bat_graph::Adjacency;

/// One site's antenna and links.
pub(super) struct Antenna {
    pub(super) azimuth: Option<f64>,
    /// The angle of the narrowest cone that holds the links.
    pub(super) spread: f64,
    /// The beam width less the spread.
    pub(super) margin: f64,
    pub(super) links: usize,
    pub(super) longest: f64,
    /// The earlier site at the same position, whose antenna this one uses.
    pub(super) host: Option<SiteId>,
}

/// Works out each [`Antenna`] of a plan on demand.
pub(super) struct Antennas<'a> {
    plan: &'a Plan,
    adjacency: Adjacency,
    /// The spread at each site that others hang on, which may be asked for a great many times.
    host_spreads: Vec<(SiteId, f64)>,
}

impl<'a> Antennas<'a> {
    pub(super) fn new(plan: &'a Plan) -> io::Result<Self> {
        let adjacency = Adjacency::new(plan.sites.len(), &plan.links).map_err(io::Error::other)?;
        let mut antennas = Self { plan, adjacency, host_spreads: Vec::new() };
        let mut hosts: Vec<SiteId> = (plan.links.iter().zip(&plan.lengths))
            .filter(|&(_, &length)| length == 0.0)
            .map(|(link, _)| link.ordered().from)
            .collect();
        hosts.sort_unstable();
        hosts.dedup();
        antennas.host_spreads = hosts.into_iter().map(|h| (h, antennas.spread(h))).collect();
        Ok(antennas)
    }

    pub(super) fn get(&self, site: SiteId) -> Antenna {
        let Plan { coordinates, sites, .. } = self.plan;
        let (neighbors, here) = (self.adjacency.neighbors(site), sites[site.index()]);
        let shares = |other: &SiteId| {
            *other < site
                && coordinates.position(sites[other.index()]) == coordinates.position(here)
        };
        let host = neighbors.iter().copied().find(shares);
        let known = self.host_spreads.binary_search_by_key(&host.unwrap_or(site), |entry| entry.0);
        let spread = known.map_or_else(|_| self.spread(site), |at| self.host_spreads[at].1);
        let lengths = neighbors.iter().map(|other| coordinates.length(here, sites[other.index()]));
        Antenna {
            azimuth: self.plan.azimuths[site.index()],
            spread,
            // Links exactly a beam apart fit, but their rounded bearings may say otherwise.
            margin: (self.plan.beam.degrees() - spread).max(0.0),
            links: neighbors.len(),
            longest: lengths.fold(0.0, f64::max),
            host,
        }
    }

    fn spread(&self, site: SiteId) -> f64 {
        let sites = &self.plan.sites;
        let targets: Vec<DVec2> =
            self.adjacency.neighbors(site).iter().map(|other| sites[other.index()]).collect();
        self.plan.coordinates.fan(sites[site.index()], &targets).map_or(0.0, |fan| fan.spread)
    }
}
