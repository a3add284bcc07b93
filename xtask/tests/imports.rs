//! Imports point one way: between files, and between folders.

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;
use syn::visit::{self, Visit};

/// A module's path within its crate. The root's is empty.
type Module = Vec<String>;
type Graph = BTreeMap<Module, BTreeSet<Module>>;

/// Every path that a file names outside its tests.
#[derive(Default)]
struct Paths(Vec<Vec<String>>);

impl Paths {
    fn add_tree(&mut self, mut path: Vec<String>, tree: &syn::UseTree) {
        match tree {
            syn::UseTree::Path(step) => {
                path.push(step.ident.to_string());
                return self.add_tree(path, &step.tree);
            }
            syn::UseTree::Group(group) => {
                return group.items.iter().for_each(|item| self.add_tree(path.clone(), item));
            }
            syn::UseTree::Name(name) => path.push(name.ident.to_string()),
            syn::UseTree::Rename(rename) => path.push(rename.ident.to_string()),
            syn::UseTree::Glob(_) => {}
        }
        self.0.push(path);
    }
}

impl Visit<'_> for Paths {
    fn visit_item_use(&mut self, item: &syn::ItemUse) {
        self.add_tree(Vec::new(), &item.tree);
    }

    fn visit_path(&mut self, path: &syn::Path) {
        if path.segments.len() > 1 {
            self.0.push(path.segments.iter().map(|segment| segment.ident.to_string()).collect());
        }
        visit::visit_path(self, path);
    }

    fn visit_visibility(&mut self, _: &syn::Visibility) {}

    fn visit_item_mod(&mut self, item: &syn::ItemMod) {
        if item.ident != "tests" {
            visit::visit_item_mod(self, item);
        }
    }
}

fn read_sources(folder: &Path, module: &Module, sources: &mut BTreeMap<Module, String>) {
    for path in std::fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()) {
        let name = path.file_stem().unwrap().to_str().unwrap().to_owned();
        let child = [&module[..], std::slice::from_ref(&name)].concat();
        if name == "tests" || path.extension().is_some_and(|extension| extension != "rs") {
            continue;
        } else if path.is_dir() {
            read_sources(&path, &child, sources);
        } else {
            let is_own = ["mod", "lib", "main"].contains(&name.as_str());
            sources.insert(
                if is_own { module.clone() } else { child },
                std::fs::read_to_string(path).unwrap(),
            );
        }
    }
}

/// The module that `path` leads to from `from`.
fn resolve(from: &Module, path: &[String], sources: &BTreeMap<Module, String>) -> Module {
    let mut module = from.clone();
    for step in path {
        match step.as_str() {
            "crate" => module.clear(),
            "super" => _ = module.pop(),
            "self" => {}
            _ if sources.contains_key(&[&module[..], std::slice::from_ref(step)].concat()) => {
                module.push(step.clone())
            }
            _ => break,
        }
    }
    module
}

/// What each file imports, and what each folder imports of those beside it.
fn graphs(sources: &BTreeMap<Module, String>) -> [Graph; 2] {
    let [mut files, mut folders] = [Graph::new(), Graph::new()];
    for (from, text) in sources {
        let mut paths = Paths::default();
        paths.visit_file(&syn::parse_file(text).unwrap());
        for to in paths.0.iter().map(|path| resolve(from, path, sources)).filter(|to| to != from) {
            if let Some(fork) = from.iter().zip(&to).position(|(own, other)| own != other) {
                folders.entry(from[..=fork].to_vec()).or_default().insert(to[..=fork].to_vec());
            }
            files.entry(from.clone()).or_default().insert(to);
        }
    }
    [files, folders]
}

/// The imports that lie on a circle.
fn circles(graph: &Graph) -> Vec<String> {
    let reaches = |start: &Module, goal: &Module| {
        let (mut seen, mut waiting) = (BTreeSet::new(), vec![start]);
        while let Some(module) = waiting.pop() {
            waiting
                .extend(graph.get(module).into_iter().flatten().filter(|next| seen.insert(*next)));
        }
        seen.contains(goal)
    };
    let imports = graph.iter().flat_map(|(from, all)| all.iter().map(move |to| (from, to)));
    let on_circles = imports.filter(|(from, to)| reaches(to, from));
    on_circles.map(|(from, to)| format!("{} -> {}", from.join("::"), to.join("::"))).collect()
}

fn graphs_of(folder: &str) -> [Graph; 2] {
    let mut sources = BTreeMap::new();
    read_sources(
        &Path::new(env!("CARGO_MANIFEST_DIR")).join("..").join(folder),
        &Vec::new(),
        &mut sources,
    );
    graphs(&sources)
}

#[test]
fn no_modules_import_each_other_in_a_circle() {
    let mut found = Vec::new();
    for name in [
        "containers",
        "engine",
        "adm",
        "presets",
        "export",
        "world",
        "capi",
        "web/wasm",
        "plugin",
        "cli",
        "xtask",
        "tests",
        "bench",
    ] {
        let all = graphs_of(&format!("{name}/src"));
        assert!(!all[0].is_empty(), "no imports were found in {name}");
        found.extend(all.iter().flat_map(circles).map(|import| format!("{name}: {import}")));
    }
    assert!(found.is_empty(), "{}", found.join("\n"));
}

#[test]
fn a_child_that_imports_from_its_importer_is_a_circle() {
    let sources =
        [(vec![], "mod a; use a::A; struct B;"), (vec!["a".into()], "struct A(super::B);")];
    let [files, _] = graphs(&sources.map(|(module, text)| (module, text.to_owned())).into());
    assert_eq!(circles(&files), [" -> a", "a -> "]);
}

#[test]
fn control_sources_and_mix_do_not_know_each_other_and_dsp_knows_no_head_or_scene() {
    let [_, folders] = graphs_of("engine/src");
    let imports = |module: &str| -> Vec<&str> {
        let module: Module = module.split("::").map(String::from).collect();
        folders[&module].iter().map(|to| to.last().unwrap().as_str()).collect()
    };
    for (module, forbidden) in [
        ("render::control", &["source", "mix"][..]),
        ("render::source", &["control", "mix"]),
        ("render::mix", &["control", "source"]),
        ("dsp", &["model", "prepare", "scene", "render"]),
        ("headphones", &["render"]),
    ] {
        assert!(imports(module).iter().all(|to| !forbidden.contains(to)), "{module}");
    }
}
