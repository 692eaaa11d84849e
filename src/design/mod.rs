//! Experimental designs, and data simulated for them.
