//! Fits columns that are held in memory, and shows the progress: `cargo run --example fit_columns`.

use shoalscan::{BootstrapOptions, Columns, Context, Data, FitOptions, ModelOptions, ReadOptions};

fn main() -> shoalscan::Result<()> {
    // Invented counts: the animals at each side, and how many of 40 went to each.
    let columns = Columns::new()
        .with("left", [1, 2, 3, 2, 4])
        .with("right", [0, 0, 0, 1, 2])
        .with("chose_x", [27, 33, 36, 26, 31])
        .with("chose_y", [13, 7, 4, 14, 9]);
    let data = Data::columns(&columns).read_with(ReadOptions::default().column("n_x", "left").column("n_y", "right"));

    let mut options = FitOptions::default();
    options.bootstrap = Some(BootstrapOptions::new(2000));
    let context = Context::default().threads(2).on_progress(|progress| {
        eprintln!("{} of {} {}", progress.done, progress.total, progress.stage.unit());
    });
    let fit = shoalscan::fit(data, &ModelOptions::named("logistic"), &options, &context)?;

    println!("{fit}");
    fit.warnings().iter().for_each(|warning| eprintln!("warning: {}", warning.message));
    Ok(())
}
