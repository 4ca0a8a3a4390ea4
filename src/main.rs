fn main() -> std::process::ExitCode {
    bscheck::cli::main()
}
