//! Threads that read in turn, work at once, and write in the order they read.

use crate::Error;
use std::collections::BTreeMap;
use std::sync::{Condvar, Mutex, MutexGuard, PoisonError};

/// A thread that finishes out of turn leaves its job here and takes a spare one, so it rarely sleeps.
struct Board<Job> {
    next_to_write: u64,
    finished: BTreeMap<u64, Job>,
    spare: Vec<Job>,
    /// Set once no more may be written.
    end: Option<Result<(), Error>>,
}

struct Pipeline<Job, R, W> {
    /// With the number of jobs read.
    read: Mutex<(u64, R)>,
    write: Mutex<W>,
    board: Mutex<Board<Job>>,
    board_changed: Condvar,
}

pub(crate) fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

/// `read` returns false when there is nothing left. Jobs are reused, and few exist at once.
pub(crate) fn run<Job: Default + Send>(
    threads: usize,
    read: impl FnMut(&mut Job) -> bool + Send,
    work: impl Fn(&mut Job) + Sync,
    write: impl FnMut(&mut Job) -> Result<(), Error> + Send,
) -> Result<(), Error> {
    let spare = std::iter::repeat_with(Job::default).take(threads + threads.min(4)).collect();
    let board = Mutex::new(Board { next_to_write: 0, finished: BTreeMap::new(), spare, end: None });
    let pipeline = Pipeline {
        read: Mutex::new((0, read)),
        write: Mutex::new(write),
        board,
        board_changed: Condvar::new(),
    };
    let worker = || {
        let _guard = ReleaseOnPanic(&pipeline.board, &pipeline.board_changed);
        while let Some((ticket, mut job)) = pipeline.start() {
            work(&mut job);
            pipeline.finish(ticket, job);
        }
    };
    with_helpers(threads.saturating_sub(1), worker);
    lock(&pipeline.board).end.take().unwrap_or(Ok(()))
}

impl<Job, R: FnMut(&mut Job) -> bool, W: FnMut(&mut Job) -> Result<(), Error>> Pipeline<Job, R, W> {
    fn start(&self) -> Option<(u64, Job)> {
        let waited = self
            .board_changed
            .wait_while(lock(&self.board), |board| board.spare.is_empty() && board.end.is_none());
        let mut job = Some(waited.unwrap_or_else(PoisonError::into_inner))
            .filter(|board| board.end.is_none())?
            .spare
            .pop()?;
        let (count, read) = &mut *lock_briefly_held(&self.read);
        if read(&mut job) {
            return Some((std::mem::replace(count, *count + 1), job));
        }
        lock(&self.board).spare.push(job);
        self.board_changed.notify_one();
        None
    }

    /// Writes this job if its turn has come, and then any that were waiting for it.
    fn finish(&self, ticket: u64, job: Job) {
        let mut board = lock(&self.board);
        board.finished.insert(ticket, job);
        while board.end.is_none()
            && let next = board.next_to_write
            && let Some(mut job) = board.finished.remove(&next)
        {
            drop(board);
            let outcome = lock(&self.write)(&mut job);
            board = lock(&self.board);
            (board.next_to_write, board.end) =
                (next + 1, board.end.take().or(outcome.err().map(Err)));
            board.spare.push(job);
            self.board_changed.notify_all();
        }
    }
}

/// A read from the page cache takes less time than going to sleep and being woken.
fn lock_briefly_held<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    let attempt = |_| mutex.try_lock().inspect_err(|_| std::thread::yield_now()).ok();
    (0..200).find_map(attempt).unwrap_or_else(|| lock(mutex))
}

/// Releases the other threads if one panics, so that the panic is seen and nothing hangs.
struct ReleaseOnPanic<'a, Job>(&'a Mutex<Board<Job>>, &'a Condvar);

impl<Job> Drop for ReleaseOnPanic<'_, Job> {
    fn drop(&mut self) {
        if std::thread::panicking() {
            lock(self.0).end = Some(Ok(()));
            self.1.notify_all();
        }
    }
}

/// Runs `worker` here and on more threads. If the system has no more to give, those that started do the work.
fn with_helpers(helpers: usize, worker: impl Fn() + Sync) {
    std::thread::scope(|scope| {
        for _ in 0..helpers {
            if std::thread::Builder::new().spawn_scoped(scope, &worker).is_err() {
                break;
            }
        }
        worker();
    });
}
