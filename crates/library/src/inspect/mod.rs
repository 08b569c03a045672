//! What the explanations and analyses share.

pub mod grounding;
