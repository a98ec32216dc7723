//! Every isolated root of a polynomial system, with its multiplicity and a proved enclosure.
