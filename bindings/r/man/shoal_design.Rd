\name{shoal_design}
\alias{shoal_design}
\title{Find the experiment that answers a question with the fewest animals}
\description{
  Searches for conditions, and the trials in each, under assumed values. By default the aim is to tell k. It checks the
  design on simulated experiments.
}
\usage{shoal_design(design = NULL, ..., allowed = NULL, done = NULL)}
\arguments{
  \item{design}{A design to improve on, as in \code{\link{shoal_power}}. It also gives the default limits.}
  \item{...}{The arguments below; and those of \code{\link{shoal_power}} that give the model, its values and the analysis.}
  \item{allowed}{A data frame or a file that lists the only conditions to use.}
  \item{done}{The same for the trials already run, which the new ones will join.}
}
\section{Designing}{
  \describe{
    \item{\code{max_count}, \code{group_size}, \code{max_conditions}}{The most animals or replicas at one option, the sizes of group on hand, and the most conditions.}
    \item{\code{total}, \code{power}}{The choices, groups or animals in all; or the power (0.8) to find a total for.}
    \item{\code{against}}{Aims instead to beat these models or formulas.}
    \item{\code{narrow}, \code{within}}{Or to narrow this parameter's interval, to within this distance.}
    \item{\code{also}}{Other values that the design should suit too: \code{c(k = 0.5, a = 5)}, or a list of those.}
    \item{\code{best_only}}{\code{TRUE} leaves out the other values that the fit of \code{from}, or the paper's fits, allow.}
    \item{\code{unbalanced}}{\code{TRUE} lets a condition come without its mirror image.}
    \item{\code{count_animals}}{\code{TRUE} lets the total count the animals in groups.}
    \item{\code{runs}}{Simulated experiments in each check; 0 for none.}
  }
}
\value{
  A \link[=shoalscan]{result}, with a \code{$verdict} and a \code{plot}. \code{as.data.frame} gives the design. Either serves as
  the \code{design} of \code{\link{shoal_power}} and \code{\link{shoal_simulate}}, which need the assumed values again, and any
  \code{animals}.
}
\examples{
values <- list(a = 11.2, s = 5, k = 0)
plan <- shoal_design(model = "eq3", params = values, max_count = 6, total = 60, runs = 0)
as.data.frame(plan)
shoal_simulate(plan, model = "eq3", params = values, seed = 1)
}
