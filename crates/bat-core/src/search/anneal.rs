//! Short annealing runs on one window. A site may be invalid on the way, at a price that rises for
//! as long as it is.

use std::sync::LazyLock;

use fastrand::Rng;

use super::exchange::Exchanger;
use super::ids::{EdgeId, LocalId};
use super::window::{Layout, Window};

/// Many short runs, spliced together, beat a few long ones.
const SWEEPS: usize = 12;

// Temperatures and prices are in units of a site's spacing.
/// The first temperature. A hotter run gets further from its start, and needs longer to cool.
const HEAT: f64 = 0.27;
/// The last temperature, which still lets links of nearly one length change places.
const COLD: f64 = 0.03;
/// The first price of a link outside the beam. A low one lets the tree pass through invalid states.
const FIRST_PRICE: f64 = 0.6;
/// The least price at the end of a run. A high one leaves less to mend.
const LAST_LEAST_PRICE: f64 = 1.25;
/// Over a run of `n` sweeps, an invalid site's price rises by this over √n in each.
const PRICE_RISE: f64 = 0.5;
/// A valid site's price falls at this share of that rate.
const PRICE_FALL: f64 = 0.2;
/// The share of hopeless-looking trials that are made anyway, in case their cycle has changed.
const RETRY: f64 = 0.1;

/// A site that is still invalid after this many steps is left to the splice, which keeps the start.
const MENDING_STEPS: usize = 100;
/// The factor on an invalid site's price in each step. A lower one finds cheaper mends, later.
const MENDING_RISE: f64 = 1.3;
/// The steps that a site gets before it is aimed elsewhere.
const STEPS_PER_AIM: usize = 8;
/// After this step a site is aimed as it was at the start, which is safe but gains nothing.
const LAST_RANDOM_AIM: usize = MENDING_STEPS / 3;
/// The steps between two trials of every edge, each of which costs as much as several sweeps.
const STEPS_PER_FULL_TRIAL: usize = 12;

const QUANTILES: usize = 1024;
/// Quantiles of the exponential distribution: how many temperatures a trial may lose.
static ALLOWANCES: LazyLock<[f64; QUANTILES]> =
    LazyLock::new(|| std::array::from_fn(|index| -((index as f64 + 0.5) / QUANTILES as f64).ln()));

/// The course of one run.
#[derive(Clone, Copy)]
pub(super) struct Schedule {
    /// How often each edge is tried. With 0 the run only mends invalid sites.
    pub(super) sweeps: usize,
    /// The first temperature.
    pub(super) heat: f64,
    pub(super) seed: u64,
}

impl Schedule {
    pub(super) fn usual(rng: &mut Rng) -> Self {
        Self { sweeps: SWEEPS, heat: HEAT, seed: rng.u64(..) }
    }
}

/// A layout that is about as good as `start`, but elsewhere. It is nearly always valid.
pub(super) fn anneal(window: &Window, start: &Layout, schedule: Schedule) -> Layout {
    let exchanger = Exchanger::new(window, start, FIRST_PRICE * window.narrowness);
    let mut run =
        Annealer { window, exchanger, rng: Rng::with_seed(schedule.seed), allowances: &ALLOWANCES };
    run.cool(schedule);
    run.mend(start);
    if schedule.sweeps > 0 {
        run.polish();
    }
    run.exchanger.into_layout()
}

struct Annealer<'a> {
    window: &'a Window,
    exchanger: Exchanger<'a>,
    rng: Rng,
    allowances: &'a [f64; QUANTILES],
}

impl Annealer<'_> {
    fn cool(&mut self, Schedule { sweeps, heat, .. }: Schedule) {
        let mut order: Vec<EdgeId> = self.window.edges.ids().collect();
        self.rng.shuffle(&mut order);
        let rise = PRICE_RISE / (sweeps as f64).sqrt();
        for sweep in 0..sweeps {
            let done = sweep as f64 / sweeps as f64;
            self.sweep(&order, heat + (COLD - heat) * done);
            let least = FIRST_PRICE + (LAST_LEAST_PRICE - FIRST_PRICE) * done;
            self.exchanger.reprice(
                1.0 + rise,
                1.0 - rise * PRICE_FALL,
                least * self.window.narrowness,
            );
        }
    }

    fn sweep(&mut self, order: &[EdgeId], temperature: f64) {
        let retry = (RETRY * u64::MAX as f64) as u64;
        for &edge in order {
            let random = self.rng.u64(..);
            let allowance = temperature * self.allowances[random as usize % QUANTILES];
            if self.exchanger.is_worth_trying(edge, allowance, random < retry) {
                self.exchanger.try_edge(edge, allowance);
            }
        }
    }

    /// Raises the prices of the sites that are still invalid, and tries the edges near them.
    fn mend(&mut self, start: &Layout) {
        for step in 1..=MENDING_STEPS {
            let invalid = self.exchanger.mendable_sites();
            if invalid.is_empty() {
                return;
            }
            for site in invalid {
                if step % STEPS_PER_AIM == 0 {
                    self.aim(site, (step > LAST_RANDOM_AIM).then_some(start));
                }
                self.exchanger.raise_price(site, MENDING_RISE);
                self.try_around(site);
            }
            // The edge that frees a link can be anywhere on its cycle.
            if step % STEPS_PER_FULL_TRIAL == 0 {
                self.window.edges.ids().for_each(|edge| self.try_cold(edge));
            }
        }
    }

    /// A site can be stuck with the wrong majority of its links in its best cone. This binds it to
    /// the cones of a random edge or, as a last resort, to those it had in `start`, where all fit.
    fn aim(&mut self, site: LocalId, start: Option<&Layout>) {
        let known = start.map(|start| self.window.tally(site, &start.used).standing());
        let cones = match known.filter(|standing| standing.excess == 0) {
            Some(standing) => standing.best,
            None => {
                let edges = self.window.edges_at(site);
                let edge = &self.window.edges[edges[self.rng.usize(..edges.len())]];
                edge.holders[edge.end_at(site)]
            }
        };
        self.exchanger.confine(site, cones);
    }

    fn try_around(&mut self, site: LocalId) {
        let window = self.window;
        for &spoke in window.edges_at(site) {
            if self.exchanger.is_valid(site) {
                return;
            }
            self.try_cold(spoke);
            if self.exchanger.is_used(spoke) {
                let neighbor = window.edges[spoke].other_than(site);
                window.edges_at(neighbor).iter().for_each(|&edge| self.try_cold(edge));
            }
        }
    }

    fn try_cold(&mut self, edge: EdgeId) {
        let allowance = COLD * self.allowances[self.rng.usize(..QUANTILES)];
        self.exchanger.try_edge(edge, allowance);
    }

    /// Takes the exchanges that shorten the tree and make no site invalid.
    fn polish(&mut self) {
        self.exchanger.forbid_excess();
        for edge in self.window.edges.ids() {
            if self.exchanger.is_worth_trying(edge, 0.0, false) {
                self.exchanger.try_edge(edge, 0.0);
            }
        }
    }
}
