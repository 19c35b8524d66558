//! The search under rules.

use bat_graph::{Link, SiteId};
use petgraph::unionfind::UnionFind;

use crate::instance::Instance;
use crate::observer::Control;
use crate::options::Options;
use crate::reach::Reach;
use crate::topology;

/// A forest that keeps every rule, and is no worse than a `known` one.
pub(crate) fn best(
    instance: &Instance,
    reach: &Reach,
    known: Option<Vec<Link>>,
    _options: &Options,
    _control: &Control,
) -> Vec<Link> {
    let count = instance.points.len();
    let mut links = instance.permitted_links(1 << 20).unwrap_or_else(|| reach.forest.clone());
    links.sort_by_cached_key(|&link| instance.length(link).to_bits());
    let mut fans: Vec<Vec<SiteId>> = vec![Vec::new(); count];
    let mut sets = UnionFind::new(count);
    let mut forest = Vec::new();
    instance.gateways.windows(2).for_each(|pair| _ = sets.union(pair[0].0, pair[1].0));
    let passes = if instance.gateways.is_empty() { 1 } else { instance.max_hops.unwrap_or(64) };
    let mut offers = instance.required();
    for pass in 0..=passes {
        let routes =
            topology::routes(instance.coordinates, &instance.points, &forest, &instance.gateways);
        for &link in offers {
            let ends = [(link.from, link.to), (link.to, link.from)];
            let fits = |&(site, other): &(SiteId, SiteId)| {
                let fan = [&fans[site.index()][..], &[other]].concat();
                instance.has_links_for(&fan) && instance.has_antennas_for(site, &fan)
            };
            let leads = |&(site, _): &(SiteId, SiteId)| {
                routes[site.index()].is_some_and(|route| route.hops < passes)
            };
            let is_wanted = pass == 0 || instance.gateways.is_empty() || ends.iter().any(leads);
            if is_wanted && !sets.equiv(link.from.0, link.to.0) && ends.iter().all(fits) {
                sets.union(link.from.0, link.to.0);
                ends.iter().for_each(|&(site, other)| fans[site.index()].push(other));
                forest.push(link);
            }
        }
        offers = &links;
    }
    known.filter(|known| instance.score(known) < instance.score(&forest)).unwrap_or(forest)
}
