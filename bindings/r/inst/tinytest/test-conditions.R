# Warnings, errors, progress and interrupts.
source("helpers.R", local = TRUE)

counts <- data.frame(n_x = c(1, 0, NA, 1), n_y = c(0, 1, 1, 1), chose_x = c(95, 60, 1, 85), chose_y = c(5, 40, 1, 15))
fit_counts <- function(...) shoal_fit(counts, model = "logistic", ...)
expect_warning(fit_counts(), "`n_x` at row 3", class = "shoalscan_skipped_rows")
expect_warning(
  suppressWarnings(fit_counts(), classes = "shoalscan_skipped_rows"), "add preference = TRUE",
  class = "shoalscan_side_preference"
)
expect_stdout(print(quietly(fit_counts())), "Warning: the animals prefer x")

expect_error(fit_counts(clustr = "a"), "did you mean `cluster`", class = "shoalscan_usage")
expect_error(fit_counts(cluster = "--by"), "no column `--by` for `cluster`")
expect_error(fit_counts(vary = "s"), "cluster = \"HEADER\"")
expect_error(fit_counts("eq3"), "needs a name")
expect_error(fit_counts(preference = NA), "`preference` has an NA")
expect_error(fit_counts(formula = y ~ x), "not a formula")
expect_error(fit_counts(params = list(s = 1:3)), "c\\(LOW, HIGH\\)")
expect_error(fit_counts(choices = c(y = "R", x = "L")), "goes by order")
expect_error(fit_counts(choices = c("a,b", "c")), "has a comma")
expect_error(shoal_fit(transform(counts, n_y = c(0, Inf, 1, 1))), "row 2, column `n_y`", class = "shoalscan_data")
expect_error(shoal_fit(counts[0, ]), "no rows")
expect_error(shoal_fit(list(1)), "must be a data frame")
expect_error(shoal_fit("absent.csv"), "no file absent.csv")

expect_silent(fit_birds())
before <- options(shoalscan.progress = TRUE)
expect_message(fit_birds(), "[a-z]: [0-9]+%")
options(before)

session <- processx::process$new(rscript, "interrupted.R", stdout = "|", stderr = "|")
session$poll_io(60000)
command <- ps::ps_children(session$as_ps_handle())
expect_identical(length(command), 1L)
session$interrupt()
session$wait(60000)
expect_identical(session$read_output_lines(), "interrupted, with 0 children, then fitted s = 3")
expect_false(ps::ps_is_running(command[[1]]))
session$kill_tree()
