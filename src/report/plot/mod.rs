//! Figures, as SVG, PNG and in the terminal.
