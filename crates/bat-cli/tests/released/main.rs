//! A program written against the first release, which uses every item that was public then.
//!
//! If it no longer builds or passes, users' programs break too. Add to it, but never change it.
//! Functions are held to their signatures, and matches without a wildcard keep their enums closed.

mod cli;
mod geom;
mod graph;
mod solver;

use bat_geom::DVec2;

/// Its MST is the two links at the first site, of length 3 and 4.
const CORNER: [DVec2; 3] = [DVec2::ZERO, DVec2::new(3.0, 0.0), DVec2::new(0.0, 4.0)];

/// Builds only if each type has the traits, and can be shared between threads.
macro_rules! implements {
    ([$($bounds:tt)+] $($kind:ty),+) => {{
        fn holds<T: $($bounds)+ + std::fmt::Debug + Send + Sync + Unpin>() {}
        $(holds::<$kind>();)+
    }};
}
use implements;
