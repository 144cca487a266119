//! Weight vectors that are drawn towards sparse 0/1 inputs: the layer that GLVQ and the SOM share.

use std::ops::Range;

use ndarray::{Array1, Array2, Axis, Zip, s};

use super::random::Random;
use crate::error::{Result, refuse};

/// The ladder of a learning rate.
pub(super) const RATES: &[f64] = &[0.05, 0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9, 1.0];

/// Each node's vector is its column of `weights` times its `scale`. Moving towards an input shrinks the
/// scale and touches only the input's ones, so it costs their number and not the vector's length.
#[derive(Debug, Clone)]
pub(super) struct Prototypes {
    weights: Array2<f64>,
    scale: Array1<f64>,
    squared_norm: Array1<f64>,
    /// Each node's dot product with the input last shown.
    overlap: Array1<f64>,
}

impl Prototypes {
    /// They take 320 MB.
    const MOST_WEIGHTS: usize = 40_000_000;

    pub fn check_size(nodes: usize, length: usize) -> Result<()> {
        if nodes * length > Self::MOST_WEIGHTS {
            let most = Self::MOST_WEIGHTS;
            refuse!(
                "{nodes} nodes of {length} weights are too large (the limit is {most} in all); use search"
            );
        }
        Ok(())
    }

    /// Weights uniform in `[0, ceiling)`.
    pub fn random(nodes: usize, length: usize, ceiling: f64, random: &mut Random) -> Self {
        let mut prototypes = Self {
            weights: Array2::from_shape_simple_fn((length, nodes), || ceiling * random.unit()),
            scale: Array1::ones(nodes),
            squared_norm: Array1::zeros(nodes),
            overlap: Array1::zeros(nodes),
        };
        prototypes.apply_scales();
        prototypes
    }

    /// Multiplies the scales in and clears rounding from the norms. Returns the weights, a column a node.
    pub fn apply_scales(&mut self) -> &Array2<f64> {
        self.squared_norm.fill(0.0);
        for mut row in self.weights.rows_mut() {
            Zip::from(&mut row).and(&self.scale).and(&mut self.squared_norm).for_each(
                |weight, scale, norm| {
                    // Weights that only ever shrink would turn subnormal, which is very slow.
                    *weight = if *weight * scale < 1e-100 { 0.0 } else { *weight * scale };
                    *norm += *weight * *weight;
                },
            );
        }
        self.scale.fill(1.0);
        &self.weights
    }

    pub fn weight(&self, node: usize, position: usize) -> f64 {
        self.weights[[position, node]] * self.scale[node]
    }

    pub fn nodes(&self) -> usize {
        self.weights.len_of(Axis(1))
    }

    fn overlaps(&self, input: &[usize]) -> Array1<f64> {
        let mut sum = Array1::zeros(self.nodes());
        input.iter().for_each(|&position| sum += &self.weights.row(position));
        sum * &self.scale
    }

    fn distances_given(&self, input: &[usize], overlap: &Array1<f64>) -> Array1<f64> {
        let ones = input.len() as f64;
        Zip::from(&self.squared_norm).and(overlap).map_collect(|norm, dot| (norm - 2.0 * dot + ones).max(0.0))
    }

    /// The squared distance from an input to each node.
    pub fn distances(&self, input: &[usize]) -> Array1<f64> {
        self.distances_given(input, &self.overlaps(input))
    }

    /// As `distances`, and readies `attract` for this input.
    pub fn show(&mut self, input: &[usize]) -> Array1<f64> {
        self.overlap = self.overlaps(input);
        self.distances_given(input, &self.overlap)
    }

    /// Moves each of `nodes` the fraction `rate(node)` of the way to the input last shown.
    pub fn attract(&mut self, input: &[usize], nodes: Range<usize>, rate: impl Fn(usize) -> f64) {
        if self.scale.iter().any(|&scale| scale < 1e-100) {
            self.apply_scales();
        }
        let increment = |node: usize| {
            // A whole step would leave a scale of zero to divide by.
            let rate = rate(node).clamp(0.0, 1.0 - 1e-12);
            let kept = 1.0 - rate;
            self.squared_norm[node] = kept * kept * self.squared_norm[node]
                + 2.0 * kept * rate * self.overlap[node]
                + rate * rate * input.len() as f64;
            self.scale[node] *= kept;
            rate / self.scale[node]
        };
        let increments: Array1<f64> = nodes.clone().map(increment).collect();
        let mut moved = self.weights.slice_mut(s![.., nodes]);
        for &position in input {
            let mut row = moved.row_mut(position);
            row += &increments;
        }
    }
}

/// The first node at the least distance.
pub(super) fn winner(distances: &Array1<f64>) -> usize {
    distances.iter().enumerate().min_by(|a, b| a.1.total_cmp(b.1)).map_or(0, |(node, _)| node)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_sparse_update_equals_the_printed_one() {
        let mut prototypes = Prototypes::random(2, 3, 1.0, &mut Random::new(1, 0));
        let before = prototypes.apply_scales().column(1).to_owned();
        prototypes.show(&[0, 2]);
        prototypes.attract(&[0, 2], 1..2, |_| 0.25);
        let expected = &before + (ndarray::array![1.0, 0.0, 1.0] - &before) * 0.25;
        let distance = (ndarray::array![0.0, 1.0, 0.0] - &expected).pow2().sum();
        assert!((prototypes.distances(&[1])[1] - distance).abs() < 1e-12);
        assert!((0..3).all(|position| (prototypes.weight(1, position) - expected[position]).abs() < 1e-12));
    }
}
