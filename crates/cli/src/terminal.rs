//! Standard error, and the size of a terminal.

use std::fmt::Display;
use std::io::{self, Write};

/// The width of a terminal that does not tell its own.
const USUAL_WIDTH: usize = 80;

/// Prints a line on standard error.
pub fn say(line: impl Display) {
    show(&format!("{line}\n"));
}

/// Prints on standard error in one write. A failure there has nowhere to be reported.
pub fn show(text: &str) {
    let _ = io::stderr().write_all(text.as_bytes());
}

/// The columns of the terminal behind a standard stream.
#[cfg(unix)]
pub fn width(stream: impl std::os::fd::AsRawFd) -> usize {
    let mut size = libc::winsize { ws_row: 0, ws_col: 0, ws_xpixel: 0, ws_ypixel: 0 };
    // SAFETY: this request writes one `winsize` through the pointer, or nothing if it fails.
    unsafe { libc::ioctl(stream.as_raw_fd(), libc::TIOCGWINSZ, &raw mut size) };
    if size.ws_col == 0 { USUAL_WIDTH } else { size.ws_col.into() }
}

#[cfg(not(unix))]
pub fn width<Stream>(_: Stream) -> usize {
    USUAL_WIDTH
}
