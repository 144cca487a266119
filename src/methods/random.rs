//! Random numbers whose stream never changes, so that a saved seed keeps its meaning.
//!
//! rand promises that of its named generators but not of its distributions, hence the few here.

use rand::{Rng, SeedableRng, rngs::Xoshiro256PlusPlus};

#[derive(Debug, Clone)]
pub(crate) struct Random {
    generator: Xoshiro256PlusPlus,
    spare_normal: Option<f64>,
}

impl Random {
    /// One of a seed's independent streams. Work split by stream comes out the same on any number of threads.
    pub fn new(seed: u64, stream: usize) -> Self {
        let base = Xoshiro256PlusPlus::seed_from_u64(seed).next_u64();
        Self { generator: Xoshiro256PlusPlus::seed_from_u64(base ^ stream as u64), spare_normal: None }
    }

    /// Uniform in `0..limit`.
    pub fn below(&mut self, limit: usize) -> usize {
        (((self.generator.next_u64() >> 32) * limit as u64) >> 32) as usize
    }

    /// Uniform in `[0, 1)`.
    pub fn unit(&mut self) -> f64 {
        (self.generator.next_u64() >> 11) as f64 / (1_u64 << 53) as f64
    }

    /// Standard normal, by Marsaglia's polar method.
    pub fn normal(&mut self) -> f64 {
        self.spare_normal.take().unwrap_or_else(|| {
            loop {
                let x = 2.0 * self.unit() - 1.0;
                let y = 2.0 * self.unit() - 1.0;
                let radius = x * x + y * y;
                if radius > 0.0 && radius < 1.0 {
                    let scale = (-2.0 * radius.ln() / radius).sqrt();
                    self.spare_normal = Some(y * scale);
                    return x * scale;
                }
            }
        })
    }

    pub fn pick<'a, T>(&mut self, items: &'a [T]) -> Option<&'a T> {
        items.get(self.below(items.len()))
    }

    /// An index, as likely as its weight; `None` if all weights are 0.
    pub fn weighted(&mut self, weights: impl Iterator<Item = f64> + Clone) -> Option<usize> {
        let mut left = self.unit() * weights.clone().sum::<f64>();
        weights.into_iter().position(|weight| {
            left -= weight;
            left < 0.0
        })
    }

    /// `0..length` in random order.
    pub fn order(&mut self, length: usize) -> Vec<usize> {
        let mut items: Vec<usize> = (0..length).collect();
        for last in (1..length).rev() {
            items.swap(last, self.below(last + 1));
        }
        items
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_stream_of_a_seed_is_fixed() {
        assert_eq!(Random::new(1, 0).order(8), [2, 6, 3, 7, 4, 5, 0, 1]);
    }

    #[test]
    fn normals_have_unit_variance() {
        let mut random = Random::new(1, 0);
        let variance = (0..20_000).map(|_| random.normal().powi(2)).sum::<f64>() / 20_000.0;
        assert!((variance - 1.0).abs() < 0.03, "{variance}");
    }
}
