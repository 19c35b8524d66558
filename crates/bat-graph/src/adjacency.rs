//! The neighbours of each site, in two flat arrays.

use bat_geom::DVec2;
use rayon::prelude::*;

use crate::error::{Error, validate_links};
use crate::link::{Link, SiteId};

const CHUNK: usize = 1024;

/// The neighbours of each site under a set of links.
#[derive(Clone, Debug)]
pub struct Adjacency {
    starts: Vec<u32>,
    neighbors: Vec<SiteId>,
}

impl Adjacency {
    /// Indexes `links` among `count` sites.
    pub fn new(count: usize, links: &[Link]) -> Result<Self, Error> {
        validate_links(count, links)?;
        let mut starts = vec![0u32; count + 1];
        for link in links {
            starts[link.from.index()] += 1;
            starts[link.to.index()] += 1;
        }
        let mut end = 0;
        for start in &mut starts {
            end += *start;
            *start = end;
        }
        let mut neighbors = vec![SiteId(0); 2 * links.len()];
        for link in links.iter().rev() {
            for (site, other) in [(link.to, link.from), (link.from, link.to)] {
                starts[site.index()] -= 1;
                neighbors[starts[site.index()] as usize] = other;
            }
        }
        Ok(Self { starts, neighbors })
    }

    /// The other end of each link of `site`, in the order of the links. Empty for an unknown site.
    #[inline]
    pub fn neighbors(&self, site: SiteId) -> &[SiteId] {
        match self.starts.get(site.index()..).and_then(<[u32]>::first_chunk) {
            Some(&[start, end]) => &self.neighbors[start as usize..end as usize],
            None => &[],
        }
    }

    /// Calls `visit` in parallel with each site and its neighbours' `points`, and keeps what it
    /// gives, in the order of the sites. A neighbour that `points` lacks is at NaN.
    pub fn filter_map_fans<T: Copy + Send>(
        &self,
        points: &[DVec2],
        visit: impl Fn(SiteId, &[DVec2]) -> Option<T> + Sync,
    ) -> Vec<T> {
        let count = self.starts.len() - 1;
        let point = |site: &SiteId| points.get(site.index()).copied().unwrap_or(DVec2::NAN);
        let of_chunk = |targets: &mut Vec<DVec2>, first: usize| {
            let starts = &self.starts[first..=count.min(first + CHUNK)];
            let offset = |start: u32| (start - starts[0]) as usize;
            // Fetched in one loop, the points of scattered sites miss the cache side by side.
            let neighbors =
                &self.neighbors[starts[0] as usize..][..offset(starts[starts.len() - 1])];
            targets.clear();
            targets.extend(neighbors.iter().map(point));
            let fans = starts.windows(2).map(|ends| &targets[offset(ends[0])..offset(ends[1])]);
            fans.zip(first..).filter_map(|(fan, site)| visit(SiteId::new(site), fan)).collect()
        };
        let firsts = (0..count).into_par_iter().step_by(CHUNK).with_max_len(8);
        firsts.map_init(Vec::new, of_chunk).collect::<Vec<Vec<T>>>().concat()
    }
}
