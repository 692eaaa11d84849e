//! The integrals over animals, against plain sums over very many points.
