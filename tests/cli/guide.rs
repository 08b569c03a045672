//! The examples of docs/semantics.md. Each is a line with `$`, and under it what that prints.

use std::path::Path;

use crate::common::{command, finish};

const ROOT: &str = env!("CARGO_MANIFEST_DIR");

fn output(pipeline: &str) -> String {
    pipeline.split(" | ").fold(String::new(), |input, stage| {
        let words = shlex::split(stage).unwrap();
        match &*words[0] {
            "cat" => std::fs::read_to_string(Path::new(ROOT).join(&words[1])).unwrap(),
            "echo" => words[1].clone(),
            "loopsat" => {
                let run = finish(command("").args(&words[1..]).current_dir(ROOT), input);
                run.stderr + &run.stdout
            }
            other => panic!("the guide runs `{other}`"),
        }
    })
}

#[test]
fn each_example_prints_what_the_guide_says() {
    let guide = std::fs::read_to_string(Path::new(ROOT).join("docs/semantics.md")).unwrap();
    let examples: Vec<&str> = guide.split("\n    $ ").skip(1).collect();
    assert!(examples.len() >= 10);
    for example in examples {
        let mut lines = example.lines();
        let pipeline = lines.next().unwrap();
        let printed = lines.map_while(|line| line.strip_prefix("    ").or(line.is_empty().then_some("")));
        assert_eq!(
            output(pipeline).trim_end(),
            Vec::from_iter(printed).join("\n").trim_end(),
            "$ {pipeline}"
        );
    }
}
