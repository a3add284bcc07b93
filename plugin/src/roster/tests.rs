use super::*;

fn link(roster: &mut Roster, host: TrackId, others: &[TrackId]) {
    for (id, place) in roster.plan_linking(host, others) {
        roster.move_to(id, Some(place));
    }
}

fn linked<const N: usize>() -> (Roster, [TrackId; N]) {
    let mut roster = Roster::new(1);
    let tracks = std::array::from_fn(|_| roster.add());
    link(&mut roster, tracks[0], &tracks[1..]);
    (roster, tracks)
}

fn restored(roster: &mut Roster, claim: Option<Claim>, purpose: Purpose) -> TrackId {
    let id = roster.add();
    roster.restore(id, claim, purpose);
    id
}

fn opened<const N: usize>(roster: &mut Roster, claims: [Option<Claim>; N]) -> [TrackId; N] {
    claims.map(|claim| restored(roster, claim, Purpose::Unsaid))
}

fn partners(roster: &Roster, id: TrackId) -> Vec<TrackId> {
    roster.reach(id, &[], |_| true).partners
}

#[test]
fn a_project_opens_linked_and_saves_as_it_was() {
    let (roster, tracks) = linked::<3>();
    let claims = tracks.map(|id| roster.claim(id));
    let roster = &mut Roster::new(2);
    let [a, b, c] = opened(roster, claims);
    roster.restore(b, claims[1], Purpose::Project);
    assert_eq!(partners(roster, a), [b, c]);
    assert_eq!([a, b, c].map(|id| roster.claim(id)), claims);
}

#[test]
fn each_copy_of_an_open_project_is_linked_within_itself_alone() {
    let (mut roster, first) = linked::<3>();
    let claims = first.map(|id| roster.claim(id));
    let copies = [first, opened(&mut roster, claims), opened(&mut roster, claims)];
    for [a, b, c] in copies {
        assert_eq!(partners(&roster, a), [b, c]);
    }
    assert_eq!(roster.reach(first[0], &[], |_| true).left_out, copies[1..]);
}

#[test]
fn a_copy_takes_back_a_track_that_looked_like_an_undone_deletion() {
    let (mut roster, [gone, a, b]) = linked();
    let claims = [gone, a, b].map(|id| roster.claim(id));
    roster.delete(gone);
    let [x, y, z] = opened(&mut roster, claims);
    assert_eq!((partners(&roster, a), partners(&roster, x)), (vec![b], vec![y, z]));
    assert_eq!(roster.heir(gone), None);
}

#[test]
fn an_undone_deletion_rejoins_its_own_mix_and_not_a_duplicate() {
    let (mut roster, [a, b, gone]) = linked();
    let claims = [a, gone].map(|id| roster.claim(id));
    let duplicate = restored(&mut roster, claims[0], Purpose::Unsaid);
    roster.delete(gone);
    let back = restored(&mut roster, claims[1], Purpose::Unsaid);
    assert_eq!((partners(&roster, a), roster.heir(gone)), (vec![b, back], Some(back)));
    assert_eq!(roster.reach(a, &[], |_| true).left_out, [[duplicate]]);
}

#[test]
fn a_duplicate_joins_where_the_host_says_so_or_names_its_project() {
    let (mut roster, [a, b]) = linked();
    let claim = roster.claim(a);
    let said = restored(&mut roster, claim, Purpose::Duplicate);
    assert_eq!(partners(&roster, a), [b, said]);

    [a, b, said].into_iter().for_each(|id| roster.name_project(id, ProjectId(1)));
    let [here, pasted] =
        [Purpose::Unsaid, Purpose::Duplicate].map(|purpose| restored(&mut roster, claim, purpose));
    roster.name_project(here, ProjectId(1));
    roster.name_project(pasted, ProjectId(2));
    let reach = roster.reach(a, &[], |_| true);
    assert_eq!((reach.partners, reach.left_out), (vec![b, said, here], vec![]));
}

#[test]
fn a_hosts_preset_neither_links_nor_unlinks() {
    let (mut roster, [a, b, gone]) = linked();
    let claim = roster.claim(gone);
    roster.delete(gone);
    restored(&mut roster, claim, Purpose::Preset);
    for purpose in [Purpose::Unsaid, Purpose::Preset] {
        roster.restore(a, None, purpose);
        roster.restore(b, claim, purpose);
        assert_eq!(partners(&roster, a), [b]);
    }
    roster.restore(b, None, Purpose::Project);
    assert_eq!(partners(&roster, a), []);
}

#[test]
fn adding_a_mix_keeps_its_links_and_makes_none() {
    let (mut roster, [a, b]) = linked();
    let claims = [a, b].map(|id| roster.claim(id));
    let [x, y] = opened(&mut roster, claims);
    for (id, place) in roster.plan_adding(a, &[x, y]) {
        roster.move_to(id, Some(place));
    }
    assert_eq!(roster.reach(a, &[], |_| true).shown, [a, b, x, y]);
    assert_eq!((partners(&roster, a), partners(&roster, x)), (vec![b], vec![y]));
}

#[test]
fn an_edit_goes_no_further_than_its_kind() {
    let (mut roster, [a, b, c, off]) = linked();
    let stranger = roster.add();
    let reach = roster.reach(a, &[a, b, stranger], |id| id != off);
    assert_eq!(reach.of(Spread::Lead, false), [b]);
    assert_eq!(reach.of(Spread::Selected, false), [a, b]);
    assert_eq!(reach.of(Spread::SharedParam, false), [a, b, c]);
    assert_eq!(reach.of(Spread::SharedParam, true), [a, b]);
    assert_eq!(reach.of(Spread::Head, true), [a, b, c]);
}
