# Finds the command, and checks that this package can talk to it.

protocol <- 1

how_to_get_it <- paste(
  "In a clone of shoalscan's repository, run `cargo install --locked --path .` or `pip install .`.",
  "If it is installed already, give its place with options(shoalscan.command = \"/path/to/shoalscan\"),",
  "or in the environment variable SHOALSCAN_COMMAND."
)

# The last command that passed the check.
checked <- new.env()

shoal_command <- function() {
  path <- find_command()
  file <- list(path, file.mtime(path))
  if (!identical(checked$file, file)) {
    checked$version <- command_version(path)
    checked$file <- file
  }
  list(path = path, version = checked$version)
}

find_command <- function() {
  chosen <- getOption("shoalscan.command", Sys.getenv("SHOALSCAN_COMMAND"))
  if (!is.character(chosen) || length(chosen) != 1 || is.na(chosen)) {
    fail("the option shoalscan.command must be one path", kind = "no_command")
  }
  # An R that was started from the desktop often lacks the folders that cargo and pip install into.
  usual <- file.path(c("~/.cargo/bin", "~/.local/bin"), "shoalscan")
  places <- system_path(if (chosen == "") c(Sys.which("shoalscan"), usual) else chosen)
  found <- places[utils::file_test("-f", places) & utils::file_test("-x", places)]
  if (length(found) == 0) {
    lack <- if (chosen == "") "the shoalscan command is not on the path" else paste("there is no program", chosen)
    fail(lack, ". ", how_to_get_it, kind = "no_command")
  }
  normalizePath(found[1])
}

command_version <- function(path) {
  said <- tryCatch(from_json(run_process(path, "--version")), error = function(error) NULL)
  if (!is.list(said) || !isTRUE(said$protocol >= protocol)) {
    fail(path, " is not shoalscan, or is too old for this package. ", how_to_get_it, kind = "no_command")
  }
  if (said$protocol > protocol) {
    fail("shoalscan ", said$version, " is too new for this package; install the package from the same clone",
      kind = "no_command"
    )
  }
  numeric_version(sub("[-+].*", "", said$version))
}
