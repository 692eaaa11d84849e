\name{shoal_compare}
\alias{shoal_compare}
\title{Fit several models and rank them}
\description{Ranks models by AIC and cross-validation, and says which of them the data cannot separate.}
\usage{shoal_compare(data, ...)}
\arguments{
  \item{data}{A data frame, or the names of files.}
  \item{...}{The arguments below; the model's of \code{\link{shoal_fit}}, with \code{seed} and the hardware's; and those
    of \code{\link{shoal_data}}.}
}
\section{Comparing}{
  \describe{
    \item{\code{models}}{Some of \code{\link{shoal_models}}; by default all that suit the data.}
    \item{\code{formula}, \code{weight}}{Any number of your own.}
    \item{\code{params}}{A name reaches every model that has it, and \code{"eq3:k"} only one.}
    \item{\code{folds}}{Of cross-validation; 10 by default, and 0 for none. With \code{cluster}, whole animals are held out.}
    \item{\code{evidence}, \code{priors}}{\code{TRUE} adds each model's evidence and probability, as in \code{\link{shoal_posterior}}.}
  }
}
\value{A \link[=shoalscan]{result}, with a \code{$verdict}. \code{as.data.frame} gives a row for each model, best first.}
\examples{
fish <- shoal_simulate("zebrafish", layout = "counts")
ranking <- shoal_compare(fish, models = c("eq3", "logistic", "weber"), folds = 0)
ranking$verdict
as.data.frame(ranking)
}
