# R's random numbers.

keeping_random_state <- function(code) {
  session <- globalenv()
  before <- session$.Random.seed
  if (!is.null(before)) on.exit(session[[".Random.seed"]] <- before)
  code
}

# Seeds for the command. As in stats::simulate(), a `seed` leaves R's generator as it was.
seeds_for <- function(runs, seed) {
  draw <- function() sample.int(.Machine$integer.max, runs)
  if (is.null(seed)) {
    return(draw())
  }
  keeping_random_state({
    set.seed(seed)
    draw()
  })
}
