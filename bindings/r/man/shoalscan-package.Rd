\name{shoalscan-package}
\alias{shoalscan}
\alias{shoalscan-package}
\docType{package}
\title{Fit rules of collective animal decisions}
\description{
  Each \code{shoal_} function runs the \command{shoalscan} command of the same name, which computes every number.
  Start with \code{vignette("shoalscan")} and \code{\link{shoal_fit}}. \code{\link{shoal_command}} says how to get the
  command.
}
\section{Arguments}{
  Any flag of the command is an argument, with \code{_} for \code{-}. Five are plural: \code{columns}, \code{params},
  \code{effects}, \code{slopes} and \code{priors}. \code{NULL} and \code{FALSE} leave the command's default.
  \tabular{ll}{
    \strong{in R} \tab \strong{for the command} \cr
    \code{preference = TRUE} \tab \code{--preference} \cr
    \code{choices = c("L", "R")} \tab \code{--choices L,R} \cr
    \code{columns = c(n_x = "left")} \tab \code{--column n_x=left} \cr
    \code{params = list(k = 0, a = c(1, 1000))} \tab \code{-p k=0 -p a=1:1000} \cr
    \code{where = c("day>1", "site=A")} \tab \code{--where 'day>1' --where site=A}
  }
}
\section{Data frames}{
  Numbers keep every digit, a factor counts as its labels, and \code{NA} is a missing value. Dates and times keep their
  zone, and a \code{difftime} counts in seconds. Columns that are lists or matrices are not read.

  Cells mean what they do in a file: the text \code{"NA"} or \code{""} is missing, spaces around a label do not count,
  and levels are ordered as numbers and then as text, whatever a factor's own order.
}
\section{Results}{
  A result is a list with the keys of the command's JSON, as in \code{fit$verdict$summary}. It prints as the command
  does, and \code{as.data.frame} or broom's \code{tidy} gives its main table. \code{\link{saveRDS}} keeps all that its
  methods need, with the data frame.
}
\section{Warnings and errors}{
  Read the warnings before any number. Each has the class \code{shoalscan_warning} and one for its kind, such as
  \code{shoalscan_side_preference}, \code{shoalscan_animals_differ}, \code{shoalscan_poor_fit} or
  \code{shoalscan_skipped_rows}. So \code{suppressWarnings(CODE, classes = "shoalscan_skipped_rows")} silences one kind.

  An error has the class \code{shoalscan_error}, and \code{shoalscan_usage}, \code{shoalscan_data},
  \code{shoalscan_failed} or \code{shoalscan_no_command}.
}
\section{Progress}{
  It shows in an interactive session, or as \code{options(shoalscan.progress = TRUE)} or \code{FALSE} says. An
  interrupt ends the command too.
}
\references{
  Arganda, S., \enc{Pérez}{Perez}-Escudero, A. and de Polavieja, G. G. (2012). A common rule for decision-making in animal
  collectives across species. \emph{Proceedings of the National Academy of Sciences}.
}
\encoding{UTF-8}
