//! The formats of still pictures.

/// The file format of a still picture.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Image {
    /// Vector graphics.
    Svg,
    /// Pixels. This needs the feature `png`.
    #[cfg(feature = "png")]
    Png,
}
