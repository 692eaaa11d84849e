# One run of an analysis, and the result that all of them give.

# Gives the JSON that `command` prints, and the `tables` that it wrote: flags that each save a CSV file.
run_command <- function(command, arguments = list(), data = NULL, tables = character()) {
  dir.create(folder <- tempfile("shoalscan", tempdir(check = TRUE)))
  on.exit(unlink(folder, recursive = TRUE))
  for (flag in setdiff(tables, names(arguments))) arguments[[flag]] <- file.path(folder, paste0(flag, ".csv"))
  if (inherits(arguments[["from"]], "shoal_result")) {
    arguments[["from"]] <- write_utf8(attr(arguments[["from"]], "json"), file.path(folder, "from.json"))
  }
  frames <- Filter(is.data.frame, c(list(data = data), only(arguments, table_flags)))
  input <- if (length(frames) > 0) write_frames(frames, file.path(folder, "frames.json"))
  for (flag in intersect(names(frames), table_flags)) arguments[[flag]] <- frame_name(flag)
  if (is.data.frame(data)) data <- frame_name("data")
  words <- c(command, "--json", flag_words(except(arguments, "json")), "--", data)
  json <- run_process(shoal_command()$path, words, input)
  list(json = json, tables = lapply(arguments[tables], function(path) read_cells(system_path(path))))
}

# A data frame, or the full names of files, which then stay right if the working directory changes.
as_data <- function(data, argument = "data") {
  if (inherits(data, c("shoal_data", "shoal_design")) || (is.matrix(data) && !is.null(colnames(data)))) {
    data <- as.data.frame(data)
  }
  if (is.data.frame(data)) {
    return(data)
  }
  if (!is.character(data) || length(data) == 0 || anyNA(data)) {
    fail("`", argument, "` must be a data frame, or the names of files")
  }
  paths <- system_path(data)
  if (!all(file.exists(paths))) fail("there is no file ", data[!file.exists(paths)][1], "; check its name and getwd()")
  file.path(normalizePath(dirname(paths)), basename(paths))
}

new_result <- function(json, class, request = NULL) {
  result <- from_json(json)
  text <- result[["text"]]
  result[["text"]] <- NULL
  structure(result, class = c(class, "shoal_result"), json = json, text = text, request = request)
}

# The result keeps its request, so that methods can ask the command more about the same data.
analyse <- function(command, arguments, data = NULL, tables = character()) {
  checksums <- if (is.character(data)) tools::md5sum(data)
  request <- list(command = command, arguments = except(arguments, output_flags), data = data, checksums = checksums)
  ran <- run_command(command, arguments, data, tables)
  structure(new_result(ran$json, paste0("shoal_", command), request), tables = ran$tables)
}

request_of <- function(result) {
  request <- attr(result, "request")
  if (is.character(request$data) && !identical(tools::md5sum(request$data), request$checksums)) {
    fail(toString(request$data), " has changed or gone since this analysis; run it again")
  }
  request
}

run_again <- function(result, changes, dropped = character(), tables = character()) {
  request <- request_of(result)
  arguments <- overridden(except(request$arguments, c(figure_flags, dropped)), changes)
  without_warnings(run_command(request$command, arguments, request$data, tables))
}

# `out` is where a table that R needs comes from, so it cannot also be the JSON.
check_csv_out <- function(arguments) {
  if (any(endsWith(tolower(arguments[["out"]]), ".json"))) fail("here `out` saves a table; end its name in .csv")
  arguments
}

print_warnings <- function(warnings) {
  for (message in pluck(warnings, "message", "")) writeLines(strwrap(paste("Warning:", message), exdent = 2))
}

print.shoal_result <- function(x, ...) {
  if (is.null(attr(x, "text"))) print(as.data.frame(x), ...) else cat(attr(x, "text"))
  print_warnings(x[["warnings"]])
  invisible(x)
}
