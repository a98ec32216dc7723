//! Start systems, the path tracker and endgames.
