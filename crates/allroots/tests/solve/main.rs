//! The library from end to end, against planted and known roots.

mod bezout;
mod commands;
mod degenerate;
mod limits;
mod planted;
mod scales;
mod support;
