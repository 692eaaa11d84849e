# Values, names and paths reach the command unchanged, and come back so.
source("helpers.R", local = TRUE)

read_back <- function(data, ...) as.data.frame(quietly(shoal_data(data, ...)))

numbers <- c(0.1 + 0.2, 1 / 3, pi * 1e10, 1e-300, 1e5, 1.234, 5e-324, with(birds, runif(200)))
expect_identical(read_back(data.frame(n_x = numbers, n_y = 0L, choice = TRUE))$n_x, numbers)
expect_identical(shoal_predict(model = "logistic", params = list(s = 1 + 2^-52))$params$s, 1 + 2^-52)

kinds <- data.frame(
  n_x = factor(c("10", "2", "2", NA, "2")), n_y = c(1, 2, NaN, 1, 1), choice = c(FALSE, TRUE, TRUE, TRUE, NA),
  day = as.Date("2024-03-01") + 0:4, id = c("007", "7", "a", "b", "c"), note = c("two\nlines", "\\", NA, "", "#")
)
kinds$nested <- as.list(1:5)
table <- read_back(kinds)
expect_identical(table[1:3], data.frame(n_x = c(10, 2), n_y = c(1, 2), choice = c("y", "x")))
expect_identical(as.list(table[c("day", "id", "note")]), as.list(kinds[1:2, c("day", "id", "note")]))
expect_identical(read_back(kinds, where = "day>2024-03-01")$source_line, 2)
expect_identical(read_back(kinds, choices = c(FALSE, TRUE))$choice, c("x", "y"))
expect_identical(read_back(kinds, missing = 10)$source_line, 2)

# Summer time starts between the first two, which are 20.25 s apart.
start <- as.POSIXct("2024-03-31 01:59:50", tz = "Europe/Berlin")
log <- data.frame(trial = 1, time = start + c(0, 20.25, 20.5), choice = "x")
seen <- function(log, window) read_back(log, sequence = "trial", order = "time", window = window)$n_x
expect_identical(seen(log, 20.3), c(0, 1, 1))
expect_identical(seen(log, as.difftime(1, units = "mins")), c(0, 1, 2))
expect_identical(seen(transform(log, time = as.difftime(c(0, 1, 3), units = "mins")), 60), c(0, 1, 0))
expect_identical(seen(transform(log, time = as.Date("2024-02-28") + c(0, 1, 3)), 86400), c(0, 1, 0))

# In sessions of their own, as the locale is set at the start.
for (locale in c("C", "C.UTF-8", "de_DE.ISO-8859-1")) {
  ran <- processx::run(rscript, c("in-locale.R", locale), env = c("current", LC_ALL = locale), error_on_status = FALSE)
  if (ran$stdout == "no such locale" && Sys.getenv("SHOALSCAN_REQUIRE_LOCALES") == "") {
    message("*** SKIPPED the locale ", locale, ", which is not installed ***")
  } else {
    expect_identical(ran$stdout, "unchanged", info = paste(locale, ran$stderr))
  }
}
