//! The `loopsat` command, without an interpreter for scripts.

#[global_allocator]
static ALLOCATOR: loopsat_alloc::Patient = loopsat_alloc::Patient;

fn main() {
    loopsat_cli::main(std::env::args_os())
}
