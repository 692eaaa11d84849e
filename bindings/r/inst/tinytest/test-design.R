# A design that was found serves the other planning functions.
source("helpers.R", local = TRUE)

assuming <- function(analysis, ...) analysis(..., model = "eq3", params = list(a = 11.2, s = 5, k = 0))
allowed <- expand.grid(n_x = c(0, 1, 6), n_y = c(0, 1, 6))
done <- data.frame(n_x = 1, n_y = 0, trials = 7)
found <- assuming(shoal_design, allowed = allowed, done = done, total = 40, runs = 0)
plan <- as.data.frame(found)
expect_equal(c(sum(plan$trials), found$done), c(40, 7))
expect_true(all(c(plan$n_x, plan$n_y) %in% allowed$n_x))
expect_equal(with(assuming(shoal_simulate, found), chose_x + chose_y), plan$trials)
expect_equal(as.data.frame(assuming(shoal_power, found, runs = 1))$total_trials[1], 40)
expect_true(nrow(plot(found, tempfile(fileext = ".svg"))) > 0)
expect_true(all(shoal_simulate(shoal_design("zebrafish", total = 20, runs = 0), from = fit_birds())$p_x <= 1))

also <- assuming(shoal_design, also = list(c(a = 5, s = 3), c(s = 4)), max_count = 3, total = 20, runs = 0)
expect_equal(vapply(also$other_params, `[[`, 0, "s"), c(3, 4))
