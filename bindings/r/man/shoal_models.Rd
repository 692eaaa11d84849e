\name{shoal_models}
\alias{shoal_models}
\alias{shoal_devices}
\title{List the models and the processors}
\description{The built-in models and designs, and the processors that can run scans.}
\usage{
shoal_models(name = NULL)
shoal_devices(...)
}
\arguments{
  \item{name}{One model to show; by default all.}
  \item{...}{\code{benchmark = TRUE} measures each processor, and \code{check = TRUE} compares it with the reference.}
}
\value{A \link[=shoalscan]{result}. \code{as.data.frame} gives a row for each.}
\examples{
shoal_models("eq3")
shoal_devices()
}
