# The built-in models, and the processors.

shoal_models <- function(name = NULL) {
  new_result(run_command("models", data = untranslated(as_utf8(name)))$json, "shoal_models")
}

as.data.frame.shoal_models <- function(x, ...) {
  records(x$models, model = "", summary = "", formula = "", weight_formula = NA_character_)
}

shoal_devices <- function(...) {
  analyse("devices", by_flag(...))
}

as.data.frame.shoal_devices <- function(x, ...) {
  records(x$devices, kind = "", name = "", software = NA, index = NA_real_, driver = NA_character_)
}
