//! The `cellform` program.

fn main() -> std::process::ExitCode {
    cellform::main()
}
