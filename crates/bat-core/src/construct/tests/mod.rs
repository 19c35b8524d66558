//! The constructions on instances, and the lemmas of their proofs that a computer checks.

mod bridge_lemma;
mod bridges;
mod directions;
mod handover_lemma;
mod link_lemma;
mod plans;
mod spanners;
mod trees;
mod uncrossing;
