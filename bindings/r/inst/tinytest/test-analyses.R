# The other analyses, and figures.
source("helpers.R", local = TRUE)

loss <- function(a, s) -sum(dbinom(birds$went == "L", 1, 1 / (1 + a * s^-birds$d), log = TRUE))
ranges <- list(a = c(0.5, 2, 3), s = list(1, 4, 5, "log"))
scan <- on_birds(shoal_scan, model = "logistic", params = ranges, grid = TRUE, top = 2, backend = "reference")
cells <- as.data.frame.table(scan$grid, stringsAsFactors = FALSE)
expect_equal(cells$Freq, mapply(loss, as.double(cells$a), as.double(cells$s)))
expect_equal(as.data.frame(scan)$value, sort(cells$Freq)[1:2])

landscape <- on_birds(shoal_landscape, model = "logistic", axes = "s")
points <- as.data.frame(landscape)
expect_equal(points$value, vapply(points$s, loss, 0, a = 1), tolerance = 1e-5)

logistic <- function(analysis, ...) analysis(..., model = "logistic", params = list(s = 2))
for (at in list(list(c(1, 0), c(3, 1)), rbind(c(1, 0), c(3, 1)), data.frame(a = c(1, 3), b = 0:1))) {
  expect_equal(as.data.frame(logistic(shoal_predict, at = at))$p_x, c(2 / 3, 4 / 5))
}
plan <- data.frame(n_x = 1:2, n_y = 0)
expect_equal(with(logistic(shoal_simulate, plan, trials = 1e5), chose_x + chose_y), c(1e5, 1e5))
power <- as.data.frame(logistic(shoal_power, plan, trials = c(10, 1000), runs = 4))
expect_equal(power$total_trials, c(20, 2000))
expect_true(power$width[2] < power$width[1] / 5)
sites <- shoal_power(
  plan,
  model = "logistic", effects = c(s = "site"), params = list("s[A]" = 1.2, "s[B]" = 3), trials = 1000, runs = 2
)
expect_equal(unique(as.data.frame(sites)$shows_effect_s_by_site), 1)
expect_error(shoal_simulate("zebrafsh"), "did you mean `zebrafish`")
expect_true("eq3" %in% as.data.frame(shoal_models())$model)
expect_identical(as.data.frame(shoal_models("weber"))$model, "weber")
expect_identical(as.data.frame(shoal_devices())$kind[1], "cpu")

fit <- fit_birds()
expect_error(shoal_power(fit), "from = FIT")
expect_identical(shoal_predict(from = fit, at = c(1, 0))$params$s, coef(fit)[["s"]])

figure <- tempfile(fileext = ".svg")
numbers <- plot(fit, figure, width = 85, x_label = "-my \"own\" label")
expect_true(any(grepl("width=\"85mm\"", readLines(figure, warn = FALSE))))
expect_true(any(grepl("own.* label", readLines(figure, warn = FALSE))))
expect_true(any(vapply(numbers, is.numeric, NA)) && nrow(numbers) > 9)
pdf(page <- tempfile(), compress = FALSE)
plot(landscape)
dev.off()
expect_true(length(grepRaw("/Subtype /Image", readBin(page, "raw", file.size(page)))) > 0)
expect_error(plot(fit, model = "eq3"), "no argument `model`")
expect_error(plot(scan), "no figure")
