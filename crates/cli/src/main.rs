//! The `allroots` command.

fn main() {}
