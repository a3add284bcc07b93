//! Which link a restored track has, as its saved state shows.

use auricle_tests::host::Plugin;
use clack_extensions::state_context::StateContextType::{ForDuplicate, ForPreset, ForProject};
use serde_json::Value;

fn link(plugin: &mut Plugin) -> Value {
    plugin.save()["fields"]["link"].clone()
}

/// A track of a group that release 0.3 saved. Each test has a group of its own.
fn saved_by_0_3(group: u64, seat: u64, project: Option<&str>) -> Plugin {
    let mut plugin = Plugin::new(2);
    project.into_iter().for_each(|project| plugin.name_project(project));
    let mut state = plugin.save();
    state["fields"]["format"] = "3".into();
    state["fields"]["link"] = format!("[{group},{seat}]").into();
    plugin.restore(&state);
    plugin
}

#[test]
fn a_group_of_release_0_3_opens_linked_and_its_second_copy_apart() {
    let mut first = [1, 2, 3].map(|seat| saved_by_0_3(100, seat, Some("a")));
    let mut second = [1, 2, 3].map(|seat| saved_by_0_3(100, seat, Some("b")));
    let [first, second] = [&mut first, &mut second].map(|tracks| tracks.each_mut().map(link));
    assert_eq!(first, ["[100,0]"; 3]);
    assert!(second[0].is_string() && second[0] != first[0]);
    assert!(second.iter().all(|link| *link == second[0]));
}

#[test]
fn the_hosts_word_tells_a_duplicate_from_a_preset_and_a_second_project() {
    let [mut a, mut b] = [1, 2].map(|seat| saved_by_0_3(200, seat, None));
    let [mut duplicate, mut preset, mut other] = [(); 3].map(|_| Plugin::new(2));
    a.copy_to(&mut duplicate, ForDuplicate);
    a.copy_to(&mut preset, ForPreset);
    a.copy_to(&mut other, ForProject);
    preset.copy_to(&mut b, ForPreset);
    assert_eq!([&mut a, &mut b, &mut duplicate].map(link), ["[200,0]"; 3]);
    assert!(link(&mut preset).is_null() && link(&mut other) != "[200,0]");
}
