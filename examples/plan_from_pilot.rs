//! Ranks models on a simulated pilot, and asks what larger studies would show: `cargo run --example plan_from_pilot`.

use shoalscan::{Assumptions, CompareOptions, Context, Data, Design, PowerOptions, SavedFit, SimulateOptions};

fn main() -> shoalscan::Result<()> {
    let context = Context::default();
    let mut small = SimulateOptions::default();
    small.trials = Some(5);
    let simulated = shoalscan::simulate(Design::named("sticklebacks")?, &Assumptions::default(), &small, &context)?;
    let mut pilot = Vec::new();
    simulated.write_csv(&mut pilot).expect("memory takes any write");

    let mut rivals = CompareOptions::default();
    rivals.models = ["logistic", "weber", "chance"].map(String::from).into();
    let comparison = shoalscan::compare(Data::reader("the simulated pilot", &pilot[..]), &rivals, &context)?;
    println!("{}", comparison.verdict());

    let mut best = Assumptions::default();
    best.from = Some(SavedFit::from_json(&comparison.to_json())?);
    let mut sizes = PowerOptions::default();
    (sizes.trials, sizes.runs) = (vec![5, 20], 50);
    for size in shoalscan::power(Design::named("sticklebacks")?, &best, &sizes, &context)?.sizes() {
        for interval in &size.intervals {
            println!(
                "{} groups: {} from {:.2} to {:.2}",
                size.total_trials, interval.name, interval.low, interval.high
            );
        }
    }
    Ok(())
}
