//! Rectangles, the placing of a map on a sheet, and round steps for its scales.

use bat_core::DVec2;

/// An upright rectangle.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Rect {
    pub(super) min: DVec2,
    pub(super) max: DVec2,
}

impl Rect {
    pub(super) fn at(min: DVec2, size: DVec2) -> Self {
        Self { min, max: min + size }
    }

    /// The smallest rectangle that holds `points`; the origin if there are none.
    pub(super) fn around(points: impl IntoIterator<Item = DVec2>) -> Self {
        let mut points = points.into_iter();
        points.next().map_or(Self::at(DVec2::ZERO, DVec2::ZERO), |first| {
            points.fold(Self::at(first, DVec2::ZERO), Self::including)
        })
    }

    pub(super) fn including(self, point: DVec2) -> Self {
        Self { min: self.min.min(point), max: self.max.max(point) }
    }

    pub(super) fn grown(self, margin: f64) -> Self {
        Self { min: self.min - margin, max: self.max + margin }
    }

    pub(super) fn size(self) -> DVec2 {
        self.max - self.min
    }

    pub(super) fn center(self) -> DVec2 {
        self.min + self.size() / 2.0
    }

    pub(super) fn contains(self, point: DVec2) -> bool {
        point.cmpge(self.min).all() && point.cmple(self.max).all()
    }

    pub(super) fn overlaps(self, other: Self) -> bool {
        self.min.cmplt(other.max).all() && other.min.cmplt(self.max).all()
    }

    /// The part of a segment that lies inside.
    pub(super) fn clip(self, from: DVec2, to: DVec2) -> Option<[DVec2; 2]> {
        let (mut enter, mut leave) = (0.0f64, 1.0f64);
        for axis in 0..2 {
            let step = to[axis] - from[axis];
            let [low, high] = [self.min, self.max].map(|corner| corner[axis] - from[axis]);
            if step != 0.0 {
                enter = enter.max((low / step).min(high / step));
                leave = leave.min((low / step).max(high / step));
            } else if low > 0.0 || high < 0.0 {
                return None;
            }
        }
        (enter < leave).then(|| [from.lerp(to, enter), from.lerp(to, leave)])
    }
}

/// Takes map positions (y up) to a frame on the sheet (y down).
#[derive(Clone, Copy, Debug)]
pub(super) struct View {
    pub(super) frame: Rect,
    /// Sheet units to a map unit.
    pub(super) scale: f64,
    center: DVec2,
}

const FLIP: DVec2 = DVec2::new(1.0, -1.0);

impl View {
    /// Shows `bounds` as large as fits in a frame at `corner`, with `padding` inside it. The frame
    /// is as wide as `room`, and no higher than it needs to be.
    pub(super) fn fitting(bounds: Rect, corner: DVec2, room: DVec2, padding: DVec2) -> Self {
        let scale = ((room - 2.0 * padding) / bounds.size()).min_element();
        let scale = if scale.is_finite() { scale } else { 1.0 };
        let height = (bounds.size().y * scale + 2.0 * padding.y).max(room.x / 6.0).round();
        Self { frame: Rect::at(corner, room.with_y(height)), scale, center: bounds.center() }
    }

    /// The same view with its frame at `corner`.
    pub(super) fn moved_to(self, corner: DVec2) -> Self {
        Self { frame: Rect::at(corner, self.frame.size()), ..self }
    }

    pub(super) fn on_sheet(&self, point: DVec2) -> DVec2 {
        self.frame.center() + (point - self.center) * self.scale * FLIP
    }

    pub(super) fn on_map(&self, point: DVec2) -> DVec2 {
        self.center + (point - self.frame.center()) / self.scale * FLIP
    }

    /// The part of the map that the frame shows.
    pub(super) fn shown(&self) -> Rect {
        Rect::around([self.frame.min, self.frame.max].map(|corner| self.on_map(corner)))
    }
}

/// The unit vector on the sheet that points `heading` degrees clockwise from its top.
pub(super) fn toward(heading: f64) -> DVec2 {
    DVec2::from(heading.to_radians().sin_cos()) * FLIP
}

/// The largest of 1, 2 and 5 times a power of ten that is at most `limit`.
pub(super) fn round_below(limit: f64) -> f64 {
    let power = 10f64.powf(limit.log10().floor());
    [5.0, 2.0].map(|digit| digit * power).into_iter().find(|&step| step <= limit).unwrap_or(power)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn round_numbers_stay_below_their_limit() {
        assert_eq!([1.0, 1.9, 2.0, 49.0, 730.0].map(round_below), [1.0, 1.0, 2.0, 20.0, 500.0]);
    }
}
