# Data frames to the command, and its tables back.

column_json <- function(header, values) {
  text <- value_text(values)
  # JSON has no infinity. As text, the command can say where it is.
  cells <- if (is_number(values) && !any(is.infinite(values))) {
    paste0('"numbers":[', paste(replace(text, is.na(text), "null"), collapse = ","), "]")
  } else {
    paste0('"text":', json_strings(text))
  }
  paste0('{"header":', to_json(header), ",", cells, "}")
}

frame_json <- function(frame) {
  has_cells <- function(values) inherits(values, "POSIXlt") || (is.atomic(values) && length(values) == nrow(frame))
  columns <- Filter(has_cells, as.list(frame))
  json <- unlist(Map(column_json, as_utf8(names(columns)), columns, USE.NAMES = FALSE))
  paste0("[", paste(json, collapse = ","), "]")
}

# What stands for a data frame where the command expects a file.
frame_name <- function(argument) {
  paste0("<", argument, ">")
}

write_frames <- function(frames, path) {
  entries <- paste0('"', frame_name(names(frames)), '":', vapply(frames, frame_json, ""))
  write_utf8(paste0("{", paste(entries, collapse = ","), "}"), path)
}

# The command puts an apostrophe before text that a spreadsheet would run as a formula.
without_apostrophe <- function(text) {
  sub("^'(?=\\s*[-=+@]|[\t\r])", "", text, perl = TRUE)
}

# A table of the command's, with every cell as text.
read_cells <- function(path) {
  read <- function(what, ...) {
    scan(path, what, sep = ",", quote = "\"", quiet = TRUE, encoding = "UTF-8", blank.lines.skip = FALSE, ...)
  }
  headers <- without_apostrophe(read("", nlines = 1, na.strings = character()))
  columns <- read(rep(list(""), length(headers)), na.strings = c("NA", ""))
  list2DF(stats::setNames(lapply(columns, function(cells) without_apostrophe(cells[-1])), headers))
}

# Numbers where every cell is one. A name such as 007 is none.
typed_cells <- function(cells) {
  distinct <- unique(cells[!is.na(cells)])
  numbers <- c("inf" = Inf, "-inf" = -Inf, "NaN" = NaN)[distinct]
  is_finite <- grepl("^-?(0|[1-9][0-9]*)(\\.[0-9]+)?([eE][-+]?[0-9]+)?$", distinct)
  if (!all(is_finite | distinct %in% c("inf", "-inf", "NaN"))) {
    return(cells)
  }
  numbers[is_finite] <- parse_numbers(distinct[is_finite])
  unname(numbers)[match(cells, distinct)]
}

# A column of labels that came from the data frame `like` gets its values back, with their class.
typed_table <- function(cells, like = NULL) {
  typed <- function(header, text) {
    given <- if (is.data.frame(like)) as.list(like)[match(header, as_utf8(names(like)))][[1]]
    at <- if (!is.null(given) && !is.numeric(given)) match(text, trimws(value_text(given)))
    if (length(at) > 0 && !anyNA(at[!is.na(text)])) given[at] else typed_cells(text)
  }
  list2DF(Map(typed, names(cells), cells))
}
