//! What `solve` tells a person about a plan.

mod apart;
mod rules;
mod sight;
mod source;

use std::io::{self, Write};
use std::path::Path;

use bat_core::{BeamWidth, Method, Options, Plan, SiteId, Stop};
use bat_io::keywords::effort_name;
use bat_io::wording::{counted, excess, format_length, listed, printable, whole};
use bat_io::{Names, SavedPlan};

pub(crate) use self::apart::not_connected;
pub(crate) use self::source::Source;

/// The most sites that a line names.
const MOST_NAMED: usize = 6;

/// A plan and where it came from.
pub(crate) struct Summary<'a> {
    pub(crate) source: &'a Source,
    pub(crate) options: &'a Options,
    pub(crate) saved: &'a SavedPlan,
}

impl Summary<'_> {
    pub(crate) fn write(&self, written: &[&Path], out: &mut dyn Write) -> io::Result<()> {
        let SavedPlan { plan, names, .. } = self.saved;
        let network = plan.network.as_ref();
        let length = |length| format_length(plan.coordinates, length);
        self.source.write(Some(plan), out)?;
        line(out, "Beam", &beams(plan))?;
        if let Some(text) = network.and_then(|network| rules::limits(plan, &network.rules)) {
            line(out, "Rules", &text)?;
        }
        line(out, "Method", &method(plan, self.options))?;
        if let Some(network) = network {
            rules::write_aims(plan, network, names, out)?;
        }
        line(out, "Links", &self.links())?;
        sight::write(self.saved, out)?;
        line(out, "Total length", &length(plan.weight))?;
        if plan.mst_weight > 0.0 && network.is_none_or(|network| network.parts == 1) {
            let (ratio, mst) = (plan.weight / plan.mst_weight, length(plan.mst_weight));
            let ignored = if network.is_some() { "the beam and the rules" } else { "the beam" };
            line(out, "Ratio", &format!("{ratio:.3} × the MST ({mst}), which ignores {ignored}"))?;
        }
        if let Some(path) = plan.path.as_ref().filter(|path| path.weight > 0.0) {
            let (ratio, hops) = (plan.weight / path.weight, counted(path.max_hops as usize, "hop"));
            let path = length(path.weight);
            line(out, "Path", &format!("{ratio:.3} × the path ({path}), each step within {hops}"))?;
        }
        line(out, "Quality", &self.quality())?;
        if let Some(ratio) = plan.guarantee {
            // Any rounding of this one would claim more or less than is proved.
            let ratio = if ratio == 16.0 / 3.0 { "16/3".to_owned() } else { ratio.to_string() };
            line(out, "Guarantee", &format!("at most {ratio} × the MST on any input"))?;
        }
        if let Some(ratio) = network.and_then(|network| network.longest_guarantee) {
            let text = format!("the longest link is at most {ratio} × the MST's on any input");
            line(out, "Guarantee", &text)?;
        }
        let checked = match network {
            Some(_) => "the plan keeps every rule, and each antenna's links fit its beam",
            None => "all sites are connected, and each site's links fit its beam",
        };
        line(out, "Checked", checked)?;
        write_ending(plan.stop, written, out)?;
        apart::write(self.saved, out)
    }

    fn links(&self) -> String {
        let Plan { links, lengths, coordinates, network, .. } = &self.saved.plan;
        let mut count = counted(links.len(), "link");
        if let Some(required) =
            network.as_ref().map(|it| it.rules.required.len()).filter(|&n| n > 0)
        {
            count += &format!(", {} of them required", whole(required));
        }
        let longest = links.iter().zip(lengths).max_by(|a, b| a.1.total_cmp(b.1));
        let Some((link, &length)) = longest.filter(|longest| *longest.1 > 0.0) else {
            return count;
        };
        let [from, to] = [link.from, link.to].map(|site| self.saved.names.get(site));
        let length = format_length(*coordinates, length);
        format!("{count}; the longest is {length}, from {from:.40} to {to:.40}")
    }

    fn quality(&self) -> String {
        let plan = &self.saved.plan;
        let Plan { weight, lower_bound, mst_weight, coordinates, optimal, .. } = *plan;
        if optimal {
            return "proven optimal".to_owned();
        }
        let asked = self.options.bound || plan.method == Method::Exact;
        if let Some(network) = &plan.network {
            return rules::quality(plan, network)
                + if asked { "" } else { "; --bound gets closer" };
        }
        let basis = match asked {
            _ if lower_bound > mst_weight => {
                format!("lower bound {}", format_length(coordinates, lower_bound))
            }
            true => "by the MST".to_owned(),
            false => "by the MST; --bound gets closer".to_owned(),
        };
        format!("at most {} above the optimum ({basis})", excess(weight, lower_bound))
    }
}

fn beams(plan: &Plan) -> String {
    let own = plan.network.iter().flat_map(|network| 0..network.rules.site_beams.len());
    let beams = own.map(|site| plan.beam_of(SiteId::new(site)));
    let by_width = |a: &BeamWidth, b: &BeamWidth| a.degrees().total_cmp(&b.degrees());
    match (beams.clone().min_by(by_width), beams.max_by(by_width)) {
        (Some(least), Some(most)) if least != most => format!("{least} to {most}, by site"),
        (only, _) => only.unwrap_or(plan.beam).to_string(),
    }
}

pub(crate) fn method(plan: &Plan, options: &Options) -> String {
    let Options { effort, seed, keep_order, .. } = *options;
    let name = plan.method.name();
    match plan.method {
        Method::Search | Method::Exact => {
            format!("{name}, {} effort, seed {seed}", effort_name(effort))
        }
        _ if keep_order => format!("{name}, along the input's order"),
        _ => name.to_owned(),
    }
}

/// The first few of `sites` by name, and how many more there are.
pub(crate) fn named(sites: &[SiteId], names: &Names) -> String {
    listed(sites.iter().map(|&site| format!("{:.40}", names.get(site))), MOST_NAMED)
}

pub(crate) fn write_ending(
    stop: Option<Stop>,
    written: &[&Path],
    out: &mut dyn Write,
) -> io::Result<()> {
    if let Some(stop) = stop {
        let cause = match stop {
            Stop::TimeLimit => "at the time limit",
            Stop::MemoryLimit => "at a proof's limit on memory",
            _ => "by Ctrl-C",
        };
        line(out, "Stopped", &format!("{cause}, with the best valid plan so far"))?;
    }
    if !written.is_empty() {
        let paths: Vec<_> = written.iter().map(|path| path.to_string_lossy()).collect();
        line(out, "Wrote", &paths.join(", "))?;
    }
    Ok(())
}

pub(crate) fn line(out: &mut dyn Write, label: &str, text: &str) -> io::Result<()> {
    writeln!(out, "{label:<14}{}", printable(text))
}
