//! MPFR keeps constants and scratch integers for each thread, and never frees them by itself.

use rug::float::{FreeCache, free_cache};

struct Owner;

impl Drop for Owner {
    fn drop(&mut self) {
        free_cache(FreeCache::Local);
    }
}

thread_local!(static OWNER: Owner = const { Owner });

/// Goes before each call of MPFR that may fill its caches: all but arithmetic do.
pub(crate) fn free_with_thread() {
    // This fails only in a thread that is already ending.
    let _ = OWNER.try_with(|_| ());
}
