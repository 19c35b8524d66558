//! All pairs of sites: their lengths and which of them share a cone.

use bat_geom::DVec2;
use rayon::prelude::*;

use crate::bound::ticks::{Tick, Ticks};
use crate::dial::Dial;
use crate::instance::Instance;
use crate::observer::Control;

/// The index of a site.
pub(crate) type Site = usize;

/// The complete graph on at least two sites.
pub(crate) struct Graph {
    pub(crate) count: usize,
    /// Every tree is directed towards this site.
    pub(crate) root: Site,
    pub(crate) tick: Tick,
    /// The mean length of a link of the MST, in ticks: the unit of the linear programs.
    pub(super) unit: f64,
    costs: Vec<Vec<Ticks>>,
    dials: Vec<Dial>,
}

impl Graph {
    /// `weight` is that of a valid tree. `None` means that `control` said to stop.
    pub(crate) fn new(instance: &Instance, weight: f64, control: &Control) -> Option<Self> {
        let (coordinates, points) = (instance.coordinates, &instance.points[..]);
        let count = points.len();
        let tick = Tick::new(weight, count);
        let row = |site: Site| {
            let apex = points[site];
            let mut targets: Vec<DVec2> = points.to_vec();
            let costs = targets.iter().map(|&p| tick.floor(coordinates.length(apex, p))).collect();
            // A stand-in for the site itself keeps the dial's indices those of the sites.
            targets[site] = points[(site + 1) % count];
            (costs, Dial::new(coordinates, instance.beam, apex, &targets))
        };
        let rows =
            (0..count).into_par_iter().map(|site| (!control.should_stop()).then(|| row(site)));
        let (costs, dials): (Vec<Vec<Ticks>>, _) = rows.collect::<Option<_>>()?;
        // A central root keeps paths, and so cuts, short.
        let root = (0..count).min_by_key(|&site| costs[site].iter().sum::<Ticks>()).unwrap_or(0);
        let unit = tick.floor(instance.mst_weight).max(1) as f64 / (count - 1) as f64;
        Some(Self { count, root, tick, unit, costs, dials })
    }

    /// A bound of this many ticks proves a tree of `weight` optimal, to a relative 1e-9.
    pub(crate) fn cutoff(&self, weight: f64) -> Ticks {
        self.tick.cutoff(weight)
    }

    #[inline]
    pub(crate) fn cost(&self, from: Site, to: Site) -> Ticks {
        self.costs[from][to]
    }

    #[inline]
    pub(super) fn dial(&self, site: Site) -> &Dial {
        &self.dials[site]
    }

    /// Whether one cone at `site` holds `linked` and `extra`.
    pub(crate) fn fits(&self, site: Site, linked: &[Site], extra: Site) -> bool {
        let all = || linked.iter().copied().chain([extra]);
        all().any(|start| all().all(|other| self.dials[site].holds(start, other)))
    }
}
