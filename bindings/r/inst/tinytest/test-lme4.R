# A fit with `vary` against the same model in lme4, and in one table with it.
source("helpers.R", local = TRUE)

fit <- fit_birds(cluster = "bird", vary = "s")
animals <- shoal_individuals(fit)
expect_equal(unname(predict(fit)), plogis(log(animals$estimate[match(birds$bird, animals$id)]) * birds$d))
expect_equal(unname(predict(fit, birds[c("left", "right")])), plogis(log(coef(fit)[["s"]]) * birds$d))
average <- integrate(function(z) plogis(2 * (log(coef(fit)[["s"]]) + coef(fit)[["sd_s"]] * z)) * dnorm(z), -9, 9)$value
expect_equal(predict(fit, data.frame(left = 2, right = 0), "population")[[1]], average, tolerance = 1e-6)

if (!all(vapply(c("lme4", "broom.mixed"), requireNamespace, NA, quietly = TRUE))) {
  message("*** SKIPPED the comparison with lme4, which needs the packages lme4 and broom.mixed ***")
  exit_file("no lme4")
}

mixed <- lme4::glmer(went == "L" ~ 0 + d + (0 + d | bird), birds, binomial, nAGQ = 25)
expect_equal(logLik(fit)[1], logLik(mixed)[1], tolerance = 1e-7)
expect_silent(criteria <- BIC(fit, mixed))
expect_equal(criteria[1, ], criteria[2, ], tolerance = 1e-7, check.attributes = FALSE)

shared <- c("nobs", "logLik", "AIC", "BIC")
expect_equal(unlist(broom::glance(fit)[shared]), unlist(broom::glance(mixed)[shared]), tolerance = 1e-7)
ours <- broom::tidy(fit)
theirs <- broom::tidy(mixed, conf.int = TRUE)
expect_true(all(names(ours) %in% names(theirs)))
expect_identical(ours$effect, theirs$effect)
expect_equal(c(log(ours$estimate[1]), ours$estimate[2]), theirs$estimate, tolerance = 1e-3)
expect_equal(predict(fit, whom = "median"), predict(mixed, re.form = NA, type = "response"), tolerance = 1e-4)

# lme4's p-value is that of chi-squared, which does not allow for the bound at sd = 0.
pooled <- fit_birds()
theirs <- pchisq(2 * (logLik(mixed)[1] - logLik(glm(went == "L" ~ 0 + d, binomial, birds))[1]), 1, lower.tail = FALSE)
expect_equal(2 * anova(pooled, fit)[["Pr(>Chisq)"]][2] / theirs, 1, tolerance = 1e-4)
expect_equal(anova(pooled, fit)[["Pr(>Chisq)"]][2] / ours$p.value[2], 1, tolerance = 1e-6)
