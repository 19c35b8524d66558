//! What a plan must be like to be written or drawn. It may still be wrong.

use bat_core::Plan;

use super::error::WriteError;

/// No two valid sites are this far apart.
const BEYOND_ANY_LENGTH: f64 = 1e51;

/// Checks that every index of `plan` points at something, and that every figure is possible.
///
/// # Errors
/// [`WriteError::Malformed`], with the first thing that is amiss.
pub fn well_formed(plan: &Plan) -> Result<(), WriteError> {
    let demand = |holds: bool, cause| holds.then_some(()).ok_or(WriteError::Malformed(cause));
    let count = plan.sites.len();
    demand(count > 0, "it has no sites")?;
    demand(plan.azimuths.len() == count, "the azimuths are not one for each site")?;
    demand(plan.lengths.len() == plan.links.len(), "the lengths are not one for each link")?;
    let ends = plan.links.iter().flat_map(|link| [&link.from, &link.to]);
    let mut named = ends.chain(plan.path.iter().flat_map(|path| &path.sites));
    demand(named.all(|site| site.index() < count), "a link or the path names no site")?;
    let possible = |length| (0.0..BEYOND_ANY_LENGTH).contains(length);
    demand(plan.lengths.iter().all(possible), "a length is impossible")?;
    let possible = |azimuth| (0.0..360.0).contains(azimuth);
    demand(plan.azimuths.iter().flatten().all(possible), "an azimuth is impossible")
}
