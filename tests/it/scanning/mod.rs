//! Scans, landscapes, checkpoints and shards.
