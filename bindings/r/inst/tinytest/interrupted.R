# A session that test-conditions.R interrupts, once it shows progress.
library(shoalscan)
options(shoalscan.progress = TRUE)
ants <- shoal_simulate("ants")
outcome <- tryCatch(shoal_fit(ants, bootstrap = 1e5, threads = 1), interrupt = function(...) "interrupted")
children <- length(ps::ps_children())
fit <- shoal_fit(data.frame(n_x = 1, n_y = 0, chose_x = 30, chose_y = 10), model = "logistic")
cat(sprintf("%s, with %d children, then fitted s = %.4g\n", outcome, children, coef(fit)))
