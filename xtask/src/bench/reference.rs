//! A table of known weights: tab-separated.

use std::env;
use std::path::Path;

use anyhow::{Context, Result, ensure};
use bat_cli::generate::{self, Kind};
use bat_cli::read::{ReadOptions, read_sites};
use bat_geom::DVec2;
use clap::ValueEnum;

use crate::workspace;

pub(super) struct Row {
    pub(super) name: String,
    pub(super) points: Vec<DVec2>,
    pub(super) degrees: f64,
    pub(super) weight: f64,
    pub(super) is_optimal: bool,
    pub(super) lp_bound: Option<f64>,
}

impl Row {
    /// The first cells of its row in a result table.
    pub(super) fn label(&self) -> Vec<String> {
        vec![self.name.clone(), self.points.len().to_string(), format!("{}°", self.degrees)]
    }

    /// How far `weight` lies above the known one, in per cent.
    pub(super) fn gap(&self, weight: f64) -> f64 {
        100.0 * (weight / self.weight - 1.0)
    }
}

/// One line of a tab-separated table.
pub(super) struct Cells<'a> {
    pub(super) table: &'a Path,
    titles: &'a str,
    line: &'a str,
}

impl<'a> Cells<'a> {
    pub(super) fn get(&self, title: &str) -> Result<&'a str> {
        let mut cells = self.titles.split('\t').zip(self.line.split('\t'));
        let found = cells.find(|(name, _)| *name == title);
        found.map(|(_, cell)| cell).with_context(|| format!("no column {title}"))
    }
}

/// What `row` makes of each line of `table`.
pub(super) fn rows<T>(table: &Path, row: impl Fn(Cells) -> Result<T>) -> Result<Vec<T>> {
    let text = std::fs::read_to_string(table)
        .with_context(|| format!("cannot read {}", table.display()))?;
    let mut lines = text.lines();
    let titles = lines.next().unwrap_or_default();
    let located = |(line, number)| {
        let place = || format!("{}, line {number}", table.display());
        row(Cells { table, titles, line }).with_context(place)
    };
    let rows: Vec<T> = lines.zip(2..).map(located).collect::<Result<_>>()?;
    ensure!(!rows.is_empty(), "{} has no rows", table.display());
    Ok(rows)
}

/// The rows of `table`, or of batree's own, whose sites are at hand.
pub(super) fn read(table: Option<&Path>) -> Result<Vec<Row>> {
    let own = workspace::root().join("xtask/weights.tsv");
    let rows = rows(table.unwrap_or(&own), |cells| {
        let file = cells.get("file")?;
        let Some(points) = points(cells.table, file)? else { return Ok(None) };
        Ok(Some(Row {
            name: Path::new(file).file_stem().unwrap_or_default().to_string_lossy().into_owned(),
            points,
            degrees: cells.get("angle")?.parse()?,
            weight: cells.get("weight")?.parse()?,
            is_optimal: cells.get("status")? == "optimal",
            lp_bound: cells.get("lp_bound").ok().and_then(|cell| cell.parse().ok()),
        }))
    })?;
    let missing = rows.iter().filter(|row| row.is_none()).count();
    if missing > 0 {
        println!("{missing} rows are left out; set TSPLIB to a folder that has their files\n");
    }
    Ok(rows.into_iter().flatten().collect())
}

/// The arguments of `batree generate`, or a file beside `table` or in the folder `$TSPLIB`.
fn points(table: &Path, file: &str) -> Result<Option<Vec<DVec2>>> {
    if let Some((kind, count)) = file.split_once(' ') {
        let kind = Kind::from_str(kind, false).map_err(anyhow::Error::msg)?;
        return Ok(Some(generate::points(kind, count.parse()?, 0)));
    }
    let in_folder = env::var_os("TSPLIB").map(|folder| Path::new(&folder).join(file));
    let found = [table.with_file_name(file)].into_iter().chain(in_folder).find(|it| it.exists());
    found.map(|path| Ok(read_sites(&path, &ReadOptions::default())?.points)).transpose()
}
