//! The whole way from sites to a plan.

use bat_geom::{BeamWidth, Coordinates, DVec2};
use bat_graph::{Link, Positions, SiteId};

use crate::assemble::{consistent, measured_plan};
use crate::error::Error;
use crate::exact::Proof;
use crate::instance::Instance;
use crate::observer::{Control, Notice, Observer};
use crate::options::{Method, Options};
use crate::plan::{Plan, meets};
use crate::{bound, construct, exact, search, start};

/// The share of a time limit that the search may use if a bound or a proof follows it.
const SEARCH_SHARE: f64 = 0.5;

/// Picks the links and aims the antennas. The plan has passed the exact checks.
///
/// Geographic sites have the longitude as `x` and the latitude as `y`.
pub fn solve(sites: &[DVec2], options: &Options) -> Result<Plan, Error> {
    solve_with(sites, options, &())
}

/// [`solve`], with an observer that follows its progress and may end it early.
pub fn solve_with(
    sites: &[DVec2],
    options: &Options,
    observer: &dyn Observer,
) -> Result<Plan, Error> {
    options.validate()?;
    let control = Control::new(observer, options.time_limit);
    Solver::new(sites, options)?.plan(options, &control)
}

/// One plan for each of `beams`, in their order. A wider beam never gets a heavier tree.
///
/// `options.beam` is ignored, and the time limit applies to each beam.
pub fn sweep(
    sites: &[DVec2],
    beams: &[BeamWidth],
    options: &Options,
    observer: &dyn Observer,
) -> Result<Vec<Plan>, Error> {
    let mut narrowest_first: Vec<usize> = (0..beams.len()).collect();
    narrowest_first.sort_by(|&a, &b| beams[a].degrees().total_cmp(&beams[b].degrees()));
    beams.iter().try_for_each(|&beam| Options { beam, ..options.clone() }.validate())?;
    let mut solver = Solver::new(sites, options)?;
    let mut plans = vec![Plan::default(); beams.len()];
    for index in narrowest_first {
        solver.instance.beam = beams[index];
        plans[index] = solver.plan(options, &Control::new(observer, options.time_limit))?;
    }
    Ok(plans)
}

struct Solver<'a> {
    sites: &'a [DVec2],
    positions: Positions,
    instance: Instance,
    /// The tree of the previous, narrower beam of a sweep.
    narrower: Option<Vec<Link>>,
}

impl<'a> Solver<'a> {
    fn new(sites: &'a [DVec2], options: &Options) -> Result<Self, Error> {
        if sites.is_empty() {
            return Err(Error::NoSites);
        }
        let positions = Positions::new(options.coordinates, sites)?;
        let instance = Instance::new(sites, &positions, options.coordinates, options.beam);
        Ok(Self { sites, positions, instance, narrower: None })
    }

    fn plan(&mut self, options: &Options, control: &Control) -> Result<Plan, Error> {
        let (instance, method) = (&self.instance, options.effective_method());
        if method == Method::Exact && exact::hopeless(instance.points.len()) {
            control.observer.notice(&Notice::ProofUnlikely { sites: instance.points.len() });
        }
        let path = (method == Method::Paper).then(|| self.path(options.keep_order)).transpose()?;
        let mut tree = start::construction(instance, method, path.as_deref())?;
        if instance.coordinates == Coordinates::Geographic {
            let repaired =
                search::repaired(instance, tree, options.seed).or_else(|| self.narrower.clone());
            tree = repaired.ok_or_else(|| Error::no_valid_tree(&instance.points))?;
        }
        if let Some(narrower) = self.narrower.take() {
            tree = instance.lighter(tree, narrower);
        }
        let is_last = method != Method::Exact && !options.bound;
        let searching = control.for_share(if is_last { 1.0 } else { SEARCH_SHARE });
        if matches!(method, Method::Search | Method::Exact) {
            tree = search::improve(instance, tree, options, &searching);
        }
        let mut lower_bound = instance.mst_weight;
        if method == Method::Exact {
            Proof { tree, lower_bound } = exact::prove(instance, tree, options.effort, control);
        } else if options.bound {
            lower_bound = bound::lagrangian(instance, &tree, options.effort, control);
        }

        let mut plan = measured_plan(self.sites, &self.positions, instance, &tree, path)?;
        let has_proof = instance.coordinates == Coordinates::Planar && !options.keep_order;
        plan.method = method;
        plan.guarantee = construct::guarantee(method, instance.beam).filter(|_| has_proof);
        plan.lower_bound = lower_bound;
        plan.optimal = meets(lower_bound, plan.weight);
        plan.stop = control.stop().or(searching.stop());
        self.narrower = Some(tree);
        consistent(plan)
    }

    /// The order in which the paper's algorithm takes the points.
    fn path(&self, keep_order: bool) -> Result<Vec<SiteId>, Error> {
        Ok(match keep_order {
            true => start::first_visits(&self.positions, (0..self.sites.len()).map(SiteId::new)),
            false => bat_graph::tour(self.instance.points.len(), &self.instance.mst)?,
        })
    }
}
