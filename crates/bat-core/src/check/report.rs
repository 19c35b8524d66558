//! What a check of a plan finds.

use std::fmt;

use bat_graph::SiteId;

/// Something that a plan says of itself.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Claim {
    /// The links are a spanning tree.
    SpanningTree,
    /// The links of each site fit its beam.
    Beams,
    /// Sites at one position hang on the first of them.
    SharedAntennas,
    /// Each azimuth bisects its site's links.
    Azimuths,
    /// The lengths and the weight.
    Weight,
    /// The weight of the minimum spanning tree.
    MstWeight,
    /// The ratio to the MST is proved for the method, and kept.
    Guarantee,
    /// The path, its weight and its hops.
    Path,
    /// No valid tree is lighter than the lower bound.
    LowerBound,
    /// No valid tree is lighter than this one.
    Optimal,
}

impl fmt::Display for Claim {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::SpanningTree => "the links are a spanning tree",
            Self::Beams => "each site's links fit its beam",
            Self::SharedAntennas => "sites at one position share one antenna",
            Self::Azimuths => "each azimuth bisects its site's links",
            Self::Weight => "the lengths and the weight",
            Self::MstWeight => "the weight of the MST",
            Self::Guarantee => "the guarantee",
            Self::Path => "the path, its weight and its hops",
            Self::LowerBound => "the lower bound",
            Self::Optimal => "the tree is optimal",
        })
    }
}

/// One way in which a plan is wrong. Sites and links are named by their index.
#[derive(Clone, Copy, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Fault {
    /// A fault in the tree itself.
    #[error(transparent)]
    Tree(#[from] bat_graph::check::Fault),
    /// The plan has no sites.
    #[error("there are no sites")]
    NoSites,
    /// A site that repeats a position has a link other than the one to the first site there.
    #[error("site {site} is at the position of site {first}, and must be linked to that alone")]
    SecondAntenna {
        /// The site.
        site: SiteId,
        /// The first site at its position.
        first: SiteId,
    },
    /// The azimuths are not one for each site.
    #[error("there are {0} azimuths, which is not the number of sites")]
    AzimuthCount(usize),
    /// An azimuth is missing, outside [0, 360) or not centred on the site's links.
    #[error("site {site} has the azimuth {}, but the bisector of its links is {}", or_none(*stated), or_none(*actual))]
    Azimuth {
        /// The site.
        site: SiteId,
        /// The azimuth that was claimed.
        stated: Option<f64>,
        /// The bisector of its links.
        actual: Option<f64>,
    },
    /// A figure of the plan differs from the one derived from its sites and links.
    #[error("{figure} is stated as {stated}, but is {actual}")]
    Misstated {
        /// The figure's key in a saved plan.
        figure: &'static str,
        /// The value that was claimed.
        stated: f64,
        /// The value that was derived.
        actual: f64,
    },
    /// A figure of the plan is above what its other figures allow.
    #[error("{figure} is {value}, but may be at most {limit}: {reason}")]
    Exceeded {
        /// The figure's key in a saved plan.
        figure: &'static str,
        /// Its value.
        value: f64,
        /// The most that it may be.
        limit: f64,
        /// Where the limit comes from.
        reason: &'static str,
    },
    /// No proof gives this guarantee for the plan's method, beam and coordinates.
    #[error("no guarantee of {0} is proved for this method, angle and kind of coordinates")]
    UnprovedGuarantee(f64),
    /// The path is missing, or does not list the first site at each position exactly once.
    #[error("the path does not list the first site at each position exactly once")]
    NotAPath,
}

fn or_none(azimuth: Option<f64>) -> String {
    azimuth.map_or_else(|| "none".to_owned(), |degrees| format!("{degrees}°"))
}

/// The outcome of [`check`](crate::check()). The plan is sound if there are no faults.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Report {
    /// Everything that is wrong.
    pub faults: Vec<Fault>,
    /// The claims that were derived again and hold.
    pub confirmed: Vec<Claim>,
    /// The claims that agree with the rest of the plan, but that only a new solve could prove.
    pub unconfirmed: Vec<Claim>,
}

impl Report {
    /// Confirms `claim` if there are no `faults`.
    pub(super) fn record(&mut self, claim: Claim, faults: impl IntoIterator<Item: Into<Fault>>) {
        let before = self.faults.len();
        self.faults.extend(faults.into_iter().map(Into::into));
        self.confirmed.extend((self.faults.len() == before).then_some(claim));
    }
}
