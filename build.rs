//! Links the C++ standard library statically into the binary, if the compiler has it as an archive. Loading it at run
//! time would take a quarter of the total time for a small program. Crates that depend on loopsat are linked as usual.

use std::env::{var, var_os};
use std::path::PathBuf;
use std::process::Command;

/// Copies the archive into a folder that has no shared library, so that the linker finds the archive first.
fn folder_with_archive() -> Option<PathBuf> {
    var_os("CARGO_FEATURE_CADICAL")?;
    var("TARGET")
        .ok()
        .filter(|target| target.ends_with("-linux-gnu") && var("HOST").as_ref() == Ok(target))?;
    let compiler = var_os("CXX").unwrap_or("c++".into());
    let output = Command::new(compiler).arg("-print-file-name=libstdc++.a").output().ok()?;
    let folder = PathBuf::from(var_os("OUT_DIR")?);
    std::fs::copy(String::from_utf8(output.stdout).ok()?.trim(), folder.join("libstdc++.a")).ok()?;
    Some(folder)
}

fn main() {
    println!("cargo::rerun-if-env-changed=CXX");
    if let Some(folder) = folder_with_archive() {
        println!("cargo::rustc-link-arg-bins=-L{}", folder.display());
    }
}
