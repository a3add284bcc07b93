/*
 * scene HEAD IN OUT: plays IN's floats from two places to a listener who has moved and turned, in
 * the Studio. OUT gets both ears' floats in turn. HEAD is a name, a path, or @ and a path to read
 * into memory first. Planar and interleaved blocks of uneven lengths take turns.
 */
#include "support.h"

static auricle_head *load(const char *name) {
    auricle_head *head;
    if (name[0] == '@') {
        size_t length;
        void *bytes = read_file(name + 1, &length);
        OK(auricle_head_from_memory(bytes, length, RATE, AURICLE_QUALITY_DEFAULT, NULL, &head));
        free(bytes);
    } else if (strchr(name, '.')) {
        OK(auricle_head_open(name, RATE, AURICLE_QUALITY_DEFAULT, NULL, &head));
    } else {
        OK(auricle_head_built_in(name, RATE, AURICLE_QUALITY_DEFAULT, NULL, &head));
    }
    return head;
}

static void place(auricle_renderer *renderer, size_t index, float x, float y, float z, float gain) {
    auricle_source source;
    OK(auricle_source_init(&source, sizeof source));
    source.position[0] = x, source.position[1] = y, source.position[2] = z;
    source.gain = gain;
    OK(auricle_set_source(renderer, index, &source));
}

int main(int count, char **arguments) {
    EXPECT(count == 4);
    auricle_head *head = load(arguments[1]);
    auricle_renderer *renderer;
    OK(auricle_renderer_create(head, 3, &renderer));
    auricle_head_destroy(head);

    auricle_scene scene;
    OK(auricle_scene_init(&scene, sizeof scene));
    scene.room = AURICLE_ROOM_STUDIO;
    OK(auricle_set_scene(renderer, &scene));
    auricle_listener listener;
    OK(auricle_listener_init(&listener, sizeof listener));
    listener.position[0] = 10;
    listener.forward[0] = 1, listener.forward[2] = 0;
    OK(auricle_set_listener(renderer, &listener));
    place(renderer, 0, 9, 0, -1, 1);
    place(renderer, 2, 10, 2, 2, 0.5f);

    size_t bytes;
    float *sound = read_file(arguments[2], &bytes), *copy = read_file(arguments[2], &bytes);
    size_t frames = bytes / sizeof *sound;
    FILE *out = fopen(arguments[3], "wb");
    for (size_t first = 0, turn = 0, length; first < frames; first += length, turn++) {
        float left[1500], right[1500], both[3000];
        length = turn * 377 % 1500 < frames - first ? turn * 377 % 1500 : frames - first;
        const float *inputs[] = {sound + first, NULL, sound + first};
        if (turn % 2) {
            OK(auricle_render_interleaved(renderer, inputs, length, both));
        } else {
            OK(auricle_render(renderer, inputs, length, left, right));
            for (size_t at = 0; at < length; at++) both[2 * at] = left[at], both[2 * at + 1] = right[at];
        }
        EXPECT(fwrite(both, 2 * sizeof *both, length, out) == length);
    }
    EXPECT(fclose(out) == 0 && memcmp(sound, copy, bytes) == 0);
    free(sound), free(copy);
    auricle_renderer_destroy(renderer);
    return 0;
}
