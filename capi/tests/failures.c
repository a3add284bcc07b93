/* failures CUT.sofa: each mistake gets a code and a message, and changes no sample. */
#include "support.h"

#define BAD(call, words) FAILS(call, AURICLE_BAD_ARGUMENT, words)

enum { FRAMES = 256 };

static void load_badly(const char *cut_file) {
    auricle_head *head = (auricle_head *)1;
    BAD(auricle_head_built_in("nobody", RATE, 0, NULL, &head), "nobody");
    EXPECT(head == NULL);
    BAD(auricle_head_built_in(NULL, RATE, 0, NULL, &head), "name is null");
    BAD(auricle_head_built_in("\xff", RATE, 0, NULL, &head), "UTF-8");
    BAD(auricle_head_built_in("kemar", NAN, 0, NULL, &head), "sample rate");
    BAD(auricle_head_built_in("kemar", RATE, 9, NULL, &head), "quality 9");
    BAD(auricle_head_built_in("kemar", RATE, 0, NULL, NULL), "out is null");
    BAD(auricle_head_open(NULL, RATE, 0, NULL, &head), "path is null");
    BAD(auricle_head_from_memory(NULL, 1, RATE, 0, NULL, &head), "bytes is null");
    BAD(auricle_progress_cancel(NULL), "progress is null");
    FAILS(auricle_head_open("missing.sofa", RATE, 0, NULL, &head), AURICLE_BAD_FILE, "missing.sofa");
    FAILS(auricle_head_open(cut_file, RATE, 0, NULL, &head), AURICLE_BAD_FILE, "cut off");
    FAILS(auricle_head_from_memory("", 0, RATE, 0, NULL, &head), AURICLE_BAD_FILE, "empty");
}

static void call_badly(auricle_renderer *renderer) {
    auricle_source source;
    auricle_listener listener;
    auricle_scene scene;
    BAD(auricle_source_init(NULL, sizeof source), "null");
    BAD(auricle_source_init(&source, 3), "size of 3");
    OK(auricle_source_init(&source, sizeof source));
    OK(auricle_listener_init(&listener, sizeof listener));
    OK(auricle_scene_init(&scene, sizeof scene));

    BAD(auricle_set_source(NULL, 0, &source), "renderer is null");
    BAD(auricle_set_source(renderer, 1, &source), "index is 1");
    BAD(auricle_set_source(renderer, 0, NULL), "source is null");
    source.position[0] = 3, source.gain = NAN;
    BAD(auricle_set_source(renderer, 0, &source), "gain is NaN");
    source.gain = 1, source.position[1] = INFINITY;
    BAD(auricle_set_source(renderer, 0, &source), "position");
    source.position[1] = 0, source.size += 4;
    BAD(auricle_set_source(renderer, 0, &source), "as new as the header");

    BAD(auricle_set_listener(renderer, NULL), "listener is null");
    listener.forward[1] = 1, listener.forward[2] = 0;
    BAD(auricle_set_listener(renderer, &listener), "two directions");
    scene.room = 6;
    BAD(auricle_set_scene(renderer, &scene), "room 6");

    auricle_head *other;
    OK(auricle_head_built_in("kemar", 44100, 0, NULL, &other));
    BAD(auricle_set_head(renderer, other), "44100");
    BAD(auricle_set_head(renderer, NULL), "head is null");
    auricle_head_destroy(other);

    float ears[2 * FRAMES];
    const float *inputs[] = {NULL};
    BAD(auricle_render(renderer, NULL, FRAMES, ears, ears + FRAMES), "inputs is null");
    BAD(auricle_render(renderer, inputs, FRAMES, ears, NULL), "right is null");
    BAD(auricle_render_interleaved(NULL, inputs, FRAMES, ears), "renderer is null");
    BAD(auricle_render_interleaved(renderer, inputs, (size_t)-1, ears), "frames");
}

int main(int count, char **arguments) {
    EXPECT(count == 2 && *auricle_last_error() == 0);
    load_badly(arguments[1]);
    auricle_head_destroy(NULL), auricle_renderer_destroy(NULL), auricle_progress_destroy(NULL);

    auricle_head *head;
    auricle_renderer *renderers[2];
    OK(auricle_head_built_in(auricle_built_in_name(11), RATE, 0, NULL, &head));
    EXPECT(auricle_built_in_name(12) == NULL);
    BAD(auricle_renderer_create(head, 0, renderers), "sources is 0");
    BAD(auricle_renderer_create(NULL, 1, renderers), "head is null");

    float sound[FRAMES] = {1, NAN, INFINITY}, ears[2][2 * FRAMES], energy = 0;
    const float *inputs[] = {sound};
    for (int which = 0; which < 2; which++) {
        OK(auricle_renderer_create(head, 1, &renderers[which]));
        if (which) call_badly(renderers[which]);
        OK(auricle_render_interleaved(renderers[which], inputs, FRAMES, ears[which]));
        auricle_renderer_destroy(renderers[which]);
    }
    for (int at = 0; at < 2 * FRAMES; at++) energy += ears[1][at] * ears[1][at];
    EXPECT(energy > 0.1f && energy < 10 && memcmp(ears[0], ears[1], sizeof ears[0]) == 0);
    auricle_head_destroy(head);
    return 0;
}
