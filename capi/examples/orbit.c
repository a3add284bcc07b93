/*
 * Circles a tapping sound round the head in a room, into a WAV file.
 *
 *     cc orbit.c $(pkg-config --cflags --libs auricle) -lm -o orbit && ./orbit orbit.wav
 */
#include <auricle.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

enum { RATE = 48000, BLOCK = 240, FRAMES = 8 * RATE };

static void check(auricle_status status) {
    if (status != AURICLE_OK) {
        fprintf(stderr, "orbit: %s\n", auricle_last_error());
        exit(1);
    }
}

static void put_number(FILE *file, uint32_t number, int bytes) {
    for (int byte = 0; byte < bytes; byte++) fputc((int)(number >> 8 * byte & 255), file);
}

/* Two channels of 16 bits. */
static void put_wav_header(FILE *file) {
    fputs("RIFF", file);
    put_number(file, 36 + 4 * FRAMES, 4);
    fputs("WAVEfmt ", file);
    const uint32_t format[] = {16, 1 | 2 << 16, RATE, 4 * RATE, 4 | 16 << 16};
    for (int field = 0; field < 5; field++) put_number(file, format[field], 4);
    fputs("data", file);
    put_number(file, 4 * FRAMES, 4);
}

int main(int count, char **arguments) {
    if (count != 2) {
        fputs("Usage: orbit OUT.wav\n", stderr);
        return 2;
    }
    FILE *file = fopen(arguments[1], "wb");
    if (!file) {
        perror("orbit: the output");
        return 1;
    }

    auricle_head *head;
    auricle_renderer *renderer;
    check(auricle_head_built_in("kemar", RATE, AURICLE_QUALITY_DEFAULT, NULL, &head));
    check(auricle_renderer_create(head, 1, &renderer));
    auricle_head_destroy(head);

    auricle_scene scene;
    auricle_source source;
    check(auricle_scene_init(&scene, sizeof scene));
    check(auricle_source_init(&source, sizeof source));
    scene.room = AURICLE_ROOM_STUDIO;
    check(auricle_set_scene(renderer, &scene));

    put_wav_header(file);
    for (int first = 0; first < FRAMES; first += BLOCK) {
        /* A game does this on its own thread: from the front, round by the left. */
        float angle = 6.2831853f * (float)first / FRAMES;
        source.position[0] = -1.5f * sinf(angle);
        source.position[2] = -1.5f * cosf(angle);
        check(auricle_set_source(renderer, 0, &source));

        /* And this in its audio callback. */
        float taps[BLOCK], ears[2 * BLOCK];
        const float *inputs[] = {taps};
        for (int frame = 0; frame < BLOCK; frame++) {
            float noise = (float)rand() / (float)RAND_MAX - 0.5f;
            taps[frame] = 0.5f * noise * expf(-(float)((first + frame) % (RATE / 4)) / 1500);
        }
        check(auricle_render_interleaved(renderer, inputs, BLOCK, ears));

        for (int at = 0; at < 2 * BLOCK; at++) {
            put_number(file, (uint32_t)lrintf(32767 * fmaxf(-1, fminf(1, ears[at]))), 2);
        }
    }
    auricle_renderer_destroy(renderer);
    if (ferror(file) | fclose(file)) {
        perror("orbit: the output");
        return 1;
    }
    return 0;
}
