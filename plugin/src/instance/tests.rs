use super::Instance;
use super::threads::Threads;
use crate::controls::automate;
use crate::heads::library::hold_up_training;
use crate::heads::status::Message;
use crate::tracking::Status;
use auricle_engine::Notice;
use auricle_tests::sofa_writer::Sofa;
use auricle_tests::wait_until;
use nice_plug::prelude::Params;
use std::net::UdpSocket;
use std::sync::Arc;

fn started() -> (Arc<Instance>, Threads) {
    let instance = Arc::new(Instance::default());
    instance.heads().activate(48e3, 2, instance.controls()).unwrap();
    (instance.clone(), Threads::start(instance))
}

fn playing(instance: &Instance) -> String {
    instance.heads().status().model().unwrap().set().origin().file_name.clone()
}

#[test]
fn fifty_instances_with_one_head_train_it_once_and_hold_it_once() {
    let (folder, instances): (_, Vec<_>) =
        (tempfile::tempdir().unwrap(), (0..50).map(|_| started()).collect());
    let path = Sofa::toy().write(folder.path(), "fifty.sofa");
    instances.iter().for_each(|(instance, _)| instance.heads().load(path.clone()));
    wait_until("all play it", || {
        instances.iter().all(|(instance, _)| playing(instance) == "fifty.sofa")
    });
    let (restored, _threads) = started();
    restored.deserialize_fields(&instances[0].0.serialize_fields());
    let model = restored.heads().status().model().unwrap().clone();
    assert!(
        instances
            .iter()
            .all(|(instance, _)| Arc::ptr_eq(instance.heads().status().model().unwrap(), &model))
    );
    assert_eq!(
        crate::heads::library::TRAINED.lock().iter().filter(|name| *name == "fifty.sofa").count(),
        1
    );
}

#[test]
fn of_quick_successive_loads_the_last_wins() {
    let (folder, (instance, _threads)) = (tempfile::tempdir().unwrap(), started());
    for round in 0..20 {
        instance.heads().load(Sofa::toy().write(folder.path(), &format!("{round}.sofa")));
    }
    instance.heads().settle(instance.controls());
    assert_eq!(
        (playing(&instance).as_str(), instance.heads().status().messages),
        ("19.sofa", vec![])
    );
}

#[test]
fn saving_in_mid_training_keeps_the_choice_and_removal_does_not_wait() {
    let (folder, (instance, worker), busy) =
        (tempfile::tempdir().unwrap(), started(), hold_up_training());
    instance.heads().load(Sofa::toy().write(folder.path(), "chosen.sofa"));
    wait_until("the file is read", || instance.serialize_fields()["set"] != "built-in");
    let saved = instance.serialize_fields();
    assert_eq!(playing(&instance), "MIT KEMAR");
    drop((worker, folder));
    drop(busy);
    let (restored, _threads) = started();
    restored.deserialize_fields(&saved);
    assert_eq!(playing(&restored), "chosen.sofa");
}

#[test]
fn saving_before_the_file_is_read_keeps_its_path() {
    let (folder, instance, (restored, _threads)) =
        (tempfile::tempdir().unwrap(), Instance::default(), started());
    instance.heads().load(Sofa::toy().write(folder.path(), "early.sofa"));
    restored.deserialize_fields(&instance.serialize_fields());
    assert_eq!(playing(&restored), "early.sofa");
}

#[test]
fn retraining_has_a_notice_only_if_the_file_has_changed() {
    let (folder, instance) = (tempfile::tempdir().unwrap(), Instance::default());
    let path = Sofa::toy().write(folder.path(), "changing.sofa");
    instance.heads().load(path.clone());
    let messages_at = |rate: f64| {
        instance.heads().activate(rate, 2, instance.controls()).unwrap();
        instance.heads().verify_file();
        instance.heads().status().messages
    };
    assert_eq!([messages_at(48e3), messages_at(44.1e3)], [[], []]);
    std::fs::write(path, "something else").unwrap();
    assert_eq!(messages_at(32e3), [Message::Notice(Notice::RetrainedFromModel)]);
    assert_eq!(playing(&instance), "changing.sofa");
}

#[test]
fn recentre_and_a_new_port_do_not_wait_for_training() {
    let folder = tempfile::tempdir().unwrap();
    let (instance, _threads) = started();
    let _busy = hold_up_training();
    instance.heads().load(Sofa::toy().write(folder.path(), "slow.sofa"));
    wait_until("training is due", || instance.serialize_fields()["set"] != "built-in");

    let port = UdpSocket::bind("127.0.0.1:0").unwrap().local_addr().unwrap().port();
    automate(&instance.controls().osc_port, port.into());
    automate(&instance.controls().head_tracking, true);
    wait_until("it listens", || *instance.tracker().status.lock() == Status::Listening);
    instance.tracker().angles.store([40.0, 0.0, 0.0]);
    instance.recentre(true);
    wait_until("it has recentred", || instance.tracker().centre.load() == [40.0, 0.0, 0.0]);
    assert_eq!(playing(&instance), "MIT KEMAR");
}
