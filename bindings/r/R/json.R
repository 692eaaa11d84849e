# JSON to and from the command, with every digit.

from_json <- function(text, simplify = TRUE) {
  with_decimal_point(jsonlite::parse_json(text, simplifyVector = simplify, simplifyDataFrame = FALSE))
}

json_strings <- function(text) {
  as.character(jsonlite::toJSON(text, na = "null"))
}

# Undoes from_json(simplify = FALSE). jsonlite would round the numbers to 15 digits.
to_json <- function(value) {
  if (is.null(value)) {
    "null"
  } else if (is.numeric(value)) {
    number_text(value)
  } else if (!is.list(value)) {
    as.character(jsonlite::toJSON(value, auto_unbox = TRUE))
  } else if (is.null(names(value))) {
    paste0("[", paste(vapply(value, to_json, ""), collapse = ","), "]")
  } else {
    keys <- vapply(names(value), to_json, "")
    paste0("{", paste(keys, vapply(value, to_json, ""), sep = ":", collapse = ","), "}")
  }
}

read_utf8 <- function(path) {
  text <- rawToChar(readBin(path, "raw", file.size(path)))
  Encoding(text) <- "UTF-8"
  text
}

write_utf8 <- function(text, path) {
  writeLines(text, path, useBytes = TRUE)
  path
}

or_else <- function(value, fallback) {
  if (is.null(value)) fallback else value
}

# One key of each JSON object, where `missing` stands for null and gives the type.
pluck <- function(objects, key, missing = NA_real_) {
  each <- function(object) or_else(Reduce(function(inner, name) inner[[name]], key, object), missing)
  vapply(objects, each, missing, USE.NAMES = FALSE)
}

# A column for each key of `missing`, and a row for each JSON object.
records <- function(objects, ...) {
  missing <- list(...)
  list2DF(Map(function(key, value) pluck(objects, key, value), names(missing), missing))
}
