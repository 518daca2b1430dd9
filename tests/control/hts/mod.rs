mod boundaries;
mod composition;
mod kinks;
mod leaps;
pub mod listing;
mod oracle;
mod timers;
mod touching;
