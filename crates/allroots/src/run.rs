//! Turns options into the limits and the threads of a run.

use std::sync::{Arc, OnceLock};
use std::time::{Duration, Instant};

use allroots_control::{self as control, Control};

use crate::{Error, Event, Options};

pub(crate) const MOST_DIGITS: usize = 100_000;
const MOST_THREADS: usize = 4096;
/// The memory that is assumed where the system does not tell it.
const ASSUMED_MEMORY: u64 = 8 << 30;

/// Checks the options, and does `work` within their limits.
pub(crate) fn run<R: Send>(
    options: &Options,
    work: impl FnOnce(&Control) -> Result<R, Error> + Send,
) -> Result<R, Error> {
    if !(1..=MOST_DIGITS).contains(&options.digits) {
        return Err(Error::usage(format!("the number of digits must be from 1 to {MOST_DIGITS}")));
    }
    let mut control = Control::default();
    control.deadline = options.timeout.and_then(|timeout| Instant::now().checked_add(timeout));
    control.cancel = options.cancel.clone();
    control.memory = Some(options.max_memory.unwrap_or_else(default_memory_limit));
    if let Some(listener) = options.listener.clone() {
        control.observer = Some(Arc::new(move |event| listener(public_event(event))));
    }
    match options.threads {
        None => work(&control),
        Some(threads @ 1..=MOST_THREADS) => {
            let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build();
            let pool = pool.map_err(|error| {
                Error::limit(format!("cannot start {threads} threads: {error}"))
            })?;
            pool.install(|| work(&control))
        }
        Some(_) => {
            Err(Error::usage(format!("the number of threads must be from 1 to {MOST_THREADS}")))
        }
    }
}

fn public_event(event: control::Event<'_>) -> Event<'_> {
    match event {
        control::Event::Stage { name, detail, seconds } => {
            Event::Stage { name, detail, elapsed: Duration::from_secs_f64(seconds) }
        }
        control::Event::Progress { name, done, total } => {
            Event::Progress { name, done, total: (total > 0).then_some(total) }
        }
    }
}

/// Three quarters of the least of the machine's memory, its container's and this process's limit.
fn default_memory_limit() -> u64 {
    static LIMIT: OnceLock<u64> = OnceLock::new();
    let number_after = |path: &str, label: &str| -> Option<u64> {
        let text = std::fs::read_to_string(path).ok()?;
        text.split_once(label)?.1.split_whitespace().next()?.parse().ok()
    };
    *LIMIT.get_or_init(|| {
        let machine =
            number_after("/proc/meminfo", "MemTotal:").map_or(ASSUMED_MEMORY, |kb| kb << 10);
        let container = number_after("/sys/fs/cgroup/memory.max", "");
        let process = number_after("/proc/self/limits", "Max address space");
        [container, process].into_iter().flatten().fold(machine, u64::min) / 4 * 3
    })
}
