//! Settles the options: a flag wins over a scene file, and both over a preset.

use super::grammar::{Cli, Command};
use super::{fixed, preset};
use crate::scene_file::{self, SceneFile, Setting};
use crate::suggest;
use anyhow::Result;
use clap::error::ErrorKind;
use clap::parser::ValueSource;
use clap::{Arg, ArgMatches, CommandFactory, FromArgMatches};
use std::ffi::OsString;
use std::path::PathBuf;

fn is_given(matches: &ArgMatches, id: &str) -> bool {
    matches.ids().any(|known| known == id)
        && matches.value_source(id) == Some(ValueSource::CommandLine)
}

fn flag_named<'a>(
    render: &'a clap::Command,
    scene: &SceneFile,
    setting: &Setting,
) -> Result<&'a Arg> {
    let names = |flag: &'a Arg| flag.get_long_and_visible_aliases().unwrap_or_default();
    let flags = || render.get_arguments().filter(|flag| flag.get_id() != "help");
    flags().find(|flag| names(flag).contains(&&*setting.name)).ok_or_else(|| {
        let hint = suggest::nearest(&setting.name, flags().flat_map(names).chain(["source"]));
        scene.mistake(setting.line, &format!("there is no option \"{:.60}\".{hint}", setting.name))
    })
}

/// Unlike the name of a built-in head or preset.
fn has_extension(name: &str) -> bool {
    name.rsplit_once('.').is_some_and(|(_, extension)| !extension.contains(' '))
}

/// The words that give a scene's setting on the command line.
fn words_for(flag: &Arg, scene: &SceneFile, setting: &Setting) -> Result<Vec<OsString>> {
    let Setting { name, values, line } = setting;
    let choices = flag.get_possible_values();
    let word = |value: &String| {
        let mut word = OsString::from(format!("--{name}="));
        let is_file = matches!(&**name, "hrtf" | "headphones" | "preset")
            && (name == "headphones" || has_extension(value) || scene.beside(value).is_file());
        match choices.iter().find(|choice| choice.matches(value, true)) {
            Some(choice) => word.push(choice.get_name()),
            None if is_file => word.push(scene.beside(value)),
            None if choices.is_empty() => word.push(value),
            None => {
                let names = || choices.iter().map(|choice| choice.get_name());
                let (hint, list) =
                    (suggest::nearest(value, names()), names().collect::<Vec<_>>().join(", "));
                return Err(scene.mistake(
                    *line,
                    &format!("{name} cannot be \"{value:.60}\".{hint} It takes {list}."),
                ));
            }
        }
        Ok(word)
    };
    match (
        flag.get_action().takes_values(),
        values.iter().map(String::as_str).collect::<Vec<_>>().as_slice(),
    ) {
        (false, ["on"]) => Ok(vec![format!("--{name}").into()]),
        (false, ["off"]) => Ok(Vec::new()),
        (false, _) => Err(scene.mistake(*line, &format!("{name} is true or false."))),
        (true, values) if values.len() != 1 && name != "speaker" => {
            Err(scene.mistake(*line, &format!("{name} takes one word or number.")))
        }
        (true, _) => values.iter().map(word).collect(),
    }
}

/// `words` with those of the scene's options that no flag among them overrules.
fn with_options_of(
    scene: &SceneFile,
    mut words: Vec<OsString>,
    given: &ArgMatches,
) -> Result<Vec<OsString>> {
    let mut command = Cli::command();
    command.build();
    let render = command.find_subcommand("render").expect("it is in the grammar");
    let clashes = |a: &Arg, b: &Arg| render.get_arg_conflicts_with(a).contains(&b);
    let overruling: Vec<&Arg> =
        render.get_arguments().filter(|flag| is_given(given, flag.get_id().as_str())).collect();
    // What other options need comes first.
    let mut settings: Vec<&Setting> = scene.settings.iter().collect();
    settings.sort_by_key(|setting| !matches!(&*setting.name, "motion" | "preset"));
    for setting in settings {
        let flag = flag_named(render, scene, setting)?;
        let added = words_for(flag, scene, setting)?;
        if overruling.iter().any(|own| *own == flag || clashes(own, flag) || clashes(flag, own)) {
            continue;
        }
        let was_sound = Cli::command().try_get_matches_from(&words).is_ok();
        words.splice(2..2, added);
        if let Some(error) = Cli::command().try_get_matches_from(&words).err().filter(|_| was_sound)
        {
            let text = error.render().to_string();
            let why = match error.kind() {
                ErrorKind::MissingRequiredArgument => format!("{} needs a motion", setting.name),
                _ => text
                    .lines()
                    .next()
                    .unwrap_or_default()
                    .replace("error: ", "")
                    .replace("'--", "'"),
            };
            return Err(scene.mistake(setting.line, &format!("{}.", why.trim_end_matches(':'))));
        }
    }
    Ok(words)
}

/// The outer error is a mistake in a file, and the inner one in the flags.
pub fn parse() -> Result<Result<Command, clap::Error>> {
    let mut words: Vec<OsString> = std::env::args_os().collect();
    let glance = Cli::command().ignore_errors(true).try_get_matches_from(&words).ok();
    let mut scene = None;
    if let Some(given) = glance.as_ref().and_then(|all| all.subcommand_matches("render"))
        && let Some(path) =
            given.get_one::<PathBuf>("input").filter(|path| scene_file::is_named_as_one(path))
    {
        words = with_options_of(scene.insert(SceneFile::open(path)?), words, given)?;
    }
    let parsed = Cli::command().try_get_matches_from(words);
    let (mut cli, matches) =
        match parsed.and_then(|matches| Ok((Cli::from_arg_matches(&matches)?, matches))) {
            Ok(both) => both,
            Err(error) => return Ok(Err(error)),
        };
    let given = |id: &str| matches.subcommand().is_some_and(|(_, own)| is_given(own, id));
    if let Command::Render(render) = &mut cli.command {
        render.scene = scene;
        render.head_flags =
            HEAD_FLAGS.into_iter().filter(|id| given(id)).map(|id| id.replace('_', "-")).collect();
        preset::apply(&mut render.options, given)?;
    }
    if let Command::Export(export) = &mut cli.command {
        if let Some(why) = fixed::refusal(&export.options, given) {
            return Ok(Err(Cli::command().error(ErrorKind::ArgumentConflict, why)));
        }
        preset::apply(&mut export.options, given)?;
    }
    Ok(Ok(cli.command))
}

/// Those that do nothing to ambisonics.
const HEAD_FLAGS: [&str; 12] = [
    "hrtf",
    "quality",
    "tone",
    "mirror",
    "head_size",
    "clarity",
    "binaural",
    "measured_room",
    "headphones",
    "yaw",
    "pitch",
    "roll",
];
