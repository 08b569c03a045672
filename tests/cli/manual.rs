//! `--help`, completions and the man page.

use crate::common::{command, finish, run};

fn commands() -> Vec<String> {
    let help = run("--help", "").stdout;
    let lines =
        help.lines().skip_while(|&line| line != "Commands:").skip(1).take_while(|line| !line.is_empty());
    let names = lines.map(|line| line.split_whitespace().next().unwrap().to_owned());
    let names = Vec::from_iter(names.filter(|name| name != "help"));
    assert!(names.len() >= 12);
    names
}

#[test]
fn each_command_has_examples_whose_flags_exist() {
    for name in commands() {
        let help = run(&format!("{name} --help"), "").stdout;
        let (flags, examples) = help.split_once("Examples:\n").expect(&name);
        let own =
            Vec::from_iter(examples.lines().filter_map(|line| line.split(&format!("loopsat {name}")).nth(1)));
        assert!(!own.is_empty(), "{name}");
        for words in own.iter().map(|rest| rest.split(['|', '>']).next().unwrap().split([' ', '='])) {
            assert!(
                words.filter(|word| word.starts_with('-')).all(|flag| flags.contains(flag)),
                "{examples}"
            );
        }
    }
}

#[test]
fn completions_know_the_commands_and_flags() {
    for shell in ["bash", "zsh", "fish", "elvish", "powershell"] {
        let run = run(&format!("completions {shell}"), "");
        assert!(
            run.code == 0 && run.stdout.contains("explain") && run.stdout.contains("memory-limit"),
            "{shell}"
        );
    }
    assert_eq!(run("completions cmd", "").code, 2);
}

#[test]
fn there_is_a_man_page_for_each_command() {
    let folder = tempfile::tempdir().unwrap();
    assert_eq!(finish(command("man --into").arg(folder.path().join("man1")), "").code, 0);
    let page = |name: &str| std::fs::read_to_string(folder.path().join(format!("man1/{name}.1"))).unwrap();
    assert_eq!(page("loopsat"), run("man", "").stdout);
    for name in commands() {
        let page = page(&format!("loopsat-{name}"));
        assert!(page.contains(".SH EXAMPLES") && page.contains(&format!("loopsat {name}")), "{page}");
    }
}

#[test]
fn misspelt_command_is_suggested() {
    let run = |arguments| run(arguments, "");
    assert!(run("explian loop.lp").stderr.contains("did you mean `loopsat explain`?"));
    assert!(run("analyse loop.lp").stderr.contains("did you mean `loopsat analyze`?"));
    assert!(run("-c n=1 ground loop.lp").stderr.contains("must be the first word"));
    assert_eq!([run("explian").code, run("ground.lp").code, run("missing").code], [2, 65, 65]);
}
