//! The rules that a site list holds for each site.

use bat_core::{AntennaLimit, BeamWidth, Rules, SiteId};

use super::error::TaskError;
use super::options::RuleOptions;
use crate::read::{ExtraColumn, SiteList, quote};

const YES: [&str; 12] =
    ["yes", "y", "true", "t", "x", "✓", "gateway", "gw", "ja", "oui", "si", "sí"];
const NO: [&str; 8] = ["no", "n", "false", "f", "-", "null", "nein", "non"];

/// Sets the rules that `options` take from columns of `sites`, which were read from `input`.
pub(super) fn apply(
    options: &RuleOptions,
    sites: &SiteList,
    input: &str,
    rules: &mut Rules,
) -> Result<(), TaskError> {
    let table = Table { sites, input };
    if let Some(name) = &options.angle_column {
        rules.site_beams = table.cells("angle_column", name, beam)?;
    }
    if let Some(name) = &options.antennas_column {
        rules.site_antennas = table.cells("antennas_column", name, antennas)?;
    }
    if let Some(name) = &options.gateway_column {
        let marks = (0..).map(SiteId).zip(table.cells("gateway_column", name, mark)?);
        rules.gateways.extend(marks.filter(|&(_, mark)| mark == Some(true)).map(|(site, _)| site));
        if rules.gateways.is_empty() && options.gateway.is_empty() {
            let cause =
                format!("{} marks no site as a gateway with yes, true, 1 or x", quote(name));
            return Err(TaskError::setting("gateway_column", cause));
        }
    }
    Ok(())
}

/// Each site's height above the ground, unless its cell is empty.
pub(super) fn heights(
    name: &str,
    sites: &SiteList,
    input: &str,
) -> Result<Vec<Option<f64>>, TaskError> {
    Table { sites, input }.cells("height_column", name, |column, site| {
        let plain = column.number(site).map(|number| number.to_string());
        let height =
            crate::sight::metres(&plain.unwrap_or_else(|| column.text(site).replace(',', ".")));
        height.map_err(|_| "a height from 0 to 100000 m, such as 12, 12m or 40ft")
    })
}

struct Table<'a> {
    sites: &'a SiteList,
    input: &'a str,
}

impl Table<'_> {
    /// Each site's cell, unless it is empty. `parse` fails with what a cell should be.
    fn cells<T>(
        &self,
        option: &'static str,
        name: &str,
        parse: fn(ExtraColumn, SiteId) -> Result<T, &'static str>,
    ) -> Result<Vec<Option<T>>, TaskError> {
        let column = self.sites.extra_column(name).ok_or_else(|| {
            TaskError::setting(option, format!("the sites were read without {}", quote(name)))
        })?;
        let cell = |site| match column.text(site) {
            "" => Ok(None),
            text => parse(column, site).map(Some).map_err(|expected| TaskError::Entry {
                file: self.input.to_owned(),
                line: column.line(site),
                cause: format!(
                    "site {} has {} in column {}; expected {expected}, or nothing",
                    quote(&self.sites.name(site)),
                    quote(text),
                    quote(name)
                ),
            }),
        };
        (0..self.sites.points.len()).map(SiteId::new).map(cell).collect()
    }
}

fn beam(column: ExtraColumn, site: SiteId) -> Result<BeamWidth, &'static str> {
    let with_sign = || column.text(site).strip_suffix('°')?.trim().replace(',', ".").parse().ok();
    let beam = column.number(site).or_else(with_sign).map(BeamWidth::narrow);
    beam.and_then(Result::ok).ok_or("an angle from 1 to 360")
}

fn antennas(column: ExtraColumn, site: SiteId) -> Result<AntennaLimit, &'static str> {
    let count = column.number(site).filter(|count| count.fract() == 0.0);
    let limit = count.and_then(|count| AntennaLimit::new(count as u32).ok());
    limit.ok_or("a whole number of antennas from 1 to 16")
}

fn mark(column: ExtraColumn, site: SiteId) -> Result<bool, &'static str> {
    let word = column.text(site).to_lowercase();
    match column.number(site) {
        Some(1.0) => Ok(true),
        Some(0.0) => Ok(false),
        _ if YES.contains(&&*word) => Ok(true),
        _ if NO.contains(&&*word) => Ok(false),
        _ => Err("yes or no, true or false, 1 or 0"),
    }
}
