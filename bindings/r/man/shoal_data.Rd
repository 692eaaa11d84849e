\name{shoal_data}
\alias{shoal_data}
\title{Show how data are read}
\description{Says which column holds what, and which rows are dropped. Every analysis takes the same arguments.}
\usage{shoal_data(data, ...)}
\arguments{
  \item{data}{A data frame; or the names of files, which may be text or workbooks and are read as one table.}
  \item{...}{The arguments below, and \code{out} to save the table as CSV.}
}
\section{Layouts}{
  \tabular{ll}{
    \strong{columns} \tab \strong{a row is} \cr
    \code{n_x}, \code{n_y}, \code{choice} \tab one choice, made with so many others at x and at y \cr
    \code{n_x}, \code{n_y}, \code{chose_x}, \code{chose_y} \tab how many chose each side \cr
    \code{n_x}, \code{n_y}, \code{p_x} \tab a share of time at x, which is fitted by RMSE \cr
    \code{went_x}, and \code{went_y} or \code{group_size} \tab how a group split, beside any \code{replicas_x} and \code{replicas_y} \cr
    \code{n_LABEL} for each option, \code{choice} \tab one choice among named options
  }
}
\section{Reading}{
  \describe{
    \item{\code{columns}}{Takes roles from other columns, or computes them: \code{c(n_x = "left", n_y = "3 - left")}.}
    \item{\code{choices}}{The codes for x and y, as \code{c("L", "R")}. By default x and y, 1 and 0, or \code{TRUE} and \code{FALSE}.}
    \item{\code{chose_x_when}}{Counts a row as x where two columns agree: \code{c(went = "large_side")}.}
    \item{\code{where}}{Tests that a row must pass: \code{c("site=A,B", "trial>3")}.}
    \item{\code{missing}}{Further codes for no value.}
    \item{\code{cluster}}{The column that names each animal. Give it whenever animals chose repeatedly.}
    \item{\code{symmetrize}}{\code{TRUE} pools each condition with its mirror image.}
    \item{\code{bins}}{Pools real-valued counts into so many bands.}
    \item{\code{sheet}, \code{decimal}}{A workbook's sheet; and \code{"point"} or \code{"comma"}, for numbers held as text.}
  }
}
\section{Logs of who chose what}{
  \describe{
    \item{\code{sequence}}{Rows that agree in these columns are one trial, and each sees the choices made earlier in it.}
    \item{\code{order}}{The column with the time or rank within a trial. By default, the order of the rows.}
    \item{\code{window}, \code{last}}{A choice sees only those at most so long before (seconds, for times), or only the last few.}
    \item{\code{individual}}{The column that says who chose, so that no animal counts itself.}
    \item{\code{others}}{Instead, columns that list other animals' choices.}
    \item{\code{dates}}{\code{"dmy"}, \code{"mdy"} or \code{"ymd"}, for dates held as text.}
  }
}
\value{
  A \link[=shoalscan]{result}. \code{as.data.frame} gives the table that would be fitted, under the standard headers. Its
  \code{source_line} is each row's number in the data frame, or its line in a file.
}
\examples{
visits <- read.csv(system.file("extdata", "simulated-feeder-log.csv", package = "shoalscan"))
seen <- shoal_data(visits, sequence = "flock", order = "time", window = 60, individual = "bird",
                   columns = c(choice = "feeder"), choices = c("red", "blue"))
seen
head(as.data.frame(seen))
}
