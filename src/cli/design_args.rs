//! The flags that give a design and assumed parameter values.
