# R's values as the text that the command reads, whatever the locale and the options.

# sprintf() and jsonlite follow LC_NUMERIC, where a user has set it.
with_decimal_point <- function(code) {
  before <- Sys.getlocale("LC_NUMERIC")
  if (before != "C") {
    Sys.setlocale("LC_NUMERIC", "C")
    on.exit(suppressWarnings(Sys.setlocale("LC_NUMERIC", before)))
  }
  code
}

has_no_encoding <- function() {
  Sys.getlocale("LC_CTYPE") %in% c("C", "POSIX")
}

as_utf8 <- function(text) {
  text <- as.character(text)
  # In the C locale, text that was read from a UTF-8 file is left unmarked, and enc2utf8() would spell out its bytes.
  is_unmarked <- Encoding(text) == "bytes" | (has_no_encoding() & Encoding(text) == "unknown")
  text[is_unmarked] <- iconv(text[is_unmarked], "UTF-8", "UTF-8", sub = "byte")
  enc2utf8(text)
}

# Keeps the bytes from being translated on their way to the system.
untranslated <- function(text) {
  if (.Platform$OS.type == "unix") Encoding(text) <- "unknown"
  text
}

# A file's name is in the locale's encoding, unlike all other text for the command.
system_path <- function(path) {
  path.expand(untranslated(if (has_no_encoding()) as_utf8(path) else enc2native(path)))
}

# Correctly rounded, which as.numeric() is not always.
parse_numbers <- function(text) {
  json <- paste0("[", paste(text, collapse = ","), "]")
  as.double(with_decimal_point(jsonlite::parse_json(json, simplifyVector = TRUE)))
}

# Short where that loses no digit.
number_text <- function(numbers) {
  distinct <- as.double(unique(numbers))
  text <- with_decimal_point(sprintf("%.15g", distinct))
  finite <- which(is.finite(distinct))
  inexact <- finite[parse_numbers(text[finite]) != distinct[finite]]
  text[inexact] <- with_decimal_point(sprintf("%.17g", distinct[inexact]))
  text[is.na(distinct)] <- NA
  text[match(numbers, distinct)]
}

# ISO 8601 to the microsecond, with the offset, so that a change to summer time does not move a window.
time_text <- function(times) {
  times <- as.POSIXct(times)
  seconds <- floor(as.double(times))
  microseconds <- round((as.double(times) - seconds) * 1e6)
  whole <- .POSIXct(seconds + microseconds %/% 1e6, attr(times, "tzone"))
  fraction <- sub("\\.?0*$", "", sprintf(".%06d", as.integer(microseconds %% 1e6)))
  offset <- sub("(..)$", ":\\1", format(whole, "%z"))
  ifelse(is.na(times), NA_character_, paste0(format(whole, "%Y-%m-%dT%H:%M:%S"), fraction, offset))
}

is_number <- function(values) {
  inherits(values, "difftime") || (is.numeric(values) && !inherits(values, "integer64"))
}

value_text <- function(values) {
  if (inherits(values, "difftime")) {
    number_text(as.double(values, units = "secs"))
  } else if (inherits(values, "POSIXt")) {
    time_text(values)
  } else if (is_number(values)) {
    number_text(as.double(values))
  } else {
    as_utf8(values)
  }
}
