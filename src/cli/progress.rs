//! Progress bars, which show on a terminal only.

use std::io::{self, IsTerminal};
use std::sync::{Mutex, PoisonError};
use std::time::Instant;

use indicatif::{ProgressBar, ProgressFinish, ProgressState, ProgressStyle};

use super::terminal;
use crate::text::{count, duration, significant};
use crate::{Context, Progress, Stage};

/// Seconds of scanning from which the time left is forecast.
const MEASURED_SECONDS: f64 = 0.5;
/// A scan is announced if it will take this many seconds: on a terminal, and in a log or a pipe.
const LONG_ON_TERMINAL: f64 = 10.0;
const LONG_IN_LOG: f64 = 300.0;

/// Runs `call` with a bar for each stage, and clears the last before it returns.
pub(super) fn with_bars<T>(context: &Context, call: impl FnOnce(&Context) -> T) -> T {
    with_bars_if(context, |_| true, call)
}

/// The same, but `listener` hears each report first, and says whether to show it.
pub(super) fn with_bars_if<T>(
    context: &Context,
    mut listener: impl FnMut(Progress) -> bool + Send + 'static,
    call: impl FnOnce(&Context) -> T,
) -> T {
    let mut bar = StageBar::default();
    let show = move |progress| {
        if listener(progress) {
            bar.show(progress);
        }
    };
    let show = Mutex::new(show);
    // Dropping this context drops the bar, which clears it.
    call(&context.clone().on_progress(move |progress| show.lock().unwrap_or_else(PoisonError::into_inner)(progress)))
}

#[derive(Default)]
struct StageBar(Option<(Stage, ProgressBar)>);

impl StageBar {
    fn show(&mut self, Progress { stage, done, total, .. }: Progress) {
        // A stage that was finished starts again for the next group of rows.
        self.0.take_if(|(shown, bar)| *shown != stage || (bar.length() == Some(bar.position()) && done < total));
        self.0.get_or_insert_with(|| (stage, new_bar(stage.unit()))).1.update(|state| {
            state.set_len(total);
            state.set_pos(done);
        });
    }
}

fn new_bar(unit: &'static str) -> ProgressBar {
    let rate = move |state: &ProgressState, out: &mut dyn std::fmt::Write| {
        let _ = write!(out, "{} {unit}/s", significant(state.per_sec(), 3));
    };
    let style = ProgressStyle::with_template("{wide_bar} {percent:>3}%  {rate}  {eta} left");
    let style = style.unwrap_or_else(|_| ProgressStyle::default_bar()).with_key("rate", rate);
    ProgressBar::no_length().with_style(style).with_finish(ProgressFinish::AndClear)
}

/// Announces a long scan once its rate is known.
#[derive(Default)]
pub(super) struct Forecast {
    /// When the first tile ended, and its cells. It is left out of the rate, as it may include starting a device.
    first: Option<(Instant, u64)>,
    made: bool,
}

impl Forecast {
    /// Whether the time for an announcement has passed. The bar waits for that, so that each gets a line of its own.
    pub(super) fn update(&mut self, Progress { done, total, .. }: Progress) -> bool {
        if self.made || done == 0 {
            return self.made;
        }
        let (started, done_then) = *self.first.get_or_insert((Instant::now(), done));
        let elapsed = started.elapsed().as_secs_f64();
        self.made = elapsed >= MEASURED_SECONDS;
        let expected = elapsed * total as f64 / (done - done_then) as f64;
        if self.made && expected >= if io::stderr().is_terminal() { LONG_ON_TERMINAL } else { LONG_IN_LOG } {
            terminal::note(&format!("scanning {} cells; expected time: about {}", count(total), duration(expected)));
        }
        self.made
    }
}
