//! The paper's figures and claims, as recipes.
