\name{shoal_command}
\alias{shoal_command}
\title{Find the shoalscan command}
\description{Finds the command that does the computing, and checks that it suits this package.}
\usage{shoal_command()}
\details{
  It takes the path in \code{options(shoalscan.command = )}, or else in the environment variable
  \env{SHOALSCAN_COMMAND}. Without either it looks on the \env{PATH}, then in \file{~/.cargo/bin} and
  \file{~/.local/bin}.

  To get the command, run \code{cargo install --locked --path .} or \code{pip install .} in a clone of shoalscan's
  repository.
}
\value{A list with the command's \code{path} and \code{version}.}
\examples{
shoal_command()$version
}
