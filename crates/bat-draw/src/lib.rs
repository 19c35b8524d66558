//! Pictures of plans: maps, the paper's phases, the sweep chart and the interactive page.

mod chart;
mod font;
mod graticule;
mod labels;
mod layers;
mod legend;
mod map;
mod page;
mod phases;
mod projection;
mod raster;
mod row;
mod save;
mod scene;
mod svg;
#[cfg(test)]
mod tests;
mod view;

pub use chart::sweep_chart;
pub use map::map;
pub use page::page;
pub use phases::phases;
pub use save::{Format, save};

/// The file format of a still picture.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Image {
    /// Vector graphics.
    Svg,
    /// Pixels.
    Png,
}

/// Okabe and Ito's colours, which colour-blind readers can tell apart, and some greys.
mod color {
    pub(super) const INK: &str = "#1b2733";
    pub(super) const MUTED: &str = "#5c6975";
    pub(super) const RULE: &str = "#aab3bc";
    pub(super) const GRID: &str = "#e1e6ea";
    pub(super) const BLUE: &str = "#0072b2";
    pub(super) const ORANGE: &str = "#e69f00";
    pub(super) const GREEN: &str = "#009e73";
    pub(super) const VERMILION: &str = "#d55e00";
    pub(super) const PURPLE: &str = "#cc79a7";
}
