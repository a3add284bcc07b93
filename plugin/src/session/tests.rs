use super::Message;
use crate::library::hold_up_training;
use crate::shared::Shared;
use crate::trainer::Trainer;
use auricle_engine::Notice;
use auricle_tests::sofa_writer::Sofa;
use auricle_tests::wait_until;
use nice_plug::prelude::Params;
use std::sync::Arc;

fn instance() -> (Arc<Shared>, Trainer) {
    let shared = Arc::new(Shared::default());
    shared.session.activate(48e3, 2, &shared.controls).unwrap();
    (shared.clone(), Trainer::start(shared))
}

fn playing(shared: &Shared) -> String {
    shared.session.status().model().unwrap().set().origin().file_name.clone()
}

#[test]
fn fifty_instances_with_one_set_train_it_once_and_hold_it_once() {
    let (folder, instances): (_, Vec<_>) =
        (tempfile::tempdir().unwrap(), (0..50).map(|_| instance()).collect());
    let path = Sofa::toy().write(folder.path(), "fifty.sofa");
    instances.iter().for_each(|(shared, _)| shared.session.load(Some(path.clone())));
    wait_until("all play it", || {
        instances.iter().all(|(shared, _)| playing(shared) == "fifty.sofa")
    });
    let (restored, _trainer) = instance();
    restored.deserialize_fields(&instances[0].0.serialize_fields());
    let model = restored.session.status().model().unwrap().clone();
    assert!(
        instances
            .iter()
            .all(|(shared, _)| Arc::ptr_eq(shared.session.status().model().unwrap(), &model))
    );
    assert_eq!(
        crate::library::TRAINED.lock().iter().filter(|name| *name == "fifty.sofa").count(),
        1
    );
}

#[test]
fn of_quick_successive_loads_the_last_wins() {
    let (folder, (shared, _trainer)) = (tempfile::tempdir().unwrap(), instance());
    for round in 0..20 {
        shared.session.load(Some(Sofa::toy().write(folder.path(), &format!("{round}.sofa"))));
    }
    shared.session.settle(&shared.controls);
    assert_eq!((playing(&shared).as_str(), shared.session.status().messages), ("19.sofa", vec![]));
}

#[test]
fn saving_in_mid_training_keeps_the_choice_and_removal_does_not_wait() {
    let (folder, (shared, trainer), busy) =
        (tempfile::tempdir().unwrap(), instance(), hold_up_training());
    shared.session.load(Some(Sofa::toy().write(folder.path(), "chosen.sofa")));
    wait_until("the file is read", || shared.serialize_fields()["set"] != "built-in");
    let saved = shared.serialize_fields();
    assert_eq!(playing(&shared), "MIT KEMAR");
    drop((trainer, folder));
    drop(busy);
    let (restored, _trainer) = instance();
    restored.deserialize_fields(&saved);
    assert_eq!(playing(&restored), "chosen.sofa");
}

#[test]
fn saving_before_the_file_is_read_keeps_its_path() {
    let (folder, shared, (restored, _trainer)) =
        (tempfile::tempdir().unwrap(), Shared::default(), instance());
    shared.session.load(Some(Sofa::toy().write(folder.path(), "early.sofa")));
    restored.deserialize_fields(&shared.serialize_fields());
    assert_eq!(playing(&restored), "early.sofa");
}

#[test]
fn retraining_has_a_notice_only_if_the_file_has_changed() {
    let (folder, shared) = (tempfile::tempdir().unwrap(), Shared::default());
    let path = Sofa::toy().write(folder.path(), "changing.sofa");
    shared.session.load(Some(path.clone()));
    let messages_at = |rate: f64| {
        shared.session.activate(rate, 2, &shared.controls).unwrap();
        shared.session.verify_file();
        shared.session.status().messages
    };
    assert_eq!([messages_at(48e3), messages_at(44.1e3)], [[], []]);
    std::fs::write(path, "something else").unwrap();
    assert_eq!(messages_at(32e3), [Message::Notice(Notice::RetrainedFromModel)]);
    assert_eq!(playing(&shared), "changing.sofa");
}
