//! Refinement, intervals and goodness of fit.
