//! The minimum spanning tree, and its tour.

use bat_core::{Coordinates, DVec2, Link, SiteId};
use bat_graph::Positions;
use numpy::PyArray1;
use pyo3::prelude::*;
use rayon::prelude::*;

use crate::arrays::{self, Matrix, Vector};
use crate::flags::{self, Words};
use crate::sites::Source;
use crate::worker;

/// The least number of links that is worth a task of its own.
const CHUNK: usize = 4096;

#[pyfunction]
pub(crate) fn mst<'py>(
    py: Python<'py>,
    source: Source,
    flags: Words,
    threads: usize,
) -> PyResult<(Matrix<'py, i64>, Vector<'py, f64>)> {
    let (links, lengths) = worker::follow(py, threads, None, move |mailbox| {
        let sites = source.read(&flags::parse(&flags)?.reading, mailbox)?;
        let positions = Positions::new(sites.coordinates, &sites.points)?;
        let (tree, repeats) = (positions.mst(), positions.repeats());
        // Among the positions the ends of a link lie close in memory; among the sites they do not.
        let row = |link: &Link| {
            let [from, to] = [link.from, link.to].map(|end| positions.sites()[end.index()]);
            (arrays::ends(&Link::new(from, to)), link.length(sites.coordinates, positions.points()))
        };
        let repeats = repeats.par_iter().map(|link| (arrays::ends(link), 0.0));
        Ok(tree.par_iter().map(row).chain(repeats).with_min_len(CHUNK).unzip())
    })?;
    Ok((arrays::of_rows(py, links)?, PyArray1::from_vec(py, lengths)))
}

/// The first site at each position, in the order in which the method `paper` takes them.
#[pyfunction]
pub(crate) fn tour<'py>(
    py: Python<'py>,
    #[pyo3(from_py_with = arrays::points)] points: Vec<DVec2>,
    zigzag: bool,
) -> PyResult<Vector<'py, i64>> {
    let path: Vec<SiteId> = worker::run(py, move |_| {
        let positions = Positions::new(Coordinates::Planar, &points)?;
        let walk = if zigzag { bat_graph::zigzag_tour } else { bat_graph::tour };
        let order = walk(positions.points().len(), &positions.mst())?;
        Ok(order.into_iter().map(|position| positions.sites()[position.index()]).collect())
    })?;
    Ok(arrays::of_sites(py, &path))
}
