# Runs the command without a shell, and turns what it says into R's conditions.

poll_milliseconds <- 200
# An interrupted scan may need this long to save its checkpoint.
grace_milliseconds <- 3000
progress_width <- 50

# Gives the standard output. `input` is the file for standard input, if there is one.
run_process <- function(path, words, input = NULL) {
  output <- tempfile()
  on.exit(unlink(output))
  # processx draws random numbers for an id, which would change the user's later ones.
  process <- keeping_random_state(processx::process$new(
    path, words,
    stdin = input, stdout = output, stderr = "|", encoding = "UTF-8", env = c("current", SHOALSCAN_CALLER = "r")
  ))
  on.exit(end_process(process), add = TRUE, after = FALSE)
  events <- follow(process)
  process$wait()
  raise(events, process$get_exit_status())
  read_utf8(output)
}

end_process <- function(process) {
  if (process$is_alive()) {
    process$interrupt()
    process$wait(grace_milliseconds)
    process$kill()
  }
}

# Shows progress and notes as they come, and gives the other events.
follow <- function(process) {
  shows_progress <- isTRUE(getOption("shoalscan.progress", interactive()))
  status <- status_line()
  on.exit(status(""))
  events <- list()
  while (process$is_incomplete_error()) {
    process$poll_io(poll_milliseconds)
    for (event in lapply(process$read_error_lines(), as_event)) {
      if (event$event == "note") {
        status("")
        message(event$message)
      } else if (event$event != "progress") {
        events <- c(events, list(event))
      } else if (shows_progress) {
        status(sprintf("%s: %d%%", event$stage, as.integer(100 * event$done / max(event$total, 1))))
      }
    }
  }
  events
}

# A crash, or a GPU's driver, writes plain lines.
as_event <- function(line) {
  if (startsWith(line, '{"event":') && jsonlite::validate(line)) from_json(line) else list(event = "", message = line)
}

# Each text replaces the one before.
status_line <- function() {
  shown <- ""
  function(text) {
    if (text != shown) message("\r", formatC(text, width = -progress_width), "\r", appendLF = FALSE)
    shown <<- text
  }
}

raise <- function(events, status) {
  kinds <- pluck(events, "event", "")
  for (event in events[kinds == "warning"]) warn(event$message, event$kind)
  for (event in events[kinds == "error"]) fail(event$message, kind = event$kind)
  if (status != 0) {
    said <- paste(c("", pluck(events[kinds == ""], "message", "")), collapse = "\n")
    fail("shoalscan ended unexpectedly, with status ", status, said, kind = "failed")
  }
}
