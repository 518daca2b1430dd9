//! The two vehicles of the CHARON paper: `cargo run --example vehicles --features plots -- [FOLDER]`.
//!
//! [`detailed`] has the paper's agents with a nonlinear powertrain, and is simulated. [`linear`] knows each speed only
//! within a band, and is proved free of collisions. With a folder, the run is also plotted there.
//!
//! The paper gives the structure and the powertrain's equation. It gives no number and no control law, so all those
//! here are our own choice.

mod detailed;
mod linear;

use std::error::Error;
use std::path::PathBuf;

use hybrid::prelude::*;

fn main() -> Result<(), Box<dyn Error>> {
    let run = detailed::drive().run()?;
    for time in [0.0, 10.0, 30.0, 35.0, 60.0] {
        let state = run.at(time);
        let gap = state.VehicleFollower.gap;
        let pedal = state.VehicleFollower.plant.controller.location();
        println!("{time:2} s: leader {:5.2} m/s, follower {:5.2} m/s, gap {gap:5.2} m, {pedal}", state.lV, state.fV);
    }
    if let Some(folder) = std::env::args_os().nth(1).map(PathBuf::from) {
        let plot = TimePlot::of(&run).panel(["lV", "fV"]).panel(["lA", "fA"]).panel(["VehicleFollower.gap"]);
        std::fs::create_dir_all(&folder)?;
        std::fs::write(folder.join("vehicles.svg"), plot.to_svg()?)?;
    }

    let apart = predicate!(VehicleLeader.leads && !VehicleFollower.leads => VehicleFollower.gap > 0);
    println!("\nWith 0.5 s to react: {}", Checker::new(&linear::VehicleSystem::default()).check_safe(&apart)?);
    println!("\nWith 1.25 s to react: {}", Checker::new(&linear::DrowsySystem::default()).check_safe(&apart)?);
    Ok(())
}
