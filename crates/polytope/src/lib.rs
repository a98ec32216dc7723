//! Root bounds, variable groups and mixed cells.
