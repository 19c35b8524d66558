//! What `solve` tells a person about a plan.

use std::io::{self, Write};
use std::path::Path;

use bat_core::{Method, Options, Plan, Stop};
use bat_io::Names;
use bat_io::keywords::effort_name;
use bat_io::wording::{counted, excess, format_length, printable};

/// A plan and where it came from.
pub(crate) struct Summary<'a> {
    pub(crate) input: &'a str,
    pub(crate) description: &'a str,
    pub(crate) options: &'a Options,
    pub(crate) plan: &'a Plan,
    pub(crate) names: &'a Names,
}

impl Summary<'_> {
    pub(crate) fn write(&self, written: &[&Path], out: &mut dyn Write) -> io::Result<()> {
        let plan = self.plan;
        let length = |length| format_length(plan.coordinates, length);
        self.write_input(out)?;
        line(out, "Beam", &plan.beam.to_string())?;
        line(out, "Method", &self.method())?;
        line(out, "Links", &self.links())?;
        line(out, "Total length", &length(plan.weight))?;
        if plan.mst_weight > 0.0 {
            let (ratio, mst) = (plan.weight / plan.mst_weight, length(plan.mst_weight));
            line(out, "Ratio", &format!("{ratio:.3} × the MST ({mst}), which ignores the beam"))?;
        }
        if let Some(path) = plan.path.as_ref().filter(|path| path.weight > 0.0) {
            let (ratio, hops) = (plan.weight / path.weight, counted(path.max_hops as usize, "hop"));
            let path = length(path.weight);
            line(out, "Path", &format!("{ratio:.3} × the path ({path}), each step within {hops}"))?;
        }
        line(out, "Quality", &self.quality())?;
        if let Some(ratio) = plan.guarantee {
            line(out, "Guarantee", &format!("at most {ratio} × the MST on any input"))?;
        }
        line(out, "Checked", "all sites are connected, and each site's links fit its beam")?;
        write_ending(plan.stop, written, out)
    }

    pub(crate) fn write_input(&self, out: &mut dyn Write) -> io::Result<()> {
        let count = self.plan.sites.len();
        let repeats = bat_io::wedges::repeats(self.plan).count();
        let mut sites = format!("{}: {}", self.input, counted(count, "site"));
        if repeats > 0 {
            sites += &format!(" at {}", counted(count - repeats, "position"));
        }
        line(out, "Input", &sites)?;
        line(out, "Read as", self.description)
    }

    pub(crate) fn method(&self) -> String {
        let Options { effort, seed, keep_order, .. } = *self.options;
        let name = self.plan.method.name();
        match self.plan.method {
            Method::Search | Method::Exact => {
                format!("{name}, {} effort, seed {seed}", effort_name(effort))
            }
            _ if keep_order => format!("{name}, along the input's order"),
            _ => name.to_owned(),
        }
    }

    fn links(&self) -> String {
        let Plan { links, lengths, coordinates, .. } = self.plan;
        let count = counted(links.len(), "link");
        let longest = links.iter().zip(lengths).max_by(|a, b| a.1.total_cmp(b.1));
        let Some((link, &length)) = longest.filter(|longest| *longest.1 > 0.0) else {
            return count;
        };
        let [from, to] = [link.from, link.to].map(|site| self.names.get(site));
        let length = format_length(*coordinates, length);
        format!("{count}; the longest is {length}, from {from:.40} to {to:.40}")
    }

    fn quality(&self) -> String {
        let Plan { weight, lower_bound, mst_weight, coordinates, optimal, .. } = *self.plan;
        if optimal {
            return "proven optimal".to_owned();
        }
        let asked = self.options.bound || self.plan.method == Method::Exact;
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

pub(crate) fn write_ending(
    stop: Option<Stop>,
    written: &[&Path],
    out: &mut dyn Write,
) -> io::Result<()> {
    if let Some(stop) = stop {
        let cause = if stop == Stop::TimeLimit { "at the time limit" } else { "by Ctrl-C" };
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
