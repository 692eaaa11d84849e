# The package gives the command's numbers, and finds the command.
source("helpers.R", local = TRUE)

file <- tempfile(fileext = ".csv")
write.csv(birds, file, row.names = FALSE)
flags <- c(
  file, "--column", "n_x=left", "--column", "n_y=right", "--column", "choice=went", "--choices", "L,R",
  "--cluster", "bird", "--vary", "s"
)
expect_same <- function(found, command, keys) {
  stopifnot(keys %in% names(command))
  expect_identical(found[keys], command[keys]) # nolint: object_usage_linter.
}

expect_same(
  fit_birds(model = "eq3", params = list(k = 0, a = list(1, 100, "log")), cluster = "bird", vary = "s"),
  command_json("fit", flags, "--model", "eq3", "-p", "k=0", "-p", "a=1:100:log"),
  c("best", "intervals", "individuals", "tests", "social_effect", "goodness")
)
posterior <- on_birds(shoal_posterior, model = "logistic", cluster = "bird", vary = "s", priors = c(s = "gamma(2,1)"))
expect_same(
  posterior, command_json("posterior", flags, "--model", "logistic", "--prior", "s=gamma(2,1)"),
  c("marginals", "log_evidence", "priors")
)
ranking <- on_birds(shoal_compare, models = c("logistic", "chance"), cluster = "bird", vary = "s", folds = 2)
expect_same(ranking, command_json("compare", flags, "--models", "logistic,chance", "--folds", "2"), "models")

expect_identical(coef(posterior), c(s = posterior$marginals$s$median, sd_s = posterior$marginals$sd_s$median))
expect_equivalent(confint(posterior, "s"), matrix(unlist(posterior$marginals$s[c("low", "high")]), 1))
expect_equal(median(posterior$draws$s), coef(posterior)[["s"]], tolerance = 0.02)
expect_identical(as.data.frame(ranking)$model, c("logistic", "chance"))
expect_equal(as.data.frame(ranking)$logLik[2], nrow(birds) * log(0.5))

with_command <- function(path, code) {
  before <- options(shoalscan.command = path)
  on.exit(options(before))
  code
}
expect_error(with_command(tempfile(), shoal_models()), "cargo install --locked", class = "shoalscan_no_command")
if (.Platform$OS.type == "unix") {
  program <- function(script) {
    writeLines(c("#!/bin/sh", script), path <- tempfile("it's a $name"))
    Sys.chmod(path, "755")
    path
  }
  expect_error(with_command(program("echo shoalscan 0.1.0"), shoal_models()), "too old")
  expect_error(with_command(program("echo '{\"version\":\"9.0\",\"protocol\":2}'"), shoal_models()), "too new")
  crashes <- program(c("[ $1 = --version ] && exec echo '{\"version\":\"1.0\",\"protocol\":1}'", "echo oh >&2; exit 7"))
  expect_error(with_command(crashes, shoal_models()), "status 7\noh", class = "shoalscan_failed")
}
