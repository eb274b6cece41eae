//! What the beam searches share.

mod keys;
pub mod position;
pub mod score;
pub mod shortlist;
