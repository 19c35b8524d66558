//! The bridge lemma: if two fours have no mutual link, any other site is seen by a member of each
//! such that the two are at most 90° apart.

use rayon::prelude::*;

use super::directions::{Compass, Configuration, FOUR, Placement};

/// Room for the multiples of 90° from both axes.
const CLASSES: i32 = 16;
const SPARE: usize = 8;

/// Whether the spare can always bridge with a quadrant of one of the first `fours` as its cone.
fn always_bridges(fours: usize) -> bool {
    let compass = Compass::new(CLASSES);
    compass.placements(2).into_par_iter().all(|second| {
        let cones = [Placement::FIRST, second]
            .map(|placement| [0, 1, 2, 3].map(|i| compass.arc(placement, FOUR.cones[i])));
        let bridges = |known: &Configuration| {
            cones[..fours].as_flattened().iter().any(|&quadrant| {
                let is_mutual = |four: usize, i: usize| {
                    known.is_within(
                        SPARE,
                        4 * four + i,
                        quadrant & compass.reversed(cones[four][i]),
                    )
                };
                (0..2).all(|four| (0..4).any(|i| is_mutual(four, i)))
            })
        };
        let unlinked = Configuration::unlinked(&compass, &FOUR, second, compass.all);
        unlinked.is_none_or(|known| known.with_spare().implies(&bridges))
    })
}

#[test]
fn any_site_bridges_two_fours_that_have_no_mutual_link() {
    assert!(always_bridges(2));
}

#[test]
fn the_search_fails_with_the_quadrants_of_one_four_only() {
    assert!(!always_bridges(1));
}
