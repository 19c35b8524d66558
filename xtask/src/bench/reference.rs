//! A table of known weights: tab-separated, with files named relative to it.

use std::path::Path;

use anyhow::{Context, Result, ensure};
use bat_cli::read::{ReadOptions, read_sites};
use bat_geom::DVec2;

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

pub(super) fn read(table: Option<&Path>) -> Result<Vec<Row>> {
    rows(table.context("this suite needs --reference TSV")?, |cells| {
        let file = cells.table.with_file_name(cells.get("file")?);
        Ok(Row {
            name: file.file_stem().unwrap_or_default().to_string_lossy().into_owned(),
            points: read_sites(&file, &ReadOptions::default())?.points,
            degrees: cells.get("angle")?.parse()?,
            weight: cells.get("weight")?.parse()?,
            is_optimal: cells.get("status")? == "optimal",
            lp_bound: cells.get("lp_bound").ok().and_then(|cell| cell.parse().ok()),
        })
    })
}
