//! One HTML file that shows a plan interactively and needs no network.
//!
//! The scripts share one scope, in the order of [`SCRIPTS`]. `plan.js` describes the data.

mod data;

use std::io::{self, Write};

use bat_core::Plan;
use bat_io::Names;

use super::scene::Scene;
use super::svg::Escaped;

const SCRIPTS: [&str; 5] = [
    include_str!("plan.js"),
    include_str!("paint.js"),
    include_str!("stage.js"),
    include_str!("panel.js"),
    include_str!("input.js"),
];

/// Writes the page.
pub fn page(plan: &Plan, names: &Names, out: &mut dyn Write) -> io::Result<()> {
    let mst = bat_graph::mst(plan.coordinates, &plan.sites).map_err(io::Error::other)?;
    let scene = Scene::of(plan);
    let markup = include_str!("page.html")
        .replace("{style}", include_str!("page.css"))
        .replace("{caption}", &Escaped(&scene.caption()).to_string());
    out.write_all(markup.as_bytes())?;
    write!(out, r#"<script type="application/json" id="plan">"#)?;
    data::write(&scene, names, &mst, out)?;
    writeln!(out, "</script>\n<script type=\"module\">\n{}</script>", SCRIPTS.join("\n"))
}
