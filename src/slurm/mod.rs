//! One scan as a Slurm job array.
