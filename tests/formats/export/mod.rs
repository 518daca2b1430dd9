mod discrete;
mod limits;
mod peers;
mod round_trips;
mod source;
mod tlc;

pub(crate) use round_trips::TwoTanks;

use crate::*;

automaton! {
    automaton GasBurner {
        clock x = 0, y = 0;
        cont t = 0;
        initial loc leaking { flow der(t) == 1; inv x <= 1; edge do x := 0 goto sealed; }
        loc sealed { flow der(t) == 0; edge when x >= 30 do x := 0 goto leaking; }
    }

    /// Every kind of variable and update, under names that are keywords somewhere.
    automaton Mixed {
        disc wait = false;
        disc state: int in 0..=1;
        cont x = 0, dx = 0;
        input u in 1..=2;
        alg c;
        param gain in 1..=2;
        inv c == 2 * x;
        initial loc end {
            flow der(x) == u, der(dx) == state;
            urgent edge when c >= 4 do wait := x > gain, state in 2..=3, x := any where 0 <= x <= old(x) goto reach;
        }
        urgent loc reach {}
    }
}
