//! Follows a document's references, and finds those that lead nowhere or in a circle.

use crate::channel::{Channel, is_common};
use crate::document::{Class, Document, Element};
use crate::error::{Error, Result, broken};
use auricle_containers::TrackRow;
use std::collections::{HashMap, HashSet};
use std::rc::Rc;

pub(crate) fn missing(from: &str, class: Class, id: &str) -> Error {
    broken(from, &format!("refers to {}, which is not there", class.with(id)))
}

/// An object that plays, with what the objects round it add.
pub(crate) struct Playing<'a> {
    pub object: &'a Element,
    pub gain: f32,
    pub head_locked: bool,
}

impl Document {
    pub fn follow(&self, from: &Element, class: Class, id: &str) -> Result<&Element> {
        self.get(class, id).ok_or_else(|| missing(&from.title(), class, id))
    }

    /// Objects may hold objects, and packs packs, but none itself.
    pub fn check_nesting(&self, class: Class) -> Result<()> {
        let (mut open, mut done) = (HashSet::new(), HashSet::new());
        let mut waiting: Vec<(&Element, bool)> =
            self.all(class).map(|each| (each, false)).collect();
        while let Some((element, is_leaving)) = waiting.pop() {
            if is_leaving {
                done.insert(&element.id);
            } else if !done.contains(&element.id) {
                if !open.insert(&element.id) {
                    return Err(broken(
                        &element.title(),
                        "holds itself, through a circle of references",
                    ));
                }
                waiting.push((element, true));
                let inner = element.refers_to(class).filter_map(|id| self.get(class, id));
                waiting.extend(inner.map(|inner| (inner, false)));
            }
        }
        Ok(())
    }

    /// Those of a programme, or with none, all. Each plays once, and of alternatives the default.
    pub fn objects_of(&self, programme: Option<&Element>) -> Result<Vec<Playing<'_>>> {
        let mut outermost = Vec::new();
        if let Some(programme) = programme {
            for id in programme.refers_to(Class::Content) {
                let content = self.follow(programme, Class::Content, id)?;
                for id in content.refers_to(Class::Object) {
                    outermost.push(self.follow(content, Class::Object, id)?);
                }
            }
        } else {
            let held: HashSet<&str> =
                self.all(Class::Object).flat_map(|each| each.refers_to(Class::Object)).collect();
            outermost.extend(self.all(Class::Object).filter(|each| !held.contains(&*each.id)));
        }
        let all = self.walk(&outermost, HashSet::new())?;
        let mut left_out = HashSet::new();
        for Playing { object, .. } in &all {
            if !left_out.contains(&*object.id) {
                left_out.extend(
                    object.alternatives.iter().map(String::as_str).filter(|id| *id != object.id),
                );
            }
        }
        self.walk(&outermost, left_out)
    }

    fn walk<'a>(
        &'a self,
        outermost: &[&'a Element],
        mut seen: HashSet<&'a str>,
    ) -> Result<Vec<Playing<'a>>> {
        let inside = |object: &'a Element, gain: f32, head_locked: bool| Playing {
            object,
            gain: (gain * object.gain).clamp(-1e3, 1e3),
            head_locked: head_locked | object.head_locked,
        };
        let mut waiting: Vec<_> =
            outermost.iter().rev().map(|object| inside(object, 1.0, false)).collect();
        let mut all = Vec::new();
        while let Some(playing) = waiting.pop() {
            if seen.insert(&playing.object.id) {
                for id in playing.object.refers_to(Class::Object).rev() {
                    let inner = self.follow(playing.object, Class::Object, id)?;
                    waiting.push(inside(inner, playing.gain, playing.head_locked));
                }
                all.push(playing);
            }
        }
        Ok(all)
    }

    /// The normalisation that an object's packs give each of their channels, if they give one.
    pub fn normalizations_in<'a>(
        &'a self,
        object: &'a Element,
    ) -> Result<HashMap<&'a str, &'a str>> {
        let (mut found, mut seen) = (HashMap::new(), HashSet::new());
        let mut waiting = vec![(object, None)];
        while let Some((element, outer)) = waiting.pop() {
            let normalization = element.normalization.as_deref().or(outer);
            for id in element.refers_to(Class::Channel) {
                if !self.channels.contains_key(id) && !is_common(id) {
                    return Err(missing(&element.title(), Class::Channel, id));
                }
                found.extend(normalization.map(|normalization| (id, normalization)));
            }
            let is_own = |id: &&str| !is_common(id) || self.get(Class::Pack, id).is_some();
            for id in element.refers_to(Class::Pack).filter(is_own).filter(|id| seen.insert(*id)) {
                waiting.push((self.follow(element, Class::Pack, id)?, normalization));
            }
        }
        Ok(found)
    }

    /// What a row of `chna` leads to, through a track format and a stream format or straight.
    pub fn channel_of(&self, row: &TrackRow) -> Result<Rc<Channel>> {
        let mut from = format!("{} in chna", Class::Uid.with(&row.uid));
        let uid = self.get(Class::Uid, &row.uid);
        let said = |class| uid.and_then(|uid| uid.refers_to(class).next());
        let mut id = said(Class::Channel).or(said(Class::TrackFormat)).unwrap_or(&row.format);
        let mut class = if id.starts_with("AC_") { Class::Channel } else { Class::TrackFormat };
        while class != Class::Channel {
            let next = if class == Class::Stream { Class::Channel } else { Class::Stream };
            let Some(element) = self.get(class, id) else { break };
            // A stream format may name its track format, instead of the other way round.
            let owner =
                || self.all(next).find(|stream| stream.refers_to(class).any(|own| own == id));
            from = element.title();
            id = (element.refers_to(next).next().or_else(|| Some(&owner()?.id)))
                .ok_or_else(|| broken(&from, &format!("refers to no {}", next.with("").trim())))?;
            class = next;
        }
        // chna pads a channel's id to the length of a track format's.
        let own = self.channels.get(id.strip_suffix("_00").unwrap_or(id)).cloned();
        own.or_else(|| Channel::common(id).map(Rc::new)).ok_or_else(|| missing(&from, class, id))
    }
}
