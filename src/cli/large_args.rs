//! The flags for checkpoints and shards.
