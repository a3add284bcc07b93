//! The rules of mixes and links, with no host, thread or window in them.
//!
//! A *mix* is a set of tracks that are known to be in one project. Each has a *seat* in it, which
//! the project stores as a *claim*. Tracks of a mix with the same *group* are linked: they have
//! one room and one head. Each still holds all of its own values, so a link only says whom an edit
//! reaches.
//!
//! `seating` keeps who sits where, `claims` finds a restored track its place, and `reach` says
//! which tracks a window shows and edits.

mod claims;
mod reach;
mod seating;
#[cfg(test)]
mod tests;

pub use claims::Purpose;
pub use reach::{Reach, Spread};
pub use seating::{Claim, Place, ProjectId, Roster, TrackId};
