# Fits the logistic model to the jays with lme4, and prints the seconds, then s and sd_s with their profile intervals.
suppressMessages(library(lme4))
jays <- read.csv(commandArgs(trailingOnly = TRUE)[1])
jays <- jays[jays$study == "Food" & !is.na(jays$choose_larger), ]
jays$d <- jays$large_num - jays$small_num
seconds <- system.time({
  fit <- glmer(choose_larger ~ 0 + d + (0 + d | subject), jays, binomial)
  ends <- suppressMessages(confint(fit))
})[["elapsed"]]
cat(seconds, exp(c(fixef(fit), ends["d", ])), getME(fit, "theta"), ends[".sig01", ], "\n")
