//! The lines that terrain adds about a plan's links.

use std::io::{self, Write};

use bat_io::SavedPlan;
use bat_io::wording::{counted, listed};

use super::{MOST_NAMED, line};

pub(super) fn write(saved: &SavedPlan, out: &mut dyn Write) -> io::Result<()> {
    let Some(sight) = &saved.sight else { return Ok(()) };
    let links = || saved.plan.links.iter().zip(&sight.links);
    let name = |link: &bat_core::Link| {
        format!("{:.40} – {:.40}", saved.names.get(link.from), saved.names.get(link.to))
    };
    let clearances = links().filter_map(|(link, sight)| Some((sight.clearance?, link)));
    if let Some((least, link)) = clearances.min_by(|a, b| a.0.total_cmp(&b.0)) {
        line(out, "Clearance", &format!("the least is {least:.2} m, on {}", name(link)))?;
    }
    let guessed: Vec<_> =
        links().filter(|(_, sight)| sight.guessed).map(|(link, _)| link).collect();
    if guessed.is_empty() {
        return Ok(());
    }
    let count = counted(guessed.len(), "link");
    let named = listed(guessed.into_iter().map(name), MOST_NAMED / 2);
    line(out, "Guessed", &format!("{count} over missing data: {named}"))
}
