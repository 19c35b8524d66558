//! What cheap, rounded measures say for certain about lengths.

use std::cmp::Ordering;

use glam::DVec2;

use crate::coordinates::Coordinates;
use crate::ellipsoid::{LONGEST_GEODESIC_M, ROUNDING_M, TIGHTEST_RADIUS_M};
use crate::predicates::{ROUNDOFF, compare_lengths};

/// Far more than the three roundings of a planar distance, so that a caller may add its own.
const PLANAR_MARGIN: f64 = 1e-12;
/// A squared distance carries four roundings, each of at most one representable value. So two of
/// them can be in the wrong order only within half this many.
const UNCERTAIN_ULPS: u64 = 16;

/// A rounded measure of a segment that sorts like its length, but for keys that are close.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct LengthKey(u64);

impl LengthKey {
    /// Whether only [`Coordinates::compare_close`] can order the two segments.
    #[inline]
    pub fn is_close_to(self, other: Self) -> bool {
        self.0.abs_diff(other.0) <= UNCERTAIN_ULPS
    }
}

#[doc(hidden)]
impl Coordinates {
    /// The key of the segment between `ends`.
    #[inline]
    pub fn length_key(self, [from, to]: [DVec2; 2]) -> LengthKey {
        LengthKey(f64::to_bits(match self {
            Self::Planar => from.distance_squared(to),
            Self::Geographic => self.length(from, to),
        }))
    }

    /// The order of the lengths of two segments, each with its key: exact in the plane, and by
    /// [`Self::length`] on the Earth.
    #[inline]
    pub fn compare_close(self, segments: [(LengthKey, [DVec2; 2]); 2]) -> Ordering {
        let [first, second] = segments;
        match self {
            Self::Planar => compare_lengths(first.1, second.1),
            Self::Geographic => first.0.cmp(&second.0),
        }
    }

    /// A lower bound on the length between two points whose places under [`Self::in_space`] are
    /// `chord` or more apart.
    #[inline]
    pub fn least_length(self, chord: f64) -> f64 {
        match self {
            Self::Planar => chord * (1.0 - PLANAR_MARGIN),
            Self::Geographic => (chord - ROUNDING_M).max(0.0),
        }
    }

    /// An upper bound on the length between two points whose places are at most `chord` apart.
    #[inline]
    pub fn greatest_length(self, chord: f64) -> f64 {
        match self {
            Self::Planar => chord * (1.0 + PLANAR_MARGIN),
            // By Schur's theorem a geodesic is no longer than the arc of the tightest radius over
            // its chord, and asin x ≤ x + x³/5 up to x = 1/2.
            Self::Geographic if chord <= TIGHTEST_RADIUS_M => {
                let bend = chord * (1.0 / TIGHTEST_RADIUS_M);
                chord * (1.0 + bend * bend * 0.05) + ROUNDING_M
            }
            Self::Geographic => LONGEST_GEODESIC_M,
        }
    }

    /// Whether one link is shorter than another beyond doubt, given the squared distances between
    /// their ends' places.
    #[inline]
    pub fn is_surely_shorter(self, squared: f64, other_squared: f64) -> bool {
        match self {
            // Each square carries four roundings, and the product one more.
            Self::Planar => squared < other_squared * (1.0 - 16.0 * ROUNDOFF),
            Self::Geographic => {
                self.greatest_length(squared.sqrt()) < self.least_length(other_squared.sqrt())
            }
        }
    }
}
