//! The plans of a sweep, compared in a table or a chart.

use std::io::{self, Write};

use bat_core::{BeamWidth, Plan};

use super::text::put;
use super::unit_suffix;
use crate::keywords::coordinates_name;
use crate::wording::{excess, format_length, ratio};

const BAR_COLUMNS: f64 = 24.0;

/// What one beam width costs.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct SweepRow {
    /// The beam width.
    pub beam: BeamWidth,
    /// The total length.
    pub weight: f64,
    /// The length of the minimum spanning tree.
    pub mst_weight: f64,
    /// The length of the longest link.
    pub longest_link: f64,
}

impl SweepRow {
    /// The figures of `plan`.
    pub fn of(plan: &Plan) -> Self {
        let longest_link = plan.lengths.iter().copied().fold(0.0, f64::max);
        Self { beam: plan.beam, weight: plan.weight, mst_weight: plan.mst_weight, longest_link }
    }
}

/// A form of the table that compares the plans of a sweep.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum SweepFormat {
    /// For a terminal.
    Text,
    /// A row for each plan.
    Csv,
    /// `batree-sweep/1`.
    Json,
}

impl SweepFormat {
    /// Writes a row for each of `plans`.
    ///
    /// # Errors
    /// Those of `out`.
    pub fn write(self, plans: &[Plan], out: &mut dyn Write) -> io::Result<()> {
        let rows: Vec<SweepRow> = plans.iter().map(SweepRow::of).collect();
        let coordinates = plans.first().map(|plan| plan.coordinates).unwrap_or_default();
        match self {
            Self::Text => table(plans, &rows, out),
            Self::Csv => csv(plans, &rows, unit_suffix(coordinates), out),
            Self::Json => json(plans, &rows, coordinates_name(coordinates), out),
        }
    }
}

fn table(plans: &[Plan], rows: &[SweepRow], out: &mut dyn Write) -> io::Result<()> {
    let mut line = |[beam, longest, gap, ratio, total, bar]: [&str; 6]| {
        let line = format!("{beam:>6} {longest:>13} {gap:>14} {ratio:>8} {total:>13}  {bar}");
        writeln!(out, "{}", line.trim_end())
    };
    line([""; 6])?;
    line(["Beam", "Longest link", "Above optimum", "× MST", "Total length", ""])?;
    let heaviest = rows.iter().map(|row| row.weight).fold(0.0, f64::max);
    for (plan, row) in plans.iter().zip(rows) {
        let gap = format!("≤ {}", excess(plan.weight, plan.lower_bound));
        line([
            &row.beam.to_string(),
            &format_length(plan.coordinates, row.longest_link),
            if plan.optimal { "optimal" } else { &gap },
            &ratio(row.weight, row.mst_weight),
            &format_length(plan.coordinates, row.weight),
            &"█".repeat((BAR_COLUMNS * row.weight / heaviest).round() as usize),
        ])?;
    }
    Ok(())
}

fn csv(plans: &[Plan], rows: &[SweepRow], unit: &str, out: &mut dyn Write) -> io::Result<()> {
    let text = &mut format!(
        "angle_deg,weight{unit},longest_link{unit},mst_weight{unit},lower_bound{unit},optimal\n"
    );
    for (plan, row) in plans.iter().zip(rows) {
        put!(text, row.beam.degrees(), ",", row.weight, ",", row.longest_link, ",");
        put!(text, row.mst_weight, ",", plan.lower_bound, ",", plan.optimal, "\n");
    }
    out.write_all(text.as_bytes())
}

fn json(
    plans: &[Plan],
    rows: &[SweepRow],
    coordinates: &str,
    out: &mut dyn Write,
) -> io::Result<()> {
    let text = &mut String::from("{\n  \"format\": \"batree-sweep/1\",\n");
    put!(text, "  \"coordinates\": \"", coordinates, "\",\n  \"rows\": [");
    for (index, (plan, row)) in plans.iter().zip(rows).enumerate() {
        put!(text, if index == 0 { "" } else { "," }, "\n    {\"angle_deg\": ", row.beam.degrees());
        put!(text, ", \"weight\": ", row.weight, ", \"longest_link\": ", row.longest_link);
        put!(text, ", \"mst_weight\": ", row.mst_weight, ", \"lower_bound\": ", plan.lower_bound);
        put!(text, ", \"optimal\": ", plan.optimal, "}");
    }
    writeln!(out, "{text}\n  ]\n}}")
}
