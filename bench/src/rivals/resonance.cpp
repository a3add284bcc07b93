// What the benchmark needs of Resonance Audio, as C functions.

#include "api/resonance_audio_api.h"
#include "platforms/common/room_effects_utils.h"

#include <memory>
#include <vector>

struct Mixer {
    std::unique_ptr<vraudio::ResonanceAudioApi> api;
    std::vector<int> sources;
    size_t frames;
};

// A room of the Studio's size and decay.
static void add_room(vraudio::ResonanceAudioApi &api) {
    vraudio::RoomProperties room;
    room.dimensions[0] = 4.8f;
    room.dimensions[1] = 3.3f;
    room.dimensions[2] = 6.0f;
    for (auto &material : room.material_names) material = vraudio::kWoodPanel;
    auto reverb = vraudio::ComputeReverbProperties(room);
    for (float &seconds : reverb.rt60_values) seconds = 0.35f;
    api.SetReflectionProperties(vraudio::ComputeReflectionProperties(room));
    api.SetReverbProperties(reverb);
}

extern "C" Mixer *mixer_new(size_t sources, size_t frames, int sample_rate, bool has_room) {
    auto *mixer = new Mixer{{}, {}, frames};
    mixer->api.reset(vraudio::CreateResonanceAudioApi(2, frames, sample_rate));
    mixer->api->EnableRoomEffects(has_room);
    if (has_room) add_room(*mixer->api);
    while (mixer->sources.size() < sources)
        mixer->sources.push_back(mixer->api->CreateSoundObjectSource(vraudio::kBinauralHighQuality));
    return mixer;
}

extern "C" void mixer_place(Mixer *mixer, size_t source, float right, float up, float back) {
    mixer->api->SetSourcePosition(mixer->sources[source], right, up, back);
}

// Every source plays `input`.
extern "C" bool mixer_render(Mixer *mixer, const float *input, float *left, float *right) {
    for (int source : mixer->sources) mixer->api->SetPlanarBuffer(source, &input, 1, mixer->frames);
    float *ears[] = {left, right};
    return mixer->api->FillPlanarOutputBuffer(2, mixer->frames, ears);
}

extern "C" void mixer_free(Mixer *mixer) { delete mixer; }
