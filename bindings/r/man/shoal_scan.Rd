\name{shoal_scan}
\alias{shoal_scan}
\alias{shoal_landscape}
\title{Scan a grid, or map the objective}
\description{
  \code{shoal_scan} evaluates every cell of a grid. \code{shoal_landscape} maps the objective over one or two parameters,
  with the others at their best.
}
\usage{
shoal_scan(data, ..., grid = FALSE)
shoal_landscape(data, ...)
}
\arguments{
  \item{data}{A data frame, or the names of files.}
  \item{...}{The arguments below; the model's of \code{\link{shoal_fit}}, with the hardware's; and those of
    \code{\link{shoal_data}}.}
  \item{grid}{\code{TRUE} keeps every cell's value, as the array \code{$grid}. A file's name saves them as \file{.npy} or \file{.csv}.}
}
\section{Grids}{
  \describe{
    \item{\code{params}}{A range may also give its points and spacing: \code{list(a = list(1, 100, 50, "log"))}.}
    \item{\code{top}}{How many of a scan's best cells to report.}
    \item{\code{axes}}{The parameters that a landscape shows; by default every pair.}
    \item{\code{slice}}{\code{TRUE} holds the others at the best fit.}
    \item{\code{confidence}, \code{level}}{The region to outline, or a value of the objective.}
    \item{\code{checkpoint}}{A file that saves the progress. After an interrupt, the same call resumes from it.}
  }
}
\value{
  A \link[=shoalscan]{result}. \code{as.data.frame} gives a scan's best cells, or every point of a landscape. The command
  chooses the order of a grid's dimensions, so go by their names.
}
\examples{
fish <- shoal_simulate("zebrafish", layout = "counts")
scan <- shoal_scan(fish, model = "eq3", grid = TRUE,
                   params = list(k = 0, a = list(1, 100, 50, "log"), s = c(1, 20, 40)))
lengths(dimnames(scan$grid))
plot(shoal_landscape(fish, model = "eq3", params = list(k = 0), axes = c("a", "s")))
}
