//! The border basis method, and root counts modulo primes.
