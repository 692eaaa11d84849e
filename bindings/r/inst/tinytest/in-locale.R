# Awkward text and decimal commas, in the locale that test-passing.R names.
library(shoalscan)
locale <- commandArgs(TRUE)
if (Sys.getlocale("LC_CTYPE") != locale) {
  cat("no such locale")
  quit()
}
options(OutDec = ",")
invisible(suppressWarnings(Sys.setlocale("LC_NUMERIC", locale)))
stopifnot(startsWith(locale, "C") || sprintf("%.1f", 0.5) == "0,5")

# As typed in this locale, or read from a file in it: with no mark of its encoding.
encoding <- if (l10n_info()$`Latin-1`) "latin1" else "UTF-8"
native <- function(text) rawToChar(iconv(text, "UTF-8", encoding, toRaw = TRUE)[[1]])
levels <- c("-\u00e9 \"q\" $(x)", "\u9b5a's; `y`")
header <- "--gr\u00f6\u00dfe \"it's\""
trials <- data.frame(n_x = 1.5, n_y = 0.5, went = c(native("\u00e4"), "-r"), trials = c(30, 10, 20, 10))
trials[[native(header)]] <- factor(rep(levels, each = 2))

dir.create(folder <- tempfile(native("\u00fc 'a' \"b\" $c ")))
setwd(folder)
saved <- native("-\u00e9 'fit'; *.json")
reading <- list(columns = c(choice = "went", trials = "trials"), choices = c(iconv("\u00e4", "UTF-8", "latin1"), "-r"))
arguments <- c(reading, model = "logistic", list(effects = c(s = header), params = list(s = c(0.5, 9.5))))
fit <- suppressWarnings(do.call(shoal_fit, c(list(trials, out = saved), arguments)))
table <- native("-\u00e9 \"table\".csv")
invisible(do.call(shoal_data, c(list(trials, out = table), reading)))
plan <- stats::setNames(data.frame(1.5, 0, levels[1]), c("n_x", "n_y", header))
drawn <- shoal_simulate(plan, from = saved)

stopifnot(
  identical(names(coef(fit)), paste0("s[", levels, "]")),
  isTRUE(all.equal(unname(coef(fit)), c(3, 2), tolerance = 1e-6)),
  isTRUE(all.equal(unname(predict(fit)), c(3 / 4, 3 / 4, 2 / 3, 2 / 3), tolerance = 1e-6)),
  setequal(lapply(list.files(), charToRaw), lapply(c(saved, table), charToRaw)),
  identical(drawn[1:3], plan),
  identical(unique(as.data.frame(shoal_data(table))[[header]]), levels),
  grepl(header, tryCatch(shoal_data(table, where = paste0(header, "=no")), error = conditionMessage), fixed = TRUE)
)
cat("unchanged")
