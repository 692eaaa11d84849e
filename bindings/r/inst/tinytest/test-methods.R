# The methods of a fit, against glm() on the same data.
source("helpers.R", local = TRUE)

plain <- fit_birds()
sites <- fit_birds(effects = c(s = "site"), preference = TRUE)
plain_glm <- glm(went == "L" ~ 0 + d, binomial, birds)
sites_glm <- glm(went == "L" ~ 1 + d:site, binomial, birds)

expect_equal(coef(plain), c(s = exp(coef(plain_glm)[["d"]])), tolerance = 1e-6)
expect_identical(names(coef(plain, fixed = TRUE)), c("a", "s"))
expect_equal(logLik(sites), logLik(sites_glm))
expect_equal(BIC(plain, sites)$BIC, BIC(plain_glm, sites_glm)$BIC)
expect_equal(nobs(plain), nrow(birds))

deviance_at <- function(s) deviance(glm(went == "L" ~ 0 + offset(log(s) * d), binomial, birds)) - deviance(plain_glm)
expect_equal(vapply(confint(plain), deviance_at, 0), rep(qchisq(0.95, 1), 2), tolerance = 1e-3)
expect_equal(vapply(confint(plain, "s", level = 0.8), deviance_at, 0), rep(qchisq(0.8, 1), 2), tolerance = 1e-3)
expect_identical(dimnames(confint(sites, 2:3)), list(c("s[B]", "preference"), c("2.5 %", "97.5 %")))
expect_error(confint(plain, "k"), "must be among s")
expect_error(confint(plain, method = "bootstrap"), "bootstrap = 1000")

tested <- anova(sites, plain)
expected <- anova(plain_glm, sites_glm, test = "Chisq")
expect_identical(rownames(tested), c("plain", "sites"))
expect_equal(tested[["Pr(>Chisq)"]], expected[["Pr(>Chi)"]], tolerance = 1e-6)
expect_identical(rownames(anova(sites)), c("effect s by site", "social effect"))
for (other in list(fit_birds(params = list(s = 1)), fit_birds(model = "weber"))) {
  expect_true(all(is.na(anova(other, plain)[["Pr(>Chisq)"]])))
  expect_stdout(print(anova(other, plain)), "no test, as")
}
expect_error(anova(plain, fit_birds(data = birds[-1, ], preference = TRUE)), "different data")
expect_error(anova(plain, plain_glm), "from shoal_fit")

by_rmse <- fit_birds(objective = "rmse")
expect_error(AIC(by_rmse), "no likelihood")
expect_error(anova(by_rmse, plain), "no likelihood")
expect_identical(is.na(unlist(generics::glance(by_rmse)[c("AIC", "rmse")])), c(AIC = TRUE, rmse = FALSE))

table <- generics::tidy(sites, effects = c("fixed", "contrast"))
expect_identical(table$term, c("s[A]", "s[B]", "preference", "s[B] / s[A]"))
expect_equal(table$estimate[4], exp(diff(coef(sites_glm)[2:3]))[[1]], tolerance = 1e-5)
expect_true(all(table$conf.low < table$estimate & table$estimate < table$conf.high))
expect_stdout(print(summary(sites)), "effect s by site")

# Rows: in the caller's order, with the fit's columns, whatever is missing.
expect_equal(predict(sites), fitted(sites_glm), tolerance = 1e-6)
expect_equal(residuals(sites), residuals(sites_glm, "response"), tolerance = 1e-6)
new <- data.frame(site = c("B", "A", NA, "A"), right = c(0, 5, 1, NA), left = c(2.5, 1, 1, 1))
expect_equal(predict(sites, new), predict(sites_glm, transform(new, d = left - right), "response"), tolerance = 1e-6)
expect_error(predict(sites, new[-1]), "`site`")
expect_error(predict(sites, transform(new, site = "C")), "s\\[C\\]")
expect_error(predict(sites, new_data = new), "no argument `new_data`")

