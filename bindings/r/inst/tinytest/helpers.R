library(shoalscan)

quietly <- function(code) suppressWarnings(code, classes = "shoalscan_warning")

# Not through the package, so that it can be the standard.
command_json <- function(...) {
  printed <- processx::run(shoal_command()$path, c(..., "--json"), encoding = "UTF-8")$stdout
  jsonlite::parse_json(printed, simplifyVector = TRUE, simplifyDataFrame = FALSE)
}

# Simulated by R: twelve birds whose ln s is normal about 0.5, and larger by 0.3 at the site B.
birds <- local({
  set.seed(1)
  rows <- expand.grid(visit = 1:4, left = 0:2, right = 0:2, bird = sprintf("b%02d", 1:12))
  rows$site <- factor(ifelse(as.integer(rows$bird) %% 2 == 0, "B", "A"))
  ln_s <- stats::rnorm(12, 0.5, 0.5)[rows$bird] + 0.3 * (rows$site == "B")
  rows$d <- rows$left - rows$right
  rows$went <- factor(ifelse(stats::runif(nrow(rows)) < stats::plogis(ln_s * rows$d), "L", "R"))
  rows[sample(nrow(rows)), ]
})

on_birds <- function(analysis, ..., data = birds) {
  quietly(analysis(data, columns = c(n_x = "left", n_y = "right", choice = "went"), choices = c("L", "R"), ...))
}

fit_birds <- function(..., model = "logistic") on_birds(shoal_fit, model = model, ...)

rscript <- file.path(R.home("bin"), "Rscript")
