//! The plans of a sweep, compared in a table or a chart.

use std::io::{self, Write};

use bat_core::{BeamWidth, Network, Plan};

use super::text::{Or, put};
use super::unit_suffix;
use crate::keywords::coordinates_name;
use crate::wording::{excess, format_length, ratio, whole};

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
            Self::Text if plans.iter().any(|plan| plan.network.is_some()) => {
                table_under_rules(plans, out)
            }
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

fn table_under_rules(plans: &[Plan], out: &mut dyn Write) -> io::Result<()> {
    let rows = || plans.iter().filter_map(|plan| Some((plan, plan.network.as_ref()?)));
    let has_gateways = rows().any(|(_, network)| !network.rules.gateways.is_empty());
    let has_limit = rows().any(|(_, network)| network.rules.max_hops.is_some());
    let mut line = |[beam, hops, apart, antennas, extra, longest, total, quality]: [&str; 8]| {
        let hops = if has_limit { format!(" {hops:>9}") } else { String::new() };
        let counts = format!("{apart:>10} {antennas:>9} {extra:>6}");
        let line = format!("{beam:>6}{hops} {counts} {longest:>13} {total:>13}  {quality}");
        writeln!(out, "{}", line.trim_end())
    };
    let apart = if has_gateways { "Unreached" } else { "Parts" };
    line([""; 8])?;
    line([
        "Beam",
        "Hop limit",
        apart,
        "Antennas",
        "Extra",
        "Longest link",
        "Total length",
        "Proved",
    ])?;
    for (plan, network) in rows() {
        let apart = if has_gateways { network.unreached } else { network.parts };
        line([
            &plan.beam.to_string(),
            &network.rules.max_hops.map(|hops| hops.to_string()).unwrap_or_default(),
            &whole(apart),
            &whole(network.antenna_count),
            &whole(network.extra_antennas),
            &format_length(plan.coordinates, network.longest_link),
            &format_length(plan.coordinates, plan.weight),
            proved(plan, network, apart),
        ])?;
    }
    Ok(())
}

/// How far down the aims the plan is proved best.
fn proved(plan: &Plan, network: &Network, apart: usize) -> &'static str {
    match network.bounds {
        _ if plan.optimal => "optimal",
        bounds if bounds.apart < apart => "nothing",
        bounds if bounds.extra_antennas == network.extra_antennas => "fewest antennas",
        _ if network.rules.gateways.is_empty() => "fewest parts",
        _ => "fewest unreached",
    }
}

/// The columns that a plan under rules adds.
fn counts(plan: &Plan) -> impl Iterator<Item = (&'static str, Option<usize>)> {
    plan.network.iter().flat_map(|network| {
        [
            ("max_hops", network.rules.max_hops.map(|hops| hops as usize)),
            ("parts", Some(network.parts)),
            ("unreached", Some(network.unreached)),
            ("antenna_count", Some(network.antenna_count)),
            ("extra_antennas", Some(network.extra_antennas)),
        ]
    })
}

fn csv(plans: &[Plan], rows: &[SweepRow], unit: &str, out: &mut dyn Write) -> io::Result<()> {
    let text = &mut format!(
        "angle_deg,weight{unit},longest_link{unit},mst_weight{unit},lower_bound{unit},optimal"
    );
    let keys = plans.first().into_iter().flat_map(counts);
    keys.for_each(|(key, _)| put!(text, ",", key));
    text.push('\n');
    for (plan, row) in plans.iter().zip(rows) {
        put!(text, row.beam.degrees(), ",", row.weight, ",", row.longest_link, ",");
        put!(text, row.mst_weight, ",", plan.lower_bound, ",", plan.optimal);
        counts(plan).for_each(|(_, count)| put!(text, ",", Or(count, "")));
        text.push('\n');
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
        put!(text, ", \"optimal\": ", plan.optimal);
        counts(plan).for_each(|(key, count)| put!(text, ", \"", key, "\": ", Or(count, "null")));
        text.push('}');
    }
    writeln!(out, "{text}\n  ]\n}}")
}
