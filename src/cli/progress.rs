//! Progress bars, which show on a terminal only.

use std::io::{self, IsTerminal};
use std::sync::{Mutex, PoisonError};
use std::time::{Duration, Instant};

use indicatif::{ProgressBar, ProgressFinish, ProgressState, ProgressStyle};

use super::{r, terminal};
use crate::text::{count, duration, significant};
use crate::{Context, Progress, Stage};

const REDRAW: Duration = Duration::from_millis(200);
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
    let (mut bar, mut for_r) = (StageBar::default(), r::is_caller().then(r::ProgressEvents::default));
    let show = move |progress| match (listener(progress), &mut for_r) {
        (_, Some(events)) => events.send(progress),
        (true, None) => bar.show(progress),
        (false, None) => {}
    };
    let show = Mutex::new(show);
    // Dropping this context drops the bar, which clears it.
    call(&context.clone().on_progress(move |progress| show.lock().unwrap_or_else(PoisonError::into_inner)(progress)))
}

#[derive(Default)]
struct StageBar(Option<(Stage, ProgressBar)>);

impl StageBar {
    fn show(&mut self, Progress { stage, done, total, .. }: Progress) {
        // A stage may start again, as for the next group of rows.
        self.0.take_if(|(shown, bar)| *shown != stage || done < bar.position() || done == total);
        if done < total {
            self.0.get_or_insert_with(|| (stage, new_bar(stage))).1.update(|state| {
                state.set_len(total);
                state.set_pos(done);
            });
        }
    }
}

fn new_bar(stage: Stage) -> ProgressBar {
    let rate = move |state: &ProgressState, out: &mut dyn std::fmt::Write| {
        let _ = write!(out, "{} {}/s", significant(state.per_sec(), 3), stage.unit());
    };
    let style = ProgressStyle::with_template("{msg}  {wide_bar} {percent:>3}%  {rate}  {eta} left");
    let style = style.unwrap_or_else(|_| ProgressStyle::default_bar()).with_key("rate", rate);
    let bar = ProgressBar::no_length().with_style(style).with_message(stage.name());
    if !bar.is_hidden() {
        bar.enable_steady_tick(REDRAW);
    }
    bar.with_finish(ProgressFinish::AndClear)
}

/// Announces a long scan once its rate is known.
#[derive(Default)]
pub(super) struct Forecast {
    /// When the first tile ended, and its cells. It is left out of the rate, as it may include starting a device.
    first: Option<(Instant, u64)>,
    /// The cells a second that it was made from, once it is made.
    rate: Option<f64>,
    /// The start of a second measurement, which follows once `auto` has had time to move to a GPU.
    later: Option<(Instant, u64)>,
    is_final: bool,
}

impl Forecast {
    /// Whether the time for an announcement has passed. The bar waits for that, so that each gets a line of its own.
    pub(super) fn update(&mut self, Progress { done, total, .. }: Progress) -> bool {
        const SETTLED_SECONDS: f64 = 5.0;
        if self.is_final || done == 0 {
            return self.is_final;
        }
        let first = *self.first.get_or_insert((Instant::now(), done));
        let rate_since = |(started, done_then): (Instant, u64), seconds: f64| {
            let elapsed = started.elapsed().as_secs_f64();
            (elapsed >= seconds && done > done_then).then(|| (done - done_then) as f64 / elapsed)
        };
        let (on_terminal, expected) = (io::stderr().is_terminal(), |rate: f64| total as f64 / rate);
        match self.rate {
            None if let Some(rate) = rate_since(first, MEASURED_SECONDS) => {
                let is_long = expected(rate) >= if on_terminal { LONG_ON_TERMINAL } else { LONG_IN_LOG };
                if is_long {
                    let time = duration(expected(rate));
                    terminal::note(&format!("scanning {} cells; expected time: about {time}", count(total)));
                }
                // On a terminal the bar keeps the time up to date.
                (self.rate, self.is_final) = (Some(rate), on_terminal || !is_long);
            }
            Some(rate) if first.0.elapsed().as_secs_f64() > SETTLED_SECONDS => {
                let later = rate_since(*self.later.get_or_insert((Instant::now(), done)), SETTLED_SECONDS);
                self.is_final = later.is_some();
                if let Some(later) = later.filter(|later| !(0.5..2.0).contains(&(later / rate))) {
                    terminal::note(&format!("expected time: now about {}", duration(expected(later))));
                }
            }
            _ => {}
        }
        self.rate.is_some()
    }
}
