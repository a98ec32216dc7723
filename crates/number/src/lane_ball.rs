//! Balls in lanes.
