//! Threads that read in turn, work at once, and write in the order they read.

use crate::Error;
use std::sync::{Condvar, Mutex, MutexGuard, PoisonError};

struct Turns<W> {
    next: u64,
    write: W,
    /// Set once no more may be written.
    end: Option<Result<(), Error>>,
}

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Releases the other threads if one panics, so that the panic is seen and nothing hangs.
struct ReleaseOnPanic<'a, W>(&'a Mutex<Turns<W>>, &'a Condvar);

impl<W> Drop for ReleaseOnPanic<'_, W> {
    fn drop(&mut self) {
        if std::thread::panicking() {
            lock(self.0).end = Some(Ok(()));
            self.1.notify_all();
        }
    }
}

/// Each thread has one `Job`, which it reuses. `read` returns false when there is nothing left.
pub(crate) fn run<Job: Default>(
    threads: usize,
    read: impl FnMut(&mut Job) -> bool + Send,
    work: impl Fn(&mut Job) + Sync,
    write: impl FnMut(&mut Job) -> Result<(), Error> + Send,
) -> Result<(), Error> {
    let (input, turns, turn_changed) =
        (Mutex::new((0u64, read)), Mutex::new(Turns { next: 0, write, end: None }), Condvar::new());
    let worker = || {
        let (mut job, _guard) = (Job::default(), ReleaseOnPanic(&turns, &turn_changed));
        loop {
            let ticket = {
                let (tickets, read) = &mut *lock(&input);
                if !read(&mut job) {
                    return;
                }
                std::mem::replace(tickets, *tickets + 1)
            };
            work(&mut job);
            let waited = turn_changed
                .wait_while(lock(&turns), |turns| turns.next != ticket && turns.end.is_none());
            let mut turns = waited.unwrap_or_else(PoisonError::into_inner);
            if turns.end.is_none() {
                turns.end = (turns.write)(&mut job).err().map(Err);
                turns.next += 1;
                turn_changed.notify_all();
            }
            if turns.end.is_some() {
                return;
            }
        }
    };
    std::thread::scope(|scope| {
        // If the system has no more threads to give, those that started do the work.
        (1..threads)
            .map_while(|_| std::thread::Builder::new().spawn_scoped(scope, worker).ok())
            .for_each(drop);
        worker();
    });
    lock(&turns).end.take().unwrap_or(Ok(()))
}
