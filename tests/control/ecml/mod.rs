mod basic;
mod coupled;
mod delivery;
mod strict;
