//! What is measured along one link.

/// The shortest line between two points.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Leg {
    /// Its length.
    pub length: f64,
    /// The bearing at the first point, towards the second.
    pub bearing: f64,
    /// The bearing at the second point, towards the first.
    pub back_bearing: f64,
}

/// Brings an angle from [−360, 720) into [0, 360).
#[inline]
pub(crate) fn compass(degrees: f64) -> f64 {
    let turned = degrees + if degrees < 0.0 { 360.0 } else { 0.0 };
    turned - if turned >= 360.0 { 360.0 } else { 0.0 }
}
