//! Tunes the allocator for a short process that allocates much.

/// Has glibc grow its heaps in large steps, and keep freed memory for the next stage.
///
/// By default a thread's heap grows a page at a time, with a system call each, and large blocks
/// go back to the system only to be faulted in again. That is a few percent of a short run.
#[cfg(all(target_os = "linux", target_env = "gnu", target_pointer_width = "64"))]
pub fn tune() {
    // The thresholds are the highest that glibc would reach on its own as it adapts.
    let settings = [
        (libc::M_TOP_PAD, 16 << 20),
        (libc::M_MMAP_THRESHOLD, 32 << 20),
        (libc::M_TRIM_THRESHOLD, 64 << 20),
    ];
    for (parameter, bytes) in settings {
        // SAFETY: no other thread exists yet, and a value that is refused changes nothing.
        unsafe { libc::mallopt(parameter, bytes) };
    }
}

#[cfg(not(all(target_os = "linux", target_env = "gnu", target_pointer_width = "64")))]
pub fn tune() {}
