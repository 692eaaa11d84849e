\name{plot.shoal_result}
\alias{plot.shoal_result}
\title{Draw a result}
\description{
  Shows or saves the command's figure of a fit, a posterior, a comparison, a landscape, a prediction or a design.

  The command runs the analysis again for it, with the same seed. To spare a slow one that, give these arguments to the
  analysis itself, with \code{plot = FILE}.
}
\usage{\method{plot}{shoal_result}(x, file = NULL, ...)}
\arguments{
  \item{x}{A result.}
  \item{file}{A \file{.pdf}, \file{.svg} or \file{.png} file to write. Use it for print: R's device gets only a bitmap.}
  \item{...}{The arguments below.}
}
\section{Style}{
  \describe{
    \item{\code{width}}{Lays the figure out for so many millimetres. A journal's column is about 85.}
    \item{\code{bare}}{\code{TRUE} leaves out the title and the notes that a caption would replace.}
    \item{\code{x_label}, \code{y_label}}{Your own labels for the axes.}
    \item{\code{option_names}}{What to call the options, x first: \code{c("left", "right")}.}
    \item{\code{band}}{For a fit, \code{TRUE} adds a confidence band about the curve.}
    \item{\code{up_to}}{For a prediction, the largest count.}
    \item{\code{plot_data}}{A \file{.csv} file for the plotted numbers.}
  }
}
\value{The plotted numbers as a data frame, invisibly, for a figure of your own with ggplot2.}
\examples{
fit <- shoal_fit(shoal_simulate("zebrafish", layout = "counts"), model = "eq3")
numbers <- plot(fit, option_names = c("left", "right"))
head(numbers)
plot(fit, tempfile(fileext = ".pdf"), width = 85, bare = TRUE)
}
