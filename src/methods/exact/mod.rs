//! `exact`: the search's answer first, then branch and price until it is proven or bettered.
//! `docs/proof.md` explains why the bound is a proof.

mod centre;
mod cpu;
mod direct;
mod exact_pricing;
mod heuristic_pricing;
mod incumbent;
mod master;
mod nearly_plain;
mod pricing;
mod proof;
mod relaxation;
mod set;
#[cfg(test)]
mod tests;

use self::{cpu::Cpu, proof::Proof};
use super::{
    Info, Job, Method, Outcome, Point, Run, criterion::Criterion, params::EFFORT, placing, search::Searcher,
};
use crate::{error::Result, model::Labels};

pub(super) struct Exact;

impl Method for Exact {
    fn info(&self) -> &'static Info {
        &Info {
            name: "exact",
            summary: "Finds the best possible cells and proves that none are better.",
            params: &[EFFORT],
            step: "round",
            curve: None,
        }
    }

    fn start<'a>(&self, job: Job<'a>) -> Result<Box<dyn Run + 'a>> {
        if placing::applies(job.problem) {
            return placing::start(job, Some(nearly_plain::bound));
        }
        let searcher = Searcher::new(job.problem, job.seed, job.params.real(&EFFORT), job.control)?;
        Ok(Box::new(Prover { job, searcher, proof: None }))
    }
}

struct Prover<'a> {
    job: Job<'a>,
    searcher: Searcher<'a>,
    proof: Option<Proof>,
}

impl Prover<'_> {
    fn limit(&self) -> f64 {
        self.proof.as_ref().map_or(Criterion::of(self.job.problem).ideal(), |proof| proof.limit)
    }
}

impl Run for Prover<'_> {
    fn step(&mut self) -> Option<Point> {
        if let Some(point) = self.searcher.step() {
            return Some(Point { bound: Some(self.limit()), ..point });
        }
        let proof = self
            .proof
            .get_or_insert_with(|| Proof::new(self.job.problem, self.searcher.labels(), Cpu::detect()));
        let advanced = proof.advance(&self.searcher.space, self.job.control);
        advanced.then_some(Point { value: proof.incumbent.value, bound: Some(proof.limit) })
    }

    fn labels(&self) -> Labels {
        self.proof.as_ref().map_or_else(|| self.searcher.labels(), |proof| proof.incumbent.labels())
    }

    fn outcome(&self) -> Outcome {
        let proven = self.proof.as_ref().is_some_and(Proof::is_complete);
        Outcome { bound: Some(self.limit()), proven, ..Outcome::of(self.labels()) }
    }
}
