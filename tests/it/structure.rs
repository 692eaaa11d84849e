//! What `docs/architecture.md` promises of the source, and `docs/formats.md` of the results.

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

fn read(path: impl AsRef<Path>) -> String {
    std::fs::read_to_string(Path::new(env!("CARGO_MANIFEST_DIR")).join(path)).unwrap()
}

fn is_word(c: char) -> bool {
    c.is_alphanumeric() || c == '_'
}

/// Each module's path, and its code without comments and tests.
fn modules() -> BTreeMap<Vec<String>, String> {
    let (mut found, mut folders) = (BTreeMap::new(), vec![Vec::new()]);
    while let Some(parent) = folders.pop() {
        for entry in Path::new(env!("CARGO_MANIFEST_DIR")).join("src").join(parent.join("/")).read_dir().unwrap() {
            let file = entry.unwrap().path();
            let name = file.file_stem().unwrap().to_str().unwrap().to_owned();
            let path =
                [parent.clone(), Vec::from_iter((name != "mod" && name != "lib").then(|| name.clone()))].concat();
            match &name[..] {
                "tests" | "testing" | "main" => {}
                _ if file.is_dir() => folders.push(path),
                _ => {
                    let text = read(file);
                    let lines = text.split("#[cfg(test)]\nmod tests {").next().unwrap().lines();
                    found.insert(path, Vec::from_iter(lines.filter(|line| !line.trim().starts_with("//"))).join("\n"));
                }
            }
        }
    }
    found
}

/// The paths in a tree such as `a::{b, c::d}`, which `text` starts with. It is left at what follows.
fn paths(text: &mut &str) -> Vec<Vec<String>> {
    *text = text.trim_start();
    if let Some(rest) = text.strip_prefix('{') {
        let mut all = Vec::new();
        *text = rest;
        loop {
            all.extend(paths(text));
            let (end, rest) = text[text.find([',', '}']).unwrap()..].split_at(1);
            *text = rest;
            if end == "}" {
                return all;
            }
        }
    }
    let name;
    (name, *text) = text.split_at(text.find(|c| !is_word(c)).unwrap_or(text.len()));
    let tails = text.strip_prefix("::").map_or(vec![Vec::new()], |rest| {
        *text = rest;
        paths(text)
    });
    tails.into_iter().map(|tail| [vec![name.to_owned()], tail].concat()).collect()
}

/// Each import, between the two modules with one parent that it leads from and to.
fn imports() -> BTreeSet<(Vec<String>, String, String)> {
    let modules = modules();
    // The child of `parent` that is `name`, or from which `parent` passes `name` on.
    let child = |parent: &[String], name: &String| {
        let is_child = |name: &String| modules.contains_key(&[parent, std::slice::from_ref(name)].concat());
        let uses = modules.get(parent)?.split("use ").skip(1).flat_map(|mut rest| paths(&mut rest));
        let passed_on = uses.filter(|path| path.last() == Some(name)).map(|path| path[0].clone());
        [name.clone()].into_iter().chain(passed_on).find(is_child)
    };
    let mut imports = BTreeSet::new();
    for (module, code) in &modules {
        let starts = ["crate::", "super::"].into_iter().flat_map(|start| code.match_indices(start));
        for path in
            starts.filter(|(at, _)| !code[..*at].ends_with([':', '('])).flat_map(|(at, _)| paths(&mut &code[at..]))
        {
            let ups = path.iter().take_while(|part| *part == "super").count();
            let target =
                [&module[..if ups == 0 { 0 } else { module.len().saturating_sub(ups) }], &path[ups.max(1)..]].concat();
            let common = module.iter().zip(&target).take_while(|(a, b)| a == b).count();
            let to = target.get(common).and_then(|name| child(&module[..common], name));
            if let Some((from, to)) = module.get(common).zip(to).filter(|(from, to)| *from != to) {
                imports.insert((module[..common].to_vec(), from.clone(), to));
            }
        }
    }
    imports
}

