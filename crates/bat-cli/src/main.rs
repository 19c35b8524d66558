//! The `batree` binary.

#[cfg(target_os = "linux")]
#[global_allocator]
static ALLOCATOR: bat_cli::HugePages = bat_cli::HugePages;

fn main() -> std::process::ExitCode {
    bat_cli::run()
}
