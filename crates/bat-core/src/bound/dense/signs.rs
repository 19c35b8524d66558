//! A sparse matrix whose products need only additions.

use rayon::prelude::*;

/// Below this many coefficients an iteration is too short to share among threads.
const PARALLEL_SIZE: usize = 200_000;
/// The fewest rows that are worth a task of their own.
const CHUNK: usize = 256;

/// Rows of coefficients that are +1 or −1.
pub(super) struct SignMatrix {
    /// Row `r` has +1 from `bounds[2r]` to `bounds[2r + 1]` and −1 from there to `bounds[2r + 2]`.
    bounds: Vec<u32>,
    indices: Vec<u32>,
}

impl SignMatrix {
    pub(super) fn new() -> Self {
        Self { bounds: vec![0], indices: Vec::new() }
    }

    pub(super) fn push(&mut self, plus: &[u32], minus: &[u32]) {
        for part in [plus, minus] {
            self.indices.extend_from_slice(part);
            self.bounds.push(self.indices.len() as u32);
        }
    }

    /// The number of coefficients.
    pub(super) fn size(&self) -> usize {
        self.indices.len()
    }

    fn rows(&self) -> usize {
        self.bounds.len() / 2
    }

    fn part(&self, part: usize) -> &[u32] {
        &self.indices[self.bounds[part] as usize..self.bounds[part + 1] as usize]
    }

    pub(super) fn row(&self, row: usize) -> &[u32] {
        &self.indices[self.bounds[2 * row] as usize..self.bounds[2 * row + 2] as usize]
    }

    #[inline]
    fn dot(&self, row: usize, vector: &[f64]) -> f64 {
        gather(self.part(2 * row), vector) - gather(self.part(2 * row + 1), vector)
    }

    pub(super) fn multiply(&self, vector: &[f64], product: &mut [f64]) {
        let fill = |(row, value): (usize, &mut f64)| *value = self.dot(row, vector);
        if self.indices.len() < PARALLEL_SIZE {
            product.iter_mut().enumerate().for_each(fill);
        } else {
            product.par_iter_mut().enumerate().with_min_len(CHUNK).for_each(fill);
        }
    }

    pub(super) fn transposed(&self, columns: usize) -> Self {
        let entries = || {
            (0..2 * self.rows()).flat_map(move |part| {
                let slot = move |&column: &u32| (2 * column as usize + part % 2, part / 2);
                self.part(part).iter().map(slot)
            })
        };
        let mut bounds = vec![0; 2 * columns + 1];
        entries().for_each(|(part, _)| bounds[part + 1] += 1);
        (1..bounds.len()).for_each(|part| bounds[part] += bounds[part - 1]);
        let mut next = bounds.clone();
        let mut indices = vec![0; self.indices.len()];
        entries().for_each(|(part, row)| {
            indices[next[part] as usize] = row as u32;
            next[part] += 1;
        });
        Self { bounds, indices }
    }
}

#[inline]
pub(super) fn gather(indices: &[u32], vector: &[f64]) -> f64 {
    let (fours, rest) = indices.as_chunks::<4>();
    let at = |index: u32| vector[index as usize];
    let sum = rest.iter().fold(0.0, |sum, &index| sum + at(index));
    fours.iter().fold(sum, |sum, &[a, b, c, d]| sum + ((at(a) + at(b)) + (at(c) + at(d))))
}