#[test]
fn imports_follow_the_layers_and_form_no_cycle() {
    let (lib, mut imports) = (read("src/lib.rs"), imports());
    assert!(imports.contains(&(vec![], "inference".into(), "optimise".into())));
    assert!(imports.contains(&(vec!["data".into()], "read".into(), "source".into())));
    for (_, from, to) in imports.iter().filter(|(parent, ..)| parent.is_empty()) {
        let [from_at, to_at] = [from, to].map(|name| lib.find(&format!("mod {name};")).unwrap());
        assert!(to_at < from_at, "{from} imports {to}, which comes after it in lib.rs");
    }
    // An import is on no cycle if its target imports nothing, or nothing imports its source.
    loop {
        let before = imports.clone();
        imports.retain(|(parent, from, to)| {
            let siblings = || before.iter().filter(|other| other.0 == *parent);
            siblings().any(|other| other.1 == *to) && siblings().any(|other| other.2 == *from)
        });
        if imports == before {
            break;
        }
    }
    assert!(imports.is_empty(), "these imports form cycles: {imports:?}");
}

#[test]
fn only_the_command_line_prints_exits_or_sets_anything_global() {
    let forbidden =
        ["print!", "println!", "dbg!", "stdout()", "stderr()", "process::exit", "set_hook", "build_global", "set_var"];
    for (module, code) in modules().iter().filter(|(module, _)| module.first().is_none_or(|top| top != "cli")) {
        assert_eq!(forbidden.iter().find(|word| code.contains(*word)), None, "in {module:?}");
    }
}

#[test]
fn no_message_of_the_library_spells_out_a_flag() {
    // Slurm's scripts and arguments are command lines, and a saved fit's message has both spellings.
    let exempt = ["cli", "spelling", "slurm", "saved_fit"];
    for (module, code) in modules().iter().filter(|(module, _)| !module.iter().any(|name| exempt.contains(&&name[..])))
    {
        let is_flag = |(at, _): &(usize, &str)| code[at + 2..].starts_with(char::is_lowercase);
        let flag = code.match_indices("--").find(is_flag).or(code.match_indices(" -p ").next());
        assert_eq!(flag.and_then(|(at, _)| code[at..].lines().next()), None, "in {module:?}");
    }
}

#[test]
fn the_docs_name_every_kind_of_warning() {
    let (source, formats) = (&modules()[&vec!["warning".to_owned()]], read("docs/formats.md"));
    let variants = source.split_once("pub enum WarningKind {").unwrap().1.split_once('}').unwrap().0;
    let snake = |c: char| if c.is_uppercase() { format!("_{}", c.to_lowercase()) } else { c.to_string() };
    for variant in variants.split_terminator(',').map(str::trim).filter(|variant| !variant.is_empty()) {
        let name = &String::from_iter(variant.chars().map(snake))[1..];
        assert!(serde_json::from_value::<shoalscan::WarningKind>(name.into()).is_ok(), "{name}");
        assert!(formats.contains(&format!("`{name}`")), "docs/formats.md lacks {name}");
    }
}

#[test]
fn the_docs_name_every_key_in_the_snapshots() {
    let all_in = |folder: &str| {
        let files = Path::new(env!("CARGO_MANIFEST_DIR")).join(folder).read_dir().unwrap().map(|it| it.unwrap().path());
        String::from_iter(files.filter(|path| path.is_file()).map(read))
    };
    let (docs, snapshots) = (all_in("docs"), all_in("tests/it/transcripts/snapshots"));
    let named: BTreeSet<&str> =
        docs.split('`').skip(1).step_by(2).flat_map(|code| code.split(|c| !is_word(c))).collect();
    // A claim's values have names of their own, which its sentence explains.
    let lines = snapshots.lines().filter(|line| line.starts_with("{\"format\"") && !line.contains("\"claims\""));
    let keys = lines.flat_map(|line| line.match_indices("\":").filter_map(|(at, _)| line[..at].rsplit('"').next()));
    // A design's rivals are keys too, and have names such as `k = 1`.
    let keys: BTreeSet<&str> = keys.filter(|key| !key.contains(" = ")).collect();
    assert!(keys.contains("dispersion_p_value"));
    assert_eq!(Vec::from_iter(keys.difference(&named)), Vec::<&&str>::new(), "keys that no page names");
}
