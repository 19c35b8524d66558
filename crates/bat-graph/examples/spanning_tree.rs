//! Finds the minimum spanning tree of a few sites, and the sites where it breaks a 120° beam.

use bat_graph::{BeamWidth, Coordinates, DVec2, Error, check, mst, to_petgraph, tour, weight};

fn main() -> Result<(), Error> {
    let plane = Coordinates::Planar;
    let sites = [(0.0, 0.0), (4.0, 1.0), (8.0, 0.0), (4.0, 5.0), (9.0, 3.0)].map(DVec2::from);
    let tree = mst(plane, &sites)?;
    println!("weight: {:.3}", weight(plane, &sites, &tree));
    println!("tour: {:?}", tour(sites.len(), &tree)?);
    println!("edges in petgraph: {}", to_petgraph(plane, &sites, &tree)?.edge_count());
    for fault in check::beams(plane, BeamWidth::DEGREES_120, &sites, &tree) {
        println!("{fault}");
    }
    Ok(())
}
