//! The `shoalscan` command.

fn main() -> std::process::ExitCode {
    shoalscan::run_command_line()
}
