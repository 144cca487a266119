//! The answer to a question, worked out again whenever the question changes.

use std::sync::Arc;

use super::{Post, Task, Waker};

/// As part of a question: equal only to its own clones, and so compared at once.
pub(in crate::tui) struct Same<T>(pub Arc<T>);

impl<T> Same<T> {
    pub fn of(shared: &Arc<T>) -> Self {
        Self(Arc::clone(shared))
    }
}

impl<T> PartialEq for Same<T> {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
    }
}

pub(in crate::tui) struct Memo<Q, A> {
    asked: Option<(Q, Task<A>)>,
    answer: Option<A>,
}

impl<Q, A> Default for Memo<Q, A> {
    fn default() -> Self {
        Self { asked: None, answer: None }
    }
}

impl<Q: PartialEq, A: Send + 'static> Memo<Q, A> {
    /// Takes in the latest answer. If the question is a new one, `prepare` gives the work to start.
    pub fn follow<W>(&mut self, question: Q, waker: &Waker, prepare: impl FnOnce(&Q) -> W)
    where
        W: FnOnce(&mut Post<A>) -> A + Send + 'static,
    {
        match &self.asked {
            Some((asked, task)) if *asked == question => self.answer = task.news().or(self.answer.take()),
            _ => {
                let task = Task::spawn(waker, prepare(&question));
                *self = Self { asked: Some((question, task)), answer: None };
            }
        }
    }

    /// Never an earlier question's.
    pub fn answer(&self) -> Option<&A> {
        self.answer.as_ref()
    }

    pub fn is_busy(&self) -> bool {
        self.asked.as_ref().is_some_and(|asked| asked.1.is_busy())
    }
}
