//! The linear program on the working set of choices.

use super::graph::{Graph, Site};
use super::pdhg::{Point, Program};
use super::signs::SignMatrix;
use super::state::{Choice, Price, Relaxation};
use crate::bound::ticks::Ticks;

/// The share of a choice's running mean that survives a round.
const MEMORY: f64 = 0.8;
/// How far the multipliers of a child, a cut and a required link are expected to move, beyond
/// their present size, as a share of a length nearby.
const CHILD_SCALE: f64 = 0.1;
const CUT_SCALE: f64 = 0.2;
const LINK_SCALE: f64 = 1.0;
/// No such move is expected to exceed this share of the gap between the multipliers' own bound and
/// the cutoff. The best bound's gap can be tiny, and would freeze multipliers that have strayed.
const GAP_SHARE: f64 = 0.5;
/// Keeps the steps of a row among links of almost no length from vanishing.
const LEAST_SCALE: f64 = 1e-12;

/// A constraint "these choices add up to at least `demand`", while it is being written.
#[derive(Default)]
struct Row {
    plus: Vec<u32>,
    minus: Vec<u32>,
    demand: f64,
    marks: Vec<bool>,
}

struct Builder<'a> {
    relaxation: &'a Relaxation,
    program: Program,
    duals: Vec<f64>,
    row: Row,
}

impl Builder<'_> {
    /// Adds the choices of `site` that are `counted`. A site's choices add up to 1, so where most
    /// are counted the others are subtracted instead.
    fn add(&mut self, site: Site, counted: impl Fn(&Choice) -> bool) {
        let Row { plus, minus, demand, marks } = &mut self.row;
        marks.clear();
        marks.extend(self.relaxation.sites[site].choices.iter().map(counted));
        let few = 2 * marks.iter().filter(|&&mark| mark).count() <= marks.len();
        let columns = self.program.groups[site].clone().zip(marks.iter());
        let columns = columns.filter(|&(_, &mark)| mark == few).map(|(column, _)| column as u32);
        if few {
            plus.extend(columns);
        } else {
            minus.extend(columns);
            *demand -= 1.0;
        }
    }

    /// The least cost of a choice in the open row, or 1 if it has none.
    fn shortest(&self) -> f64 {
        let columns = self.row.plus.iter().chain(&self.row.minus);
        columns.map(|&column| self.program.costs[column as usize]).reduce(f64::min).unwrap_or(1.0)
    }

    /// Closes the row: what was added is at least 1.
    fn finish(&mut self, dual: f64, scale: f64) {
        let Row { plus, minus, demand, .. } = &mut self.row;
        self.program.matrix.push(plus, minus);
        self.program.demands.push(1.0 + std::mem::take(demand));
        self.program.scales.push(scale.max(LEAST_SCALE) + dual);
        self.duals.push(dual);
        plus.clear();
        minus.clear();
    }
}

impl Relaxation {
    /// Improves the fractional solution and the multipliers.
    pub(super) fn solve(&mut self, graph: &Graph, cutoff: Ticks, iterations: usize) {
        self.renew_children();
        let (mut program, start) = self.program(graph);
        // Without this, one long link would shorten the primal steps of all sites near its ends.
        let room = GAP_SHARE * (cutoff - self.latest_bound) as f64 / graph.unit;
        program.scales.iter_mut().for_each(|scale| *scale = scale.min(room));
        let Point { x, y } = program.improve(start, iterations);
        self.work += program.size() * iterations;

        let choices = self.sites.iter_mut().flat_map(|state| &mut state.choices);
        for (choice, value) in choices.zip(x) {
            choice.value = value;
            choice.mean = value + MEMORY * (choice.mean - value);
        }
        let mut duals = y.into_iter();
        for site in 0..graph.count {
            let (state, later) = self.sites[site..].split_at_mut(1);
            state[0].children.iter_mut().zip(&mut duals).for_each(|(price, y)| price.dual = y);
            let required = state[0].required.iter_mut().filter(|price| price.other > site);
            for (price, dual) in required.zip(&mut duals) {
                let copies = later[price.other - site - 1].required.iter_mut();
                copies.filter(|copy| copy.other == site).for_each(|copy| copy.dual = dual);
                price.dual = dual;
            }
        }
        for (pooled, dual) in self.cuts.iter_mut().zip(duals) {
            pooled.dual = dual;
            pooled.idle = if dual > 0.0 { 0 } else { pooled.idle + 1 };
        }
    }

    /// Keeps a constraint for each arc that is in the working set, or is priced and not ruled out.
    fn renew_children(&mut self) {
        for site in 0..self.sites.len() {
            let mut children = std::mem::take(&mut self.sites[site].children);
            let possible = |child: Site| self.sites[child].parents.contains(&(site as u16));
            children.retain(|price| price.dual > 0.0 && possible(price.other));
            self.sites[site].children = children;
        }
        for site in 0..self.sites.len() {
            for index in 0..self.sites[site].choices.len() {
                let parent = self.sites[site].choices[index].parent;
                let children = &mut self.sites[parent].children;
                if parent != site && children.iter().all(|price| price.other != site) {
                    children.push(Price { other: site, dual: 0.0 });
                }
            }
        }
    }

    fn program(&self, graph: &Graph) -> (Program, Point) {
        let length = |from: Site, to: Site| graph.cost(from, to) as f64 / graph.unit;
        let (mut costs, mut groups, mut x) = (Vec::new(), Vec::new(), Vec::new());
        for (site, state) in self.sites.iter().enumerate() {
            groups.push(costs.len()..costs.len() + state.choices.len());
            costs.extend(state.choices.iter().map(|choice| length(site, choice.parent)));
            x.extend(state.choices.iter().map(|choice| choice.value));
        }
        let matrix = SignMatrix::new();
        let program = Program { costs, groups, matrix, demands: Vec::new(), scales: Vec::new() };
        let mut rows =
            Builder { relaxation: self, program, duals: Vec::new(), row: Row::default() };

        for (site, state) in self.sites.iter().enumerate() {
            let dial = graph.dial(site);
            for &Price { other, dual } in &state.children {
                rows.add(other, |choice| choice.parent != site);
                rows.add(site, |choice| choice.parent != other && dial.holds(choice.start, other));
                rows.finish(dual, CHILD_SCALE * length(other, site));
            }
            for &Price { other, dual } in state.required.iter().filter(|price| price.other > site) {
                rows.add(other, |choice| choice.parent == site);
                rows.add(site, |choice| choice.parent == other);
                rows.finish(dual, LINK_SCALE * length(other, site));
            }
        }
        for pooled in &self.cuts {
            for site in pooled.cut.sites() {
                let cut = pooled.cut.at(site);
                rows.add(site, |choice| cut.crosses(graph, choice.parent, choice.start));
            }
            rows.finish(pooled.dual, CUT_SCALE * rows.shortest());
        }
        (rows.program, Point { x, y: rows.duals })
    }
}
