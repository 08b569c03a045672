//! The examples of the guides in docs. Each is a line with `$`, and under it what that prints.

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

fn assert_examples_hold(page: &str, least: usize) {
    let guide = std::fs::read_to_string(Path::new(ROOT).join("docs").join(page)).unwrap();
    let examples: Vec<&str> = guide.split("\n    $ ").skip(1).collect();
    assert!(examples.len() >= least);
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

#[test]
fn each_example_prints_what_its_guide_says() {
    assert_examples_hold("semantics.md", 10);
    assert_examples_hold("architecture.md", 3);
    assert_examples_hold("explain.md", 5);
    assert_examples_hold("troubleshooting.md", 3);
    assert_examples_hold("tableaux.md", 4);
    assert_examples_hold("query.md", 12);
}
