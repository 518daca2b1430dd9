//! A line of vehicles, each of which keeps about a second behind the one ahead. Units are metres and seconds.

use hybrid::prelude::*;

automaton! {
    /// Slows down and speeds up in turn.
    automaton Leader {
        shared cont speed;
        clock lap;
        initial loc slowing {
            flow der(speed) == 0.5 * (18 - speed);
            urgent edge when lap >= 20 do lap := 0 goto speeding;
        }
        loc speeding {
            flow der(speed) == 0.5 * (28 - speed);
            urgent edge when lap >= 20 do lap := 0 goto slowing;
        }
    }

    automaton Follower(place: int, near: real, courtesy: real, hills: int) {
        shared cont ahead, speed, behind;
        cont gap = 28, position = -28 * place, push = 0;
        flow der(gap) == ahead - speed, der(position) == speed;
        flow der(speed) == push + courtesy * (behind - speed) + sum(k in 1..=hills, 0.02 * sin(position / (40 + k)) / k);

        initial loc relaxed {
            flow der(push) == 4 * (0.2 * (gap - speed) + 0.9 * (ahead - speed) - push);
            urgent edge when gap <= near goto alert;
        }
        loc alert {
            flow der(push) == 4 * (0.4 * (gap - speed) + 1.1 * (ahead - speed) - push);
            urgent edge when gap >= near + 3 goto relaxed;
        }
    }

    /// A follower is alert from a gap of `near` on. With `courtesy` it also heeds the vehicle behind, so that all
    /// depend on all. The road is a sum of as many waves as `hills` says.
    pub system Platoon(size: int = 50, near: real = 22, courtesy: real = 0, hills: int = 1) {
        cont speed[i in 0..size] = 28;
        instance leader = Leader(speed = speed[0]);
        instance car[i in 1..size] = Follower(
            i, near, courtesy, hills, ahead = speed[i - 1], speed = speed[i], behind = speed[min(i + 1, size - 1)]
        );
    }
}
