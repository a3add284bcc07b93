//! Delivers an instance's outbox to a VST3 host.

use crate::host::param_ids::ParamIds;
use crate::instance::{Edit, Instance};
use parking_lot::Mutex;
use std::sync::Arc;
use vst3::ComPtr;
use vst3::Steinberg::Vst::*;

pub struct Courier {
    pub instance: Arc<Instance>,
    pub params: ParamIds,
    pub handler: Mutex<Option<ComPtr<IComponentHandler>>>,
}

impl Courier {
    pub fn new(instance: Arc<Instance>, params: ParamIds) -> Arc<Self> {
        let courier = Arc::new(Self { instance, params, handler: Mutex::default() });
        let weak = Arc::downgrade(&courier);
        let deliver = move || weak.upgrade().iter().for_each(|courier| courier.deliver());
        courier.instance.host().outbox().set_delivery(Box::new(deliver));
        courier
    }

    /// For the host's main thread. VST3 gives an instance a turn there only while its editor is
    /// open, and one editor can change all instances, so it delivers for all.
    pub fn deliver_all(&self) {
        self.instance.registry().all().iter().for_each(|track| track.host().outbox().deliver());
    }

    /// For the host's main thread.
    fn deliver(&self) {
        // Not under the lock, because the host may call back.
        let Some(handler) = self.handler.lock().clone() else { return };
        while let Some((param, edit)) = self.instance.host().outbox().next_edit() {
            let Some(id) = self.params.id_of(param) else { continue };
            // SAFETY: we hold a reference to the handler.
            unsafe {
                match edit {
                    Edit::Begin => handler.beginEdit(id),
                    Edit::Set(value) => handler.performEdit(id, value.into()),
                    Edit::End => handler.endEdit(id),
                };
            }
        }
        if self.instance.host().outbox().take_project_changed()
            && let Some(handler) = handler.cast::<IComponentHandler2>()
        {
            // SAFETY: as above.
            unsafe { handler.setDirty(1) };
        }
    }
}
