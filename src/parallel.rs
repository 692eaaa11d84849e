//! Spreads work over the threads of the current call.
//!
//! All of it passes through one loop that is not generic, as rayon's machinery is slow to compile for every closure.

use std::sync::{Mutex, OnceLock, PoisonError};
use std::thread::{Builder, Scope, ScopedJoinHandle};

use rayon::iter::{IntoParallelIterator, ParallelIterator};

use crate::{Error, Result};

/// The usual stack of a main thread. The shader compiler recurses deeply.
pub(crate) const STACK_BYTES: usize = 8 << 20;

pub(crate) fn threads() -> usize {
    rayon::current_num_threads()
}

fn for_each_index(count: usize, work: &(dyn Fn(usize) + Sync)) {
    (0..count).into_par_iter().for_each(work);
}

/// `work` of every index below `count`, in order.
pub(crate) fn map_indices<T: Send + Sync>(count: usize, work: impl Fn(usize) -> T + Sync) -> Vec<T> {
    let slots: Vec<OnceLock<T>> = (0..count).map(|_| OnceLock::new()).collect();
    for_each_index(count, &|index| _ = slots[index].set(work(index)));
    slots.into_iter().filter_map(OnceLock::into_inner).collect()
}

/// `work` of every item, in order.
pub(crate) fn map<'a, I: Sync, T: Send + Sync>(items: &'a [I], work: impl Fn(&'a I) -> T + Sync) -> Vec<T> {
    map_indices(items.len(), |index| work(&items[index]))
}

/// [`map_indices`] for work that can fail. Nothing is started after a failure.
pub(crate) fn try_map_indices<T: Send + Sync>(
    count: usize,
    work: impl Fn(usize) -> Result<T> + Sync,
) -> Result<Vec<T>> {
    let failure = OnceLock::new();
    let attempt = |index| work(index).map_err(|error| _ = failure.set(error)).ok();
    let results = map_indices(count, |index| failure.get().is_none().then(|| attempt(index)).flatten());
    failure.into_inner().map_or_else(|| Ok(results.into_iter().flatten().collect()), Err)
}

/// The same for work that takes each item, with its index.
pub(crate) fn try_map<I: Send, T: Send + Sync>(
    items: Vec<I>,
    work: impl Fn(usize, I) -> Result<T> + Sync,
) -> Result<Vec<T>> {
    let items = Vec::from_iter(items.into_iter().map(|item| Mutex::new(Some(item))));
    let take = |index: usize| items[index].lock().unwrap_or_else(PoisonError::into_inner).take();
    try_map_indices(items.len(), |index| work(index, take(index).expect("each index comes once")))
}

pub(crate) fn for_each_mut<I: Send>(items: &mut [I], work: impl Fn(&mut I) + Sync) {
    let items: Vec<Mutex<&mut I>> = items.iter_mut().map(Mutex::new).collect();
    for_each_index(items.len(), &|index| work(&mut items[index].lock().unwrap_or_else(PoisonError::into_inner)));
}

/// A thread beside the call's own, for work that mostly waits for a device. It must spread no work itself.
pub(crate) fn helper<'scope, T: Send + 'scope>(
    scope: &'scope Scope<'scope, '_>,
    name: &str,
    work: impl FnOnce() -> T + Send + 'scope,
) -> Result<ScopedJoinHandle<'scope, T>> {
    let thread = Builder::new().name(name.to_owned()).stack_size(STACK_BYTES).spawn_scoped(scope, work);
    thread.map_err(|cause| Error::Failed(format!("cannot start a thread: {cause}")))
}