gappy <- birds
gappy$went[2] <- NA
gappy$left[5] <- NA
gappy_fit <- fit_birds(data = gappy, where = "visit<4")
rows <- generics::augment(gappy_fit)
expect_identical(rows[names(gappy)], gappy[names(gappy)])
expect_equal(rows$.fitted, with(gappy, ifelse(visit < 4, plogis(log(coef(gappy_fit)) * (left - right)), NA)))
expect_equal(rows$.resid, (gappy$went == "L") - rows$.fitted)

three <- quietly(shoal_fit(
  data.frame(n_a = c(2, 0, 1), n_b = c(0, 2, 1), n_c = c(1, 0, 0), choice = c("a", "b", "c")),
  model = "logistic", params = list(s = 2)
))
expect_equal(predict(three, data.frame(n_c = 2, n_b = 1, n_a = 0))[1, ], c(a = 1, b = 2, c = 4) / 7)

log <- data.frame(trial = 1, went = c("L", "L", NA, "R"))
of_log <- quietly(shoal_fit(
  log,
  sequence = "trial", columns = c(choice = "went"), choices = c("L", "R"), model = "logistic", params = list(s = 2)
))
expect_equivalent(predict(of_log), c(1 / 2, 2 / 3, NA, 4 / 5))
expect_equivalent(predict(of_log, data.frame(n_x = 0, n_y = 1)), 1 / 3)

file <- tempfile(fileext = ".csv")
write.csv(birds, file, row.names = FALSE)
from_file <- fit_birds(data = file)
expect_equivalent(predict(from_file), predict(plain))
cat("1,1,1,b01,A,0,L\n", file = file, append = TRUE)
expect_error(predict(from_file), "has changed")

# Groups.
grouped <- fit_birds(by = "site")
grouped_glm <- glm(went == "L" ~ 0 + d:site, binomial, birds)
expect_equal(coef(grouped), matrix(exp(coef(grouped_glm)), dimnames = list(c("A", "B"), "s")), tolerance = 1e-6)
expect_identical(coef(grouped$groups$B)[["s"]], grouped$by$groups[[2]]$fit$best$params$s)
expect_identical(coef(grouped$pooled), coef(plain))
expect_equal(logLik(grouped), logLik(grouped_glm))
expect_equal(predict(grouped), fitted(grouped_glm), tolerance = 1e-6)
expect_equal(predict(grouped, new[1, ]), c("1" = plogis(2.5 * coef(grouped_glm)[[2]])), tolerance = 1e-6)
expect_equal(anova(grouped)$Statistic, deviance(plain_glm) - deviance(grouped_glm), tolerance = 1e-6)
expect_identical(generics::glance(grouped)$group, c("A", "B"))
expect_equal(c(table(simulate(grouped)$sim_1$group)), c(table(birds$site)))
expect_error(shoal_predict(from = grouped), "groups")

# Simulating follows R's seed, keeps the conditions, and draws from the fit.
set.seed(3)
drawn <- simulate(sites, 2)
state <- .Random.seed
expect_identical(simulate(sites, 2, seed = 3), drawn)
expect_identical(.Random.seed, state)
expect_false(identical(drawn$sim_1, drawn$sim_2))
expect_equivalent(with(drawn$sim_1, table(n_x, n_y, site)), with(birds, table(left, right, site)))
many <- simulate(plain, trials = 1e6, layout = "counts", seed = 1)$sim_1
expect_equal(many$chose_x / 1e6, plogis(coef(plain_glm) * (many$n_x - many$n_y)), tolerance = 0.005)

# A fit needs nothing of the session that made it.
saveRDS(sites, saved <- tempfile())
code <- "library(shoalscan); cat(length(predict(readRDS(commandArgs(TRUE)))))"
expect_identical(processx::run(rscript, c("-e", code, saved))$stdout, as.character(nrow(birds)))
