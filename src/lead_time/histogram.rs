//! Each part's lead times, counted in bins of equal ratio, so that memory does not grow with the lots.

use crate::model::PartId;

/// A part's bins run from a quarter of its estimated mean to 32 times that mean. No more than 5% of any
/// distribution lies above 20 times its mean.
const OCTAVES: usize = 7;
/// Of all parts together. Many parts get coarser bins.
const MOST_BINS: usize = 1 << 20;

#[derive(Debug, Clone, Copy)]
struct Summary {
    part: PartId,
    /// What brings a lead time to 1 at the start of the first bin.
    scale: f64,
    lots: u64,
    sum: f64,
    least: f64,
    most: f64,
}

#[derive(Debug, Clone)]
pub(super) struct Histograms {
    summaries: Vec<Summary>,
    /// An octave has two to this power of bins.
    bits: u32,
    counts: Vec<u32>,
}

impl Histograms {
    /// For these parts with their estimated means.
    pub fn new(means: &[(PartId, f64)]) -> Self {
        let bits = (MOST_BINS / (OCTAVES * means.len()).max(1)).clamp(1, 32).ilog2();
        let summary = |&(part, mean): &(PartId, f64)| Summary {
            part,
            scale: 4.0 / mean.max(1e-12),
            lots: 0,
            sum: 0.0,
            least: f64::INFINITY,
            most: 0.0,
        };
        Self {
            summaries: means.iter().map(summary).collect(),
            bits,
            counts: vec![0; means.len() * (OCTAVES << bits)],
        }
    }

    /// Does nothing if no parts are counted.
    pub fn add(&mut self, index: usize, hours: f64) {
        let Some(summary) = self.summaries.get_mut(index) else { return };
        (summary.lots, summary.sum) = (summary.lots + 1, summary.sum + hours);
        (summary.least, summary.most) = (summary.least.min(hours), summary.most.max(hours));
        // A float's exponent and leading digits are its logarithm, near enough.
        let above_one = (hours * summary.scale).max(1.0).to_bits() - 1f64.to_bits();
        let (bins, bin) = (OCTAVES << self.bits, (above_one >> (52 - self.bits)) as usize);
        self.counts[index * bins + bin.min(bins - 1)] += 1;
    }

    pub fn merge(mut self, other: &Self) -> Self {
        self.counts
            .iter_mut()
            .zip(&other.counts)
            .for_each(|(count, more)| *count = count.saturating_add(*more));
        for (own, other) in self.summaries.iter_mut().zip(&other.summaries) {
            (own.lots, own.sum) = (own.lots + other.lots, own.sum + other.sum);
            (own.least, own.most) = (own.least.min(other.least), own.most.max(other.most));
        }
        self
    }

    /// Each part that was seen, with its mean and its 95th percentile.
    pub fn results(&self) -> Vec<(PartId, f64, f64)> {
        let result = |(summary, counts): (&Summary, &[u32])| {
            let edge = |bin: usize| {
                f64::from_bits(1f64.to_bits() + ((bin as u64) << (52 - self.bits))) / summary.scale
            };
            let mut left = 0.95 * summary.lots as f64;
            let bin = counts.iter().position(|&count| {
                left -= f64::from(count);
                count > 0 && left <= 0.0
            })?;
            let (low, high) = (edge(bin).max(summary.least), edge(bin + 1).min(summary.most));
            let p95 =
                (high + (high - low) * left / f64::from(counts[bin])).clamp(summary.least, summary.most);
            Some((summary.part, summary.sum / summary.lots as f64, p95))
        };
        self.summaries.iter().zip(self.counts.chunks(OCTAVES << self.bits)).filter_map(result).collect()
    }
}
