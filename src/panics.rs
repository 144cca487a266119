//! Lets a panic that will be caught and reported as an error pass without a message.

use std::{cell::Cell, panic, sync::Once};

thread_local! {
    static EXPECTED: Cell<bool> = const { Cell::new(false) };
}

/// Whether the panic in progress on this thread is going to be caught.
pub(crate) fn is_expected() -> bool {
    EXPECTED.get()
}

/// Runs `work`; `None` if it panicked.
pub(crate) fn caught<T>(work: impl FnOnce() -> T) -> Option<T> {
    static HOOK: Once = Once::new();
    HOOK.call_once(|| {
        let report = panic::take_hook();
        panic::set_hook(Box::new(move |info| {
            if !is_expected() {
                report(info);
            }
        }));
    });
    let outer = EXPECTED.replace(true);
    let outcome = panic::catch_unwind(panic::AssertUnwindSafe(work));
    EXPECTED.set(outer);
    outcome.ok()
}
