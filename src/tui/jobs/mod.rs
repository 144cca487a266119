//! Work that runs off the drawing thread. Each job knows what it was started for, and starts again
//! when that changes.

mod buying;
mod comparison;
mod designing;
mod grouping;
mod memo;
mod replay;
mod run;
mod shown;
mod sweeping;
mod timing;

use std::{
    sync::{Arc, Mutex, MutexGuard, PoisonError, Weak, mpsc::SyncSender},
    thread,
    time::{Duration, Instant},
};

pub(super) use buying::{Buying, Planned};
pub(super) use comparison::Comparison;
pub(super) use designing::{Designed, Designing, Extent};
pub(super) use grouping::Grouping;
pub(super) use memo::{Memo, Same};
pub(super) use replay::{Cue, Replay};
pub(super) use run::Trace;
pub(super) use shown::Shown;
pub(super) use sweeping::{Run, Sweeping};
pub(super) use timing::Timed;

use super::event::Event;
use crate::methods::Control;

/// Nothing is worth showing more than 20 times a second.
pub(super) const FRAME: Duration = Duration::from_millis(50);

/// Tells the main loop that a task has news.
#[derive(Debug, Clone)]
pub(super) struct Waker {
    events: SyncSender<Event>,
    /// Has a weak reference for each cancelled task that has yet to end.
    stragglers: Arc<()>,
}

impl Waker {
    pub fn new(events: SyncSender<Event>) -> Self {
        Self { events, stragglers: Arc::default() }
    }

    /// Lets cancelled tasks end first, or a held key would pile up threads that all prepare for nothing.
    /// Returns false if this task is cancelled meanwhile.
    fn await_turn(&self, control: &Control) -> bool {
        const PATIENCE: Duration = Duration::from_millis(200);
        let started = Instant::now();
        loop {
            // Also before the first look: the task that this one replaces is dropped just after its start.
            thread::sleep(Duration::from_millis(1));
            if control.stopped() || Arc::weak_count(&self.stragglers) == 0 || started.elapsed() > PATIENCE {
                return !control.stopped();
            }
        }
    }
}

/// Has this thread, and those that it starts, leave the processor to a key press.
pub(super) fn give_way() {
    #[cfg(target_os = "linux")]
    rustix::process::nice(5).ok();
}

/// A thread whose latest news can be collected. Dropping it cancels it, and its news with it, so a stale
/// result never replaces a newer one.
pub(super) struct Task<T> {
    control: Control,
    mailbox: Arc<Mutex<Mailbox<T>>>,
    waker: Waker,
}

struct Mailbox<T> {
    latest: Option<T>,
    finished: bool,
    /// Counts the task among the stragglers for as long as its thread holds the mailbox.
    straggling: Weak<()>,
}

/// The task's own end.
pub(super) struct Post<T> {
    pub control: Control,
    mailbox: Arc<Mutex<Mailbox<T>>>,
    waker: Waker,
    due: Instant,
}

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

impl<T: Send + 'static> Task<T> {
    /// What `work` returns is its last news.
    pub fn spawn(waker: &Waker, work: impl FnOnce(&mut Post<T>) -> T + Send + 'static) -> Self {
        let control = Control::default();
        let mailbox =
            Arc::new(Mutex::new(Mailbox { latest: None, finished: false, straggling: Weak::new() }));
        let mut post = Post {
            control: control.clone(),
            mailbox: Arc::clone(&mailbox),
            waker: waker.clone(),
            due: Instant::now(),
        };
        thread::spawn(move || {
            give_way();
            if !post.waker.await_turn(&post.control) {
                return;
            }
            // In a shared pool, a quick method would queue behind a long proof.
            let pool = rayon::ThreadPoolBuilder::new().num_threads(rayon::current_num_threads()).build();
            let last = match pool {
                Ok(pool) => pool.install(|| work(&mut post)),
                Err(_) => work(&mut post),
            };
            post.deliver(last, true);
        });
        Self { control, mailbox, waker: waker.clone() }
    }

    pub fn news(&self) -> Option<T> {
        lock(&self.mailbox).latest.take()
    }

    /// Whether there is more to collect.
    pub fn is_busy(&self) -> bool {
        let mailbox = lock(&self.mailbox);
        !mailbox.finished || mailbox.latest.is_some()
    }
}

impl<T> Drop for Task<T> {
    fn drop(&mut self) {
        self.control.cancel();
        lock(&self.mailbox).straggling = Arc::downgrade(&self.waker.stragglers);
    }
}

impl<T> Post<T> {
    /// Sends interim news, unless the last was so recent that making it would slow the work.
    pub fn interim(&mut self, news: impl FnOnce() -> T) {
        let started = Instant::now();
        if started >= self.due {
            self.deliver(news(), false);
            self.due = Instant::now() + FRAME.max(5 * started.elapsed());
        }
    }

    pub fn deliver(&self, news: T, finished: bool) {
        let mut mailbox = lock(&self.mailbox);
        let unread = mailbox.latest.replace(news);
        mailbox.finished = finished;
        // Freeing it can take long, and the drawing thread may be waiting for the lock.
        drop((mailbox, unread));
        // A full queue means that the loop is about to wake anyway.
        self.waker.events.try_send(Event::News).ok();
    }
}
