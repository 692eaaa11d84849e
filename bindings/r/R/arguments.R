# From a function's arguments to the command's flags. The defaults and the checks of values are the command's.

flags_with_keys <- c("param", "column", "effect", "slope", "prior", "chose-x-when")
repeated_flags <- c(flags_with_keys, "where", "missing", "formula", "weight", "against")
output_flags <- c("out", "plot", "plot-data", "report", "samples", "individuals", "draws", "grid", "checkpoint")
table_flags <- c("design", "allowed", "done")
path_flags <- c(output_flags, table_flags, "from")
figure_flags <- c("width", "bare", "x-label", "y-label", "option-names", "band", "up-to")
reading_flags <- c(
  "column", "where", "choices", "chose-x-when", "missing", "sheet", "decimal", "cluster", "symmetrize", "bins",
  "others", "sequence", "order", "window", "last", "individual", "dates"
)

# The arguments that are given, under their flags' names.
by_flag <- function(...) {
  arguments <- list(...)
  flags <- or_else(names(arguments), rep("", length(arguments)))
  if (!all(grepl("^[A-Za-z][A-Za-z0-9_.-]*$", flags))) {
    fail("every further argument needs a name, as in model = \"eq3\"")
  }
  flags <- gsub("_", "-", flags, fixed = TRUE)
  names(arguments) <- ifelse(flags %in% paste0(flags_with_keys, "s"), sub("s$", "", flags), flags)
  Filter(function(value) is.data.frame(value) || (length(value) > 0 && !isFALSE(value)), arguments)
}

only <- function(arguments, flags) {
  arguments[names(arguments) %in% flags]
}

except <- function(arguments, flags) {
  arguments[!names(arguments) %in% flags]
}

overridden <- function(arguments, changes) {
  c(except(arguments, names(changes)), changes)
}

argument_name <- function(flag) {
  is_plural <- flag %in% setdiff(flags_with_keys, "chose-x-when")
  paste0("`", gsub("-", "_", flag, fixed = TRUE), if (is_plural) "s", "`")
}

item_text <- function(flag, value) {
  if (is.list(value) && !inherits(value, "POSIXlt")) {
    return(unlist(lapply(unname(value), item_text, flag = flag)))
  }
  if (!is.atomic(value) && !inherits(value, "POSIXlt")) {
    fail(argument_name(flag), " takes text or numbers, not a ", class(value)[1], "; put it in quotes")
  }
  if (anyNA(value)) fail(argument_name(flag), " has an NA; give a value, or leave it out")
  value_text(value)
}

# `a = c(1, 1000)` is a=1:1000.
entry_text <- function(flag, key, value) {
  if (is.integer(value) && length(value) > 2 && all(diff(value) == 1)) {
    fail("in ", argument_name(flag), ", write a range as c(LOW, HIGH); R makes every whole number of LOW:HIGH")
  }
  paste0(key, if (key != "") "=", paste(item_text(flag, value), collapse = ":"))
}

list_text <- function(flag, value) {
  items <- item_text(flag, value)
  if (length(items) > 1 && !is.null(names(value))) {
    fail(argument_name(flag), " goes by order, and would ignore the names; leave them out")
  }
  if (length(items) > 1 && any(grepl(",", items, fixed = TRUE))) {
    fail(argument_name(flag), " cannot list a value that has a comma; rename it")
  }
  paste(items, collapse = ",")
}

# One set of named values, or a list of them.
value_sets_text <- function(value) {
  set_text <- function(set) paste(flag_values("param", set), collapse = ",")
  if (is.null(names(value))) vapply(value, set_text, "") else set_text(value)
}

# One condition's counts, a list of them, or a row for each.
counts_text <- function(value) {
  conditions <- if (!is.null(dim(value))) asplit(as.matrix(value), 1) else if (is.list(value)) value else list(value)
  vapply(conditions, function(counts) list_text("at", unname(c(counts))), "")
}

# The flag is given once for each.
flag_values <- function(flag, value) {
  if (flag %in% path_flags) {
    if (!is.character(value) || anyNA(value)) fail(argument_name(flag), " must be the name of a file")
    system_path(value)
  } else if (flag %in% flags_with_keys && !is.null(names(value))) {
    unlist(Map(entry_text, flag, as_utf8(names(value)), as.list(value), USE.NAMES = FALSE))
  } else if (flag %in% repeated_flags) {
    item_text(flag, value)
  } else if (flag == "also") {
    value_sets_text(value)
  } else if (flag == "at") {
    counts_text(value)
  } else {
    list_text(flag, value)
  }
}

# One word holds a flag and its value, so a value may start with a dash.
flag_words <- function(arguments) {
  words <- function(flag, value) {
    if (isTRUE(value)) paste0("--", flag) else paste0("--", flag, "=", untranslated(flag_values(flag, value)))
  }
  as.character(unlist(Map(words, names(arguments), arguments), use.names = FALSE))
}
